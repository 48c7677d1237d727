import random
import re
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from nec2c_oracle import NEC2C, run_nec2c

from hfterrain.antennas.files import nec_text, parse_model, read_model
from hfterrain.antennas.mom.model import FixedImpedance, Insulation, ModelGround, SeriesRLC, Trap
from hfterrain.antennas.mom.solver import solve
from hfterrain.core.errors import InputError
from hfterrain.ground.soil import Ground

needs_nec2c = pytest.mark.skipif(not NEC2C, reason="needs nec2c")

WIRE = "GW 1 11 0 -5 10 0 5 10 0.001"
SECOND = "GW 2 11 -3 -5.3 10 -3 5.3 10 0.001"
FEED = "EX 0 1 6 0 1 0"
FREQ = "FR 0 1 0 0 14.2 0"
PLAIN = f"CM A dipole\nCE\n{WIRE}\nGE 1\nGN 2 0 0 0 13 0.005\n{FEED}\n{FREQ}\nEN\n"


def deck(*cards):
    return "\n".join(["CM", "CE", *cards, "EN", ""])


def read(*cards):
    return parse_model(deck(*cards), "a.nec")


def physics(model):
    """All that can change the answer."""
    wires = [np.round([*w.start_m, *w.end_m, w.radius_m, w.segments], 9).tolist() for w in model.wires]
    return wires, model.feeds, model.loads, model.lines, model.ground, model.freqs_mhz


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.lower(),
        PLAIN.replace(" ", "\t"),
        PLAIN.replace(" ", ","),
        PLAIN.replace(" ", " , "),
        PLAIN.replace(" ", "\u00a0"),
        PLAIN.replace("\n", "\r\n") + "\x1a",
        PLAIN.replace("\n", "  ' a remark, with 1 2 3\n\n  "),
        PLAIN.replace("\n", " ! a remark\n"),
        PLAIN.replace("EN\n", ""),
        PLAIN.replace("CM A dipole\nCE\n", ""),
        PLAIN + "GW 2 1 0 0 0 1 1 1 1\nwhatever follows\n",
        PLAIN.replace("CM A dipole", "CM " + "long " * 40 + "GN 1 " * 900),
        PLAIN.replace("CM A dipole", "CM A comment that was wrapped by a mailer, on\nGN 1 ground, in\nen route"),
        PLAIN.replace("CE\n", "CEEND OF COMMENTS\n"),
        PLAIN.replace("GW 1", "GW1").replace("-5", "−5"),
        PLAIN.replace("0.001", "1mm the driven element"),
        PLAIN.replace("GE 1", "# a remark\n* another\nCM and one more\nGE 1\nEK\nPT -1"),
        PLAIN.replace(WIRE, "GW 1,11,,-5.,10.,0,5.,10.,.001,"),
        PLAIN.replace(WIRE, "SY a=2, B = a+3 'half\nsy a=10\nGW 1 a+1 0 -b A 0 b a 1 mm"),
        PLAIN.replace(WIRE, "SY a=4\nGW 1 11 0 -500 cm a + 6 0 (a + 1) 2 * 5 0.1cm"),
        PLAIN.replace(WIRE, "GW 1 11 0 -5000 10000 0 5000 10000 1\nGS 0 0 mm"),
        PLAIN.replace(WIRE, "GW 1 11 0 -5/ft 10/ft 0 5/ft 10/ft 1mm/ft\nGS 1"),
        PLAIN.replace(FEED, "EX 0 1 50% 0 1 0"),
        PLAIN.replace(FEED, "EX 0 0 6 0"),
        PLAIN.replace(FREQ, "FR 0 0 0 0 14.2 MHz\nXQ"),
        PLAIN.replace("GN 2", "RP 0 1 1 1000 90 0 0 0\nGN 2"),
        PLAIN.replace("0.005", "0.005 SOMEX10.NEC"),
    ],
)
def test_a_deck_as_people_save_it_is_the_plain_deck(text):
    model = parse_model(text, "a.nec")
    assert physics(model) == physics(parse_model(PLAIN, "a.nec"))
    assert model.notes == ()


