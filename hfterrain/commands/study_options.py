"""The options that the terrain studies share: antennas, the engine, paths and the site."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from hfterrain.commands.console import tell, warn
from hfterrain.commands.options import frequencies
from hfterrain.commands.terrain_options import TerrainFlags
from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location, parse_location
from hfterrain.core.progress import Progress

if TYPE_CHECKING:
    from hfterrain.antennas.stack import Stack
    from hfterrain.ground.soil import Polarization
    from hfterrain.solvers.settings import Settings
    from hfterrain.solvers.sites import Site
    from hfterrain.studies.paths import SignalPath

Place = Annotated[
    str | None, Argument(metavar="LOCATION", help="The tower: 42.36,-71.06, degrees and minutes, or a locator.")
]
Antennas = Annotated[
    list[str] | None,
    Option(
        "--antenna",
        metavar="SPEC",
        help="TYPE@HEIGHT, such as 4el@70ft, 4el@120/60ft, 4el@93/46*ft or my-yagi.nec@21m. Repeatable.",
    ),
]
Azimuths = Annotated[list[float] | None, Option("--azimuth", metavar="DEG", help="A true bearing. Repeatable.")]
AzimuthCount = Annotated[
    int | None, Option("--azimuths", metavar="N", help="N bearings, evenly spaced from north. Default: 72.")
]
Profiles = Annotated[
    Path | None, Option("--profiles", metavar="FOLDER", help="NAME-azimuth.PRO files, in place of a raster.")
]
Workers = Annotated[int | None, Option("--workers", metavar="N", help="How many at once. Default: all cores.")]
Scheduler = Annotated[str | None, Option("--scheduler", metavar="ADDRESS", help="Work on a Dask cluster.")]


@dataclass
class Picks:
    """Fills in what the user left out, and says what it filled in."""

    made: list[str] = field(default_factory=list)

    def frequencies(
        self, bands: list[str] | None, freqs: list[str] | None, usual: tuple[str, ...]
    ) -> tuple[float, ...]:
        if not bands and not freqs:
            self.made.append(f"{', '.join(usual)} (change with --band)")
        return frequencies(bands, freqs) or frequencies(list(usual), None)

    def value(self, given: list[str] | None, usual: tuple[str, ...], flag: str) -> list[str]:
        if not given:
            self.made.append(f"{', '.join(usual)} (change with {flag})")
        return given or list(usual)

    def announce(self) -> None:
        if self.made:
            tell(f"Picked {'; '.join(dict.fromkeys(self.made))}.")


@dataclass(frozen=True)
class EngineFlags:
    engine: Annotated[str, Option("--engine", metavar="NAME", help="fullwave, utd or go.")] = "fullwave"
    ground: Annotated[
        str, Option("--ground", metavar="GROUND", help="A name, such as poor or good, or PERMITTIVITY,S_PER_M.")
    ] = "average"
    polarization: Annotated[
        str, Option("--polarization", metavar="WHICH", help="horizontal or vertical, for the isotropic antenna.")
    ] = "horizontal"
    heading: Annotated[
        float | None,
        Option("--heading", metavar="DEG", help="Fix wire models at this true bearing. Default: face each azimuth."),
    ] = None
    max_elevation: Annotated[
        float, Option("--max-elevation", metavar="DEG", help="Where the patterns end, up to 90.")
    ] = 35.0

    def settings(self) -> "Settings":
        from hfterrain.ground.soil import parse_ground
        from hfterrain.solvers.settings import Settings

        return Settings(self.engine.strip().lower(), parse_ground(self.ground), self.max_elevation, self.heading)

    def isotropic_polarization(self) -> "Polarization":
        typed = self.polarization.strip().lower()
        if typed not in ("h", "horizontal", "v", "vertical"):
            raise InputError(f"'{self.polarization}' is not a polarisation. Use horizontal or vertical.")
        return "vertical" if typed.startswith("v") else "horizontal"

    def stacks(self, specs: list[str]) -> tuple["Stack", ...]:
        from hfterrain.antennas.spec import parse_antenna

        stacks = tuple(parse_antenna(spec, self.isotropic_polarization()) for spec in specs)
        self.warn_if_unheeded([bay.kind.name for stack in stacks for bay in stack.bays])
        return stacks

    def warn_if_unheeded(self, type_names: list[str]) -> None:
        others = [name for name in type_names if name != "isotropic"]
        if others and self.isotropic_polarization() == "vertical":
            warn([f"--polarization is only for isotropic, so {others[0]} keeps its own. Try vertical-dipole."])


@dataclass(frozen=True)
class PathFlags:
    to: Annotated[
        list[str] | None,
        Option("--to", metavar="TARGET", help="A region, such as europe or japan, or a location. Repeatable."),
    ] = None
    stats: Annotated[Path | None, Option("--stats", metavar="FILE", help="Take-off angles from an HFTA .PRN file.")] = (
        None
    )
    counting: Annotated[
        str, Option("--counting", metavar="HOW", help="time-share counts hours; distinct resembles ARRL's tables.")
    ] = "time-share"

    def paths(self, station: Location | None, azimuths_deg: list[float], picks: Picks) -> tuple["SignalPath", ...]:
        from hfterrain.elevation_stats import parse_target, read_prn
        from hfterrain.studies.paths import choose_paths

        targets = [parse_target(text) for text in self.to or ()]
        given = read_prn(self.stats) if self.stats else None
        paths, picked = choose_paths(station, targets, azimuths_deg, given, self.counting)
        picks.made += picked
        return paths


def station_of(text: str | None, terrain: TerrainFlags, profiles: Path | None) -> Location | None:
    """Profile files need no location, unless bearings or statistics do."""
    if profiles is None:
        return terrain.location(text)
    if terrain != TerrainFlags():
        raise InputError("--profiles takes its files as they stand. Leave out --demo, --dem, --range and the like.")
    return None if text is None else parse_location(text)


def open_site(
    station: Location | None,
    terrain: TerrainFlags,
    profiles: Path | None,
    progress: Progress,
    margin_m: float = 0.0,
    whole_horizon: bool = False,
) -> "Site":
    from hfterrain.profiles.folder import read_profile_folder
    from hfterrain.solvers.sites import FolderSite, open_raster_site

    if profiles is not None:
        return FolderSite(station, read_profile_folder(profiles.expanduser()))
    assert station is not None
    return open_raster_site(
        station, terrain.terrain_options(), terrain.radial_options(), progress, margin_m, whole_horizon
    )
