"""The real download code, against a server on loopback."""

import itertools
import pickle
from pathlib import Path

import numpy as np
import pytest
from made_services import DAKOTA, KRAKOW, NEAR, add_3dep, add_copernicus, download, error_m, higher, rough, slope

from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location
from hfterrain.terrain import Cover, TerrainOptions, open_terrain
from hfterrain.terrain.downloads.cache import cache_folder


def test_a_coordinate_is_all_it_takes_and_the_second_run_is_offline(server, run):
    add_copernicus(server, "N50_00_E019_00")
    first = run("profiles", "50.06,19.94", *NEAR)
    assert first.json["radials"][0]["height_m"][0] == pytest.approx(slope(50.06, 19.94), abs=0.03)
    assert first.json["terrain"]["name"] == "Copernicus GLO-30"
    assert first.json["terrain"]["notice"].startswith("produced using Copernicus WorldDEM-30 © DLR e.V. 2010-2014")
    assert "Downloading Copernicus GLO-30" in first.err
    assert "trees and buildings" in first.err
    assert not any("3dep" in path or "glo90" in path for path in server.requests)
    server.stop()
    second = run("profiles", "50.06,19.94", *NEAR)
    assert second.json == first.json
    assert "Downloading" not in second.err


def test_only_the_window_is_fetched(server):
    path = add_copernicus(server, "N50_00_E019_00", shape=(1440, 1440))
    assert error_m(pickle.loads(pickle.dumps(download(KRAKOW))), KRAKOW) < 0.03
    assert server.bytes_sent < len(server.files[path]) / 5


def test_a_file_in_strips_is_read_too(server):
    add_copernicus(server, "N50_00_E019_00", driver="GTiff")
    assert error_m(download(KRAKOW), KRAKOW) < 0.03


def test_four_tiles_join_where_the_columns_widen_at_50_degrees(server):
    for south, west in itertools.product((49, 50), (19, 20)):
        add_copernicus(server, f"N{south}_00_E0{west}_00", slope, shape=(360, 360 if south < 50 else 240))
    assert error_m(download(Location(50, 20)), Location(50, 20)) < 0.01


def test_tiles_join_across_the_antimeridian(server):
    for corner in ("S17_00_E179_00", "S17_00_W180_00"):
        add_copernicus(server, corner, slope, shape=(360, 360))
    for site in (Location(-16.8, 179.995), Location(-16.8, -179.995)):
        assert error_m(download(site), site) < 0.01


def test_land_that_glo30_lacks_comes_from_glo90_and_is_not_sea(server):
    add_copernicus(server, "N40_00_E043_00", slope, shape=(360, 360))
    add_copernicus(server, "N40_00_E044_00", slope, metres=90, shape=(120, 120))
    site = Location(40.2, 44.01)
    terrain = download(site)
    assert terrain.name == "Copernicus GLO-90 and Copernicus GLO-30"
    assert error_m(terrain, site) < 0.01
    assert terrain.sample(40.2, 44.02).cover == Cover.LAND


def shore(latitude_deg, longitude_deg):
    return np.maximum(0, (longitude_deg + 9.99) * 1000)


def sea_and_lake(latitude_deg, longitude_deg):
    return np.select([longitude_deg < -9.99, longitude_deg > -9.965, latitude_deg > 38.515], [1, 2, 3])


def test_water_comes_from_the_mask_and_from_tiles_that_both_products_lack(server, run):
    add_copernicus(server, "N38_00_W010_00", shore, sea_and_lake)
    outcome = run("profiles", "38.5,-9.98", "--range", "5km", "--azimuths", "4", "--json")
    north, east, south, west = outcome.json["radials"]
    assert [list(dict.fromkeys(radial["ground"])) for radial in (north, east, south, west)] == [
        ["land", "fresh-water"],
        ["land", "fresh-water"],
        ["land"],
        ["land", "sea"],
    ]
    start = west["ground"].index("sea")
    assert west["distance_m"][start] == pytest.approx(872, abs=65)  # 0.01° west, to half a pixel
    assert west["distance_m"][-1] == 5000
    assert set(west["height_m"][start:]) == {0}
    assert sum("W011_00_DEM.tif" in path for path in server.requests) == 2
    server.stop()
    assert run("profiles", "38.5,-9.98", "--range", "5km", "--azimuths", "4", "--json").json == outcome.json


