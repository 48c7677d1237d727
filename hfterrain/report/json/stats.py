"""Take-off angle statistics as JSON."""

from collections.abc import Sequence
from typing import Any

from hfterrain.elevation_stats import ELEVATION_DEG, BandStatistics, PathStatistics


def stats_json(path: PathStatistics, bands: Sequence[BandStatistics]) -> dict[str, Any]:
    return {
        "title": path.title,
        "azimuth_deg": path.azimuth_deg,
        "distance_m": path.distance_m,
        "elevation_deg": ELEVATION_DEG.tolist(),
        "percent": {band.band: percent_by_angle(band) for band in bands},
        "open_percent": {
            band.band: None if band.open_share is None else round(100 * band.open_share, 2) for band in bands
        },
        "above_35_deg_percent": {band.band: round(100 * band.above_share, 2) for band in bands},
    }


def percent_by_angle(band: BandStatistics) -> list[float]:
    return [round(100 * share, 4) for share in band.share.tolist()]
