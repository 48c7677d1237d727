"""`hfterrain optimize`: the best heights, stack and tower position."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from hfterrain.commands.console import progress_bars, show, show_json, tell, warn
from hfterrain.commands.groups import with_option_groups
from hfterrain.commands.options import Bands, Csv, Freqs, Json, Plot, frequencies
from hfterrain.commands.outputs import check_outputs, default_name, write_outputs
from hfterrain.commands.search_options import AreaFlags, StackFlags, split_weights
from hfterrain.commands.study_options import (
    Azimuths,
    EngineFlags,
    PathFlags,
    Picks,
    Profiles,
    Scheduler,
    Workers,
    open_site,
    station_of,
)
from hfterrain.commands.terrain_options import TerrainFlags
from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location
from hfterrain.core.progress import Progress
from hfterrain.core.saving import json_text
from hfterrain.core.units import parse_length
from hfterrain.studies.defaults import DEFAULT_BANDS

if TYPE_CHECKING:
    import shapely

    from hfterrain.studies.optimize.question import Goal
    from hfterrain.studies.optimize.search import Candidate, Optimum


@with_option_groups
def optimize(
    *,
    locations: Annotated[
        list[str] | None, Argument(metavar="LOCATION...", help="The tower. Several are compared.")
    ] = None,
    stack_flags: StackFlags,
    band: Bands = None,
    freq: Freqs = None,
    path_flags: PathFlags,
    azimuth: Azimuths = None,
    area: AreaFlags,
    terrain: TerrainFlags,
    profiles: Profiles = None,
    engine: EngineFlags,
    out: Annotated[
        Path | None, Option("--out", metavar="PATH", help="A .html, .csv or .json file, or a folder for all three.")
    ] = None,
    plot: Plot = None,
    csv: Csv = None,
    as_json: Json = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Find the best heights, stack and place for the tower. Bands and targets take weights, as in --to europe:3.

    Example: hfterrain optimize 44.49,-71.57 --antenna 4el --heights 30ft:120ft --stack 2 --band 20m --to europe
    """
    from hfterrain.core.parcels import parcel_centre, read_parcel
    from hfterrain.report.json.optimum import optimum_json
    from hfterrain.solvers.parallel import open_pool
    from hfterrain.studies.optimize.checkpoint import forget_checkpoint
    from hfterrain.studies.optimize.search import optimize as search
    from hfterrain.studies.optimize.search import usual_checkpoint

    check_outputs(out, (".html", ".csv", ".json"), plot)
    picks, settings = Picks(), engine.settings()
    space = stack_flags.space(engine, picks)
    if profiles and (area.moves or len(locations or ()) > 1):
        raise InputError("Profile files are of one spot. To move the tower or compare places, use a raster.")
    if (area.grid or area.checkpoint) and not area.moves:
        raise InputError("--grid and --checkpoint are for moving the tower. Give --within or --parcel too.")
    parcel = read_parcel(area.parcel) if area.parcel else None
    stations = [station_of(text, terrain, profiles) for text in locations or ()]
    stations = stations or [parcel_centre(parcel) if parcel else station_of(None, terrain, profiles)]
    goals = [_goal(station, band, freq, path_flags, azimuth or [], picks) for station in stations]
    with progress_bars() as progress:
        candidates = [
            _candidate(station, goal, area, parcel, terrain, profiles, progress)
            for station, goal in zip(stations, goals, strict=True)
        ]
        passing = usual_checkpoint(candidates, space, settings) if area.moves and not area.checkpoint else None
        try:
            with open_pool(workers, scheduler, progress) as pool:
                result = search(candidates, space, settings, pool, area.checkpoint or passing)
        except KeyboardInterrupt:
            if area.moves:
                tell("Stopped. The spots done so far are kept: run the same command to go on.")
            raise
    picks.announce()
    if as_json:
        show_json(optimum_json(result))
    else:
        _show(result)
    warn(result.notes)
    if not as_json or out or csv or plot:
        _write(result, out or (None if as_json else default_name(candidates[0].site.name, "-optimum.html")), csv, plot)
    if passing:
        forget_checkpoint(passing)


def _goal(
    station: Location | None,
    bands: list[str] | None,
    freqs: list[str] | None,
    flags: PathFlags,
    azimuths_deg: list[float],
    picks: Picks,
) -> "Goal":
    from hfterrain.studies.optimize.question import Goal

    bands = bands if freqs else picks.value(bands, DEFAULT_BANDS, "--band")
    names, freq_weights = split_weights([*(bands or ()), *(freqs or ())])
    freqs_mhz = tuple(
        (frequencies([name], None) if index < len(bands or ()) else frequencies(None, [name]))[0]
        for index, name in enumerate(names)
    )
    targets, path_weights = split_weights(flags.to)
    paths = replace(flags, to=targets).paths(station, azimuths_deg, picks)
    return Goal(freqs_mhz, paths, freq_weights, path_weights if len(path_weights) == len(paths) else ())


def _candidate(
    station: Location | None,
    goal: "Goal",
    flags: AreaFlags,
    parcel: "shapely.Geometry | None",
    terrain: TerrainFlags,
    profiles: Path | None,
    progress: Progress,
) -> "Candidate":
    from hfterrain.studies.optimize.search import Candidate
    from hfterrain.studies.optimize.spots import area_radius_m, lay_spots, search_area

    if station is None or not flags.moves:
        return Candidate(open_site(station, terrain, profiles, progress), goal)
    within_m, grid_m = (parse_length(text, "distance").metres if text else None for text in (flags.within, flags.grid))
    area = search_area(station, within_m, parcel)
    site = open_site(station, terrain, profiles, progress, margin_m=area_radius_m(area))
    return Candidate(site, goal, lay_spots(station, area, grid_m, site.resolution_m))


def _show(result: "Optimum") -> None:
    from hfterrain.report.text.optimum import breadths, cases_grid, choices_grid, optimum_facts, optimum_lead
    from hfterrain.report.text.wording import facts_text

    show(optimum_lead(result), *breadths(result), "", choices_grid(result), "", cases_grid(result))
    show("", facts_text(optimum_facts(result)), "")


def _write(result: "Optimum", out: Path | None, csv: Path | None, plot: Path | None) -> None:
    from hfterrain.report.exports.tables import optimum_csv
    from hfterrain.report.html.optimum import optimum_page
    from hfterrain.report.json.optimum import optimum_json
    from hfterrain.report.plots.optimum import optimum_figure

    makers = {
        "report.html": lambda: optimum_page(result),
        "results.csv": lambda: optimum_csv(result),
        "results.json": lambda: json_text(optimum_json(result)),
    }
    write_outputs(makers, out, csv, plot, lambda: optimum_figure(result))
