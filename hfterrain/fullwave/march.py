"""Solving the equation by marching the way that the energy goes.

Ground far ahead of a node sends it little, and that little alternates in sign. So each block of nodes is solved with
only the next two wavelengths, faded to zero, and is then final.
"""

import numpy as np

from hfterrain.core.arrays import ComplexArray
from hfterrain.fullwave.equation import Equation, whole_blocks
from hfterrain.fullwave.kernels.far_blocks import MAX_RANK
from hfterrain.fullwave.kernels.lanes import LANES
from hfterrain.fullwave.kernels.sweep import sweep
from hfterrain.fullwave.mesh import smooth_step

DIRECT_PAIRS = 512
"""Blocks of the matrix with more entries than this are compressed."""

_LOOK_AHEAD = 1.9
_TURNING_ZONE = 2.5
_ECHO_ROUNDS = 3


def solve_surface_field(equation: Equation, incident: ComplexArray, echoes: bool) -> ComplexArray:
    """The field on the ground, and in any wood.

    Behind the tower the energy goes backward, so a short march to the rear comes first. The march forward then
    corrects it, and picks up whatever the ground behind sends back.

    Args:
        equation: The matrix.
        incident: [source, unknown].
        echoes: Whether to go on marching both ways, until waves that bounce between walls have died away.

    Returns:
        [source, unknown].
    """
    count = whole_blocks(int(np.searchsorted(equation.arc, _TURNING_ZONE)), equation.block)
    rear = equation.first(count)
    fade = smooth_step((_TURNING_ZONE - rear.arc) / (_TURNING_ZONE - 1)).astype(np.float32)
    behind = _flipped(_march(rear.mirrored(), _flipped(incident[:, :count] * fade)))

    field = _march(equation, _residual(equation, behind, incident))
    field[:, :count] += behind

    for _ in range(_ECHO_ROUNDS if echoes else 0):
        field += _flipped(_march(equation.mirrored(), _flipped(_residual(equation, field, incident))))
        field += _march(equation, _residual(equation, field, incident))
    return field


def _flipped(field: ComplexArray) -> ComplexArray:
    return field[:, ::-1].copy()


def _march(equation: Equation, incident: ComplexArray) -> ComplexArray:
    """The field that one pass forward finds. It uses up `incident`."""
    field = np.empty_like(incident)
    _sweep(equation, field, incident, solving=True)
    return field


def _residual(equation: Equation, field: ComplexArray, incident: ComplexArray) -> ComplexArray:
    """incident − matrix·field, one triangle at a time. The field may be that of the first few blocks alone."""
    count = field.shape[1]
    residual, backward = incident.copy(), _flipped(incident[:, :count])
    _sweep(equation.first(count).mirrored(), _flipped(field), backward, solving=False)
    residual[:, :count] = backward[:, ::-1]
    _sweep(equation, field, residual, solving=False)
    return residual


def _sweep(equation: Equation, field: ComplexArray, rest: ComplexArray, solving: bool) -> None:
    (sources, count), arc, block = field.shape, equation.arc, equation.block
    reaches = arc.searchsorted(arc[block - 1 : count : block] + _LOOK_AHEAD)
    reaches = (reaches + (LANES - 1)) // LANES * LANES
    longest = int((reaches - np.arange(0, count, block)).max())
    system = np.empty((sources + longest, longest), np.complex64)
    left, right = np.empty((2, MAX_RANK, arc.size + LANES), np.complex64)  # odd lanes keep rows apart in the cache
    factors = np.empty((1, MAX_RANK), np.complex64)
    sweep(
        equation.nodes, equation.band, reaches, field, rest, block, solving, DIRECT_PAIRS, system, left, right, factors
    )
