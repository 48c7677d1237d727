"""A free-space pattern, built up from the cuts that a file holds. It has sizes only, and no phase."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from hfterrain.core.arrays import FloatArray
from hfterrain.core.errors import InputError
from hfterrain.ground.soil import Polarization

CIRCLE_DEG = np.arange(360.0)
BAND_SHARE = 0.075
"""A pattern serves this far either side of its frequency, which from the middle of any band reaches both edges."""

_ELEVATIONS_DEG = np.arange(-90.0, 91)


@dataclass(frozen=True, eq=False)
class Pattern:
    """One frequency's pattern, with the main lobe at azimuth 0.

    Attributes:
        freq_mhz: The frequency.
        fields: For each polarisation, the root of the gain at each whole degree, as [azimuth 0 to 359, elevation -90
            to 90]. Azimuth runs from +x towards +y.
        has_sides: Whether the file gave the pattern to the sides. If not, that part of `fields` is a guess.
    """

    freq_mhz: float
    fields: Mapping[Polarization, FloatArray]
    has_sides: bool

    def field(self, polarization: Polarization, azimuth_deg: FloatArray, elevation_deg: FloatArray) -> FloatArray:
        """Interpolated, with the arguments broadcast together. An elevation past ±90° goes over the top to the rear."""
        elevation_deg = (elevation_deg + 180) % 360 - 180
        is_behind = abs(elevation_deg) > 90
        column = np.where(is_behind, np.copysign(180, elevation_deg) - elevation_deg, elevation_deg) + 90
        row = (azimuth_deg + 180 * is_behind) % 360
        i, j = np.minimum(row.astype(int), 359), np.minimum(column.astype(int), 179)
        table, across, up = self.fields[polarization], row - i, column - j
        near, far = (table[k, j] * (1 - up) + table[k, j + 1] * up for k in (i, (i + 1) % 360))
        return near * (1 - across) + far * across

    def field_in_space(self, azimuth_rad: FloatArray, elevation_rad: FloatArray) -> FloatArray:
        """The size of the field in both polarisations together."""
        angles_deg = np.degrees(azimuth_rad), np.degrees(elevation_rad)
        return np.sqrt(np.sum([self.field(polarization, *angles_deg) ** 2 for polarization in self.fields], axis=0))

    @property
    def average_gain(self) -> float:
        """Over the whole sphere. It is 1 for an antenna with no loss."""
        gain = np.sum([field**2 for field in self.fields.values()], axis=0).mean(axis=0)
        return float(np.average(gain, weights=np.cos(np.radians(_ELEVATIONS_DEG))))


@dataclass(frozen=True, eq=False)
class PatternModel:
    """All that a pattern file holds: a pattern for each of its frequencies, and what its reader assumed."""

    name: str
    patterns: tuple[Pattern, ...]
    notes: tuple[str, ...] = ()

    def serves(self, freq_mhz: float) -> bool:
        return any(abs(freq_mhz / pattern.freq_mhz - 1) <= BAND_SHARE for pattern in self.patterns)

    def at(self, freq_mhz: float) -> Pattern:
        """The pattern nearest in frequency. Raises InputError if the file has none for that band."""
        nearest = min(self.patterns, key=lambda pattern: abs(pattern.freq_mhz - freq_mhz))
        if not self.serves(freq_mhz):
            raise InputError(
                f"{self.name} is a pattern for {nearest.freq_mhz:g} MHz, and says nothing of {freq_mhz:g} MHz. "
                "Give a pattern for that band, or a wire model."
            )
        return nearest


def from_elevation_cuts(cuts: Mapping[float, FloatArray]) -> FloatArray:
    """A table [azimuth, elevation], from half circles that each run from -90° to 90° at the azimuth of their key."""
    columns = np.array(list(cuts.values())).T
    return np.column_stack([np.interp(CIRCLE_DEG, list(cuts), column, period=360) for column in columns])


def from_azimuth_cuts(cuts: Mapping[float, FloatArray]) -> FloatArray:
    """A table [azimuth, elevation], from whole circles that each lie at the elevation of their key."""
    elevations_deg = sorted(cuts)
    rows = np.array([cuts[elevation_deg] for elevation_deg in elevations_deg]).T
    return np.array([np.interp(_ELEVATIONS_DEG, elevations_deg, row) for row in rows])


def from_principal_cuts(upright: FloatArray | None, level: FloatArray | None, polarization: Polarization) -> FloatArray:
    """A table [azimuth, elevation], from one or both of the whole circles through the main lobe.

    A row of parallel half-wave elements has the pattern of one element, times a factor that depends only on the angle
    off the boom. Either cut gives that factor, and so the other cut. Given both, each is kept in its own plane.
    """
    azimuth_rad, elevation_rad = np.radians(CIRCLE_DEG)[:, None], np.radians(_ELEVATIONS_DEG)
    across, up = np.sin(azimuth_rad) * np.cos(elevation_rad), np.sin(elevation_rad) + 0 * azimuth_rad
    off_boom_deg = np.degrees(np.arccos(np.cos(azimuth_rad) * np.cos(elevation_rad)))
    element = _half_wave_field(across if polarization == "horizontal" else up)

    def about_boom(cut: FloatArray, side: FloatArray, holds_elements: bool) -> FloatArray:
        angle_deg = np.where(side < 0, -off_boom_deg, off_boom_deg)
        if not holds_elements:
            return np.interp(angle_deg, CIRCLE_DEG, cut, period=360) * element
        in_plane = _half_wave_field(np.sin(np.radians(CIRCLE_DEG)))
        known = in_plane > 0.1  # off the tips of the elements, the cut says nothing of the factor
        table = np.interp(angle_deg, CIRCLE_DEG[known], cut[known] / in_plane[known], period=360) * element
        tip_share = np.clip(1 - element / 0.12, 0, 1) ** 0.1
        return table + tip_share * (np.interp(angle_deg, CIRCLE_DEG, cut, period=360) - table)

    by_upright = None if upright is None else about_boom(upright, up, polarization == "vertical")
    by_level = None if level is None else about_boom(level, across, polarization == "horizontal")
    if by_upright is not None and by_level is not None:
        level_share = across**2 / (across**2 + up**2 + 1e-12)
        return by_upright + level_share * (by_level - by_upright)
    only = by_level if by_upright is None else by_upright
    assert only is not None
    return only


def _half_wave_field(cosine: FloatArray) -> FloatArray:
    """Of a half-wave element, by the cosine of the angle from its axis."""
    return abs(np.cos(np.pi / 2 * cosine)) / np.sqrt(np.maximum(1 - cosine**2, 1e-12))
