"""Radials, and the command that writes them."""

from pathlib import Path

import numpy as np
import pytest
from matplotlib.cbook import get_sample_data
from synthetic_rasters import along, hills, plane, pull, worst_error_m, write_surface

from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location
from hfterrain.profiles.radials import RadialOptions, pull_radials, radial_notes
from hfterrain.terrain import DEMO_LOCATION, TerrainOptions, open_terrain

SITE = Location(42.7, -73.2)


def raster(surface, **details):
    return write_surface(Path("dem.tif"), surface, SITE, **details)


def with_void(west_m, east_m):
    return raster(lambda east, north: np.where((west_m < east) & (east < east_m), np.nan, plane(east, north)))


def beach(east_m, north_m):
    """The sea lies east of 130 m, and its floor slopes on down."""
    return (130 - east_m) * 0.05


def test_a_radial_runs_from_behind_the_tower_to_its_range():
    _, [radial] = pull(SITE, raster(hills), azimuths=[-45], radial=RadialOptions(1000, 30))
    assert radial.azimuth_deg == 315
    assert radial.profile.distance_m.tolist() == [*range(-300, 1000, 30), 1000]
    assert radial.ahead.distance_m.tolist() == [*range(0, 1000, 30), 1000]
    assert radial.ahead.height_m == pytest.approx(along(hills, 315, radial.ahead.distance_m), abs=0.03)
    assert radial.profile.ground_constants is None


def test_bent_falls_as_a_four_thirds_earth():
    terrain = open_terrain(TerrainOptions(demo=True), DEMO_LOCATION, RadialOptions().reach_m)
    [radial] = pull_radials(terrain, DEMO_LOCATION, [10], RadialOptions())
    # The radio horizon of a height h is 4.12·√h km.
    assert (radial.profile.height_m - radial.bent.height_m)[-1] == pytest.approx((10 / 4.12) ** 2, rel=0.002)
    assert radial.bent.base_height_m == radial.profile.base_height_m


def test_a_radial_depends_neither_on_the_reach_nor_on_the_others():
    options = RadialOptions(3000)
    near, far = (open_terrain(TerrainOptions(demo=True), DEMO_LOCATION, each) for each in (options.reach_m, 60_000))
    [alone] = pull_radials(near, DEMO_LOCATION, [45], options)
    among = pull_radials(far, DEMO_LOCATION, range(0, 360, 45), options)[1]
    assert alone.profile.height_m == pytest.approx(among.profile.height_m, abs=1e-9)


def test_the_demo_has_north_in_its_first_row_and_room_all_round():
    terrain = open_terrain(TerrainOptions(demo=True), DEMO_LOCATION, 30_000)
    with np.load(get_sample_data("jacksboro_fault_dem.npz", asfileobj=False)) as data:
        expected_m = data["elevation"][[15, 339], [4, 400]]
    assert terrain.sample(np.array([36.72, 36.45]), np.array([-84.41, -84.08])).height_m == pytest.approx(expected_m)
    assert radial_notes(pull_radials(terrain, DEMO_LOCATION, range(360), RadialOptions())) == ()


@pytest.mark.parametrize(("pixel_m", "step_m"), [(1, 5), (10, 10), (25, 25), (30, 30), (92, 90)])
def test_the_default_step_is_the_resolution_but_not_needlessly_fine(pixel_m, step_m):
    _, [radial] = pull(SITE, raster(plane, pixel=pixel_m, size=300), azimuths=[0], radial=RadialOptions(100))
    assert radial.ahead.distance_m[1] == step_m


def test_an_edge_ends_radials_with_one_warning_for_all():
    _, radials = pull(SITE, raster(hills), azimuths=range(360), radial=RadialOptions())
    assert worst_error_m(radials, hills) < 0.03
    assert radials[90].notes == (
        "Radials end early at the edge of the terrain, and are taken as level beyond: 90° at 2.97 km.",
    )
    [note] = radial_notes(radials)
    assert "360 of 360 radials (0° to 359°), the nearest" in note


def test_a_large_void_ends_the_radial_ahead_and_silently_the_ground_behind():
    _, [east] = pull(SITE, with_void(900, 1500), azimuths=[90])
    assert 840 <= east.profile.distance_m[-1] <= 900
    assert "a large void" in east.notes[0]
    _, [west] = pull(SITE, with_void(100, 900), azimuths=[270])
    assert -100 <= west.profile.distance_m[0] <= -60
    assert (west.profile.distance_m[-1], west.notes) == (2000, ())


def test_a_small_void_across_the_end_is_bridged():
    _, [radial] = pull(SITE, with_void(1950, 2100), azimuths=[90])
    assert radial.profile.distance_m[-1] == 2000
    assert worst_error_m([radial], plane) < 0.01
    assert "bridged" in radial.notes[0]


def test_too_little_ground_is_refused_unless_that_is_all_that_was_asked():
    path = with_void(300, 2000)
    with pytest.raises(InputError, match=r"At 90°, a large void in dem\.tif leaves only 2\d0 m"):
        pull(SITE, path, azimuths=[270, 90])
    assert pull(SITE, path, azimuths=[90], radial=RadialOptions(200))[1][0].notes == ()


def test_a_tower_in_a_void_needs_its_base_elevation():
    path = with_void(-40, 40)
    with pytest.raises(InputError, match="`base_elevation`"):
        pull(SITE, path)
    _, radials = pull(SITE, path, azimuths=[90, 270], radial=RadialOptions(2000, base_elevation_m=600))
    assert worst_error_m(radials, plane) < 0.01


