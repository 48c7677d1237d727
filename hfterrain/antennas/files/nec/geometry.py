"""NEC's geometry cards, which build up a list of wires."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise

from hfterrain.antennas.files.nec.cards import Card
from hfterrain.antennas.mom.model import MAX_SEGMENTS, Point, Wire, check_segment_count
from hfterrain.core.errors import InputError

MAX_WIRES_MOVED = 20 * MAX_SEGMENTS
MAX_COORDINATE_M = 1e9

Motion = Callable[[Point], Point]


@dataclass
class Structure:
    """The wires so far. `unfinished` is a GW of zero radius, which waits for its GC."""

    wires: list[Wire] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    unfinished: Wire | None = None
    segments: int = 0
    wires_moved: int = 0
    has_gauges: bool = False

    def make_room(self, segments: int, card: Card) -> None:
        self.segments += segments
        check_segment_count(self.segments, f"with this {card.name} card, the model")

    def add_chain(self, card: Card, points: Sequence[Point], radii_m: Sequence[float], tag: int, label: str) -> None:
        """One segment from each point to the next."""
        if min(radii_m) <= 0:
            raise InputError(f"{card.name} needs a wire radius above zero. Check its fields against NEC-2's.")
        self.wires += [
            Wire(start, end, radius_m, 1, tag, label=label)
            for (start, end), radius_m in zip(pairwise(points), radii_m, strict=True)
        ]

    def moved(self, wires: Sequence[Wire], motion: Motion, tag_step: int = 0, scale: float = 1.0) -> list[Wire]:
        self.wires_moved += len(wires) + 1
        if self.wires_moved > MAX_WIRES_MOVED:
            raise InputError(f"the deck has moved wires over {MAX_WIRES_MOVED:,} times. Use fewer GM and GS cards.")
        return [
            replace(
                wire,
                start_m=motion(wire.start_m),
                end_m=motion(wire.end_m),
                radius_m=wire.radius_m * scale,
                tag=wire.tag + tag_step if wire.tag else 0,
            )
            for wire in wires
        ]

    def repeat(self, card: Card, wires: Sequence[Wire], motion: Motion, tag_step: int, copies: int) -> None:
        """Add copies, each made from the one before."""
        if not wires or copies < 0:
            raise InputError(f"{card.name} has nothing to copy. Put it after the wires, and give it a count.")
        self.make_room(copies * sum(wire.segments for wire in wires), card)
        for copy in range(copies):
            wires = self.moved(wires, motion, tag_step)
            self.wires += [replace(wire, label=_label(wire.tag, card, f"copy {copy + 1} by ")) for wire in wires]

    def refuse_unfinished(self) -> None:
        if self.unfinished:
            raise InputError(f"{self.unfinished.label} has no radius. Give it one, or follow it with a GC card.")


def check_wire(wire: Wire) -> None:
    """Raise InputError if a wire is impossibly large or small."""
    if not all(abs(value) < MAX_COORDINATE_M for value in (*wire.start_m, *wire.end_m, wire.radius_m)):
        raise InputError(f"{wire.label} is impossibly large or far away. Check its numbers and their scale.")
    if wire.length_m < 1e-9 or wire.radius_m < 1e-12:
        raise InputError(f"{wire.label} has no length or no thickness. Check its numbers, or remove it.")


def _label(tag: int, card: Card, how: str = "") -> str:
    return f"wire {tag} ({how}line {card.line})" if tag else f"an untagged wire ({how}line {card.line})"


def _counted(structure: Structure, card: Card, fewest_fields: int) -> tuple[int, int]:
    """The tag and the number of segments of a card that makes wires."""
    if len(card.fields) < fewest_fields:
        raise InputError(f"{card.name} has only {len(card.fields)} fields. Check for missing numbers.")
    if card.is_set(9):
        raise InputError(f"{card.name} has more than nine fields. Check for stray spaces, or commas in numbers.")
    tag, segments = card.integer(0), card.integer(1)
    if segments < 1:
        raise InputError(f"{card.name} has {segments} segments. Give it at least one, or remove it.")
    structure.make_room(segments, card)
    structure.has_gauges |= any("#" in text and "/" not in text for text in card.fields[:9])
    return tag, segments


def _straight(structure: Structure, card: Card) -> None:
    if card.text(1) == "0":
        structure.notes.append(f"The wire on line {card.line} has no segments, so it is left out, as NEC does.")
        return
    tag, segments = _counted(structure, card, 8)
    x1, y1, z1, x2, y2, z2, radius = card.numbers(2, 7)
    if radius < 0:
        raise InputError("the wire's radius is negative. Check the order of its fields.")
    wire = Wire((x1, y1, z1), (x2, y2, z2), radius, segments, tag, label=_label(tag, card))
    if radius:
        structure.wires.append(wire)
    else:
        structure.unfinished = wire


def _tapered(structure: Structure, card: Card) -> None:
    """Lengths and radii both change in geometric steps."""
    wire, structure.unfinished = structure.unfinished, None
    if wire is None:
        raise InputError("GC must follow a GW card whose radius is 0. Set that radius to 0, or remove GC.")
    ratio, first, last = card.numbers(2, 3)
    if card.integer(0) or ratio <= 0 or abs(math.log(ratio)) * wire.segments > 100 or min(first, last) <= 0:
        raise InputError("GC is not in NEC-2's form. Write GC 0 0, the ratio of lengths, and the first and last radii.")
    steps = range(wire.segments)
    along = list(accumulate((ratio**step for step in steps), initial=0.0))
    points = [point_along(wire, distance / along[-1]) for distance in along]
    radii = [first * (last / first) ** (step / max(wire.segments - 1, 1)) for step in steps]
    structure.add_chain(card, points, radii, wire.tag, wire.label)


def point_along(wire: Wire, fraction: float) -> Point:
    """The point at that fraction of the way from a wire's start to its end."""
    x, y, z = (a * (1 - fraction) + b * fraction for a, b in zip(wire.start_m, wire.end_m, strict=True))
    return x, y, z


