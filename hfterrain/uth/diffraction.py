"""Diffraction from edge to edge, to any order, in one march away from the tower.

What travels along a leg is the sum of all the rays that came before, so the work grows with the number of legs and not
with the number of routes. The coefficients of a leg between edges serve every antenna.

On real ground each edge stands near the shadow boundaries of the edges before it, where their field is no simple ray.
So a leg carries two waves: one with the curvature of a wave from the edge that it left, and one with that of a wave
from the tower. They add up to the true field at the next edge, and are shared so that its diffraction makes up exactly
for the ray that it cuts off. Each has a slope as well as a value, for the same reason.
"""

import math
from typing import NamedTuple

import numpy as np

from hfterrain.core.arrays import ComplexArray, FloatArray, IntArray
from hfterrain.core.jit import kernel
from hfterrain.uth.beams import Paths
from hfterrain.uth.plates import Plates
from hfterrain.uth.wedge import COEFFICIENT, PROBE, WEDGE, aim, coefficients

# A wave is dropped if it could add no more than this share of its antenna's peak field.
NEGLIGIBLE = 4e-3
# Next to nothing comes back out of a slot this narrow, and the coefficient is singular when it closes.
NARROWEST_N = 0.1


class Diffraction(NamedTuple):
    """The outcome of the march."""

    wedges: np.ndarray  # one for each vertex
    radii_m: FloatArray  # [leg between edges, wave]
    waves: ComplexArray  # [leg between edges, antenna, wave, value or slope]
    field: ComplexArray  # [antenna, elevation]


def diffract(
    plates: Plates,
    antenna_legs: np.ndarray,
    antenna_waves: ComplexArray,
    peak_fields: FloatArray,
    paths: Paths,
    elevations: int,
    wavenumber: float,
) -> Diffraction:
    """March the antennas' waves [leg, value or slope] along the `paths` from the edges."""
    wedges = _wedges(plates, wavenumber)
    legs, exits = paths.legs, paths.exits
    radii_m = _radii_m(plates, legs, wavenumber)
    waves = np.zeros((legs.size, peak_fields.size, 2, 2), complex)
    field = np.zeros((peak_fields.size, elevations), complex)
    vertices = np.arange(wedges.size + 1)
    _march(
        wedges,
        antenna_legs,
        antenna_waves,
        *_by_edge(antenna_legs, vertices),
        legs,
        radii_m,
        waves,
        *_by_edge(legs, vertices),
        np.searchsorted(legs["origin"], vertices),
        exits,
        np.searchsorted(exits["origin"], vertices),
        NEGLIGIBLE * peak_fields,
        field,
    )
    return Diffraction(wedges, radii_m, waves, field)


def _wedges(plates: Plates, wavenumber: float) -> np.ndarray:
    wedges = np.zeros(plates.x_m.size, WEDGE)
    edges = wedges[1:-1]
    edges["n"] = 1 - np.diff(plates.slope_rad) / np.pi
    edges["back_rad"] = np.pi + plates.slope_rad[:-1]
    edges["impedance_behind"], edges["impedance_ahead"] = plates.impedance[:-1], plates.impedance[1:]
    edges["wavenumber"] = wavenumber
    return wedges


def _radii_m(plates: Plates, legs: np.ndarray, wavenumber: float) -> FloatArray:
    """The radii of each leg's two waves. They must differ, and do not depend on the antenna."""
    typical_height_m = 4 * np.pi / wavenumber
    from_tower_m = np.sqrt(plates.x_m**2 + plates.z_m**2 + typical_height_m**2)[legs["origin"]]
    length_m = legs["length_m"]
    return np.column_stack((length_m, length_m + np.maximum(from_tower_m, 0.2 * length_m)))


def _by_edge(legs: np.ndarray, vertices: IntArray) -> tuple[IntArray, IntArray]:
    """The legs in order of the edge that they reach, and where each edge's begin."""
    order = np.argsort(legs["edge"], kind="stable")
    return order, np.searchsorted(legs["edge"][order], vertices)


