"""HFTA's statistics files: a title, a header that names the bands, and the percentages at 1° to 35°."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from hfterrain.core.arrays import FloatArray
from hfterrain.core.bands import BAND_MHZ, nearest_band
from hfterrain.core.errors import InputError
from hfterrain.core.reading.tables import Line, Table, parse_table
from hfterrain.core.reading.textfiles import read_text
from hfterrain.elevation_stats.statistics import ELEVATION_DEG, HFTA_TOP_DEG, BandStatistics, PathStatistics

HFTA_BANDS = ("80m", "40m", "30m", "20m", "17m", "15m", "12m", "10m")
_MAX_ROWS = 1000
_ROUNDING = 0.03
_HEADER = f"Elev {' '.join(HFTA_BANDS)}"
_BAND_NAME = re.compile(r"(?<![\d.])(\d+(?:[.,]\d+(?= ?mhz))?(?:\.\d+)?) ?(mhz)?", re.IGNORECASE)


def prn_text(statistics: PathStatistics) -> str:
    percent = np.array([100 * statistics.for_frequency(BAND_MHZ[band]).hfta_share for band in HFTA_BANDS]).T
    header = "Elev  " + "".join(f"{band:>7}" for band in HFTA_BANDS)
    rows = [
        f"{angle:2d}    " + "".join(f"{value:7.1f}" for value in values)
        for angle, values in zip(ELEVATION_DEG[:HFTA_TOP_DEG], percent, strict=True)
    ]
    # Spreadsheets open .PRN files too, and would run a title that starts like a formula.
    title = re.sub(r"^(?=[-+=@])", "From ", " ".join(statistics.title.split()))
    return "\r\n".join([title, header, *rows, ""])


def read_prn(path: Path) -> PathStatistics:
    return parse_prn(read_text(path), path.name)


def parse_prn(text: str, name: str) -> PathStatistics:
    """Read a .PRN file, or the same table as CSV. `name` is the file's."""
    if re.search(r'"\s*Gain\s*"', text):
        raise InputError(f"{name} holds HFTA's gains, not take-off angle statistics. Give a file headed '{_HEADER}'.")
    errors = []
    for table in parse_table(text, name, _MAX_ROWS):
        try:
            return _statistics(table)
        except InputError as error:
            errors.append(error)
    raise errors[0]


def _statistics(table: Table) -> PathStatistics:
    if table.rows and _names_bands(table.rows[0].line.text):
        table = replace(table, above=(*table.above, table.rows[0].line), rows=table.rows[1:])
    if not table.rows:
        raise InputError(f"{table.name} has no rows of numbers. Statistics have the header '{_HEADER}', then 35 rows.")
    header, angle_column, columns = _columns(table)
    table.check_width(max(table.number_columns[-1], angle_column, *columns.values()) + 1)
    angles_deg = _angles_deg(table, angle_column)
    values = {band: _values(table, columns[band], band) for band in BAND_MHZ if band in columns}
    whole = 1.0 if max(each.sum() for each in values.values()) < 1.5 else 100.0
    bands = {
        band: _band(table, band, angles_deg, each / whole)
        for band, each in values.items()
        if each[angles_deg <= HFTA_TOP_DEG].any()
    }
    if not bands:
        raise InputError(
            f"{table.name} has only zeros from 1° to {HFTA_TOP_DEG}°. Give statistics for at least one band."
        )
    notes = () if header else (f"{table.name} has no header, so its columns are read as '{_HEADER}'.",)
    titles = [line.text.strip(' \t,;"#') for line in table.above if line != header and not line.text.startswith("sep=")]
    return PathStatistics(" ".join(titles[0].split())[:100] if titles else table.name, bands, notes=notes)


def _names_bands(text: str) -> bool:
    """Whether a line that passes for a row of numbers, such as `80m 40m 20m`, is the header."""
    return len(_bands_in(text)) >= (2 if re.search("[A-Za-z]", text) else 3)


