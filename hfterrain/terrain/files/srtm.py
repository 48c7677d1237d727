"""Raw SRTM tiles. They are placed only by their names, which GDAL fails on once a browser has changed them."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from hfterrain.core.arrays import FloatArray
from hfterrain.core.errors import InputError
from hfterrain.core.units import METRES_PER
from hfterrain.terrain.files.cleaning import clean_heights
from hfterrain.terrain.options import TerrainOptions
from hfterrain.terrain.tiles import Grid, Tile, as_slice

_SHAPES = {2 * rows * columns: (rows, columns) for rows, columns in ((1201, 1201), (3601, 3601), (3601, 1801))}
MAX_SRTM_BYTES = max(_SHAPES)


def srtm_tile(label: str, names: Sequence[str], size: int, load: Callable[[], bytes], options: TerrainOptions) -> Tile:
    """The innermost of the names that holds a corner, such as N44W072, places the tile."""
    corner = re.search(r"([NS])([0-8]\d|90)([EW])(0\d\d|1[0-7]\d|180)", "/".join(reversed(names)).upper())
    if not corner:
        raise InputError(f"Only its name says where {label} lies. Give it back its first name, such as N44W072.hgt.")
    south_deg = int(corner[2]) * (1 if corner[1] == "N" else -1)
    west_deg = int(corner[4]) * (1 if corner[3] == "E" else -1)
    damaged = InputError(f"{label} is cut short or is no SRTM tile: none is of its size. Download it again.")
    if size not in _SHAPES:
        raise damaged
    shape = _SHAPES[size]

    def read(rows: range, columns: range) -> FloatArray:
        if len(data := load()) != size:
            raise damaged
        values = np.frombuffer(data, ">i2").reshape(shape)[as_slice(rows), as_slice(columns)].astype(np.float32)
        return clean_heights(values, label, METRES_PER[options.dem_units or "m"], 0.0, options.sea_level_m)

    return Tile(label, Grid.in_degrees(south_deg + 1, west_deg, 1 / (shape[0] - 1), 1 / (shape[1] - 1), shape), read)
