"""Two like verticals over perfect ground: their impedances by the solver, and their currents with lines in place."""

from dataclasses import dataclass, replace

import numpy as np

from hfterrain.antennas.mom.checks import check_solution
from hfterrain.antennas.mom.model import PERFECT_GROUND, Feed, Line, Load, Place, Wire, WireModel
from hfterrain.antennas.mom.solver import solve
from hfterrain.calc.phasing import ElementPair, PhasingLines
from hfterrain.calc.straight import Conductor, resistor
from hfterrain.core.errors import InputError
from hfterrain.core.units import wavelength_m


@dataclass(frozen=True)
class FedPair:
    """`ratio` is the second element's current over the first's. The gains are along the ground."""

    model: WireModel
    ratio: complex
    junction_ohm: complex
    towards_second_dbi: float
    towards_first_dbi: float
    notes: tuple[str, ...]


@dataclass(frozen=True)
class VerticalPair:
    """The second stands on the +x side, so the array faces +x when the second lags. Each has `loss_ohm` at its base."""

    freq_mhz: float
    height_m: float
    spacing_m: float
    conductor: Conductor
    loss_ohm: float = 0.0

    def __post_init__(self) -> None:
        self.conductor.check_thin(self.freq_mhz)
        if min(self.spacing_m, self.height_m) < 10 * self.conductor.diameter_m:
            raise InputError("The verticals must be at least 10 diameters tall and apart. Check the lengths' units.")
        if self.height_m > 2 * wavelength_m(self.freq_mhz):
            raise InputError("The verticals are over two wavelengths tall. Check their length and the frequency.")

    def _elements(self) -> tuple[WireModel, tuple[Place, ...]]:
        """With no feed yet, and the places of the two bases."""
        segments, conductor = self.conductor.segments(self.height_m, self.freq_mhz), self.conductor
        wires = tuple(
            Wire((x, 0, 0), (x, 0, self.height_m), conductor.diameter_m / 2, segments, tag, conductor.conductivity_s_m)
            for tag, x in ((1, -self.spacing_m / 2), (2, self.spacing_m / 2))
        )
        bases = tuple(Place.on_segment(wire, 0, segments) for wire in (0, 1))
        loads = tuple(Load(base, loss) for base in bases for loss in resistor(self.loss_ohm))
        name = f"Two phased verticals for {self.freq_mhz:g} MHz"
        return WireModel(wires, (), loads, ground=PERFECT_GROUND, freqs_mhz=(self.freq_mhz,), name=name), bases

    def impedances(self) -> ElementPair:
        """The self and mutual impedances. In phase an element presents their sum, and in antiphase the difference."""
        model, (first, second) = self._elements()
        even, odd = (
            complex(solve(replace(model, feeds=(Feed(first), Feed(second, sign))), self.freq_mhz).impedance_ohm[0])
            for sign in (1, -1)
        )
        return ElementPair((even + odd) / 2, (even + odd) / 2, (even - odd) / 2)

    def fed_through(self, lines: PhasingLines) -> FedPair:
        """Solve the pair with those lines in place, for the currents and the gains that they really give."""
        model, bases = self._elements()
        wave_m = wavelength_m(self.freq_mhz)
        # A junction has to be on a wire. This one is too short to radiate, and crosses the plane of symmetry.
        half_m, up_m = wave_m / 1000, wave_m / 50
        stub, junction = Wire((0, -half_m, up_m), (0, half_m, up_m), half_m / 100, 1, 3), Place(2, 0.5)
        # In a deck, a line of no length stands for one that spans its ends.
        cables = tuple(
            Line(junction, base, line_ohm, (length_deg or 360) / 360 * wave_m)
            for base, line_ohm, length_deg in zip(bases, lines.impedances_ohm, lines.lengths_deg, strict=True)
        )
        model = replace(model, wires=(*model.wires, stub), feeds=(Feed(junction),), lines=cables)
        solution = solve(model, self.freq_mhz)
        gap_m = np.linspace(0, self.height_m / model.wires[0].segments, 21)
        first, second = (
            np.interp(gap_m, points_m[:, 2], current_a).mean() for points_m, current_a in solution.wire_currents()[:2]
        )
        ahead_dbi, behind_dbi = map(float, solution.gain_dbi(np.array([0.0, 180.0]), np.zeros(2)))
        notes = (*solution.notes, *check_solution(solution))
        return FedPair(model, complex(second / first), complex(solution.impedance_ohm[0]), ahead_dbi, behind_dbi, notes)
