"""The station file, as people write it and as we do."""

import random
import shutil
from pathlib import Path

import pytest
from made_terrain import CENTRE, write_raster

from hfterrain import Antenna, InputError, Plan, Station

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
CLEAN = """format_version = 1
name = "Hilltop"
location = "44.49,-71.57"
bands = ["40m", "20m", "14.05MHz"]
targets = { europe = 3, japan = 1 }

[terrain]
dem = ["maps/new/tiles.tif"]
range = "10km"

[[plans]]
name = "Now"
antennas = [{ antenna = "tribander@70ft" }, { antenna = "2el@78ft", bands = ["40m"] }]

[[plans]]
name = "The other house"
location = "44.45,-71.52"
antennas = [
  { antenna = "tribander@90/60ft" },
  { antenna = "wire-dipole@98ft", bands = ["40m"], heading = 45 },
]
"""


def load(content):
    Path("home.toml").write_bytes(content if isinstance(content, bytes) else content.encode())
    return Station.load("home.toml")


def test_the_file_and_python_spell_the_same_station():
    assert load(CLEAN) == Station(
        "44.49,-71.57",
        name="Hilltop",
        bands=["40m", "20m", "14.05MHz"],
        targets=["europe:3", "japan:1"],
        dem="maps/new/tiles.tif",
        range="10km",
        plans=[
            Plan("Now", ["tribander@70ft", Antenna("2el@78ft", ["40m"])]),
            Plan("The other house", ["tribander@90/60ft", Antenna("wire-dipole@98ft", "40m", 45)], "44.45,-71.52"),
        ],
    )


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.replace('"Hilltop"', "“Hilltop”").replace('"10km"', "‘10km’").replace('"Now"', '"Now”').encode("cp1252"),
        CLEAN.replace("maps/new/tiles", "maps\\new\\tiles"),
        CLEAN.replace("maps/new/tiles", "maps\\\\new\\\\tiles"),
        CLEAN.replace('"maps/new/tiles.tif"', "'maps\\new\\tiles.tif'"),
        CLEAN.replace(" = ", "\u00a0=\t") + '# Dad\'s "old" tower',
    ],
)
def test_a_file_from_notepad_or_word_gives_the_clean_files_station(saved):
    station = load(saved)
    assert station.terrain_options().dem == (Path("maps/new/tiles.tif"),)
    assert station.replace(dem=["x"]) == load(CLEAN).replace(dem=["x"])


def test_a_windows_folder_may_end_in_a_backslash():
    assert load(CLEAN.replace("maps/new/tiles.tif", "C:\\Users\\tom\\")).dem == ("C:\\Users\\tom\\",)


@pytest.mark.parametrize(
    ("old", "new", "line", "said"),
    [
        ("range =", "rnage =", 9, "Did you mean range?"),
        ("targets =", "to =", 5, "Did you mean targets?"),
        ("[terrain]", "[terain]", 7, "Did you mean terrain?"),
        ('"10km"', "10km", 9, "double quotes"),
        ('"10km"', "10", 9, "has no unit"),
        ('"10km"', '"900km"', 9, "outside the limits"),
        ('range = "10km"', 'ground = "poor"', 9, "Move it at the top"),
        ("europe", "eurpoe", 5, "Did you mean europe?"),
        ("japan = 1", "japan = -1", 5, "not a weight"),
        ("heading = 45", "heding = 45", 20, "Did you mean heading?"),
        ("wire-dipole@98ft", "wire-dipole@98", 20, "has no unit"),
        ("wire-dipole@98ft", "3el@98ft", 20, "no pattern to its sides"),
        ("2el@78ft", "tribander@78ft", 13, "not 7.1 MHz"),
        ("44.45,-71.52", "144.45,-71.52", 17, "not on Earth"),
        ('name = "Now"', 'name = "Now', 12, "closing quote"),
        ("format_version = 1", "format_version = 2", 1, "newer hfterrain"),
        ('name = "Hilltop"', 'location = "FN44"', 3, "given twice"),
    ],
)
def test_a_mistake_names_its_line_and_its_cure(old, new, line, said):
    with pytest.raises(InputError) as refusal:
        load(CLEAN.replace(old, new))
    assert f"home.toml, line {line}" in str(refusal.value)
    assert said in str(refusal.value)


