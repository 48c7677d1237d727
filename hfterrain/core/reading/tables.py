"""Tables of numbers, as people type them and as spreadsheets save them.

A table is some lines of text, then rows that all have the same columns. The separator and the decimal mark are those
under which the whole file makes sense, so a line is never read by a rule of its own. Nothing between the first row
and the last is passed over unless it is marked as a comment.
"""

import csv
import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hfterrain.core.errors import InputError
from hfterrain.core.reading.textfiles import plain_text
from hfterrain.core.units import unit_named

_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A)|//|(?<!\S)!")  # but not a spreadsheet's #REF!
_COMMENT_LINE = re.compile(r"\s*[;%*']+\s*[^\W\d]|\s*rem\b", re.IGNORECASE)
_BLANK_OR_RULE = re.compile(r"""[-\s,;|"=_*+:~.]*""")
_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,20}(\.[0-9]+)?")
_CELL = re.compile(r"""[='"]*([-+]?[.,]?[0-9](?:[0-9.,]|['’ ](?=[0-9]{3}))*(?:[eEdD][-+]?[0-9]+)?) *(\D*?)"?""")
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9][0-9]{0,2}(?:([,'’ ])[0-9]{3})(?:\1[0-9]{3})*(?:\.[0-9]*)?"),
    ",": re.compile(r"[-+]?[1-9][0-9]{0,2}(?:([.'’ ])[0-9]{3})(?:\1[0-9]{3})*(?:,[0-9]*)?"),
}
_UNIT_AFTER_SPACE = re.compile(
    r"(?<=[0-9.]) +(?=(?:[mM]|km|mi|ft|f(?:ee|oo)t|(?:kilo)?met(?:er|re)s?|miles?)\b|[%°])", re.I
)
_ONE_QUOTED_CELL = re.compile(r'\s*"([^"]*)"[\s,;]*')
_MISTYPED = re.compile(
    r"[-+.,\d]*\D?[-+.,\d]*|#.*|[-?]+|n/?a|nan|[-+]?inf|null|none|no.?data|void|missing", re.IGNORECASE
)
_WITH_REMARK = re.compile(r"((?:[-+.]*\d\S*\s+)+?[-+.]*\d\S*)\s+((?!nan\b)\(?[^\W\d]{2}.*)", re.IGNORECASE)
_OPENS_QUOTE = re.compile(r'(?:^|[,;\t])"(?=[^\s,;"])(?:[^"]|"")*$')
_CLOSES_QUOTE = re.compile(r'(?:[^"]|"")*"(?:[,;\t]|\s*$)')
_STARTS_AS_ROW = re.compile(r'[\s"]*[-+]?[0-9][0-9.]*"?[,;\t] *"?[-+]?[0-9]')
_MAX_LINES_IN_CELL = 20
_MAX_TEXT_LINES = 1000
_MAX_LINE_LENGTH = 2000
_SAMPLE_LINES = 60
_SPACES, _ANY = " ", ""
_SEPARATORS = ("\t", ";", "|", _SPACES, ", ", ",", _ANY)  # a tie goes to the first


class Line(NamedTuple):
    number: int
    text: str


class Cell(NamedTuple):
    """`value` is NaN unless the cell holds a number. `unit` is a key of METRES_PER, `%` or `°`, if one follows it."""

    text: str
    value: float = math.nan
    unit: str = ""

    @property
    def is_number(self) -> bool:
        return not math.isnan(self.value)


class Row(NamedTuple):
    line: Line
    cells: tuple[Cell, ...]

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else Cell("")


@dataclass(frozen=True)
class Table:
    """`above` and `below` are the lines of text around the rows. Most rows have numbers in `number_columns`.

    `row_word` is what messages call a row: a line, or a point where the table was made from a track.
    """

    name: str
    above: tuple[Line, ...]
    rows: tuple[Row, ...]
    below: tuple[Line, ...]
    separator: str
    number_columns: tuple[int, ...]
    decimal_mark: str = "."
    row_word: str = "line"

    def row(self, line: Line) -> Row:
        """Read any other line by this table's separator and decimal mark."""
        return _row(line, _split(_content(line.text), self.separator), self.decimal_mark)

    def counts_rows(self, column: int) -> bool:
        """Whether the column only numbers the rows, from 0 or 1."""
        values = [row.cell(column).value for row in self.rows]
        return any(values == list(range(start, start + len(values))) for start in (0, 1))

    def split(self, line: Line) -> list[str]:
        """The cells of a line of text, such as a header, which may be marked as a comment."""
        text = line.text.lstrip("#%!/* ")
        whole = _ONE_QUOTED_CELL.fullmatch(text)
        return _split(whole[1] if whole else text, self.separator)

    def error(self, line: Line, problem: str) -> InputError:
        """An error that names and quotes the line, and goes on with `problem`."""
        return line_error(self.name, line, problem, self.row_word)

    def check_width(self, width: int) -> None:
        """One number too many is a stray comma or space, and moves the columns after it."""
        for row in self.rows:
            if re.match(r"[-+.,]?\d", row.cell(width).text):
                raise self.error(
                    row.line, "has more numbers than the other lines. Take out any comma or space within a number."
                )

    def numbers(self, column: int, what: str) -> list[float]:
        """A column in which no value may be missing."""
        for row in self.rows:
            cell = row.cell(column)
            if not cell.is_number:
                found = f"has '{cell.text[:30]}' for its {what}" if cell.text else f"has no {what}"
                raise self.error(row.line, f"{found}. Write a number there, or delete the {self.row_word}.")
        return [row.cells[column].value for row in self.rows]


def line_error(name: str, line: Line, problem: str, row_word: str = "line") -> InputError:
    """An error that names the file, names and quotes the line, and goes on with `problem`."""
    shown = " ".join(line.text.split())
    return InputError(f"{name}, {row_word} {line.number} ('{shown[:50]}{'…' * (len(shown) > 50)}') {problem}")


def parse_table(text: str, name: str, max_rows: int) -> list[Table]:
    """The table in the text. There are two where `1,234` may hold a decimal mark or not: the point's comes first."""
    if text.count("\n") > 10 * max_rows:
        raise _too_long(name, max_rows)
    lines = [Line(number, each) for number, each in enumerate(plain_text(text).split("\n"), 1)]
    lines = [line for line in lines if not _BLANK_OR_RULE.fullmatch(line.text)]
    if len(lines) > max_rows + _MAX_TEXT_LINES:
        raise _too_long(name, max_rows)
    if overlong := next((line for line in lines if len(line.text) > _MAX_LINE_LENGTH), None):
        raise line_error(name, overlong, "is too long to be a row. Put each row on a line of its own.")
    lines = list(_with_quoted_breaks_joined(lines))
    content = [Line(line.number, kept) for line in lines if (kept := _content(line.text)).strip()]
    separator = _separator([line.text for line in content[:: len(content) // _SAMPLE_LINES + 1]])
    tables = []
    for decimal_mark, rows in _readings(content, separator):
        body, columns = _body(rows)
        if len(body) > max_rows:
            raise _too_long(name, max_rows)
        above = tuple(line for line in lines if not body or line.number < body[0].line.number)
        below = tuple(line for line in lines if body and line.number > body[-1].line.number)
        tables.append(Table(name, above, tuple(body), below, separator, columns, decimal_mark))
    return tables


def _too_long(name: str, max_rows: int) -> InputError:
    return InputError(
        f"{name} is over the limit of {max_rows:,} rows. Check that it is the right file, or thin it out."
    )


def _with_quoted_breaks_joined(lines: Sequence[Line]) -> Iterator[Line]:
    """A spreadsheet keeps a cell's line breaks, within quotes. A stray quote mark must never swallow a row."""
    index = 0
    while index < len(lines):
        line, index = lines[index], index + 1
        while '"' in line.text and len(line.text) <= _MAX_LINE_LENGTH and _OPENS_QUOTE.search(line.text):
            rest = [each.text for each in lines[index : index + _MAX_LINES_IN_CELL]]
            count = next((count for count, text in enumerate(rest, 1) if _CLOSES_QUOTE.match(text)), 0)
            if not count or any(map(_STARTS_AS_ROW.match, rest[:count])):
                break
            line, index = Line(line.number, " ".join([line.text, *rest[:count]])), index + count
        yield line


def _content(text: str) -> str:
    """A line without its comment, and without the quotes of a spreadsheet that took it all for one cell."""
    whole = _ONE_QUOTED_CELL.fullmatch(text)
    text = whole[1] if whole else text
    return "" if _COMMENT_LINE.match(text) else _COMMENT.split(text, maxsplit=1)[0]


def _separator(texts: Sequence[str]) -> str:
    """The one that makes clean rows, all of one width, of the most lines."""

    def fit(separator: str, decimal_mark: str) -> int:
        rows = [[_cell(each, decimal_mark) for each in _split(text, separator)] for text in texts]
        counts = [(len(_number_columns(cells)), _spoilt_in(cells)) for cells in rows]
        widths = Counter(numbers for numbers, spoilt in counts if numbers >= 2 and not spoilt)
        return max(widths.values(), default=0)

    sample = "\n".join(texts)
    present = [
        each for each in _SEPARATORS if each == _SPACES or (each in sample if each else "," in sample or ";" in sample)
    ]
    return max(present, key=lambda separator: max(fit(separator, mark) for mark in _possible_marks(sample)))


def _possible_marks(text: str) -> str:
    return ".," if re.search(r",[0-9]|\.[0-9]{3}", text) else "."


def _readings(lines: Sequence[Line], separator: str) -> list[tuple[str, list[Row]]]:
    """Whichever decimal marks make numbers of the most cells, each with the rows that it gives."""
    texts = [(line, _split(line.text, separator)) for line in lines]
    marks = _possible_marks(" ".join(cell for _, cells in texts for cell in cells))
    readings = [(mark, [_row(line, cells, mark) for line, cells in texts]) for mark in marks]
    if len(readings) == 1:
        return readings
    by_point, by_comma = (
        [cell.value for row in _body(rows)[0] for cell in row.cells if cell.is_number] for _, rows in readings
    )
    if len(by_point) == len(by_comma) and by_point != by_comma:
        return readings
    return readings[1:] if len(by_comma) > len(by_point) else readings[:1]


def _row(line: Line, texts: Sequence[str], decimal_mark: str) -> Row:
    return Row(line, tuple(_cell(text, decimal_mark) for text in texts))


def _body(rows: Sequence[Row]) -> tuple[Sequence[Row], tuple[int, ...]]:
    """The rows from the first of the usual shape to the last, with any broken ones next to them; and that shape."""
    shapes = [_number_columns(row.cells) for row in rows]
    tally = Counter(shape for shape in shapes if len(shape) >= 2)
    if not tally:
        return (), ()
    usual = max(tally, key=lambda shape: (tally[shape], -shape[0], -len(shape)))
    found = [index for index, shape in enumerate(shapes) if len(shape) >= 2 and _is_row(rows[index], shape, usual)]
    if len(found) > 2 and _is_title(rows[found[0]], rows[found[0] + 1], rows[found[1]], usual):
        found = found[1:]
    first, last = found[0], found[-1]
    while first > 0 and _is_broken(rows[first - 1], usual) and not _is_count(rows[first - 1]):
        first -= 1
    for index in range(last + 1, len(rows)):
        if _is_broken(rows[index], usual) or _is_broken_end(rows[index], usual):
            last = index
    return rows[first : last + 1], usual


def _is_row(row: Row, shape: tuple[int, ...], usual: tuple[int, ...]) -> bool:
    """Its numbers start where the others' do, or it differs from them only by empty cells."""
    bare = all(cell.is_number or not cell.text for cell in row.cells)
    return shape[0] == usual[0] or (bare and len(set(shape) & set(usual)) >= 2)


def _is_title(row: Row, following: Row, next_row: Row, columns: tuple[int, ...]) -> bool:
    """Whether a first line of numbers, such as the site's coordinates, stands before the table's real start."""
    start, restart = row.cell(columns[0]).value, next_row.cell(columns[0]).value
    worded = start > 1 and any(cell.text[:1].isalpha() for cell in row.cells)
    set_apart = following is not next_row and not _is_broken(following, columns)
    return start not in (0, 1) and restart in (0, 1) and (worded or set_apart)


def _is_broken(row: Row, columns: tuple[int, ...]) -> bool:
    """Whether the line was meant as a row, though a number in it is missing or mistyped."""
    cells = [row.cell(column) for column in columns]
    meant = all(cell.is_number or _MISTYPED.fullmatch(cell.text) for cell in cells)
    return (
        meant and any(cell.is_number for cell in cells) and bool(cells[0].text) and not row.cell(columns[-1] + 1).text
    )


def _is_broken_end(row: Row, columns: tuple[int, ...]) -> bool:
    """Below the rows there are few titles to spare, so more is taken for a row. A row of totals is not."""
    first, second = row.cell(columns[0]), row.cell(columns[1])
    unlabelled = not first.text or any(map(str.isdigit, first.text))
    return (first.is_number or (second.is_number and unlabelled)) and not row.cell(columns[-1] + 1).text


def _is_count(row: Row) -> bool:
    """Some programs put the number of rows first."""
    return row.line.text.strip(" \t,;").isdigit() and row.cells[0].value != 0


def _number_columns(cells: Sequence[Cell]) -> tuple[int, ...]:
    return tuple(column for column, cell in enumerate(cells) if cell.is_number)


def _spoilt_in(cells: Sequence[Cell]) -> bool:
    """Whether a cell looks like numbers that this separator has failed to part."""
    return any(not cell.is_number and re.fullmatch(r"[-+.,;|\s]*[0-9][-+.,;|\s0-9]*", cell.text) for cell in cells)


def _split(text: str, separator: str) -> list[str]:
    if separator in (_SPACES, _ANY):
        joined = _UNIT_AFTER_SPACE.sub("", text.strip())
        remarked = _WITH_REMARK.fullmatch(joined)
        cells = re.split(r"\s+" if separator else r"\s*[,;]\s*|\s+", remarked[1] if remarked else joined)
        cells += [remarked[2]] if remarked else []
    elif '"' in text and len(separator) == 1:
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    else:
        cells = text.split(separator)
    return [cell.strip() for cell in cells]


def _cell(text: str, decimal_mark: str) -> Cell:
    if decimal_mark == "." and _PLAIN_NUMBER.fullmatch(text):
        return Cell(text, float(text))
    match = _CELL.fullmatch(text.replace("–", "-"))
    if not match or match[1].endswith(","):
        return Cell(text)
    digits, word = match.groups()
    unit = word if word in ("", "%", "°") else unit_named(word.rstrip("."))
    if grouped := _GROUPED[decimal_mark].fullmatch(digits):
        digits = digits.replace(grouped[1], "")
    elif decimal_mark == "," and "." in digits:
        return Cell(text)
    try:
        value = float(digits.replace(decimal_mark, ".").lower().replace("d", "e"))
    except ValueError:
        return Cell(text)
    return Cell(text, value, unit) if unit is not None and math.isfinite(value) else Cell(text)
