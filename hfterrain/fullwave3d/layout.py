"""How much ground is solved, how finely, and what that costs. Lengths are wavelengths."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import fft, ndimage

from hfterrain.core.arrays import ComplexArray, FloatArray
from hfterrain.fullwave3d.mesh import Mesh
from hfterrain.fullwave3d.neighbours import Window
from hfterrain.fullwave3d.sheet import air_space, sheet_levels
from hfterrain.ground.soil import surface_impedance

GroundGrid = Callable[[FloatArray, FloatArray], tuple[FloatArray, ComplexArray]]
"""From evenly spaced x and y to the ground's height and complex permittivity, each [x, y]."""

STEEPEST = 1.2
"""Steeper ground is eased to this slope, as the march carries only waves within about 60° of its axis."""

# Along x, then y: the usual step, the fine one, and the slope near the tower that calls for the fine one.
_STEPS = ((1 / 3, 1 / 4, 0.4), (1 / 2, 2 / 5, 0.6))
_NEAR = 6.0
_LANES = 16  # inner loops run fastest on a multiple of so many columns
_FADE = 6.0
_LEVEL_RUN = 2.0
_BYTES_A_NODE, _BYTES_A_NODE_AND_FIELD = 420, 18
_LEAST_CLEAR, _LEAST_MARGIN = 18.0, 10.0
_CLEAR, _MARGIN = 1.3, 0.7  # in radii of the first Fresnel zone at the far end
_MOST_WIDENING = 1.5


@dataclass(frozen=True)
class Layout:
    """The rectangle that one solve covers.

    Attributes:
        behind: How far it reaches behind the tower.
        ahead: The range. The ground is level along each bearing from there on.
        bearings_deg: The bearings that it serves, to the left of its x axis.
        clear: How far to each side of a bearing the ground counts in full.
        margin: The width of the absorber beyond that.
        levels: About how many points the sheet needs from bottom to top.
        steps: The distances between rows and between columns.
    """

    behind: float
    ahead: float
    bearings_deg: tuple[float, ...]
    clear: float
    margin: float
    levels: int = 0
    steps: tuple[float, float] = (_STEPS[0][0], _STEPS[1][0])

    @property
    def x(self) -> FloatArray:
        """The rows, one of which passes through the tower."""
        last = math.ceil((self.ahead + _LEVEL_RUN + _FADE) / self.steps[0])
        return np.arange(-math.ceil(self.behind / self.steps[0]), last + 1) * self.steps[0]

    @property
    def y(self) -> FloatArray:
        """The columns, which are the same to the left as to the right."""
        fan = self.ahead * math.tan(math.radians(max(map(abs, self.bearings_deg))))
        wanted = 2 * (fan + self.clear + self.margin) / self.steps[1]
        count = _LANES * fft.next_fast_len(round(wanted / _LANES + 0.25), real=False)
        return (np.arange(count) - (count - 1) / 2) * self.steps[1]

    def shortened(self, share: float) -> "Layout":
        """At most what the layout would be at a share of its range."""
        root = math.sqrt(share)
        clear, margin = max(_LEAST_CLEAR * _MOST_WIDENING, self.clear * root), max(_LEAST_MARGIN, self.margin * root)
        return replace(self, ahead=self.ahead * share, clear=min(clear, self.clear), margin=margin)

    def memory_bytes(self, fields: int) -> int:
        """The most that a solve of so many independent fields holds at once."""
        sheets = 50 + fields * (2 * Window.of(*self.steps).ramp + 20)
        return self.y.size * (
            self.x.size * (_BYTES_A_NODE + _BYTES_A_NODE_AND_FIELD * fields) + 8 * self.levels * sheets
        )


