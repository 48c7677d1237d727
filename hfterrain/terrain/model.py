"""The ground around a place, held in memory."""

import dataclasses
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple, Protocol

import numpy as np

from hfterrain.core.arrays import BoolArray, FloatArray, IntArray
from hfterrain.terrain.corrections.fitting import Fitted
from hfterrain.terrain.layers import Layer
from hfterrain.terrain.surface import Surface
from hfterrain.terrain.tiles import Grid

_SHORE_HEIGHT_M = 5.0
"""Ground above this is land whatever the water mask says, for a mask's pixel can hold both a cliff and the sea."""
_LEVEL_TOLERANCE_M = 0.001
WATER_PERMITTIVITY = 60.0  # no soil comes near it
_SALT_S_M = 0.5
_LEAST_TREE_M = 2.0
_SURFACE_WORDS = {
    Surface.BARE_EARTH: "bare earth",
    Surface.TREETOPS: "with treetops and roofs taken for ground",
    Surface.UNKNOWN: "not known to be bare earth or treetops",
}


class Cover(IntEnum):
    LAND = 0
    SEA = 1
    FRESH_WATER = 2


class Samples(NamedTuple):
    """Heights above sea level, NaN where unknown, and the `Cover` at each."""

    height_m: FloatArray
    cover: IntArray


class Heights(Protocol):
    """One source's heights in metres, at flat arrays of places. `Layer` is the usual kind, and explains each method."""

    @property
    def resolution_m(self) -> float: ...

    def interpolate(self, latitude_deg: FloatArray, longitude_deg: FloatArray) -> FloatArray: ...

    def extend(self, latitude_deg: FloatArray, longitude_deg: FloatArray) -> tuple[FloatArray, FloatArray]: ...

    def nearest(self, latitude_deg: FloatArray, longitude_deg: FloatArray) -> FloatArray: ...


