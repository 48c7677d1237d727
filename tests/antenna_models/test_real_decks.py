"""Decks as amateurs saved them, beside the same models in plain cards."""

import csv
from dataclasses import replace

import numpy as np
import pytest

from hfterrain.antennas.files import nec_text, parse_model, read_model
from hfterrain.antennas.mom.solver import solve


@pytest.fixture(scope="module")
def decks(shared):
    return shared / "data" / "decks"


def assert_same_answer(model, twin, freq_mhz, name, rtol=1e-3):
    ours, theirs = solve(model, freq_mhz), solve(twin, freq_mhz)
    np.testing.assert_allclose(ours.impedance_ohm, theirs.impedance_ohm, rtol=rtol, err_msg=name)
    phi_deg = np.arange(0, 360, 45)
    fields = (10 ** (solution.gain_dbi(phi_deg, 20) / 20) for solution in (ours, theirs))
    np.testing.assert_allclose(*fields, atol=2 * rtol, err_msg=name)


def test_each_original_agrees_with_its_plain_twin(decks):
    rows = list(csv.DictReader((decks / "reference.csv").read_text().splitlines()))
    assert {row["original"] for row in rows} == {path.name for path in decks.glob("*.nec")}
    for row in rows:
        original, twin = read_model(decks / row["original"]), read_model(decks / row["file"])
        assert original.notes == (), row["original"]
        assert original.segments == int(row["segments"])
        if "GN 3" in row["notes"]:
            assert original.ground.kind == "mininec"
        elif row["ground"] != "free":
            assert original.ground == twin.ground
        assert_same_answer(original.over(twin.ground), twin, float(row["MHz"]), row["file"])


def test_each_survives_being_written_and_read(decks):
    for path in decks.glob("*.nec"):
        model = read_model(path)
        again = parse_model(nec_text(model), "again.nec")
        assert again.freqs_mhz == pytest.approx(model.freqs_mhz)
        assert again.ground == model.ground
        rtol = 1e-3 if len(again.wires) == len(model.wires) else 1e-2  # it was divided afresh for NEC-2's sake
        assert_same_answer(model, replace(again, ground=model.ground), model.freqs_mhz[0], path.name, rtol)


@pytest.mark.parametrize(
    ("name", "lowest_dbi", "highest_dbi"),
    [("mmana_yagi5_20m_taper", 9, 11), ("mmana_quad2_20m", 11.5, 13), ("mmana_w3dzz_trap", 5, 7)],
)
def test_mmana_designs_work_on_their_own_frequency(decks, run, name, lowest_dbi, highest_dbi):
    (result,) = run("antenna", decks / f"{name}.maa", "--json").json["results"]
    assert result["swr"][0] < 2.1
    assert lowest_dbi < result["max_gain_dbi"] < highest_dbi
