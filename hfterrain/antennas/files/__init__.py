"""Antenna files: NEC decks in several dialects, EZNEC's .ez, MMANA's .maa, and patterns in OpenPF."""

import re
from pathlib import Path

from hfterrain.antennas.files.eznec import parse_eznec
from hfterrain.antennas.files.eznec_records import is_eznec
from hfterrain.antennas.files.mmana import is_mmana, parse_mmana
from hfterrain.antennas.files.nec.deck import parse_nec
from hfterrain.antennas.files.openpf import parse_openpf
from hfterrain.antennas.files.openpf_blocks import is_openpf
from hfterrain.antennas.files.writing import nec2_doubts, nec_text
from hfterrain.antennas.mom.model import WireModel
from hfterrain.antennas.patterns.pattern import PatternModel
from hfterrain.core.errors import InputError
from hfterrain.core.reading.textfiles import decode_text, read_bytes

__all__ = ["AntennaModel", "nec2_doubts", "nec_text", "parse_model", "read_model"]

AntennaModel = WireModel | PatternModel


def read_model(path: Path) -> AntennaModel:
    """Read an antenna's file. Its format is told by its content, and by its name only if that is damaged.

    Returns:
        The wires of a .nec, .ez or .maa file, or the patterns of a .pf file.

    Raises:
        InputError: If the file cannot be read, or holds anything that could change the answer and is not understood.
    """
    data, suffix = read_bytes(path), path.suffix.lower()
    if is_eznec(data):
        return parse_eznec(data, path.name)
    if is_openpf(data):
        return parse_openpf(data, path.name)
    try:
        return parse_model(decode_text(data, path.name), path.name)
    except InputError:
        if suffix in (".ez", ".ezw"):
            return parse_eznec(data, path.name)
        if suffix in (".pf", ".pf3"):
            return parse_openpf(data, path.name)
        raise


def parse_model(text: str, name: str) -> WireModel:
    """The wire model in the text of a NEC deck or an MMANA file. `name` is the file's, for messages and labels."""
    lines = [line.strip() for line in re.split(r"\r\n?|\n", text.partition("\x1a")[0])]
    return parse_mmana(lines, name) if is_mmana(lines) else parse_nec(lines, name)
