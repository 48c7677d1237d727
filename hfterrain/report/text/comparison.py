"""A comparison of plans in words and tables."""

from collections.abc import Sequence

from hfterrain.report.text.doubts import other_winners, parts_grid, parts_text
from hfterrain.report.text.wording import Grid, band_name, capitalised, listed, open_text, short, signed_db
from hfterrain.studies.comparison import WORTHWHILE_DB, Comparison, PlanResult
from hfterrain.studies.merit.estimates import side_by_side

_REFERENCE_W = 100
_MOST_LOSSES_NAMED = 3
_LOSS_WORTH_NAMING_DB = 0.3


def comparison_verdict(comparison: Comparison) -> str:
    """Which plan to choose, what it gains, how sure that is, what it equals in power, and where it loses."""
    today, *others = comparison.plans
    if not others:
        merit = f", with a mean merit of {today.merit.value_db[0]:.1f} dBi" if today.merit else ""
        return f"“{today.name}” is the only plan{merit}. Add another to see whether a change is worth it."
    winner = comparison.winner
    if winner is None:
        return " ".join([_stay_put(comparison), *_bands_added_by_others(comparison)])
    assert winner.gain_db is not None and winner.gain_spread_db is not None
    sureness = "a sure gain" if winner.gain_db > 2 * winner.gain_spread_db else "a likely gain, but not a sure one"
    sentences = [
        f"“{winner.name}” is {'the best plan' if len(others) > 1 else 'better'}: {_gain_text(winner)} over "
        f"“{today.name}”, which is {sureness}, and like raising {_REFERENCE_W} W to {power_text(winner.gain_db)}.",
        _losses(comparison, winner),
        *_as_good(comparison, winner),
    ]
    if added := comparison.bands_added(winner):
        sentences.append(f"It also adds {_bands(added)}.")
    rated = [(plan, plan.gain) for plan in comparison.plans if plan.gain and not comparison.bands_lost(plan)]
    plans = [plan for plan, _ in rated]
    if winner not in plans:
        return " ".join(sentences)
    by_counting_db = side_by_side([gain for _, gain in rated]).by_counting_db
    return " ".join(sentences) + other_winners(by_counting_db, plans.index(winner), [f"“{p.name}”" for p in plans])


def comparison_doubt(comparison: Comparison) -> str:
    """What the error bar of the figure that decides the verdict is made of."""
    today, *others = comparison.plans
    leader = comparison.winner or max((p for p in others if p.gain), key=lambda p: p.gain_db or 0, default=None)
    if leader and leader.gain:
        return parts_text(leader.gain, f"the gain of “{leader.name}”")
    return parts_text(today.merit, f"the merit of “{today.name}”") if today.merit else ""


def comparison_parts_grid(comparison: Comparison) -> Grid:
    """The parts of the error bar: of today's merit, and of each other plan's gain."""
    today, *others = comparison.plans
    rows = [(f"Merit of {today.name}", today.merit), *((f"Gain of {plan.name}", plan.gain) for plan in others)]
    return parts_grid([(name, estimate) for name, estimate in rows if estimate])


def openings_grid(comparison: Comparison) -> Grid:
    """Bands by targets: the share of all hours in which each is open."""
    rows: dict[float, list[str]] = {}
    for ranking in comparison.detail.rankings:
        cell = open_text(ranking.case.statistics) + ("" if ranking.case.weight else " (not counted)")
        rows.setdefault(ranking.case.freq_mhz, [band_name(ranking.case.freq_mhz)]).append(cell)
    return Grid(["Band", *_path_titles(comparison)], list(rows.values()))


def _path_titles(comparison: Comparison) -> list[str]:
    paths = dict.fromkeys(ranking.path for ranking in comparison.detail.rankings)
    return [capitalised(path.title) if path.has_target else f"{path.azimuth_deg:.0f}°" for path in paths]


def power_text(gain_db: float) -> str:
    """The power that does for the reference transmitter what this gain does, to two figures."""
    return f"{float(f'{_REFERENCE_W * 10 ** (gain_db / 10):.2g}'):,.0f} W"


def _gain_text(plan: PlanResult) -> str:
    return f"{signed_db(plan.gain_db or 0)} ± {plan.gain_spread_db:.1f} dB"


def _bands(freqs_mhz: Sequence[float]) -> str:
    return listed([band_name(each) for each in freqs_mhz])


