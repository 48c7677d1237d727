"""Dividing a model's wires afresh, so that NEC-2 gives the answer that this solver does.

NEC-2 puts a source or load at the centre of a segment, and misjudges it unless the segments on either side are about
as long. This solver has neither rule, and MMANA and NEC-5 put theirs at the joints.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from hfterrain.antennas.files.nec.geometry import point_along
from hfterrain.antennas.mom.model import Place, Point, Wire, WireModel
from hfterrain.antennas.placement import terminal_wires

_LIKE_LENGTH = 1.25  # neighbours within this ratio are as good as equal
_GROWTH = 0.4  # the change in a segment's length, for each unit of distance
_SHORTEST_RADII = 2.5
_SAMPLES = 2000

Span = tuple[float, float]
"""From and to, in metres along a wire."""


def regraded(model: WireModel) -> WireModel:
    """The same antenna, with each place at the centre of a segment that has neighbours of its own length.

    Wires are cut into several where need be. A model that NEC-2 already handles well is returned as it is.
    """
    terminals = terminal_wires(model)
    lengths_at = _segment_lengths_at_ends(model)
    awkward = [
        place
        for place in dict.fromkeys(model.places)
        if not _is_centred(place, model)
        or (place.wire not in terminals and _has_odd_neighbour(place, model, lengths_at))
    ]
    if not awkward:
        return model
    gaps = {place: _gap_segment(place, model) for place in dict.fromkeys(model.places)}
    graded_from = [
        (_point(model.wires[place.wire], sum(gaps[place]) / 2), gaps[place][1] - gaps[place][0])
        for place in awkward
        if place.wire not in terminals
    ]
    wires: list[Wire] = []
    places: dict[Place, Place] = {}
    for index, wire in enumerate(model.wires):
        own = {place: span for place, span in gaps.items() if place.wire == index}
        joints_m = _joints_m(wire, list(own.values()), graded_from, _tee_joints_m(wire, lengths_at))
        for near_m, far_m, count in _even_runs(joints_m):
            for place, span in own.items():
                if near_m <= (centre_m := sum(span) / 2) <= far_m:
                    segment = min(int((centre_m - near_m) / (far_m - near_m) * count), count - 1)
                    places[place] = Place.on_segment(len(wires), segment, count)
            wires.append(replace(wire, start_m=_point(wire, near_m), end_m=_point(wire, far_m), segments=count))
    return replace(model.with_places(places.__getitem__), wires=tuple(wires))


def _point(wire: Wire, along_m: float) -> Point:
    return point_along(wire, along_m / wire.length_m)


def _key(point: Point) -> tuple[float, ...]:
    return tuple(round(value, 4) for value in point)


def _segment_lengths_at_ends(model: WireModel) -> dict[tuple[float, ...], list[float]]:
    lengths_at = defaultdict(list)
    for wire in model.wires:
        for end in (wire.start_m, wire.end_m):
            lengths_at[_key(end)].append(wire.length_m / wire.segments)
    return dict(lengths_at)


def _is_centred(place: Place, model: WireModel) -> bool:
    return abs(place.fraction * model.wires[place.wire].segments % 1 - 0.5) < 0.01


def _has_odd_neighbour(place: Place, model: WireModel, lengths_at: Mapping[tuple[float, ...], list[float]]) -> bool:
    wire = model.wires[place.wire]
    along = place.fraction * wire.segments
    ends = [end for end, is_near in ((wire.start_m, along < 1), (wire.end_m, along > wire.segments - 1)) if is_near]
    return any(max(lengths_at[_key(end)]) > _LIKE_LENGTH * min(lengths_at[_key(end)]) for end in ends)


def _gap_segment(place: Place, model: WireModel) -> Span:
    """The segment that has the capacitance of the place's gap. A gap at the end of a wire has half the usual width."""
    wire = model.wires[place.wire]
    step_m, centre_m = wire.length_m / wire.segments, place.fraction * wire.length_m
    near_m, far_m = max(centre_m - step_m / 2, 0.0), min(centre_m + step_m / 2, wire.length_m)
    least_m = min(_SHORTEST_RADII * wire.radius_m, step_m)
    return min(near_m, wire.length_m - least_m), max(far_m, least_m)


def _tee_joints_m(wire: Wire, lengths_at: Mapping[tuple[float, ...], list[float]]) -> list[float]:
    """The joints inside a wire at which others end, which must stay where they are."""
    fractions = (joint / wire.segments for joint in range(1, wire.segments))
    return [fraction * wire.length_m for fraction in fractions if _key(point_along(wire, fraction)) in lengths_at]


def _joints_m(
    wire: Wire, gaps: Sequence[Span], graded_from: Sequence[tuple[Point, float]], tees_m: Sequence[float]
) -> list[float]:
    """Segments as long as the wire's own, but tending to that of each gap in `graded_from` as they near it."""
    step_m = wire.length_m / wire.segments
    along_m = np.linspace(0, wire.length_m, _SAMPLES)
    points_m = np.linspace(wire.start_m, wire.end_m, _SAMPLES)
    size_m = np.full(_SAMPLES, step_m)
    for centre_m, gap_m in sorted(graded_from, key=lambda gap: -gap[1]):
        slack_m = _GROWTH * np.maximum(np.linalg.norm(points_m - centre_m, axis=1) - 1.5 * gap_m, 0)
        size_m = np.clip(size_m, gap_m - slack_m, max(gap_m, _SHORTEST_RADII * wire.radius_m) + slack_m)
    counted = np.concatenate(([0], np.cumsum(np.diff(along_m) * 2 / (size_m[1:] + size_m[:-1]))))

    fixed_m = [0.0]
    for cut_m in sorted({*tees_m, *(end_m for gap in gaps for end_m in gap)}):
        if min(cut_m - fixed_m[-1], wire.length_m - cut_m) > 0.2 * size_m.min():
            fixed_m.append(cut_m)
    joints_m = [0.0]
    for near_m, far_m in pairwise([*fixed_m, wire.length_m]):
        first, last = np.interp((near_m, far_m), along_m, counted)
        is_gap = any(low_m < (near_m + far_m) / 2 < high_m for low_m, high_m in gaps)
        count = 1 if is_gap else max(round(last - first), 1)
        joints_m += [*np.interp(np.linspace(first, last, count + 1)[1:-1], counted, along_m).tolist(), far_m]
    return joints_m


def _even_runs(joints_m: Sequence[float]) -> list[tuple[float, float, int]]:
    """The start, end and count of each run of equal segments."""
    runs: list[tuple[float, float, int]] = []
    for near_m, far_m in pairwise(joints_m):
        if runs and math.isclose((runs[-1][1] - runs[-1][0]) / runs[-1][2], far_m - near_m, rel_tol=1e-4):
            runs[-1] = (runs[-1][0], far_m, runs[-1][2] + 1)
        else:
            runs.append((near_m, far_m, 1))
    return runs
