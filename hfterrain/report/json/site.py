"""A site's rankings as JSON."""

from typing import Any

from hfterrain.report.json.numbers import rounded
from hfterrain.report.json.patterns import curve_json
from hfterrain.studies.ranking import SiteResult


def site_json(result: SiteResult) -> dict[str, Any]:
    return {
        "elevation_deg": result.settings.elevation_deg.tolist(),
        "results": [
            {
                "freq_mhz": ranking.patterns.freq_mhz,
                "target": ranking.path.name,
                "azimuth_deg": ranking.radial.azimuth_deg,
                **curve_json(curve),
                "flat_fom_db": rounded(curve.flat_fom_db),
                "rank": standing.rank,
                "spread_db": rounded(standing.spread_db),
                "tied": standing.tied,
            }
            for ranking in result.rankings
            for curve, standing in zip(ranking.patterns.curves, ranking.standings, strict=True)
        ],
        "warnings": list(result.notes),
    }
