"""From a station to what the studies take: towers, goals and stacks. Whatever is left out is picked here."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hfterrain.antennas.stack import Stack
from hfterrain.core.arrays import FloatArray
from hfterrain.core.bands import band_or_frequency, frequency_label, nearest_band
from hfterrain.core.errors import InputError, about
from hfterrain.core.locations import Location, parse_location
from hfterrain.elevation_stats import Conditions, PathStatistics, Target, default_targets, parse_target, read_prn
from hfterrain.elevation_stats.adif import read_log
from hfterrain.elevation_stats.log_weights import LogWeights, log_weights
from hfterrain.profiles.profile import Profile
from hfterrain.solvers.resources import Resources
from hfterrain.solvers.sites import FolderSite, Site, open_raster_site
from hfterrain.station.defaults import DEFAULT_BANDS, DEFAULT_COUNTING, Picks
from hfterrain.station.homes import read_once
from hfterrain.station.kinds import Weighted
from hfterrain.station.model import Station
from hfterrain.station.plans import Plan
from hfterrain.station.stacks import planned_stacks
from hfterrain.studies.merit.goal import Goal, SignalPath, choose_paths
from hfterrain.studies.ranking import Tower

Placed = tuple[Location | None, Stack]
"""A stack, and where it stands."""

_weights_in = functools.lru_cache(4)(log_weights)


@dataclass(eq=False)
class Asking:
    """One question, as it is being put together. `picks` and `notes` gather what the user must be told."""

    station: Station
    resources: Resources = field(default_factory=Resources)
    picks: Picks = field(default_factory=Picks)
    notes: list[str] = field(default_factory=list)

    def plans(self, usual: Sequence[str] = ()) -> list[tuple[str, list[Placed]]]:
        """Each plan's name and stacks. If the station has none, each of the `usual` antennas is one."""
        station = self.station
        plans = station.plans or [Plan(antennas=(each,)) for each in self.picks.pick(usual, "antenna")]  # type: ignore[arg-type]
        result = []
        for plan, stacks in zip(
            plans, planned_stacks(plans, station.polarization, station.heading, station.home), strict=True
        ):
            places = [self._place(each.location or plan.location, plan) for each in plan.antennas]
            result.append((plan.name, list(zip(places, stacks, strict=True))))
            self.check_polarization([bay.kind.name for stack in stacks for bay in stack.bays])
        return result

    @property
    def is_a_list(self) -> bool:
        """Whether the plans are only a list of antennas, as flags give. Each then has a result, even if repeated."""
        return all(len(plan.antennas) == 1 for plan in self.station.plans)

    def stacks_at_home(self, usual: Sequence[str]) -> tuple[Stack, ...]:
        """The stacks of all plans, for a study of one place. Those that stand elsewhere are left out, with a note."""
        by_place = _by_place([placed for _, stacks in self.plans(usual) for placed in stacks], not self.is_a_list)
        place = self.station.place if self.station.place in by_place else next(iter(by_place))
        if len(by_place) > 1 or place != self.station.place:
            used = "are left out" if place == self.station.place else "were moved to it"
            self.notes.append(f"This study is of the station's own location, so antennas that stand elsewhere {used}.")
        return by_place[place]

    def check_polarization(self, type_names: Sequence[str]) -> None:
        """Say so if `polarization` is given for antennas that do not heed it."""
        others = [name for name in type_names if name != "isotropic"]
        if others and (self.station.polarization or "").lower().startswith("v"):
            self.notes.append(
                f"`polarization` is only for isotropic, so {others[0]} keeps its own. Try vertical-dipole."
            )

    def bands(self, stacks: Sequence[Stack], usual: Sequence[str] = DEFAULT_BANDS) -> dict[float, float | None]:
        """The frequencies that some stack serves, each with its weight if the user gave one."""
        bands = self.station.bands
        if not bands and self.logged:
            bands = tuple(map(Weighted, self.logged.bands))
        elif not bands:
            tied = [each for plan in self.station.plans for antenna in plan.antennas for each in antenna.bands]
            idle = [stack for stack in stacks if not any(stack.serves(band_or_frequency(b)) for b in [*usual, *tied])]
            names = {band_or_frequency(each): each for each in [*usual, *tied, *_own_bands(idle)]}
            names = {freq: name for freq, name in names.items() if any(stack.serves(freq) for stack in stacks)}
            bands = tuple(map(Weighted, self.picks.pick([names[each] for each in sorted(names)], "bands")))
        weights: dict[float, float | None] = {}
        for name, weight in bands:
            weights.setdefault(band_or_frequency(name), weight)
        unserved = [each for each in weights if stacks and not any(stack.serves(each) for stack in stacks)]
        if len(unserved) == len(weights):
            with about("bands"):
                for common in (common for stack in stacks for common in stack.common_antennas):
                    common.check_serves(unserved[0])
                raise InputError(f"No antenna is used on {frequency_label(unserved[0])}. Check each one's bands.")
        self.notes += [f"No antenna is used on {frequency_label(each)}, so it is left out." for each in unserved]
        return {freq_mhz: weight for freq_mhz, weight in weights.items() if freq_mhz not in unserved}

    @functools.cached_property
    def logged(self) -> LogWeights | None:
        """The weights from the user's log, if the station has one."""
        station = self.station
        if not station.log:
            return None
        with about("log"):
            if station.place is None:
                raise InputError("The directions in a log depend on where the station is. Give its location.")
            weights = _weights_in(read_once(read_log, station.home.find(station.log)), station.place)
        self.notes.append(weights.summary)
        return weights

    def given_statistics(self) -> PathStatistics | None:
        """Those of the user's own .PRN file."""
        with about("stats"):
            return read_once(read_prn, self.station.home.find(self.station.stats)) if self.station.stats else None

    def targets(self, as_mean: bool = False) -> list[Target]:
        """Those given, or the usual ones for the station's location. A statistics file needs none."""
        station = self.station
        if self.logged and not station.targets:
            return list(self.logged.targets)
        if station.targets or station.stats or station.place is None:
            return [parse_target(each.name) for each in station.targets]
        usual = default_targets(station.place)
        self.picks.pick(
            [each.name for each in usual], "targets", "the mean take-off angles of" if as_mean else "targets"
        )
        return usual

    def paths(self, place: Location | None, azimuths_deg: Sequence[float] | None = None) -> tuple[SignalPath, ...]:
        """The paths from a place. `azimuths_deg` stands in for the station's own."""
        station = self.station
        azimuths_deg = station.azimuth if azimuths_deg is None else azimuths_deg
        targets, given = self.targets(as_mean=bool(azimuths_deg)), self.given_statistics()
        counting, conditions = station.counting or DEFAULT_COUNTING, Conditions(station.sunspots, station.month)
        with about("targets"):
            return choose_paths(place, targets, azimuths_deg, given, counting, conditions, as_one=not station.targets)

    def paths_for_any_bearing(self) -> tuple[SignalPath, ...]:
        """Those whose mean angles weigh a survey. Profile files with no location and no statistics have none."""
        station = self.station
        if not (station.place or station.stats or station.targets):
            return ()
        return self.paths(station.place, [0.0] if station.stats and not station.targets else [])

    def statistics_of_one_path(self) -> PathStatistics | None:
        """Those that weigh a lone profile, if the station gives any."""
        station = self.station
        if station.stats or not (station.targets or station.place):
            return self.given_statistics()
        if station.place is None or len(station.targets) != 1:
            raise InputError("A figure of merit needs one path: give `from` and one `targets`, or `stats`.")
        return self.paths(station.place, ())[0].statistics

    def goal(self, place: Location | None, bands: dict[float, float | None]) -> Goal:
        """The bands and the paths from a place, with their weights."""
        paths, weights = self.paths(place), tuple(each.weight for each in self.station.targets)
        weights = weights if len(weights) == len(paths) else ()
        self.notes += filter(None, (path.bearing_note for path in paths))
        goal = Goal(tuple(bands), paths, tuple(bands.values()), weights, self._contacts(list(bands), len(paths)))
        shut = [case for case, is_shut in zip(goal.cases, goal.shut.ravel(), strict=True) if is_shut]
        if shut and place == self.station.place:
            names = ", ".join(f"{case.statistics.band} to {case.path.title}" for case in shut)
            self.notes.append(
                f"These hardly open, so they do not count in the mean: {names}. "
                f"To insist, give the band a weight, as in `bands = {shut[0].statistics.band}:1`."
            )
        return goal

    def _contacts(self, freqs_mhz: Sequence[float], paths: int) -> FloatArray | None:
        """[frequency, path], from the log. If the station names its own paths, the log weighs only the bands."""
        if not self.logged:
            return None
        by_band = dict(zip(self.logged.bands, self.logged.contacts, strict=True))
        contacts = np.array([by_band.get(nearest_band(each), 0 * self.logged.contacts[0]) for each in freqs_mhz])
        if not contacts.any():
            with about("log"):
                raise InputError(
                    f"The log has contacts only on {', '.join(by_band)}. Give an antenna for one of those."
                )
        if self.station.targets or self.station.azimuth:
            return np.repeat(contacts.sum(axis=1, keepdims=True), paths, axis=1)
        return contacts

    def site(self, place: Location | None, margin_m: float = 0.0, whole_horizon: bool = False) -> Site:
        """The ground around a place. `margin_m` is how far the tower may move from it."""
        site = self._site(place, margin_m, whole_horizon)
        self._check_wood(site.has_trees)
        return site

    def wooded(self, profiles: Sequence[Profile]) -> list[Profile]:
        """Lone profiles with the station's even wood, if it has one."""
        height_m = self.station.even_trees_m()
        profiles = [each if height_m is None else each.with_even_trees(height_m) for each in profiles]
        self._check_wood(any(each.has_trees for each in profiles))
        if self.station.corrections:
            self.notes.append("Profile files are taken as they stand, so the station's corrections are left out.")
        return profiles

    def _check_wood(self, has_trees: bool) -> None:
        if self.station.wood and not has_trees and not self.station.trees:
            self.notes.append("`wood` only says how dense the trees are, and there are none. Lay some with `trees`.")

    def _site(self, place: Location | None, margin_m: float, whole_horizon: bool) -> Site:
        station = self.station
        if station.profiles:
            with about("profiles"):
                if place != station.place:
                    raise InputError(
                        "Profile files are of one spot. To move the tower or compare places, use a raster."
                    )
                folder = self.resources.profiles(station.home.find(station.profiles))
                return FolderSite(place, folder, station.even_trees_m())
        radials = station.radial_options()
        if place != station.place:  # the true ground at one tower says nothing of another's
            radials = replace(radials, base_elevation_m=None)
        with about("location"):
            if place is None:
                raise InputError("Give the tower's location, such as 42.36,-71.06, or try `demo`.")
            return open_raster_site(place, station.terrain_options(), radials, self.resources, margin_m, whole_horizon)

    def towers(
        self,
        placed: Sequence[Placed],
        bands: dict[float, float | None],
        opened: Mapping[Location | None, Site] | None = None,
        each_once: bool = True,
    ) -> list[Tower]:
        """The stacks gathered by where they stand, the station's own location first. `opened` sites are used again."""
        if not (self.station.place or self.station.profiles):
            self.site(None)
        by_place = _by_place(placed, each_once)
        goals = {place: self.goal(place, bands) for place in sorted(by_place, key=lambda p: p != self.station.place)}
        return [Tower((opened or {}).get(p) or self.site(p), goal, by_place[p]) for p, goal in goals.items()]

    def _place(self, typed: str | None, plan: Plan) -> Location | None:
        place = parse_location(typed) if typed else None
        if place is None or place == self.station.place:
            return self.station.place
        return replace(place, name=plan.name) if typed == plan.location and "@" not in plan.name else place


