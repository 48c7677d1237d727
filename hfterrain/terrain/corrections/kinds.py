"""A correction as the user states it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location
from hfterrain.terrain.corrections.areas import MAX_RADIUS_M, Area, degrees_of

KINDS = ("bridge", "level", "raise", "points", "ground", "trees")
LOWEST_LAND_M = -500.0
HIGHEST_LAND_M = 9000.0
TALLEST_TREES_M = 120.0
MAX_POINTS = 2000

_MOST_RAISED_M = 500.0
_LEAST_APART_M = 0.2
_HEIGHT_LIMITS_M = {
    "level": (LOWEST_LAND_M, HIGHEST_LAND_M),
    "raise": (-_MOST_RAISED_M, _MOST_RAISED_M),
    "trees": (0.0, TALLEST_TREES_M),
}


class SurveyedPoint(NamedTuple):
    """A height above sea level that the user has measured."""

    place: Location
    height_m: float


@dataclass(frozen=True)
class Correction:
    """One change to the terrain.

    Attributes:
        kind: One of KINDS.
        area: Where it holds in full.
        name: What notes call it.
        height_m: For `level`, the height above sea level, or None for the mean of the rim. For `raise`, how much.
            For `trees`, how tall.
        points: For `points`.
        constants: For `ground`, its permittivity and S/m.
        blend_m: How far outside the area a change of height fades. By default, far enough to make only a gentle bank.
    """

    kind: str
    area: Area
    name: str = "correction"
    height_m: float | None = None
    points: tuple[SurveyedPoint, ...] = ()
    constants: tuple[float, float] | None = None
    blend_m: float | None = None

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise InputError(f"'{self.kind}' is not a kind of correction. Use one of {', '.join(KINDS)}.")
        for key, value, needed_by, allowed_for in (
            ("height", self.height_m, ("raise", "trees"), _HEIGHT_LIMITS_M),
            ("points", self.points or None, ("points",), ("points",)),
            ("ground", self.constants, ("ground",), ("ground",)),
            ("blend", self.blend_m, (), ("level", "raise", "points")),
        ):
            if value is None and self.kind in needed_by:
                raise InputError(f"A correction of the kind {self.kind} needs its {key}. Add {_EXAMPLES[key]}.")
            if value is not None and self.kind not in allowed_for:
                raise InputError(f"A correction of the kind {self.kind} takes no {key}. Leave it out.")
        if self.height_m is not None:
            low_m, high_m = _HEIGHT_LIMITS_M[self.kind]
            if not low_m <= self.height_m <= high_m:
                raise InputError(f"The height for {self.kind} must be from {low_m:g} to {high_m:g} m. Check its unit.")
        if self.blend_m is not None and not 1 <= self.blend_m <= MAX_RADIUS_M:
            raise InputError("A correction cannot blend out over that distance. Give 1 m or more, such as 30m.")
        if self.points:
            self._check_points()

    @property
    def bares_the_earth(self) -> bool:
        """Whether the heights in its area are then the user's word for the ground, and no longer treetops."""
        return self.kind in ("bridge", "level", "points") or (self.kind == "raise" and (self.height_m or 0) < 0)

    def _check_points(self) -> None:
        if len(self.points) > MAX_POINTS:
            raise InputError(f"A correction takes up to {MAX_POINTS} points. Give more as a grid, with `dem`.")
        flat = self.area.flat(*degrees_of(tuple(point.place for point in self.points)))
        is_outside = self.area.outside_m(flat) > 0
        is_repeated = np.tril(abs(flat - flat[:, None]) < _LEAST_APART_M, -1).sum(axis=1) > 0
        for (place, height_m), outside, repeated in zip(self.points, is_outside, is_repeated, strict=True):
            if not LOWEST_LAND_M <= height_m <= HIGHEST_LAND_M:
                raise InputError(f"No ground lies at {height_m:g} m, as the point at {place} says. Check its unit.")
            if outside:
                raise InputError(f"The point at {place} lies outside its correction's area. Widen the area.")
            if repeated:
                raise InputError(f"The point at {place} is given twice. Keep one, or give more decimals.")


_EXAMPLES = {
    "height": 'height = "5m"',
    "points": 'points = ["44.4912,-71.5680,271.5m"]',
    "ground": 'ground = "fresh-water"',
}
