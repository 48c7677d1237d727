"""The optimiser's report."""

from collections.abc import Sequence

from hfterrain.report.html.pages import picture, render_page
from hfterrain.report.html.site import path_sections
from hfterrain.report.plots.optimum import optimum_figure
from hfterrain.report.text.optimum import breadths, cases_grid, choices_grid, optimum_facts, optimum_lead
from hfterrain.studies.optimize.search import Optimum


def optimum_page(optimum: Optimum, notes: Sequence[str], credits: Sequence[str]) -> str:
    sites = dict.fromkeys(choice.candidate.site for choice in optimum.choices)
    return render_page(
        "optimum.html",
        title=" and ".join(site.name for site in sites),
        subtitle="The best heights and place for the tower" if optimum.maps else "The best heights",
        lead=optimum_lead(optimum),
        breadths=breadths(optimum),
        choices=choices_grid(optimum),
        cases=cases_grid(optimum),
        facts=optimum_facts(optimum),
        plots=picture(optimum_figure(optimum)),
        paths=path_sections(optimum.detail),
        notes=notes,
        notices=credits,
    )
