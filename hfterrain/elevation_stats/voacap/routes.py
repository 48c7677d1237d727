"""Great-circle routes, short or long, and the points along them at which the ionosphere matters."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hfterrain.core.arrays import FloatArray
from hfterrain.core.geodesy import bearing_and_distance, travel
from hfterrain.core.locations import Location

# The mean length of a great circle. The true one differs by up to 0.12%, which moves no angle.
CIRCUMFERENCE_M = 40_030e3

_GEOMAGNETIC_POLE_RAD = np.radians([78.5, -69.0])
_POINTS_ALONG_ROUTE = 21
_HALF_HOP_M = 1_500e3


@dataclass(frozen=True, eq=False)
class Routes:
    """Some routes. Bearings and lengths are [route], and coordinates are [route, point].

    Point 0 is where the first hop meets the ionosphere, and point 1 is where the last does. The other 21 lie evenly
    from the station to the far end.
    """

    azimuth_deg: FloatArray
    length_m: FloatArray
    latitude_deg: FloatArray
    longitude_deg: FloatArray

    @classmethod
    def between(cls, ends: Sequence[tuple[Location, Location]], long_path: bool | Sequence[bool] = False) -> "Routes":
        """The route from each station to its far end. `long_path` is for all of them, or for each."""
        azimuth_deg, length_m = np.array([bearing_and_distance(*pair) for pair in ends]).T
        azimuth_deg = np.where(long_path, (azimuth_deg + 180) % 360, azimuth_deg)
        length_m = np.where(long_path, CIRCUMFERENCE_M - length_m, length_m)
        half_hop_m = np.minimum(_HALF_HOP_M, length_m / 2)
        evenly_m = np.linspace(0, length_m, _POINTS_ALONG_ROUTE, axis=1)
        along_m = np.column_stack((half_hop_m, length_m - half_hop_m, evenly_m))
        points = np.array([travel(pair[0], *way) for pair, *way in zip(ends, azimuth_deg, along_m, strict=True)])
        return cls(azimuth_deg, length_m, points[:, 0], points[:, 1])

    @property
    def geomagnetic_latitude_rad(self) -> FloatArray:
        """[route, point], for a centred dipole."""
        latitude, longitude = np.radians(self.latitude_deg), np.radians(self.longitude_deg)
        pole_latitude, pole_longitude = _GEOMAGNETIC_POLE_RAD
        across = np.cos(latitude) * np.cos(pole_latitude) * np.cos(longitude - pole_longitude)
        return np.arcsin(np.clip(np.sin(latitude) * np.sin(pole_latitude) + across, -1, 1))


def interpolation_weights(values: FloatArray, nodes: FloatArray) -> FloatArray:
    """[value, node] for linear interpolation between even nodes, level beyond the ends."""
    return np.maximum(0, 1 - abs(np.clip(values, nodes[0], nodes[-1])[:, None] - nodes) / (nodes[1] - nodes[0]))
