"""From a raster's stored numbers to metres, with the voids that it does not declare made unknown."""

import numpy as np

from hfterrain.core.arrays import BoolArray, FloatArray
from hfterrain.core.errors import InputError
from hfterrain.core.units import METRES_PER
from hfterrain.terrain.options import HIGHEST_LAND_M

_USUAL_VOID_MARKS = (-32768, -32767, -9999, -999, 32767, 65535)
_DEEPEST_SEA_M = -11_100.0
_PIT_DEPTH_M = 20.0


def clean_heights(
    values: FloatArray, label: str, metres_per_unit: float, offset_m: float, sea_level_m: float | None
) -> FloatArray:
    """Convert in place."""
    values[np.isin(values, _USUAL_VOID_MARKS) | ~(abs(values) < 1e9)] = np.nan
    zero = values == 0
    values *= metres_per_unit
    values += offset_m
    too_high = values[(values > HIGHEST_LAND_M) & (values < HIGHEST_LAND_M / METRES_PER["ft"])]
    # One value repeated is a void mark, and a few are spikes.
    if np.unique(too_high).size > 10:
        raise InputError(
            f"{label} has heights up to {too_high.max():.0f} m, which is above Everest. "
            "If they are in feet, add `dem_units = ft`."
        )
    drop_impossible(values)
    if zero.any():
        values[find_pits(values, zero, offset_m, open_ones_are_sea=sea_level_m is not None)] = np.nan
    return values


def drop_impossible(height_m: FloatArray) -> FloatArray:
    """In place."""
    height_m[(height_m > HIGHEST_LAND_M) | (height_m < _DEEPEST_SEA_M)] = np.nan
    return height_m


def find_pits(height_m: FloatArray, zero: BoolArray, floor_m: float, open_ones_are_sea: bool) -> BoolArray:
    """Find the voids that were stored as zero: patches of zeros with a wall all round and no shore anywhere.

    Args:
        height_m: The raster's heights.
        zero: Where it stores 0.
        floor_m: The height that 0 stands for.
        open_ones_are_sea: Whether to spare a patch that reaches the raster's edge.
    """
    from scipy import ndimage

    patches, count = ndimage.label(zero, np.ones((3, 3)))
    beside = ndimage.maximum_filter(patches, 3)
    rim = (beside > 0) & ~zero & ~np.isnan(height_m)
    lowest_wall_m = np.full(count + 1, np.inf)
    np.minimum.at(lowest_wall_m, beside[rim], abs(height_m[rim] - floor_m))
    is_pit = np.isfinite(lowest_wall_m) & (lowest_wall_m > _PIT_DEPTH_M)
    if open_ones_are_sea:
        is_pit[np.concatenate([patches[0], patches[-1], patches[:, 0], patches[:, -1]])] = False
    return is_pit[patches]