def test_a_locator_in_the_open_sea_is_warned_of(server, run):
    outcome = run("profiles", "HM55aa", *NEAR)
    assert set(outcome.json["radials"][0]["ground"]) == {"sea"}
    assert "HM55aa is in the sea" in outcome.err
    assert "only to within" in outcome.err
    assert "no tile anywhere in range" in outcome.err


def test_a_404_from_one_product_and_a_failure_of_the_other_is_not_sea(server, run):
    server.fault = lambda path, first: 503 if "glo90" in path else None
    assert "GLO-90" in run("profiles", "50.06,19.94", *NEAR).refusal


def test_a_mistyped_mirror_does_not_leave_land_cached_as_sea(server, monkeypatch):
    add_copernicus(server, "N50_00_E019_00")
    with monkeypatch.context() as patch:
        patch.setenv("HFTERRAIN_GLO30_URL", f"{server.url}/typo")
        download(KRAKOW)
    terrain = download(KRAKOW)
    assert error_m(terrain, KRAKOW) < 0.03


def test_a_missing_water_mask_is_said(server):
    add_copernicus(server, "N50_00_E019_00", mask=None)
    terrain = download(KRAKOW)
    assert any("no water mask" in note for note in terrain.notes)
    assert terrain.sample(50.06, 19.94).cover == Cover.LAND


def test_3dep_is_preferred_and_source_overrides(server):
    add_3dep(server, rough)
    add_copernicus(server, "N47_00_W104_00", higher)
    add_copernicus(server, "N47_00_W104_00", slope, metres=90, shape=(120, 120))
    terrain = download(DAKOTA)
    assert (terrain.name, terrain.notes) == ("USGS 3DEP 1/3 arc-second", ())
    assert error_m(terrain, DAKOTA) < 0.03
    assert not any(path.endswith("DEM.tif") for path in server.requests)
    assert error_m(download(DAKOTA, source="GLO-30"), DAKOTA) == pytest.approx(25, abs=0.03)
    assert download(DAKOTA, source="glo90").name == "Copernicus GLO-90"


def test_distant_ground_comes_from_the_coarser_3dep_and_near_ground_stays(server):
    add_3dep(server, rough)
    add_3dep(server, higher, code="1")
    add_copernicus(server, "N47_00_W104_00")
    site = Location(47.3, -103.7)
    terrain = download(site, 20_000)
    assert error_m(terrain, site, span_deg=0.07) < 0.03
    assert terrain.sample(47.46, -103.7).height_m == pytest.approx(slope(47.46, -103.7) + 25, abs=0.03)


def up_to_a_border(latitude_deg, longitude_deg):
    return np.where(latitude_deg > 47.21, -999999, slope(latitude_deg, longitude_deg))


def test_copernicus_fills_what_3dep_lacks(server):
    add_3dep(server, up_to_a_border)
    add_copernicus(server, "N47_00_W104_00")
    terrain = download(DAKOTA)
    assert error_m(terrain, DAKOTA) < 0.03
    assert "trees and buildings" in terrain.notes[0]
    assert np.isnan(download(DAKOTA, source="3dep").sample(47.215, -103.8).height_m)


def test_a_failure_of_3dep_does_not_silently_change_the_source(server, run):
    add_copernicus(server, "N47_00_W104_00")
    server.fault = lambda path, first: 503 if "3dep" in path else None
    assert "--source" in run("profiles", "47.2,-103.8", *NEAR).refusal


def test_3dep_abroad_is_refused(server, run):
    assert "3DEP has no terrain" in run("profiles", "50.06,19.94", "--source", "3dep").refusal
    assert server.requests == []


