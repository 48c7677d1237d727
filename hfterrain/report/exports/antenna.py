"""A solved wire model as CSV."""

from hfterrain.report.exports.spreadsheet import csv_text
from hfterrain.report.json.antenna import pattern_figures, six_figures
from hfterrain.studies.antenna import AntennaStudy


def antenna_csv(study: AntennaStudy) -> str:
    """One row for each frequency and feed."""
    heading = ["freq_mhz", "feed", "resistance_ohm", "reactance_ohm", "swr", *pattern_figures(study.featured)]
    rows = [
        [
            each.freq_mhz,
            feed,
            six_figures(z.real),
            six_figures(z.imag),
            swr and six_figures(swr),
            *pattern_figures(each).values(),
        ]
        for each in study.results
        for feed, (z, swr) in enumerate(zip(each.impedance_ohm, each.swr, strict=True), 1)
    ]
    return csv_text([heading, *rows])
