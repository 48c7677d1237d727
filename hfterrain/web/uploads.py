"""Files dropped on the page. They are kept under keys made from their content, so that a bookmark finds them again."""

import hashlib
import io
import os
import re
import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from hfterrain.core.errors import InputError
from hfterrain.core.filenames import portable_name
from hfterrain.profiles.folder import zipped_radials

MAX_UPLOAD_BYTES = 600_000_000
MAX_UPLOAD_FILES = 800
MAX_KEPT_BYTES = 2_000_000_000
MAX_KEPT_UPLOADS = 500
MAX_TEXT_UPLOAD_BYTES = 20_000_000

KINDS = ("raster", "profiles", "model", "stats", "log", "parcel", "beside")
_KEY = re.compile(rf"({'|'.join(KINDS)})-[0-9a-f]{{12}}")
_KIND_OF_SUFFIX = (
    dict.fromkeys((".pro", ".csv", ".tsv", ".txt", ".gpx", ".kml", ".kmz", ".xlsx"), "profiles")
    | dict.fromkeys((".nec", ".maa", ".inp", ".ez", ".ezw", ".pf"), "model")
    | {".prn": "stats", ".adi": "log", ".adif": "log", ".geojson": "parcel"}
)
_LONGEST_NAME = 60
_MODELS_AT_ONCE = 8

Named = tuple[str, BinaryIO]


@dataclass(frozen=True)
class Upload:
    key: str
    kind: str
    folder: Path
    files: tuple[Path, ...]

    @property
    def title(self) -> str:
        return self.files[0].name + (f" and {len(self.files) - 1} more" if len(self.files) > 1 else "")


def sort_files(files: Sequence[Named], asked_kind: str = "") -> list[tuple[str, list[Named]]]:
    """What was dropped together, as uploads: the terrain, each model, the statistics, a log and a parcel.

    `asked_kind` is what the button that chose the files was for, whatever their names.
    """
    by_kind: dict[str, list[Named]] = {kind: [] for kind in KINDS}
    for name, file in files:
        if name.startswith("."):  # macOS leaves a hidden twin of each file on foreign disks
            continue
        if radials := name.lower().endswith(".zip") and zipped_radials(file, name):
            by_kind["profiles"] += [(each, io.BytesIO(content)) for each, content in radials.items()]
        else:
            by_kind[asked_kind if asked_kind in KINDS else _kind_of(name, file)].append((name, file))
    rasters, profiles, models, stats, logs, parcels, beside = by_kind.values()
    if not any(by_kind.values()):
        raise InputError("No file arrived. Give a raster, .PRO files, an antenna model or a .PRN file.")
    if len(models) > _MODELS_AT_ONCE or max(map(len, (stats, logs, parcels))) > 1:
        raise InputError(f"Give up to {_MODELS_AT_ONCE} antenna models and one .PRN file, log or parcel at a time.")
    has_radials = any(name.lower().endswith(".pro") for name, _ in profiles)
    # A folder of radials often holds other things too, and so does a raster's download.
    terrain = ("profiles", profiles) if has_radials or not rasters else ("raster", rasters)
    batches = [terrain, ("stats", stats), ("log", logs), ("parcel", parcels), ("beside", beside)]
    batches += [("model", [model]) for model in models]
    return [(kind, batch) for kind, batch in batches if batch]


def _kind_of(name: str, file: BinaryIO) -> str:
    """By its suffix, but a .csv or .txt file may as well be a grid of heights as a profile."""
    from hfterrain.terrain.files.xyz import SNIFF_BYTES, is_text_grid

    file.seek(0)
    start = file.read(SNIFF_BYTES)
    file.seek(0)
    kind = _KIND_OF_SUFFIX.get(Path(stored_name(name)).suffix.lower(), "raster")
    return "raster" if kind == "profiles" and is_text_grid(start, name) else kind


def stored_name(name: str) -> str:
    """As near to the browser's as every system allows: tiles and radials tell their place by their names."""
    bare = re.split(r"[/\\]", name)[-1].replace("@", "_")  # in an antenna's description, @ starts the height
    return portable_name(bare[-_LONGEST_NAME:])


@dataclass(frozen=True)
class Uploads:
    root: Path

    @staticmethod
    def is_key(text: str) -> bool:
        """Whether the text has the form of an upload's key."""
        return bool(_KEY.fullmatch(text))

    def find(self, key: str, *kinds: str) -> Upload:
        """A key is never a path: only those that `keep` can give are looked for."""
        match, folder = _KEY.fullmatch(key), self.root / key
        if (
            not match
            or match[1] not in (kinds or KINDS)
            or not folder.is_dir()
            or not (files := sorted(folder.iterdir()))
        ):
            raise InputError("A file that this address names is not kept here any more. Open it again.")
        return Upload(key, match[1], folder, tuple(files))

    def keep(self, kind: str, files: Sequence[Named]) -> Upload:
        try:
            self.root.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(prefix=".partial-", dir=self.root) as scratch:
                folder = Path(scratch) / "files"
                key = f"{kind}-{_fill(folder, kind, files)}"
                if not (self.root / key).is_dir():
                    folder.rename(self.root / key)
            os.utime(self.root / key)
        except OSError as error:
            raise InputError(f"Cannot keep the files in {self.root}: {error.strerror}. Make room there.") from None
        self._forget_the_oldest()
        return self.find(key, kind)

    def forget(self, upload: Upload) -> None:
        shutil.rmtree(upload.folder, ignore_errors=True)

    def _forget_the_oldest(self) -> None:
        folders = [each for each in self.root.iterdir() if _KEY.fullmatch(each.name)]
        kept_bytes = 0
        for count, folder in enumerate(sorted(folders, key=lambda each: -each.stat().st_mtime_ns)):
            kept_bytes += sum(file.stat().st_size for file in folder.iterdir())
            if count and (kept_bytes > MAX_KEPT_BYTES or count >= MAX_KEPT_UPLOADS):
                shutil.rmtree(folder, ignore_errors=True)


def _fill(folder: Path, kind: str, files: Sequence[Named]) -> str:
    """Returns the digest of the names and the content."""
    folder.mkdir()
    digest, size = hashlib.sha256(), 0
    for name, source in sorted(files, key=lambda file: file[0]):
        path = folder / stored_name(name)
        if path.exists():
            raise InputError(f"Two of the files are named {path.name}. Rename one, or leave it out.")
        with path.open("wb") as copy:
            shutil.copyfileobj(source, copy)
        size += path.stat().st_size
        if kind not in ("raster", "log", "beside") and size > MAX_TEXT_UPLOAD_BYTES:
            raise InputError(
                f"{path.name} goes over the page's limit of {MAX_TEXT_UPLOAD_BYTES // 10**6} MB of text files. "
                "Are they the right ones?"
            )
        with path.open("rb") as copy:
            digest.update(path.name.encode() + hashlib.file_digest(copy, "sha256").digest())
    return digest.hexdigest()[:12]
