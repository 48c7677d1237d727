"""Woods in the march, against dense solves and against a stack of thin layers."""

import numpy as np
import pytest
from reference_cases import CASES, decibels, floored_error_db, load_cases, rms

from hfterrain.core.errors import InputError
from hfterrain.fullwave import fullwave_field, march
from hfterrain.ground.scene import Source
from hfterrain.ground.soil import AVERAGE
from hfterrain.ground.woods import WOODS, Wood, parse_wood
from hfterrain.profiles.profile import Profile

TO_ZENITH = np.arange(2, 181) / 2
HEIGHTS_M = (3, 10, 17.5, 21, 35)
SOURCES = [Source.isotropic(height_m) for height_m in HEIGHTS_M]


def layered_field(surface, source, top_m):
    """By reciprocity, what a plane wave leaves at the emitters. It is carried up from the ground, layer by layer."""
    k, sine, cosine = surface.wavenumber, np.sin(np.radians(TO_ZENITH)), np.cos(np.radians(TO_ZENITH))

    def carried(height_m):
        value, slope = np.ones(sine.size, complex), np.full(sine.size, surface.impedance[0])
        layers = (min(height_m, top_m), surface.canopy.contrast), (max(height_m - top_m, 0), 0j)
        for thickness_m, contrast in layers:
            q = np.sqrt(sine**2 + contrast)
            cos, sin = np.cos(k * q * thickness_m), np.sin(k * q * thickness_m)
            value, slope = value * cos + 1j * slope * sin / q, slope * cos + 1j * q * value * sin
        return value, slope

    value, slope = carried(100)
    arriving = (value + slope / sine) / 2 * np.exp(-1j * k * sine * 100)
    field = 0
    for x_m, z_m, (a, b, c) in zip(source.x_m, source.z_m, source.weights, strict=True):
        value, slope = carried(z_m)
        field += ((a + b * cosine) * value + c * slope) * np.exp(1j * k * cosine * x_m)
    return field / arriving


def endless(freq_mhz, wood, length_m=400):
    profile = Profile([0, length_m], [50, 50], trees_m=[18, 18], endless_trees=True)
    return profile.surface(freq_mhz, "horizontal", AVERAGE, wood)


@pytest.mark.parametrize("case", load_cases(folder=CASES / "woods"), ids=lambda case: case.name)
def test_patches_of_wood_against_a_dense_solve(case):
    assert rms(case.error_db(fullwave_field)) < 0.05


@pytest.mark.parametrize("freq_mhz", [1.85, 7.1, 14.2, 28.4, 50.1])
@pytest.mark.parametrize("wood", [*WOODS.values(), Wood(1.2, 1e-3)], ids=str)
def test_an_endless_wood_with_antennas_in_and_above_it(freq_mhz, wood):
    surface = endless(freq_mhz, wood)
    truth = decibels(np.array([layered_field(surface, source, 18) for source in SOURCES]))
    assert rms(floored_error_db(decibels(fullwave_field(surface, SOURCES, TO_ZENITH)), truth)) < 0.1


@pytest.mark.parametrize("weights", np.eye(3).tolist())
def test_directional_emitters_along_a_boom_among_the_trees(weights):
    surface = endless(14.2, WOODS["dense"])
    sources = [
        Source(np.array([x_m]), np.array([z_m]), np.array([weights], complex))
        for x_m, z_m in ((-7.3, 12), (11, 17), (25, 0.4))
    ]
    truth = [layered_field(surface, source, 18) for source in sources]
    assert abs(fullwave_field(surface, sources, TO_ZENITH) - truth).max() < 0.03


def test_a_wood_of_air_changes_nothing():
    distance_m, height_m = [-50, 0, 200, 200, 500], [4, 0, -20, -35, 10]
    bare = Profile(distance_m, height_m).surface(14.2, "horizontal", AVERAGE)
    airy = Profile(distance_m, height_m, trees_m=[20, 9, 9, 30, 25], endless_trees=True)
    wooded = fullwave_field(airy.surface(14.2, "horizontal", AVERAGE, Wood(1, 0)), SOURCES, TO_ZENITH)
    assert abs(wooded - fullwave_field(bare, SOURCES, TO_ZENITH)).max() < 0.01


def test_far_blocks_are_compressed_soundly_in_a_long_light_wood(monkeypatch):
    """Its cells are so weak beside the ground's nodes that a search for pivots can overlook them."""
    surface = endless(50.1, WOODS["light"], 2000)
    compressed = fullwave_field(surface, SOURCES, TO_ZENITH)
    monkeypatch.setattr(march, "DIRECT_PAIRS", 10**12)
    assert abs(compressed - fullwave_field(surface, SOURCES, TO_ZENITH)).max() < 0.005


def test_trees_on_the_last_point_stand_on_nothing():
    assert Profile([0, 100], [0, 0], trees_m=[0, 20]).surface(7.1, "vertical", AVERAGE).canopy is None


def test_vertical_polarisation_is_refused_among_trees():
    with pytest.raises(InputError, match="horizontal polarisation only"):
        Profile([0, 100], [0, 0], trees_m=[20, 0]).surface(7.1, "vertical", AVERAGE)


@pytest.mark.parametrize(
    ("length_m", "trees_m", "cause"), [(500, 100, "10 wavelengths"), (110_000, 45, "too much wood")]
)
def test_a_wood_that_is_too_large_is_refused(length_m, trees_m, cause):
    surface = Profile([0, length_m], [0, 0], trees_m=[trees_m, 0]).surface(50.1, "horizontal", AVERAGE)
    with pytest.raises(InputError, match=cause):
        fullwave_field(surface, SOURCES, TO_ZENITH)


def test_woods_are_read_by_name_or_by_their_constants():
    assert parse_wood(" Dense") == parse_wood("1.1,1e-4") == Wood(1.1, 0.0001)
    for text in ("jungle", "13,0.005", "0.9,0", "1.1", "nan,0"):
        with pytest.raises(InputError, match="wood"):
            parse_wood(text)
