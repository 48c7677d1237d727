"""An optimum as JSON."""

from dataclasses import asdict
from typing import Any

from hfterrain.report.json.numbers import impedance_json, open_percent, parts_json, rounded
from hfterrain.report.text.optimum import optimum_lead, switch_ranges
from hfterrain.studies.optimize.breadth import find_breadths
from hfterrain.studies.optimize.choices import Choice
from hfterrain.studies.optimize.search import Optimum


def optimum_json(optimum: Optimum) -> dict[str, Any]:
    best: list[dict[str, Any]] = [
        _choice_json(choice, optimum.space.switch_box)
        | {"spread_db": rounded(standing.spread_db), "spread_parts_db": parts_json(choice.merit), "tied": standing.tied}
        for choice, standing in zip(optimum.choices, optimum.standings, strict=True)
    ]
    first = optimum.choices[0]
    for case, ranking in zip(best[0]["paths"], optimum.detail.rankings, strict=True):
        case |= impedance_json(next(c for c in ranking.patterns.curves if c.stack == first.stack).impedance_ohm)
    gain = optimum.gain_over_today
    return {
        "verdict": optimum_lead(optimum),
        "best": best,
        "gain_db": rounded(gain.value_db[0]) if gain else None,
        "gain_spread_db": rounded(gain.spread_db[0]) if gain else None,
        "lowest_tie": {
            "antenna": optimum.lowest_tie.stack.label,
            "height_m": rounded(optimum.lowest_tie.top_m),
            "fom_db": rounded(optimum.lowest_tie.fom_db),
        },
        "heights": [asdict(each) for each in find_breadths(first, optimum.space)],
        "exhaustive": optimum.exhaustive,
    }


def _choice_json(choice: Choice, switch_box: bool) -> dict[str, Any]:
    location, goal = choice.site.location, choice.candidate.goal
    paths: list[dict[str, Any]] = [
        {
            "freq_mhz": case.freq_mhz,
            "target": case.path.name,
            "azimuth_deg": case.path.azimuth_deg,
            "weight": rounded(case.weight),
            "open_percent": open_percent(case.statistics),
            "fom_db": rounded(merit.value_db[0]),
        }
        for case, merit in zip(goal.cases, choice.merits, strict=True)
    ]
    for case, entry in enumerate(paths if switch_box else ()):
        entry["switch"] = [
            dict(zip(("from_deg", "to_deg", "use"), run, strict=True)) for run in switch_ranges(choice, case)
        ]
    return {
        "antenna": choice.stack.label,
        "fom_db": rounded(choice.fom_db),
        "flat_fom_db": rounded(choice.flat_fom_db),
        "latitude_deg": location.latitude_deg if location else None,
        "longitude_deg": location.longitude_deg if location else None,
        "paths": paths,
    }
