"""Answers about whole antennas, each with the solver's check."""

from dataclasses import asdict
from typing import Any

from rich.console import RenderableType

from hfterrain.antennas.mom.model import FREE_SPACE, PERFECT_GROUND, WireModel
from hfterrain.calc.answers.answer import Answer, columns, complex_json, facts, figure, impedance, length
from hfterrain.calc.answers.parts import circuit_text
from hfterrain.calc.band_edges import THINNEST_WIRE_M, CheckedEdges
from hfterrain.calc.boyer import EDGE_SWR, BroadMonopole, LoadedMonopole
from hfterrain.calc.circuits import coil_reactance_ohm
from hfterrain.calc.cutting import Cut
from hfterrain.calc.hall import LoadedDipole, Part
from hfterrain.calc.resonance import FREQUENCY_REACH, BandCheck, Check
from hfterrain.calc.straight import METALS_S_M, Conductor
from hfterrain.calc.trials import CheckedCoil, CheckedDipole

WORTH_TRIMMING = 0.01


def cut_answer(cut: Cut, unit: str) -> Answer:
    """The length to cut a plain wire to, and its shortening factors. Lengths are shown in `unit`."""
    wire, factors = cut.wire, cut.factors
    feed = "the base" if wire.mounting.vertical else "the centre"
    if not wire.mounting.vertical and wire.waves % 2 == 0:
        feed = f"{length(wire.feed_fraction * cut.length_m, unit)} from one end, where the current peaks"
    rows = facts(
        ("Conductor", f"{_diameter(wire.conductor.diameter_m, unit)} thick, bare, {_metal(wire.conductor)}"),
        ("Feed", f"{figure(cut.impedance_ohm.real)} Ω at {feed}"),
        ("Effective K", f"{cut.effective_factor:.4f} of {length(wire.waves * wire.wave_m, unit)}"),
        ("K_T, total", f"{factors.total:.4f}"),
        ("K_E, end effect", f"{factors.end:.4f}"),
        ("K_M, material", f"{factors.material:.4f}"),
    )
    waves = "Quarter waves" if wire.mounting.vertical else "Half waves"
    by_factors = columns(
        (waves, "Length by the factors" + ("" if wire.mounting.vertical else ", in free space")),
        ((str(count), length(metres, unit)) for count, metres in enumerate(cut.lengths_by_factors_m, 1)),
    )
    data = {
        "freq_mhz": wire.freq_mhz,
        "waves": wire.waves,
        "length_m": cut.length_m,
        "feed_position_m": wire.feed_fraction * cut.length_m,
        "impedance_ohm": complex_json(cut.impedance_ohm),
        "ground": str(wire.mounting.ground),
        "k_effective": cut.effective_factor,
        "k_t": factors.total,
        "k_e": factors.end,
        "k_m": factors.material,
        "lengths_by_factors_m": cut.lengths_by_factors_m,
    }
    headline = f"Cut it to {length(cut.length_m, unit)}. {wire.name}, {_where(cut.model, unit)}."
    return Answer(headline, ("", rows, "", by_factors), data, cut.notes, cut.model)


def loaded_dipole_answer(found: CheckedDipole, trimmed: CheckedDipole | None, unit: str) -> Answer:
    """A loaded dipole by the formula, after the solver's `trimmed` one if there is one."""

    def summary(design: LoadedDipole) -> str:
        coil = design.parts[0]
        coil_ohm = coil_reactance_ohm(coil.inductance_uh, design.freqs_mhz[0])
        return (
            f"{length(design.length_m, unit)} from tip to tip, with two coils of {figure(coil.inductance_uh)} µH "
            f"({figure(coil_ohm)} Ω), each {length(coil.position_m, unit)} from the centre."
        )

    def as_json(design: LoadedDipole) -> dict[str, Any]:
        coil = design.parts[0]
        return {"length_m": design.length_m, "inductance_uh": coil.inductance_uh, "coil_position_m": coil.position_m}

    data = {"freq_mhz": found.dipole.freqs_mhz[0], **as_json(found.dipole), "check": _check_json(found.check)}
    lines = [f"By Hall's formula: {summary(found.dipole)}", *_check_lines(found.check, unit)]
    if trimmed:
        data["trimmed"] = {**as_json(trimmed.dipole), "check": _check_json(trimmed.check)}
        lines = [f"Trimmed: {summary(trimmed.dipole)}", *_check_lines(trimmed.check, unit), "", *lines]
    return _checked_answer(lines, data, (trimmed or found).check)


