"""Models that were once misread or misplaced. The right values are nec2c's, on the same antenna in plain cards."""

import contextlib
import random
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from nec2c_oracle import needs_nec2c, run_nec2c

from hfterrain.antennas.feeding import feed_stack
from hfterrain.antennas.files import nec_text, parse_model, read_model
from hfterrain.antennas.mom.model import Place
from hfterrain.antennas.mom.solver import solve
from hfterrain.antennas.placement import mounting_point, terminal_wires
from hfterrain.antennas.spec import parse_antenna
from hfterrain.core.errors import InputError
from hfterrain.ground.scene import flat_ground_field
from hfterrain.ground.soil import AVERAGE, complex_permittivity, surface_impedance

FAULTS = Path(__file__).parent / "faults"
EXAMPLES = Path(__file__).parents[2] / "examples"
NEC5 = "CM ! Written by EZNEC/Pro+ v. 7.0 in NEC-5 format.\nCE\n"
DIPOLE = "GW 1 20 0 -5.13 15 0 5.13 15 .001\n"


def is_near(found_ohm, right_ohm):
    return abs(found_ohm - right_ohm) < 3 + 0.05 * abs(right_ohm)


def deck(text):
    return parse_model(text + "\nFR 0 1 0 0 14.2\n", "made.nec")


def flat_gain_dbi(antenna, freq_mhz, elevation_deg, heading_deg=None):
    """Over level, average ground, along the antenna's heading."""
    stack = replace(parse_antenna(str(antenna)), heading_deg=heading_deg)
    (radiator,) = feed_stack(stack, freq_mhz, AVERAGE, False).radiators(0.0)
    permittivity, wavenumber = complex_permittivity(13, 0.005, freq_mhz), 2 * np.pi * freq_mhz / 299.792458
    fields = [
        flat_ground_field(complex(surface_impedance(permittivity, name)), wavenumber, [each], np.array([elevation_deg]))
        for name, each in radiator.sources.items()
    ]
    return 10 * np.log10((np.abs(fields) ** 2).sum())


@pytest.mark.parametrize(
    ("name", "impedance_ohm", "gain_dbi"),
    [
        ("eznec_current_source.nec", 63.1 - 0.5j, 7.83),
        ("eznec_gn3.nec", 45.4 + 6.6j, 2.47),
        ("eznec_mininec_ground.nec", 36.1 + 0.1j, -0.04),
        ("eznec_nec5.nec", 72.2 + 1.9j, 2.15),
        ("grounded_mast.nec", 47.1 + 11.4j, 5.08),
        ("gm_nec4_range.nec", 27.9 - 25.3j, 0.08),
        ("tl_negative_length.nec", 1097.3 - 1335j, 2.14),
        ("mmana_cyrillic_c.maa", 71.7 - 2.6j, 2.14),
    ],
)
def test_impedance_and_gain(run, name, impedance_ohm, gain_dbi):
    report = run("antenna", FAULTS / name, "--json").json
    (result,) = report["results"]
    assert is_near(complex(*result["impedance_ohm"][0]), impedance_ohm)
    assert result["max_gain_dbi"] == pytest.approx(gain_dbi, abs=0.3)
    assert report["warnings"] == []


@pytest.mark.parametrize(
    ("antenna", "freq_mhz", "elevation_deg", "gain_dbi"),
    [
        ("eznec_virtual_wire.nec@12m", 14.2, 15, 6.33),
        ("line_fed_height.nec@15m", 14.2, 20, 7.49),
        ("aim_ignores_soil.nec", 3.6, 25, -1.83),
    ],
)
def test_gain_on_the_tower(antenna, freq_mhz, elevation_deg, gain_dbi):
    assert flat_gain_dbi(FAULTS / antenna, freq_mhz, elevation_deg) == pytest.approx(gain_dbi, abs=0.3)


@pytest.mark.parametrize("states_its_band", [True, False])
def test_a_fixed_wire_lies_the_same_way_on_every_band(states_its_band):
    text = (FAULTS / "heading_turns_with_band.nec").read_text()
    Path("wire.nec").write_text(text if states_its_band else text.replace("FR 0,1,0,0,3.6", ""))
    assert flat_gain_dbi("wire.nec", 14.2, 20, heading_deg=90) < -20
    assert flat_gain_dbi("wire.nec", 14.2, 20) > 9  # free to turn, it shows its best lobe


def test_an_idle_mast_changes_nothing_on_the_tower():
    Path("bare.nec").write_text((FAULTS / "grounded_mast.nec").read_text().replace("GW 2,", "CM "))
    with_mast, bare = (flat_gain_dbi(name, 3.6, 30) for name in (FAULTS / "grounded_mast.nec", "bare.nec"))
    assert with_mast == pytest.approx(bare, abs=0.05)