def _bands_in(text: str) -> list[str]:
    """Every number in the text as a band, by its metres or its MHz; nothing if any is not one."""
    found = [(float(number.replace(",", ".")), mhz) for number, mhz in _BAND_NAME.findall(text)]
    bands = ["80m" if number == 75 else f"{number:g}m" for number, _ in found]
    if all(band in BAND_MHZ for band in bands) and not any(mhz for _, mhz in found):
        return bands
    bands = [nearest_band(number) for number, _ in found if number > 0]
    near = all(abs(number / BAND_MHZ[band] - 1) < 0.11 for (number, _), band in zip(found, bands, strict=False))
    return bands if near and len(bands) == len(found) else []


def _columns(table: Table) -> tuple[Line | None, int, dict[str, int]]:
    """The header, the column of the angles, and the column of each band."""
    first, *others = table.number_columns
    for line in reversed(table.above):
        names, bands = table.split(line), _bands_in(line.text)
        named = {column: _bands_in(name) for column, name in enumerate(names)}
        angles = [column for column, name in enumerate(names) if re.search(r"elev|angle|deg", name, re.IGNORECASE)]
        if len(set(bands)) < len(bands):
            raise table.error(line, "names a band twice. Keep one column for each band.")
        aligned = table.separator.strip(" ") or len(names) == len(table.number_columns)
        if bands and angles and aligned and not named[angles[0]]:
            return line, angles[0], {each[0]: column for column, each in named.items() if each}
        if len(bands) == len(others):
            return line, first, dict(zip(bands, others, strict=True))
        if len(bands) > 1 or (angles and len(names) > 2 and line == table.above[-1] and re.search(r"\d", line.text)):
            raise table.error(line, f"does not name a band for each of {len(others)} columns. Write it as '{_HEADER}'.")
    if len(others) != len(HFTA_BANDS):
        raise InputError(
            f"{table.name} does not say which bands its columns hold. Give it a header, such as '{_HEADER}'."
        )
    return None, first, dict(zip(HFTA_BANDS, others, strict=True))


def _angles_deg(table: Table, column: int) -> FloatArray:
    angles_deg = table.numbers(column, "angle")
    for index, (row, angle_deg) in enumerate(zip(table.rows, angles_deg, strict=True)):
        if angle_deg not in range(91):
            raise table.error(
                row.line, f"is for {angle_deg:g}°. Each row starts with a whole degree, from 1 to {HFTA_TOP_DEG}."
            )
        if angle_deg in angles_deg[:index]:
            raise table.error(row.line, f"is the second row for {angle_deg:g}°. Keep one table, with each angle once.")
    return np.array(angles_deg)


def _values(table: Table, column: int, band: str) -> FloatArray:
    values = table.numbers(column, f"{band} percentage")
    for row, value in zip(table.rows, values, strict=True):
        if not 0 <= value <= 100:
            raise table.error(row.line, f"has {value:g} for {band}. A percentage runs from 0 to 100.")
    return np.array(values)


def _band(table: Table, band: str, angles_deg: FloatArray, shares: FloatArray) -> BandStatistics:
    total = float(shares.sum())
    problem = f"{table.name}: the {band} column adds up to {total:.0%}"
    missing: Sequence[int] = np.setdiff1d(ELEVATION_DEG[:HFTA_TOP_DEG], angles_deg).tolist()
    # Rows of zeros may be left out at the top, but a gap is a lost row unless the total shows otherwise.
    if missing and total < (0.995 if missing[0] < angles_deg.max() else 1 - _ROUNDING):
        raise InputError(
            f"{problem}, and there is no row for {missing[0]}°. Give every angle from 1 to {HFTA_TOP_DEG}."
        )
    if total > 1 + 2 * _ROUNDING:
        line = table.rows[shares.argmax()].line.number
        raise InputError(f"{problem}, not 100%. Its largest value is on line {line}: give each angle's own percentage.")
    bins = np.bincount(np.maximum(angles_deg, 1).astype(int) - 1, shares, ELEVATION_DEG.size)
    notes = (f"{problem}, and is scaled to 100%.",) if abs(total - 1) > _ROUNDING else ()
    return BandStatistics(band, bins / total, notes=notes)
