"""Geometry: where the rays from a point go, with any reflections on the way.

A beam is a fan of rays that have met the same plates, and so seem to come from one apex: the point itself or an image
of it. Beams are followed whole, so that no ray is missed between samples. Directions are angles from +x.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from hfterrain.core.arrays import ComplexArray, FloatArray, IntArray
from hfterrain.core.jit import kernel
from hfterrain.uth.plates import Plates
from hfterrain.uth.wedge import fresnel, phasor

UP = math.pi / 2
# Grazing rays skip along a hollow many times, and each that is left out makes a step in the pattern.
MAX_REFLECTIONS = 8

BEAM = np.dtype(
    [
        ("origin", np.int64),  # the number of the antenna or the edge that it set out from
        ("parent", np.int64),  # the beam that it is a reflection of, or -1
        ("plate", np.int64),  # the plate that it leaves, or sets out above
        ("reflections", np.int64),
        ("side", np.int64),  # the sign of its travel along x
        ("x_m", np.float64),  # the apex
        ("z_m", np.float64),
        ("low_rad", np.float64),  # its bounds, up from level on its own side; once followed, those of what escapes
        ("high_rad", np.float64),
    ]
)
# A ray that ends on an edge.
LEG = np.dtype(
    [
        ("origin", np.int64),
        ("beam", np.int64),
        ("edge", np.int64),
        ("launch_rad", np.float64),
        ("arrival_rad", np.float64),  # where it comes from, measured round from the plate behind the edge
        ("length_m", np.float64),
        ("factor", np.complex128),  # reflections, phase and spreading
        (
            "slope_per_rate",
            np.complex128,
        ),  # the slope across its end, over jk, of a field that varies with launch angle
    ]
)
# A ray that leaves for the sky.
EXIT = np.dtype(
    [
        ("origin", np.int64),
        ("beam", np.int64),
        ("elevation", np.int64),  # an index into the elevations asked for
        ("launch_rad", np.float64),
        ("factor", np.complex128),  # reflections, and the phase referred to the foot of the tower
    ]
)


class Paths(NamedTuple):
    """All the rays from a set of points. Legs and exits are in order of their origin."""

    beams: np.ndarray
    legs: np.ndarray
    exits: np.ndarray


def paths_from_antennas(
    plates: Plates, x_m: FloatArray, z_m: FloatArray, elevation_rad: FloatArray, wavenumber: float
) -> Paths:
    """The rays that leave each of the points, which are above the ground, in all directions."""
    seeds = np.zeros(2 * x_m.size, BEAM)
    seeds["origin"] = np.arange(seeds.size) // 2
    seeds["side"] = np.tile([1, -1], x_m.size)
    seeds["x_m"], seeds["z_m"] = np.repeat(x_m, 2), np.repeat(z_m, 2)
    seeds["plate"] = np.searchsorted(plates.x_m, seeds["x_m"]) - 1
    seeds["low_rad"] = -UP
    return _paths(plates, seeds, False, elevation_rad, wavenumber)


def paths_from_edges(plates: Plates, elevation_rad: FloatArray, wavenumber: float) -> Paths:
    """The rays that leave each edge and keep going forward."""
    edges = np.arange(1, plates.x_m.size - 1)
    seeds = np.zeros(edges.size, BEAM)
    seeds["origin"] = seeds["plate"] = edges
    seeds["side"] = 1
    seeds["x_m"], seeds["z_m"] = plates.x_m[edges], plates.z_m[edges]
    seeds["low_rad"] = plates.slope_rad[edges]
    return _paths(plates, seeds, True, elevation_rad, wavenumber)


def reflection_points(plates: Plates, beams: np.ndarray, beam: int, direction_rad: float) -> list[tuple[float, float]]:
    """Where the ray of a beam that ends up in the given direction met the ground, in the order of travel."""
    points = []
    while beams["parent"][beam] >= 0:
        plate, x_m, z_m = (beams[name][beam] for name in ("plate", "x_m", "z_m"))
        slope_rad = plates.slope_rad[plate]
        corner = max(plate, 1)
        depth_m = (plates.z_m[corner] - z_m) * math.cos(slope_rad) - (plates.x_m[corner] - x_m) * math.sin(slope_rad)
        reach_m = depth_m / math.sin(direction_rad - slope_rad)
        points.append((float(x_m + reach_m * math.cos(direction_rad)), float(z_m + reach_m * math.sin(direction_rad))))
        beam, direction_rad = beams["parent"][beam], 2 * slope_rad - direction_rad
    return points[::-1]


def _paths(plates: Plates, seeds: np.ndarray, from_edges: bool, elevation_rad: FloatArray, wavenumber: float) -> Paths:
    seeds["parent"], seeds["high_rad"] = -1, UP
    room = 32 * seeds.size + 2 * plates.x_m.size
    while True:
        beams, legs = np.empty(room, BEAM), np.empty(room, LEG)
        beam_count, leg_count = _follow(*plates, seeds, from_edges, wavenumber, beams, legs)
        if beam_count >= 0:
            break
        room *= 4
    beams = beams[:beam_count]
    order = np.argsort(elevation_rad)
    first = np.searchsorted(elevation_rad[order], beams["low_rad"])
    last = np.searchsorted(elevation_rad[order], beams["high_rad"])
    counts = np.where(beams["side"] > 0, np.maximum(last - first, 0), 0)
    exits = np.empty(counts.sum(), EXIT)
    _escape(plates.slope_rad, plates.impedance, beams, first, counts, order, elevation_rad, wavenumber, exits)
    return Paths(beams, legs[:leg_count], exits)


@kernel
def _follow(
    x_m: FloatArray,
    z_m: FloatArray,
    slope_rad: FloatArray,
    impedance: ComplexArray,
    seeds: np.ndarray,
    from_edges: bool,
    wavenumber: float,
    beams: np.ndarray,
    legs: np.ndarray,
) -> tuple[int, int]:
    """Fill in the beams and legs that the seeds give rise to, and count them. The counts are -1 if room runs out.

    Each beam is swept over the vertices ahead of it. A vertex that stands above its lower bound takes the rays below
    that vertex, which become a reflected beam.
    """
    # From a plain 0, numba would compile each callee twice.
    beam_count: Any = np.int64(0)
    leg_count = index = beam_count
    for seed in range(seeds.size):
        beams[beam_count] = seeds[seed]
        beam_count += 1
        while index < beam_count:
            if max(beam_count, leg_count) + x_m.size + 2 > beams.size:
                return -1, -1
            beam = beams[index]
            side = beam["side"]
            vertex = beam["plate"] + (side > 0)
            if from_edges and beam["parent"] < 0 and vertex < x_m.size - 1:
                length_m = math.hypot(x_m[vertex] - beam["x_m"], z_m[vertex] - beam["z_m"])
                _reach(
                    slope_rad, impedance, beams, index, vertex, beam["low_rad"], length_m, wavenumber, legs[leg_count]
                )
                # Along a plate, the ray and its own reflection are one, and both edges have counted the pair.
                legs[leg_count]["factor"] *= 0.5
                leg_count += 1
            if from_edges or beam["parent"] >= 0:
                vertex += side
            gradient = math.tan(beam["low_rad"])
            while 0 <= vertex < x_m.size and beam["low_rad"] < beam["high_rad"]:
                run_m, rise_m = side * (x_m[vertex] - beam["x_m"]), z_m[vertex] - beam["z_m"]
                if rise_m > gradient * run_m:
                    angle_rad = math.atan2(rise_m, run_m)
                    if angle_rad < beam["high_rad"] and 0 < vertex < x_m.size - 1:
                        length_m = math.hypot(run_m, rise_m)
                        _reach(
                            slope_rad, impedance, beams, index, vertex, angle_rad, length_m, wavenumber, legs[leg_count]
                        )
                        leg_count += 1
                    if beam["reflections"] < MAX_REFLECTIONS:
                        top_rad = min(angle_rad, beam["high_rad"])
                        plate = vertex - (side > 0)
                        beam_count = _reflect(x_m, z_m, slope_rad, beams, index, plate, top_rad, from_edges, beam_count)
                    beam["low_rad"], gradient = angle_rad, rise_m / run_m
                vertex += side
            index += 1
    return beam_count, leg_count


@kernel
def _reflect(
    x_m: FloatArray,
    z_m: FloatArray,
    slope_rad: FloatArray,
    beams: np.ndarray,
    index: int,
    plate: int,
    top_rad: float,
    forward_only: bool,
    count: int,
) -> int:
    """Add the reflection of a beam's rays below `top_rad`, in two parts if it spans the vertical. Return the count."""
    beam = beams[index]
    sine, cosine = math.sin(slope_rad[plate]), math.cos(slope_rad[plate])
    corner = max(plate, 1)
    height_m = (beam["z_m"] - z_m[corner]) * cosine - (beam["x_m"] - x_m[corner]) * sine
    tilt_rad = 2 * beam["side"] * slope_rad[plate]
    side, low_rad, high_rad = beam["side"], tilt_rad - top_rad, tilt_rad - beam["low_rad"]
    for _ in range(1 if forward_only else 2):
        if low_rad < UP:
            image = beams[count]
            image["origin"], image["parent"], image["plate"] = beam["origin"], index, plate
            image["reflections"], image["side"] = beam["reflections"] + 1, side
            image["x_m"], image["z_m"] = beam["x_m"] + 2 * height_m * sine, beam["z_m"] - 2 * height_m * cosine
            image["low_rad"], image["high_rad"] = low_rad, min(high_rad, UP)
            count += 1
        side, low_rad, high_rad = -side, math.pi - high_rad, math.pi - low_rad
    return count