def test_the_plain_deck_is_what_it_says():
    model = parse_model(PLAIN, "a.nec")
    assert physics(model)[0] == [[0, -5, 10, 0, 5, 10, 0.001, 11]]
    assert model.position_m(model.feeds[0].place) == (0, 0, 10)
    assert (model.ground, model.freqs_mhz) == (ModelGround("real", Ground(13, 0.005)), (14.2,))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings(encoding):
    Path("a.nec").write_bytes(PLAIN.replace("A dipole", "45° à côté").encode(encoding))
    assert physics(read_model(Path("a.nec"))) == physics(parse_model(PLAIN, "a.nec"))


SLANT = "GW 1 2 1 2 3 2 4 7 .01\nGW 0 1 1 1 1 3 1 2 .02\nGW 5 3 4 4 4 5 6 9 .03"


@needs_nec2c
@pytest.mark.parametrize(
    "geometry",
    [
        f"{SLANT}\nGM 10 0 20 30 40 1 2 3 0",
        f"{SLANT}\nGM 10 2 20 -30 40 1 2 3 0",
        f"{SLANT}\nGM 3 3 0 0 15 0 0 9 5",
        f"{SLANT}\nGW 2 1 9 9 9 8 8 7 .01\nGM 1 0 0 45 0 0 0 1 5.",
        f"{SLANT}\nGR 10 5",
        f"{SLANT}\nGX 10 111",
        f"{SLANT}\nGX 10 010",
        f"{SLANT}\nGX 10 101\nGW 3 1 0 0 0 0 0 1 .01",
        f"{SLANT}\nGS 0 0 0.3\nGW 3 1 0 0 0 0 0 1 .01",
        "GA 1 7 2 -30 200 .01",
        "GA 1 12 2 360 0 .01\nGM 0 0 90 0 0 0 0 5 0",
        "GH 1 20 1 2.5 2 3 2 5 .001",
        "GH 1 20 1 -2.5 2 3 4 5 .001",
        "GH 1 20 -1 2.5 2 0 2 0 .001",
        "GH 1 20 1 2.5 2 0 4 0 .001",
        "GW 1 6 0 0 0 1 2 8 0\nGC 0 0 1.3 .01 .04",
        "GW 1 6 0 0 0 1 2 8 0\nGC 0 0 1 .04 .01",
    ],
)
def test_geometry_cards_make_the_segments_that_nec2c_makes(geometry):
    Path("in").write_text(deck(geometry, "GE 0"))
    subprocess.run([NEC2C, "-iin", "-oout"], check=True)
    table = Path("out").read_text().split("SEGMENTATION DATA")[1].split("DATA CARD")[0]
    theirs = np.array([line.split() for line in table.splitlines() if re.match(r" +\d", line)], float)
    rise, turn = np.radians(theirs[:, 5:7].T)
    their_steps = theirs[:, 4] * np.array([np.cos(rise) * np.cos(turn), np.cos(rise) * np.sin(turn), np.sin(rise)])
    ours = []
    for wire in read(geometry, "GE 0", "EX 0 0 1").wires:
        step = np.subtract(wire.end_m, wire.start_m) / wire.segments
        ours += [[*wire.start_m + (n + 0.5) * step, *step, wire.radius_m, wire.tag] for n in range(wire.segments)]
    np.testing.assert_allclose(ours, np.c_[theirs[:, 1:4], their_steps.T, theirs[:, [7, 11]]], atol=1.5e-4)


