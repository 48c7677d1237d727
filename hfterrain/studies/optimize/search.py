"""The optimiser: from the spots and stacks allowed to the best few choices."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hfterrain.antennas.stack import Stack, WireAntenna
from hfterrain.core.arrays import FloatArray, IntArray
from hfterrain.profiles.radials import radial_notes
from hfterrain.solvers.parallel import Pool
from hfterrain.solvers.settings import Settings
from hfterrain.solvers.sites import RasterSite, Site
from hfterrain.studies.horizon import find_horizon
from hfterrain.studies.optimize.checkpoint import digest, open_checkpoint
from hfterrain.studies.optimize.heights import all_stacks, best_stacks, climb
from hfterrain.studies.optimize.judging import Judgement, judge
from hfterrain.studies.optimize.positions import MeritMap, map_merit, question_digest
from hfterrain.studies.optimize.question import Goal, SearchSpace
from hfterrain.studies.optimize.scoring import Scorer, height_fields, make_scorer
from hfterrain.studies.optimize.spots import Spots
from hfterrain.studies.ranking import SiteResult, rank_antennas
from hfterrain.studies.spread import Standing, standings
from hfterrain.terrain.downloads.cache import cache_folder

FINALISTS = 5


@dataclass(frozen=True, eq=False)
class Candidate:
    """A place to search. With `spots`, the tower moves among them."""

    site: Site
    goal: Goal
    spots: Spots | None = None


@dataclass(frozen=True, eq=False)
class Choice:
    """`heights` are the stack's indices in the space, and `scorer` rates any other stack at the same site."""

    candidate: Candidate
    site: Site
    stack: Stack
    heights: IntArray
    scorer: Scorer
    judgement: Judgement

    @property
    def fom_db(self) -> float:
        return float(self.judgement.fom_db @ self.candidate.goal.weights)

    @property
    def flat_fom_db(self) -> float:
        return float(self.judgement.flat_fom_db @ self.candidate.goal.weights)


@dataclass(frozen=True, eq=False)
class Optimum:
    """`choices` and their `standings` go from the best down. `detail` has the best one's patterns."""

    space: SearchSpace
    settings: Settings
    choices: tuple[Choice, ...]
    standings: tuple[Standing, ...]
    maps: tuple[MeritMap, ...]
    detail: SiteResult
    stacks_tried: int
    exhaustive: bool
    notes: tuple[str, ...]


def optimize(
    candidates: Sequence[Candidate], space: SearchSpace, settings: Settings, pool: Pool, checkpoint: Path | None = None
) -> Optimum:
    """At one spot the choices are distinct stacks. Among several, they are each spot's best."""
    places: list[tuple[Candidate, Site]] = []
    maps = []
    with open_checkpoint(checkpoint) as store:
        for each in candidates:
            if each.spots is None or not isinstance(each.site, RasterSite):
                places.append((each, each.site))
                continue
            maps.append(map_merit(each.site, each.spots, each.goal, space, settings, pool, store))
            spots = maps[-1].best_spots(max(FINALISTS // len(candidates), 2))
            # The place as given is listed too, to show what moving gains.
            spots += [0] * (
                0 not in spots and each.spots.locations[0] == each.spots.centre and not np.isnan(maps[-1].merit_db[0])
            )
            places += [(each, maps[-1].site_at(spot)) for spot in spots]

    count = FINALISTS if len(places) == 1 else 1
    choices = [choice for each, site in places for choice in _best_at(each, site, space, settings, pool, count)]
    choices.sort(key=lambda choice: -choice.fom_db)
    trials_db = np.column_stack([each.judgement.trials_db @ each.candidate.goal.weights for each in choices])
    best, goal = choices[0], choices[0].candidate.goal
    detail = rank_antennas(best.site, space.settings_of(best.stack), goal.freqs_mhz, goal.paths, settings, pool)
    notes = [*detail.notes, *(note for each in maps for note in each.notes), *_notes_on_others(choices)]
    tried, exhaustive = all_stacks(space)
    return Optimum(
        space,
        settings,
        tuple(choices),
        standings(np.array([each.fom_db for each in choices]), trials_db),
        tuple(maps),
        detail,
        len(tried),
        exhaustive,
        tuple(dict.fromkeys(notes)),
    )


def usual_checkpoint(candidates: Sequence[Candidate], space: SearchSpace, settings: Settings) -> Path:
    """In the cache, under a name that the same search will find again."""
    places = [
        (each.site.location, each.site.source, question_digest(each.goal, space, settings)) for each in candidates
    ]
    return cache_folder() / "searches" / f"{digest(places)}.jsonl"


def _best_at(
    candidate: Candidate, site: Site, space: SearchSpace, settings: Settings, pool: Pool, count: int
) -> list[Choice]:
    goal = candidate.goal
    radials = site.radials([path.azimuth_deg for path in goal.paths])
    tasks = [
        (site.as_solved(radial), radial.azimuth_deg, freq_mhz, space, settings)
        for freq_mhz in goal.freqs_mhz
        for radial in radials
    ]
    scorer = make_scorer(list(pool.run("Trying heights", height_fields, tasks, len(tasks))), goal, space, settings)
    if isinstance(space.kind, WireAntenna) and space.count > 1:
        finalists = _with_coupling(site, goal, space, settings, pool, scorer)[:count]
    else:
        finalists = best_stacks(space, scorer.merits_db, count)[0]
    stacks = [space.stack(space.heights_m[row]) for row in finalists]
    judgements = judge(site, stacks, goal, space, settings, pool, trials=True)
    return [
        Choice(candidate, site, stack, row, scorer, judgement)
        for stack, row, judgement in zip(stacks, finalists, judgements, strict=True)
    ]


def _with_coupling(
    site: Site, goal: Goal, space: SearchSpace, settings: Settings, pool: Pool, scorer: Scorer
) -> IntArray:
    """The scorer only estimates coupling, so its favourites are solved whole and moved to their peaks."""
    known_db: dict[tuple[int, ...], float] = {}

    def coupled_merits_db(rows: IntArray) -> FloatArray:
        keys = [tuple(sorted(row)) for row in rows.tolist()]
        if new := [key for key in dict.fromkeys(keys) if key not in known_db]:
            stacks = [space.stack(space.heights_m[list(key)]) for key in new]
            judged = judge(site, stacks, goal, space, settings, pool, trials=False)
            known_db.update({key: float(each.fom_db @ goal.weights) for key, each in zip(new, judged, strict=True)})
        return np.array([known_db[key] for key in keys])

    rows = best_stacks(space, scorer.merits_db, FINALISTS)[0]
    merits_db = coupled_merits_db(rows)
    for index in np.argsort(-merits_db)[:2]:
        rows[index] = climb(space, coupled_merits_db, rows[index], leaps=False)
    rows = rows[np.unique(np.sort(rows, axis=1), axis=0, return_index=True)[1]]
    return rows[np.argsort(-coupled_merits_db(rows))]


def _notes_on_others(choices: Sequence[Choice]) -> list[str]:
    """What is doubtful about the other locations. The best one's notes come with its detail."""
    notes = []
    for candidate in dict.fromkeys(each.candidate for each in choices if each.candidate is not choices[0].candidate):
        site = next(each.site for each in choices if each.candidate is candidate)
        radials = site.radials([path.azimuth_deg for path in candidate.goal.paths])
        own = (*radial_notes(radials), *find_horizon(site, radials, [choices[0].stack]).notes)
        notes += [*site.notes, *(f"{site.name}: {note}" for note in own)]
    return notes
