"""How sure a figure of merit is.

The study is repeated on eight trial radials, up to 4° to either side, each with its own random error in the heights.
A spread is the rms change over the trials. Two choices that err together have a small spread in their difference.
"""

import dataclasses

import numpy as np

from hfterrain.core.arrays import FloatArray
from hfterrain.core.errors import InputError
from hfterrain.profiles.profile import Profile
from hfterrain.profiles.radials import Radial
from hfterrain.solvers.sites import Site

TRIAL_OFFSETS_DEG = (-4, -3, -2, -1, 1, 2, 3, 4)
_CORRELATED_PIXELS = 3
_LEAST_CORRELATION_M = 30.0


def trial_profiles(site: Site, radial: Radial) -> list[Profile]:
    """The same for every run, so that results can be repeated."""
    profiles = []
    for trial, offset_deg in enumerate(TRIAL_OFFSETS_DEG):
        try:
            (neighbour,) = site.radials([(radial.azimuth_deg + offset_deg) % 360])
        except InputError:  # the data ends to that side
            neighbour = radial
        profiles.append(_with_error(site.as_solved(neighbour), site, trial))
    return profiles


def spread_db(value_db: FloatArray | float, trials_db: FloatArray) -> FloatArray:
    """The trials are on the first axis."""
    return np.sqrt(np.mean((trials_db - value_db) ** 2, axis=0))


@dataclasses.dataclass(frozen=True)
class Standing:
    """How a choice compares with the best. `margin_spread_db` is the spread of `behind_db`."""

    rank: int
    spread_db: float
    behind_db: float
    margin_spread_db: float

    @property
    def tied(self) -> bool:
        """Whether it is another choice than the best, and cannot be told from it."""
        return self.rank > 1 and self.behind_db <= self.margin_spread_db


def standings(merit_db: FloatArray, trials_db: FloatArray) -> tuple[Standing, ...]:
    """For merits [choice] and their trials [trial, choice]."""
    order = np.argsort(-merit_db, kind="stable")
    behind_db = merit_db[order[0]] - merit_db
    margins_db = spread_db(behind_db, trials_db[:, order[:1]] - trials_db)
    rows = zip(np.argsort(order) + 1, spread_db(merit_db, trials_db), behind_db, margins_db, strict=True)
    return tuple(Standing(int(rank), *map(float, rest)) for rank, *rest in rows)


def _with_error(profile: Profile, site: Site, trial: int) -> Profile:
    """The error is smooth over a few pixels, and water stays level."""
    spacing_m = max(_CORRELATED_PIXELS * site.resolution_m, _LEAST_CORRELATION_M)
    knot, fraction = np.divmod(abs(profile.distance_m) / spacing_m + trial / len(TRIAL_OFFSETS_DEG), 1)
    draws = np.random.default_rng(trial).normal(size=(int(knot.max()) + 2, 2))
    draws[:2, 1] = draws[:2, 0]  # the ground behind starts from the same error as the ground ahead
    knot, behind = knot.astype(int), (profile.distance_m < 0).astype(int)
    error = draws[knot, behind] * np.cos(np.pi / 2 * fraction) + draws[knot + 1, behind] * np.sin(np.pi / 2 * fraction)
    water = profile.is_water
    error[water | np.r_[False, water[:-1]]] = 0
    return dataclasses.replace(profile, height_m=profile.height_m + site.vertical_error_m * error)
