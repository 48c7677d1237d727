"""The relief map as a picture, with contour lines."""

import base64
import io

import numpy as np
from PIL import Image
from scipy.ndimage import gaussian_filter

from hfterrain.core.arrays import FloatArray
from hfterrain.core.units import METRES_PER
from hfterrain.report.plots.terrain import shaded_relief
from hfterrain.solvers.sites import RasterSite, Site
from hfterrain.studies.relief import Relief, relief_around
from hfterrain.terrain import Cover

_PIXELS = 480
_CONTOURS = 14
_METRES_A_DEGREE = 111_195.0
_MOST_BLUR_PIXELS = 25.0
_CONTOUR_COLOUR = np.array([0.33, 0.24, 0.13])


def map_json(site: Site, radius_m: float, unit: str) -> dict[str, object]:
    """The ground within a radius of the tower."""
    return {"radius_m": radius_m, **_picture_json(relief_around(site, radius_m, _PIXELS), unit)}


def mercator_json(
    site: RasterSite, bounds_deg: tuple[float, float, float, float], shape: tuple[int, int], unit: str
) -> dict[str, object]:
    """The ground within (west, south, east, north), in the Web Mercator projection, with (rows, columns) of pixels."""
    west_deg, south_deg, east_deg, north_deg = bounds_deg
    down, across = ((np.arange(count) + 0.5) / count for count in shape)
    top, bottom = np.arcsinh(np.tan(np.radians([north_deg, south_deg])))
    latitude_deg = np.degrees(np.arctan(np.sinh(top + (bottom - top) * down)))
    longitude_deg = (west_deg + (east_deg - west_deg) * across + 180) % 360 - 180
    samples = site.terrain.sample(latitude_deg[:, None], longitude_deg)
    radius_m = (north_deg - south_deg) / 2 * _METRES_A_DEGREE
    # Seen from close by, the flat facets between a raster's pixels would look like features of the ground.
    blur_pixels = min(0.3 * site.resolution_m * shape[0] / (2 * radius_m), _MOST_BLUR_PIXELS)
    height_m = gaussian_filter(samples.height_m, blur_pixels, mode="nearest", truncate=2.5)
    return _picture_json(Relief(radius_m, across, height_m, samples.cover != Cover.LAND), unit)


def _picture_json(relief: Relief, unit: str) -> dict[str, object]:
    height = relief.height_m / METRES_PER[unit]
    if np.isnan(height).all():
        return {"picture": None}
    interval = _round_step((np.nanmax(height) - np.nanmin(height)) / _CONTOURS)
    buffer = io.BytesIO()
    colours = np.rint(255 * _with_contours(relief, height / interval)).astype(np.uint8)
    Image.fromarray(colours).save(buffer, "png", compress_level=1)
    return {
        "picture": f"data:image/png;base64,{base64.b64encode(buffer.getvalue()).decode()}",
        "caption": f"{np.nanmin(height):,.0f} to {np.nanmax(height):,.0f} {unit}, contours every {interval:g} {unit}",
    }


def _round_step(least: float) -> float:
    return next(step * 10.0**power for power in range(5) for step in (1, 2, 5) if step * 10**power >= least)


def _with_contours(relief: Relief, levels: FloatArray) -> FloatArray:
    """Each pixel is inked by how near it lies to a whole level, so that the lines are smooth."""
    picture = shaded_relief(relief)
    slope = np.hypot(*np.gradient(levels))
    pixels_away = abs(levels - np.rint(levels)) / np.where(slope > 1e-6, slope, np.nan)
    ink = 0.4 * np.nan_to_num(1 - pixels_away / 0.9).clip(0, 1)[..., None] * ~relief.water[..., None]
    picture[..., :3] += ink * (_CONTOUR_COLOUR - picture[..., :3])
    return picture
