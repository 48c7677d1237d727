"""The power that a stack radiates, from its antennas' free-space patterns.

Dividing by it stands in for coupling: two antennas a foot apart then have the gain of one.
"""

from collections.abc import Callable

import numpy as np

from hfterrain.core.arrays import FloatArray
from hfterrain.core.units import wavelength_m

SpacePattern = Callable[[FloatArray, FloatArray], FloatArray]
"""The size of the field, by azimuth and elevation in radians."""

_SINES = (np.arange(120) + 0.5) / 60 - 1  # even in the sine of the elevation, so even in solid angle
_AZIMUTHS_RAD = np.radians(np.arange(2.5, 360, 5))


def power_overlap(first: SpacePattern, second: SpacePattern) -> FloatArray:
    """The product of two patterns in each band of elevation. For a pattern with itself it sums to 1."""
    one, other = (pattern(_AZIMUTHS_RAD, np.arcsin(_SINES)[:, None]) for pattern in (first, second))
    return (one * other).sum(axis=1) / np.sqrt((one**2).sum() * (other**2).sum())


def mutual_resistance(overlap: FloatArray, spacing_m: FloatArray, freq_mhz: float) -> FloatArray:
    """The mutual resistance of two antennas, one above the other, as a share of their own.

    Args:
        overlap: What `power_overlap` gave for their patterns.
        spacing_m: The distances between them. The result has the same shape.
        freq_mhz: The frequency.
    """
    turns = np.asarray(spacing_m) / wavelength_m(freq_mhz)
    # Each band is integrated exactly, so that wide spacings do not alias.
    return np.cos(2 * np.pi * np.multiply.outer(turns, _SINES)) @ overlap * np.sinc(turns * 2 / _SINES.size)
