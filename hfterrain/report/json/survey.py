"""A survey as JSON."""

from typing import Any

from hfterrain.report.json.numbers import impedance_json, rounded
from hfterrain.studies.survey import Survey


def survey_json(survey: Survey) -> dict[str, Any]:
    shown = survey.settings.elevation_deg.size
    return {
        "azimuth_deg": survey.azimuth_deg.tolist(),
        "elevation_deg": survey.settings.elevation_deg.tolist(),
        "horizon_deg": rounded(survey.horizon.whole_deg),
        "results": [
            {
                "freq_mhz": each.freq_mhz,
                "label": each.stack.label,
                "gain_dbi": rounded(each.gain_dbi[:, :shown]),
                "fom_db": rounded(each.fom_db),
                "flat_fom_db": rounded(each.flat_fom_db),
                **impedance_json(each.impedance_ohm),
            }
            for each in survey.coverages
        ],
    }
