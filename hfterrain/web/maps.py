"""The relief map as a picture, with contour lines."""

import base64
import io

import numpy as np
from matplotlib.image import imsave

from hfterrain.core.arrays import FloatArray
from hfterrain.core.units import METRES_PER
from hfterrain.report.plots.terrain import shaded_relief
from hfterrain.solvers.sites import Site
from hfterrain.studies.relief import Relief, relief_around

_PIXELS = 480
_CONTOURS = 14
_CONTOUR_COLOUR = np.array([0.33, 0.24, 0.13])


def map_json(site: Site, radius_m: float, unit: str) -> dict[str, object]:
    relief = relief_around(site, radius_m, _PIXELS)
    height = relief.height_m / METRES_PER[unit]
    if np.isnan(height).all():
        return {"radius_m": radius_m, "picture": None}
    interval = _round_step((np.nanmax(height) - np.nanmin(height)) / _CONTOURS)
    buffer = io.BytesIO()
    imsave(buffer, _with_contours(relief, height / interval), format="png", pil_kwargs={"compress_level": 1})
    return {
        "radius_m": radius_m,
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
