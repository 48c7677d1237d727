"""Moving the tower: the best stack's merit at each spot.

A large area is worked in blocks. Each block's terrain is opened in turn and sent to the workers once, and they pull
their own radials. So this computer holds the fine terrain of one block at a time, and does little for each spot.
"""

import logging
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hfterrain.core.arrays import FloatArray, IntArray
from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location
from hfterrain.solvers.parallel import Pool
from hfterrain.solvers.settings import Settings
from hfterrain.solvers.sites import RasterSite, Site
from hfterrain.solvers.views import View, look_around
from hfterrain.studies.merit.goal import Goal
from hfterrain.studies.optimize.checkpoint import Checkpoint, SpotResult
from hfterrain.studies.optimize.heights import best_stacks
from hfterrain.studies.optimize.keys import question_key, spot_key
from hfterrain.studies.optimize.question import SearchSpace
from hfterrain.studies.optimize.scoring import make_scorer, pair_merits
from hfterrain.studies.optimize.spots import Spots
from hfterrain.terrain import Cover

_BLOCK_PIXELS = 800  # across; terrain is held at its full resolution for 1,200 pixels each way from its centre
_LEAST_BLOCK_M = 1_000.0

Reopen = Callable[[Location, float], Site]
"""Opens the ground around another centre, with room for the tower to move so many metres from it."""


@dataclass(frozen=True, eq=False)
class Blocks:
    """The spots gathered into squares, each with terrain of its own. The site's own terrain serves the middle one."""

    site: RasterSite
    spots: Spots
    reopen: Reopen | None

    def of(self, chosen: IntArray) -> Iterator[tuple[RasterSite, IntArray]]:
        """The ground of each block that holds some of these spots, and which of them it holds."""
        width_m = max(_BLOCK_PIXELS * self.site.resolution_m, _LEAST_BLOCK_M) if self.reopen else np.inf
        squares = np.rint(np.column_stack((self.spots.east_m[chosen], self.spots.north_m[chosen])) / width_m)
        for square in np.unique(squares, axis=0):
            site: Site = self.site
            if self.reopen and square.any():
                # Centred on a spot, since the square's own middle may lie off the terrain.
                off_m = np.hypot(self.spots.east_m - square[0] * width_m, self.spots.north_m - square[1] * width_m)
                middle = int(off_m.argmin())
                site = self.reopen(self.spots.locations[middle], 0.75 * width_m + float(off_m[middle]))
            assert isinstance(site, RasterSite)
            yield site, chosen[(squares == square).all(axis=1)]


@dataclass(frozen=True, eq=False)
class MeritMap:
    """`merit_db` is NaN where a spot was not solved. `estimate_db` fills in those that were passed over."""

    blocks: Blocks
    merit_db: FloatArray
    estimate_db: FloatArray
    exhaustive: bool
    notes: tuple[str, ...]

    @property
    def site(self) -> RasterSite:
        return self.blocks.site

    @property
    def spots(self) -> Spots:
        return self.blocks.spots

    def site_at(self, spot: int) -> RasterSite:
        """The site with its tower moved to a spot."""
        ((site, _),) = self.blocks.of(np.array([spot]))
        return replace(site, location=self.spots.locations[spot])

    def best_spots(self, count: int) -> list[int]:
        """The best, then the best of those that are not next to any before them."""
        chosen: list[int] = []
        left_db, spots = self.merit_db.copy(), self.spots
        while len(chosen) < count and not np.isnan(left_db).all():
            chosen.append(int(np.nanargmax(left_db)))
            apart_m = np.hypot(spots.east_m - spots.east_m[chosen[-1]], spots.north_m - spots.north_m[chosen[-1]])
            left_db[apart_m < 1.5 * spots.grid_m] = np.nan
        return chosen


@dataclass(frozen=True, eq=False)
class _Question:
    """What is the same for every spot. `done` has the keys of those that a checkpoint holds."""

    goal: Goal
    space: SearchSpace
    settings: Settings
    key: str
    done: Collection[str]


