"""The bytes of an OpenPF pattern file: a header, then blocks that each start with a type and a length."""

import re
import struct
from dataclasses import dataclass

import numpy as np

from hfterrain.core.arrays import FloatArray
from hfterrain.core.errors import InputError

TOTAL, HORIZONTAL, VERTICAL = 1, 2, 3
"""The types of the blocks that hold gains in dBi."""

_HEADER = struct.Struct("<BHBBBH")  # version, length, and the lengths of its source, title, environment and notes
_BLOCK = struct.Struct("<BH")
# The lengths of its title, environment and notes; MHz; plane and its angle; symmetry; points, first angle and step.
_CUT = struct.Struct("<BBHfBfBHff")
_EZNEC_BLOCK = 140  # EZNEC's own: the start of the model's .ez file
_MAX_CUTS = 5000
_DAMAGED = "The file is damaged: save or copy it again."


@dataclass(frozen=True, eq=False)
class Cut:
    """Gains along one circle.

    Attributes:
        kind: TOTAL, HORIZONTAL or VERTICAL.
        is_upright: It is an elevation cut, at the azimuth `plane_deg`. If not, `plane_deg` is from the zenith.
        is_symmetric: The file says that the rest of the circle is a mirror image.
    """

    kind: int
    freq_mhz: float
    is_upright: bool
    plane_deg: float
    is_symmetric: bool
    angle_deg: FloatArray
    gain_dbi: FloatArray


@dataclass(frozen=True, eq=False)
class PatternFile:
    """`environment` is the file's words on its ground. EZNEC also says by a letter whether that `is_over_ground`."""

    cuts: tuple[Cut, ...]
    environment: str
    is_over_ground: bool


def is_openpf(data: bytes) -> bool:
    """Whether the bytes start with the version, 1.x, and a header that has room for its own texts."""
    if len(data) < _HEADER.size:
        return False
    version, length, *texts = _HEADER.unpack_from(data)
    is_text = data[: _HEADER.size].decode("latin-1").replace("\x1b", " ").isprintable()
    return version >> 4 == 1 and _HEADER.size + sum(texts) <= length <= len(data) and not is_text


def split_file(data: bytes) -> PatternFile:
    """Read the gains. Other blocks are skipped, as the standard asks. Raises InputError if the file is damaged."""
    if not is_openpf(data):
        raise InputError("it is not an OpenPF pattern. Save a 2D plot from the modelling program as a .pf file.")
    _, at, source, title, environment, _ = _HEADER.unpack_from(data)
    texts = [data[_HEADER.size + source + title :][:environment]]
    cuts: list[Cut] = []
    is_over_ground, eznec_elevation_deg = False, 0.0
    end = len(data.rstrip(b"\0\x1a"))
    while at < end:
        kind, length = _BLOCK.unpack(data[at : at + _BLOCK.size].ljust(_BLOCK.size, b"\0"))
        if not _BLOCK.size <= length <= len(data) - at:
            raise InputError(f"its block of type {kind} is cut short. {_DAMAGED}")
        contents = data[at + _BLOCK.size : at + length]
        if kind in (TOTAL, HORIZONTAL, VERTICAL):
            cut, text = _cut(kind, contents, eznec_elevation_deg)
            cuts.append(cut)
            texts.append(text)
        elif kind == _EZNEC_BLOCK and contents[63:65] == b"\x18\x05":
            is_over_ground = contents[54:55] != b"F"
            (eznec_elevation_deg,) = struct.unpack_from("<f", contents, 10)
        if len(cuts) > _MAX_CUTS:
            raise InputError(f"it has over {_MAX_CUTS:,} cuts. Save fewer.")
        at += length
    if not cuts:
        raise InputError("it holds no far-field gains. Save a far-field elevation plot in dBi.")
    words = " ".join(dict.fromkeys(text.decode("latin-1") for text in texts))
    return PatternFile(tuple(cuts), " ".join(re.findall("[!-~]+", words)), is_over_ground)


def _cut(kind: int, contents: bytes, eznec_elevation_deg: float) -> tuple[Cut, bytes]:
    """The cut, and the words on its environment. EZNEC marks every azimuth cut as level, and keeps its true angle."""
    if len(contents) < _CUT.size:
        raise InputError(f"its block of type {kind} is cut short. {_DAMAGED}")
    title, environment, _, freq_mhz, plane, plane_deg, symmetry, count, first_deg, step_deg = _CUT.unpack_from(contents)
    texts_at = _CUT.size + 4 * count
    if not plane and plane_deg == 90:
        plane_deg -= eznec_elevation_deg
    angles_are_sound = abs(plane_deg) <= 360 and abs(first_deg) <= 360 and 0 < abs(step_deg) * (count - 1) <= 720
    if texts_at > len(contents) or plane > 1 or count < 2 or not angles_are_sound or not 1e-3 <= freq_mhz <= 1e6:
        raise InputError(f"its block of type {kind} has an impossible frequency, plane or angle. {_DAMAGED}")
    gain_dbi = np.frombuffer(contents, "<f4", count, _CUT.size)
    if not (gain_dbi < 60).all():
        raise InputError(f"its block of type {kind} holds a gain that is impossible. {_DAMAGED}")
    angle_deg = first_deg + step_deg * np.arange(count)
    cut = Cut(kind, float(f"{freq_mhz:.7g}"), plane == 1, plane_deg, symmetry != 0, angle_deg, gain_dbi.astype(float))
    return cut, contents[texts_at + title :][:environment]
