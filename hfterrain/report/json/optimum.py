"""An optimum as JSON."""

from typing import Any

from hfterrain.report.json.numbers import impedance_json, rounded
from hfterrain.report.text.optimum import switch_ranges
from hfterrain.studies.optimize.search import Choice, Optimum


def optimum_json(optimum: Optimum) -> dict[str, Any]:
    best: list[dict[str, Any]] = [
        _choice_json(choice, optimum.space.switch_box)
        | {"spread_db": rounded(standing.spread_db), "tied": standing.tied}
        for choice, standing in zip(optimum.choices, optimum.standings, strict=True)
    ]
    first = optimum.choices[0]
    for case, ranking in zip(best[0]["paths"], optimum.detail.rankings, strict=True):
        case |= impedance_json(next(c for c in ranking.patterns.curves if c.stack == first.stack).impedance_ohm)
    return {"best": best, "exhaustive": optimum.exhaustive, "warnings": list(optimum.notes)}


def _choice_json(choice: Choice, switch_box: bool) -> dict[str, Any]:
    location, goal = choice.site.location, choice.candidate.goal
    paths: list[dict[str, Any]] = [
        {"freq_mhz": freq_mhz, "target": path.name, "azimuth_deg": path.azimuth_deg, "fom_db": rounded(fom_db)}
        for (freq_mhz, path), fom_db in zip(goal.cases, choice.judgement.fom_db, strict=True)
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