def plan_members(placed: Sequence[Placed], towers: Sequence[Tower]) -> dict[int, list[float]]:
    """For each of a plan's stacks, its index among those of all the towers, and the frequencies that it serves."""
    everyone = [(tower.site.location, stack) for tower in towers for stack in tower.stacks]
    members: dict[int, list[float]] = {}
    for place, stack in placed:
        index = next(at for at, (where, each) in enumerate(everyone) if where == place and same_antenna(each, stack))
        members.setdefault(index, []).extend(each for each in towers[0].goal.freqs_mhz if stack.serves(each))
    return members


def same_antenna(one: Stack, other: Stack) -> bool:
    """Whether two stacks differ in nothing but the bands that they are tied to."""
    return replace(one, only_mhz=()) == replace(other, only_mhz=())


def _by_place(placed: Sequence[Placed], each_once: bool) -> dict[Location | None, tuple[Stack, ...]]:
    """With `each_once`, an antenna that is in several plans is solved once, on all the bands that they use it for."""
    by_place: dict[Location | None, list[Stack]] = {}
    for place, stack in placed:
        stacks = by_place.setdefault(place, [])
        twin = next((index for index, each in enumerate(stacks) if same_antenna(each, stack)), None)
        if twin is None or not each_once:
            stacks.append(stack)
        else:
            both = stacks[twin].only_mhz and stack.only_mhz and stacks[twin].only_mhz + stack.only_mhz
            stacks[twin] = replace(stack, only_mhz=both)
    return {place: tuple(stacks) for place, stacks in by_place.items()}


def _own_bands(stacks: Sequence[Stack]) -> list[str]:
    return [band for stack in stacks for common in stack.common_antennas for band in common.bands]
