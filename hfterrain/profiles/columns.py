"""Which columns of a profile file hold what, and in which units, from its header and the text around it."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass

from hfterrain.core.errors import InputError
from hfterrain.core.reading.tables import Line, Table
from hfterrain.core.units import unit_named

_LENGTHS = ("distance", "height")
_ROLE_WORDS = {
    "distance": r"dist\w*|range|length|chainage|entfernung|abstand|strecke|afstand",
    "height": r"heights?|hgt|ht|elev\w*|alt|altit\w*|altura|a?[ms]sl|asl|h(?:ö|oe|o)he|hauteur|hoogte|cota|quota",
    "permittivity": r"permittivity|dielectric|eps\w*|er|ε\w*",
    "conductivity": r"cond\w*|sigma|σ",
}
# These count only where no column has one of the names above.
_WEAK_WORDS = {"distance": r"[xdr]|km|mi|miles|station|radius", "height": r"[zhy]|ground|terrain|level|value|dem"}
_POSITION = re.compile(r"\b(lat|latitude|lon|long|longitude|lng|easting|northing)\b")
_OTHER_SPELLINGS = dict.fromkeys(("metros", "metri", "mètres", "metern", "mtr", "mtrs", "masl", "metric"), "m")
_UNIT_LEADS = ("in", "unit", "units")
_UNKNOWN_UNITS = re.compile(r"\b(yds?|yards?|nmi?|dm|deg|degrees?|db[id]?)\b")
_FIGURE = re.compile(r"(?<![\w(])\d")  # it makes a title of a line, as NAVD88 in a column's name does not
_OF_THE_ANTENNA = re.compile(r"\b(antennas?|mast|tower (height|is))\b|[:=] *\d", re.IGNORECASE)
_LINE_OF_FEET_OR_METRES = "Make the first line just 'meters' or 'feet'."
HEADER_CURE = "Put a header over the columns that names them, such as distance_m,height_m."


@dataclass(frozen=True)
class Columns:
    """`index` gives the column of each role that the file has. `names` is the header, or empty."""

    index: dict[str, int]
    names: tuple[str, ...] = ()
    header: Line | None = None

    def name(self, role: str) -> str:
        return self.names[self.index[role]] if self.names else ""


def find_columns(table: Table) -> Columns:
    for line in reversed(table.above):
        names = _header_names(table, line)
        index = _roles(table, line, names) if names else {}
        if index:
            return Columns(index, tuple(names), line)
    columns = table.number_columns
    if len(columns) == 3 and _counts_rows(table, columns[0]):
        columns = columns[1:]
    if len(columns) > 2:
        raise table.error(
            table.rows[0].line,
            f"has {len(columns)} numbers, not a distance and a height. {HEADER_CURE} "
            "If commas also mark decimals or thousands, part the columns with semicolons.",
        )
    return Columns({"distance": columns[0], "height": columns[1]})


def _counts_rows(table: Table, column: int) -> bool:
    values = [row.cell(column).value for row in table.rows]
    return any(values == list(range(start, start + len(values))) for start in (0, 1))


def _words(text: str) -> list[str]:
    """`DistanceM`, `distance_m` and `Distance (m)` are all the same two words."""
    return re.findall(r"[^\W\d_]+|\d[\d.,]*", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower())


def _unit(word: str) -> str | None:
    return None if word in ("in", "foot") else unit_named(word) or _OTHER_SPELLINGS.get(word)


def _header_names(table: Table, line: Line) -> list[str]:
    """The line cut into a name for each column, if it can be."""
    if _FIGURE.search(line.text):
        return []
    text = line.text.lstrip("#%!/* ").strip()
    spaced = re.findall(r"\S+(?: +(?:[(\[][^)\]]*[)\]]|(?:in +)?(?:k?m|ft|feet|met(?:er|re)s)\b))?", text)
    cuts = [re.split(r"\s*[,;\t]\s*|\s{2,}", text), spaced]
    if table.separator.strip(" "):
        cuts.insert(0, table.split(line))
    needed = table.number_columns[-1] + 1
    for names in cuts:
        named = len(names) - next((place for place, name in enumerate(reversed(names)) if name), len(names))
        if named == needed - 1 >= 2 and _counts_rows(table, 0):  # R gives its row numbers no name
            return ["", *names]
        if named == needed or (named > needed and names is not spaced):
            return names
    return []


def _roles(table: Table, line: Line, names: Sequence[str]) -> dict[str, int]:
    """The columns that the names point to, or nothing if the line is no header."""
    words = [_words(name) for name in names]
    index: dict[str, int] = {}
    for role, pattern in (*_ROLE_WORDS.items(), *_WEAK_WORDS.items()):
        free = [column for column in range(len(names)) if column not in index.values()]
        found = [column for column in free if words[column] and _is_named(words[column], pattern, role)]
        if role in index or not found:
            continue
        units = {next(filter(None, map(_unit, words[column])), None) for column in found}
        if len(found) > 1 and (None in units or len(units) < len(found)):
            raise table.error(line, f"has {len(found)} columns that could be the {role}. Keep only one.")
        index[role] = found[0]
    if "distance" in index and "height" in index:
        return index
    if "height" in index and len(table.number_columns) > 2 and _POSITION.search(" ".join(_words(line.text))):
        raise table.error(line, "has positions but no distance from the tower. Add a column named distance_m.")
    return {}


def _is_named(words: Sequence[str], pattern: str, role: str) -> bool:
    """A short, general word must be the whole name, apart from a unit."""
    if pattern == _WEAK_WORDS.get(role):
        return bool(re.fullmatch(pattern, words[0])) and all(map(_unit, words[1:]))
    return any(re.fullmatch(pattern, word) for word in words)


def find_units(table: Table, columns: Columns) -> tuple[dict[str, str], list[str]]:
    """The units of the distance and the height, as far as the file gives them, and notes on how that was decided."""
    texts = [line for line in (*table.above, *table.below) if line != columns.header]
    units = {role: unit for role in _LENGTHS if (unit := _column_unit(table, columns, role, texts))}
    declared = _declared_unit(table, texts)
    if declared and declared not in units.values() and (len(units) == 2 or {"m", "ft"} & set(units.values())):
        raise InputError(f"{table.name} says that it is in {declared}, but marks its columns otherwise. Delete one.")
    if declared or len(units) == 2:
        return {role: units.get(role) or str(declared) for role in _LENGTHS}, []
    if not units:
        mentioned, notes = _mentioned_unit(table, texts)
        return (dict.fromkeys(_LENGTHS, mentioned) if mentioned else {}), notes
    ((role, unit),) = units.items()
    if unit not in ("m", "ft"):
        raise InputError(f"{table.name} gives a unit only for the {role}. {HEADER_CURE}")
    note = f"{table.name} gives a unit only for the {role}, so both columns are read in {unit}."
    return dict.fromkeys(_LENGTHS, unit), [note]


def _column_unit(table: Table, columns: Columns, role: str, texts: Sequence[Line]) -> str | None:
    """The unit in the column's name, in a row of units, in words such as `heights in feet`, or after its numbers."""
    name = _words(columns.name(role))
    if columns.header and (unknown := _UNKNOWN_UNITS.search(" ".join(name))):
        raise table.error(columns.header, f"gives the {role} in {unknown[0]}. Use m, km, ft or mi.")
    found = _units_among(name)
    phrase = rf"\b(?:{_ROLE_WORDS[role]})(?: (?:are|is|in|units?|above|sea|level|from|the|tower))* (\w+)"
    for line in texts:
        names = _header_names(table, line)
        if len(names) > max(columns.index[each] for each in _LENGTHS):
            marked = {each: _marked_units(names[columns.index[each]]) for each in _LENGTHS}
            found |= marked[role] if all(marked.values()) else set()
        if not _OF_THE_ANTENNA.search(line.text):
            found |= _units_among(re.findall(phrase, " ".join(_words(line.text))))
    cells = [row.cell(columns.index[role]) for row in table.rows]
    marks = {cell.unit for cell in cells if cell.value != 0}
    if len(found) > 1 or (found and len(marks) == 1 and marks - found - {""}):
        raise InputError(
            f"{table.name} gives the {role} in both {' and '.join(sorted((found | marks) - {''}))}. Keep one unit."
        )
    return min(found or marks, default="") or None


