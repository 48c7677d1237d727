"""Take-off angle statistics as JSON."""

from collections.abc import Sequence
from typing import Any

from hfterrain.core.arrays import FloatArray
from hfterrain.elevation_stats import ELEVATION_DEG, BandStatistics, PathStatistics
from hfterrain.report.json.numbers import open_percent


def stats_json(path: PathStatistics, bands: Sequence[BandStatistics]) -> dict[str, Any]:
    return {
        "title": path.title,
        "azimuth_deg": path.azimuth_deg,
        "distance_m": path.distance_m,
        "elevation_deg": ELEVATION_DEG[: path.top_deg].tolist(),
        "percent": {band.band: _percent(path.shown_share(band)) for band in bands},
        "percent_to_90_deg": {band.band: _percent(band.share) for band in bands},
        "open_percent": {band.band: open_percent(band) for band in bands},
        "above_35_deg_percent": {band.band: round(100 * band.above_share, 2) for band in bands},
    }


def _percent(shares: FloatArray) -> list[float]:
    return [round(100 * share, 4) for share in shares.tolist()]
