"""The worldwide map of the heights of trees, by Meta and the World Resources Institute."""

from pathlib import Path

import numpy as np

from hfterrain.core.arrays import FloatArray
from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location
from hfterrain.core.progress import Progress
from hfterrain.terrain.corrections.kinds import TALLEST_TREES_M
from hfterrain.terrain.downloads.cache import CachedFile, unsaved_notes
from hfterrain.terrain.downloads.products import base_url
from hfterrain.terrain.downloads.remote import RemoteRaster, until_unchanged
from hfterrain.terrain.downloads.web_mercator import TileKey, tiles_within, world_place, world_radius
from hfterrain.terrain.layers import Layer, read_layers
from hfterrain.terrain.tiles import Tile

CANOPY_NOTICE = "Canopy heights © Meta and the World Resources Institute, CC BY 4.0"

_ZOOM = 10
_CURE = "or give `trees` a height such as 18m, or your own raster"
# Up to each distance, the map is read from its coarsest overview with pixels no larger than this. Both are metres.
_PIXELS_WITHIN_M = ((1_500.0, 5.0), (6_000.0, 20.0), (np.inf, 80.0))


def download_canopy(centre: Location, reach_m: float, progress: Progress) -> tuple[list[Layer], list[str]]:
    """The trees' heights within reach, as layers with the finest first, and notes."""
    return until_unchanged(lambda: _download(centre, reach_m, progress))


def _download(centre: Location, reach_m: float, progress: Progress) -> tuple[list[Layer], list[str]]:
    url, layers = base_url("HFTERRAIN_CANOPY_URL"), []
    unsaved: dict[Path, bytes] = {}
    x, y = map(float, world_place(centre.latitude_deg, centre.longitude_deg))

    def raster(key: TileKey) -> RemoteRaster:
        cached = CachedFile("canopy", key.quadkey, unsaved)
        return RemoteRaster(f"{url}/{key.quadkey}.tif", cached, "the canopy map", progress, _CURE)

    if not any(raster(key).exists for key in tiles_within(_ZOOM, x, y, 0)):
        raise InputError(f"The canopy map has nothing at {centre.coordinates}. Check the place, {_CURE}.")
    for within_m, pixel_m in _PIXELS_WITHIN_M:
        within_m = min(within_m, reach_m)
        keys = tiles_within(_ZOOM, x, y, world_radius(centre.latitude_deg, within_m + pixel_m))
        tiles = [_tile(each, pixel_m) for each in map(raster, keys) if each.exists]
        layers += read_layers(tiles, centre, within_m)
        if within_m == reach_m:
            break
    return layers, unsaved_notes(unsaved)


def _tile(raster: RemoteRaster, pixel_m: float) -> Tile:
    raster = raster.coarsened(pixel_m / abs(raster.grid().matrix[0, 0]))

    def read(rows: range, columns: range) -> FloatArray:
        height_m = raster.read(rows, columns)
        return np.where((height_m >= 0) & (height_m <= TALLEST_TREES_M), height_m, np.float32(np.nan))

    return Tile("canopy map", raster.grid(), read)
