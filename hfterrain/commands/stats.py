"""`hfterrain stats`: the take-off angles of one path."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from hfterrain.commands.console import show, show_json, tell, warn
from hfterrain.commands.options import Bands, Csv, Freqs, Json, Plot, frequencies
from hfterrain.core.bands import BAND_MHZ
from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location, parse_location
from hfterrain.core.saving import save

if TYPE_CHECKING:
    from hfterrain.elevation_stats import PathStatistics


def stats(
    location: Annotated[
        str | None, Argument(metavar="LOCATION", help="The station, such as 42.36,-71.06 or FN42li.")
    ] = None,
    to: Annotated[
        list[str] | None, Option("--to", metavar="TARGET", help="A region, such as europe or japan, or a location.")
    ] = None,
    counting: Annotated[
        str | None,
        Option(metavar="HOW", help="time-share (the default) counts hours; distinct resembles ARRL's tables."),
    ] = None,
    band: Bands = None,
    freq: Freqs = None,
    demo: Annotated[bool, Option("--demo", help="Use the built-in site.")] = False,
    file: Annotated[Path | None, Option("--stats", metavar="FILE", help="Show a .PRN file in place of a path.")] = None,
    plot: Plot = None,
    csv: Csv = None,
    out: Annotated[Path | None, Option(metavar="FILE", help="Save the statistics as a .PRN file for HFTA.")] = None,
    json: Json = False,
) -> None:
    """At which angles signals leave a station for a target, band by band."""
    from hfterrain.elevation_stats import prn_text, read_prn
    from hfterrain.report.exports.tables import stats_csv
    from hfterrain.report.json.stats import stats_json
    from hfterrain.report.text.stats import stats_tables

    freqs_mhz = frequencies(band, freq)
    if out and (out.is_dir() or out.suffix.lower() in (".csv", ".json", ".png", ".svg", ".html")):
        raise InputError(f"--out takes a file for HFTA, such as europe.PRN, not {out}. See also --csv and --plot.")
    if file and (to or counting):
        raise InputError("--stats shows a file as it is. Leave out --to and --counting, or leave out --stats.")
    path = read_prn(file) if file else _path(_station(location, demo), to or [], counting or "time-share")
    chosen = [path.for_frequency(each) for each in freqs_mhz or [BAND_MHZ[name] for name in path.bands]]
    bands = list({each.band: each for each in chosen}.values())
    written = []
    if plot:
        from hfterrain.report.plots.figures import save_figure
        from hfterrain.report.plots.stats import stats_figure

        written.append(save_figure(stats_figure(path, bands), plot))
    if csv:
        written.append(save(csv, stats_csv(bands)))
    if out:
        written.append(save(out, prn_text(path)))
    if json:
        show_json(stats_json(path, bands))
    else:
        show(*stats_tables(path, bands))
    warn(note for each in bands for note in each.notes)
    for each in written:
        tell(f"Wrote {each}")


def _station(location: str | None, demo: bool) -> Location:
    if demo == (location is not None):
        raise InputError(
            "Give one station: a location such as 42.36,-71.06, or --demo. --stats FILE shows a .PRN file."
        )
    if location is not None:
        return parse_location(location)
    from hfterrain.terrain import DEMO_LOCATION

    return DEMO_LOCATION


def _path(station: Location, targets: list[str], counting: str) -> "PathStatistics":
    from hfterrain.elevation_stats import default_targets, parse_target, path_statistics

    if len(targets) > 1:
        raise InputError("stats shows one path at a time. Give --to once.")
    target = parse_target(targets[0]) if targets else default_targets(station)[0]
    if not targets:
        tell(f"Showing the path to {target}. Choose another with --to.")
    return path_statistics(station, target, counting)
