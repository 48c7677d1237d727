"""Excel workbooks (.xlsx), turned into the text that the reader of tables takes."""

import io
import re
import warnings
from typing import Any

from hfterrain.core.errors import InputError
from hfterrain.core.reading.archives import read_zip
from hfterrain.core.reading.xmlfiles import parse_xml

_MAX_COLUMNS = 100
_MAX_SHEETS = 100


def sheet_texts(data: bytes, name: str, max_rows: int) -> dict[str, str]:
    """Read the values in a workbook, as its formulas last gave them.

    Args:
        data: The .xlsx file.
        name: What messages call it.
        max_rows: The limit on rows, in all the sheets together.

    Returns:
        Each visible sheet that is not empty, by its title: a line for each row, with tabs between the cells.
    """
    import openpyxl

    # openpyxl sets no limits, so every part must first pass ours.
    for content in read_zip(io.BytesIO(data), name, lambda path: True).values():
        if re.match(rb"(\xef\xbb\xbf)?\s*<", content):
            parse_xml(content.decode("utf-8-sig", errors="replace"), name)
    texts = {}
    too_large = InputError(f"{name} is over the limit of {max_rows:,} rows or {_MAX_SHEETS} sheets. Save one as CSV.")
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and charts, which do not matter here
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            if len(book.worksheets) > _MAX_SHEETS:
                raise too_large
            for sheet in (sheet for sheet in book.worksheets if sheet.sheet_state == "visible"):
                sheet.reset_dimensions()  # some programs understate them
                lines = []
                for row in sheet.iter_rows(max_col=_MAX_COLUMNS, values_only=True):
                    lines.append("\t".join(map(_cell_text, row)).rstrip("\t"))
                    if len(lines) > max_rows:
                        raise too_large
                while lines and not lines[-1]:
                    lines.pop()
                max_rows -= len(lines)
                texts[sheet.title] = "\n".join(lines)
    except InputError:
        raise
    except Exception:  # openpyxl has no error of its own for a damaged file, and raises a dozen kinds
        raise InputError(f"{name} is a damaged workbook. Open it and save it again, or save it as CSV.") from None
    return {title: text for title, text in texts.items() if text}


def _cell_text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        # A fourth decimal keeps 1.234 from being taken for 1234.
        return re.sub(r"(\.[0-9]{3})$", r"\g<1>0", f"{value:.15g}")
    return " ".join(str(value).split())
