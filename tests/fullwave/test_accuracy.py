"""The full-wave engine against the reference cases and a dense solve."""

import numpy as np
import pytest
from dense_solve import dense_field
from reference_cases import decibels, floored_error_db, load_cases, rms

from hfterrain.fullwave import fullwave_field, march
from hfterrain.ground.scene import Source
from hfterrain.ground.soil import AVERAGE
from hfterrain.profiles.profile import Profile

TO_ZENITH = np.arange(4, 361) / 4
SOURCES = [Source.isotropic(height_m) for height_m in (3, 10, 30)]


def assert_close(error_db, name=""):
    assert rms(error_db) < 0.1, name
    assert abs(error_db).max() < 0.5, name


@pytest.mark.parametrize("case", load_cases(), ids=lambda case: case.name)
def test_reference_case(case):
    assert_close(case.error_db(fullwave_field))


def test_real_stations(shared):
    cases = load_cases("real-*", shared / "reference" / "cases")
    assert len(cases) >= 14
    for case in cases:
        assert_close(case.error_db(fullwave_field), case.name)


def test_dense_solve_gives_the_reference_case():
    (case,) = load_cases("vertical-inland-shore")
    assert_close(case.error_db(dense_field))


@pytest.mark.parametrize("polarization", ["horizontal", "vertical"])
@pytest.mark.parametrize(
    ("distance_m", "height_m"),
    [
        pytest.param([0, 60, 60, 120], [0, 0, 40, 40], id="wall ahead"),
        pytest.param([-60, -30, -30, 100], [40, 40, 0, 0], id="wall behind"),
        pytest.param([-60, -40, -30, 80, 100], [50, 50, 0, 0, 50], id="canyon"),
        pytest.param([0, 50, 52, 110, 112], [0, 0, -40, -40, 0], id="trench"),
        pytest.param([0, 5, 5, 100], [50, 50, 0, 0], id="cliff edge"),
    ],
)
def test_echoes_and_cliffs_up_to_the_zenith(distance_m, height_m, polarization):
    surface = Profile(distance_m, height_m).surface(14.2, polarization, AVERAGE)
    truth = decibels(dense_field(surface, SOURCES, TO_ZENITH, per_wavelength=24, tail=12))
    error_db = floored_error_db(decibels(fullwave_field(surface, SOURCES, TO_ZENITH)), truth)
    assert rms(error_db) < 0.2
    assert abs(error_db).max() < 1


@pytest.mark.parametrize("polarization", ["horizontal", "vertical"])
def test_emitters_close_to_the_ground(polarization):
    surface = Profile([-40, 0, 25, 60], [4, 0, -2, -8]).surface(7.1, polarization, AVERAGE)
    sources = [
        Source(np.array([9.0]), np.array([z_m]), np.array([weights], complex))
        for z_m in (0.1, 0.5, 1.0, 4.0)
        for weights in np.eye(3)
    ]
    truth = dense_field(surface, sources, TO_ZENITH, per_wavelength=80, tail=6)
    assert abs(fullwave_field(surface, sources, TO_ZENITH) - truth).max() < 0.025


def test_compressed_far_blocks_equal_the_plain_sum(monkeypatch):
    """Mountains 2,000 wavelengths long, whose largest blocks have too high a rank and are cut up."""
    rng = np.random.default_rng(1)
    distance_m = np.arange(0, 12000, 30.0)
    height_m = np.convolve(rng.normal(0, 40, distance_m.size).cumsum(), np.hanning(9) / 4, "same")
    surface = Profile(distance_m, height_m).surface(50.1, "horizontal", AVERAGE)
    compressed = fullwave_field(surface, SOURCES, TO_ZENITH)
    monkeypatch.setattr(march, "DIRECT_PAIRS", 10**12)
    assert abs(compressed - fullwave_field(surface, SOURCES, TO_ZENITH)).max() < 0.002