@needs_nec2c
@pytest.mark.parametrize(
    "cards",
    [
        "LD 0 1 3 4 10 1e-6 2e-10",
        "LD 1 0 17 0 500 1e-6 2e-11",
        "LD 2 1 0 0 1 2e-7 1e-9",
        "LD 3 2 3 8 100 1e-6 1e-10",
        "LD 4 2 0 0 2 -5",
        "LD 5 0 0 0 1e7\nLD 5 1 2 7 5e6",
        "LD 4 1 6 99 3 0",
        "TL 1 6 2 6 -200 0 0.001 0.002 0.003 -0.004",
        "TL 1 6 2 5 75 4.5",
        "NT 1 6 2 6 0.01 0.002 -0.003 0.01 0.02 -0.004",
        "EX 0 2 6 0 0.5 -0.8",
        "GN 0 0 0 0 5 -2",
    ],
)
def test_control_cards_mean_what_they_mean_to_nec2c(cards):
    text = deck(WIRE, SECOND, "GE 0", FREQ, FEED, cards, "XQ")
    theirs = run_nec2c(text).impedance_ohm
    model = parse_model(text, "a.nec")
    np.testing.assert_allclose(run_nec2c(nec_text(model)).impedance_ohm, theirs, rtol=3e-4)
    np.testing.assert_allclose(solve(model, 14.2).impedance_ohm, theirs, rtol=0.05, atol=3)


def test_segments_count_through_all_the_wires_of_a_tag():
    model = read("GW 7 2 0 0 0 0 0 2 .001", SECOND, "GW 7 3 0 0 2 0 0 5 .001", "GE", "EX 0 7 4", "EX 0 0 15 0 1 0")
    assert [model.position_m(feed.place) for feed in model.feeds] == [(0, 0, 3.5)] * 2


def test_a_wire_is_cut_where_its_material_changes_and_its_places_stay_put():
    model = read(WIRE, "GE", "LD 7 1 4 8 3.5 2mm", "LD 4 1 10 10 50 0", "LD 6 1 2 2 0 1uH 20pF", FEED)
    assert [(w.segments, w.insulation) for w in model.wires] == [(3, None), (5, Insulation(3.5, 0.002)), (3, None)]
    assert [model.position_m(x.place)[1] for x in (*model.feeds, *model.loads)] == pytest.approx([0, 40 / 11, -40 / 11])
    assert [load.circuit for load in model.loads] == [FixedImpedance(50), Trap(1e-6, 20 * 1e-12, 100)]


def test_4nec2s_own_cards():
    model = read(WIRE.replace("0.001", "#12"), "GE 1", "GN 3 0 0 0 20 .03", "EX 6 1 6 0 0 -1", "LD 0 1 1 1 5")
    assert model.wires[0].radius_m == pytest.approx(0.0808 * 0.0254 / 2, rel=1e-3)
    assert model.ground == ModelGround("mininec", Ground(20, 0.03))
    assert (model.feeds[0].kind, model.feeds[0].value) == ("current", -1j)
    assert model.loads[0].circuit == SeriesRLC(5)


@pytest.mark.parametrize(
    ("cards", "freqs_mhz"),
    [
        ("FR 0 3 0 0 14 0.1", (14, 14.1, 14.2)),
        ("FR 1 3 0 0 3.5 2", (3.5, 7, 14)),
        ("FR 0 1 0 0 7\nFR 0 1 0 0 14", (14,)),
        ("FR 0 1 0 0 7\nXQ\nFR 0 1 0 0 14\nXQ", (7, 14)),
        ("LD 4 1 2 2 0 50\nFR 0 1 0 0 7\nXQ\nLD 4 1 2 2 0 100\nFR 0 1 0 0 14\nXQ", (14,)),
        ("", ()),
    ],
)
def test_frequencies(cards, freqs_mhz):
    assert read(WIRE, "GE", FEED, cards).freqs_mhz == freqs_mhz


def test_a_later_run_replaces_the_loads_of_an_earlier_one():
    model = read(WIRE, "GE", FEED, "LD 4 1 2 2 0 50", "XQ", "LD 4 1 2 2 0 100", "XQ")
    assert [load.circuit for load in model.loads] == [FixedImpedance(100j)]
    assert "several runs" in model.notes[0]
    assert read(WIRE, "GE", FEED, "LD 4 1 2 2 0 50", "LD -1").loads == ()


