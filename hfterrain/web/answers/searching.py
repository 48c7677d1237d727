"""The optimiser, as a job."""

from typing import Any

import numpy as np

from hfterrain import api
from hfterrain.core.progress import Progress
from hfterrain.report.json.numbers import rounded
from hfterrain.report.text.optimum import breadths, cases_grid, choices_grid
from hfterrain.station.defaults import DEFAULT_TYPE
from hfterrain.station.model import Station
from hfterrain.station.stacks import read_type
from hfterrain.studies.optimize.heights import moves
from hfterrain.studies.optimize.search import Optimum
from hfterrain.web.answers.command_lines import command_line
from hfterrain.web.answers.surveying import check_is_a_site, grid_json
from hfterrain.web.desk import Desk
from hfterrain.web.form import FieldError, Form, blame, for_page
from hfterrain.web.jobs import Outcome
from hfterrain.web.spelling import SEARCH_KEYS, check_model_size, explored_station, form_value, whole_station

MAX_STACK = 4
MAX_CASES = 24
MAX_WITHIN_M = 2000.0


def run_search(form: Form, desk: Desk, progress: Progress) -> Outcome:
    """Find the best heights and spot."""
    check_is_a_site(form, desk)
    station = _station(form, desk)
    _check_limits(station)
    with blame("heights"), desk.resources(progress=progress) as resources:
        result = api.optimize(station, resources)
    optimum = result._study
    shown = result.to_json() | {
        "lead": " ".join([result.verdict, *breadths(optimum)]),
        "grid": grid_json(choices_grid(optimum)),
        "cases": grid_json(cases_grid(optimum)),
        "moves_tower": bool(optimum.maps),
        "spots": _spots_json(optimum),
        "sweeps": _sweeps_json(optimum),
        "warnings": [for_page(note) for note in result.notes],
        "command": command_line("optimize", station),
    }
    return Outcome(shown, result.files())


def _station(form: Form, desk: Desk) -> Station:
    """With plans, it is the whole station. Without, the bands and targets that the patterns show fill any gap."""
    if form.text("plans"):
        station = whole_station(form, desk, *SEARCH_KEYS)
    else:
        own = {key: value for key in (*SEARCH_KEYS, "bands", "targets") if (value := form_value(form, key))}
        station = explored_station(form, desk, plans=(), **own, **({"azimuth": ()} if "targets" in own else {}))
    if not station.place and not station.stats:
        raise FieldError("at", "Take-off angles depend on where the station is. Give its location, or a .PRN file.")
    # The page hides the fields that do not apply, and they keep their values.
    count = station.stack or len(station.fixed) + 1
    moves_tower = station.metres("within") and not station.profiles
    return station.replace(
        switch_box=station.switch_box and count == 2,
        spacing=station.spacing if count > 1 else None,
        within=station.within if moves_tower else None,
        land=() if station.profiles else station.land,
        targets=station.targets if station.place else (),
    )


def _check_limits(station: Station) -> None:
    count = 1 if station.stack is None else station.stack
    if not 1 <= count <= MAX_STACK:
        raise FieldError("stack", f"The page searches stacks of 1 to {MAX_STACK}. For more, use the command line.")
    if max(len(station.bands), 1) * max(len(station.targets), 1) > MAX_CASES:
        raise FieldError("targets", f"The page weighs up to {MAX_CASES} pairs of a band and a target. Tick fewer.")
    if (station.metres("within") or 0) > MAX_WITHIN_M:
        raise FieldError(
            "within", f"The page moves the tower up to {MAX_WITHIN_M:g} m. For more, use the command line."
        )
    with blame("type"):
        kind = read_type(station.antenna or DEFAULT_TYPE, station.polarization, station.home)
        check_model_size([kind] * count, f"A stack of {count}")


def _spots_json(optimum: Optimum) -> list[list[float]]:
    """Latitude, longitude and merit of each spot that was solved, for the map."""
    return [
        [spot.latitude_deg, spot.longitude_deg, round(float(merit_db), 2)]
        for each in optimum.maps
        for spot, merit_db in zip(each.spots.locations, each.merit_db, strict=True)
        if np.isfinite(merit_db)
    ]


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
