"""Simple plots written straight as SVG, for the dozens in a report.

Loading matplotlib and laying out its axes took longer than the whole study. `SketchAxes` takes the few calls of
matplotlib's Axes that our plots of patterns, profiles and relief make, so each of those is drawn by one function for
both. Lengths are in points, with y running down.
"""

import base64
import io
import math
import re
from collections.abc import Callable, Sequence
from html import escape
from typing import Any

import numpy as np
from PIL import Image

from hfterrain.core.arrays import BoolArray, FloatArray

_POINTS_AN_INCH = 72
_DASHES = {"--": "4 2", "-.": "7 2 1 2", ":": "1 2"}
_MARKERS = {">": "M-.5-.5L.5 0L-.5 .5Z", "^": "M-.5 .5L0-.5L.5 .5Z"}
_LETTER_WIDTH = 0.58  # of the font's size, on average
_NOT_IN_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


class Sketch:
    """A picture that holds some axes."""

    def __init__(self, width_in: float, height_in: float) -> None:
        self.size = np.array([width_in, height_in]) * _POINTS_AN_INCH
        self._axes: list[SketchAxes] = []

    def add_axes(self, box: tuple[float, float, float, float]) -> Any:
        """Axes at (left, bottom, width, height), as shares of the picture. They stand in for matplotlib's."""
        left, bottom, width, height = box
        self._axes.append(SketchAxes(*(np.array([left, 1 - bottom - height, width, height]) * np.tile(self.size, 2))))
        return self._axes[-1]

    def svg(self) -> bytes:
        width, height = self.size
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" width="{width:.0f}pt" '
            f'height="{height:.0f}pt" font-family="DejaVu Sans, Verdana, sans-serif" stroke-linejoin="round">'
            f'<rect width="100%" height="100%" fill="#fff"/>{"".join(each.svg() for each in self._axes)}</svg>'
        ).encode()


