"""Keeping each spot's result as it comes, so that a search that is stopped resumes with nothing lost.

The file is JSON lines: a header with the format's version, then one line for each spot. A spot's key is a digest of
its radials and of the whole question, so a stored result can never be taken for another search's.
"""

import contextlib
import hashlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from hfterrain.core.errors import InputError

HEADER = {"format": "hfterrain-search", "version": 1}


class SpotResult(NamedTuple):
    merit_db: float
    heights_m: tuple[float, ...]


def digest(*parts: Any) -> str:
    total = hashlib.sha256()
    for part in parts:
        total.update(part.tobytes() if isinstance(part, np.ndarray) else repr(part).encode())
        total.update(b"|")
    return total.hexdigest()[:32]


class Checkpoint:
    def __init__(self, file: BinaryIO | None = None, done: dict[str, SpotResult] | None = None) -> None:
        self._file, self.done = file, done or {}

    def keep(self, key: str, result: SpotResult) -> None:
        if self._file:
            self._file.write(json.dumps({"key": key, **result._asdict()}).encode() + b"\n")


@contextlib.contextmanager
def open_checkpoint(path: Path | None) -> Iterator[Checkpoint]:
    if path is None:
        yield Checkpoint()
        return
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        file = path.open("a+b", buffering=0)
    except OSError as error:
        raise InputError(
            f"Cannot keep a checkpoint in {path}: {error.strerror}. Choose another with `checkpoint`."
        ) from None
    with file:
        file.seek(0)
        stored, header = file.read(), json.dumps(HEADER).encode() + b"\n"
        if header.startswith(stored):  # new, or cut off within its header
            file.write(header[len(stored) :])
            stored = header
        first, *lines = stored.splitlines()
        if _parsed(first) != HEADER:
            raise InputError(
                f"{path} is not a checkpoint of this hfterrain, and is left as it is. Choose another file."
            )
        if not stored.endswith(b"\n"):
            file.write(b"\n")
        done = {}
        for entry in map(_parsed, lines):
            with contextlib.suppress(KeyError, TypeError, ValueError):  # a kill may have cut a line short
                done[entry["key"]] = SpotResult(float(entry["merit_db"]), tuple(map(float, entry["heights_m"])))
        yield Checkpoint(file, done)


def _parsed(line: bytes) -> Any:
    try:
        return json.loads(line)
    except ValueError:
        return None
