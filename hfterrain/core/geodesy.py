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


def travel_by_knots(
    start: Location, azimuths_deg: FloatArray, distance_m: FloatArray, spacing_m: float
) -> tuple[FloatArray, FloatArray]:
    """Like `travel`, but quick for many points, which lie on straight lines in degrees between a few true ones.

    Args:
        start: Where the geodesics begin.
        azimuths_deg: Their bearings.
        distance_m: The same for each, of any shape.
        spacing_m: Between the true points. 200 m keeps within a centimetre of the geodesic.

    Returns:
        Latitudes and longitudes [azimuth, ...]. Longitudes may run on past 180°, so that they do not jump.
    """
    if abs(start.latitude_deg) > 80 or not distance_m.size:
        return travel(start, azimuths_deg.reshape(-1, *[1] * distance_m.ndim), distance_m)
    knots_m = np.arange(distance_m.min() // spacing_m, distance_m.max() // spacing_m + 2) * spacing_m
    latitude_deg, longitude_deg = travel(start, azimuths_deg[:, None], knots_m)
    longitude_deg = longitude_deg - 360 * np.round((longitude_deg - start.longitude_deg) / 360)
    places = [[np.interp(distance_m, knots_m, line) for line in each] for each in (latitude_deg, longitude_deg)]
    return np.array(places[0]), np.array(places[1])
