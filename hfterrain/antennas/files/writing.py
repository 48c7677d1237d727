"""Writing a model in the plain cards that every NEC-2 program reads."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from hfterrain.antennas.mom.model import (
    Circuit,
    FixedImpedance,
    ModelGround,
    ParallelRLC,
    Place,
    SeriesRLC,
    Trap,
    Wire,
    WireModel,
)
from hfterrain.core.errors import InputError

_GROUND_NUMBERS = {"free-space": -1, "reflection": 0, "perfect": 1, "real": 2, "mininec": 3}


def nec_text(model: WireModel) -> str:
    """Wires are tagged from 1 in order, and divided afresh where that puts a segment's centre at each place.

    Only what NEC-2 cannot say is written in 4nec2's dialect: several current sources (EX 6), and MININEC-type
    ground (GN 3). A coil's Q becomes a resistance at the model's middle frequency.
    """
    wires = [_bare(wire) for wire in _redivided(model)]

    def at(place: Place) -> tuple[int, int]:
        segments = wires[place.wire].segments
        return place.wire + 1, min(int(place.fraction * segments) + 1, segments)

    cards = [f"CM {line}" for text in (model.name, *model.notes) for line in textwrap.wrap(_ascii(text), 75)]
    cards.append("CE")
    cards += [_card("GW", tag, w.segments, *w.start_m, *w.end_m, w.radius_m) for tag, w in enumerate(wires, 1)]
    cards += [_card("GE", int(model.ground.kind != "free-space")), _ground_card(model.ground)]
    for tag, wire in enumerate(wires, 1):
        cards += _material_cards(tag, wire, model)
    for load in model.loads:
        kind, values = _load_fields(load.circuit, model)
        cards.append(_card("LD", kind, *at(load.place), at(load.place)[1], *values))
    for line in model.lines:
        length_m = line.length_m or math.dist(model.position_m(line.start), model.position_m(line.end))
        values = (line.impedance_ohm * (-1 if line.crossed else 1), length_m / line.velocity_factor)
        cards.append(
            _card("TL", *at(line.start), *at(line.end), *values, *_parts(line.start_shunt_s, line.end_shunt_s))
        )
    for net in model.networks:
        cards.append(_card("NT", *at(net.start), *at(net.end), *_parts(net.y11_s, net.y12_s, net.y22_s)))
    for feed in model.feeds:
        # NEC would take a source of zero volts, which is a plain wire, for one of 1 V.
        kind = 6 if feed.kind == "current" and len(model.feeds) > 1 else 0
        cards.append(_card("EX", kind, *at(feed.place), 0, *_parts(feed.value or 1e-15)))
    for frequency_card in _frequency_cards(model.freqs_mhz):
        cards += [frequency_card, _card("RP", 0, 37 if model.ground.kind == "free-space" else 19, 73, 1000, 0, 0, 5, 5)]
    return "\n".join([*cards, "EN", ""])


def _ascii(text: str) -> str:
    return "".join(char if " " <= char <= "~" else {"Ω": "ohm", "µ": "u", "°": " deg"}.get(char, " ") for char in text)


def _card(name: str, *values: float) -> str:
    """Rounding errors of the geometry are written as zero, to keep a card short."""
    return " ".join([name, *(f"{(round(value, 9) if name == 'GW' else value) + 0:.8g}" for value in values)])


def _parts(*values: complex) -> list[float]:
    return [part for value in values for part in (value.real, value.imag)]


def _redivided(model: WireModel) -> list[Wire]:
    fractions: dict[int, set[float]] = defaultdict(set)
    places = [thing.place for things in (model.feeds, model.loads) for thing in things]
    places += [place for things in (model.lines, model.networks) for link in things for place in (link.start, link.end)]
    for place in places:
        if 0 < place.fraction < 1:
            fractions[place.wire].add(place.fraction)

    def best_count(fewest: int, wanted: set[float]) -> int:
        def miss(count: int) -> float:
            return round(max((abs(fraction * count % 1 - 0.5) for fraction in wanted), default=0), 2)

        return min(range(fewest, 2 * fewest + 2), key=miss) if miss(fewest) else fewest

    return [replace(w, segments=best_count(w.segments, fractions[index])) for index, w in enumerate(model.wires)]


def _bare(wire: Wire) -> Wire:
    """A thicker bare wire has the insulated one's capacitance; its inductance and loss are then put back."""
    if not wire.insulation:
        return wire
    growth = (wire.insulation.outer_radius_m / wire.radius_m) ** (1 - 1 / wire.insulation.permittivity)
    return replace(
        wire,
        radius_m=wire.radius_m * growth,
        conductivity_s_m=wire.conductivity_s_m / growth**2,
        insulation=None,
        per_metre=(*wire.per_metre, SeriesRLC(inductance_h=2e-7 * math.log(growth))),
    )


