"""What two rasters of the same ground are to each other, judged by their numbers alone."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from hfterrain.core.arrays import FloatArray
from hfterrain.core.locations import Location
from hfterrain.terrain.files.heights import Source, window_at
from hfterrain.terrain.interpolation import bilinear

_WINDOW_PIXELS = 96
_MOST_FINE_PIXELS = 600
_FEWEST_SHARED = 50
_DATUMS_DIFFER_M = 110.0
"""The geoid lies up to this far from the ellipsoid."""
_TREES_M = 2.0
_EXPLAINED = 0.8
_ROUGHER = 3.0


class Relation(Enum):
    """What the second raster is, beside the first."""

    UNKNOWN = auto()
    """They share too few known pixels to tell."""
    SAME_GROUND = auto()
    TREETOPS = auto()
    """It is the first with woods and roofs on top."""
    BARE_EARTH = auto()
    """It is the first with woods and roofs taken off."""
    NOT_HEIGHTS = auto()
    """The first is ground, and it is something else."""
    THE_HEIGHTS = auto()
    """It is ground, and the first is something else."""
    AT_ODDS = auto()
    """They cannot both be right, and nothing shows which is."""


class Comparison(NamedTuple):
    """`higher_m` is the median by which the second raster lies above the first."""

    relation: Relation
    higher_m: float = 0.0


def compare(first: Source, second: Source, place: Location) -> Comparison:
    """Compare two rasters on the coarser one's pixels, around a place that both cover."""
    if first.pixel_m >= second.pixel_m:
        one, other = _on_common_pixels(first, second, place)
    else:
        other, one = _on_common_pixels(second, first, place)
    shared = np.isfinite(one + other)
    if np.count_nonzero(shared) < _FEWEST_SHARED:
        return Comparison(Relation.UNKNOWN)
    one, other = np.where(shared, one, np.nan), np.where(shared, other, np.nan)
    difference_m = (other - one)[shared]
    low_m, middle_m, high_m = np.quantile(difference_m, [0.03, 0.5, 0.97]).tolist()
    pixel_m = max(first.pixel_m, second.pixel_m)
    if _is_derived(other, one) != _is_derived(one, other) and np.corrcoef(one[shared], other[shared])[0, 1] < 0.9:
        return Comparison(Relation.NOT_HEIGHTS if _is_derived(other, one) else Relation.THE_HEIGHTS, middle_m)
    # Two surveys differ by their woods, and on slopes by where each puts its pixels.
    if abs(middle_m) < _DATUMS_DIFFER_M and high_m - low_m < 70 + pixel_m and _rise_together(one, other, shared):
        is_one_survey = abs(first.pixel_m / second.pixel_m - 1) < 0.05
        if is_one_survey and high_m > _TREES_M and -0.1 * high_m < low_m < 0.5 * high_m:
            return Comparison(Relation.TREETOPS, middle_m)
        if is_one_survey and low_m < -_TREES_M and 0.5 * low_m < high_m < -0.1 * low_m:
            return Comparison(Relation.BARE_EARTH, middle_m)
        return Comparison(Relation.SAME_GROUND, middle_m)
    if _roughness(other) > max(_ROUGHER * _roughness(one), 0.3):
        return Comparison(Relation.NOT_HEIGHTS, middle_m)
    if _roughness(one) > max(_ROUGHER * _roughness(other), 0.3):
        return Comparison(Relation.THE_HEIGHTS, middle_m)
    return Comparison(Relation.AT_ODDS, middle_m)


def _on_common_pixels(coarse: Source, fine: Source, place: Location) -> tuple[FloatArray, FloatArray]:
    """A window of the coarse raster, and the fine one's heights at the same places. Both are [row, column]."""
    rows, columns = window_at(coarse.tile.grid, place, _WINDOW_PIXELS)
    row, column = np.meshgrid(np.array(rows, float), np.array(columns, float), indexing="ij")
    grid = fine.tile.grid
    x, y = grid.projection.forward(*coarse.tile.grid.place(row.ravel(), column.ravel()))
    fine_row, fine_column = grid.pixel(grid.projection.near(x, grid.matrix[0, 2]), y)
    fine_row, fine_column = np.nan_to_num(fine_row, nan=-9), np.nan_to_num(fine_column, nan=-9)
    size = int(min(1.5 * _WINDOW_PIXELS * coarse.pixel_m / fine.pixel_m, 5 * _MOST_FINE_PIXELS))
    stride = size // _MOST_FINE_PIXELS + 1
    fine_rows, fine_columns = (each[::stride] for each in window_at(grid, place, size))
    at = (fine_row - fine_rows.start) / stride, (fine_column - fine_columns.start) / stride
    fine_m = bilinear(fine.tile.read(fine_rows, fine_columns), *at).reshape(row.shape)
    return coarse.tile.read(rows, columns).astype(float), fine_m


def _rise_together(one: FloatArray, other: FloatArray, shared: np.ndarray) -> bool:
    """Whether the hills of one are in the other, at the same size. Level ground has none to show."""
    smooth, rough = (each[shared] for each in sorted((one, other), key=_roughness))
    if smooth.std() < 5:
        return bool(np.median(rough) > np.median(smooth) - 40 and rough.std() < 20)
    gain = np.cov(smooth, rough)[0, 1] / smooth.var()
    return bool(abs(gain - 1) < 0.15 + 6 / smooth.std())


def _roughness(values: FloatArray) -> float:
    """How much of a raster's variation is from one pixel to the next. It is small for ground, and 2.4 for noise."""
    bends = np.concatenate([np.diff(values, 2, axis=0).ravel(), np.diff(values, 2, axis=1).ravel()])
    spread = np.nanstd(values)
    if spread == 0 or np.isnan(bends).all():
        return np.inf if spread == 0 else 0.0
    return float(np.sqrt(np.nanmean(bends**2)) / spread)


def _is_derived(layer: FloatArray, ground: FloatArray) -> bool:
    """Whether the layer follows from the ground's slopes, as shading, steepness and aspect do."""
    if min(ground.shape) < 3:
        return False
    down, across = np.gradient(ground)
    known = np.isfinite(down + across + layer)
    values, down, across = layer[known], down[known], across[known]
    steepness = np.hypot(down, across)
    if values.size < _FEWEST_SHARED or not values.std() or not steepness.any():
        return False
    terms = np.column_stack([np.ones_like(down), down, across, steepness, steepness**2])
    misfit = values - terms @ np.linalg.lstsq(terms, values, rcond=None)[0]
    if misfit.var() < (1 - _EXPLAINED) * values.var():
        return True
    # An aspect turns with the slope's direction, one way or the other, from whichever zero.
    if values.min() < -1 or values.max() > 360.5 or values.std() < 10:
        return False
    facing = np.arctan2(down, across)
    return any(abs(np.exp(1j * (np.radians(values) + turn * facing)).mean()) > 0.95 for turn in (1, -1))
