"""Loaded and trap dipoles, against Boon's examples. He rounds at each step, so the last digit may differ by one."""

import random

import pytest
from pytest import approx

from hfterrain.calc.circuits import standard_capacitance_pf
from hfterrain.calc.hall import TrapDipolePlan, exact_trap_dipole, loaded_length_m, loading_uh

TWO_BANDS = "trap-dipole --freq 7.05 --freq 3.6 --wire 2mm"
THREE_BANDS = "trap-dipole --freq 14.2 --freq 7.1 --freq 3.6 --wire 14awg"


@pytest.fixture
def calc(run):
    return lambda line: run("calc", *line.split(), "--json")


def resonances(design):
    return [band["resonance"]["freq_mhz"] for band in design["check"]["bands"]]


@pytest.mark.parametrize(
    ("options", "uh"),
    [
        ("--freq 3.6 --length 20m --coil-at 5m --wire 1.6mm", 41.6),
        ("--freq 3.6 --length 30m --coil-at 10.11m --wire 2mm", 28.0),
        ("--freq 7.05 --length 12m --coil-at 3m --wire 2mm", 14.4),
        ("--freq 3.6 --length 32.37m --coil-at 12.19m --wire 2mm", 30.3),
    ],
)
def test_loading_coils(calc, options, uh):
    assert calc(f"loaded-dipole {options}").json["inductance_uh"] == approx(uh, abs=0.05)


@pytest.mark.parametrize(("uh", "position", "length_m"), [(25.6, "10.11m", 30.48), (14.4, "3m", 27.21)])
def test_length_for_given_coils(calc, uh, position, length_m):
    dipole = calc(f"loaded-dipole --freq 3.6 --inductance {uh} --coil-at {position} --wire 2mm").json
    assert dipole["length_m"] == approx(length_m, abs=0.01)


def test_two_band_dipole_whole(calc):
    dipole = calc(f"{TWO_BANDS} --length 30m").json
    (exact,), (standard,) = dipole["exact"]["traps"], dipole["traps"]
    assert dipole["exact"]["length_m"] == approx(30)
    assert exact["position_m"] == approx(10.11, abs=0.005)
    assert (exact["loading_uh"], exact["inductance_uh"]) == approx((28.0, 20.7), abs=0.05)
    assert exact["capacitance_pf"] == approx(24.6, abs=0.1)
    assert (standard["inductance_uh"], standard["capacitance_pf"]) == approx((18.9, 27), abs=0.05)
    assert dipole["length_m"] == approx(30.48, abs=0.015)
    assert "0.49 m longer" in dipole["warnings"][0]


def test_a_given_capacitor_settles_the_length(calc):
    assert calc(f"{TWO_BANDS} --capacitance 27pF").json["length_m"] == approx(30.48, abs=0.015)


def test_loaded_trap_dipole_whole(calc):
    options = f"{TWO_BANDS} --length 20m --coil-at 3m --trap-at 6m"
    dipole = calc(f"{options} --exact").json
    (coil,), (trap,) = dipole["coils"], dipole["traps"]
    found = coil["inductance_uh"], trap["loading_uh"], trap["inductance_uh"], trap["capacitance_pf"]
    assert found == approx((14.4, 30.3, 22.4, 22.8), abs=0.05)
    assert calc(options).json["traps"][0]["capacitance_pf"] == 22


def test_three_bands_fill_the_length_with_traps_of_one_reactance():
    dipole = exact_trap_dipole(TrapDipolePlan((14.2, 7.1, 3.6), 0.002, 28.0))
    inner, outer = dipole.parts
    assert dipole.length_m == approx(28)
    assert 14.2 * inner.inductance_uh == approx(7.1 * outer.inductance_uh)


def test_length_and_coil_are_inverses_and_more_coil_is_shorter():
    rng = random.Random(1)
    for _ in range(200):
        freq_mhz, diameter_m = rng.uniform(1.8, 30), rng.uniform(0.001, 0.004)
        length_m = rng.uniform(0.3, 0.99) * 142.5 / freq_mhz
        position_m = rng.uniform(0, 0.4) * length_m
        coil_uh = loading_uh(freq_mhz, length_m, position_m, diameter_m)
        assert loaded_length_m(freq_mhz, coil_uh, position_m, diameter_m) == approx(length_m)
        assert loaded_length_m(freq_mhz, 1.05 * coil_uh, position_m, diameter_m) < length_m


@pytest.mark.parametrize(
    ("options", "freqs"),
    [
        (f"{TWO_BANDS} --length 30m", [7.05, 3.6]),
        (f"{TWO_BANDS} --length 20m --coil-at 3m --trap-at 6m", [7.05, 3.6]),
        (f"{TWO_BANDS} --coil-at 0 --trap-at 8m", [7.05, 3.6]),
        (f"{THREE_BANDS} --height 40ft", [14.2, 7.1, 3.6]),
    ],
)
def test_formula_is_near_and_trimming_the_wire_is_exact(calc, options, freqs):
    dipole = calc(f"{options} --trim").json
    trimmed = dipole["trimmed"]
    assert resonances(dipole) == approx(freqs, rel=0.06)
    assert resonances(trimmed) == approx(freqs, rel=1e-4)
    assert all(trap["capacitance_pf"] == standard_capacitance_pf(trap["capacitance_pf"]) for trap in trimmed["traps"])


@pytest.mark.parametrize(("options", "within_m"), [(TWO_BANDS, 0.6), (f"{THREE_BANDS} --exact", 0.01)])
def test_a_trimmed_dipole_still_fits_its_room(calc, options, within_m):
    assert calc(f"{options} --length 29m --trim").json["trimmed"]["length_m"] == approx(29, abs=within_m)


def test_trimming_keeps_a_given_capacitor(calc):
    dipole = calc(f"{TWO_BANDS} --length 30m --capacitance 30 --trim").json
    assert dipole["trimmed"]["traps"][0]["capacitance_pf"] == 30


def test_trimming_changes_only_what_the_formula_found(calc):
    common = "loaded-dipole --freq 3.6 --coil-at 5m --wire 1.6mm --trim"
    by_coil = calc(f"{common} --length 20m").json["trimmed"]
    by_wire = calc(f"{common} --inductance {by_coil['inductance_uh']}").json["trimmed"]
    assert resonances(by_coil) == approx([3.6], rel=1e-5)
    assert (by_coil["length_m"], by_wire["inductance_uh"]) == (20, by_coil["inductance_uh"])
    assert by_wire["length_m"] == approx(20, abs=0.01)


def test_a_poorer_coil_is_less_efficient_and_broader(calc):
    common = "loaded-dipole --freq 3.6 --length 20m --coil-at 5m --wire 1.6mm"
    good, poor = (calc(f"{common} --q {q}").json["check"]["bands"][0]["resonance"] for q in (400, 50))
    assert poor["efficiency"] < 0.7 * good["efficiency"]
    assert poor["bandwidth_mhz"] * poor["efficiency"] == approx(good["bandwidth_mhz"] * good["efficiency"], rel=0.05)
