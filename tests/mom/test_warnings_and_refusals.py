import math
from dataclasses import replace

import numpy as np
import pytest
import wire_families as families
from wire_families import FREQ_MHZ, dipole, middle

from hfterrain.antennas.mom.checks import check_solution
from hfterrain.antennas.mom.model import (
    MAX_SEGMENTS,
    PERFECT_GROUND,
    Feed,
    FixedImpedance,
    Insulation,
    Line,
    Load,
    ModelGround,
    Place,
    Wire,
)
from hfterrain.antennas.mom.solver import solve
from hfterrain.core.errors import InputError


def plus(start_m, end_m, radius_m=0.001, segments=5, **changes):
    extra = Wire(start_m, end_m, radius_m, segments, label="wire 7 (line 9)")
    return replace(dipole(), wires=(*dipole().wires, extra), **changes)


def made_of(**material):
    return replace(dipole(), wires=(replace(dipole().wires[0], **material),))


@pytest.mark.parametrize("family", families.PLAIN_FAMILIES + families.HARD_FAMILIES)
def test_sound_models_draw_no_warning(family):
    model = family(np.random.default_rng(3))
    if model.ground.kind == "reflection":
        model = model.over(replace(model.ground, kind="real"))
    assert check_solution(solve(model, FREQ_MHZ)) == ()


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (plus((-1, 1, 10), (1, 1, 10)), "cross or touch without being joined: wire 1 with wire 7 (line 9)"),
        (plus((0, 1, 10), (0, 3, 10)), "lie inside each other: wire 1 with wire 7"),
        (plus((0, 4.8, 10), (0, 3, 10)), "lie inside each other"),
        (plus((0, 4.804, 10), (0, 7, 10)), "almost meet but are not joined"),
        (plus((0, 1, 10), (0, 1, 8)), "almost meet but are not joined"),
        (plus((3, 0, 0.005), (3, 0, 5), ground=PERFECT_GROUND), "almost reached, but not joined, by wire 7"),
        (plus((3, 0, 0), (3, 0, 25)), "0.25 wavelengths long on wire 7"),
        (plus((3, 0, 0), (3, 0, 0.1), 0.05), "shorter than half the wire's radius on wire 7"),
        (plus((3, 0, 0), (3, 0, 9), 0.5), "too thick"),
        (replace(dipole(), loads=(Load(middle(0), FixedImpedance(-20)),)), "negative resistance"),
        (dipole(height_m=1.5, ground=ModelGround("mininec")), "misjudges gain and impedance"),
        (dipole(height_m=0.8, ground=ModelGround("reflection", families.GROUNDS["very-good"])), "misjudges"),
        (dipole(height_m=9000, ground=PERFECT_GROUND), "too many wavelengths across"),
    ],
)
def test_doubtful_models_are_named(model, words):
    assert words in " ".join(check_solution(solve(model, FREQ_MHZ)))


@pytest.mark.parametrize(("ground", "factor"), [("free-space", 1.05), ("free-space", 0.95), ("real", 0.6)])
def test_power_that_does_not_balance_is_noticed(ground, factor):
    solution = solve(dipole(ground=ModelGround(ground)), FREQ_MHZ)
    (note,) = check_solution(replace(solution, input_power_w=solution.input_power_w * factor))
    assert "does not balance" in note


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (plus((3, 0, -0.1), (3, 0, 5), ground=ModelGround("real")), r"wire 7 \(line 9\) goes 0.1 m below.*buried"),
        (plus((3, 0, 0), (5, 0, 0), ground=PERFECT_GROUND), "lies in the surface.*buried"),
        (plus((3, 0, 0), (3, 0, 0)), "has no length"),
        (plus((3, 0, math.nan), (3, 0, 0)), "usable position"),
        (plus((3, 0, 1), (3, 0, 0), radius_m=0), "radius of 0 m"),
        (plus((3, 0, 1), (3, 0, 0), radius_m=12), "no thin wire"),
        (plus((3, 0, 1), (3, 0, 0), segments=0), "0 segments"),
        (dipole(segments=MAX_SEGMENTS + 1), "5,001 segments, and the limit is 5,000"),
        (dipole(segments=10**15), "the limit is 5,000"),
        (dipole(length_m=1e6), "50,000 wavelengths of wire"),
        (made_of(conductivity_s_m=0), "conductivity"),
        (made_of(insulation=Insulation(3, 0.0005)), "impossible insulation"),
        (replace(dipole(), wires=()), "no wires"),
        (replace(dipole(), feeds=()), "no source"),
        (replace(dipole(), feeds=(Feed(middle(0), math.inf),)), "not a finite number"),
        (replace(dipole(), feeds=(Feed(Place(1, 0.5)),)), "not on any wire"),
        (replace(dipole(), feeds=dipole().feeds * 2), "two sources at one place"),
        (replace(dipole(), lines=(Line(middle(0), Place(0, 0.1), 0),)), "transmission line"),
        (replace(dipole(), loads=(Load(middle(0), FixedImpedance(-500)),)), "radiates no power"),
        (replace(dipole(), loads=(Load(middle(0), FixedImpedance(math.inf)),)), "load on wire 1"),
    ],
)
def test_impossible_models_are_refused(model, words):
    with pytest.raises(InputError, match=words):
        solve(model, FREQ_MHZ)


@pytest.mark.parametrize("freq_mhz", [0, -14, math.nan, 14e6])
def test_impossible_frequencies_are_refused(freq_mhz):
    with pytest.raises(InputError, match="Give the frequency in MHz"):
        solve(dipole(), freq_mhz)
