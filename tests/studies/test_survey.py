import csv
import json
from pathlib import Path

import numpy as np
import pytest
from made_terrain import CENTRE, write_raster

DEMO = "--demo", "--range", "2km", "--band", "20m", "--band", "40m", "--antenna", "4el@20m", "--antenna", "3el@30/15m"


def gains(answer):
    return np.array([each["gain_dbi"] for each in answer["results"]])


def test_a_radial_equals_the_same_azimuth_alone(run):
    whole = run("survey", *DEMO, "--json").json
    assert whole["azimuth_deg"] == list(range(0, 360, 5))
    assert gains(whole).shape == (4, 72, 140)
    np.testing.assert_array_equal(
        gains(run("survey", *DEMO, "--azimuth", 135, "--json").json)[:, 0], gains(whole)[:, 27]
    )
    np.testing.assert_allclose(
        gains(run("site", *DEMO, "--azimuth", 135, "--json").json), gains(whole)[:, 27], atol=1e-3
    )
    assert not list(Path().iterdir())


def test_results_do_not_depend_on_the_workers(run):
    one, three = (run("survey", *DEMO, "--azimuths", 12, "--workers", count, "--json").json for count in (1, 3))
    assert one == three


def test_exports(run):
    assert run("survey", *DEMO, "--azimuths", 12, "--out", "out", "--plot", "survey.png").status == 0
    answer = json.loads(Path("out/survey.json").read_text())
    rows = list(csv.DictReader(Path("out/survey.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert [float(row["gain_dbi_at_10"]) for row in rows] == gains(answer)[:, :, 39].ravel().tolist()
    assert Path("out/report.html").read_text(encoding="utf-8").count("<img") == 1 + 1 + 2 + 4

    antennas = sorted(Path("out/voacap").glob("*.13"))
    assert max(len(str(path.relative_to("out"))) for path in antennas) <= 21  # all that VOACAP takes
    index = Path("out/voacap/index.txt").read_text(encoding="utf-8")
    rows = [line.split(maxsplit=2) for line in index.splitlines() if ".13" in line]
    assert rows == [
        [path.name, f"{result['freq_mhz']:.3f}", result["label"]]
        for path, result in zip(antennas, answer["results"], strict=True)
    ]
    assert "each band with its own file" in index

    lines = antennas[0].read_text().splitlines()
    assert (len(lines), float(lines[2].split()[0]), lines[3].split()[0]) == (6 + 360 * 10, 0, "13")
    assert [int(line[:9]) for line in lines[6::10]] == list(range(360))
    table = np.array([float(line[i : i + 7]) for line in lines[6:] for i in range(9, len(line), 7)]).reshape(360, 91)
    zenith = gains(run("survey", *DEMO, "--azimuths", 12, "--max-elevation", 90, "--json").json)[0]
    np.testing.assert_allclose(table[::30, 1:], zenith[:, 3::4], atol=2e-3)
    np.testing.assert_allclose(10 ** (table[345] / 10), (10 ** (table[[330, 0]] / 10)).mean(axis=0), rtol=1e-3)

    # The files lack the ground behind the tower and the Earth's curve, which change little in 2 km.
    again = run("survey", "--profiles", "out/profiles", *DEMO[3:], "--json").json
    assert again["azimuth_deg"] == answer["azimuth_deg"]
    assert np.median(abs(gains(again) - gains(answer))) < 0.1


def test_it_warns_of_a_ridge_past_the_radials_and_finds_the_horizon(run):
    raster = write_raster(lambda east, north: 100 + 420 * np.exp(-(((east - 5000) / 300) ** 2)))
    words = "survey", CENTRE, "--dem", raster, "--azimuths", 4, "--band", "40m", "--antenna", "2el@20m", "--json"
    short = run(*words, "--range", "3km")
    assert "higher than anything on them at 90°." in short.err
    assert short.json["horizon_deg"][1] == pytest.approx(np.degrees(np.arctan(400 / 5000)), abs=0.1)
    assert "higher than" not in run(*words, "--range", "5.5km").err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("--azimuths", "0"), "from 1 to"),
        (("--azimuths", "8", "--azimuth", "5"), "only one"),
        (("--azimuths", "1440", "--max-elevation", "90", *(f"--freq={f}" for f in range(2, 60))), "million"),
    ],
)
def test_bad_input(run, words, cause):
    assert cause in run("survey", *DEMO, *words).refusal
