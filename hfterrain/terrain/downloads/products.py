"""The elevation products that can be downloaded with no key, and where their tiles are."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from hfterrain.core.errors import InputError
from hfterrain.terrain.downloads.united_states import ISLANDS_DEG
from hfterrain.terrain.model import usual_vertical_error_m
from hfterrain.terrain.tiles import Grid

# Both sentences are as the licence words them. Each product has its own, which differ in the number.
_COPERNICUS_NOTICE = (
    "produced using Copernicus WorldDEM-{metres} © DLR e.V. 2010-2014 and © Airbus Defence and Space GmbH 2014-2018 "
    "provided under COPERNICUS by the European Union and ESA; all rights reserved. "
    "The organisations in charge of the Copernicus programme by law or by delegation do not incur any liability for "
    "any use of the Copernicus WorldDEM-{metres}"
)
_USGS_NOTICE = "Elevation data from the U.S. Geological Survey's 3D Elevation Program, in the public domain"
_COPERNICUS_ERROR_M = 2.0 / 1.645
"""The specification holds 90% of point-to-point errors within 2 m, on slopes up to 20%."""

_DEFAULT_URLS = {
    "HFTERRAIN_3DEP_URL": "https://prd-tnm.s3.amazonaws.com/StagedProducts/Elevation",
    "HFTERRAIN_GLO30_URL": "https://copernicus-dem-30m.s3.amazonaws.com",
    "HFTERRAIN_GLO90_URL": "https://copernicus-dem-90m.s3.amazonaws.com",
    "HFTERRAIN_MAPTERHORN_URL": "https://tiles.mapterhorn.com",
    "HFTERRAIN_GEDTM_URL": "https://s3.opengeohub.org/global/dtm/v1.2",
    "HFTERRAIN_CANOPY_URL": "https://dataforgood-fb-data.s3.amazonaws.com/forests/v2/global/dinov3_global_chm_v2_ml3/chm",
}
# South, north, west and east of where 3DEP may have tiles: around the 48 states and Alaska, and the islands.
_USGS_BOXES_DEG = ((24, 50, -125, -66), (51, 72, -180, -129), *ISLANDS_DEG)
_COLUMN_WIDENING = ((50, 1.0), (60, 1.5), (70, 2.0), (80, 3.0), (85, 5.0), (90, 10.0))

Far = Literal["whole", "overview", "never"]


class Cell(NamedTuple):
    """One degree square."""

    south_deg: int
    west_deg: int


@dataclass(frozen=True)
class Product:
    """`path` gives a cell's file under the base URL, or None where there can be none.

    `far` says how it serves distant ground: "whole", from its first "overview", or "never".
    """

    key: str
    title: str
    url_setting: str
    path: Callable[[Cell], str | None]
    notice: str
    vertical_error_m: float = 0.0
    far: Far = "whole"

    def url(self, path: str) -> str:
        """Of one of its files. The setting may name a product's only file in full, for such files get renamed."""
        base = base_url(self.url_setting)
        return base if base.endswith(".tif") else f"{base}/{path}"


def base_url(setting: str) -> str:
    """A service's address: the environment's, or else the provider's."""
    url = os.environ.get(setting, "").strip() or _DEFAULT_URLS[setting]
    if not url.startswith(("http://", "https://")):
        raise InputError(f"{setting} is '{url}'. Set it to an http:// or https:// address, or unset it.")
    return url.rstrip("/")


def _usgs(code: str, arc_seconds: str, resolution_m: float, far: Far) -> Product:
    def path(cell: Cell) -> str | None:
        south_deg, west_deg = cell
        if not any(s <= south_deg < n and w <= west_deg < e for s, n, w, e in _USGS_BOXES_DEG):
            return None
        corner = f"{'sn'[south_deg >= -1]}{abs(south_deg + 1):02d}{'we'[west_deg >= 0]}{abs(west_deg):03d}"
        return f"{code}/TIFF/current/{corner}/USGS_{code}_{corner}.tif"

    title, error_m = f"USGS 3DEP {arc_seconds} arc-second", usual_vertical_error_m(resolution_m)
    return Product(f"3dep-{code}", title, "HFTERRAIN_3DEP_URL", path, _USGS_NOTICE, error_m, far)


def _copernicus(metres: int, water: bool = False) -> Product:
    def path(cell: Cell) -> str:
        south_deg, west_deg = cell
        corner = f"{'SN'[south_deg >= 0]}{abs(south_deg):02d}_00_{'WE'[west_deg >= 0]}{abs(west_deg):03d}_00"
        stem = f"Copernicus_DSM_COG_{metres // 3}_{corner}"
        return f"{stem}_DEM/AUXFILES/{stem}_WBM.tif" if water else f"{stem}_DEM/{stem}_DEM.tif"

    key, title = f"glo{metres}{'-water' * water}", f"Copernicus GLO-{metres}{' water mask' * water}"
    notice = _COPERNICUS_NOTICE.format(metres=metres)
    far: Far = "overview" if metres == 30 else "whole"
    return Product(key, title, f"HFTERRAIN_GLO{metres}_URL", path, notice, _COPERNICUS_ERROR_M, far)


# The finest product is some 3 MB for every 100 km², and distant ground does not need it.
USGS = (_usgs("13", "1/3", 10, "never"), _usgs("1", "1", 30, "overview"))
COPERNICUS = (_copernicus(30), _copernicus(90))
GEDTM = Product(
    "gedtm",
    "GEDTM30",
    "HFTERRAIN_GEDTM_URL",
    lambda cell: "gedtm_rf_m_30m_s_20060101_20151231_go_epsg.4326.3855_v1.2.tif",
    "GEDTM30 by Ho and Hengl, OpenGeoHub, CC BY 4.0",
    usual_vertical_error_m(30),
    "overview",
)
WATER_MASKS = (_copernicus(30, water=True), _copernicus(90, water=True))


def open_sea_grid(cell: Cell) -> Grid:
    """The pixels that GLO-30 would have there, so that open sea joins its tiles with no seam."""
    from_equator_deg = abs(cell.south_deg + 0.5)
    columns = round(3600 / next(factor for up_to_deg, factor in _COLUMN_WIDENING if from_equator_deg < up_to_deg))
    return Grid.in_degrees(cell.south_deg + 1, cell.west_deg, 1 / 3600, 1 / columns, (3600, columns))