@kernel
def _march(
    wedges: np.ndarray,
    antenna_legs: np.ndarray,
    antenna_waves: ComplexArray,
    lit_order: IntArray,
    lit_start: IntArray,
    legs: np.ndarray,
    radii_m: FloatArray,
    waves: ComplexArray,
    in_order: IntArray,
    in_start: IntArray,
    out_start: IntArray,
    exits: np.ndarray,
    exit_start: IntArray,
    floors: FloatArray,
    field: ComplexArray,
) -> None:
    """At each edge in turn, diffract all that arrives into the legs that leave and into the far `field`."""
    for edge in range(wedges.size):
        wedge = wedges[edge]
        if wedge["n"] < NARROWEST_N:
            continue
        first_out, last_out = out_start[edge], out_start[edge + 1]
        leaving = exits[exit_start[edge] : exit_start[edge + 1]]
        probes = aim_probes(wedge, legs[first_out:last_out], leaving)
        along_legs = 2 * (last_out - first_out)
        table = np.empty(probes.size, COEFFICIENT)
        probed = np.zeros((floors.size, 2, probes.size), np.complex128)

        for index in lit_order[lit_start[edge] : lit_start[edge + 1]]:
            leg = antenna_legs[index]
            coefficients(wedge, leg["arrival_rad"], leg["length_m"], probes, table)
            radiate(table, antenna_waves[index, 0], antenna_waves[index, 1], along_legs, probed[leg["origin"]])
        for index in in_order[in_start[edge] : in_start[edge + 1]]:
            for which in range(2):
                known = False
                for column in range(floors.size):
                    value, slope = waves[index, column, which, 0], waves[index, column, which, 1]
                    if value != 0 or slope != 0:
                        if not known:
                            coefficients(wedge, legs[index]["arrival_rad"], radii_m[index, which], probes, table)
                            known = True
                        radiate(table, value, slope, along_legs, probed[column])

        for column in range(floors.size):
            for index in range(leaving.size):
                ray = leaving[index]
                field[column, ray["elevation"]] += ray["factor"] * probed[column, 0, along_legs + index]
            for index in range(first_out, last_out):
                probe, onward = 2 * (index - first_out), waves[index, column]
                relaunch(legs[index], radii_m[index], probed[column], probe, onward)
                _prune(onward, radii_m[index], wedge["wavenumber"], floors[column])


@kernel
def aim_probes(wedge: np.void, legs: np.ndarray, exits: np.ndarray) -> np.ndarray:
    """Two probes for each leg, at its end and infinitely far the same way, and then one for each exit."""
    probes = np.empty(2 * legs.size + exits.size, PROBE)
    for index in range(legs.size):
        aim(wedge, legs[index]["launch_rad"], 1 / legs[index]["length_m"], probes[2 * index])
        aim(wedge, legs[index]["launch_rad"], 0.0, probes[2 * index + 1])
    for index in range(exits.size):
        aim(wedge, exits[index]["launch_rad"], 0.0, probes[2 * legs.size + index])
    return probes


@kernel
def radiate(table: np.ndarray, value: complex, slope: complex, with_rate: int, probed: ComplexArray) -> None:
    """Add one wave's diffraction to `probed` [field or its rate with launch angle, probe]; rates for the first few."""
    for index in range(table.size):
        probed[0, index] += table[index]["plain"] * value + table[index]["by_arrival"] * slope
    for index in range(with_rate):
        probed[1, index] += table[index]["by_launch"] * value + table[index]["by_both"] * slope


@kernel
def relaunch(leg: np.void, radii_m: FloatArray, probed: ComplexArray, probe: int, waves: ComplexArray) -> None:
    """Turn the fields at a leg's two probes, from `probe` on, into its two `waves` [wave, value or slope].

    At the next edge's shadow boundary, a wave's value makes a step in proportion to √radius, and its slope a kink in
    proportion to √radius³. Those must match the far probe, while the waves add up to the near one.
    """
    factor = leg["factor"]
    growth = root_ratio = math.sqrt(radii_m[1] / radii_m[0])
    for kind in range(2):
        near, far = probed[kind, probe], probed[kind, probe + 1]
        from_tower = (far - near) * (1 / (growth - 1))
        waves[0, kind], waves[1, kind] = factor * (near - from_tower), factor * from_tower
        factor *= leg["slope_per_rate"]
        growth *= root_ratio * root_ratio


@kernel
def _prune(waves: ComplexArray, radii_m: FloatArray, wavenumber: float, floor: float) -> None:
    """Clear either of a leg's waves if it is too weak to matter."""
    for which in range(2):
        value, slope, radius_m = waves[which, 0], waves[which, 1], radii_m[which]
        power = (value * value.conjugate()).real + wavenumber * radius_m * (slope * slope.conjugate()).real
        if power * radius_m <= floor * floor:
            waves[which, 0] = waves[which, 1] = 0
