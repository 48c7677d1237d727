"""Patterns in OpenPF. Each is saved from a wire model, which on the tower is then the truth."""

import contextlib
import functools
import random
import struct
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from made_terrain import write_profile

from hfterrain.antennas.builtin import builtin_model
from hfterrain.antennas.feeding import feed_stack
from hfterrain.antennas.files import read_model
from hfterrain.antennas.files.openpf import parse_openpf
from hfterrain.antennas.mom.model import PERFECT_GROUND, ModelGround
from hfterrain.antennas.mom.solver import solve
from hfterrain.antennas.placement import at_height, moved
from hfterrain.antennas.spec import parse_antenna
from hfterrain.core.errors import InputError
from hfterrain.ground.scene import flat_ground_field
from hfterrain.ground.soil import AVERAGE, complex_permittivity, surface_impedance

CIRCLE = np.arange(361.0)
ELEVATION_DEG = np.arange(1.0, 36)


@functools.cache
def solved(name, turn_deg=0):
    return solve(moved(builtin_model(name, 14.2), (0, 0, 0), 0, turn_deg), 14.2)


def cut(solution, plane, plane_deg, angles_deg=CIRCLE, kinds=(1, 2, 3), symmetry=0, from_zenith=False):
    if plane:
        fields = solution.far_field(plane_deg, 90 - angles_deg if from_zenith else angles_deg)
    else:
        fields = solution.far_field(angles_deg, 90 - plane_deg)
    horizontal, vertical = np.abs(fields) ** 2
    blocks = b""
    for kind in kinds:
        gain_dbi = (10 * np.log10((horizontal + vertical, horizontal, vertical)[kind - 1] + 1e-10)).round(2)
        head = (14.2, plane, plane_deg, symmetry, len(angles_deg), angles_deg[0], angles_deg[1] - angles_deg[0])
        contents = struct.pack("<4xfBfBHff", *head) + gain_dbi.astype("<f4").tobytes()
        blocks += struct.pack("<BH", kind, 3 + len(contents)) + contents
    return blocks


def pf_file(blocks, environment=b"Free Space"):
    return (
        struct.pack("<BHBBBH", 0x10, 12 + len(environment), 4, 0, len(environment), 0) + b"Test" + environment + blocks
    )


def gain_dbi(antenna, data=None, off_axis_deg=0.0):
    """Over level, average ground."""
    stack = parse_antenna(antenna, models={"x.pf": parse_openpf(data, "x.pf")} if data else {})
    fed = feed_stack(stack, 14.2, AVERAGE, checked=False)
    fields = {"horizontal": 0, "vertical": 0}
    for radiator, weight in zip(fed.radiators(off_axis_deg), fed.weights, strict=True):
        for name, source in radiator.sources.items():
            impedance = complex(surface_impedance(complex_permittivity(13, 0.005, 14.2), name))
            fields[name] += weight * flat_ground_field(impedance, 2 * np.pi / 21.112, [source], ELEVATION_DEG)[0]
    return 10 * np.log10(abs(fields["horizontal"]) ** 2 + abs(fields["vertical"]) ** 2)


def assert_like(found_dbi, true_dbi, within_db=0.3):
    strong = true_dbi > true_dbi.max() - 10
    assert abs(found_dbi - true_dbi)[strong].max() < within_db


@pytest.mark.parametrize("name", ["yagi3", "yagi6", "moxon", "wire-dipole", "vertical-dipole"])
def test_an_elevation_cut_acts_as_its_antenna(name):
    assert_like(gain_dbi("x.pf@30m", pf_file(cut(solved(name), 1, 0))), gain_dbi(f"{name}@30m"))


@pytest.mark.parametrize(
    "blocks",
    [
        lambda: cut(solved("yagi4"), 1, 0, kinds=[1]),
        lambda: cut(solved("yagi4"), 1, 0, from_zenith=True),
        lambda: cut(solved("yagi4"), 1, 0, np.arange(0.0, 181, 5), symmetry=1),
        lambda: cut(solved("yagi4", 270), 1, 90, np.arange(-180.0, 180, 2)),
        lambda: cut(solved("yagi4", 90), 0, 90),
        lambda: b"\x63\x05\0ab" + cut(solved("yagi4"), 1, 0),
    ],
    ids=["total only", "from the zenith", "half a circle", "firing backwards", "azimuth only", "an unknown block"],
)
def test_other_ways_to_save_it(blocks):
    assert_like(gain_dbi("x.pf@30m", pf_file(blocks())), gain_dbi("yagi4@30m"))


