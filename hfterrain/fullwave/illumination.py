"""The sources' field on the ground."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hfterrain.core.arrays import ComplexArray, FloatArray, IntArray
from hfterrain.fullwave.equation import Equation, green_corrections
from hfterrain.fullwave.kernels.waves import A_REAL, SHARP, add_waves, point_table
from hfterrain.fullwave.mesh import CLEAR_STEPS, FINEST_STEP, WIDEST_STEP, Mesh
from hfterrain.ground.scene import Source

_STENCIL = np.arange(-5, 6)
_LOWEST_SAMPLED = CLEAR_STEPS * FINEST_STEP
_WAVE_OF_WEIGHT = np.array([-0.25j, -0.25, -0.25])


class Emitters(NamedTuple):
    """The emitters of all sources, in wavelengths. `source` says whose each is."""

    x: FloatArray
    z: FloatArray
    weights: ComplexArray
    source: IntArray

    @classmethod
    def of(cls, sources: Sequence[Source], wavelength_m: float) -> "Emitters":
        return cls(
            np.concatenate([source.x_m for source in sources]) / wavelength_m,
            np.concatenate([source.z_m for source in sources]) / wavelength_m,
            np.concatenate([source.weights for source in sources]).astype(complex, order="C"),
            np.repeat(np.arange(len(sources)), [source.x_m.size for source in sources]),
        )

    def table(self) -> FloatArray:
        """As a table of points, whose waves are the emitters' fields."""
        table = point_table(self.x, self.z)
        table[A_REAL:] = (self.weights * _WAVE_OF_WEIGHT).view(float).T
        return table

    def field_at(self, points: FloatArray, sources: int, blur: float = SHARP) -> ComplexArray:
        """[source, point], at a table of points that fills whole lanes. `blur` is added to every r²."""
        field = np.zeros((sources + 1, points.shape[1]), np.complex64)
        add_waves(self.table(), self.source, points, blur, field)
        return field[:-1]


def illuminate(mesh: Mesh, equation: Equation, emitters: Emitters, sources: int) -> tuple[ComplexArray, Emitters]:
    """The incident field [source, unknown], and the emitters that really make it.

    The field of an emitter very near the ground is too sharp to sample, so emitters on the nodes below stand in for it.
    """
    nearest, clearance = _clearances(mesh, emitters)
    low = clearance < _LOWEST_SAMPLED
    if not low.any():
        return emitters.field_at(equation.nodes, sources), emitters
    on_nodes = np.zeros((mesh.x.size, sources), complex)
    for index in np.flatnonzero(low).tolist():
        stencil = nearest[index] + _STENCIL
        on_nodes[stencil, emitters.source[index]] += _stand_ins(mesh, stencil, emitters, index)
    node, source = np.nonzero(on_nodes)
    strength = on_nodes[node, source]
    stand_ins = Emitters(mesh.x[node], mesh.z[node], np.outer(strength, [1, 0, 0]), source)
    emitters = Emitters._make(np.concatenate((old[~low], new)) for old, new in zip(emitters, stand_ins, strict=True))
    incident = emitters.field_at(equation.nodes, sources)
    own, neighbour = green_corrections(mesh.step[node])
    for offset, correction in ((-1, neighbour), (0, own), (1, neighbour)):
        incident[source, equation.ground[node + offset]] += correction * strength
    return incident, emitters


def _stand_ins(mesh: Mesh, stencil: IntArray, emitters: Emitters, index: int) -> ComplexArray:
    """Strengths on the stencil's nodes that receive any wave as the emitter does, and so radiate as it does.

    Just above the ground, a wave exp(jκs) along it is exp(jκs)·(cos γn + jkη·sin(γn)/γ), with γ² = k² − κ².
    """
    centre, k = stencil[stencil.size // 2], 2 * np.pi
    offsets = complex(emitters.x[index], emitters.z[index]) - (mesh.x[stencil] + 1j * mesh.z[stencil])
    tangent = ((mesh.run[stencil] + 1j * mesh.rise[stencil]) / (abs(offsets) ** 2 + 1e-9)).sum()
    tangent /= abs(tangent)  # over a corner, between the two slopes
    offset = offsets[stencil.size // 2] / tangent
    kappa = np.linspace(-1, 1, 3 * stencil.size) * 1.1 * k
    gamma_squared = k * k - kappa * kappa
    turns = np.sqrt(gamma_squared + 0j) * offset.imag / np.pi
    cosine, sine_over_gamma = np.cos(np.pi * turns), offset.imag * np.sinc(turns)
    value = cosine + 1j * k * mesh.impedance[centre] * sine_over_gamma
    along, up = value * kappa / k, mesh.impedance[centre] * cosine + 1j * gamma_squared * sine_over_gamma / k
    a, b, c = emitters.weights[index]
    received = a * value + (b * tangent.real + c * tangent.imag) * along + (c * tangent.real - b * tangent.imag) * up
    waves = np.exp(1j * np.outer(kappa, mesh.arc[stencil] - mesh.arc[centre] - offset.real))
    return np.linalg.lstsq(waves, received, rcond=1e-3)[0]


def _clearances(mesh: Mesh, emitters: Emitters) -> tuple[IntArray, FloatArray]:
    """Each emitter's nearest node and its height over that node's cell. Those well above the ground are given 1."""
    nearest, clearance = np.zeros(emitters.x.size, int), np.ones(emitters.x.size)
    is_low = (mesh.emitter_distance < WIDEST_STEP) | (emitters.z < np.interp(emitters.x, mesh.x, mesh.z))
    if is_low.any():
        x, z = emitters.x[is_low], emitters.z[is_low]
        around = np.flatnonzero((mesh.x > x.min() - 1) & (mesh.x < x.max() + 1))
        node = around[np.hypot(x[:, None] - mesh.x[around], z[:, None] - mesh.z[around]).argmin(axis=1)]
        dx, dz = x - mesh.x[node], z - mesh.z[node]
        distance = np.hypot(dx, dz)
        nearest[is_low] = node
        clearance[is_low] = np.where(distance < 1, np.copysign(distance, dz * mesh.run[node] - dx * mesh.rise[node]), 1)
    return nearest, clearance
