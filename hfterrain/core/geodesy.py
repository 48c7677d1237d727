"""Bearings and distances on the WGS 84 ellipsoid."""

from collections.abc import Callable
from typing import Any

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
    longitude_deg, latitude_deg, _ = on_arrays(
        _WGS84.fwd, start.longitude_deg, start.latitude_deg, azimuth_deg, distance_m
    )
    return latitude_deg, longitude_deg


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


def bearings_and_distances_to(
    start: Location, latitude_deg: FloatArray, longitude_deg: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Like `bearing_and_distance`, to many places at once."""
    azimuth_deg, _, distance_m = on_arrays(
        _WGS84.inv, start.longitude_deg, start.latitude_deg, longitude_deg, latitude_deg
    )
    return azimuth_deg % 360, distance_m


def on_arrays(function: Callable[..., Any], *values: FloatArray | float, **options: Any) -> list[FloatArray]:
    """Call one of pyproj's functions on values that broadcast, and return arrays of their shape.

    With older releases of numpy, pyproj would take an array of one element for a plain number.
    """
    arrays = [np.array(each, float) for each in np.broadcast_arrays(*values)]
    results = function(*(each.item() if each.size == 1 else each for each in arrays), **options)
    return [np.reshape(each, arrays[0].shape) for each in results]
