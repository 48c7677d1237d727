"""Grids of heights written as text, a point to a line, as many mapping agencies hand out their lidar."""

import codecs
import contextlib
import functools
import io
import math
import re
import warnings
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hfterrain.core.arrays import FloatArray, IntArray
from hfterrain.core.errors import InputError
from hfterrain.core.reading import headings
from hfterrain.core.reading.headings import first_unit, has_word, header_names, words_of
from hfterrain.core.reading.tables import Line, Table, parse_table
from hfterrain.core.reading.textfiles import decode_text, plain_text, wide_encoding
from hfterrain.terrain.files.entries import Entry, Scratch
from hfterrain.terrain.files.stored import StoredRaster
from hfterrain.terrain.tiles import as_slice

SNIFF_BYTES = 32_768
ASCII_GRID = re.compile(rb"\W*(ncols|nrows)\s", re.IGNORECASE)
MAX_XYZ_POINTS = 30_000_000
MAX_XYZ_PIXELS = 100_000_000
_SNIFF_LINES = 150
_FEWEST_ROWS = 4
_MOST_COLUMNS = 9
_OFF_GRID_STEPS = 0.2
_OTHER_GRIDS = re.compile(r"^\W*(ncols|nrows|north:|DSAA|@.*GRID)|\A\s*<", re.IGNORECASE | re.MULTILINE)
_NO_HEIGHT = re.compile(r"|n/?a|#n/a|nan|null|none|no.?data|void|-+", re.IGNORECASE)
_HEADER_CURE = "Put a header over the columns that names them, such as easting,northing,height or lat,lon,height."
_NOT_A_POINT = "is not a point with two coordinates and a height. Correct it, or delete the line."
_NOT_THE_GROUND = r"dsm|dom|surface|trees?|canopy|error|accuracy"


class _Layout(NamedTuple):
    """The columns of x, y and the height, and what the header says of them."""

    columns: tuple[int, int, int]
    unit: str = ""
    in_degrees: bool = False
    is_named: bool = False


def xyz_table(start: bytes, label: str) -> Table | None:
    """The first rows of a file that starts with these bytes, if it is text with three numbers or so to a line."""
    try:
        text = decode_text(start, label)
        lines = text.split("\n")[: -1 if len(start) >= SNIFF_BYTES else None]
        if _OTHER_GRIDS.search(text):
            return None
        tables = parse_table("\n".join(lines[:_SNIFF_LINES]), label, _SNIFF_LINES)
    except InputError:
        return None
    # Of 310.800 and 310,800, the mark that leaves a decimal fraction is meant: no one groups only the heights.
    table = min(tables, key=lambda table: sum(abs(cell.value) > 9000 for row in table.rows for cell in row.cells))
    return table if len(table.rows) >= _FEWEST_ROWS and 3 <= len(table.number_columns) <= _MOST_COLUMNS else None


def is_text_grid(start: bytes, label: str) -> bool:
    """Whether a file that starts with these bytes is an ASCII grid, or points in rows of a grid and not a profile."""
    if ASCII_GRID.match(start.replace(b"\x00", b"")):
        return True
    if not (table := xyz_table(start, label)):
        return False
    try:
        layout = _layout(table)
    except InputError:
        return False
    if any(has_word(words_of(line.text), r"dist\w*|range") for line in table.above):
        return False
    x, y = np.array([[row.cell(column).value for column in layout.columns[:2]] for row in table.rows]).T
    # A profile due north or east repeats one coordinate too, but never the other, and is a short file.
    repeats = [np.unique(each).size < 0.8 * each.size for each in (x, y)]
    return all(repeats) or (len(start) >= SNIFF_BYTES and (any(repeats) or not _is_in_order(x)))


def _is_in_order(values: FloatArray) -> bool:
    steps = np.diff(values)
    return bool(max(np.mean(steps >= 0), np.mean(steps <= 0)) > 0.8)


