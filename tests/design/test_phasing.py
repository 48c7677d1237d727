"""Phasing lines, against Lewallen's tables, circuit theory and the solver."""

import cmath
import math
import random

import numpy as np
import pytest
from pytest import approx

from hfterrain.calc.phasing import ElementPair, design_lines
from hfterrain.core.errors import InputError


@pytest.fixture
def phasing(run):
    return lambda line: run("calc", "phasing", *line.split(), "--json")


def lengths(outcome):
    return [length for solution in outcome.json["solutions"] for length in solution["lengths_deg"]]


@pytest.mark.parametrize(
    ("own", "line", "expected"),
    [
        (54, "75", [68.15, 154.29, 132.60, 184.95]),
        (65, "75,50", [30.36, 104.96, 95.13, 162.96]),
        (45, "75", [58.69, 153.48, 144.43, 183.39]),
        (36, "50", [80.56, 154.53, 131.68, 173.23]),
        (36, "75", [51.61, 155.40, 153.86, 179.13]),
    ],
)
def test_table_1(phasing, own, line, expected):
    assert lengths(phasing(f"--self {own} --mutual 20-j15 --phase -90 --line {line}")) == approx(expected, abs=0.006)


@pytest.mark.parametrize(
    ("own", "line", "cure"), [(54, 50, "75"), (65, 50, "75,50"), (65, 75, "75,50"), (45, 50, "75")]
)
def test_no_solution_names_lines_that_work(phasing, own, line, cure):
    message = phasing(f"--self {own} --mutual 20,-15 --line {line}").refusal
    assert "no solution" in message
    assert f"--line {cure};" in message


def circuit(pair, lines):
    """The current ratio and the input impedance, by solving the two lines and the coupled elements together."""
    z = np.array([[pair.first_ohm, pair.mutual_ohm], [pair.mutual_ohm, pair.second_ohm]])
    z0, angles = np.array(lines.impedances_ohm), np.radians(lines.lengths_deg)
    currents = np.linalg.solve(np.cos(angles)[:, None] * z + np.diag(1j * z0 * np.sin(angles)), np.ones(2))
    return currents[1] / currents[0], 1 / sum(np.cos(angles) * currents + 1j * np.sin(angles) / z0 * (z @ currents))


def test_every_solution_gives_the_wanted_currents():
    rng, solved = random.Random(2), 0
    for _ in range(300):
        own = [complex(rng.uniform(30, 90), rng.uniform(-50, 50)) for _ in range(2)]
        pair = ElementPair(*own, cmath.rect(rng.uniform(0, 29), rng.uniform(-3, 3)))
        ratio = cmath.rect(rng.uniform(0.5, 2), rng.uniform(-math.pi, math.pi))
        try:
            solutions = design_lines(pair, ratio, (rng.choice((50, 75)), rng.choice((50, 75))))
        except InputError:
            continue
        for lines in solutions:
            solved += 1
            assert circuit(pair, lines) == approx((ratio, lines.junction_ohm), rel=1e-5)
            assert 0 <= lines.lengths_deg[0] < 180 and 0 <= lines.lengths_deg[1] < 360
    assert solved > 150


def test_a_feed_too_critical_to_build_is_warned_of(phasing):
    assert phasing("--self 54 --mutual 20-j15").json["warnings"] == []
    assert "hard to build" in phasing("--self 13.5-j899 --mutual 2.8-j4.3 --phase -135").json["warnings"][0]


def test_an_element_that_takes_no_power():
    pair = ElementPair(30, 60, 20 - 30j)
    assert pair.driven_ohm(-1j)[0].real == 0
    assert [circuit(pair, lines)[0] for lines in design_lines(pair, -1j, (100, 50))] == approx([-1j, -1j])


@pytest.mark.parametrize(("phase", "difference"), [(0, 0), (180, 180), (-180, 180)])
def test_in_and_out_of_phase_take_any_length(phasing, phase, difference):
    first, second = lengths(phasing(f"--self 54 --mutual 20-j15 --phase {phase}"))
    assert second - first == approx(difference)


def test_lines_are_cut_by_their_velocity_factor_and_reach_the_elements(phasing):
    common = "--self 54 --mutual 20-j15 --freq 7.1 --velocity-factor 0.8"
    shortest = phasing(common).json["solutions"][0]
    assert shortest["lengths_m"][0] == approx(68.15 / 360 * 0.8 * 299.79 / 7.1, rel=1e-4)
    assert lengths(phasing(f"{common} --spacing 25m")) == approx([132.60, 184.95, 248.15, 334.29], abs=0.006)


def test_the_solvers_quarter_waves_have_the_books_impedances(phasing):
    array = phasing("--freq 7.1 --spacing 90deg --wire 12awg --loss 18").json
    assert array["self_ohm"][0] == approx([54, 0], abs=2)
    assert array["mutual_ohm"] == approx([20, -15], abs=2)
    assert array["check"]["gain_dbi"][1] > array["check"]["gain_dbi"][0] + 20


@pytest.mark.parametrize(
    ("options", "ratio", "phase"),
    [
        ("--spacing 90deg", 1, -90),
        ("--spacing 45deg --length 30ft --phase -135 --ratio 0.9 --line 50", 0.9, -135),
        ("--spacing 90deg --phase 90", 1, 90),
        ("--spacing 180deg --phase 0", 1, 0),
    ],
)
def test_the_solver_finds_the_wanted_currents_with_the_lines_in_place(phasing, options, ratio, phase):
    array = phasing(f"--freq 7.1 --wire 1in {options}").json
    assert array["check"]["ratio"] == approx(ratio, abs=0.003)
    assert array["check"]["phase_deg"] == approx(phase, abs=0.2)
    assert array["check"]["junction_ohm"] == approx(array["solutions"][0]["junction_ohm"], abs=0.3)
