"""Rasters that GDAL reads: where they lie, what their numbers mean, and their pixels."""

import contextlib
import itertools
import math
import re
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import rasterio
from pyproj import CRS
from pyproj.exceptions import ProjError
from rasterio.enums import ColorInterp, MaskFlags
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.io import DatasetReader
from rasterio.windows import Window

from hfterrain.core.arrays import FloatArray
from hfterrain.core.errors import InputError
from hfterrain.core.units import METRES_PER, unit_named
from hfterrain.terrain.files.cleaning import clean_heights
from hfterrain.terrain.options import TerrainOptions
from hfterrain.terrain.projection import DEGREES, Projection
from hfterrain.terrain.tiles import Grid, Tile

GDAL_SETTINGS: dict[str, Any] = {
    "GDAL_CACHEMAX": 64 << 20,
    "CPL_VSIL_GZIP_WRITE_PROPERTIES": "NO",
    "GTIFF_REPORT_COMPD_CS": "YES",
}
_SELF_CONTAINED_DRIVERS = ["GTiff", "USGSDEM", "AAIGrid"]
_PIECE_PIXELS = 4_000_000
_MAX_BLOCK_PIXELS = 64_000_000
_MAX_UNTRUSTED_PIXELS = 1_000_000_000
_PICTURE_NAME = re.compile(r"hill[ _-]?shade|shaded[ _-]?relief", re.IGNORECASE)


def raster_tile(label: str, gdal_path: str, options: TerrainOptions) -> Tile:
    """The file is open only while it is being read."""
    with _opened(label, gdal_path, options.untrusted) as dataset:
        _check_holds_heights(dataset, label)
        crs, crs_notes = _coordinate_system(dataset, label, options)
        metres_per_unit, unit_notes = _height_unit(dataset, crs, options)
        grid = _placed(dataset, crs, label)
        scale, offset = dataset.scales[0], dataset.offsets[0]
        # Where zero marks both the sea and the voids, the shape of each patch tells which it is.
        nodata = None if dataset.nodata == 0 and options.sea_level_m is not None else dataset.nodata

    def read(rows: range, columns: range) -> FloatArray:
        with _opened(label, gdal_path, options.untrusted) as dataset:
            values = read_pixels(dataset, rows, columns, nodata)
        return clean_heights(values, label, scale * metres_per_unit, offset * metres_per_unit, options.sea_level_m)

    return Tile(label, grid, read, (*crs_notes, *unit_notes))


def grid_of(dataset: DatasetReader, projection: Projection) -> Grid:
    """GDAL's transform is of pixels' corners, even where the file says that they are points."""
    matrix = np.reshape(tuple(dataset.transform), (3, 3)) @ np.array([[1, 0, 0.5], [0, 1, 0.5], [0, 0, 1]])
    return Grid(projection, matrix, dataset.height, dataset.width)


