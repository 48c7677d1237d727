"""The one decoder behind every reader of text."""

import codecs
import contextlib
import re
import unicodedata
from pathlib import Path

from hfterrain.core.errors import InputError

MAX_TEXT_BYTES = 20_000_000

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SAVE_AS_CSV = "Open it and save it as CSV."
_SAVE_AS_TEXT = "Open it and save it as plain text."
_UNPACK = "Unpack it, and give the file inside."
_SIGNATURES = (
    (rb"(?s)PK\x03\x04.*(xl/workbook|opendocument\.spreadsheet|\.iwa)", "a spreadsheet", _SAVE_AS_CSV),
    (rb"(?s)PK\x03\x04.*(word/document|opendocument\.text)", "a word processor's document", _SAVE_AS_TEXT),
    (rb"PK\x03\x04|PK\x05\x06", "a zip archive", _UNPACK),
    (rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ", "a compressed archive", _UNPACK),
    (rb"\xd0\xcf\x11\xe0", "an Excel or Word document", "Open it and save it as CSV or plain text."),
    (rb"\{\\rtf", "rich text (RTF)", _SAVE_AS_TEXT),
    (rb"%PDF-", "a PDF document", "Copy its text into a plain text file."),
    (rb"II[*+]\x00|MM\x00[*+]", "a TIFF raster", "An elevation raster goes after `dem`."),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "a picture", "Give the file that holds the numbers."),
)
_WEB_PAGE = re.compile(r"\s*<(!doctype\s+html|html)", re.IGNORECASE)
_CONTROLS = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_PLAIN_FORMS = (
    dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\ufeff\u200b\u200e\u200f\u202a\u202c\u2060\u00ad", "")
    | dict.fromkeys("\r\x0b\x0c\x85\u2028\u2029", "\n")
    | {"−": "-"}
)


def read_bytes(path: Path) -> bytes:
    """A text file's bytes, with no more of a huge one than shows that it is over the limit."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file in it.")
    try:
        with path.open("rb") as file:
            return file.read(MAX_TEXT_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the name and the folder.") from None


def read_text(path: Path) -> str:
    return decode_text(read_bytes(path), path.name)


def decode_text(data: bytes, name: str) -> str:
    """Text with plain line feeds, spaces and minus signs, however it was saved."""
    for signature, kind, cure in _SIGNATURES:
        if re.match(signature, data):
            raise InputError(f"{name} is {kind}, not plain text. {cure}")
    if len(data) > MAX_TEXT_BYTES:
        raise InputError(
            f"{name} is over the limit of {MAX_TEXT_BYTES // 10**6} MB for a text file. Is it the right one?"
        )
    text = plain_text(_decode(data))
    if _CONTROLS.search(text):
        raise InputError(f"{name} is a binary file, not plain text. Save it as plain text or CSV.")
    if _WEB_PAGE.match(text):
        raise InputError(f"{name} is a web page, not plain text. Download the file itself, not the page that shows it.")
    return text


def plain_text(text: str) -> str:
    """Typed or pasted text without what cannot be seen in it."""
    # DOS ends a file with Ctrl-Z, and some editors pad it with zeros. Text added later follows the Ctrl-Z.
    text = text.replace("\x1a", "\n").rstrip("\x00") if "\x1a" in text else text.rstrip("\x00")
    text = re.sub("\r{1,2}\n", "\n", text)  # \r\r\n comes of writing \r\n in Windows's text mode
    text = re.sub("[！-～]", lambda wide: unicodedata.normalize("NFKC", wide[0]), text)  # from a Japanese keyboard
    for character, plain in _PLAIN_FORMS.items():
        text = text.replace(character, plain)
    return text


def wide_encoding(data: bytes) -> str | None:
    """The codec for text that starts with these bytes, if it is UTF-16 or UTF-32."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Digits and spaces in UTF-16 leave every other byte zero.
    start = data[:4096].rstrip(b"\x00")
    even_zeros, odd_zeros = start[::2].count(0), start[1::2].count(0)
    if max(even_zeros, odd_zeros) > len(start) / 5 and min(even_zeros, odd_zeros) < len(start) / 20:
        return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
    return None


def _decode(data: bytes) -> str:
    if encoding := wide_encoding(data):
        return _decode_wide(data, encoding)
    data = data.removeprefix(codecs.BOM_UTF8)
    with contextlib.suppress(UnicodeDecodeError):
        return data.decode("utf-8")
    # Legacy code pages agree on digits and keywords, so a wrong guess can only garble a title.
    return data.decode("cp1252", errors="replace")


def _decode_wide(data: bytes, encoding: str) -> str:
    """DOS tools add Ctrl-Z bytes singly, whatever the encoding."""
    return data[: len(data) // 2 * 2].decode(encoding, errors="replace").rstrip("\u1a1a")
