"""Reading a NEC deck: what the cards after the geometry ask for, and which cards are known at all."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from hfterrain.antennas.files.nec.attachments import Segments, assemble, read_feed, read_loading, read_two_port
from hfterrain.antennas.files.nec.cards import Card, at_line, read_cards
from hfterrain.antennas.files.nec.current_sources import with_current_sources
from hfterrain.antennas.files.nec.dialect import Dialect, dialect_of
from hfterrain.antennas.files.nec.geometry import GEOMETRY_CARDS, Structure, check_wire
from hfterrain.antennas.files.nec.grounds import DeckGround, read_ground, read_second_ground
from hfterrain.antennas.mom.model import FREE_SPACE, MAX_SEGMENTS, ModelGround, WireModel
from hfterrain.core.errors import InputError

MAX_FREQUENCIES = 10_000
MAX_SEGMENTS_LOADED = 10 * MAX_SEGMENTS

_KINDS = {"NT": "TL", "IS": "LD"}
# These choose what NEC prints, or how it approximates.
_HARMLESS = {"EK", "KH", "PT", "PQ", "PL", "PS", "CP", "WG", "GP", "MP", "MX", "LE", "LH", "ZO", "Z0", "EN"}
_PATCHES = "surface patches ({}) are not supported. Model the surface as a grid of wires."
_REFUSED = {
    "SP": _PATCHES,
    "SM": _PATCHES,
    "SC": _PATCHES,
    "GF": "a stored structure ({}) is not supported. Put its wires in this deck.",
    "CW": "NEC-4's hanging wire ({}) is not supported. Model the sag with several GW cards.",
}


@dataclass
class _Deck:
    """NEC runs at each RP or XQ, and cards of one kind that come after a run replace those before it.

    A deck need not ask for a run at all, so the model is the deck's last state. `runs_mhz` holds the frequencies
    that were run in that state.
    """

    dialect: Dialect
    structure: Structure = field(default_factory=Structure)
    notes: list[str] = field(default_factory=list)
    groups: dict[str, list[Any]] = field(default_factory=lambda: {"EX": [], "LD": [], "TL": []})
    already_run: set[str] = field(default_factory=set)
    ground: DeckGround | None = None
    ground_flag: int = 0
    freqs_mhz: list[float] = field(default_factory=list)
    runs_mhz: dict[float, None] = field(default_factory=dict)
    segments_loaded: int = 0
    geometry_ended: bool = False
    previous_card: str = ""

    @cached_property
    def segments(self) -> Segments:
        self.geometry_ended = True
        if not self.structure.wires:
            raise InputError("there are no wires above this line. Put the GW cards first.")
        return Segments(self.structure.wires, at_ends=self.dialect.is_nec5)

    def group(self, kind: str, card: Card) -> list[Any]:
        """The things of one kind so far, for a card to add to."""
        if kind in self.already_run:
            self.supersede(kind, card)
            self.groups[kind] = []
        elif self.groups[kind] and _KINDS.get(self.previous_card, self.previous_card) != kind:
            self.notes.append(
                f"All the {card.name} cards count here. NEC drops those that another card parts from the last."
            )
        return self.groups[kind]

    def supersede(self, kind: str, card: Card) -> None:
        self.already_run.remove(kind)
        self.runs_mhz.clear()
        self.notes.append(f"The deck holds several runs, and the last is solved: its {card.name} cards replace others.")


def parse_nec(lines: Sequence[str], name: str) -> WireModel:
    """The model in a deck's lines. `name` is the file's. Raises InputError, with the line, for what cannot be read."""
    if not any(re.match(r"(G[WAHF]|S[PM]|CW)([\s,0-9]|$)", line, re.IGNORECASE) for line in lines):
        raise InputError(f"{name} has no wires. Give a NEC deck with GW cards, or a .ez, .maa or .pf file.")
    deck = _Deck(dialect_of(lines))
    for card in read_cards(lines, name):
        if card.name == "NX":
            deck.notes.append(f"Only the first model in the deck is solved: another starts on line {card.line}.")
            break
        with at_line(name, card.line):
            _apply(deck, card)
        deck.previous_card = card.name
    try:
        return _model(deck, name)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _apply(deck: _Deck, card: Card) -> None:
    if card.name != "GC":
        deck.structure.refuse_unfinished()
    if card.name in GEOMETRY_CARDS:
        if deck.geometry_ended:
            raise InputError(f"{card.name} comes after the end of the geometry. Move it above GE, EX, LD and TL.")
        GEOMETRY_CARDS[card.name](deck.structure, card)
    elif card.name in _CONTROL_CARDS:
        _CONTROL_CARDS[card.name](deck, card)
    elif card.name in _REFUSED:
        raise InputError(_REFUSED[card.name].format(card.name))
    elif card.name not in _HARMLESS:
        raise InputError(
            f"'{card.name}' is not a known card, and could change the answer. "
            "Remove the line, or start it with CM if it is a comment."
        )


def _end_geometry(deck: _Deck, card: Card) -> None:
    deck.geometry_ended = True
    deck.ground_flag = card.integer(0) if card.is_set(0) else 0


def _feed(deck: _Deck, card: Card) -> None:
    deck.group("EX", card).append(read_feed(card, deck.segments))


def _load(deck: _Deck, card: Card) -> None:
    loadings = deck.group("LD", card)
    if card.integer(0) == -1:
        loadings.clear()
        return
    loadings.append(read_loading(card, deck.segments))
    deck.segments_loaded += len(loadings[-1].segments)
    if deck.segments_loaded > MAX_SEGMENTS_LOADED:
        raise InputError(f"the deck has over {MAX_SEGMENTS_LOADED:,} loads on segments. Use fewer LD cards.")


def _two_port(deck: _Deck, card: Card) -> None:
    two_ports = deck.group("TL", card)
    if card.text(1) == "-1" and not (deck.dialect.is_nec5 and card.is_set(2)):
        two_ports.clear()
    else:
        two_ports.append(read_two_port(card, deck.segments))


def _frequencies(deck: _Deck, card: Card) -> None:
    count, first = max(card.integer(1), 1), card.number(4)
    if count + len(deck.runs_mhz) > MAX_FREQUENCIES:
        raise InputError(f"the deck asks for over {MAX_FREQUENCIES:,} frequencies. Take larger steps.")
    step, is_ratio = card.number(5) if count > 1 else 0.0, card.integer(0) == 1
    freqs_mhz = [first]
    while len(freqs_mhz) < count and step:
        freqs_mhz.append(freqs_mhz[-1] * step if is_ratio else first + step * len(freqs_mhz))
    if not all(1e-3 <= freq_mhz <= 1e6 for freq_mhz in freqs_mhz):
        raise InputError("FR gives an impossible frequency. Write it in MHz, as in FR 0 1 0 0 14.2 0.")
    deck.freqs_mhz = [float(f"{freq_mhz:.10g}") for freq_mhz in freqs_mhz]


def _ground(deck: _Deck, card: Card) -> None:
    if "GN" in deck.already_run:
        deck.supersede("GN", card)
    deck.ground = read_ground(card, deck.dialect)


def _second_ground(deck: _Deck, card: Card) -> None:
    deck.ground = read_second_ground(card, deck.ground, deck.dialect)


def _run(deck: _Deck, card: Card) -> None:
    deck.already_run |= {kind for kind, things in deck.groups.items() if things} | ({"GN"} if deck.ground else set())
    if deck.freqs_mhz and not {deck.freqs_mhz[0], deck.freqs_mhz[-1]} <= deck.runs_mhz.keys():
        deck.runs_mhz |= dict.fromkeys(deck.freqs_mhz)


_CONTROL_CARDS: dict[str, Callable[[_Deck, Card], None]] = {
    "GE": _end_geometry,
    "EX": _feed,
    "LD": _load,
    "IS": _load,
    "TL": _two_port,
    "NT": _two_port,
    "FR": _frequencies,
    "GN": _ground,
    "GD": _second_ground,
    "RP": _run,
    "XQ": _run,
    "NE": _run,
    "NH": _run,
}


def _model(deck: _Deck, name: str) -> WireModel:
    deck.structure.refuse_unfinished()
    for wire in deck.structure.wires:
        check_wire(wire)
    if not deck.groups["EX"]:
        raise InputError("the antenna has no source. Add a card such as EX 0 1 11 0 1 0, for segment 11 of tag 1.")
    model = assemble(deck.structure.wires, deck.groups["EX"], deck.groups["LD"], deck.groups["TL"])
    freqs_mhz = tuple(deck.runs_mhz | dict.fromkeys(deck.freqs_mhz))
    ground = _final_ground(deck, freqs_mhz)
    ground_notes = deck.ground.notes if deck.ground else ()
    notes = (*deck.dialect.notes, *deck.structure.notes, *deck.notes, *ground_notes, *model.notes)
    return with_current_sources(
        replace(model, ground=ground, freqs_mhz=freqs_mhz, name=name, notes=tuple(dict.fromkeys(notes)))
    )


def _final_ground(deck: _Deck, freqs_mhz: Sequence[float]) -> ModelGround:
    if deck.ground is None and deck.ground_flag:
        deck.notes.append("GE asks for a ground, but no GN card says which, so the model is in free space, as in NEC.")
    ground = deck.ground.at(freqs_mhz) if deck.ground else FREE_SPACE
    on_ground = (min(abs(wire.start_m[2]), abs(wire.end_m[2])) < 1e-6 for wire in deck.structure.wires)
    if ground != FREE_SPACE and deck.ground_flag != 1 and any(on_ground):
        deck.notes.append("Wires that end on the ground are joined to it here. Without GE 1, NEC leaves them open.")
    return ground
