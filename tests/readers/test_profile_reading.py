import contextlib
import random
from pathlib import Path

import numpy as np
import pytest

from hfterrain.core.errors import InputError
from hfterrain.profiles.reading import MAX_POINTS, parse_profile, read_profile

POINTS = [(0, 1204.5), (250, 1180.25), (1040, 990.5), (1040, 975.5), (3000, 1010.75)]
FOOT = 0.3048


def rows(form="{} {}", comma=False, points=POINTS):
    """`{0}` is the distance, `{1}` the height, `{2}` the row's number and `{3}` the distance in thousands."""
    text = "\n".join(form.format(*point, number, point[0] / 1000) for number, point in enumerate(points, 1))
    return (text.translate(str.maketrans(".,", ",.")) if comma else text) + "\n"


def points_of(file):
    return np.column_stack([file.profile.distance_m, file.profile.height_m])


IN_METRES = [
    *(f"{line}\n{rows()}" for line in ("meters", "Meters", " METRES ", "m", '"meters"', "# meters", "Units: metres")),
    *(f"{line}\n{rows()}" for line in ("Meter", "metros", "mètres", "meters # not feet", "[m]", "meters\n5")),
    *(f"meters\n{rows(form)}" for form in ("{},{}", "{}, {}", "{}\t{}", "{}\t\t{}", "{};{}", " {}   {} ", "{} , {}")),
    *(f"meters\n{rows(form)}" for form in ("{},{},", ",{},{},,", '"{}","{}"', '"{} {}"', "| {} | {} |", "{:e} {:E}")),
    *(f"meters\n{rows(form)}" for form in ("{:,} {:,}", "{:,}\t{:,}", "{:,}, {:,}", '"{:,}","{:,}"', "{:.3f} {:.3f}")),
    *(f"meters\n{rows(form, comma=True)}" for form in ("{};{}", "{} {}", "{}\t{}", "{:.1f} {}", "{:,};{:,}")),
    "meters\n" + rows("{:.3f};{:.3f}", comma=True),
    "meters\n" + rows('"{}"."{}"', comma=True),
    "meters\n" + rows("{:.1f}. {}", comma=True),
    "meters\n" + rows("{:_};{:_}", comma=True).replace("_", "\u202f"),
    "meters\n" + rows("{:_};{:_}").replace("_", "'"),
    "meters\n" + rows("{2} {0} {1}"),
    "meters\n" + rows("P{2},{0},{1}"),
    "meters\n" + rows("{} {} # point {}"),
    "meters\n" + rows("{} {}  near house {}"),
    "meters\n" + rows("{} {}\n\n## and then\n; or so\n// too"),
    "meters\n0 1204.5 tower\n250,1180.25\n1040\t990.5\n1040; 975.5\n3000 1010.75",
    "meters,,\n" + rows("{},{},") + ",,\n,,\n",
    "meters\n" + rows() + "END\n\x1a",
    rows() + "meters\n",
    *(f"{title}\nmeters\n{rows()}" for title in ("K1ABC 45", "Foot of Miles Hill, 70 ft tower", "42.36 -71.06")),
    *(f"meters\n{title}\n{rows()}" for title in ("Azimuth 45", "2024-01-05", "42.36 71.06 to Europe", "45 degrees")),
    "meters\nTower height 70 ft\n" + rows(),
    "meters\nAntenna height in feet: 70\n" + rows(),
    "meters\nRange: 4410, Height: 70 ft\n" + rows(),
    "meters\nSite elevation 3952 ft, range 2 miles\n" + rows(),
    rows("{}m {}m"),
    rows("{} m {} m"),
    rows("{} metres, {} metres"),
    rows("{3} km;{1} m"),
    *(f"{header}\n{rows('{},{}')}" for header in ("distance_m,height_m", "Distance (m),Elevation (m)", "m,m")),
    *(f"{header}\n{rows('{},{}')}" for header in ("x [m],z [m]", "DistanceM,AltitudeM", "Distance,Height\nm,m")),
    *(f"{header}\n{rows('{},{}')}" for header in ("Vzdálenost (m),Výška (m)", '"Distance, m","Height, m a.s.l."')),
    *(f"{header}\n{rows()}" for header in ("Distance (m) Height (m)", "# distance_m height_m", "dist/m  alt/m\n-- --")),
    "Distance from tower in metres, height above sea level in metres\n" + rows(),
    "sep=;\nEntfernung (m);Höhe (m)\n" + rows("{};{}", comma=True),
    "height_m,distance_m\n" + rows("{1},{0}"),
    "Elevation (m) Distance (m)\n" + rows("{1} {0}"),
    "distance_km,height_m\n" + rows("{3},{1}"),
    "km\tm\n" + rows("{3}\t{1}"),
    "meters\nDistance (km),Height\n" + rows("{3},{1}"),
    "Distances in km, heights in m\n" + rows("{3:.3f} {1}"),
    ",distance_m,height_m\n" + rows("{2},{0},{1}"),
    '"distance_m" "height_m"\n' + rows('"{2}" {0} {1}'),
    "lat,lon,Distance (m),Elevation (m),Slope (%),note\n" + rows("42.1,-71.2,{},{},3,a b"),
    "x,y,distance_m,elevation_m\n" + rows("500100,4600200,{},{}"),
    "Azimuth,45\ndistance_m,height_m\n" + rows("{},{}") + "Mean,1072\n",
]


