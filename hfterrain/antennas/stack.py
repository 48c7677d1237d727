"""Stacks: one or more antennas on the tower, fed together."""

from dataclasses import dataclass

from hfterrain.antennas.generic import GenericBeam
from hfterrain.antennas.mom.model import WireModel
from hfterrain.core.errors import InputError
from hfterrain.core.units import METRES_PER, format_length

MAX_HEIGHT_M = 300.0
MAX_BAYS = 32


@dataclass(frozen=True)
class WireAntenna:
    """A model from a file, or, with no `model`, the built-in one of that name, which is scaled to each frequency."""

    name: str
    model: WireModel | None = None


AntennaType = GenericBeam | WireAntenna


@dataclass(frozen=True)
class Bay:
    """One antenna of a stack. A positive phase leads."""

    kind: AntennaType
    height_m: float
    phase_deg: float = 0.0


@dataclass(frozen=True)
class Stack:
    """`unit` is the one that the user gave the heights in."""

    bays: tuple[Bay, ...]
    label: str
    unit: str = "m"

    def __post_init__(self) -> None:
        if len(self.bays) > MAX_BAYS:
            raise InputError(f"{self.label} has {len(self.bays)} antennas, and the limit for a stack is {MAX_BAYS}.")
        for bay in self.bays:
            self._check_height(bay)
        if len({bay.height_m for bay in self.bays}) < len(self.bays):
            raise InputError(f"{self.label} has two antennas at the same height. Give each its own.")
        if len({type(bay.kind) for bay in self.bays}) > 1:
            raise InputError(
                f"{self.label} mixes a generic beam with a wire model, and their coupling cannot be known. "
                "Use a built-in model, such as yagi4, in place of the generic beam."
            )

    def _check_height(self, bay: Bay) -> None:
        height = format_length(bay.height_m, self.unit, 2)
        if bay.height_m < 0 or (bay.height_m == 0 and isinstance(bay.kind, GenericBeam)):
            raise InputError(
                f"{self.label} puts an antenna at {height}, which is {'under' if bay.height_m else 'on the'} ground. "
                "Give its height above the foot of the tower."
            )
        if bay.height_m > MAX_HEIGHT_M:
            raise InputError(
                f"{self.label} puts an antenna at {height}, over the limit of "
                f"{format_length(MAX_HEIGHT_M, self.unit, 0)}. Measure it from the foot of the tower, not the sea."
            )

    @classmethod
    def in_phase(cls, kind: AntennaType, heights_m: tuple[float, ...], unit: str) -> "Stack":
        """Labelled so that `--antenna` reads it back."""
        heights = "/".join(f"{round(height_m / METRES_PER[unit], 4):.10g}{unit}" for height_m in heights_m)
        return cls(tuple(Bay(kind, height_m) for height_m in heights_m), f"{kind.name}@{heights}", unit)