class SketchAxes:
    """Each method takes what matplotlib's of that name does. Nothing is placed until the limits are known."""

    transAxes = "shares of the axes"

    def __init__(self, left: float, top: float, width: float, height: float) -> None:
        self._left, self._top, self._width, self._height = left, top, width, height
        self._limits = {"xlim": (0.0, 1.0), "ylim": (0.0, 1.0)}
        self._words = ("", "", "")
        self._shapes: list[Callable[[], str]] = []
        self._texts: list[Callable[[], str]] = []
        self._key: list[tuple[str, str]] = []
        self._legend: tuple[bool, int] | None = None

    def label(self, x_label: str, y_label: str, title: str) -> None:
        """An axis with no label gets no ticks either."""
        self._words = x_label, y_label, title

    def set(self, **limits: tuple[float, float]) -> None:
        self._limits |= limits

    def plot(self, x: Any, y: Any, style: str = "-", *, color: str, label: str = "", **look: Any) -> list[Any]:
        if style in _MARKERS:
            mark = (
                f'd="{_MARKERS[style]}" fill="{color}" stroke="{look.get("markeredgecolor", "none")}" stroke-width=".1"'
            )
            move = f'<path {mark} transform="translate({{:.1f}} {{:.1f}}) scale({look["markersize"]})"/>'
            self._shapes.append(lambda: "".join(move.format(*point) for point in self._points(x, y)))
            return []
        pen = f'fill="none" stroke="{color}" stroke-width="{look["linewidth"]}" opacity="{look.get("alpha", 1)}"'
        pen += f' stroke-dasharray="{_DASHES[style]}"' if style in _DASHES else ""
        self._shapes.append(lambda: f'<path d="{self._path(x, y)}" {pen}/>')
        self._key += [(label, f'<path d="M0 0h18" {pen}/>')] if label else []
        return []

    def fill(self, x: Any, y: Any, *, color: str, label: str = "", **look: Any) -> None:
        paint = f'fill="{color}" opacity="{look.get("alpha", 1)}"'
        place = 0 if look.get("zorder") == 0 else len(self._shapes)
        self._shapes.insert(place, lambda: f'<path d="{self._path(x, y)}Z" {paint}/>')
        self._key += [(label, f'<path d="M0-3h18v6H0Z" {paint}/>')] if label else []

    def fill_between(
        self, x: FloatArray, y: FloatArray, other: Any, where: BoolArray | None = None, **look: Any
    ) -> None:
        other, chosen = np.broadcast_to(other, x.shape), np.ones(x.size, bool) if where is None else where
        for start, stop in np.flatnonzero(np.diff(chosen, prepend=False, append=False)).reshape(-1, 2):
            run = slice(start, stop)
            self.fill(np.r_[x[run], x[run][::-1]], np.r_[y[run], other[run][::-1]], **look)

    def imshow(self, colours: FloatArray, extent: Sequence[float], **_: Any) -> None:
        """`colours` is [row, column, RGBA]."""
        buffer = io.BytesIO()
        Image.fromarray(np.rint(255 * colours).astype(np.uint8)).save(buffer, "png", compress_level=2)
        address = f"data:image/png;base64,{base64.b64encode(buffer.getvalue()).decode()}"

        def placed() -> str:
            (left, bottom), (right, top) = self._points(extent[:2], extent[2:])
            box = f'x="{left:.1f}" y="{top:.1f}" width="{right - left:.1f}" height="{bottom - top:.1f}"'
            return f'<image {box} preserveAspectRatio="none" href="{address}"/>'

        self._shapes.append(placed)

    def text(self, x: float, y: float, words: str, *, fontsize: float, transform: str = "", **look: Any) -> None:
        def placed() -> str:
            at = (self._width * x, self._height * (1 - y)) if transform else self._points(x, y)[0]
            anchor, width = "middle" if look.get("ha") == "center" else "start", _text_width(words, fontsize) + 6
            box = f'<rect x="{at[0] - width / 2:.1f}" y="{at[1] - 7:.1f}" width="{width:.1f}" height="14" rx="3" '
            backing = box + 'fill="#fff" opacity=".9"/>' if "bbox" in look else ""
            return backing + _text(at[0], at[1], words, fontsize, anchor, f'fill="{look.get("color", "#000")}"')

        self._texts.append(placed)

    def legend(self, *, ncols: int, bbox_to_anchor: object = None, **_: Any) -> None:
        """Below the axes if it is anchored, and otherwise in their upper right corner."""
        self._legend = bbox_to_anchor is not None, ncols

    def svg(self) -> str:
        (x_label, y_label, title), width, height = self._words, self._width, self._height
        grid, marks = [], [_text(0, -10, title, 11, "start")]
        for value, words in _ticks(*self._limits["xlim"], width / 48) if x_label else ():
            x = self._points(value, 0)[0, 0]
            grid.append(f"M{x:.1f} 0V{height:.1f}")
            marks.append(_text(x, height + 9, words, 10, "middle"))
        for value, words in _ticks(*self._limits["ylim"], height / 26) if y_label else ():
            y = self._points(0, value)[0, 1]
            grid.append(f"M0 {y:.1f}H{width:.1f}")
            marks.append(_text(-4, y, words, 10, "end"))
        marks.append(_text(width / 2, height + 24, x_label, 10, "middle"))
        marks.append(_text(-height / 2, -41, y_label, 10, "middle", 'transform="rotate(-90)"'))
        return (
            f'<g transform="translate({self._left:.1f} {self._top:.1f})">'
            f'<svg width="{width:.1f}" height="{height:.1f}">{"".join(shape() for shape in self._shapes)}</svg>'
            f'<path d="{"".join(grid)}" stroke="#000" opacity=".08" stroke-width=".8"/>'
            f'<path d="M0 0V{height:.1f}H{width:.1f}" fill="none" stroke="#000" stroke-width=".8"/>'
            f"{''.join(marks)}{''.join(text() for text in self._texts)}{self._key_svg()}</g>"
        )

    def _key_svg(self) -> str:
        if not self._legend:
            return ""
        is_below, columns = self._legend
        rows = math.ceil(len(self._key) / columns)
        lists = [self._key[first : first + rows] for first in range(0, len(self._key), rows)]
        widths = [34 + max(_text_width(words, 9) for words, _ in each) for each in lists]
        x, top = ((self._width - sum(widths)) / 2, self._height + 44) if is_below else (self._width - sum(widths), 7)
        parts = []
        for entries, width in zip(lists, widths, strict=True):
            for row, (words, sample) in enumerate(entries):
                parts.append(
                    f'<g transform="translate({x:.1f} {top + 14 * row:.1f})">{sample}{_text(23, 0, words, 9)}</g>'
                )
            x += width
        return "".join(parts)

    def _points(self, x: Any, y: Any) -> FloatArray:
        """[point, 2], from the axes' upper left corner."""
        (left, right), (bottom, top) = self._limits["xlim"], self._limits["ylim"]
        across, down = (np.ravel(x) - left) / (right - left), (top - np.ravel(y)) / (top - bottom)
        return np.column_stack((across * self._width, down * self._height))

    def _path(self, x: Any, y: Any) -> str:
        points = self._points(x, y)
        return "M" + "%.1f %.1f " * len(points) % tuple(points.ravel().tolist())


def _ticks(low: float, high: float, most: float) -> list[tuple[float, str]]:
    """Round values between two limits, and how each is written."""
    power = 10 ** math.floor(math.log10((high - low) / most))
    step = next(each * power for each in (1, 2, 5, 10) if (high - low) / (each * power) <= most)
    counts = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return [(count * step, f"{count * step:.10g}".replace("-", "−")) for count in counts]


def _text_width(words: str, size: float) -> float:
    return _LETTER_WIDTH * size * len(words)


def _text(x: float, y: float, words: str, size: float, anchor: str = "start", more: str = "") -> str:
    """Users' text stays text. Dollars come escaped for matplotlib."""
    words = escape(_NOT_IN_XML.sub(" ", words.replace(r"\$", "$")))
    return f'<text x="{x:.1f}" y="{y:.1f}" dy=".35em" font-size="{size}" text-anchor="{anchor}" {more}>{words}</text>'
