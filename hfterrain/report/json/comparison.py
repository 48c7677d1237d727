"""A comparison of plans as JSON."""

from typing import Any

from hfterrain.report.json.numbers import open_percent, parts_json, rounded
from hfterrain.report.json.site import corrections_json
from hfterrain.report.text.comparison import comparison_verdict
from hfterrain.studies.comparison import Comparison, PlanResult


def comparison_json(comparison: Comparison) -> dict[str, Any]:
    """The verdict, then the plans in the user's order. A band that a plan has no antenna for is not in its paths."""
    return {
        "verdict": comparison_verdict(comparison),
        "best": (comparison.winner or comparison.plans[0]).name,
        "plans": [_plan_json(comparison, plan) for plan in comparison.plans],
    }


def _plan_json(comparison: Comparison, plan: PlanResult) -> dict[str, Any]:
    rows = zip(comparison.detail.rankings, plan.cases, plan.gains, strict=True)
    return {
        "name": plan.name,
        "fom_db": rounded(plan.merit.value_db[0]) if plan.merit else None,
        "spread_db": rounded(plan.merit.spread_db[0]) if plan.merit else None,
        "gain_db": rounded(plan.gain_db),
        "gain_spread_db": rounded(plan.gain_spread_db),
        "gain_spread_parts_db": parts_json(plan.gain) if plan.gain else None,
        "paths": [
            {
                "freq_mhz": ranking.case.freq_mhz,
                "target": ranking.path.name,
                "label": case.curve.stack.label,
                "weight": rounded(ranking.case.weight),
                "open_percent": open_percent(ranking.case.statistics),
                "fom_db": rounded(case.fom_db),
                "gain_db": rounded(gain.value_db[0]) if gain else None,
                **corrections_json(ranking, ranking.patterns.curves.index(case.curve)),
            }
            for ranking, case, gain in rows
            if case
        ],
    }
