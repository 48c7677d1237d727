"""Mapterhorn, GEDTM30 and the canopy map, against a server on loopback."""

import functools
import io
import pickle

import numpy as np
import pytest
from made_services import DAKOTA, KRAKOW, NEAR, add_3dep, add_copernicus, download, error_m, geotiff, higher, slope
from PIL import Image
from rasterio.io import MemoryFile
from rasterio.transform import Affine

from hfterrain.core.errors import InputError
from hfterrain.core.geodesy import travel
from hfterrain.core.locations import Location
from hfterrain.terrain import Cover, Surface

GEDTM_FILE = "/gedtm/gedtm_rf_m_30m_s_20060101_20151231_go_epsg.4326.3855_v1.2.tif"


def hills(latitude_deg, longitude_deg):
    return 300 + 40 * np.sin(900 * latitude_deg) * np.cos(np.radians(36_000 * longitude_deg))


@functools.cache
def webp(surface, zoom, x, y, offset_m=0.0):
    """Rounded as Mapterhorn rounds: to 25 cm at zoom 13, and half as much at each finer one."""
    across, down = ((each + (np.arange(512) + 0.5) / 512) / 2**zoom for each in (x, y))
    latitude_deg = np.degrees(2 * np.arctan(np.exp(np.pi * (1 - 2 * down))) - np.pi / 2)
    rounding_m = 0.25 * 2.0 ** (13 - zoom)
    height_m = np.round((surface(latitude_deg[:, None], across * 360 - 180) + offset_m) / rounding_m) * rounding_m
    code = np.round((height_m + 32768) * 256).astype(np.uint32)
    file = io.BytesIO()
    picture = Image.fromarray(np.dstack([code >> 16, code >> 8, code]).astype(np.uint8))
    picture.save(file, "WEBP", lossless=True, method=0, quality=0)
    return file.getvalue()


class Tiles(dict):
    """A server's files, with Mapterhorn's made on demand by `tile(zoom, x, y)`."""

    def __init__(self, tile, files):
        super().__init__(files)
        self.tile = tile

    def get(self, path):
        if not path.startswith("/mapterhorn/"):
            return super().get(path)
        return self.tile(*map(int, path.removesuffix(".webp").split("/")[2:]))


def serve(server, tile=lambda *key: webp(hills, *key), corner="N50_00_E019_00"):
    add_copernicus(server, corner)
    server.files = Tiles(tile, server.files)


def tile_requests(server):
    return [path for path in server.requests if "mapterhorn" in path]


def test_auto_takes_lidar_right_to_five_centimetres_and_the_second_run_is_offline(server, run):
    serve(server)
    terrain = pickle.loads(pickle.dumps(download(KRAKOW, 1000)))
    assert error_m(terrain, KRAKOW, hills, 0.004) < 0.05
    assert (terrain.surface, terrain.notes) == (Surface.BARE_EARTH, ())
    assert terrain.description == "Mapterhorn lidar, 1.5 m pixels, bare earth."
    assert "© Mapterhorn" in terrain.notice
    assert not any(path.endswith("DEM.tif") for path in server.requests)
    server.stop()
    answer = run("profiles", "50.06,19.94", "--range", "300m", "--azimuths", "2", "--json").json
    assert answer["radials"][0]["height_m"][0] == pytest.approx(hills(50.06, 19.94), abs=0.05)


def level(latitude_deg, longitude_deg):
    return 200 + 0 * (latitude_deg + longitude_deg)


