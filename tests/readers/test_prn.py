import contextlib
import random

import numpy as np
import pytest

from hfterrain.core.errors import InputError
from hfterrain.elevation_stats import BandStatistics, PathStatistics, parse_prn, prn_text, read_prn

BANDS = ["80m", "40m", "30m", "20m", "17m", "15m", "12m", "10m"]
PERCENT = np.random.default_rng(6).multinomial(1000, np.arange(35, 0, -1) / 630, 8).T / 10
HEADER = "Elev " + " ".join(BANDS)


def body(separator=" ", columns=range(8), cell="{:.1f}", values=PERCENT):
    return "".join(
        separator.join([str(angle), *(cell.format(row[column]) for column in columns)]) + "\n"
        for angle, row in enumerate(values, 1)
    )


CLEAN = f"Sometown to Europe\n{HEADER}\n{body()}"
LINES = CLEAN.splitlines(keepends=True)
FORMS = [
    CLEAN,
    f"{HEADER}\n{body()}",
    f"42.36,-71.06 to 51.5,-0.1\n{HEADER}\n{body()}",
    f"42.36 -71.06\n{HEADER}\n{body()}",
    f"W1 on 80 to 10 m, 2024\n\n{HEADER}\n-----\n{body()}\nTotal{' 100' * 8}\n\x1a",
    f"{HEADER.replace('m', ' m')}\n{body()}",
    f"{HEADER.replace('Elev', 'Elev. angle (deg)').upper()}\n{body()}",
    f"{HEADER.removeprefix('Elev')}\n{body()}",
    f"{HEADER.replace('80m', '75m')}\ndeg % % % % % % % %\n{body(cell='{:.1f}%')}",
    f"MHz 3.5 7 10.1 14 18.1 21 24.9 28\n{body()}",
    f"elevation,80,40,30,20,17,15,12,10\n{body(',')}",
    f",80,40,30,20,17,15,12,10\n{body(',')}",
    f"Title;;;\n{HEADER.replace(' ', ';')}\n{body(';').replace('.', ',')}",
    f"{HEADER}\n{body().replace('.', ',')}",
    f"{HEADER}\n{body(chr(9))}",
    f"{HEADER}\n{body(cell='{:.3f}', values=PERCENT / 100)}",
    f"{HEADER}\n{body(';', cell='{:.3f}').replace('.', ',')}",
    f"Elev {' '.join(BANDS[::-1])}\n{body(columns=range(7, -1, -1))}",
    f"Elev,{','.join(BANDS)},Mean\n{body(',', [*range(8), 0])}",
    f"Elev {' '.join(BANDS)} Mean\n{body(' ', [*range(8), 0])}",
    "".join(",".join(line.split()[::-1]) + "\n" for line in LINES[1:]),
    "".join([*LINES[:2], *LINES[:1:-1]]),
    "".join(",".join(f'"{cell}"' for cell in line.split()) + "\n" for line in LINES[1:]),
    f"{HEADER}\n0{' 0' * 8}\n{body()}36{' 0' * 8}\n",
]


@pytest.mark.parametrize("text", FORMS, ids=lambda text: text[:50])
def test_every_way_of_writing_one_table(text):
    path = parse_prn(text, "a.PRN")
    assert list(path.bands) == BANDS
    assert pytest.approx(PERCENT / 100) == np.array([band.hfta_share for band in path.bands.values()]).T
    assert (path.azimuth_deg, path.for_frequency(14.2).notes) == (None, ())


def test_the_title_or_else_the_files_name():
    assert [parse_prn(text, "a.PRN").title for text in FORMS[:2]] == ["Sometown to Europe", "a.PRN"]


def test_without_a_header_hftas_order_is_assumed_and_said():
    band = parse_prn("Sometown to Europe\n" + body(), "a.PRN").for_frequency(14.2)
    assert band.hfta_share == pytest.approx(PERCENT[:, 3] / 100)
    assert "no header" in band.notes[0]


@pytest.mark.parametrize(
    "text",
    ["Elev 40m\n" + body(columns=[1]), "Elev 80m 40m\n" + body(columns=[0, 1], values=PERCENT * (np.arange(8) > 0))],
)
def test_a_missing_or_empty_band_borrows(text):
    band = parse_prn(text, "a.PRN").for_frequency(3.6)
    assert (band.band, band.hfta_share) == ("80m", pytest.approx(PERCENT[:, 1] / 100))
    assert "borrows those of 40m" in band.notes[0]


