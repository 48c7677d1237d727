"""The front door for Python programs. Text is written as on the command line, and warnings use `warnings.warn`."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from hfterrain.antennas.spec import parse_antenna
from hfterrain.core.arrays import FloatArray
from hfterrain.core.errors import InputError
from hfterrain.core.locations import parse_location
from hfterrain.elevation_stats import parse_target
from hfterrain.ground.soil import parse_ground
from hfterrain.profiles.profile import Profile
from hfterrain.profiles.radials import RadialOptions
from hfterrain.profiles.reading import read_profile
from hfterrain.solvers.parallel import one_blas_thread, open_pool
from hfterrain.solvers.settings import Settings
from hfterrain.solvers.sites import open_raster_site
from hfterrain.studies.curves import compute_patterns
from hfterrain.studies.paths import choose_paths
from hfterrain.studies.ranking import rank_antennas
from hfterrain.terrain import DEMO_LOCATION, TerrainOptions


@dataclass(frozen=True, eq=False)
class Pattern:
    """Gain by elevation, over the terrain and over flat ground."""

    elevation_deg: FloatArray
    gain_dbi: FloatArray
    flat_gain_dbi: FloatArray


@dataclass(frozen=True)
class Merit:
    """One antenna on one band and path. `rank` 1 is the best there, and `tied` means too close to it to call."""

    freq_mhz: float
    target: str
    azimuth_deg: float
    label: str
    fom_db: float
    flat_fom_db: float
    spread_db: float
    rank: int
    tied: bool


def pattern(
    profile: str | PathLike[str] | tuple[Sequence[float] | FloatArray, Sequence[float] | FloatArray],
    antenna: str,
    freq_mhz: float,
    *,
    engine: str = "fullwave",
    ground: str = "average",
    max_elevation_deg: float = 35.0,
) -> Pattern:
    """The pattern of an antenna such as `4el@120/60ft`, over a profile file or (distances, heights) in metres."""
    if isinstance(profile, str | PathLike):
        file = read_profile(Path(profile))
        _warn(file.notes)
        terrain = file.profile
    else:
        terrain = Profile(*profile)  # type: ignore[arg-type]
    settings = Settings(engine, parse_ground(ground), max_elevation_deg)
    with one_blas_thread():
        result = compute_patterns(terrain, [parse_antenna(antenna)], freq_mhz, settings)
    _warn(result.notes)
    return Pattern(result.elevation_deg, result.curves[0].gain_dbi, result.curves[0].flat_gain_dbi)


def rank(
    location: str,
    antennas: Sequence[str],
    freqs_mhz: Sequence[float],
    targets: Sequence[str],
    *,
    dem: Sequence[str | PathLike[str]] = (),
    engine: str = "fullwave",
    ground: str = "average",
) -> list[Merit]:
    """What `hfterrain site` computes. With no `dem` the terrain is downloaded, unless the location is `demo`."""
    for name, values in (("antennas", antennas), ("freqs_mhz", freqs_mhz), ("targets", targets)):
        if isinstance(values, str | int | float) or not len(values):
            raise InputError(f"{name} must be a list of one or more.")
    if isinstance(dem, str | PathLike):
        raise InputError("dem must be a list of rasters or folders.")
    demo = location == "demo"
    station, settings = DEMO_LOCATION if demo else parse_location(location), Settings(engine, parse_ground(ground))
    stacks = [parse_antenna(text) for text in antennas]
    paths, _ = choose_paths(station, [parse_target(text) for text in targets])
    site = open_raster_site(station, TerrainOptions(tuple(map(Path, dem)), demo=demo), RadialOptions())
    with open_pool() as pool:
        result = rank_antennas(site, stacks, freqs_mhz, paths, settings, pool)
    _warn(result.notes)
    return [
        Merit(
            each.patterns.freq_mhz,
            each.path.name,
            each.radial.azimuth_deg,
            stacks[index].label,
            float(each.fom_db[index]),
            float(each.flat_fom_db[index]),
            each.standings[index].spread_db,
            each.standings[index].rank,
            each.standings[index].tied,
        )
        for each in result.rankings
        for index in each.order
    ]


def _warn(notes: Iterable[str]) -> None:
    for note in notes:
        warnings.warn(note, stacklevel=3)
