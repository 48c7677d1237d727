"""ADIF logs, as loggers write them."""

import random
from pathlib import Path

import pytest

from hfterrain.core.errors import InputError
from hfterrain.elevation_stats.adif import parse_log

CLEAN = """Exported log
<ADIF_VER:5>3.1.4 <EOH>
<CALL:5>JA1ZZ <NAME:4>Jörg <BAND:3>20m <GRIDSQUARE:6>PM95uq <EOR>
<CALL:5>DL1ZZ <FREQ:6>7.0745 <LAT:11>N052 31.200 <LON:11>E013 24.000 <EOR>
<CALL:5>VK2ZZ <BAND:3>20M <GRIDSQUARE:4>QF56 <ANT_PATH:1>L <COMMENT:22>not <band:3>40m at all <EOR>
<CALL:5>F1ZZZ <BAND:3>15m <GRIDSQUARE:4>RR73 <LAT:11>N000 00.000 <LON:11>E000 00.000 <EOR>
<CALL:5>W1ZZZ <BAND:2>2m <GRIDSQUARE:4>FN31 <EOR>
"""


def facts(log):
    places = {(c.band, round(c.place.latitude_deg), round(c.place.longitude_deg), c.long_path) for c in log.contacts}
    return places, log.unplaced, log.off_band


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode(),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.lower().replace(" <", "\n<").replace("not\n<", "not <").encode("utf-8-sig"),
        CLEAN.replace("<NAME:4>", "<NAME:19>")
        .replace("<BAND:3>", "<BAND:2>")
        .replace("SQUARE:6", "SQUARE:44")
        .encode(),
        CLEAN.replace("<NAME:4>", "<COMMENT:90>")
        .replace("7.0745", "7074,5")
        .replace(":4>QF56", ":4:S>QF56 // VK")
        .encode(),
        CLEAN.partition("<EOH>")[2].removesuffix("<EOR>\n").encode(),
    ],
)
def test_however_it_is_saved_a_log_gives_the_same_contacts(data):
    places = {("20m", 36, 140, False), ("40m", 52, 13, False), ("20m", -34, 151, True)}
    assert facts(parse_log(data, "my.adi")) == (places, 1, 1)


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"", "no contacts"), (b"START-OF-LOG: 3.0", "Cabrillo"), (b"PK\x03\x04", "zip"), (b"<ADX><RECORDS>", "ADX")],
)
def test_what_is_no_log_is_named(data, cause):
    with pytest.raises(InputError, match=cause):
        parse_log(data, "my.adi")


def test_a_damaged_log_never_gains_a_record():
    dice, clean = random.Random(4), CLEAN.encode()
    for _ in range(500):
        at = dice.randrange(len(clean))
        assert parse_log(clean[:at] + dice.randbytes(3) + clean[at + dice.randrange(9) :], "my.adi").records <= 5


def test_a_log_weighs_as_the_same_bands_and_places_would(run):
    rows = [("20m", "PM95uq")] * 6 + [("40m", "JO62qm")] * 2 + [("40m", "")]
    Path("my.adi").write_text("".join(f"<band:3>{band}<gridsquare:{len(at)}>{at}<eor>" for band, at in rows))
    words = "--demo", "--range", "2km", "--antenna", "3el@20m", "--json"
    answer = run("compare", *words, "--log", "my.adi").json
    japan, europe = (
        run("site", *words, "--band", band, "--to", at).json["results"][0]["fom_db"] for band, at in (rows[0], rows[6])
    )
    assert answer["plans"][0]["fom_db"] == pytest.approx(0.75 * japan + 0.25 * europe, abs=0.01)
    assert "8 of the 9 records in my.adi could be placed" in answer["warnings"][0]
