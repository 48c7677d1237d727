"""Bad input, and the limits on what the server accepts."""

import socket
import threading
from urllib.parse import urlsplit

import pytest
from synthetic_rasters import hills, write_surface

from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location
from hfterrain.web import uploads
from hfterrain.web.jobs import Jobs
from hfterrain.web.uploads import stored_name

PROFILE = b"meters\n0 100\n500 80\n2000 90\n"


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"at": "-84.21,36.57"}, "at", ["-84.21,36.57"]),
        ({"to": "eurpoe"}, "to", ["--to", "eurpoe"]),
        ({"azimuth": "400"}, "azimuth", ["--azimuth", "400"]),
        ({"freq": "14200"}, "freq", ["--freq", "14200"]),
        ({"ground": "mud"}, "ground", ["--ground", "mud"]),
        ({"range": "5"}, "range", ["--range", "5"]),
        ({"antenna": ["3el@40ft", "4el@-5m"]}, "antenna-1", ["--antenna", "4el@-5m"]),
    ],
)
def test_an_error_names_its_field_in_the_command_lines_words(visitor, run, fields, field, words):
    refusal = visitor.refusal("patterns", **fields)
    assert refusal["field"] == field
    assert run("site", "--demo", *words).refusal.endswith(f"Error: {refusal['message']}\n")


def test_only_its_own_host_and_page_are_answered(visitor):
    client, port = visitor.client, urlsplit(visitor.address).port
    assert client.get("/", headers={"Host": f"localhost:{port}", "Origin": f"http://localhost:{port}"}).is_success
    strangers = [
        {"Host": f"other.test:{port}", "Origin": f"http://other.test:{port}"},
        {"Origin": "http://other.test"},
        {"Origin": f"http://127.0.0.1:{port + 1}"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ]
    for headers in strangers:
        assert client.post("private/choices", headers=headers).status_code == 403
        assert client.get("static/main.js", headers=headers).status_code == 403
    del client.headers["Origin"]
    assert client.post("private/choices").status_code == 403
    policy = client.get("/").headers["Content-Security-Policy"]
    assert "default-src 'none'; script-src 'self';" in policy
    assert "unsafe-inline" not in policy


def test_no_path_or_url_is_taken_from_a_request(visitor, tiles, examples, tmp_path):
    raster = write_surface(tmp_path / "hills.tif", hills, Location(42.7, -73.2))
    key = visitor.upload(raster)
    for terrain in (raster, examples / "radials", f"{tiles.url}/hills.tif", f"{key}/../{key}", "served"):
        assert visitor.refusal("patterns", terrain=terrain)["field"] == "terrain"
    assert visitor.refusal("patterns", antenna=f"{examples / 'yagi.nec'}@20m")["field"] == "antenna-0"
    assert visitor.refusal("patterns", stats=examples / "boston-europe.PRN")["field"] == "stats"
    assert visitor.refusal("patterns", terrain=key, dem_crs=f"+init={raster}")["field"] == "dem-crs"
    assert visitor.client.get("static/%2e%2e/app.py").status_code == 404
    assert not tiles.requests


@pytest.mark.parametrize("name", ["hills.vrt", "hills.tif"])
def test_an_uploaded_raster_cannot_open_another_file(visitor, run, tmp_path, name):
    raster = write_surface(tmp_path / "private.tif", hills, Location(42.7, -73.2))
    (tmp_path / name).write_text(
        '<VRTDataset rasterXSize="200" rasterYSize="200"><SRS>EPSG:4326</SRS>'
        "<GeoTransform>10, 0.001, 0, 50, 0, -0.001</GeoTransform>"
        f'<VRTRasterBand dataType="Float32" band="1"><SimpleSource><SourceFilename>{raster}</SourceFilename>'
        "</SimpleSource></VRTRasterBand></VRTDataset>"
    )
    assert run("profiles", "49.9,10.1", "--dem", name, "--azimuth", "0", "--json").json["radials"]
    assert "not an elevation raster" in visitor.send(tmp_path / name).json()["message"]
    assert not list((tmp_path / "cache").rglob(name))


def test_sizes_are_capped(visitor, monkeypatch):
    monkeypatch.setattr(uploads, "MAX_UPLOAD_BYTES", 2000)
    assert visitor.send(("long.PRO", PROFILE * 100)).status_code == 413
    assert visitor.post("patterns", at="1" * 70_000).status_code == 413
    assert visitor.client.post("private/choices", content=iter([b"no length"])).status_code == 411


def test_work_is_capped(visitor):
    assert "up to 8" in visitor.refusal("patterns", antenna=[f"3el@{10 + i}m" for i in range(9)])["message"]
    assert "up to 6" in visitor.refusal("patterns", antenna="3el@70/60/50/40/30/20/10m")["message"]
    assert visitor.refusal("patterns", range="90km")["field"] == "range"
    model = visitor.upload(("fine.nec", b"GW 1 2001 0 -50 0 0 50 0 0.001\nGE\nEX 0 1 1001 0 1\nFR 0 1 0 0 14\nEN\n"))
    assert "2,001 segments" in visitor.refusal("patterns", model=model, antenna="fine.nec@20m")["message"]


def test_two_jobs_run_at_most_and_can_be_cancelled():
    jobs, go_on = Jobs(), threading.Event()

    def work(progress):
        go_on.wait()
        progress("Surveying", 1, 2)

    keys = [jobs.start(work), jobs.start(work)]
    with pytest.raises(InputError, match="running already"):
        jobs.start(work)
    jobs.cancel_all()
    go_on.set()
    for key in keys:
        jobs[key].thread.join()
        assert jobs[key].status == {"state": "cancelled"}


def test_uploads_outlive_the_server_until_there_is_no_room(start, monkeypatch):
    key = start(demo=True).upload(("hill.PRO", PROFILE))
    later = start(demo=True)
    assert later.ask("patterns", terrain=key)["profile"]["height_m"] == [100, 80, 90]
    monkeypatch.setattr(uploads, "MAX_KEPT_BYTES", len(PROFILE) + 1)
    later.upload(("other.PRO", PROFILE))
    assert "Open it again" in later.refusal("patterns", terrain=key)["message"]


@pytest.mark.parametrize(
    ("name", "stored"),
    [
        ("../../up.PRO", "up.PRO"),
        (r"C:\sites\Côte 45.PRO", "Côte 45.PRO"),
        ("N44W072 (1).hgt", "N44W072 (1).hgt"),
        ("con.PRO", "_con.PRO"),
        ("..", "file"),
        ("a:b\x00.nec", "a_b_.nec"),
    ],
)
def test_a_files_name_is_never_a_path(name, stored):
    assert stored_name(name) == stored


def test_serve_refuses_bad_options(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "--port" in run("serve", "--demo", "--no-browser", "--port", taken.getsockname()[1]).refusal
    assert "no port" in run("serve", "--port", "70000").refusal
    assert "no raster" in run("serve", "--dem", "missing.tif").refusal
    assert "only one" in run("serve", "--demo", "--dem", "missing.tif").refusal