def _arc(structure: Structure, card: Card) -> None:
    tag, segments = _counted(structure, card, 6)
    reach, first_deg, last_deg, radius = card.numbers(2, 4)
    if abs(last_deg - first_deg) > 360.00001:
        raise InputError("the arc goes round more than 360°. Bring its angles closer.")
    angles = [math.radians(first_deg + (last_deg - first_deg) * step / segments) for step in range(segments + 1)]
    points = [(reach * math.cos(angle), 0.0, reach * math.sin(angle)) for angle in angles]
    structure.add_chain(card, points, [radius] * segments, tag, _label(tag, card))


def _helix(structure: Structure, card: Card) -> None:
    """A negative length winds it left-handed, by exchanging x and y."""
    tag, segments = _counted(structure, card, 9)
    pitch, length, x_first, y_first, x_last, y_last, radius = card.numbers(2, 7)
    if not pitch or not length or abs(length / pitch) > segments:
        raise InputError("GH needs a spacing of turns, a length, and several segments to a turn. Check its fields.")
    if x_first == x_last:
        y_first = y_last = y_first or x_first
    y_last = y_last or x_last
    points: list[Point] = []
    for step in range(segments + 1):
        part = step / segments
        angle = 2 * math.pi * part * abs(length) / pitch
        x = (x_first + (x_last - x_first) * part) * math.cos(angle)
        y = (y_first + (y_last - y_first) * part) * math.sin(angle)
        points.append((x, y, part * length) if length > 0 else (y, x, -part * length))
    structure.add_chain(card, points, [radius] * segments, tag, _label(tag, card))


def _rigid(angles_deg: Sequence[float], shift: Sequence[float] = (0, 0, 0)) -> Motion:
    """Turn about x, then y, then z, and then shift."""
    (cx, sx), (cy, sy), (cz, sz) = ((math.cos(angle), math.sin(angle)) for angle in map(math.radians, angles_deg))

    def motion(point: Point) -> Point:
        x, y, z = point
        y, z = cx * y - sx * z, sx * y + cx * z
        z, x = cy * z - sy * x, sy * z + cy * x
        x, y = cz * x - sz * y, sz * x + cz * y
        return x + shift[0], y + shift[1], z + shift[2]

    return motion


def _stretch(x: float, y: float, z: float) -> Motion:
    return lambda point: (x * point[0], y * point[1], z * point[2])


def _tagged(structure: Structure, tag: int) -> list[int]:
    found = [index for index, wire in enumerate(structure.wires) if wire.tag == tag]
    if not found:
        raise InputError(f"no wire above this line has the tag {tag}. Check the tags.")
    return found


def _cut_before(structure: Structure, tag: int, segment: int) -> int:
    """The index of the wire that starts with a tag's segment, counted from 1. A wire is cut in two if need be.

    Tag 0 counts through the whole model.
    """
    indices = _tagged(structure, tag) if tag else list(range(len(structure.wires)))
    before = segment - 1
    for index in indices:
        wire = structure.wires[index]
        if before == 0:
            return index
        if 0 < before < wire.segments:
            cut_m = point_along(wire, before / wire.segments)
            head, tail = replace(wire, end_m=cut_m, segments=before), replace(wire, start_m=cut_m)
            structure.wires[index : index + 1] = head, replace(tail, segments=wire.segments - before)
            return index + 1
        before -= wire.segments
    raise InputError(f"GM names a segment that {f'tag {tag}' if tag else 'the model'} does not have. Check its range.")


