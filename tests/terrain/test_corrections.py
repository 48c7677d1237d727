"""The user's corrections and trees, from the station file to the report."""

import json
from pathlib import Path

import numpy as np
import pytest
import rasterio
from pyproj import Geod
from rasterio.transform import Affine

import hfterrain
from hfterrain import Correction, InputError, Station
from hfterrain.core.locations import Location
from hfterrain.terrain import open_terrain

TOWER = Location(45.0, 10.0)
QUICK = {"bands": ["20m"], "azimuth": [90], "targets": ["japan"], "plans": ["3el@15m"], "range": "1500m"}


def place(east_m, north_m=0.0):
    bearing_deg = np.degrees(np.arctan2(east_m, north_m))
    longitude_deg, latitude_deg, _ = Geod(ellps="WGS84").fwd(10, 45, bearing_deg, np.hypot(east_m, north_m))
    return f"{latitude_deg:.8f},{longitude_deg:.8f}"


def raster(name, surface, dtype="float32"):
    """Of surface(east, north), in metres from the tower, with 10 m pixels."""
    north_m, east_m = np.mgrid[2200:-2201:-10, -2200:2201:10].astype(float)
    crs, transform = "+proj=aeqd +lat_0=45 +lon_0=10 +datum=WGS84", Affine(10, 0, -2205, 0, -10, 2205)
    with rasterio.open(name, "w", "GTiff", 441, 441, 1, crs, transform, dtype) as file:
        file.write((surface(east_m, north_m) + 0 * east_m).astype(dtype), 1)
    return name


def flat(east_m, north_m):
    return 200.0


def tilted(east_m, north_m):
    return 200 + 0.08 * east_m - 0.03 * north_m


def bump(east_m, north_m):
    return 18 * np.cos(np.pi / 2 * np.minimum(np.hypot(east_m - 150, north_m) / 60, 1)) ** 2


def circle(kind, east_m=150, radius="80m", **more):
    return Correction(kind, center=place(east_m), radius=radius, **more)


def heights_m(dem, corrections, east_m, north_m=0.0):
    options = Station(TOWER.coordinates, dem=[dem], corrections=corrections).terrain_options()
    places = [list(map(float, place(*each).split(","))) for each in np.broadcast(east_m, north_m)]
    return open_terrain(options, TOWER, 2000).sample(*np.transpose(places)).height_m


def result(dem, **settings):
    (entry,) = hfterrain.site(Station(TOWER.coordinates, dem=[dem], **QUICK | settings)).to_json()["results"]
    return entry


def radial(dem, azimuth_deg=90, **settings):
    station = Station(TOWER.coordinates, dem=[dem], azimuth=[azimuth_deg], range="1500m", **settings)
    return {key: np.array(value) for key, value in hfterrain.radials(station).to_json()["radials"][0].items()}


def test_a_bridged_bump_gives_the_flat_grounds_merit_and_the_change_is_told(run):
    truth, dem = result(raster("flat.tif", flat)), raster("bump.tif", lambda *at: 200 + bump(*at))
    false, bridged = result(dem), result(dem, corrections=[circle("bridge")])
    assert abs(false["fom_db"] - truth["fom_db"]) > 0.5
    assert bridged["fom_db"] == pytest.approx(truth["fom_db"], abs=0.02)
    assert bridged["corrections_db"] == pytest.approx(truth["fom_db"] - false["fom_db"], abs=0.02)
    assert "corrections_db" not in false

    stray = circle("raise", -900, height="3m", name="the barn")
    Station(TOWER.coordinates, dem=[dem], corrections=[circle("bridge"), stray], **QUICK).save("home.toml")
    outcome = run("compare", "home.toml", "--json")
    assert outcome.json["plans"][0]["paths"][0]["corrections_db"] == bridged["corrections_db"]
    assert "No radial touches correction 2 (the barn), so" in " ".join(outcome.err.split())
    words = " ".join(run("site", "home.toml", "--plot", "site.png").out.split())
    assert f"corrections change the merits that they touch by {bridged['corrections_db']:+.1f} dB" in words


