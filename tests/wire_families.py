"""Seeded families of wire antennas, drawn the way that amateurs draw them: coarse, bent, loaded and close to things.

Each takes a random generator and gives a model for FREQ_MHZ. None has a step in radius, where NEC-2 is wrong.
"""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from hfterrain.antennas.mom.model import (
    COPPER_S_M,
    FREE_SPACE,
    PERFECT_GROUND,
    Feed,
    FixedImpedance,
    Line,
    Load,
    ModelGround,
    Network,
    ParallelRLC,
    Place,
    SeriesRLC,
    Wire,
    WireModel,
)
from hfterrain.ground.soil import GROUNDS

WAVELENGTH_M = 20.0
FREQ_MHZ = 299.792458 / WAVELENGTH_M


def chain(points, radius_m, segment_m):
    """Wires through the points, each with an odd number of segments."""
    return tuple(Wire(tuple(a), tuple(b), radius_m, int(math.dist(a, b) / segment_m) | 1) for a, b in pairwise(points))


def middle(wire):
    return Place(wire, 0.5)


def dipole(length_m=9.6, radius_m=0.001, segments=21, height_m=10.0, ground=FREE_SPACE):
    wire = Wire((0, -length_m / 2, height_m), (0, length_m / 2, height_m), radius_m, segments)
    return WireModel((wire,), (Feed(middle(0)),), ground=ground)


def book_yagi():
    """The ARRL Antenna Book's five elements of #14 copper for 14.175 MHz, 60 ft over average ground."""
    booms_m = np.cumsum([0, 72, 72, 139, 191]) * 0.0254
    halves_m = np.array([210.923, 200.941, 199.600, 197.502, 190.536]) * 0.0254
    wires = tuple(
        Wire((x, -y, 18.288), (x, y, 18.288), 0.032 * 0.0254, 21, conductivity_s_m=COPPER_S_M)
        for x, y in zip(booms_m, halves_m, strict=True)
    )
    return WireModel(wires, (Feed(middle(1)),), ground=ModelGround("real"))


def _between(rng, low, high):
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def _segment_m(rng):
    return WAVELENGTH_M / _between(rng, 14, 70)


def _wire_radius_m(rng):
    return _between(rng, 0.0003, 0.003)


def _soil(rng):
    return list(GROUNDS.values())[rng.integers(len(GROUNDS))]


def _any_ground(rng):
    return ModelGround(("free-space", "perfect", "real", "reflection")[rng.integers(4)], _soil(rng))


def _on(wires, wire, fraction):
    segments = wires[wire].segments
    return Place.on_segment(wire, min(int(fraction * segments), segments - 1), segments)


def yagi(rng):
    radius_m, segment_m, height_m = _between(rng, 0.003, 0.06), _segment_m(rng), rng.uniform(6, 30)
    shrink = 1 - 0.2 / math.log(WAVELENGTH_M / radius_m)
    halves_m = [5.13 * shrink, 4.88 * shrink] + [(4.7 - 0.05 * n) * shrink**1.8 for n in range(rng.integers(6))]
    boom_m = np.cumsum(rng.uniform(2, 4.5, len(halves_m)))
    wires = sum(
        (
            chain([(x, -y, height_m), (x, y, height_m)], radius_m, segment_m)
            for x, y in zip(boom_m, halves_m, strict=True)
        ),
        (),
    )
    return WireModel(wires, (Feed(middle(1)),), ground=_any_ground(rng))


def off_centre_wire(rng):
    length_m, height_m = rng.uniform(8, 60), rng.uniform(3, 15)
    wires = chain([(0, 0, height_m), (length_m, 0, rng.uniform(3, 15))], _wire_radius_m(rng), _segment_m(rng))
    wires = (replace(wires[0], conductivity_s_m=COPPER_S_M),)
    return WireModel(wires, (Feed(_on(wires, 0, rng.uniform(0.1, 0.5))),), ground=_any_ground(rng))


def end_fed_wire(rng):
    wires = chain([(0, 0, 8), (rng.choice([9.7, 19.6, 14]), 0, 8)], _wire_radius_m(rng), _segment_m(rng))
    return WireModel(wires, (Feed(_on(wires, 0, rng.uniform(0, 0.1))),), ground=_any_ground(rng))


