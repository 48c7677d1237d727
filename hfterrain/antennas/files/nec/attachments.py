"""NEC's cards that put things on segments: sources, loads, materials, lines and networks."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from hfterrain.antennas.files.nec.cards import Card
from hfterrain.antennas.files.nec.expressions import evaluate
from hfterrain.antennas.files.nec.geometry import point_along
from hfterrain.antennas.mom.model import (
    Circuit,
    Feed,
    FixedImpedance,
    Insulation,
    Line,
    Load,
    Network,
    ParallelRLC,
    Place,
    SeriesRLC,
    Trap,
    Wire,
    WireModel,
)
from hfterrain.core.errors import InputError

DEFAULT_TRAP_Q = 100.0


@dataclass(frozen=True)
class Metal:
    """A wire's material. NEC's LD 5."""

    conductivity_s_m: float
    permeability: float


@dataclass(frozen=True)
class PerMetre:
    """A load that is spread along a wire. NEC's LD 2 and LD 3."""

    circuit: SeriesRLC | ParallelRLC


Segment = tuple[int, int]
"""A wire's index, and a segment's on that wire."""


@dataclass(frozen=True)
class Loading:
    """What one LD card does: the same on each of some segments, or in NEC-5 one circuit at a `joint`."""

    segments: tuple[Segment, ...]
    part: Circuit | Metal | PerMetre | Insulation
    joint: Place | None = None


class Segments:
    """Finds segments as NEC numbers them: from 1, through all the wires of a tag, or of the model for tag 0.

    With `at_ends`, as in NEC-5, a place is the end of a segment, or its start if the number is negative.
    """

    def __init__(self, wires: Sequence[Wire], at_ends: bool = False) -> None:
        self.at_ends = at_ends
        self.wires = tuple(wires)
        self.by_tag: dict[int, list[Segment]] = defaultdict(list)
        for index, wire in enumerate(wires):
            for tag in {0, wire.tag}:
                self.by_tag[tag] += [(index, segment) for segment in range(wire.segments)]

    def place(self, card: Card, tag_field: int, end_field: int | None = None) -> Place:
        """The place named by a tag and the segment number after it. In NEC-5, `end_field` may choose end 1 or 2."""
        segments = self._tagged(card, tag_field)
        number = self._number(card, tag_field + 1, len(segments))
        if self.at_ends and not card.text(tag_field + 1).endswith("%") and 1 <= abs(number) <= len(segments):
            wire, segment = segments[round(abs(number)) - 1]
            end = card.integer(end_field) if end_field else 0
            if end not in (0, 1, 2):
                raise InputError(f"{card.name} names end {end} of a segment. In NEC-5, give 1 or 2.")
            is_at_start = end == 1 if end else number < 0
            return Place(wire, (segment + (0 if is_at_start else 1)) / self.wires[wire].segments)
        if not 1 <= number <= len(segments):
            raise self._missing(card, tag_field, number)
        wire, segment = segments[round(number) - 1]
        return Place(wire, (segment + 0.5 + number - round(number)) / self.wires[wire].segments)

    def span(self, card: Card) -> tuple[Segment, ...]:
        segments = self._tagged(card, 1)
        first, last = (round(self._number(card, index, len(segments))) for index in (2, 3))
        if first == 0:
            return tuple(segments[: last or None] if card.integer(1) else segments)
        if not 1 <= first <= len(segments) or 0 != last < first:
            raise self._missing(card, 1, first, last)
        return tuple(segments[first - 1 : last or first])

    def _tagged(self, card: Card, tag_field: int) -> list[Segment]:
        tag = card.integer(tag_field)
        if tag not in self.by_tag:
            raise InputError(f"{card.name} names the tag {tag}, which no wire has. Check the tags.")
        return self.by_tag[tag]

    @staticmethod
    def _number(card: Card, index: int, count: int) -> float:
        """4nec2 also takes a percentage of the way along."""
        if not card.text(index).endswith("%"):
            return card.integer(index)
        percent = evaluate(card.text(index)[:-1], card.symbols)
        if not 0 <= percent <= 100:
            raise InputError(f"{card.text(index)} is off the wire. Give 0% to 100%.")
        return min(max(percent / 100 * count + 0.5, 1), count)

    def _missing(self, card: Card, tag_field: int, first: float, last: int = 0) -> InputError:
        tag = card.integer(tag_field)
        return InputError(
            f"{card.name} names segment {first:g}{f' to {last}' if last else ''}, but those of "
            f"{f'tag {tag}' if tag else 'the model'} run from 1 to {len(self.by_tag[tag])}. Choose among them."
        )


def read_feed(card: Card, segments: Segments) -> Feed:
    """The source on an EX card. A current is EX 6 in 4nec2 and NEC-4.2, and EX 4 in NEC-5."""
    kind = card.integer(0)
    is_current = kind == 6 or (kind == 4 and segments.at_ends)
    if kind not in (0, 5) and not is_current:
        raise InputError(
            f"EX {kind} is not a source on a wire. Plane waves and free currents are not supported: "
            "feed the antenna with EX 0 (volts) or EX 6 (amperes)."
        )
    value = complex(*card.numbers(4, 2))
    place = segments.place(card, 1, end_field=3)
    if is_current:
        return Feed(place, value, "current")
    return Feed(place, value or 1.0)  # NEC takes a blank voltage for 1 V