FAULTS = {
    503: "answered 503",
    403: "answered 403",
    "half": "cut short",
    "hang-up": "connection failed",
    "silence": "silent for 0.1 s",
    "login page": "login page",
    "wrong range": "range of bytes",
}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("stage", ["header", "pixels", "mask"])
def test_a_failed_download_is_an_error_and_leaves_nothing_wrong_behind(server, run, monkeypatch, fault, stage):
    add_copernicus(server, "N50_00_E019_00")

    def hit(path, first):
        return {"header": True, "pixels": first > 0, "mask": "WBM" in path}[stage]

    if fault == "silence":
        # What comes before the silence is cached first, so that it is not at the mercy of a short time-out.
        server.fault = lambda path, first: 403 if hit(path, first) else None
        assert run("profiles", "50.06,19.94", *NEAR).refusal
    server.fault = lambda path, first: fault if hit(path, first) else None
    with monkeypatch.context() as patch:
        if fault == "silence":
            patch.setenv("HFTERRAIN_TIMEOUT_S", "0.1")
        refusal = run("profiles", "50.06,19.94", *NEAR).refusal
    assert FAULTS[fault] in refusal
    assert "--dem" in refusal
    server.fault = lambda path, first: None
    assert error_m(download(KRAKOW), KRAKOW) < 0.03


def test_no_server_at_all(server, run):
    server.stop()
    assert "Check the connection" in run("profiles", "50.06,19.94").refusal
    assert not list(Path().glob("*profiles"))


def test_passing_faults_are_retried(server):
    add_copernicus(server, "N50_00_E019_00")
    fates = {}
    server.fault = lambda path, first: next(fates.setdefault((path, first), iter([503, "half", "hang-up"])), None)
    assert error_m(download(KRAKOW), KRAKOW) < 0.03


def test_a_mirror_that_knows_no_ranges_serves(server):
    add_copernicus(server, "N50_00_E019_00")
    server.fault = lambda path, first: "no ranges"
    assert error_m(download(KRAKOW), KRAKOW) < 0.03
    assert sum("glo30" in path for path in server.requests) == 2


@pytest.mark.parametrize(
    "spoil", [lambda data: data[: len(data) // 2], lambda data: data[:5000].ljust(len(data), b"x")]
)
def test_a_damaged_tile_is_an_error_and_is_not_kept(server, spoil):
    path = add_copernicus(server, "N50_00_E019_00")
    good, server.files[path] = server.files[path], spoil(server.files[path])
    with pytest.raises(InputError, match="damaged"):
        download(KRAKOW)
    server.files[path] = good
    assert error_m(download(KRAKOW), KRAKOW) < 0.03


def test_a_damaged_cache_is_fetched_again(server):
    add_copernicus(server, "N50_00_E019_00")
    download(KRAKOW)
    for index, file in enumerate(each for each in sorted(cache_folder().rglob("*")) if each.is_file()):
        file.write_bytes(file.read_bytes()[:-9] + b"\0" * 9 * (index % 2))
    assert error_m(download(KRAKOW), KRAKOW) < 0.03


def test_pieces_of_a_replaced_tile_are_not_mixed_with_the_new(server):
    add_copernicus(server, "N50_00_E019_00")
    download(KRAKOW)
    add_copernicus(server, "N50_00_E019_00", higher)
    site = Location(50.4, 19.3)
    assert error_m(download(site), site) == pytest.approx(25, abs=0.03)


def test_progress_can_cancel(server):
    add_copernicus(server, "N50_00_E019_00")

    def cancel(task, done, total):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        open_terrain(TerrainOptions(), KRAKOW, 3000, cancel)


def test_the_cache_can_be_seen_and_cleared_and_only_our_files_go(server, run):
    assert "No terrain is cached" in run("cache").out
    add_copernicus(server, "N50_00_E019_00")
    download(KRAKOW)
    (cache_folder() / "notes.txt").write_text("mine")
    seen = run("cache", "--json").json
    assert [product["product"] for product in seen["products"]] == ["glo30", "glo30-water"]
    assert seen["size_bytes"] == pytest.approx(server.bytes_sent, rel=0.001)
    assert "glo30" in run("cache").out
    assert "Cleared" in run("cache", "clear").out
    assert [file.name for file in cache_folder().iterdir()] == ["notes.txt"]


def test_bad_settings_and_the_pole_are_refused(server, run, monkeypatch):
    assert "limit of 64 tiles" in run("profiles", "-89.99,0").refusal
    add_copernicus(server, "N50_00_E019_00")
    for setting, value in [("GLO30_URL", "mirror"), ("TIMEOUT_S", "soon")]:
        monkeypatch.setenv(f"HFTERRAIN_{setting}", value)
        assert f"HFTERRAIN_{setting}" in run("profiles", "50.06,19.94" if value == "mirror" else "50.6,19.4").refusal
