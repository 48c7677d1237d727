"""Answers about coils, capacitors and traps."""

from hfterrain.calc.answers.answer import Answer, facts, figure, length
from hfterrain.calc.circuits import TunedCircuit, Winding, coil_reactance_ohm, standard_capacitance_pf
from hfterrain.calc.coax_trap import CoaxTrap


def circuit_text(circuit: TunedCircuit) -> str:
    """Its two parts, such as 8.20 µH and 60.0 pF."""
    return f"{figure(circuit.inductance_uh)} µH and {figure(circuit.capacitance_pf)} pF"


def _circuit_json(circuit: TunedCircuit) -> dict[str, float]:
    return {"inductance_uh": circuit.inductance_uh, "capacitance_pf": circuit.capacitance_pf}


def reactance_answer(freq_mhz: float, reactance_ohm: float, value: float) -> Answer:
    """`value` is in µH for a positive reactance, and in pF for a negative one."""
    key, unit = ("inductance_uh", "µH") if reactance_ohm > 0 else ("capacitance_pf", "pF")
    headline = f"{figure(reactance_ohm, 5)} Ω is the reactance of {figure(value)} {unit} at {freq_mhz:g} MHz."
    return Answer(headline, (), {"freq_mhz": freq_mhz, "reactance_ohm": reactance_ohm, key: value})


def trap_answer(trap: TunedCircuit, lower_mhz: float | None) -> Answer:
    """A trap's resonance and parts, and the coil that it acts as at `lower_mhz` if that is given."""
    standard = TunedCircuit.with_capacitor(standard_capacitance_pf(trap.capacitance_pf), trap.freq_mhz)
    part_ohm = coil_reactance_ohm(trap.inductance_uh, trap.freq_mhz)
    headline = f"A trap of {circuit_text(trap)} is resonant at {trap.freq_mhz:.4g} MHz."
    rows = [("Reactance of each part", f"{figure(part_ohm)} Ω"), ("With a standard capacitor", circuit_text(standard))]
    data = {"freq_mhz": trap.freq_mhz, **_circuit_json(trap), "standard": _circuit_json(standard)}
    if lower_mhz is not None:
        loading_uh = trap.loading_uh(lower_mhz)
        loading_ohm = coil_reactance_ohm(loading_uh, lower_mhz)
        headline += f" At {lower_mhz:g} MHz it acts as {figure(loading_uh)} µH, or {figure(loading_ohm, 4)} Ω."
        data["lower"] = {"freq_mhz": lower_mhz, "inductance_uh": loading_uh, "reactance_ohm": loading_ohm}
    return Answer(headline, (facts(*rows),), data)


def coil_answer(winding: Winding, unit: str) -> Answer:
    """The turns and the wire for a coil. Lengths are shown in `unit`."""
    details = facts(
        ("Winding length", length(winding.length_m, unit, 3)),
        ("Pitch", length(winding.pitch_m, unit, 3)),
        ("Wire, without leads", length(winding.wire_length_m, unit, 3)),
    )
    data = {
        "turns": winding.turns,
        "inductance_uh": winding.inductance_uh,
        "pitch_m": winding.pitch_m,
        "winding_length_m": winding.length_m,
        "wire_length_m": winding.wire_length_m,
    }
    headline = f"Wind {winding.turns:.1f} turns for {figure(winding.inductance_uh)} µH."
    return Answer(headline, (details,), data, winding.notes)


def coax_trap_answer(exact: CoaxTrap, unit: str) -> Answer:
    """The turns and the cable for a coaxial trap, with the turns rounded up for winding."""
    trap = exact.rounded_up()
    circuit, freq_mhz = trap.circuit, exact.circuit.freq_mhz
    details = facts(
        ("Winding length", length(trap.winding_length_m, unit, 2)),
        ("Resonance", f"{circuit.freq_mhz:.4g} MHz close-wound; spread the turns a little to raise it"),
        ("Turns before rounding up", f"{exact.turns:.2f}"),
        ("Braid and cable", circuit_text(circuit)),
        ("As the antenna sees it", f"{circuit_text(trap.circuit_in_antenna)}, through the core and then the braid"),
        ("Effective length", f"{length(trap.effective_length_m, unit, 3)} by East's rough rule; see calc trap-dipole"),
    )
    data = {
        "freq_mhz": freq_mhz,
        "turns": trap.turns,
        "exact_turns": exact.turns,
        "resonant_mhz": circuit.freq_mhz,
        **_circuit_json(circuit),
        "in_antenna": _circuit_json(trap.circuit_in_antenna),
        "winding_length_m": trap.winding_length_m,
        "cable_length_m": trap.cable_length_m,
        "effective_length_m": trap.effective_length_m,
    }
    headline = (
        f"Wind {trap.turns:.2f} turns, from {length(trap.cable_length_m, unit, 3)} of cable, for {freq_mhz:g} MHz."
    )
    return Answer(headline, (details,), data)
