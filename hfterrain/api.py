"""The front door. Each function takes a `Station`, and returns a result that can be read, drawn and saved.

The commands and the page call these and nothing else that computes. Bad input raises `InputError`. Warnings are in
each result's `notes`.
"""

from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from hfterrain.core.arrays import FloatArray
from hfterrain.core.bands import BAND_MHZ, band_or_frequency
from hfterrain.core.errors import InputError
from hfterrain.profiles.azimuths import choose_azimuths
from hfterrain.profiles.profile import Profile
from hfterrain.profiles.reading import read_profile
from hfterrain.profiles.writing import HFTA_POINTS, HFTA_STEP_M
from hfterrain.results.footprint import FootprintResult
from hfterrain.results.optimum import OptimizeResult
from hfterrain.results.patterns import AnglesResult, AntennaResult, PatternsResult
from hfterrain.results.site import CompareResult, SiteResult
from hfterrain.results.survey import RadialsResult, SurveyResult
from hfterrain.solvers.areas.cutting import checked_for_areas
from hfterrain.solvers.fields import solve_view
from hfterrain.solvers.parallel import one_blas_thread
from hfterrain.solvers.resources import Resources
from hfterrain.solvers.sites import RasterSite, Site
from hfterrain.solvers.views import View, look, view_notes
from hfterrain.station.defaults import DEFAULT_ANTENNA, DEFAULT_ANTENNAS, DEFAULT_BAND
from hfterrain.station.model import Station
from hfterrain.studies.asking import Asking, plan_members
from hfterrain.studies.comparison import compare_plans
from hfterrain.studies.footprint import find_footprint
from hfterrain.studies.merit.curves import make_patterns, serving
from hfterrain.studies.optimize import search
from hfterrain.studies.optimize.asking import candidates, middle_of_parcel, search_space
from hfterrain.studies.optimize.checkpoint import forget_checkpoint
from hfterrain.studies.ranking import rank_antennas
from hfterrain.studies.survey import survey_azimuths, survey_site

FileName = str | PathLike[str]
Points = tuple[Sequence[float] | FloatArray, Sequence[float] | FloatArray]

_THIS_COMPUTER = Resources()


def site(station: Station, resources: Resources = _THIS_COMPUTER, *, with_spreads: bool = True) -> SiteResult:
    """Rank the antennas of all the station's plans, on each band and path.

    Args:
        station: With no plans, four heights of a 3-element beam are ranked.
        resources: The workers, and where progress is told.
        with_spreads: Whether to work out the error bars, which takes several times as long. If not, they are 0.
    """
    asking = _asking(station, resources)
    placed = [each for _, stacks in asking.plans(DEFAULT_ANTENNAS) for each in stacks]
    towers = asking.towers(placed, asking.bands([stack for _, stack in placed]), each_once=not asking.is_a_list)
    with resources.pool() as pool:
        study = rank_antennas(towers, station.solver_settings(), pool, with_spreads)
    return SiteResult(*_common(asking, study.notes, [tower.site for tower in towers]), study)


def compare(station: Station, resources: Resources = _THIS_COMPUTER) -> CompareResult:
    """Say whether any plan is worth it, against the first, which is what stands today.

    Args:
        station: It needs at least one plan.
        resources: The workers, and where progress is told.
    """
    asking = _asking(station, resources)
    if not station.plans:
        raise InputError(
            "There is nothing to compare. Give today's antenna and then each that you plan, with `antenna`, "
            "or give a station file that has plans."
        )
    plans = asking.plans()
    placed = [each for _, stacks in plans for each in stacks]
    bands = asking.bands([stack for _, stack in placed])
    towers = asking.towers(placed, bands)
    with resources.pool() as pool:
        detail = rank_antennas(towers, station.solver_settings(), pool)
    study = compare_plans(detail, [(name, plan_members(stacks, towers)) for name, stacks in plans])
    return CompareResult(*_common(asking, detail.notes, [tower.site for tower in towers]), study)


def survey(station: Station, resources: Resources = _THIS_COMPUTER, *, for_voacap: bool = True) -> SurveyResult:
    """Solve the station's antennas at every azimuth.

    Args:
        station: `azimuths` or `azimuth` chooses the bearings. By default there are 72.
        resources: The workers, and where progress is told.
        for_voacap: Solve finely up to 90°, as the antenna files for VOACAP need.
    """
    asking = _asking(station, resources)
    stacks = asking.stacks_at_home([DEFAULT_ANTENNA])
    freqs_mhz, paths = list(asking.bands(stacks)), asking.paths_for_any_bearing()
    place = asking.site(station.place, whole_horizon=True)
    azimuths_deg = survey_azimuths(place, station.azimuth, station.azimuths)
    with resources.pool() as pool:
        study = survey_site(place, stacks, freqs_mhz, azimuths_deg, paths, station.solver_settings(), pool, for_voacap)
    return SurveyResult(*_common(asking, study.notes, [place]), study)


