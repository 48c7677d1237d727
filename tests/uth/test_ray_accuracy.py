"""The ray engines against full-wave solutions, Sommerfeld's half plane and the ARRL Antenna Book."""

import numpy as np
import pytest
from dense_solve import dense_field
from reference_cases import decibels, floored_error_db, load_cases, rms
from scipy.special import erfc

from hfterrain.ground.scene import Source, flat_ground_field
from hfterrain.ground.soil import AVERAGE, GROUNDS
from hfterrain.profiles.profile import Profile
from hfterrain.uth import go_field, utd_field
from hfterrain.uth.wedge import COEFFICIENT, PROBE, WEDGE, aim, coefficients

TO_ZENITH = np.arange(4, 361) / 4
SOURCES = [Source.isotropic(height_m) for height_m in (8, 15, 30)]
AT_60_FT = [Source.isotropic(18.288)]
LIMIT_DB = {"wedge": 0.2, "real": 1.6, "vertical": 1.1}


@pytest.mark.parametrize("case", load_cases(), ids=lambda case: case.name)
def test_reference_case(case):
    assert rms(case.error_db(utd_field)) < LIMIT_DB[case.name.split("-")[0]]


def test_real_stations(shared):
    errors_db = [rms(case.error_db(utd_field)) for case in load_cases("real-*", shared / "reference" / "cases")]
    assert len(errors_db) >= 14
    assert np.median(errors_db) < 0.5
    assert max(errors_db) < LIMIT_DB["real"]


def error_db(surface, sources=SOURCES):
    truth = dense_field(surface, sources, TO_ZENITH, per_wavelength=12, tail=12)
    return floored_error_db(decibels(utd_field(surface, sources, TO_ZENITH)), decibels(truth))


@pytest.mark.parametrize("seed", range(6))
def test_random_plates(seed):
    rng = np.random.default_rng(seed)
    run_m = rng.uniform(40, 250, 4)
    profile = Profile(np.r_[0, run_m.cumsum()], np.r_[0, (run_m * rng.normal(0, 0.15, 4)).cumsum()])
    assert rms(error_db(profile.surface(14.2, "horizontal", AVERAGE))) < 0.25
    assert rms(error_db(profile.surface(14.2, "vertical", AVERAGE))) < 0.7


@pytest.mark.parametrize(("polarization", "limit_db"), [("horizontal", 0.35), ("vertical", 0.8)])
@pytest.mark.parametrize(
    ("distance_m", "height_m"),
    [
        pytest.param([0, 200, 200, 300], [0, 0, 40, 40], id="wall ahead"),
        pytest.param([-30, -30, 100], [50, 0, 0], id="wall behind"),
        pytest.param([-200, -20, 100], [100, 0, 0], id="hill behind"),
        pytest.param([0, 40, 40, 100], [50, 50, 0, 0], id="cliff"),
        pytest.param([0, 0, 100], [50, 0, 0], id="tower on the brink"),
    ],
)
def test_cliffs_and_ground_behind_up_to_the_zenith(distance_m, height_m, polarization, limit_db):
    assert rms(error_db(Profile(distance_m, height_m).surface(14.2, polarization, AVERAGE))) < limit_db


def test_a_pattern_is_taken_at_each_launch_angle():
    """A cardioid and a figure of eight, which light the edges otherwise than they do the sky."""
    surface = Profile([-150, -20, 60, 240, 450], [50, 0, 0, -30, 10]).surface(14.2, "horizontal", AVERAGE)
    sources = [Source(np.zeros(1), np.array([20.0]), np.array([row], complex)) for row in ([1, 1, 0], [0, 0, 2])]
    assert rms(error_db(surface, sources)) < 0.2


