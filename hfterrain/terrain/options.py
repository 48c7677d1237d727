"""Where the terrain comes from, and what its files leave unsaid."""

import re
from dataclasses import dataclass
from pathlib import Path

from hfterrain.core.errors import InputError
from hfterrain.core.units import unit_named
from hfterrain.terrain.corrections.kinds import HIGHEST_LAND_M, LOWEST_LAND_M, TALLEST_TREES_M, Correction

SOURCES = ("auto", "3dep", "mapterhorn", "gedtm", "glo30", "glo90")
CANOPY_MAP = "map"
METRES_PER_HEIGHT_UNIT = {"m": 1.0, "ft": 0.3048, "dm": 0.1, "cm": 0.01, "mm": 0.001}


def height_unit_named(word: str) -> str | None:
    """The key of `METRES_PER_HEIGHT_UNIT` that a word such as `Feet` or `decimetres` stands for, if any."""
    short = re.sub(r"^(deci|centi|milli)met(er|re)s?$", lambda match: f"{match[1][0]}m", word.strip().lower())
    unit = unit_named(short) or short
    return unit if unit in METRES_PER_HEIGHT_UNIT else None


@dataclass(frozen=True)
class TerrainOptions:
    """The demo's terrain, or the rasters and folders in `dem`, or else a download from `source`.

    `dem_units` and `dem_crs` override what the rasters say. Ground at or below `sea_level_m` is sea.
    `untrusted` is for files from strangers: only self-contained formats are read, each on its own.
    `trees` is the height in metres of an even wood, CANOPY_MAP, or a raster. `corrections` are applied in order.
    """

    dem: tuple[Path, ...] = ()
    dem_units: str | None = None
    dem_crs: str | None = None
    source: str = "auto"
    sea_level_m: float | None = None
    demo: bool = False
    untrusted: bool = False
    trees: float | str | Path | None = None
    corrections: tuple[Correction, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "dem", tuple(Path(path) for path in self.dem))
        source = "".join(filter(str.isalnum, self.source.lower())).replace("copernicus", "glo30")
        source = source.replace("gedtm30", "gedtm")
        if source not in SOURCES:
            raise InputError(f"'{self.source}' is not a terrain source. Use one of {', '.join(SOURCES)}.")
        object.__setattr__(self, "source", source)
        if self.dem_units is not None:
            if not height_unit_named(self.dem_units):
                raise InputError(f"'{self.dem_units}' is not a unit for a raster's heights. Use m, ft, dm, cm or mm.")
            object.__setattr__(self, "dem_units", height_unit_named(self.dem_units))
        if self.sea_level_m is not None and not LOWEST_LAND_M <= self.sea_level_m <= HIGHEST_LAND_M:
            raise InputError(f"No sea lies at {self.sea_level_m:g} m. For most rasters, write `sea_level = 0`.")
        if isinstance(self.trees, float | int) and not 0 <= self.trees <= TALLEST_TREES_M:
            raise InputError(f"No trees are {self.trees:g} m tall. Give their height above the ground, such as 18m.")
        chosen = {"`demo`": self.demo, "`dem`": self.dem, "`source`": source != "auto"}
        if len(given := [flag for flag, value in chosen.items() if value]) > 1:
            raise InputError(f"{' and '.join(given)} each choose the terrain. Give only one of them.")
        if not self.dem and (self.dem_units or self.dem_crs):
            raise InputError("`dem_units` and `dem_crs` describe a raster of your own. Name it with `dem`.")
