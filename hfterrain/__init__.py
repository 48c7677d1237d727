"""How the ground around a station shapes its HF signal, and how high to put the antennas.

The names in `__all__` are the public interface. Every submodule is private, and may change.
"""

import importlib
from typing import TYPE_CHECKING, Any

from hfterrain.core.errors import InputError
from hfterrain.core.version import VERSION as __version__

if TYPE_CHECKING:
    from hfterrain.api import angles, antenna, compare, footprint, optimize, patterns, radials, site, survey
    from hfterrain.design_aids import design_aid
    from hfterrain.results.base import Result
    from hfterrain.results.footprint import FootprintResult
    from hfterrain.results.optimum import OptimizeResult
    from hfterrain.results.patterns import AnglesResult, AntennaResult, PatternsResult
    from hfterrain.results.site import CompareResult, PlanMerit, SiteResult
    from hfterrain.results.survey import RadialsResult, SurveyResult
    from hfterrain.shortcuts import Merit, Pattern, pattern, rank
    from hfterrain.solvers.resources import Resources
    from hfterrain.station.corrections import Correction
    from hfterrain.station.model import Station
    from hfterrain.station.plans import Antenna, Plan

__all__ = [
    "AnglesResult", "Antenna", "AntennaResult", "CompareResult", "Correction", "FootprintResult", "InputError", "Merit",
    "OptimizeResult", "Pattern", "PatternsResult", "Plan", "PlanMerit", "RadialsResult", "Resources", "Result",
    "SiteResult", "Station", "SurveyResult", "__version__", "angles", "antenna", "compare", "design_aid",
    "footprint", "optimize", "pattern", "patterns", "radials", "rank", "site", "survey",
]  # fmt: skip

_HOMES = ("station.model", "station.plans", "api", "results.site", "results.base", "shortcuts", "design_aids")


def __getattr__(name: str) -> Any:
    """Each name is loaded on first use, so that the command line starts quickly."""
    if name in __all__:
        for home in _HOMES:
            if hasattr(module := importlib.import_module(f"hfterrain.{home}"), name):
                return getattr(module, name)
    raise AttributeError(f"module 'hfterrain' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
