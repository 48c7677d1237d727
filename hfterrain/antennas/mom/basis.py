"""The functions that the current is a sum of: quadratic splines along the wires.

Each element has one unknown of its own. Where a wire simply carries on, current and charge are both continuous, so
the current there follows from the two elements' unknowns. At a fork, a step in radius or the ground, only Kirchhoff's
law is imposed, and further unknowns let the charge settle as it must. That is what gets tapered elements right.
"""

import math
from dataclasses import dataclass

import numpy as np

from hfterrain.antennas.mom.mesh import LENGTH, RADIUS, Mesh
from hfterrain.antennas.mom.model import Place, WireModel
from hfterrain.core.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from hfterrain.core.jit import kernel

# An element's own unknown, and at most two from each of its ends.
SLOTS = 5

# NEC applies a source's field over a whole segment, but reads the current at its centre. One gap that serves for both
# conserves power, and at this width has the same capacitance, which traps and end-fed wires depend on.
_GAP_SEGMENTS = 0.75
_SAME_RADIUS = 1e-3


@dataclass(frozen=True, eq=False)
class Basis:
    """On an element, unknown `unknown[element, slot]` carries the current Σ shape[element, slot, n]·tⁿ.

    t runs from 0 to 1 along the element. Only the first `slots[element]` slots are in use; the others are zero.
    """

    size: int
    slots: IntArray
    unknown: IntArray
    shape: FloatArray

    def polynomials(self, coefficients: ComplexArray) -> ComplexArray:
        """The current on each element, as [element, power of t]."""
        return (coefficients[self.unknown][:, :, None] * self.shape).sum(axis=1)


def build_basis(mesh: Mesh) -> Basis:
    elements = len(mesh.wire)
    slots = np.ones(elements, np.int64)
    unknown = np.zeros((elements, SLOTS), np.int64)
    unknown[:, 0] = np.arange(elements)
    bernstein = np.zeros((elements, SLOTS, 3))
    bernstein[:, 0, 1] = 1
    node = mesh.node.ravel()
    order = np.argsort(node, kind="stable")
    size = _connect(mesh.geometry, node, order, mesh.grounded.ravel(), slots, unknown, bernstein)
    return Basis(size, slots, unknown, bernstein @ np.array([[1.0, -2, 1], [0, 2, -2], [0, 0, 1]]))


@kernel
def _connect(
    geometry: FloatArray,
    node: IntArray,
    order: IntArray,
    grounded: BoolArray,
    slots: IntArray,
    unknown: IntArray,
    bernstein: FloatArray,
) -> int:
    """Fill in the current at each end, and count the unknowns. End 2e is the start of element e, and 2e + 1 its end."""
    size = len(geometry)
    for rank in range(len(order)):
        end = order[rank]
        if grounded[end]:
            _attach(end, size, 1.0, slots, unknown, bernstein)
            size += 1
        elif rank > 0 and node[order[rank - 1]] == node[end]:
            other = order[rank - 1]
            a, b = end // 2, other // 2
            sign = -1.0 if end % 2 == other % 2 else 1.0
            forks = (rank > 1 and node[order[rank - 2]] == node[end]) or (
                rank + 1 < len(order) and node[order[rank + 1]] == node[end]
            )
            if forks or abs(geometry[a, RADIUS] / geometry[b, RADIUS] - 1) > _SAME_RADIUS:
                _attach(end, size, 1.0, slots, unknown, bernstein)
                _attach(other, size, sign, slots, unknown, bernstein)
                size += 1
            else:
                share = geometry[a, LENGTH] / (geometry[a, LENGTH] + geometry[b, LENGTH])
                bernstein[a, 0, 2 * (end % 2)] = 1 - share
                bernstein[b, 0, 2 * (other % 2)] = share
                _attach(end, b, sign * share, slots, unknown, bernstein)
                _attach(other, a, sign * (1 - share), slots, unknown, bernstein)
    return size


@kernel
def _attach(end: int, index: int, current: float, slots: IntArray, unknown: IntArray, bernstein: FloatArray) -> None:
    element = end // 2
    unknown[element, slots[element]] = index
    bernstein[element, slots[element], 2 * (end % 2)] = current
    slots[element] += 1


@dataclass(frozen=True, eq=False)
class Gap:
    """The mean current in a gap is Σ weight·(the unknown's coefficient). An unknown may be listed more than once."""

    unknown: IntArray
    weight: FloatArray

    def current_a(self, coefficients: ComplexArray) -> complex:
        return complex(self.weight @ coefficients[self.unknown])


def gap_at(place: Place, model: WireModel, mesh: Mesh, basis: Basis) -> Gap:
    first, count = int(mesh.first[place.wire]), int(mesh.first[place.wire + 1] - mesh.first[place.wire])
    half = _GAP_SEGMENTS / 2 * count / model.wires[place.wire].segments
    low, high = max(place.fraction * count - half, 0.0), min(place.fraction * count + half, count)
    covered = range(int(low), math.ceil(high))
    spans = [(max(low - element, 0.0), min(high - element, 1.0)) for element in covered]
    integrals = np.array([[(b**n - a**n) / (n * (high - low)) for n in (1, 2, 3)] for a, b in spans])
    elements = slice(first + covered.start, first + covered.stop)
    return Gap(basis.unknown[elements].ravel(), (basis.shape[elements] @ integrals[:, :, None]).ravel())