def lay_out(
    ground: GroundGrid, behind: float, ahead: float, antenna_size: FloatArray, bearings_deg: Sequence[float] = (0.0,)
) -> Layout:
    """Choose the rectangle from a quick, coarse look at the ground.

    It is wide enough for the first Fresnel zones at its far end, and wider where slopes to the side can mirror the
    signal onto a bearing.

    Args:
        ground: The terrain.
        behind: How far behind the tower the ground should count.
        ahead: The range.
        antenna_size: How far the antennas reach from the foot of the tower, along x, y and z.
        bearings_deg: To the left of the x axis.
    """
    zone = math.sqrt(ahead)
    behind = behind + antenna_size[0] + _FADE / 2
    ahead = max(ahead, antenna_size[0] + 4)
    clear = max(_LEAST_CLEAR, _CLEAR * zone) + antenna_size[1]
    layout = Layout(
        behind, ahead, tuple(bearings_deg), clear, max(_LEAST_MARGIN, _MARGIN * zone), steps=_steps_for(ground)
    )
    x = np.linspace(0, ahead, 129)
    y = np.linspace(-1, 1, 65) * (layout.y[-1] + (_MOST_WIDENING - 1) * clear)
    z = ground(x, y)[0]
    mirrors = max(_farthest_mirror(x, y, z, antenna_size[2], each, _MOST_WIDENING * clear) for each in bearings_deg)
    layout = replace(layout, clear=min(max(clear, mirrors + zone / 2), _MOST_WIDENING * clear))
    return replace(layout, levels=sheet_levels(*air_space(x, z[:, abs(y) <= layout.y[-1]], antenna_size[2])))


def _steps_for(ground: GroundGrid) -> tuple[float, float]:
    """Near the tower, strong waves run backwards and sideways too.

    A slope shortens them on the map, until a coarse mesh would take them for waves that run forward.
    """
    around = np.arange(-_NEAR, _NEAR + 0.1, 0.5)
    slopes = np.array(np.gradient(ground(around, around)[0], 0.5))
    step_x, step_y = (
        fine if abs(slope).max() > steep else usual for slope, (usual, fine, steep) in zip(slopes, _STEPS, strict=True)
    )
    return step_x, step_y


def _farthest_mirror(
    x: FloatArray, y: FloatArray, z: FloatArray, height: float, left_deg: float, limit: float
) -> float:
    """How far to the side of a bearing lies ground that the antenna sees, and that reflects it along the bearing."""
    ray = np.array([*np.meshgrid(x[1:], y, indexing="ij"), z[1:] - height])
    seen = np.ones(ray.shape[1:], bool)
    for share in np.linspace(0.05, 0.95, 19):
        between = [share * ray[0] / x[1], (share * ray[1] - y[0]) / (y[1] - y[0])]
        seen &= ndimage.map_coordinates(z, between, order=1, mode="nearest") - height <= share * ray[2] + 1
    slopes = np.array(np.gradient(z, x, y))[:, 1:]
    normal = np.array([*-slopes, np.ones(seen.shape)])
    normal /= np.linalg.norm(normal, axis=0)
    unit = ray / np.linalg.norm(ray, axis=0)
    facing = -(unit * normal).sum(axis=0)
    out = unit + 2 * facing * normal
    off_deg = np.degrees(np.arctan2(out[1], out[0])) - left_deg
    aside = abs(ray[1] - ray[0] * math.tan(math.radians(left_deg)))
    mirrors = seen & (facing > 0.02) & (abs(off_deg) < 3) & (out[2] > 0) & (out[2] < 0.6) & (aside < limit)
    return float(aside[mirrors].max(initial=0))


def build_mesh(layout: Layout, ground: GroundGrid, ridges: bool = False) -> Mesh:
    """The nodes on the ground. With `ridges`, only those on the x axis, which stand for all to their sides."""
    x, y = layout.x, np.zeros(1) if ridges else layout.y
    z, permittivity = ground(x, y)
    eased = _eased(_eased(z, x, STEEPEST * layout.steps[0]).T, y, STEEPEST * layout.steps[1]).T
    impedance = np.array(
        [1 / surface_impedance(permittivity, "horizontal"), surface_impedance(permittivity, "vertical")], np.complex64
    )
    return Mesh(x, y, np.ascontiguousarray(eased), impedance, _FADE, layout.margin, layout.steps[1], abs(eased - z))


def _eased(z: FloatArray, along: FloatArray, most: float) -> FloatArray:
    """The ground with no row more than `most` above or below the last, going outward from where `along` is 0.

    So the tower's own ground and the radial stay as they are, and each cliff keeps its nearer edge.
    """
    if abs(np.diff(z, axis=0)).max(initial=0) <= most:
        return z
    z = z.copy()
    for outward in (np.flatnonzero(along >= 0), np.flatnonzero(along <= 0)[::-1]):
        for last, row in itertools.pairwise(outward):
            z[row] = np.clip(z[row], z[last] - most, z[last] + most)
    return z
