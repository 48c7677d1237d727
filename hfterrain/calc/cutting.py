"""Resonant lengths of plain wires by the solver, and L. B. Cebik's (W4RNL) shortening factors."""

from dataclasses import dataclass, replace

from hfterrain.antennas.mom.checks import check_solution
from hfterrain.antennas.mom.model import Feed, Place, WireModel
from hfterrain.antennas.mom.solver import solve
from hfterrain.calc.resonance import feed_ohm, nearest_resonance
from hfterrain.calc.straight import ON_PERFECT_GROUND, Conductor, Mounting
from hfterrain.core.errors import InputError
from hfterrain.core.units import wavelength_m

MOST_WAVES = 7


@dataclass(frozen=True)
class PlainWire:
    """A dipole of `waves` half waves, or a vertical of as many quarter waves."""

    freq_mhz: float
    conductor: Conductor
    mounting: Mounting
    waves: int = 1

    def __post_init__(self) -> None:
        if not 1 <= self.waves <= MOST_WAVES:
            raise InputError(f"{self.waves} is not a number of waves that can be cut. Give 1 to {MOST_WAVES}.")
        self.conductor.check_thin(self.freq_mhz)

    @property
    def wave_m(self) -> float:
        """One of its half or quarter waves, in free space."""
        return wavelength_m(self.freq_mhz) / (4 if self.mounting.vertical else 2)

    @property
    def voltage_fed(self) -> bool:
        return self.mounting.vertical and self.waves % 2 == 0

    @property
    def feed_fraction(self) -> float:
        """A dipole is fed where the current peaks: at its centre, or in the half wave next to that."""
        return 0.0 if self.mounting.vertical else ((self.waves - 1) // 2 + 0.5) / self.waves

    @property
    def name(self) -> str:
        kind, wave = ("Vertical", "quarter") if self.mounting.vertical else ("Dipole", "half")
        return f"{kind} of {self.waves} {wave} wave{'s' * (self.waves > 1)} for {self.freq_mhz:g} MHz"

    def model(self, length_m: float) -> WireModel:
        per_wave = self.conductor.segments(self.wave_m, self.freq_mhz) | 1
        segments = per_wave * self.waves
        start_m = 0.0 if self.mounting.vertical else -length_m / 2
        wire = self.mounting.wire(start_m, start_m + length_m, segments, self.conductor, 1)
        feed = Feed(Place.on_segment(0, int(self.feed_fraction * segments), segments))
        return WireModel((wire,), (feed,), ground=self.mounting.ground, freqs_mhz=(self.freq_mhz,), name=self.name)

    def resonant_length_m(self) -> float:
        """The length nearest to its number of waves at which the feed has no reactance."""
        sign = -1 if self.voltage_fed else 1

        def reactance(waves: float) -> float:
            return sign * feed_ohm(self.model(waves * self.wave_m), self.freq_mhz).imag

        waves = nearest_resonance(reactance, self.waves - 0.04, 0.04, 0.7)
        if waves is None:
            raise InputError(
                "The solver finds no length at which this wire has no reactance: it is too fat, too lossy or too "
                "near the ground to resonate. Check the wire and the height, or ask for fewer waves."
            )
        return waves * self.wave_m


@dataclass(frozen=True)
class Shortening:
    """Resonant lengths as shares of those in free space.

    Attributes:
        total: That of a quarter wave which has a free end.
        material: That of each further quarter wave.
    """

    total: float
    material: float

    @property
    def end(self) -> float:
        return self.total / self.material


def shortening(freq_mhz: float, conductor: Conductor) -> Shortening:
    """Find a conductor's shortening factors, from its resonant lengths at one and at seven quarter waves.

    Those are solved as verticals over perfect ground, which are halves of dipoles in free space.
    """
    short = PlainWire(freq_mhz, conductor, ON_PERFECT_GROUND)
    one, seven = (wire.resonant_length_m() / short.wave_m for wire in (short, replace(short, waves=MOST_WAVES)))
    return Shortening(one, (seven - one) / (MOST_WAVES - 1))


@dataclass(frozen=True)
class Cut:
    """A plain wire at its resonant length, with its feed impedance there and its conductor's shortening factors."""

    wire: PlainWire
    length_m: float
    impedance_ohm: complex
    factors: Shortening
    notes: tuple[str, ...]

    @property
    def model(self) -> WireModel:
        return self.wire.model(self.length_m)

    @property
    def effective_factor(self) -> float:
        """The length as a share of that in free space, with the ground's effect."""
        return self.length_m / (self.wire.waves * self.wire.wave_m)

    @property
    def lengths_by_factors_m(self) -> tuple[float, ...]:
        """For one to seven waves, with no real ground."""
        return tuple(self.wire.wave_m * (self.factors.total + n * self.factors.material) for n in range(MOST_WAVES))


def cut_to_resonance(wire: PlainWire) -> Cut:
    """Find by the solver the length at which the wire has no reactance. Raises InputError if there is none."""
    length_m = wire.resonant_length_m()
    solution = solve(wire.model(length_m), wire.freq_mhz)
    notes = [*solution.notes, *check_solution(solution)]
    if wire.voltage_fed:
        notes.append(
            "A vertical of an even number of quarter waves is fed where the current is least. Its resonance moves "
            "with the capacitance of its base, so tune it with the matching network rather than by cutting."
        )
    factors = shortening(wire.freq_mhz, wire.conductor)
    return Cut(wire, length_m, complex(solution.impedance_ohm[0]), factors, tuple(notes))
