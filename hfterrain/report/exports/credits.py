"""Putting the terrain's credits into each kind of file, as their licences ask."""

import csv
import io
from collections.abc import Sequence

from hfterrain.report.exports.hfta import quoted


def with_credits(name: str, text: str, credits: Sequence[str]) -> str:
    """The text of a CSV or .PRN file with the credits in it. Any other kind is returned as it is.

    A CSV file gets a last column, which is filled in the first row only. Its other cells stay as they were.
    """
    if not credits:
        return text
    if name.lower().endswith(".prn"):
        return text + "".join(f"{quoted(each.replace('©', '(c)'))}\r\n" for each in credits)
    if not name.lower().endswith(".csv"):
        return text
    buffer, added = io.StringIO(), ["credit", " ".join(credits).replace(";", ",")]
    rows = csv.reader(io.StringIO(text, newline=""))
    csv.writer(buffer).writerows([*row, added[index] if index < 2 else ""] for index, row in enumerate(rows))
    return buffer.getvalue()


def credits_text(credits: Sequence[str]) -> str:
    """A file to go beside those whose formats have no room for a credit."""
    return "\r\n\r\n".join(["Keep these credits with the files in this folder.", *credits]) + "\r\n"