def inverted_v(rng):
    segment_m, droop_rad = _segment_m(rng), rng.uniform(0.2, 1.0)
    gap_m = segment_m * rng.uniform(0.35, 0.5)
    y, z = gap_m + (4.9 - gap_m) * math.cos(droop_rad), 8 - (4.9 - gap_m) * math.sin(droop_rad)
    wires = chain([(0, -y, z), (0, -gap_m, 8), (0, gap_m, 8), (0, y, z)], _wire_radius_m(rng), segment_m)
    return WireModel(wires, (Feed(middle(1)),), ground=_any_ground(rng))


def loop(rng):
    sides = rng.choice([3, 4, 8, 24])
    radius_m = 21 / (2 * sides * math.sin(math.pi / sides))
    angles = 2 * np.pi * (np.arange(sides + 1) % sides) / sides + rng.uniform(0, 6)
    points = [(0, radius_m * math.cos(angle), 8 + radius_m * math.sin(angle)) for angle in angles]
    return WireModel(chain(points, _wire_radius_m(rng), _segment_m(rng)), (Feed(middle(0)),), ground=_any_ground(rng))


def small_loop(rng):
    side_m, radius_m = rng.uniform(0.4, 1), rng.uniform(0.004, 0.012)
    corners = [(0, 0, 3), (side_m, 0, 3), (side_m, 0, 3 + side_m), (0, 0, 3 + side_m), (0, 0, 3)]
    wires = tuple(replace(wire, conductivity_s_m=COPPER_S_M) for wire in chain(corners, radius_m, side_m / 7))
    return WireModel(wires, (Feed(middle(0)),), (Load(middle(2), SeriesRLC(0, 0, 1e-10)),))


def folded_dipole(rng):
    y, z = rng.uniform(4.6, 4.9), 10 + _between(rng, 0.03, 0.4)
    wires = chain([(0, -y, 10), (0, y, 10), (0, y, z), (0, -y, z), (0, -y, 10)], _wire_radius_m(rng), _segment_m(rng))
    return WireModel(wires, (Feed(middle(0)),), ground=_any_ground(rng))


def open_sleeve(rng):
    radius_m, segments, spacing_m = _between(rng, 0.001, 0.01), int(rng.integers(8, 20)) * 2 + 1, rng.uniform(0.08, 0.3)
    wires = (
        Wire((0, -7, 10), (0, 7, 10), radius_m, segments + 10),
        Wire((spacing_m, -4.75, 10), (spacing_m, 4.75, 10), radius_m, segments),
    )
    return WireModel(wires, (Feed(middle(0)),))


def fan_dipole(rng):
    radius_m, segment_m, angle = _wire_radius_m(rng), rng.uniform(0.2, 0.5), rng.uniform(0.15, 0.7)
    gap_m = 1.5 * segment_m
    wires = (Wire((0, -gap_m, 10), (0, gap_m, 10), radius_m, 3),)
    for side in (-1, 1):
        for length_m, droop in ((9.9 - gap_m, 0), (4.9 - gap_m, angle)):
            tip = (0, side * (gap_m + length_m * math.cos(droop)), 10 - length_m * math.sin(droop))
            wires += chain([(0, side * gap_m, 10), tip], radius_m, segment_m)
    return WireModel(wires, (Feed(middle(0)),), ground=_any_ground(rng))


def trap_dipole(rng):
    model = dipole(rng.uniform(15, 19), _wire_radius_m(rng), int(rng.integers(12, 35)) * 2 + 1)
    inductance_h, fraction = rng.uniform(2e-6, 6e-6), 0.5 - 4.85 / model.wires[0].length_m
    trap = ParallelRLC(1e5, inductance_h, 1 / (inductance_h * (2e6 * math.pi * FREQ_MHZ * rng.uniform(0.9, 1.1)) ** 2))
    return replace(model, loads=tuple(Load(_on(model.wires, 0, at), trap) for at in (fraction, 1 - fraction)))


