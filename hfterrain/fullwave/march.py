"""Solving the equation by marching the way that the energy goes.

Ground far ahead of a node sends it little, and that little alternates in sign. So each block of nodes is solved with
only the next two wavelengths, faded to zero, and is then final.
"""

import numpy as np

from hfterrain.core.arrays import ComplexArray, FloatArray, IntArray
from hfterrain.core.jit import kernel
from hfterrain.fullwave.equation import Equation
from hfterrain.fullwave.far_blocks import send_forward, subtract
from hfterrain.fullwave.mesh import smooth_step
from hfterrain.fullwave.waves import matrix_column

_BLOCK = 16
_LOOK_AHEAD = 1.9
_LANES = 8  # row counts are rounded up to whole vectors
_TURNING_ZONE = 2.5
_ECHO_ROUNDS = 3


def solve_surface_field(equation: Equation, incident: ComplexArray, echoes: bool) -> ComplexArray:
    """The field [node, source] on the ground.

    Behind the tower the energy goes backward, so a short march to the rear comes first. The march forward then
    corrects it, and picks up whatever the ground behind sends back. With `echoes`, the two alternate over the whole
    profile until waves that bounce between walls have died away.
    """
    count, margin = (int(i) for i in np.searchsorted(equation.arc, (_TURNING_ZONE, _TURNING_ZONE + 1)))
    fade = smooth_step((_TURNING_ZONE - equation.arc[:count]) / (_TURNING_ZONE - 1)).astype(np.float32)
    field = np.zeros_like(incident)
    field[:count] = _backward(equation.first(count), incident[:count] * fade[:, None])

    unexplained = incident.copy()
    unexplained[:margin] = _residual(equation.first(margin), field[:margin], incident[:margin])
    send_forward(equation.nodes, field, unexplained, (margin, equation.arc.size, 0, count))
    field += _forward(equation, unexplained)

    for _ in range(_ECHO_ROUNDS if echoes else 0):
        field += _backward(equation, _residual(equation, field, incident))
        field += _forward(equation, _residual(equation, field, incident))
    return field


def _flipped(field: ComplexArray) -> ComplexArray:
    return field[::-1].copy()


def _forward(equation: Equation, incident: ComplexArray) -> ComplexArray:
    field = incident.copy()
    _sweep(*equation, field, field, True)
    return field


def _backward(equation: Equation, incident: ComplexArray) -> ComplexArray:
    return _forward(equation.mirrored(), incident[::-1])[::-1]


def _residual(equation: Equation, field: ComplexArray, incident: ComplexArray) -> ComplexArray:
    """incident − matrix·field, one triangle at a time."""
    residual = _flipped(incident)
    _sweep(*equation.mirrored(), _flipped(field), residual, False)
    residual = _flipped(residual)
    _sweep(*equation, field, residual, False)
    return residual


@kernel
def _reaches(arc: FloatArray) -> IntArray:
    """For each block, the end of the nodes that it looks ahead to."""
    reaches = np.empty((arc.size + _BLOCK - 1) // _BLOCK, np.int64)
    reach = 0
    for block in range(reaches.size):
        end = min((block + 1) * _BLOCK, arc.size)
        while reach < arc.size and arc[reach] < arc[end - 1] + _LOOK_AHEAD:
            reach += _LANES
        reaches[block] = min(reach, arc.size)
    return reaches


@kernel
def _near_matrix(
    nodes: FloatArray, diagonal: ComplexArray, neighbour: ComplexArray, start: int, rows: int, columns: int
) -> ComplexArray:
    """A block whose corner is on the diagonal, transposed."""
    transposed = np.empty((columns, rows), np.complex64)
    for j in range(columns):
        matrix_column(nodes, start + j, start, transposed[j])
        for i in range(max(j - 1, 0), min(j + 2, rows)):
            transposed[j, i] = diagonal[start + j] if i == j else transposed[j, i] + neighbour[start + j]
    return transposed


@kernel
def _first_rows_of_inverse(transposed: ComplexArray, kept: int) -> ComplexArray:
    """Gauss-Jordan elimination on split parts. Lossy ground makes the matrix definite, so it needs no pivoting."""
    size = transposed.shape[0]
    width = (size + kept + _LANES - 1) // _LANES * _LANES
    real, imag = np.zeros((size, width), np.float32), np.zeros((size, width), np.float32)
    for i in range(size):
        for j in range(size):
            real[i, j], imag[i, j] = transposed[i, j].real, transposed[i, j].imag
    for i in range(kept):
        real[i, size + i] = 1
    pivot_real, pivot_imag = np.empty(width, np.float32), np.empty(width, np.float32)
    for p in range(size):
        power = real[p, p] * real[p, p] + imag[p, p] * imag[p, p]
        a, b = real[p, p] / power, -imag[p, p] / power
        for j in range(width):
            pivot_real[j], pivot_imag[j] = a * real[p, j] - b * imag[p, j], a * imag[p, j] + b * real[p, j]
        real[p, p] -= 1  # which leaves the scaled pivot row in row p
        for i in range(size):
            a, b = real[i, p], imag[i, p]
            for j in range(width):
                real[i, j] -= a * pivot_real[j] - b * pivot_imag[j]
                imag[i, j] -= a * pivot_imag[j] + b * pivot_real[j]
    inverse = np.empty((size, kept), np.complex64)
    for i in range(size):
        for j in range(kept):
            inverse[i, j] = complex(real[i, size + j], imag[i, size + j])
    return inverse.T


@kernel
def _sweep(
    nodes: FloatArray,
    arc: FloatArray,
    diagonal: ComplexArray,
    neighbour: ComplexArray,
    field: ComplexArray,
    rest: ComplexArray,
    solving: bool,
) -> None:
    """Take from `rest` what `field` sends forward, block by block.

    When `solving`, the two are one array, which turns from the incident field into the solution. Otherwise just the
    matrix's lower triangle is applied, with half of its diagonal.
    """
    reaches = _reaches(arc)
    for block in range(reaches.size):
        start, end, reach = block * _BLOCK, min((block + 1) * _BLOCK, arc.size), reaches[block]
        kept, size = end - start, reach - start
        near = _near_matrix(nodes, diagonal, neighbour, start, size, size if solving else kept)
        if solving:
            for j in range(kept, size):
                fade = np.float32(np.cos(np.pi / 2 * (j - kept + 0.5) / (size - kept)) ** 2)
                for i in range(size):
                    near[j, i] *= np.float32(1) if i == j else fade
            known = np.dot(_first_rows_of_inverse(near, kept), rest[start:reach])
        else:
            for j in range(kept):
                for i in range(j + 1):
                    near[j, i] *= np.float32(0.5 if i == j else 0)
            known = field[start:end]
        subtract(rest[start:reach], np.dot(near[:kept].T, known))
        for i in range(kept):
            for source in range(field.shape[1]):
                field[start + i, source] = known[i, source]
        # As in a binary counter: each finished run of 2ⁿ blocks lights the next 2ⁿ, so every pair is met once.
        run = (block + 1) & -(block + 1)
        targets_end = reaches[min(block + run, reaches.size - 1)]
        send_forward(nodes, field, rest, (reach, targets_end, (block + 1 - run) * _BLOCK, end))