def test_a_stack_of_patterns():
    assert_like(gain_dbi("x.pf@40/20m", pf_file(cut(solved("yagi4"), 1, 0))), gain_dbi("yagi4@40/20m"), 0.5)


@pytest.mark.parametrize(
    "blocks",
    [
        lambda yagi: cut(yagi, 1, 90) + cut(yagi, 0, 90),
        lambda yagi: b"".join(cut(yagi, 1, phi, CIRCLE[::5]) for phi in range(0, 180, 5)),
        lambda yagi: b"".join(cut(yagi, 0, theta, CIRCLE[::5]) for theta in range(0, 181, 5)),
    ],
    ids=["two cuts", "all elevation cuts", "all azimuth cuts"],
)
def test_a_pattern_with_sides_can_be_fixed(blocks):
    data = pf_file(blocks(solved("yagi4", 90)))
    assert_like(gain_dbi("x.pf@30m", data, 35.0), gain_dbi("yagi4@30m", None, 35.0), 0.5)


def test_over_a_hill_through_the_command_line(run):
    Path("yagi.pf").write_bytes(pf_file(cut(solved("yagi4"), 1, 0)))
    hill = write_profile([0, 60, 300, 500, 900], [50, 48, 10, 25, 0])
    report = run("pattern", hill, "--freq", 14.2, "--antenna", "yagi.pf@25m", "--antenna", "yagi4@25m", "--json").json
    assert_like(*(np.array(each["gain_dbi"]) for each in report["curves"]), 0.5)
    assert "in phase from one point" in " ".join(report["warnings"])
    assert "no wires" in run("antenna", "yagi.pf").refusal


def test_a_pattern_is_kept_to_what_it_knows():
    stack = parse_antenna("x.pf@20m", models={"x.pf": parse_openpf(pf_file(cut(solved("yagi4"), 1, 0)), "x.pf")})
    assert (stack.serves(14.0), stack.serves(21.2)) == (True, False)
    with pytest.raises(InputError, match=r"says nothing of 21\.2 MHz"):
        feed_stack(stack, 21.2, AVERAGE)
    with pytest.raises(InputError, match="no pattern to its sides"):
        replace(stack, heading_deg=45)


@pytest.mark.parametrize("environment", [b"Real Ground", b"", b"Free Space"])
@pytest.mark.parametrize("ground", [ModelGround("real"), PERFECT_GROUND], ids=str)
@pytest.mark.parametrize("height_m", [4, 11, 25])
def test_a_pattern_over_ground_is_refused_whatever_it_says(environment, ground, height_m):
    solution = solve(at_height(builtin_model("yagi3", 14.2), height_m).over(ground), 14.2)
    for blocks in (cut(solution, 1, 0, CIRCLE[:181]), cut(solution, 1, 0), cut(solution, 0, 70)):
        with pytest.raises(InputError, match="in free space"):
            parse_openpf(pf_file(blocks, environment), "x.pf")


def test_real_patterns_over_ground_are_refused(shared):
    paths = list((shared / "data" / "eznec").glob("*.pf"))
    assert len(paths) == 4
    for path in paths:
        with pytest.raises(InputError, match="already holds a ground reflection"):
            read_model(path)


def test_a_damaged_file_is_refused_or_read_but_never_crashes():
    chance, refused = random.Random(14), 0
    whole = pf_file(cut(solved("yagi4"), 1, 0, CIRCLE[::10]) + cut(solved("yagi4"), 0, 90, CIRCLE[::10]))
    for _ in range(300):
        data = bytearray(whole)
        for _ in range(chance.randint(1, 4)):
            data[
                chance.choice((22 + 175 * chance.randrange(6) + chance.randrange(27), chance.randrange(len(data))))
            ] = chance.randrange(256)
        refused += 1
        with contextlib.suppress(InputError):
            model = parse_openpf(bytes(data), "x.pf")
            refused -= 1
            assert all(np.isfinite(each.average_gain) for each in model.patterns)
    assert 50 < refused < 300
    for length in range(0, len(whole), 7):
        if (length - 22) % 175:  # between blocks, what is left is a whole file
            with pytest.raises(InputError):
                parse_openpf(whole[:length], "cut.pf")
