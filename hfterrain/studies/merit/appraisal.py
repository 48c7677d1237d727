"""The merit of stacks on each band and path, with its error bar. `site`, `compare` and `optimize` all use this."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hfterrain.antennas.stack import Stack
from hfterrain.core.arrays import FloatArray
from hfterrain.core.errors import InputError
from hfterrain.elevation_stats import SINGLE_COUNTINGS, degree_weights
from hfterrain.solvers.doubts.sideways import sideways_spread_db
from hfterrain.solvers.doubts.variations import Variation, variations
from hfterrain.solvers.fields import Fields, Request, solve_areas, solve_view, solve_views
from hfterrain.solvers.lineup import decibels
from hfterrain.solvers.parallel import Pool
from hfterrain.solvers.settings import Settings
from hfterrain.solvers.sites import Site
from hfterrain.solvers.views import View, look_around, view_notes
from hfterrain.studies.horizon import find_horizon
from hfterrain.studies.merit.curves import Patterns, make_patterns, serving
from hfterrain.studies.merit.estimates import Doubt, Estimate
from hfterrain.studies.merit.goal import Case, Goal

_LARGE_SIDEWAYS_DB = 0.7
_OWN_TO_EACH_PLACE = ("terrain",)


@dataclass(frozen=True, eq=False)
class Appraisal:
    """The stacks that serve one band, on one path.

    Attributes:
        case: The band and the path.
        view: The ground along the path's central bearing.
        patterns: Along that bearing, but with the merits of the whole path.
        merit: Of each choice. A choice is a stack, or with a switch box all its settings.
        flat_db: Each choice's merit over flat ground.
        degree_gain: [stack, whole degree]: the power gain over the path's bearings, by which a switch box is set.
        corrections_db: What the user's corrections added to each choice's merit, or None if that was not worked out.
    """

    case: Case
    view: View
    patterns: Patterns
    merit: Estimate
    flat_db: FloatArray
    degree_gain: FloatArray
    corrections_db: FloatArray | None = None


@dataclass(frozen=True, eq=False)
class Appraisals:
    """One for each of the goal's cases, or None where no stack serves the band; and the notes of them all."""

    by_case: tuple[Appraisal | None, ...]
    notes: tuple[str, ...]


def appraise(
    site: Site,
    stacks: Sequence[Stack],
    goal: Goal,
    settings: Settings,
    pool: Pool,
    *,
    with_spreads: bool = True,
    checked: bool = True,
    settings_a_choice: int = 1,
    title: str = "Ranking the antennas",
) -> Appraisals:
    """Work out the merits of stacks that stand at one site.

    Args:
        site: The tower and its ground.
        stacks: The antennas.
        goal: The bands and paths.
        settings: The engine and the soil.
        pool: The workers.
        with_spreads: Whether to solve the trials too, which takes several times as long.
        checked: Whether wire models run their slow self-checks.
        settings_a_choice: So many stacks in a row are the settings of one switch box, and count by their best.
        title: What the progress bar says.
    """
    grounds, notes, every_view = {}, [], []
    for path in goal.paths:
        views, lacking = look_around(site, path.bearings_deg, settings)
        grounds[path] = views, variations(site, views, settings.on_radials) if with_spreads else []
        notes += lacking
        every_view += views
    wanted = [case for case in goal.cases if serving(stacks, case.freq_mhz)]
    place = site.location.coordinates if site.location else ""
    solved: dict[Case, list[Fields]] = {}
    if settings.abilities.sees_sides and wanted:  # these are long, so each bearing gets a worker to itself
        asked = [Request(grounds[c.path][0], list(serving(stacks, c.freq_mhz).values()), c.freq_mhz) for c in wanted]
        in_turn = list(solve_areas(asked, settings, pool, "Solving in 3-D", checked))
        solved = {case: [in_turn.pop(0) for _ in grounds[case.path][0]] for case in wanted}
    tasks = [
        (case, *grounds[case.path], stacks, settings, checked, settings_a_choice, place, solved.get(case))
        for case in wanted
    ]
    found = dict(zip(wanted, pool.run(title, _appraise_case, tasks, len(tasks)), strict=True))
    if with_spreads and not settings.abilities.sees_sides:
        for case, each in found.items():
            heights_m = [max(bay.height_m for bay in curve.stack.bays) for curve in each.patterns.curves]
            tallest_m = np.reshape(heights_m, (-1, settings_a_choice)).max(axis=1)
            found[case] = _with_sideways(each, site, tallest_m, place)
        notes += _sideways_notes(list(found.values()))
    notes += [*view_notes(site, every_view), *find_horizon(site, every_view, stacks).notes]
    notes += [note for each in found.values() for note in each.patterns.notes]
    by_case = (replace(found[case], case=case) if case in found else None for case in goal.cases)
    return Appraisals(tuple(by_case), tuple(dict.fromkeys(notes)))


