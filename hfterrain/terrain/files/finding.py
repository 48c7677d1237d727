"""Finding rasters among the files, folders and archives that people bring."""

import codecs
import contextlib
import gzip
import re
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO

from hfterrain.core.errors import InputError
from hfterrain.core.reading.textfiles import MAX_TEXT_BYTES, decode_text
from hfterrain.terrain.files.rasters import raster_tile
from hfterrain.terrain.files.srtm import MAX_SRTM_BYTES, srtm_tile
from hfterrain.terrain.options import TerrainOptions
from hfterrain.terrain.tiles import Tile

MAX_RASTERS = 20_000
MAX_UNTRUSTED_RASTERS = 100
MAX_UNTRUSTED_BYTES = 1_000_000_000
"""For all untrusted rasters together, once unpacked."""
_MAX_NESTING = 2

_COPY_MARK = r"( ?\(\d+\)|[-.]\d+| \d+)?"
_RASTER_NAME = re.compile(
    rf"(\.(tiff?|hgt|dem|asc|img|bil|flt|vrt|dt[012]|nc|grd|jp2|zip|gz){_COPY_MARK}|^hdr\.adf)$", re.IGNORECASE
)
_SRTM_NAME = re.compile(rf"\.hgt{_COPY_MARK}$", re.IGNORECASE)
_COMPANION_NAME = re.compile(rf"[_-](wbm|edm|flm|hem|num|msk|stk|slope|aspect){_COPY_MARK}\.[^.]+$|^\.", re.IGNORECASE)
"""Masks and other layers that providers ship beside the heights, and hidden files."""
_BYTE_ORDER_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_UNPACKING_ERRORS = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError, UnicodeDecodeError)


@dataclass(frozen=True)
class _Entry:
    """A file, perhaps packed. `names` runs from the file on disk inward, and `gdal_path` is how GDAL reaches it."""

    names: tuple[str, ...]
    gdal_path: str
    open: Callable[[], contextlib.AbstractContextManager[IO[bytes] | gzip.GzipFile]]
    label: str
    size: int | None = None

    def chunks(self, size: int) -> Iterator[bytes]:
        with self.reading() as file:
            while chunk := file.read(size):
                yield chunk

    def start(self, size: int) -> bytes:
        with self.reading() as file:
            return file.read(size)

    @contextlib.contextmanager
    def reading(self) -> Iterator[IO[bytes] | gzip.GzipFile]:
        try:
            with self.open() as file:
                yield file
        except _UNPACKING_ERRORS as error:
            if reason := getattr(error, "strerror", None):
                raise InputError(f"Cannot read {self.label}: {reason}. Check the name and the folder.") from None
            raise InputError(
                f"Cannot unpack {self.label}: it is damaged, cut short or locked. Download it again, or unpack it."
            ) from None


@contextlib.contextmanager
def open_tiles(options: TerrainOptions) -> Iterator[tuple[list[Tile], list[str]]]:
    """The rasters in `options.dem`, readable until the block ends, and notes on any that were passed over."""
    with contextlib.ExitStack() as stack:
        finder = _Finder(options, stack)
        yield [tile for path in options.dem for tile in finder.at(path)], finder.notes


