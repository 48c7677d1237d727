"""Terrain for any place: each degree square from the best product that has it, and water from Copernicus."""

import math
from collections.abc import Sequence
from pathlib import PurePosixPath

import numpy as np

from hfterrain.core.arrays import FloatArray
from hfterrain.core.errors import InputError
from hfterrain.core.geodesy import travel
from hfterrain.core.locations import Location
from hfterrain.core.progress import Progress
from hfterrain.terrain.downloads.cache import CachedFile
from hfterrain.terrain.downloads.products import COPERNICUS, USGS, WATER_MASKS, Cell, Product, open_sea_grid
from hfterrain.terrain.downloads.remote import RemoteRaster, ReplacedError
from hfterrain.terrain.files.cleaning import drop_impossible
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

    def terrain(self) -> Terrain:
        products = self._heights()
        if not products:
            raise InputError(f"USGS 3DEP has no terrain at {self.centre.coordinates}. Leave out `source`.")
        water = self._water()
        at_tower = layer_at(list(products), self.centre)
        main = products[at_tower]
        used = list(dict.fromkeys([main, *products.values()]))
        if any(product in COPERNICUS for product in used):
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
            notice=". ".join(dict.fromkeys(product.notice for product in (*WATER_MASKS, *used))),
            notes=tuple(self.notes),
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
            rasters = {cell: raster for cell in near if (raster := self._raster(product, cell))}
            with_voids: set[Cell] = set()
            tiles = [_height_tile(product, cell, raster, with_voids) for cell, raster in rasters.items()]
            if product is COPERNICUS[0]:
                tiles += [_uniform(cell, 0.0) for cell in near if cell not in rasters and self._is_open_sea(cell)]
            self.footprints += [tile.grid for tile in tiles]
            products |= dict.fromkeys(read_layers(tiles, self.centre, reach_m), product)
            if reach_m == self.reach_m:
                unfilled -= rasters.keys() - with_voids
        return products

    def _water(self) -> list[Layer]:
        masks = WATER_MASKS[::-1] if self.options.source == "glo90" else WATER_MASKS
        tiles, unmasked = [], False
        for cell in self.cells:
            if raster := self._first(masks, cell):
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
        return self._first(COPERNICUS, cell) is None

    def _first(self, products: Sequence[Product], cell: Cell) -> RemoteRaster | None:
        return next(filter(None, (self._raster(product, cell) for product in products)), None)

    def _raster(self, product: Product, cell: Cell) -> RemoteRaster | None:
        if (path := product.path(cell)) is None:
            return None
        cached = CachedFile(product.key, PurePosixPath(path).stem)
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


def _height_tile(product: Product, cell: Cell, raster: RemoteRaster, with_voids: set[Cell]) -> Tile:
    def read(rows: range, columns: range) -> FloatArray:
        height_m = drop_impossible(raster.read(rows, columns))
        if np.isnan(height_m).any():
            with_voids.add(cell)
        return height_m

    return Tile(product.title, raster.grid(), read)


def _water_tile(raster: RemoteRaster) -> Tile:
    def read(rows: range, columns: range) -> FloatArray:
        mask = raster.read(rows, columns)
        return np.select([mask == code for code in _COVER_OF_MASK], list(map(float, _COVER_OF_MASK.values())), np.nan)

    return Tile("water mask", raster.grid(), read)


def _uniform(cell: Cell, value: float) -> Tile:
    return Tile(_OPEN_SEA, open_sea_grid(cell), lambda rows, columns: np.full((len(rows), len(columns)), value, "f4"))
