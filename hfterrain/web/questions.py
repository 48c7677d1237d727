"""From the form to what the studies take, and to the command line that asks the same."""

import functools
import os
import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from hfterrain.antennas.mom.model import WireModel
from hfterrain.antennas.spec import parse_antenna
from hfterrain.antennas.stack import AntennaType, Stack, WireAntenna
from hfterrain.core.bands import band_frequency, parse_frequency
from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location
from hfterrain.elevation_stats import PathStatistics, Target, parse_target
from hfterrain.ground.soil import parse_ground
from hfterrain.profiles.azimuths import checked_azimuths
from hfterrain.profiles.profile import Profile
from hfterrain.profiles.radials import Radial
from hfterrain.solvers.settings import Settings
from hfterrain.studies.paths import SignalPath, choose_paths
from hfterrain.web.desk import Desk, model_in, statistics_in
from hfterrain.web.form import FieldError, Form, blame
from hfterrain.web.places import Place, read_place

MAX_STACKS = 8
MAX_BAYS = 6
MAX_SEGMENTS = 1500
"""In the uploaded models of one stack."""


@dataclass(frozen=True)
class Models:
    """The uploaded antenna models, by their files' names."""

    parsed: Mapping[str, WireModel]
    paths: Mapping[str, Path]

    def spec_on_disk(self, spec: str, kinds: Sequence[AntennaType]) -> str:
        """The command line knows a model by its path."""
        for name in {kind.name for kind in kinds if isinstance(kind, WireAntenna) and kind.model}:
            path = str(self.paths[name]).replace("\\", "\\\\")
            spec = re.sub(rf"(^|\+)\s*{re.escape(name)}(?=\s*(@|$))", rf"\g<1>{path}", spec)
        return spec


@dataclass(frozen=True, eq=False)
class Weighing:
    """The take-off angles: a target's, or those `given` in a file. A `path` has a bearing as well."""

    target: Target | None
    given: PathStatistics | None
    stats_words: tuple[str, ...]
    path: SignalPath | None

    @property
    def statistics(self) -> PathStatistics | None:
        return self.path.statistics if self.path else self.given


@dataclass(frozen=True, eq=False)
class Question:
    """One band along one bearing. A loose profile has no `radial`."""

    form: Form
    place: Place
    models: Models
    stacks: tuple[Stack, ...]
    freq_mhz: float
    settings: Settings
    weighing: Weighing
    radial: Radial | None
    profile: Profile
    notes: tuple[str, ...]

    @property
    def solved_profile(self) -> Profile:
        return self.place.site.as_solved(self.radial) if self.place.site and self.radial else self.profile

    @property
    def azimuth_deg(self) -> float | None:
        return self.radial.azimuth_deg if self.radial else None

    @property
    def antenna_words(self) -> list[str]:
        specs = (self.models.spec_on_disk(each.label, [bay.kind for bay in each.bays]) for each in self.stacks)
        return [word for spec in specs for word in ("--antenna", spec)]

    @property
    def band_words(self) -> list[str]:
        return self.form.flags("freq") or self.form.flags("band")

    @property
    def weighing_words(self) -> list[str]:
        return [*(self.form.flags("to") if self.weighing.target else ()), *self.weighing.stats_words]

    @property
    def engine_words(self) -> list[str]:
        usual = {"engine": "fullwave", "ground": "average", "max-elevation": "35"}
        return self.form.flags(*(field for field, value in usual.items() if self.form.text(field) != value))


def command_line(*words: str) -> str:
    """Quoted for this system's shell."""
    if os.name == "nt":
        return " ".join(_for_windows(word) for word in ("hfterrain", *words))
    return shlex.join(["hfterrain", *words])


def _for_windows(word: str) -> str:
    """Both cmd and PowerShell take double quotes, and a location's seconds may be marked with two single ones."""
    return word if re.fullmatch(r"[\w./\\:-]+", word) else '"' + word.replace('"', "''") + '"'


def read_question(form: Form, desk: Desk) -> Question:
    with blame("band"):
        freq_mhz = form.read("freq", parse_frequency) or band_frequency(form.text("band"))
    settings, models = _settings(form), _models(form, desk)
    stacks = _stacks(form, models)
    place = read_place(form, desk)
    weighing = _weighing(form, desk, place)
    radial, profile, notes = _ground_ahead(form, place, weighing)
    return Question(form, place, models, stacks, freq_mhz, settings, weighing, radial, profile, (*place.notes, *notes))