def optimize(
    station: Station, resources: Resources = _THIS_COMPUTER, *, checkpoint: FileName | None = None
) -> OptimizeResult:
    """Find the best heights, stack and spot for one type of antenna, and what they gain over the first plan.

    Args:
        station: Its settings from `antenna` to `other_locations` say what may change.
        resources: The workers, and where progress is told.
        checkpoint: Where to keep the spots that are done, so that a search can resume. By default they are kept in the
            cache until the search ends.
    """
    asking = _asking(station, resources)
    if not station.place and (middle := middle_of_parcel(asking)):
        asking.station = station = station.replace(location=middle.coordinates)
    if checkpoint and not station.moves_tower:
        raise InputError("`checkpoint` is for moving the tower. Give `within` or `parcel` too.")
    today, settings = asking.plans()[0][1] if station.plans else [], station.solver_settings()
    space = search_space(asking, [stack for _, stack in today])
    bands = asking.bands([space.model_stack])
    places = candidates(asking, bands)
    passing = search.usual_checkpoint(places, space, settings) if places[0].spots and not checkpoint else None
    with resources.pool() as pool:
        study = search.optimize(places, space, settings, pool, Path(checkpoint) if checkpoint else passing)
        if today:
            towers = asking.towers(today, bands, {each.site.location: each.site for each in places})
            study = search.against_today(study, rank_antennas(towers, settings, pool))
    if passing:
        forget_checkpoint(passing)
    return OptimizeResult(*_common(asking, study.notes, [each.site for each in places]), study)


def footprint(
    station: Station, resources: Resources = _THIS_COMPUTER, *, elevation_deg: float | None = None
) -> FootprintResult:
    """Map the ground that makes the signal in one direction. It is solved in 3-D, whatever the station's `engine`.

    Args:
        station: Its first antenna is used, on its first band, toward its first `azimuth` or target.
        resources: Where progress is told.
        elevation_deg: The take-off angle. By default, the median one of that path and band.
    """
    asking = _asking(station, resources)
    stacks, place = asking.stacks_at_home([DEFAULT_ANTENNA]), checked_for_areas(asking.site(station.place))
    freqs_mhz, paths = list(asking.bands(stacks[:1], [DEFAULT_BAND])), asking.paths(place.location)
    if max(len(stacks), len(freqs_mhz), len(station.azimuth or station.targets)) > 1:
        asking.notes.append("One map shows one antenna, band and direction, so only the first of each is used.")
    if elevation_deg is None:
        elevation_deg = paths[0].statistics.for_frequency(freqs_mhz[0]).percentile_deg(50)
        asking.picks.pick([f"{elevation_deg}°"], "elevation", "the path's median take-off angle,")
    settings = station.replace(engine="3d").solver_settings()
    with one_blas_thread():
        study = find_footprint(
            place, stacks[0], freqs_mhz[0], paths[0].azimuth_deg, elevation_deg, settings, resources.progress
        )
    return FootprintResult(*_common(asking, study.notes, [place]), study)


def radials(station: Station, resources: Resources = _THIS_COMPUTER, *, for_hfta: bool = False) -> RadialsResult:
    """Pull the ground along radials from the tower.

    Args:
        station: `azimuths` or `azimuth` chooses the bearings. By default there are 72.
        resources: Where progress is told.
        for_hfta: Give the exact shape of HFTA's files: 148 points, 30 m apart.
    """
    asking, azimuths_deg = _asking(station, resources), choose_azimuths(station.azimuth, station.azimuths)
    if for_hfta:
        range_m = (HFTA_POINTS - 1) * HFTA_STEP_M
        if station.metres("range") not in (None, range_m) or station.metres("step") not in (None, HFTA_STEP_M):
            raise InputError(
                f"`hfta` fixes the range at {range_m:g} m and the step at {HFTA_STEP_M:g} m. Leave those out."
            )
        asking.station = station.replace(range=f"{range_m}m", step=f"{HFTA_STEP_M}m")
    place = asking.site(station.place)
    if not isinstance(place, RasterSite):
        raise InputError("`profiles` are radials already. Give a raster, or leave it out to download the terrain.")
    views = look(place, azimuths_deg, station.solver_settings().on_radials)
    pulled = tuple(view.radial for view in views if view.radial)
    return RadialsResult(*_common(asking, view_notes(place, views), [place]), place, pulled, for_hfta)


