"""An optimum in words and tables."""

import itertools

import numpy as np

from hfterrain.core.bands import frequency_label
from hfterrain.core.geodesy import bearing_and_distance
from hfterrain.core.units import format_length
from hfterrain.elevation_stats import ELEVATION_DEG
from hfterrain.elevation_stats.statistics import HFTA_TOP_DEG
from hfterrain.report.text.comparison import power_text
from hfterrain.report.text.doubts import parts_text
from hfterrain.report.text.wording import (
    Grid,
    against_flat,
    behind_cell,
    merit_cell,
    open_text,
    short,
    signed_db,
    study_facts,
)
from hfterrain.studies.comparison import WORTHWHILE_DB
from hfterrain.studies.optimize.breadth import BREADTH_DB, find_breadths
from hfterrain.studies.optimize.choices import Choice
from hfterrain.studies.optimize.heights import all_stacks
from hfterrain.studies.optimize.question import SLACK_M, SWITCH_SETTINGS
from hfterrain.studies.optimize.search import Optimum


def has_places(optimum: Optimum) -> bool:
    return len({choice.site for choice in optimum.choices}) > 1


def place_text(choice: Choice, unit: str) -> str:
    """Where a choice is, and for a moved tower, which way from the location given."""
    start, spot = choice.candidate.site.location, choice.site.location
    if start is None or spot is None or spot == start:
        return choice.site.name
    azimuth_deg, distance_m = bearing_and_distance(start, spot)
    return f"{spot} ({format_length(distance_m, unit, 0)} at {azimuth_deg:.0f}°)"


def optimum_lead(optimum: Optimum) -> str:
    best, space = optimum.choices[0], optimum.space
    where = f" at {place_text(best, space.unit)}" if has_places(optimum) else ""
    sentences = [
        f"The best is {best.stack.label}{' with a switch box' * space.switch_box}{where}, with a merit of "
        f"{best.fom_db:.1f} dBi, which is {against_flat(best.fom_db - best.flat_fom_db)}."
    ]
    if gain := optimum.gain_over_today:
        sentences.append(_over_today(float(gain.value_db[0]), float(gain.spread_db[0])))
    if (lowest := optimum.lowest_tie) is not best:
        sentences.append(
            f"The lowest height that ties with it is {format_length(lowest.top_m, space.unit)} "
            f"({lowest.stack.label}), which gives up {max(best.fom_db - lowest.fom_db, 0):.1f} dB."
        )
    elif best.top_m > space.low_m + SLACK_M:
        sentences.append("No lower height ties with it.")
    if ties := sum(standing.tied for standing in optimum.standings):
        sentences.append(f"It ties with {ties} other choice{'s' * (ties > 1)}.")
    if any(space.high_m - SLACK_M < space.heights_m[index] for index in best.heights[space.fixed.size :]):
        sentences.append("It reaches the top of the heights allowed, so a taller tower may do better.")
    return " ".join(sentences)


def _over_today(gain_db: float, spread_db: float) -> str:
    figure = f"{signed_db(gain_db)} ± {spread_db:.1f} dB over what stands today"
    if gain_db < WORTHWHILE_DB or gain_db <= spread_db:
        return f"That is {figure}, which is not clearly better, so stay put."
    return f"That is {figure}, like raising 100 W to {power_text(gain_db)}."


def breadths(optimum: Optimum) -> list[str]:
    """How far each free antenna can move alone, from the top one down, and what the doubt is made of."""
    best, unit, sentences = optimum.choices[0], optimum.space.unit, []

    def span(ends_m: list[float]) -> str:
        low, high = (format_length(each, unit) for each in ends_m)
        return f"only at {low}" if low == high else f"anywhere from {low} to {high}"

    for each in find_breadths(best, optimum.space):
        sentence = (
            f"The antenna at {format_length(each.height_m, unit)} loses under {BREADTH_DB} dB {span(each.usual_m)}."
        )
        if best.scorer.by_counting and each.every_counting_m:
            sentence += f" Under every counting of the angles, that holds {span(each.every_counting_m)}."
        elif best.scorer.by_counting:
            sentence += (
                " The best height changes with how the angles are counted, and none is that good under every counting. "
                f"The safest is {format_length(each.safest_m, unit)}, which loses at most {each.safest_loss_db:.1f} dB."
            )
        sentences.append(sentence)
    return [*sentences, parts_text(best.merit, "its merit")]


