"""Stacks: one or more antennas on the tower, fed together."""

from dataclasses import dataclass

from hfterrain.antennas.common import COMMON_ANTENNAS, CommonAntenna
from hfterrain.antennas.generic import GenericBeam
from hfterrain.antennas.mom.model import WireModel
from hfterrain.antennas.patterns.pattern import PatternModel
from hfterrain.core.bands import nearest_band
from hfterrain.core.errors import InputError
from hfterrain.core.units import METRES_PER, format_length

MAX_HEIGHT_M = 300.0
MAX_BAYS = 32


@dataclass(frozen=True)
class WireAntenna:
    """A model from a file, or, with no `model`, the built-in one of that name, which is scaled to each frequency."""

    name: str
    model: WireModel | None = None

    @property
    def common(self) -> CommonAntenna | None:
        """Its bands and the basis of its gain, if it is one of the antennas that people own."""
        return None if self.model else COMMON_ANTENNAS.get(self.name)

    @property
    def has_fixed_foot(self) -> bool:
        """Whether it is a built-in antenna that is fed at the ground, whatever its height."""
        return self.common is not None and self.common.stands_on_ground


@dataclass(frozen=True)
class PatternAntenna:
    """An antenna that is known by its free-space pattern, from a file."""

    name: str
    pattern: PatternModel


AntennaType = GenericBeam | WireAntenna | PatternAntenna


@dataclass(frozen=True)
class Bay:
    """One antenna of a stack. A positive phase leads."""

    kind: AntennaType
    height_m: float
    phase_deg: float = 0.0


@dataclass(frozen=True)
class Stack:
    """Antennas on one tower that are fed together.

    Attributes:
        bays: Each antenna, with its height and phase.
        label: As it is typed, such as `4el@120/60ft`.
        unit: The one that the user gave the heights in.
        heading_deg: The true bearing at which it is fixed, or None if it is turned to face each azimuth.
        only_mhz: A frequency in each band that the user tied it to. If empty, it is used on all that it works on.
    """

    bays: tuple[Bay, ...]
    label: str
    unit: str = "m"
    heading_deg: float | None = None
    only_mhz: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        self._check_heading()
        for common in self.common_antennas:
            for freq_mhz in self.only_mhz:
                common.check_serves(freq_mhz)
        if len(self.bays) > MAX_BAYS:
            raise InputError(f"{self.label} has {len(self.bays)} antennas, and the limit for a stack is {MAX_BAYS}.")
        for bay in self.bays:
            self._check_height(bay)
        if len({bay.height_m for bay in self.bays}) < len(self.bays):
            raise InputError(f"{self.label} has two antennas at the same height. Give each its own.")
        if len(self.bays) > 1 and any(isinstance(b.kind, WireAntenna) and b.kind.has_fixed_foot for b in self.bays):
            raise InputError(f"{self.label} stacks an antenna that stands on the ground. Give it as one of its own.")
        if len({isinstance(bay.kind, WireAntenna) for bay in self.bays}) > 1:
            raise InputError(
                f"{self.label} mixes a generic beam or a pattern with a wire model, and their coupling cannot be "
                "known. Use a built-in model, such as yagi4, in place of the generic beam."
            )

    @property
    def common_antennas(self) -> tuple[CommonAntenna, ...]:
        """Each kind of tribander, hexbeam, vertical or inverted L in the stack, with its bands and its basis."""
        kinds = dict.fromkeys(bay.kind for bay in self.bays if isinstance(bay.kind, WireAntenna))
        return tuple(kind.common for kind in kinds if kind.common)

    def serves(self, freq_mhz: float) -> bool:
        """Whether the stack is used on that frequency.

        A tribander, hexbeam, vertical or inverted L works on its own bands, a pattern on those in its file, and any
        other antenna on all bands. `only_mhz` narrows that.
        """
        if self.only_mhz and not any(_same_band(freq_mhz, tied) for tied in self.only_mhz):
            return False
        patterns = [bay.kind.pattern for bay in self.bays if isinstance(bay.kind, PatternAntenna)]
        return all(each.serves(freq_mhz) for each in patterns) and all(
            common.serves(freq_mhz) for common in self.common_antennas
        )

    def _check_heading(self) -> None:
        if self.heading_deg is None:
            return
        if not abs(self.heading_deg) <= 360:
            raise InputError(f"The heading {self.heading_deg:g} is not a true bearing. Give degrees from 0 to 360.")
        for kind in (bay.kind for bay in self.bays):
            if isinstance(kind, GenericBeam) and kind.name != "isotropic":
                raise InputError(
                    f"The generic {kind.name} has no pattern to its sides, so it cannot be fixed at a heading. "
                    "Use a built-in model, such as yagi4 or wire-dipole, or a model file."
                )
            if isinstance(kind, PatternAntenna) and not all(each.has_sides for each in kind.pattern.patterns):
                raise InputError(
                    f"{kind.name} has no pattern to its sides, so it cannot be fixed at a heading. "
                    "Give a file that holds an azimuth cut too, or a wire model."
                )

    def _check_height(self, bay: Bay) -> None:
        height = format_length(bay.height_m, self.unit, 2)
        if bay.height_m < 0 or (bay.height_m == 0 and not isinstance(bay.kind, WireAntenna)):
            raise InputError(
                f"{self.label} puts an antenna at {height}, which is {'under' if bay.height_m else 'on the'} ground. "
                "Give its height above the foot of the tower."
            )
        if bay.kind == WireAntenna("vertical") and bay.height_m > 0:
            raise InputError(
                f"{self.label} lifts a vertical that stands on the ground. Write vertical, with no height. "
                f"For one on raised radials, use ground-plane@{height.replace(' ', '')}."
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


def _same_band(one_mhz: float, other_mhz: float) -> bool:
    """80 m, the widest band, spans 15%."""
    return nearest_band(one_mhz) == nearest_band(other_mhz) and max(one_mhz, other_mhz) < 1.15 * min(one_mhz, other_mhz)