def test_rows_of_zeros_may_be_left_out_and_high_angles_are_counted():
    band = parse_prn("Elev 20m\n5 30\n6 30\n50 40\n", "a.PRN").for_frequency(14.2)
    assert (band.share[4], band.share[5], band.above_share) == pytest.approx((0.3, 0.3, 0.4))


def test_a_short_total_is_scaled_and_said():
    band = parse_prn(f"{HEADER}\n{body(cell='{:.2f}', values=PERCENT / 2)}", "a.PRN").for_frequency(14.2)
    assert band.hfta_share == pytest.approx(PERCENT[:, 3] / 100)
    assert "adds up to 50%" in band.notes[0]


def with_line(number, line):
    return "".join([*LINES[: number - 1], line, *LINES[number:]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no rows"),
        (f"Title\n{HEADER}\n", "no rows"),
        (",".join(["elevation", *BANDS]), "no rows"),
        (with_line(7, ""), "no row for 5°"),
        ("".join(LINES[:20]), "no row for 19°"),
        (with_line(7, LINES[5]), "line 7 .*second row for 4°"),
        (with_line(7, "5 1 1 1 1 1 1 1\n"), "line 7 .*no 10m"),
        (with_line(37, "35 0 0 0 0 O.1 0 0 0\n"), "line 37 .*'O.1' for its 17m"),
        (with_line(7, "5 1 1 1 1 1 1 1 1 1\n"), "line 7 .*more numbers"),
        (with_line(7, "5 1 1 1 -1 1 1 1 1\n"), "line 7 .*-1 for 20m"),
        (with_line(7, "5 5 5 5 51 5 5 5 5\n"), "20m column adds up to .* line 7"),
        (with_line(7, "4.5 1 1 1 1 1 1 1 1\n"), "line 7 .*whole degree"),
        (with_line(2, "Elev 80m 40m 20m 15m 10m\n"), "line 2 .*each of 8 columns"),
        (with_line(2, HEADER.replace("30m", "20m") + "\n"), "line 2 .*twice"),
        (with_line(2, HEADER.replace("30m", "33m") + "\n"), "line 2 "),
        (CLEAN + CLEAN, "line 38 "),
        (body(columns=range(5)), "which bands"),
        (f"{HEADER}\n{body(values=PERCENT.cumsum(axis=0))}", "not 100%"),
        (f"{HEADER}\n{body(values=0 * PERCENT)}", "only zeros"),
        ("meters\n0 100\n30 101\n", "which bands"),
    ],
    ids=lambda text: text[-30:],
)
def test_refusals_name_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        parse_prn(text, "a.PRN")


def test_hftas_output_is_not_statistics(shared):
    with pytest.raises(InputError, match="gains"):
        read_prn(shared / "data/hfta/OUT.PRN")


def test_random_statistics_come_back():
    rng = np.random.default_rng(7)
    for title in ["Here to there", "-33.87,151.21 to 51.5,-0.1", "50,20 to 40,10", "Two\nlines", "80m and 40m", "=1+1"]:
        shares = rng.dirichlet(np.full(35, rng.uniform(0.05, 3)), 8)
        text = prn_text(PathStatistics(title, {band: BandStatistics(band, shares[i]) for i, band in enumerate(BANDS)}))
        assert text.split("\r\n")[1] == "Elev      80m    40m    30m    20m    17m    15m    12m    10m"
        assert (text.count("\r\n"), text[0] in "=-") == (37, False)
        again = parse_prn(text, "a.PRN")
        assert np.array([band.hfta_share for band in again.bands.values()]) == pytest.approx(shares, abs=0.003)


def test_damaged_text_never_crashes():
    rng = random.Random(8)
    for _ in range(120):
        text = list(rng.choice(FORMS))
        for _ in range(rng.randint(1, 3)):
            start = rng.randrange(120)
            text[start : start + rng.randint(0, 3)] = rng.choice([*'019.,;-"# \t\nm', "", "MHz"])
        with contextlib.suppress(InputError):
            assert parse_prn("".join(text), "a.PRN").for_frequency(14.2).hfta_share.sum() == pytest.approx(1)