def _stay_put(comparison: Comparison) -> str:
    today, *others = comparison.plans
    rated = [plan for plan in others if plan.gain_db is not None]
    if not rated:
        return f"No other plan shares a band with “{today.name}”, so there is no gain to measure."
    best = max(rated, key=lambda plan: plan.gain_db or 0)
    gain_db = best.gain_db or 0
    if gain_db < -0.05:
        reason = f"loses {-gain_db:.1f} ± {best.gain_spread_db:.1f} dB"
    elif gain_db < WORTHWHILE_DB:
        reason = f"gains {_gain_text(best)}, which is too little to hear"
    else:
        reason = f"gains {_gain_text(best)}, which is less than the doubt in it"
    which = f"The nearest, “{best.name}”," if len(others) > 1 else f"“{best.name}”"
    return f"Stay put: no plan is clearly better than “{today.name}”. {which} {reason}."


def _bands_added_by_others(comparison: Comparison) -> list[str]:
    added = [(plan, comparison.bands_added(plan)) for plan in comparison.plans[1:]]
    return [f"“{plan.name}” does add {_bands(bands)}." for plan, bands in added if bands]


def _losses(comparison: Comparison, plan: PlanResult) -> str:
    losses = sorted(
        (float(gain.value_db[0]), f"on {band_name(ranking.case.freq_mhz)} to {ranking.path.title}")
        for ranking, gain in zip(comparison.detail.rankings, plan.gains, strict=True)
        if gain and ranking.case.weight and gain.value_db[0] < -_LOSS_WORTH_NAMING_DB
    )
    clauses = []
    if losses:
        named = [f"{-loss_db:.1f} dB {where}" for loss_db, where in losses[:_MOST_LOSSES_NAMED]]
        if more := len(losses) - len(named):
            named.append(f"less in {more} other case{'s' * (more > 1)}")
        clauses.append(f"loses {listed(named)}")
    if lost := comparison.bands_lost(plan):
        clauses.append(f"gives up {_bands(lost)}")
    return f"It {', and '.join(clauses)}." if clauses else "It loses nowhere by enough to matter."


def _as_good(comparison: Comparison, winner: PlanResult) -> list[str]:
    """Another plan may be cheaper, so one that ties with the winner is named."""
    tied = []
    for plan in comparison.plans[1:]:
        margin = comparison.margin(winner, plan) if plan is not winner and plan.is_clearly_better else None
        if margin and abs(margin.value_db[0]) <= margin.spread_db[0]:
            tied.append(f"“{plan.name}”")
    return [f"{listed(tied)} cannot be told from it."] if tied else []


def plans_grid(comparison: Comparison) -> Grid:
    """A row for each plan."""
    rows = []
    for plan in comparison.plans:
        merit = f"{plan.merit.value_db[0]:.1f} ± {plan.merit.spread_db[0]:.1f}" if plan.merit else "–"
        if plan is comparison.plans[0]:
            rows.append([plan.name, merit, "today", f"{_REFERENCE_W} W"])
        elif plan.gain_db is None:
            rows.append([plan.name, merit, "–", "–"])
        else:
            rows.append([plan.name, merit, _gain_text(plan).removesuffix(" dB"), power_text(plan.gain_db)])
    return Grid(["Plan", "Merit (dBi)", "Over today (dB)", f"{_REFERENCE_W} W acts as"], rows)


def plan_grid(comparison: Comparison, plan: PlanResult) -> Grid:
    """Bands by targets: the merit in dBi, and in brackets the gain over today."""
    cells: dict[float, list[str]] = {}
    antennas: dict[float, dict[str, None]] = {}
    for ranking, case, gain in zip(comparison.detail.rankings, plan.cases, plan.gains, strict=True):
        freq_mhz = ranking.case.freq_mhz
        cell = f"{case.fom_db:.1f}" if case else "–"
        if gain and plan is not comparison.plans[0]:
            cell += f" ({signed_db(float(gain.value_db[0]))})"
        cells.setdefault(freq_mhz, []).append(cell)
        antennas.setdefault(freq_mhz, {})[short(case.curve.stack.label) if case else "none"] = None
    rows = [[band_name(freq_mhz), " or ".join(antennas[freq_mhz]), *row] for freq_mhz, row in cells.items()]
    return Grid(["Band", "Antenna", *_path_titles(comparison)], rows, text_columns=2)
