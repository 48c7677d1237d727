"""Ground constants, and how ground reflects. Time goes as exp(+jwt) throughout the package."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from hfterrain.core.arrays import ComplexArray, FloatArray
from hfterrain.core.errors import InputError

Polarization = Literal["horizontal", "vertical"]

VACUUM_PERMITTIVITY_F_M = 8.8541878128e-12


@dataclass(frozen=True)
class Ground:
    """Relative permittivity and conductivity of the soil or water."""

    permittivity: float
    conductivity_s_m: float

    def __post_init__(self) -> None:
        if not (1 <= self.permittivity <= 1000 and 0 <= self.conductivity_s_m < math.inf):
            raise InputError(
                f"No ground has permittivity {self.permittivity:g} and conductivity {self.conductivity_s_m:g} S/m. "
                "Permittivity (1 to 1000) comes first: average ground is 13,0.005."
            )

    def __str__(self) -> str:
        constants = f"{self.permittivity:g}, {self.conductivity_s_m:g} S/m"
        return next((f"{name} ({constants})" for name, ground in GROUNDS.items() if ground == self), constants)


GROUNDS = {
    "very-poor": Ground(5, 0.001),
    "poor": Ground(13, 0.002),
    "average": Ground(13, 0.005),
    "good": Ground(14, 0.01),
    "very-good": Ground(20, 0.03),
    "fresh-water": Ground(80, 0.001),
    "sea": Ground(81, 5.0),
}
AVERAGE = GROUNDS["average"]


def parse_ground(text: str) -> Ground:
    """Read a name from GROUNDS, or `PERMITTIVITY,S_PER_M`."""
    name = "-".join(text.lower().replace("_", " ").split())
    name = "sea" if name in ("salt-water", "sea-water", "saltwater", "seawater") else name
    if name in GROUNDS:
        return GROUNDS[name]
    try:
        permittivity, conductivity_s_m = map(float, text.split(","))
    except ValueError:
        raise InputError(
            f"'{text.strip()}' is not a ground. Use one of {', '.join(GROUNDS)}, "
            "or permittivity and S/m, such as 13,0.005."
        ) from None
    return Ground(permittivity, conductivity_s_m)


def parse_polarization(text: str | None) -> Polarization:
    """Read `horizontal` or `vertical`, or its first letter. With no text it is horizontal."""
    typed = (text or "h").strip().lower()
    if typed not in ("h", "horizontal", "v", "vertical"):
        raise InputError(f"'{text}' is not a polarisation. Use horizontal or vertical.")
    return "vertical" if typed.startswith("v") else "horizontal"


def complex_permittivity(
    permittivity: FloatArray | float, conductivity_s_m: FloatArray | float, freq_mhz: float
) -> ComplexArray:
    return np.asarray(permittivity - 1j * conductivity_s_m / (2e6 * np.pi * freq_mhz * VACUUM_PERMITTIVITY_F_M))


def surface_impedance(permittivity: ComplexArray, polarization: Polarization) -> ComplexArray:
    """The one number that stands for the ground in both engines, from its complex permittivity.

    It is Fresnel's value at grazing incidence, normalised so that du/dn = jk·impedance·u on the surface.
    For horizontal polarisation it is strictly an admittance.
    """
    root = np.sqrt(permittivity - 1)
    return root / permittivity if polarization == "vertical" else root


def reflection_coefficient(grazing_rad: FloatArray, impedance: complex) -> ComplexArray:
    """Plane-wave reflection from ground of the given surface impedance. It tends to -1 at grazing incidence."""
    sine = np.sin(grazing_rad)
    return (sine - impedance) / (sine + impedance)
