"""Drawing a survey: polar maps of gain, and merit and the horizon by azimuth."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase

from hfterrain.core.arrays import FloatArray
from hfterrain.core.bands import frequency_label
from hfterrain.core.units import format_length
from hfterrain.report.plots.figures import EARTH, EARTH_EDGE, colour, new_figure, plain, style_axes
from hfterrain.report.text.survey import coverage_title
from hfterrain.report.text.wording import short
from hfterrain.studies.survey import Coverage, Survey

_GAIN_SPAN_DB = 25
_DIFFERENCE_DB = 10
_FLOOR_DBI = -10  # as in the reference cases: how deep a null is tells nothing
_WIDEST_SECTOR_DEG = 30


def polar_figure(survey: Survey, coverage: Coverage) -> Figure:
    figure = Figure(figsize=(11, 5.2))
    _draw_polar_pair(figure, survey, coverage)
    return figure


def merit_figure(survey: Survey, coverages: Sequence[Coverage]) -> Figure:
    """The coverages are of one frequency."""
    figure = new_figure(11, 3.6)
    _draw_merit(figure.add_subplot(), survey, coverages)
    return figure


def horizon_figure(survey: Survey) -> Figure:
    figure = new_figure(11, 2.8)
    _draw_horizon(figure.add_subplot(), survey)
    return figure


def survey_figure(survey: Survey, coverages: Sequence[Coverage]) -> Figure:
    """For `--plot`: the horizon, then each coverage's maps."""
    heights_in = [2.8] + [5.2] * len(coverages)
    figure = Figure(figsize=(11, sum(heights_in)))
    top, *panels = figure.subfigures(len(heights_in), height_ratios=heights_in, squeeze=False).ravel()
    _draw_horizon(top.add_axes((0.07, 0.2, 0.9, 0.62)), survey)
    for panel, coverage in zip(panels, coverages, strict=True):
        _draw_polar_pair(panel, survey, coverage)
    return figure


def _draw_polar_pair(figure: FigureBase, survey: Survey, coverage: Coverage) -> None:
    shown = survey.settings.elevation_deg.size
    gain_dbi, flat_dbi = coverage.gain_dbi[:, :shown], coverage.flat_gain_dbi[:, :shown]
    top_dbi = np.ceil(max(each.gain_dbi.max() for each in survey.coverages if each.freq_mhz == coverage.freq_mhz))
    difference_db = np.maximum(gain_dbi, _FLOOR_DBI) - np.maximum(flat_dbi, _FLOOR_DBI)
    maps = (
        (gain_dbi, "viridis", (top_dbi - _GAIN_SPAN_DB, top_dbi), "Gain (dBi)"),
        (difference_db, "RdBu", (-_DIFFERENCE_DB, _DIFFERENCE_DB), "Against flat ground (dB)"),
    )
    for left, (values, colours, (low, high), label) in zip((0.03, 0.52), maps, strict=True):
        axes = figure.add_axes((left, 0.1, 0.36, 0.76))
        picture = _polar_picture(survey.azimuth_deg, values)
        image = axes.imshow(picture, colours, vmin=low, vmax=high, extent=(-1, 1, -1, 1), interpolation="none")
        _draw_polar_grid(axes, survey.settings.elevation_deg[-1])
        figure.colorbar(image, figure.add_axes((left + 0.39, 0.2, 0.013, 0.56)), label=label, extend="both")
    figure.text(0.03, 0.95, plain(f"{survey.site.name}: {coverage_title(coverage)}"), fontsize=11)
    figure.text(0.03, 0.015, "True azimuth around; elevation from the horizon at the rim, inward.", fontsize=9)


def _polar_picture(azimuth_deg: FloatArray, values: FloatArray, pixels: int = 420) -> FloatArray:
    """Low angles are at the rim, where there is most room. Each pixel shows the nearest azimuth, if one is near."""
    offset = 2 * (np.arange(pixels) + 0.5) / pixels - 1
    east, north = np.meshgrid(offset, -offset)
    apart_deg = abs((np.arange(1440)[:, None] / 4 + 0.125 - azimuth_deg + 180) % 360 - 180)
    ordered = np.sort(azimuth_deg)
    reach_deg = min(float(np.median(np.diff(ordered, append=ordered[0] + 360))), _WIDEST_SECTOR_DEG) * 0.51 + 0.25
    bearing = (np.degrees(np.arctan2(east, north)) % 360 * 4).astype(int) % 1440
    ring = np.rint((1 - np.hypot(east, north)) * values.shape[1] - 1).astype(int)
    shown = (np.hypot(east, north) <= 1) & (apart_deg.min(axis=1)[bearing] <= reach_deg)
    return np.where(shown, values[apart_deg.argmin(axis=1)[bearing], ring.clip(0)], np.nan)


