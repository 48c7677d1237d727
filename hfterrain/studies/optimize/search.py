"""The optimiser: from the spots and stacks allowed to the best few choices."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from hfterrain.antennas.stack import WireAntenna
from hfterrain.core.arrays import FloatArray, IntArray
from hfterrain.elevation_stats import SINGLE_COUNTINGS
from hfterrain.solvers.parallel import Pool
from hfterrain.solvers.settings import Settings
from hfterrain.solvers.sites import RasterSite, Site
from hfterrain.solvers.views import look_around
from hfterrain.studies.comparison import difference
from hfterrain.studies.merit.estimates import Estimate, Standing, side_by_side, standings, weighted_mean
from hfterrain.studies.optimize.checkpoint import open_checkpoint
from hfterrain.studies.optimize.choices import Candidate, Choice, Judge
from hfterrain.studies.optimize.heights import all_stacks, best_stacks, climb
from hfterrain.studies.optimize.keys import digest, question_key
from hfterrain.studies.optimize.positions import Blocks, MeritMap, map_merit
from hfterrain.studies.optimize.question import SearchSpace
from hfterrain.studies.optimize.scoring import make_scorer, pair_merits
from hfterrain.studies.ranking import Rankings, Tower, rank_antennas
from hfterrain.terrain.downloads.cache import cache_folder

FINALISTS = 5
_TIES_WITHIN_DB = 2.0  # a stack further behind than this is not offered as a tie, however unsure the angles are
_SOLVED_WHOLE = 8  # how many lower towers are tried, where each costs a solve of its own
_INAUDIBLE_DB = 0.1


@dataclass(frozen=True, eq=False)
class Optimum:
    """The outcome of a search.

    Attributes:
        space: The stacks that were allowed.
        settings: The engine and the soil.
        choices: From the best down.
        standings: How each choice stands.
        lowest_tie: The stack on the lowest tower, at the best spot, that cannot be told from the best.
        maps: The merit at every spot, for each place where the tower may move.
        detail: The best choice's patterns.
        stacks_tried: How many at each spot.
        exhaustive: Whether every stack was tried at every spot.
        notes: What the user should know.
        gain_over_today: What the best gains over the station's first plan, if it has one.
    """

    space: SearchSpace
    settings: Settings
    choices: tuple[Choice, ...]
    standings: tuple[Standing, ...]
    lowest_tie: Choice
    maps: tuple[MeritMap, ...]
    detail: Rankings
    stacks_tried: int
    exhaustive: bool
    notes: tuple[str, ...]
    gain_over_today: Estimate | None = None


def optimize(
    candidates: Sequence[Candidate], space: SearchSpace, settings: Settings, pool: Pool, checkpoint: Path | None = None
) -> Optimum:
    """Find the best stacks. At one spot the choices are distinct stacks. Among several, they are each spot's best.

    The search is on radials. An engine that solves an area is used for the finalists.
    """
    places, maps = _places_to_judge(candidates, space, settings.on_radials, pool, checkpoint)
    judges = {site: _judge_at(candidate, site, space, settings, pool) for candidate, site in places}
    count = FINALISTS if len(places) == 1 else 1
    choices = [choice for judge in judges.values() for choice in judge.choices(_finalists(judge, count))]
    choices.sort(key=lambda choice: -choice.fom_db)
    best = choices[0]
    tower = Tower(best.site, best.candidate.goal, space.settings_of(best.stack))
    detail = rank_antennas([tower], settings, pool)
    notes = [*detail.notes, *(note for each in maps for note in each.notes)]
    for other in (each for each in choices if each.candidate is not best.candidate):
        notes += [f"{other.candidate.site.name}: {note}" for note in other.notes if note not in best.notes]
    tried, exhaustive = all_stacks(space)
    return Optimum(
        space,
        settings,
        tuple(choices),
        standings(side_by_side([each.merit for each in choices])),
        _lowest_tie(best, judges[best.site]),
        tuple(maps),
        detail,
        len(tried),
        exhaustive and all(each.exhaustive for each in maps),
        tuple(dict.fromkeys(notes)),
    )


def against_today(optimum: Optimum, today: Rankings) -> Optimum:
    """The optimum with what its best gains over `today`, on the bands for which there is an antenna today."""
    best, cases = optimum.choices[0], today.towers[0].goal.cases
    shared = [(cases.index(ranking.case), ranking) for ranking in today.rankings]
    if not shared:
        return optimum
    gains = [difference(best.merits[index], ranking.merit.best()) for index, ranking in shared]
    weights = [best.candidate.goal.weights[index] for index, _ in shared]
    return replace(optimum, gain_over_today=weighted_mean(gains, weights))


def usual_checkpoint(candidates: Sequence[Candidate], space: SearchSpace, settings: Settings) -> Path:
    """In the cache, under a name that the same search will find again."""
    places = []
    for each in candidates:
        assert isinstance(each.site, RasterSite)
        place, terrain = each.site.location, each.site.terrain
        where = (
            f"Location(latitude_deg={place.latitude_deg}, longitude_deg={place.longitude_deg}, "
            f"name={place.name!r}, uncertainty_m={place.uncertainty_m})"
        )
        source = f"{terrain.name}, at {terrain.resolution_m:.3g} m resolution"
        places.append(f"({where}, {source!r}, {question_key(each.goal, space, settings.on_radials)!r})")
    text = f"[{', '.join(places)}]"
    return cache_folder() / "searches" / f"{digest(text.encode())}.jsonl"


def _places_to_judge(
    candidates: Sequence[Candidate], space: SearchSpace, settings: Settings, pool: Pool, checkpoint: Path | None
) -> tuple[list[tuple[Candidate, Site]], list[MeritMap]]:
    places: list[tuple[Candidate, Site]] = []
    maps = []
    with open_checkpoint(checkpoint) as store:
        for each in candidates:
            if each.spots is None or not isinstance(each.site, RasterSite):
                places.append((each, each.site))
                continue
            blocks = Blocks(each.site, each.spots, each.reopen)
            merit_map = map_merit(blocks, each.goal, space, settings, pool, store, each.exhaustive)
            spots = merit_map.best_spots(max(FINALISTS // len(candidates), 2))
            # The place as given is listed too, to show what moving gains.
            if 0 not in spots and each.spots.locations[0] == each.spots.centre and not np.isnan(merit_map.merit_db[0]):
                spots.append(0)
            places += [(each, merit_map.site_at(spot)) for spot in spots]
            maps.append(merit_map)
    return places, maps


def _judge_at(candidate: Candidate, site: Site, space: SearchSpace, settings: Settings, pool: Pool) -> Judge:
    goal, on_radials = candidate.goal, settings.on_radials
    views = {path: look_around(site, path.bearings_deg, on_radials)[0] for path in goal.paths}
    countings = [name for name in SINGLE_COUNTINGS if any(name in case.statistics.others for case in goal.cases)]
    tasks = [(views[case.path], case, space, on_radials, countings) for case in goal.cases]
    pairs = np.array(list(pool.run("Trying heights", pair_merits, tasks, len(tasks))))
    scorer, *others = (make_scorer(list(each), goal, space) for each in pairs.swapaxes(0, 1))
    return Judge(
        candidate, site, replace(scorer, by_counting=dict(zip(countings, others, strict=True))), space, settings, pool
    )


def _is_coupled(space: SearchSpace) -> bool:
    return isinstance(space.kind, WireAntenna) and space.count > 1


def _finalists(judge: Judge, count: int) -> IntArray:
    if _is_coupled(judge.space):
        return _with_coupling(replace(judge, settings=judge.settings.on_radials))[:count]
    return best_stacks(judge.space, judge.scorer.merits_db, count)[0]


def _with_coupling(judge: Judge) -> IntArray:
    """The scorer only estimates coupling, so its favourites are solved whole, and the best two are refined."""
    known_db: dict[tuple[int, ...], float] = {}

    def coupled_merits_db(rows: IntArray) -> FloatArray:
        keys = [tuple(sorted(row)) for row in rows.tolist()]
        if new := [key for key in dict.fromkeys(keys) if key not in known_db]:
            judged = judge.choices(np.array(new), with_spreads=False)
            known_db.update({key: each.fom_db for key, each in zip(new, judged, strict=True)})
        return np.array([known_db[key] for key in keys])

    rows = best_stacks(judge.space, judge.scorer.merits_db, FINALISTS)[0]
    merits_db = coupled_merits_db(rows)
    for index in np.argsort(-merits_db)[:2]:
        rows[index] = climb(judge.space, coupled_merits_db, rows[index], leaps=False)
    rows = rows[np.unique(np.sort(rows, axis=1), axis=0, return_index=True)[1]]
    return rows[np.argsort(-coupled_merits_db(rows))]


def _lowest_tie(best: Choice, judge: Judge) -> Choice:
    """For each lower tower, the best stack on it is set against the best of all, trial by trial."""
    rows = all_stacks(judge.space)[0]
    merits_db, tops = judge.scorer.merits_db(rows), rows.max(axis=1)
    near = (tops < best.heights.max()) & (merits_db >= merits_db.max() - _TIES_WITHIN_DB)
    rows, merits_db, tops = rows[near], merits_db[near], tops[near]
    order = np.lexsort((-merits_db, tops))
    lower = rows[order[np.unique(tops[order], return_index=True)[1]]]
    if not len(lower):
        return best
    if _is_coupled(judge.space):
        lower = lower[:: -(-len(lower) // _SOLVED_WHOLE)]
    for choice in judge.choices(lower):
        behind = difference(best.merit, choice.merit)
        if behind.value_db[0] <= max(behind.spread_db[0], _INAUDIBLE_DB):
            return choice
    return best