@dataclass(frozen=True, eq=False)
class Terrain:
    """It holds no open files, can be shared between threads, and pickles.

    `vertical_error_m` is one standard deviation of the error between nearby points. `notice` is the credit that must
    go with anything made from it. `heights` are in order of preference, and `water` holds values of `Cover`.

    `surface` is what the heights are of at the tower. A download that mixes bare earth with a surface model also gives
    `bare_earth`: layers that have a value only where the ground is bare. `advice` says how to get better terrain.
    `is_estimate` marks bare earth that was worked out from a surface model, and not surveyed.

    Every method sees the ground after the user's `corrections`. Trees stand `even_trees_m` tall on all land, or as tall
    as the layers of `canopy` say.
    """

    name: str
    resolution_m: float
    vertical_error_m: float
    notice: str
    notes: tuple[str, ...]
    heights: tuple[Heights, ...]
    footprints: tuple[Grid, ...]
    water: tuple[Layer, ...] = ()
    sea_level_m: float | None = None
    surface: Surface = Surface.UNKNOWN
    bare_earth: tuple[Heights, ...] | None = None
    advice: str = ""
    is_estimate: bool = False
    corrections: tuple[Fitted, ...] = ()
    even_trees_m: float = 0.0
    canopy: tuple[Layer, ...] = ()

    @property
    def description(self) -> str:
        """The line that every report carries: the source, its pixels, what its heights are of, and what is better."""
        pixels = f"{self.resolution_m:.2g}" if self.resolution_m < 10 else f"{self.resolution_m:.0f}"
        return f"{self.name}, {pixels} m pixels, {_SURFACE_WORDS[self.surface]}. {self.advice}".strip()

    @property
    def knows_water(self) -> bool:
        return bool(self.water) or self.sea_level_m is not None

    @property
    def has_trees(self) -> bool:
        """Whether the user asked for any."""
        planted = (each.correction.height_m for each in self.corrections if each.correction.kind == "trees")
        return bool(self.even_trees_m or self.canopy) or any(planted)

    @property
    def uncorrected(self) -> "Terrain":
        """The same without the user's corrections."""
        return dataclasses.replace(self, corrections=())

    @property
    def soils(self) -> tuple[tuple[float, float], ...]:
        """The permittivity and S/m of each `ground` correction, which `soil` counts from 1."""
        return tuple(each.correction.constants for each in self.corrections if each.correction.constants)

    def sample(self, latitude_deg: FloatArray | float, longitude_deg: FloatArray | float) -> Samples:
        """The ground at places within the reach that was asked for. The arrays broadcast."""
        latitudes, longitudes = np.broadcast_arrays(np.asarray(latitude_deg, float), np.asarray(longitude_deg, float))
        places = latitudes.ravel(), longitudes.ravel()
        height_m, cover = self._height_m(*places), self._cover(*places)
        cover[(cover == Cover.SEA) & (height_m > _SHORE_HEIGHT_M)] = Cover.LAND
        height_m[cover == Cover.SEA] = 0.0
        if self.sea_level_m is not None:
            flooded = height_m <= self.sea_level_m + _LEVEL_TOLERANCE_M
            height_m[flooded], cover[flooded] = self.sea_level_m, Cover.SEA
        is_mapped_water = cover != Cover.LAND  # which keeps its level
        for fitted in self.corrections:
            if constants := fitted.correction.constants:
                within = fitted.holds(*places)
                cover[within], is_mapped_water[within] = _cover_of(*constants), False
            elif fitted.correction.kind != "trees":
                height_m = np.where(is_mapped_water, height_m, fitted.corrected_m(*places, height_m))
        return Samples(height_m.reshape(latitudes.shape), cover.reshape(latitudes.shape))

    def soil(self, latitude_deg: FloatArray, longitude_deg: FloatArray) -> IntArray:
        """Which of `soils` the user has put at places, counted from 1. It is 0 where the `Cover` alone decides."""
        soil = np.zeros(np.shape(latitude_deg), int)
        for number, fitted in enumerate((each for each in self.corrections if each.correction.constants), 1):
            soil[fitted.holds(latitude_deg, longitude_deg)] = number
        return soil

    def trees_m(self, latitude_deg: FloatArray, longitude_deg: FloatArray) -> FloatArray:
        """The height of the trees at places, were they all land. It is 0 wherever the heights hold treetops already."""
        places = latitude_deg.ravel(), longitude_deg.ravel()
        trees_m = _first_known([layer.nearest for layer in self.canopy], *places)
        trees_m = np.where(trees_m >= _LEAST_TREE_M, trees_m, self.even_trees_m)
        for fitted in self.corrections:
            if fitted.correction.kind == "trees":
                trees_m[fitted.holds(*places)] = fitted.correction.height_m
        trees_m[self.holds_treetops(*places)] = 0
        return trees_m.reshape(latitude_deg.shape)

    def holds_treetops(self, latitude_deg: FloatArray, longitude_deg: FloatArray) -> BoolArray:
        """Whether the heights at places are from a surface model, so that no wood may be laid there.

        The arrays broadcast. It is False for a raster of unknown `surface`.
        """
        latitudes, longitudes = np.broadcast_arrays(latitude_deg, longitude_deg)
        places = latitudes.ravel(), longitudes.ravel()
        if self.bare_earth is None:
            is_treetops = np.full(latitudes.size, self.surface is Surface.TREETOPS)
        else:
            is_treetops = np.isnan(_first_known([layer.nearest for layer in self.bare_earth], *places))
        for fitted in self.corrections:
            if fitted.correction.bares_the_earth:
                is_treetops &= ~fitted.holds(*places)
        return is_treetops.reshape(latitudes.shape)

    def covers(self, latitude_deg: FloatArray, longitude_deg: FloatArray) -> BoolArray:
        """Whether places lie among a raster's pixels, so that an unknown height there is a void and not an edge."""
        return np.any([grid.covers(latitude_deg, longitude_deg, inset=0) for grid in self.footprints], axis=0)

    def _height_m(self, latitude_deg: FloatArray, longitude_deg: FloatArray) -> FloatArray:
        seams = [self._across_seams] if len(self.heights) > 1 else []
        return _first_known([*(layer.interpolate for layer in self.heights), *seams], latitude_deg, longitude_deg)

    def _across_seams(self, latitude_deg: FloatArray, longitude_deg: FloatArray) -> FloatArray:
        """Heights in the strip between the last pixels of one layer and the first of another."""
        height_m, weight = np.zeros((2, len(self.heights), latitude_deg.size))
        for index, layer in enumerate(self.heights):
            height_m[index], weight[index] = layer.extend(latitude_deg, longitude_deg)
        on_seam = np.count_nonzero(weight, axis=0) > 1
        # A coarse layer's strip is wider than a fine one's, so look across all of it for the other side.
        for index, layer in enumerate(self.heights):
            doubtful = np.flatnonzero((weight[index] > 0) & ~on_seam)
            if doubtful.size:
                around = _around(latitude_deg[doubtful], longitude_deg[doubtful], layer.resolution_m)
                known = [~np.isnan(other.nearest(*around)) for other in self.heights if other is not layer]
                on_seam[doubtful] = np.reshape(known, (-1, doubtful.size)).any(axis=0)
        return (height_m * weight).sum(axis=0) / np.where(on_seam, weight.sum(axis=0), np.nan)

    def _cover(self, latitude_deg: FloatArray, longitude_deg: FloatArray) -> IntArray:
        cover = _first_known([layer.nearest for layer in self.water], latitude_deg, longitude_deg)
        return np.nan_to_num(cover, nan=Cover.LAND).astype(np.uint8)


def _cover_of(permittivity: float, conductivity_s_m: float) -> Cover:
    if permittivity <= WATER_PERMITTIVITY:
        return Cover.LAND
    return Cover.SEA if conductivity_s_m > _SALT_S_M else Cover.FRESH_WATER


def _first_known(
    readers: Iterable[Callable[[FloatArray, FloatArray], FloatArray]],
    latitude_deg: FloatArray,
    longitude_deg: FloatArray,
) -> FloatArray:
    values = np.full(latitude_deg.shape, np.nan)
    for read in readers:
        if (unknown := np.isnan(values)).any():
            values[unknown] = read(latitude_deg[unknown], longitude_deg[unknown])
    return values


def _around(latitude_deg: FloatArray, longitude_deg: FloatArray, distance_m: float) -> tuple[FloatArray, FloatArray]:
    """The places about that far to the north of each, then those to the east, south and west."""
    north_deg, east_deg = np.array([[[1], [0], [-1], [0]], [[0], [1], [0], [-1]]]) * distance_m / 111_000
    return (latitude_deg + north_deg).ravel(), (longitude_deg + east_deg / np.cos(np.radians(latitude_deg))).ravel()


def usual_vertical_error_m(resolution_m: float) -> float:
    """An assumption, for rasters that come with no figure: lidar, national mapping, then satellite data."""
    return next(
        error_m for up_to_m, error_m in ((3, 0.15), (15, 0.8), (45, 2.0), (np.inf, 3.0)) if resolution_m <= up_to_m
    )
