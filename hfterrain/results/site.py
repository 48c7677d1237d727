"""The results of `site` and `compare`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from rich.console import RenderableType

from hfterrain.report.exports.hfta import out_prn_text
from hfterrain.report.exports.tables import comparison_csv, patterns_csv
from hfterrain.report.json.comparison import comparison_json
from hfterrain.report.json.site import site_json
from hfterrain.report.text.comparison import comparison_doubt, comparison_verdict, openings_grid, plan_grid, plans_grid
from hfterrain.report.text.site import (
    case_heading,
    doubt_text,
    overall_verdict,
    path_title,
    ranking_grid,
    site_facts,
    verdict,
)
from hfterrain.report.text.wording import facts_text
from hfterrain.results.base import Makers, Result, distinct, scalars
from hfterrain.studies.comparison import Comparison
from hfterrain.studies.ranking import Rankings

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class SiteResult(Result):
    """Antennas ranked on each band and path.

    `to_xarray()` has `fom_db`, `flat_fom_db`, `spread_db` and `rank` by freq_mhz, target and antenna, and `gain_dbi`
    and `flat_gain_dbi` by elevation_deg too. They are NaN where an antenna does not serve a band.
    """

    _study: Rankings

    SUFFIXES = (".html", ".csv", ".json", ".prn")

    @property
    def verdict(self) -> str:
        """Which antenna is best, in a sentence or two."""
        return overall_verdict(self._study)

    def summary(self) -> list[RenderableType]:
        parts: list[RenderableType] = [f"{self._study.site.name}: {self.verdict}", doubt_text(self._study)]
        for ranking in self._study.rankings:
            heading = f"{path_title(ranking)}, {case_heading(ranking)}"
            parts += [f"\n{heading}: {verdict(ranking)}", ranking_grid(ranking)]
        return [*parts, "", facts_text(site_facts(self._study)), ""]

    def _answer(self) -> dict[str, Any]:
        return site_json(self._study)

    def _rows(self) -> list[dict[str, Any]]:
        return [scalars(entry) for entry in self._answer()["results"]]

    def _arrays(self) -> tuple[dict[str, Any], dict[str, Any]]:
        study, axes = self._study, ("freq_mhz", "target", "antenna")
        goal, elevation_deg = study.towers[0].goal, study.settings.elevation_deg
        shape = len(goal.freqs_mhz), len(goal.paths), len(study.stacks)
        figures, curves = np.full((4, *shape), np.nan), np.full((2, *shape, elevation_deg.size), np.nan)
        titles = [stack.label for stack in study.stacks]
        for ranking in study.rankings:
            band, path = goal.freqs_mhz.index(ranking.case.freq_mhz), goal.paths.index(ranking.path)
            for curve, standing in zip(ranking.patterns.curves, ranking.standings, strict=True):
                figures[:, band, path, curve.index] = curve.fom_db, curve.flat_fom_db, standing.spread_db, standing.rank
                curves[:, band, path, curve.index] = curve.gain_dbi, curve.flat_gain_dbi
                titles[curve.index] = curve.title
        variables: dict[str, Any] = {
            name: (axes, values)
            for name, values in zip(("fom_db", "flat_fom_db", "spread_db", "rank"), figures, strict=True)
        }
        variables["gain_dbi"], variables["flat_gain_dbi"] = (((*axes, "elevation_deg"), each) for each in curves)
        return variables, {**_case_coordinates(study), "antenna": distinct(titles), "elevation_deg": elevation_deg}

    def _figure(self) -> "Figure":
        from hfterrain.report.html.site import site_figure

        return site_figure(self._study)

    def _files(self) -> Makers:
        rankings = self._study.rankings
        return {
            "report.html": self._page,
            "results.csv": lambda: patterns_csv([(path_title(each), each.patterns) for each in rankings]),
            "results.json": self._json_text,
            "OUT.PRN": lambda: out_prn_text([(each.path.statistics.title, each.patterns) for each in rankings]),
        }

    def _page(self) -> str:
        from hfterrain.report.html.site import site_page

        return site_page(self._study, self.notes, self.credits)


@dataclass(frozen=True)
class PlanMerit:
    """One plan of a comparison. A figure is None if the plan has no antenna on any band that it would need.

    Attributes:
        name: The plan's.
        fom_db: Its merit, as a weighted mean over the bands and paths that it serves.
        gain_db: What it gains over the first plan, where both have an antenna.
        gain_spread_db: One standard deviation of that gain.
    """

    name: str
    fom_db: float | None
    gain_db: float | None
    gain_spread_db: float | None


@dataclass(frozen=True, eq=False, repr=False)
class CompareResult(Result):
    """Plans set against the first, which is what stands today.

    `to_xarray()` has `fom_db` and `gain_db` by plan, freq_mhz and target, and `mean_fom_db`, `mean_gain_db` and
    `mean_gain_spread_db` by plan.
    """

    _study: Comparison

    @property
    def verdict(self) -> str:
        """What to do, in a few sentences."""
        return comparison_verdict(self._study)

    @property
    def plans(self) -> list[PlanMerit]:
        """In the station's order."""
        return [
            PlanMerit(
                plan.name, float(plan.merit.value_db[0]) if plan.merit else None, plan.gain_db, plan.gain_spread_db
            )
            for plan in self._study.plans
        ]

    def summary(self) -> list[RenderableType]:
        parts: list[RenderableType] = [self.verdict, "", plans_grid(self._study), "", comparison_doubt(self._study)]
        for plan in self._study.plans:
            brackets = "" if plan is self._study.plans[0] else ", and in brackets the dB over today"
            parts += [f"\n{plan.name}: merit in dBi{brackets}", plan_grid(self._study, plan)]
        parts += ["\nHow much of the time each band is open", openings_grid(self._study)]
        return [*parts, "", facts_text(site_facts(self._study.detail)), ""]

    def _answer(self) -> dict[str, Any]:
        return comparison_json(self._study)

    def _rows(self) -> list[dict[str, Any]]:
        return [{"plan": plan["name"], **path} for plan in self._answer()["plans"] for path in plan["paths"]]

    def _arrays(self) -> tuple[dict[str, Any], dict[str, Any]]:
        plans, coordinates = self._study.plans, _case_coordinates(self._study.detail)
        axes, shape = ("plan", "freq_mhz", "target"), (len(plans), len(coordinates["freq_mhz"]), -1)
        fom_db = [[case.fom_db if case else np.nan for case in plan.cases] for plan in plans]
        gain_db = [[gain.value_db[0] if gain else np.nan for gain in plan.gains] for plan in plans]
        variables: dict[str, Any] = {
            "fom_db": (axes, np.reshape(fom_db, shape)),
            "gain_db": (axes, np.reshape(gain_db, shape)),
        }
        for name in ("fom_db", "gain_db", "gain_spread_db"):
            variables[f"mean_{name}"] = "plan", np.array([getattr(plan, name) for plan in self.plans], float)
        return variables, {"plan": distinct([plan.name for plan in plans]), **coordinates}

    def _figure(self) -> "Figure":
        from hfterrain.report.plots.comparison import comparison_figure

        return comparison_figure(self._study)

    def _files(self) -> Makers:
        return {
            "report.html": self._page,
            "results.csv": lambda: comparison_csv(self._study),
            "results.json": self._json_text,
        }

    def _page(self) -> str:
        from hfterrain.report.html.comparison import comparison_page

        return comparison_page(self._study, self.notes, self.credits)


def _case_coordinates(study: Rankings) -> dict[str, Any]:
    goal = study.towers[0].goal
    return {
        "freq_mhz": list(goal.freqs_mhz),
        "target": distinct([path.name for path in goal.paths]),
        "azimuth_deg": ("target", [path.azimuth_deg for path in goal.paths]),
    }