@pytest.mark.parametrize("text", IN_METRES)
def test_every_way_of_writing_one_profile_in_metres(text):
    file = parse_profile(text, "a.PRO")
    assert points_of(file) == pytest.approx(np.array(POINTS))
    assert (file.unit, file.notes, file.profile.name, file.profile.ground_constants) == ("m", (), "a", None)


@pytest.mark.parametrize(
    "text",
    [
        rows(),
        rows("{}, {}"),
        "feet\n" + rows(),
        "FT\n" + rows(),
        "feet\nFor 20 meters\n" + rows(),
        "distance_ft,height_ft\n" + rows("{},{}"),
        rows("{}' {}'"),
        rows("{} ft., {} ft."),
    ],
)
def test_the_same_in_feet(text):
    file = parse_profile(text, "a.PRO")
    assert points_of(file) == pytest.approx(np.array(POINTS) * FOOT)
    assert (file.unit, file.notes) == ("ft", ())


def test_each_column_has_its_own_unit():
    file = parse_profile("Distance (miles),Elevation (feet)\n0,100\n0.5,120\n", "a.csv")
    assert points_of(file) == pytest.approx(np.array([[0, 30.48], [804.672, 36.576]]))


@pytest.mark.parametrize(
    ("text", "last_point", "note"),
    [
        ("distance,height\n0,100\n1000,120", (304.8, 36.576), "read in feet"),
        ("My hill\n0 100\n1000 120", (304.8, 36.576), "read in feet"),
        ("My hill, 20m tower\n0 100\n1000 120", (304.8, 36.576), "read in feet"),
        ("My hill, in meters\n0 100\n1000 120", (1000, 120), "read in metres"),
        ("My hill (m)\n0 100\n1000 120", (1000, 120), "read in metres"),
        ("distance,height_m\n0,100\n1000,120", (1000, 120), "unit only for the height"),
        (rows(points=[(30 * step, 100) for step in range(11)]), (91.44, 30.48), "read in feet"),
        ("meters\n30 100\n1000 120", (1000, 120), "starts at distance 30"),
        ("meters\n-30 100\n1000 120", (1000, 120), "behind the tower"),
        ("meters\n0 100\n30 101\n60 0\n90 103", (90, 103), "line 4: the height jumps by 101 m"),
        ("meters\n0 100\n30 101\n60 102\n90 1030", (90, 1030), "line 5: the height jumps by 928 m"),
        ("meters\n0 0\n999 0\n1000 200\n1001 0\n2000 0", (2000, 0), "line 4: the height jumps by 200 m"),
        ("meters\n0 100\n4.41 101", (4.41, 101), "km or miles"),
        ("feet\n0 1,234\n1000 1,250", (304.8, 381), "1,234 is read as 1234, not as 1.234"),
    ],
)
def test_what_is_guessed_or_unlikely_is_said(text, last_point, note):
    file = parse_profile(text, "a.PRO")
    assert points_of(file)[-1] == pytest.approx(last_point)
    assert len(file.notes) == 1
    assert note in file.notes[0]


def test_a_cliff_may_end_the_profile():
    file = parse_profile("meters\n0 100\n40 100\n40 0", "a.PRO")
    assert (file.profile.height_m.tolist(), file.notes) == ([100, 100, 0], ())


def test_points_that_part_thousands_are_told_by_the_terrain():
    file = parse_profile("meters\n0;980\n30;995\n60;1.010\n90;1.020", "a.csv")
    assert file.profile.height_m.tolist() == [980, 995, 1010, 1020]


