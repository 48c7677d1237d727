"""Drawing the ground: a profile with its tower, and a shaded relief map."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LightSource, LinearSegmentedColormap, Normalize, to_rgb
from matplotlib.figure import Figure

from hfterrain.antennas.stack import Stack
from hfterrain.core.arrays import FloatArray
from hfterrain.core.units import METRES_PER
from hfterrain.profiles.profile import Profile
from hfterrain.report.plots.figures import EARTH, EARTH_EDGE, WATER, colour, plain, style_axes
from hfterrain.studies.relief import Relief

LAND_COLOURS = LinearSegmentedColormap.from_list("land", ["#7FA67A", "#C5CC96", "#E3CF9F", "#C4A183", "#F4F0EA"])
_TREES = "#2E7D4F"
LONG_UNIT = {"m": "km", "ft": "mi"}
_FOREGROUND_HEIGHTS = 25  # the first lobe at 2° reflects about this many tower heights out


def foreground_m(stacks: Sequence[Stack]) -> float:
    return max(300.0, _FOREGROUND_HEIGHTS * max(bay.height_m for stack in stacks for bay in stack.bays))


def draw_profile(
    axes: Axes, profile: Profile, stacks: Sequence[Stack], unit: str, title: str, up_to_m: float = np.inf
) -> None:
    """Each stack's antennas are marked beside the tower in its curve's colour."""
    end_m = min(up_to_m, profile.distance_m[-1])
    start_m = max(profile.distance_m[0], -0.15 * end_m)
    along = LONG_UNIT[unit] if end_m > 2500 else unit
    x, z = profile.distance_m / METRES_PER[along], profile.height_m / METRES_PER[unit]
    seen = (profile.distance_m >= start_m) & (profile.distance_m <= end_m)
    shown = np.r_[z[seen], np.interp([start_m, end_m], profile.distance_m, z)]
    base = profile.base_height_m / METRES_PER[unit]
    tower = max(bay.height_m for stack in stacks for bay in stack.bays) / METRES_PER[unit]
    if profile.trees_m is not None:
        shown = np.r_[shown, (z + profile.trees_m / METRES_PER[unit])[seen]]
    if before := profile.uncorrected:
        shown = np.r_[shown, np.interp(profile.distance_m[seen], before.distance_m, before.height_m) / METRES_PER[unit]]
    low, high = shown.min(), max(shown.max(), base + tower)
    margin = 0.12 * max(high - low, 10)

    x, z = np.r_[min(x[0], 0) - 1e4, x], np.r_[z[0], z]  # level behind, as the engines take it
    axes.fill_between(x, z, low - margin, color=EARTH, linewidth=0)
    wet = np.r_[profile.is_water[0], profile.is_water]
    if wet.any():
        axes.fill_between(x, z, low - margin, where=wet | np.r_[False, wet[:-1]], color=WATER, linewidth=0)
    axes.plot(x, z, color=EARTH_EDGE, linewidth=1)
    _draw_amendments(axes, profile, METRES_PER[along], METRES_PER[unit])
    axes.plot([0, 0], [base, base + tower], color="#333333", linewidth=1.5)
    width = end_m / METRES_PER[along]
    for index, stack in enumerate(stacks):
        heights = [base + bay.height_m / METRES_PER[unit] for bay in stack.bays]
        aside = sum(bool({b.height_m for b in stack.bays} & {b.height_m for b in s.bays}) for s in stacks[:index])
        axes.plot([width * 0.014 * (0.6 + aside)] * len(heights), heights, ">", color=colour(index), markersize=6)
    axes.set(xlim=(min(start_m / METRES_PER[along], -0.03 * width), width), ylim=(low - margin, high + margin))
    style_axes(axes, f"Distance ({along})", f"Above sea level ({unit})", title)


def _draw_amendments(axes: Axes, profile: Profile, along_m: float, up_m: float) -> None:
    """The trees, and the ground before the user's corrections. The units of the axes are given in metres."""
    key: list[Artist] = []
    if profile.trees_m is not None and profile.has_trees:
        x, z = (np.repeat(each, 2)[1:-1] for each in (profile.distance_m / along_m, profile.height_m / up_m))
        top = z + np.repeat(profile.trees_m[:-1], 2) / up_m
        key.append(axes.fill_between(x, z, top, color=_TREES, alpha=0.4, linewidth=0, label="Trees"))
    if before := profile.uncorrected:
        x, z = before.distance_m / along_m, before.height_m / up_m
        key += axes.plot(x, z, "--", color="#555555", linewidth=0.9, label="Before your corrections")
    if key:
        axes.legend(handles=key, loc="upper right", frameon=False, fontsize=8, ncols=2, borderaxespad=0.1)
    elif legend := axes.get_legend():  # the axes are drawn on again
        legend.remove()


