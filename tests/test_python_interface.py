"""Python can do what the commands do."""

from pathlib import Path

import pytest

import hfterrain
from hfterrain import InputError, Station

HILL = Path(__file__).resolve().parents[1] / "examples" / "hill.PRO"
STATION = Station("demo", bands=["20m"], targets=["japan"], plans=["3el@18m"], range="1km", azimuths=4)
CALLS = {
    "site": lambda: hfterrain.site(STATION),
    "compare": lambda: hfterrain.compare(STATION),
    "survey": lambda: hfterrain.survey(STATION),
    "optimize": lambda: hfterrain.optimize(STATION),
    "profiles": lambda: hfterrain.radials(STATION),
    "stats": lambda: hfterrain.angles(STATION),
    "pattern": lambda: hfterrain.patterns([HILL], STATION),
    "antenna": lambda: hfterrain.antenna("yagi3", ["20m"]),
}
WORDS = {"pattern": [HILL, "--from", "home.toml"], "antenna": ["yagi3", "--band", "20m"]}


@pytest.mark.parametrize("command", CALLS)
def test_each_result_is_the_commands_and_can_be_tabulated_drawn_and_saved(run, command):
    result = CALLS[command]()
    STATION.save("home.toml")
    assert result.to_json() == run(command, *WORDS.get(command, ["home.toml"]), "--json").json
    assert result.to_xarray().data_vars
    assert len(result.to_pandas())
    assert result.plot().axes
    assert str(result).strip()
    for path in result.save("all"):
        if result.credits and path.suffix not in (".PRO", ".13"):
            assert "Jacksboro" in path.read_text("utf-8"), path


def test_a_surveys_gains_are_labelled():
    survey = hfterrain.survey(STATION)
    gain_dbi = survey.to_xarray().gain_dbi.sel(azimuth_deg=90, elevation_deg=10).item()
    assert gain_dbi == pytest.approx(survey.to_json()["results"][0]["gain_dbi"][1][39], abs=1e-3)


def test_every_public_name_loads_and_explains_itself():
    assert all(getattr(hfterrain, name).__doc__ for name in hfterrain.__all__)


def test_a_design_aid(run, capsys):
    answer = hfterrain.design_aid("length", freq=7.1, wire="2mm")
    assert capsys.readouterr().out == ""
    assert answer["length_m"] == run("calc", "length", "--freq", "7.1", "--wire", "2mm", "--json").json["length_m"]
    with pytest.raises(InputError, match="--wyre"):
        hfterrain.design_aid("length", wyre="2mm")
