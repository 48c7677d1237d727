"""Products that come in degree squares: each square from the best that has it, and water from Copernicus."""

import contextlib
import functools
import itertools
import math
from collections.abc import Iterable
from pathlib import Path, PurePosixPath

import numpy as np
import shapely

from hfterrain.core.arrays import BoolArray, FloatArray
from hfterrain.core.errors import InputError
from hfterrain.core.geodesy import travel
from hfterrain.core.locations import Location
from hfterrain.core.progress import Progress
from hfterrain.terrain.downloads.cache import CachedFile
from hfterrain.terrain.downloads.products import COPERNICUS, GEDTM, USGS, WATER_MASKS, Cell, Product, open_sea_grid
from hfterrain.terrain.downloads.remote import RemoteRaster, download_failure
from hfterrain.terrain.downloads.transfer import DownloadError
from hfterrain.terrain.downloads.united_states import united_states
from hfterrain.terrain.files.cleaning import drop_impossible, find_pits
from hfterrain.terrain.layers import Layer, read_layers
from hfterrain.terrain.model import Cover
from hfterrain.terrain.options import TerrainOptions
from hfterrain.terrain.tiles import Grid, Tile

MAX_CELLS = 64
NEAR_M = 12_000.0
"""Beyond this, coarser pixels do as well, and keep a first download small."""
_NEIGHBOUR_MARGIN_M = 300.0
"""A place near a tile's edge is interpolated with pixels of the next."""
_OPEN_SEA = "open sea"
_GEDTM_CURE = "or set HFTERRAIN_GEDTM_URL to its new address; or choose another `source`"
_COVER_OF_MASK = {0: Cover.LAND, 1: Cover.SEA, 2: Cover.FRESH_WATER, 3: Cover.FRESH_WATER}


class Squares:
    """The degree squares around one place. It gathers the footprints, masks and notes of all that it is asked for."""

    def __init__(self, options: TerrainOptions, centre: Location, reach_m: float, progress: Progress) -> None:
        self.options, self.centre, self.reach_m, self.progress = options, centre, reach_m, progress
        self.cells = _cells(centre, reach_m + _NEIGHBOUR_MARGIN_M)
        self.footprints: list[Grid] = []
        self.notes: list[str] = []
        self.unsaved: dict[Path, bytes] = {}
        self.masks_used: list[Product] = []
        self.mask_failure: DownloadError | None = None
        self._unfilled = self._all_unfilled()

    def heights(self, products: Iterable[Product], afresh: bool = False) -> dict[Layer, Product]:
        """Layers in order of preference. Each product is asked only for the squares that are still unfilled.

        Args:
            products: In order of preference.
            afresh: Whether to forget what earlier calls have filled.
        """
        if afresh:
            self._unfilled = self._all_unfilled()
        layers: dict[Layer, Product] = {}
        for product in products:
            if self._stops_at_border(product) and not self._reaches_united_states():
                continue
            for reach_m in self._unfilled:
                if reach_m <= NEAR_M or product.far != "never":
                    layers |= dict.fromkeys(self._layers(product, reach_m), product)
        return layers

    def _all_unfilled(self) -> dict[float, set[Cell]]:
        """For the near ground, and for all of it if that is more."""
        reaches_m = min(self.reach_m, NEAR_M), self.reach_m
        return {reach_m: set(_cells(self.centre, reach_m + _NEIGHBOUR_MARGIN_M)) for reach_m in reaches_m}

    def _layers(self, product: Product, reach_m: float) -> list[Layer]:
        cells = sorted(self._unfilled[reach_m])
        rasters = {cell: raster for cell in cells if (raster := self._raster(product, cell))}
        if product is GEDTM:  # one file for the world
            if not rasters:
                raise download_failure(GEDTM.title, GEDTM.url(""), "it is no longer there", _GEDTM_CURE)
            rasters = {cells[0]: rasters[cells[0]]}
        is_sea = [product is COPERNICUS[0] and cell not in rasters and self._is_open_sea(cell) for cell in cells]
        sea = [_uniform(cell, 0.0) for cell in itertools.compress(cells, is_sea)]

        def read(coarsening: int) -> list[Layer]:
            with_voids: set[Cell] = set()
            tiles = [
                self._height_tile(product, cell, raster.coarsened(coarsening) if coarsening > 1 else raster, with_voids)
                for cell, raster in rasters.items()
            ]
            layers = read_layers(tiles + sea, self.centre, reach_m)
            self.footprints += [tile.grid for tile in tiles + sea]
            self._unfilled[reach_m] -= rasters.keys() - with_voids
            return [layer for layer in layers if not layer.is_empty]

        if reach_m > NEAR_M and product.far == "overview":
            # An earlier version read no overviews, so its cache may still serve when they cannot be had.
            with contextlib.suppress(DownloadError):
                return read(2)
        return read(1)

    def _stops_at_border(self, product: Product) -> bool:
        return product is USGS[1] and self.options.source == "auto"

    def _reaches_united_states(self) -> bool:
        latitude_deg, longitude_deg = travel(self.centre, np.arange(0, 360, 5.0)[:, None], np.r_[0, self.reach_m])
        return bool(shapely.contains_xy(united_states(), longitude_deg, latitude_deg).any())

    def _height_tile(self, product: Product, cell: Cell, raster: RemoteRaster, with_voids: set[Cell]) -> Tile:
        grid = raster.grid()

        def read(rows: range, columns: range) -> FloatArray:
            height_m = drop_impossible(raster.read(rows, columns))
            if (zero := height_m == 0).any():
                pits = find_pits(height_m, zero, 0.0, open_ones_are_sea=self.options.sea_level_m is not None)
                row, column = np.nonzero(pits)
                dry = self.is_dry(*grid.place(np.array(rows)[row], np.array(columns)[column]))
                height_m[row[dry], column[dry]] = np.nan
            if self._stops_at_border(product):
                height_m[_abroad(grid, rows, columns)] = np.nan
            if np.isnan(height_m).any():
                with_voids.add(cell)
            return height_m

        return Tile(product.title, grid, read)

    def is_dry(self, latitude_deg: FloatArray, longitude_deg: FloatArray) -> BoolArray:
        """Whether the water mask has no water at places. A sea under cliffs looks just like a void filled with 0."""
        dry = np.ones(latitude_deg.shape, bool)
        for layer in self.water if dry.size else ():
            dry &= ~(layer.nearest(latitude_deg, longitude_deg) > Cover.LAND)
        return dry

    @functools.cached_property
    def water(self) -> list[Layer]:
        """Layers of `Cover`. There are none, and a note, if the mask cannot be had."""
        try:
            return self._water()
        except DownloadError as error:
            self.mask_failure, self.masks_used = error, []
            self.notes.append(
                "The water mask could not be downloaded from Copernicus, so lakes and the sea were taken as land. "
                "Run it again later, or if there is sea, add `sea_level = 0`."
            )
            return []

    def _water(self) -> list[Layer]:
        masks = WATER_MASKS[::-1] if self.options.source == "glo90" else WATER_MASKS
        tiles, unmasked = [], False
        for cell in self.cells:
            mask, raster = next(((each, found) for each in masks if (found := self._raster(each, cell))), (None, None))
            if mask and raster:
                self.masks_used.append(mask)
                tiles.append(_water_tile(raster))
            elif self._is_open_sea(cell):
                tiles.append(_uniform(cell, Cover.SEA))
            else:
                unmasked = True
        if not unmasked and all(tile.name == _OPEN_SEA for tile in tiles):
            self.notes.append(
                "Copernicus has no tile anywhere in range, which means open sea. If the place is on land, check that "
                "latitude comes first and the signs are right, and then run: hfterrain cache clear"
            )
        if unmasked and self.options.sea_level_m is None:
            self.notes.append(
                "Some of this terrain has no water mask, and was taken as land. If there is sea, add `sea_level = 0`."
            )
        return read_layers(tiles, self.centre, self.reach_m)

    def _is_open_sea(self, cell: Cell) -> bool:
        """GLO-30 also lacks some land, so only a 404 from both products means sea."""
        return not any(self._raster(product, cell) for product in COPERNICUS)

    def _raster(self, product: Product, cell: Cell) -> RemoteRaster | None:
        if (path := product.path(cell)) is None:
            return None
        cached = CachedFile(product.key, PurePosixPath(path).stem, self.unsaved)
        raster = RemoteRaster(product.url(path), cached, product.title, self.progress)
        return raster if raster.exists else None


