"""A grid of values that is placed on the Earth but not yet read."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hfterrain.core.arrays import BoolArray, FloatArray
from hfterrain.terrain.projection import DEGREES, Projection


@dataclass(frozen=True, eq=False)
class Grid:
    """`matrix` takes (column, row, 1) to (x, y, 1). Whole columns and rows are the centres of pixels."""

    projection: Projection
    matrix: FloatArray
    rows: int
    columns: int

    @classmethod
    def in_degrees(
        cls, north_deg: float, west_deg: float, row_deg: float, column_deg: float, shape: tuple[int, int]
    ) -> "Grid":
        """From the centre of the north-west pixel."""
        matrix = np.array([[column_deg, 0, west_deg], [0, -row_deg, north_deg], [0, 0, 1]], float)
        return cls(Projection(DEGREES), matrix, *shape)

    def pixel(self, x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The row and column, with their fractions."""
        (a, b), (c, d) = np.linalg.inv(self.matrix[:2, :2])
        east, north = x - self.matrix[0, 2], y - self.matrix[1, 2]
        return c * east + d * north, a * east + b * north

    def place(self, row: FloatArray, column: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The latitude and longitude."""
        x, y, _ = self.matrix @ np.array([column, row, np.ones_like(row)])
        return self.projection.inverse(x, y)

    def covers(self, latitude_deg: FloatArray, longitude_deg: FloatArray, inset: float = -0.5) -> BoolArray:
        """Whether places lie inside the outer pixels' centres by `inset` pixels. By default, anywhere on a pixel."""
        x, y = self.projection.forward(latitude_deg, longitude_deg)
        middle_x = self.matrix[0] @ ((self.columns - 1) / 2, (self.rows - 1) / 2, 1)
        row, column = self.pixel(self.projection.near(x, middle_x), y)
        return (
            (row >= inset) & (row <= self.rows - 1 - inset) & (column >= inset) & (column <= self.columns - 1 - inset)
        )


@dataclass(frozen=True, eq=False)
class Tile:
    """`read(rows, columns)` gives those pixels as float32, in metres if they are heights, with NaN where unknown."""

    name: str
    grid: Grid
    read: Callable[[range, range], FloatArray]
    notes: tuple[str, ...] = ()


def as_slice(indices: range) -> slice:
    return slice(indices.start, indices.stop, indices.step)


def array_tile(name: str, grid: Grid, values: FloatArray) -> Tile:
    return Tile(name, grid, lambda rows, columns: values[as_slice(rows), as_slice(columns)].astype(np.float32))
