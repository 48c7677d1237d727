"""Model files: NEC-2 decks, in 4nec2's dialect too, and MMANA's .maa."""

import re
from pathlib import Path

from hfterrain.antennas.files.mmana import is_mmana, parse_mmana
from hfterrain.antennas.files.nec import parse_nec
from hfterrain.antennas.files.writing import nec_text
from hfterrain.antennas.mom.model import WireModel
from hfterrain.core.errors import InputError
from hfterrain.core.reading.textfiles import read_text

__all__ = ["nec_text", "parse_model", "read_model"]


def read_model(path: Path) -> WireModel:
    if path.suffix.lower() in (".ez", ".ezw"):
        raise InputError(f"{path.name} is in EZNEC's own format. Save it as a .nec file from EZNEC or 4nec2.")
    return parse_model(read_text(path), path.name)


def parse_model(text: str, name: str) -> WireModel:
    """The format is told by the content. `name` is the file's, for messages and labels."""
    lines = [line.strip() for line in re.split(r"\r\n?|\n", text.partition("\x1a")[0])]
    return parse_mmana(lines, name) if is_mmana(lines) else parse_nec(lines, name)
