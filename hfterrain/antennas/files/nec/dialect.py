"""Which program a deck was written for. The same card can mean different things to each."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

_CARD = re.compile(r"(?!C[ME])[A-Z]{2}[\s,]*[-0-9]", re.IGNORECASE)
_EZNEC_STAMP = re.compile(r"written\s+by\s+eznec", re.IGNORECASE)
_NEC5_STAMP = re.compile(r"\bNEC-?5\s+format", re.IGNORECASE)
_NEC5_MENTION = re.compile(r"\bNEC-?5\b", re.IGNORECASE)
# NEC-2's EX 4 is a current in empty space, which names no wire. Only NEC-5 has negative segment numbers on EX.
_NEC5_SOURCE = re.compile(r"EX[\s,]*(4[\s,]+[1-9][0-9]*[\s,]+-?[1-9]|0[\s,]+[0-9]+[\s,]+-[1-9])", re.IGNORECASE)


@dataclass(frozen=True)
class Dialect:
    """How to read the cards on which programs differ.

    Attributes:
        is_nec5: Sources, loads and lines sit at the ends of segments, EX 4 is a current, and GN 0 is exact ground.
        gn3_is_exact: GN 3 is Sommerfeld's ground, as in NEC-4.2 and EZNEC 7, and not 4nec2's MININEC type.
        notes: Any doubt about the choice.
    """

    is_nec5: bool = False
    gn3_is_exact: bool = False
    notes: tuple[str, ...] = ()


def dialect_of(lines: Sequence[str]) -> Dialect:
    """Tell the dialect from EZNEC's stamp in the comments, or from a source that only NEC-5 could have."""
    comments = " ".join(line[:200] for line in lines if not _CARD.match(line))
    if _NEC5_STAMP.search(comments) or any(_NEC5_SOURCE.match(line[:200]) for line in lines):
        return Dialect(is_nec5=True, gn3_is_exact=True)
    is_from_eznec = bool(_EZNEC_STAMP.search(comments))
    notes = []
    if _NEC5_MENTION.search(comments) and not is_from_eznec:
        notes.append(
            "The comments mention NEC-5, but the deck is read as NEC-2, with sources at the centres of segments. "
            "If it is for NEC-5, add the line CM NEC-5 format."
        )
    return Dialect(gn3_is_exact=is_from_eznec and "4nec2" not in comments.lower(), notes=tuple(notes))
