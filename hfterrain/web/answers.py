"""The patterns along one bearing, as the page draws them and as files."""

from typing import Any

import numpy as np

from hfterrain.antennas.stack import Stack
from hfterrain.core.bands import frequency_label
from hfterrain.core.errors import InputError
from hfterrain.core.saving import json_text
from hfterrain.profiles.profile import Profile
from hfterrain.profiles.writing import pro_text
from hfterrain.report.exports.hfta import out_prn_text
from hfterrain.report.exports.tables import patterns_csv
from hfterrain.report.html.site import site_page
from hfterrain.report.json.numbers import rounded
from hfterrain.report.json.patterns import curve_json, patterns_json
from hfterrain.report.json.site import site_json
from hfterrain.report.plots.figures import render
from hfterrain.report.plots.patterns import sheet_figure
from hfterrain.report.plots.terrain import foreground_m
from hfterrain.report.text.site import path_title, verdict
from hfterrain.report.text.wording import behind_cell, impedance_text, signed_db
from hfterrain.solvers.parallel import open_pool
from hfterrain.studies.curves import Curve, Patterns, compute_patterns
from hfterrain.studies.ranking import SiteResult, rank_antennas
from hfterrain.web.desk import Desk
from hfterrain.web.form import Form, blame
from hfterrain.web.jobs import Files
from hfterrain.web.questions import Question, pattern_command, read_question


def patterns_answer(form: Form, desk: Desk) -> dict[str, Any]:
    """One solve, which is quick enough to follow a drag."""
    question = read_question(form, desk)
    patterns, statistics = _patterns(question), question.weighing.statistics
    return {
        "title": _title(question),
        "band": frequency_label(question.freq_mhz),
        "azimuth_deg": question.azimuth_deg,
        "elevation_deg": patterns.elevation_deg.tolist(),
        "curves": [_curve_json(curve) for curve in patterns.curves],
        "percent": rounded(100 * patterns.statistics.share) if patterns.statistics else None,
        "statistics": statistics.title if statistics else "",
        "profile": _profile_json(question.profile) | {"foreground_m": foreground_m(question.stacks)},
        "notes": list(dict.fromkeys([*question.notes, *patterns.notes])),
        "command": pattern_command(question),
        "can_rank": bool(question.place.site and question.weighing.path),
    }


def ranking_answer(form: Form, desk: Desk) -> dict[str, Any]:
    """The spreads and ties take nine solves, so they follow when a drag has ended."""
    question = read_question(form, desk)
    result = _ranked(question)
    if result is None:
        raise InputError("A ranking needs a bearing and take-off angles. Give the station's location.")
    (ranking,) = result.rankings
    return {
        "verdict": verdict(ranking),
        "standings": [
            {"rank": each.rank, "tied": each.tied, "spread": f"± {each.spread_db:.1f}", "behind": behind_cell(each)}
            for each in ranking.standings
        ],
        "notes": list(dict.fromkeys([*question.place.notes, *result.notes])),
    }


def pattern_files(form: Form, desk: Desk) -> Files:
    """As the command line writes them."""
    question = read_question(form, desk)
    result, title, statistics = _ranked(question), _title(question), question.weighing.statistics
    patterns = result.rankings[0].patterns if result else _patterns(question)
    name = path_title(result.rankings[0]) if result else question.profile.name
    answer = site_json(result) if result else patterns_json([patterns], [*question.notes, *patterns.notes])
    files: Files = {
        "results.csv": lambda: patterns_csv([(name, patterns)]),
        "results.json": lambda: json_text(answer),
        "OUT.PRN": lambda: out_prn_text([(statistics.title if statistics else "", patterns)]),
        "plot.png": lambda: render(sheet_figure([(title, question.profile, [patterns])]), "png"),
        "radial.PRO": lambda: pro_text(question.profile),
    }
    return {"report.html": lambda: site_page(result), **files} if result else files


def _patterns(question: Question) -> Patterns:
    with blame("antennas"):
        return compute_patterns(
            question.solved_profile,
            question.stacks,
            question.freq_mhz,
            question.settings,
            question.weighing.statistics,
            question.azimuth_deg,
        )


def _ranked(question: Question) -> SiteResult | None:
    site, path = question.place.site, question.weighing.path
    if site is None or path is None:
        return None
    with blame("antennas"), open_pool(1) as pool:
        return rank_antennas(site, question.stacks, [question.freq_mhz], [path], question.settings, pool)


def _title(question: Question) -> str:
    path, site = question.weighing.path, question.place.site
    if site is None:
        return question.profile.name
    toward = f"{path.title} at " if path and question.weighing.target else ""
    return f"{site.name}: {toward}{question.azimuth_deg:.0f}°"


def _curve_json(curve: Curve) -> dict[str, Any]:
    merits = {}
    if curve.fom_db is not None and curve.flat_fom_db is not None:
        merits = {"merit": f"{curve.fom_db:.1f}", "against_flat": signed_db(curve.fom_db - curve.flat_fom_db)}
    return {
        **curve_json(curve),
        **merits,
        "flat_gain_dbi": rounded(curve.flat_gain_dbi),
        "feeds": impedance_text(curve.impedance_ohm),
        "bays": _bays_json(curve.stack),
    }


def _bays_json(stack: Stack) -> list[dict[str, Any]]:
    return [{"type": bay.kind.name, "height_m": bay.height_m, "phase_deg": bay.phase_deg} for bay in stack.bays]


def _profile_json(profile: Profile) -> dict[str, Any]:
    return {
        "distance_m": np.round(profile.distance_m, 2).tolist(),
        "height_m": np.round(profile.height_m, 2).tolist(),
        "water": profile.is_water.astype(int).tolist(),
        "base_m": profile.base_height_m,
    }
