"""The verdict on the station's plans."""

from typing import Any

from hfterrain import api
from hfterrain.core.progress import Progress
from hfterrain.report.text.comparison import (
    comparison_doubt,
    comparison_parts_grid,
    openings_grid,
    plan_grid,
    plans_grid,
)
from hfterrain.report.text.site import site_facts
from hfterrain.results.site import CompareResult
from hfterrain.station.model import Station
from hfterrain.web.answers.command_lines import command_line
from hfterrain.web.answers.surveying import check_is_a_site, grid_json
from hfterrain.web.desk import Desk
from hfterrain.web.form import FieldError, Form, blame, for_page
from hfterrain.web.jobs import Files, Outcome
from hfterrain.web.spelling import whole_station

MAX_CASES = 60


def comparison_answer(form: Form, desk: Desk) -> dict[str, Any]:
    """On radials, which is quick enough to follow each edit."""
    return _shown(_compared(_station(form, desk), desk))


def comparison_files(form: Form, desk: Desk) -> Files:
    """As the command line writes them."""
    return _compared(_station(form, desk), desk).files()


def run_3d_check(form: Form, desk: Desk, progress: Progress) -> Outcome:
    """The same question, with the ground solved in three dimensions."""
    result = _compared(_station(form, desk).replace(engine="3d"), desk, progress)
    return Outcome(_shown(result), result.files())


def _station(form: Form, desk: Desk) -> Station:
    check_is_a_site(form, desk)
    station = whole_station(form, desk)
    if max(len(station.bands), 1) * max(len(station.targets), 1) > MAX_CASES:
        raise FieldError("targets", f"The page weighs up to {MAX_CASES} pairs of a band and a target. Tick fewer.")
    return station


def _compared(station: Station, desk: Desk, progress: Progress | None = None) -> CompareResult:
    with blame("plans"), desk.resources(progress=progress) as resources:
        return api.compare(station, resources)


def _shown(result: CompareResult) -> dict[str, Any]:
    study = result._study
    goal = study.detail.towers[0].goal
    return result.to_json() | {
        "lead": result.verdict,
        "doubt": for_page(comparison_doubt(study)),
        "overview": grid_json(plans_grid(study)),
        "parts": grid_json(comparison_parts_grid(study)),
        "openings": grid_json(openings_grid(study)),
        "grids": [grid_json(plan_grid(study, plan)) for plan in study.plans],
        "facts": [(name, for_page(value)) for name, value in site_facts(study.detail)],
        "used_bands": list(dict.fromkeys(case.statistics.band for case in goal.cases)),
        "used_targets": [path.name for path in goal.paths],
        "warnings": [for_page(note) for note in result.notes],
        "command": command_line("compare", result.station),
    }