def test_a_bridge_over_a_concave_outline_gives_back_a_slope():
    dem = raster("slope.tif", lambda *at: tilted(*at) + bump(*at))
    corners = [(70, -90), (400, -90), (400, 200), (330, 200), (300, 0), (230, 90), (70, 90)]
    east_m, north_m = (each.ravel() for each in np.mgrid[50:420:13, -100:210:13])
    bridged_m = heights_m(dem, [Correction("bridge", outline=[place(*each) for each in corners])], east_m, north_m)
    assert abs(bridged_m - tilted(east_m, north_m)).max() < 0.02


@pytest.mark.parametrize(
    ("correction", "inside_m"),
    [
        (circle("level", height="190m"), lambda east_m: 190),
        (circle("level"), lambda east_m: tilted(150, 0)),
        (circle("raise", height="-30ft"), lambda east_m: tilted(east_m, 0) - 9.144),
    ],
)
def test_heights_are_as_asked_within_and_blend_into_the_map_with_no_cliff(correction, inside_m):
    east_m = np.arange(-300, 600, 0.5)
    height_m = heights_m(raster("slope.tif", tilted), [correction], east_m)
    inside, far = abs(east_m - 150) <= 80, abs(east_m - 150) > 300
    assert abs(height_m - inside_m(east_m))[inside].max() < 0.01
    assert abs(height_m - tilted(east_m, 0))[far].max() < 0.01
    assert abs(np.diff(height_m) / 0.5).max() < 0.4


def test_surveyed_points_are_met_exactly_and_corrections_apply_in_order():
    dem, surveyed = raster("slope.tif", tilted), {(0, 0): 203.0, (90, 20): 205.5, (40, -70): 204.0}
    points = Correction("points", points=[f"{place(*at)},{height_m}m" for at, height_m in surveyed.items()])
    assert heights_m(dem, [points], *np.transpose(list(surveyed))) == pytest.approx(list(surveyed.values()), abs=0.01)
    assert abs(np.diff(heights_m(dem, [points], np.arange(-100, 300.0)))).max() < 0.35
    level, lift = circle("level", height="190m"), circle("raise", height="2m")
    assert heights_m(dem, [level, lift], [150]) == pytest.approx(192)
    assert heights_m(dem, [lift, level], [150]) == pytest.approx(190)


def test_a_correction_smaller_than_a_step_is_still_seen():
    pulled = radial(raster("flat.tif", flat), corrections=[circle("raise", 305, "2m", height="1m", blend="2m")])
    assert pulled["height_m"].max() == pytest.approx(201)


def test_a_pond_has_its_own_constants_and_no_trees_and_a_clearing_is_clear():
    corrections = [circle("ground", 400, "55m", ground="sea"), circle("trees", 0, "42m", height="0m")]
    pulled = radial(raster("dtm.tif", flat), trees="60ft", corrections=corrections)
    wet_m = pulled["distance_m"][pulled["ground"] == "sea"]
    assert wet_m[0] == pytest.approx(345, abs=1)
    assert not pulled["trees_m"][(pulled["ground"] == "sea") | (pulled["distance_m"] < 35)].any()
    wooded_m = (pulled["trees_m"][:-1] * np.diff(pulled["distance_m"])).sum() / 18.29
    assert wooded_m == pytest.approx(1500 - 110 - 42, abs=3)


def test_a_salt_marsh_helps_a_vertical_as_that_soil_everywhere_does():
    dem, vertical = raster("flat.tif", flat), {"plans": ["isotropic@8m"], "polarization": "vertical"}
    marsh = result(dem, corrections=[circle("ground", 0, "2km", ground="40,1")], **vertical)
    assert marsh["fom_db"] == pytest.approx(result(dem, ground="40,1", **vertical)["fom_db"], abs=0.01)
    assert marsh["corrections_db"] > 3


def test_no_wood_is_laid_on_a_surface_model_until_its_treetops_are_bridged():
    dem, pines = raster("dsm.tif", lambda *at: 200 + bump(*at)), circle("trees", height="18m")
    for settings in ({"trees": "18m"}, {"corrections": [pines]}):
        with pytest.raises(InputError, match="count twice"):
            radial(dem, **settings)
    pulled = radial(dem, corrections=[circle("bridge"), pines])
    assert (pulled["trees_m"].max(), np.ptp(pulled["height_m"])) == (18, pytest.approx(0, abs=0.01))


