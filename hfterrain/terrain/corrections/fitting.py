"""A correction fitted to the ground that it lies on."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hfterrain.core.arrays import BoolArray, ComplexArray, FloatArray
from hfterrain.core.errors import InputError
from hfterrain.terrain.corrections.areas import degrees_of
from hfterrain.terrain.corrections.kinds import Correction

_MOST_RIM_POINTS = 256
_LEAST_BLEND_M = 10.0
_BLEND_A_METRE_OF_CHANGE = 6.0  # so that the bank is no steeper than 1 in 4
_PAIRS_AT_ONCE = 1_000_000

HeightsAt = Callable[[FloatArray, FloatArray], FloatArray]


@dataclass(frozen=True, eq=False)
class Fitted:
    """A correction, with all that it needs to know of the ground before it.

    Attributes:
        knots: Points of the area's flat map: the rim of a `bridge`, or the surveyed `points`.
        values: The heights at a bridge's knots, or the weights of the points' spline.
        constant_m: The height of a `level`, the amount of a `raise`, or the spline's constant.
        blend_m: The width of the edge. It lies within the rim for a bridge, and outside it for the rest.
        largest_change_m: How far it moves the ground at its rim or its points.
    """

    correction: Correction
    knots: ComplexArray
    values: FloatArray
    constant_m: float = 0.0
    blend_m: float = 0.0
    largest_change_m: float = 0.0

    @property
    def reach_m(self) -> float:
        """How far outside its area it changes anything."""
        return 0.0 if self.correction.kind == "bridge" else self.blend_m

    @property
    def detail_m(self) -> float:
        """A spacing of points that shows its shape."""
        return max(min(self.correction.area.half_width_m, self.reach_m or np.inf) / 4, 0.5)

    def outside_m(self, latitude_deg: FloatArray, longitude_deg: FloatArray, margin_m: float = 0.0) -> FloatArray:
        """How far places lie beyond its effect: negative within. Exact up to `margin_m`."""
        area = self.correction.area
        return area.outside_m(area.flat(latitude_deg, longitude_deg), self.reach_m + margin_m) - self.reach_m

    def holds(self, latitude_deg: FloatArray, longitude_deg: FloatArray) -> BoolArray:
        """Whether places lie in its area."""
        area = self.correction.area
        return area.outside_m(area.flat(latitude_deg, longitude_deg)) <= 0

    def corrected_m(self, latitude_deg: FloatArray, longitude_deg: FloatArray, height_m: FloatArray) -> FloatArray:
        """The heights after it, at flat arrays of places, from those before it."""
        kind, area = self.correction.kind, self.correction.area
        points = area.flat(latitude_deg, longitude_deg)
        outside_m = area.outside_m(points, self.reach_m)
        within = np.flatnonzero(outside_m < self.reach_m)
        if not (within.size and self.blend_m):
            return height_m
        before_m = height_m[within]
        if kind == "level":
            after_m = np.full(within.size, self.constant_m)
        elif kind == "raise":
            after_m = before_m + self.constant_m
        else:
            parts = np.array_split(points[within], 1 + within.size * self.knots.size // _PAIRS_AT_ONCE)
            if kind == "bridge":
                after_m = np.concatenate([_from_rim(self.knots, self.values, part) for part in parts])
            else:
                change_m = np.concatenate([abs(part[:, None] - self.knots) @ self.values for part in parts])
                after_m = before_m + change_m + self.constant_m
        depth = np.minimum((self.reach_m - outside_m[within]) / self.blend_m, 1)
        share = depth * depth * (3 - 2 * depth)
        corrected_m = height_m.copy()
        fills_a_void = np.isnan(before_m) & (outside_m[within] <= 0)
        corrected_m[within] = np.where(fills_a_void, after_m, before_m + share * (after_m - before_m))
        return corrected_m


def fit(correction: Correction, heights_at: HeightsAt, resolution_m: float) -> Fitted:
    """Fit a correction to the ground. One that lies off the terrain comes back changing no height.

    Args:
        correction: What the user asked for.
        heights_at: The ground before it, from latitudes and longitudes, with NaN where unknown.
        resolution_m: The size of that ground's pixels.
    """
    area, nothing = correction.area, np.empty(0)
    inert = Fitted(correction, nothing.astype(complex), nothing)
    if correction.kind in ("ground", "trees"):
        return inert
    if correction.kind == "points":
        return _fit_points(correction, heights_at) or inert
    rim = area.rim(min(resolution_m / 2, area.half_width_m / 8), _MOST_RIM_POINTS)
    rim_m = heights_at(*area.degrees(rim))
    known = np.flatnonzero(~np.isnan(rim_m))
    if correction.kind == "raise":
        change_m = constant_m = correction.height_m or 0.0
    elif not known.size:
        return inert
    elif correction.kind == "level":
        constant_m = float(rim_m[known].mean()) if correction.height_m is None else correction.height_m
        change_m = float(abs(rim_m[known] - constant_m).max())
    else:
        rim_m = np.interp(np.arange(rim.size), known, rim_m[known], period=rim.size)
        return Fitted(correction, rim, rim_m, blend_m=float(abs(np.diff(rim)).max() / 2))
    return Fitted(correction, inert.knots, nothing, constant_m, _blend_m(correction, change_m), abs(change_m))


def _fit_points(correction: Correction, heights_at: HeightsAt) -> Fitted | None:
    """The points' differences from the ground are joined by a linear spline, which does not swing between them."""
    places = degrees_of(tuple(point.place for point in correction.points))
    change_m = np.array([point.height_m for point in correction.points]) - heights_at(*places)
    if np.isnan(change_m).all():
        return None
    if np.isnan(change_m).any():
        raise InputError(
            f"The terrain has no height under the point at {correction.points[np.isnan(change_m).argmax()].place} of "
            f"{correction.name}. Put a bridge over the void first, or leave the point out."
        )
    knots, ones = correction.area.flat(*places), np.ones((change_m.size, 1))
    system = np.block([[abs(knots - knots[:, None]), ones], [ones.T, np.zeros((1, 1))]])
    weights = np.linalg.solve(system, np.append(change_m, 0))
    largest_m = float(abs(change_m).max())
    return Fitted(correction, knots, weights[:-1], float(weights[-1]), _blend_m(correction, largest_m), largest_m)


def _blend_m(correction: Correction, change_m: float) -> float:
    return correction.blend_m or max(
        _LEAST_BLEND_M, correction.area.half_width_m / 2, _BLEND_A_METRE_OF_CHANGE * abs(change_m)
    )


def _from_rim(rim: ComplexArray, rim_m: FloatArray, points: ComplexArray) -> FloatArray:
    """Heights within a rim, by mean value coordinates (Hormann and Floater 2006, eq. 11). A plane stays a plane."""
    spokes = rim - (points[:, None] + 1e-7 * (1 + 0.7j))  # nudged, so that no point lies exactly on the rim
    tangents = np.tan(np.angle(np.roll(spokes, -1, axis=1) * spokes.conj()) / 2)
    weights = (tangents + np.roll(tangents, 1, axis=1)) / abs(spokes)
    return weights @ rim_m / weights.sum(axis=1)
