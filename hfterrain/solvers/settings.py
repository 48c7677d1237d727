"""How patterns are computed, whatever the question."""

import functools
import math
from dataclasses import dataclass, replace

import numpy as np

from hfterrain.core.angles import MERIT_ANGLES_DEG
from hfterrain.core.arrays import FloatArray
from hfterrain.core.errors import InputError
from hfterrain.ground.soil import AVERAGE, Ground
from hfterrain.ground.woods import LIGHT, Wood
from hfterrain.solvers.engines import ENGINES, USUAL_ENGINE, Abilities

STEP_DEG = 0.25
_USUAL_TOP_DEG = 35.0


@dataclass(frozen=True)
class Settings:
    """`ground` is the soil and `wood` what trees are made of. Patterns are shown up to `max_elevation_deg`."""

    engine: str = USUAL_ENGINE
    ground: Ground = AVERAGE
    max_elevation_deg: float = _USUAL_TOP_DEG
    wood: Wood = LIGHT

    def __post_init__(self) -> None:
        if self.engine not in ENGINES:
            raise InputError(f"'{self.engine}' is not an engine. Use one of {', '.join(ENGINES)}.")
        if not 1 <= self.max_elevation_deg <= 90:
            raise InputError(f"A pattern cannot end at {self.max_elevation_deg:g}°. Give an elevation from 1 to 90.")

    @property
    def elevation_deg(self) -> FloatArray:
        """The angles that are shown."""
        return _angles_deg(self.max_elevation_deg)

    @property
    def solved_deg(self) -> FloatArray:
        """The angles that are solved, rising: those that are shown, and those of the figure of merit."""
        return _solved_deg(self.max_elevation_deg)

    @property
    def abilities(self) -> Abilities:
        """What the engine takes into account."""
        return ENGINES[self.engine]

    def check_takes_trees(self) -> None:
        """Refuse an engine that would leave the trees out."""
        if not self.abilities.trees:
            raise InputError(
                f"`engine = {self.engine}` cannot take trees. Use `engine = {USUAL_ENGINE}`, or leave them out with "
                "`trees = none` and by taking away any correction that plants them."
            )

    @property
    def on_radials(self) -> "Settings":
        """The same with an engine that solves radials, for the many quick solves of a search or an error bar."""
        return replace(self, engine=USUAL_ENGINE) if self.abilities.sees_sides else self


def checked_heading(heading_deg: float) -> float:
    """The heading, if it is a true bearing."""
    if not abs(heading_deg) <= 360:
        raise InputError(f"The heading {heading_deg:g} is not a true bearing. Give degrees from 0 to 360.")
    return heading_deg


@functools.cache
def _solved_deg(top_deg: float) -> FloatArray:
    return np.union1d(_angles_deg(top_deg), MERIT_ANGLES_DEG)


def _angles_deg(top_deg: float) -> FloatArray:
    return STEP_DEG * np.arange(1, math.floor(top_deg / STEP_DEG) + 1)
