"""From the user's options to a `Terrain`. Files and downloads are imported late, so that the demo loads no GDAL."""

import contextlib
from collections.abc import Iterator, Sequence

import numpy as np

from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location
from hfterrain.core.progress import Progress, no_progress
from hfterrain.terrain.demo import DEMO_LOCATION, DEMO_NOTICE, demo_tile
from hfterrain.terrain.layers import is_within_reach, layer_at, read_layers
from hfterrain.terrain.model import Terrain, usual_vertical_error_m
from hfterrain.terrain.options import TerrainOptions
from hfterrain.terrain.surface import Surface, surface_from_names
from hfterrain.terrain.tiles import Grid, Tile

MAX_REACH_M = 150_000.0
_COARSE_PIXEL_M = 15.0
_ADVICE = "Leave out `dem` to download terrain, which in many countries is bare earth at 10 m or finer."


def open_terrain(
    options: TerrainOptions, centre: Location, reach_m: float, progress: Progress = no_progress
) -> Terrain:
    """Read the ground within `reach_m` of the centre."""
    if not 0 < reach_m <= MAX_REACH_M:
        raise InputError(
            f"Terrain is read up to {MAX_REACH_M / 1000:g} km from the site, not {reach_m / 1000:g} km. "
            "Ask for a shorter range."
        )
    if options.demo or options.dem:
        return _local_terrain(options, centre, reach_m, progress)
    from hfterrain.terrain.downloads.download import download_terrain

    return download_terrain(options, centre, reach_m, progress)


def _local_terrain(options: TerrainOptions, centre: Location, reach_m: float, progress: Progress) -> Terrain:
    with _tiles(options) as (tiles, notes):
        under = [tile for tile in tiles if _covers(tile, centre.latitude_deg, centre.longitude_deg)]
        if not under:
            raise InputError(" ".join([_outside(centre, tiles), *notes]))
        near = [tile for tile in tiles if is_within_reach(tile.grid, centre, reach_m)]
        layers = read_layers(near, centre, reach_m, progress)
    if not layers:
        raise InputError(f"{_names(under)} cannot be read this far out. Give a shorter `range`, or check `dem_crs`.")
    resolution_m = layer_at(layers, centre).resolution_m
    surface = surface_from_names(tile.name for tile in near)
    is_poor = surface is Surface.TREETOPS or resolution_m > _COARSE_PIXEL_M
    return Terrain(
        name=_names(near),
        resolution_m=resolution_m,
        vertical_error_m=usual_vertical_error_m(resolution_m),
        notice=DEMO_NOTICE if options.demo else "",
        notes=tuple(dict.fromkeys([*notes, *_tile_notes(near)])),
        heights=tuple(layers),
        footprints=tuple(tile.grid for tile in near),
        sea_level_m=options.sea_level_m,
        surface=surface,
        advice=_ADVICE if is_poor and not options.demo else "",
    )


def raster_centre(options: TerrainOptions) -> Location:
    """The middle of the rasters, or of the first if they leave a hole there."""
    if options.demo:
        return DEMO_LOCATION
    if not options.dem:
        raise InputError("Give a location, such as 42.36,-71.06, or a raster.")
    with _tiles(options) as (tiles, _):
        middles = np.array([_middle(tile.grid) for tile in tiles])
    for latitude_deg, longitude_deg in (middles.mean(axis=0), middles[0]):
        if abs(latitude_deg) <= 90 and any(_covers(tile, latitude_deg, longitude_deg) for tile in tiles):
            return Location(round(float(latitude_deg), 6), round(_wrapped(float(longitude_deg)), 6))
    raise InputError(f"The middle of {tiles[0].name} is not on Earth. Give its true coordinate system with `dem_crs`.")


@contextlib.contextmanager
def _tiles(options: TerrainOptions) -> Iterator[tuple[list[Tile], list[str]]]:
    if options.demo:
        yield [demo_tile()], []
        return
    from hfterrain.terrain.files.finding import open_tiles

    with open_tiles(options) as opened:
        yield opened


def _middle(grid: Grid) -> tuple[float, float]:
    latitude_deg, longitude_deg = grid.place(np.array((grid.rows - 1) / 2), np.array((grid.columns - 1) / 2))
    return float(latitude_deg), float(longitude_deg)


def _covers(tile: Tile, latitude_deg: float, longitude_deg: float) -> bool:
    # A hair more than the pixels, so that a place exactly on a seam is on one of the tiles.
    return bool(tile.grid.covers(np.array(latitude_deg), np.array(longitude_deg), inset=-0.501))


def _names(tiles: Sequence[Tile]) -> str:
    names = list(dict.fromkeys(tile.name for tile in tiles))
    return " and ".join(names) if len(names) <= 2 else f"{names[0]} and {len(names) - 1} more tiles"


def _tile_notes(tiles: Sequence[Tile]) -> Iterator[str]:
    """Each note once, for all the tiles that it is true of."""
    for note in dict.fromkeys(note for tile in tiles for note in tile.notes):
        yield f"{_names([tile for tile in tiles if note in tile.notes])}: {note}"


def _outside(place: Location, tiles: Sequence[Tile]) -> str:
    latitude_deg, longitude_deg = place.latitude_deg, place.longitude_deg
    slips = (
        ("Latitude comes first", longitude_deg, latitude_deg),
        ("West is negative and east positive", latitude_deg, -longitude_deg),
        ("South is negative and north positive", -latitude_deg, longitude_deg),
        ("South and west are negative", -latitude_deg, -longitude_deg),
        ("Latitude comes first, and west is negative", longitude_deg, -latitude_deg),
    )
    guesses = (
        f"{rule}: did you mean {Location(meant[0], meant[1]).coordinates}?"
        for rule, *meant in slips
        if abs(meant[0]) <= 90 and any(_covers(tile, *meant) for tile in tiles)
    )
    cure = next(guesses, "Check the location, give a raster that covers it, or give none to download the terrain.")
    doubts = [note for note in _tile_notes(tiles) if "`dem_crs`" in note]
    return " ".join([f"{place.coordinates} lies outside {_names(tiles)}{_extent(tiles)}.", cure, *doubts])


def _extent(tiles: Sequence[Tile]) -> str:
    corners = [
        grid.place(np.array([0, 0, 1, 1]) * grid.rows - 0.5, np.array([0, 1, 0, 1]) * grid.columns - 0.5)
        for grid in (tile.grid for tile in tiles)
    ]
    latitude_deg, longitude_deg = np.concatenate(corners, axis=1)
    if not np.isfinite(latitude_deg + longitude_deg).all():
        return ""
    east_of_first_deg = (longitude_deg - longitude_deg[0] + 180) % 360 - 180
    west_deg, east_deg = (
        _wrapped(longitude_deg[0] + end) for end in (east_of_first_deg.min(), east_of_first_deg.max())
    )
    return (
        f", which {'covers' if len(tiles) == 1 else 'lie within'} "
        f"{_degrees(latitude_deg.min(), 'NS')} to {_degrees(latitude_deg.max(), 'NS')}, "
        f"{_degrees(west_deg, 'EW')} to {_degrees(east_deg, 'EW')}"
    )


def _wrapped(longitude_deg: float) -> float:
    return (longitude_deg + 180) % 360 - 180


def _degrees(angle_deg: float, sides: str) -> str:
    return f"{abs(angle_deg):.3f} {sides[int(angle_deg < 0)]}"