def pattern_command(question: Question) -> str:
    """`site` needs take-off angles and a bearing. Without them, `pattern` gives the same curves."""
    form, place, radial = question.form, question.place, question.radial
    asked = [*question.band_words, *question.antenna_words, *question.weighing_words, *question.engine_words]
    if place.site and question.weighing.path:
        return command_line("site", *place.words, *asked, *form.flags("azimuth"))
    file = place.file_of(radial) if radial else _loose_file(form, place)
    return command_line(
        "pattern", str(file), *asked, *(["--from", form.text("at")] if question.weighing.target else [])
    )


def _loose_file(form: Form, place: Place) -> Path:
    return next((file for file in place.loose if file.name == form.text("profile")), next(iter(place.loose)))


def check_model_size(kinds: Sequence[AntennaType], label: str) -> None:
    segments = sum(kind.model.segments for kind in kinds if isinstance(kind, WireAntenna) and kind.model)
    if segments > MAX_SEGMENTS:
        raise InputError(
            f"{label} has {segments:,} segments, and the page's limit is {MAX_SEGMENTS:,}. Use the command line."
        )


def _settings(form: Form) -> Settings:
    settings = Settings()
    with blame("engine"):
        settings = replace(settings, engine=form.text("engine").lower() or settings.engine)
    with blame("max-elevation"):
        if (top_deg := form.number("max-elevation")) is not None:
            settings = replace(settings, max_elevation_deg=top_deg)
    return replace(settings, ground=form.read("ground", parse_ground) or settings.ground)


def _models(form: Form, desk: Desk) -> Models:
    """One that has been forgotten matters only if a stack names it, and then that stack says so."""
    uploads = {}
    for key in form.every("model")[-MAX_STACKS:]:
        try:
            upload = desk.uploads.find(key, "model")
        except InputError:
            continue
        uploads[upload.files[0].name] = upload
    with blame("antennas"):
        parsed = {name: model_in(upload) for name, upload in uploads.items()}
    return Models(parsed, {name: upload.files[0] for name, upload in uploads.items()})


def _stacks(form: Form, models: Models) -> tuple[Stack, ...]:
    specs, stacks = form.every("antenna"), []
    if len(specs) > MAX_STACKS:
        raise FieldError("antennas", f"The page compares up to {MAX_STACKS} stacks. For more, use the command line.")
    if not specs:
        raise FieldError("antennas", "There is no antenna to compute. Give one, such as 4el@70ft.")
    for index, spec in enumerate(specs):
        with blame(f"antenna-{index}"):
            stack = parse_antenna(spec, models=models.parsed)
            if len(stack.bays) > MAX_BAYS:
                raise InputError(f"The page stacks up to {MAX_BAYS} antennas. For more, use the command line.")
            check_model_size([bay.kind for bay in stack.bays], stack.label)
        stacks.append(stack)
    return tuple(stacks)


def _weighing(form: Form, desk: Desk, place: Place) -> Weighing:
    given, words = None, []
    if form.text("stats"):
        with blame("stats"):
            upload = desk.uploads.find(form.text("stats"), "stats")
            given, words = statistics_in(upload), ["--stats", str(upload.files[0])]
    target = form.read("to", parse_target) if place.station else None
    azimuth_deg = form.number("azimuth") if place.site else None
    with blame("azimuth"):
        azimuths_deg = checked_azimuths([] if azimuth_deg is None else [azimuth_deg])
    if target is None and azimuth_deg is None and place.site:
        raise FieldError("to", "Pick a target, or give the beam's azimuth.")
    if not (target or (azimuth_deg is not None and (given or place.station))):
        return Weighing(target, given, tuple(words), None)
    with blame("to"):
        path = _path(place.station, str(place.station), target, tuple(azimuths_deg), given)
    return Weighing(target, given, tuple(words), path)


@functools.lru_cache(16)
def _path(
    station: Location | None,
    _name: str,
    target: Target | None,
    azimuths_deg: tuple[float, ...],
    given: PathStatistics | None,
) -> SignalPath:
    """Remembered, since it takes longer than a drag's solve. Equal stations may differ in the name that titles it."""
    (path,), _ = choose_paths(station, [target] if target else [], azimuths_deg, given)
    return path


def _ground_ahead(form: Form, place: Place, weighing: Weighing) -> tuple[Radial | None, Profile, tuple[str, ...]]:
    if place.site is None:
        read = place.loose[_loose_file(form, place)]
        return None, read.profile, read.notes
    azimuth_deg = weighing.path.azimuth_deg if weighing.path else form.number("azimuth")
    with blame("azimuth" if form.text("azimuth") else "to"):
        (radial,) = place.site.radials([azimuth_deg or 0.0])
    return radial, radial.profile, (*place.site.notes, *radial.notes)
