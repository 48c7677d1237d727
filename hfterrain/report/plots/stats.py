"""Take-off angle statistics as bars, one panel for each band."""

import math
import textwrap
from collections.abc import Sequence

from matplotlib.figure import Figure

from hfterrain.elevation_stats import ELEVATION_DEG, BandStatistics, PathStatistics
from hfterrain.report.plots.figures import colour, new_figure, plain, style_axes
from hfterrain.report.text.stats import shown_top_deg, stats_heading


def stats_figure(path: PathStatistics, bands: Sequence[BandStatistics]) -> Figure:
    columns = min(3, math.ceil(math.sqrt(len(bands))))
    rows = math.ceil(len(bands) / columns)
    figure = new_figure(max(8.0, 3.8 * columns), 1.5 + 2.1 * rows)
    tallest = 100 * max(band.share.max() for band in bands)
    for index, band in enumerate(bands):
        axes = figure.add_subplot(rows, columns, index + 1)
        axes.bar(ELEVATION_DEG, 100 * band.share, width=0.85, color=colour(0))
        axes.set(xlim=(0, shown_top_deg(bands) + 1), ylim=(0, 1.05 * tallest), axisbelow=True)
        x_label = "Take-off angle (°)" if index + columns >= len(bands) else ""
        style_axes(axes, x_label, "" if index % columns else "Openings (%)", band.band)
        axes.set_title(_facts(band), loc="right", fontsize=9)
    figure.suptitle(plain(textwrap.fill(stats_heading(path), 80)), x=0.01, ha="left")
    return figure


def _facts(band: BandStatistics) -> str:
    hours = "" if band.open_share is None else f"open {band.open_share:.0%} of hours, "
    return f"{hours}median {band.percentile_deg(50)}°"
