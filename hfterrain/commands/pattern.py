"""`hfterrain pattern`: patterns over profile files, as HFTA gives them."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from hfterrain.commands.groups import with_option_groups
from hfterrain.commands.outputs import Outputs, default_name
from hfterrain.commands.station_flags import BANDS, ENGINE, PATHS, StationFlags, takes_flags


@with_option_groups
@takes_flags("plans", *BANDS, *PATHS, *ENGINE, "azimuth")
def pattern(
    *,
    files: Annotated[list[Path], Argument(metavar="PROFILE...", help=".PRO, CSV or other profile files.")],
    location: Annotated[
        str | None,
        Option("--from", metavar="LOCATION", help="The station or its file, whose take-off angles --to needs."),
    ] = None,
    flags: StationFlags,
    rays: Annotated[
        float | None, Option("--rays", metavar="DEG", help="List and draw the rays that leave at this elevation.")
    ] = None,
    outputs: Outputs,
) -> None:
    """Elevation patterns over profile files.

    Example: hfterrain pattern hill-45.00.PRO --band 20m --antenna 4el@70ft --stats europe.PRN --plot hill.png
    """
    from hfterrain import api

    outputs.check(api.PatternsResult)
    if rays is not None and not (outputs.plot or outputs.as_json):
        outputs = replace(outputs, plot=default_name(files[0].stem, "-rays.png"))
    outputs.deliver(api.patterns(_expanded(files), flags.station(location), rays_deg=rays))


def _expanded(files: Sequence[Path]) -> list[Path]:
    """Windows shells pass wildcards on as they are."""
    matches = (
        sorted(path.parent.glob(path.name)) if {"*", "?"} & set(path.name) and not path.exists() else []
        for path in files
    )
    return [each for path, found in zip(files, matches, strict=True) for each in found or [path]]
