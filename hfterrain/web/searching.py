"""The optimiser, as a job."""

from typing import Any

import numpy as np

from hfterrain.antennas.spec import parse_antenna_type
from hfterrain.core.bands import band_frequency
from hfterrain.core.errors import InputError
from hfterrain.core.progress import Progress
from hfterrain.core.saving import json_text
from hfterrain.elevation_stats import parse_target
from hfterrain.report.exports.tables import optimum_csv
from hfterrain.report.html.optimum import optimum_page
from hfterrain.report.json.numbers import rounded
from hfterrain.report.json.optimum import optimum_json
from hfterrain.report.text.optimum import breadths, cases_grid, choices_grid, optimum_lead
from hfterrain.solvers.parallel import open_pool
from hfterrain.studies.defaults import DEFAULT_HEIGHTS, DEFAULT_TYPE
from hfterrain.studies.optimize.heights import moves
from hfterrain.studies.optimize.question import DEFAULT_SPACING_M, Goal, SearchSpace, parse_height_range
from hfterrain.studies.optimize.search import Candidate, Optimum, optimize
from hfterrain.studies.optimize.spots import area_radius_m, lay_spots, search_area
from hfterrain.studies.paths import choose_paths
from hfterrain.web.desk import Desk
from hfterrain.web.form import FieldError, Form, blame
from hfterrain.web.jobs import Outcome
from hfterrain.web.questions import Question, check_model_size, command_line, read_question
from hfterrain.web.surveying import grid_json

MAX_STACK = 4
MAX_CASES = 24
MAX_WITHIN_M = 2000.0


def run_search(form: Form, desk: Desk, progress: Progress) -> Outcome:
    question = read_question(form, desk)
    space, (goal, goal_words) = _space(question), _goal(question)
    candidate = _candidate(question, goal, progress)
    with open_pool(progress=progress) as pool:
        optimum = optimize([candidate], space, question.settings, pool)
    words = [
        *("--antenna", question.models.spec_on_disk(space.kind.name, [space.kind])),
        *form.flags("heights"),
        *("--stack", str(space.count)),
        *(form.flags("spacing") if space.count > 1 else ()),
        *["--switch-box"] * space.switch_box,
        *(form.flags("within") if candidate.spots else ()),
    ]
    shown = optimum_json(optimum) | {
        "lead": " ".join([optimum_lead(optimum), *breadths(optimum)]),
        "grid": grid_json(choices_grid(optimum)),
        "cases": grid_json(cases_grid(optimum)),
        "moves_tower": candidate.spots is not None,
        "sweeps": _sweeps_json(optimum),
        "command": command_line("optimize", *question.place.words, *words, *goal_words, *question.engine_words),
    }
    files = {
        "report.html": lambda: optimum_page(optimum),
        "results.csv": lambda: optimum_csv(optimum),
        "results.json": lambda: json_text(optimum_json(optimum)),
    }
    return Outcome(shown, files)


def _space(question: Question) -> SearchSpace:
    form, count = question.form, question.form.text("stack") or "1"
    if count not in map(str, range(1, MAX_STACK + 1)):
        raise FieldError("stack", f"The page searches stacks of 1 to {MAX_STACK}. For more, use the command line.")
    with blame("type"):
        kind = parse_antenna_type(form.text("type") or DEFAULT_TYPE, models=question.models.parsed)
        check_model_size([kind] * int(count), f"A stack of {count}")
    spacing_m = form.metres("spacing", "spacing") if count != "1" else None
    with blame("heights"):
        return SearchSpace(
            kind,
            *parse_height_range(form.text("heights") or DEFAULT_HEIGHTS),
            count=int(count),
            least_spacing_m=DEFAULT_SPACING_M if spacing_m is None else spacing_m,
            switch_box=count == "2" and bool(form.text("switch-box")),
        )


def _goal(question: Question) -> tuple[Goal, list[str]]:
    """The bands and targets that are ticked, or else those that the page shows."""
    form, weighing = question.form, question.weighing
    bands, targets = (list(dict.fromkeys(form.every(field))) for field in ("bands", "targets"))
    if max(len(bands), 1) * max(len(targets), 1) > MAX_CASES:
        raise FieldError("targets", f"The page weighs up to {MAX_CASES} pairs of a band and a target. Tick fewer.")
    with blame("bands"):
        freqs_mhz = tuple(map(band_frequency, bands)) or (question.freq_mhz,)
    words = [word for band in bands for word in ("--band", band)] or question.band_words
    if targets:
        with blame("targets"):
            paths, _ = choose_paths(question.place.station, list(map(parse_target, targets)), (), weighing.given)
        return Goal(freqs_mhz, paths), [*words, *(w for each in targets for w in ("--to", each)), *weighing.stats_words]
    if weighing.path is None:
        raise FieldError("at", "Take-off angles depend on where the station is. Give its location, or a .PRN file.")
    return Goal(freqs_mhz, (weighing.path,)), [*words, *question.weighing_words, *form.flags("azimuth")]


def _candidate(question: Question, goal: Goal, progress: Progress) -> Candidate:
    place, within_m = question.place, question.form.metres("within", "distance")
    if not within_m or place.terrain is None or place.station is None:
        return Candidate(place.reopened(progress), goal)
    with blame("within"):
        if within_m > MAX_WITHIN_M:
            raise InputError(f"The page moves the tower up to {MAX_WITHIN_M:g} m. For more, use the command line.")
        area = search_area(place.station, within_m, None)
        site = place.reopened(progress, margin_m=area_radius_m(area))
        return Candidate(site, goal, lay_spots(place.station, area, None, site.resolution_m))


def _sweeps_json(optimum: Optimum) -> dict[str, Any]:
    """Merit as each antenna moves, from the top one down, with the others held at their best."""
    best, space, curves = optimum.choices[0], optimum.space, []
    for antenna in np.argsort(-best.heights):
        rows = moves(space, best.heights, int(antenna))
        merit_db = dict(zip(rows[:, antenna].tolist(), rounded(best.scorer.merits_db(rows)), strict=True))
        curves.append(
            {"best": int(best.heights[antenna]), "merit_db": [merit_db.get(i) for i in range(space.heights_m.size)]}
        )
    return {"height_m": space.heights_m.tolist(), "curves": curves}
