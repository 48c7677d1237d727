"""The nodes on the ground at which the field is solved. Lengths in this package are wavelengths.

The trapezoid rule is very accurate on any smoothly graded mesh, so the spacing is wide and shrinks gradually towards
the few places that need more: the tower, sharp corners, shores, and emitters close to the ground.
"""

from dataclasses import dataclass

import numpy as np

from hfterrain.core.arrays import ComplexArray, FloatArray
from hfterrain.core.jit import kernel
from hfterrain.ground.scene import Surface

WIDEST_STEP = 1 / 4
TOWER_STEP = 1 / 20
SHORE_STEP = 1 / 20
FINEST_STEP = 1 / 40
GROWTH = 0.15  # of the spacing, for each unit of distance from a fine place
CLEAR_STEPS = 1.3  # from this many steps above the ground, an emitter's field is smooth enough to sample

_TOWER_ZONE = 0.3
_REAR_TAIL = 16.0
_FRONT_TAIL = 4.0  # short, because level ground at the end adds nothing to the far-field sum
_CORNER_CHORD = 0.25
_CORNER_RAD = 0.3  # a bend of this size narrows the spacing by √2
_WALL_SLOPE = 1.2  # 50°
_WALL_HEIGHT = 0.3
_SMOOTHING = np.array([1, 8, 28, 56, 70, 56, 28, 8, 1]) / 256


@dataclass(frozen=True, eq=False)
class Mesh:
    """Each node is the centroid of a cell, and (run, rise) is that cell's chord."""

    arc: FloatArray  # along the ground from the tower
    x: FloatArray
    z: FloatArray
    run: FloatArray
    rise: FloatArray
    step: FloatArray
    impedance: ComplexArray
    taper: FloatArray  # fades out the level ground behind, so that its end does not diffract

    @property
    def has_wall(self) -> bool:
        """Whether any ground that faces the tower is steep and tall enough to send a wave back along the profile."""
        steep = (self.rise > _WALL_SLOPE * self.run) & (self.arc > 0)
        return bool(self.rise[steep].sum() > _WALL_HEIGHT)


def smooth_step(fraction: FloatArray) -> FloatArray:
    """From 0 to 1, with no jump in slope or curvature."""
    t = np.minimum(np.maximum(fraction, 0.0), 1.0)
    return t * t * t * (10 + t * (6 * t - 15))


def build_mesh(surface: Surface, emitter_x: FloatArray, emitter_z: FloatArray) -> Mesh:
    """Nodes are laid from the tower outward, so those near it do not depend on where the profile ends."""
    x, z = surface.x_m / surface.wavelength_m, surface.z_m / surface.wavelength_m
    rear = min(x[0], emitter_x.min(), 0.0) - _REAR_TAIL
    front = max(x[-1], emitter_x.max()) + _FRONT_TAIL
    x, z = np.concatenate(([rear], x, [front])), np.concatenate((z[:1], z, z[-1:]))
    impedance = np.concatenate((surface.impedance[:1], surface.impedance))
    arc = np.concatenate(([0.0], np.cumsum(np.hypot(x[1:] - x[:-1], z[1:] - z[:-1]))))
    foot_arc, clearance = _feet(arc, x, z, np.append(emitter_x, 0.0), np.append(emitter_z, 0.0))
    arc -= foot_arc[-1]

    places = np.concatenate((arc, foot_arc[:-1] - foot_arc[-1], [-_TOWER_ZONE, 0.0, _TOWER_ZONE]))
    steps = np.concatenate((_vertex_steps(arc, x, z, impedance), clearance[:-1] / CLEAR_STEPS, [TOWER_STEP] * 3))
    order = np.argsort(places)
    edges = _lay_edges(places[order], np.maximum(steps[order], FINEST_STEP))
    edges = np.convolve(edges, _SMOOTHING, "valid")

    position, chord, mean_impedance = _cells(edges, arc, x + 1j * z, impedance)
    centres = (edges[1:] + edges[:-1]) / 2
    taper = smooth_step((centres - edges[0]) / (0.6 * _REAR_TAIL))
    node_x, node_z, run, rise = map(np.ascontiguousarray, (position.real, position.imag, chord.real, chord.imag))
    return Mesh(centres, node_x, node_z, run, rise, abs(chord), mean_impedance, taper)