def _draw_polar_grid(axes: Axes, top_deg: float) -> None:
    axes.set_axis_off()
    turn = np.linspace(0, 2 * np.pi, 121)
    box = {"boxstyle": "round,pad=0.12", "facecolor": "white", "edgecolor": "none", "alpha": 0.75}
    for elevation_deg in np.arange(0, top_deg - 1, 15 if top_deg > 50 else 10 if top_deg > 20 else 5):
        radius = 1 - elevation_deg / top_deg
        axes.plot(radius * np.sin(turn), radius * np.cos(turn), color="black", alpha=0.3, linewidth=0.6, clip_on=False)
        if elevation_deg:
            axes.text(0, -radius, f"{elevation_deg:g}°", fontsize=8, ha="center", va="center", bbox=box)
    for azimuth_deg in range(0, 360, 30):
        label = {0: "N", 90: "E", 180: "S", 270: "W"}.get(azimuth_deg, f"{azimuth_deg}°")
        east, north = 1.09 * np.sin(np.radians(azimuth_deg)), 1.07 * np.cos(np.radians(azimuth_deg))
        axes.text(east, north, label, fontsize=9, ha="center", va="center")


def _around(survey: Survey, values: FloatArray) -> tuple[FloatArray, FloatArray]:
    """In order and wrapped past both ends, with a break across each wide gap."""
    order = np.argsort(survey.azimuth_deg)
    azimuth_deg = np.concatenate([survey.azimuth_deg[order] + turn for turn in (-360, 0, 360)])
    gaps = np.flatnonzero(np.diff(azimuth_deg) > 1.5 * _WIDEST_SECTOR_DEG) + 1
    return np.insert(azimuth_deg, gaps, np.nan), np.insert(np.tile(values[order], 3), gaps, np.nan)


def _draw_merit(axes: Axes, survey: Survey, coverages: Sequence[Coverage]) -> None:
    marker = "o" if len(survey.radials) < 24 else ""
    for index, each in enumerate(coverages):
        if each.fom_db is not None and each.flat_fom_db is not None:
            label = plain(short(each.stack.label))
            axes.plot(*_around(survey, each.fom_db), color=colour(index), marker=marker, linewidth=1.7, label=label)
            axes.plot(*_around(survey, each.flat_fom_db), "--", color=colour(index), linewidth=1)
    axes.plot([], [], "--", color="#555555", linewidth=1, label="on flat ground")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9, ncols=1 + len(coverages) // 14)
    _style_by_azimuth(axes, survey, "Merit (dBi)", f"{survey.site.name}: {frequency_label(coverages[0].freq_mhz)}")


def _draw_horizon(axes: Axes, survey: Survey) -> None:
    horizon = survey.horizon
    azimuth_deg, own_deg = _around(survey, horizon.on_radials_deg)
    axes.fill_between(azimuth_deg, own_deg, min(horizon.on_radials_deg.min(), 0) - 0.5, color=EARTH, linewidth=0)
    if (horizon.whole_deg > horizon.on_radials_deg).any():
        axes.plot(*_around(survey, horizon.whole_deg), ":", color=colour(1), label="with the ground past the radials")
        axes.legend(loc="lower right", bbox_to_anchor=(1, 0.97), frameon=False, fontsize=9)
    axes.plot(azimuth_deg, own_deg, color=EARTH_EDGE, marker="o" if len(survey.radials) < 24 else "")
    height = format_length(horizon.height_m, survey.unit)
    _style_by_azimuth(axes, survey, "Elevation (°)", f"{survey.site.name}: the horizon from {height} up")


def _style_by_azimuth(axes: Axes, survey: Survey, y_label: str, title: str) -> None:
    low, high = axes.get_ylim()
    axes.set(xlim=(0, 360), xticks=range(0, 361, 30), ylim=(low, high + 0.14 * (high - low)))
    for row, path in enumerate(sorted(survey.targets, key=lambda path: path.azimuth_deg)):
        axes.axvline(path.azimuth_deg, color="#555555", linewidth=0.8)
        place = path.azimuth_deg, 0.98 - 0.07 * (row % 2)
        side = "right" if path.azimuth_deg > 300 else "left"
        axes.text(*place, f" {plain(path.title)} ", transform=axes.get_xaxis_transform(), va="top", ha=side, fontsize=9)
    style_axes(axes, "True azimuth (°)", y_label, title)
