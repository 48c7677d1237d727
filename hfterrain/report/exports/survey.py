"""The files that a survey writes for HFTA and VOACAP."""

import functools
from collections.abc import Callable

import numpy as np

from hfterrain.profiles.writing import radial_files
from hfterrain.report.exports.voacap import MAX_GAP_DEG, fills_the_circle, voacap_files
from hfterrain.studies.survey import Survey


def survey_exports(survey: Survey) -> tuple[dict[str, Callable[[], str]], tuple[str, ...]]:
    """What makes each file, by its name in the folder, and notes on them."""
    texts, notes = radial_files(survey.site.name, {radial.azimuth_deg: radial.ahead for radial in survey.radials})
    makers: dict[str, Callable[[], str]] = {
        f"profiles/{name}": functools.partial(str, text) for name, text in texts.items()
    }
    if not np.isin(np.arange(1, 91), survey.solved_deg).all() or not fills_the_circle(survey.azimuth_deg):
        return makers, (
            *notes,
            f"A VOACAP antenna needs azimuths all round, up to {MAX_GAP_DEG:g}° apart, so none is written.",
        )
    return makers | voacap_files(survey), notes
