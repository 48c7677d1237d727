"""Coils and traps, against Boon's and East's worked examples."""

import pytest
from pytest import approx

from hfterrain.calc.circuits import standard_capacitance_pf

INCH = 0.0254


@pytest.fixture
def calc(run):
    return lambda line: run("calc", *line.split(), "--json")


@pytest.mark.parametrize(("inductance", "ohms"), [("28.0uH", 633.35), ("30.3", 685.37), ("0.028mH", 633.35)])
def test_reactance_of_boons_coils(calc, inductance, ohms):
    assert calc(f"reactance --freq 3.6 --inductance {inductance}").json["reactance_ohm"] == approx(ohms, abs=0.005)


def test_reactance_in_reverse_and_of_a_capacitor(calc):
    assert calc("reactance --freq 3.6 --reactance 633.35").json["inductance_uh"] == approx(28.0, abs=0.001)
    assert calc("reactance --freq 1 --capacitance 1nF").json["reactance_ohm"] == approx(-159.155, abs=0.001)
    assert calc("reactance --freq 1 --reactance -159.155").json["capacitance_pf"] == approx(1000, abs=0.01)


@pytest.mark.parametrize(("ohms", "uh", "pf", "standard_pf"), [(633.35, 20.7, 24.6, 27), (685.37, 22.4, 22.8, 22)])
def test_trap_from_its_reactance_on_the_lower_band(calc, ohms, uh, pf, standard_pf):
    trap = calc(f"trap --freq 7.05 --lower-freq 3.6 --reactance {ohms}").json
    assert (trap["inductance_uh"], trap["capacitance_pf"]) == approx((uh, pf), abs=0.05)
    assert trap["standard"]["capacitance_pf"] == standard_pf


def test_any_two_of_a_trap_give_the_third(calc):
    assert calc("trap --freq 7.05 --capacitance 27pF").json["inductance_uh"] == approx(18.9, abs=0.05)
    assert calc("trap --freq 7.05 --inductance 20.7µH").json["capacitance_pf"] == approx(24.6, abs=0.05)
    assert calc("trap --inductance 18.9uH --capacitance 27pF").json["freq_mhz"] == approx(7.05, abs=0.005)


def test_trap_acts_as_a_larger_coil_below_resonance(calc):
    lower = calc("trap --freq 7.05 --inductance 18.9uH --lower-freq 3.6").json["lower"]
    assert lower["inductance_uh"] == approx(25.6, abs=0.05)


@pytest.mark.parametrize(("exact", "standard"), [(9.5, 10), (10, 10), (100, 100), (0.5, 0.47), (362, 390), (90, 82)])
def test_standard_capacitors(exact, standard):
    assert standard_capacitance_pf(exact) == standard


def test_turns_of_a_coil_known_from_wheelers_formula(calc):
    """Radius 1 in, 2 in long and 29 turns: 29² / (9 + 20) = 29 µH."""
    coil = calc(f"coil --inductance 29uH --former 1.95in --wire 0.05in --pitch {2 / 29}in").json
    assert (coil["turns"], coil["winding_length_m"]) == approx((29, 2 * INCH))
    assert coil["warnings"] == []


def test_a_flat_coil_is_warned_of(calc):
    assert "Wheeler" in calc("coil --inductance 3uH --former 100mm --wire 1mm").err


def test_easts_table_2(calc):
    trap = calc("coax-trap --freq 10.1 --former 1.68in --cable 0.1in --capacitance 30.8pF/ft").json
    assert trap["turns"] == 6.85
    assert trap["cable_length_m"] / INCH == approx(39.4, abs=0.05)
    assert trap["winding_length_m"] / INCH == approx(0.7)
    assert trap["effective_length_m"] / INCH == approx(34.7, abs=0.1)
    assert (trap["inductance_uh"], trap["capacitance_pf"]) == approx((2.5, 100.9), abs=0.05)


@pytest.mark.parametrize(
    ("cable", "freq", "turns"),
    [("RG-58C", 21.1, 4.10), ("rg58", 28.2, 3.25), ("RG-59A/U", 14.1, 6.90), ("RG-174", 10.1, 6.85)],
)
def test_easts_table_1(calc, cable, freq, turns):
    assert calc(f"coax-trap --freq {freq} --former 1.68in --cable {cable}").json["turns"] == turns
