"""What all plots share: colours, axes and saving. No pyplot, so no global state and no window."""

from __future__ import annotations

import io
import textwrap
import threading
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING

from hfterrain.report.plots.sketch import SketchAxes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's palette, which survives colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#8C6D31")
EARTH = "#D9CBA8"
EARTH_EDGE = "#7A6A45"
WATER = "#8DBBDD"
BARS = "#C9CED6"
_DRAWING = threading.Lock()
_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def new_figure(width_in: float = 8.0, height_in: float = 4.5) -> Figure:
    """An empty figure. Matplotlib is loaded only now, since most of a report is drawn without it."""
    from matplotlib.figure import Figure

    return Figure(figsize=(width_in, height_in), layout="constrained")


def plain(text: str) -> str:
    """Users' text for a label: matplotlib would read dollars as mathematics, and hide a leading underscore."""
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def style_axes(axes: Axes, x_label: str, y_label: str, title: str = "") -> None:
    """Label the axes, and give them the look that all our plots have."""
    if isinstance(axes, SketchAxes):
        axes.label(x_label, y_label, plain(title))
        return
    axes.set_xlabel(x_label)
    axes.set_ylabel(y_label)
    axes.set_title(plain(title), loc="left", fontsize=11, y=1.0)  # a given y saves measuring every tick
    axes.grid(color="#000000", alpha=0.08)
    axes.tick_params(bottom=False, left=False, length=0)  # the grid marks the places, and ticks are slow to draw
    axes.spines[["top", "right"]].set_visible(False)


def render(figure: Figure, file_format: str) -> bytes:
    """The bytes of a "png" or "svg" file."""
    from matplotlib import rc_context

    buffer = io.BytesIO()
    # Text left as text is quick to write and can be searched. Matplotlib is not safe across threads.
    with _DRAWING, rc_context({"svg.fonttype": "none", "svg.hashsalt": "hfterrain"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in a script that the font lacks
        figure.savefig(buffer, format=file_format, dpi=120, metadata=_NO_METADATA if file_format == "svg" else None)
    return buffer.getvalue()


def add_credits(figure: Figure, credits: Sequence[str]) -> Figure:
    """Put the terrain's credits in small print under a figure that will stand alone, and return it."""
    if credits:
        width_in, height_in = figure.get_size_inches()
        text = textwrap.fill(" ".join(credits), int(22 * width_in))
        strip = (0.06 + 0.1 * len(text.splitlines())) / height_in
        if engine := figure.get_layout_engine():
            engine.set(rect=(0, strip, 1, 1 - strip))  # type: ignore[call-arg]
        figure.text(0.005, 0.003, plain(text), fontsize=5.5, color="#58616e", va="bottom")
    return figure