class _Finder:
    def __init__(self, options: TerrainOptions, cleanup: contextlib.ExitStack) -> None:
        self.options = options
        self.cleanup = cleanup
        self.notes: list[str] = []
        self.files_left = self.file_limit = MAX_UNTRUSTED_RASTERS if options.untrusted else MAX_RASTERS
        self.bytes_left = MAX_UNTRUSTED_BYTES

    def at(self, path: Path) -> list[Tile]:
        if path.is_dir():
            files = sorted(each for each in path.rglob("*") if _may_be_heights(each.name) and each.is_file())
            return self._among([_on_disk(file) for file in files], f"The folder {path}")
        if not path.is_file():
            raise InputError(f"There is no raster or folder {path}. Check the name and the folder.")
        return self._within(_on_disk(path))

    def _among(self, entries: list[_Entry], holder: str) -> list[Tile]:
        """One bad file among good ones is a note, for it may be far from the site or no raster of heights at all."""
        self.files_left -= len(entries)
        if self.files_left < 0:
            raise InputError(f"{holder} goes over the limit of {self.file_limit} files. Give only the nearby tiles.")
        tiles, refusals = [], []
        for entry in entries:
            try:
                tiles += self._within(entry)
            except InputError as refusal:
                refusals.append(str(refusal))
        if not tiles:
            raise InputError(
                refusals[0] if refusals else f"{holder} holds no elevation raster, such as a .tif, .hgt, .dem or .asc."
            )
        if refusals:
            others = f" and {len(refusals) - 1} more" if len(refusals) > 1 else ""
            self.notes.append(f"This file{others} was passed over. {refusals[0]}")
        return tiles

    def _within(self, entry: _Entry) -> list[Tile]:
        start = entry.start(4)
        if not start:
            raise InputError(f"{entry.label} is empty. Download it again.")
        zipped, gzipped = start in (b"PK\x03\x04", b"PK\x05\x06"), start.startswith(b"\x1f\x8b\x08")
        if (zipped or gzipped) and len(entry.names) > (1 if zipped and self.options.untrusted else _MAX_NESTING):
            raise InputError(f"{entry.label} is packed too many times over. Unpack it first.")
        if zipped:
            return self._among(_members(entry), entry.label)
        if gzipped:
            return self._within(_gunzipped(entry))
        if _SRTM_NAME.search(entry.names[-1]):
            size = entry.size if entry.size is not None else len(entry.start(MAX_SRTM_BYTES + 1))
            return [srtm_tile(entry.label, entry.names, size, lambda: entry.start(size + 1), self.options)]
        if start.startswith(_BYTE_ORDER_MARKS):
            # An ASCII grid that has been through an editor. GDAL reads only plain text.
            path = self._alone(entry, [decode_text(entry.start(MAX_TEXT_BYTES + 1), entry.label).encode()])
        else:
            path = self._alone(entry, entry.chunks(1 << 20)) if self.options.untrusted else entry.gdal_path
        return [raster_tile(entry.label, path, self.options)]

    def _alone(self, entry: _Entry, content: Iterable[bytes]) -> str:
        """A copy in a folder of its own, where GDAL can find no file beside it."""
        copy = Path(self.cleanup.enter_context(tempfile.TemporaryDirectory(prefix="hfterrain-"))) / "raster.dem"
        with copy.open("wb") as file:
            for chunk in content:
                self.bytes_left -= len(chunk)
                if self.bytes_left < 0:
                    raise InputError(
                        f"{entry.label} goes over the limit of {MAX_UNTRUSTED_BYTES / 1e6:g} MB of unpacked rasters. "
                        "Crop it, or use the command line."
                    )
                file.write(chunk)
        return str(copy)


def _may_be_heights(name: str) -> bool:
    return bool(_RASTER_NAME.search(name)) and not _COMPANION_NAME.search(name)


def _on_disk(path: Path) -> _Entry:
    return _Entry((path.name,), str(path.absolute()), lambda: path.open("rb"), path.name, path.stat().st_size)


def _gunzipped(entry: _Entry) -> _Entry:
    @contextlib.contextmanager
    def unpack() -> Iterator[gzip.GzipFile]:
        with entry.open() as packed, gzip.GzipFile(fileobj=packed, mode="rb") as file:
            yield file

    name = re.sub(rf"\.gz{_COPY_MARK}$", "", entry.names[-1], flags=re.IGNORECASE)
    return _Entry((*entry.names, name), f"/vsigzip/{entry.gdal_path}", unpack, entry.label)


def _members(entry: _Entry) -> list[_Entry]:
    with entry.reading() as packed, zipfile.ZipFile(packed) as archive:
        sizes = {info.filename: info.file_size for info in archive.infolist() if not info.is_dir()}
    paths = sorted(path for path in sizes if _may_be_heights(PurePosixPath(path).name))
    return [_member(entry, path, sizes[path], named=len(paths) > 1) for path in paths]


def _member(entry: _Entry, path: str, size: int, named: bool) -> _Entry:
    @contextlib.contextmanager
    def unpack() -> Iterator[IO[bytes]]:
        with entry.open() as packed, zipfile.ZipFile(packed) as archive, archive.open(path) as file:
            yield file

    name = PurePosixPath(path).name
    label = f"{name} in {entry.label}" if named else entry.label
    return _Entry((*entry.names, name), f"/vsizip/{{{entry.gdal_path}}}/{path}", unpack, label, size)
