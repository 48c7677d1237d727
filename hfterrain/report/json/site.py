"""A site's rankings as JSON."""

from typing import Any

from hfterrain.report.json.numbers import open_percent, parts_json, rounded
from hfterrain.report.json.patterns import curve_json
from hfterrain.studies.ranking import Rankings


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
            }
            for ranking in result.rankings
            for place, (curve, standing) in enumerate(zip(ranking.patterns.curves, ranking.standings, strict=True))
        ],
    }
