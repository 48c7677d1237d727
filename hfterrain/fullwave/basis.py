"""A few sources that stand for many.

Seen from the ground, antennas at thirty heights on one tower have only a handful of different fields. So a handful
are solved, and each source is a sum of those.
"""

import math

import numpy as np
from scipy.linalg import lapack

from hfterrain.core.arrays import ComplexArray, FloatArray

_FEWEST_SOURCES = 9
_TOLERANCE = 2e-4
_PROBES = 48


def reduce_sources(incident: ComplexArray, arc: FloatArray) -> tuple[ComplexArray, ComplexArray | None]:
    """An interpolative decomposition, by QR with pivoting (Cheng et al. 2005), on a sample of the unknowns.

    Args:
        incident: [source, unknown].
        arc: How far from the tower each unknown is, in wavelengths.

    Returns:
        The incident fields to solve, and the mix [source, solved] that makes every source from them. Where nothing
        is saved, they are `incident` and None.
    """
    sources = len(incident)
    if sources < _FEWEST_SOURCES:
        return incident, None
    # The probes crowd about the tower, where the sources differ most. The check below covers what they miss.
    first, last = math.asinh(arc[0]), math.asinh(arc[-1])
    probes = arc.searchsorted(np.sinh(np.arange(first, last - 1e-9, (last - first) / max(_PROBES, sources + 16))))
    weight = np.sqrt(abs(arc) + 1, dtype=np.float32)  # undoes spreading, so that distant ground counts as much
    sample = incident[:, probes] * weight[probes]
    size = abs(sample).max(axis=1, keepdims=True) + np.float32(1e-30)
    triangle, order, *_ = lapack.cgeqp3((sample / size).T)
    order -= 1
    rank = int(np.count_nonzero(abs(triangle.diagonal()) > _TOLERANCE * np.sqrt(probes.size)))
    if not 0 < rank < 0.75 * sources:
        return incident, None
    mix = np.empty((sources, rank), np.complex64)
    mix[order] = lapack.ctrtrs(triangle[:rank, :rank], np.triu(triangle[:rank]))[0].T
    mix *= size / size[order[:rank]].T
    solved = incident[order[:rank]]

    # One mixture of all the sources, with scattered phases, is checked at every unknown.
    blend = (np.exp(1j * np.arange(sources) ** 2) / size[:, 0]).astype(np.complex64)
    error = (blend @ incident - (blend @ mix) @ solved) * weight
    if abs(error).max() > 10 * _TOLERANCE * np.sqrt(sources):
        return incident, None
    return solved, mix
