"""How high the ground stands, seen from the antennas."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hfterrain.antennas.stack import Stack
from hfterrain.core.arrays import BoolArray, FloatArray
from hfterrain.core.geodesy import travel
from hfterrain.profiles.profile import Profile
from hfterrain.profiles.radials import EFFECTIVE_EARTH_RADIUS_M, Radial
from hfterrain.solvers.sites import LOOKOUT_M, RasterSite, Site
from hfterrain.solvers.views import View

_LOOKOUT_STEP_M = 60.0
_HARMLESS_DEG = 0.5  # the figure of merit starts here


@dataclass(frozen=True, eq=False)
class Horizon:
    """By azimuth, from `height_m` up the tower. `whole_deg` also counts the ground past the radials' ends."""

    height_m: float
    on_radials_deg: FloatArray
    whole_deg: FloatArray
    notes: tuple[str, ...]


def _highest_deg(profile: Profile, height_m: float) -> float:
    ahead = profile.distance_m > 0
    rise_m = profile.height_m[ahead] - profile.base_height_m - height_m
    return float(np.degrees(np.arctan2(rise_m, profile.distance_m[ahead]).max()))


def _highest_beyond(site: Site, radial: Radial, height_m: float) -> tuple[float, float]:
    """The highest angle of the ground past the radial's end, as far as it is known, and how far off it is."""
    distance_m = np.arange(radial.profile.distance_m[-1] + _LOOKOUT_STEP_M, LOOKOUT_M, _LOOKOUT_STEP_M)
    if not isinstance(site, RasterSite) or not distance_m.size:
        return -90.0, 0.0
    ground_m = site.terrain.sample(*travel(site.location, radial.azimuth_deg, distance_m)).height_m
    rise_m = ground_m - distance_m**2 / (2 * EFFECTIVE_EARTH_RADIUS_M) - radial.profile.base_height_m - height_m
    angle_deg = np.nan_to_num(np.degrees(np.arctan2(rise_m, distance_m)), nan=-90.0)
    return float(angle_deg.max()), float(distance_m[angle_deg.argmax()])


def find_horizon(site: Site, views: Sequence[View], stacks: Sequence[Stack]) -> Horizon:
    """The horizon along each view, seen from the highest antenna."""
    radials = [view.radial for view in views if view.radial]
    height_m = max(bay.height_m for stack in stacks for bay in stack.bays)
    own_deg = np.array([_highest_deg(view.profile, height_m) for view in views])
    beyond_deg, beyond_m = np.array([_highest_beyond(site, radial, height_m) for radial in radials]).T
    hidden = beyond_deg > np.maximum(own_deg + 0.05, _HARMLESS_DEG)
    notes = []
    if hidden.any():
        worst = int(np.where(hidden, beyond_deg - own_deg, 0).argmax())
        notes.append(
            f"Terrain past the end of the radials stands higher than anything on them at {_runs(radials, hidden)}. "
            f"At {radials[worst].azimuth_deg:.0f}° it rises to {beyond_deg[worst]:.1f}°, "
            f"{beyond_m[worst] / 1000:.1f} km out, and blocks angles that the patterns show as open. "
            f"Take it in with `range = {np.ceil(beyond_m[hidden].max() / 1000 + 0.5):.0f}km`."
        )
    return Horizon(height_m, own_deg, np.maximum(own_deg, beyond_deg), tuple(notes))


def _runs(radials: Sequence[Radial], chosen: BoolArray) -> str:
    """`10° to 35°, 200°`"""
    azimuths_deg = np.sort([radial.azimuth_deg for radial, taken in zip(radials, chosen, strict=True) if taken])
    runs = np.split(azimuths_deg, np.flatnonzero(np.diff(azimuths_deg) > 10) + 1)
    return ", ".join(f"{run[0]:.0f}°" + (f" to {run[-1]:.0f}°" if run.size > 1 else "") for run in runs)
