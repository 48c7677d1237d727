"""A wood as an electrical thing: a slab of slightly lossy dielectric on the ground (Tamir 1967)."""

from dataclasses import dataclass

import numpy as np

from hfterrain.core.arrays import ComplexArray, FloatArray
from hfterrain.core.errors import InputError
from hfterrain.ground.soil import complex_permittivity

_MOST_PERMITTIVITY = 1.5
_MOST_CONDUCTIVITY_S_M = 1e-3


@dataclass(frozen=True)
class Wood:
    """Relative permittivity and conductivity of trees and the air between them, for horizontal polarisation."""

    permittivity: float
    conductivity_s_m: float

    def __post_init__(self) -> None:
        if not (1 <= self.permittivity <= _MOST_PERMITTIVITY and 0 <= self.conductivity_s_m <= _MOST_CONDUCTIVITY_S_M):
            raise InputError(
                f"No wood has permittivity {self.permittivity:g} and conductivity {self.conductivity_s_m:g} S/m. "
                f"A wood is mostly air: give a permittivity from 1 to {_MOST_PERMITTIVITY:g}, and then up to "
                f"{_MOST_CONDUCTIVITY_S_M:g} S/m. A dense one is 1.1,0.0001."
            )

    def __str__(self) -> str:
        constants = f"{self.permittivity:g}, {self.conductivity_s_m:g} S/m"
        return next((f"{name} ({constants})" for name, wood in WOODS.items() if wood == self), constants)

    def contrast(self, freq_mhz: float) -> complex:
        """Its complex permittivity less that of air."""
        return complex(complex_permittivity(self.permittivity, self.conductivity_s_m, freq_mhz)) - 1


WOODS = {"light": Wood(1.01, 1e-5), "medium": Wood(1.05, 3e-5), "dense": Wood(1.1, 1e-4)}
LIGHT = WOODS["light"]


def parse_wood(text: str) -> Wood:
    """Read a name from WOODS, or `PERMITTIVITY,S_PER_M`."""
    if (name := text.strip().lower()) in WOODS:
        return WOODS[name]
    try:
        permittivity, conductivity_s_m = map(float, text.split(","))
    except ValueError:
        raise InputError(
            f"'{text.strip()}' is not a wood. Use one of {', '.join(WOODS)}, "
            "or permittivity and S/m, such as 1.05,0.00003."
        ) from None
    return Wood(permittivity, conductivity_s_m)


def wave_in_endless_wood(
    sine: FloatArray, impedance: complex, contrast: complex, top: float, height: FloatArray
) -> tuple[ComplexArray, ComplexArray]:
    """The closed form for a plane wave exp(jkz·sin θ) that comes down on a level wood, horizontally polarised.

    Args:
        sine: Of each elevation θ.
        impedance: The ground's.
        contrast: The wood's complex permittivity, less 1.
        top: The height of the trees, in wavelengths.
        height: Heights within the wood, in wavelengths.

    Returns:
        The reflection coefficient [elevation], referred to the ground, and the field [height, elevation].
    """
    inside = np.sqrt(sine * sine + contrast)

    def standing(z: FloatArray | float) -> ComplexArray:
        return np.cos(2 * np.pi * inside * z) + 2j * np.pi * impedance * z * np.sinc(2 * inside * z)

    slope = impedance * np.cos(2 * np.pi * inside * top) + 1j * inside * np.sin(2 * np.pi * inside * top)
    arriving, leaving = sine * standing(top) + slope, sine * standing(top) - slope
    descent = np.exp(2j * np.pi * sine * top)
    return leaving / arriving * descent**2, standing(height[:, None]) * (2 * sine * descent / arriving)
