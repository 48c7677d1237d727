"""`hfterrain survey`: every azimuth."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from hfterrain.commands.console import progress_bars, show, show_json, warn
from hfterrain.commands.groups import with_option_groups
from hfterrain.commands.options import Bands, Csv, Freqs, Json, Plot
from hfterrain.commands.outputs import check_outputs, default_name, is_file_name, write_outputs
from hfterrain.commands.study_options import (
    Antennas,
    AzimuthCount,
    Azimuths,
    EngineFlags,
    PathFlags,
    Picks,
    Place,
    Profiles,
    Scheduler,
    Workers,
    open_site,
    station_of,
)
from hfterrain.commands.terrain_options import TerrainFlags
from hfterrain.studies.defaults import DEFAULT_ANTENNA, DEFAULT_BANDS

if TYPE_CHECKING:
    from hfterrain.studies.survey import Survey


@with_option_groups
def survey(
    *,
    location: Place = None,
    antenna: Antennas = None,
    band: Bands = None,
    freq: Freqs = None,
    azimuths: AzimuthCount = None,
    azimuth: Azimuths = None,
    path_flags: PathFlags,
    terrain: TerrainFlags,
    profiles: Profiles = None,
    engine: EngineFlags,
    out: Annotated[
        Path | None,
        Option(
            "--out",
            metavar="PATH",
            help="A folder for the report and all exports, or one .html, .csv or .json file.",
        ),
    ] = None,
    plot: Plot = None,
    csv: Csv = None,
    as_json: Json = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Map gain at every azimuth, and export the site for other programs.

    Example: hfterrain survey 44.49,-71.57 --band 20m --antenna 4el@70ft
    """
    from hfterrain.report.json.survey import survey_json
    from hfterrain.report.text.survey import survey_grid, survey_lead
    from hfterrain.report.text.wording import facts_text, study_facts
    from hfterrain.solvers.parallel import open_pool
    from hfterrain.studies.survey import survey_azimuths, survey_site

    check_outputs(out, (".html", ".csv", ".json"), plot)
    picks, settings, station = Picks(), engine.settings(), station_of(location, terrain, profiles)
    freqs_mhz = picks.frequencies(band, freq, DEFAULT_BANDS)
    stacks = engine.stacks(picks.value(antenna, (DEFAULT_ANTENNA,), "--antenna"))
    # Statistics from a file serve every azimuth alike, so any bearing will do for them.
    anywhere = [0.0] if path_flags.stats and not path_flags.to else []
    paths = path_flags.paths(station, anywhere, picks) if station or path_flags.stats or path_flags.to else ()
    to_folder = not is_file_name(out) if out else not as_json
    with progress_bars() as progress:
        place = open_site(station, terrain, profiles, progress, whole_horizon=True)
        azimuths_deg = survey_azimuths(place, azimuth or (), azimuths)
        with open_pool(workers, scheduler, progress) as pool:
            result = survey_site(place, stacks, freqs_mhz, azimuths_deg, paths, settings, pool, to_zenith=to_folder)
    picks.announce()
    if as_json:
        show_json(survey_json(result))
    else:
        facts = facts_text(study_facts(place, settings))
        show(f"{place.name}: {survey_lead(result)}", "", survey_grid(result), "", facts, "")
    warn(result.notes)
    if not as_json or out or csv or plot:
        _write(result, out or (None if as_json else default_name(place.name, "-survey")), csv, plot)


def _write(result: "Survey", out: Path | None, csv: Path | None, plot: Path | None) -> None:
    from hfterrain.report.exports.survey import survey_files
    from hfterrain.report.html.survey import mapped_coverages
    from hfterrain.report.plots.survey import survey_figure

    makers, notes = survey_files(result)
    if out and not is_file_name(out):
        warn(notes)
    write_outputs(makers, out, csv, plot, lambda: survey_figure(result, mapped_coverages(result)))