def test_zooms_meet_with_no_step_and_30_km_takes_about_a_hundred_tiles(server):
    """Each zoom is 4 m above the next finer one here, and the lidar ends to the east."""

    def tile(zoom, x, y):
        is_abroad = zoom >= 13 and x >> (zoom - 13) > 4549
        return None if is_abroad else webp(level, zoom, 0, 0, 4.0 * (15 - zoom))

    serve(server, tile)
    terrain = download(KRAKOW, 30_600)
    height_m = terrain.sample(*travel(KRAKOW, np.arange(0, 360, 30)[:, None], np.arange(0, 30_600, 2.0))).height_m
    assert abs(np.diff(height_m)).max() < 0.4
    assert height_m[:, 0] == pytest.approx(200) and height_m[:, -1].min() > 216 - 1e-9
    assert "The lidar ends" in " ".join(terrain.notes)
    assert terrain.holds_treetops(*travel(KRAKOW, np.array([90, 270]), 4000)).tolist() == [True, False]

    server.files.tile = lambda zoom, x, y: webp(level, zoom, 0, 0)
    server.requests.clear()
    download(Location(50.5, 19.5), 30_600)
    assert len(tile_requests(server)) < 115


def test_where_there_is_no_lidar_auto_is_copernicus_and_mapterhorn_says_what_it_has(server):
    serve(server, lambda zoom, x, y: webp(slope, zoom, x, y) if zoom < 13 else None)
    terrain = download(KRAKOW)
    assert (terrain.name, len(tile_requests(server))) == ("Copernicus GLO-30", 1)
    assert "treetops" in terrain.description and "gedtm" in terrain.description
    chosen = download(KRAKOW, source="mapterhorn")
    assert error_m(chosen, KRAKOW) < 0.3
    assert chosen.description.startswith("Mapterhorn's copy of Copernicus GLO-30, 30 m pixels, with treetops")
    with pytest.raises(InputError, match="count twice"):
        download(KRAKOW, source="mapterhorn", trees=18.0)


def test_a_survey_that_stops_at_zoom_13_serves_across_the_antimeridian(server):
    serve(server, lambda zoom, x, y: webp(slope, zoom, x, y) if zoom <= 13 else None, "S17_00_E179_00")
    site = Location(-16.8, 179.998)
    terrain = download(site, 2500)
    assert error_m(terrain, site) < 0.13
    assert terrain.resolution_m == pytest.approx(9.1, abs=0.1)


def test_3dep_comes_before_mapterhorn(server):
    add_3dep(server, slope)
    serve(server, corner="N47_00_W104_00")
    assert "3DEP" in download(DAKOTA).name
    assert not tile_requests(server)


def test_land_that_has_no_tiles_is_filled_from_copernicus(server):
    serve(server, lambda zoom, x, y: webp(slope, zoom, x, y) if (zoom, x) == (13, 4549) else None)
    terrain = download(KRAKOW, 2500)
    assert terrain.name == "Mapterhorn lidar and Copernicus GLO-30"
    assert error_m(terrain, KRAKOW) < 0.13


FAULTS = {429: "answered 429", 503: "answered 503", "half": "cut short", "login page": "login page"}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_failure_is_an_error_or_for_auto_a_note_and_is_not_kept(server, fault):
    serve(server)
    server.fault = lambda path, first: (fault if first == 0 else 503) if "mapterhorn" in path else None
    with pytest.raises(InputError, match="answered 503" if fault == "half" else FAULTS[fault]):
        download(KRAKOW, 500, source="mapterhorn")
    fallen_back = download(KRAKOW, 500)
    assert fallen_back.name == "Copernicus GLO-30"
    assert "Mapterhorn could not be reached" in fallen_back.notes[0]

    server.fault = lambda path, first: (fault if first == 0 else 503) if "mapterhorn/15" in path else None
    with pytest.raises(InputError, match="Mapterhorn"):
        download(KRAKOW, 500)
    server.fault = lambda path, first: None
    assert error_m(download(KRAKOW, 500), KRAKOW, hills, 0.003) < 0.05


def test_passing_faults_are_retried_and_a_damaged_tile_is_refused(server):
    serve(server, lambda *key: webp(hills, *key)[:3000])
    with pytest.raises(InputError, match="damaged"):
        download(KRAKOW, 500, source="mapterhorn")
    server.files.tile, fates = lambda *key: webp(hills, *key), {}
    server.fault = lambda path, first: next(fates.setdefault(path, iter([429, "half", 503])), None)
    assert error_m(download(KRAKOW, 500), KRAKOW, hills, 0.003) < 0.05


