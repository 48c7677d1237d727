"""What every engine takes and gives.

The plane of the profile has x along the radial and z up, with the foot of the tower at the origin. Angles are
elevations from +x. An engine is a function `far_field(surface, sources, elevation_deg)` that returns the complex
far field [source, elevation], with its phase referred to the origin, scaled so that |field|² is gain over isotropic.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from hfterrain.core.arrays import ComplexArray, FloatArray
from hfterrain.ground.soil import reflection_coefficient


@dataclass(frozen=True, eq=False)
class Canopy:
    """The trees on a `Surface`.

    `height_m` holds from each point to the next, and from the last for ever. `behind_m` holds behind the first.
    `contrast` is the wood's complex permittivity, less 1.
    """

    height_m: FloatArray
    behind_m: float
    contrast: complex


@dataclass(frozen=True, eq=False)
class Surface:
    """The ground at one frequency and polarisation. It is level behind the first point and beyond the last.

    `x_m` never falls, and repeats at a cliff. `impedance` holds from each point to the next.
    Only the full-wave engine takes a `canopy`, and only in horizontal polarisation.
    """

    x_m: FloatArray
    z_m: FloatArray
    impedance: ComplexArray
    wavelength_m: float
    canopy: Canopy | None = None

    @property
    def wavenumber(self) -> float:
        return 2 * np.pi / self.wavelength_m


@dataclass(frozen=True, eq=False)
class Source:
    """One antenna as point emitters, in one polarisation.

    An emitter with the row of `weights` (a, b, c) radiates a + b·cos θ + c·sin θ towards elevation θ.
    """

    x_m: FloatArray
    z_m: FloatArray
    weights: ComplexArray

    @classmethod
    def isotropic(cls, height_m: float) -> "Source":
        return cls(np.zeros(1), np.array([float(height_m)]), np.array([[1, 0, 0]], complex))

    def free_space_field(self, angle_rad: FloatArray, wavenumber: float) -> ComplexArray:
        """The far field with no ground, towards any angles of the full circle."""
        cosine, sine = np.cos(angle_rad), np.sin(angle_rad)
        phase = np.exp(1j * wavenumber * (np.outer(cosine, self.x_m) + np.outer(sine, self.z_m)))
        even, along, up = (phase @ self.weights).T
        return even + along * cosine + up * sine


Engine = Callable[[Surface, Sequence[Source], FloatArray], ComplexArray]


def flat_ground_field(
    impedance: complex, wavenumber: float, sources: Sequence[Source], elevation_deg: FloatArray
) -> ComplexArray:
    """The closed form over level, uniform ground: the direct wave and its image."""
    angle_rad = np.radians(elevation_deg)
    reflection = reflection_coefficient(angle_rad, impedance)
    return np.array(
        [
            source.free_space_field(angle_rad, wavenumber)
            + reflection * source.free_space_field(-angle_rad, wavenumber)
            for source in sources
        ]
    )
