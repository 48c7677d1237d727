"""A solved wire model as a picture: polar patterns, the wires with their currents, and curves over a sweep."""

from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure, SubFigure
from mpl_toolkits.mplot3d.art3d import Line3DCollection, Poly3DCollection

from hfterrain.antennas.mom.solution import Solution
from hfterrain.antennas.placement import terminal_wires
from hfterrain.core.arrays import FloatArray
from hfterrain.report.plots.figures import EARTH, colour, new_figure, plain, style_axes
from hfterrain.report.text.antenna import ohms
from hfterrain.studies.antenna import AntennaStudy

RANGE_DB = 40
HIGHEST_SWR_SHOWN = 10
FEEDS_SHOWN = 4
# At the zenith every azimuth is the same direction, so a cut there would show nothing.
HIGHEST_CUT_DEG = 60.0


def antenna_figure(study: AntennaStudy) -> Figure:
    """The patterns and the currents, and for a sweep the curves of SWR, impedance and gain."""
    swept = len(study.results) > 2
    figure = new_figure(14, 8.8 if swept else 5.6)
    result = study.featured
    figure.suptitle(
        plain(
            f"{study.label} at {result.freq_mhz:g} MHz, {study.solution.ground}\n{result.max_gain_dbi:.2f} dBi, "
            f"front-to-back {abs(result.front_to_back_db):.1f} dB, "
            f"{', '.join(map(ohms, result.impedance_ohm[:FEEDS_SHOWN]))} Ω"
        )
    )
    rows = figure.subfigures(1 + swept, 1, height_ratios=[3, 2][: 1 + swept], squeeze=False)[:, 0]
    grid = rows[0].add_gridspec(1, 3, width_ratios=(1, 1, 1.25))
    _draw_azimuth(rows[0].add_subplot(grid[0], projection="polar"), study)
    _draw_elevation(rows[0].add_subplot(grid[1], projection="polar"), study)
    _draw_wires(rows[0].add_subplot(grid[2], projection="3d", computed_zorder=False), study.solution)
    if swept:
        _draw_sweep(rows[1], study)
    return figure


def _draw_azimuth(axes: Any, study: AntennaStudy) -> None:
    elevation_deg = float(np.clip(study.featured.elevation_deg, -HIGHEST_CUT_DEG, HIGHEST_CUT_DEG))
    phi_deg = np.linspace(0, 360, 721)
    _draw_cut(axes, study, phi_deg, phi_deg, np.full_like(phi_deg, elevation_deg))
    names = {0: "0°\n+x", 90: "90° +y"}
    axes.set_thetagrids(range(0, 360, 30), [names.get(angle, f"{angle}°") for angle in range(0, 360, 30)])
    axes.set_title(f"Azimuth (phi) at {round(elevation_deg)}° elevation, dBi", fontsize=11)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.08), ncols=3, frameon=False, fontsize=9)


def _draw_elevation(axes: Any, study: AntennaStudy) -> None:
    """The whole plane through the peak: ahead is to the right, and behind to the left."""
    last_deg = 360 if study.solution.ground.kind == "free-space" else 180
    angle_deg = np.linspace(0, last_deg, 4 * last_deg + 1)
    behind = np.abs(angle_deg - 180) < 90
    _draw_cut(axes, study, angle_deg, study.featured.phi_deg + 180 * behind, _elevation_deg(angle_deg))
    ticks = np.arange(0, min(last_deg + 1, 360), 30.0)
    axes.set_thetagrids(ticks, [f"{angle:g}°" for angle in _elevation_deg(ticks)])
    axes.set_thetalim(0, np.radians(last_deg))
    axes.set_title(f"Elevation towards phi {round(study.featured.phi_deg) % 360}°, dBi", fontsize=11)


def _elevation_deg(angle_deg: FloatArray) -> FloatArray:
    return np.abs((angle_deg + 270) % 360 - 180) - 90


def _draw_cut(
    axes: Any, study: AntennaStudy, angle_deg: FloatArray, phi_deg: FloatArray, elevation_deg: FloatArray
) -> None:
    top_dbi = 5 * np.ceil(study.featured.max_gain_dbi / 5)
    floor_dbi = top_dbi - RANGE_DB
    horizontal, vertical = np.abs(study.solution.far_field(phi_deg, elevation_deg)) ** 2
    curves = (("Total", horizontal + vertical, "-"), ("Horizontal", horizontal, "--"), ("Vertical", vertical, ":"))
    for index, (name, power, dashes) in enumerate(curves):
        gain_dbi = 10 * np.log10(np.maximum(power, 10 ** (floor_dbi / 10)))
        axes.plot(np.radians(angle_deg), gain_dbi, dashes, color=colour(index), lw=1.2 if index else 2.2, label=name)
    axes.set_rlim(floor_dbi, top_dbi)
    axes.set_rticks(np.arange(floor_dbi + 10, top_dbi + 1, 10))
    axes.set_rlabel_position(105)
    axes.tick_params(labelsize=8)
    axes.grid(alpha=0.4)


