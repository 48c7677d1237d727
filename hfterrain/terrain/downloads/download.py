"""Terrain for any place: each degree square from the best product that has it, and water from Copernicus."""

import functools
import math
from pathlib import Path, PurePosixPath

import numpy as np
import shapely

from hfterrain.core.arrays import BoolArray, FloatArray
from hfterrain.core.errors import InputError
from hfterrain.core.geodesy import travel
from hfterrain.core.locations import Location
from hfterrain.core.progress import Progress
from hfterrain.terrain.downloads.cache import CachedFile, unsaved_notes
from hfterrain.terrain.downloads.products import COPERNICUS, USGS, WATER_MASKS, Cell, Product, open_sea_grid
from hfterrain.terrain.downloads.remote import RemoteRaster, ReplacedError
from hfterrain.terrain.downloads.transfer import DownloadError
from hfterrain.terrain.downloads.united_states import united_states
from hfterrain.terrain.files.cleaning import drop_impossible, find_pits
from hfterrain.terrain.layers import Layer, layer_at, read_layers
from hfterrain.terrain.model import Cover, Terrain
from hfterrain.terrain.options import TerrainOptions
from hfterrain.terrain.surface import Surface
from hfterrain.terrain.tiles import Grid, Tile

MAX_CELLS = 64
_NEIGHBOUR_MARGIN_M = 300.0
"""A place near a tile's edge is interpolated with pixels of the next."""
_OPEN_SEA = "open sea"
_PREFERENCES = {"auto": USGS + COPERNICUS, "3dep": USGS, "glo30": COPERNICUS, "glo90": COPERNICUS[::-1]}
_COVER_OF_MASK = {0: Cover.LAND, 1: Cover.SEA, 2: Cover.FRESH_WATER, 3: Cover.FRESH_WATER}


def download_terrain(options: TerrainOptions, centre: Location, reach_m: float, progress: Progress) -> Terrain:
    replaced: set[str] = set()
    while True:
        try:
            return _Download(options, centre, reach_m, progress).terrain()
        except ReplacedError as error:
            # Each file that was replaced since it was cached costs one more pass. One that keeps changing is an error.
            if str(error) in replaced:
                raise
            replaced.add(str(error))


class _Download:
    def __init__(self, options: TerrainOptions, centre: Location, reach_m: float, progress: Progress) -> None:
        self.options, self.centre, self.reach_m, self.progress = options, centre, reach_m, progress
        self.cells = _cells(centre, reach_m + _NEIGHBOUR_MARGIN_M)
        self.footprints: list[Grid] = []
        self.notes: list[str] = []
        self.unsaved: dict[Path, bytes] = {}
        self.masks_used: list[Product] = []
        self.mask_failure: DownloadError | None = None

    def terrain(self) -> Terrain:
        products = self._heights()
        if not products:
            raise InputError(f"USGS 3DEP has no terrain at {self.centre.coordinates}. Leave out `source`.")
        at_tower = layer_at(list(products), self.centre)
        main = products[at_tower]
        used = list(dict.fromkeys([main, *products.values()]))
        water = self.water
        if any(product in COPERNICUS for product in used):
            if self.mask_failure:  # the heights came from the same host, so another try should bring it
                raise self.mask_failure
            self.notes.append(
                "Copernicus heights include trees and buildings. If there are any around the tower, give the true "
                "ground there with `base_elevation`."
                if main in COPERNICUS
                else "Where 3DEP has no heights they are from Copernicus, which includes trees and buildings."
            )
        return Terrain(
            name=" and ".join(product.title for product in used),
            resolution_m=at_tower.resolution_m,
            vertical_error_m=main.vertical_error_m,
            notice=". ".join(dict.fromkeys(product.notice for product in (*used, *self.masks_used))),
            notes=(*self.notes, *unsaved_notes(self.unsaved)),
            heights=tuple(products),
            footprints=tuple(self.footprints),
            water=tuple(water),
            sea_level_m=self.options.sea_level_m,
            surface=Surface.TREETOPS if main in COPERNICUS else Surface.BARE_EARTH,
            bare_earth=tuple(layer for layer, product in products.items() if product in USGS),
        )

    def _heights(self) -> dict[Layer, Product]:
        """Layers in order of preference. A product is asked only for the squares that those before it left unfilled."""
        products: dict[Layer, Product] = {}
        unfilled = set(self.cells)
        for product in _PREFERENCES[self.options.source]:
            reach_m = min(self.reach_m, product.within_m)
            near = sorted(unfilled.intersection(_cells(self.centre, reach_m + _NEIGHBOUR_MARGIN_M)))
            if self._stops_at_border(product) and not self._reaches_united_states():
                continue
            rasters = {cell: raster for cell in near if (raster := self._raster(product, cell))}
            with_voids: set[Cell] = set()
            tiles = [self._height_tile(product, cell, raster, with_voids) for cell, raster in rasters.items()]
            if product is COPERNICUS[0]:
                tiles += [_uniform(cell, 0.0) for cell in near if cell not in rasters and self._is_open_sea(cell)]
            self.footprints += [tile.grid for tile in tiles]
            layers = read_layers(tiles, self.centre, reach_m)
            products |= {layer: product for layer in layers if not layer.is_empty}
            if reach_m == self.reach_m:
                unfilled -= rasters.keys() - with_voids
        return products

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
                dry = self._is_dry(*grid.place(np.array(rows)[row], np.array(columns)[column]))
                height_m[row[dry], column[dry]] = np.nan
            if self._stops_at_border(product):
                height_m[_abroad(grid, rows, columns)] = np.nan
            if np.isnan(height_m).any():
                with_voids.add(cell)
            return height_m

        return Tile(product.title, grid, read)

    def _is_dry(self, latitude_deg: FloatArray, longitude_deg: FloatArray) -> BoolArray:
        """Whether the water mask has no water at places. A sea under cliffs looks just like a void filled with 0."""
        dry = np.ones(latitude_deg.shape, bool)
        for layer in self.water if dry.size else ():
            dry &= ~(layer.nearest(latitude_deg, longitude_deg) > Cover.LAND)
        return dry

    @functools.cached_property
    def water(self) -> list[Layer]:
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
        raster = RemoteRaster(f"{product.base_url}/{path}", cached, product.title, self.progress)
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
