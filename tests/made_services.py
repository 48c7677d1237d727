"""Tiles of known surfaces, laid out as the download services lay theirs."""

import functools

import numpy as np
from rasterio.io import MemoryFile
from rasterio.transform import Affine

from hfterrain.core.locations import Location
from hfterrain.terrain import TerrainOptions, open_terrain

KRAKOW = Location(50.06, 19.94)
DAKOTA = Location(47.2, -103.8)
NEAR = ("--range", "2km", "--azimuths", "4", "--json")


def slope(latitude_deg, longitude_deg):
    """A plane near each whole degree, the same on both sides of the antimeridian."""
    return 1500 + 2000 * ((latitude_deg + 0.5) % 1 - 0.5) + 900 * ((longitude_deg + 0.5) % 1 - 0.5)


def rough(latitude_deg, longitude_deg):
    """The slope with centimetres of noise, so that a tile is too large to come in one piece."""
    return slope(latitude_deg, longitude_deg) + np.random.default_rng(1).uniform(-0.02, 0.02, latitude_deg.shape)


def higher(latitude_deg, longitude_deg):
    return rough(latitude_deg, longitude_deg) + 25


def land(latitude_deg, longitude_deg):
    return np.zeros(latitude_deg.shape)


@functools.cache
def geotiff(surface, north_deg, west_deg, rows, columns, usgs=False, dtype="float32", driver="COG"):
    """Copernicus has a pixel's centre on the corner. 3DEP has a pixel's corner there, and six more pixels all round."""
    extra, shift = (6, 0.5) if usgs else (0, 0)
    row, column = np.mgrid[-extra : rows + extra, -extra : columns + extra] + shift
    values = surface(north_deg - row / rows, west_deg + column / columns).astype(dtype)
    edge = extra + 0.5 - shift
    transform = Affine(1 / columns, 0, west_deg - edge / columns, 0, -1 / rows, north_deg + edge / rows)
    crs, nodata = ("EPSG:4269", -999999) if usgs else ("EPSG:4326", None)
    layout = {"blocksize": 128, "overviews": "NONE"} if driver == "COG" else {}
    with MemoryFile() as file:
        size = *values.shape[::-1], 1
        with file.open(driver, *size, crs, transform, dtype, nodata, compress="deflate", **layout) as raster:
            raster.write(values, 1)
        return file.read()


def add_copernicus(server, corner, surface=rough, mask=land, metres=30, shape=(720, 720), driver="COG"):
    south_deg = int(corner[1:3]) * (1 if corner[0] == "N" else -1)
    west_deg = int(corner[8:11]) * (1 if corner[7] == "E" else -1)
    stem = f"Copernicus_DSM_COG_{ {30: 10, 90: 30}[metres] }_{corner}"
    path = f"/glo{metres}/{stem}_DEM/{stem}_DEM.tif"
    server.files[path] = geotiff(surface, south_deg + 1, west_deg, *shape, driver=driver)
    if mask:
        water = geotiff(mask, south_deg + 1, west_deg, *shape, dtype="uint8", driver="GTiff")
        server.files[f"/glo{metres}/{stem}_DEM/AUXFILES/{stem}_WBM.tif"] = water
    return path


def add_3dep(server, surface, code="13", north_deg=48, west_deg=-104):
    corner = f"n{north_deg}w{-west_deg:03d}"
    path = f"/3dep/{code}/TIFF/current/{corner}/USGS_{code}_{corner}.tif"
    server.files[path] = geotiff(surface, north_deg, west_deg, 900, 900, usgs=True)


def error_m(terrain, site, surface=slope, span_deg=0.015):
    offsets_deg = np.linspace(-span_deg, span_deg, 201)
    places = np.meshgrid(site.latitude_deg + offsets_deg, site.longitude_deg + offsets_deg)
    return abs(terrain.sample(*places).height_m - surface(*places)).max()


def download(site, reach_m=3000, **options):
    return open_terrain(TerrainOptions(**options), site, reach_m)
