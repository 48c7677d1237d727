"""Saving results: the forms that they take, and writing so that no file is ever left half written."""

import contextlib
import json
import sys
import time
import uuid
from collections.abc import Mapping
from pathlib import Path

from hfterrain.core.errors import InputError
from hfterrain.core.filenames import name_fault

JSON_VERSION = 1

# On Windows a virus scanner or the search indexer holds each new file open for a moment.
_WAITS_FOR_HELD_FILE_S = (0.02, 0.05, 0.1, 0.3, 0.5) if sys.platform == "win32" else ()


def json_text(answer: Mapping[str, object]) -> str:
    """An answer as JSON, under the version of its format."""
    return json.dumps({"format_version": JSON_VERSION, **answer}, allow_nan=False)


def picture_format(path: Path) -> str:
    """Return "png" or "svg" by the name's ending, and raise InputError for any other."""
    if path.suffix.lower() not in (".png", ".svg"):
        raise InputError(f"Cannot tell what kind of picture {path.name} should be. End its name in .png or .svg.")
    return path.suffix.lower()[1:]


def save(path: Path, content: str | bytes) -> Path:
    """Put the whole content in place, or leave what was there.

    Args:
        path: The file. Missing folders are made.
        content: Bytes, or text, which is written as UTF-8 with its line ends as given.

    Returns:
        The path.

    Raises:
        InputError: The file cannot be written.
    """
    check_name(path)
    partial = path.parent / f".{uuid.uuid4().hex}.partial"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(content.encode("utf-8", "replace") if isinstance(content, str) else content)
        _replace(partial, path)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror}. If it is open in another program, close it there. "
            "Otherwise choose another place."
        ) from None
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()
    return path


def check_name(path: Path) -> None:
    """On Windows, raise InputError for a path that names a device or a hidden stream, where a file would vanish."""
    if sys.platform != "win32":
        return
    for part in path.parts:
        if part not in (path.anchor, "..") and (fault := name_fault(part)):
            raise InputError(f"Cannot write {path}: {fault}. Choose another name.")


def _replace(partial: Path, path: Path) -> None:
    """Windows refuses to move or replace a file while any program holds it open."""
    for wait_s in _WAITS_FOR_HELD_FILE_S:
        try:
            partial.replace(path)
        except PermissionError:
            time.sleep(wait_s)
        else:
            return
    partial.replace(path)