@pytest.mark.parametrize("place", [0, 2, 4])
@pytest.mark.parametrize(
    "form", ["{} 1O5", "{}", "{} nan", "{} n/a", "{} #REF!", "{} 10..5", "{} 10 5", "{} ?", "{}x 105", "#DIV/0! 105"]
)
@pytest.mark.parametrize("separator", [" ", ",", ";", "\t"])
def test_a_mistyped_line_is_named_wherever_it_stands(separator, form, place):
    lines = [f"{100 * step} 10{step}.5" for step in range(5)]
    lines[place] = form.format(100 * place)
    with pytest.raises(InputError, match=f"a.PRO, line {place + 2} "):
        parse_profile("\n".join(["meters", *lines]).replace(" ", separator), "a.PRO")


@pytest.mark.parametrize("code", ["-32768", "-32767", "-9999", "-999", "65535", "-3.4e38"])
@pytest.mark.parametrize("unit", ["meters", "feet"])
def test_marks_for_missing_heights_are_not_terrain(unit, code):
    with pytest.raises(InputError, match=r"line 4 .*missing data"):
        parse_profile(f"{unit}\n0 100\n3000 101\n6000 {code}\n", "a.PRO")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no rows"),
        ("meters\n100\n101\n102", "no rows"),
        ("meters\n0 100", "only one row"),
        ("meters\n200 5\n100 6\n0 7", "runs backwards"),
        ("meters\n0 5\n200 6\n100 7\n300 8", "line 4 .*backwards from line 3"),
        ("meters\n0 5\n100 6\nmeters\n0 5\n100 8", "line 4 "),
        ("meters\n0 5\n100 6\nthe ridge\n200 8", "line 4 "),
        ("meters\n0 5\n0 6", "no ground in front|only 0 m"),
        ("meters\n" + rows("{1} {0}", points=[(0, 100), (100, 110), (200, 130)]), "height first"),
        ("meters\n0 100\n30 101\n60 1020\n90 103", "line 4 .*higher or lower"),
        ("meters\n0 100\n0.5 120\n4.4 80", "km or miles"),
        ("meters\n0 100\n600000 120", "limit of 500 km"),
        ("meters\n0,100,5\n30,101,2\n60,102,8", "3 numbers"),
        ("distance_m,height_m\n0,100,5\n30,101,2\n60,102,8", "3 numbers"),
        ("distance_m,height_m\n0,100\n500,101\n1,000,102", "line 4 .*more numbers"),
        ("meters\n0 100\n500 101\n1 000 102", "line 4 .*more numbers"),
        ("meters\n0;1.234\n500;1.250", "may be 1.234 or 1234"),
        ("metrs\n" + rows(), "line 1 .*not a unit"),
        ("yards\n" + rows(), "line 1 .*not a unit"),
        ("km\n" + rows(), "line 1 .*both the distance and the height"),
        ("meters\nfeet\n" + rows(), "different units"),
        ("meters\ndistance_ft,height_ft\n" + rows("{},{}"), "marks its columns otherwise"),
        ("distance_m,height_m\n" + rows("{} ft,{} ft"), "both ft and m"),
        ("Antenna height in meters: 21\n" + rows(), "may or may not"),
        ("meters\nHeights in feet\n" + rows(), "marks its columns otherwise"),
        ("K1ABC 20 meters\n" + rows(), "may or may not"),
        ("Converted between feet and meters\n" + rows(), "both metres and feet"),
        ("distance_km,height\n" + rows("{3},{1}"), "only for the distance"),
        ("distance (yd),height (ft)\n" + rows("{},{}"), "in yd"),
        ("0 100\n30 101m\n60 102", "line 2 .*others have no unit"),
        ("lat,lon,elevation_m\n142.1,-71,100\n142.2,-71,120", "line 2 .*not on Earth"),
        ("distance_m,height,elevation\n0,1,2\n100,2,3", "2 columns that could be the height"),
        ("distance_m,height_m,permittivity\n0,1,13\n100,2,13", "only the permittivity"),
        ("distance_m,height_m,permittivity,conductivity_s_m\n0,1,0.005,13\n100,2,0.005,13", "line 2 .*permittivity"),
        ("distance_m,height_m,permittivity,conductivity_s_m\n0,1,13,0.005\n100,2,13,", "line 3 .*permittivity"),
        ("dist_km,height_m\n0,1\n1e308,2\n1e308,3", "limit of 500 km"),
        ("distance,note,height\nm,m\n0,100\n30,101", "has no height"),
        ("0 1 " * 1000, "too long"),
        ("0 1\n" * (MAX_POINTS + 2000), "limit of 100,000 rows"),
    ],
    ids=lambda text: text[:40],
)
def test_refusals_name_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        parse_profile(text, "a.PRO")


