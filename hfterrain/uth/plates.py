"""The ground as the rays see it: a few flat plates, which meet at edges."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from hfterrain.core.arrays import ComplexArray, FloatArray, IntArray
from hfterrain.ground.scene import Surface

MERGE_WAVELENGTHS = 1 / 24
STRAIGHT_M = 1e-6
BOW_M = 1e-3
HORIZON_M = 1e9


class Plates(NamedTuple):
    """Plate i runs from vertex i to vertex i + 1. The first and the last are level and reach the horizon.

    `x_m` rises strictly. Every vertex but the two on the horizon is an edge.
    """

    x_m: FloatArray
    z_m: FloatArray
    slope_rad: FloatArray
    impedance: ComplexArray


def merge_plates(surface: Surface) -> Plates:
    """Drop the detail that is too fine for rays, but never a change of ground or the foot of the tower."""
    points, impedance = _with_foot_and_ends(surface)
    changes = np.flatnonzero(np.diff(impedance)) + 1
    outer_changes = np.union1d(changes[:1], changes[-1:])
    pinned = np.union1d(outer_changes, np.flatnonzero(points[:, 0] == 0))
    # Points along a straight plate go first, so that they have no say in the merging.
    corners = _simplify(points, np.arange(len(points)), pinned, STRAIGHT_M)
    corners = _simplify(points, corners, pinned, MERGE_WAVELENGTHS * surface.wavelength_m)
    corners = _simplify(points, corners, outer_changes, STRAIGHT_M)
    kept = np.union1d(corners, changes)
    x_m, z_m = _in_general_position(points, corners, kept)
    return Plates(x_m, z_m, np.arctan2(np.diff(z_m), np.diff(x_m)), impedance[kept[:-1]])


def _with_foot_and_ends(surface: Surface) -> tuple[FloatArray, ComplexArray]:
    """Rows (x, z) from horizon to horizon, none repeated and one at the tower, and the impedance that follows each."""
    x_m = np.concatenate(([-HORIZON_M], surface.x_m, [HORIZON_M]))
    source_row = np.clip(np.arange(x_m.size) - 1, 0, surface.x_m.size - 1)
    points, impedance = np.column_stack((x_m, surface.z_m[source_row])), surface.impedance[source_row].astype(complex)
    if not (x_m == 0).any():
        ahead = np.searchsorted(x_m, 0.0)
        points = np.insert(points, ahead, (0.0, np.interp(0.0, x_m, points[:, 1])), axis=0)
        impedance = np.insert(impedance, ahead, impedance[ahead - 1])
    distinct = np.append(np.diff(points, axis=0).any(axis=1), True)
    return points[distinct], impedance[distinct]


def _simplify(points: FloatArray, kept: IntArray, pinned: IntArray, tolerance_m: float) -> IntArray:
    """Those of the indices `kept` that Douglas and Peucker's method keeps, with all that are `pinned`."""
    cuts = [0, *np.searchsorted(kept, pinned), kept.size - 1]
    # The third coordinate takes no part, and carries each point's index through.
    tagged = np.column_stack((points[kept], kept))
    runs = [shapely.linestrings(tagged[first : last + 1]) for first, last in pairwise(cuts) if last > first]
    simple = shapely.simplify(runs, tolerance_m, preserve_topology=False)
    return np.union1d(shapely.get_coordinates(simple, include_z=True)[:, 2].astype(int), kept[cuts])


def _in_general_position(points: FloatArray, corners: IntArray, kept: IntArray) -> tuple[FloatArray, FloatArray]:
    """The x and z of the `kept` points, moved by a hair so that no edge lies just on another's shadow boundary.

    There, rounding could let a ray pass while the diffracted field made up for its loss. Corners are scattered, and
    cliffs lean back. Changes of ground between corners go on the plate, bowed upward so that each sees only the next.
    """
    x_m, z_m = points[corners].T
    index = np.arange(corners.size)
    x_m = x_m + STRAIGHT_M * (index - np.searchsorted(x_m, 0.0, side="right") + 1.5)
    z_m = z_m + STRAIGHT_M * np.sin(np.clip(index, 1, max(corners.size - 2, 1)) ** 2)
    # The plates to the horizon have no points on them, and their true length would cost precision.
    travelled_m = np.cumsum(np.r_[0, 1, np.hypot(*np.diff(points[1:-1], axis=0).T), 1])
    place = np.interp(travelled_m[kept], travelled_m[corners], index)
    bow_m = BOW_M * np.sin(np.pi * (place % 1))
    return np.interp(place, index, x_m), np.interp(place, index, z_m) + bow_m
