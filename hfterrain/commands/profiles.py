"""`hfterrain profiles`: write the radials around a place as .PRO files."""

import dataclasses
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from hfterrain.commands.console import progress_bars, show, show_json, warn
from hfterrain.commands.groups import with_option_groups
from hfterrain.commands.options import Json
from hfterrain.commands.outputs import default_name
from hfterrain.commands.study_options import AzimuthCount, Azimuths, Place
from hfterrain.commands.terrain_options import TerrainFlags
from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location
from hfterrain.core.units import format_length

if TYPE_CHECKING:
    from hfterrain.profiles.radials import Radial, RadialOptions
    from hfterrain.terrain import Terrain


@with_option_groups
def profiles(
    location: Place = None,
    *,
    azimuth: Azimuths = None,
    azimuths: AzimuthCount = None,
    flags: TerrainFlags,
    out: Annotated[
        Path | None, Option("--out", metavar="FOLDER", help="Where the files go. Default: named after the site.")
    ] = None,
    hfta: Annotated[
        bool, Option("--hfta", help="Write the exact shape of HFTA's files: 148 points, 30 m apart.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Write the ground along radials from a place as .PRO files."""
    from hfterrain.profiles.azimuths import choose_azimuths
    from hfterrain.profiles.radials import pull_radials, radial_notes
    from hfterrain.profiles.writing import write_radials
    from hfterrain.terrain import open_terrain

    site, bearings = flags.location(location), choose_azimuths(azimuth or (), azimuths)
    options = _for_hfta(flags.radial_options()) if hfta else flags.radial_options()
    with progress_bars() as progress:
        terrain = open_terrain(flags.terrain_options(), site, options.reach_m, progress)
    radials = pull_radials(terrain, site, bearings, options)
    notes = (*terrain.notes, *radial_notes(radials))
    folder = out or default_name(str(site), "-profiles")
    if out or not as_json:
        notes += write_radials(folder, str(site), {radial.azimuth_deg: radial.ahead for radial in radials}, hfta)[1]
    warn(notes)
    if as_json:
        show_json(_answer(site, terrain, radials, notes))
    else:
        show(*_summary(site, terrain, radials, folder))


def _for_hfta(options: "RadialOptions") -> "RadialOptions":
    from hfterrain.profiles.writing import HFTA_POINTS, HFTA_STEP_M

    range_m = (HFTA_POINTS - 1) * HFTA_STEP_M
    if options.range_m not in (None, range_m) or options.step_m not in (None, HFTA_STEP_M):
        raise InputError(f"--hfta fixes the range at {range_m:g} m and the step at {HFTA_STEP_M:g} m. Leave those out.")
    return dataclasses.replace(options, range_m=range_m, step_m=HFTA_STEP_M)


def _answer(site: Location, terrain: "Terrain", radials: Sequence["Radial"], notes: Sequence[str]) -> dict[str, object]:
    return {
        "latitude_deg": site.latitude_deg,
        "longitude_deg": site.longitude_deg,
        "terrain": {"name": terrain.name, "resolution_m": round(terrain.resolution_m, 2), "notice": terrain.notice},
        "radials": [
            {
                "azimuth_deg": radial.azimuth_deg,
                "distance_m": radial.ahead.distance_m.round(3).tolist(),
                "height_m": radial.ahead.height_m.round(3).tolist(),
                "ground": radial.ground_ahead,
            }
            for radial in radials
        ],
        "warnings": list(notes),
    }


def _summary(site: Location, terrain: "Terrain", radials: Sequence["Radial"], folder: Path) -> list[str]:
    ends_m = sorted(radial.profile.distance_m[-1] for radial in radials)
    lengths = " to ".join(dict.fromkeys(format_length(end_m, "km", 2) for end_m in (ends_m[0], ends_m[-1])))
    base_m = radials[0].profile.base_height_m
    lines = [
        f"Wrote {len(radials)} radial{'s' * (len(radials) > 1)} of {lengths} from {site} to {folder}",
        f"Ground at the tower: {format_length(base_m, 'm')} ({format_length(base_m, 'ft', 0)}) above sea level",
        f"Terrain: {terrain.name}, with {format_length(terrain.resolution_m, 'm')} pixels",
    ]
    return [*lines, f"Credit: {terrain.notice}"] if terrain.notice else lines
