import gzip
import io
import zipfile
from pathlib import Path

import pytest

from hfterrain.core.errors import InputError
from hfterrain.core.reading.textfiles import MAX_TEXT_BYTES, decode_text, read_text

TEXT = "Höhe über Köln\n0 100\n30 -2.5\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_and_line_ends(encoding, line_end):
    assert decode_text(TEXT.replace("\n", line_end).encode(encoding), "a") == TEXT


@pytest.mark.parametrize("encoding", ["cp437", "cp1250", "mac-roman"])
def test_other_code_pages_keep_their_lines_and_numbers(encoding):
    assert decode_text(TEXT.replace("Köln", "Köln ä").encode(encoding), "a").split("\n")[1:] == TEXT.split("\n")[1:]


@pytest.mark.parametrize("ending", [b"\x1a", b"\x1a" * 50, b"\x1a\x00\x00", b"\x00" * 500])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_dos_endings(encoding, ending):
    assert decode_text(TEXT.encode(encoding) + ending, "a").strip() == TEXT.strip()


def test_what_word_processors_and_web_pages_put_in():
    assert decode_text("\ufeff\ufeff３０\u00a0−2.5\u200b".encode(), "a") == "30 -2.5"


def zipped(member):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(member, TEXT)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (zipped("xl/workbook.xml"), "a spreadsheet"),
        (zipped("word/document.xml"), "word processor"),
        (zipped("hill.PRO"), "a zip archive"),
        (gzip.compress(b"0 1"), "a compressed archive"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "Excel or Word"),
        (rb"{\rtf1\ansi 0 100\par}", "rich text"),
        (b"%PDF-1.7", "a PDF"),
        (b"II*\x00\x08", "a TIFF"),
        (b"\n<!DOCTYPE html><p>0 100", "a web page"),
        (bytes(range(256)), "a binary file"),
        (b"\x01\x10\x01\x12" * 100, "a binary file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_kinds_of_file_are_refused_by_name(data, kind):
    with pytest.raises(InputError, match=f"hill.PRO is .*{kind}"):
        decode_text(data, "hill.PRO")


def test_files_that_cannot_be_read():
    Path("huge").write_bytes(b" " * (MAX_TEXT_BYTES + 1))
    for name, message in (("huge", "limit of 20 MB"), ("absent", "Check the name"), (".", "is a folder")):
        with pytest.raises(InputError, match=message):
            read_text(Path(name))
