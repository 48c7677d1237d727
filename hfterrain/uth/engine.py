"""The two ray engines: from antennas and ground to the far field."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hfterrain.core.arrays import ComplexArray, FloatArray
from hfterrain.core.errors import InputError
from hfterrain.ground.scene import Source, Surface
from hfterrain.uth.beams import Paths, paths_from_antennas, paths_from_edges
from hfterrain.uth.diffraction import Diffraction, diffract
from hfterrain.uth.plates import Plates, merge_plates

# Round angles fall exactly on the shadow boundaries of round profiles, where rounding would pick the side.
NUDGE_RAD = 1e-7
CLEARANCE_M = 1e-4
RATE_STEP_RAD = 1e-6
ALL_ROUND_RAD = np.radians(np.arange(0.0, 360, 10))


def utd_field(surface: Surface, sources: Sequence[Source], elevation_deg: FloatArray) -> ComplexArray:
    """The far field [source, elevation] of direct, reflected and diffracted rays, for elevations up to 90°."""
    optics = illuminate(surface, sources, elevation_deg)
    return optics.field() + optics.diffraction()[1].field


def go_field(surface: Surface, sources: Sequence[Source], elevation_deg: FloatArray) -> ComplexArray:
    """The far field [source, elevation] of direct and reflected rays alone. It jumps where an edge cuts one off."""
    return illuminate(surface, sources, elevation_deg).field()


@dataclass(frozen=True, eq=False)
class Antenna:
    """A source as the rays take it: a point with a pattern."""

    x_m: float
    z_m: float
    centred: Source

    def peak_field(self, wavenumber: float) -> float:
        return float(abs(self.centred.free_space_field(ALL_ROUND_RAD, wavenumber)).max())


@dataclass(frozen=True, eq=False)
class Optics:
    """Antennas over plates, and the rays that leave them."""

    plates: Plates
    antennas: Sequence[Antenna]
    elevation_rad: FloatArray
    wavenumber: float
    paths: Paths

    def exit_fields(self) -> ComplexArray:
        """The far field of each ray that meets no edge."""
        return self._pattern(self.paths.exits) * self.paths.exits["factor"]

    def field(self) -> ComplexArray:
        """The sum of the rays that meet no edge: [antenna, elevation]."""
        field = np.zeros((len(self.antennas), self.elevation_rad.size), complex)
        np.add.at(field, (self.paths.exits["origin"], self.paths.exits["elevation"]), self.exit_fields())
        return field

    def waves(self) -> ComplexArray:
        """What each leg from an antenna brings to its edge: [leg, value or slope]."""
        legs = self.paths.legs
        value = self._pattern(legs)
        rate = (self._pattern(legs, RATE_STEP_RAD) - value) / RATE_STEP_RAD
        return np.column_stack((value, rate * legs["slope_per_rate"])) * legs["factor"][:, None]

    def diffraction(self) -> tuple[Paths, Diffraction]:
        """The paths from the edges, and the waves on them."""
        paths = paths_from_edges(self.plates, self.elevation_rad, self.wavenumber)
        strengths = np.array([antenna.peak_field(self.wavenumber) for antenna in self.antennas])
        return paths, diffract(
            self.plates, self.paths.legs, self.waves(), strengths, paths, self.elevation_rad.size, self.wavenumber
        )

    def _pattern(self, rays: np.ndarray, turn_rad: float = 0.0) -> ComplexArray:
        """The field with which each of the legs or exits leaves its antenna."""
        bounds = np.searchsorted(rays["origin"], np.arange(len(self.antennas) + 1))
        field = np.empty(rays.size, complex)
        for antenna, first, last in zip(self.antennas, bounds, bounds[1:], strict=False):
            launch_rad = rays["launch_rad"][first:last] + turn_rad
            field[first:last] = antenna.centred.free_space_field(launch_rad, self.wavenumber)
        return field


def illuminate(surface: Surface, sources: Sequence[Source], elevation_deg: FloatArray) -> Optics:
    elevation_deg = np.asarray(elevation_deg, float)
    if not ((elevation_deg >= 0) & (elevation_deg <= 90)).all():
        raise InputError("Rays are traced for elevations from 0° to 90°. Give an angle in that range.")
    plates = merge_plates(surface)
    antennas = [_as_point(source, surface, plates) for source in sources]
    elevation_rad = np.radians(elevation_deg) - NUDGE_RAD
    x_m, z_m = np.array([antenna.x_m for antenna in antennas]), np.array([antenna.z_m for antenna in antennas])
    paths = paths_from_antennas(plates, x_m, z_m, elevation_rad, surface.wavenumber)
    return Optics(plates, antennas, elevation_rad, surface.wavenumber, paths)


def _as_point(source: Source, surface: Surface, plates: Plates) -> Antenna:
    """Gather a source at its phase centre, which is on the tower unless it is over a quarter wavelength away."""
    strength = np.linalg.norm(source.weights, axis=1) + np.finfo(float).tiny
    share = strength / strength.sum()
    x_m, z_m = float(share @ source.x_m), float(share @ source.z_m)
    if abs(x_m) < surface.wavelength_m / 4 and z_m > 0:
        x_m = 0.0
    if z_m < np.interp(x_m, surface.x_m, surface.z_m) - CLEARANCE_M:
        raise InputError("The centre of the antenna is under the ground. Raise the antenna.")
    # Merging may have raised the ground a little, away from the tower.
    z_m = max(z_m, float(np.interp(x_m, plates.x_m, plates.z_m)) + CLEARANCE_M)
    return Antenna(x_m, z_m, Source(source.x_m - x_m, source.z_m - z_m, source.weights))