def shaded_relief(relief: Relief) -> FloatArray:
    """An RGBA picture, lit from the north-west. Unknown ground is clear."""
    known = ~np.isnan(relief.height_m)
    scale = height_scale(relief)
    height_m = np.where(known, relief.height_m, scale.vmin or 0)
    pixel_m = 2 * relief.radius_m / height_m.shape[0]
    north, east = (np.nan_to_num(each) for each in np.gradient(relief.height_m, -pixel_m, pixel_m))
    # Gentle country is exaggerated until its slopes show.
    boost = np.clip(0.25 / (np.hypot(north, east)[known].mean() + 1e-9), 1, 12) if known.any() else 1
    normals = np.dstack((-boost * east, -boost * north, np.ones_like(east)))
    light = (normals @ LightSource(315, 45).direction) / np.linalg.norm(normals, axis=2)
    picture = colormaps.get_cmap(LAND_COLOURS)(scale(height_m))
    picture[..., :3] = np.clip(picture[..., :3] * (0.45 + 0.75 * light[..., None].clip(0)), 0, 1)
    picture[relief.water, :3] = to_rgb(WATER)
    picture[..., 3] = known
    return picture


def height_scale(relief: Relief, unit: str = "m") -> Normalize:
    known = relief.height_m[~np.isnan(relief.height_m)] / METRES_PER[unit]
    return Normalize(known.min(), max(known.max(), known.min() + 1)) if known.size else Normalize(0, 1)


def draw_relief(axes: Axes, relief: Relief, unit: str, title: str) -> float:
    """Returns the metres in a unit of the axes."""
    along = LONG_UNIT[unit] if relief.radius_m > 1500 else unit
    radius = relief.radius_m / METRES_PER[along]
    axes.imshow(shaded_relief(relief), extent=(-radius, radius, -radius, radius), interpolation="none")
    axes.set(xlim=(-radius, radius), ylim=(-radius, radius))
    style_axes(axes, f"East ({along})", f"North ({along})", title)
    return METRES_PER[along]


def map_figure(relief: Relief, radials: Sequence[tuple[str, float, float]], unit: str, title: str) -> Figure:
    """Each radial is (label, azimuth, length in metres)."""
    figure = Figure(figsize=(6.6, 5.6))
    axes = figure.add_axes((0.1, 0.1, 0.72, 0.83))
    metres = draw_relief(axes, relief, unit, title)
    for label, azimuth_deg, length_m in radials:
        east, north = (length_m / metres * part(np.radians(azimuth_deg)) for part in (np.sin, np.cos))
        axes.plot([0, east], [0, north], color="#1A1A1A", linewidth=1.4 if label else 0.4, alpha=1 if label else 0.35)
        if label:
            box = {"boxstyle": "round,pad=0.25", "facecolor": "white", "edgecolor": "none", "alpha": 0.9}
            axes.text(0.72 * east, 0.72 * north, plain(label), ha="center", va="center", fontsize=9, bbox=box)
    axes.plot(0, 0, "^", color=colour(1), markeredgecolor="white", markersize=10)
    key = ScalarMappable(height_scale(relief, unit), LAND_COLOURS)
    figure.colorbar(key, figure.add_axes((0.85, 0.2, 0.025, 0.63)), label=f"Above sea level ({unit})")
    return figure
