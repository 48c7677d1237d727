"""`hfterrain site`: the main job."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from hfterrain.commands.console import progress_bars, show, show_json, warn
from hfterrain.commands.groups import with_option_groups
from hfterrain.commands.options import Bands, Csv, Freqs, Json, Plot
from hfterrain.commands.outputs import check_outputs, default_name, write_outputs
from hfterrain.commands.study_options import (
    Antennas,
    Azimuths,
    EngineFlags,
    PathFlags,
    Picks,
    Place,
    Profiles,
    Workers,
    open_site,
    station_of,
)
from hfterrain.commands.terrain_options import TerrainFlags
from hfterrain.core.bands import frequency_label
from hfterrain.core.saving import json_text
from hfterrain.studies.defaults import DEFAULT_ANTENNAS, DEFAULT_BANDS

if TYPE_CHECKING:
    from hfterrain.studies.ranking import SiteResult


@with_option_groups
def site(
    *,
    location: Place = None,
    antenna: Antennas = None,
    band: Bands = None,
    freq: Freqs = None,
    path_flags: PathFlags,
    azimuth: Azimuths = None,
    terrain: TerrainFlags,
    profiles: Profiles = None,
    engine: EngineFlags,
    out: Annotated[
        Path | None,
        Option("--out", metavar="PATH", help="A .html, .csv, .json or .PRN file, or a folder for all four."),
    ] = None,
    plot: Plot = None,
    csv: Csv = None,
    as_json: Json = False,
    workers: Workers = None,
) -> None:
    """Rank antennas for each band and target, and write a report.

    Example: hfterrain site 44.49,-71.57 --band 20m --to europe --antenna 4el@50ft --antenna 4el@120/60ft
    """
    from hfterrain.report.json.site import site_json
    from hfterrain.solvers.parallel import open_pool
    from hfterrain.studies.ranking import rank_antennas

    check_outputs(out, (".html", ".csv", ".json", ".prn"), plot)
    picks, settings, station = Picks(), engine.settings(), station_of(location, terrain, profiles)
    freqs_mhz = picks.frequencies(band, freq, DEFAULT_BANDS)
    stacks = engine.stacks(picks.value(antenna, DEFAULT_ANTENNAS, "--antenna"))
    paths = path_flags.paths(station, azimuth or [], picks)
    with progress_bars() as progress:
        place = open_site(station, terrain, profiles, progress)
        with open_pool(workers, progress=progress) as pool:
            result = rank_antennas(place, stacks, freqs_mhz, paths, settings, pool)
    picks.announce()
    if as_json:
        show_json(site_json(result))
    else:
        _show(result)
    warn(result.notes)
    if not as_json or out or csv or plot:
        _write(result, out or (None if as_json else default_name(place.name, ".html")), csv, plot)


def _show(result: "SiteResult") -> None:
    from hfterrain.report.text.site import overall_verdict, path_title, ranking_grid, site_facts, verdict
    from hfterrain.report.text.wording import facts_text

    show(f"{result.site.name}: {overall_verdict(result)}")
    for ranking in result.rankings:
        heading = f"{frequency_label(ranking.patterns.freq_mhz)}, {path_title(ranking)}"
        show(f"\n{heading}: {verdict(ranking)}", ranking_grid(ranking))
    show("", facts_text(site_facts(result)), "")


def _write(result: "SiteResult", out: Path | None, csv: Path | None, plot: Path | None) -> None:
    from hfterrain.report.exports.hfta import out_prn_text
    from hfterrain.report.exports.tables import patterns_csv
    from hfterrain.report.html.site import site_figure, site_page
    from hfterrain.report.json.site import site_json
    from hfterrain.report.text.site import path_title

    makers = {
        "report.html": lambda: site_page(result),
        "results.csv": lambda: patterns_csv([(path_title(each), each.patterns) for each in result.rankings]),
        "results.json": lambda: json_text(site_json(result)),
        "OUT.PRN": lambda: out_prn_text([(each.path.statistics.title, each.patterns) for each in result.rankings]),
    }
    write_outputs(makers, out, csv, plot, lambda: site_figure(result))