def test_a_mast_that_holds_up_the_middle_of_an_element_is_idle_too():
    elements = "GW 1 11 0 -5.1 3 0 5.1 3 .005\nGW 2 10 -2 -5.4 3 -2 5.4 3 .005\n"
    tail = "GE 1\nGN 2 0 0 0 13 .005\nEX 0 1 6 0 1 0"
    alone, held = (solve(deck(elements + mast + tail), 14.2) for mast in ("", "GW 3 5 -2 0 0 -2 0 3 .005\n"))
    assert held.impedance_ohm == pytest.approx(alone.impedance_ohm, abs=0.1)
    assert held.notes == ()


def test_a_resonant_grounded_parasite_acts_as_over_a_screen():
    wires = "GW 1 11 0 0 2 0 0 12.2 .005\nGW 2 10 4 0 0 4 0 5.1 .005\nGE 1\nEX 0 1 6 0 1 0\n"
    exact, screened = (solve(deck(wires + f"GN {kind} 0 0 0 13 .005"), 14.2) for kind in (2, 3))
    assert exact.ground.kind == "real"
    assert "taken to have no loss" in exact.notes[0]
    base = Place(1, 0.0)
    currents_a = [abs(each.current_at_a(base) / each.feed_current_a[0]) for each in (exact, screened)]
    assert currents_a[0] == pytest.approx(currents_a[1], rel=0.25)


def test_a_load_that_depends_on_its_gap_is_warned_of(run):
    (warning,) = run("antenna", FAULTS / "mmana_gap.maa", "--json").json["warnings"]
    assert "width of the gap" in warning


@needs_nec2c
@pytest.mark.parametrize(
    "arguments",
    [
        [FAULTS / "mmana_export.maa"],
        [FAULTS / "eznec_nec5.nec"],
        [FAULTS / "eznec_mininec_ground.nec"],
        [FAULTS / "eznec_current_source.nec"],
        [EXAMPLES / "trap-dipole.maa"],
        ["four-square", "--band", "40m"],
        ["tribander", "--band", "15m"],
    ],
    ids=lambda arguments: Path(arguments[0]).name,
)
def test_nec2c_agrees_with_a_written_deck(run, arguments):
    (result,) = run("antenna", *arguments, "--nec", "out.nec", "--json").json["results"]
    theirs = run_nec2c(Path("out.nec").read_text())
    for ours, their_ohm in zip(result["impedance_ohm"], theirs.impedance_ohm, strict=True):
        assert is_near(their_ohm, complex(*ours))
    assert theirs.gain_dbi.max() == pytest.approx(result["max_gain_dbi"], abs=0.3)


def test_writing_stepped_tubing_warns_that_nec2_will_differ(run):
    Path("in.nec").write_text("GW 1 9 0 0 0 0 7 0 .02\nGW 2 5 0 7 0 0 10 0 .01\nEX 0 1 7 0 1 0\nFR 0 1 0 0 14.2")
    assert "step in diameter" in run("antenna", "in.nec", "--nec", "out.nec").err
    assert "step in diameter" not in run("antenna", "in.nec").err


def test_current_sources_keep_their_phases_and_real_lines_are_left_alone():
    pair = DIPOLE + "GW 2 20 5 -5.13 15 5 5.13 15 .001\n"
    far = "GW 3 2 2000 2000 2000 2000.04 2000 2000 .002\nGE 0\n"
    written = deck(pair + far + "EX 0 3 1 0 0 1\nEX 0 3 2 0 1 0\nNT 3 1 1 10 0 0 0 1 0 0\nNT 2 10 3 2 0 0 0 1 0 0")
    plain = deck(pair + "GE 0\nEX 6 1 10 0 1 0\nEX 6 2 10 0 0 -1")
    assert (written.wires, written.feeds, written.networks) == (plain.wires, plain.feeds, ())
    quarter_wave = deck(pair + far + "EX 0 3 1 0 1 0\nNT 3 1 1 10 0 0 0 .02 0 0")
    assert quarter_wave.feeds[0].kind == "voltage"


def test_a_probe_is_not_a_feed_point():
    model = deck(DIPOLE + "GW 2 20 0 -5 25 0 5 25 .001\nEX 0 1 10 0 1 0\nEX 0 2 10 0 1e-10 0")
    assert mounting_point(model)[2] == 15


