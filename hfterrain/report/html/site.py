"""The report that ranks antennas."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from hfterrain.core.bands import frequency_label
from hfterrain.report.html.pages import picture, render_page
from hfterrain.report.plots.patterns import patterns_sketch, profile_sketch, sheet_figure
from hfterrain.report.plots.terrain import map_sketch
from hfterrain.report.text.doubts import parts_grid
from hfterrain.report.text.site import (
    case_heading,
    doubt_text,
    leading_merit,
    overall_verdict,
    path_title,
    ranking_grid,
    site_facts,
    verdict,
    winners_grid,
)
from hfterrain.studies.ranking import Ranking, Rankings
from hfterrain.studies.relief import relief_around

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def site_page(result: Rankings, notes: Sequence[str], credits: Sequence[str]) -> str:
    """The winners and the map, then each path's ground and patterns."""
    return render_page(
        "site.html",
        title=result.site.name,
        subtitle="Antennas ranked over the terrain",
        lead=overall_verdict(result),
        winners=winners_grid(result),
        doubt=doubt_text(result),
        parts=parts_grid([leading_merit(result)]),
        facts=site_facts(result),
        map=site_map(result),
        paths=path_sections(result),
        notes=notes,
        notices=credits,
    )


def site_map(result: Rankings) -> str:
    """The relief around the first tower, with each path's radial, as a picture's address."""
    firsts = [rankings[0] for rankings in _by_path(result)]
    radials = [(path_title(each), each.radial.azimuth_deg, each.radial.profile.distance_m[-1]) for each in firsts]
    relief = relief_around(result.site, max(length_m for _, _, length_m in radials))
    return picture(map_sketch(relief, radials, result.stacks[0].unit, result.site.name))


def path_sections(result: Rankings) -> list[dict[str, Any]]:
    """What the template's macro of this name shows."""
    return [
        {
            "title": path_title(rankings[0]),
            "profile": picture(
                profile_sketch(rankings[0].radial.profile, result.towers[0].stacks, path_title(rankings[0]))
            ),
            "bands": [_band_section(result, ranking) for ranking in rankings],
        }
        for rankings in _by_path(result)
    ]


def site_figure(result: Rankings) -> Figure:
    return sheet_figure(
        [
            (_title(result, rankings[0]), rankings[0].radial.profile, [each.patterns for each in rankings])
            for rankings in _by_path(result)
        ]
    )


def _band_section(result: Rankings, ranking: Ranking) -> dict[str, Any]:
    band = frequency_label(ranking.patterns.freq_mhz)
    return {
        "title": case_heading(ranking),
        "verdict": verdict(ranking),
        "grid": ranking_grid(ranking),
        "plot": picture(patterns_sketch(ranking.patterns, f"{_title(result, ranking)}, {band}")),
    }


def _title(result: Rankings, ranking: Ranking) -> str:
    return f"{result.site.name}: {path_title(ranking)}"


def _by_path(result: Rankings) -> list[list[Ranking]]:
    paths = dict.fromkeys(ranking.path for ranking in result.rankings)
    return [[ranking for ranking in result.rankings if ranking.path is path] for path in paths]
