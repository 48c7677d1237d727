"""From a raster's stored numbers to metres, with the voids that it does not declare made unknown."""

import numpy as np

from hfterrain.core.arrays import BoolArray, FloatArray
from hfterrain.core.errors import InputError
from hfterrain.terrain.files.units import unit_cure
from hfterrain.terrain.options import HIGHEST_LAND_M, LOWEST_LAND_M

_USUAL_VOID_MARKS = (-32768, -32767, -9999, -999)
_HIGH_VOID_MARKS = (32767, 65535)
_DEEPEST_SEA_M = -11_100.0
_PIT_DEPTH_M = 20.0
_WALL_M, _WALL_SLOPE = 60.0, 4.0
"""A step between neighbouring pixels is a wall if it is both this high and this steep."""
_LARGEST_SPIKE_PIXELS = 100
_STRIP_ROWS = 64
_SHORE_M, _HIGHEST_COAST_M = 5.0, 40.0
_SMALLEST_SEA_M = 500.0


class TooHighError(InputError):
    """A raster's numbers lie above Everest, so they are in another unit, or are not heights."""


def clean_heights(
    values: FloatArray,
    label: str,
    metres_per_unit: float,
    offset_m: float,
    sea_level_m: float | None,
    spacing_m: float,
) -> FloatArray:
    """Turn a window of stored numbers into metres, in place, with NaN for voids and junk.

    Args:
        values: [row, column], NaN where the raster declares a void.
        label: What messages call the raster.
        metres_per_unit: What to multiply by.
        offset_m: What to add then.
        sea_level_m: The user's sea level, if any. With one, zeros that reach the window's edge are sea.
        spacing_m: The distance between the window's pixels.

    Raises:
        TooHighError: If there is smooth ground above Everest, so that the unit must be wrong.
    """
    drop_void_marks(values)
    zero = values == 0
    with np.errstate(over="ignore", invalid="ignore"):
        values *= metres_per_unit
        values += offset_m
    values[np.isinf(values)] = np.nan
    if zero.any():
        values[find_pits(values, zero, offset_m, open_ones_are_sea=sea_level_m is not None)] = np.nan
    _drop_undeclared_marks(values, spacing_m)
    # Ground in the wrong unit is all walls, so this comes before spikes are looked for.
    _check_under_everest(values, label)
    values[_find_spikes(values, spacing_m)] = np.nan
    return drop_impossible(values)


def drop_void_marks(values: FloatArray) -> None:
    """Put NaN, in place, for the numbers that mark a void in many rasters without being declared."""
    values[np.isin(values, _USUAL_VOID_MARKS) | ~(abs(values) < 1e9)] = np.nan
    for mark in _HIGH_VOID_MARKS:
        is_mark = values == mark
        # In centimetres these are ordinary heights, and then have others near them.
        if is_mark.any() and not ((abs(values - mark) < 100) & ~is_mark).any():
            values[is_mark] = np.nan


def _drop_undeclared_marks(height_m: FloatArray, spacing_m: float) -> None:
    """Any other mark, such as -99 or 9999, is the lowest or highest number, in patches with walls all round."""
    wall_m = max(_PIT_DEPTH_M, min(spacing_m, 200.0))

    def drop(mark: float) -> bool:
        pits = find_pits(height_m, height_m == mark, mark, False, wall_m)
        height_m[pits] = np.nan
        return bool(pits.any())

    for _ in range(3):  # a mosaic may have several marks
        lowest_m = float(np.fmin.reduce(height_m, axis=None))
        if not (lowest_m < 0 and drop(lowest_m)):
            break
    highest_m = float(np.fmax.reduce(height_m, axis=None))
    if highest_m // 1 in (999, 8888, 9999, 99999):
        drop(highest_m)


def _check_under_everest(height_m: FloatArray, label: str) -> None:
    """One value repeated is a void mark, and scattered ones are junk. Many that lie side by side are ground."""
    too_high = height_m > HIGHEST_LAND_M
    if not too_high.any():
        return
    rise_m = abs(np.diff(height_m, axis=1))
    is_smooth = too_high[:, 1:] & (rise_m > 0) & (rise_m < 0.03 * height_m[:, 1:])
    is_most = np.count_nonzero(too_high) > max(_LARGEST_SPIKE_PIXELS, 0.3 * np.count_nonzero(np.isfinite(height_m)))
    ground_m = height_m[too_high] if is_most else height_m[:, 1:][is_smooth]
    if np.unique(ground_m).size > 10:
        highest = float(ground_m.max())
        raise TooHighError(f"{label} has heights up to {highest:.0f} m, which is above Everest. {unit_cure(highest)}")


