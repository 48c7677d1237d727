"""The options that choose the terrain and shape the radials."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location, parse_location
from hfterrain.core.units import parse_length

if TYPE_CHECKING:
    from hfterrain.profiles.radials import RadialOptions
    from hfterrain.terrain import TerrainOptions


@dataclass(frozen=True)
class TerrainFlags:
    demo: Annotated[bool, Option("--demo", help="Use the built-in site and its terrain.")] = False
    dem: Annotated[
        list[Path] | None,
        Option("--dem", metavar="PATH", help="A raster or a folder of tiles. Repeatable. Default: download."),
    ] = None
    dem_units: Annotated[
        str | None, Option("--dem-units", metavar="m|ft", help="The unit of the raster's heights.")
    ] = None
    dem_crs: Annotated[
        str | None, Option("--dem-crs", metavar="CRS", help="The raster's coordinate system, such as EPSG:32618.")
    ] = None
    source: Annotated[str, Option("--source", metavar="NAME", help="What to download: auto, 3dep, glo30 or glo90.")] = (
        "auto"
    )
    sea_level: Annotated[
        str | None, Option("--sea-level", metavar="HEIGHT", help="Take ground at or below this, usually 0, as sea.")
    ] = None
    base_elevation: Annotated[
        str | None,
        Option("--base-elevation", metavar="HEIGHT", help="The true ground at the tower, above sea level."),
    ] = None
    base_blend: Annotated[
        str | None,
        Option("--base-blend", metavar="LENGTH", help="How far out --base-elevation fades away. Default: 200m."),
    ] = None
    radial_range: Annotated[
        str | None,
        Option("--range", metavar="LENGTH", help="Length of a radial. Default: 10km, or as far as the data goes."),
    ] = None
    radial_step: Annotated[
        str | None,
        Option("--step", metavar="LENGTH", help="Spacing of a radial's points. Default: the terrain's resolution."),
    ] = None

    def terrain_options(self) -> "TerrainOptions":
        from hfterrain.terrain import TerrainOptions

        return TerrainOptions(
            dem=tuple(path.expanduser() for path in self.dem or ()),
            dem_units=self.dem_units,
            dem_crs=self.dem_crs,
            source=self.source,
            sea_level_m=_metres(self.sea_level, "sea level"),
            demo=self.demo,
        )

    def radial_options(self) -> "RadialOptions":
        from hfterrain.profiles.radials import DEFAULT_BLEND_M, RadialOptions

        blend_m = _metres(self.base_blend, "blend distance")
        if blend_m is not None and self.base_elevation is None:
            raise InputError("--base-blend says how far out --base-elevation fades. Give --base-elevation too.")
        return RadialOptions(
            range_m=_metres(self.radial_range, "range"),
            step_m=_metres(self.radial_step, "step"),
            base_elevation_m=_metres(self.base_elevation, "base elevation"),
            blend_m=DEFAULT_BLEND_M if blend_m is None else blend_m,
        )

    def location(self, text: str | None) -> Location:
        if text is not None:
            return parse_location(text)
        if not self.demo:
            raise InputError("Give the tower's location, such as 42.36,-71.06, or try --demo.")
        from hfterrain.terrain import DEMO_LOCATION

        return DEMO_LOCATION


def _metres(text: str | None, what: str) -> float | None:
    return None if text is None else parse_length(text, what).metres
