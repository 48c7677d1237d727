from dataclasses import replace

import numpy as np
import pytest
from nec2c_oracle import NEC2C, run_nec2c

from hfterrain.antennas.builtin import SCALED_NAMES, builtin_model
from hfterrain.antennas.files import nec_text
from hfterrain.antennas.mom.checks import check_solution
from hfterrain.antennas.mom.model import Feed, ModelGround, Place
from hfterrain.antennas.mom.solver import solve
from hfterrain.antennas.placement import at_height

FOOT_M = 0.3048
# What handbooks lead one to expect of each kind: gain in dBi, and the least front-to-back in dB.
EXPECTED = {
    "yagi2": (6.2, 10),
    "yagi3": (7.4, 25),
    "yagi4": (8.1, 25),
    "yagi5": (8.5, 25),
    "yagi6": (10.1, 25),
    "moxon": (5.9, 25),
    "quad": (7.1, 20),
    "log-periodic": (7.2, 20),
    "wire-dipole": (2.15, 0),
    "inverted-v": (1.8, 0),
    "ground-plane": (1.4, 0),
    "vertical-dipole": (2.15, 0),
}


@pytest.mark.parametrize("freq_mhz", [1.8, 14.2, 54])
@pytest.mark.parametrize("name", EXPECTED)
def test_each_is_resonant_and_fires_along_x_on_any_band(name, freq_mhz):
    solution = solve(builtin_model(name, freq_mhz), freq_mhz)
    gain_dbi = solution.gain_dbi(np.arange(0, 360, 5), 0)
    assert abs(solution.impedance_ohm[0].imag) < 3
    assert gain_dbi[0] == pytest.approx(EXPECTED[name][0], abs=0.3)
    assert gain_dbi[0] > gain_dbi.max() - 0.01
    assert gain_dbi[0] - gain_dbi[36] > EXPECTED[name][1] - 0.01
    assert check_solution(solution) == ()


def test_the_four_square_gains_five_and_a_half_db_on_one_of_its_verticals():
    model = builtin_model("four-square", 3.6)
    array, single = solve(model, 3.6), solve(replace(model, wires=model.wires[:1], feeds=model.feeds[:1]), 3.6)
    assert array.gain_dbi(0, 23) - single.gain_dbi(0, 23) == pytest.approx(5.5, abs=0.3)
    assert array.gain_dbi(0, 23) - array.gain_dbi(180, 23) > 20
    assert set(SCALED_NAMES) == {*EXPECTED, "four-square"}


@pytest.mark.skipif(not NEC2C, reason="needs nec2c")
@pytest.mark.parametrize("name", EXPECTED)
def test_nec2c_agrees(name):
    model = builtin_model(name, 21.2)
    ours, theirs = solve(model, 21.2), run_nec2c(nec_text(model))
    np.testing.assert_allclose(ours.impedance_ohm, theirs.impedance_ohm, rtol=0.05, atol=3)
    assert ours.gain_dbi(theirs.phi_deg, theirs.elevation_deg).max() == pytest.approx(theirs.gain_dbi.max(), abs=0.3)


def stack_dbi(name, *heights_ft):
    bays = [at_height(builtin_model(name, 21.2), height_ft * FOOT_M) for height_ft in heights_ft]
    feeds = tuple(Feed(Place(1 + index * len(bay.wires), 0.5)) for index, bay in enumerate(bays))
    stack = replace(bays[0], wires=sum((bay.wires for bay in bays), ()), feeds=feeds, ground=ModelGround("real"))
    return solve(stack, 21.2).gain_dbi(0, np.arange(5, 12, 0.1)).max()


@pytest.mark.parametrize(
    ("name", "boom_ft", "alone_dbi", "wide_dbi", "close_dbi"),
    [("yagi3", 12, 13.2, 16.08, 15.34), ("yagi4", 18, 13.92, 16.63, 15.92), ("yagi5", 23, 14.26, 16.86, 16.18)],
)
def test_stacks_on_15_m_gain_what_the_antenna_book_says(name, boom_ft, alone_dbi, wide_dbi, close_dbi):
    """Table 11 of the ARRL Antenna Book's chapter on stacking: at 95 ft, at 95/65 ft and at 95/75 ft."""
    assert np.ptp([w.start_m[0] for w in builtin_model(name, 21.2).wires]) == pytest.approx(boom_ft * FOOT_M, abs=0.01)
    alone, wide, close = stack_dbi(name, 95), stack_dbi(name, 95, 65), stack_dbi(name, 95, 75)
    assert alone == pytest.approx(alone_dbi, abs=0.3)
    assert wide - alone == pytest.approx(wide_dbi - alone_dbi, abs=0.15)
    assert close - alone == pytest.approx(close_dbi - alone_dbi, abs=0.15)