def test_no_element_of_a_wide_log_periodic_is_a_terminal():
    halves_m = 25 * 0.8 ** np.arange(14)
    wires = "".join(f"GW {n} 5 {-half} {-half} 20 {-half} {half} 20 .001\n" for n, half in enumerate(halves_m, 1))
    lines = "".join(f"TL {n} 3 {n + 1} 3 -200 0\n" for n in range(1, 14))
    assert terminal_wires(parse_model(wires + lines + "EX 0 14 3 0 1 0\nFR 0 1 0 0 3", "lpda")) == frozenset()


@pytest.mark.parametrize(
    ("card", "fraction"),
    [("EX 0 1 10 0", 0.5), ("EX 0 1 -11 0", 0.5), ("EX 4 1 11 1", 0.5), ("EX 0 1 10 2", 0.5), ("EX 4 1 -1 0", 0)],
)
def test_nec5_puts_a_source_at_the_end_of_a_segment(card, fraction):
    assert deck(NEC5 + DIPOLE + f"GE 0,-1\n{card} 1 0").feeds[0].place == Place(0, fraction)


def test_nec5_loads_lines_and_grounds():
    cards = "GE 1,-1\nEX 4,1,10,0,1,0\nLD 4,1,5,0,50,0\nLD 5,0,1,20,5.7E7,1.\nTL 1,-1,1,15,50,3\n"
    model = deck(NEC5 + DIPOLE + cards + "GN 0,0,0,0,20.,.0303,1.,0.")
    assert [load.place for load in model.loads] == [Place(0, 0.25)]
    assert (model.lines[0].start, model.lines[0].end) == (Place(0, 0), Place(0, 0.75))
    assert (model.ground.kind, model.ground.soil.permittivity, model.notes) == ("real", 20, ())
    assert deck(NEC5 + DIPOLE + cards + "GD 0,0,0,0,13.,.005,1.,0.").ground.kind == "mininec"
    assert deck(DIPOLE + "EX 4,1,10,0,1,0").feeds[0].place == Place(0, 0.5)  # told by its source alone
    with pytest.raises(InputError, match="magnetic soil"):
        deck(NEC5 + DIPOLE + cards + "GN 0,0,0,0,20.,.0303,2.,0.")


@pytest.mark.parametrize(
    ("fields", "copied_m"),
    [("1 1 1 4", (0, 4)), ("1 3 2 1", (2, 5)), ("0 2 0 3", (1, 3)), ("2 1 0 0", (4, 12)), ("1 0 2 0", (0, 8))],
)
def test_nec4_moves_a_range_of_segments(fields, copied_m):
    wires = "".join(f"GW {tag} 4 {4 * tag - 4} 0 0 {4 * tag} 0 0 .001\n" for tag in (1, 2, 3))
    model = deck(wires + f"GM 10 1 0 0 0 0 0 7 {fields}\nEX 0 1 4 0 1 0")
    copies = [wire for wire in model.wires if wire.start_m[2] == 7]
    assert (copies[0].start_m[0], copies[-1].end_m[0]) == pytest.approx(copied_m)
    assert sum(wire.segments for wire in copies) == copied_m[1] - copied_m[0]
    assert model.position_m(model.feeds[0].place) == pytest.approx((3.5, 0, 0))


def test_a_damaged_deck_is_refused_or_read_and_written_but_never_crashes():
    chance, read = random.Random(14), 0
    decks = [re.split(r"([,\n])", path.read_text()) for path in sorted(FAULTS.glob("*.nec"))]
    decks.append(
        re.split(r"([,\n])", NEC5 + DIPOLE + "EX 4,1,10,0,1,0\nLD 4,1,-1,0,50,0\nTL 1,-1,1,15,50,3\nFR 0,1,0,0,7")
    )
    for _ in range(1500):
        words = list(chance.choice(decks))
        for _ in range(chance.randint(1, 3)):
            words[2 * chance.randrange(len(words) // 2)] = chance.choice(
                ["0", "-1", "1", "2", "3", "-7", "40", "50%", "1e9", ""]
            )
        with contextlib.suppress(InputError):
            model = parse_model("".join(words), "damaged.nec")
            read += 1
            mounting_point(model)
            assert nec_text(model).endswith("EN\n")
    assert 200 < read < 1300


def test_cyrillic_places_are_read_in_any_encoding():
    text = (FAULTS / "mmana_cyrillic_c.maa").read_bytes().decode("cp1251")
    Path("wide.maa").write_bytes(text.encode())
    assert read_model(Path("wide.maa")).feeds[0].place == Place(0, 0.5)
    with pytest.raises(InputError, match="line 9: 'w1x'"):
        parse_model(text.replace("w1\N{CYRILLIC SMALL LETTER ES}", "w1x"), "bad.maa")
