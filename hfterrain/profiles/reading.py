"""Profile files in: HFTA's .PRO, and CSV, in which the ground may change along the way."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from hfterrain.core.arrays import FloatArray
from hfterrain.core.errors import InputError
from hfterrain.core.reading.tables import Table, parse_table
from hfterrain.core.reading.textfiles import read_text
from hfterrain.core.units import METRES_PER
from hfterrain.ground.soil import Ground
from hfterrain.profiles.columns import HEADER_CURE, Columns, find_columns, find_units
from hfterrain.profiles.plausibility import check_points
from hfterrain.profiles.profile import Profile

MAX_POINTS = 100_000
SUFFIX = re.compile(r"(\.(pro|csv|tsv|txt))+$", re.IGNORECASE)


@dataclass(frozen=True)
class ProfileFile:
    """`unit` is the one that the file gives its heights in."""

    profile: Profile
    unit: Literal["m", "ft"]
    notes: tuple[str, ...] = ()


def read_profile(path: Path) -> ProfileFile:
    return parse_profile(read_text(path), path.name)


def parse_profile(text: str, name: str) -> ProfileFile:
    """`name` is the file's, for messages. The profile is named after it, without the suffix."""
    readings: list[tuple[Table, ProfileFile]] = []
    errors = []
    for table in parse_table(text, name, MAX_POINTS):
        try:
            readings.append((table, _profile_file(table)))
        except InputError as error:
            errors.append(error)
    if not readings:
        raise errors[0]
    readings.sort(key=lambda reading: len(reading[1].notes))
    table, file = readings[0]
    if len(readings) == 1 or len(file.notes) < len(readings[1][1].notes):
        return file
    return _with_doubtful_marks(table, file, *readings[1])


def _with_doubtful_marks(table: Table, file: ProfileFile, other_table: Table, other: ProfileFile) -> ProfileFile:
    """Both decimal marks give a likely profile. The point is HFTA's, but semicolons suggest the comma."""
    if all(
        np.array_equal(getattr(file.profile, each), getattr(other.profile, each)) for each in ("distance_m", "height_m")
    ):
        return file
    line, cell, rival = next(
        (row.line, cell, rival)
        for row, other_row in zip(table.rows, other_table.rows, strict=False)
        for cell, rival in zip(row.cells, other_row.cells, strict=False)
        if cell.is_number and cell.value != rival.value
    )
    cure = "Save the file without thousands separators, and with other than three decimals."
    if table.separator == ";":
        raise table.error(line, f"has {cell.text}, which may be {cell.value:g} or {rival.value:g}. {cure}")
    note = f"{table.name}, line {line.number}: {cell.text} is read as {cell.value:g}, not as {rival.value:g}."
    return ProfileFile(file.profile, file.unit, (*file.notes, note))


def _profile_file(table: Table) -> ProfileFile:
    if len(table.rows) < 2:
        raise InputError(
            f"{table.name} has {'only one row' if table.rows else 'no rows'} of numbers. "
            "A profile needs two lines or more, each with a distance from the tower and a height."
        )
    columns = find_columns(table)
    table.check_width(max(table.number_columns[-1] + 1, len(columns.names)))
    units, notes = find_units(table, columns)
    distance_m, height_m = (
        _lengths_m(table, columns.index[role], role, units.get(role, "ft")) for role in ("distance", "height")
    )
    if not units and _may_be_metres(table, distance_m):
        notes.append(
            f"{table.name} gives no unit, so it is read in feet. If it is in metres, make its first line 'meters'."
        )
    notes += check_points(table, columns, distance_m, height_m)
    profile = Profile(distance_m, height_m, SUFFIX.sub("", table.name) or table.name, _ground_constants(table, columns))
    return ProfileFile(profile, "ft" if units.get("height", "ft") == "ft" else "m", tuple(notes))


def _lengths_m(table: Table, column: int, role: str, unit: str) -> FloatArray:
    values = table.numbers(column, role)
    marks = [row.cells[column].unit for row in table.rows]
    unmarked = any(value != 0 and not mark for value, mark in zip(values, marks, strict=True))
    for row, mark in zip(table.rows, marks, strict=True):
        if mark and mark not in METRES_PER:
            raise table.error(row.line, f"has {mark} after its {role}, which must be a length. {HEADER_CURE}")
        if mark and mark != unit and unmarked:
            raise table.error(row.line, f"gives its {role} in {mark}, but others have no unit. Mark them all alike.")
    return np.array([value * METRES_PER[mark or unit] for value, mark in zip(values, marks, strict=True)])


def _may_be_metres(table: Table, distance_m: FloatArray) -> bool:
    """A bare .PRO is in feet by HFTA's rule, but whoever wrote any other file may not have known it."""
    usual_step_in_metres = len(distance_m) > 3 and np.allclose(np.diff(distance_m), 30 * METRES_PER["ft"])
    return bool(table.above or not table.name.lower().endswith(".pro") or usual_step_in_metres)


def _ground_constants(table: Table, columns: Columns) -> FloatArray | None:
    roles = [role for role in ("permittivity", "conductivity") if role in columns.index]
    if not roles or not columns.header:
        return None
    if len(roles) == 1:
        raise table.error(columns.header, f"has only the {roles[0]}. Ground needs permittivity and conductivity_s_m.")
    siemens = 1e-3 if re.search(r"(?<![a-z])m(s|mho)", columns.name("conductivity").lower()) else 1.0
    constants = []
    for row in table.rows:
        permittivity, conductivity = (row.cell(columns.index[role]) for role in roles)
        if {permittivity.text.lower(), conductivity.text.lower()} <= {"", "nan"}:
            constants.append((math.nan, math.nan))
            continue
        try:
            ground = Ground(permittivity.value, conductivity.value * siemens)
        except InputError:
            raise table.error(
                row.line,
                "needs a permittivity from 1 to 1000 and a conductivity in S/m, such as 13 and 0.005. "
                "Leave both empty for the usual ground.",
            ) from None
        constants.append((ground.permittivity, ground.conductivity_s_m))
    return None if np.isnan(constants).all() else np.array(constants)