def _nec4_range(structure: Structure, card: Card) -> tuple[int, int]:
    """The wires from one tag and segment to another. A zero stands for the first, or for the last."""
    first_tag, first_segment, last_tag, last_segment = (card.integer(index) for index in range(8, 12))
    start = _cut_before(structure, first_tag, first_segment or 1)
    stop = _tagged(structure, last_tag)[-1] + 1 if last_tag else len(structure.wires)
    tagged = [wire for wire in structure.wires if wire.tag == last_tag or not last_tag]
    if last_segment and last_segment < sum(wire.segments for wire in tagged):
        stop = _cut_before(structure, last_tag, last_segment + 1)
        while last_tag and stop > start and structure.wires[stop - 1].tag != last_tag:
            stop -= 1
    if stop <= start:
        raise InputError("GM's range of segments ends before it starts. Check its last four fields.")
    return start, stop


def _nec2_range(structure: Structure, card: Card) -> tuple[int, int]:
    """From the first wire with a given tag to the last wire so far. `3.007` stands for tags 3 to 7."""
    first_tag, last_tag = divmod(round(min(abs(card.number(8)), 1e12) * 1000), 1000)
    start = _tagged(structure, first_tag)[0] if first_tag else 0
    stop = _tagged(structure, last_tag)[-1] + 1 if last_tag else len(structure.wires)
    if last_tag:
        structure.notes.append(f"GM on line {card.line} is taken to act on the tags {first_tag} to {last_tag}.")
    return start, stop


def _move(structure: Structure, card: Card) -> None:
    tag_step, copies = card.integer(0), card.integer(1)
    motion = _rigid(card.numbers(2, 3), card.numbers(5, 3))
    is_nec4 = any(card.is_set(index) for index in (9, 10, 11))
    start, stop = _nec4_range(structure, card) if is_nec4 else _nec2_range(structure, card)
    if copies:
        structure.repeat(card, structure.wires[start:stop], motion, tag_step, copies)
    else:
        structure.wires[start:stop] = structure.moved(structure.wires[start:stop], motion, tag_step)


def _rotate(structure: Structure, card: Card) -> None:
    count = card.integer(1)
    structure.repeat(card, list(structure.wires), _rigid((0, 0, 360 / max(count, 1))), card.integer(0), count - 1)


def _reflect(structure: Structure, card: Card) -> None:
    """The digits of the second field stand for x, y and z. NEC takes z first, and doubles the tag step each time."""
    tag_step, digits = card.integer(0), card.integer(1)
    if not 0 <= digits <= 999 or card.is_set(2) or card.is_set(3):
        raise InputError("GX takes its three axes as one field. Write it as in GX 10 110.")
    for axis in (2, 1, 0):
        if f"{digits:03}"[axis] == "0":
            continue
        for wire in structure.wires:
            a, b = wire.start_m[axis], wire.end_m[axis]
            if abs(a) + abs(b) < 1e-6 * wire.length_m or a * b < -1e-6 * wire.length_m**2:
                raise InputError(f"{wire.label} lies in or crosses the mirror of GX. Move its card below this one.")
        mirror = _stretch(*(-1 if index == axis else 1 for index in range(3)))
        structure.repeat(card, list(structure.wires), mirror, tag_step, 1)
        tag_step *= 2


def _scale(structure: Structure, card: Card) -> None:
    """With no factor, GS 1 means feet and GS 2 inches. With one, xnec2c puts a range of tags in the first fields."""
    first, last = card.integer(0), card.integer(1)
    factor = card.number(2) or {1: 0.3048, 2: 0.0254}.get(first, 0)
    if factor <= 0:
        raise InputError("GS has no scale. Write it as in GS 0 0 0.3048.")
    ranged = 0 < first <= last
    if ranged:
        structure.notes.append(f"GS on line {card.line} scales only the tags {first} to {last}, as in xnec2c.")
    if structure.has_gauges and factor != 1:
        structure.notes.append(
            f"GS on line {card.line} also scales the radii given as wire gauges, which were already in metres. "
            "In a deck in feet, write #12/ft."
        )
    scaled = structure.moved(structure.wires, _stretch(factor, factor, factor), scale=factor)
    structure.wires = [
        new if not ranged or first <= old.tag <= last else old for old, new in zip(structure.wires, scaled, strict=True)
    ]


GEOMETRY_CARDS: dict[str, Callable[[Structure, Card], None]] = {
    "GW": _straight,
    "GC": _tapered,
    "GA": _arc,
    "GH": _helix,
    "GM": _move,
    "GR": _rotate,
    "GX": _reflect,
    "GS": _scale,
}
