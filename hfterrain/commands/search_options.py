"""The options that say what the optimiser may change, and how it weighs bands and targets."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from hfterrain.commands.study_options import EngineFlags, Picks
from hfterrain.core.errors import InputError
from hfterrain.core.units import NUMBER, parse_length
from hfterrain.studies.defaults import DEFAULT_HEIGHTS, DEFAULT_TYPE

if TYPE_CHECKING:
    from hfterrain.studies.optimize.question import SearchSpace


@dataclass(frozen=True)
class StackFlags:
    antenna: Annotated[
        list[str] | None, Option("--antenna", metavar="TYPE", help="A type with no height, such as 4el or my-yagi.nec.")
    ] = None
    heights: Annotated[
        str | None, Option("--heights", metavar="LOW:HIGH", help=f"Where antennas may go. Default: {DEFAULT_HEIGHTS}.")
    ] = None
    stack: Annotated[int | None, Option("--stack", metavar="N", help="How many antennas, fixed ones included.")] = None
    spacing: Annotated[
        str | None, Option("--spacing", metavar="LENGTH", help="The least spacing in a stack. Default: 3m.")
    ] = None
    fixed: Annotated[
        list[str] | None, Option("--fixed", metavar="HEIGHT", help="An antenna that stays where it is. Repeatable.")
    ] = None
    height_step: Annotated[
        str | None, Option("--height-step", metavar="LENGTH", help="Between the heights tried. Default: 0.5m or 1ft.")
    ] = None
    switch_box: Annotated[
        bool, Option("--switch-box", help="Judge a pair by the best of upper, lower, in phase and out of phase.")
    ] = False

    def space(self, engine: EngineFlags, picks: Picks) -> "SearchSpace":
        from hfterrain.antennas.spec import parse_antenna_type
        from hfterrain.studies.optimize.question import DEFAULT_SPACING_M, SearchSpace, parse_height_range

        name, *others = picks.value(self.antenna, (DEFAULT_TYPE,), "--antenna")
        if others or re.search(r"@[-\d.][^@]*(m|ft|\d)\*?$", name):
            raise InputError("optimize finds the heights for one type. Give --antenna once and bare, such as 4el.")
        kind = parse_antenna_type(name, engine.isotropic_polarization())
        engine.warn_if_unheeded([kind.name])
        (heights,) = picks.value([self.heights] if self.heights else None, (DEFAULT_HEIGHTS,), "--heights")
        fixed_m = tuple(parse_length(text, "fixed height").metres for text in self.fixed or ())
        return SearchSpace(
            kind,
            *parse_height_range(heights),
            count=(2 if self.switch_box else len(fixed_m) + 1) if self.stack is None else self.stack,
            least_spacing_m=parse_length(self.spacing, "spacing").metres if self.spacing else DEFAULT_SPACING_M,
            fixed_m=fixed_m,
            step_m=parse_length(self.height_step, "height step").metres if self.height_step else None,
            switch_box=self.switch_box,
        )


@dataclass(frozen=True)
class AreaFlags:
    within: Annotated[
        str | None, Option("--within", metavar="LENGTH", help="Let the tower move this far, such as 150m.")
    ] = None
    parcel: Annotated[
        Path | None, Option("--parcel", metavar="FILE", help="Let the tower move within a GeoJSON or KML area.")
    ] = None
    grid: Annotated[
        str | None, Option("--grid", metavar="LENGTH", help="Between the spots tried. Default: about 200 spots.")
    ] = None
    checkpoint: Annotated[
        Path | None,
        Option("--checkpoint", metavar="FILE", help="Where to keep the spots done. Default: the cache, until the end."),
    ] = None

    @property
    def moves(self) -> bool:
        return self.within is not None or self.parcel is not None


def split_weights(texts: list[str] | None) -> tuple[list[str], tuple[float, ...]]:
    """`europe:3` is europe, with three times the weight of a target that has none."""
    names, weights = [], []
    for text in texts or ():
        name, weight = text.split(":") if text.count(":") == 1 else (text, "1")
        if not re.fullmatch(NUMBER, weight.strip()) or not 0 <= float(weight) < 1e9:
            raise InputError(f"'{weight}' in {text} is not a weight. Write a number of 0 or more, as in {name}:3.")
        names.append(name)
        weights.append(float(weight))
    if weights and not any(weights):
        raise InputError("Every weight is zero, so there is nothing to optimise. Give at least one above zero.")
    return names, tuple(weights)
