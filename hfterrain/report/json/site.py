"""A site's rankings as JSON."""

from typing import Any

from hfterrain.report.json.numbers import open_percent, parts_json, rounded
from hfterrain.report.json.patterns import curve_json
from hfterrain.studies.ranking import Ranking, Rankings


def corrections_json(ranking: Ranking, place: int) -> dict[str, Any]:
    """What the user's corrections added to one curve's merit, if they touch its path."""
    return {} if ranking.corrections_db is None else {"corrections_db": rounded(ranking.corrections_db[place])}


def site_json(result: Rankings) -> dict[str, Any]:
    return {
        "elevation_deg": result.settings.elevation_deg.tolist(),
        "results": [
            {
                "freq_mhz": ranking.patterns.freq_mhz,
                "target": ranking.path.name,
                "azimuth_deg": ranking.radials[place].azimuth_deg,
                **curve_json(curve),
                "title": curve.title,
                "weight": rounded(ranking.case.weight),
                "flat_fom_db": rounded(curve.flat_fom_db),
                "rank": standing.rank,
                "spread_db": rounded(standing.spread_db),
                "spread_parts_db": parts_json(ranking.merit, place),
                "fom_by_counting_db": {
                    name: rounded(each[place]) for name, each in ranking.merit.by_counting_db.items()
                },
                "open_percent": open_percent(ranking.case.statistics),
                "tied": standing.tied,
                **corrections_json(ranking, place),
            }
            for ranking in result.rankings
            for place, (curve, standing) in enumerate(zip(ranking.patterns.curves, ranking.standings, strict=True))
        ],
    }
