"""One band along one path, as the page's patterns show it."""

from dataclasses import dataclass, replace

from hfterrain import api
from hfterrain.core.bands import band_or_frequency, frequency_label
from hfterrain.profiles.folder import ProfileFolder
from hfterrain.profiles.profile import Profile
from hfterrain.profiles.reading import SUFFIX
from hfterrain.results.patterns import PatternsResult
from hfterrain.results.site import SiteResult
from hfterrain.station.model import Station
from hfterrain.station.stacks import planned_stacks
from hfterrain.studies.merit.curves import Patterns
from hfterrain.web.answers.command_lines import command_line
from hfterrain.web.desk import Desk, profiles_in
from hfterrain.web.form import FieldError, Form, blame
from hfterrain.web.spelling import explored_station, loose_profiles


@dataclass(frozen=True, eq=False)
class Explored:
    """`profile` has true heights, and the patterns' own profile is as it was solved. A lone file has no azimuth."""

    result: SiteResult | PatternsResult
    patterns: Patterns
    profile: Profile
    azimuth_deg: float | None
    title: str
    statistics_title: str
    command: str


def explore(form: Form, desk: Desk, with_spreads: bool = False) -> Explored:
    """`site` needs take-off angles and a bearing. Without them, `pattern` gives the same curves."""
    station = explored_station(form, desk)
    if station.place is None:
        if not station.profiles:
            raise FieldError("at", "Give the tower's location, such as 42.36,-71.06, or try the demo.")
        station = station.replace(targets=())
    _check_all_serve(station)
    if loose := loose_profiles(form, desk):
        file = next((each for each in loose if each.name == form.text("profile")), loose[0])
        note = f"{file.name} does not say which way it runs. Check that it leads to the target that is chosen."
        return _over_file(str(file), station.replace(azimuth=()), None, (note,) if station.targets else ())
    if not (station.targets or station.azimuth):
        raise FieldError("to", "Pick a target, or give the beam's azimuth.")
    if station.place or station.stats:
        return _over_site(form, desk, station, with_spreads)
    upload = desk.uploads.find(form.text("terrain"), "profiles")
    folder = profiles_in(upload)
    assert isinstance(folder, ProfileFolder)
    with blame("azimuth"):
        nearest = folder.nearest(station.azimuth[0])
    own = [file for file in upload.files if SUFFIX.sub("", file.name) == nearest.profile.name]
    twin = min(own, key=lambda each: each.suffix.lower() != ".csv", default=None)  # a CSV twin has the water too
    return _over_file(str(twin) if twin else nearest.profile, station, nearest.azimuth_deg, nearest.notes)


def _check_all_serve(station: Station) -> None:
    """Each row of the page's table needs its curve."""
    freq_mhz = band_or_frequency(station.bands[0].name)
    for index, (stack,) in enumerate(
        planned_stacks(station.plans, station.polarization, station.heading, station.home)
    ):
        if not stack.serves(freq_mhz):
            message = f"{stack.label} does not work on {frequency_label(freq_mhz)}. Choose another band or antenna."
            raise FieldError(f"antenna-{index}", message)


def _over_site(form: Form, desk: Desk, station: Station, with_spreads: bool) -> Explored:
    with blame("azimuth" if form.text("azimuth") else "antennas"), desk.resources(workers=1) as resources:
        result = api.site(station, resources, with_spreads=with_spreads)
    if station.dem and not form.text("at"):
        note = "The tower stands in the middle of the raster. Type its location, or click on the map."
        result = replace(result, notes=(note, *result.notes))
    (ranking,) = result._study.rankings
    toward = f"{ranking.path.title} at " if ranking.path.has_target else ""
    title = f"{result._study.site.name}: {toward}{ranking.radial.azimuth_deg:.0f}°"
    radial, statistics = ranking.radial, ranking.path.statistics
    return Explored(
        result,
        ranking.patterns,
        radial.profile,
        radial.azimuth_deg,
        title,
        statistics.title,
        command_line("site", station),
    )


def _over_file(
    file: str | Profile, station: Station, azimuth_deg: float | None, notes: tuple[str, ...] = ()
) -> Explored:
    station = station.replace(profiles=None, location=station.location if station.targets else None)
    with blame("antennas"):
        result = api.patterns([file], station)
    result = replace(result, notes=(*notes, *result.notes))
    (patterns,) = result._patterns
    title = patterns.profile.name
    command = command_line("pattern", station, file if isinstance(file, str) else f"{title}.PRO")
    return Explored(result, patterns, patterns.profile, azimuth_deg, title, result._statistics_title, command)
