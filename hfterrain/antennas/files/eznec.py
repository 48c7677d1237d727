"""Reading EZNEC's own .ez files: wires, sources, loads, lines, losses and ground."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from hfterrain.antennas.files.eznec_records import DAMAGED, EXPORT_ADVICE, EzFile, Record, split_file
from hfterrain.antennas.files.nec.geometry import check_wire
from hfterrain.antennas.mom.model import (
    FREE_SPACE,
    PERFECT_GROUND,
    Circuit,
    Feed,
    FixedImpedance,
    GroundKind,
    Insulation,
    Line,
    Load,
    ModelGround,
    ParallelRLC,
    Place,
    ResistiveTrap,
    SeriesRLC,
    Wire,
    WireModel,
    check_segment_count,
)
from hfterrain.core.errors import InputError
from hfterrain.core.units import wavelength_m
from hfterrain.ground.soil import Ground

_REAL_GROUNDS: dict[str, GroundKind] = {"H": "real", "F": "reflection", "M": "mininec"}
_SOURCE_KINDS: dict[str, Literal["voltage", "current"]] = {
    "V": "voltage",
    "W": "voltage",
    "I": "current",
    "J": "current",
}
_SHORTED, _OPEN = -1, -2  # in place of the wire at a line's far end
_SHORT_CIRCUIT_S = 1e10
_TERMINAL_WAVELENGTHS = 2e-4
_THICKEST_INSULATION_M = 0.02


def parse_eznec(data: bytes, name: str) -> WireModel:
    """The model in the bytes of a .ez file. `name` is the file's, for messages and labels.

    Raises:
        InputError: If the file is damaged, or holds anything that is not understood. The message names it.
    """
    try:
        return replace(_model(split_file(data)), name=name)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _model(file: EzFile) -> WireModel:
    notes: list[str] = []
    (freq_mhz,) = file.header.numbers(5, "f")
    if not 1e-3 <= freq_mhz <= 1e6:
        raise InputError(f"{freq_mhz:g} MHz is an impossible frequency. {DAMAGED}")
    wires = _wires(file, notes)
    feeds = [
        feed for number, record in enumerate(file.counted(50, "sources"), 1) for feed in _feeds(record, number, wires)
    ]
    if not feeds:
        raise InputError("the antenna has no source. Add one in EZNEC.")
    loads = [
        Load(_segment(record, 63, f"load {number}", wires), _circuit(record, number, file.header.letter(117), freq_mhz))
        for number, record in enumerate(file.counted(52, "loads"), 1)
    ]
    terminals: list[Wire] = []
    lines = [
        _line(record, number, wires, terminals, freq_mhz) for number, record in enumerate(file.counted(120, "lines"), 1)
    ]
    check_segment_count(sum(wire.segments for wire in (*wires, *terminals)), "the model")
    ground = _ground(file, notes)
    return WireModel(
        (*wires, *terminals), tuple(feeds), tuple(loads), tuple(lines), (), ground, (freq_mhz,), notes=tuple(notes)
    )


def _wires(file: EzFile, notes: list[str]) -> list[Wire]:
    resistivity_ohm_m, permeability = file.header.numbers(98, "2f")
    if resistivity_ohm_m < 0 or permeability < 0:
        raise InputError(f"its wires have a negative resistivity or permeability. {DAMAGED}")
    conductivity_s_m = 1 / resistivity_ohm_m if resistivity_ohm_m else math.inf
    wires = []
    for number, record in enumerate(file.counted(48, "wires"), 1):
        x1, y1, z1, x2, y2, z2, diameter_m, _gauge, segments = record.numbers(16, "7fhH")
        wire = Wire((x1, y1, z1), (x2, y2, z2), diameter_m / 2, segments, number, label=f"wire {number}")
        check_wire(wire)
        if not segments:
            raise InputError(f"wire {number} has no segments. {DAMAGED}")
        sleeve = _sleeve(wire, *file.insulation[number - 1]) if file.insulation else None
        wires.append(
            replace(wire, conductivity_s_m=conductivity_s_m, permeability=permeability or 1.0, insulation=sleeve)
        )
    if not wires:
        raise InputError("it has no wires. Add some in EZNEC.")
    if (coated := next((wire for wire in wires if wire.insulation), None)) and coated.insulation:
        thickness_mm = 1000 * (coated.insulation.outer_radius_m - coated.radius_m)
        notes.append(
            f"The insulation of {coated.label} is read as {thickness_mm:.3g} mm thick, with a permittivity of "
            f"{coated.insulation.permittivity:g}. Check that EZNEC shows the same."
        )
    return wires


def _sleeve(wire: Wire, permittivity: float, thickness_m: float, loss: float) -> Insulation | None:
    if (permittivity == 1 and not loss) or not (thickness_m or loss):
        return None
    if loss or permittivity < 1 or not 0 < thickness_m < _THICKEST_INSULATION_M:
        raise InputError(f"the insulation of {wire.label} has a loss, or is not understood. {EXPORT_ADVICE}")
    return Insulation(permittivity, wire.radius_m + thickness_m)


def _position(record: Record, offset: int, what: str, wires: Sequence[Wire]) -> tuple[int, float]:
    """The index of a wire, and a distance along it in segments."""
    number, percent = record.numbers(offset, "hf")
    if not 1 <= number <= len(wires):
        raise InputError(
            f"{what} is on wire {number}, but there are {len(wires)}. If it is on a virtual segment, "
            f"those are not understood. {EXPORT_ADVICE}"
        )
    if not 0 <= percent <= 100:
        raise InputError(f"{what} is {percent:g}% of the way along its wire. {DAMAGED}")
    return number - 1, percent / 100 * wires[number - 1].segments


def _segment(record: Record, offset: int, what: str, wires: Sequence[Wire]) -> Place:
    """The centre of the nearest segment. Of two that are as near, EZNEC takes the first."""
    wire, along = _position(record, offset, what, wires)
    return Place.on_segment(wire, max(math.ceil(along - 1e-4) - 1, 0), wires[wire].segments)


def _feeds(record: Record, number: int, wires: Sequence[Wire]) -> list[Feed]:
    """EZNEC's amplitudes are RMS. A split source is two, on the segments either side of the nearest joint."""
    what, code = f"source {number}", record.letter(62)
    if code not in _SOURCE_KINDS:
        raise InputError(f"{what} is of the kind {code!r}, which is not understood. {EXPORT_ADVICE}")
    kind = _SOURCE_KINDS[code]
    amplitude, phase_deg = record.numbers(54, "2f")
    value = cmath.rect(math.sqrt(2) * amplitude, math.radians(phase_deg))
    if code in ("V", "I"):
        return [Feed(_segment(record, 48, what, wires), value, kind)]
    if kind == "voltage":
        value /= 2
    index, along = _position(record, 48, what, wires)
    count = wires[index].segments
    joint = round(along)
    places = [Place.on_segment(index, segment, count) for segment in (joint - 1, joint) if 0 <= segment < count]
    sign = 1
    if len(places) == 1:
        beyond, sign = _segment_beyond(wires, index, at_start=joint == 0)
        places.append(beyond)
    return [Feed(places[0], value, kind), Feed(places[1], sign * value, kind, is_second_half=True)]


