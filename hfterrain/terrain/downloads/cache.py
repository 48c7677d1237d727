"""Downloaded terrain on disk: terrain-v1/PRODUCT/FILE/ holds what is known of one remote file, and pieces of it."""

import hashlib
import json
import os
import shutil
import zlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import platformdirs

from hfterrain.core.errors import InputError
from hfterrain.core.saving import save

_LAYOUT = "terrain-v1"
_ANY_LAYOUT = "terrain-v[0-9]*"


class Holding(NamedTuple):
    """What the cache has of one product."""

    product: str
    files: int
    size_bytes: int


class Edition(NamedTuple):
    """One state of a remote file. Providers replace files, and pieces of two editions must never be mixed."""

    size_bytes: int
    tag: str


def cache_folder() -> Path:
    return Path(os.environ.get("HFTERRAIN_CACHE") or platformdirs.user_cache_dir("hfterrain", False)).expanduser()


def cache_contents() -> list[Holding]:
    holdings = []
    for product in sorted(cache_folder().glob(f"{_ANY_LAYOUT}/*/")):
        pieces = list(product.glob("*/*.piece"))
        if pieces:
            files = len({piece.parent for piece in pieces})
            holdings.append(Holding(product.name, files, sum(piece.stat().st_size for piece in pieces)))
    return holdings


def clear_cache() -> None:
    """Only our own folders go, for HFTERRAIN_CACHE may name a folder that holds other things."""
    for layout in cache_folder().glob(_ANY_LAYOUT):
        try:
            shutil.rmtree(layout)
        except OSError as error:
            raise InputError(f"Cannot clear {layout}: {error.strerror or error}. Delete it by hand.") from None


@dataclass(frozen=True)
class CachedFile:
    """Whatever cannot be read back whole counts as not cached.

    What the disk refuses goes into `unsaved`, by its path, so that a download can go on without the cache.
    """

    product: str
    name: str
    unsaved: dict[Path, bytes] = field(default_factory=dict, compare=False)

    @property
    def folder(self) -> Path:
        return cache_folder() / _LAYOUT / self.product / self.name

    def edition(self) -> Edition | None:
        try:
            size_bytes, tag = json.loads(self._read("edition") or b"")
        except ValueError:
            return None
        return Edition(size_bytes, tag)

    def keep_edition(self, edition: Edition) -> None:
        self._write("edition", json.dumps(edition).encode())

    def is_absent_from(self, url: str) -> bool:
        """Tied to the URL, so that a mistyped mirror cannot leave land marked as sea."""
        return self._read("absent") == _digest(url).encode()

    def keep_absent_from(self, url: str) -> None:
        self._write("absent", _digest(url).encode())

    def piece(self, edition: Edition, index: int) -> bytes | None:
        return self._read(_piece_name(edition, index))

    def keep_piece(self, edition: Edition, index: int, data: bytes) -> None:
        self._write(_piece_name(edition, index), data)

    def forget(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)
        for path in [path for path in self.unsaved if path.parent == self.folder]:
            del self.unsaved[path]
        if self._read("edition"):  # the folder is read-only, so hide what it holds
            self.unsaved[self.folder / "edition"] = b""

    def _read(self, name: str) -> bytes | None:
        if self.folder / name in self.unsaved:
            return self.unsaved[self.folder / name] or None
        try:
            stored = (self.folder / name).read_bytes()
        except OSError:
            return None
        return stored[4:] if stored[4:] and stored[:4] == _checksum(stored[4:]) else None

    def _write(self, name: str, data: bytes) -> None:
        try:
            save(self.folder / name, _checksum(data) + data)
        except InputError:
            # On Windows, another process that has just stored the same thing may be holding it open.
            if self._read(name) != data:
                self.unsaved[self.folder / name] = data
        else:
            self.unsaved.pop(self.folder / name, None)


def unsaved_notes(unsaved: dict[Path, bytes]) -> list[str]:
    """What to tell the user if any of a download could not be kept."""
    if not unsaved:
        return []
    return [
        f"The terrain cache in {cache_folder()} cannot be written, so the next run will download this terrain again. "
        "Free some space there, or set HFTERRAIN_CACHE to another folder."
    ]


def _checksum(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(4)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "replace")).hexdigest()[:12]


def _piece_name(edition: Edition, index: int) -> str:
    return f"{_digest(json.dumps(edition))}-{index}.piece"