@pytest.mark.parametrize(
    ("cards", "note"),
    [
        ((WIRE, "GE 1", FEED), "free space"),
        ((WIRE, "GE 1", "GN 0 16 0 0 13 .005 10 .001", FEED), "screen of radials"),
        ((WIRE, "GE 1", "GN 2 0 0 0 13 .005 80 5 100 10", FEED), "second ground"),
        ((WIRE, "GE 1", "GN 1", "GD 0 0 0 0 80 5 100 10", FEED), "second ground"),
        ((WIRE, "GE", FEED, "XQ", "NX", "CE", SECOND), "first model"),
        ((WIRE, "GE", FEED, "LD 7 0 0 0 3 .0005"), "left bare"),
        ((WIRE, "GE", "LD 5 0 0 0 5e7", FEED, "LD 4 1 1 1 5"), "All the LD cards count"),
        ((WIRE.replace("0.001", "#12"), "GS 0 0 .3048", "GE", FEED), "#12/ft"),
        ((WIRE, SECOND, "GS 2 2 2", "GE", FEED), "only the tags 2 to 2"),
        ((WIRE, SECOND, "GM 0 0 0 0 0 0 0 1 001.001", "GE", FEED), "tags 1 to 1"),
        ((WIRE, "GW 2 0 0 0 0 0 0 1 .001", "GE", FEED), "no segments"),
        (("GW 1 11 0 0 0 0 0 5 .001", "GE 0", "GN 1", FEED), "joined"),
    ],
)
def test_what_is_assumed_or_left_out_is_said(cards, note):
    (said,) = read(*cards).notes
    assert note in said


@pytest.mark.parametrize(
    ("card", "cause"),
    [
        ("XY 1 2 3", "'XY' is not a known card"),
        ("driven element", "not a NEC card"),
        ("SP 0 0 1 1 1 0 0 1", "surface patches"),
        ("GF", "stored structure"),
        ("GW 2 5 0 0 0 0 0 h .001", "'h' is not a number"),
        ("GW 2 5 0 0 0 1 1", "only 7 fields"),
        ("GW 2 5.5 0 0 0 0 0 1 .001", "whole number"),
        ("GW 2 5 0 0 0 0 0 1,5 0,001", "decimal point"),
        ("GW 2 5 0 0 0 0 0 1 1 .001", "more than nine"),
        ("FR 0 1 0 0 14,2 0", "decimal point"),
        ("SY a=1,5", "defines no symbol"),
        ("SY a=9^9^9^9", "too large"),
        ("GC 0 0 1 .01 .02", "must follow"),
        ("GH 2 20 4 1 .1 .1 .001 .001 0", "radius above zero"),
        ("GX 1 010", "crosses the mirror"),
        ("GS 0 0 0", "no scale"),
        ("GM 1 1 0 0 0 0 0 1 9", "tag 9"),
        ("GM 1 999999999 0 0 0 0 0 1 0", "limit is 5,000"),
        ("GR 1 1e12", "limit is 5,000"),
        ("GW 2 1e9 0 0 0 0 0 1 .001", "limit is 5,000"),
        ("GA 2 1e9 1 0 90 .001", "limit is 5,000"),
        ("FR 0 1e9 0 0 1 1e-9", "10,000 frequencies"),
        ("FR 1 5000 0 0 14 10", "impossible frequency"),
        ("FR 0 1 0 0 14200000", "in MHz"),
        ("EX 1 1 1 0 90 0 0", "Plane waves"),
        ("EX 0 2 1 0 1 0", "tag 2"),
        ("EX 0 1 12 0 1 0", "run from 1 to 11"),
        ("LD 9 1 1 1 0", "LD 9"),
        ("LD 5 0 0 0 0", "conductivity"),
        ("TL 1 1 1 2 0", "impedance"),
        ("GN 7", "GN 7"),
        ("GN 2 0 0 0 .005 13", "Permittivity"),
    ],
)
def test_a_bad_card_is_refused_with_its_line(card, cause):
    with pytest.raises(InputError, match=rf"^a.nec, line 4: .*{cause}"):
        read(WIRE, card, "GE", FEED)


