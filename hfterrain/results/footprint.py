"""The result of `footprint`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from rich.console import RenderableType

from hfterrain.report.exports.spreadsheet import csv_text
from hfterrain.report.json.numbers import rounded
from hfterrain.report.text.footprint import footprint_sentences
from hfterrain.results.base import Makers, Result
from hfterrain.studies.footprint import Footprint

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LISTED_DB = -20.0


@dataclass(frozen=True, eq=False, repr=False)
class FootprintResult(Result):
    """Which ground makes the signal in one direction. `plot()` draws the map.

    `to_xarray()` has `strength_db`, against the strongest patch of ground, by ahead_m and left_m. `to_pandas()` and the
    CSV file list the patches within 20 dB of it, with their latitudes and longitudes.
    """

    _study: Footprint

    SUFFIXES = (".png", ".svg", ".csv", ".json")

    def summary(self) -> list[RenderableType]:
        return [*footprint_sentences(self._study), f"Terrain: {self._study.site.source}"]

    def _answer(self) -> dict[str, Any]:
        study = self._study
        return {
            "antenna": study.stack.label,
            "freq_mhz": study.freq_mhz,
            "azimuth_deg": study.azimuth_deg,
            "elevation_deg": study.elevation_deg,
            "gain_dbi": rounded(study.gain_dbi),
            "radial_gain_dbi": rounded(study.radial_gain_dbi),
            "strongest": max(self._rows(), key=lambda row: row["strength_db"]),
            "ahead_m": study.ahead_m.round(1).tolist(),
            "left_m": study.left_m.round(1).tolist(),
            "strength_db": study.strength_db.round(2).tolist(),
        }

    def _rows(self) -> list[dict[str, Any]]:
        study = self._study
        latitude_deg, longitude_deg = study.places
        return [
            {
                "latitude_deg": round(float(latitude_deg[ahead, left]), 6),
                "longitude_deg": round(float(longitude_deg[ahead, left]), 6),
                "ahead_m": round(float(study.ahead_m[ahead]), 1),
                "left_m": round(float(study.left_m[left]), 1),
                "strength_db": round(float(study.strength_db[ahead, left]), 4),
            }
            for ahead, left in np.argwhere(study.strength_db >= _LISTED_DB)
        ]

    def _arrays(self) -> tuple[dict[str, Any], dict[str, Any]]:
        study, axes = self._study, ("ahead_m", "left_m")
        latitude_deg, longitude_deg = study.places
        places = {"latitude_deg": (axes, latitude_deg), "longitude_deg": (axes, longitude_deg)}
        return {"strength_db": (axes, study.strength_db)}, {"ahead_m": study.ahead_m, "left_m": study.left_m, **places}

    def _figure(self) -> "Figure":
        from hfterrain.report.plots.footprint import footprint_figure

        return footprint_figure(self._study)

    def _files(self) -> Makers:
        return {"footprint.svg": self._svg, "footprint.csv": self._csv, "footprint.json": self._json_text}

    def _svg(self) -> str:
        from hfterrain.report.plots.figures import render

        return render(self.plot(), "svg").decode()

    def _csv(self) -> str:
        rows = self._rows()
        return csv_text([list(rows[0]), *(list(row.values()) for row in rows)])
