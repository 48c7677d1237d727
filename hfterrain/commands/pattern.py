"""`hfterrain pattern`: patterns over profile files, as HFTA gives them."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from hfterrain.commands.console import show, show_json, warn
from hfterrain.commands.groups import with_option_groups
from hfterrain.commands.options import Bands, Csv, Freqs, Json, Plot
from hfterrain.commands.outputs import check_outputs, default_name, write_outputs
from hfterrain.commands.study_options import Antennas, EngineFlags, PathFlags, Picks
from hfterrain.core.bands import frequency_label
from hfterrain.core.errors import InputError
from hfterrain.core.locations import parse_location
from hfterrain.core.saving import json_text
from hfterrain.studies.defaults import DEFAULT_ANTENNA

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from hfterrain.elevation_stats import PathStatistics
    from hfterrain.studies.curves import Patterns
    from hfterrain.studies.rays import TracedRays


@with_option_groups
def pattern(
    *,
    files: Annotated[list[Path], Argument(metavar="PROFILE...", help=".PRO or CSV profile files.")],
    antenna: Antennas = None,
    band: Bands = None,
    freq: Freqs = None,
    station: Annotated[
        str | None, Option("--from", metavar="LOCATION", help="The station, whose take-off angles --to needs.")
    ] = None,
    path_flags: PathFlags,
    engine: EngineFlags,
    azimuth: Annotated[
        float | None, Option("--azimuth", metavar="DEG", help="The profiles' true bearing, for --heading.")
    ] = None,
    rays: Annotated[
        float | None, Option("--rays", metavar="DEG", help="List and draw the rays that leave at this elevation.")
    ] = None,
    out: Annotated[
        Path | None, Option("--out", metavar="PATH", help="A .PRN, .csv or .json file, or a folder for all three.")
    ] = None,
    plot: Plot = None,
    csv: Csv = None,
    as_json: Json = False,
) -> None:
    """Elevation patterns over profile files.

    Example: hfterrain pattern hill-45.00.PRO --band 20m --antenna 4el@70ft --stats europe.PRN --plot hill.png
    """
    from hfterrain.profiles.reading import read_profile
    from hfterrain.report.exports.hfta import out_prn_text
    from hfterrain.report.exports.tables import patterns_csv
    from hfterrain.report.json.patterns import patterns_json, rays_json
    from hfterrain.report.text.patterns import patterns_grid
    from hfterrain.solvers.parallel import one_blas_thread
    from hfterrain.studies.curves import compute_patterns

    check_outputs(out, (".prn", ".csv", ".json"), plot)
    picks, settings = Picks(), engine.settings()
    freqs_mhz = picks.frequencies(band, freq, ("20m",))
    stacks = engine.stacks(picks.value(antenna, (DEFAULT_ANTENNA,), "--antenna"))
    statistics = _statistics(path_flags, station, picks)
    read = [read_profile(path) for path in _expanded(files)]
    if rays is not None and len(read) * len(freqs_mhz) * len(stacks) > 1:
        raise InputError("--rays explains one curve. Give one profile, one frequency and one --antenna.")
    with one_blas_thread():
        results = [
            compute_patterns(file.profile, stacks, freq_mhz, settings, statistics, azimuth)
            for freq_mhz in freqs_mhz
            for file in read
        ]
    traced = None
    if rays is not None:
        from hfterrain.studies.rays import trace_stack

        traced = trace_stack(read[0].profile, stacks[0], freqs_mhz[0], settings, rays, azimuth)
        plot = plot or (None if as_json else default_name(files[0].stem, "-rays.png"))
    notes = list(dict.fromkeys(note for each in (*read, *results, traced) if each for note in each.notes))

    def answer() -> dict[str, Any]:
        return patterns_json(results, notes) | ({"rays": rays_json(traced)} if traced else {})

    picks.announce()
    if as_json:
        show_json(answer())
    else:
        for each in results:
            show(f"{each.profile.name}, {frequency_label(each.freq_mhz)}: gain in dBi", patterns_grid(each), "")
        _show_rays(traced)
    warn(notes)
    makers = {
        "OUT.PRN": lambda: out_prn_text([(statistics.title if statistics else "", each) for each in results]),
        "results.csv": lambda: patterns_csv([(each.profile.name, each) for each in results]),
        "results.json": lambda: json_text(answer()),
    }
    write_outputs(makers, out, csv, plot, lambda: _figure(results, len(read), traced))


def _expanded(files: Sequence[Path]) -> list[Path]:
    """Windows shells pass wildcards on as they are."""
    matches = (
        sorted(path.parent.glob(path.name)) if {"*", "?"} & set(path.name) and not path.exists() else []
        for path in files
    )
    return [each for path, found in zip(files, matches, strict=True) for each in found or [path]]


def _statistics(flags: PathFlags, station: str | None, picks: Picks) -> "PathStatistics | None":
    from hfterrain.elevation_stats import read_prn

    if flags.stats:
        return read_prn(flags.stats)
    if not flags.to and station is None:
        return None
    if station is None or len(flags.to or ()) != 1:
        raise InputError("A figure of merit needs one path: give --from LOCATION and one --to TARGET, or --stats FILE.")
    return flags.paths(parse_location(station), [], picks)[0].statistics


def _show_rays(traced: "TracedRays | None") -> None:
    if traced:
        from hfterrain.report.text.rays import rays_table

        heading = f"The rays that leave at {traced.elevation_deg:g}° add up to {traced.gain_dbi:.1f} dBi."
        show(heading, rays_table(traced.profile, traced.rays, traced.stack.unit))


def _figure(results: Sequence["Patterns"], profiles: int, traced: "TracedRays | None") -> "Figure":
    from hfterrain.report.plots.patterns import sheet_figure
    from hfterrain.report.plots.rays import rays_figure

    if traced:
        title = f"{traced.profile.name}, {traced.stack.label}, {frequency_label(results[0].freq_mhz)}"
        return rays_figure(traced.profile, traced.rays, traced.elevation_deg, title, traced.stack.unit)
    return sheet_figure(
        [(each.profile.name, each.profile, results[i::profiles]) for i, each in enumerate(results[:profiles])]
    )
