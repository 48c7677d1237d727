"""A pattern as emitters on the tower, which is what the terrain engines take."""

import functools
import math

import numpy as np

from hfterrain.antennas.patterns.pattern import Pattern
from hfterrain.antennas.radiator import Radiator
from hfterrain.core.arrays import ComplexArray, FloatArray
from hfterrain.core.errors import InputError
from hfterrain.core.units import wavelength_m
from hfterrain.ground.scene import Source
from hfterrain.ground.soil import Polarization

_ANGLES_DEG = np.arange(-179.0, 180, 2)
_IS_AHEAD = abs(_ANGLES_DEG) < 45
# Waves that leave steeply or backwards reach the horizon only weakly, so they need not be matched as well.
_IMPORTANCE = np.where(_IS_AHEAD, 1.0, np.where(abs(_ANGLES_DEG) < 90, 0.1, 0.03))
_GOOD_FIT, _WORST_FIT = 0.01, 0.05  # the greatest error ahead, as a share of the antenna's strongest field
_SMALLNESS = 1e-3  # the price of strong emitters that cancel each other
_NEGLIGIBLE = 1e-3
# How far the emitters reach along the boom, and up and down, in wavelengths. The first that fits is used.
_REACHES = ((0.1, 0.0), (0.3, 0.0), (0.6, 0.0), (1.0, 0.0), (0.2, 0.25), (0.2, 0.5), (0.2, 1.0), (0.2, 1.5))


@functools.lru_cache(maxsize=4096)
def pattern_radiator(pattern: Pattern, name: str, height_m: float, freq_mhz: float, off_axis_deg: float) -> Radiator:
    """The antenna at a height, as it is seen along a bearing that is so many degrees clockwise from its main lobe.

    Cached, so that stacks which share an antenna share its column in a solve.

    Raises:
        InputError: If the pattern is too narrow to come from an antenna that has room at that height.
    """
    wavelength = wavelength_m(freq_mhz)
    sources = {}
    for polarization, (x, z, weights) in _fitted(pattern, name, off_axis_deg).items():
        if height_m + z.min() * wavelength <= 0:
            raise InputError(
                f"{name} has so narrow a lobe that it must be a tall array, which would reach the ground. "
                f"Put it higher than {-z.min() * wavelength:.1f} m, or give a pattern of one antenna and stack that."
            )
        sources[polarization] = Source(x * wavelength, height_m + z * wavelength, weights)
    return Radiator(name, height_m, sources)


@functools.lru_cache(maxsize=512)
def _fitted(
    pattern: Pattern, name: str, off_axis_deg: float
) -> dict[Polarization, tuple[FloatArray, FloatArray, ComplexArray]]:
    """For each polarisation, the emitters' places in wavelengths and their weights."""
    wanted = {each: pattern.field(each, np.array(-off_axis_deg), _ANGLES_DEG) for each in pattern.fields}
    strongest = max(table.max() for table in pattern.fields.values())
    here = max(field.max() for field in wanted.values())
    fitted = {}
    for polarization, field in wanted.items():
        if field.max() < _NEGLIGIBLE * here:
            continue
        trials = []
        for reach in _REACHES:
            trials.append(_fit(field, *reach))
            if trials[-1][0] < _GOOD_FIT * max(here, 0.1 * strongest):
                break
        # Emitters above and below the mast need room, so they are used only if they are clearly better.
        error, x, z, weights = min(trials, key=lambda trial: trial[0] * (1 + 4 * trial[2].max()))
        if error > _WORST_FIT * strongest:
            raise InputError(
                f"{name} has lobes and nulls near the horizon that cannot be matched without their phase. "
                "Give a wire model, or a pattern of one antenna and stack that."
            )
        fitted[polarization] = x, z, weights
    return fitted


def _fit(field: FloatArray, along: float, up: float) -> tuple[float, FloatArray, FloatArray, ComplexArray]:
    """Damped least squares on a grid of emitters, each of which radiates a + b·cos θ + c·sin θ."""
    lines = (np.linspace(-reach, reach, 1 + math.ceil(2 * reach / 0.25)) for reach in (along, up))
    x, z = (axis.ravel() for axis in np.meshgrid(*lines))
    cosine, sine = np.cos(np.radians(_ANGLES_DEG)), np.sin(np.radians(_ANGLES_DEG))
    phase = np.exp(2j * np.pi * (np.outer(cosine, x) + np.outer(sine, z)))
    shapes = np.column_stack((np.ones_like(sine), cosine, sine))
    columns = (phase[:, :, None] * shapes[:, None]).reshape(len(field), -1)
    weighted = columns * _IMPORTANCE[:, None]
    normal = weighted.conj().T @ weighted + _SMALLNESS * np.eye(columns.shape[1])
    weights = np.linalg.solve(normal, weighted.conj().T @ (field * _IMPORTANCE))
    return float(abs(columns @ weights - field)[_IS_AHEAD].max()), x, z, weights.reshape(-1, 3)
