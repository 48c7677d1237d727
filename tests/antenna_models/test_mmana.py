from pathlib import Path

import pytest

from hfterrain.antennas.files import parse_model, read_model
from hfterrain.antennas.mom.model import COPPER_S_M, FixedImpedance, Trap
from hfterrain.antennas.mom.solver import solve
from hfterrain.core.errors import InputError

DIPOLE = "0.0,\t-5.0,\t0.0,\t0.0,\t5.0,\t0.0,\t0.001,\t-1"


def maa(wires=(DIPOLE,), feeds=("w1c,\t0.0,\t1.0",), loads=(), ground="0, 0.0, 0", tail="", stack="", use_loads=1):
    lines = ["2 el GW 1", "*", "14.2", "***Wires***", f"{len(wires)}{stack}", *wires, "*** Source ***"]
    lines += [f"{len(feeds)},\t1", *feeds, "*** Load ***", f"{len(loads)},\t{use_loads}", *loads, "* Segmentation *"]
    return "\n".join([*lines, "400,\t40,\t2.0,\t1", "*G/H/M/R/AzEl/X*", f"{ground}, 50.0, 120, 60, 0", tail])


def read(**parts):
    return parse_model(maa(**parts), "a.maa")


def steps(model):
    return [(round(w.start_m[1], 6), round(w.end_m[1], 6), w.radius_m) for w in model.wires]


def test_it_solves_as_the_same_antenna_in_nec_cards():
    nec = "GW 1 31 0 -5 12 0 5 12 .001\nGE 1\nGN 3 0 0 0 13 .005\nLD 5 0 0 0 5.8e7\nLD 4 1 16 16 10 20\nEX 0 1 16"
    model = read(loads=["w1c, 1, 10, 20"], ground="2, 12.0, 1")
    ours, twin = solve(model, 14.2), solve(parse_model(nec, "a.nec"), 14.2)
    assert model.freqs_mhz == (14.2,)
    assert model.wires[0].conductivity_s_m == COPPER_S_M
    assert ours.impedance_ohm == pytest.approx(twin.impedance_ohm, abs=0.2)
    assert ours.gain_dbi(0, 25) == pytest.approx(twin.gain_dbi(0, 25), abs=0.01)


@pytest.mark.parametrize(
    "content",
    [
        maa().replace("***Wires***", "* Провода *").replace("Source", "Источ.").encode("cp1251"),
        maa().replace("Wires", "ワイヤ").replace("\n", "\r\n").encode("shift_jis"),
        maa().replace("***Wires***", "Wires").encode("utf-16"),
        maa().replace("2 el GW 1", "").encode(),
        maa().replace("2 el GW 1", "73").encode(),
        maa().replace("2 el GW 1\n*\n", "").replace(",\t", " ").replace("w1c", "W1C").encode(),
        maa(tail="### Comment ###\n1\n* 20 m *").encode(),
    ],
)
def test_sections_are_found_by_their_order_whatever_the_name(content):
    Path("model.txt").write_bytes(content)
    model = read_model(Path("model.txt"))
    assert steps(model) == [(-5, 5, 0.001)]
    assert (model.freqs_mhz, model.position_m(model.feeds[0].place)) == ((14.2,), (0, 0, 0))


@pytest.mark.parametrize(
    ("kind", "tubes"),
    [
        (0, [(-5, -3, 0.01), (-3, -1, 0.015), (-1, 1, 0.02), (1, 3, 0.015), (3, 5, 0.01)]),
        (1, [(-5, -3, 0.02), (-3, -1, 0.015), (-1, 5, 0.01)]),
    ],
)
def test_tapers(kind, tubes):
    for starred in (0, 2):
        tail = f"$$$ Taper $$$\n1\n-0.001, {kind + starred}, 2.0, 0.02, 2.0, 0.015, 99999.9, 0.01"
        model = read(wires=[DIPOLE.replace("0.001", "-0.001")], tail=tail)
        assert steps(model) == tubes
        assert model.position_m(model.feeds[0].place) == pytest.approx((0, 0, 0))


def test_traps_sit_at_the_joints_and_sources_have_phases():
    wires = [DIPOLE, "0, 5, 0, 0, 8, 0, 0.001, -1"]
    model = read(wires=wires, feeds=["w1c, 90, 2"], loads=["w2b, 0, 2.0, 50.0, 200", "w1e, 1, 5, -7"])
    assert model.feeds[0].value == pytest.approx(2j)
    assert [model.position_m(load.place) for load in model.loads] == [(0, 5, 0)] * 2
    assert [load.circuit for load in model.loads] == [Trap(2e-6, 50 * 1e-12, 200), FixedImpedance(5 - 7j)]


def test_a_monopole_fed_at_the_ground_has_the_textbook_impedance():
    model = read(wires=["0, 0, 0, 0, 0, 5.12, 0.001, -1"], feeds=["w1b, 0, 1"], ground="1, 0, 0")
    assert solve(model, 14.2).impedance_ohm[0] == pytest.approx(36, abs=2)


@pytest.mark.parametrize(("pulse", "y_m"), [("w1b", -4), ("w1b2", -2), ("w1e", 4), ("w1e3", 1), ("w1c-2", -2)])
def test_offsets_count_pulses_and_say_where_they_fell(pulse, y_m):
    model = read(wires=[DIPOLE.replace("-1", "10")], feeds=[f"{pulse}, 0, 1"])
    assert model.position_m(model.feeds[0].place)[1] == pytest.approx(y_m)
    assert f"{y_m + 5:.3f} m along" in model.notes[0]


def test_a_stack_is_built_about_the_height():
    model = read(stack=", 1, 2, 7.0, 8.0, 0", ground="1, 20, 0")
    assert [model.position_m(feed.place) for feed in model.feeds] == [(0, 0, 16), (0, 0, 24)]


def test_loads_that_were_switched_off_stay_off():
    model = read(loads=["w1c, 1, 10, 20"], use_loads=0)
    assert model.loads == ()
    assert "left out" in model.notes[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (maa(wires=[DIPOLE.replace("0.001", "-0.001")]), "line 6: .* points to a taper"),
        (maa(wires=[DIPOLE.replace(".", ",")]), "line 6: .*decimal commas"),
        (maa(wires=[DIPOLE.replace("5.0", "5e6")]), "limit is 5,000"),
        (maa(feeds=["w2c, 0, 1"]), "line 9: 'w2c'"),
        (maa(feeds=["w1c900, 0, 1"]), "beyond the end"),
        (maa(feeds=[]), "no source"),
        (maa(loads=["w1c, 2, 1, 0, 0, 1"]), "Laplace"),
        (maa(stack=", 1000, 1000, 1, 1, 0"), "limit is 5,000"),
        (maa().partition("*G/H")[0], "ends before its ground"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_model(text, "a.maa")
