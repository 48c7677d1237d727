"""Downloads that hold other layers beside the ground, junk among the heights, and sea stored as nodata."""

from pathlib import Path

import numpy as np
import pytest
import rasterio
from synthetic_rasters import centred, hills, plane, pull, surface_on, worst_error_m, write, write_surface

from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location
from hfterrain.profiles.radials import RadialOptions, radial_notes
from hfterrain.terrain import Surface, TerrainOptions, raster_centre

SITE, UTM = Location(42.7, -73.2), "EPSG:32618"
TRANSFORM = centred(SITE, UTM, 30, 200)
GROUND = surface_on(hills, SITE, UTM, TRANSFORM, (200, 200))


def layers_of(ground, pixel_m):
    random = np.random.default_rng(1)
    south, east = np.gradient(ground, pixel_m)
    steepness = np.hypot(south, east)
    row, column = np.indices(ground.shape)
    trees = 18 * (np.sin(row / 7) * np.cos(column / 9) > 0.1) * random.uniform(0.7, 1, ground.shape)
    return {
        "slope": np.degrees(np.arctan(steepness)),
        "aspect": np.degrees(np.arctan2(-east, south)) % 360,
        "hs": 255 * np.clip((0.707 + 0.5 * east + 0.5 * south) / np.hypot(1, steepness), 0, 1),
        "chm": trees,
        "intensity": random.uniform(500, 1300, ground.shape),
        "amplitude": random.uniform(500, 30_000, ground.shape),
        "x_mask": (trees > 0) * 1.0,
        "dsm": ground + trees,
    }


@pytest.mark.parametrize("kind", ["slope", "aspect", "hs", "chm", "intensity", "amplitude", "x_mask", "dsm"])
@pytest.mark.parametrize("names", [("{}.tif", "z.tif"), ("a.tif", "b.tif"), ("2.tif", "1.tif"), ("a/t.tif", "b/t.tif")])
def test_the_ground_is_found_with_or_without_telling_names(kind, names):
    other, ground = names[0].format(kind), names[1]
    write(Path("download", other), layers_of(GROUND, 30)[kind], UTM, TRANSFORM)
    write(Path("download", ground), GROUND, UTM, TRANSFORM)
    terrain, radials = pull(SITE, Path("download"))
    assert worst_error_m(radials, hills) < 0.03
    (note,) = terrain.notes
    assert note.startswith(f"The heights are from {ground}. Not used: {other}")
    assert terrain.surface is (Surface.BARE_EARTH if kind == "dsm" else Surface.UNKNOWN)


@pytest.mark.parametrize("name", ["bigtujunga.tif", "eno_10m.tif", "SainteHelens.dem"])
def test_real_ground_is_found_among_layers_with_no_telling_names(shared, name):
    path = shared / "data/dem" / name
    site = raster_centre(TerrainOptions(dem=(path,)))
    with rasterio.open(path) as raster:
        ground, place = raster.read(1, masked=True).astype(float).filled(np.nan), (raster.crs, raster.transform)
    expected = pull(site, path)[1]
    for kind, layer in layers_of(ground, place[1].a).items():
        write(Path(kind.upper()[::-1], "a.tif"), layer, *place)
        write(Path(kind.upper()[::-1], "b.tif"), ground, *place)
        for radial, right in zip(pull(site, Path(kind.upper()[::-1]))[1], expected, strict=True):
            assert radial.profile.height_m == pytest.approx(right.profile.height_m, abs=0.01), kind


def test_treetops_serve_only_beyond_bare_earth_however_fine_they_are():
    write_surface(Path("both/DSM/tile.tif"), lambda *at: plane(*at) + 15, SITE, pixel=20, size=300)
    write_surface(Path("both/DTM/tile.tif"), plane, SITE, pixel=50, size=40)
    terrain, [radial] = pull(SITE, Path("both"), azimuths=[90], radial=RadialOptions(2000, 100))
    above_m = radial.ahead.height_m - plane(radial.ahead.distance_m, 0)
    assert above_m == pytest.approx([0] * 10 + [15] * 11, abs=0.01)
    assert terrain.surface is Surface.BARE_EARTH
    assert terrain.holds_treetops(np.array([42.7, 42.715]), np.array(-73.2)).tolist() == [False, True]
    assert "DSM/tile.tif holds treetops" in terrain.notes[0]


def test_two_grounds_that_disagree_are_refused_by_name():
    write(Path("both/a.tif"), GROUND / 0.3048, UTM, TRANSFORM)
    write(Path("both/b.tif"), GROUND, UTM, TRANSFORM)
    with pytest.raises(InputError, match=r"a\.tif and b\.tif .*disagree"):
        pull(SITE, Path("both"))


