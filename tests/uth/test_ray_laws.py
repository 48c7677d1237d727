"""What must hold for the ray engines on any terrain."""

import numpy as np
import pytest
from reference_cases import decibels, load_cases

from hfterrain.core.errors import InputError
from hfterrain.ground.scene import Source, flat_ground_field
from hfterrain.ground.soil import AVERAGE, GROUNDS, Ground
from hfterrain.profiles.profile import Profile
from hfterrain.uth import go_field, utd_field
from hfterrain.uth.plates import merge_plates

ELEVATION_DEG = np.arange(1, 361) / 4
SOURCES = [Source.isotropic(height_m) for height_m in (10, 21, 40)]

both_engines = pytest.mark.parametrize("engine", [utd_field, go_field])
both_polarizations = pytest.mark.parametrize("polarization", ["horizontal", "vertical"])


def random_profile(seed):
    rng = np.random.default_rng(seed)
    return Profile(np.r_[-150, 0, np.sort(rng.uniform(20, 1200, 6))], rng.normal(0, 12, 8).cumsum())


@both_engines
@both_polarizations
@pytest.mark.parametrize("ground", ["very-poor", "average", "sea"])
def test_flat_ground_gives_the_closed_form(engine, polarization, ground):
    rng = np.random.default_rng(1)
    sources = [Source.isotropic(0.01), *SOURCES] + [
        Source(offset_m + rng.uniform(-5, 5, 6), rng.uniform(1, 40, 6), rng.normal(size=(6, 3, 2)) @ [1, 1j])
        for offset_m in (0, 30, -30)
    ]
    surface = Profile([-100, 0, 70, 900], [55] * 4).surface(14.2, polarization, GROUNDS[ground])
    truth = flat_ground_field(surface.impedance[0], surface.wavenumber, sources, ELEVATION_DEG)
    field = engine(surface, sources, ELEVATION_DEG)
    assert abs(decibels(field) - decibels(truth)).max() < 0.01
    np.testing.assert_allclose(field, truth, atol=1e-3)


@both_engines
@pytest.mark.parametrize("seed", range(4))
def test_points_along_a_plate_change_nothing(engine, seed):
    plain = random_profile(seed)
    distance_m = np.union1d(plain.distance_m, np.random.default_rng(seed).uniform(-400, 2000, 500))
    distance_m = np.sort(np.r_[distance_m, distance_m[::7]])
    dense = Profile(distance_m, np.interp(distance_m, plain.distance_m, plain.height_m))
    before, after = (
        engine(each.surface(14.2, "horizontal", AVERAGE), SOURCES, ELEVATION_DEG) for each in (plain, dense)
    )
    np.testing.assert_allclose(after, before, atol=1e-9)


@pytest.mark.parametrize("name", ["wedge-valley", "wedge-ridge", "wedge-rock", "real-jacksboro-135-20m"])
def test_diffraction_closes_the_steps_of_optics(name):
    (case,) = load_cases(name)
    elevation_deg = np.arange(1, 20, 0.002)
    optics, diffracted = (
        abs(np.diff(engine(case.surface, case.sources, elevation_deg))).max() for engine in (go_field, utd_field)
    )
    assert optics > 0.7
    assert diffracted < 0.03


def test_exactly_on_a_shadow_boundary():
    """From 20 m, the brink's reflection boundary is at 45°, and the two crests are in line with the antenna."""
    surface = Profile([0, 20, 60, 200, 300, 400, 500], [0, 0, -30, 20, -10, 20, 0]).surface(14.2, "horizontal", AVERAGE)
    sources = [Source.isotropic(height_m) for height_m in (20 - 1e-3, 20, 20 + 1e-3)]
    field = utd_field(surface, sources, np.array([45 - 1e-3, 45, 45 + 1e-3]))
    assert abs(field - field[1, 1]).max() < 0.01


@both_polarizations
@pytest.mark.parametrize("seed", range(25))
def test_blocky_ground_gives_finite_and_possible_gains(seed, polarization):
    """Whole numbers make cliffs, walls and slots of no width, and edges in line."""
    rng = np.random.default_rng(seed)
    distance_m = rng.integers(0, 3, 30).cumsum() * rng.choice([1, 10, 100])
    constants = np.array([[81, 5], [13, 0.005], [5, 0.001]])[rng.integers(0, 3, 30)] if seed % 3 == 0 else None
    profile = Profile(distance_m - distance_m[5], rng.integers(-2, 3, 30).cumsum() * 5, ground_constants=constants)
    surface = profile.surface(rng.choice([1.8, 14, 54]), polarization, AVERAGE)
    assert decibels(utd_field(surface, [Source.isotropic(0), *SOURCES], np.r_[0, ELEVATION_DEG])).max() < 14


@both_polarizations
def test_ground_of_no_impedance_gives_finite_fields(polarization):
    surface = random_profile(0).surface(14.2, polarization, Ground(1, 0))
    assert np.isfinite(utd_field(surface, SOURCES, ELEVATION_DEG)).all()


def test_mountains_44_km_long_end_as_they_do_when_cut_short():
    """Far ground shows only at low angles, so any growth from edge to edge would stand out higher up."""
    distance_m = np.arange(0, 44000, 15.0)
    steps_m = np.convolve(np.random.default_rng(1).normal(0, 4, distance_m.size), np.hanning(9) / 4, "same")
    whole, start = (
        utd_field(
            Profile(distance_m[:count], steps_m.cumsum()[:count]).surface(28.4, "horizontal", AVERAGE),
            SOURCES,
            np.arange(20.0, 36),
        )
        for count in (None, 400)
    )
    assert np.sqrt(np.mean(abs(whole - start) ** 2)) < 0.1


def test_a_source_depends_neither_on_its_company_nor_on_the_order_of_angles():
    (case,) = load_cases("real-jacksboro-135-20m")
    together = utd_field(case.surface, SOURCES, ELEVATION_DEG)
    weak = Source(SOURCES[1].x_m, SOURCES[1].z_m, 1e-4j * SOURCES[1].weights)
    alone = utd_field(case.surface, [weak], ELEVATION_DEG[::-3])
    np.testing.assert_allclose(alone[0] / 1e-4j, together[1, ::-3], atol=1e-7)


def test_every_change_of_ground_is_an_edge():
    distance_m = np.arange(0, 1000, 50.0)
    constants = np.where((distance_m % 400 < 200)[:, None], [13, 0.005], [81, 5])
    surface = Profile(distance_m, -distance_m / 50, ground_constants=constants).surface(7.1, "vertical", AVERAGE)
    plates = merge_plates(surface)
    np.testing.assert_allclose(plates.x_m[1:-1], [0, 200, 400, 600, 800, 950], atol=1e-3)
    np.testing.assert_array_equal(plates.impedance, surface.impedance[[0, 0, 4, 8, 12, 16, 19]])


def test_merging_leaves_the_ground_at_the_tower_where_it_is():
    plates = merge_plates(Profile([-500, -30, 0, 30, 500], [0, 0, 2, 0, 0]).surface(1.8, "vertical", AVERAGE))
    assert np.interp(0, plates.x_m, plates.z_m) == pytest.approx(0, abs=1e-4)


@both_engines
def test_impossible_input_is_refused(engine):
    surface = Profile([0, 100], [0, 50]).surface(14.2, "horizontal", AVERAGE)
    with pytest.raises(InputError, match="under the ground"):
        engine(surface, [Source(np.array([60.0]), np.array([10.0]), np.array([[1, 0, 0j]]))], ELEVATION_DEG)
    with pytest.raises(InputError, match="0° to 90°"):
        engine(surface, SOURCES, np.array([91.0]))
