"""EZNEC's .ez files: made here field by field, and real ones beside their exports."""

import contextlib
import random
import struct
from pathlib import Path

import numpy as np
import pytest

from hfterrain.antennas.files import parse_model, read_model
from hfterrain.antennas.files.eznec import parse_eznec
from hfterrain.antennas.mom.solver import solve
from hfterrain.core.errors import InputError

DIPOLE = (0, -5.1, 12, 0, 5.1, 12, 0.002, -1, 21)
REFLECTOR = (-3, -5.1, 12, -3, 5.1, 12, 0.002, -1, 21)
CARDS = "GW 1 21 0 -5.1 12 0 5.1 12 .001\nGW 2 21 -3 -5.1 12 -3 5.1 12 .001\nGE 1\nLD 5 0 0 0 5.7471e7\n"
REAL = "GN 2 0 0 0 13 .005\n"
FED = "EX 0 1 11 0 1 0\n"


def ez_file(sources=((1, 50, 1, 0, b"V"),), loads=(), lines=(), ground=b"RH", entered_as=b"Z", tail=b""):
    wires = (DIPOLE, REFLECTOR)
    data = bytearray(170 * 5)
    struct.pack_into("<HHcf", data, 0, 2, 1, b"R", 14.2)
    struct.pack_into("<3Hc8xH", data, 48, len(wires), len(sources), len(loads), ground[:1], 1304)
    struct.pack_into("<2f11xc2xHxc", data, 98, 1.74e-8, 1, entered_as, len(lines), ground[1:])
    struct.pack_into("<2f", data, 170, 0.005, 13)
    for things, offset, layout in ((wires, 16, "<7fhH"), (sources, 48, "<h3fc"), (lines, 125, "<hfh4f")):
        for number, thing in enumerate(things, 1):
            struct.pack_into(layout, data, 170 * number + offset, *thing)
    for number, load in enumerate(loads, 1):
        struct.pack_into("<h3f", data, 170 * number + 63, *load[:4])
        struct.pack_into("<2s4f", data, 170 * number + 149, *(load[4:] or (b"S", 0, 0, 0, 0)))
    return bytes(data) + tail


def block(kind, contents):
    return struct.pack("<HI", kind, 6 + len(contents)) + contents


def insulation(*numbers):
    return block(12, struct.pack("<BI6f", 1, 2, *numbers, *numbers))


STUB_END = "GW 3 1 0 0 99 0 0 99.01 .0001\n"
CASES = {
    "real ground": (ez_file(), CARDS + REAL + FED),
    "free space": (ez_file(ground=b"FH"), CARDS + FED),
    "MININEC ground": (ez_file(ground=b"RM"), CARDS + "GN 3 0 0 0 13 .005\n" + FED),
    "currents": (
        ez_file(sources=[(1, 50, 1, 0, b"I"), (2, 50, 1, 90, b"I")]),
        CARDS + REAL + "EX 6 1 11 0 1 0\nEX 6 2 11 0 0 1\n",
    ),
    "a load": (ez_file(loads=[(2, 25, 3, 80)]), CARDS + "LD 4 2 6 6 3 80\n" + REAL + FED),
    "a coil": (
        ez_file(loads=[(2, 50, 2, 89.22, b"SS", 2, 1e-6, 0, 0)], entered_as=b"R"),
        CARDS + "LD 0 2 11 11 2 1e-6 0\n" + REAL + FED,
    ),
    "a trap": (
        ez_file(loads=[(2, 50, 0, 106.12, b"ST", 0, 1e-6, 20e-12, 0)], entered_as=b"R"),
        CARDS + "LD 1 2 11 11 0 1e-6 20e-12\n" + REAL + FED,
    ),
    "a reversed line": (ez_file(lines=[(1, 50, 2, 50, -300, 0, 0.8)]), CARDS + REAL + FED + "TL 1 11 2 11 -300 3.75"),
    "a shorted stub in degrees": (
        ez_file(lines=[(2, 50, -1, 0, 50, -45, 0.66)]),
        STUB_END + CARDS + REAL + FED + "TL 2 11 3 1 50 2.639 0 0 1e10 0",
    ),
    "an open stub": (
        ez_file(lines=[(2, 50, -2, 0, 50, 4, 0.66)]),
        STUB_END + CARDS + REAL + FED + "TL 2 11 3 1 50 6.0606",
    ),
    "insulation": (ez_file(tail=insulation(3, 0.0005, 0)), CARDS + "LD 7 0 0 0 3 .0015\n" + REAL + FED),
}


