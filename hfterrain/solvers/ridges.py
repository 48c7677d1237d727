"""Ridges past the end of a radial, which hide sky that the radial shows as open."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hfterrain.core.arrays import FloatArray
from hfterrain.core.geodesy import travel_by_knots
from hfterrain.core.locations import Location
from hfterrain.profiles.profile import Profile
from hfterrain.profiles.radials import EFFECTIVE_EARTH_RADIUS_M, MAX_POINTS, Radial, RadialOptions, pull_radials
from hfterrain.terrain import Terrain

LOOKOUT_M = 30_000.0
"""How far out the terrain is looked at."""
PAST_RIDGE_M = 1_600.0
"""How much more terrain must be open for a radial to take in a ridge at the very limit."""

_LOOKOUT_STEP_M = 60.0
_KNOTS_M = 2_000.0  # within a metre or so of the geodesic
_RADIALS_AT_ONCE = 16
_BEHIND_CREST_M = 500.0
_HARMLESS_DEG = 0.5  # the figure of merit starts here
_SLACK_DEG = 0.05
# The radial must not depend on which antennas are asked about, so the horizon is looked at from all these heights.
_EYE_HEIGHTS_M = np.array([2.0, 10.0, 20.0, 35.0, 60.0, 120.0])


def horizon_deg(profile: Profile, heights_m: FloatArray) -> FloatArray:
    """The highest elevation of the ground ahead on a profile, from each height up the tower."""
    ahead = profile.distance_m > 0
    rise_m = profile.height_m[ahead] - profile.base_height_m - heights_m[:, None]
    return np.degrees(np.arctan((rise_m / profile.distance_m[ahead]).max(axis=1)))


def horizons_beyond(
    terrain: Terrain, location: Location, radials: Sequence[Radial], heights_m: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The highest elevation [radial, height] of the known ground past the radials' ends, and how far off that is."""
    beyond_deg, beyond_m = np.full((len(radials), heights_m.size), -90.0), np.zeros((len(radials), heights_m.size))
    rows = [(each.azimuth_deg, each.profile.base_height_m, each.profile.distance_m[-1]) for each in radials]
    azimuth_deg, base_m, end_m = np.reshape(rows, (-1, 3)).T
    for end in np.unique(end_m[end_m + _LOOKOUT_STEP_M < LOOKOUT_M]):
        distance_m = np.arange(end + _LOOKOUT_STEP_M, LOOKOUT_M, _LOOKOUT_STEP_M)
        alike = np.flatnonzero(end_m == end)
        for batch in np.array_split(alike, -(-alike.size // _RADIALS_AT_ONCE)):
            ground_m = terrain.sample(*travel_by_knots(location, azimuth_deg[batch], distance_m, _KNOTS_M)).height_m
            rise_m = ground_m - distance_m**2 / (2 * EFFECTIVE_EARTH_RADIUS_M) - base_m[batch, None]
            slope = (np.where(np.isnan(rise_m), -np.inf, rise_m)[:, None] - heights_m[:, None]) / distance_m
            beyond_deg[batch] = np.degrees(np.arctan(slope.max(axis=2)))
            beyond_m[batch] = distance_m[slope.argmax(axis=2)]
    return beyond_deg, beyond_m


def is_hidden(own_deg: FloatArray, beyond_deg: FloatArray) -> np.ndarray:
    """Whether the ground beyond stands enough above a radial's own horizon to matter."""
    return beyond_deg > np.maximum(own_deg + _SLACK_DEG, _HARMLESS_DEG)


def lengthened(terrain: Terrain, location: Location, radials: Sequence[Radial], options: RadialOptions) -> list[Radial]:
    """Each radial, or a longer one if a ridge past its end stands above its horizon."""
    result, beyond = list(radials), horizons_beyond(terrain, location, radials, _EYE_HEIGHTS_M)
    for index, (radial, beyond_deg, beyond_m) in enumerate(zip(radials, *beyond, strict=True)):
        if radial.profile.distance_m[-1] < options.length_m:  # the data ends on it
            continue
        hidden = is_hidden(horizon_deg(radial.bent, _EYE_HEIGHTS_M), beyond_deg)
        if hidden.any():
            crest_m = float(beyond_m[hidden].max())
            range_m = min(100 * math.ceil((crest_m + _BEHIND_CREST_M) / 100), MAX_POINTS * (options.step_m or math.inf))
            (result[index],) = pull_radials(terrain, location, [radial.azimuth_deg], replace(options, range_m=range_m))
    return result
