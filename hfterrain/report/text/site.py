"""A site's rankings in words and tables."""

from collections.abc import Sequence

import numpy as np

from hfterrain.core.bands import frequency_label
from hfterrain.core.units import format_length
from hfterrain.report.text.doubts import other_winners, parts_text
from hfterrain.report.text.wording import (
    Grid,
    against_flat,
    band_name,
    behind_cell,
    capitalised,
    impedance_text,
    listed,
    merit_cell,
    open_text,
    short,
    signed_db,
    study_facts,
)
from hfterrain.studies.merit.estimates import Estimate, weighted_mean
from hfterrain.studies.ranking import Ranking, Rankings


def path_title(ranking: Ranking) -> str:
    return f"{capitalised(ranking.path.title)} at {ranking.radial.azimuth_deg:.0f}°"


def site_facts(result: Rankings) -> list[tuple[str, str]]:
    base = format_length(result.rankings[0].radial.profile.base_height_m, result.stacks[0].unit, 0)
    return [*study_facts(result.site, result.settings), ("Base", f"{base} above sea level"), *_changes(result)]


def _changes(result: Rankings) -> list[tuple[str, str]]:
    """What the user's corrections did to the merits."""
    changes = [
        (float(change_db), ranking, curve)
        for ranking in result.rankings
        if ranking.corrections_db is not None
        for change_db, curve in zip(ranking.corrections_db, ranking.patterns.curves, strict=True)
    ]
    if not changes:
        return []
    low, high = (signed_db(end(change_db for change_db, _, _ in changes)) for end in (min, max))
    words = f"Your corrections change the merits that they touch by {low if low == high else f'{low} to {high}'} dB"
    if low != high:
        _, ranking, curve = max(changes, key=lambda each: abs(each[0]))
        words += f", most for {short(curve.title)} on {band_name(ranking.case.freq_mhz)}, {path_title(ranking)}"
    return [("Changes", f"{words}.")]


def overall_verdict(result: Rankings) -> str:
    """Which antenna is best on the whole. Bands that have different antennas get a sentence each."""
    groups = _groups(result)
    if len(groups) == 1:
        return _group_verdict(result.rankings)
    return " ".join(
        f"On {listed(list(dict.fromkeys(band_name(each.case.freq_mhz) for each in group)))}: {_group_verdict(group)}"
        for group in groups
    )


def _group_verdict(rankings: Sequence[Ranking]) -> str:
    if len(rankings) == 1:
        return verdict(rankings[0])
    weights, curves = [each.case.weight + 1e-12 for each in rankings], rankings[0].patterns.curves
    mean = _mean(rankings)
    mean_db = mean.value_db
    best = int(mean_db.argmax())
    flat = against_flat(mean_db[best] - np.average([each.flat_fom_db[best] for each in rankings], weights=weights))
    if len(curves) == 1:
        return f"On average, {curves[best].title} does {flat}."
    wins = sum(each.order[0] == best for each in rankings)
    return (
        f"{curves[best].title} has the highest mean merit, {mean_db[best]:.1f} dBi, which is {flat}. "
        f"It leads in {wins} of the {len(rankings)} cases."
    ) + other_winners(mean.by_counting_db, best, [curve.title for curve in curves])


def leading_merit(result: Rankings) -> tuple[str, Estimate]:
    """The antenna with the highest mean merit, and that merit, whose doubt a report explains."""
    group = max(_groups(result), key=lambda group: sum(each.case.weight for each in group))
    mean = _mean(group)
    best = int(mean.value_db.argmax())
    return group[0].patterns.curves[best].title, mean.only([best])


def doubt_text(result: Rankings) -> str:
    """What the leading antenna's error bar is made of."""
    title, merit = leading_merit(result)
    return parts_text(merit, f"the {'mean ' * (len(result.rankings) > 1)}merit of {title}")


def case_heading(ranking: Ranking) -> str:
    """The band, and how often it is open on the path."""
    band = ranking.case.statistics
    hours = "" if band.open_share is None else f", open {open_text(band)} of hours"
    return f"{frequency_label(ranking.case.freq_mhz)}{hours}"


def _groups(result: Rankings) -> list[list[Ranking]]:
    """The rankings, gathered by which antennas they are of."""
    groups: dict[tuple[int, ...], list[Ranking]] = {}
    for ranking in result.rankings:
        groups.setdefault(tuple(curve.index for curve in ranking.patterns.curves), []).append(ranking)
    return list(groups.values())


def _mean(rankings: Sequence[Ranking]) -> Estimate:
    return weighted_mean([each.merit for each in rankings], [each.case.weight for each in rankings])


def verdict(ranking: Ranking) -> str:
    best, *others = ranking.order
    labels = [curve.title for curve in ranking.patterns.curves]
    flat = against_flat(ranking.fom_db[best] - ranking.flat_fom_db[best])
    if not others:
        return f"{labels[best]} does {flat}."
    changes = other_winners(ranking.merit.by_counting_db, best, labels)
    if tied := [labels[index] for index in others if ranking.standings[index].tied]:
        return f"{labels[best]} ties with {listed(tied)}, and does {flat}.{changes}"
    margin_db = ranking.standings[others[0]].behind_db
    return f"{labels[best]} wins by {margin_db:.{1 if margin_db >= 0.1 else 2}f} dB, and does {flat}.{changes}"


def ranking_grid(ranking: Ranking) -> Grid:
    curves = ranking.patterns.curves
    feeds = any(curve.impedance_ohm for curve in curves)
    changes_db = ranking.corrections_db
    rows = [
        [
            short(curves[index].title),
            merit_cell(ranking.fom_db[index], ranking.standings[index]),
            behind_cell(ranking.standings[index]),
            signed_db(ranking.fom_db[index] - ranking.flat_fom_db[index]),
            *([] if changes_db is None else [signed_db(changes_db[index])]),
            *[impedance_text(curves[index].impedance_ohm)] * feeds,
        ]
        for index in ranking.order
    ]
    extras = [*([] if changes_db is None else ["Corrections (dB)"]), *["Feeds (ohms)"] * feeds]
    return Grid(["Antenna", "Merit (dBi)", "Behind (dB)", "Against flat (dB)", *extras], rows)


def winners_grid(result: Rankings) -> Grid:
    rows = []
    for ranking in result.rankings:
        best, *others = ranking.order
        lead = f"{ranking.standings[others[0]].behind_db:.1f}" if others else ""
        rows.append(
            [
                band_name(ranking.patterns.freq_mhz),
                path_title(ranking),
                short(ranking.patterns.curves[best].title),
                open_text(ranking.case.statistics),
                "tie" if any(standing.tied for standing in ranking.standings) else lead,
                signed_db(ranking.fom_db[best] - ranking.flat_fom_db[best]),
            ]
        )
    return Grid(["Band", "Path", "Best", "Open", "Lead (dB)", "Against flat (dB)"], rows, text_columns=3)
