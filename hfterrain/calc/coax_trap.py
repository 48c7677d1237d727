"""Traps wound from coaxial cable, by the method of L. East, W1HUE: the braid is the coil, the cable the capacitor."""

import math
from dataclasses import dataclass

from scipy.optimize import brentq

from hfterrain.calc.circuits import TunedCircuit, Winding
from hfterrain.core.errors import InputError
from hfterrain.core.units import METRES_PER

TAILS_M = METRES_PER["in"]  # the two ends that pass through the former add to the capacitance
STEPS_PER_TURN = 20
MOST_TURNS = 1000


@dataclass(frozen=True)
class Cable:
    """A coaxial cable, by its outer diameter and its capacitance for each metre."""

    diameter_m: float
    capacitance_pf_m: float


CABLES = {
    name: Cable(diameter_in * METRES_PER["in"], pf_per_ft / METRES_PER["ft"])
    for name, diameter_in, pf_per_ft in (
        ("RG-58", 0.195, 30.8),
        ("RG-59", 0.242, 21.0),
        ("RG-174", 0.100, 30.8),
        ("RG-213", 0.405, 30.8),
        ("RG-316", 0.098, 29.4),
    )
}


@dataclass(frozen=True)
class CoaxTrap:
    """A close-wound trap."""

    cable: Cable
    former_m: float
    turns: float

    @property
    def winding(self) -> Winding:
        return Winding(self.turns, self.former_m + self.cable.diameter_m, self.cable.diameter_m)

    @property
    def circuit(self) -> TunedCircuit:
        """The braid's inductance and the cable's capacitance."""
        return TunedCircuit(self.winding.inductance_uh, (self._wound_m + TAILS_M) * self.cable.capacitance_pf_m)

    @property
    def circuit_in_antenna(self) -> TunedCircuit:
        """The antenna's current runs through the core and then the braid, which doubles the turns."""
        return TunedCircuit(4 * self.circuit.inductance_uh, self.circuit.capacitance_pf / 4)

    @property
    def winding_length_m(self) -> float:
        return math.floor(self.turns + 0.5) * self.cable.diameter_m

    @property
    def cable_length_m(self) -> float:
        """With enough to join the core at one end to the braid at the other."""
        return self._wound_m + 1.5 * self.winding_length_m

    @property
    def effective_length_m(self) -> float:
        """East's estimate of the wire that the trap stands for on the next lower band."""
        return 0.88 * self.cable_length_m

    @property
    def _wound_m(self) -> float:
        return math.pi * self.winding.mean_diameter_m * self.turns

    def rounded_up(self) -> "CoaxTrap":
        """The trap with its turns rounded up to a twentieth. Spreading them then raises the resonance to tune it."""
        return CoaxTrap(self.cable, self.former_m, math.ceil(self.turns * STEPS_PER_TURN - 1e-9) / STEPS_PER_TURN)


def design_coax_trap(freq_mhz: float, cable: Cable, former_m: float) -> CoaxTrap:
    """Find the turns of cable that resonate at `freq_mhz`, on a former whose outer diameter is `former_m`.

    The turns are exact: `CoaxTrap.rounded_up` gives those to wind. Raises InputError if the former does not suit.
    """
    if former_m < 2 * cable.diameter_m:
        raise InputError("The former is less than twice as thick as the cable, which cannot bend so. Use a wider one.")

    def excess_mhz(turns: float) -> float:
        return CoaxTrap(cable, former_m, turns).circuit.freq_mhz - freq_mhz

    if excess_mhz(1) < 0:
        raise InputError(
            f"One turn on this former already resonates at {excess_mhz(1) + freq_mhz:.3g} MHz, "
            f"below {freq_mhz:g} MHz. Use a thinner former."
        )
    if excess_mhz(MOST_TURNS) > 0:
        raise InputError(f"{freq_mhz:g} MHz takes over {MOST_TURNS:,} turns on this former. Use a wider one.")
    return CoaxTrap(cable, former_m, brentq(excess_mhz, 1, MOST_TURNS))