def test_the_base_elevation_blends_out():
    _, [radial] = pull(SITE, raster(plane), azimuths=[90], radial=RadialOptions(2000, 50, 588, blend_m=300))
    distance_m = radial.profile.distance_m
    change_m = dict(zip(distance_m, radial.profile.height_m - plane(distance_m, 0), strict=True))
    assert [change_m[each] for each in (-150, 0, 150, 300, 1000)] == pytest.approx([-6, -12, -6, 0, 0], abs=0.01)
    assert "from the terrain's 600.0 m to 588.0 m, blended out over 300 m." in radial.notes[0]


def test_sea_level_marks_the_sea_levels_its_floor_and_finds_the_shore():
    _, [east, west] = pull(SITE, raster(beach, pixel=90), azimuths=[90, 270], sea_level_m=0)
    wet = ~np.isnan(east.profile.ground_constants[:, 0])
    assert east.profile.distance_m[wet][0] == pytest.approx(130, abs=6)
    assert np.all(east.profile.height_m[wet] == 0)
    assert np.all(east.profile.ground_constants[wet] == (81, 5))
    assert west.profile.distance_m[np.isnan(west.profile.ground_constants[:, 0])][0] == pytest.approx(-130, abs=6)
    assert set(west.ground_ahead) == {"land"}
    assert radial_notes([east, west]) == ()


@pytest.mark.parametrize(("step_m", "shore_m"), [(100, 100), (50, 150)])
def test_a_given_step_is_kept_and_the_shore_goes_to_the_nearest_point(step_m, shore_m):
    _, [east] = pull(SITE, raster(beach), azimuths=[90], sea_level_m=0, radial=RadialOptions(1000, step_m))
    assert set(np.diff(east.profile.distance_m)) == {step_m}
    assert east.ahead.distance_m[east.ground_ahead.index("sea")] == shore_m


def test_the_base_elevation_leaves_the_sea_level():
    options = RadialOptions(1000, base_elevation_m=2, blend_m=500)
    _, [east] = pull(SITE, raster(beach), azimuths=[90], sea_level_m=0, radial=options)
    assert east.profile.base_height_m == pytest.approx(2)
    assert np.all(east.profile.height_m[east.profile.distance_m > 130] == 0)


@pytest.mark.parametrize("nodata", [None, 0])
def test_sea_at_zero_is_sea_even_under_a_cliff(nodata):
    path = raster(lambda east, north: np.where(east < 200, 80, 0), nodata=nodata)
    _, [east] = pull(SITE, path, azimuths=[90], sea_level_m=0)
    assert (east.ground_ahead[-1], east.profile.distance_m[-1]) == ("sea", 2000)


def test_sea_that_was_not_marked_is_pointed_out():
    _, radials = pull(SITE, raster(lambda *at: np.maximum(beach(*at), 0)))
    [note] = radial_notes(radials)
    assert "`sea_level = 0`" in note


def test_profiles_writes_files_and_with_json_only_when_asked(run):
    radials = run("profiles", "--demo", "--json").json["radials"]
    assert [radial["azimuth_deg"] for radial in radials] == list(range(0, 360, 5))
    assert (radials[9]["distance_m"][0], radials[9]["distance_m"][-1]) == (0, 10_000)
    assert list(Path().iterdir()) == []
    outcome = run("profiles", "--demo", "--azimuth", "45", "--azimuth", "330")
    assert "Wrote 2 radials of 10 km" in outcome.out
    [written] = Path().glob("*-profiles/*-45.00.PRO")
    assert np.loadtxt(written, skiprows=1)[:, 1] == pytest.approx(radials[9]["height_m"], abs=0.006)


def test_profiles_for_hfta(run):
    outcome = run("profiles", "42.7,-73.2", "--dem", raster(hills, size=320), "--azimuths", "1", "--hfta", "--out", "o")
    assert (outcome.status, outcome.err) == (0, "")
    distance_m, height_m = np.loadtxt(next(Path("o").iterdir()), skiprows=1).T
    assert distance_m.tolist() == list(range(0, 4411, 30))
    assert height_m == pytest.approx(along(hills, 0, distance_m), abs=0.08)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "Give the tower's location"),
        ("--demo 42,-71", "lies outside the demo terrain"),
        ("--demo --dem a.tif", "only one"),
        ("--demo --source mars", "not a terrain source"),
        ("--demo --dem-units ft", "Name it with --dem"),
        ("1,1 --dem a.tif --dem-units miles", "not a unit"),
        ("--demo --range 10", "no unit"),
        ("--demo --range 500km", "100 km"),
        ("--demo --range -1km", "100 km"),
        ("--demo --step 0", "does not suit"),
        ("--demo --step 1cm", "50000 points"),
        ("--demo --step 20km", "does not suit"),
        ("--demo --step 0.2m --azimuths 3600", "20 million points"),
        ("--demo --sea-level 3", "no unit"),
        ("--demo --base-elevation 20km", "Check its unit"),
        ("--demo --base-blend 100m", "--base-elevation too"),
        ("--demo --azimuth nan", "not a number"),
        ("--demo --azimuth 450", "from 0 to 360"),
        ("--demo --azimuths 0", "count from 1"),
        ("--demo --azimuth 5 --azimuths 5", "only one"),
        ("--demo --hfta --step 10m", "--hfta fixes"),
    ],
)
def test_bad_input(run, arguments, cause):
    assert cause in run("profiles", *arguments.split()).refusal