def _segment_beyond(wires: Sequence[Wire], index: int, at_start: bool) -> tuple[Place, int]:
    """The segment that meets one end of a wire, and -1 if its own wire runs the other way."""
    wire = wires[index]
    end_m = wire.start_m if at_start else wire.end_m
    met = [
        (Place.on_segment(number, 0 if starts else other.segments - 1, other.segments), -1 if starts == at_start else 1)
        for number, other in enumerate(wires)
        for starts, other_m in ((True, other.start_m), (False, other.end_m))
        if number != index and math.dist(end_m, other_m) < 1e-3 * wire.length_m / wire.segments
    ]
    if len(met) != 1:
        raise InputError(
            f"a split source is at an end of {wire.label} that meets {len(met)} other wires, where it needs one. "
            "Move it in EZNEC."
        )
    return met[0]


def _circuit(record: Record, number: int, entered_as: str, freq_mhz: float) -> Circuit:
    """All loads are entered in one way: as R + jX (Z, or blank in old files), as parts (R), or otherwise."""
    if record.letter(149) not in ("S", ""):
        raise InputError(f"load {number} is connected in parallel, which is not understood. {EXPORT_ADVICE}")
    stated_ohm = complex(*record.numbers(69, "2f"))
    if entered_as == "Z" or (not entered_as and record.is_blank(77, 125)):
        return FixedImpedance(stated_ohm)
    if entered_as != "R":
        raise InputError(
            f"its loads are Laplace loads, which are not understood. Give them as RLC. Or: {EXPORT_ADVICE}"
        )

    resistance_ohm, inductance_h, capacitance_f, resistance_mhz = record.numbers(151, "4f")
    arrangement = record.letter(150)
    circuit: Circuit | None = None
    if arrangement == "T" and resistance_mhz >= 0:
        circuit = ResistiveTrap(resistance_ohm, inductance_h, capacitance_f, resistance_mhz)
    elif arrangement in ("S", "P"):
        if resistance_mhz > 0:
            resistance_ohm *= math.sqrt(freq_mhz / resistance_mhz)
        circuit = (SeriesRLC if arrangement == "S" else ParallelRLC)(resistance_ohm, inductance_h, capacitance_f)
    # The file also holds each load's impedance at its own frequency, which checks this reading of the parts.
    if circuit is None or not cmath.isclose(circuit.impedance_ohm(freq_mhz), stated_ohm, rel_tol=0.02, abs_tol=0.01):
        raise InputError(f"the parts of load {number} are not understood. {EXPORT_ADVICE}")
    return circuit


