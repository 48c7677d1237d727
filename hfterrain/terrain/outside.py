"""Whether a place is on a raster, and what to tell the user if it is not."""

from collections.abc import Sequence

import numpy as np

from hfterrain.core.locations import Location
from hfterrain.terrain.tiles import Grid


def middle_of(grid: Grid) -> tuple[float, float]:
    """The latitude and longitude of a grid's centre."""
    latitude_deg, longitude_deg = grid.place(np.array((grid.rows - 1) / 2), np.array((grid.columns - 1) / 2))
    return float(latitude_deg), float(longitude_deg)


def covers(grid: Grid, latitude_deg: float, longitude_deg: float) -> bool:
    """Whether a place is on a grid or a hair outside, so that one exactly on a seam is on one of the tiles."""
    return bool(grid.covers(np.array(latitude_deg), np.array(longitude_deg), inset=-0.501))


def outside_message(place: Location, name: str, grids: Sequence[Grid]) -> str:
    """Say that a place is off the rasters called `name`, where they lie, and which slip would explain it."""
    latitude_deg, longitude_deg = place.latitude_deg, place.longitude_deg
    slips = (
        ("Latitude comes first", longitude_deg, latitude_deg),
        ("West is negative and east positive", latitude_deg, -longitude_deg),
        ("South is negative and north positive", -latitude_deg, longitude_deg),
        ("South and west are negative", -latitude_deg, -longitude_deg),
        ("Latitude comes first, and west is negative", longitude_deg, -latitude_deg),
    )
    guesses = (
        f"{rule}: did you mean {Location(meant[0], meant[1]).coordinates}?"
        for rule, *meant in slips
        if abs(meant[0]) <= 90 and any(covers(grid, *meant) for grid in grids)
    )
    cure = next(guesses, "Check the location, give a raster that covers it, or give none to download the terrain.")
    return f"{place.coordinates} lies outside {name}{_extent(grids)}. {cure}"


def _extent(grids: Sequence[Grid]) -> str:
    corners = [
        grid.place(np.array([0, 0, 1, 1]) * grid.rows - 0.5, np.array([0, 1, 0, 1]) * grid.columns - 0.5)
        for grid in grids
    ]
    latitude_deg, longitude_deg = np.concatenate(corners, axis=1)
    if not np.isfinite(latitude_deg + longitude_deg).all():
        return ""
    east_of_first_deg = (longitude_deg - longitude_deg[0] + 180) % 360 - 180
    west_deg, east_deg = (wrapped(longitude_deg[0] + end) for end in (east_of_first_deg.min(), east_of_first_deg.max()))
    return (
        f", which {'covers' if len(grids) == 1 else 'lie within'} "
        f"{_degrees(latitude_deg.min(), 'NS')} to {_degrees(latitude_deg.max(), 'NS')}, "
        f"{_degrees(west_deg, 'EW')} to {_degrees(east_deg, 'EW')}"
    )


def wrapped(longitude_deg: float) -> float:
    """The same longitude, from -180 up to 180."""
    return (longitude_deg + 180) % 360 - 180


def _degrees(angle_deg: float, sides: str) -> str:
    return f"{abs(angle_deg):.3f} {sides[int(angle_deg < 0)]}"
