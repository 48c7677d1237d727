"""The nodes on the ground at which the field is solved. Lengths in this package are wavelengths.

The trapezoid rule is very accurate on any smoothly graded mesh, so the spacing is wide and shrinks gradually towards
the few places that need more: the tower, sharp corners, shores, and emitters close to the ground.
"""

from dataclasses import dataclass

import numpy as np

from hfterrain.core.arrays import ComplexArray, FloatArray
from hfterrain.core.jit import lean_kernel
from hfterrain.ground.scene import Surface

WIDEST_STEP = 1 / 4
TOWER_STEP = 1 / 20
SHORE_STEP = 1 / 20
FINEST_STEP = 1 / 40
GROWTH = 0.15  # of the spacing, for each unit of distance from a fine place
CLEAR_STEPS = 1.3  # from this many steps above the ground, an emitter's field is smooth enough to sample

_TOWER_ZONE = 0.3
_REAR_TAIL = 16.0
_REAR_FADE = 9.6
_FRONT_TAIL = 4.0  # short, because level ground at the end adds nothing to the far-field sum
_WOODED_FRONT_TAIL = 10.0
_AMONG_TREES_STEP = 1 / 12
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
    emitter_distance: FloatArray  # from each emitter to the ground, up to 1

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
    """Nodes are laid from the tower outward, so those near it do not depend on where the profile ends.

    Args:
        surface: The ground.
        emitter_x, emitter_z: Where the emitters are, in wavelengths.
    """
    point: ComplexArray = np.asarray(surface.x_m + 1j * surface.z_m, complex) / surface.wavelength_m
    rear = min(point[0].real - _REAR_FADE, min(emitter_x.min(), 0.0) - _REAR_TAIL)
    front = max(point[-1].real, emitter_x.max()) + (_WOODED_FRONT_TAIL if _ends_in_trees(surface) else _FRONT_TAIL)
    point = np.concatenate(([complex(rear, point[0].imag)], point, [complex(front, point[-1].imag)]))
    impedance = np.concatenate((surface.impedance[:1], surface.impedance, surface.impedance[-1:]))
    arc = np.concatenate(([0.0], abs(point[1:] - point[:-1]).cumsum()))
    foot_arc, clearance = _feet(arc, point, np.concatenate((emitter_x + 1j * emitter_z, [0])))
    arc -= foot_arc[-1]

    places = np.concatenate((arc, foot_arc[:-1] - foot_arc[-1], [-_TOWER_ZONE, 0.0, _TOWER_ZONE]))
    steps: FloatArray = np.concatenate(
        (_vertex_steps(arc, point, impedance), clearance[:-1] / CLEAR_STEPS, np.full(3, TOWER_STEP))
    )
    if surface.canopy:
        places = np.concatenate((places, np.interp(emitter_x, point.real, arc)))
        steps = np.concatenate((steps, np.full(emitter_x.size, _AMONG_TREES_STEP)))
    order = places.argsort()
    edges = _lay_edges(places[order], np.maximum(steps[order], FINEST_STEP))
    edges = np.correlate(edges, _SMOOTHING)

    position, chord, mean_impedance = _cells(edges, arc, point, impedance)
    centres = (edges[1:] + edges[:-1]) / 2
    taper = smooth_step((centres - edges[0]) / _REAR_FADE)
    return Mesh(
        centres, position.real, position.imag, chord.real, chord.imag, abs(chord), mean_impedance, taper, clearance[:-1]
    )


def _ends_in_trees(surface: Surface) -> bool:
    return surface.canopy is not None and surface.canopy.height_m[-1] > 0


def _vertex_steps(arc: FloatArray, point: ComplexArray, impedance: ComplexArray) -> FloatArray:
    """Bends are measured between chords, so that roughness far smaller than the wavelength does not count."""
    before, after = (np.interp(arc + shift, arc, point) for shift in (-_CORNER_CHORD, _CORNER_CHORD))
    bend = np.angle((after - point)[1:-1] * (point - before)[1:-1].conj())
    steps = np.full(arc.size, WIDEST_STEP)
    steps[1:-1] = WIDEST_STEP / np.sqrt(1 + (bend / _CORNER_RAD) ** 2)
    shore = 1 + np.flatnonzero(impedance[1:] != impedance[:-1])
    steps[shore] = np.minimum(steps[shore], SHORE_STEP)
    return steps


