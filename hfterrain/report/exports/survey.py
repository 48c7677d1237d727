"""The set of files that a survey writes."""

import functools
from collections.abc import Callable

from hfterrain.core.saving import json_text
from hfterrain.profiles.writing import radial_files
from hfterrain.report.exports.tables import survey_csv
from hfterrain.report.exports.voacap import MAX_GAP_DEG, fills_the_circle, voacap_files
from hfterrain.report.html.survey import survey_page
from hfterrain.report.json.survey import survey_json
from hfterrain.studies.survey import Survey


def survey_files(survey: Survey) -> tuple[dict[str, Callable[[], str]], tuple[str, ...]]:
    """What makes each file, by its name in the folder, and notes on them."""
    makers: dict[str, Callable[[], str]] = {
        "report.html": lambda: survey_page(survey),
        "survey.csv": lambda: survey_csv(survey),
        "survey.json": lambda: json_text(survey_json(survey)),
    }
    texts, notes = radial_files(survey.site.name, {radial.azimuth_deg: radial.ahead for radial in survey.radials})
    makers |= {f"profiles/{name}": functools.partial(str, text) for name, text in texts.items()}
    if survey.solved_deg[-1] < 90 or not fills_the_circle(survey.azimuth_deg):
        return makers, (
            *notes,
            f"A VOACAP antenna needs azimuths all round, up to {MAX_GAP_DEG:g}° apart, so none is written.",
        )
    return makers | voacap_files(survey), notes