def _units_among(words: Sequence[str]) -> set[str]:
    return {unit for word in words if (unit := _unit(word))}


def _marked_units(name: str) -> set[str]:
    """A unit that stands alone or in brackets, which shows even in a header in another language."""
    return _units_among([name.lower(), *re.findall(r"[(\[_/]\s*([^\W\d_]+)", name.lower())])


def _declared_unit(table: Table, texts: Sequence[Line]) -> str | None:
    """The unit on a line of its own, as HFTA writes it."""
    found: dict[str, Line] = {}
    for line in texts:
        before_comment = re.split(r"(?<=\w)\s*(?:#|//|!)", line.text)[0]
        words = [word for word in _words(before_comment) if word not in _UNIT_LEADS]
        if len(words) == 1 and (unit := _unit(words[0])):
            found[unit] = line
        elif len(words) == 1 and words[0][0] in "my" and _is_nearly_a_unit(words[0]):
            raise table.error(line, f"is not a unit that a profile can have. {_LINE_OF_FEET_OR_METRES}")
    for unit, line in found.items():
        if len(found) > 1:
            raise table.error(line, f"is one of {len(found)} lines that give different units. Keep only one.")
        if unit not in ("m", "ft"):
            raise table.error(line, f"cannot be the unit of both the distance and the height. {HEADER_CURE}")
    return next(iter(found), None)


def _is_nearly_a_unit(word: str) -> bool:
    return bool(difflib.get_close_matches(word, ("meters", "metres", "yards"), cutoff=0.8))


def _mentioned_unit(table: Table, texts: Sequence[Line]) -> tuple[str | None, list[str]]:
    """The unit in a title. `20 meters` may be a band or a tower, and so settles nothing."""
    found: dict[str, Line] = {}
    doubtful: Line | None = None
    for line in texts:
        words = _words(line.text)
        for before, word in zip(["", *words], words, strict=False):
            unit = _unit(word)
            stray_letter = word == "m" and before not in _UNIT_LEADS and not _marked_units(line.text)
            if unit not in ("m", "ft") or stray_letter:
                continue
            if not (before[:1].isdigit() or _OF_THE_ANTENNA.search(line.text)):
                found[unit] = line
            elif unit == "m":
                doubtful = line
    if len(found) > 1:
        raise table.error(found["m"], f"and the text near it name both metres and feet. {_LINE_OF_FEET_OR_METRES}")
    if doubtful and not found:
        raise table.error(doubtful, f"may or may not mean that the profile is in metres. {_LINE_OF_FEET_OR_METRES}")
    for unit, line in found.items():
        word = "metres" if unit == "m" else "feet"
        return unit, [f"{table.name} is read in {word}, as its line {line.number} suggests."]
    return None, []
