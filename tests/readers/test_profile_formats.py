"""Profiles as tracks, workbooks and archives, with trees, and with columns that are easily mistaken."""

import contextlib
import io
import random
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pyproj import Geod

from hfterrain.core.errors import InputError
from hfterrain.profiles.folder import read_profile_folder
from hfterrain.profiles.profile import Profile
from hfterrain.profiles.reading import decode_profile, parse_profile, read_profile
from hfterrain.profiles.writing import profile_csv_text, write_radials

AWKWARD = Path(__file__).parent / "awkward"
DISTANCES, HEIGHTS = [0, 100, 250, 900], [412, 415.125, 409, 430]


def rows(form, distances=DISTANCES, joint="\n"):
    """Fill in d, h and leg in metres, feet for the height, and the lat and lon of a path to the north-west."""
    lines = []
    for index, (d, h) in enumerate(zip(distances, HEIGHTS, strict=True)):
        lon, lat, _ = Geod(ellps="WGS84").fwd(-71.5, 44.5, 310, d)
        leg = d - distances[max(index - 1, 0)]
        east, north = 300_000 + 0.6 * d, 4_900_000 + 0.8 * d
        values = {"d": d, "km": d / 1000, "h": f"{h:.4f}", "feet": h / 0.3048, "leg": leg, "east": east, "north": north}
        lines.append(form.format(lat=f"{lat:.8f}", lon=f"{lon:.8f}", **values))
    return joint.join(lines)


def kml(shape):
    return f'<kml xmlns="http://earth.google.com/kml/2.1" xmlns:gx="g"><Folder>{shape}</Folder></kml>'


def gpx(distances=DISTANCES):
    points = rows('<trkpt lat="{lat}" lon="{lon}"><ele>{h}</ele></trkpt>', distances)
    return f"<gpx><trk><trkseg>{points}</trkseg></trk></gpx>"


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return packed.getvalue()


def workbook(*sheets):
    book, packed = openpyxl.Workbook(), io.BytesIO()
    for sheet_rows in sheets:
        sheet = book.create_sheet()
        for row in sheet_rows:
            sheet.append(row)
    book.save(packed)
    return packed.getvalue()


TABLE = [(None, "Distance (m)", "Height (m)"), *((None, *point) for point in zip(DISTANCES, HEIGHTS, strict=True))]
LINE = f"<LineString><coordinates>{rows('{lon}, {lat}, {h}')}</coordinates></LineString>"
SAME_GROUND = [
    "Segment length (m),Cumulative (km) distance,Elevation (m)\n" + rows("{leg},{km},{h}"),
    "leg distance (m),lat,lon,elevation (m)\n" + rows("{leg},{lat},{lon},{h}"),
    "Distance (m),Antenna height (ft),Clutter code,Terrain (m)\n" + rows("{d},70,3,{h}"),
    "Distance (m),Line of sight height (m),Height (m),Elevation (ft)\n" + rows("{d},500,{h},{feet}"),
    "distance_m,surface elevation (m),ground elevation (m)\n" + rows("{d},500,{h}"),
    "Distance,Elevation (ft),Latitude,Longitude\n" + rows("{km},{feet},{lat},{lon}"),
    "lng;lat;Elevation (feet)\n" + rows("{lon};{lat};{feet}"),
    "X,Y,Z (m)\n" + rows("{east},{north},{h}"),
    "x y z_m\n" + rows("{lon} {lat} {h}"),
    '"Distance\n(m)","Height\n(m)",Note\n' + rows('{d},{h},"a ""wet""\n\nditch, 2 m"'),
    "distance_m,height_m,note\n" + rows('{d},{h},"'),
    ("Расстояние, км;Высота, м\n" + rows("{km};{h}")).encode("cp1251"),
    gpx(),
    gpx().encode("utf-16"),
    "<gpx><rte>" + rows('<rtept lat="{lat}" lon="{lon}"><ele>{h}</ele></rtept>') + "</rte></gpx>",
    kml(f"<Point><coordinates>0,0,0</coordinates></Point>{LINE}"),
    kml(f"<gx:Track>{rows('<gx:coord>{lon} {lat} {h}</gx:coord>')}</gx:Track>"),
    kml(rows("<Placemark><Point><coordinates>{lon},{lat},{h}</coordinates></Point></Placemark>")),
    zipped({"files/icon.png": b"", "doc.kml": kml(LINE)}),
    workbook([("Notes",)], [("My hill",), (), *TABLE]),
    zipped({"readme.txt": "Hello", "site/hill.gpx": gpx()}),
]


