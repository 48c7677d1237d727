"""Wire models of straight dipoles and verticals. A dipole lies along y, so that it faces x."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from hfterrain.antennas.mom.model import (
    ALUMINIUM_S_M,
    COPPER_S_M,
    FREE_SPACE,
    PERFECT_GROUND,
    Circuit,
    Feed,
    Load,
    ModelGround,
    ParallelRLC,
    Place,
    SeriesRLC,
    Wire,
    WireModel,
)
from hfterrain.calc.circuits import TunedCircuit, coil_reactance_ohm
from hfterrain.core.errors import InputError
from hfterrain.core.units import wavelength_m

METALS_S_M = {"copper": COPPER_S_M, "aluminium": ALUMINIUM_S_M, "brass": 1.6e7, "stainless": 1.4e6, "perfect": math.inf}
SEGMENTS_PER_WAVE = 100
GAPS_PER_WAVE = 200
FATTEST_WAVES = 1 / 80


@dataclass(frozen=True)
class Conductor:
    """A bare round wire or tube."""

    diameter_m: float
    conductivity_s_m: float

    def segments(self, length_m: float, freq_mhz: float) -> int:
        """Enough to converge, but none shorter than two diameters if that can be helped."""
        wave_m = wavelength_m(freq_mhz)
        wanted = max(6, math.ceil(SEGMENTS_PER_WAVE * length_m / wave_m))
        return max(math.ceil(20 * length_m / wave_m), min(wanted, math.floor(length_m / (2 * self.diameter_m))))

    def check_thin(self, freq_mhz: float) -> None:
        if self.diameter_m > FATTEST_WAVES * wavelength_m(freq_mhz):
            raise InputError(
                f"A conductor {self.diameter_m * 1000:.4g} mm thick is over an eightieth of a wavelength at "
                f"{freq_mhz:g} MHz, too fat to count as a wire. Check its unit."
            )


@dataclass(frozen=True)
class Mounting:
    """A vertical stands on its ground. A dipole hangs `height_m` above it."""

    vertical: bool = False
    height_m: float = 0.0
    ground: ModelGround = FREE_SPACE

    def wire(self, start_m: float, end_m: float, segments: int, conductor: Conductor, tag: int) -> Wire:
        start, end = ((0.0, 0.0, at) if self.vertical else (0.0, at, self.height_m) for at in (start_m, end_m))
        return Wire(start, end, conductor.diameter_m / 2, segments, tag, conductor.conductivity_s_m)


ON_PERFECT_GROUND = Mounting(vertical=True, ground=PERFECT_GROUND)


@dataclass(frozen=True)
class Section:
    """A run of wire, from the middle of the feed or part before it to the middle of the part that ends it, if any.

    The part is the middle segment of three on a wire of its own, `holder_m` long, so that trimming moves it smoothly
    and NEC-2 finds the equal segments that it needs on both sides.
    """

    length_m: float
    segments: int
    circuits: tuple[Circuit, ...] = ()
    holder_m: float = 0.0


class _Run(NamedTuple):
    start_m: float
    end_m: float
    segments: int
    circuits: tuple[Circuit, ...] = ()
    fraction: float = 0.5


@dataclass(frozen=True)
class Arm:
    """A vertical, or each half of a dipole. `at_feed` is in series with the feed, for the whole antenna."""

    sections: tuple[Section, ...]
    feed_segment_m: float
    conductor: Conductor
    mounting: Mounting
    at_feed: tuple[Circuit, ...] = ()

    def with_length(self, index: int, length_m: float) -> "Arm":
        sections = list(self.sections)
        sections[index] = replace(sections[index], length_m=length_m)
        return replace(self, sections=tuple(sections))

    def shortest_m(self, index: int) -> float:
        """A section can be cut no shorter than its holders and a little wire."""
        before_m = self.sections[index - 1].holder_m / 2 if index else self._feed_end_m
        return before_m + self.sections[index].holder_m / 2 + self.conductor.diameter_m

    @property
    def _feed_end_m(self) -> float:
        return self.feed_segment_m * (2 if self.mounting.vertical else 1.5)

    def model(self, name: str, freqs_mhz: tuple[float, ...]) -> WireModel:
        runs = self._runs()
        if self.mounting.vertical:
            before, fed = [], _Run(0.0, self._feed_end_m, 2, self.at_feed, 0.25)
        else:
            before = [run._replace(start_m=-run.end_m, end_m=-run.start_m) for run in reversed(runs)]
            fed = _Run(-self._feed_end_m, self._feed_end_m, 3, self.at_feed)
        runs = [*before, fed, *runs]
        wires = tuple(
            self.mounting.wire(run.start_m, run.end_m, run.segments, self.conductor, tag)
            for tag, run in enumerate(runs, 1)
        )
        loads = tuple(Load(Place(wire, run.fraction), part) for wire, run in enumerate(runs) for part in run.circuits)
        feeds = (Feed(Place(len(before), fed.fraction)),)
        return WireModel(wires, feeds, loads, ground=self.mounting.ground, freqs_mhz=freqs_mhz, name=name)

    def notes(self, freq_mhz: float) -> tuple[str, ...]:
        if self.sections[-1].length_m > wavelength_m(freq_mhz) / 25:
            return ()
        return (
            "With so little wire beyond the coil, its own size and stray capacitance can move the resonance by "
            "several per cent from the solver's. Make the tip or the coil adjustable.",
        )

    def _runs(self) -> list[_Run]:
        runs = []
        start_m, position_m = self._feed_end_m, 0.0
        for section in self.sections:
            position_m += section.length_m
            runs.append(_Run(start_m, position_m - section.holder_m / 2, section.segments))
            start_m = position_m + section.holder_m / 2
            if section.circuits:
                runs.append(_Run(position_m - section.holder_m / 2, start_m, 3, section.circuits))
        return runs


class Insert(NamedTuple):
    """Circuits in series at one position, and the highest frequency that reaches them."""

    position_m: float
    circuits: tuple[Circuit, ...]
    freq_mhz: float


def build_arm(
    inserts: Sequence[Insert], tip_m: float, lowest_mhz: float, conductor: Conductor, mounting: Mounting
) -> Arm:
    """Divide one arm into sections of wire between its coils and traps.

    Args:
        inserts: The coils and traps, from the feed outwards. There must be at least one.
        tip_m: The distance from the feed to the tip.
        lowest_mhz: The frequency at which the whole arm is in use.
        conductor: The wire.
        mounting: Whether it is a vertical or half of a dipole, and over what ground.
    """
    highest_mhz = inserts[0].freq_mhz
    conductor.check_thin(highest_mhz)

    def gap_m(freq_mhz: float, room_m: float) -> float:
        return min(max(wavelength_m(freq_mhz) / GAPS_PER_WAVE, 2 * conductor.diameter_m), room_m / 6)

    # A coil too near the feed to have a gap of its own joins the feed's, along with its twin in a dipole.
    near_m = max(gap_m(highest_mhz, tip_m / 4) / 4, 10 * conductor.diameter_m)
    at_feed = tuple(circuit for insert in inserts if insert.position_m < near_m for circuit in insert.circuits)
    inserts = [insert for insert in inserts if insert.position_m >= near_m]
    lengths_m = [end_m - start_m for start_m, end_m in pairwise([0.0, *(i.position_m for i in inserts), tip_m])]
    sections = [
        Section(length_m, conductor.segments(length_m, freq_mhz), circuits, 3 * gap_m(freq_mhz, min(length_m, next_m)))
        for (_, circuits, freq_mhz), (length_m, next_m) in zip(inserts, pairwise(lengths_m), strict=True)
    ]
    sections.append(Section(lengths_m[-1], conductor.segments(lengths_m[-1], lowest_mhz)))
    at_feed *= 1 if mounting.vertical else 2
    return Arm(tuple(sections), gap_m(highest_mhz, lengths_m[0]), conductor, mounting, at_feed)


def resistor(resistance_ohm: float) -> tuple[Circuit, ...]:
    """The circuits for a series resistance: one, or none if it is zero."""
    return (SeriesRLC(resistance_ohm),) if resistance_ohm else ()


def coil(position_m: float, inductance_uh: float, freq_mhz: float, q: float | None) -> Insert:
    """A loading coil at a distance from the feed. Its loss is that of its `q` at `freq_mhz`, or none."""
    loss_ohm = coil_reactance_ohm(inductance_uh, freq_mhz) / q if q else 0.0
    return Insert(position_m, (SeriesRLC(loss_ohm, inductance_uh * 1e-6),), freq_mhz)


def trap(position_m: float, circuit: TunedCircuit, q: float) -> Insert:
    """A trap at a distance from the feed, whose coil has that `q`.

    A deck cannot put a lossy coil across a capacitor. So one resistor across the trap is its loss at resonance, and
    one in series is its loss on the bands below.
    """
    part_ohm = coil_reactance_ohm(circuit.inductance_uh, circuit.freq_mhz)
    tuned = ParallelRLC(part_ohm * q, circuit.inductance_uh * 1e-6, circuit.capacitance_pf * 1e-12)
    return Insert(position_m, (tuned, SeriesRLC(part_ohm / q)), circuit.freq_mhz)
