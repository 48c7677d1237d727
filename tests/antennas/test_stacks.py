"""Generic stacks get the gain that their radiated power allows."""

import numpy as np
import pytest
from scipy.special import sici

from hfterrain.antennas.feeding import feed_stack, resistance_matrix
from hfterrain.antennas.generic import GENERIC_BEAMS
from hfterrain.antennas.spec import parse_antenna
from hfterrain.ground.soil import AVERAGE

FREQ_MHZ = 29.9792458  # 10 m exactly
SPACINGS = np.r_[np.linspace(0.02, 3, 40), 10.3, 29.7]


def mutual(name):
    return resistance_matrix(GENERIC_BEAMS[name], np.r_[0, 10 * SPACINGS], FREQ_MHZ)[0, 1:]


def stacking_gain_db(text):
    return 20 * np.log10(abs(feed_stack(parse_antenna(text), FREQ_MHZ, AVERAGE).weights.sum()))


def test_isotropic_sources_couple_as_sinc():
    np.testing.assert_allclose(mutual("isotropic"), np.sinc(2 * SPACINGS), atol=1e-6)


def test_dipoles_couple_as_the_induced_emf_method_says():
    k, root = 2 * np.pi, np.hypot(SPACINGS, 0.5)
    ohms = 30 * (2 * sici(k * SPACINGS)[1] - sici(k * (root + 0.5))[1] - sici(k * (root - 0.5))[1])
    np.testing.assert_allclose(mutual("dipole"), ohms / 73.13, atol=2e-3)


@pytest.mark.parametrize("name", GENERIC_BEAMS)
def test_close_spacing_gains_nothing_and_wide_spacing_gains_3_db(name):
    assert abs(stacking_gain_db(f"{name}@70/69ft")) < 0.03
    assert abs(stacking_gain_db(f"{name}@70/69.5/69/68.5ft")) < 0.05
    assert stacking_gain_db(f"{name}@110/10m") == pytest.approx(3.01, abs=0.05)


def test_a_positive_phase_leads():
    upper, lower = feed_stack(parse_antenna("3el@30/20m:90deg"), FREQ_MHZ, AVERAGE).weights
    assert lower / upper == pytest.approx(1j)


def test_crossed_polarisations_do_not_couple():
    stack = parse_antenna("dipole@20m+isotropic@20.1m", "vertical")
    np.testing.assert_allclose(abs(feed_stack(stack, FREQ_MHZ, AVERAGE).weights) ** 2, 0.5)