def _find_spikes(height_m: FloatArray, spacing_m: float) -> BoolArray:
    """Find junk: patches that walls cut off from all other ground, and that are small or lie deeper than any land."""
    wall_m = max(_WALL_M, _WALL_SLOPE * spacing_m)
    # In strips, so that sound rasters, which are most, cost no memory.
    strips = (height_m[top : top + _STRIP_ROWS + 1] for top in range(0, len(height_m), _STRIP_ROWS))
    if not any((abs(np.diff(strip, axis=axis)) > wall_m).any() for strip in strips for axis in (0, 1)):
        return np.zeros(height_m.shape, bool)
    from scipy import ndimage

    down_m, across_m = abs(np.diff(height_m, axis=0)), abs(np.diff(height_m, axis=1))
    # At twice the size, with a cell between each two pixels that joins them unless there is a wall.
    joined = np.zeros((2 * height_m.shape[0] - 1, 2 * height_m.shape[1] - 1), bool)
    joined[::2, ::2], joined[1::2, ::2], joined[::2, 1::2] = np.isfinite(height_m), down_m <= wall_m, across_m <= wall_m
    patches, count = ndimage.label(joined)
    patches = patches[::2, ::2]
    is_walled = np.zeros(count + 1, bool)
    for side, steps_m in (
        (patches[1:], down_m),
        (patches[:-1], down_m),
        (patches[:, 1:], across_m),
        (patches[:, :-1], across_m),
    ):
        is_walled[side[steps_m > wall_m]] = True
    sizes = np.bincount(patches.ravel(), minlength=count + 1)
    land_pixels = np.bincount(patches[(height_m >= LOWEST_LAND_M) & (height_m <= HIGHEST_LAND_M)], minlength=count + 1)
    is_small = is_walled & (sizes <= _LARGEST_SPIKE_PIXELS)
    if sizes[is_small].sum() > max(_LARGEST_SPIKE_PIXELS, 0.3 * sizes[1:].sum()):
        is_small[:] = False  # This is no ground with spikes on it. It must stay as it is, to be seen for what it is.
    is_junk = is_small | (is_walled & (land_pixels == 0))
    # The ground itself is the largest patch of land, or of sea floor where there is hardly any land.
    is_junk[land_pixels.argmax() if land_pixels.max() > 0.01 * sizes[1:].sum() else 1 + sizes[1:].argmax()] = False
    return is_junk[patches]


def find_sea(height_m: FloatArray, sea_level_m: float, spacing_m: float) -> BoolArray:
    """Find the voids that are sea: wide or open patches with a shore, as far as the land nearest to them is low.

    The last condition keeps out the part of a void that lies beyond a survey's inland border.

    Args:
        height_m: [row, column], NaN where unknown.
        sea_level_m: The height of the sea.
        spacing_m: The distance between pixels.
    """
    void = np.isnan(height_m)
    if void.all() or not void.any():
        return np.zeros(void.shape, bool)
    from scipy import ndimage

    patches, count = ndimage.label(void, np.ones((3, 3)))
    beside = ndimage.maximum_filter(patches, 3)
    rim = (beside > 0) & ~void
    is_shore = height_m[rim] <= sea_level_m + _SHORE_M + 0.1 * spacing_m
    has_shore = np.bincount(beside[rim], is_shore, count + 1) > 0.1 * np.bincount(beside[rim], minlength=count + 1)
    is_wide = np.bincount(patches.ravel()) * spacing_m**2 > _SMALLEST_SEA_M**2
    is_wide[np.concatenate([patches[0], patches[-1], patches[:, 0], patches[:, -1]])] = True
    sea = (has_shore & is_wide)[patches] & void
    if sea.any():
        row, column = ndimage.distance_transform_edt(void, return_distances=False, return_indices=True)
        sea &= height_m[row, column] <= sea_level_m + _HIGHEST_COAST_M
    return sea


def drop_impossible(height_m: FloatArray) -> FloatArray:
    """Put NaN, in place, for heights that exist nowhere on Earth, and return the array."""
    height_m[(height_m > HIGHEST_LAND_M) | (height_m < _DEEPEST_SEA_M)] = np.nan
    return height_m


def find_pits(
    height_m: FloatArray, zero: BoolArray, floor_m: float, open_ones_are_sea: bool, wall_m: float = _PIT_DEPTH_M
) -> BoolArray:
    """Find the voids that were stored as zero: patches of zeros with a wall all round and no shore anywhere.

    Args:
        height_m: The raster's heights.
        zero: Where it stores 0.
        floor_m: The height that 0 stands for.
        open_ones_are_sea: Whether to spare a patch that reaches the raster's edge.
        wall_m: How high the lowest part of a patch's wall must be.
    """
    from scipy import ndimage

    patches, count = ndimage.label(zero, np.ones((3, 3)))
    beside = ndimage.maximum_filter(patches, 3)
    rim = (beside > 0) & ~zero & ~np.isnan(height_m)
    lowest_wall_m = np.full(count + 1, np.inf)
    np.minimum.at(lowest_wall_m, beside[rim], abs(height_m[rim] - floor_m))
    is_pit = np.isfinite(lowest_wall_m) & (lowest_wall_m > wall_m)
    if open_ones_are_sea:
        is_pit[np.concatenate([patches[0], patches[-1], patches[:, 0], patches[:, -1]])] = False
    return is_pit[patches]