@dataclass(eq=False)
class _Solver:
    """Solves spots through the pool, and keeps each in the checkpoint."""

    blocks: Blocks
    question: _Question
    pool: Pool
    store: Checkpoint
    refusals: list[str] = field(default_factory=list)

    def __call__(self, chosen: IntArray) -> FloatArray:
        merits_db, title = {}, f"Trying spots near {self.blocks.site.name}"
        question = self.pool.share(self.question)
        for site, members in self.blocks.of(chosen):
            ground, locations = self.pool.share(site), self.blocks.spots.locations
            tasks = ((ground, locations[spot], question) for spot in members)
            for spot, outcome in zip(members, self.pool.run(title, _try_spot, tasks, members.size), strict=True):
                if isinstance(outcome, str):
                    self.refusals.append(outcome)
                    continue
                key, result = outcome
                if result:
                    self.store.keep(key, result)
                merits_db[spot] = (result or self.store.done[key]).merit_db
        return np.array([merits_db.get(spot, np.nan) for spot in chosen])


def map_merit(
    blocks: Blocks, goal: Goal, space: SearchSpace, settings: Settings, pool: Pool, store: Checkpoint, exhaustive: bool
) -> MeritMap:
    """Solve the spots: all of them if they are few or `exhaustive` is set, and otherwise those that could win."""
    from hfterrain.studies.optimize.screening import MOST_SPOTS_TRIED_WHOLE, screen

    site, spots = blocks.site, blocks.spots
    if site.options.base_elevation_m is not None:
        raise InputError("`base_elevation` is the ground at one spot, so the tower cannot also move. Leave one out.")
    dry = site.terrain.sample(spots.latitude_deg, spots.longitude_deg).cover == Cover.LAND
    if store.done:
        logging.getLogger("hfterrain").info("Resuming: the checkpoint holds %d spots.", len(store.done))
    question = _Question(goal, space, settings, question_key(goal, space, settings), frozenset(store.done))
    solve, notes = _Solver(blocks, question, pool, store), []
    exhaustive = exhaustive or bool(dry.sum() <= MOST_SPOTS_TRIED_WHOLE)
    if not exhaustive:
        merit_db, estimate_db = screen(site, spots, dry, goal, (space.low_m + 2 * space.high_m) / 3, solve)
        exhaustive = bool(np.count_nonzero(~np.isnan(merit_db)) < 2)  # nothing could be learnt
    if exhaustive:
        solve.refusals.clear()
        estimate_db = merit_db = np.full(dry.size, np.nan)
        merit_db[dry] = solve(np.flatnonzero(dry))
    else:
        notes.append(
            f"The search was not exhaustive. Of {dry.sum():,} spots, the {np.isfinite(merit_db).sum():,} whose ground "
            "promised most were solved, and the others only estimated. To solve them all, add `exhaustive`."
        )
    if np.isnan(merit_db).all():
        raise InputError(next(iter(solve.refusals), f"Every spot near {site.name} is on water. Check the location."))
    if not dry.all():
        notes.append(f"{np.count_nonzero(~dry)} spots on water are left out.")
    if solve.refusals:
        notes.append(f"{len(solve.refusals)} spots are left out. The first: {solve.refusals[0]}")
    return MeritMap(blocks, merit_db, estimate_db, exhaustive, tuple(notes))


def _try_spot(site: RasterSite, location: Location, question: _Question) -> tuple[str, SpotResult | None] | str:
    """The spot's key and its result, which is None if the checkpoint has it; or why the spot has none."""
    here, goal = replace(site, location=location), question.goal
    try:
        views = [look_around(here, path.bearings_deg, question.settings)[0] for path in goal.paths]
        key = spot_key(question.key, [view for own in views for view in own])
        return key, None if key in question.done else _best_at(views, goal, question.space, question.settings)
    except InputError as error:
        return str(error)


def _best_at(views: Sequence[Sequence[View]], goal: Goal, space: SearchSpace, settings: Settings) -> SpotResult:
    """The spot's best stack. `views` has those of each path."""
    pairs = [pair_merits(views[goal.paths.index(case.path)], case, space, settings)[0] for case in goal.cases]
    stacks, merits_db = best_stacks(space, make_scorer(pairs, goal, space).merits_db, 1)
    return SpotResult(float(merits_db[0]), tuple(space.heights_m[stacks[0]].tolist()))