def test_the_users_raster_of_trees_and_the_spread_from_light_to_dense():
    dem, trees = raster("dtm.tif", flat), raster("chm.tif", lambda east_m, north_m: 20 * (east_m > 100), "uint8")
    pulled = radial(dem, trees=trees)
    assert set(pulled["trees_m"][pulled["distance_m"] > 110]) == {20}
    light, dense = (result(dem, trees=trees, wood=wood) for wood in ("light", "dense"))
    change_db = abs(light["fom_db"] - dense["fom_db"])
    assert 0.5 < change_db / 2 < light["spread_parts_db"]["trees"] < change_db
    assert result(dem)["spread_parts_db"]["trees"] == 0
    with pytest.raises(InputError, match="above the ground"):
        radial(dem, trees=dem)
    saved = Station(TOWER.coordinates, dem=[dem], trees=trees).save("plans/home.toml")
    assert Station.load(saved).trees == "../chm.tif"


def test_trees_over_profile_files_and_what_cannot_take_them(run):
    Path("bare.csv").write_text("distance_m,height_m\n0,0\n500,0\n")
    Path("wood.csv").write_text("distance_m,height_m,trees_m\n0,0,0\n50,0,18\n500,0,0\n")

    def pattern(*words):
        return run("pattern", *words, "--band", "20m", "--json")

    bare = pattern("bare.csv").json["curves"][0]["gain_dbi"]
    assert pattern("wood.csv", "--trees", "none").json["curves"][0]["gain_dbi"] == pytest.approx(bare, abs=0.02)
    assert pattern("bare.csv", "--trees", "18m", "--wood", "dense").json["curves"][0]["gain_dbi"] != bare
    assert "there are none" in " ".join(pattern("bare.csv", "--wood", "dense").err.split())
    for words, cause in {
        "wood.csv --engine utd": "cannot take trees",
        "wood.csv --rays 5": "through trees",
        "bare.csv --trees 18m --antenna isotropic@8m --polarization vertical": "horizontal polarisation only",
        "bare.csv --trees map": "no place on a map",
        "bare.csv --trees 18": "no unit",
        "bare.csv --trees 300m": "300 m tall",
        "bare.csv --trees tall": "does not say",
    }.items():
        assert cause in " ".join(pattern(*words.split()).refusal.split())


def test_a_checkpoint_tells_trees_and_woods_apart(run):
    search = "optimize", TOWER.coordinates, "--dem", raster("dtm.tif", flat), "--band", "40m", "--to", "japan"
    search += "--range", "500m", "--heights", "20m:21m", "--within", "10m", "--grid", "10m", "--checkpoint", "c.jsonl"
    counts = []
    for more in ("", "--trees 10m", "--trees 10m --wood dense", "--trees 10m"):
        assert run(*search, "--antenna", "2el", *more.split(), "--json").status == 0
        counts.append(len({json.loads(line)["key"] for line in Path("c.jsonl").read_text().splitlines()[1:]}))
    assert counts[0] < counts[1] < counts[2] == counts[3]


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ('kind = "lower"', "raise it by"),
        ('kind = "bridge"\ncenter = "45,10"', "needs one area"),
        ('kind = "bridge"\ncenter = "45,10"\nradius = 60', "no unit"),
        ('kind = "bridge"\ncenter = "45,10"\nradius = "-6m"', "Give a radius"),
        ('kind = "raise"\ncenter = "45,10"\nradius = "6m"', "needs its height"),
        ('kind = "bridge"\ncenter = "45,10"\nradius = "6m"\nheight = "3m"', "takes no height"),
        ('kind = "level"\noutline = ["45,10", "45.01,10.01", "45,10.01", "45.01,10"]', "crosses itself"),
        ('kind = "level"\noutline = ["45,10", "45.01,10.01", "45,-10.01"]', "km across"),
        ('kind = "points"\npoints = ["45,10"]', "not a point"),
        ('kind = "points"\npoints = ["45,10,5m", "45,10,6m"]', "twice"),
        ('kind = "points"\npoints = ["45.1,10,5m"]\ncenter = "45,10"\nradius = "6m"', "outside"),
    ],
)
def test_a_mistake_is_refused_with_its_line(lines, cause):
    Path("home.toml").write_text(f'format_version = 1\nlocation = "45,10"\n\n[[corrections]]\n{lines}\n')
    with pytest.raises(InputError, match=rf"line [4-8].*{cause}"):
        Station.load("home.toml")
