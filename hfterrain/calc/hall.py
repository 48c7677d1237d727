"""Loaded and trap dipoles by J. Hall's (K1PLP) formula, worked from the centre outwards as A. Boon (VK7AW) does.

A position is the distance from the feed to the middle of a coil or trap. A length is from tip to tip.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from scipy.optimize import brentq

from hfterrain.calc.circuits import TunedCircuit, coil_inductance_uh, standard_capacitance_pf
from hfterrain.core.errors import InputError
from hfterrain.core.units import format_length

HALL_QUARTER_WAVE_M_MHZ = 71.32  # 234 feet
SHORTEST_TIP_DIAMETERS = 10  # nearer the tip, the formula's logarithm turns over
USUAL_TRAP_OHM = 300.0


def plain_arm_m(freq_mhz: float) -> float:
    """Half of an unloaded dipole by the rule of thumb: a quarter wave less 5%."""
    return 0.95 * 75 / freq_mhz


def _spelt(metres: float) -> str:
    return f"{format_length(metres, 'm', 2)} ({format_length(metres, 'ft')})"


def _hall_uh(freq_mhz: float, tip_m: float, position_m: float, diameter_m: float) -> float:
    """The coil makes up the reactance between the tip that is there and the tip that a full-sized dipole has."""
    quarter_m = HALL_QUARTER_WAVE_M_MHZ / freq_mhz

    def tip(length_m: float) -> float:
        return (math.log(2 * length_m / diameter_m) - 1) * (1 - (length_m / quarter_m) ** 2) / length_m

    return 1e6 / (223.1 * (math.pi * freq_mhz) ** 2) * (tip(tip_m) - tip(quarter_m - position_m))


def _spare_tip_m(freq_mhz: float, position_m: float, diameter_m: float) -> float:
    """The wire beyond a position in a full-sized dipole."""
    spare_m = HALL_QUARTER_WAVE_M_MHZ / freq_mhz - position_m
    if spare_m <= SHORTEST_TIP_DIAMETERS * diameter_m:
        raise InputError(
            f"At {freq_mhz:g} MHz the dipole is resonant by the time it reaches the coil or trap, which leaves "
            "nothing to load. Move it towards the centre."
        )
    return spare_m


def loading_uh(freq_mhz: float, length_m: float, position_m: float, diameter_m: float) -> float:
    """Each of the two coils that make a short dipole resonant."""
    tip_m = length_m / 2 - position_m
    if tip_m < SHORTEST_TIP_DIAMETERS * diameter_m:
        raise InputError(
            "The coil or trap is at the tip or beyond it, where no current flows. Its position is measured from "
            "the centre and the length from tip to tip: move it in, or lengthen the dipole."
        )
    if length_m >= 2 * HALL_QUARTER_WAVE_M_MHZ / freq_mhz:
        raise InputError(
            f"A dipole for {freq_mhz:g} MHz is resonant at about {_spelt(2 * plain_arm_m(freq_mhz))} with no coil, "
            "and a coil can only make it shorter. Give a shorter length."
        )
    return _hall_uh(freq_mhz, tip_m, position_m, diameter_m)


def loaded_length_m(freq_mhz: float, coil_uh: float, position_m: float, diameter_m: float) -> float:
    """The length from tip to tip at which a dipole is resonant with such a coil in each arm.

    The coils are `position_m` from the centre, on wire of `diameter_m`. Raises InputError if there is no such length.
    """
    longest_m = _spare_tip_m(freq_mhz, position_m, diameter_m)
    shortest_m = SHORTEST_TIP_DIAMETERS * diameter_m
    if _hall_uh(freq_mhz, shortest_m, position_m, diameter_m) < coil_uh:
        raise InputError(
            f"At {freq_mhz:g} MHz a coil or trap that acts as {coil_uh:.4g} µH is so large that no wire is left beyond "
            "it. Give less inductance, a larger capacitor or a greater length."
        )

    def excess_uh(tip_m: float) -> float:
        return _hall_uh(freq_mhz, tip_m, position_m, diameter_m) - coil_uh

    return 2 * (position_m + brentq(excess_uh, shortest_m, longest_m))


@dataclass(frozen=True)
class Part:
    """A coil, or with a capacitor across it a trap."""

    position_m: float
    inductance_uh: float
    capacitance_pf: float = 0.0

    @property
    def circuit(self) -> TunedCircuit:
        return TunedCircuit(self.inductance_uh, self.capacitance_pf)

    def loading_uh(self, freq_mhz: float) -> float:
        return self.circuit.loading_uh(freq_mhz) if self.capacitance_pf else self.inductance_uh


@dataclass(frozen=True)
class LoadedDipole:
    """`freqs_mhz` run from the highest down, and `parts`, those of one arm, from the centre out."""

    freqs_mhz: tuple[float, ...]
    length_m: float
    parts: tuple[Part, ...]


@dataclass(frozen=True)
class TrapDipolePlan:
    """What the builder has settled. The first trap is a quarter wave out unless it is placed here."""

    freqs_mhz: tuple[float, ...]
    diameter_m: float
    length_m: float | None = None
    trap_positions_m: tuple[float, ...] = ()
    coil_position_m: float | None = None

    def __post_init__(self) -> None:
        if len(self.freqs_mhz) not in (2, 3):
            raise InputError("A trap dipole has two or three bands. Give `freq` or `bands` once for each.")
        if any(high < 1.05 * low for high, low in pairwise(self.freqs_mhz)):
            raise InputError("Two of the frequencies are within 5%, too close for a trap to part. Give one a band.")
        if len(self.trap_positions_m) >= len(self.freqs_mhz):
            raise InputError("There are more trap positions than traps: the lowest band has none. Give one fewer.")
        if self.coil_position_m is not None and not self.trap_positions_m:
            raise InputError("Loading coils bring the first trap nearer the centre. Say how near, with `trap_at`.")
        self._check_first_trap()

    @property
    def first_trap_m(self) -> float:
        return self.trap_positions_m[0] if self.trap_positions_m else plain_arm_m(self.freqs_mhz[0])

    def _check_first_trap(self) -> None:
        plain_m = plain_arm_m(self.freqs_mhz[0])
        if self.coil_position_m is None and abs(self.first_trap_m / plain_m - 1) > 0.05:
            raise InputError(
                f"With no loading coils the trap for {self.freqs_mhz[0]:g} MHz must be about {_spelt(plain_m)} from "
                "the centre. Put it there, or add `coil_at` to bring it nearer."
            )
        if self.coil_position_m is not None and self.coil_position_m >= self.first_trap_m:
            raise InputError("The loading coil must lie between the centre and the first trap. Move it in.")
        if self.length_m is not None and self.length_m <= 2 * self.first_trap_m:
            raise InputError(
                f"The part for {self.freqs_mhz[0]:g} MHz alone is {_spelt(2 * self.first_trap_m)} long, which leaves "
                "no wire beyond the traps. Give a greater length, or shorten that part with `trap_at` and `coil_at`."
            )


def exact_trap_dipole(plan: TrapDipolePlan) -> LoadedDipole:
    """The dipole that meets the plan, with whatever capacitors that takes."""
    return _lay_out(plan, _band_ends_m(plan), lambda _, ideal: ideal.capacitance_pf)


def standard_trap_dipole(plan: TrapDipolePlan, capacitances_pf: Sequence[float] = ()) -> LoadedDipole:
    """The dipole nearest to the plan that uses capacitors one can buy. The wire beyond each trap is cut to suit.

    Args:
        plan: What the builder has settled.
        capacitances_pf: One for each trap in an arm, from the centre out. If empty, the nearest E12 values serve.
    """
    if capacitances_pf and len(capacitances_pf) != len(plan.freqs_mhz) - 1:
        raise InputError("Give `capacitance` once for each trap in an arm, from the centre out, or leave it out.")

    def choose(index: int, ideal: TunedCircuit) -> float:
        return capacitances_pf[index] if capacitances_pf else standard_capacitance_pf(ideal.capacitance_pf)

    return _lay_out(plan, _band_ends_m(plan), choose)


def _band_ends_m(plan: TrapDipolePlan) -> tuple[float | None, ...]:
    """Where the arm ends for each band but the highest, as far as the plan settles it."""
    tip_m = None if plan.length_m is None else plan.length_m / 2
    if len(plan.freqs_mhz) == 2:
        return (tip_m,)
    if len(plan.trap_positions_m) == 2:
        return plan.trap_positions_m[1], tip_m
    return (None, None) if tip_m is None else (_second_trap_m(plan, tip_m), tip_m)


def _second_trap_m(plan: TrapDipolePlan, tip_m: float) -> float:
    """The place at which traps of one reactance fill the length, so that neither has all the loss."""

    def with_traps_of(trap_ohm: float) -> LoadedDipole:
        return _lay_out(plan, (None, None), lambda _, ideal: ideal.capacitance_pf, trap_ohm)

    low_ohm, high_ohm = 10.0, 10_000.0
    for _ in range(40):
        middle_ohm = math.sqrt(low_ohm * high_ohm)
        try:
            too_long = with_traps_of(middle_ohm).length_m > 2 * tip_m
        except InputError:
            too_long = False
        low_ohm, high_ohm = (middle_ohm, high_ohm) if too_long else (low_ohm, middle_ohm)
    return with_traps_of(low_ohm).parts[-1].position_m


def _lay_out(
    plan: TrapDipolePlan,
    ends_m: Sequence[float | None],
    capacitor_pf: Callable[[int, TunedCircuit], float],
    trap_ohm: float = USUAL_TRAP_OHM,
) -> LoadedDipole:
    """Add a band at a time. Where its end is not settled, its trap has the reactance `trap_ohm`."""
    position_m, diameter_m = plan.first_trap_m, plan.diameter_m
    parts = []
    if plan.coil_position_m is not None:
        coil_uh = loading_uh(plan.freqs_mhz[0], 2 * position_m, plan.coil_position_m, diameter_m)
        parts.append(Part(plan.coil_position_m, coil_uh))
    for index, end_m in enumerate(ends_m):
        trap_mhz, freq_mhz = plan.freqs_mhz[index : index + 2]
        saved_m = _wire_saved_m(parts, freq_mhz, diameter_m)
        if end_m is None:
            ideal = TunedCircuit.with_coil(coil_inductance_uh(trap_ohm, trap_mhz), trap_mhz)
        else:
            _check_needs_loading(freq_mhz, end_m, saved_m)
            needed_uh = loading_uh(freq_mhz, 2 * (end_m + saved_m), position_m + saved_m, diameter_m)
            ideal = TunedCircuit.acting_as(needed_uh, freq_mhz, trap_mhz)
        trap = TunedCircuit.with_capacitor(capacitor_pf(index, ideal), trap_mhz)
        parts.append(Part(position_m, trap.inductance_uh, trap.capacitance_pf))
        position_m = loaded_length_m(freq_mhz, trap.loading_uh(freq_mhz), position_m + saved_m, diameter_m) / 2
        position_m -= saved_m
    return LoadedDipole(plan.freqs_mhz, 2 * position_m, tuple(parts))


def _wire_saved_m(parts: Sequence[Part], freq_mhz: float, diameter_m: float) -> float:
    """The formula knows one coil in an arm, so each part within is replaced by the wire that it stands for."""
    saved_m = 0.0
    for part in parts:
        length_m = loaded_length_m(freq_mhz, part.loading_uh(freq_mhz), part.position_m + saved_m, diameter_m)
        saved_m += plain_arm_m(freq_mhz) - length_m / 2
    return saved_m


def _check_needs_loading(freq_mhz: float, end_m: float, saved_m: float) -> None:
    longest_m = plain_arm_m(freq_mhz) - saved_m
    if end_m >= longest_m:
        raise InputError(
            f"The part for {freq_mhz:g} MHz is too long. A trap always shortens the bands below it, so that part "
            f"must be under {_spelt(2 * longest_m)} from end to end. Shorten it, or leave its length open."
        )