def read_two_port(card: Card, segments: Segments) -> Line | Network:
    """The line on a TL card, or the network on an NT. A length of zero or less is the straight distance."""
    start, end = segments.place(card, 0), segments.place(card, 2)
    first, second, third = (complex(*card.numbers(index, 2)) for index in (4, 6, 8))
    if card.name == "NT":
        return Network(start, end, first, second, third)
    impedance_ohm, length_m = first.real, max(first.imag, 0.0)
    if not impedance_ohm:
        raise InputError("TL needs an impedance. Check its fifth field.")
    return Line(start, end, abs(impedance_ohm), length_m or None, impedance_ohm < 0, second, third)


def read_loading(card: Card, segments: Segments) -> Loading:
    """What an LD or IS card puts on the wires."""
    if segments.at_ends and card.name == "LD" and card.integer(0) in (0, 1, 4, 6) and card.is_set(2):
        return Loading((), _part(card), segments.place(card, 1, end_field=3))
    return Loading(segments.span(card), _sleeve(card) if card.name == "IS" else _part(card))


def _part(card: Card) -> Circuit | Metal | PerMetre | Insulation:
    match kind := card.integer(0):
        case 0 | 1 | 2 | 3:
            circuit = (ParallelRLC if kind % 2 else SeriesRLC)(*card.numbers(4, 3))
            return circuit if kind < 2 else PerMetre(circuit)
        case 4:
            return FixedImpedance(complex(*card.numbers(4, 2)))
        case 5:
            if card.number(4) <= 0:
                raise InputError("LD 5 needs a conductivity above zero. Copper has 5.8e7 S/m.")
            return Metal(card.number(4), max(card.number(5), 1.0) if card.is_set(5) else 1.0)
        case 6:
            q, inductance_h, capacitance_f = card.numbers(4, 3)
            return Trap(inductance_h, capacitance_f, q or DEFAULT_TRAP_Q)
        case 7:
            return _sleeve(card)
    raise InputError(f"LD {kind} is not a known kind of load. Use LD 0 to LD 7.")


def _sleeve(card: Card) -> Insulation:
    """4nec2's LD 7, or NEC-4's IS, which has a conductivity before the radius."""
    if card.number(4) < 1:
        raise InputError("insulation needs a permittivity of 1 or more. Give that first, then its outer radius.")
    if card.name == "IS" and card.number(5) > 1e-6:
        raise InputError("insulation that conducts is not supported. Set its conductivity to 0.")
    return Insulation(card.number(4), card.number(6 if card.name == "IS" else 5))


def assemble(
    wires: Sequence[Wire], feeds: Sequence[Feed], loadings: Sequence[Loading], two_ports: Sequence[Line | Network]
) -> WireModel:
    """Cut each wire where its material changes, and move all places on to the pieces."""
    coats: dict[Segment, list[Metal | PerMetre | Insulation]] = defaultdict(list)
    loads: list[Load] = []
    for loading in loadings:
        if loading.joint and isinstance(loading.part, Circuit):
            loads.append(Load(loading.joint, loading.part))
        for wire, segment in loading.segments:
            if isinstance(loading.part, Metal | PerMetre | Insulation):
                coats[wire, segment].append(loading.part)
            else:
                loads.append(Load(Place.on_segment(wire, segment, wires[wire].segments), loading.part))

    pieces: list[Wire] = []
    notes: list[str] = []
    homes: dict[Segment, tuple[int, int]] = {}  # the piece, and how many of the wire's segments come before it
    for index, whole in enumerate(wires):
        for coat, group in groupby(range(whole.segments), key=lambda segment: coats[index, segment]):
            run = list(group)
            homes |= dict.fromkeys(((index, segment) for segment in run), (len(pieces), run[0]))
            start_m, end_m = (point_along(whole, node / whole.segments) for node in (run[0], run[-1] + 1))
            pieces.append(_coated(replace(whole, start_m=start_m, end_m=end_m, segments=len(run)), coat, notes))

    def on_piece(place: Place) -> Place:
        segments = wires[place.wire].segments
        along = place.fraction * segments
        piece, before = homes[place.wire, min(int(along), segments - 1)]
        if pieces[piece].segments == segments:
            return Place(piece, place.fraction)
        return Place(piece, min((along - before) / pieces[piece].segments, 1.0))

    lines = tuple(line for line in two_ports if isinstance(line, Line))
    networks = tuple(network for network in two_ports if isinstance(network, Network))
    model = WireModel(tuple(pieces), tuple(feeds), tuple(loads), lines, networks, notes=tuple(notes[:1]))
    return model.with_places(on_piece)


def _coated(wire: Wire, coat: Sequence[Metal | PerMetre | Insulation], notes: list[str]) -> Wire:
    step_m = wire.length_m / wire.segments
    for part in coat:
        if isinstance(part, Metal):
            # NEC adds the losses of all the cards on a segment, and loss goes as the root of resistivity.
            root = wire.conductivity_s_m**-0.5 + part.conductivity_s_m**-0.5
            conductivity_s_m = part.conductivity_s_m if wire.conductivity_s_m == math.inf else root**-2
            wire = replace(wire, conductivity_s_m=conductivity_s_m, permeability=part.permeability)
        elif isinstance(part, PerMetre):
            # NEC multiplies the capacitance by the segment's length, as it does the resistance and inductance.
            circuit = replace(part.circuit, capacitance_f=part.circuit.capacitance_f * step_m**2)
            wire = replace(wire, per_metre=(*wire.per_metre, circuit))
        elif part.outer_radius_m > wire.radius_m:
            wire = replace(wire, insulation=part)
        else:
            notes.append(
                f"Wires thicker than their insulation, such as {wire.label}, are left bare. "
                "LD 7 takes the radius over the insulation, in metres, and not its thickness."
            )
    return wire
