"""`hfterrain stats`: the take-off angles of one path."""

from pathlib import Path
from typing import Annotated

from typer import Option

from hfterrain.commands.console import tell
from hfterrain.commands.options import Csv, Json, Plot
from hfterrain.commands.outputs import Outputs
from hfterrain.commands.station_flags import BANDS, PATHS, Place, StationFlags, takes_flags
from hfterrain.core.errors import InputError
from hfterrain.core.saving import save


@takes_flags(*PATHS, *BANDS, "demo")
def stats(
    location: Place = None,
    *,
    flags: StationFlags,
    plot: Plot = None,
    csv: Csv = None,
    out: Annotated[Path | None, Option(metavar="FILE", help="Save the statistics as a .PRN file for HFTA.")] = None,
    as_json: Json = False,
) -> None:
    """At which angles signals leave a station for a target, band by band."""
    from hfterrain import api

    given, outputs = flags.given, Outputs(None, plot, csv, as_json)
    outputs.check(api.AnglesResult)
    if out and (out.is_dir() or out.suffix.lower() in (".csv", ".json", ".png", ".svg", ".html")):
        raise InputError(f"--out takes a file for HFTA, such as europe.PRN, not {out}. See also --csv and --plot.")
    if "stats" in given and given.keys() & set(PATHS) != {"stats"}:
        raise InputError("--stats shows a file as it is. Leave out --to and --counting, or leave out --stats.")
    if len(given.get("targets", ())) > 1:
        raise InputError("stats shows one path at a time. Give --to once.")
    if location and "demo" in given:
        raise InputError("Give one station: a location such as 42.36,-71.06, or --demo.")
    result = api.angles(flags.station(location))
    written = out and save(out, result.text_of(".prn"))
    outputs.deliver(result)
    if written:
        tell(f"Wrote {written}")
