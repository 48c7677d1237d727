"""The command line that the page shows, when run, gives the page's numbers."""

import io
import time
import zipfile

import numpy as np
import pytest
from rasterio.transform import Affine
from synthetic_rasters import hills, write, write_surface

from hfterrain.core.locations import Location

SITE = Location(42.7, -73.2)


def assert_same_curves(visitor, run_shown, **fields):
    shown = visitor.ask("patterns", **fields)
    printed = run_shown(shown["command"])
    assert printed["elevation_deg"] == shown["elevation_deg"]
    for own, theirs in zip(shown["curves"], printed.get("results") or printed["curves"], strict=True):
        assert own["gain_dbi"] == pytest.approx(theirs["gain_dbi"], abs=2e-4)
        assert own["fom_db"] == pytest.approx(theirs["fom_db"], abs=2e-4)
    return shown, printed


def finished(visitor, route, **fields):
    job = visitor.ask(route, **fields)
    while (status := visitor.ask("job", job=job))["state"] == "running":
        time.sleep(0.02)
    return job, status


@pytest.mark.parametrize(
    "fields",
    [
        {"to": "", "azimuth": "200", "freq": "7.05", "ground": "5,0.001", "max_elevation": "60"},
        {"at": "36.57N 84.22W", "to": "-33.87,151.21", "range": "3km", "base_elevation": "1500ft"},
        {"engine": "utd", "azimuth": "60", "range": "2km", "sea_level": "340m", "antenna": "7el@30m+5el@20m:150deg"},
    ],
)
def test_each_setting_reaches_the_command_line(visitor, run_shown, fields):
    assert_same_curves(visitor, run_shown, **fields)


def test_ranks_spreads_and_warnings(visitor, run_shown):
    _, printed = assert_same_curves(visitor, run_shown, to="japan")
    ranking = visitor.ask("ranking", to="japan")
    assert ranking["notes"] == printed["warnings"]
    for own, theirs in zip(ranking["standings"], printed["results"], strict=True):
        assert (own["rank"], own["spread"]) == (theirs["rank"], f"± {theirs['spread_db']:.1f}")


def test_radials_with_and_without_take_off_angles(visitor, run_shown, examples):
    radials = {"terrain": visitor.upload(*(examples / "radials").iterdir()), "azimuth": "45"}
    bare, _ = assert_same_curves(visitor, run_shown, **radials)
    assert bare["curves"][0]["fom_db"] is None
    for more in ({"at": "FN42li"}, {"stats": visitor.upload(examples / "boston-europe.PRN")}):
        weighed, _ = assert_same_curves(visitor, run_shown, **radials, **more)
        assert weighed["curves"][0]["fom_db"] is not None
        assert weighed["curves"][0]["gain_dbi"] == bare["curves"][0]["gain_dbi"]


def test_profiles_without_bearings(visitor, run_shown, examples):
    terrain = visitor.upload(examples / "hill.PRO", examples / "shore.csv")
    for name in ("hill.PRO", "shore.csv"):
        shown, _ = assert_same_curves(visitor, run_shown, terrain=terrain, profile=name, at="-33.87,151.21")
        assert name.startswith(shown["title"])


def test_an_uploaded_model(visitor, run_shown, examples):
    model = visitor.upload(("my 20+15 yagi.nec", (examples / "yagi.nec").read_bytes()))
    shown, _ = assert_same_curves(visitor, run_shown, model=model, antenna="my 20+15 yagi.nec@21m", range="1km")
    assert shown["curves"][0]["feeds"]


def test_a_raster_that_is_served_or_uploaded(start, run_shown, tmp_path):
    raster = write_surface(tmp_path / "my hills.tif", hills, SITE)
    visitor = start(dem=(raster,))
    served, _ = assert_same_curves(visitor, run_shown, terrain="served", dem_units="ft")
    uploaded, _ = assert_same_curves(visitor, run_shown, terrain=visitor.upload(raster), dem_units="ft")
    assert served["curves"] == uploaded["curves"]


def test_a_typed_location_downloads_its_terrain(start, tiles, run_shown, tmp_path):
    heights_m = 300 + 0.5 * np.arange(720.0)[:, None] + np.zeros(720)
    raster = write(tmp_path / "tile.tif", heights_m, "EPSG:4326", Affine(1 / 720, 0, 19, 0, -1 / 720, 51), driver="COG")
    stem = "Copernicus_DSM_COG_10_N50_00_E019_00_DEM"
    tiles.files[f"/glo30/{stem}/{stem}.tif"] = raster.read_bytes()
    visitor = start()
    assert visitor.ask("choices")["start"]["terrain"] == "download"
    shown, _ = assert_same_curves(visitor, run_shown, terrain="download", at="50.5,19.5", to="japan", range="2km")
    assert shown["profile"]["base_m"] == pytest.approx(300 + 0.5 * 359.5, abs=0.1)


def test_rays_add_up_to_the_ray_engines_curve(visitor, examples):
    fields = {"terrain": visitor.upload(examples / "hill.PRO"), "engine": "utd", "antenna": "dipole@60ft"}
    shown, rays = visitor.ask("patterns", **fields), visitor.ask("rays", rays="8", **fields)
    gain_dbi = shown["curves"][0]["gain_dbi"][shown["elevation_deg"].index(8)]
    assert f"add up to {gain_dbi:.1f} dBi" in rays["lead"]
    assert rays["rays"][0]["height_m"][0] == pytest.approx(shown["profile"]["base_m"] + 60 * 0.3048)


def test_exports_are_the_command_lines_files(visitor, run_shown, tmp_path):
    run_shown(visitor.ask("patterns", range="2km")["command"], "--out", "files")
    for name in ("results.csv", "results.json", "OUT.PRN"):
        assert visitor.post("export", range="2km", file=name).content == (tmp_path / "files" / name).read_bytes()
    assert visitor.post("export", range="2km", file="plot.png").content.startswith(b"\x89PNG")


def test_the_survey_and_its_files(visitor, run_shown):
    job, status = finished(visitor, "survey", azimuths="36", range="1km", antenna="3el@40ft", to="", azimuth="10")
    printed = run_shown(status["result"]["command"])
    for key in ("gain_dbi", "fom_db"):
        np.testing.assert_allclose(status["result"]["results"][0][key], printed["results"][0][key], atol=0.01)
    with zipfile.ZipFile(io.BytesIO(visitor.post("job-file", job=job, file="everything.zip").content)) as archive:
        kinds = [name.rpartition(".")[2] for name in archive.namelist()]
    assert (kinds.count("html"), kinds.count("PRO"), kinds.count("13")) == (1, 36, 1)


@pytest.mark.parametrize(
    "fields",
    [
        {"stack": "2", "switch_box": "yes", "spacing": "20ft", "bands": ["20m", "40m"], "targets": ["japan", "europe"]},
        {"within": "50m", "azimuth": "50"},
    ],
)
def test_the_optimiser(visitor, run_shown, fields):
    _, status = finished(visitor, "optimize", type="4el", heights="30ft:80ft", range="1km", **fields)
    assert status["result"]["best"] == run_shown(status["result"]["command"])["best"]
    sweep = status["result"]["sweeps"]["curves"][0]
    assert sweep["merit_db"][sweep["best"]] == pytest.approx(status["result"]["best"][0]["fom_db"], abs=0.01)
