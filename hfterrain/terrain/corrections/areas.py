"""A circle or an outline on the ground."""

import functools
import math
from dataclasses import dataclass

import numpy as np
import shapely

from hfterrain.core.arrays import ComplexArray, FloatArray
from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location

MAX_RADIUS_M = 20_000.0
MAX_CORNERS = 1000
_LEAST_RADIUS_M = 0.5
_EQUATOR_RADIUS_M, _ECCENTRICITY_SQUARED = 6_378_137.0, 0.00669437999


@dataclass(frozen=True)
class Area:
    """A circle of `radius_m` about one corner, or the outline through three or more.

    Its geometry is done on a flat map about its first corner, where a place is east + j·north in metres.
    """

    corners: tuple[Location, ...]
    radius_m: float = 0.0

    def __post_init__(self) -> None:
        if self.is_circle:
            if not _LEAST_RADIUS_M <= self.radius_m <= MAX_RADIUS_M:
                raise InputError(
                    f"Give a radius from {_LEAST_RADIUS_M:g} m to {MAX_RADIUS_M / 1000:g} km, such as 60m."
                )
            return
        if not 3 <= len(set(self.corners)) <= MAX_CORNERS:
            raise InputError(f"An outline needs from 3 to {MAX_CORNERS} different corners, in order round the area.")
        if self.bounding_circle[1] > MAX_RADIUS_M:
            raise InputError(
                f"The outline is over {2 * MAX_RADIUS_M / 1000:g} km across. Check each corner's signs and digits."
            )
        if not self._polygon.is_valid or self.half_width_m < _LEAST_RADIUS_M:
            raise InputError("The outline crosses itself or has no width. List its corners in order round the area.")

    @classmethod
    def around(cls, places: tuple[Location, ...], margin_m: float) -> "Area":
        """The least convex area that holds the places with a margin."""
        first = cls(places[:1], margin_m)
        if len(places) == 1:
            return first
        points = first.flat(*degrees_of(places))
        hull = shapely.multipoints(np.c_[points.real, points.imag]).convex_hull.buffer(margin_m, quad_segs=2)
        latitude_deg, longitude_deg = first.degrees(shapely.get_coordinates(hull)[:-1] @ np.array([1, 1j]))
        return cls(tuple(map(Location, latitude_deg.tolist(), ((longitude_deg + 180) % 360 - 180).tolist())))

    @property
    def is_circle(self) -> bool:
        return len(self.corners) == 1

    @functools.cached_property
    def half_width_m(self) -> float:
        """A circle's radius, and about the width of a long strip."""
        return self.radius_m if self.is_circle else 2 * self._polygon.area / self._polygon.length

    @functools.cached_property
    def bounding_circle(self) -> tuple[complex, float]:
        """The middle, on the flat map, and the radius of a circle that holds the area."""
        corners = self.flat(*degrees_of(self.corners))
        return complex(corners.mean()), float(abs(corners - corners.mean()).max() + self.radius_m)

    def flat(self, latitude_deg: FloatArray, longitude_deg: FloatArray) -> ComplexArray:
        """Places on the flat map."""
        origin, (east_m, north_m) = self.corners[0], self._metres_a_degree
        east_deg = (longitude_deg - origin.longitude_deg + 180) % 360 - 180
        return east_deg * east_m + 1j * north_m * (latitude_deg - origin.latitude_deg)

    def degrees(self, points: ComplexArray) -> tuple[FloatArray, FloatArray]:
        """The latitudes and longitudes of points of the flat map."""
        origin, (east_m, north_m) = self.corners[0], self._metres_a_degree
        return origin.latitude_deg + points.imag / north_m, origin.longitude_deg + points.real / east_m

    def outside_m(self, points: ComplexArray, up_to_m: float = 0.0) -> FloatArray:
        """How far points lie outside the rim: negative within. Beyond `up_to_m` it may be given too small."""
        middle, radius_m = self.bounding_circle
        outside_m = abs(points - middle) - radius_m
        if not self.is_circle and (near := outside_m <= up_to_m).any():
            east_m, north_m = points[near].real, points[near].imag
            distance_m = shapely.distance(self._polygon.exterior, shapely.points(east_m, north_m))
            outside_m[near] = np.where(shapely.contains_xy(self._polygon, east_m, north_m), -distance_m, distance_m)
        return outside_m

    def rim(self, spacing_m: float, most: int) -> ComplexArray:
        """Points in order round the rim, with all the corners. The spacing widens to give about `most`."""
        if self.is_circle:
            count = min(max(math.ceil(2 * math.pi * self.radius_m / spacing_m), 32), most)
            return np.asarray(self.radius_m * np.exp(2j * np.pi * np.arange(count) / count), complex)
        ring = shapely.segmentize(self._polygon.exterior, max(spacing_m, self._polygon.length / most))
        return shapely.get_coordinates(ring)[:-1] @ np.array([1, 1j])

    @functools.cached_property
    def _polygon(self) -> shapely.Polygon:
        corners = self.flat(*degrees_of(self.corners))
        return shapely.remove_repeated_points(shapely.Polygon(np.c_[corners.real, corners.imag]))

    @functools.cached_property
    def _metres_a_degree(self) -> tuple[float, float]:
        """East and north, on WGS 84."""
        latitude_rad = math.radians(self.corners[0].latitude_deg)
        squash = 1 - _ECCENTRICITY_SQUARED * math.sin(latitude_rad) ** 2
        across_m = math.radians(_EQUATOR_RADIUS_M) / math.sqrt(squash)
        return across_m * math.cos(latitude_rad), across_m * (1 - _ECCENTRICITY_SQUARED) / squash


def degrees_of(places: tuple[Location, ...]) -> tuple[FloatArray, FloatArray]:
    """The latitudes and the longitudes."""
    return np.array([each.latitude_deg for each in places]), np.array([each.longitude_deg for each in places])
