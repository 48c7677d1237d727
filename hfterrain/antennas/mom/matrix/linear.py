"""Solving the complex symmetric system of the reactions.

A large one is first solved roughly: in single precision, and split into its even and odd halves if the model has a
mirror plane. That solution is then refined against the whole matrix in double precision (Higham, Accuracy and Stability
of Numerical Algorithms, 2002, chapter 12), so neither short cut can change the answer. If the refinement does not
converge, LAPACK's pivoted solver takes over.
"""

import functools
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from hfterrain.antennas.mom.matrix.symmetry import Mirror
from hfterrain.core.arrays import ComplexArray, FloatArray, IntArray
from hfterrain.core.jit import lean_kernel

LARGE = 250
"""With more unknowns than this, the short cuts pay."""

_BLOCK = 48
_SETTLED = 1e-8  # the error left, as a share of the solution
_SMALL_RESIDUAL = 1e-4
_MOST_REFINEMENTS = 5

SingleArray = NDArray[np.complex64]
RoughSolver = Callable[[ComplexArray], ComplexArray]


def solve_symmetric(half: ComplexArray, given: ComplexArray, mirror: Mirror | None = None) -> ComplexArray:
    """The x of (half + halfᵀ)·x = given, where `given` is [unknown, case]. Raises LinAlgError if there is none."""
    if len(half) > LARGE and given.shape[1] < len(half) / 20:
        with np.errstate(all="ignore"):
            for rough in _rough_solvers(half, mirror):
                if (refined := _refine(half, given, rough)) is not None:
                    return refined
    # The matrix is symmetric, so its transpose is itself in the order that LAPACK can overwrite.
    *_, solution, singular = lapack.zsysv((half + half.T).T, given, lwork=64 * len(half), overwrite_a=True)
    if singular or not np.isfinite(solution).all():
        raise np.linalg.LinAlgError
    return solution


def _rough_solvers(half: ComplexArray, mirror: Mirror | None) -> Iterator[RoughSolver]:
    # Unequal loads or radii on the two sides show on the diagonal.
    if mirror and np.allclose(half.diagonal(), half.diagonal()[mirror.twin], rtol=1e-4, atol=0):
        solvers = [_of_one_parity(half, mirror, parity) for parity in (1, -1)]
        yield lambda given: solvers[0](given) + solvers[1](given)
    yield functools.partial(_substitute, *_factorise(half))


def _of_one_parity(half: ComplexArray, mirror: Mirror, parity: int) -> RoughSolver:
    """For the part of the current that equals its mirror image, or for the part that is its negative."""
    index, signs = np.arange(len(half)), parity * mirror.sign
    own = np.flatnonzero((index < mirror.twin) | ((index == mirror.twin) & (signs > 0)))
    twin, sign = mirror.twin[own], signs[own]
    folded = np.empty((len(own), len(own)), np.complex64)
    _fold(half.view(float), own, twin, sign, folded.view(np.float32))
    factors = _factorise(folded)

    def solve(given: ComplexArray) -> ComplexArray:
        part = _substitute(*factors, given[own] + sign[:, None] * given[twin])
        solution = np.zeros_like(given)
        solution[own] = part
        solution[twin] += sign[:, None] * part
        return solution

    return solve


@lean_kernel
def _fold(half: FloatArray, own: IntArray, twin: IntArray, sign: FloatArray, folded: NDArray[np.float32]) -> None:
    """Qᵀ·half·Q, where column m of Q is 1 at `own[m]` and `sign[m]` at `twin[m]`. Both are complex, seen as real."""
    for m in range(len(own)):
        a, b = np.uint64(own[m]), np.uint64(twin[m])
        for n in range(len(own)):
            for part in range(2):
                c, d = np.uint64(2 * own[n] + part), np.uint64(2 * twin[n] + part)
                folded[m, 2 * n + part] = (
                    half[a, c] + sign[m] * half[b, c] + sign[n] * (half[a, d] + sign[m] * half[b, d])
                )


def _refine(half: ComplexArray, given: ComplexArray, rough: RoughSolver) -> ComplexArray | None:
    solution = rough(given)
    last_change = 1.0
    for _ in range(_MOST_REFINEMENTS):
        residual = given - half @ solution - half.T @ solution
        correction = rough(residual)
        solution += correction
        change = float((abs(correction).max(axis=0) / abs(solution).max(axis=0)).max())
        # The error shrinks by about the same ratio at each step. A singular block would hide it from `change`.
        if change * change / last_change < _SETTLED and abs(residual).max() < _SMALL_RESIDUAL * abs(given).max():
            return solution
        if not change < 0.2 * last_change:
            break
        last_change = change
    return None


def _factorise(half: ComplexArray | SingleArray) -> tuple[SingleArray, list[SingleArray]]:
    """Block UᵀD⁻¹U, with pivoting only inside the blocks of D. Returns U's upper part, and each block of D⁻¹."""
    upper = np.empty(half.shape, np.complex64)
    inverses: list[SingleArray] = []
    stacked = np.empty((len(half) // _BLOCK, _BLOCK, _BLOCK), np.complex64)
    for index, start in enumerate(range(0, len(half), _BLOCK)):
        own = slice(start, start + _BLOCK)
        rows = upper[own, start:]
        np.add(half[own, start:], half[start:, own].T, out=rows, casting="same_kind")
        if index:
            above = upper[:start, own]
            scaled = (stacked[:index] @ above.reshape(index, _BLOCK, -1)).reshape(above.shape)
            rows -= scaled.T @ upper[:start, start:]
        inverses.append(lapack.cgetri(*lapack.cgetrf(upper[own, own])[:2])[0])
        if index < len(stacked):
            stacked[index] = inverses[-1]
    return upper, inverses


def _substitute(upper: SingleArray, inverses: list[SingleArray], given: ComplexArray) -> ComplexArray:
    values = given.astype(np.complex64)
    steps = [(slice(at, at + _BLOCK), slice(at + _BLOCK, None)) for at in range(0, len(upper), _BLOCK)]
    for (own, rest), inverse in zip(steps, inverses, strict=True):
        values[rest] -= upper[own, rest].T @ (inverse @ values[own])
    for (own, rest), inverse in zip(steps[::-1], inverses[::-1], strict=True):
        values[own] = inverse @ (values[own] - upper[own, rest] @ values[rest])
    return values.astype(complex)
