"""Saving results: the forms that they take, and writing so that no file is ever left half written."""

import contextlib
import json
import uuid
from collections.abc import Mapping
from pathlib import Path

from hfterrain.core.errors import InputError

JSON_VERSION = 1


def json_text(answer: Mapping[str, object]) -> str:
    return json.dumps({"format_version": JSON_VERSION, **answer}, allow_nan=False)


def picture_format(path: Path) -> str:
    if path.suffix.lower() not in (".png", ".svg"):
        raise InputError(f"Cannot tell what kind of picture {path.name} should be. End its name in .png or .svg.")
    return path.suffix.lower()[1:]


def save(path: Path, content: str | bytes) -> Path:
    """Put the whole content in place, or leave what was there. Text is UTF-8, with its line ends as given."""
    partial = path.parent / f".{uuid.uuid4().hex}.partial"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(content.encode("utf-8", "replace") if isinstance(content, str) else content)
        partial.replace(path)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror}. Close it if it is open, or choose another place."
        ) from None
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()
    return path
