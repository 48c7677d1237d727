"""Terrain for any place: 3DEP in the United States, Mapterhorn where it has lidar, and Copernicus elsewhere."""

from collections.abc import Iterable

import numpy as np

from hfterrain.core.errors import InputError
from hfterrain.core.geodesy import travel
from hfterrain.core.locations import Location
from hfterrain.core.progress import Progress
from hfterrain.terrain.downloads.cache import unsaved_notes
from hfterrain.terrain.downloads.mapterhorn import LIDAR_ZOOM, MAPTERHORN_NOTICE, Mapterhorn, lidar_reach_m
from hfterrain.terrain.downloads.products import COPERNICUS, GEDTM, USGS, Product, open_sea_grid
from hfterrain.terrain.downloads.pyramid import Pyramid
from hfterrain.terrain.downloads.remote import until_unchanged
from hfterrain.terrain.downloads.squares import Squares
from hfterrain.terrain.downloads.transfer import DownloadError
from hfterrain.terrain.layers import Layer, layer_at
from hfterrain.terrain.model import Heights, Terrain, usual_vertical_error_m
from hfterrain.terrain.options import TerrainOptions
from hfterrain.terrain.surface import Surface

_FIRST_CHOICES: dict[str, tuple[Product, ...]] = {
    "auto": USGS,
    "3dep": USGS,
    "mapterhorn": (),
    "gedtm": (GEDTM,),
    "glo30": COPERNICUS,
    "glo90": COPERNICUS[::-1],
}
_TREETOPS_NOTE = (
    "Copernicus heights include trees and buildings. If there are any around the tower, give the true ground there "
    "with `base_elevation`."
)


def download_terrain(options: TerrainOptions, centre: Location, reach_m: float, progress: Progress) -> Terrain:
    """The ground within reach, from `options.source`, by way of the cache.

    Raises:
        DownloadError: If a service did not deliver.
        InputError: If the source has no terrain there.
    """
    return until_unchanged(lambda: _Download(options, centre, reach_m, progress).terrain())


