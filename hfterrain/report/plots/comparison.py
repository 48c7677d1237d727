"""Drawing what each plan gains over today."""

import numpy as np
from matplotlib.figure import Figure

from hfterrain.report.plots.figures import colour, new_figure, plain, style_axes
from hfterrain.report.text.wording import band_name, capitalised, short
from hfterrain.studies.comparison import Comparison
from hfterrain.studies.merit.estimates import Estimate

_MARKERS = "osD^vP"


def comparison_figure(comparison: Comparison) -> Figure:
    """A row for each band and path, with the mean on top. With one plan only, it shows that plan's merits."""
    today, *others = comparison.plans
    rows = [f"{band_name(r.case.freq_mhz)}, {capitalised(r.path.title)}" for r in comparison.detail.rankings]
    series: list[tuple[str, list[Estimate | None]]] = [(plan.name, [plan.gain, *plan.gains]) for plan in others]
    series = series or [(today.name, [today.merit, *(case.merit if case else None for case in today.cases)])]
    figure = new_figure(7.5, 1.7 + (len(rows) + 1) * (0.2 + 0.08 * len(series)))
    axes = figure.add_subplot()
    for index, (name, estimates) in enumerate(series):
        known = np.array([(row, e.value_db[0], e.spread_db[0]) for row, e in enumerate(estimates) if e]).reshape(-1, 3)
        offset = 0.7 * ((index + 0.5) / len(series) - 0.5)
        style = {"fmt": _MARKERS[index % len(_MARKERS)], "color": colour(index), "label": plain(short(name))}
        axes.errorbar(known[:, 1], known[:, 0] + offset, xerr=known[:, 2], **style)  # type: ignore[arg-type]
    axes.axhspan(-0.5, 0.5, color="black", alpha=0.06, linewidth=0)
    if others:
        axes.axvline(0, color="#333333", linewidth=1)
    axes.set_yticks(range(len(rows) + 1), ["Weighted mean", *map(plain, rows)])
    axes.set_ylim(len(rows) + 0.5, -0.5)
    x_label = f"Gain over “{plain(short(today.name))}” (dB)" if others else "Merit (dBi)"
    style_axes(axes, f"{x_label}; the bars are one spread", "", comparison.detail.site.name)
    figure.legend(loc="outside lower center", ncols=min(len(series), 3), frameon=False)
    return figure
