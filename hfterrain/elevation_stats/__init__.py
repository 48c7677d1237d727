"""Take-off angle statistics, and the figure of merit that weighs a pattern by them."""

from hfterrain.elevation_stats.countings import COUNTINGS, SINGLE_COUNTINGS, Conditions, parse_counting
from hfterrain.elevation_stats.merit import degree_weights, figure_of_merit_db
from hfterrain.elevation_stats.paths import path_statistics
from hfterrain.elevation_stats.prn_files import parse_prn, prn_text, read_prn
from hfterrain.elevation_stats.statistics import ELEVATION_DEG, BandStatistics, PathStatistics
from hfterrain.elevation_stats.targets import REGIONS, Target, default_targets, parse_target

__all__ = [
    "COUNTINGS",
    "ELEVATION_DEG",
    "REGIONS",
    "SINGLE_COUNTINGS",
    "BandStatistics",
    "Conditions",
    "PathStatistics",
    "Target",
    "default_targets",
    "degree_weights",
    "figure_of_merit_db",
    "parse_counting",
    "parse_prn",
    "parse_target",
    "path_statistics",
    "prn_text",
    "read_prn",
]
