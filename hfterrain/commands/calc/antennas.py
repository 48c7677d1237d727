"""The design aids for whole antennas."""

import functools
from typing import Annotated

from typer import Option

from hfterrain.commands.calc.options import (
    Hanging,
    Inductance,
    Material,
    Metal,
    Output,
    Trim,
    Tuning,
    conductivity_s_m,
)
from hfterrain.commands.calc.quantities import CAPACITANCE, COIL_Q, INDUCTANCE, LOSS, POWER, parse_size
from hfterrain.commands.options import Bands, Freqs, frequencies
from hfterrain.core.bands import parse_frequency
from hfterrain.core.errors import InputError

CoilQ = Annotated[str, Option("--q", metavar="Q", help="The Q of the coils, for the solver.")]
Span = Annotated[str | None, Option("--length", metavar="LENGTH", help="From tip to tip, such as 20m or 66ft.")]


def length(
    *,
    tuning: Tuning,
    material: Material,
    vertical: Annotated[bool, Option("--vertical", help="A vertical on perfect ground, not a dipole.")] = False,
    waves: Annotated[
        int, Option("--waves", metavar="N", help="Half waves in a dipole, or quarter waves in a vertical: 1 to 7.")
    ] = 1,
    hanging: Hanging,
    output: Output,
) -> None:
    """Resonant length of a plain dipole or vertical.

    The solver finds the length, and Cebik's shortening factors K_T, K_E and K_M.

    \b
    Examples:
      hfterrain calc length --freq 7.1 --wire 14awg --height 35ft
      hfterrain calc length --freq 3 --wire 10awg --vertical --units in
    """
    from hfterrain.calc.answers.antennas import cut_answer
    from hfterrain.calc.cutting import PlainWire, cut_to_resonance
    from hfterrain.calc.straight import ON_PERFECT_GROUND

    if vertical and (hanging.height is not None or (hanging.ground or "perfect").strip().lower() != "perfect"):
        raise InputError(
            "A vertical is cut for perfect ground, since over real ground its length depends on its radials. "
            "Leave out --height and --ground."
        )
    conductor, unit = material.conductor(), output.unit(hanging.size(), wire=material.diameter())
    wire = PlainWire(tuning.mhz(), conductor, ON_PERFECT_GROUND if vertical else hanging.mounting(conductor), waves)
    output.deliver(cut_answer(cut_to_resonance(wire), unit))


def loaded_dipole(
    *,
    tuning: Tuning,
    span: Span = None,
    inductance: Inductance = None,
    coil_at: Annotated[str, Option("--coil-at", metavar="LENGTH", help="From the centre to each coil.")],
    material: Material,
    q: CoilQ = "200",
    hanging: Hanging,
    trim: Trim = False,
    output: Output,
) -> None:
    """Coils for a short dipole, or its length.

    Give --length to find the coils, or --inductance to find the length. --trim corrects whichever was found.

    \b
    Examples:
      hfterrain calc loaded-dipole --freq 3.6 --length 20m --coil-at 5m --wire 1.6mm
      hfterrain calc loaded-dipole --freq 3.6 --inductance 25.6uH --coil-at 10.11m --wire 2mm --trim
    """
    from hfterrain.calc.answers.antennas import loaded_dipole_answer
    from hfterrain.calc.hall import LoadedDipole, Part, loaded_length_m, loading_uh
    from hfterrain.calc.trials import DipoleBench

    freq_mhz, conductor = tuning.mhz(), material.conductor()
    size = None if span is None else parse_size(span, "length")
    position = parse_size(coil_at, "coil's position", zero=True)
    if size and inductance is None:
        length_m, coil_uh = size.metres, loading_uh(freq_mhz, size.metres, position.metres, conductor.diameter_m)
    elif inductance is not None and not size:
        coil_uh = INDUCTANCE.parse(inductance)
        length_m = loaded_length_m(freq_mhz, coil_uh, position.metres, conductor.diameter_m)
    else:
        raise InputError("Give either --length, to find the coils, or --inductance, to find the length.")
    unit = output.unit(size, position, hanging.size(), wire=material.diameter())
    dipole = LoadedDipole((freq_mhz,), length_m, (Part(position.metres, coil_uh),))
    bench = DipoleBench(conductor, hanging.mounting(conductor), COIL_Q.parse(q))
    trimming = bench.with_coil_trimmed if size else bench.with_wire_trimmed
    output.deliver(loaded_dipole_answer(bench.checked(dipole), trimming(dipole) if trim else None, unit))


