"""The survey, as a job."""

import functools
import io
import zipfile
from typing import Any

from hfterrain.core.bands import frequency_label
from hfterrain.core.errors import InputError
from hfterrain.core.progress import Progress
from hfterrain.report.exports.survey import survey_files
from hfterrain.report.json.numbers import rounded
from hfterrain.report.json.survey import survey_json
from hfterrain.report.text.survey import survey_grid, survey_lead
from hfterrain.report.text.wording import Grid
from hfterrain.solvers.parallel import open_pool
from hfterrain.studies.paths import SignalPath, choose_paths
from hfterrain.studies.survey import survey_azimuths, survey_site
from hfterrain.web.desk import Desk
from hfterrain.web.form import Form, blame
from hfterrain.web.jobs import Files, Outcome
from hfterrain.web.questions import Question, command_line, read_question

MAX_AZIMUTHS = 360


def run_survey(form: Form, desk: Desk, progress: Progress) -> Outcome:
    question = read_question(form, desk)
    site = question.place.reopened(progress, whole_horizon=True)
    count = form.read("azimuths", _count) if question.place.terrain else None
    paths = _paths(question)
    with blame("antennas"), open_pool(progress=progress) as pool:
        survey = survey_site(
            site,
            question.stacks,
            [question.freq_mhz],
            survey_azimuths(site, (), count),
            paths,
            question.settings,
            pool,
            True,
        )
    makers, notes = survey_files(survey)
    words = [*question.band_words, *question.antenna_words, *question.weighing_words, *question.engine_words]
    shown = survey_json(survey) | {
        "title": f"{site.name}, {frequency_label(question.freq_mhz)}",
        "lead": survey_lead(survey),
        "grid": grid_json(survey_grid(survey)),
        "flat_gain_dbi": [
            rounded(each.flat_gain_dbi[0, : survey.settings.elevation_deg.size]) for each in survey.coverages
        ],
        "warnings": [*survey.notes, *notes],
        "command": command_line("survey", *question.place.words, *words, *(form.flags("azimuths") if count else ())),
    }
    singles = {name: make for name, make in makers.items() if "/" not in name}
    return Outcome(shown, {**singles, "everything.zip": functools.partial(_zipped, makers)})


def grid_json(grid: Grid) -> dict[str, Any]:
    return {"header": grid.header, "rows": grid.rows, "text_columns": grid.text_columns}


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 9 and 1 <= int(text) <= MAX_AZIMUTHS):
        raise InputError(f"A survey on the page cannot have {text} azimuths. Give a number from 1 to {MAX_AZIMUTHS}.")
    return int(text)


def _paths(question: Question) -> tuple[SignalPath, ...]:
    """Statistics from a file serve every azimuth alike, so any bearing will do for them."""
    station, target, given = question.place.station, question.weighing.target, question.weighing.given
    if station is None and given is None:
        return ()
    return choose_paths(station, [target] if target else [], [0.0] if given and not target else [], given)[0]


def _zipped(files: Files) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, make in files.items():
            archive.writestr(name, make())
    return buffer.getvalue()
