"""The design aid for a two-element phased array."""

import cmath
import math
from typing import TYPE_CHECKING, Annotated

from typer import Option

from hfterrain.commands.calc.options import WIRE_HELP, Material, Metal, Output, Tuning
from hfterrain.commands.calc.quantities import LINE, LOSS, PHASE, RATIO, VELOCITY, parse_impedance, parse_size
from hfterrain.core.errors import InputError
from hfterrain.core.units import Length, wavelength_m

if TYPE_CHECKING:
    from hfterrain.calc.phasing import ElementPair
    from hfterrain.calc.vertical_pair import VerticalPair


def phasing(
    *,
    own: Annotated[
        list[str] | None, Option("--self", metavar="OHMS", help="Self impedance, with loss. Twice if the two differ.")
    ] = None,
    mutual: Annotated[str | None, Option("--mutual", metavar="OHMS", help="Mutual impedance, such as 20-j15.")] = None,
    phase: Annotated[str, Option("--phase", metavar="DEG", help="Of element 2's current. Negative lags.")] = "-90",
    ratio: Annotated[str, Option("--ratio", metavar="N", help="Element 2's current over element 1's.")] = "1",
    line: Annotated[
        list[str] | None, Option("--line", metavar="OHMS", help="The lines' impedance: 50, or 75,50.  [default: 75]")
    ] = None,
    velocity_factor: Annotated[str, Option("--velocity-factor", metavar="N", help="Of the lines.")] = "0.66",
    tuning: Tuning,
    spacing: Annotated[
        str | None, Option("--spacing", metavar="LENGTH", help="Between the elements, such as 35ft or 90deg.")
    ] = None,
    wire: Annotated[str | None, Option("--wire", metavar="SIZE", help=f"For the solver. {WIRE_HELP}")] = None,
    metal: Metal = "copper",
    height: Annotated[
        str | None, Option("--length", metavar="LENGTH", help="Of each vertical. By default, a resonant quarter wave.")
    ] = None,
    loss: Annotated[
        str | None, Option("--loss", metavar="OHMS", help="Ground loss at each vertical's base.  [default: 10]")
    ] = None,
    output: Output,
) -> None:
    """Feed lines for a two-element phased array.

    Type the impedances with --self and --mutual, or give --freq, --spacing and --wire and the solver finds them for
    two verticals, then checks the currents with the lines in place.

    \b
    Examples:
      hfterrain calc phasing --self 54 --mutual 20-j15 --phase -90 --line 75
      hfterrain calc phasing --freq 7.1 --spacing 90deg --wire 1in --loss 18
    """
    from hfterrain.calc.answers.phasing import CableScale, phasing_answer
    from hfterrain.calc.phasing import design_lines

    freq_mhz, speed, lines_ohm = tuning.optional_mhz(), VELOCITY.parse(velocity_factor), _lines_ohm(line or ["75"])
    currents = cmath.rect(RATIO.parse(ratio), math.radians(PHASE.parse(phase)))
    apart = None if spacing is None else parse_size(spacing, "spacing", tuning.mhz())
    tall = None if height is None else parse_size(height, "length", tuning.mhz())
    material = None if wire is None else Material(wire, metal)
    if own or mutual is not None:
        if material or tall or loss is not None or output.nec:
            raise InputError(
                "Typed impedances describe no antenna to solve or save. Leave out either --self and --mutual, "
                "or --wire, --length, --loss and --nec."
            )
        array, pair = None, _typed_pair(own or [], mutual)
    elif freq_mhz and apart and material:
        array = _verticals(freq_mhz, apart, tall, material, LOSS.parse(loss or "10"))
        pair = array.impedances()
    else:
        raise InputError("Give --self and --mutual; or --freq, --spacing and --wire, for the solver to find them.")
    solutions, scale = design_lines(pair, currents, lines_ohm), None
    if freq_mhz:
        unit = output.unit(apart, tall, wire=material.diameter() if material else None)
        scale = CableScale(speed * wavelength_m(freq_mhz) / 360, speed, unit)
    if scale and apart:
        reaching = (lines.reaching(apart.metres / scale.metres_per_deg) for lines in solutions)
        solutions = tuple(sorted(reaching, key=lambda lines: sum(lines.lengths_deg)))
    solved = (array, array.fed_through(solutions[0])) if array else None
    output.deliver(phasing_answer(pair, currents, solutions, scale, solved))


def _lines_ohm(texts: list[str]) -> tuple[float, float]:
    lines_ohm = [LINE.parse(word) for text in texts for word in text.split(",")]
    if len(lines_ohm) > 2:
        raise InputError("There are two lines. Give one impedance for both, or two, such as --line 75,50.")
    return lines_ohm[0], lines_ohm[-1]


def _typed_pair(own: list[str], mutual: str | None) -> "ElementPair":
    from hfterrain.calc.phasing import ElementPair

    if len(own) not in (1, 2) or mutual is None:
        raise InputError("Give --mutual once, and --self once for like elements or twice for unlike ones.")
    first_ohm, second_ohm = (parse_impedance(text, "self impedance") for text in (own[0], own[-1]))
    return ElementPair(first_ohm, second_ohm, parse_impedance(mutual, "mutual impedance"))


def _verticals(
    freq_mhz: float, apart: Length, tall: Length | None, material: Material, loss_ohm: float
) -> "VerticalPair":
    from hfterrain.calc.cutting import PlainWire
    from hfterrain.calc.straight import ON_PERFECT_GROUND
    from hfterrain.calc.vertical_pair import VerticalPair

    conductor = material.conductor()
    height_m = tall.metres if tall else PlainWire(freq_mhz, conductor, ON_PERFECT_GROUND).resonant_length_m()
    return VerticalPair(freq_mhz, height_m, apart.metres, conductor, loss_ohm)
