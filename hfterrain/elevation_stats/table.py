"""The packaged table of VOACAP's take-off angles, which scripts/reduce_circuits.py makes.

For each band and angle, the logarithm of how often that angle occurs is a term for the path's length, plus one term
for each of four latitudes of the path. Those terms vary with the length too, but more slowly.
"""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import resources

import numpy as np

from hfterrain.core.arrays import FloatArray, IntArray
from hfterrain.core.geodesy import bearing_and_distance, travel
from hfterrain.core.locations import Location

VERSION = 1
FILE_NAME = "angles.npz"
COUNTINGS = ("time-share", "distinct")
BANDS = ("80m", "60m", "40m", "30m", "20m", "17m", "15m", "12m", "10m")
SHORTEST_M = 100e3
LOG_STEP = 0.06
NEVER = -255  # the lowest step of the length's term
LENGTH_NODES_M = np.arange(SHORTEST_M, 20_001e3, 50e3)
COARSE_NODES_M = np.arange(0.0, 20_001e3, 400e3)
# In the order of Geometry.latitudes_deg.
LATITUDE_NODES_DEG = np.array([np.linspace(*span, 7) for span in ((0, 78), (0, 78), (0, 72), (-66, 78))])

_GEOMAGNETIC_POLE_RAD = np.radians([78.5, -69.0])
_POINTS_ALONG_PATH = 21
_HALF_HOP_M = 1_500e3


@dataclass(frozen=True, eq=False)
class Geometry:
    """What the table needs to know of some paths.

    `latitudes_deg` is [4, path]: the absolute geomagnetic latitude where the first hop meets the ionosphere, where
    the last does, and as a mean along the path; then the geographic latitude of the first hop, with its sign.
    """

    length_m: FloatArray
    latitudes_deg: FloatArray

    @classmethod
    def of(cls, paths: Sequence[tuple[Location, Location]]) -> "Geometry":
        rows = np.array([_describe(*path) for path in paths]).T
        return cls(rows[0], rows[1:])


@dataclass(frozen=True, eq=False)
class AngleTable:
    """Logarithms, in steps of LOG_STEP. The last axis is 1° to 35°, then all that is higher."""

    by_length: IntArray  # [length, band, angle]
    by_latitude: IntArray  # [which latitude, coarse length, latitude, band, angle]

    def look_up(self, geometry: Geometry) -> FloatArray:
        """How often each angle occurs: [path, band, angle]."""
        base = np.exp(LOG_STEP * self.by_length) * (self.by_length > NEVER)
        coarse = interpolation_weights(geometry.length_m, COARSE_NODES_M)
        steps = sum(
            np.tensordot(coarse[:, :, None] * interpolation_weights(latitude_deg, nodes_deg)[:, None], terms)
            for latitude_deg, nodes_deg, terms in zip(
                geometry.latitudes_deg, LATITUDE_NODES_DEG, self.by_latitude, strict=True
            )
        )
        return np.tensordot(interpolation_weights(geometry.length_m, LENGTH_NODES_M), base, 1) * np.exp(
            LOG_STEP * steps
        )


def interpolation_weights(values: FloatArray, nodes: FloatArray) -> FloatArray:
    """[value, node] for linear interpolation between even nodes, level beyond the ends."""
    return np.maximum(0, 1 - abs(np.clip(values, nodes[0], nodes[-1])[:, None] - nodes) / (nodes[1] - nodes[0]))


@functools.cache
def packaged_table(counting: str) -> AngleTable:
    with (resources.files(__package__) / FILE_NAME).open("rb") as file, np.load(file) as arrays:
        if arrays["version"] != VERSION:
            raise RuntimeError(f"{FILE_NAME} is version {arrays['version']}, not {VERSION}. Install hfterrain again.")
        return AngleTable(arrays[f"{counting}.by_length"], arrays[f"{counting}.by_latitude"])


def _describe(station: Location, far_end: Location) -> tuple[float, ...]:
    azimuth_deg, length_m = bearing_and_distance(station, far_end)
    half_hop_m = min(_HALF_HOP_M, length_m / 2)
    along_m = np.r_[half_hop_m, length_m - half_hop_m, np.linspace(0, length_m, _POINTS_ALONG_PATH)]
    latitude, longitude = np.radians(travel(station, azimuth_deg, along_m))
    pole_latitude, pole_longitude = _GEOMAGNETIC_POLE_RAD
    across = np.cos(latitude) * np.cos(pole_latitude) * np.cos(longitude - pole_longitude)
    geomagnetic = np.arcsin(np.minimum(abs(np.sin(latitude) * np.sin(pole_latitude) + across), 1))
    return length_m, *np.degrees([geomagnetic[0], geomagnetic[1], geomagnetic[2:].mean(), latitude[0]])
