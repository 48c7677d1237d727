"""How patterns are computed, whatever the question."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from hfterrain.core.arrays import FloatArray
from hfterrain.core.errors import InputError
from hfterrain.ground.scene import Engine
from hfterrain.ground.soil import AVERAGE, Ground

ENGINES = {"fullwave": "full wave", "utd": "rays with diffraction (UTD)", "go": "rays without diffraction (GO)"}
STEP_DEG = 0.25
MERIT_TOP_DEG = 35.0


@dataclass(frozen=True)
class Settings:
    """`ground` is the land's. With no `heading_deg`, the antennas are turned to face each azimuth."""

    engine: str = "fullwave"
    ground: Ground = AVERAGE
    max_elevation_deg: float = MERIT_TOP_DEG
    heading_deg: float | None = None

    def __post_init__(self) -> None:
        if self.engine not in ENGINES:
            raise InputError(f"'{self.engine}' is not an engine. Use one of {', '.join(ENGINES)}.")
        if not 1 <= self.max_elevation_deg <= 90:
            raise InputError(f"A pattern cannot end at {self.max_elevation_deg:g}°. Give an elevation from 1 to 90.")
        if self.heading_deg is not None and not abs(self.heading_deg) <= 360:
            raise InputError(f"The heading {self.heading_deg:g} is not a true bearing. Give degrees from 0 to 360.")

    @property
    def elevation_deg(self) -> FloatArray:
        """The angles that are shown."""
        return _angles_deg(self.max_elevation_deg)

    @property
    def solved_deg(self) -> FloatArray:
        """The angles that are solved, which always cover those of the figure of merit."""
        return _angles_deg(max(self.max_elevation_deg, MERIT_TOP_DEG))

    def off_axis_deg(self, azimuth_deg: float | None) -> float:
        if self.heading_deg is None:
            return 0.0
        if azimuth_deg is None:
            raise InputError("A heading needs the profile's own bearing too. Give it with `azimuth`.")
        return (azimuth_deg - self.heading_deg) % 360


def _angles_deg(top_deg: float) -> FloatArray:
    return STEP_DEG * np.arange(1, math.floor(top_deg / STEP_DEG) + 1)


@functools.cache
def load_engine(name: str) -> Engine:
    """Imported late, so that bad input is refused without waiting for numba."""
    if name == "fullwave":
        from hfterrain.fullwave import fullwave_field

        return fullwave_field
    from hfterrain.uth import go_field, utd_field

    return utd_field if name == "utd" else go_field
