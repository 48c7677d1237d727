"""`hfterrain profiles`: write the radials around a place as .PRO files."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Option

from hfterrain.commands.console import show, show_json, warn
from hfterrain.commands.options import Json
from hfterrain.commands.outputs import default_name, resources
from hfterrain.commands.station_flags import TERRAIN, Place, StationFlags, takes_flags


@takes_flags("azimuth", "azimuths", *TERRAIN, "trees")
def profiles(
    location: Place = None,
    *,
    flags: StationFlags,
    out: Annotated[
        Path | None, Option("--out", metavar="FOLDER", help="Where the files go. Default: named after the site.")
    ] = None,
    hfta: Annotated[
        bool, Option("--hfta", help="Write the exact shape of HFTA's files: 148 points, 30 m apart.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Write the ground along radials from a place as .PRO files."""
    from hfterrain import api

    with resources() as computer:
        result = api.radials(flags.station(location), computer, for_hfta=hfta)
    folder = out or default_name(result.title, "-profiles")
    if out or not as_json:
        result = replace(result, notes=(*result.notes, *result.write(folder)))
    warn(result.notes)
    if as_json:
        show_json(result.to_json())
    else:
        first, *others = result.summary()
        show(f"Wrote {first} to {folder}", *others)