def _draw_wires(axes: Any, solution: Solution) -> None:
    """A line's terminals are left out, for a deck may put them miles away."""
    model = solution.model
    hidden = terminal_wires(model)
    wires = [wire for index, wire in enumerate(solution.wire_currents()) if index not in hidden]
    strokes = np.concatenate([np.stack((points_m[:-1], points_m[1:]), axis=1) for points_m, _ in wires])
    current_a = np.concatenate([np.abs(current_a[:-1] + current_a[1:]) for _, current_a in wires])
    shades = ScalarMappable(Normalize(0, 100), "viridis")
    low_m, high_m = strokes.min(axis=(0, 1)), strokes.max(axis=(0, 1))
    size_m = float((high_m - low_m).max())
    shows_ground = solution.ground.kind != "free-space" and low_m[2] < size_m
    low_m[2] = 0 if shows_ground else low_m[2]
    middle_m, reach_m = (low_m + high_m) / 2, np.maximum((high_m - low_m) * 0.55, 0.2 * size_m)
    low_m, high_m = middle_m - reach_m, middle_m + reach_m
    if shows_ground:
        low_m[2] = 0
        corners = [(x, y, 0) for x, y in (low_m[:2], (low_m[0], high_m[1]), high_m[:2], (high_m[0], low_m[1]))]
        axes.add_collection(Poly3DCollection([corners], facecolor=EARTH, alpha=0.5, zorder=1))
    colours = shades.to_rgba(100 * current_a / (current_a.max() or 1))
    axes.add_collection(Line3DCollection(strokes, colors=colours, linewidths=2.5, capstyle="round", zorder=2))
    for line in model.lines:
        if not hidden & {line.start.wire, line.end.wire}:
            ends_m = np.array([model.position_m(line.start), model.position_m(line.end)])
            axes.plot(*ends_m.T, ":", color="grey", zorder=2)
    for name, things, marker, index in (("Feed", model.feeds, "o", 1), ("Load", model.loads, "s", 3)):
        if spots_m := [model.position_m(thing.place) for thing in things if thing.place.wire not in hidden]:
            axes.plot(*np.array(spots_m).T, marker, color=colour(index), markersize=5, label=name, zorder=3)
            axes.legend(loc="upper left", frameon=False, fontsize=9)
    for name, low, high in zip("xyz", low_m, high_m, strict=True):
        axes.set(**{f"{name}lim": (low, high), f"{name}label": f"{name} (m)"})
    axes.set_box_aspect(high_m - low_m, zoom=0.88)
    axes.locator_params(nbins=4)
    axes.tick_params(labelsize=8)
    axes.view_init(25, -55)
    axes.set_title("Wires and currents", fontsize=11)
    axes.figure.colorbar(shades, ax=axes, shrink=0.55, pad=0.12, label="Current (% of the largest)")


def _draw_sweep(row: SubFigure, study: AntennaStudy) -> None:
    results = sorted(study.results, key=lambda result: result.freq_mhz)
    freq_mhz = [result.freq_mhz for result in results]
    swr = np.array([result.swr[:FEEDS_SHOWN] for result in results], float)
    impedance_ohm = np.array([result.impedance_ohm[:FEEDS_SHOWN] for result in results])
    swr_axes, impedance_axes, gain_axes = row.subplots(1, 3)
    for index in range(swr.shape[1]):
        feed = f", feed {index + 1}" if swr.shape[1] > 1 else ""
        swr_axes.plot(freq_mhz, swr[:, index], color=colour(index))
        impedance_axes.plot(freq_mhz, impedance_ohm[:, index].real, color=colour(index), label=f"R{feed}")
        impedance_axes.plot(freq_mhz, impedance_ohm[:, index].imag, "--", color=colour(index), label=f"X{feed}")
    cropped = (swr < HIGHEST_SWR_SHOWN / 2).any() and (swr > HIGHEST_SWR_SHOWN).any()
    swr_axes.set_ylim(1, HIGHEST_SWR_SHOWN if cropped else None)
    gain_axes.plot(freq_mhz, [result.max_gain_dbi for result in results], color=colour(0), label="Gain (dBi)")
    gain_axes.plot(freq_mhz, [r.front_to_back_db for r in results], "--", color=colour(1), label="Front-to-back (dB)")
    style_axes(swr_axes, "Frequency (MHz)", f"SWR on {study.reference_ohm:g} Ω")
    style_axes(impedance_axes, "Frequency (MHz)", "Impedance (Ω)")
    style_axes(gain_axes, "Frequency (MHz)", "dB")
    for axes in (impedance_axes, gain_axes):
        axes.legend(frameon=False, fontsize=9)
