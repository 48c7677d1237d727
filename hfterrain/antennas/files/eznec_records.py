"""The bytes of an EZNEC .ez file. No specification is public: the layout was worked out from files and their exports.

A file is little-endian records of 170 bytes. The first is a header. Record n then holds the nth soil, wire, source,
load and line side by side, each as far as the header's count of them goes. Two spare records follow, and in files from
EZNEC 3 on, blocks that each start with a type and a length. Lengths are in metres.
"""

import math
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from hfterrain.core.errors import InputError

RECORD_BYTES = 170
EXPORT_ADVICE = "Save the model from EZNEC as a .nec file, and give that."
DAMAGED = "The file is damaged: save it again from EZNEC."

_SPARE_RECORDS = 2
_SWEEP_BLOCK, _INSULATION_BLOCK, _IDLE_BLOCK = 11, 12, 31
# What block 31 is for is not known. With these contents, it leaves no trace in the model's export.
_IDLE_CONTENTS = struct.pack("<BII12x2f", 1, 0, 1, 1.0, 1.0)


@dataclass(frozen=True)
class Record:
    """One record of the file, whose fields are found by their offsets in bytes."""

    data: bytes

    def numbers(self, offset: int, layout: str) -> tuple[Any, ...]:
        """The values at an offset, by the codes of `struct`. Floats are rounded to the 7 figures that they hold."""
        values = struct.unpack_from("<" + layout, self.data, offset)
        if not all(math.isfinite(value) and abs(value) < 1e15 for value in values):
            raise InputError(f"it holds an impossible number. {DAMAGED}")
        return tuple(float(f"{value:.7g}") if isinstance(value, float) else value for value in values)

    def letter(self, offset: int) -> str:
        """A one-letter code, or an empty string where older versions have none."""
        return chr(self.data[offset]).strip("\0 ")

    def is_blank(self, start: int, stop: int) -> bool:
        return not any(self.data[start:stop])


@dataclass(frozen=True)
class EzFile:
    """`insulation` has three numbers for each wire, if the file has any: permittivity, thickness and loss."""

    header: Record
    records: tuple[Record, ...]
    insulation: tuple[tuple[float, ...], ...]

    def counted(self, offset: int, what: str) -> tuple[Record, ...]:
        """The records that hold one kind of thing, whose count is at that offset in the header."""
        (count,) = self.header.numbers(offset, "H")
        if count > len(self.records):
            raise InputError(f"it counts {count:,} {what}, but has room for {len(self.records):,}. {DAMAGED}")
        return self.records[:count]


def is_eznec(data: bytes) -> bool:
    """Whether the bytes start as a .ez file does. Text has no zero bytes, or in UTF-16 no such letters among them."""
    return len(data) >= RECORD_BYTES and data[54:55] in b"FPR" and data[63:65] == b"\x18\x05" and b"\0" in data[:4]


def split_file(data: bytes) -> EzFile:
    """Cut the file into its records. Raises InputError if it is cut short or holds anything that is not understood."""
    count = int.from_bytes(data[:2], "little")
    records_end = RECORD_BYTES * (1 + count)
    if len(data) >= RECORD_BYTES and not is_eznec(data):
        raise InputError(f"it is not an EZNEC model, or is from a version that is not known. {EXPORT_ADVICE}")
    blocks_start = records_end + _SPARE_RECORDS * RECORD_BYTES
    if len(data) < blocks_start:
        raise InputError(f"it is cut short, at {len(data):,} bytes of at least {blocks_start:,}. Copy it again.")
    if any(data[records_end:blocks_start].removeprefix(b"EC")):
        raise InputError(f"the two records after its wires hold something that is not understood. {EXPORT_ADVICE}")
    header, *records = (Record(data[at : at + RECORD_BYTES]) for at in range(0, records_end, RECORD_BYTES))

    insulation: tuple[tuple[float, ...], ...] = ()
    for kind, contents in _blocks(data, blocks_start):
        if kind == _INSULATION_BLOCK:
            insulation = _insulation(contents, header.numbers(48, "H")[0])
        elif kind != _SWEEP_BLOCK and (kind, contents) != (_IDLE_BLOCK, _IDLE_CONTENTS):
            raise InputError(
                f"it holds a block of type {kind}, which is not understood. That may be a transformer, a network "
                f"or the loss of a line. {EXPORT_ADVICE}"
            )
    return EzFile(header, tuple(records), insulation)


def _blocks(data: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The type and contents of each block. A block's length counts its own six bytes, and zeros may end the file."""
    end = len(data.rstrip(b"\0"))
    while at < end:
        kind, length = struct.unpack("<HI", data[at : at + 6].ljust(6, b"\0"))
        if not 6 < length <= len(data) - at:
            raise InputError(f"its block of type {kind} is cut short or damaged. Copy the file again.")
        yield kind, data[at + 6 : at + length]
        at += length


def _insulation(contents: bytes, wires: int) -> tuple[tuple[float, ...], ...]:
    if contents[:5] != struct.pack("<BI", 1, wires) or len(contents) != 5 + 12 * wires:
        raise InputError(f"its block of type {_INSULATION_BLOCK}, for insulation, is not understood. {EXPORT_ADVICE}")
    return tuple(Record(contents).numbers(at, "3f") for at in range(5, len(contents), 12))
