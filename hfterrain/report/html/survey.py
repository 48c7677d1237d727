"""A survey's report."""

from collections.abc import Sequence

from hfterrain.core.bands import frequency_label
from hfterrain.report.html.pages import picture, render_page
from hfterrain.report.plots.survey import horizon_figure, merit_figure, polar_figure
from hfterrain.report.plots.terrain import map_sketch
from hfterrain.report.text.survey import coverage_title, survey_grid, survey_lead
from hfterrain.report.text.wording import study_facts
from hfterrain.studies.relief import relief_around
from hfterrain.studies.survey import Coverage, Survey

MAX_MAPS = 24


def mapped_coverages(survey: Survey) -> list[Coverage]:
    """All of them, or if they are too many to draw, the best antenna on each band."""
    if len(survey.coverages) <= MAX_MAPS:
        return list(survey.coverages)
    return [max(band, key=_mean_db) for band in _by_band(survey)]


def survey_page(survey: Survey, notes: Sequence[str], credits: Sequence[str]) -> str:
    lengths_m = [radial.profile.distance_m[-1] for radial in survey.radials]
    lines = [("", radial.azimuth_deg, length_m) for radial, length_m in zip(survey.radials, lengths_m, strict=True)]
    lines = lines[:: 1 + len(lines) // 100] + [(p.title, p.azimuth_deg, max(lengths_m)) for p in survey.targets]
    mapped = mapped_coverages(survey)
    return render_page(
        "survey.html",
        title=survey.site.name,
        subtitle=f"A survey of {len(survey.radials)} azimuths",
        lead=survey_lead(survey),
        grid=survey_grid(survey),
        facts=study_facts(survey.site, survey.settings),
        map=picture(map_sketch(relief_around(survey.site, max(lengths_m)), lines, survey.unit, survey.site.name)),
        horizon=picture(horizon_figure(survey)),
        bands=[
            {
                "title": frequency_label(band[0].freq_mhz),
                "merit": picture(merit_figure(survey, band)) if survey.paths else None,
                "maps": [
                    (coverage_title(each), picture(polar_figure(survey, each))) for each in band if each in mapped
                ],
            }
            for band in _by_band(survey)
        ],
        only_best=len(mapped) < len(survey.coverages),
        weighing=", ".join(dict.fromkeys(path.title for path in survey.paths)),
        notes=notes,
        notices=credits,
    )


def _mean_db(coverage: Coverage) -> float:
    return float((coverage.gain_dbi if coverage.fom_db is None else coverage.fom_db).mean())


def _by_band(survey: Survey) -> list[list[Coverage]]:
    freqs_mhz = dict.fromkeys(each.freq_mhz for each in survey.coverages)
    return [[each for each in survey.coverages if each.freq_mhz == freq_mhz] for freq_mhz in freqs_mhz]
