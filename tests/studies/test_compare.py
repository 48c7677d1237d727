"""`compare`, and what `optimize` says of today's station."""

import csv
from pathlib import Path

import numpy as np
import pytest
from made_terrain import CENTRE, write_raster

import hfterrain
from hfterrain import Antenna, Plan, Station

OTHER_HOUSE = "36.59,-84.22"
QUICK = {"range": "2km", "targets": {"europe": 3, "japan": 1}}
PLANS = [
    Plan("Now", ["tribander@50ft", Antenna("2el@60ft", ["40m"])]),
    Plan(
        "Two towers", ["3el@40ft", Antenna("3el@90ft", location="36.577,-84.2108"), Antenna("yagi3@50ft", heading=30)]
    ),
    Plan("<Other> house", ["tribander@50ft"], OTHER_HOUSE),
]


@pytest.fixture(scope="module")
def compared():
    return hfterrain.compare(Station("demo", plans=PLANS, bands={"40m": 1, "20m": 2}, **QUICK))


def test_a_plan_uses_its_best_antenna_and_has_sites_figure_for_it(compared):
    for plan, shown in zip(PLANS, compared.to_json()["plans"], strict=True):
        best_db = {}
        for each in plan.antennas:
            alone = Station(
                each.location or plan.location or "demo",
                demo=True,
                plans=[each.antenna],
                bands=each.bands or ["40m", "20m"],
                heading=each.heading,
                **QUICK,
            )
            for row in hfterrain.site(alone).to_json()["results"]:
                case = row["freq_mhz"], row["target"]
                best_db[case] = max(best_db.get(case, -99), row["fom_db"])
        assert {(p["freq_mhz"], p["target"]): p["fom_db"] for p in shown["paths"]} == pytest.approx(best_db, abs=0.05)


def test_a_gain_is_the_weighted_mean_over_the_bands_that_both_plans_have(compared):
    now, towers, house = ([path["fom_db"] for path in plan["paths"]] for plan in compared.to_json()["plans"])
    assert compared.plans[1].gain_db == pytest.approx(
        np.average(np.subtract(towers, now), weights=[3, 1, 6, 2]), abs=0.01
    )
    assert compared.plans[2].gain_db == pytest.approx(np.average(np.subtract(house, now[2:]), weights=[3, 1]), abs=0.01)
    assert (compared.plans[0].gain_db, compared.plans[0].gain_spread_db) == (0, 0)


def test_the_result_as_arrays_a_table_a_plot_and_files(compared):
    arrays = compared.to_xarray()
    assert np.isnan(arrays.fom_db.sel(plan="<Other> house", freq_mhz=7.1)).all()
    assert OTHER_HOUSE in arrays.attrs["station"]
    assert len(compared.to_pandas()) == 10
    assert "Gain over" in compared.plot().axes[0].get_xlabel()
    compared.save("out")
    assert "&lt;Other&gt; house" in Path("out/report.html").read_text("utf-8")
    assert "Jacksboro" in next(csv.DictReader(Path("out/results.csv").read_text("utf-8").splitlines()))["credit"]


def compare_on_a_plain(run, *antennas):
    write_raster(lambda east, north: 100, 3000)
    words = [word for antenna in antennas for word in ("--antenna", antenna)]
    return run("compare", CENTRE, "--dem", "ground.tif", "--range", "2km", "--to", "japan", *words, "--json").json


def test_a_known_gain_is_told_in_decibels_and_in_watts(run):
    answer = compare_on_a_plain(run, "isotropic@20m", "dipole@20m")  # 2.15 dB, or 1.64 times
    assert answer["plans"][1]["gain_db"] == pytest.approx(2.15, abs=0.01)
    assert answer["plans"][1]["gain_spread_db"] < 0.01
    assert "raising 100 W to 160 W" in answer["verdict"]


@pytest.mark.parametrize("other", ["3el@20.2m", "dipole@20m"])
def test_with_no_clear_gain_it_says_to_stay_put(run, other):
    assert compare_on_a_plain(run, "3el@20m", other)["verdict"].startswith("Stay put")


def test_the_verdict_names_a_band_that_the_winner_gives_up(run):
    assert "gives up 40m" in compare_on_a_plain(run, "dipole@20m", "tribander@20m")["verdict"]


def test_one_plan_is_enough_and_none_is_not(run):
    assert len(compare_on_a_plain(run, "3el@20m")["plans"]) == 1
    assert "nothing to compare" in run("compare", "--demo").refusal


def test_optimize_gains_what_compare_says_and_names_a_lower_height_that_ties():
    station = Station("demo", plans=["3el@30ft"], bands=["20m"], heights="30ft:120ft", **QUICK)
    found = hfterrain.optimize(station).to_json()
    best, lowest = found["best"][0]["antenna"], found["lowest_tie"]["antenna"]
    today, top = hfterrain.compare(station.replace(plans=["3el@30ft", best])).plans
    assert (found["gain_db"], found["gain_spread_db"]) == pytest.approx((top.gain_db, top.gain_spread_db), abs=0.01)
    lowest_ft = round(found["lowest_tie"]["height_m"] / 0.3048)
    _, tied, lower = hfterrain.compare(station.replace(plans=[best, lowest, f"3el@{lowest_ft - 1}ft"])).plans
    assert -tied.gain_db <= max(tied.gain_spread_db, 0.1)
    assert -lower.gain_db > lower.gain_spread_db
    assert today.fom_db < tied.fom_db <= top.fom_db + 1e-6