@pytest.mark.parametrize("key", ["format_version", "location"])
def test_the_two_required_keys(key):
    least = 'format_version = 1\nlocation = "FN42li"\n'
    assert load(least).place.name == "FN42li"
    with pytest.raises(InputError, match=key):
        load(least.replace(key, f"# {key}"))


def test_a_damaged_file_gives_a_station_or_a_message():
    dice, outcomes = random.Random(1), set()
    for _ in range(300):
        at = dice.randrange(len(CLEAN))
        inserted = dice.choice(
            ["", '"', "[", "]", "{", "=", "\\", "\n", "true", "1e999", "[[]]", "{a=1}", "1979-05-27"]
        )
        try:
            outcomes.add(type(load(CLEAN[:at] + inserted + CLEAN[at + dice.choice([0, 1, 7, 999]) :])))
        except InputError as error:
            assert "home.toml" in str(error)
            outcomes.add(InputError)
    assert outcomes == {Station, InputError}


def test_any_name_survives_saving():
    dice = random.Random(2)
    for _ in range(100):
        name = "x" + "".join(dice.choices("\"\\'“”#[]{},= ñtn", k=8)) + "x"
        Path("s.toml").unlink(missing_ok=True)
        assert Station.load(Station("FN42li", name=name).save("s.toml")).name == name


@pytest.mark.parametrize(
    ("command", "options"),
    [
        ("site", "--to japan:2 --to 51.5,-0.1 --antenna yagi.nec@20m --antenna 3el@40ft --ground poor --freq 14.1"),
        ("survey", "--azimuths 3 --band 40m --heading 30 --antenna wire-dipole@10m --base-elevation 105m"),
        ("optimize", "--antenna 4el --heights 10m:20m --stack 2 --band 20m --stats europe.PRN --azimuth 50"),
        ("profiles", "--azimuth 10 --step 100m"),
    ],
)
def test_a_saved_station_gives_the_figures_of_its_options_from_any_folder(run, monkeypatch, command, options):
    write_raster(lambda east, north: 100 + 0.03 * north, 2000)
    shutil.copy(EXAMPLES / "yagi.nec", "yagi.nec")
    shutil.copy(EXAMPLES / "boston-europe.PRN", "europe.PRN")
    words = [CENTRE, "--dem", "ground.tif", "--range", "1km", *options.split()]
    direct = run(command, *words, "--save-station", "saved/home.toml", "--json").json
    assert '"../ground.tif"' in Path("saved/home.toml").read_text()
    assert run(command, "saved/home.toml", "--json").json == direct
    monkeypatch.chdir("saved")
    elsewhere = run(command, "home.toml", "--json")
    assert elsewhere.out.replace("../", "") == run(command, "home.toml", "--json").out.replace("../", "")
    assert str(elsewhere.json).replace("../", "") == str(direct)


def test_flags_override_the_file_and_its_remarks_are_not_lost(run):
    load(CLEAN + "# ask about the guy wires\n")
    words = ["--demo", "--band", "10m", "--to", "japan", "--antenna", "3el@9m", "--range", "1km"]
    assert "outside the demo terrain" in run("site", "home.toml", *words, "--save-station", "home.toml").refusal
    changed = Station.load("home.toml")
    assert (changed.dem, changed.demo, changed.range, changed.name) == ((), True, "1km", "Hilltop")
    assert [plan.name for plan in changed.plans] == ["3el@9m"]
    assert "guy wires" in Path("home.toml.bak").read_text()


def test_saving_never_overwrites_another_kind_of_file(run):
    Path("notes.txt").write_text("mine")
    assert "not a station file" in run("stats", "FN42li", "--save-station", "notes.txt").refusal
    assert Path("notes.txt").read_text() == "mine"
