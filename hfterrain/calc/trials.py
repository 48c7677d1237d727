"""The closed-form designs, built as wire models, checked by the solver and trimmed by it."""

import contextlib
import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from hfterrain.calc.boyer import LoadedMonopole
from hfterrain.calc.hall import LoadedDipole, TrapDipolePlan, exact_trap_dipole
from hfterrain.calc.resonance import Check, check_model, feed_ohm, nearest_resonance
from hfterrain.calc.straight import (
    ON_PERFECT_GROUND,
    Arm,
    Conductor,
    Mounting,
    build_arm,
    coil,
    resistor,
    trap,
)
from hfterrain.core.errors import InputError

TRIMMED_OHM = 0.04
MOST_ROUNDS = 12


@dataclass(frozen=True)
class CheckedDipole:
    """A dipole's design, and what the solver makes of it."""

    dipole: LoadedDipole
    check: Check


@dataclass(frozen=True)
class DipoleBench:
    """What the formula leaves out and the solver needs: the metal, the ground and the Q of the coils."""

    conductor: Conductor
    mounting: Mounting
    q: float

    def checked(self, dipole: LoadedDipole) -> CheckedDipole:
        """Solve the dipole as it is designed."""
        return CheckedDipole(dipole, _check_arm(self._arm(dipole), _name(dipole), dipole.freqs_mhz))

    def with_wire_trimmed(self, dipole: LoadedDipole) -> CheckedDipole:
        """Cut each section of wire until the solver finds every band resonant. The coils and capacitors are kept."""
        arm = _trim_sections(self._arm(dipole), dipole.freqs_mhz)
        return CheckedDipole(_as_cut(dipole, arm), _check_arm(arm, _name(dipole), dipole.freqs_mhz))

    def with_coil_trimmed(self, dipole: LoadedDipole) -> CheckedDipole:
        """Change the coils of a one-band dipole until the solver finds it resonant. The length is kept."""
        (part,) = dipole.parts

        def with_coil(coil_uh: float) -> LoadedDipole:
            return replace(dipole, parts=(replace(part, inductance_uh=coil_uh),))

        coil_uh = _trim_coil(lambda coil_uh: self._arm(with_coil(coil_uh)), part.inductance_uh, dipole.freqs_mhz[0])
        return self.checked(with_coil(coil_uh))

    def allowing_for_trim(self, plan: TrapDipolePlan) -> TrapDipolePlan:
        """A plan whose exact dipole has the wanted length once it is trimmed, or the nearest to that which works."""
        wanted_m, best, length_m = plan.length_m, plan, plan.length_m
        if wanted_m is None or length_m is None:
            return plan
        with contextlib.suppress(InputError):
            for _ in range(MOST_ROUNDS):
                attempt = replace(plan, length_m=length_m)
                arm = _trim_sections(self._arm(exact_trap_dipole(attempt)), plan.freqs_mhz)
                best, scale = attempt, wanted_m / (2 * sum(section.length_m for section in arm.sections))
                if abs(scale - 1) < 2e-4:
                    break
                length_m *= scale
        return best

    def _arm(self, dipole: LoadedDipole) -> Arm:
        inserts = [
            trap(part.position_m, part.circuit, self.q)
            if part.capacitance_pf
            else coil(part.position_m, part.inductance_uh, dipole.freqs_mhz[0], self.q)
            for part in dipole.parts
        ]
        return build_arm(inserts, dipole.length_m / 2, dipole.freqs_mhz[-1], self.conductor, self.mounting)


def _check_arm(arm: Arm, name: str, freqs_mhz: tuple[float, ...]) -> Check:
    check = check_model(arm.model(name, freqs_mhz))
    return replace(check, notes=(*check.notes, *arm.notes(freqs_mhz[-1])))


def _reactance_ohm(arm: Arm, freq_mhz: float) -> float:
    return feed_ohm(arm.model("", ()), freq_mhz).imag


