"""A solved wire model as tables."""

import math
from dataclasses import replace

from rich import box
from rich.console import RenderableType
from rich.table import Table

from hfterrain.antennas.mom.model import WireModel
from hfterrain.antennas.placement import mounting_point
from hfterrain.studies.antenna import AntennaStudy, FrequencyResult


def ohms(impedance_ohm: complex) -> str:
    """An impedance as it is usually written, such as 50.2 - j0.2, without its unit."""
    reactance_ohm = round(impedance_ohm.imag, 1)
    decimals = 3 if abs(impedance_ohm.real) < 1 else 1
    return f"{impedance_ohm.real:.{decimals}f} {'-' if reactance_ohm < 0 else '+'} j{abs(reactance_ohm):.1f}"


def antenna_tables(study: AntennaStudy) -> list[RenderableType]:
    """The lines that describe the model, and a table with a row for each frequency and feed."""
    model = study.solution.model
    several = len(model.sources) > 1
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    headings = ("Impedance Ω", f"SWR {study.reference_ohm:g} Ω", "Gain dBi", "F/B dB", "Phi", "Elevation", "Efficiency")
    for heading in ("MHz", *["Feed"] * several, *headings):
        table.add_column(heading, justify="right", overflow="fold")
    decimals = max(len(f"{result.freq_mhz:.4f}".rstrip("0").partition(".")[2]) for result in study.results)
    for result in study.results:
        for index, (impedance_ohm, swr) in enumerate(zip(result.impedance_ohm, result.swr, strict=True)):
            feed = (*[str(index + 1)] * several, ohms(impedance_ohm), _swr_text(swr))
            table.add_row(*(("", *feed) if index else (f"{result.freq_mhz:.{decimals}f}", *feed, *_pattern(result))))
    lines = [
        f"{study.label}: {_counted(len(model.wires), 'wire')}, {_counted(model.segments, 'segment')}",
        f"Ground ({study.ground_origin}): {study.solution.ground}",
    ]
    if study.solution.ground.kind != "free-space":
        lines.append(f"Height: {mounting_point(model)[2]:.2f} m")
    if several:
        lines += [f"Feed {number}: {model.wire_name(feed.place.wire)}" for number, feed in enumerate(model.sources, 1)]
    if _is_split_source(model):
        whole = f"{ohms(sum(study.featured.impedance_ohm))} Ω at {study.featured.freq_mhz:g} MHz"
        lines.append(f"The two feeds are side by side. As one split source, they add up to {whole}.")
    return [*lines, table, "Phi runs from the model's +x axis towards +y. Efficiency leaves out loss in the ground."]


def _is_split_source(model: WireModel) -> bool:
    """Whether the only feeds are equal, and on two segments that meet, as EZNEC exports a split source."""
    if len(model.sources) != 2 or abs(model.sources[0].value) != abs(model.sources[1].value):
        return False
    ends_m = []
    for place in (feed.place for feed in model.sources):
        half = 0.5 / model.wires[place.wire].segments
        ends_m.append([model.position_m(replace(place, fraction=place.fraction + step)) for step in (-half, half)])
    return any(math.dist(one, other) < 1e-4 for one in ends_m[0] for other in ends_m[1])


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _swr_text(swr: float | None) -> str:
    return "-" if swr is None else f"{swr:.2f}" if swr < 100 else ">100"


def _pattern(result: FrequencyResult) -> tuple[str, ...]:
    return (
        f"{result.max_gain_dbi:.2f}",
        f"{abs(result.front_to_back_db):.1f}",
        f"{round(result.phi_deg) % 360}°",
        f"{round(result.elevation_deg)}°",
        f"{result.efficiency:.1%}",
    )
