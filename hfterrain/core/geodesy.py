"""Bearings and distances on the WGS 84 ellipsoid."""

import numpy as np
from pyproj import Geod

from hfterrain.core.arrays import FloatArray
from hfterrain.core.locations import Location

_WGS84 = Geod(ellps="WGS84")


def bearing_and_distance(start: Location, end: Location) -> tuple[float, float]:
    """The true bearing in degrees, from 0 to 360, and the metres along the short path."""
    azimuth_deg, _, distance_m = _WGS84.inv(
        start.longitude_deg, start.latitude_deg, end.longitude_deg, end.latitude_deg
    )
    return azimuth_deg % 360, distance_m


def travel(
    start: Location, azimuth_deg: FloatArray | float, distance_m: FloatArray | float
) -> tuple[FloatArray, FloatArray]:
    """Latitudes and longitudes reached along geodesics. Bearings and distances broadcast."""
    azimuths, distances = (np.array(each, float) for each in np.broadcast_arrays(azimuth_deg, distance_m))
    longitude_deg, latitude_deg, _ = _WGS84.fwd(
        np.full(azimuths.shape, start.longitude_deg), np.full(azimuths.shape, start.latitude_deg), azimuths, distances
    )
    return np.asarray(latitude_deg), np.asarray(longitude_deg)


def bearings_and_distances_to(
    start: Location, latitude_deg: FloatArray, longitude_deg: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Like `bearing_and_distance`, to many places at once."""
    each = np.ones(latitude_deg.shape)
    azimuth_deg, _, distance_m = _WGS84.inv(
        each * start.longitude_deg, each * start.latitude_deg, np.array(longitude_deg), np.array(latitude_deg)
    )
    return np.asarray(azimuth_deg) % 360, np.asarray(distance_m)
