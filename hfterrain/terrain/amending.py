"""Laying the user's corrections and trees on a terrain that has been opened."""

import dataclasses
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from hfterrain.core.errors import InputError
from hfterrain.core.geodesy import travel
from hfterrain.core.locations import Location
from hfterrain.core.progress import Progress
from hfterrain.terrain.corrections.fitting import Fitted, fit
from hfterrain.terrain.model import Terrain
from hfterrain.terrain.options import CANOPY_MAP, TerrainOptions
from hfterrain.terrain.surface import Surface

_SUSPECT_CHANGE_M = 50.0
_ALREADY_THERE = "takes treetops for ground, so the trees would count twice."


def amended(terrain: Terrain, options: TerrainOptions, centre: Location, reach_m: float, progress: Progress) -> Terrain:
    """The terrain with `options.trees` on it, and then each of `options.corrections` in order.

    Raises:
        InputError: If trees would stand on a surface model, which holds them already.
    """
    if options.trees:
        terrain = _wooded(terrain, options, centre, reach_m, progress)
    for correction in options.corrections:
        before = terrain
        fitted = fit(correction, lambda *places, of=before: of.sample(*places).height_m, terrain.resolution_m)  # type: ignore[misc]
        notes = (*terrain.notes, *_correction_notes(terrain, fitted))
        terrain = dataclasses.replace(terrain, corrections=(*terrain.corrections, fitted), notes=notes)
    if terrain.has_trees and terrain.surface is Surface.UNKNOWN:
        note = (
            f"The trees were laid on {terrain.name} as if it were bare earth. If it is SRTM, Copernicus or another "
            "surface model, it holds them already: leave them out."
        )
        terrain = dataclasses.replace(terrain, notes=(*terrain.notes, note))
    return terrain


def _wooded(terrain: Terrain, options: TerrainOptions, centre: Location, reach_m: float, progress: Progress) -> Terrain:
    if terrain.surface is Surface.TREETOPS:
        raise InputError(
            f"{terrain.name} {_ALREADY_THERE} Leave out `trees`, or use bare earth: your own with `dem`, "
            "or `source = gedtm`."
        )
    notes, notice = list(terrain.notes), terrain.notice
    distance_m = np.linspace(0, reach_m, 200)
    is_left_bare = terrain.holds_treetops(*travel(centre, np.arange(0, 360, 5.0)[:, None], distance_m)).any(axis=0)
    if is_left_bare.any():
        notes.append(
            f"No trees were laid where the heights may be of treetops already. The nearest such ground is "
            f"{distance_m[is_left_bare.argmax()] / 1000:.1f} km away."
        )
    if isinstance(options.trees, Path):
        from hfterrain.terrain.files.canopy import read_canopy

        layers, more = read_canopy(options, centre, reach_m)
    elif options.trees == CANOPY_MAP:
        from hfterrain.terrain.downloads.canopy import CANOPY_NOTICE, download_canopy

        layers, more = download_canopy(centre, reach_m, progress)
        notice = ". ".join(filter(None, (notice.rstrip("."), CANOPY_NOTICE)))
    else:
        return dataclasses.replace(terrain, even_trees_m=float(options.trees or 0), notes=tuple(notes))
    return dataclasses.replace(terrain, canopy=tuple(layers), notice=notice, notes=tuple(dict.fromkeys(notes + more)))


def _correction_notes(before: Terrain, fitted: Fitted) -> Iterator[str]:
    correction, area = fitted.correction, fitted.correction.area
    if fitted.largest_change_m > _SUSPECT_CHANGE_M and correction.kind != "raise":
        yield (
            f"The ground was moved by up to {fitted.largest_change_m:.0f} m by {correction.name}. That is more than "
            "terrain data is usually out by: check the unit, and that heights are above sea level."
        )
    if correction.kind == "trees" and correction.height_m:
        middle, radius_m = area.bounding_circle
        across = np.linspace(-radius_m, radius_m, 61)
        places = area.degrees(middle + (across + 1j * across[:, None]).ravel())
        is_treetops = before.holds_treetops(*places)[fitted.holds(*places)]
        if is_treetops.size and is_treetops.all():
            raise InputError(
                f"Under {correction.name}, {before.name} {_ALREADY_THERE} "
                "Put a bridge over the same area before it, to take the treetops away."
            )
        if is_treetops.any():
            yield f"Part of {correction.name} was left out, where the heights are of treetops already."
