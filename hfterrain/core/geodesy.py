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
