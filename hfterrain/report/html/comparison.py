"""The report that says whether a change is worth it."""

from collections.abc import Sequence

from hfterrain.report.html.pages import picture, render_page
from hfterrain.report.html.site import path_sections, site_map
from hfterrain.report.plots.comparison import comparison_figure
from hfterrain.report.text.comparison import (
    comparison_doubt,
    comparison_parts_grid,
    comparison_verdict,
    openings_grid,
    plan_grid,
    plans_grid,
)
from hfterrain.report.text.site import site_facts
from hfterrain.studies.comparison import Comparison


def comparison_page(comparison: Comparison, notes: Sequence[str], credits: Sequence[str]) -> str:
    """The verdict, each plan's bands by targets, and then the patterns."""
    detail = comparison.detail
    return render_page(
        "comparison.html",
        title=detail.site.name,
        subtitle="Is a change worth it?",
        lead=comparison_verdict(comparison),
        overview=plans_grid(comparison),
        doubt=comparison_doubt(comparison),
        parts=comparison_parts_grid(comparison),
        openings=openings_grid(comparison),
        gains=picture(comparison_figure(comparison)),
        plans=[(plan.name, plan_grid(comparison, plan)) for plan in comparison.plans],
        facts=site_facts(detail),
        map=site_map(detail),
        paths=path_sections(detail),
        notes=notes,
        notices=credits,
    )
