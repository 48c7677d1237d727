"""The waves from one solved stretch of ground to a stretch further on.

Such a block of the matrix has low rank. Adaptive cross approximation finds it from a few rows and columns, which
makes the cost of a radial nearly proportional to its length.
"""

import numpy as np

from hfterrain.core.arrays import ComplexArray, FloatArray
from hfterrain.core.jit import kernel
from hfterrain.fullwave.waves import matrix_column, matrix_row

_DIRECT_SIZE = 128  # up to here, filling the block is quicker than compressing it
_MAX_RANK = 64
_TOLERANCE = 1e-4


@kernel
def subtract(total: ComplexArray, part: ComplexArray) -> None:
    flat_total, flat_part = total.reshape(total.size), part.reshape(part.size)
    for i in range(flat_total.size):
        flat_total[i] -= flat_part[i]


@kernel
def _strongest(values: ComplexArray, unused: FloatArray) -> tuple[int, float]:
    """Where the largest unused value is, and the squared norm of all."""
    best, most, total = 0, np.float32(-1), np.float32(0)
    for i in range(values.size):
        power = values[i].real * values[i].real + values[i].imag * values[i].imag
        total += power
        if power * unused[i] > most:
            best, most = i, power * unused[i]
    return best, float(total)


@kernel
def _compress(nodes: FloatArray, row: int, column: int, left: ComplexArray, right: ComplexArray) -> int:
    """Fill the factors of block ≈ leftᵀ·right and return their rank, or 0 if they have too few rows."""
    unused_rows, unused_columns = np.ones(left.shape[1], np.float32), np.ones(right.shape[1], np.float32)
    factors = np.empty(left.shape[0], np.complex64)
    pivot_row, size, small_terms = 0, 0.0, 0
    for rank in range(left.shape[0]):
        new_left, new_right = left[rank], right[rank]
        matrix_row(nodes, row + pivot_row, column, new_right)
        if rank:
            for k in range(rank):
                factors[k] = left[k, pivot_row]
            subtract(new_right, np.dot(factors[:rank], right[:rank]))
        pivot_column, right_size = _strongest(new_right, unused_columns)
        if new_right[pivot_column] == 0:
            return rank
        matrix_column(nodes, column + pivot_column, row, new_left)
        if rank:
            for k in range(rank):
                factors[k] = right[k, pivot_column]
            subtract(new_left, np.dot(factors[:rank], left[:rank]))
        scale = np.complex64(1 / new_right[pivot_column])
        for i in range(new_left.size):
            new_left[i] *= scale
        unused_rows[pivot_row] = unused_columns[pivot_column] = 0
        pivot_row, left_size = _strongest(new_left, unused_rows)
        size = max(size, left_size * right_size)
        small_terms = small_terms + 1 if left_size * right_size < _TOLERANCE**2 * size else 0
        if small_terms == 2:
            return rank + 1
    return 0


@kernel
def send_forward(nodes: FloatArray, field: ComplexArray, rest: ComplexArray, block: tuple[int, int, int, int]) -> None:
    """For `block` = (first row, end row, first column, end column): rest[rows] -= matrix·field[columns]."""
    pending = [block]
    while pending:
        row, row_end, column, column_end = pending.pop()
        rows, columns = row_end - row, column_end - column
        if rows <= 0:
            continue
        if columns <= _DIRECT_SIZE or rows <= _DIRECT_SIZE // 4:
            transposed = np.empty((columns, rows), np.complex64)
            for j in range(columns):
                matrix_column(nodes, column + j, row, transposed[j])
            subtract(rest[row:row_end], np.dot(transposed.T, field[column:column_end]))
            continue
        left, right = np.empty((_MAX_RANK, rows), np.complex64), np.empty((_MAX_RANK, columns), np.complex64)
        rank = _compress(nodes, row, column, left, right)
        if rank:
            subtract(rest[row:row_end], np.dot(left[:rank].T, np.dot(right[:rank], field[column:column_end])))
            continue
        row_middle, column_middle = row + rows // 2, column + columns // 2
        for first, end in ((row, row_middle), (row_middle, row_end)):
            pending.append((first, end, column, column_middle))
            pending.append((first, end, column_middle, column_end))
