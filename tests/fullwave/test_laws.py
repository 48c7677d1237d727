"""What must hold on any terrain."""

import numpy as np
import pytest
from dense_solve import dense_field
from reference_cases import decibels, load_cases
from scipy.special import hankel2, jn_zeros

from hfterrain.fullwave import fullwave_field
from hfterrain.fullwave.kernels.waves import A_REAL, B_REAL, SHARP, add_waves, point_table
from hfterrain.ground.scene import Source, Surface, flat_ground_field
from hfterrain.ground.soil import AVERAGE, GROUNDS
from hfterrain.profiles.profile import Profile

ELEVATION_DEG = np.arange(1, 141) / 4
SOURCES = [Source.isotropic(height_m) for height_m in (10, 21, 40)]


def test_waves_are_hankel_functions_at_any_range():
    x = np.geomspace(0.003, 19000, 512)
    points = point_table(x, np.minimum(x / 2, 50))
    r = np.hypot(x, points[2].astype(float))
    senders = point_table(np.zeros(2), np.zeros(2))
    senders[A_REAL, 0] = senders[B_REAL, 1] = 1
    waves = np.zeros((3, x.size), np.complex64)
    add_waves(senders, np.arange(2), points, SHARP, waves)
    np.testing.assert_allclose(waves[:2], [hankel2(0, 2 * np.pi * r), hankel2(1, 2 * np.pi * r) * x / r], rtol=3e-4)


@pytest.mark.parametrize("polarization", ["horizontal", "vertical"])
def test_a_wide_plateau_is_flat_ground(polarization):
    """Level ground gives the closed form by construction, so here the solve has to find it by itself."""
    surface = Profile([0, 20000, 20040], [0, 0, -10]).surface(7.1, polarization, AVERAGE)
    sources = [Source.isotropic(height_m) for height_m in (0.05, 1, 4, 21, 100)]
    elevation_deg = np.arange(10.0, 91)
    truth = flat_ground_field(surface.impedance[0], surface.wavenumber, sources, elevation_deg)
    assert abs(fullwave_field(surface, sources, elevation_deg) - truth).max() < 0.01


def noise_shift_db(engine, seed):
    """How far ±7.5 cm of noise moves each gain above -10 dBi on a real profile at 14.2 MHz, and those gains."""
    (case,) = load_cases("real-jacksboro-135-20m")
    surface = case.surface
    noise_m = np.random.default_rng(seed).uniform(-0.075, 0.075, surface.z_m.size)
    noisy = Surface(surface.x_m, surface.z_m + noise_m - noise_m[0], surface.impedance, surface.wavelength_m)
    before, after = (decibels(engine(each, case.sources, ELEVATION_DEG)) for each in (surface, noisy))
    return (after - before)[before > -10], before[before > -10]


def test_centimetres_of_noise_move_little():
    shifts = [noise_shift_db(fullwave_field, seed) for seed in range(20)]
    assert np.median([abs(shift_db).max() for shift_db, _ in shifts]) < 0.35
    assert max(abs(shift_db[gain_dbi > -5]).max() for shift_db, gain_dbi in shifts) < 0.5


def test_the_largest_shift_from_noise_is_physical():
    """This draw moves the side of a null by over 0.5 dB, in the dense solve as well."""
    worst_db, truth_db = (abs(noise_shift_db(engine, 0)[0]).max() for engine in (fullwave_field, dense_field))
    assert worst_db == pytest.approx(truth_db, abs=0.02)


def random_profile(seed):
    rng = np.random.default_rng(seed)
    return Profile(np.r_[0, np.sort(rng.uniform(20, 900, 7))], rng.normal(0, 6, 8).cumsum())


@pytest.mark.parametrize("seed", range(4))
def test_a_source_does_not_depend_on_its_company(seed):
    surface = random_profile(seed).surface(14.2, "horizontal", AVERAGE)
    together = fullwave_field(surface, SOURCES, ELEVATION_DEG)
    np.testing.assert_allclose(fullwave_field(surface, SOURCES[1:2], ELEVATION_DEG)[0], together[1], atol=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_scaling_terrain_and_wavelength_together_changes_nothing(seed):
    surface = random_profile(seed).surface(14.2, "vertical", AVERAGE)
    doubled = Surface(2 * surface.x_m, 2 * surface.z_m, surface.impedance, 2 * surface.wavelength_m)
    np.testing.assert_allclose(
        fullwave_field(doubled, [Source.isotropic(20)], ELEVATION_DEG),
        fullwave_field(surface, [Source.isotropic(10)], ELEVATION_DEG),
        atol=1e-4,
    )


@pytest.mark.parametrize("seed", range(4))
def test_nearly_lossless_terrain_returns_all_the_power(seed):
    """At a height where J0(2kh) = 0, a line source radiates what it would in free space. The sea absorbs little."""
    profile = random_profile(seed)
    elevation_deg = np.arange(0.05, 90, 0.1)
    power = 0
    for each in (profile, Profile(np.r_[-profile.distance_m[::-1], 50], profile.height_m[np.r_[7:-1:-1, 0]])):
        surface = each.surface(14.2, "horizontal", GROUNDS["sea"])
        height_m = jn_zeros(0, 25)[-1] / (2 * surface.wavenumber)
        power += np.mean(abs(fullwave_field(surface, [Source.isotropic(height_m)], elevation_deg)) ** 2) / 4
    assert power == pytest.approx(1, abs=0.04)


@pytest.mark.parametrize("seed", range(3))
def test_many_sources_solved_through_a_few_are_each_as_if_alone(seed):
    surface = random_profile(seed).surface((7.1, 14.2, 28.4)[seed], "horizontal", AVERAGE)
    sources = [Source.isotropic(height_m) for height_m in np.linspace(8, 45, 40)]
    sources[3] = Source(np.array([-3.0, 4.0]), np.array([20.0, 20.0]), np.array([[1e-3, 1e-3, 0], [0, 0, 1e-3j]]))
    alone = np.concatenate([fullwave_field(surface, [source], ELEVATION_DEG) for source in sources])
    error = abs(fullwave_field(surface, sources, ELEVATION_DEG) - alone)
    assert (error.max(axis=1) < 1e-3 * abs(alone).max(axis=1)).all()