def _feet(arc: FloatArray, point: ComplexArray, emitter: ComplexArray) -> tuple[FloatArray, FloatArray]:
    """Where along the ground each emitter is nearest, and how near, if within a wavelength. Points are x + jz."""
    first, last = point.real.searchsorted((emitter.real.min() - 1, emitter.real.max() + 1))
    arc, point = arc[first - 1 : last + 1], point[first - 1 : last + 1]
    length = arc[1:] - arc[:-1] + 1e-30
    tangent = (point[1:] - point[:-1]) / length
    offset = emitter[:, None] - point[:-1]
    along = np.minimum(np.maximum((offset * tangent.conj()).real, 0.0), length)
    distance = abs(offset - along * tangent)
    nearest = np.arange(emitter.size), distance.argmin(axis=1)
    return arc[nearest[1]] + along[nearest], np.minimum(distance[nearest], 1.0)


def _lay_edges(places: FloatArray, steps: FloatArray) -> FloatArray:
    """The cells' edges, with the widest steps that the sorted places allow."""
    rise = GROWTH * places
    steps = np.minimum.accumulate(steps - rise) + rise
    steps = np.minimum.accumulate((steps + rise)[::-1])[::-1] - rise
    tower = int(-places[0] / FINEST_STEP) + 2
    edges = np.empty(tower + int(places[-1] / FINEST_STEP) + 3)
    first, last = _walk_edges(places, steps, tower, edges)
    return edges[first : last + 1]


@lean_kernel
def _walk_edges(places: FloatArray, steps: FloatArray, tower: int, edges: FloatArray) -> tuple[int, int]:
    """Fill `edges` both ways from the index `tower`, and return the first and last indices that were filled."""
    first = last = tower
    for direction in range(-1, 2, 2):
        i, count, here = 0, tower, 0.0
        while places[0] < here < places[places.size - 1]:
            edges[count] = here
            first, last = (count, last) if direction < 0 else (first, count)
            step = 0.0
            for _ in range(2):  # the second pass measures at the middle of the step
                probe = here + direction * 0.5 * step
                while i > 0 and places[i] > probe:
                    i -= 1
                while i < places.size - 2 and places[i + 1] < probe:
                    i += 1
                from_before = steps[i] + GROWTH * abs(probe - places[i])
                from_after = steps[i + 1] + GROWTH * abs(places[i + 1] - probe)
                step = from_before if from_before < from_after else from_after
                step = step if step < WIDEST_STEP else WIDEST_STEP
            here += direction * step
            count += direction
    return first, last


def _cells(
    edges: FloatArray, arc: FloatArray, point: ComplexArray, impedance: ComplexArray
) -> tuple[ComplexArray, ComplexArray, ComplexArray]:
    """Each cell's mean position, chord and mean impedance, with points as x + jz."""
    on_edge = np.interp(edges, arc, point)
    chord, length = on_edge[1:] - on_edge[:-1], edges[1:] - edges[:-1]
    # A cell's mean is the middle of its chord, moved by each corner within it.
    position = on_edge[:-1] + chord / 2
    piece = arc[1:] - arc[:-1]
    tangent = (point[1:] - point[:-1]) / (piece + 1e-30)
    corner = arc[1:-1]
    cell = np.minimum(np.maximum(edges.searchsorted(corner) - 1, 0), chord.size - 1)
    lever = np.maximum((corner - edges[cell]) * (edges[cell + 1] - corner), 0.0) / (2 * length[cell])
    np.subtract.at(position, cell, (tangent[1:] - tangent[:-1]) * lever)
    if (impedance == impedance[0]).all():
        return position, chord, np.full(chord.size, impedance[0])
    summed = np.interp(edges, arc, np.concatenate(([0], np.cumsum(impedance[:-1] * piece))))
    return position, chord, np.asarray((summed[1:] - summed[:-1]) / length, complex)
