"""Options that the design aids share."""

import re
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from hfterrain.commands.calc.quantities import CONDUCTIVITY, parse_size, parse_wire
from hfterrain.commands.console import show, show_json, tell, warn
from hfterrain.commands.options import Json, frequencies
from hfterrain.core.errors import InputError
from hfterrain.core.saving import save
from hfterrain.core.units import Length, unit_named

if TYPE_CHECKING:
    from hfterrain.calc.answers.answer import Answer
    from hfterrain.calc.straight import Conductor, Mounting

WIRE_HELP = "A gauge or a diameter: 14awg, 1.6mm, 5/8in."
Trim = Annotated[bool, Option("--trim", help="Let the solver correct the design.")]
Inductance = Annotated[str | None, Option("--inductance", metavar="UH", help="Such as 25.6uH.")]
Capacitance = Annotated[str | None, Option("--capacitance", metavar="PF", help="Such as 27pF.")]
Former = Annotated[str, Option("--former", metavar="LENGTH", help="The outside diameter of the coil's former.")]
Metal = Annotated[str, Option("--metal", metavar="METAL", help="copper, aluminium, brass, stainless, perfect, or S/m.")]


@dataclass(frozen=True)
class Tuning:
    freqs: Annotated[list[str] | None, Option("--freq", metavar="MHZ", help="The frequency in MHz.")] = None
    bands: Annotated[list[str] | None, Option("--band", metavar="BAND", help="Or a band, such as 40m.")] = None

    def optional_mhz(self) -> float | None:
        freqs_mhz = frequencies(self.bands, self.freqs)
        if len(freqs_mhz) > 1:
            raise InputError("This design is for one frequency. Give --freq or --band once.")
        return freqs_mhz[0] if freqs_mhz else None

    def mhz(self) -> float:
        if (freq_mhz := self.optional_mhz()) is None:
            raise InputError("A frequency is needed. Give it as --freq 7.1 or --band 40m.")
        return freq_mhz


def conductivity_s_m(metal: str) -> float:
    from hfterrain.calc.straight import METALS_S_M

    name = re.sub(r"^stainless[- ]steel$", "stainless", metal.strip().lower()).replace("aluminum", "aluminium")
    if name in METALS_S_M:
        return METALS_S_M[name]
    if name[:1].isdigit():
        return CONDUCTIVITY.parse(metal)
    raise InputError(f"'{metal.strip()}' is not a known metal. Use {', '.join(METALS_S_M)}, or S/m such as 1e7.")


@dataclass(frozen=True)
class Material:
    wire: Annotated[str, Option("--wire", metavar="SIZE", help=WIRE_HELP)]
    metal: Metal = "copper"

    def diameter(self) -> Length:
        return parse_wire(self.wire)

    def conductor(self) -> "Conductor":
        from hfterrain.calc.straight import Conductor

        return Conductor(self.diameter().metres, conductivity_s_m(self.metal))


@dataclass(frozen=True)
class Hanging:
    height: Annotated[
        str | None, Option("--height", metavar="LENGTH", help="The dipole's height. Without it, free space.")
    ] = None
    ground: Annotated[
        str | None,
        Option("--ground", metavar="GROUND", help="A name, perfect, or PERMITTIVITY,S_PER_M.  [default: average]"),
    ] = None

    def size(self) -> Length | None:
        return None if self.height is None else parse_size(self.height, "height")

    def mounting(self, conductor: "Conductor") -> "Mounting":
        from hfterrain.antennas.mom.model import PERFECT_GROUND, ModelGround
        from hfterrain.calc.straight import Mounting
        from hfterrain.ground.soil import parse_ground

        height, name = self.size(), (self.ground or "").strip().lower()
        if name in ("free-space", "free space") or not (height or name):
            if height:
                raise InputError("Free space has no height. Leave out --height, or name a ground.")
            return Mounting()
        if height is None:
            raise InputError("The ground's effect depends on the dipole's height. Add --height, such as 10m.")
        if height.metres < 5 * conductor.diameter_m:
            raise InputError("The dipole is less than five of its diameters above the ground. Raise it.")
        ground = PERFECT_GROUND if name == "perfect" else ModelGround("real", parse_ground(name or "average"))
        return Mounting(height_m=height.metres, ground=ground)


@dataclass(frozen=True)
class Output:
    units: Annotated[
        str | None, Option("--units", metavar="UNIT", help="Show lengths in m, ft, in… By default, as typed.")
    ] = None
    nec: Annotated[Path | None, Option("--nec", metavar="FILE", help="Save the antenna as a NEC-2 model.")] = None
    as_json: Json = False

    def unit(self, *typed: Length | None, wire: Length | None = None) -> str:
        """The one asked for, or that of the first length typed, or the wire's kind: feet for a gauge."""
        if self.units is None:
            by_wire = "ft" if wire and wire.unit in ("in", "ft") else "m"
            return next((size.unit for size in typed if size and size.unit), by_wire)
        if unit := unit_named(self.units):
            return unit
        raise InputError(f"'{self.units}' is not a unit of length. Use m, cm, mm, ft or in.")

    def deliver(self, answer: "Answer") -> None:
        if self.nec and answer.model:
            from hfterrain.antennas.files import nec_text

            save(self.nec, nec_text(answer.model))
        deliver(answer, self.as_json)
        if self.nec:
            tell(f"Saved {self.nec}")


COLLECTED: ContextVar[list[dict] | None] = ContextVar("collected", default=None)


def deliver(answer: "Answer", as_json: bool) -> None:
    """Print an answer, or hand it to the Python program that asked."""
    data = {**answer.data, "warnings": list(dict.fromkeys(answer.notes))}
    if (collected := COLLECTED.get()) is not None:
        collected.append({"headline": answer.headline, **data})
        return
    if as_json:
        show_json(data)
    else:
        show(answer.headline, *answer.details)
    warn(answer.notes)