def trap_dipole(
    *,
    freqs: Freqs = None,
    bands: Bands = None,
    material: Material,
    span: Span = None,
    capacitance: Annotated[
        list[str] | None, Option("--capacitance", metavar="PF", help="Each trap's capacitor, from the centre out.")
    ] = None,
    exact: Annotated[bool, Option("--exact", help="Keep the exact capacitances, not standard ones.")] = False,
    trap_at: Annotated[
        list[str] | None, Option("--trap-at", metavar="LENGTH", help="From the centre to each trap, inner first.")
    ] = None,
    coil_at: Annotated[
        str | None, Option("--coil-at", metavar="LENGTH", help="Add loading coils this far from the centre.")
    ] = None,
    q: CoilQ = "200",
    hanging: Hanging,
    trim: Trim = False,
    output: Output,
) -> None:
    """A whole dipole for two or three bands.

    The traps fill --length, and then take standard capacitors. With no length they are of 300 ohms, or have the
    capacitors that you give. --coil-at with --trap-at shortens the highest band too.

    \b
    Examples:
      hfterrain calc trap-dipole --freq 7.05 --freq 3.6 --length 30m --wire 2mm --trim
      hfterrain calc trap-dipole --freq 7.05 --freq 3.6 --length 20m --coil-at 3m --trap-at 6m --wire 2mm
      hfterrain calc trap-dipole --band 20m --band 40m --band 80m --wire 14awg --height 40ft --trim
    """
    from hfterrain.calc.answers.antennas import trap_dipole_answer
    from hfterrain.calc.hall import TrapDipolePlan, exact_trap_dipole, standard_trap_dipole
    from hfterrain.calc.trials import DipoleBench

    if exact and capacitance:
        raise InputError("--exact finds the capacitors and --capacitance gives them. Leave one out.")
    conductor = material.conductor()
    size = None if span is None else parse_size(span, "length")
    traps = sorted(parse_size(text, "trap's position") for text in trap_at or ())
    plan = TrapDipolePlan(
        tuple(sorted(frequencies(bands, freqs), reverse=True)),
        conductor.diameter_m,
        size.metres if size else None,
        tuple(position.metres for position in traps),
        None if coil_at is None else parse_size(coil_at, "coil's position", zero=True).metres,
    )
    unit = output.unit(size, *traps, hanging.size(), wire=material.diameter())
    capacitances_pf = [CAPACITANCE.parse(text) for text in capacitance or ()]
    design = exact_trap_dipole if exact else functools.partial(standard_trap_dipole, capacitances_pf=capacitances_pf)
    bench = DipoleBench(conductor, hanging.mounting(conductor), COIL_Q.parse(q))
    found, trimmed = bench.checked(design(plan)), None
    if trim:
        trimmed = bench.with_wire_trimmed(design(plan if capacitances_pf else bench.allowing_for_trim(plan)))
    unrounded = exact_trap_dipole(plan) if size and not exact else None
    output.deliver(trap_dipole_answer(found, trimmed, unrounded, plan.length_m, unit))


def loaded_vertical(
    *,
    tuning: Tuning,
    height: Annotated[
        str, Option("--length", "--height", metavar="LENGTH", help="From base to tip, such as 45.8ft or 33deg.")
    ],
    coil_at: Annotated[str, Option("--coil-at", metavar="LENGTH", help="From the base to the coil.")] = "0",
    material: Material,
    loss: Annotated[str, Option("--loss", metavar="OHMS", help="Ground loss at the base.")] = "10",
    q: Annotated[str | None, Option("--q", metavar="Q", help="The coil's Q. By default it has no loss.")] = None,
    power: Annotated[str, Option("--power", metavar="WATTS", help="For the current and voltage.")] = "100",
    trim: Trim = False,
    output: Output,
) -> None:
    """Coil and efficiency of a short vertical.

    \b
    Example:
      hfterrain calc loaded-vertical --freq 1.97 --length 45.8ft --coil-at 22.9ft --wire 0.096in --q 300 --trim
    """
    from hfterrain.calc.answers.antennas import loaded_vertical_answer
    from hfterrain.calc.boyer import LoadedMonopole
    from hfterrain.calc.trials import check_monopole

    freq_mhz, conductor, power_w = tuning.mhz(), material.conductor(), POWER.parse(power)
    size = parse_size(height, "length", freq_mhz)
    position = parse_size(coil_at, "coil's position", freq_mhz, zero=True)
    unit = output.unit(size, position, wire=material.diameter())
    coil_q = None if q is None else COIL_Q.parse(q)
    monopole = LoadedMonopole(freq_mhz, size.metres, position.metres, conductor.diameter_m, LOSS.parse(loss), coil_q)
    check = check_monopole(monopole, conductor.conductivity_s_m).check
    trimmed = check_monopole(monopole, conductor.conductivity_s_m, trim=True) if trim else None
    output.deliver(loaded_vertical_answer(monopole, check, trimmed, power_w, unit))


def bandwidth(
    *,
    low: Annotated[str, Option("--low", metavar="MHZ", help="The band's lower edge.")],
    high: Annotated[str, Option("--high", metavar="MHZ", help="The band's upper edge.")],
    metal: Metal = "aluminium",
    trim: Trim = False,
    output: Output,
) -> None:
    """Thickness of a vertical that covers a band.

    The least diameter at which a quarter wave keeps within an SWR of 2.6. It holds for a half-wave dipole too.

    \b
    Example:
      hfterrain calc bandwidth --low 3.5 --high 4 --units ft
    """
    from hfterrain.calc.answers.antennas import bandwidth_answer
    from hfterrain.calc.band_edges import check_edges
    from hfterrain.calc.boyer import BroadMonopole

    monopole, unit = BroadMonopole(parse_frequency(low), parse_frequency(high)), output.unit()
    metal_s_m = conductivity_s_m(metal)
    trimmed = check_edges(monopole, metal_s_m, trim=True) if trim else None
    output.deliver(bandwidth_answer(monopole, check_edges(monopole, metal_s_m), trimmed, unit))
