"""Values between the pixels of an array. Whole rows and columns are pixel centres, and NaN is unknown."""

import numpy as np

from hfterrain.core.arrays import FloatArray

MARGIN_PIXELS = 3
"""How far from a place these functions look."""
_NEGLIGIBLE_WEIGHT = 1e-6


def nearest(values: FloatArray, row: FloatArray, column: FloatArray) -> FloatArray:
    return _pick(values, np.floor(row + 0.5).astype(int), np.floor(column + 0.5).astype(int))


def bilinear(values: FloatArray, row: FloatArray, column: FloatArray) -> FloatArray:
    """NaN wherever an unknown pixel has a share, so that a void never leaks into its rim."""
    rows, columns = values.shape
    top, left = np.floor(row), np.floor(column)
    down, across = row - top, column - left
    first = (top * columns + left).astype(int)
    corners = values.take(first + np.array([[0], [1], [columns], [columns + 1]]), mode="clip")
    # Checkpoints are keyed by the heights' exact bits, so this is the very arithmetic of `_weighted`.
    shares = (np.array([1 - down, down])[:, None] * np.array([1 - across, across])).reshape(4, -1)
    result = (corners * shares).sum(axis=0) / shares.sum(axis=0)
    # The few places beside an edge or a void may still be known, if the unknown pixels have no share in them.
    beside = np.isnan(result) | (top < 0) | (top > rows - 2) | (left < 0) | (left > columns - 2)
    result[beside] = np.nan
    beside &= (row > -1) & (row < rows) & (column > -1) & (column < columns)
    if beside.any():
        mean, weight = _weighted(_patches(values, row[beside], column[beside], 0), row[beside], column[beside])
        result[beside] = np.where(weight > 1 - _NEGLIGIBLE_WEIGHT, mean, np.nan)
    return result


def extended(values: FloatArray, row: FloatArray, column: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Bilinear, with the slope carried on for one pixel past the known ones; and the share that the known have."""
    patches = _patches(values, row, column, 1)
    _, weight = _weighted(patches[1:3, 1:3], row, column)
    for lines in (patches, patches.swapaxes(0, 1)):
        before, first, second, after = lines.copy()
        lines[1] = np.where(np.isnan(first), 2 * second - after, first)
        lines[2] = np.where(np.isnan(second), 2 * first - before, second)
    result, _ = _weighted(patches[1:3, 1:3], row, column)
    return result, weight


def _pick(values: FloatArray, row: np.ndarray, column: np.ndarray) -> FloatArray:
    rows, columns = values.shape
    inside = (row >= 0) & (row < rows) & (column >= 0) & (column < columns)
    return np.where(inside, values.take(row * columns + column, mode="clip").astype(float), np.nan)


def _patches(values: FloatArray, row: FloatArray, column: FloatArray, rim: int) -> FloatArray:
    """[row, column, place]: the four pixels about each place, and `rim` more all round."""
    steps = np.arange(-rim, 2 + rim)
    return _pick(
        values, np.floor(row).astype(int) + steps[:, None, None], np.floor(column).astype(int) + steps[:, None]
    )


def _weighted(corners: FloatArray, row: FloatArray, column: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The bilinear mean of the known corners, and their share of the whole."""
    down, across = row - np.floor(row), column - np.floor(column)
    unknown = np.isnan(corners)
    shares = np.array([1 - down, down])[:, None] * np.array([1 - across, across])
    shares[unknown] = 0
    weight = shares.sum(axis=(0, 1))
    return (np.where(unknown, 0, corners) * shares).sum(axis=(0, 1)) / np.maximum(weight, 1e-30), weight