def trap_dipole_answer(
    found: CheckedDipole, trimmed: CheckedDipole | None, exact: LoadedDipole | None, room_m: float | None, unit: str
) -> Answer:
    """`exact` is the design before its capacitors were rounded, and `room_m` the length that was asked for."""
    data = {"freqs_mhz": found.dipole.freqs_mhz, **_dipole_json(found.dipole), "check": _check_json(found.check)}
    lines = [*_dipole_lines("By Hall's formula", found.dipole, unit), *_check_lines(found.check, unit)]
    if exact:
        data["exact"] = _dipole_json(exact)
        lines += ["", *_dipole_lines("By the formula with exact capacitors (`exact`)", exact, unit)]
    if trimmed:
        data["trimmed"] = {**_dipole_json(trimmed.dipole), "check": _check_json(trimmed.check)}
        lines = [*_dipole_lines("Trimmed", trimmed.dipole, unit), *_check_lines(trimmed.check, unit), "", *lines]
    built, notes = trimmed or found, []
    if room_m is not None and built.dipole.length_m > 1.001 * room_m:
        notes.append(
            f"The dipole came out {length(built.dipole.length_m - room_m, unit, 2)} longer than was asked. "
            "If it does not fit, ask for less, or give a smaller `capacitance`."
        )
    return _checked_answer(lines, data, built.check, *notes)


def _dipole_lines(title: str, dipole: LoadedDipole, unit: str) -> list[RenderableType]:
    def row(part: Part) -> tuple[str, ...]:
        if not part.capacitance_pf:
            return "Coil", length(part.position_m, unit), f"{figure(part.inductance_uh)} µH", ""
        below_mhz = max(freq_mhz for freq_mhz in dipole.freqs_mhz if freq_mhz < 0.99 * part.circuit.freq_mhz)
        acts_as = f"{figure(part.loading_uh(below_mhz))} µH at {below_mhz:g} MHz"
        return f"{part.circuit.freq_mhz:g} MHz trap", length(part.position_m, unit), circuit_text(part.circuit), acts_as

    rows = [*map(row, dipole.parts), ("Tip", length(dipole.length_m / 2, unit), "", "")]
    return [
        f"{title}: {length(dipole.length_m, unit)} from tip to tip.",
        columns(("In each arm", "From the centre", "Parts", "Acts as"), rows),
    ]


def _dipole_json(dipole: LoadedDipole) -> dict[str, Any]:
    coils = [part for part in dipole.parts if not part.capacitance_pf]
    traps = [part for part in dipole.parts if part.capacitance_pf]
    return {
        "length_m": dipole.length_m,
        "coils": [{"position_m": coil.position_m, "inductance_uh": coil.inductance_uh} for coil in coils],
        "traps": [
            {"freq_mhz": freq_mhz, **asdict(trap), "loading_uh": trap.loading_uh(below_mhz)}
            for trap, freq_mhz, below_mhz in zip(traps, dipole.freqs_mhz, dipole.freqs_mhz[1:], strict=False)
        ],
    }


def loaded_vertical_answer(
    monopole: LoadedMonopole, check: Check, trimmed: CheckedCoil | None, power_w: float, unit: str
) -> Answer:
    """A loaded vertical by the formula, after the solver's trimmed coil if there is one."""

    def summary(coil_uh: float) -> str:
        place = f"{length(monopole.coil_height_m, unit)} up" if monopole.coil_height_m else "at the base of"
        return (
            f"a coil of {figure(coil_uh)} µH ({figure(coil_reactance_ohm(coil_uh, monopole.freq_mhz))} Ω), "
            f"{place} a vertical of {length(monopole.height_m, unit)} ({figure(monopole.height_deg)}°)."
        )

    coil_loss = f"{figure(monopole.coil_loss_ohm)} Ω in the coil" if monopole.coil_q else "none in the coil (see --q)"
    amperes, volts = monopole.base_amperes(power_w), monopole.coil_peak_volts(power_w)
    rows = facts(
        ("Mean characteristic impedance", f"{monopole.mean_impedance_ohm:.1f} Ω"),
        ("Radiation resistance", f"{figure(monopole.radiation_ohm)} Ω"),
        ("Loss", f"{monopole.loss_ohm:g} Ω in the ground, {coil_loss}"),
        ("Efficiency", f"{100 * monopole.efficiency:.1f}%"),
        (f"At {power_w:g} W", f"{figure(amperes)} A rms at the base, {figure(volts)} V peak across the coil"),
    )
    data = {
        "freq_mhz": monopole.freq_mhz,
        "height_m": monopole.height_m,
        "coil_position_m": monopole.coil_height_m,
        "inductance_uh": monopole.coil_uh,
        "reactance_ohm": monopole.coil_ohm,
        "mean_impedance_ohm": monopole.mean_impedance_ohm,
        "radiation_resistance_ohm": monopole.radiation_ohm,
        "efficiency": monopole.efficiency,
        "base_current_a": amperes,
        "coil_peak_v": volts,
        "check": _check_json(check),
    }
    lines = [f"By Boyer's method: {summary(monopole.coil_uh)}", rows, *_check_lines(check, unit)]
    if trimmed:
        check, coil_ohm = trimmed.check, coil_reactance_ohm(trimmed.coil_uh, monopole.freq_mhz)
        data["trimmed"] = {"inductance_uh": trimmed.coil_uh, "reactance_ohm": coil_ohm, "check": _check_json(check)}
        lines = [f"Trimmed: {summary(trimmed.coil_uh)}", *_check_lines(check, unit), "", *lines]
    return _checked_answer(lines, data, check, *monopole.notes)


