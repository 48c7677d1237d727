"""The error bar in words: its parts, the largest, and what the user can do about it."""

from collections.abc import Mapping, Sequence

import numpy as np

from hfterrain.report.text.wording import Grid, listed
from hfterrain.studies.merit.estimates import Estimate

_WORTH_SAYING_DB = 0.1
# For each part: its name for people, and what would shrink it.
PART_WORDS = {
    "terrain": (
        "the map's heights",
        "Finer, bare-earth terrain would shrink it, and so would your own survey of the ground near the tower.",
    ),
    "angles": (
        "the take-off angles",
        "Nobody has measured them well, so prefer a choice that does well under every counting, or a stack that "
        "covers more angles. If you trust a table of your own, give it with `stats`.",
    ),
    "soil": ("the soil", "If you know your soil, give it with `ground`. It moves antennas of one kind alike."),
    "trees": ("the trees", "How much a wood absorbs is poorly known, so prefer a height that clears the treetops."),
    "sideways": ("the ground to the sides", "To settle it, run the same again with `engine = 3d`."),
}


def parts_text(estimate: Estimate, what: str, choice: int = 0) -> str:
    """A sentence on the parts of one choice's spread, and one on what to do. `what` names the figure."""
    parts_db = {part: float(each[choice]) for part, each in estimate.spread_parts_db.items()}
    largest = max(parts_db, key=parts_db.__getitem__)
    if parts_db[largest] < _WORTH_SAYING_DB / 2:
        return f"The doubt in {what} is under 0.1 dB."
    shown = [f"{part} {spread_db:.1f}" for part, spread_db in parts_db.items() if spread_db >= _WORTH_SAYING_DB / 2]
    name, advice = PART_WORDS[largest]
    return (
        f"The ± {estimate.spread_db[choice]:.1f} dB in {what} is made of {listed(shown)}. "
        f"The largest is {name}. {advice}"
    )


def parts_grid(estimates: Sequence[tuple[str, Estimate]]) -> Grid:
    """A row of parts, in dB, for each named estimate of one choice."""
    rows = [
        [name, *(f"{spread_db[0]:.1f}" for spread_db in each.spread_parts_db.values()), f"{each.spread_db[0]:.1f}"]
        for name, each in estimates
    ]
    return Grid(["± in dB", *(part.capitalize() for part in PART_WORDS), "In all"], rows)


def other_winners(by_counting_db: Mapping[str, np.ndarray], winner: int, names: Sequence[str]) -> str:
    """A sentence, with a space before it, if some counting of the angles prefers another choice. Otherwise nothing."""
    others = []
    for counting, merits_db in by_counting_db.items():
        lead_db = float(merits_db.max() - merits_db[winner])
        if lead_db >= _WORTH_SAYING_DB:
            others.append(f"{counting} prefers {names[int(merits_db.argmax())]} by {lead_db:.1f} dB")
    return f" The winner changes with how the angles are counted: {listed(others)}." if others else ""