def _name(dipole: LoadedDipole) -> str:
    kind = "Trap" if len(dipole.freqs_mhz) > 1 else "Loaded"
    return f"{kind} dipole for {', '.join(f'{freq_mhz:g}' for freq_mhz in dipole.freqs_mhz)} MHz"


def _as_cut(dipole: LoadedDipole, arm: Arm) -> LoadedDipole:
    *positions_m, tip_m = itertools.accumulate(section.length_m for section in arm.sections)
    at_feed = len(dipole.parts) - len(positions_m)
    moved = (replace(part, position_m=at_m) for part, at_m in zip(dipole.parts[at_feed:], positions_m, strict=True))
    return replace(dipole, length_m=2 * tip_m, parts=(*dipole.parts[:at_feed], *moved))


def _trim_sections(arm: Arm, freqs_mhz: tuple[float, ...]) -> Arm:
    """Trim the highest band first, by its outermost section, then each lower one. Repeat until all are resonant."""
    first = len(arm.sections) - len(freqs_mhz)
    for _ in range(MOST_ROUNDS):
        before = arm
        for index, freq_mhz in enumerate(freqs_mhz, first):
            if abs(_reactance_ohm(arm, freq_mhz)) > TRIMMED_OHM:
                arm = _trim_section(arm, index, freq_mhz)
        if arm is before:
            return arm
    raise InputError("Trimming one band keeps moving another, so they never agree. Use traps of more inductance.")


def _trim_section(arm: Arm, index: int, freq_mhz: float) -> Arm:
    shortest_m = arm.shortest_m(index)

    def cut(log_scale: float) -> Arm:
        return arm.with_length(index, shortest_m + (arm.sections[index].length_m - shortest_m) * math.exp(log_scale))

    log_scale = nearest_resonance(lambda x: _reactance_ohm(cut(x), freq_mhz), 0, 0.01, 2)
    if log_scale is None:
        raise InputError(
            f"No length of wire makes this dipole resonant at {freq_mhz:g} MHz: its coils or traps are too large, "
            "too lossy or too far out. Use smaller ones, nearer the centre."
        )
    return cut(log_scale)


def _trim_coil(arm_with: Callable[[float], Arm], coil_uh: float, freq_mhz: float) -> float:
    log_scale = nearest_resonance(lambda x: _reactance_ohm(arm_with(coil_uh * math.exp(x)), freq_mhz), 0, 0.005, 4)
    if log_scale is None:
        raise InputError(
            "The solver finds no coil that makes this antenna resonant: either it is long enough without one, or "
            "the coil is too lossy so near the tip. Shorten the antenna, or move the coil towards the feed."
        )
    return coil_uh * math.exp(log_scale)


@dataclass(frozen=True)
class CheckedCoil:
    """A vertical's loading coil, and what the solver makes of the vertical with it."""

    coil_uh: float
    check: Check


def check_monopole(monopole: LoadedMonopole, conductivity_s_m: float, trim: bool = False) -> CheckedCoil:
    """Solve a loaded vertical over perfect ground.

    Args:
        monopole: The design.
        conductivity_s_m: That of its metal.
        trim: Use the coil that the solver finds resonant, in place of the formula's.
    """
    conductor, freq_mhz = Conductor(monopole.diameter_m, conductivity_s_m), monopole.freq_mhz

    def arm_with(coil_uh: float) -> Arm:
        insert = coil(monopole.coil_height_m, coil_uh, freq_mhz, monopole.coil_q)
        arm = build_arm([insert], monopole.height_m, freq_mhz, conductor, ON_PERFECT_GROUND)
        return replace(arm, at_feed=arm.at_feed + resistor(monopole.loss_ohm))

    coil_uh = _trim_coil(arm_with, monopole.coil_uh, freq_mhz) if trim else monopole.coil_uh
    return CheckedCoil(coil_uh, _check_arm(arm_with(coil_uh), f"Loaded vertical for {freq_mhz:g} MHz", (freq_mhz,)))
