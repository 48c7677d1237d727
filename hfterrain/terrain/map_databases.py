"""Keeping other programs' map databases away from ours.

PostGIS, QGIS and OSGeo4W leave variables set that point at their own copies of PROJ and GDAL. Those are of other
versions than the ones inside rasterio's wheel, which then knows no coordinate system at all.
"""

import importlib.util
import os
import sys
from pathlib import Path

_FOREIGN_SETTINGS = ("PROJ_LIB", "PROJ_DATA", "GDAL_DATA", "GDAL_DRIVER_PATH")


def use_own_map_databases() -> None:
    """Drop those variables from this process, if rasterio brings its own database. A conda build needs them."""
    if not any(name in os.environ for name in _FOREIGN_SETTINGS):
        return
    package = importlib.util.find_spec("rasterio")
    if package is None or package.origin is None:
        return
    own = Path(package.origin).parent / "proj_data"
    if not (own / "proj.db").exists():
        return
    for name in _FOREIGN_SETTINGS:
        os.environ.pop(name, None)
    if "rasterio" in sys.modules:  # the user's program loaded it first, and it has read them already
        from rasterio.env import set_proj_data_search_path

        set_proj_data_search_path(str(own))
