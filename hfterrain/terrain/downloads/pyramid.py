"""Heights from map tiles of several zooms: fine near a centre and coarse far off, with no step where they meet."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from hfterrain.core.arrays import BoolArray, FloatArray
from hfterrain.terrain.downloads.web_mercator import WORLD_M, TileKey, world_place
from hfterrain.terrain.interpolation import bilinear

TILE_PIXELS = 512
_FADING_SHARE = 0.25  # of a zoom's radius
_FADING_TILES = 0.1  # beside a tile that is missing


@dataclass(frozen=True, eq=False)
class Zoom:
    """The tiles of one zoom as one array. It serves out to `radius`, a fraction of the world."""

    zoom: int
    radius: float
    left: int
    top: int
    present: BoolArray
    height_m: FloatArray

    @classmethod
    def of(cls, tiles: Mapping[TileKey, FloatArray], radius: float) -> "Zoom":
        """Join tiles, leaving a rim of missing ones all round `present`."""
        left, top = min(key.x for key in tiles), min(key.y for key in tiles)
        rows, columns = max(key.y for key in tiles) - top + 1, max(key.x for key in tiles) - left + 1
        present = np.zeros((rows + 2, columns + 2), bool)
        height_m = np.full((rows, TILE_PIXELS, columns, TILE_PIXELS), np.nan, np.float32)
        for key, tile in tiles.items():
            present[key.y - top + 1, key.x - left + 1] = True
            height_m[key.y - top, :, key.x - left] = tile
        return cls(next(iter(tiles)).zoom, radius, left, top, present, height_m.reshape(rows * TILE_PIXELS, -1))

    def has_tile(self, x: FloatArray, y: FloatArray) -> BoolArray:
        """At fractions of the world."""
        return self._is_present(*(np.floor(each).astype(int) for each in self._in_tiles(x, y)))

    def read(self, x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Heights, and a weight that falls from 1 to 0 towards any missing tile."""
        across, down = self._in_tiles(x, y)
        height_m = bilinear(self.height_m, down * TILE_PIXELS - 0.5, across * TILE_PIXELS - 0.5)
        column, row = np.floor(across).astype(int), np.floor(down).astype(int)
        side, rise = np.where(across - column < 0.5, -1, 1), np.where(down - row < 0.5, -1, 1)
        to_side, to_end = 0.5 - abs(across - column - 0.5), 0.5 - abs(down - row - 0.5)
        clear = np.minimum(
            np.where(self._is_present(column + side, row), 1, to_side),
            np.where(self._is_present(column, row + rise), 1, to_end),
        )
        clear = np.minimum(clear, np.where(self._is_present(column + side, row + rise), 1, np.hypot(to_side, to_end)))
        return height_m, _eased((clear - 1 / TILE_PIXELS) / _FADING_TILES)

    def _in_tiles(self, x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
        return x * 2**self.zoom - self.left, y * 2**self.zoom - self.top

    def _is_present(self, column: np.ndarray, row: np.ndarray) -> BoolArray:
        rows, columns = self.present.shape
        return self.present[np.clip(row + 1, 0, rows - 1), np.clip(column + 1, 0, columns - 1)]


@dataclass(frozen=True, eq=False)
class Pyramid:
    """It serves as a `Heights`. The zooms are finest first, and `x` and `y` are their centre in the world."""

    x: float
    y: float
    latitude_deg: float
    zooms: tuple[Zoom, ...]

    @property
    def resolution_m(self) -> float:
        """Of the finest zoom that has the centre."""
        centre = np.array([self.x]), np.array([self.y])
        zoom = next((each for each in self.zooms if each.has_tile(*centre)[0]), self.zooms[-1]).zoom
        return WORLD_M * math.cos(math.radians(self.latitude_deg)) / (TILE_PIXELS * 2**zoom)

    def interpolate(self, latitude_deg: FloatArray, longitude_deg: FloatArray) -> FloatArray:
        """Each zoom takes its share of a place, and leaves the rest to the coarser ones. NaN where none has it."""
        x, y = world_place(latitude_deg, longitude_deg, self.x)
        distance = np.hypot(x - self.x, y - self.y)
        total_m, left_over, coarsest_m = np.zeros(x.shape), np.ones(x.shape), np.full(x.shape, np.nan)
        for zoom in self.zooms:
            asked = np.flatnonzero((left_over > 0) & (distance < zoom.radius))
            height_m, share = zoom.read(x[asked], y[asked])
            is_known = ~np.isnan(height_m)
            asked, height_m, share = asked[is_known], height_m[is_known], share[is_known]
            share *= _eased((1 - distance[asked] / zoom.radius) / _FADING_SHARE)
            total_m[asked] += left_over[asked] * share * height_m
            left_over[asked] *= 1 - share
            coarsest_m[asked] = height_m
        return total_m + left_over * coarsest_m

    def extend(self, latitude_deg: FloatArray, longitude_deg: FloatArray) -> tuple[FloatArray, FloatArray]:
        """It takes no part in seams: whatever lies under it is whole."""
        return np.zeros(latitude_deg.shape), np.zeros(latitude_deg.shape)

    def nearest(self, latitude_deg: FloatArray, longitude_deg: FloatArray) -> FloatArray:
        return self.interpolate(latitude_deg, longitude_deg)

    def from_zoom(self, least: int) -> "Pyramid":
        """With only that zoom and the finer ones."""
        return Pyramid(self.x, self.y, self.latitude_deg, tuple(each for each in self.zooms if each.zoom >= least))


def _eased(fraction: FloatArray) -> FloatArray:
    t = np.clip(fraction, 0, 1)
    return t * t * (3 - 2 * t)
