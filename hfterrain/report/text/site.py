"""A site's rankings in words and tables."""

import numpy as np

from hfterrain.core.bands import frequency_label
from hfterrain.core.units import format_length
from hfterrain.report.text.wording import (
    Grid,
    against_flat,
    behind_cell,
    impedance_text,
    merit_cell,
    short,
    signed_db,
    study_facts,
)
from hfterrain.studies.ranking import Ranking, SiteResult


def path_title(ranking: Ranking) -> str:
    title = ranking.path.title
    return f"{title[:1].upper()}{title[1:]} at {ranking.radial.azimuth_deg:.0f}°"


def site_facts(result: SiteResult) -> list[tuple[str, str]]:
    base = format_length(result.rankings[0].radial.profile.base_height_m, result.stacks[0].unit, 0)
    return [*study_facts(result.site, result.settings), ("Base", f"{base} above sea level")]


def overall_verdict(result: SiteResult) -> str:
    if len(result.rankings) == 1:
        return verdict(result.rankings[0])
    mean_db = np.mean([ranking.fom_db for ranking in result.rankings], axis=0)
    best = int(mean_db.argmax())
    label = result.stacks[best].label
    flat = against_flat(mean_db[best] - np.mean([ranking.flat_fom_db[best] for ranking in result.rankings]))
    if len(result.stacks) == 1:
        return f"On average, {label} does {flat}."
    wins = sum(ranking.order[0] == best for ranking in result.rankings)
    return (
        f"{label} has the highest mean merit, {mean_db[best]:.1f} dBi, which is {flat}. "
        f"It leads in {wins} of the {len(result.rankings)} cases."
    )


def verdict(ranking: Ranking) -> str:
    best, *others = ranking.order
    labels = [curve.stack.label for curve in ranking.patterns.curves]
    flat = against_flat(ranking.fom_db[best] - ranking.flat_fom_db[best])
    if not others:
        return f"{labels[best]} does {flat}."
    if tied := [labels[index] for index in others if ranking.standings[index].tied]:
        return f"{labels[best]} ties with {' and '.join(tied)}, and does {flat}."
    margin_db = ranking.standings[others[0]].behind_db
    return f"{labels[best]} wins by {margin_db:.{1 if margin_db >= 0.1 else 2}f} dB, and does {flat}."


def ranking_grid(ranking: Ranking) -> Grid:
    curves = ranking.patterns.curves
    feeds = any(curve.impedance_ohm for curve in curves)
    rows = [
        [
            short(curves[index].stack.label),
            merit_cell(ranking.fom_db[index], ranking.standings[index]),
            behind_cell(ranking.standings[index]),
            signed_db(ranking.fom_db[index] - ranking.flat_fom_db[index]),
            *[impedance_text(curves[index].impedance_ohm)] * feeds,
        ]
        for index in ranking.order
    ]
    return Grid(["Antenna", "Merit (dBi)", "Behind (dB)", "Against flat (dB)", *["Feeds (ohms)"] * feeds], rows)


def winners_grid(result: SiteResult) -> Grid:
    rows = []
    for ranking in result.rankings:
        best, *others = ranking.order
        lead = f"{ranking.standings[others[0]].behind_db:.1f}" if others else ""
        rows.append(
            [
                frequency_label(ranking.patterns.freq_mhz).split(" (")[0],
                path_title(ranking),
                short(result.stacks[best].label),
                "tie" if any(standing.tied for standing in ranking.standings) else lead,
                signed_db(ranking.fom_db[best] - ranking.flat_fom_db[best]),
            ]
        )
    return Grid(["Band", "Path", "Best", "Lead (dB)", "Against flat (dB)"], rows, text_columns=3)
