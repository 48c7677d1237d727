"""What a radial takes from the user's corrections and trees."""

from collections.abc import Callable

import numpy as np

from hfterrain.core.arrays import FloatArray, IntArray
from hfterrain.terrain import Cover, Terrain

PlacesAt = Callable[[FloatArray], tuple[FloatArray, FloatArray]]
"""Gives the latitudes and longitudes at distances along one radial."""

_TREE_SAMPLES = 4  # for each step, so that a hedge or a lane between two points still counts
_MOST_SUBSTEPS = 200
_CLEARING_M, _CLEARING_STEP_M = 300.0, 10.0


def crossings(terrain: Terrain, places_at: PlacesAt, distance_m: FloatArray) -> tuple[list[bool], FloatArray]:
    """Whether the radial touches each correction, and the further distances at which to look to see their shapes.

    With a map of trees those take in the tower's surroundings too, for the edge of its clearing matters.
    """
    places, step_m = places_at(distance_m), np.diff(distance_m)
    touched = []
    extra_m: list[FloatArray] = [np.empty(0)]
    if terrain.canopy and step_m.max() > 1.5 * _CLEARING_STEP_M:
        around_m = np.arange(_CLEARING_STEP_M / 2 - _CLEARING_M, _CLEARING_M, _CLEARING_STEP_M)
        extra_m.append(around_m[(around_m > distance_m[0]) & (around_m < distance_m[-1])])
    for fitted in terrain.corrections:
        outside_m = fitted.outside_m(*places, float(step_m.max()))
        near = np.flatnonzero(outside_m[1:] + outside_m[:-1] < step_m)
        substeps = int(min(np.ceil(step_m.max() / fitted.detail_m), _MOST_SUBSTEPS))
        fine_m = distance_m[near, None] + step_m[near, None] * np.arange(substeps + 1) / substeps
        is_touched = (fitted.outside_m(*places_at(fine_m)) < 0).any(axis=1)
        touched.append(bool(is_touched.any()))
        extra_m.append(fine_m[is_touched, 1:-1].ravel())
    return touched, np.setdiff1d(np.concatenate(extra_m).round(2), distance_m)


def trees_along(terrain: Terrain, places_at: PlacesAt, distance_m: FloatArray, cover: IntArray) -> FloatArray | None:
    """The mean height of the trees from each point to the next, or None if there are none. None stand in water."""
    shares = (np.arange(_TREE_SAMPLES) + 0.5) / _TREE_SAMPLES
    trees_m = terrain.trees_m(*places_at(distance_m[:-1, None] + np.diff(distance_m)[:, None] * shares)).mean(axis=1)
    trees_m = np.where(cover == Cover.LAND, np.append(trees_m, trees_m[-1]), 0.0)
    return trees_m if trees_m.any() else None