def _vertex_steps(arc: FloatArray, x: FloatArray, z: FloatArray, impedance: ComplexArray) -> FloatArray:
    """Bends are measured between chords, so that roughness far smaller than the wavelength does not count."""
    point = x + 1j * z
    before, after = (np.interp(arc + shift, arc, point) for shift in (-_CORNER_CHORD, _CORNER_CHORD))
    bend = np.angle((after - point)[1:-1] * (point - before)[1:-1].conj())
    steps = np.full(arc.size, WIDEST_STEP)
    steps[1:-1] = WIDEST_STEP / np.sqrt(1 + (bend / _CORNER_RAD) ** 2)
    shore = 1 + np.flatnonzero(impedance[1:] != impedance[:-1])
    steps[shore] = np.minimum(steps[shore], SHORE_STEP)
    return steps


@kernel
def _feet(
    arc: FloatArray, x: FloatArray, z: FloatArray, emitter_x: FloatArray, emitter_z: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Where along the ground each emitter is nearest, and how near, if it is within a wavelength."""
    foot_arc, clearance = np.zeros(emitter_x.size), np.ones(emitter_x.size)
    for i in range(x.size - 1):
        length = arc[i + 1] - arc[i]
        if length == 0:
            continue
        along_x, along_z = (x[i + 1] - x[i]) / length, (z[i + 1] - z[i]) / length
        for e in range(emitter_x.size):
            if x[i] - 1 < emitter_x[e] < x[i + 1] + 1:
                dx, dz = emitter_x[e] - x[i], emitter_z[e] - z[i]
                along = min(max(dx * along_x + dz * along_z, 0.0), length)
                distance = np.hypot(dx - along * along_x, dz - along * along_z)
                if distance < clearance[e]:
                    foot_arc[e], clearance[e] = arc[i] + along, distance
    return foot_arc, clearance


@kernel
def _lay_edges(places: FloatArray, steps: FloatArray) -> FloatArray:
    """Walk both ways from the tower with the widest steps that the sorted places allow."""
    for i in range(1, places.size):
        steps[i] = min(steps[i], steps[i - 1] + GROWTH * (places[i] - places[i - 1]))
    for i in range(places.size - 2, -1, -1):
        steps[i] = min(steps[i], steps[i + 1] + GROWTH * (places[i + 1] - places[i]))
    tower = int(-places[0] / FINEST_STEP) + 2
    edges = np.empty(tower + int(places[-1] / FINEST_STEP) + 3)
    first = last = tower
    for direction in (-1, 1):
        i, count, here = 0, tower, 0.0
        while places[0] < here < places[-1]:
            edges[count] = here
            first, last = min(first, count), max(last, count)
            step = WIDEST_STEP
            for lead in (0.0, 0.5):  # the second pass measures at the middle of the step
                probe = here + direction * lead * step
                while i > 0 and places[i] > probe:
                    i -= 1
                while i < places.size - 2 and places[i + 1] < probe:
                    i += 1
                from_before = steps[i] + GROWTH * abs(probe - places[i])
                step = min(WIDEST_STEP, from_before, steps[i + 1] + GROWTH * abs(places[i + 1] - probe))
            here += direction * step
            count += direction
    return edges[first : last + 1]


@kernel
def _cells(
    edges: FloatArray, arc: FloatArray, point: ComplexArray, impedance: ComplexArray
) -> tuple[ComplexArray, ComplexArray, ComplexArray]:
    """Each cell's mean position, chord and mean impedance, with points as x + jz."""
    position = np.zeros(edges.size - 1, np.complex128)
    chord, mean_impedance = np.zeros(edges.size - 1, np.complex128), np.zeros(edges.size - 1, np.complex128)
    i = 0
    for cell in range(edges.size - 1):
        low = edges[cell]
        while low < edges[cell + 1]:
            while arc[i + 1] <= low:
                i += 1
            high = min(edges[cell + 1], arc[i + 1])
            tangent = (point[i + 1] - point[i]) * (1 / (arc[i + 1] - arc[i]))
            share = (high - low) / (edges[cell + 1] - edges[cell])
            position[cell] += share * (point[i] + tangent * ((low + high) / 2 - arc[i]))
            chord[cell] += tangent * (high - low)
            mean_impedance[cell] += share * impedance[i]
            low = high
    return position, chord, mean_impedance