class _Download:
    def __init__(self, options: TerrainOptions, centre: Location, reach_m: float, progress: Progress) -> None:
        self.options, self.centre, self.reach_m, self.progress = options, centre, reach_m, progress
        self.squares = Squares(options, centre, reach_m, progress)
        self.notes: list[str] = []

    def terrain(self) -> Terrain:
        source, squares = self.options.source, self.squares
        products = squares.heights(_FIRST_CHOICES[source])
        if source == "mapterhorn" or (source == "auto" and not self._knows_centre(products)):
            mapterhorn = Mapterhorn(self.centre, squares.unsaved, self.progress)
            if source == "mapterhorn" or self._has_lidar(mapterhorn):
                return self._from_pyramid(mapterhorn.pyramid(self.reach_m))
        if source == "auto":
            products |= squares.heights(COPERNICUS)
        if not products:
            title = "USGS 3DEP" if source == "3dep" else GEDTM.title
            raise InputError(f"{title} has no terrain at {self.centre.coordinates}. Leave out `source`.")
        return self._from_squares(products)

    def _knows_centre(self, layers: Iterable[Heights]) -> bool:
        centre = np.array([self.centre.latitude_deg]), np.array([self.centre.longitude_deg])
        return any(not np.isnan(layer.nearest(*centre))[0] for layer in layers)

    def _has_lidar(self, mapterhorn: Mapterhorn) -> bool:
        """If that cannot be found out, Copernicus may still be there, or in the cache."""
        try:
            return mapterhorn.has_lidar()
        except DownloadError:
            self.notes.append(
                "Mapterhorn could not be reached to ask whether it has lidar here, so the ground is from Copernicus. "
                "Run it again later: the answer may change."
            )
            return False

    def _from_squares(self, products: dict[Layer, Product]) -> Terrain:
        at_tower = layer_at(list(products), self.centre)
        main = products[at_tower]
        used = list(dict.fromkeys([main, *products.values()]))
        water = self.squares.water
        if any(product in COPERNICUS for product in used):
            if self.squares.mask_failure:  # the heights came from the same host, so another try should bring it
                raise self.squares.mask_failure
            self.notes.append(
                _TREETOPS_NOTE
                if main in COPERNICUS
                else "Where 3DEP has no heights they are from Copernicus, which includes trees and buildings."
            )
        bare_earth = tuple(layer for layer, product in products.items() if product not in COPERNICUS)
        return Terrain(
            name=" and ".join(product.title for product in used),
            resolution_m=at_tower.resolution_m,
            vertical_error_m=main.vertical_error_m,
            notice=self._notice([product.notice for product in used]),
            notes=self._notes(),
            heights=tuple(products),
            footprints=tuple(self.squares.footprints),
            water=tuple(water),
            sea_level_m=self.options.sea_level_m,
            surface=Surface.TREETOPS if main in COPERNICUS else Surface.BARE_EARTH,
            bare_earth=None if len(bare_earth) == len(products) else bare_earth,
            advice="" if main in USGS else self._advice(),
            is_estimate=main is GEDTM,
        )

    def _from_pyramid(self, pyramid: Pyramid) -> Terrain:
        if not self._knows_centre([pyramid]):
            raise InputError(f"Mapterhorn has no terrain at {self.centre.coordinates}. Leave out `source`.")
        lidar = pyramid.from_zoom(LIDAR_ZOOM)
        has_lidar = self._knows_centre([lidar])
        # Tiles are missing over the open sea. Should any land lack them, Copernicus itself fills it.
        distance_m = np.linspace(0, self.reach_m, 100)
        places = tuple(each.ravel() for each in travel(self.centre, np.arange(0, 360, 3.0)[:, None], distance_m))
        is_dry = self.squares.is_dry(*places)
        is_short = self.options.source == "auto" and (np.isnan(pyramid.interpolate(*places)) & is_dry).any()
        under = self.squares.heights(COPERNICUS, afresh=True) if is_short else {}
        if not has_lidar:
            self.notes.append(f"Mapterhorn has no lidar here, and its heights are Copernicus's. {_TREETOPS_NOTE}")
        elif (ends := is_dry & np.isnan(lidar.interpolate(*places))).any():
            end_m = float(distance_m[ends.reshape(-1, distance_m.size).any(axis=0).argmax()])
            if end_m < 0.95 * lidar_reach_m(self.centre):
                self.notes.append(
                    f"The lidar ends {end_m / 1000:.1f} km from the site. Beyond it the heights are from Copernicus, "
                    "which includes trees and buildings."
                )
        name = "Mapterhorn lidar" if has_lidar else "Mapterhorn's copy of Copernicus GLO-30"
        resolution_m = pyramid.resolution_m if has_lidar else 30.0
        return Terrain(
            name=" and ".join(dict.fromkeys([name, *(product.title for product in under.values())])),
            resolution_m=resolution_m,
            vertical_error_m=usual_vertical_error_m(resolution_m) if has_lidar else COPERNICUS[0].vertical_error_m,
            notice=self._notice([MAPTERHORN_NOTICE, COPERNICUS[0].notice]),
            notes=self._notes(),
            heights=(pyramid, *under),
            footprints=tuple(map(open_sea_grid, self.squares.cells)),
            water=tuple(self.squares.water),
            sea_level_m=self.options.sea_level_m,
            surface=Surface.BARE_EARTH if has_lidar else Surface.TREETOPS,
            bare_earth=(lidar,),
            advice="" if has_lidar else self._advice(),
        )

    def _advice(self) -> str:
        if self.options.source == "gedtm":
            return "Its bare earth is an estimate. Leave out `source` to get lidar, where there is any."
        if self.options.source not in ("auto", "mapterhorn"):
            return "Leave out `source` to get lidar, where there is any."
        return "For bare earth, give your country's lidar with `dem`, or try the estimate in `source = gedtm`."

    def _notice(self, notices: list[str]) -> str:
        return ". ".join(dict.fromkeys([*notices, *(mask.notice for mask in self.squares.masks_used)]))

    def _notes(self) -> tuple[str, ...]:
        return (*self.squares.notes, *self.notes, *unsaved_notes(self.squares.unsaved))