def _ground_card(ground: ModelGround) -> str:
    if ground.kind in ("free-space", "perfect"):
        return _card("GN", _GROUND_NUMBERS[ground.kind])
    return _card("GN", _GROUND_NUMBERS[ground.kind], 0, 0, 0, ground.soil.permittivity, ground.soil.conductivity_s_m)


def _material_cards(tag: int, wire: Wire, model: WireModel) -> Iterator[str]:
    if math.isfinite(wire.conductivity_s_m):
        yield _card("LD", 5, tag, 0, 0, wire.conductivity_s_m, wire.permeability)
    step_m = wire.length_m / wire.segments
    for circuit in wire.per_metre:
        kind, values = _load_fields(circuit, model)
        if kind == 4:
            yield _card("LD", 4, tag, 0, 0, *(value * step_m for value in values))
        else:
            yield _card("LD", kind + 2, tag, 0, 0, *values[:2], values[2] / step_m**2)


def _load_fields(circuit: Circuit, model: WireModel) -> tuple[int, tuple[float, ...]]:
    if isinstance(circuit, FixedImpedance):
        return 4, (circuit.ohm.real, circuit.ohm.imag)
    if isinstance(circuit, Trap):
        circuit = _plain_trap(circuit, model)
    return int(isinstance(circuit, ParallelRLC)), (circuit.resistance_ohm, circuit.inductance_h, circuit.capacitance_f)


def _plain_trap(trap: Trap, model: WireModel) -> SeriesRLC | ParallelRLC:
    if not trap.q:
        both = trap.inductance_h and trap.capacitance_f
        return (ParallelRLC if both else SeriesRLC)(0.0, trap.inductance_h, trap.capacitance_f)
    if not model.freqs_mhz:
        raise InputError("A model with coils or traps cannot be written without a frequency. Give one.")
    freq_mhz = model.freqs_mhz[len(model.freqs_mhz) // 2]
    if not (trap.inductance_h and trap.capacitance_f):
        return SeriesRLC(trap.impedance_ohm(freq_mhz).real, trap.inductance_h, trap.capacitance_f)
    inductance_h = trap.inductance_h * (1 + trap.q**-2)
    return ParallelRLC(trap.q * 2e6 * math.pi * freq_mhz * inductance_h, inductance_h, trap.capacitance_f)


def _frequency_cards(freqs_mhz: tuple[float, ...]) -> list[str]:
    if len(freqs_mhz) > 1:
        first, step = freqs_mhz[0], (freqs_mhz[-1] - freqs_mhz[0]) / (len(freqs_mhz) - 1)
        if all(math.isclose(freq_mhz, first + index * step) for index, freq_mhz in enumerate(freqs_mhz)):
            return [_card("FR", 0, len(freqs_mhz), 0, 0, first, step)]
    return [_card("FR", 0, 1, 0, 0, freq_mhz, 0) for freq_mhz in freqs_mhz]