def choices_grid(optimum: Optimum) -> Grid:
    places = has_places(optimum)
    rows = [
        [
            short(choice.stack.label),
            *[place_text(choice, optimum.space.unit)] * places,
            merit_cell(choice.fom_db, standing),
            behind_cell(standing),
            signed_db(choice.fom_db - choice.flat_fom_db),
        ]
        for choice, standing in zip(optimum.choices, optimum.standings, strict=True)
    ]
    return Grid(["Antenna", *["Tower"] * places, "Merit (dBi)", "Behind (dB)", "Against flat (dB)"], rows, 1 + places)


def cases_grid(optimum: Optimum) -> Grid:
    """The best choice on each band and path, and with a switch box, which setting to use when."""
    best, switched = optimum.choices[0], optimum.space.switch_box
    goal = best.candidate.goal
    rows = [
        [
            frequency_label(each.freq_mhz),
            f"{each.path.title} at {each.path.azimuth_deg:.0f}°",
            *[_switch_text(best, case)] * switched,
            open_text(each.statistics),
            f"{goal.weights[case]:.0%}",
            f"{best.merits[case].value_db[0]:.1f}",
            signed_db(best.merits[case].value_db[0] - best.flat_merits_db[case]),
        ]
        for case, each in enumerate(goal.cases)
    ]
    header = [
        "Band",
        "Path",
        *["Switch setting by angle"] * switched,
        "Open",
        "Weight",
        "Merit (dBi)",
        "Against flat (dB)",
    ]
    return Grid(header, rows, 2 + switched)


def switch_ranges(choice: Choice, case: int) -> list[tuple[int, int, str]]:
    """The best setting for each run of whole degrees, up to 35° or as far as the path has signals."""
    top_deg = max(HFTA_TOP_DEG, choice.candidate.goal.cases[case].statistics.percentile_deg(99))
    best = choice.setting_gain[case].argmax(axis=0)[:top_deg]
    runs = [
        (setting, [degree for degree, _ in run])
        for setting, run in itertools.groupby(zip(ELEVATION_DEG, best, strict=False), lambda pair: pair[1])
    ]
    return [(int(degrees[0]), int(degrees[-1]), SWITCH_SETTINGS[setting]) for setting, degrees in runs]


def _switch_text(choice: Choice, case: int) -> str:
    """A line for each setting, the most used first."""
    best, share = choice.setting_gain[case].argmax(axis=0), choice.candidate.goal.cases[case].statistics.share
    used = np.bincount(best, share, len(SWITCH_SETTINGS))
    lines = []
    for setting in np.argsort(-used):
        runs = [(low, high) for low, high, name in switch_ranges(choice, case) if name == SWITCH_SETTINGS[setting]]
        angles = ", ".join(f"{low}-{high}°" if high > low else f"{low}°" for low, high in runs)
        lines += [f"{SWITCH_SETTINGS[setting]} ({used[setting]:.0%} of openings): {angles}"] * bool(runs)
    return "\n".join(lines)


def optimum_facts(optimum: Optimum) -> list[tuple[str, str]]:
    space = optimum.space
    low, high, step = (format_length(each, space.unit, 2) for each in (space.low_m, space.high_m, space.grid_step_m))
    kind = (
        "heights" if space.count == 1 else f"stacks at least {format_length(space.least_spacing_m, space.unit)} apart"
    )
    how = (
        f"all {optimum.stacks_tried:,} {kind}"
        if all_stacks(space)[1]
        else f"{optimum.stacks_tried:,} {kind}, then refined the best"
    )
    facts = [
        *study_facts(optimum.choices[0].site, optimum.settings),
        ("Tried", f"{how}, from {low} to {high} by {step}"),
    ]
    for each in optimum.maps:
        among = "" if each.exhaustive else f" of {np.isfinite(each.estimate_db).sum():,}"
        spots = f"{np.isfinite(each.merit_db).sum():,}{among} near {each.site.name}"
        facts.append(("Spots", f"{spots}, {format_length(each.spots.grid_m, space.unit, 0)} apart"))
    return facts
