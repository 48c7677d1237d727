"""Dividing MMANA's wires, which have tapers in place of radii and "pulses" in place of segments."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import NamedTuple

from hfterrain.antennas.files.nec.geometry import point_along
from hfterrain.antennas.mom.model import Place, Point, Wire, check_segment_count
from hfterrain.core.errors import InputError

SEGMENTS_PER_WAVELENGTH = (60, 20)  # the second is for models that would be slow with the first
QUICK_SEGMENTS = 1500
END_GAP_WAVELENGTHS = 1 / 400
JOINT_M = 1e-4
MAX_GRADED = 200


@dataclass(frozen=True)
class Element:
    """A wire as the file has it. `mode` is a count of segments, or 0 for even ones, or negative for graded ones."""

    wire: Wire
    mode: int
    line: int


class Pulse(NamedTuple):
    """A joint between segments, `offset` joints from the wire's beginning (b), centre (c) or end (e)."""

    element: int
    anchor: str
    offset: int


@dataclass(frozen=True)
class Taper:
    """Lengths and radii of tubes, of which the last runs to the tip. From the centre, the first spans both sides."""

    from_centre: bool
    tubes: tuple[tuple[float, float], ...]

    def _reaches_m(self) -> list[float]:
        lengths_m = [length_m for length_m, _ in self.tubes]
        lengths_m[0] /= 2 if self.from_centre else 1
        return list(accumulate(lengths_m))[:-1]

    def joints_m(self, length_m: float) -> list[float]:
        if not self.from_centre:
            return self._reaches_m()
        return [length_m / 2 + side * reach_m for reach_m in self._reaches_m() for side in (-1, 1)]

    def radius_m(self, along_m: float, length_m: float) -> float:
        distance_m = abs(along_m - length_m / 2) if self.from_centre else along_m
        return self.tubes[sum(reach_m < distance_m for reach_m in self._reaches_m())][1]


@dataclass(frozen=True)
class Division:
    """MMANA's DM1, DM2, SC and EC. They count here only to find the pulses that are named by an offset."""

    wavelength_m: float
    finest_m: float
    coarsest_m: float
    growth: float
    repeats: int

    def joints_m(self, element: Element) -> list[float]:
        """From one end to the other. Graded segments grow from the ends (-1), the start (-2) or the end (-3)."""
        length_m = element.wire.length_m
        sides = {-1: (1, 1), -2: (1, 0), -3: (0, 1)}.get(element.mode, (0, 0))
        graded: list[float] = []
        while any(sides) and len(graded) < MAX_GRADED:
            step_m = self.finest_m * self.growth ** max(len(graded) + 1 - self.repeats, 0)
            if step_m >= self.coarsest_m or sum(sides) * (sum(graded) + step_m) + step_m > length_m:
                break
            graded.append(step_m)
        middle_m = length_m - sum(sides) * sum(graded)
        count = element.mode if element.mode > 0 else math.ceil(middle_m / self.coarsest_m)
        check_segment_count(count, element.wire.label)
        if element.mode <= 0:
            count += count % 2
        steps_m = graded * sides[0] + [middle_m / count] * count + graded[::-1] * sides[1]
        return list(accumulate(steps_m, initial=0.0))


def build_wires(
    elements: Sequence[Element],
    tapers: Mapping[float, Taper],
    division: Division,
    pulses: Sequence[Pulse],
    grounded: bool,
    notes: list[str],
) -> tuple[list[Wire], dict[Pulse, Place]]:
    """The wires in the solver's own segments, and the place of each pulse on them."""
    total_wavelengths = sum(element.wire.length_m for element in elements) / division.wavelength_m
    fine, coarse = SEGMENTS_PER_WAVELENGTH
    step_m = division.wavelength_m / min(max(QUICK_SEGMENTS / total_wavelengths, coarse), fine)
    along_m = {pulse: _along_m(pulse, elements, division, grounded, notes) for pulse in dict.fromkeys(pulses)}
    wires: list[Wire] = []
    places: dict[Pulse, Place] = {}
    for index, element in enumerate(elements):
        whole = element.wire
        own = {pulse: distance_m for pulse, distance_m in along_m.items() if pulse.element == index}
        taper = tapers[whole.radius_m] if whole.radius_m < 0 else Taper(False, ((math.inf, whole.radius_m),))
        for near_m, far_m in pairwise(_cuts_m(whole.length_m, taper, set(own.values()), division)):
            for pulse, distance_m in own.items():
                if near_m <= distance_m <= far_m:
                    places[pulse] = Place(len(wires), (distance_m - near_m) / (far_m - near_m))
            start_m, end_m = (point_along(whole, cut_m / whole.length_m) for cut_m in (near_m, far_m))
            radius_m = taper.radius_m((near_m + far_m) / 2, whole.length_m)
            count = math.ceil((far_m - near_m) / step_m)
            count += count % 2 == 0 and bool(own)
            wires.append(replace(whole, start_m=start_m, end_m=end_m, radius_m=radius_m, segments=count))
    check_segment_count(sum(wire.segments for wire in wires), f"at {coarse} to a wavelength, the model")
    return wires, places


def _cuts_m(length_m: float, taper: Taper, gaps_m: set[float], division: Division) -> list[float]:
    """A gap at an end gets a short wire of its own, or half a segment would shift a trap along the wire."""
    cuts_m = [cut_m for cut_m in taper.joints_m(length_m) if JOINT_M < cut_m < length_m - JOINT_M]
    for end_m, inward in ((0.0, 1), (length_m, -1)):
        short_m = max(END_GAP_WAVELENGTHS * division.wavelength_m, 4 * taper.radius_m(end_m, length_m))
        if end_m in gaps_m and min(abs(cut_m - end_m) for cut_m in (*cuts_m, length_m / 2)) > 2 * short_m:
            cuts_m.append(end_m + inward * short_m)
    return sorted({0.0, *cuts_m, length_m})


def _along_m(pulse: Pulse, elements: Sequence[Element], division: Division, grounded: bool, notes: list[str]) -> float:
    """No current flows at a free end, so the first pulse there is one segment in."""
    element = elements[pulse.element]
    wire = element.wire

    def is_joined(point: Point) -> bool:
        others = (end for e in elements if e is not element for end in (e.wire.start_m, e.wire.end_m))
        return (grounded and abs(point[2]) < JOINT_M) or any(math.dist(point, end) < JOINT_M for end in others)

    if pulse.anchor == "c":
        if not pulse.offset:
            return wire.length_m / 2
    elif not pulse.offset and is_joined(wire.start_m if pulse.anchor == "b" else wire.end_m):
        return 0.0 if pulse.anchor == "b" else wire.length_m
    joints_m = [*division.joints_m(element)[:-1], wire.length_m]
    first, last = int(not is_joined(wire.start_m)), len(joints_m) - 1 - (not is_joined(wire.end_m))
    centre = min(range(len(joints_m)), key=lambda index: abs(joints_m[index] - wire.length_m / 2))
    chosen = {"b": first + abs(pulse.offset), "c": centre + pulse.offset, "e": last - abs(pulse.offset)}[pulse.anchor]
    name = f"w{pulse.element + 1}{pulse.anchor}{pulse.offset or ''}"
    if not first <= chosen <= last:
        raise InputError(f"{name} lies beyond the end of {wire.label}. Give a smaller offset.")
    notes.append(
        f"The place {name} depends on MMANA's segments, and is taken as {joints_m[chosen]:.3f} m along {wire.label}. "
        "To fix it exactly, end a wire there."
    )
    return joints_m[chosen]
