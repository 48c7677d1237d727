"""Moving the tower: the best stack's merit at every spot."""

import logging
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hfterrain.core.arrays import FloatArray
from hfterrain.core.errors import InputError
from hfterrain.solvers.parallel import Pool
from hfterrain.solvers.settings import Settings
from hfterrain.solvers.sites import RasterSite
from hfterrain.solvers.views import View, look_around
from hfterrain.studies.goal import Goal
from hfterrain.studies.optimize.checkpoint import Checkpoint, SpotResult
from hfterrain.studies.optimize.heights import best_stacks
from hfterrain.studies.optimize.keys import question_key, spot_key
from hfterrain.studies.optimize.question import SearchSpace
from hfterrain.studies.optimize.scoring import make_scorer, pair_merits
from hfterrain.studies.optimize.spots import Spots
from hfterrain.terrain import Cover


@dataclass(frozen=True, eq=False)
class MeritMap:
    """`merit_db` is NaN where a spot was left out."""

    site: RasterSite
    spots: Spots
    merit_db: FloatArray
    notes: tuple[str, ...]

    def site_at(self, spot: int) -> RasterSite:
        return replace(self.site, location=self.spots.locations[spot])

    def best_spots(self, count: int) -> list[int]:
        """The best, then the best of those that are not next to any before them."""
        chosen: list[int] = []
        left_db, spots = self.merit_db.copy(), self.spots
        while len(chosen) < count and not np.isnan(left_db).all():
            chosen.append(int(np.nanargmax(left_db)))
            apart_m = np.hypot(spots.east_m - spots.east_m[chosen[-1]], spots.north_m - spots.north_m[chosen[-1]])
            left_db[apart_m < 1.5 * spots.grid_m] = np.nan
        return chosen


def map_merit(
    site: RasterSite, spots: Spots, goal: Goal, space: SearchSpace, settings: Settings, pool: Pool, store: Checkpoint
) -> MeritMap:
    """Radials are pulled here and solved by the workers, which therefore need no terrain."""
    if site.options.base_elevation_m is not None:
        raise InputError("`base_elevation` is the ground at one spot, so the tower cannot also move. Leave one out.")
    merit_db, question = np.full(len(spots.locations), np.nan), question_key(goal, space, settings)
    places = np.array([(each.latitude_deg, each.longitude_deg) for each in spots.locations])
    dry = np.flatnonzero(site.terrain.sample(*places.T).cover == Cover.LAND)
    refusals: list[str] = []

    def views_at(spot: int) -> tuple[str, list[list[View]]]:
        here = replace(site, location=spots.locations[spot])
        views = [look_around(here, path.bearings_deg, settings)[0] for path in goal.paths]
        return spot_key(question, [view for own in views for view in own]), views

    waiting: deque[tuple[int, str]] = deque()

    def tasks() -> Iterator[tuple[Any, ...]]:
        for spot in dry.tolist():
            try:
                key, views = views_at(spot)
            except InputError as error:
                refusals.append(str(error))
                continue
            if key in store.done:
                merit_db[spot] = store.done[key].merit_db
            else:
                waiting.append((spot, key))
                yield views, goal, space, settings

    if store.done:
        logging.getLogger("hfterrain").info("Resuming: the checkpoint holds %d spots.", len(store.done))
    for result in pool.run(f"Trying spots near {site.name}", _best_at, tasks(), max(dry.size - len(store.done), 0)):
        spot, key = waiting.popleft()
        if isinstance(result, str):
            refusals.append(result)
        else:
            merit_db[spot] = result.merit_db
            store.keep(key, result)
    if np.isnan(merit_db).all():
        raise InputError(refusals[0] if refusals else f"Every spot near {site.name} is on water. Check the location.")
    notes = [f"{merit_db.size - dry.size} spots on water are left out."] if dry.size < merit_db.size else []
    notes += [f"{len(refusals)} spots are left out. The first: {refusals[0]}"] if refusals else []
    return MeritMap(site, spots, merit_db, tuple(notes))


def _best_at(views: Sequence[Sequence[View]], goal: Goal, space: SearchSpace, settings: Settings) -> SpotResult | str:
    """The spot's best stack, or why it has none. `views` has those of each path."""
    try:
        pairs = [pair_merits(views[goal.paths.index(case.path)], case, space, settings)[0] for case in goal.cases]
    except InputError as error:
        return str(error)
    stacks, merits_db = best_stacks(space, make_scorer(pairs, goal, space).merits_db, 1)
    return SpotResult(float(merits_db[0]), tuple(space.heights_m[stacks[0]].tolist()))