def _cells(centre: Location, reach_m: float) -> list[Cell]:
    latitude_deg, longitude_deg = travel(centre, np.arange(0, 360, 0.5), reach_m)
    longitude_deg = centre.longitude_deg + (longitude_deg - centre.longitude_deg + 180) % 360 - 180
    souths, wests = (
        range(math.floor(each.min()), math.floor(each.max()) + 1) for each in (latitude_deg, longitude_deg)
    )
    if len(souths) * len(wests) > MAX_CELLS:
        raise InputError(
            f"This range at {centre.coordinates} takes in more than the limit of {MAX_CELLS} tiles for a download. "
            "Give a shorter `range`, or your own raster with `dem`."
        )
    return [Cell(south_deg, (west_deg + 180) % 360 - 180) for south_deg in souths for west_deg in wests]


def _abroad(grid: Grid, rows: range, columns: range) -> BoolArray:
    """[row, column]: whether the pixels of a grid in degrees lie outside the United States."""
    longitude_deg = grid.matrix[0, 2] + grid.matrix[0, 0] * np.array(columns)
    latitude_deg = grid.matrix[1, 2] + grid.matrix[1, 1] * np.array(rows)
    window = shapely.box(longitude_deg.min(), latitude_deg.min(), longitude_deg.max(), latitude_deg.max())
    if united_states().contains(window):
        return np.zeros((len(rows), len(columns)), bool)
    return ~shapely.contains_xy(united_states(), longitude_deg, latitude_deg[:, None])


def _water_tile(raster: RemoteRaster) -> Tile:
    def read(rows: range, columns: range) -> FloatArray:
        mask = raster.read(rows, columns)
        return np.select([mask == code for code in _COVER_OF_MASK], list(map(float, _COVER_OF_MASK.values())), np.nan)

    return Tile("water mask", raster.grid(), read)


def _uniform(cell: Cell, value: float) -> Tile:
    return Tile(_OPEN_SEA, open_sea_grid(cell), lambda rows, columns: np.full((len(rows), len(columns)), value, "f4"))
