"""Other grounds that the site may really have. Solving over them tells how sure a merit is."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

from hfterrain.ground.soil import Ground
from hfterrain.ground.woods import WOODS
from hfterrain.solvers.doubts.map_errors import TRIALS, trial_profile
from hfterrain.solvers.settings import Settings
from hfterrain.solvers.sites import Site
from hfterrain.solvers.views import View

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
    """Other grounds that the map could have been made from, dealt out among the bearings."""
    trials = []
    for trial in range(TRIALS):
        original = trial % len(views)
        varied = View(trial_profile(site, views[original], trial), views[original].azimuth_deg)
        trials.append(Variation("terrain", original, varied, settings))
    return trials
