"""The sources' field on the ground."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hfterrain.core.arrays import ComplexArray, FloatArray, IntArray
from hfterrain.core.jit import kernel
from hfterrain.fullwave.equation import green_corrections
from hfterrain.fullwave.mesh import CLEAR_STEPS, FINEST_STEP, Mesh
from hfterrain.fullwave.waves import spread_wave
from hfterrain.ground.scene import Source

_STENCIL = np.arange(-5, 6)
_LOWEST_SAMPLED = CLEAR_STEPS * FINEST_STEP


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
            np.concatenate([source.weights for source in sources]).astype(complex),
            np.repeat(np.arange(len(sources)), [source.x_m.size for source in sources]),
        )


def illuminate(mesh: Mesh, nodes: FloatArray, emitters: Emitters, sources: int) -> tuple[ComplexArray, Emitters]:
    """The incident field [node, source], and the emitters that really make it.

    The field of an emitter very near the ground is too sharp to sample, so emitters on the nodes below stand in for it.
    """
    nearest, clearance = _clearances(mesh.x, mesh.z, mesh.run, mesh.rise, emitters.x, emitters.z)
    low = clearance < _LOWEST_SAMPLED
    if not low.any():
        return _incident(nodes, *emitters, sources), emitters
    on_nodes = np.zeros((mesh.x.size, sources), complex)
    for index in np.flatnonzero(low).tolist():
        stencil = nearest[index] + _STENCIL
        on_nodes[stencil, emitters.source[index]] += _stand_ins(mesh, stencil, emitters, index)
    node, source = np.nonzero(on_nodes)
    strength = on_nodes[node, source]
    stand_ins = Emitters(mesh.x[node], mesh.z[node], np.outer(strength, [1, 0, 0]), source)
    emitters = Emitters._make(np.concatenate((old[~low], new)) for old, new in zip(emitters, stand_ins, strict=True))
    incident = _incident(nodes, *emitters, sources)
    own, neighbour = green_corrections(mesh.step[node])
    for offset, correction in ((-1, neighbour), (0, own), (1, neighbour)):
        incident[node + offset, source] += correction * strength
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


@kernel
def _clearances(
    x: FloatArray, z: FloatArray, run: FloatArray, rise: FloatArray, emitter_x: FloatArray, emitter_z: FloatArray
) -> tuple[IntArray, FloatArray]:
    """Each emitter's nearest node and its height over that node's cell, if it is within a wavelength."""
    nearest, clearance = np.zeros(emitter_x.size, np.int64), np.ones(emitter_x.size)
    first = 0
    for e in range(emitter_x.size):
        while first > 0 and x[first] > emitter_x[e] - 1:
            first -= 1
        while x[first] < emitter_x[e] - 1:
            first += 1
        least, i = 1.0, first
        while x[i] < emitter_x[e] + 1:
            dx, dz = emitter_x[e] - x[i], emitter_z[e] - z[i]
            if dx * dx + dz * dz < least:
                least, nearest[e] = dx * dx + dz * dz, i
                clearance[e] = np.copysign(np.sqrt(least), dz * run[i] - dx * rise[i])
            i += 1
    return nearest, clearance


@kernel
def _incident(
    nodes: FloatArray, x: FloatArray, z: FloatArray, weights: ComplexArray, source: IntArray, sources: int
) -> ComplexArray:
    by_source = np.zeros((sources, nodes.shape[1]), np.complex64)
    wave = np.empty(nodes.shape[1], np.complex64)
    first = wave.size - nodes.shape[1]  # zero, but a literal would have numba compile the wave again for it
    for e in range(x.size):
        whole = np.rint(x[e])
        origin = np.float32(whole), np.float32(x[e] - whole), np.float32(z[e])
        a, b, c = weights[e, 0] * -0.25j, weights[e, 1] * -0.25, weights[e, 2] * -0.25
        spread_wave(nodes, first, origin, (np.complex64(a), np.complex64(b), np.complex64(c)), wave)
        total = by_source[source[e]]
        for i in range(wave.size):
            total[i] += wave[i]
    incident = np.empty((wave.size, sources), np.complex64)
    for i in range(wave.size):
        for column in range(sources):
            incident[i, column] = by_source[column, i]
    return incident
