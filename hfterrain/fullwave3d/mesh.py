"""The grid of nodes on the ground. Lengths are wavelengths; x is ahead, y to the left and z up."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import ndimage, special

from hfterrain.core.arrays import ComplexArray, FloatArray

_DERIVATIVE = np.array([1, -8, 0, 8, -1]) / 12


def smooth_step(t: FloatArray) -> FloatArray:
    """Rises from 0 at t = 0 to 1 at t = 1, with no corner that could scatter a wave."""
    return 0.5 * special.erfc(5 * (0.5 - t))


@dataclass(frozen=True, eq=False)
class Mesh:
    """The ground as heights on a regular grid, with the foot of the tower at the origin.

    Attributes:
        x: The rows' distances ahead, evenly spaced.
        y: The columns' distances to the left, evenly spaced.
        z: Heights [row, column]. The last rows are level.
        impedance: [2, row, column], the surface impedance that H meets along x, then across. The first is that of a
            horizontally polarised wave at grazing incidence, and the second that of a vertically polarised one.
        fade: The length over which the ground fades out at its two ends.
        margin: The width of the absorber along each side.
        step_y: The distance between columns. A mesh of one column repeats at that distance, and so is a set of ridges.
        moved: How far each node was raised or lowered, to ease a slope that is too steep.
    """

    x: FloatArray
    y: FloatArray
    z: FloatArray
    impedance: ComplexArray
    fade: float
    margin: float
    step_y: float
    moved: FloatArray

    @property
    def steps(self) -> tuple[float, float]:
        return round(float(self.x[1] - self.x[0]), 9), self.step_y

    def widened(self, y: FloatArray) -> "Mesh":
        """A mesh of one column, repeated at each of `y`."""
        return replace(self, y=y, z=self.z.repeat(y.size, -1), impedance=self.impedance.repeat(y.size, -1))

    @cached_property
    def slopes(self) -> FloatArray:
        """[2, row, column]: dz/dx and dz/dy."""
        return np.array(
            [ndimage.correlate1d(self.z, _DERIVATIVE / self.steps[axis], axis, mode="nearest") for axis in (0, 1)]
        )

    @cached_property
    def into_margin(self) -> FloatArray:
        """For each column, 0 in the clear middle, rising to 1 at the outer edge of an absorber."""
        if self.y.size == 1:
            return np.zeros(1)
        to_edge = np.minimum(self.y - self.y[0], self.y[-1] - self.y) + self.steps[1] / 2
        return np.maximum(0, 1 - to_edge / self.margin)

    @cached_property
    def area(self) -> FloatArray:
        """Each node's share of the map [row, column], faded out at the edges so that they do not scatter."""
        along = smooth_step((self.x - self.x[0]) / self.fade) * smooth_step((self.x[-1] - self.x) / self.fade)
        return np.outer(along, smooth_step(2.5 * (1 - self.into_margin))) * self.steps[0] * self.steps[1]


def unit_currents(slope_x: FloatArray, slope_y: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The electric and magnetic currents [unknown, xyz, ...] for each unit of map area, where the impedance is 1.

    The two unknowns at a node are H·(1, 0, dz/dx) and H·(0, 1, dz/dy). J = n × H, and M is H along the ground.
    """
    one, zero, twist = np.ones_like(slope_x), np.zeros_like(slope_x), -slope_x * slope_y
    electric = np.array([[zero, one, slope_y], [-one, zero, -slope_x]])
    magnetic = np.array([[1 + slope_y**2, twist, slope_x], [twist, 1 + slope_x**2, slope_y]])
    return electric, magnetic / np.sqrt(1 + slope_x**2 + slope_y**2)
