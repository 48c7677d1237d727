"""The pattern at one elevation, taken apart into its rays."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hfterrain.core.arrays import BoolArray, ComplexArray
from hfterrain.ground.scene import Source, Surface
from hfterrain.uth.beams import Paths, reflection_points
from hfterrain.uth.diffraction import NARROWEST_N, aim_probes, relaunch
from hfterrain.uth.engine import Optics, illuminate
from hfterrain.uth.wedge import COEFFICIENT, coefficients

# Routes from edge to edge are too many to list, so only this many bundles of them are opened, the strongest first.
MAX_OPENED = 400

Point = tuple[float, float]
Route = tuple[tuple[str, Point], ...]


@dataclass(frozen=True)
class Ray:
    """One way from the antenna to the sky.

    `kind` is `direct`, or a word for each point after the antenna's: `reflected, diffracted`. `points_m` are (x, z)
    from the foot of the tower. `field` is scaled and phased as an engine's is.
    """

    kind: str
    points_m: tuple[Point, ...]
    field: complex

    @property
    def interactions(self) -> list[tuple[str, Point]]:
        """What happens to the ray, and where."""
        return list(zip(self.kind.split(", "), self.points_m[1:], strict=False))


def trace_rays(surface: Surface, source: Source, elevation_deg: float, diffraction: bool) -> list[Ray]:
    """The rays that leave at one elevation, strongest first. Their fields add up to `utd_field`'s, or `go_field`'s.

    On rough ground, weak rays that end the same way are returned as one, on the route that brings the most.
    """
    optics = illuminate(surface, [source], np.array([elevation_deg]))
    found = [
        (_reflections(optics, optics.paths, ray["beam"], optics.elevation_rad[0]), field)
        for ray, field in zip(optics.paths.exits, optics.exit_fields(), strict=True)
    ]
    if diffraction:
        found += _Unraveller(optics).rays()
    antenna = (optics.antennas[0].x_m, optics.antennas[0].z_m)
    rays = [
        Ray(", ".join(word for word, _ in route) or "direct", (antenna, *(at for _, at in route)), complex(field))
        for route, field in found
    ]
    return sorted(rays, key=lambda ray: -abs(ray.field))


def _reflections(optics: Optics, paths: Paths, beam: int, direction_rad: float) -> Route:
    return tuple(("reflected", at) for at in reflection_points(optics.plates, paths.beams, beam, direction_rad))


@dataclass(frozen=True, eq=False)
class _Bundle:
    """All the rays that end with one leg and then one route to the sky."""

    leg: int
    onward: Route
    response: ComplexArray  # the far field for each unit of the leg's waves: [wave, value or slope]
    field: complex

    def __lt__(self, other: "_Bundle") -> bool:
        return abs(self.field) > abs(other.field)


class _Unraveller:
    """Works back from the sky through the waves that the march left on the legs.

    Legs from the antenna are numbered after those between edges, and their second wave is empty.
    """

    def __init__(self, optics: Optics) -> None:
        self.optics = optics
        self.paths, marched = optics.diffraction()
        self.wedges = marched.wedges
        lit = optics.paths.legs
        self.legs = np.concatenate((self.paths.legs, lit))
        self.radii_m = np.concatenate((marched.radii_m, np.column_stack((lit["length_m"], lit["length_m"]))))
        self.waves = np.concatenate((marched.waves[:, 0], np.stack((optics.waves(), np.zeros((lit.size, 2))), axis=1)))
        self.alive: BoolArray = np.abs(self.waves).sum(axis=2) > 0
        strength = np.abs(self.waves.sum(axis=1)).sum(axis=1)
        self.arriving: list[list[int]] = [[] for _ in self.wedges]
        for leg in np.argsort(-strength):
            if self.alive[leg].any() and self.wedges["n"][self.legs["edge"][leg]] >= NARROWEST_N:
                self.arriving[self.legs["edge"][leg]].append(leg)
        self.routes: dict[int, Route] = {}

    def rays(self) -> list[tuple[Route, complex]]:
        bundles = [bundle for index in range(self.paths.exits.size) for bundle in self._before_exit(index)]
        heapq.heapify(bundles)
        single, opened = [], 0
        while bundles and opened < MAX_OPENED:
            bundle = heapq.heappop(bundles)
            if self._leaves_antenna(bundle.leg):
                single.append(bundle)
                continue
            opened += 1
            for part in self._before_leg(bundle):
                heapq.heappush(bundles, part)
        return [(self._strongest_route(bundle.leg) + bundle.onward, bundle.field) for bundle in single + bundles]

    def _before_exit(self, index: int) -> Iterator[_Bundle]:
        ray = self.paths.exits[index]
        probes = aim_probes(self.wedges[ray["origin"]], self.legs[:0], self.paths.exits[index : index + 1])
        onward = _reflections(self.optics, self.paths, ray["beam"], self.optics.elevation_rad[0])
        return self._arrivals(ray["origin"], probes, np.array([[ray["factor"]], [0]]), onward)

    def _before_leg(self, bundle: _Bundle) -> Iterator[_Bundle]:
        index, edge = bundle.leg, self.legs["origin"][bundle.leg]
        probes = aim_probes(self.wedges[edge], self.legs[index : index + 1], self.paths.exits[:0])
        waves = np.empty((4, 2, 2), complex)
        for unit, relaunched in zip(np.eye(4, dtype=complex).reshape(4, 2, 2), waves, strict=True):
            relaunch(self.legs[index], self.radii_m[index], unit, 0, relaunched)
        response = (waves * bundle.response).sum(axis=(1, 2)).reshape(2, 2)
        return self._arrivals(edge, probes, response, self._route_along(index) + bundle.onward)

    def _arrivals(self, edge: int, probes: np.ndarray, response: ComplexArray, onward: Route) -> Iterator[_Bundle]:
        """A bundle for each leg that reaches an edge, given the far field for each unit of [field or rate, probe]."""
        legs = self.arriving[edge]
        tables = np.zeros((len(legs), 2, probes.size), COEFFICIENT)
        for row, which in zip(*np.nonzero(self.alive[legs]), strict=True):
            arrival_rad, radius_m = self.legs["arrival_rad"][legs[row]], self.radii_m[legs[row], which]
            coefficients(self.wedges[edge], arrival_rad, radius_m, probes, tables[row, which])
        of_value = tables["plain"] @ response[0] + tables["by_launch"] @ response[1]
        of_slope = tables["by_arrival"] @ response[0] + tables["by_both"] @ response[1]
        responses = np.stack((of_value, of_slope), axis=2)
        fields = (responses * self.waves[legs]).sum(axis=(1, 2))
        return (_Bundle(leg, onward, responses[row], fields[row]) for row, leg in enumerate(legs) if fields[row])

    def _leaves_antenna(self, leg: int) -> bool:
        return leg >= self.paths.legs.size

    def _route_along(self, index: int) -> Route:
        """The reflections on a leg, and the edge at its end."""
        if index not in self.routes:
            leg, plates = self.legs[index], self.optics.plates
            edge = leg["edge"]
            paths = self.optics.paths if self._leaves_antenna(index) else self.paths
            on_the_way = _reflections(self.optics, paths, leg["beam"], plates.slope_rad[edge - 1] - leg["arrival_rad"])
            self.routes[index] = (*on_the_way, ("diffracted", (float(plates.x_m[edge]), float(plates.z_m[edge]))))
        return self.routes[index]

    def _strongest_route(self, leg: int) -> Route:
        """From the antenna to the end of a leg, by the strongest leg into each edge."""
        route = self._route_along(leg)
        while not self._leaves_antenna(leg):
            leg = self.arriving[self.legs["origin"][leg]][0]
            route = self._route_along(leg) + route
        return route
