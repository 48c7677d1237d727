"""Keeping each spot's result as it comes, so that a search that is stopped resumes with nothing lost.

The file is JSON lines: a header with the format's version, then one line for each spot. A spot's key is a digest of
its radials and of the whole question, so a stored result can never be taken for another search's.
"""

import contextlib
import json
import logging
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from hfterrain.core.errors import InputError
from hfterrain.terrain.downloads.cache import cache_folder

HEADER = {"format": "hfterrain-search", "version": 1}


class SpotResult(NamedTuple):
    merit_db: float
    heights_m: tuple[float, ...]


class Checkpoint:
    """`done` holds the results that earlier runs stored, by key. Without a file, new ones are not stored."""

    def __init__(self, file: BinaryIO | None = None, done: dict[str, SpotResult] | None = None) -> None:
        self._file, self.done = file, done or {}

    def keep(self, key: str, result: SpotResult) -> None:
        """Store a spot's result. If the disk refuses it, say so once and let the search go on."""
        if self._file is None:
            return
        try:
            self._file.write(json.dumps({"key": key, **result._asdict()}).encode() + b"\n")
        except OSError as error:
            _go_on_without(f"Cannot add to the checkpoint {self._file.name}: {error.strerror}.")
            self._file = None


@contextlib.contextmanager
def open_checkpoint(path: Path | None) -> Iterator[Checkpoint]:
    """Open a checkpoint, or start one, for the length of a search.

    Args:
        path: The file, or None to store nothing. One in the cache is a convenience that the user did not ask for, so
            if it cannot be used the search goes on without it.

    Raises:
        InputError: A file outside the cache cannot be written, or holds something else.
    """
    with contextlib.ExitStack() as open_files:
        checkpoint = Checkpoint()
        if path is not None:
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                file = open_files.enter_context(path.open("a+b", buffering=0))
                checkpoint = Checkpoint(file, _stored_results(file))
            except (OSError, _OtherContentError) as error:
                reason = error.strerror if isinstance(error, OSError) else str(error)
                trouble = f"Cannot keep a checkpoint in {path}: {reason}."
                if not path.is_relative_to(cache_folder()):
                    raise InputError(f"{trouble} Choose another file with `checkpoint`.") from None
                _go_on_without(trouble)
        yield checkpoint


def forget_checkpoint(path: Path) -> None:
    """Delete the checkpoint of a search that has ended. One that cannot be deleted does no harm, and is left."""
    with contextlib.suppress(OSError):
        path.unlink()


class _OtherContentError(Exception):
    """The file holds something other than a checkpoint of this version."""


def _stored_results(file: BinaryIO) -> dict[str, SpotResult]:
    """Read the file, and leave it with a whole header and a whole last line, ready to be added to."""
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    stored, header = file.read(size), json.dumps(HEADER).encode() + b"\n"
    if header.startswith(stored):  # new, or cut off within its header
        file.write(header[len(stored) :])
        return {}
    first, *lines = stored.splitlines()
    if _parsed(first) != HEADER:
        raise _OtherContentError("it is not a checkpoint of this hfterrain, and is left as it is")
    if not stored.endswith(b"\n"):
        file.write(b"\n")
    done = {}
    for entry in map(_parsed, lines):
        with contextlib.suppress(KeyError, TypeError, ValueError):  # a kill may have cut a line short
            done[entry["key"]] = SpotResult(float(entry["merit_db"]), tuple(map(float, entry["heights_m"])))
    return done


def _go_on_without(trouble: str) -> None:
    logging.getLogger("hfterrain").warning(
        "%s The search goes on, but if it is stopped, the spots from here on must be solved again.", trouble
    )


def _parsed(line: bytes) -> Any:
    try:
        return json.loads(line)
    except ValueError:
        return None
