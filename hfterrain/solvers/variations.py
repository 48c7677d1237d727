"""Other grounds that the site may really have. Solving over them tells how sure a merit is."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hfterrain.core.errors import InputError
from hfterrain.ground.soil import Ground
from hfterrain.ground.woods import WOODS
from hfterrain.profiles.profile import Profile
from hfterrain.solvers.settings import Settings
from hfterrain.solvers.sites import Site
from hfterrain.solvers.views import View, look

TRIAL_OFFSETS_DEG = (-4, -3, -2, -1, 1, 2, 3, 4)
_CORRELATED_PIXELS = 3
_LEAST_CORRELATION_M = 30.0
# One standard deviation is taken as one step in the table of soils, as from average to poor.
_SOIL_CONDUCTIVITY_FACTOR, _SOIL_PERMITTIVITY_FACTOR = 2.5, 1.4
_WATER_PERMITTIVITY = 60


@dataclass(frozen=True, eq=False)
class Variation:
    """One trial. A part's spread is the rms change in a merit over its trials.

    Attributes:
        part: The part of the error bar: "terrain", "soil" or "trees".
        original: The index of the view that it is a variation of.
        view: The ground to solve.
        settings: What to solve it with.
    """

    part: str
    original: int
    view: View
    settings: Settings


def variations(site: Site, views: Sequence[View], settings: Settings) -> list[Variation]:
    """The trials for one path. They are the same for every run, so that results can be repeated.

    Args:
        site: Where the views are from.
        views: The path's bearings, the central one first. Trials may be dealt out among them.
        settings: Those of an engine that solves radials.
    """
    soils = [dataclasses.replace(settings, ground=each) for each in _other_soils(settings.ground)]
    return [
        *_terrain_variations(site, views, settings),
        *(Variation("soil", 0, views[0], each) for each in soils),
        *_wood_variations(views, settings),
    ]


def _wood_variations(views: Sequence[View], settings: Settings) -> list[Variation]:
    """Light, medium and dense are taken as equally likely, whichever was asked for: nobody knows their own wood's."""
    wooded = [index for index, view in enumerate(views) if view.profile.has_trees][:1]
    return [
        Variation("trees", index, views[index], dataclasses.replace(settings, wood=wood))
        for index in wooded
        for wood in WOODS.values()
    ]


def _other_soils(ground: Ground) -> list[Ground]:
    """A drier soil and a wetter one. Few people have measured theirs, and it changes with the weather."""
    if ground.permittivity > _WATER_PERMITTIVITY:
        return []
    return [
        Ground(
            max(ground.permittivity * _SOIL_PERMITTIVITY_FACTOR**power, 3),
            ground.conductivity_s_m * _SOIL_CONDUCTIVITY_FACTOR**power,
        )
        for power in (-1, 1)
    ]


def _terrain_variations(site: Site, views: Sequence[View], settings: Settings) -> list[Variation]:
    """Radials up to 4° to either side, each with its own random error in the heights."""
    trials = []
    for trial, offset_deg in enumerate(TRIAL_OFFSETS_DEG):
        original = trial % len(views)
        view = views[original]
        try:
            (neighbour,) = look(site, [((view.azimuth_deg or 0) + offset_deg) % 360], settings)
        except InputError:  # the data ends to that side
            neighbour = view
        varied = View(_with_error(neighbour.profile, site, trial), view.azimuth_deg)
        trials.append(Variation("terrain", original, varied, settings))
    return trials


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
