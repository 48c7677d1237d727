"""The answer about a phased array's feed lines."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from rich.console import RenderableType

from hfterrain.calc.answers.answer import Answer, columns, complex_json, facts, impedance, length
from hfterrain.calc.phasing import ElementPair, PhasingLines, criticality
from hfterrain.calc.vertical_pair import FedPair, VerticalPair


@dataclass(frozen=True)
class CableScale:
    """What turns electrical degrees into lengths to cut."""

    metres_per_deg: float
    velocity_factor: float
    unit: str


def phasing_answer(
    pair: ElementPair,
    ratio: complex,
    solutions: Sequence[PhasingLines],
    scale: CableScale | None,
    solved: tuple[VerticalPair, FedPair] | None,
) -> Answer:
    """`solved` is the array behind the impedances, and the solver's result with the first solution in place."""
    best, driven_ohm = solutions[0], pair.driven_ohm(ratio)
    first, second = (f"{_line(best, index, scale)} of {best.impedances_ohm[index]:g} Ω line" for index in (0, 1))
    headline = f"Run {first} to element 1, and {second} to element 2."
    rows = [
        ("Current in element 2", f"{_polar(ratio)} to that in element 1"),
        ("Self impedances", f"{impedance(pair.first_ohm)} and {impedance(pair.second_ohm)}"),
        ("Mutual impedance", impedance(pair.mutual_ohm)),
        ("Elements as driven", " and ".join(map(impedance, driven_ohm))),
    ]
    rows += [("Velocity factor", f"{scale.velocity_factor:g}")] if scale else []
    table = columns(
        ("Line 1", "Line 2", "At the junction"),
        ((_line(lines, 0, scale), _line(lines, 1, scale), impedance(lines.junction_ohm)) for lines in solutions),
    )
    freedom = "any one length" if best.any_length else "a half wave (180°)"
    details: list[RenderableType] = ["", table, f"You may add {freedom} to both lines.", "", facts(*rows)]
    data: dict[str, Any] = {
        "solutions": [_solution_json(lines, scale) for lines in solutions],
        "line_ohm": best.impedances_ohm,
        "self_ohm": [complex_json(pair.first_ohm), complex_json(pair.second_ohm)],
        "mutual_ohm": complex_json(pair.mutual_ohm),
        "driven_ohm": [complex_json(ohm) for ohm in driven_ohm],
    }
    notes = _critical_notes(criticality(pair, best))
    if not (solved and scale):
        return Answer(headline, tuple(details), data, notes)
    array, fed = solved
    details += [
        "",
        f"The solver, with those lines on verticals {length(array.height_m, scale.unit)} tall and "
        f"{length(array.spacing_m, scale.unit)} apart, each with {array.loss_ohm:g} Ω of ground loss:",
        facts(
            ("Current in element 2", _polar(fed.ratio)),
            ("At the junction", impedance(fed.junction_ohm)),
            ("Gain towards element 2", f"{fed.towards_second_dbi:.1f} dBi along perfect ground"),
            ("Gain towards element 1", f"{fed.towards_first_dbi:.1f} dBi"),
        ),
    ]
    data |= {"freq_mhz": array.freq_mhz, "height_m": array.height_m, "spacing_m": array.spacing_m}
    data["check"] = {
        "ratio": abs(fed.ratio),
        "phase_deg": math.degrees(cmath.phase(fed.ratio)),
        "junction_ohm": complex_json(fed.junction_ohm),
        "gain_dbi": [fed.towards_first_dbi, fed.towards_second_dbi],
    }
    notes += fed.notes
    if abs(fed.ratio / ratio - 1) > 0.02:
        notes += (f"With the lines in place the solver finds a current of {_polar(fed.ratio)}, not {_polar(ratio)}.",)
    return Answer(headline, tuple(details), data, notes, fed.model)


def _critical_notes(share: float) -> tuple[str, ...]:
    if share < 0.15:
        return ()
    return (
        f"One degree of error in a line changes the currents by {share:.0%}, so this feed is hard to build. "
        "Make each element resonant, or try other lines.",
    )


def _polar(ratio: complex) -> str:
    return f"{abs(ratio):.3f} at {round(math.degrees(cmath.phase(ratio)), 1) + 0.0:.1f}°"


def _line(lines: PhasingLines, index: int, scale: CableScale | None) -> str:
    length_deg = lines.lengths_deg[index]
    return f"{length_deg:.2f}°" + (f" ({length(length_deg * scale.metres_per_deg, scale.unit)})" if scale else "")


def _solution_json(lines: PhasingLines, scale: CableScale | None) -> dict[str, Any]:
    return {
        "lengths_deg": lines.lengths_deg,
        "lengths_m": [length_deg * scale.metres_per_deg for length_deg in lines.lengths_deg] if scale else None,
        "junction_ohm": complex_json(lines.junction_ohm),
    }
