from pathlib import Path

import numpy as np
import pytest

PATH = ("stats", "42.36,-71.06", "--to", "europe")


def test_json(run):
    answer = run(*PATH, "--json").json
    assert answer["elevation_deg"] == list(range(1, 91))
    assert list(answer["percent"]) == ["160m", "80m", "60m", "40m", "30m", "20m", "17m", "15m", "12m", "10m", "6m"]
    assert np.sum(list(answer["percent"].values()), axis=1) == pytest.approx(100, abs=0.01)
    assert list(Path().iterdir()) == []


def test_the_table_fits_a_terminal_and_leads_with_the_path(run):
    lines = run(*PATH).out.splitlines()
    assert lines[0].startswith("42.36,-71.06 to Europe: bearing 52°")
    assert max(map(len, lines)) <= 80


def test_southern_places_at_both_ends(run):
    assert run("stats", "-33.87,151.21", "--to", "-33.45,-70.67", "--json").json["azimuth_deg"] == pytest.approx(
        145, abs=1
    )


def test_distinct_counts_higher_angles_more(run):
    shares = [run(*PATH, "--json", "--counting", how).json["percent"]["40m"] for how in ("time-share", "distinct")]
    assert np.dot(shares[1], range(35)) > np.dot(shares[0], range(35)) + 200


def test_top_band_has_its_own_angles_and_says_how_unsure_they_are(run):
    outcome = run(*PATH, "--band", "160m", "--freq", "3.5", "--band", "80", "--json")
    assert outcome.json["percent"]["160m"] != outcome.json["percent"]["80m"]
    assert "least sure" in outcome.err


def test_the_demo_says_which_target_it_picked(run):
    outcome = run("stats", "--demo", "--json")
    assert outcome.json["title"].endswith("to Europe")
    assert "--to" in outcome.err


@pytest.mark.parametrize(("option", "name"), [("--out", "a.PRN"), ("--csv", "a.csv")])
def test_saved_statistics_can_be_shown_again(run, option, name):
    first = run(*PATH, option, name, "--json").json
    again = run("stats", "--stats", name, "--json").json
    assert again["percent"]["20m"] == pytest.approx(first["percent"]["20m"][:35], abs=0.15)
    assert again["azimuth_deg"] is None


def test_a_title_stays_text(run):
    Path("a.PRN").write_text("[red]$\\frac$ <b>\nElev 20m\n5 100\n")
    assert run("stats", "--stats", "a.PRN", "--plot", "a.svg").out.startswith("[red]$\\frac$ <b>")
    assert "<b>" not in Path("a.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["stats"], "--demo"),
        ([*PATH, "--demo"], "one station"),
        ([*PATH, "--to", "japan"], "one path at a time"),
        ([*PATH, "--stats", "a.PRN"], "Leave out --to"),
        ([*PATH, "--out", "a.csv"], "--csv"),
        ([*PATH, "--freq", "14200"], "did you mean 14.2"),
        (["stats", "--stats", "absent.PRN"], "Cannot read"),
    ],
)
def test_refusals(run, arguments, message):
    assert message in run(*arguments).refusal
