"""NEC's ground cards: GN, and GD for a second soil farther out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from hfterrain.antennas.files.nec.cards import Card
from hfterrain.antennas.files.nec.dialect import Dialect
from hfterrain.antennas.mom.model import FREE_SPACE, PERFECT_GROUND, GroundKind, ModelGround
from hfterrain.core.errors import InputError
from hfterrain.ground.soil import VACUUM_PERMITTIVITY_F_M, Ground

_SOIL_KINDS: dict[int, GroundKind] = {0: "reflection", 2: "real", 3: "mininec"}


@dataclass(frozen=True)
class DeckGround:
    """The ground so far. NEC takes a negative conductivity for the imaginary part of the permittivity."""

    ground: ModelGround
    notes: tuple[str, ...] = ()
    loss_as_permittivity: float = 0.0

    def at(self, freqs_mhz: Sequence[float]) -> ModelGround:
        """With its conductivity in S/m, at the first of the deck's frequencies."""
        if not self.loss_as_permittivity:
            return self.ground
        if not freqs_mhz:
            raise InputError(
                "a negative conductivity on GN needs an FR card. Add one, or give the conductivity in S/m."
            )
        conductivity_s_m = self.loss_as_permittivity * 2e6 * math.pi * freqs_mhz[0] * VACUUM_PERMITTIVITY_F_M
        return replace(self.ground, soil=Ground(self.ground.soil.permittivity, conductivity_s_m))


def read_ground(card: Card, dialect: Dialect) -> DeckGround:
    """What a GN card asks for."""
    number = card.integer(0)
    if number == -1:
        return DeckGround(FREE_SPACE)
    if number == 1:
        found = DeckGround(PERFECT_GROUND)
    elif number in _SOIL_KINDS:
        is_exact = dialect.is_nec5 or (number == 3 and dialect.gn3_is_exact)
        found = _soil("real" if is_exact else _SOIL_KINDS[number], card, 4)
    else:
        raise InputError(f"GN {number} is not a known ground. Use GN -1, 0, 1, 2 or 3.")

    if dialect.is_nec5:
        _refuse_magnetic_soil(card)
    elif number != 1 and card.integer(1) > 0:
        note = (
            f"The screen of radials on line {card.line} is taken as a lossless contact with the ground "
            "(MININEC-type ground). Its effect on the pattern is left out."
        )
        return replace(found, ground=replace(found.ground, kind="mininec"), notes=(note,))
    elif card.is_set(6) and not card.is_set(1):
        return _with_second_soil(found, card, 6)
    return found


def read_second_ground(card: Card, first: DeckGround | None, dialect: Dialect) -> DeckGround | None:
    """The ground after a GD card. In NEC-5, GD alone is MININEC-type ground."""
    if not any(card.is_set(index) for index in range(4, 8)):
        return first
    if dialect.is_nec5:
        _refuse_magnetic_soil(card)
        return _soil("mininec", card, 4)
    return _with_second_soil(first or DeckGround(FREE_SPACE), card, 4)


def _soil(kind: GroundKind, card: Card, first_field: int) -> DeckGround:
    permittivity, conductivity_s_m = card.numbers(first_field, 2)
    soil = Ground(permittivity, max(conductivity_s_m, 0.0))
    return DeckGround(ModelGround(kind, soil), loss_as_permittivity=max(-conductivity_s_m, 0.0))


def _with_second_soil(first: DeckGround, card: Card, first_field: int) -> DeckGround:
    """NEC finds the currents over the first ground alone. So perfect ground inside real soil is the MININEC type."""
    advice = "For a cliff or a shore, use a terrain profile."
    if first.ground.kind != "perfect":
        return replace(first, notes=(*first.notes, f"The second ground on line {card.line} is left out. {advice}"))
    second = _soil("mininec", card, first_field)
    if card.is_set(first_field + 2) or card.is_set(first_field + 3):
        note = f"The second ground on line {card.line} is taken as level, and as reaching in to the antenna. {advice}"
        return replace(second, notes=(note,))
    return second


def _refuse_magnetic_soil(card: Card) -> None:
    if (card.is_set(6) and card.number(6) != 1) or card.is_set(7):
        raise InputError("NEC-5's magnetic soil is not supported. Give it a permeability of 1.")
