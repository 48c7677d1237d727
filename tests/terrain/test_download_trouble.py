"""Downloads where the line, the cache or the data is not as it should be."""

import base64
from pathlib import Path

import numpy as np
import pytest
import shapely
from made_services import DAKOTA, KRAKOW, NEAR, add_3dep, add_copernicus, download, error_m, higher, rough, slope

from hfterrain.core.locations import Location
from hfterrain.terrain import Cover
from hfterrain.terrain.downloads.united_states import united_states


def test_a_reply_that_is_always_cut_short_resumes_and_no_byte_comes_twice(server, monkeypatch):
    add_copernicus(server, "N50_00_E019_00")
    download(KRAKOW)
    whole_bytes, server.bytes_sent = server.bytes_sent, 0
    monkeypatch.setenv("HFTERRAIN_CACHE", "second")
    # Eight cuts in a row, which is more than the number of tries.
    server.fault = lambda path, first: "half" if len(server.requests) % 9 else None
    assert error_m(download(KRAKOW), KRAKOW) < 0.03
    assert server.bytes_sent == whole_bytes


def test_a_tile_that_is_replaced_in_the_middle_of_a_reply_is_not_spliced(server, run):
    add_copernicus(server, "N50_00_E019_00")

    def replace_after_half(path, first):
        if first:
            add_copernicus(server, "N50_00_E019_00", higher)
        return None if first else "half"

    server.fault = replace_after_half
    assert "changed on the server" in run("profiles", "50.06,19.94", *NEAR).refusal


def test_the_users_proxy_is_used_with_its_password_unless_no_proxy_says_otherwise(server, monkeypatch):
    add_copernicus(server, "N50_00_E019_00")
    monkeypatch.setenv("http_proxy", server.url.replace("//", "//club:p%40ss@"))
    download(KRAKOW)
    assert not server.proxied
    monkeypatch.setenv("no_proxy", "")
    monkeypatch.setenv("HFTERRAIN_CACHE", "second")
    monkeypatch.setenv("HFTERRAIN_GLO30_URL", "http://127.0.0.1:9/glo30")  # closed, so only the proxy can answer
    assert error_m(download(KRAKOW), KRAKOW) < 0.03
    assert set(server.proxied) == {f"Basic {base64.b64encode(b'club:p@ss').decode()}"}


def test_a_cache_that_cannot_be_written_does_not_stop_the_run(server, monkeypatch):
    add_copernicus(server, "N50_00_E019_00")
    Path("file").write_text("")
    monkeypatch.setenv("HFTERRAIN_CACHE", "file/cache")
    terrain = download(KRAKOW)
    assert error_m(terrain, KRAKOW) < 0.03
    assert sum("HFTERRAIN_CACHE" in note for note in terrain.notes) == 1


@pytest.mark.parametrize("source", ["3dep", "auto"])
def test_3dep_goes_on_when_the_water_masks_host_is_down(server, source):
    add_3dep(server, rough)
    server.fault = lambda path, first: 503 if "/glo" in path else None
    terrain = download(DAKOTA, source=source)
    assert error_m(terrain, DAKOTA) < 0.03
    assert "water mask could not be downloaded" in terrain.notes[0]
    assert "Copernicus" not in terrain.notice


@pytest.mark.parametrize(("metres", "other"), [(30, 90), (90, 30)])
def test_each_copernicus_product_has_its_own_credit_and_sentence_on_liability(server, metres, other):
    add_copernicus(server, "N50_00_E019_00", metres=metres)
    notice = download(KRAKOW).notice
    assert f"produced using Copernicus WorldDEM-{metres} © DLR" in notice
    assert f"do not incur any liability for any use of the Copernicus WorldDEM-{metres}" in notice
    assert f"WorldDEM-{other}" not in notice


@pytest.mark.parametrize(
    ("site", "corner", "expected"),
    [
        (Location(45.3, -75.7), "N45_00_W076_00", "Copernicus GLO-30"),  # Ottawa
        (Location(25.7, -100.3), "N25_00_W101_00", "Copernicus GLO-30"),  # Monterrey
        (DAKOTA, "N47_00_W104_00", "USGS 3DEP 1 arc-second"),
    ],
)
def test_the_coarser_3dep_is_chosen_only_inside_the_united_states(server, site, corner, expected):
    add_3dep(server, slope, "1", int(corner[1:3]) + 1, -int(corner[8:11]))
    add_copernicus(server, corner)
    assert download(site).name == expected
    assert download(site, source="3dep").name == "USGS 3DEP 1 arc-second"


def test_a_tile_across_the_border_serves_only_its_own_side(server):
    add_3dep(server, higher, "1", 32, -111)
    add_copernicus(server, "N31_00_W111_00")
    terrain = download(Location(31.33, -110.8), 8000)
    for latitude_deg, rise_m in ((31.39, 25), (31.3, 0)):  # the border here is at 31.333°
        truth_m = slope(latitude_deg, -110.8) + rise_m
        assert terrain.sample(latitude_deg, -110.8).height_m == pytest.approx(truth_m, abs=0.05)


def test_the_outline_parts_the_cities_on_either_side_of_the_borders():
    home = "47.61,-122.33 46.79,-92.1 42.39,-83.1 42.89,-78.8 44.48,-73.21 46.68,-68.02 32.72,-117.16 31.85,-106.4"
    home += " 26.2,-98.23 24.56,-81.78 58.3,-134.42 64.84,-147.72 21.31,-157.86 18.4,-66.1"
    abroad = "49.25,-123.1 48.43,-123.37 48.38,-89.25 42.3,-83.0 43.65,-79.38 45.5,-73.57 45.96,-66.64 32.5,-117.0"
    abroad += " 31.7,-106.45 25.87,-97.5 26.53,-78.7 60.72,-135.06 54.32,-130.32"
    for places, expected in ((home, True), (abroad, False)):
        for place in places.split():
            latitude_deg, longitude_deg = map(float, place.split(","))
            assert shapely.contains_xy(united_states(), longitude_deg, latitude_deg) == expected, place


def is_in_patch(latitude_deg, longitude_deg):
    return (abs(latitude_deg - 50.07) < 0.001) & (abs(longitude_deg - 19.94) < 0.002)


def with_zeros(latitude_deg, longitude_deg):
    return np.where(is_in_patch(latitude_deg, longitude_deg), 0, slope(latitude_deg, longitude_deg))


def test_a_void_filled_with_zero_is_not_ground_at_sea_level(server, run):
    add_copernicus(server, "N50_00_E019_00", with_zeros)
    outcome = run("profiles", "50.06,19.94", *NEAR)
    assert min(outcome.json["radials"][0]["height_m"]) > 1500
    assert "voids" in outcome.err


def test_such_a_void_is_filled_from_the_next_product(server):
    add_copernicus(server, "N50_00_E019_00", with_zeros)
    add_copernicus(server, "N50_00_E019_00", slope, metres=90, shape=(120, 120))
    assert error_m(download(KRAKOW), KRAKOW) < 0.03


def test_sea_under_cliffs_stays_sea(server):
    add_copernicus(server, "N50_00_E019_00", with_zeros, is_in_patch)
    terrain = download(KRAKOW)
    assert tuple(terrain.sample(50.07, 19.94)) == (0, Cover.SEA)
    assert not any("glo90" in path for path in server.requests)
