"""The ground around a site on a square grid, for maps."""

from dataclasses import dataclass

import numpy as np

from hfterrain.core.arrays import BoolArray, FloatArray
from hfterrain.core.geodesy import travel
from hfterrain.profiles.folder import MAX_OFFSET_DEG, ProfileFolder
from hfterrain.solvers.sites import RasterSite, Site
from hfterrain.terrain import Cover


@dataclass(frozen=True, eq=False)
class Relief:
    """Centred on the tower, with true bearings and distances from it. Rows run from north to south.

    Heights are NaN where they are unknown.
    """

    radius_m: float
    offset_m: FloatArray  # of each column to the east, and of each row to the south
    height_m: FloatArray
    water: BoolArray


def relief_around(site: Site, radius_m: float, pixels: int = 300) -> Relief:
    offset_m = (2 * (np.arange(pixels) + 0.5) / pixels - 1) * radius_m
    east_m, north_m = np.meshgrid(offset_m, -offset_m)
    azimuth_deg, distance_m = np.degrees(np.arctan2(east_m, north_m)) % 360, np.hypot(east_m, north_m)
    if isinstance(site, RasterSite):
        height_m, cover = site.terrain.sample(*travel(site.location, azimuth_deg, distance_m))
    else:
        height_m, cover = _between_radials(site.folder, azimuth_deg, distance_m), np.full(east_m.shape, Cover.LAND)
    return Relief(radius_m, offset_m, np.where(distance_m <= radius_m, height_m, np.nan), cover != Cover.LAND)


def _between_radials(folder: ProfileFolder, azimuth_deg: FloatArray, distance_m: FloatArray) -> FloatArray:
    height_m = np.full(azimuth_deg.shape, np.nan)
    known = sorted(folder.profiles)
    for left_deg, right_deg in zip(known, [*known[1:], known[0]], strict=True):
        gap_deg, turn_deg = (right_deg - left_deg) % 360, (azimuth_deg - left_deg) % 360
        if 0 < gap_deg <= 3 * MAX_OFFSET_DEG:
            inside = turn_deg <= gap_deg
            left_m, right_m = (
                np.interp(distance_m[inside], each.distance_m, each.height_m, right=np.nan)
                for each in (folder.profiles[left_deg], folder.profiles[right_deg])
            )
            height_m[inside] = left_m + (right_m - left_m) * turn_deg[inside] / gap_deg
    return height_m