def bandwidth_answer(monopole: BroadMonopole, found: CheckedEdges, trimmed: CheckedEdges | None, unit: str) -> Answer:
    """How thick a vertical must be to cover a band, by the formula and by the solver."""

    def summary(diameter_m: float) -> str:
        size = f"at least {_diameter(diameter_m, unit)} thick" if diameter_m > THINNEST_WIRE_M else "of any wire"
        band = f"{monopole.low_mhz:g} to {monopole.high_mhz:g} MHz"
        return f"a quarter-wave vertical {size} covers {band} within an SWR of {EDGE_SWR}."

    def solved(edges: CheckedEdges) -> str:
        return (
            f"The solver, on perfect ground: {_diameter(edges.diameter_m, unit)} thick and cut to "
            f"{length(edges.height_m, unit)}, its SWR on a {edges.line_ohm:.0f} Ω line is "
            f"{max(edges.edge_swr):.2f} at both edges."
        )

    def as_json(edges: CheckedEdges) -> dict[str, Any]:
        sizes = {"diameter_m": edges.diameter_m, "height_m": edges.height_m, "line_ohm": edges.line_ohm}
        return {**_check_json(edges.check), **sizes, "edge_swr": edges.edge_swr}

    data = {
        "freq_mhz": monopole.freq_mhz,
        "diameter_m": monopole.diameter_m,
        "q": monopole.q,
        "mean_impedance_ohm": monopole.mean_impedance_ohm,
        "check": as_json(found),
    }
    rows = facts(("Q", figure(monopole.q)), ("Mean characteristic impedance", f"{monopole.mean_impedance_ohm:.1f} Ω"))
    lines: list[RenderableType] = [f"By Boyer's method, {summary(monopole.diameter_m)}", rows, solved(found)]
    if trimmed:
        data["trimmed"] = {"diameter_m": trimmed.diameter_m, "check": as_json(trimmed)}
        lines = [f"Trimmed: {summary(trimmed.diameter_m)}", solved(trimmed), "", *lines]
    built = trimmed or found
    notes = built.check.notes
    if max(built.edge_swr) > EDGE_SWR + 0.05:
        notes += (f"The solver finds an SWR of {max(built.edge_swr):.2f}. Add `trim` to correct the diameter.",)
    return Answer(str(lines[0]), tuple(lines[1:]), data, notes, built.check.model)


def _metal(conductor: Conductor) -> str:
    named = (name for name, s_m in METALS_S_M.items() if s_m == conductor.conductivity_s_m)
    return next(named, f"{conductor.conductivity_s_m:g} S/m")


def _diameter(metres: float, unit: str) -> str:
    return length(metres, "in" if unit in ("ft", "in") else "mm", 3)


def _checked_answer(lines: list[RenderableType], data: dict[str, Any], check: Check, *notes: str) -> Answer:
    misses = [_miss(band) for band in check.bands]
    return Answer(str(lines[0]), tuple(lines[1:]), data, (*notes, *filter(None, misses), *check.notes), check.model)


def _miss(band: BandCheck) -> str:
    if band.resonance is None:
        found = f"no resonance within {FREQUENCY_REACH:.0%} of {band.freq_mhz:g} MHz"
    elif abs(band.resonance.freq_mhz / band.freq_mhz - 1) > WORTH_TRIMMING:
        found = f"the resonance at {band.resonance.freq_mhz:.3f} MHz, not {band.freq_mhz:g} MHz"
    else:
        return ""
    return f"The solver finds {found}. Add `trim` to correct the formula's design."


def _where(model: WireModel, unit: str) -> str:
    if model.ground == FREE_SPACE:
        return "in free space"
    height_m = model.wires[0].start_m[2]
    if model.ground == PERFECT_GROUND and not height_m:
        return "on perfect ground"
    return f"{length(height_m, unit)} above {model.ground}"


def _check_lines(check: Check, unit: str) -> list[RenderableType]:
    def row(band: BandCheck) -> tuple[str, ...]:
        wanted = (f"{band.freq_mhz:g} MHz", impedance(band.impedance_ohm))
        if not (found := band.resonance):
            return *wanted, "none near"
        return (
            *wanted,
            f"{found.freq_mhz:.3f} MHz",
            f"{figure(found.resistance_ohm)} Ω",
            f"{100 * found.efficiency:.1f}%",
            f"{figure(1000 * found.bandwidth_mhz, 2)} kHz",
        )

    headings = ("Wanted", "Feed", "Resonance", "Resistance", "Efficiency", "SWR 2 width")
    return ["", f"The solver, for bare wire {_where(check.model, unit)}:", columns(headings, map(row, check.bands))]


def _check_json(check: Check) -> dict[str, Any]:
    bands = [
        {
            "freq_mhz": band.freq_mhz,
            "impedance_ohm": complex_json(band.impedance_ohm),
            "resonance": asdict(band.resonance) if band.resonance else None,
        }
        for band in check.bands
    ]
    return {"ground": str(check.model.ground), "bands": bands}