@pytest.mark.parametrize("content", SAME_GROUND, ids=range(len(SAME_GROUND)))
def test_every_form_gives_the_same_ground(content):
    Path("hill").write_bytes(content.encode() if isinstance(content, str) else content)
    file = read_profile(Path("hill"))
    assert file.profile.distance_m == pytest.approx(DISTANCES, abs=0.01)
    assert file.profile.height_m == pytest.approx(HEIGHTS)
    assert file.notes == ()


REFUSED = [
    ("Distance (m),Tree height (m)\n" + rows("{d},12"), "no column for the height of the ground"),
    ("Distance (m),Height (ft),Elevation (m)\n" + rows("{d},70,{h}"), "2 columns that could be the height"),
    ("Interval distance (m),Elevation (m)\n" + rows("50,{h}"), "from point to point"),
    ("distance_m,height_m\n" + "\n".join(f"{min(row, 1) * 50},41{row}" for row in range(9)), "repeats one distance"),
    ("distance_m,height_m,note\ntower,411,base\n" + rows("{d}1,{h},field"), "line 2 "),
    ("distance_m,height_m,note\n" + rows("{d},{h},field") + "\n#REF!,431,wood", "line 6 "),
    ("distance_m,height_m,note\n" + rows("{d},{h},field") + "\n1000,,wood", "line 6 "),
    ("distance_m,height_m,trees_m\n" + rows("{d},{h},{h}"), "line 2 .*trees from 0 to 120"),
    ("type,lat,lon,height_m\nT,about 44.5,-71.5,411\n" + rows("T,{lat},{lon},{h}"), "line 2 .*not a whole point"),
    (gpx([0, 100, 900, 250]), "point 4 .*turns back"),
    (gpx().replace("<ele>409.0000</ele>", ""), "point 3 .*no height"),
    (kml(LINE * 2), "2 paths"),
    (kml(f"<LineString><coordinates>{rows('{lon},{lat},0')}</coordinates></LineString>"), "no heights"),
    (kml(LINE.replace("<coo", "<altitudeMode>relativeToGround</altitudeMode><coo")), "above the ground"),
    ('<?xml version="1.0"?><svg/>', "neither GPX nor KML"),
    ('<!DOCTYPE gpx [<!ENTITY a "b">]><gpx/>', "entities"),
    ("<gpx>" + "<a>" * 200, "nested 100 deep"),
    (workbook(TABLE, TABLE), "2 sheets"),
    (zipped({"xl/workbook.xml": "<a>" * 200}), "nested 100 deep"),
    (zipped({"doc.kml": " " * 2_000_000}), "limit of 1 MB"),
    (zipped({"inner.zip": zipped({"a.PRO": "0 1\n90 2"})}), "Unpack it"),
]


