"""Elevation rasters: open, download, cache, sample. Knows nothing of radio."""

from hfterrain.terrain.demo import DEMO_LOCATION
from hfterrain.terrain.map_databases import use_own_map_databases
from hfterrain.terrain.model import Cover, Samples, Terrain
from hfterrain.terrain.opening import open_terrain, raster_centre
from hfterrain.terrain.options import TerrainOptions
from hfterrain.terrain.surface import Surface

__all__ = ["DEMO_LOCATION", "Cover", "Samples", "Surface", "Terrain", "TerrainOptions", "open_terrain", "raster_centre"]

use_own_map_databases()