@pytest.mark.parametrize(
    ("cards", "cause"),
    [
        ((), "no wires"),
        ((WIRE, "GE"), "no source"),
        ((WIRE, "GE", SECOND), "after the end of the geometry"),
        ((WIRE.replace("0.001", "0"), "GE"), r"wire 1 \(line 3\) has no radius"),
        (("GW 1 11 0 0 1 0 0 1 .001", "GE", FEED), "no length"),
        ((WIRE, "GS 0 0 1e300", "GS 0 0 1e300", "GE", FEED), "impossibly large"),
        ((WIRE, *["GM 1 1 0 0 0 0 0 1 0"] * 40), "limit is 5,000"),
        ((WIRE, "GR 1 400", *["GM 0 0 0 0 1 0 0 0 0"] * 1000), "moved wires"),
        ((WIRE, "GR 1 400", *["LD 4 0 0 0 1"] * 1000), "loads on segments"),
        ((WIRE, "SY a=10", *["SY a=a*a"] * 40), "too large"),
    ],
)
def test_a_bad_deck_is_refused(cards, cause):
    with pytest.raises(InputError, match=cause):
        read(*cards)


def test_a_damaged_file_is_read_or_refused_but_never_crashes():
    rng = random.Random(2)
    examples = Path(__file__).resolve().parents[2] / "examples"
    rich = deck(SLANT, "GA 6 4 1 0 90 .01", "GH 7 9 1 1 1 1 1 1 .01", "GW 8 3 1 1 1 2 2 2 0", "GC 0 0 2 .01 .02")
    rich = rich.replace("EN", "GM 9 1 0 0 9 0 0 9 5\nGR 9 2\nGS 0 0 2\nGE 1\nLD 2 1 0 0 1 1 1\nLD 7 0 0 0 3 1\n")
    rich += "TL 1 1 5 1 50 1\nEX 0 1 1 0 1 0\nFR 1 2 0 0 7 2\nGN 2 0 0 0 13 -1\n"
    tapered = (examples / "trap-dipole.maa").read_text().replace("0.001", "-1").replace("w1c", "w1c1")
    texts = [rich, (examples / "yagi.nec").read_text(), tapered + "$$$\n1\n-1, 0, 1, 0.01, 99999.9, 0.005\n"]
    junk = ["", "0", "-1", "3", "0.5", "1e300", "1e-300", "-1e15", "1e12", "x", "(", "50%", "#", "\n", "nan", ",", "*"]
    read_count = 0
    for _ in range(1500):
        words = re.split(r"([\s,]+)", rng.choice(texts))
        for _ in range(rng.randint(1, 2)):
            words[rng.randrange(0, len(words), 2)] = rng.choice(junk)
        try:
            model = parse_model("".join(words), "a")
        except InputError:
            continue
        read_count += 1
        assert np.isfinite([(*wire.start_m, *wire.end_m, wire.radius_m) for wire in model.wires]).all()
    assert read_count > 200


@needs_nec2c
def test_a_written_deck_keeps_what_nec_2_has_no_card_for():
    model = read("GW 1 40 0 -5 0 0 5 0 .001", "GE", "EX 6 1 50%", "LD 7 0 0 0 3 2mm", "LD 6 1 9 9 50 1uH 20pF", FREQ)
    model = replace(model, feeds=(replace(model.feeds[0], value=1),), name="Ω\nGW 9 " + "long " * 60)
    text = nec_text(model)
    assert text.isascii()
    assert max(map(len, text.splitlines())) <= 80
    ours = solve(model, 14.2).impedance_ohm
    np.testing.assert_allclose(run_nec2c(text).impedance_ohm, ours, rtol=0.05, atol=3)
    np.testing.assert_allclose(solve(parse_model(text, "b.nec"), 14.2).impedance_ohm, ours, rtol=0.01)