@pytest.mark.parametrize(("polarization", "limit_db"), [("horizontal", 0.5), ("vertical", 2.0)])
def test_a_row_of_shores_on_level_ground(polarization, limit_db):
    """Every edge is on the shadow boundary of every other, where waves from edge to edge could grow without bound."""
    distance_m = np.arange(0, 1500, 10.0)
    is_sea = np.random.default_rng(0).random(distance_m.size) < 0.5
    profile = Profile(distance_m, 0 * distance_m, ground_constants=np.where(is_sea[:, None], [81, 5], [13, 0.005]))
    assert rms(error_db(profile.surface(7.1, polarization, GROUNDS["poor"]))) < limit_db


@pytest.mark.parametrize(("impedance", "image"), [(1e9, -1), (1e-9, 1)], ids=["soft", "hard"])
def test_the_coefficient_is_sommerfelds_for_a_half_plane(impedance, image):
    wavenumber, distance_m, arrival_rad = 1.0, 60.0, 0.9
    angle_rad = np.linspace(0.05, 2 * np.pi - 0.05, 300)
    wedge = np.array([(2, np.pi, impedance, impedance, wavenumber)], WEDGE)[0]
    probes, table = np.empty(angle_rad.size, PROBE), np.empty(angle_rad.size, COEFFICIENT)
    for probe, angle in zip(probes, angle_rad, strict=True):
        aim(wedge, np.pi - angle, 1 / distance_m, probe)
    coefficients(wedge, arrival_rad, 1e12, probes, table)

    def beyond_optics(turn_rad):
        phase = wavenumber * distance_m
        share = 0.5 * erfc(-np.sqrt(2j * phase) * np.cos(turn_rad / 2))
        return np.exp(1j * phase * np.cos(turn_rad)) * (share - (turn_rad < np.pi))

    truth = beyond_optics(angle_rad - arrival_rad) + image * beyond_optics(angle_rad + arrival_rad)
    diffracted = table["plain"] * np.exp(-1j * wavenumber * distance_m) / np.sqrt(distance_m)
    np.testing.assert_allclose(diffracted, truth, atol=0.002)


def book_gain_db(name, engine, elevation_deg):
    """At 60 ft on 21.2 MHz: over one of the book's terrains, and over flat ground."""
    (case,) = load_cases(name)
    flat = flat_ground_field(case.surface.impedance[0], case.surface.wavenumber, AT_60_FT, elevation_deg)
    return decibels(engine(case.surface, AT_60_FT, elevation_deg))[0], decibels(flat)[0]


@pytest.mark.parametrize("engine", [utd_field, go_field])
def test_the_books_slope_lowers_the_pattern_by_its_angle(engine):
    elevation_deg = np.arange(15, 28, 0.01)
    on_slope, flat = book_gain_db("wedge-slope", engine, elevation_deg)
    assert elevation_deg[flat.argmin()] - elevation_deg[on_slope.argmin()] == pytest.approx(2.86, abs=0.05)


def test_the_books_rock_makes_a_hole_that_diffraction_fills():
    elevation_deg = np.arange(2, 12, 0.05)
    optics, flat = book_gain_db("wedge-rock", go_field, elevation_deg)
    hole = flat - optics > 2
    assert 6 < elevation_deg[hole].min() < 7.5
    assert 9.5 < elevation_deg[hole].max() < 10.5
    assert (flat - optics).max() > 5
    diffracted, _ = book_gain_db("wedge-rock", utd_field, elevation_deg)
    assert (flat - diffracted)[hole].max() < 1.5


def test_the_books_hill_costs_what_the_full_wave_solution_says():
    """The book has almost 5 dB at 8°. The dense solve has 3.8 dB there, and 4.6 dB at 7°."""
    (case,) = load_cases("wedge-hill-ahead")
    elevation_deg = np.array([7.0, 8.0])
    behind_hill, flat = book_gain_db("wedge-hill-ahead", utd_field, elevation_deg)
    np.testing.assert_allclose(behind_hill, np.interp(elevation_deg, case.elevation_deg, case.gain_dbi[1]), atol=0.1)
    np.testing.assert_allclose(flat - behind_hill, [4.6, 3.8], atol=0.1)
