"""The built-in site, on the real raster that comes with matplotlib."""

import importlib.util
from pathlib import Path

import numpy as np

from hfterrain.core.locations import Location
from hfterrain.terrain.tiles import Grid, Tile, array_tile

DEMO_LOCATION = Location(36.5758, -84.2108, "Demo Hill, Tennessee")
DEMO_NAME = "the demo terrain"
DEMO_NOTICE = "Terrain of the Jacksboro Fault, Tennessee, from matplotlib's sample data."


def demo_tile() -> Tile:
    """The raster is found without importing matplotlib, which would take longer than the demo's solves."""
    package = importlib.util.find_spec("matplotlib")
    assert package and package.origin
    with np.load(Path(package.origin).parent / "mpl-data" / "sample_data" / "jacksboro_fault_dem.npz") as data:
        height_m, row_deg, column_deg = data["elevation"], float(data["dy"]), float(data["dx"])
        # The file's `ymin` is the outer edge of its first row, which is the northern one.
        north_deg, west_deg = float(data["ymin"]) - row_deg / 2, float(data["xmin"]) + column_deg / 2
    return array_tile(DEMO_NAME, Grid.in_degrees(north_deg, west_deg, row_deg, column_deg, height_m.shape), height_m)
