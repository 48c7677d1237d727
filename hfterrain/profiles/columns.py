"""Which columns of a profile file hold what, from its header."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hfterrain.core.reading import headings
from hfterrain.core.reading.headings import first_unit, has_word, header_names, unit_of, words_of
from hfterrain.core.reading.tables import Line, Table
from hfterrain.core.units import METRES_PER

HEADER_CURE = "Put a header over the columns that names them, such as distance_m,height_m."
ROLE_WORDS = {
    "distance": r"dist\w*|range|length|chainage|entfernung|abstand|strecke|afstand|avst[åa]nd|etäisyys"
    r"|odleg[lł]o[sś][cć]|vzd[aá]lenost|расстояние|дистанция|дальность|відстань|距離|距离",
    "height": headings.HEIGHT,
    "permittivity": r"permittivity|dielectric|eps\w*|er|ε\w*",
    "conductivity": r"cond\w*|sigma|σ",
}
# These count only as a whole name, apart from a unit, and only where no column has one of the names above.
_WEAK_WORDS = {"distance": r"[xdr]|km|mi|miles|station|radius", "height": r"[zhy]|level|value"}
_POSITIONS = (
    {"latitude": headings.LATITUDE, "longitude": headings.LONGITUDE},
    {"easting": headings.EASTING, "northing": headings.NORTHING},
)
_LEG = r"legs?|seg|segments?|intervals?|steps?|delta|δ|incr\w*|prev|previous|last|next|spacing|diff\w*|between"
_TREES = r"trees?|canopy|clutter|veg|vegetation|forest|baum\w*|деревьев"
# Words that make a column something other than the ground's, whatever else its name says.
_NEVER = {
    "distance": r"remaining|go|vertical|offset|error",
    "height": rf"{_TREES}|changes?|gain|loss|ascent|descent|climb|diff\w*|delta|δ|angle|agl|buildings?|obst\w+|ant"
    r"|antenn\w*|fresnel|los|sight|clearance|beam|ray|geoid|curvature|bulge|error|accuracy|slope|grade",
}
# Among several columns, these words speak for one, and those against it.
_FOR = {"distance": r"total|cum\w*|accum\w*|gesamt\w*", "height": headings.GROUND}
_AGAINST = {"distance": rf"{_LEG}|slant|slope", "height": r"rel|relative|tower|mast|surface|dsm|total|max|min|top"}


@dataclass(frozen=True)
class Columns:
    """`index` gives the column of each role that the file has. `names` is the header, or empty.

    There is always a height, and either a distance or a pair of coordinates.
    """

    index: dict[str, int]
    names: tuple[str, ...] = ()
    header: Line | None = None

    def name(self, role: str) -> str:
        """The heading of the column that has this role."""
        return self.names[self.index[role]] if self.names else ""

    @property
    def has_legs(self) -> bool:
        """Whether each distance is from the point before, and not from the tower."""
        return "distance" in self.index and _is_leg(words_of(self.name("distance")))

    @property
    def unread_trees(self) -> str | None:
        """The heading of a column that seems to hold the height of trees, but is not taken as such."""
        unread = (name for column, name in enumerate(self.names) if column not in self.index.values())
        found = (name for name in unread if has_word(words_of(name), _TREES) and first_unit(words_of(name)))
        return None if "trees" in self.index else next(found, None)


def find_columns(table: Table) -> Columns:
    """Give the table's columns their roles: by the header if it has one, or else a distance and then a height.

    Raises:
        InputError: If no column, or more than one, could be the distance or the ground's height.
    """
    for line in reversed(table.above):
        names = header_names(table, line)
        index = _roles(table, line, names) if names else {}
        if index:
            return Columns(index, tuple(names), line)
    columns = table.number_columns
    if len(columns) == 3 and table.counts_rows(columns[0]):
        columns = columns[1:]
    if len(columns) > 2:
        raise table.error(
            table.rows[0].line,
            f"has {len(columns)} numbers, not a distance and a height. {HEADER_CURE} "
            "If commas also mark decimals or thousands, part the columns with semicolons.",
        )
    return Columns({"distance": columns[0], "height": columns[1]})


def _roles(table: Table, line: Line, names: Sequence[str]) -> dict[str, int]:
    """The columns that the names point to, or nothing if the line is no header."""
    words = {column: words_of(name) for column, name in enumerate(names)}
    index = _position_roles(table, words)
    if trees := [column for column, name in words.items() if _is_just(name, "trees") and first_unit(name)]:
        index["trees"] = trees[0]
    for role in ROLE_WORDS:
        free = {column: name for column, name in words.items() if column not in index.values()}
        if found := _candidates(table, role, free, has_positions="latitude" in index or "easting" in index):
            index[role] = _only_one(table, line, role, {column: words[column] for column in found})
    if "height" in index and index.keys() & {"distance", "latitude", "easting"}:
        return index
    if "distance" in index and "height" not in index:
        others = (names[column] for column in words if column not in index.values())
        if other := next((name for name in others if has_word(words_of(name), _NEVER["height"])), None):
            raise table.error(line, f"has '{other}', but no column for the height of the ground. Add height_m.")
    return {}


def _position_roles(table: Table, words: dict[int, list[str]]) -> dict[str, int]:
    numeric = {column: name for column, name in words.items() if column in table.number_columns}
    for pair in _POSITIONS:
        index = {
            role: column
            for role, pattern in pair.items()
            for column, name in reversed(numeric.items())
            if has_word(name, pattern) and not has_word(name, f"{ROLE_WORDS['distance']}|{headings.HEIGHT}")
        }
        if len(set(index.values())) == 2:
            return index
    # Beside a height, x and y are a place on a map. Alone, they are a distance and a height.
    x, y = (next((column for column, name in numeric.items() if _is_just(name, axis)), None) for axis in "xy")
    if x is None or y is None or not any(has_word(name, f"z|{headings.HEIGHT}") for name in numeric.values()):
        return {}
    places = np.array([[row.cell(x).value, row.cell(y).value] for row in table.rows])
    if not (abs(places) > (180, 90)).any() and np.ptp(places, axis=0).max() < 2:
        return {"longitude": x, "latitude": y}
    return {"easting": x, "northing": y}


def _candidates(table: Table, role: str, words: dict[int, list[str]], has_positions: bool) -> list[int]:
    """The columns whose names fit the role best."""
    if role not in _WEAK_WORDS:
        return [column for column, name in words.items() if has_word(name, ROLE_WORDS[role])]
    ranks = {}
    for column, name in words.items():
        is_ground = role == "height" and column in table.number_columns and _is_just(name, headings.GROUND, "level")
        if has_word(name, _NEVER[role]) or (role == "height" and "above ground" in " ".join(name)):
            continue
        if role == "distance" and has_positions and _is_leg(name):
            continue
        if is_ground and first_unit(name):
            ranks[column] = 4
        elif has_word(name, ROLE_WORDS[role]):
            ranks[column] = 1 if has_word(name, _AGAINST[role]) else 4 if has_word(name, _FOR[role]) else 3
        elif is_ground:
            ranks[column] = 3  # it may as well be a code for the kind of ground
        elif _is_just(name, _WEAK_WORDS[role]):
            ranks[column] = 2
    return [column for column, rank in ranks.items() if rank == max(ranks.values())]


def _only_one(table: Table, line: Line, role: str, words: dict[int, list[str]]) -> int:
    """Several columns will do only if they are one length in different units."""
    first, *others = words
    units = [first_unit(name) for name in words.values()]
    if not others:
        return first
    if None not in units:
        values = np.array([[row.cell(column).value for column in words] for row in table.rows])
        metres_per = np.array([METRES_PER[str(unit)] for unit in units])
        # Each column may be rounded to its last decimal.
        decimals = [next((count for count in range(6) if np.allclose(each, each.round(count))), 6) for each in values.T]
        rounding_m = (metres_per / 10.0 ** np.array(decimals)).max()
        lengths_m = values * metres_per
        if not (abs(lengths_m - lengths_m[:, :1]) > rounding_m + 0.005 * abs(lengths_m)).any():
            return first
    raise table.error(line, f"has {len(words)} columns that could be the {role}. Keep only one.")


def _is_just(words: Sequence[str], pattern: str, also: str = "") -> bool:
    """Whether one word is the whole name, apart from a unit and perhaps the word `also`."""
    return bool(words and re.fullmatch(pattern, words[0])) and all(unit_of(word) or word == also for word in words[1:])


def _is_leg(words: Sequence[str]) -> bool:
    return has_word(words, _LEG) and not has_word(words, _FOR["distance"])