def loaded_vertical(rng):
    wires = chain([(0, 0, 0), (0, 0, rng.uniform(2.5, 4))], _between(rng, 0.001, 0.02), rng.uniform(0.15, 0.4))
    coil = Load(_on(wires, 0, rng.uniform(0, 0.6)), FixedImpedance(complex(3, rng.uniform(150, 400))))
    return WireModel(wires, (Feed(_on(wires, 0, 0)),), (coil,), ground=PERFECT_GROUND)


def top_hat_vertical(rng):
    radius_m, segment_m, top_m, spokes = (
        _wire_radius_m(rng),
        rng.uniform(0.2, 0.5),
        rng.uniform(2, 4),
        rng.integers(1, 5),
    )
    wires = chain([(0, 0, 0), (0, 0, top_m)], radius_m, segment_m)
    for angle in 2 * np.pi * np.arange(spokes) / spokes:
        wires += chain([(0, 0, top_m), (1.3 * math.cos(angle), 1.3 * math.sin(angle), top_m)], radius_m, segment_m)
    return WireModel(wires, (Feed(_on(wires, 0, 0)),), ground=PERFECT_GROUND)


def low_radials(rng):
    radius_m, segment_m, base_m, radials = (
        _wire_radius_m(rng),
        rng.uniform(0.3, 0.6),
        _between(rng, 0.03, 2),
        rng.integers(2, 9),
    )
    wires = chain([(0, 0, base_m), (0, 0, base_m + 4.9)], radius_m, segment_m)
    for angle in 2 * np.pi * np.arange(radials) / radials:
        wires += chain([(0, 0, base_m), (4.8 * math.cos(angle), 4.8 * math.sin(angle), base_m)], radius_m, segment_m)
    return WireModel(wires, (Feed(_on(wires, 0, 0)),), ground=ModelGround("real", _soil(rng)))


def phased_pair(rng):
    """A crossed line, a network, and a shorted stub that ends on a far-off scrap of wire."""
    radius_m, segment_m = _between(rng, 0.001, 0.015), _segment_m(rng)
    wires = chain([(0, -5, 12), (0, 5, 12)], radius_m, segment_m) + chain(
        [(2.5, -4.6, 12), (2.5, 4.6, 12)], radius_m, segment_m
    )
    wires += (Wire((3000, 3000, 3000), (3000, 3000.1, 3000), 0.001, 1), Wire((2.5, 0, 6), (2.5, 0.1, 6), 0.001, 1))
    lines = (
        Line(middle(0), middle(1), rng.uniform(50, 300), rng.choice([None, 10.0, 4.0]), crossed=True),
        Line(middle(0), middle(2), 450, rng.uniform(1, 4), end_shunt_s=1e6),
    )
    matching = Network(middle(3), middle(1), 0.002 - 0.03j, 0.03j, -0.02j)
    return WireModel(wires, (Feed(middle(3)),), lines=lines, networks=(matching,), ground=_any_ground(rng))


def j_pole(rng):
    radius_m, segment_m, gap_m, tap_m = (
        _between(rng, 0.002, 0.02),
        rng.uniform(0.15, 0.3),
        rng.uniform(0.2, 0.4),
        rng.uniform(0.3, 0.6),
    )
    tap, other = (0, 0, 3 + tap_m), (gap_m, 0, 3 + tap_m)
    wires = chain([tap, other], radius_m, segment_m)
    wires += chain([(0, 0, 17.3), tap, (0, 0, 3), (gap_m, 0, 3), other, (gap_m, 0, 7.8)], radius_m, segment_m)
    return WireModel(wires, (Feed(middle(0)),))


def refined(model, factor):
    return replace(model, wires=tuple(replace(wire, segments=wire.segments * factor) for wire in model.wires))


# NEC-2 is sound on these at any usual segmentation.
PLAIN_FAMILIES = (
    yagi,
    off_centre_wire,
    end_fed_wire,
    inverted_v,
    loop,
    small_loop,
    folded_dipole,
    trap_dipole,
    loaded_vertical,
    low_radials,
    phased_pair,
)
# On these it needs very short segments, because of charge at a fork or wires whose segments do not line up.
HARD_FAMILIES = (open_sleeve, fan_dipole, top_hat_vertical, j_pole)