def cog(values, crs, transform, nodata=None, scale=1.0):
    with MemoryFile() as file:
        size = *values.shape[::-1], 1
        options = {"blocksize": 256, "overview_resampling": "average", "compress": "deflate"}
        with file.open("COG", *size, crs, transform, values.dtype, nodata, **options) as raster:
            raster.write(values, 1)
            raster.scales = (scale,)
        return file.read()


@functools.cache
def gedtm():
    row, column = np.mgrid[:1500, :1500] + 0.5
    height_m = slope(50.49 - row / 1800, 19.51 + column / 1800).astype("float32")
    height_m += np.random.default_rng(0).uniform(-0.02, 0.02, height_m.shape).astype("float32")
    height_m[:3, :3] = 3.4e38
    return cog(height_m, "EPSG:4326", Affine(1 / 1800, 0, 19.51, 0, -1 / 1800, 50.49), 3.4e38, 0.1)


def test_gedtm_is_bare_earth_with_no_scale_and_far_ground_comes_from_its_overview(server):
    add_copernicus(server, "N50_00_E019_00", higher)
    server.files[GEDTM_FILE] = gedtm()
    terrain = download(KRAKOW, 28_000, source="gedtm")
    assert error_m(terrain, KRAKOW, span_deg=0.17) < 0.03
    assert (terrain.surface, terrain.name) == (Surface.BARE_EARTH, "GEDTM30")
    assert "OpenGeoHub" in terrain.notice and "estimate" in terrain.description
    assert sum(layer.levels[0].values.size for layer in terrain.heights) < 0.5 * 1010 * 1410


@pytest.mark.parametrize("fault", [404, *FAULTS])
def test_gedtm_in_trouble_is_an_error(server, fault):
    add_copernicus(server, "N50_00_E019_00")
    server.files[GEDTM_FILE] = gedtm()
    server.fault = lambda path, first: fault if "gedtm" in path else None
    with pytest.raises(InputError, match=FAULTS.get(fault, "HFTERRAIN_GEDTM_URL")):
        download(KRAKOW, source="gedtm")


def lake_to_the_north(latitude_deg, longitude_deg):
    return 2 * (latitude_deg > 50.07)


def test_the_canopy_map_plants_trees_on_land(server, run):
    """Kraków is in the zoom 10 tile at x 568, y 347. The trees are 22 m tall to the east of the site."""
    add_copernicus(server, "N50_00_E019_00", mask=lake_to_the_north)
    server.files[GEDTM_FILE] = geotiff(slope, 51, 19, 720, 720)
    side_m = 2 * np.pi * 6378137 / 1024
    east = (568 + (np.arange(4096) + 0.5) / 4096) / 1024 * 360 - 180 > 19.939
    for quadkey, y in (("1202133020", 346), ("1202133022", 347)):
        transform = Affine(side_m / 4096, 0, 56 * side_m, 0, -side_m / 4096, (512 - y) * side_m)
        trees_m = np.tile(22 * east, (4096, 1)).astype("uint8")
        server.files[f"/canopy/{quadkey}.tif"] = cog(trees_m, "EPSG:3857", transform)
    answer = run("profiles", "50.06,19.94", "--source", "gedtm", "--trees", "map", *NEAR).json
    north, east, _, west = answer["radials"]
    assert set(east["trees_m"]) == {22}
    assert (west["trees_m"][0], west["trees_m"][-1], north["trees_m"][-1]) == (22, 0, 0)
    assert "World Resources Institute" in answer["terrain"]["notice"]
    assert download(KRAKOW, source="gedtm").sample(50.075, 19.94).cover == Cover.FRESH_WATER

    assert "count twice" in run("profiles", "50.06,19.94", "--trees", "map", *NEAR).refusal
    assert "has nothing at" in run("profiles", "50.8,19.2", "--source", "gedtm", "--trees", "map", *NEAR).refusal
    server.fault = lambda path, first: 503 if "canopy" in path else None
    assert "--trees" in run("profiles", "50.5,19.2", "--source", "gedtm", "--trees", "map", *NEAR).refusal