@kernel
def _reach(
    slope_rad: FloatArray,
    impedance: ComplexArray,
    beams: np.ndarray,
    index: int,
    edge: int,
    angle_rad: float,
    length_m: float,
    wavenumber: float,
    leg: np.void,
) -> None:
    """Fill in the leg that runs in a beam to an edge."""
    beam = beams[index]
    direction_rad = angle_rad if beam["side"] > 0 else -math.pi - angle_rad
    launch_rad, reflection = _retrace(slope_rad, impedance, beams, index, direction_rad)
    leg["origin"], leg["beam"], leg["edge"] = beam["origin"], index, edge
    leg["launch_rad"], leg["arrival_rad"], leg["length_m"] = launch_rad, slope_rad[edge - 1] - direction_rad, length_m
    # 1 / jks, turned over by each reflection, and tempered where a very short leg would let it grow without bound.
    phase, mirror = wavenumber * length_m, 1 - 2 * (beam["reflections"] % 2)
    leg["slope_per_rate"] = complex(0.0, -mirror * phase / (1 + phase * phase))
    leg["factor"] = reflection * phasor(-phase) * (1 / math.sqrt(length_m))


@kernel
def _escape(
    slope_rad: FloatArray,
    impedance: ComplexArray,
    beams: np.ndarray,
    first: IntArray,
    counts: IntArray,
    order: IntArray,
    elevation_rad: FloatArray,
    wavenumber: float,
    exits: np.ndarray,
) -> None:
    """Fill in the exits: for each beam, `counts` of the elevations in rising `order`, from the `first`."""
    filled = 0
    for index in range(beams.size):
        beam = beams[index]
        for rank in range(first[index], first[index] + counts[index]):
            angle_rad = elevation_rad[order[rank]]
            launch_rad, reflection = _retrace(slope_rad, impedance, beams, index, angle_rad)
            phase = wavenumber * (beam["x_m"] * math.cos(angle_rad) + beam["z_m"] * math.sin(angle_rad))
            ray = exits[filled]
            ray["origin"], ray["beam"], ray["elevation"] = beam["origin"], index, order[rank]
            ray["launch_rad"], ray["factor"] = launch_rad, reflection * phasor(phase)
            filled += 1


@kernel
def _retrace(
    slope_rad: FloatArray, impedance: ComplexArray, beams: np.ndarray, index: int, direction_rad: float
) -> tuple[float, complex]:
    """The direction in which a ray of a beam set out, and the product of its reflection coefficients."""
    reflection = 1.0 + 0.0j
    while beams[index]["parent"] >= 0:
        plate = beams[index]["plate"]
        reflection *= fresnel(abs(math.sin(direction_rad - slope_rad[plate])), impedance[plate])
        direction_rad = 2 * slope_rad[plate] - direction_rad
        index = beams[index]["parent"]
    return direction_rad, reflection
