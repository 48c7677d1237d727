"""Rasters of known surfaces, in the forms that people have them."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import rasterio
from rasterio.transform import Affine
from synthetic_rasters import centred, hills, plane, pull, surface_on, worst_error_m, write, write_surface

from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location
from hfterrain.profiles.radials import RadialOptions, pull_radials, radial_notes
from hfterrain.terrain import TerrainOptions, open_terrain, raster_centre

SITE = Location(42.7, -73.2)
UTM = "EPSG:32618"
ARC_SECOND = 1 / 3600
FOOT = 0.3048


def hill_raster(size=200):
    transform = centred(SITE, UTM, 30, size)
    return surface_on(hills, SITE, UTM, transform, (size, size)), transform


@pytest.mark.parametrize(
    ("site", "crs", "pixel", "resolution_m"),
    [
        pytest.param(SITE, "EPSG:4326", ARC_SECOND, 30.9, id="degrees"),
        pytest.param(SITE, UTM, 30, 30, id="UTM"),
        pytest.param(SITE, "EPSG:3857", 40, 29.4, id="Web Mercator"),
        pytest.param(SITE, "EPSG:2260", 100, 30.5, id="state plane feet"),
        pytest.param(SITE, "EPSG:5070", 30, 30.2, id="Albers"),
        pytest.param(SITE, "EPSG:26718", 30, 30, id="NAD27"),
        pytest.param(Location(54.5, -3.1), "EPSG:27700", 25, 25, id="British grid"),
        pytest.param(Location(-43.5, 171.5), "EPSG:2193", 25, 25, id="northing first"),
        pytest.param(Location(70.2, 25), "EPSG:4326", ARC_SECOND / 2, 15.5, id="70 north"),
        pytest.param(Location(70.2, 25), "EPSG:3413", 30, 30, id="polar"),
        pytest.param(Location(-89.995, 40), "EPSG:3031", 30, 30.8, id="over the pole"),
        pytest.param(Location(-16.8, 179.995), "EPSG:4326", ARC_SECOND, 30.7, id="past 180"),
        pytest.param(Location(-16.8, -179.995), "EPSG:32760", 30, 30, id="UTM over 180"),
        pytest.param(Location(-16.8, 179.995), "EPSG:3857", 30, 28.7, id="Mercator past 180"),
    ],
)
def test_radials_follow_a_known_surface(site, crs, pixel, resolution_m):
    path = write_surface(Path("dem.tif"), hills, site, crs, pixel, size=800 if pixel < ARC_SECOND else 220, units="m")
    terrain, radials = pull(site, path)
    assert worst_error_m(radials, hills) < 0.03
    assert {radial.profile.distance_m[-1] for radial in radials} == {2000}
    assert terrain.resolution_m == pytest.approx(resolution_m, abs=0.1)
    assert terrain.notes + radial_notes(radials) == ()


@pytest.mark.parametrize(
    "change",
    [Affine.rotation(25, (150, 150)), Affine(1, 0, 0, 0, -1, 300)],
    ids=["turned", "south row first"],
)
def test_rows_need_not_run_from_north_to_south(change):
    matrix = np.reshape(tuple(centred(SITE, UTM, 30, 300)), (3, 3)) @ np.reshape(tuple(change), (3, 3))
    transform = Affine(*matrix.flat[:6])
    path = write(Path("dem.tif"), surface_on(hills, SITE, UTM, transform, (300, 300)), UTM, transform)
    assert worst_error_m(pull(SITE, path)[1], hills) < 0.03


def test_pixel_is_point_is_not_shifted_twice():
    path = write_surface(Path("dem.tif"), plane, SITE)
    with rasterio.open(path, "r+") as raster:
        transform = raster.transform
        raster.update_tags(AREA_OR_POINT="Point")
        raster.transform = transform
    assert worst_error_m(pull(SITE, path)[1], plane) < 0.002


def test_longitudes_from_0_to_360():
    transform = Affine(ARC_SECOND, 0, 286.76, 0, -ARC_SECOND, 42.73)
    path = write(Path("dem.tif"), surface_on(hills, SITE, "EPSG:4326", transform, (220, 290)), "EPSG:4326", transform)
    assert worst_error_m(pull(SITE, path)[1], hills) < 0.03


def test_a_raster_of_the_whole_world_joins_itself():
    longitude_deg = np.arange(-179.95, 180, 0.1)
    values = np.tile(500 + 100 * (longitude_deg % 360 - 180), (10, 1))
    path = write(Path("world.tif"), np.clip(values, 1, 1000), "EPSG:4326", Affine(0.1, 0, -180, 0, -0.1, 0.5))
    terrain = open_terrain(TerrainOptions(dem=(path,)), Location(0, 179.99), 20_000)
    assert terrain.sample(0, np.array([179.9, 180, -179.97])).height_m == pytest.approx([490, 500, 503], abs=0.01)


def test_scale_and_offset():
    values, transform = hill_raster()
    path = write(Path("dem.tif"), np.round((values - 500) / 0.02), UTM, transform, "int16", scaling=(0.02, 500))
    assert worst_error_m(pull(SITE, path)[1], hills) < 0.04


@pytest.mark.parametrize(
    ("crs", "tag", "option", "note"),
    [
        (UTM, "ft", None, None),
        (UTM, "US survey foot", None, None),
        (UTM, None, "feet", None),
        (UTM, "m", "ft", None),
        ("EPSG:26918+6360", None, None, None),
        ("EPSG:2260", None, None, "feet were assumed"),
    ],
)
def test_heights_in_feet(crs, tag, option, note):
    path = write_surface(Path("dem.tif"), lambda *at: hills(*at) / FOOT, SITE, crs, 60 if note else 20, 300, units=tag)
    terrain, radials = pull(SITE, path, dem_units=option)
    assert worst_error_m(radials, hills) < 0.03
    assert [note in each for each in terrain.notes] == ([True] if note else [])


def test_feet_above_everest_are_not_taken_as_metres():
    with pytest.raises(InputError, match="`dem_units = ft`"):
        pull(SITE, write_surface(Path("dem.tif"), lambda *at: hills(*at) + 8500, SITE))


@pytest.mark.parametrize("overlap", [0, 1, 5])
def test_tiles_give_the_whole_raster(overlap):
    values, transform = hill_raster()
    for top in (0, 100):
        for left in (0, 100):
            corner = Affine(30, 0, transform.c + 30 * left, 0, -30, transform.f - 30 * top)
            part = values[top : top + 100 + overlap, left : left + 100 + overlap]
            write(Path(f"tiles/{top}/{left}.tif"), part, UTM, corner)
    whole = pull(SITE, write(Path("whole.tif"), values, UTM, transform))[1]
    for tiled, expected in zip(pull(SITE, Path("tiles"))[1], whole, strict=True):
        assert tiled.profile.height_m == pytest.approx(expected.profile.height_m, abs=1e-6)


def test_tiles_of_different_resolution_meet_with_no_gap():
    edge = centred(SITE, UTM, 30, 0)
    for name, pixel, left_m in (("coarse", 30, -3000), ("fine", 10, 0)):
        transform = Affine(pixel, 0, edge.c + left_m, 0, -pixel, edge.f + 3000)
        values = surface_on(hills, SITE, UTM, transform, (6000 // pixel, 3000 // pixel))
        write(Path(f"tiles/{name}.tif"), values, UTM, transform)
    _, radials = pull(
        SITE, Path("tiles"), azimuths=(0, 3, 90, 177, 180, 181, 183, 185, 270, 357), radial=RadialOptions(2000, 7)
    )
    assert worst_error_m(radials, hills) < 0.05
    assert radial_notes(radials) == ()


def test_the_finest_raster_serves_and_a_coarser_one_carries_on():
    coarse = write_surface(Path("coarse.tif"), lambda *at: plane(*at) + 3, SITE, "EPSG:4326", 3 * ARC_SECOND)
    fine = write_surface(Path("fine.tif"), plane, SITE, pixel=2, size=500)
    terrain, [radial] = pull(SITE, coarse, fine, azimuths=[90])
    offset_m = radial.profile.height_m - plane(radial.profile.distance_m, 0)
    assert terrain.resolution_m == pytest.approx(2, abs=0.01)
    assert offset_m[radial.profile.distance_m < 490] == pytest.approx(0, abs=0.01)
    assert offset_m[radial.profile.distance_m > 510] == pytest.approx(3, abs=0.01)


@pytest.mark.parametrize("layout", [{}, {"tiled": True, "blockxsize": 64, "blockysize": 64}])
def test_a_fine_raster_is_thinned_far_out_whatever_the_reach(monkeypatch, layout):
    monkeypatch.setattr("hfterrain.terrain.layers.LEVEL_HALF_WIDTH", 30)
    monkeypatch.setattr("hfterrain.terrain.files.rasters._PIECE_PIXELS", 30_000)
    path = write_surface(Path("lidar.tif"), hills, SITE, pixel=8, size=560, **layout)
    terrain, radials = pull(SITE, path, radial=RadialOptions(1800))
    assert worst_error_m(radials, hills) < 0.2
    assert len(pickle.dumps(terrain)) < path.stat().st_size / 15
    for reach_m in (239, 240, 300, 719, 725):
        near = open_terrain(TerrainOptions(dem=(path,)), SITE, reach_m)
        places = 42.7 + np.linspace(-1, 1, 500) * reach_m / 111_100, -73.2
        assert near.sample(*places).height_m == pytest.approx(terrain.sample(*places).height_m, abs=1e-6)


def test_memory_is_bounded_however_many_rasters_overlap(monkeypatch):
    monkeypatch.setattr("hfterrain.terrain.layers.MAX_HELD_PIXELS", 50_000)
    paths = [write_surface(Path(f"{pixel}.tif"), plane, SITE, pixel=pixel) for pixel in (30, 31)]
    pull(SITE, paths[0])
    with pytest.raises(InputError, match="Too many"):
        pull(SITE, *paths)


def test_terrain_needs_no_file_and_can_be_shared():
    path = write_surface(Path("dem.tif"), hills, SITE)
    terrain = pickle.loads(pickle.dumps(pull(SITE, path)[0]))
    path.unlink()
    with ThreadPoolExecutor(4) as pool:
        pulled = pool.map(lambda azimuth: pull_radials(terrain, SITE, [azimuth], RadialOptions(2000)), range(0, 360, 9))
    assert max(worst_error_m(radials, hills) for radials in pulled) < 0.03


@pytest.mark.parametrize(
    ("mark", "nodata", "dtype"),
    [
        (-9999, -9999, "float32"),
        (32767, 32767, "int16"),
        (123, 123, "float32"),
        (np.nan, None, "float32"),
        (-3.4028235e38, None, "float32"),
        (-1.797e308, -1.797e308, "float64"),
        (-32768, None, "int16"),
        (-9999, None, "float32"),
        (0, None, "float32"),
    ],
)
@pytest.mark.parametrize("sea_level_m", [None, 0])
def test_a_void_is_never_a_pit_however_it_is_marked(mark, nodata, dtype, sea_level_m):
    transform = centred(SITE, UTM, 30, 200)
    values = np.round(surface_on(plane, SITE, UTM, transform, (200, 200)))
    values[97:104, 130:133] = mark
    path = write(Path("dem.tif"), values, UTM, transform, dtype, nodata=nodata)
    _, radials = pull(SITE, path, sea_level_m=sea_level_m)
    assert worst_error_m(radials, plane) < 0.51
    assert radial_notes(radials) == (
        "Small voids in the terrain were bridged with straight ground: 90° from 870 m to 1.02 km.",
    )


def test_a_collar_of_zeros_and_a_mask_are_unknown_ground():
    values, transform = hill_raster()
    values[:, 150:] = 0
    path = write(Path("dem.tif"), values, UTM, transform)
    with rasterio.open(path, "r+") as raster:
        raster.write_mask(np.tile(np.arange(200) >= 60, (200, 1)))
    _, (east, west) = pull(SITE, path, azimuths=[90, 270])
    assert (east.profile.distance_m[-1], west.profile.distance_m[-1]) == (1470, 1170)


def test_degrees_are_inferred_and_said_but_metres_are_asked_for(run):
    transform = centred(SITE, "EPSG:4326", ARC_SECOND, 220)
    values = surface_on(hills, SITE, "EPSG:4326", transform, (220, 220))
    terrain, radials = pull(SITE, write(Path("degrees.asc"), values, None, transform, driver="AAIGrid"))
    assert worst_error_m(radials, hills) < 0.03
    assert "degrees were inferred" in terrain.notes[0]
    assert "--dem-crs" in run("profiles", "10,10", "--dem", "degrees.asc").refusal

    values, transform = hill_raster()
    path = write(Path("metres.asc"), values, None, transform, driver="AAIGrid")
    assert "--dem-crs" in run("profiles", SITE, "--dem", path).refusal
    assert "not a known coordinate system" in run("profiles", SITE, "--dem", path, "--dem-crs", "UTM").refusal
    for crs in ("EPSG:32618", "32618", "epsg 32618", "+proj=utm +zone=18 +datum=WGS84"):
        assert worst_error_m(pull(SITE, path, dem_crs=crs)[1], hills) < 0.03


def test_a_wrong_system_can_be_overridden():
    values, transform = hill_raster()
    terrain, radials = pull(SITE, write(Path("dem.tif"), values, "EPSG:32617", transform), dem_crs=UTM)
    assert worst_error_m(radials, hills) < 0.03
    assert "overridden" in terrain.notes[0]


@pytest.mark.parametrize(
    ("name", "bands", "dtype", "called"),
    [
        ("map.tif", 3, "uint8", "colour picture"),
        ("map.tif", 1, "uint8", "hillshade"),
        ("Hillshade (1).tif", 1, "float32", "hillshade"),
    ],
)
def test_pictures_are_refused_by_name(run, name, bands, dtype, called):
    values, transform = hill_raster()
    write(Path(name), np.array([values % 255] * bands), UTM, transform, dtype)
    refusal = run("profiles", SITE, "--dem", name).refusal
    assert name in refusal
    assert called in refusal


@pytest.mark.parametrize(
    ("typed", "cure"),
    [
        ("-73.2,42.7", "Latitude comes first: did you mean 42.7,-73.2?"),
        ("42.7,73.2", "West is negative and east positive: did you mean 42.7,-73.2?"),
        ("43.7,-73.2", "give a raster that covers it"),
    ],
)
def test_a_place_off_the_raster(run, typed, cure):
    write(Path("dem.tif"), np.ones((10, 10)), "EPSG:4326", Affine(0.1, 0, -74, 0, -0.1, 43))
    refusal = run("profiles", typed, "--dem", "dem.tif").refusal
    assert f"{typed} lies outside dem.tif, which covers 42.000 N to 43.000 N, 74.000 W to 73.000 W." in refusal
    assert cure in refusal


def test_the_centre_of_a_raster():
    path = write(Path("dem.tif"), np.ones((10, 20)), "EPSG:4326", Affine(0.1, 0, 179.5, 0, -0.1, 43))
    assert raster_centre(TerrainOptions(dem=(path,))) == Location(42.5, -179.5)
