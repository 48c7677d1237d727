"""Moving the tower: the best stack's merit at every spot."""

import logging
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version
from typing import Any

import numpy as np

from hfterrain.core.arrays import FloatArray
from hfterrain.core.errors import InputError
from hfterrain.profiles.profile import Profile
from hfterrain.solvers.parallel import Pool
from hfterrain.solvers.settings import Settings
from hfterrain.solvers.sites import RasterSite
from hfterrain.studies.optimize.checkpoint import Checkpoint, SpotResult, digest
from hfterrain.studies.optimize.heights import best_stacks
from hfterrain.studies.optimize.question import Goal, SearchSpace
from hfterrain.studies.optimize.scoring import height_fields, make_scorer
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


def question_digest(goal: Goal, space: SearchSpace, settings: Settings) -> str:
    azimuths_deg = [path.azimuth_deg for path in goal.paths]
    return digest(version("hfterrain"), goal.freqs_mhz, azimuths_deg, goal.weights, goal.shares, space, settings)


def map_merit(
    site: RasterSite, spots: Spots, goal: Goal, space: SearchSpace, settings: Settings, pool: Pool, store: Checkpoint
) -> MeritMap:
    """Radials are pulled here and solved by the workers, which therefore need no terrain."""
    if site.options.base_elevation_m is not None:
        raise InputError("`base_elevation` is the ground at one spot, so the tower cannot also move. Leave one out.")
    merit_db, question = np.full(len(spots.locations), np.nan), question_digest(goal, space, settings)
    places = np.array([(each.latitude_deg, each.longitude_deg) for each in spots.locations])
    dry = np.flatnonzero(site.terrain.sample(*places.T).cover == Cover.LAND)
    refusals: list[str] = []

    def profiles_at(spot: int) -> tuple[str, list[Profile]]:
        radials = replace(site, location=spots.locations[spot]).radials([path.azimuth_deg for path in goal.paths])
        profiles = [site.as_solved(radial) for radial in radials]
        return digest(
            question, *(part for p in profiles for part in (p.distance_m, p.height_m, p.ground_constants))
        ), profiles

    waiting: deque[tuple[int, str]] = deque()

    def tasks() -> Iterator[tuple[Any, ...]]:
        for spot in dry.tolist():
            try:
                key, profiles = profiles_at(spot)
            except InputError as error:
                refusals.append(str(error))
                continue
            if key in store.done:
                merit_db[spot] = store.done[key].merit_db
            else:
                waiting.append((spot, key))
                yield profiles, goal, space, settings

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


def _best_at(profiles: Sequence[Profile], goal: Goal, space: SearchSpace, settings: Settings) -> SpotResult | str:
    """The spot's best stack, or why it has none."""
    try:
        fields = [
            height_fields(profile, path.azimuth_deg, freq_mhz, space, settings)
            for freq_mhz in goal.freqs_mhz
            for path, profile in zip(goal.paths, profiles, strict=True)
        ]
    except InputError as error:
        return str(error)
    stacks, merits_db = best_stacks(space, make_scorer(fields, goal, space, settings).merits_db, 1)
    return SpotResult(float(merits_db[0]), tuple(space.heights_m[stacks[0]].tolist()))