def xyz_raster(entry: Entry, table: Table, scratch: Scratch) -> StoredRaster:
    """Put a file's points on their grid. They may come in any order, and any may be missing.

    Args:
        entry: The file.
        table: Its first rows, from `xyz_table`.
        scratch: Where the grid waits until it is read, so that a folder of tiles need not fit in memory.
    """
    layout = _layout(table)
    x, y, height = _points(entry, table, layout.columns, scratch).T
    (column, west, step_x), (row, south, step_y) = _lattice(x, entry.label), _lattice(y, entry.label)
    shape = int(row.max()) + 1, int(column.max()) + 1
    if shape[0] * shape[1] > min(MAX_XYZ_PIXELS, 10_000 * x.size):
        raise InputError(
            f"The points of {entry.label} are scattered, or spread over more than {MAX_XYZ_PIXELS:,} pixels. "
            "Give the gridded terrain model (DTM), with each tile in a file of its own."
        )
    scratch.spend(4 * shape[0] * shape[1], entry.label)
    values = _gridded(row, column, height, shape, entry.label)
    path = scratch.new_folder() / "grid.npy"
    np.save(path, values)

    def read(rows: range, columns: range) -> FloatArray:
        return np.array(np.load(path, mmap_mode="r")[as_slice(rows), as_slice(columns)])

    # In degrees, a mistyped location looks just like swapped columns, so the file must give a sign of its own:
    # writers mostly run along a row, so that the longitude changes fastest.
    second_runs_fastest = np.count_nonzero(np.diff(row)) > np.count_nonzero(np.diff(column))
    unsure = not layout.is_named and (max(abs(west), abs(south)) > 360 or abs(south) > 90 or second_runs_fastest)
    matrix = np.array([[step_x, 0, west], [0, step_y, south], [0, 0, 1]])
    return StoredRaster(
        *(entry.label, entry.names, matrix, shape, read),
        unit=layout.unit,
        in_degrees=layout.in_degrees,
        is_headless=not layout.is_named,
        axes_unsure=bool(unsure),
    )


def _layout(table: Table) -> _Layout:
    numeric = [column for column in table.number_columns if not table.counts_rows(column)]
    numeric = numeric if len(numeric) >= 3 else list(table.number_columns)
    for line in reversed(table.above):
        if (names := header_names(table, line)) and (layout := _named_layout(table, line, names, numeric)):
            return layout
    return _Layout((numeric[0], numeric[1], numeric[2]), table.rows[0].cell(numeric[2]).unit)


def _named_layout(table: Table, line: Line, names: list[str], numeric: list[int]) -> _Layout | None:
    words = {column: words_of(names[column]) for column in numeric}

    def named(pattern: str) -> list[int]:
        return [column for column, name in words.items() if has_word(name, pattern)]

    # Surveyors in much of Europe call the northing x, so those two letters settle nothing.
    pairs = (
        (f"{headings.EASTING}|e", f"{headings.NORTHING}|n", False, True),
        (headings.LONGITUDE, headings.LATITUDE, True, True),
        ("x", "y", False, False),
    )
    for x_pattern, y_pattern, in_degrees, is_named in pairs:
        xs, ys = named(x_pattern), named(y_pattern)
        if not xs or not ys or xs[0] == ys[0]:
            continue
        rest = [column for column in numeric if column not in (xs[0], ys[0])]
        heights = [column for column in named(f"z|h|{headings.HEIGHT}|{headings.GROUND}") if column in rest] or rest
        if len(heights) > 1:
            heights = [column for column in heights if column not in named(_NOT_THE_GROUND)]
            heights = [column for column in heights if column in named(headings.GROUND)] or heights
        if len(heights) != 1:
            raise table.error(line, f"does not show which one column is the ground's height. {_HEADER_CURE}")
        unit = first_unit(words[heights[0]]) or table.rows[0].cell(heights[0]).unit
        in_degrees = in_degrees and abs(table.rows[0].cell(ys[0]).value) <= 90
        return _Layout((xs[0], ys[0], heights[0]), unit, in_degrees, is_named)
    return None


def _points(entry: Entry, table: Table, columns: tuple[int, int, int], scratch: Scratch) -> FloatArray:
    """[point, 3]: x, y and the height, which may be NaN."""
    parts: list[FloatArray] = [np.empty((0, 3))]
    lines_read = 0
    for text in _blocks_of_lines(entry, scratch):
        first_number, lines_read = lines_read + 1, lines_read + text.count("\n") + 1
        if lines_read > MAX_XYZ_POINTS:
            raise InputError(f"{entry.label} is over the limit of {MAX_XYZ_POINTS:,} lines. Give it as a GeoTIFF.")
        if first_number == 1:
            first_number = table.rows[0].line.number
            _check_first_point(table, columns)
            text = text.split("\n", first_number - 1)[-1]
        points = _plain_points(text, table, columns)
        parts.append(_careful_points(text, first_number, table, columns) if points is None else points)
    return np.concatenate(parts)


def _check_first_point(table: Table, columns: tuple[int, int, int]) -> None:
    """A first point with a spoilt coordinate looks like a title."""
    for line in table.above[-1:]:
        x, y, height = (table.row(line).cell(column) for column in columns)
        if height.is_number and (x.is_number or y.is_number):
            raise table.error(line, _NOT_A_POINT)


