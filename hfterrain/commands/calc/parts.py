"""The design aids for coils, capacitors and traps."""

import re
from typing import TYPE_CHECKING, Annotated

from typer import Option

from hfterrain.commands.calc.options import WIRE_HELP, Capacitance, Former, Inductance, Tuning, deliver
from hfterrain.commands.calc.quantities import (
    CABLE_CAPACITANCE,
    CAPACITANCE,
    INDUCTANCE,
    REACTANCE,
    parse_size,
    parse_wire,
)
from hfterrain.commands.options import Json
from hfterrain.core.bands import parse_frequency
from hfterrain.core.errors import InputError

if TYPE_CHECKING:
    from hfterrain.calc.coax_trap import Cable


def reactance(
    tuning: Tuning,
    inductance: Inductance = None,
    capacitance: Capacitance = None,
    ohms: Annotated[str | None, Option("--reactance", metavar="OHMS", help="Negative for a capacitor.")] = None,
    as_json: Json = False,
) -> None:
    """Reactance of a coil or capacitor, and the reverse.

    \b
    Example:
      hfterrain calc reactance --freq 3.6 --inductance 28uH
    """
    from hfterrain.calc import circuits
    from hfterrain.calc.answers.parts import reactance_answer

    freq_mhz = tuning.mhz()
    match inductance, capacitance, ohms:
        case str(text), None, None:
            value = INDUCTANCE.parse(text)
            reactance_ohm = circuits.coil_reactance_ohm(value, freq_mhz)
        case None, str(text), None:
            value = CAPACITANCE.parse(text)
            reactance_ohm = circuits.capacitor_reactance_ohm(value, freq_mhz)
        case None, None, str(text):
            reactance_ohm = REACTANCE.parse(text)
            if abs(reactance_ohm) < 1e-3:
                raise InputError("No reactance means no coil and no capacitor. Give one above or below zero.")
            convert = circuits.coil_inductance_uh if reactance_ohm > 0 else circuits.capacitor_capacitance_pf
            value = convert(reactance_ohm, freq_mhz)
        case _:
            raise InputError("Give just one of --inductance, --capacitance and --reactance.")
    deliver(reactance_answer(freq_mhz, reactance_ohm, value), as_json)


def trap(
    tuning: Tuning,
    inductance: Inductance = None,
    capacitance: Capacitance = None,
    lower_freq: Annotated[
        str | None, Option("--lower-freq", metavar="MHZ", help="A lower frequency, where the trap acts as a coil.")
    ] = None,
    ohms: Annotated[
        str | None, Option("--reactance", metavar="OHMS", help="The reactance wanted at the lower frequency.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Coil, capacitor or frequency of a trap.

    Give two of --freq, --inductance and --capacitance; or --freq with the --reactance wanted at --lower-freq.

    \b
    Examples:
      hfterrain calc trap --freq 7.05 --capacitance 27pF --lower-freq 3.6
      hfterrain calc trap --freq 7.05 --lower-freq 3.6 --reactance 633.35
    """
    from hfterrain.calc.answers.parts import trap_answer
    from hfterrain.calc.circuits import TunedCircuit, coil_inductance_uh

    lower_mhz = None if lower_freq is None else parse_frequency(lower_freq)
    match tuning.optional_mhz(), inductance, capacitance, ohms:
        case None, str(coil_text), str(capacitor_text), None:
            circuit = TunedCircuit(INDUCTANCE.parse(coil_text), CAPACITANCE.parse(capacitor_text))
        case float(freq_mhz), str(text), None, None:
            circuit = TunedCircuit.with_coil(INDUCTANCE.parse(text), freq_mhz)
        case float(freq_mhz), None, str(text), None:
            circuit = TunedCircuit.with_capacitor(CAPACITANCE.parse(text), freq_mhz)
        case float(freq_mhz), None, None, str(text) if lower_mhz:
            if (reactance_ohm := REACTANCE.parse(text)) < 1e-3:
                raise InputError("Below its resonance a trap acts as a coil. Give a reactance above zero.")
            circuit = TunedCircuit.acting_as(coil_inductance_uh(reactance_ohm, lower_mhz), lower_mhz, freq_mhz)
        case _:
            raise InputError(
                "Give just two of --freq, --inductance and --capacitance; or --freq, --lower-freq and --reactance."
            )
    deliver(trap_answer(circuit, lower_mhz), as_json)


def coil(
    inductance: Annotated[str, Option("--inductance", metavar="UH", help="Such as 41.6uH.")],
    former: Former,
    wire: Annotated[str, Option("--wire", metavar="SIZE", help=WIRE_HELP)],
    pitch: Annotated[
        str | None, Option("--pitch", metavar="LENGTH", help="From one turn to the next. By default, close-wound.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Turns of a single-layer coil.

    \b
    Example:
      hfterrain calc coil --inductance 41.6uH --former 50mm --wire 1.6mm --pitch 2mm
    """
    from hfterrain.calc.answers.parts import coil_answer
    from hfterrain.calc.circuits import wind_coil

    diameter, wire_m = parse_size(former, "former's diameter"), parse_wire(wire).metres
    pitch_m = wire_m if pitch is None else parse_size(pitch, "pitch").metres
    winding = wind_coil(INDUCTANCE.parse(inductance), diameter.metres, wire_m, pitch_m)
    deliver(coil_answer(winding, diameter.unit), as_json)


def coax_trap(
    tuning: Tuning,
    former: Former,
    cable: Annotated[
        str, Option("--cable", metavar="CABLE", help="RG-58, RG-59, RG-174, RG-213, RG-316, or an outside diameter.")
    ],
    capacitance: Annotated[
        str | None, Option("--capacitance", metavar="PF", help="The cable's, such as 30.8pF/ft or 101pF/m.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Turns and cable for a trap wound from coax.

    \b
    Examples:
      hfterrain calc coax-trap --freq 10.1 --former 1.68in --cable RG-174
      hfterrain calc coax-trap --freq 7.1 --former 50mm --cable 5mm --capacitance 101pF/m
    """
    from hfterrain.calc.answers.parts import coax_trap_answer
    from hfterrain.calc.coax_trap import design_coax_trap

    diameter = parse_size(former, "former's diameter")
    exact = design_coax_trap(tuning.mhz(), _cable(cable, capacitance), diameter.metres)
    deliver(coax_trap_answer(exact, diameter.unit), as_json)


def _cable(text: str, capacitance: str | None) -> "Cable":
    from hfterrain.calc.coax_trap import CABLES, Cable

    named = re.fullmatch(r"rg[- /]?(\d+)(?:[a-c]?/?u|[a-c])?", text.strip().lower())
    known = CABLES.get(f"RG-{named[1]}") if named else None
    if capacitance is None and known:
        return known
    if capacitance is None or (not known and text.strip()[:1].isalpha()):
        raise InputError(
            f"The cable '{text.strip()}' is not one of {', '.join(CABLES)}. For any other, give its outside diameter "
            "and its capacitance: --cable 5mm --capacitance 101pF/m."
        )
    if "/" not in capacitance:
        raise InputError(f"The cable's capacitance '{capacitance.strip()}' must say per what: 30.8pF/ft or 101pF/m.")
    diameter_m = known.diameter_m if known else parse_size(text, "cable's diameter").metres
    return Cable(diameter_m, CABLE_CAPACITANCE.parse(capacitance))