def _line(record: Record, number: int, wires: Sequence[Wire], terminals: list[Wire], freq_mhz: float) -> Line:
    """A negative impedance reverses the line. A negative length is in degrees, and zero is the straight distance.

    A stub's far end gets a tiny wire of its own, which is added to `terminals`.
    """
    what = f"line {number}"
    impedance_ohm, length_m, velocity_factor = record.numbers(137, "3f")
    if not impedance_ohm or not 0 < velocity_factor <= 10:
        raise InputError(f"{what} has no impedance, or an impossible velocity factor. Correct it in EZNEC.")
    if length_m < 0:
        length_m *= -velocity_factor * wavelength_m(freq_mhz) / 360
    offsets = sorted((125, 131), key=lambda offset: record.numbers(offset, "h")[0] in (_SHORTED, _OPEN))
    start, (far_wire,) = _segment(record, offsets[0], what, wires), record.numbers(offsets[1], "h")
    if far_wire in (_SHORTED, _OPEN):
        if not length_m:
            raise InputError(f"{what} is a stub with no length. Give it one in EZNEC.")
        end = Place(len(wires) + len(terminals), 0.5)
        terminals.append(_terminal(wires, len(terminals), what, freq_mhz))
    else:
        end = _segment(record, offsets[1], what, wires)
    shunt_s = complex(_SHORT_CIRCUIT_S if far_wire == _SHORTED else 0)
    return Line(start, end, abs(impedance_ohm), length_m or None, impedance_ohm < 0, 0j, shunt_s, velocity_factor)


def _terminal(wires: Sequence[Wire], earlier: int, what: str, freq_mhz: float) -> Wire:
    """Just above the antenna's highest point, and too small to couple to anything."""
    x, y, z = max((end for wire in wires for end in (wire.start_m, wire.end_m)), key=lambda end: end[2])
    length_m = _TERMINAL_WAVELENGTHS * wavelength_m(freq_mhz)
    x, z = x + 10 * earlier * length_m, z + 250 * length_m
    return Wire((x, y, z), (x, y, z + length_m), length_m / 100, 1, label=f"the far end of {what}")


def _ground(file: EzFile, notes: list[str]) -> ModelGround:
    kind, method = file.header.letter(54), file.header.letter(123)
    if kind != "R":
        return FREE_SPACE if kind == "F" else PERFECT_GROUND
    soils = file.counted(2, "soils")
    if method not in _REAL_GROUNDS or not soils:
        raise InputError(f"its real ground, of the kind {method!r}, is not understood. {EXPORT_ADVICE}")
    if not file.header.is_blank(55, 57):
        raise InputError(f"its ground has a setting that is not understood, perhaps radials. {EXPORT_ADVICE}")
    if len(soils) > 1:
        notes.append("The model's second ground is left out. For a cliff or a shore, use a terrain profile.")
    conductivity_s_m, permittivity = soils[0].numbers(0, "2f")
    return ModelGround(_REAL_GROUNDS[method], Ground(permittivity, conductivity_s_m))