@pytest.mark.parametrize(
    "text",
    [
        "distance_m,height_m,permittivity,conductivity_s_m\n0,4,,\n40,0,81,5\n900,0,81,5",
        "distance_m,height_m,permittivity,conductivity_s_m\n0,4\n40,0,81,5\n900,0,81,5",
        "Conductivity (mS/m);Dielectric constant;Distance (m);Height (m)\n;;0;4\n5000;81;40;0\n5000;81;900;0",
    ],
)
def test_ground_along_the_way(text):
    profile = parse_profile(text, "a.csv").profile
    assert profile.distance_m.tolist() == [0, 40, 900]
    np.testing.assert_array_equal(profile.ground_constants, [[np.nan, np.nan], [81, 5], [81, 5]])


@pytest.mark.parametrize("wet", [1, 2, 3, 4, 5])
@pytest.mark.parametrize("separator", [",", "\t", ";"])
def test_any_share_of_rows_may_name_their_ground(wet, separator):
    lines = [f"{100 * step},2.5," + ("81,5" if step >= 5 - wet else ",") for step in range(5)]
    text = "\n".join(["distance_m,height_m,permittivity,conductivity_s_m", *lines]).replace(",", separator)
    assert np.nansum(parse_profile(text, "a.csv").profile.ground_constants[:, 1]) == 5 * wet


def test_random_profiles_in_random_dialects_are_read_right_or_not_silently():
    rng = random.Random(3)
    exact = 0
    for _ in range(400):
        count, decimals = rng.randint(2, 25), rng.randint(0, 4)
        distance = np.cumsum([0] + [rng.uniform(70, 400) for _ in range(count - 1)]).round(rng.choice([0, decimals]))
        height = (rng.choice([0, 5, 300, 990, 2500]) + np.cumsum([rng.uniform(-9, 9) for _ in distance])).round(
            decimals
        )
        separator, comma = rng.choice([" ", "\t", ";", ", ", ","]), rng.random() < 0.5
        cell = "{:" + rng.choice(["", ","]) + rng.choice([f".{decimals}f", ".10g"]) + "}"
        cell = f'"{cell}"' if separator == "," and (comma or "," in cell) else cell
        body = rows(f"{cell}@{cell}", comma, zip(distance, height, strict=True)).replace("@", separator)
        try:
            file = parse_profile(rng.choice(["meters\n", f"distance_m{separator}height_m\n"]) + body, "a.csv")
        except InputError as error:
            assert "which may be" in str(error), body
            continue
        right = np.allclose(points_of(file), np.column_stack([distance, height]))
        assert right or any("not as" in note for note in file.notes), body
        exact += right
    assert exact > 380


def test_damaged_text_never_crashes():
    rng = random.Random(4)
    for _ in range(1000):
        text = list(rng.choice(IN_METRES))
        for _ in range(rng.randint(1, 6)):
            start = rng.randrange(len(text))
            text[start : start + rng.randint(0, 3)] = rng.choice([*'0159.,;-"# \t\nem²(', "e999", "", "\x00"])
        with contextlib.suppress(InputError):
            assert np.isfinite(points_of(parse_profile("".join(text), "a.PRO"))).all()


def test_real_stations_files(shared):
    paths = sorted((shared / "data/hfta").glob("*.00.PRO"))
    assert len(paths) > 30
    for path in paths:
        file = read_profile(path)
        np.testing.assert_array_equal(points_of(file), np.loadtxt(path, skiprows=1))
        assert file.notes == ()
    path = shared / "data/hfta/comma-feet.PRO"
    assert points_of(read_profile(path)) == pytest.approx(np.loadtxt(path, delimiter=",") * FOOT)
    with pytest.raises(InputError, match=r"OUT\.PRN"):
        read_profile(shared / "data/hfta/OUT.PRN")


def test_the_reference_cases_and_examples_raise_no_doubts():
    root = Path(__file__).parents[2]
    paths = [*root.glob("tests/cases/*.PRO"), *root.glob("tests/cases/*.csv"), *root.glob("examples/**/*.PRO")]
    assert len(paths) > 30
    assert [note for path in paths for note in read_profile(path).notes] == []
