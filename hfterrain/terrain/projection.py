"""From latitude and longitude to a raster's own coordinates."""

import functools
from dataclasses import dataclass

import numpy as np
from pyproj import CRS, Transformer
from pyproj.network import set_network_enabled

from hfterrain.core.arrays import FloatArray
from hfterrain.core.geodesy import on_arrays

DEGREES = "EPSG:4326"


@dataclass(frozen=True)
class Projection:
    """A horizontal coordinate system, held as text so that it pickles."""

    crs: str

    def forward(self, latitude_deg: FloatArray, longitude_deg: FloatArray) -> tuple[FloatArray, FloatArray]:
        """x and y, which are NaN where the projection does not reach."""
        if self.crs == DEGREES:
            return np.asarray(longitude_deg), np.asarray(latitude_deg)
        x, y = on_arrays(_transformer(self.crs).transform, longitude_deg, latitude_deg)
        reached = np.isfinite(x) & np.isfinite(y)
        return np.where(reached, x, np.nan), np.where(reached, y, np.nan)

    def inverse(self, x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
        longitude_deg, latitude_deg = on_arrays(_transformer(self.crs).transform, x, y, direction="INVERSE")
        return latitude_deg, longitude_deg

    def near(self, x: FloatArray, reference_x: float) -> FloatArray:
        """x, taken round the world where that brings it nearer to the reference, as across the antimeridian."""
        turn = _full_turn(self.crs)
        return x - turn * np.round((x - reference_x) / turn) if turn else x

    @property
    def full_turn(self) -> float:
        """How far x runs once round the world in degrees or a cylindrical projection. Zero in any other."""
        return _full_turn(self.crs)


@functools.lru_cache(maxsize=64)
def _transformer(crs: str) -> Transformer:
    set_network_enabled(False)
    return Transformer.from_crs(DEGREES, crs, always_xy=True)


@functools.lru_cache(maxsize=64)
def _full_turn(crs: str) -> float:
    system = CRS(crs)
    if system.is_geographic:
        return round(2 * np.pi / system.axis_info[0].unit_conversion_factor, 6)
    x, _ = Projection(crs).forward(np.array([0.0, 0.0, 50.0, 50.0]), np.array([10.0, 11.0, 60.0, 61.0]))
    per_degree = x[1] - x[0]
    return abs(360 * float(per_degree)) if np.isclose(per_degree, x[3] - x[2], rtol=1e-9) else 0.0