def read_pixels(dataset: DatasetReader, rows: range, columns: range, nodata: float | None) -> FloatArray:
    """The stored numbers as float32, NaN where masked. Read in pieces, so that skipped pixels take no memory."""
    values = np.empty((len(rows), len(columns)), np.float32)
    block_rows, block_columns = dataset.block_shapes[0]
    # Strips must be read whole. Tiles are read a few abreast, so that each stays in GDAL's cache while it is needed.
    across = len(columns) if block_columns >= dataset.width else max(1, math.isqrt(_PIECE_PIXELS) // columns.step)
    down = 1 if block_rows < rows.step else max(1, _PIECE_PIXELS // (across * columns.step * rows.step))
    for left, top in itertools.product(range(0, len(columns), across), range(0, len(rows), down)):
        piece = slice(top, top + down), slice(left, left + across)
        values[piece] = _read_piece(dataset, rows[piece[0]], columns[piece[1]], nodata)
    return values


def _read_piece(dataset: DatasetReader, rows: range, columns: range, nodata: float | None) -> FloatArray:
    window = Window(columns.start, rows.start, columns[-1] - columns.start + 1, rows[-1] - rows.start + 1)
    stored = dataset.read(1, window=window)[:: rows.step, :: columns.step]
    with np.errstate(over="ignore", invalid="ignore"):
        values = stored.astype(np.float32)
        if nodata is not None:
            values[stored == nodata] = np.nan
    if MaskFlags.per_dataset in dataset.mask_flag_enums[0]:
        values[dataset.read_masks(1, window=window)[:: rows.step, :: columns.step] == 0] = np.nan
    return values


@contextlib.contextmanager
def _opened(label: str, gdal_path: str, untrusted: bool) -> Iterator[DatasetReader]:
    with rasterio.Env(**GDAL_SETTINGS):
        try:
            with warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning):
                dataset = DatasetReader(gdal_path, driver=_SELF_CONTAINED_DRIVERS if untrusted else None)
        except (RasterioError, ValueError):
            raise InputError(
                f"{label} is not an elevation raster that can be read, or it is damaged. "
                "Give a GeoTIFF, an SRTM .hgt, a USGS .dem or an ASCII grid, which may be zipped or gzipped."
            ) from None
        with dataset:
            if untrusted:
                _check_self_contained(dataset, label)
            try:
                yield dataset
            except RasterioError:
                raise InputError(f"{label} is damaged or cut short. Download or export it again.") from None


def _check_self_contained(dataset: DatasetReader, label: str) -> None:
    # A GeoTIFF can name another file, or a URL, for its overviews or for its datum's grid.
    wkt = dataset.crs.to_wkt(version="WKT2_2019") if dataset.crs else ""
    if dataset.tags(ns="OVERVIEWS") or re.search(r"PARAMETERFILE|PROJ[ -]|grids=|init=|file=", wkt, re.IGNORECASE):
        raise InputError(f"{label} refers to other files. Export it as a plain GeoTIFF, or use the command line.")
    if dataset.width * dataset.height > _MAX_UNTRUSTED_PIXELS or dataset.count > 4:
        raise InputError(f"{label} has too many pixels or bands for an upload. Crop it, or use the command line.")


def _check_holds_heights(dataset: DatasetReader, label: str) -> None:
    cure = "Give the elevation model (DEM) that it was drawn from."
    if not dataset.count or dataset.dtypes[0].startswith("complex"):
        raise InputError(f"{label} has no single grid of heights. Export its heights as a GeoTIFF.")
    in_bytes = dataset.dtypes[0] == "uint8"
    if dataset.colorinterp[0] in (ColorInterp.red, ColorInterp.palette) or (in_bytes and dataset.count >= 3):
        raise InputError(f"{label} is a colour picture, not heights. {cure}")
    if _PICTURE_NAME.search(label.partition(" in ")[0]):
        raise InputError(f"{label} is named as a hillshade, which is a picture and not heights. {cure}")
    if in_bytes and dataset.scales[0] == 1 and not dataset.units[0]:
        raise InputError(f"{label} holds shades from 0 to 255, so it is a hillshade or a mask, not heights. {cure}")
    if np.prod(dataset.block_shapes[0], dtype=float) > _MAX_BLOCK_PIXELS:
        raise InputError(f"{label} is stored in blocks too large to read. Export it as a tiled GeoTIFF.")


def _coordinate_system(dataset: DatasetReader, label: str, options: TerrainOptions) -> tuple[CRS, list[str]]:
    if dataset.transform.is_identity or dataset.transform.is_degenerate:
        raise InputError(f"{label} does not say where on Earth it lies. Export it as a GeoTIFF with coordinates.")
    own = _usable(dataset.crs.to_wkt(version="WKT2_2019")) if dataset.crs else None
    if options.dem_crs is not None:
        given = _given_system(options.dem_crs, options.untrusted)
        if own and not own.to_2d().equals(given.to_2d(), ignore_axis_order=True):
            return given, [f"its own coordinate system, {own.name}, was overridden by `dem_crs`."]
        return own or given, []
    if own:
        return own, []
    left, bottom, right, top = dataset.bounds
    if max(abs(left), abs(right)) <= 361 and max(abs(bottom), abs(top)) <= 91 and max(dataset.res) < 0.1:
        note = "no coordinate system is stated, so WGS 84 degrees were inferred from the bounds."
        return CRS(DEGREES), [f"{note} If that is wrong, give `dem_crs`."]
    raise InputError(
        f"{label} does not state its coordinate system, and its bounds are not degrees. "
        "Give the system with `dem_crs`, such as `dem_crs = EPSG:32618` for UTM zone 18 north."
    )


def _usable(text: str) -> CRS | None:
    try:
        crs = CRS(text)
    except ProjError:
        return None
    return crs if crs.is_geographic or crs.is_projected else None


def _given_system(text: str, untrusted: bool) -> CRS:
    code = re.fullmatch(r"(?:epsg)?[: ]*([0-9]+)", text.strip(), re.IGNORECASE)
    crs = _usable(f"EPSG:{code[1]}") if code else None if untrusted else _usable(text)
    if crs is None:
        raise InputError(f"'{text}' is not a known coordinate system. Give its EPSG code, such as EPSG:32618.")
    return crs


def _placed(dataset: DatasetReader, crs: CRS, label: str) -> Grid:
    try:
        grid = grid_of(dataset, Projection(crs.to_2d().to_wkt()))
        grid.projection.forward(np.zeros(1), np.zeros(1))
        if np.isfinite(grid.matrix).all():
            return grid
    except ProjError:
        pass
    raise InputError(f"{label} is in {crs.name}, which cannot be placed on Earth. Give the system with `dem_crs`.")


def _height_unit(dataset: DatasetReader, crs: CRS, options: TerrainOptions) -> tuple[float, list[str]]:
    """Metres in one unit of height, and a note if that is a guess that may well be wrong."""
    if options.dem_units:
        return METRES_PER[options.dem_units], []
    tag = (dataset.units[0] or dataset.tags(1).get("units") or "").strip().lower()
    if tag and (metres := _tagged_unit(tag)):
        return metres, []
    for axis in crs.axis_info:
        if axis.direction == "up":
            return axis.unit_conversion_factor, []
    unsaid = f"the unit of height, '{tag}', is unknown" if tag else "no unit of height is stated"
    map_unit_m = crs.axis_info[0].unit_conversion_factor
    if crs.is_projected and abs(map_unit_m / METRES_PER["ft"] - 1) < 0.001:
        return map_unit_m, [f"{unsaid}, so feet were assumed, as for its map. If it is metres, add `dem_units = m`."]
    if tag or (crs.is_projected and re.search("NAD|North.American", crs.datum.name if crs.datum else "")):
        return 1.0, [f"{unsaid}, so metres were assumed. If it is feet, add `dem_units = ft`."]
    return 1.0, []


def _tagged_unit(tag: str) -> float | None:
    if re.search("foot|feet|ft", tag):
        return 1200 / 3937 if re.search("us|survey", tag) else METRES_PER["ft"]
    word = re.sub("^(cent|mill)imet(er|re)s?$", lambda match: f"{match[1][0]}m", tag.split()[0])
    return 0.1 if re.fullmatch("dm|decimet(er|re)s?", word) else METRES_PER.get(unit_named(word) or "")
