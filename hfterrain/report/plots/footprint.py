"""The map of the ground that makes a signal."""

import numpy as np
from matplotlib.figure import Figure

from hfterrain.report.plots.figures import colour, new_figure
from hfterrain.report.plots.terrain import draw_relief
from hfterrain.report.text.footprint import footprint_title
from hfterrain.studies.footprint import Footprint
from hfterrain.studies.relief import relief_around

_LEVELS_DB = (-15, -10, -6, -3, 0)
_COLOURS = ("#FDE725", "#FCA636", "#D6456C", "#6A00A8")


def footprint_figure(footprint: Footprint) -> Figure:
    """The strong patches over shaded relief, with north up. The map is cut to where they are."""
    bearing_deg, distance_m = footprint.polar
    east_m, north_m = distance_m * np.sin(np.radians(bearing_deg)), distance_m * np.cos(np.radians(bearing_deg))
    shown = footprint.strength_db >= _LEVELS_DB[0]
    corners_m = np.array([[min(each[shown].min(), 0), max(each[shown].max(), 0)] for each in (east_m, north_m)])
    middle_m, half_m = corners_m.mean(axis=1), 0.6 * np.ptp(corners_m, axis=1).max()

    figure = new_figure(7.2, 6.2)
    axes = figure.add_subplot()
    relief = relief_around(footprint.site, float(np.hypot(*(abs(middle_m) + half_m))), 600)
    metres = draw_relief(axes, relief, footprint.stack.unit, f"{footprint.site.name}\n{footprint_title(footprint)}")
    patches = axes.contourf(
        east_m / metres, north_m / metres, footprint.strength_db, _LEVELS_DB, colors=_COLOURS, alpha=0.65
    )
    ahead = np.array([np.sin(np.radians(footprint.azimuth_deg)), np.cos(np.radians(footprint.azimuth_deg))])
    axes.plot(*np.outer(ahead, [0, footprint.ahead_m[-1] / metres]), "--", color="#1A1A1A", linewidth=0.8)
    axes.plot(0, 0, "^", color=colour(1), markeredgecolor="white", markersize=10)
    east, north = (middle_m[:, None] + [-half_m, half_m]) / metres
    axes.set(xlim=east, ylim=north)
    figure.colorbar(patches, ax=axes, shrink=0.7, label="Part in the signal, against the strongest ground (dB)")
    return figure