@pytest.mark.parametrize("name", ["north_slope_dem.tif", "Aspect Farm.tif", "Slope County.tif", "Lincoln_HS.tif"])
def test_a_place_may_be_named_like_a_layer(name):
    terrain, radials = pull(SITE, write(Path(name), GROUND, UTM, TRANSFORM))
    assert (worst_error_m(radials, hills) < 0.03, terrain.notes) == (True, ())


def test_a_given_system_is_for_the_rasters_that_state_none():
    write_surface(Path("both/coarse.tif"), hills, SITE, "EPSG:4326", 0.0005)
    write(Path("both/fine.tif"), GROUND[80:120, 80:120], None, centred(SITE, UTM, 30, 40))
    terrain, radials = pull(SITE, Path("both"), dem_crs=UTM)
    assert worst_error_m(radials, hills) < 0.1
    assert (terrain.notes, radial_notes(radials)) == ((), ())


@pytest.mark.parametrize("junk", [-9999.9, -1000, -99, -1, 9999, 999, 5461, 200, "random", "smeared"])
def test_junk_is_bridged(junk):
    values = surface_on(plane, SITE, UTM, TRANSFORM, (200, 200))
    if junk == "smeared":  # a void's mark that resampling has blended into its rim
        values[60:140, 129:134] = np.random.default_rng(2).uniform(-9000, -600, (80, 5))
        values[61:139, 130:133] = -9999
    else:
        values[97:104, 130:133] = np.random.default_rng(2).uniform(2000, 20_000, (7, 3)) if junk == "random" else junk
    _, radials = pull(SITE, write(Path("dem.tif"), values, UTM, TRANSFORM))
    assert worst_error_m(radials, plane) < 0.01
    assert "bridged" in radial_notes(radials)[0]


def test_cliffs_mesas_and_polders_are_ground():
    values = np.full((200, 200), 2.0)
    values[:, 150:], values[90:110, 120:140], values[90:110, 60:80] = 400, 300, -4
    terrain, radials = pull(SITE, write(Path("dem.tif"), values, UTM, TRANSFORM), azimuths=[90, 270])
    assert {2, 300, 400} <= set(radials[0].profile.height_m.round(3))
    assert radials[1].profile.height_m.min() == pytest.approx(-4)
    assert terrain.notes == ()
    assert not any(radial.gaps for radial in radials)


def test_nodata_is_sea_off_a_shore_but_not_beyond_an_inland_border():
    values = surface_on(lambda east, north: 50 - 0.05 * east, SITE, UTM, TRANSFORM, (200, 200))
    values[(values < 0) | (np.arange(200)[:, None] < 50)] = -32768
    path = write(Path("coast.tif"), values, UTM, TRANSFORM, nodata=-32768)
    _, (east, north) = pull(SITE, path, azimuths=[90, 340], sea_level_m=0)
    assert (east.ground_ahead[-1], east.ahead.distance_m[-1]) == ("sea", 2000)
    assert east.ahead.distance_m[east.ground_ahead.index("sea")] == pytest.approx(1000, abs=30)
    assert (set(north.ground_ahead), north.gaps[0].kind) == ({"land"}, "void")
    assert pull(SITE, path, azimuths=[90])[1][0].gaps[0].kind == "void"


def test_a_scale_on_fractions_is_kept_where_the_numbers_are_too_high_without_it():
    terrain, radials = pull(SITE, write(Path("dem.tif"), GROUND * 10, UTM, TRANSFORM, scaling=(0.1, 0)))
    assert worst_error_m(radials, hills) < 0.03
    assert "multiplied by the scale of 0.1" in terrain.notes[0]


def test_a_unit_that_repeats_the_scale_is_applied_once():
    path = write(Path("dem.tif"), np.round(GROUND * 10), UTM, TRANSFORM, "int16", scaling=(0.1, 0))
    assert worst_error_m(pull(SITE, path, dem_units="dm")[1], hills) < 0.08


def test_lowland_centimetres_are_too_steep():
    values = surface_on(lambda *at: 40 + (hills(*at) - 600) / 3, SITE, UTM, centred(SITE, UTM, 5, 200), (200, 200))
    path = write(Path("dem.tif"), values * 100, UTM, centred(SITE, UTM, 5, 200), "int16")
    assert "`dem_units = cm`" in pull(SITE, path, radial=RadialOptions(300))[0].notes[0]
