"""The `time-share` and `distinct` countings: a table of VOACAP's angles, which scripts/reduce_circuits.py makes.

For each band and angle, the logarithm of how often that angle occurs is a term for the path's length, plus one term
for each of four latitudes of the path. Those terms vary with the length too, but more slowly.
"""

import functools
from dataclasses import dataclass
from importlib import resources

import numpy as np

from hfterrain.core.arrays import FloatArray, IntArray
from hfterrain.elevation_stats.voacap.routes import Routes, interpolation_weights

VERSION = 2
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


@dataclass(frozen=True, eq=False)
class Geometry:
    """What the table needs to know of some paths.

    `latitudes_deg` is [4, path]: the absolute geomagnetic latitude where the first hop meets the ionosphere, where
    the last does, and as a mean along the path; then the geographic latitude of the first hop, with its sign.
    """

    length_m: FloatArray
    latitudes_deg: FloatArray

    @classmethod
    def along(cls, routes: Routes) -> "Geometry":
        geomagnetic = abs(np.degrees(routes.geomagnetic_latitude_rad))
        latitudes_deg = geomagnetic[:, 0], geomagnetic[:, 1], geomagnetic[:, 2:].mean(axis=1), routes.latitude_deg[:, 0]
        return cls(routes.length_m, np.array(latitudes_deg))


@dataclass(frozen=True, eq=False)
class AngleTable:
    """Logarithms, in steps of LOG_STEP. The last axis is 1° to 90°."""

    by_length: IntArray  # [length, band, angle]
    by_latitude: IntArray  # [which latitude, coarse length, latitude, band, angle]

    def look_up(self, geometry: Geometry) -> FloatArray:
        """How often each angle occurs: [path, band, angle]."""
        counts = []
        for index, length_m in enumerate(geometry.length_m):
            lengths, length_weights = _neighbours(length_m, LENGTH_NODES_M)
            coarse, coarse_weights = _neighbours(length_m, COARSE_NODES_M)
            steps = np.zeros(self.by_length.shape[1:])
            for latitudes_deg, nodes_deg, terms in zip(
                geometry.latitudes_deg, LATITUDE_NODES_DEG, self.by_latitude, strict=True
            ):
                latitudes, weights = _neighbours(latitudes_deg[index], nodes_deg)
                steps += np.tensordot(np.outer(coarse_weights, weights), terms[coarse, latitudes])
            base = np.exp(LOG_STEP * self.by_length[lengths]) * (self.by_length[lengths] > NEVER)
            counts.append(np.tensordot(length_weights, base, 1) * np.exp(LOG_STEP * steps))
        return np.array(counts)


def _neighbours(value: float, nodes: FloatArray) -> tuple[slice, FloatArray]:
    """The two nodes to interpolate between, and their weights."""
    first = int(np.clip(np.searchsorted(nodes, value) - 1, 0, nodes.size - 2))
    return slice(first, first + 2), interpolation_weights(np.array([value]), nodes)[0, first : first + 2]


@functools.cache
def packaged_table(counting: str) -> AngleTable:
    with (resources.files(__package__) / FILE_NAME).open("rb") as file, np.load(file) as arrays:
        if arrays["version"] != VERSION:
            raise RuntimeError(f"{FILE_NAME} is version {arrays['version']}, not {VERSION}. Install hfterrain again.")
        return AngleTable(arrays[f"{counting}.by_length"], arrays[f"{counting}.by_latitude"])