def _appraise_case(
    case: Case,
    views: Sequence[View],
    trials: Sequence[Variation],
    all_stacks: Sequence[Stack],
    settings: Settings,
    checked: bool,
    settings_a_choice: int,
    place: str,
    solved: list[Fields] | None,
) -> Appraisal:
    served, freq_mhz, shares = serving(all_stacks, case.freq_mhz), case.freq_mhz, case.shares
    stacks, bins = list(served.values()), degree_weights(settings.solved_deg).T

    def by_degree(gains: Sequence[FloatArray]) -> FloatArray:
        """From [bearing, stack, elevation] to [bearing, choice, whole degree]."""
        return (np.array(gains) @ bins).reshape(len(gains), -1, settings_a_choice, bins.shape[1]).max(axis=2)

    def merit_db(gain: FloatArray, by: FloatArray) -> FloatArray:
        return decibels(np.einsum("bcd,bd->c", gain, by))

    fields = solved or solve_views(views, stacks, freq_mhz, settings, checked)
    gain = by_degree([each.gain for each in fields])
    value_db, flat_db = merit_db(gain, shares), merit_db(by_degree([each.flat_gain for each in fields]), shares)

    changes_db: dict[Doubt, list[FloatArray]] = {}
    unvaried = gain
    if trials and settings.abilities.sees_sides:  # trials are solved on radials, so they are set against radials
        unvaried = by_degree([each.gain for each in solve_views(views, stacks, freq_mhz, settings.on_radials, checked)])
    for trial in trials:
        varied = by_degree(
            [
                solve_view(
                    trial.view, stacks, freq_mhz, trial.settings, checked and trial.settings == settings, trial=True
                ).gain
            ]
        )[0]
        doubt = Doubt(trial.part, place if trial.part in _OWN_TO_EACH_PLACE else "")
        changes_db.setdefault(doubt, []).append(_change_db(unvaried, varied, trial.original, shares))
    others_db = {name: merit_db(gain, each) for name, each in case.statistics.others.items()}
    if others_db:
        changes_db[Doubt("angles", " ".join(others_db))] = [each - value_db for each in others_db.values()]
    merit = Estimate(
        value_db,
        {doubt: np.array(each) for doubt, each in changes_db.items()},
        {name: each for name, each in others_db.items() if name in SINGLE_COUNTINGS},
    )

    corrections_db = None
    if trials and any(view.profile.uncorrected for view in views):
        with contextlib.suppress(InputError):  # the ground as mapped may bury the antenna, or have trees for a vertical
            mapped = [View(view.profile.uncorrected or view.profile, view.azimuth_deg) for view in views]
            before = solve_views(mapped, stacks, freq_mhz, settings.on_radials, checked)
            corrections_db = merit_db(unvaried, shares) - merit_db(by_degree([each.gain for each in before]), shares)

    patterns = make_patterns(fields[0], views[0].profile, served, freq_mhz, settings, case.statistics)
    if settings_a_choice == 1:
        rows = zip(patterns.curves, value_db.tolist(), flat_db.tolist(), strict=True)
        patterns = replace(patterns, curves=tuple(replace(c, fom_db=own, flat_fom_db=flat) for c, own, flat in rows))
    degree_gain = np.tensordot(shares.sum(axis=1), np.array([each.gain for each in fields]) @ bins, 1)
    return Appraisal(case, views[0], patterns, merit, flat_db, degree_gain, corrections_db)


def _sideways_notes(appraisals: Sequence[Appraisal]) -> list[str]:
    spreads_db = {each.case: each.merit.spread_parts_db["sideways"].max() for each in appraisals}
    large = [case for case, spread_db in spreads_db.items() if spread_db >= _LARGE_SIDEWAYS_DB]
    if not large:
        return []
    bearings = ", ".join(dict.fromkeys(f"{case.path.azimuth_deg:.0f}°" for case in large))
    return [
        f"At {bearings}, the ground to the sides is unlike that along the radial, and may move a merit by "
        f"{max(spreads_db.values()):.1f} dB or more. To settle it, run the same command with `engine = 3d`."
    ]


def _with_sideways(appraisal: Appraisal, site: Site, heights_m: FloatArray, place: str) -> Appraisal:
    """Add the doubt from the ground beside the radial, which is estimated and has no trials of its own.

    Two trials are made up that have that spread, and in which antennas at like heights err alike: their correlation
    is the cosine of the logarithm of their heights' ratio.
    """
    case, merit = appraisal.case, appraisal.merit
    spread_db = sideways_spread_db(site, appraisal.view, heights_m, case.freq_mhz)
    turn_rad = np.log(np.maximum(heights_m, 1))
    changes_db = np.sqrt(2) * spread_db * np.array([np.cos(turn_rad), np.sin(turn_rad)])
    doubt = Doubt("sideways", f"{place} at {case.path.azimuth_deg:.0f}")
    return replace(appraisal, merit=replace(merit, changes_db={**merit.changes_db, doubt: changes_db}))


def _change_db(unvaried: FloatArray, varied: FloatArray, bearing: int, shares: FloatArray) -> FloatArray:
    """What a trial on one bearing says of the whole path, by choice.

    Errors near the tower are shared by all a path's bearings, so each is taken to change as this one does. A bearing
    that is in shadow changes by many dB but little power, so its change is measured against the path's power.
    """
    share = shares.sum(axis=0)
    whole, before, after = np.einsum("bcd,bd->c", unvaried, shares), unvaried[bearing] @ share, varied @ share
    reference = np.maximum(whole, before)
    return decibels(reference + after - before) - decibels(reference)
