"""The tribander, hexbeam, vertical and inverted L."""

import math

import numpy as np
import pytest
from made_terrain import write_profile
from nec2c_oracle import NEC2C, run_nec2c

from hfterrain.antennas.builtin import builtin_model
from hfterrain.antennas.common import COMMON_ANTENNAS
from hfterrain.antennas.feeding import feed_stack
from hfterrain.antennas.files import nec_text
from hfterrain.antennas.mom.model import PERFECT_GROUND
from hfterrain.antennas.mom.solver import solve
from hfterrain.antennas.spec import parse_antenna
from hfterrain.core.bands import BAND_MHZ
from hfterrain.core.errors import InputError
from hfterrain.ground.soil import AVERAGE

BEAM_BANDS = [(name, band) for name in ("tribander", "hexbeam") for band in COMMON_ANTENNAS[name].bands]


@pytest.mark.parametrize(
    ("antenna", "bands"),
    [
        ("tribander@70/40ft", "20m 15m 10m"),
        ("Hex Beam@40ft", "20m 17m 15m 12m 10m 6m"),
        ("tribander@70ft+hexbeam@40ft", "20m 15m 10m"),
        ("vertical", "80m 60m 40m 30m 20m 17m 15m 12m 10m"),
        ("inverted-l", "160m 80m"),
        ("3el@70ft", " ".join(BAND_MHZ)),
        ("yagi3@70ft", " ".join(BAND_MHZ)),
    ],
)
def test_the_bands_that_each_serves(antenna, bands):
    assert [band for band, freq_mhz in BAND_MHZ.items() if parse_antenna(antenna).serves(freq_mhz)] == bands.split()


def test_another_band_is_refused():
    with pytest.raises(InputError, match=r"tribander serves 20m, 15m and 10m, not 7\.1 MHz"):
        feed_stack(parse_antenna("tribander@70ft"), 7.1, AVERAGE)


@pytest.mark.parametrize(
    ("antenna", "cure"),
    [("vertical@10m", "ground-plane@10m"), ("inverted-l@15/10m", "its own"), ("tribander", "tribander@70ft")],
)
def test_heights_that_make_no_sense_are_refused(antenna, cure):
    with pytest.raises(InputError, match=cure):
        parse_antenna(antenna)


@pytest.mark.parametrize(("name", "band"), BEAM_BANDS)
def test_the_beams_are_matched_and_fire_forward(name, band):
    solution = solve(builtin_model(name, BAND_MHZ[band]), BAND_MHZ[band])
    front_dbi, back_dbi = solution.gain_dbi([0, 180], 0)
    assert abs((solution.impedance_ohm[0] - 50) / (solution.impedance_ohm[0] + 50)) < 0.2  # an SWR of 1.5
    assert front_dbi - back_dbi > 15


def test_the_hexbeam_has_the_gain_of_a_published_model():
    """nec2c gives 5.07 dBi for a public model of G3TXQ's design on 20 m."""
    assert solve(builtin_model("hexbeam", 14.15), 14.15).gain_dbi(0, 0) == pytest.approx(5.07, abs=0.3)


@pytest.mark.skipif(not NEC2C, reason="needs nec2c")
@pytest.mark.parametrize(("name", "freq_mhz"), [("tribander", 14.2), ("tribander", 28.4), ("hexbeam", 21.2)])
def test_nec2c_gives_the_beams_the_same_gain(name, freq_mhz):
    model = builtin_model(name, freq_mhz)
    assert solve(model, freq_mhz).gain_dbi(0, 0) == pytest.approx(run_nec2c(nec_text(model)).gain_dbi.max(), abs=0.5)


def test_the_vertical_is_a_quarter_wave_with_the_loss_of_24_radials():
    """A lossless quarter wave has 36 Ω and 5.15 dBi over perfect ground."""
    solution = solve(builtin_model("vertical", 7.1).over(PERFECT_GROUND), 7.1)
    assert solution.impedance_ohm[0] == pytest.approx(46, abs=2)
    assert solution.gain_dbi(0, 0) == pytest.approx(5.15 + 10 * math.log10(36 / 47), abs=0.1)


def curves(run, band, *antennas, options=()):
    named = [word for antenna in antennas for word in ("--antenna", antenna)]
    answer = run("pattern", write_profile([0, 900], [50, 50]), "--band", band, *named, *options, "--json").json
    assert answer["warnings"] == []
    return [np.array(curve["gain_dbi"]) for curve in answer["curves"]]


def test_the_vertical_needs_no_height(run):
    np.testing.assert_allclose(*curves(run, "40m", "vertical", "vertical@0m"), atol=0.001)


def test_a_taller_inverted_l_loses_less_in_the_ground(run):
    low, usual, same, tall = curves(run, "160m", "inverted-l@10m", "inverted-l", "inverted-l@15m", "inverted-l@25m")
    np.testing.assert_allclose(usual, same, atol=0.001)
    assert (low < usual).all() and (usual[:80] < tall[:80]).all()


@pytest.mark.parametrize("antenna", ["tribander@20m", "hexbeam@20m"])
def test_a_fixed_beam_is_weak_behind(run, antenna):
    (ahead,), (behind,) = (curves(run, "20m", antenna, options=("--heading", 45, "--azimuth", az)) for az in (45, 225))
    assert ahead.max() - behind.max() > 12