@pytest.mark.parametrize(("content", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_refusals_name_the_cause(content, cause, monkeypatch):
    monkeypatch.setattr("hfterrain.core.reading.archives.MAX_ARCHIVE_BYTES", 1_000_000)
    Path("hill").write_bytes(content.encode() if isinstance(content, str) else content)
    with pytest.raises(InputError, match=cause):
        read_profile(Path("hill"))


def test_a_receiver_may_jitter_and_a_crooked_path_is_pointed_out():
    assert parse_profile(gpx([0, 100, 95, 900]), "a.gpx").profile.height_m.tolist() == [412, 415.125, 430]
    file = parse_profile("easting,northing,height_m\n0,0,5\n300,400,6\n0,1000,7", "a.csv")
    assert file.profile.distance_m.tolist() == [0, 500, 1000]
    assert "strays 300 m" in file.notes[0]


def test_legs_alone_are_added_up():
    file = parse_profile("Distance from previous (m),Elevation (m)\n0,4\n100,5\n80,6\n80,7", "a.csv")
    assert file.profile.distance_m.tolist() == [0, 100, 180, 260]


def test_trees_are_read_and_written():
    profile = parse_profile("distance_m,trees_ft,height_m\n0,,4\n40,50,5\n90,0,6\n900,,7", "a.csv").profile
    assert profile.trees_m == pytest.approx([0, 15.24, 0, 0])
    assert parse_profile(profile_csv_text(profile), "a.csv").profile.trees_m == pytest.approx(profile.trees_m)
    assert "trees" not in profile_csv_text(Profile([0, 90], [1, 2], trees_m=[0, 0]))

    _, notes = write_radials(Path("radials"), "site", {45: profile})
    assert "cannot mark trees" in notes[0]
    assert read_profile_folder(Path("radials")).profiles[45].trees_m == pytest.approx(profile.trees_m)
    Path("radials/site-45.00.PRO").write_text("meters\n0 4\n60 9\n900 7")
    merged = read_profile_folder(Path("radials")).profiles[45]
    assert merged.distance_m.tolist() == [0, 40, 60, 90, 900]
    assert merged.trees_m == pytest.approx([0, 15.24, 15.24, 0, 0])


def test_a_zip_may_hold_folders_and_several_sites():
    members = {
        f"PRO\\{site}-{azimuth}.00.PRO": f"meters\n0 {height}\n900 5"
        for site, height in (("A", 1), ("B", 2))
        for azimuth in (0, 90)
    }
    Path("two.zip").write_bytes(zipped(members | {"__MACOSX/._A-5.00.PRO": b"\x00", "A-0.kml": kml(LINE)}))
    assert [each.base_height_m for each in read_profile_folder(Path("two.zip/B")).profiles.values()] == [2, 2]
    with pytest.raises(InputError, match="2 sites"):
        read_profile_folder(Path("two.zip"))
    Path("twice.zip").write_bytes(zipped({"a/A-0.PRO": "0 1\n900 2", "b/A-0.PRO": "0 1\n900 3"}))
    with pytest.raises(InputError, match="two different files"):
        read_profile_folder(Path("twice.zip"))


def spoiled(content, rng):
    content = bytearray(content[: rng.randrange(1, len(content))] if rng.random() < 0.2 else content)
    for _ in range(rng.randint(1, 3)):
        content[rng.randrange(len(content))] = rng.choice(b'019.,-e<>/"\n \x00\xff')
    return bytes(content)


@pytest.mark.parametrize("name", ["path.gpx", "path.kml", "path.kmz", "profile.xlsx", "gpsvis_nodist.txt", "swiss.csv"])
def test_damaged_files_are_read_or_refused_but_never_crash(name):
    rng, good, refused = random.Random(8), (AWKWARD / name).read_bytes(), 0
    for trial in range(100):
        content = spoiled(good, rng)
        if trial % 2 and good.startswith(b"PK"):  # damage inside a sound archive
            with zipfile.ZipFile(io.BytesIO(good)) as archive:
                members = {each: archive.read(each) for each in archive.namelist()}
            part = rng.choice(list(members))
            content = zipped(members | {part: spoiled(members[part], rng)})
        refused += 1
        with contextlib.suppress(InputError):
            assert np.isfinite(decode_profile(content, name).profile.height_m).all()
            refused -= 1
    assert refused > 20
