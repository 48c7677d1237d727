"""`hfterrain footprint`: a map of the ground that makes the signal in one direction."""

from typing import Annotated

from typer import Option

from hfterrain.commands.groups import with_option_groups
from hfterrain.commands.outputs import Outputs, default_name, resources
from hfterrain.commands.station_flags import BANDS, PATHS, TERRAIN, Place, StationFlags, takes_flags


@with_option_groups
@takes_flags("plans", *BANDS, *PATHS, "azimuth", *TERRAIN, "ground", "trees", "polarization", "heading")
def footprint(
    *,
    location: Place = None,
    flags: StationFlags,
    elevation: Annotated[
        float | None,
        Option("--elevation", metavar="DEGREES", help="The take-off angle. Default: the path's middle one."),
    ] = None,
    outputs: Outputs,
) -> None:
    """Map the ground that makes the signal at one bearing and angle. It is solved in 3-D.

    Example: hfterrain footprint 44.49,-71.57 --band 20m --antenna 4el@70ft --azimuth 50 --elevation 5
    """
    from hfterrain import api

    outputs.check(api.FootprintResult)
    with resources() as computer:
        result = api.footprint(flags.station(location), computer, elevation_deg=elevation)
    outputs.deliver(result, None if outputs.plot else default_name(result.title, "-footprint.png"))