@pytest.mark.parametrize("name", CASES)
def test_a_file_is_the_antenna_of_its_deck(name):
    data, cards = CASES[name]
    ours, theirs = solve(parse_eznec(data, "made.ez"), 14.2), solve(parse_model(cards, "made.nec"), 14.2)
    assert ours.impedance_ohm == pytest.approx(theirs.impedance_ohm, rel=1e-3)
    assert ours.gain_dbi([0, 180], 20) == pytest.approx(theirs.gain_dbi([0, 180], 20), abs=0.01)


def test_a_split_source_is_reported_as_one(run):
    Path("split.EZ").write_bytes(ez_file(sources=[(1, 48, 1, 0, b"W")]))
    halves = solve(parse_model(CARDS + REAL + "EX 0 1 10 0 1 0\nEX 0 1 11 0 1 0", "split.nec"), 14.2).impedance_ohm
    (found,) = run("antenna", "split.EZ", "--json").json["results"][0]["impedance_ohm"]
    assert complex(*found) == pytest.approx(halves.sum(), rel=1e-3)
    Path("split.nec").write_text(CARDS + REAL + "EX 0 1 10 0 1 0\nEX 0 1 11 0 1 0\nFR 0 1 0 0 14.2")
    assert f"add up to {halves.sum().real:.1f}" in " ".join(run("antenna", "split.nec").out.split())


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (ez_file(tail=block(14, b"\1\0\0\0\0")), "block of type 14"),
        (ez_file(tail=block(31, b"\1\1\0\0\0")), "block of type 31"),
        (ez_file(tail=insulation(3, 0.0005, 0.01)), "insulation of wire 1"),
        (ez_file(tail=insulation(1, 0, 0))[:-3], "block of type 12 is cut short"),
        (ez_file(loads=[(2, 50, 0, 9)], entered_as=b"L"), "Laplace"),
        (ez_file(loads=[(2, 50, 0, 9, b"PS", 0, 0, 0, 0)]), "load 1 is connected in parallel"),
        (ez_file(loads=[(2, 50, 0, 9, b"SS", 0, 1e-6, 0, 0)], entered_as=b"R"), "parts of load 1"),
        (ez_file(sources=[(3, 50, 1, 0, b"V")]), "virtual segment"),
        (ez_file(sources=[(1, 0, 1, 0, b"W")]), "meets 0 other wires"),
        (ez_file(ground=b"RX"), "real ground"),
        (ez_file()[:400], "cut short"),
        (b"", "cut short"),
        (bytes(range(200)), "not an EZNEC model"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_understood_is_refused_by_name(run, data, words):
    Path("odd.ez").write_bytes(data)
    assert words in " ".join(run("antenna", "odd.ez").refusal.split())


def test_a_damaged_file_is_refused_or_solved_but_never_crashes():
    chance = random.Random(14)
    originals = [data.replace(b"RH", b"FH") for data, _ in CASES.values()]
    refused = 0
    for _ in range(1500):
        data = bytearray(chance.choice(originals))
        for _ in range(chance.randint(1, 6)):
            data[chance.randrange(min(len(data), chance.choice((510, 999))))] = chance.choice(
                (0, 255, 127, chance.randrange(256))
            )
        try:
            model = parse_eznec(bytes(data), "damaged.ez")
        except InputError as error:
            refused += str(error).startswith("damaged.ez: ")
            continue
        if model.segments < 100 and model.freqs_mhz[0] < 30 and chance.random() < 0.15:
            with contextlib.suppress(InputError):
                assert np.isfinite(solve(model, model.freqs_mhz[0]).impedance_ohm).all()
    assert refused > 200


def test_a_file_cut_anywhere_is_refused():
    whole = CASES["insulation"][0]
    for length in range(len(whole)):
        if length != len(ez_file()):  # cut just before its blocks, it is a whole file of an older version
            with pytest.raises(InputError):
                parse_eznec(whole[:length], "cut.ez")


def test_real_files_give_the_gain_of_their_exports(shared):
    phi_deg, elevation_deg = np.meshgrid(np.arange(0, 360, 10), np.arange(0, 91, 5))
    paths, differing = sorted((shared / "data" / "eznec").glob("*.ez")), set()
    for path in paths:
        model, twin = read_model(path), read_model(path.with_suffix(".nec"))
        try:
            ours, theirs = (solve(each, model.freqs_mhz[0]).gain_dbi(phi_deg, elevation_deg) for each in (model, twin))
        except InputError:
            differing.add(path.stem)
            continue
        if abs(ours.max() - theirs.max()) > 0.2:
            differing.add(path.stem)
    assert len(paths) == 106
    # The first has buried radials. The second's export was given another conductivity.
    assert differing == {"80-10", "21-3-3"}
