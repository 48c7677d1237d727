"""Drawing the rays that leave at one elevation. They are numbered as in their table."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from hfterrain.core.arrays import FloatArray
from hfterrain.core.units import METRES_PER
from hfterrain.profiles.profile import Profile
from hfterrain.report.plots.figures import EARTH, EARTH_EDGE, WATER, colour, new_figure, style_axes
from hfterrain.report.text.rays import RANGE_DB, dbi_text, field_db, strongest_rays
from hfterrain.uth import Ray

FAMILY_COLOURS = {"direct": "#000000", "reflected": colour(0), "diffracted": colour(1)}
MARKERS = {"reflected": "o", "diffracted": "D"}


def rays_figure(profile: Profile, rays: Sequence[Ray], elevation_deg: float, title: str, unit: str) -> Figure:
    """The strongest rays over the ground that they meet, the stronger the thicker."""
    figure = new_figure(9.0, 5.0)
    axes = figure.add_subplot()
    style_axes(axes, f"Distance from the tower ({unit})", f"Height above sea level ({unit})", title)
    shown, scale = strongest_rays(rays), METRES_PER[unit]
    paths = [(np.array(ray.points_m) + np.array([0, profile.base_height_m])) / scale for ray in shown]
    _draw_ground(axes, profile, paths, scale)
    if not shown:
        note = f"No ray leaves at {elevation_deg:g}°: the ground is in the way."
        axes.text(0.5, 0.92, note, ha="center", transform=axes.transAxes)
        return figure

    antenna_x, antenna_z = np.unique([path[0] for path in paths], axis=0).T
    axes.vlines(antenna_x, axes.get_ylim()[0], antenna_z, color="#555555", linewidth=2, zorder=1)
    axes.plot(antenna_x, antenna_z, "^", color="#000000", zorder=6)
    handles = []
    for number, (ray, path) in enumerate(zip(shown, paths, strict=True), 1):
        share = 1 + (field_db(ray.field) - field_db(shown[0].field)) / RANGE_DB
        handles.append(_draw_ray(axes, ray, path, math.radians(elevation_deg), share, number))
    _number_rays(axes, handles)
    handles += [
        Line2D([], [], linestyle="", marker=marker, markersize=5, color=FAMILY_COLOURS[word], label=f"{word} here")
        for word, marker in MARKERS.items()
    ]
    heading = f"Rays at {elevation_deg:g}°" + (f"\n({len(shown)} strongest)" if len(shown) < len(rays) else "")
    figure.legend(handles=handles, loc="outside right upper", title=heading, frameon=False, fontsize=9)
    return figure


def _draw_ground(axes: Axes, profile: Profile, paths: Sequence[FloatArray], scale: float) -> None:
    """Draw the ground, and frame the part of it that the rays meet."""
    x, z = profile.distance_m / scale, profile.height_m / scale
    points = np.concatenate([*paths, [[0, profile.base_height_m / scale]]])
    meets_ground = any(len(path) > 1 for path in paths)
    reach = max(1.25 * points[:, 0].max(), 4 * np.ptp(points[:, 1]), 1 / scale) if meets_ground else x[-1]
    left, right = min(points[:, 0].min(), 0) - 0.04 * reach, reach
    x, z = np.r_[min(left, x[0]), x, max(right, x[-1])], np.r_[z[0], z, z[-1]]
    in_view = np.r_[z[(x >= left) & (x <= right)], np.interp([left, right], x, z), points[:, 1]]
    relief = max(np.ptp(in_view), 0.01 * reach)
    bottom = in_view.min() - 0.1 * relief
    axes.fill_between(x, z, bottom, facecolor=EARTH, edgecolor=EARTH_EDGE, zorder=2)
    for start in np.flatnonzero(np.r_[profile.is_water[0], profile.is_water]):
        axes.plot(x[start : start + 2], z[start : start + 2], color=WATER, linewidth=3, zorder=2)
    axes.set(xlim=(left, right), ylim=(bottom, in_view.max() + 0.7 * relief))


def _draw_ray(axes: Axes, ray: Ray, path: FloatArray, elevation_rad: float, share: float, number: int) -> Line2D:
    """Draw a ray as far as the frame. `share` runs from 0 for the weakest that is shown to 1 for the strongest."""
    family = "diffracted" if "diffracted" in ray.kind else ray.kind.split(",")[0]
    direction = np.array([math.cos(elevation_rad), math.sin(elevation_rad)])
    room = np.array([axes.get_xlim()[1], axes.get_ylim()[1]]) - path[-1]
    end = path[-1] + direction * (room / np.maximum(direction, 1e-12)).min()
    (line,) = axes.plot(
        *np.vstack((path, end)).T,
        color=FAMILY_COLOURS[family],
        linewidth=0.5 + 2.3 * share**3,
        alpha=0.3 + 0.65 * share**2,
        zorder=3 + share,
        label=f"{number}:  {dbi_text(ray.field)}",
    )
    for (word, _), point in zip(ray.interactions, path[1:], strict=True):
        axes.plot(*point, marker=MARKERS[word], markersize=4, color=FAMILY_COLOURS[word], zorder=5)
    return line


def _number_rays(axes: Axes, lines: Sequence[Line2D]) -> None:
    """Number each ray as near its end as it can be without covering another's number."""
    to_frame = axes.transLimits
    taken: list[FloatArray] = []
    for number, line in enumerate(lines, 1):
        x, y = to_frame.transform(np.asarray(line.get_xydata())[::-1]).T
        back = np.r_[0, np.hypot(np.diff(x), np.diff(y)).cumsum()]
        steps = np.arange(0.04, back[-1] + 0.05, 0.01)
        places = np.column_stack((np.interp(steps, back, x), np.interp(steps, back, y)))
        place = next((at for at in places if all(np.hypot(*(at - other)) > 0.045 for other in taken)), places[0])
        taken.append(place)
        disc = {"boxstyle": "circle,pad=0.15", "facecolor": "white", "edgecolor": line.get_color(), "linewidth": 0.6}
        axes.text(
            place[0],
            place[1],
            str(number),
            transform=axes.transAxes,
            ha="center",
            va="center",
            size=8,
            bbox=disc,
            zorder=7,
        )