def _blocks_of_lines(entry: Entry, scratch: Scratch) -> Iterator[str]:
    """The text in pieces of whole lines, each without its last line end."""
    decoder = codecs.getincrementaldecoder(wide_encoding(entry.start(4096)) or "utf-8")(errors="replace")
    rest = ""
    for chunk in entry.chunks():
        scratch.spend(len(chunk), entry.label)
        text = rest + decoder.decode(chunk)
        end = text.rfind("\n") + 1 or text.rfind("\r", 0, -2) + 1
        text, rest = text[:end], text[end:]
        if len(rest) > SNIFF_BYTES:
            raise InputError(f"{entry.label} has a line that is too long to be a point. Download it again.")
        if text:
            yield plain_text(text).removesuffix("\n")
    if rest:
        yield plain_text(rest)


def _plain_points(text: str, table: Table, columns: tuple[int, int, int]) -> FloatArray | None:
    """The fast way, which gives None unless every line is plain numbers."""
    delimiter = table.separator.strip(" ") or None
    if table.decimal_mark == ",":
        if "." in text or delimiter == ",":
            return None
        text = text.replace(",", ".")
    # No comments, for a spreadsheet's #REF! would pass as one.
    load = functools.partial(np.loadtxt, io.StringIO(text), delimiter=delimiter, quotechar='"', comments=None, ndmin=2)
    with contextlib.suppress(ValueError), warnings.catch_warnings(action="ignore"):
        if len(table.number_columns) == len(table.rows[0].cells):
            # Reading every column checks that each line has as many as the others.
            numbers = load()
            points = numbers[:, columns] if numbers.shape[1] == len(table.number_columns) else None
        else:
            points = load(usecols=columns)
        if points is not None and (abs(points[:, :2]) < 1e9).all():
            return points
    return None


def _careful_points(text: str, first_number: int, table: Table, columns: tuple[int, int, int]) -> FloatArray:
    """Line by line. Words, such as the header of each of several joined tiles, are passed over; bad numbers are not."""
    points = []
    for number, each in enumerate(text.split("\n"), first_number):
        line = Line(number, each)
        row = table.row(line)
        x, y, height = (row.cell(column) for column in columns)
        if not x.is_number and not y.is_number and not re.match(r'[\s"]*[-+]?[0-9]', row.cell(0).text):
            continue
        if not (abs(x.value) < 1e9 and abs(y.value) < 1e9) or not (
            height.is_number or _NO_HEIGHT.fullmatch(height.text)
        ):
            raise table.error(line, _NOT_A_POINT)
        if row.cell(max(len(table.rows[0].cells), table.number_columns[-1] + 1)).is_number:
            raise table.error(line, "has more numbers than the other lines. Correct it, or delete the line.")
        points.append((x.value, y.value, height.value))
    return np.array(points).reshape(-1, 3)


def _lattice(coordinates: FloatArray, label: str) -> tuple[IntArray, float, float]:
    """Find the evenly spaced lines that coordinates were rounded from.

    Returns:
        The line that each coordinate is on, counted from 0; where line 0 lies; and the step between lines.
    """
    distinct, index = np.unique(coordinates, return_inverse=True)
    gaps = np.diff(distinct)
    if not gaps.size or gaps.max() < 1e-9:
        raise InputError(f"The points of {label} lie along one line, not on a grid. Is it a profile?")
    # Much smaller gaps come of rounding one line in two ways, and larger ones of missing lines.
    real_gaps = gaps[gaps > max(0.2 * float(np.quantile(gaps, 0.75, method="lower")), 1e-10)]
    usual = np.quantile(real_gaps, 0.5, method="lower")
    step = real_gaps[abs(real_gaps / usual - 1) < 0.4].mean()
    lines = np.r_[0, np.cumsum(np.round(gaps / step))]
    step, first = np.polyfit(lines, distinct - distinct[0], 1)
    if abs(distinct[0] + first + step * lines - distinct).max() > _OFF_GRID_STEPS * step or lines[-1] > 1e9:
        raise _scattered(label)
    return lines.astype(np.int64)[index], float(distinct[0] + first), float(step)


def _gridded(row: IntArray, column: IntArray, height: FloatArray, shape: tuple[int, int], label: str) -> FloatArray:
    values, has_point = np.full(shape, math.nan, np.float32), np.zeros(shape, bool)
    has_point[row, column] = True
    if np.count_nonzero(has_point[:, 1:] & has_point[:, :-1]) < 0.4 * np.count_nonzero(has_point):
        raise _scattered(label)
    known = (abs(height) < 1e9) & (height != -9999)  # where tiles overlap, one's void must not hide another's height
    row, column, height = row[known], column[known], height[known]
    values[row, column] = height
    if np.count_nonzero(abs(values[row, column] - height) > 1) > 0.01 * height.size:
        raise InputError(f"{label} gives many of its points twice, with different heights. Give one survey to a file.")
    return values


def _scattered(label: str) -> InputError:
    return InputError(
        f"The points of {label} do not lie on a regular grid, so it is a point cloud or was reprojected. "
        "Give the gridded terrain model (DTM), in the coordinate system that it was made in."
    )
