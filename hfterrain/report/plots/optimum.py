"""Drawing an optimum: merit against height, and over the ground."""

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hfterrain.core.units import METRES_PER, format_length
from hfterrain.report.plots.figures import colour, new_figure, style_axes
from hfterrain.report.plots.terrain import LONG_UNIT
from hfterrain.studies.optimize.breadth import BREADTH_DB
from hfterrain.studies.optimize.heights import all_stacks, moves
from hfterrain.studies.optimize.positions import MeritMap
from hfterrain.studies.optimize.search import Optimum
from hfterrain.studies.optimize.spots import area_radius_m
from hfterrain.studies.relief import relief_around

_MAP_SPAN_DB = 4
_STAR: dict = {"marker": "*", "color": "white", "markeredgecolor": "black", "markersize": 15, "clip_on": False}


def optimum_figure(optimum: Optimum) -> Figure:
    free = optimum.space.count - optimum.space.fixed.size
    panels = (free > 0) + (free == 2) + len(optimum.maps)
    columns, rows = min(panels, 2) or 1, (panels + 1) // 2 or 1
    figure = new_figure(11, 4.8 * rows if panels > 1 else 4)
    # A last panel with a row to itself takes all of it.
    places = [*range(1, panels), (panels, rows * columns)]
    axes = (figure.add_subplot(rows, columns, place) for place in places)
    for merit_map in optimum.maps:
        _draw_ground(next(axes), optimum, merit_map)
    if free == 2:
        _draw_pairs(next(axes), optimum)
    if free:
        _draw_heights(next(axes), optimum)
    return figure


def _draw_heights(axes: Axes, optimum: Optimum) -> None:
    """A curve for each free antenna, with the others held at their best."""
    best, space = optimum.choices[0], optimum.space
    heights, top_db = space.heights_m / METRES_PER[space.unit], best.scorer.merits_db(best.heights[None])[0]
    for order, antenna in enumerate(sorted(range(space.fixed.size, space.count), key=lambda a: -best.heights[a])):
        rows, merit_db = moves(space, best.heights, antenna), np.full(heights.size, np.nan)
        merit_db[rows[:, antenna]] = best.scorer.merits_db(rows)
        own = format_length(space.heights_m[best.heights[antenna]], space.unit)
        axes.plot(heights, merit_db, color=colour(order), linewidth=1.8, label=f"moving the antenna at {own}")
        axes.plot(heights[best.heights[antenna]], top_db, "o", color=colour(order))
        for style, (counting, scorer) in zip(
            ("--", ":", "-."), best.scorer.by_counting.items() if order == 0 else (), strict=False
        ):
            other_db = np.full(heights.size, np.nan)
            other_db[rows[:, antenna]] = scorer.merits_db(rows)
            axes.plot(heights, other_db, style, color="#666C75", linewidth=0.9, label=f"the same, by {counting}")
    axes.axhspan(
        top_db - BREADTH_DB, top_db, color="black", alpha=0.06, lw=0, label=f"within {BREADTH_DB} dB of the best"
    )
    axes.legend(fontsize=9)
    style_axes(axes, f"Height ({space.unit})", "Merit (dBi)", f"{best.site.name}: merit against height")


def _draw_pairs(axes: Axes, optimum: Optimum) -> None:
    best, space = optimum.choices[0], optimum.space
    stacks, heights = all_stacks(space)[0], space.heights_m / METRES_PER[space.unit]
    merit_db = np.full((heights.size, heights.size), np.nan)
    merit_db[stacks[:, -2], stacks[:, -1]] = best.scorer.merits_db(stacks)
    top_db = np.nanmax(merit_db)
    low_db = max(np.nanmin(merit_db), top_db - _MAP_SPAN_DB)
    mesh = axes.pcolormesh(heights, heights, merit_db, vmin=low_db, vmax=top_db, shading="nearest", rasterized=True)
    if np.nanmin(merit_db) < top_db - BREADTH_DB:
        axes.contour(heights, heights, merit_db, [top_db - BREADTH_DB], colors="black", linewidths=0.8, linestyles="-")
    axes.plot(heights[best.heights[-2:].max()], heights[best.heights[-2:].min()], **_STAR)
    axes.figure.colorbar(mesh, ax=axes, label=f"Merit (dBi); line at {BREADTH_DB} dB down", extend="min")
    unit = space.unit
    style_axes(axes, f"Upper antenna ({unit})", f"Lower antenna ({unit})", f"{best.site.name}: merit of each pair")


def _draw_ground(axes: Axes, optimum: Optimum, merit_map: MeritMap) -> None:
    """The best stack's merit at each spot, under the ground's contours."""
    spots, unit = merit_map.spots, optimum.space.unit
    relief = relief_around(merit_map.site, 1.6 * (area_radius_m(spots.outline) + spots.grid_m), 120)
    along = LONG_UNIT[unit] if relief.radius_m > 2500 else unit
    metres = METRES_PER[along]
    columns, rows = (np.rint((each - each.min()) / spots.grid_m).astype(int) for each in (spots.east_m, spots.north_m))
    merit_db = np.full((rows.max() + 1, columns.max() + 1), np.nan)
    merit_db[rows, columns] = merit_map.estimate_db
    half = spots.grid_m / 2
    west, east, south, north = (
        float(end(each) + side * half) / metres
        for each in (spots.east_m, spots.north_m)
        for end, side in ((np.min, -1), (np.max, 1))
    )
    image = axes.imshow(merit_db, origin="lower", extent=(west, east, south, north), interpolation="nearest")
    if np.nanmax(relief.height_m) > np.nanmin(relief.height_m):
        offsets = relief.offset_m / metres
        lines = axes.contour(
            offsets, -offsets, relief.height_m / METRES_PER[unit], 12, colors="#444444", linewidths=0.5
        )
        axes.clabel(lines, fontsize=7, fmt=f"%g {unit}")
    for ring in shapely.get_rings(shapely.get_parts(spots.outline)):
        axes.plot(*(shapely.get_coordinates(ring) / metres).T, color="black", linewidth=1.2)
    if not merit_map.exhaustive:
        solved = np.isfinite(merit_map.merit_db)
        axes.plot(spots.east_m[solved] / metres, spots.north_m[solved] / metres, "k.", markersize=2)
    best = np.nanargmax(merit_map.merit_db)
    axes.plot(0, 0, "^", color=colour(1), markeredgecolor="white", markersize=10)
    axes.plot(spots.east_m[best] / metres, spots.north_m[best] / metres, **_STAR)
    margin = 0.06 * max(east - west, north - south)
    axes.set(xlim=(west - margin, east + margin), ylim=(south - margin, north + margin))
    axes.figure.colorbar(
        image,
        ax=axes,
        label="Merit of the best heights (dBi)" + ("" if merit_map.exhaustive else "; estimated between the dots"),
    )
    style_axes(axes, f"East ({along})", f"North ({along})", f"{merit_map.site.name} (▲) and the best spot (★)")
