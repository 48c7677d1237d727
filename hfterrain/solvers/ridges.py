"""Ridges past the end of a radial, which hide sky that the radial shows as open."""

import math
from dataclasses import replace

import numpy as np

from hfterrain.core.arrays import FloatArray
from hfterrain.core.geodesy import travel
from hfterrain.core.locations import Location
from hfterrain.profiles.profile import Profile
from hfterrain.profiles.radials import EFFECTIVE_EARTH_RADIUS_M, MAX_POINTS, Radial, RadialOptions, pull_radials
from hfterrain.terrain import Terrain

LOOKOUT_M = 30_000.0
"""How far out the terrain is looked at."""
PAST_RIDGE_M = 1_600.0
"""How much more terrain must be open for a radial to take in a ridge at the very limit."""

_LOOKOUT_STEP_M = 60.0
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


def horizon_beyond(
    terrain: Terrain, location: Location, radial: Radial, heights_m: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """From each height, the highest elevation of the known ground past a radial's end, and how far off that is."""
    distance_m = np.arange(radial.profile.distance_m[-1] + _LOOKOUT_STEP_M, LOOKOUT_M, _LOOKOUT_STEP_M)
    if not distance_m.size:
        return np.full(heights_m.size, -90.0), np.zeros(heights_m.size)
    # Between knots a kilometre apart, straight in degrees is within a few metres of the geodesic.
    knots_m = np.linspace(distance_m[0], LOOKOUT_M, 21)
    latitude_deg, longitude_deg = travel(location, radial.azimuth_deg, knots_m)
    longitude_deg = longitude_deg - 360 * np.round((longitude_deg - location.longitude_deg) / 360)
    ground_m = terrain.sample(
        *(np.interp(distance_m, knots_m, each) for each in (latitude_deg, longitude_deg))
    ).height_m
    rise_m = ground_m - distance_m**2 / (2 * EFFECTIVE_EARTH_RADIUS_M) - radial.profile.base_height_m
    slope = np.nan_to_num((rise_m - heights_m[:, None]) / distance_m, nan=-np.inf)
    return np.degrees(np.arctan(slope.max(axis=1))), distance_m[slope.argmax(axis=1)]


def is_hidden(own_deg: FloatArray, beyond_deg: FloatArray) -> np.ndarray:
    """Whether the ground beyond stands enough above a radial's own horizon to matter."""
    return beyond_deg > np.maximum(own_deg + _SLACK_DEG, _HARMLESS_DEG)


def lengthened(terrain: Terrain, location: Location, radial: Radial, options: RadialOptions) -> Radial:
    """The radial, or a longer one if a ridge past its end stands above its horizon."""
    if radial.profile.distance_m[-1] < options.length_m:  # the data ends on it
        return radial
    beyond_deg, beyond_m = horizon_beyond(terrain, location, radial, _EYE_HEIGHTS_M)
    hidden = is_hidden(horizon_deg(radial.bent, _EYE_HEIGHTS_M), beyond_deg)
    if not hidden.any():
        return radial
    crest_m = float(beyond_m[hidden].max())
    range_m = min(100 * math.ceil((crest_m + _BEHIND_CREST_M) / 100), MAX_POINTS * (options.step_m or math.inf))
    (longer,) = pull_radials(terrain, location, [radial.azimuth_deg], replace(options, range_m=range_m))
    return longer