def patterns(
    profiles: Sequence[FileName | Points | Profile], station: Station, *, rays_deg: float | None = None
) -> PatternsResult:
    """Solve the station's antennas over profiles, as HFTA does.

    Args:
        profiles: Each is a file, or (distances, heights) in metres.
        station: For a figure of merit, it needs `stats`, or a location and one target. A heading needs `azimuth`.
        rays_deg: Also list the rays that leave at this elevation, for one profile, band and antenna.
    """
    asking, settings = _asking(station, _THIS_COMPUTER), station.solver_settings()
    stacks = asking.stacks_at_home([DEFAULT_ANTENNA])
    freqs_mhz, statistics = list(asking.bands(stacks, [DEFAULT_BAND])), asking.statistics_of_one_path()
    grounds = asking.wooded([_profile(each, asking.notes) for each in profiles])
    views = [View(each, station.azimuth[0] if station.azimuth else None) for each in grounds]
    if not views or (rays_deg is not None and len(views) * len(freqs_mhz) * len(stacks) > 1):
        raise InputError("`rays` explains one curve. Give one profile, one frequency and one `antenna`.")
    results = []
    with one_blas_thread():
        for freq_mhz in freqs_mhz:
            served, band = serving(stacks, freq_mhz), statistics.for_frequency(freq_mhz) if statistics else None
            for view in views:
                fields = solve_view(view, list(served.values()), freq_mhz, settings)
                results.append(make_patterns(fields, view.profile, served, freq_mhz, settings, band))
    notes, traced = [note for each in results for note in each.notes], None
    if rays_deg is not None:
        from hfterrain.studies.rays import trace_stack

        traced = trace_stack(views[0].profile, stacks[0], freqs_mhz[0], settings, rays_deg, views[0].azimuth_deg)
        notes += traced.notes
    return PatternsResult(*_common(asking, notes, []), tuple(results), statistics.title if statistics else "", traced)


def angles(station: Station) -> AnglesResult:
    """The take-off angles from the station to its first target, or those in its `stats` file, band by band."""
    asking = _asking(station, _THIS_COMPUTER)
    path = asking.given_statistics()
    if path is None:
        if station.place is None:
            raise InputError("Give one station: a location such as 42.36,-71.06, or `demo`. `stats` shows a .PRN file.")
        path = Asking(station).paths(station.place, ())[0].statistics
        if len(station.targets) != 1:
            asking.picks.pick([Asking(station).targets()[0].name], "targets", "the path to")
    freqs_mhz = [band_or_frequency(each.name) for each in station.bands] or [BAND_MHZ[name] for name in path.bands]
    bands = tuple({each.band: each for each in map(path.for_frequency, freqs_mhz)}.values())
    return AnglesResult(*_common(asking, [note for each in bands for note in each.notes], []), path, bands)


def antenna(
    model: FileName,
    bands: Sequence[str] = (),
    *,
    sweep: str | None = None,
    ground: str | None = None,
    reference_ohm: float = 50.0,
    resources: Resources = _THIS_COMPUTER,
) -> AntennaResult:
    """Solve one wire model: its impedance, SWR, gain and pattern.

    Args:
        model: A model file or a built-in model's name, with a height such as @20m if wanted.
        bands: Such as "20m" or "14.2MHz". By default, the file's own frequencies.
        sweep: A range in MHz, such as "14:14.35".
        ground: In place of the model's own: "free-space", "perfect", or a soil.
        reference_ohm: The line impedance for SWR.
        resources: Where progress is told.
    """
    from hfterrain.studies.antenna import parse_model_ground, parse_sweep, study_antenna

    station = Station(bands=bands)  # type: ignore[arg-type]
    freqs_mhz = tuple(dict.fromkeys(band_or_frequency(each.name) for each in station.bands))
    sweep_mhz = () if sweep is None else parse_sweep(sweep)
    chosen_ground = None if ground is None else parse_model_ground(ground)
    study = study_antenna(str(model), freqs_mhz, sweep_mhz, chosen_ground, reference_ohm, resources.progress)
    return AntennaResult(station, study.notes, (), (), study)


def _asking(station: Station, resources: Resources) -> Asking:
    if not isinstance(station, Station):
        raise InputError('Give a Station, such as Station("42.36,-71.06") or Station.load("home.toml").')
    return Asking(station, resources)


def _profile(given: FileName | Points | Profile, notes: list[str]) -> Profile:
    if not isinstance(given, str | PathLike):
        return given if isinstance(given, Profile) else Profile(*given)  # type: ignore[arg-type]
    file = read_profile(Path(given))
    notes += file.notes
    return file.profile


def _common(asking: Asking, notes: Iterable[str], sites: Sequence[Site]) -> tuple[Any, Any, Any, Any]:
    """The fields that every result starts with."""
    credits = tuple(dict.fromkeys(each.notice for each in sites if each.notice))
    return asking.station, tuple(dict.fromkeys([*asking.notes, *notes])), tuple(asking.picks.made), credits
