"""From the form to the ground: a site, or one profile file that stands alone."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location, parse_location
from hfterrain.core.progress import Progress
from hfterrain.profiles.folder import ProfileFolder
from hfterrain.profiles.radials import Radial, RadialOptions
from hfterrain.profiles.reading import SUFFIX, ProfileFile
from hfterrain.solvers.sites import FolderSite, RasterSite, Site, open_raster_site
from hfterrain.terrain import TerrainOptions
from hfterrain.web.desk import Desk, profiles_in, terrain_in
from hfterrain.web.form import FieldError, Form, blame
from hfterrain.web.uploads import Upload

MAX_RANGE_M = 50_000.0

_RADIAL_FIELDS = ("sea-level", "base-elevation", "range")


@dataclass(frozen=True, eq=False)
class Place:
    """`words` name the site on the command line. Profile files without bearings make no site, and are `loose`."""

    station: Location | None
    site: Site | None
    words: tuple[str, ...]
    loose: dict[Path, ProfileFile]
    notes: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()
    terrain: TerrainOptions | None = None

    def reopened(self, progress: Progress, margin_m: float = 0.0, whole_horizon: bool = False) -> Site:
        """The site with as much ground around it as a long study needs."""
        if self.site is None:
            raise InputError(
                "These profiles have no bearings, so they make no site. "
                "Name each radial after its site and true bearing, such as SITE-45.00.PRO."
            )
        if self.terrain is None or not isinstance(self.site, RasterSite):
            return self.site
        return open_raster_site(self.site.location, self.terrain, self.site.options, progress, margin_m, whole_horizon)

    def file_of(self, radial: Radial) -> Path:
        """Of a site made of profile files. Where a .PRO has a CSV twin, that one has the water too."""
        own = [file for file in self.files if SUFFIX.sub("", file.name) == radial.profile.name]
        return min(own, key=lambda file: file.suffix.lower() != ".csv")


def read_place(form: Form, desk: Desk) -> Place:
    station, source = form.read("at", parse_location), form.text("terrain")
    with blame("terrain"):
        upload = None if source in ("demo", "served", "download") else desk.uploads.find(source, "raster", "profiles")
        if upload and upload.kind == "profiles":
            return _from_profiles(form, station, upload)
        terrain = _terrain_options(form, desk, upload)
        typed, notes = [form.text("at")] if station else [], []
        if station is None and source == "download":
            raise FieldError("at", "Give the tower's location, such as 42.36,-71.06, or try the demo.")
        if station is None:
            station = desk.centre(terrain)
            if terrain.dem:
                typed = [station.coordinates]
                notes = ["The tower stands in the middle of the raster. Type its location, or click on the map."]
    radials = _radial_options(form)
    with blame("at" if form.text("at") else "terrain"):
        site = desk.raster_site(station, terrain, radials)
    words = (*typed, *_terrain_words(terrain), *form.flags(*_RADIAL_FIELDS))
    return Place(station, site, words, {}, tuple(notes), terrain=terrain)


def _from_profiles(form: Form, station: Location | None, upload: Upload) -> Place:
    read = profiles_in(upload)
    if not isinstance(read, ProfileFolder):
        return Place(station, None, (), read)
    typed = [form.text("at")] if station else []
    return Place(station, FolderSite(station, read), (*typed, "--profiles", str(upload.folder)), {}, (), upload.files)


def _terrain_options(form: Form, desk: Desk, upload: Upload | None) -> TerrainOptions:
    source = form.text("terrain")
    if upload:
        options = terrain_in(upload)
    elif source == "served":
        if not desk.launch.terrain.dem:
            raise InputError("This address needs a raster. Start hfterrain serve with --dem again, or open the file.")
        options = desk.launch.terrain
    else:
        options = TerrainOptions(demo=source == "demo")
    with blame("sea-level"):
        options = replace(options, sea_level_m=form.metres("sea-level", "sea level"))
    if options.dem:
        with blame("dem-units"):
            options = replace(options, dem_units=form.text("dem-units") or options.dem_units)
        options = replace(options, dem_crs=form.read("dem-crs", _epsg_code) or options.dem_crs)
    return options


def _epsg_code(text: str) -> str:
    """Other ways to write a coordinate system can name files."""
    if not re.fullmatch(r"(epsg)?[: ]*[0-9]+", text, re.IGNORECASE):
        raise InputError(f"'{text}' is not a known coordinate system. Give its EPSG code, such as EPSG:32618.")
    return text


def _radial_options(form: Form) -> RadialOptions:
    with blame("range"):
        options = RadialOptions(form.metres("range", "range"))
        if options.length_m > MAX_RANGE_M:
            raise InputError(f"The page's radials end at {MAX_RANGE_M / 1000:g} km. For more, use the command line.")
    with blame("base-elevation"):
        return replace(options, base_elevation_m=form.metres("base-elevation", "base elevation"))


def _terrain_words(options: TerrainOptions) -> list[str]:
    named = [("--dem", path) for path in options.dem]
    unsaid = [("--dem-units", options.dem_units), ("--dem-crs", options.dem_crs)]
    return ["--demo"] * options.demo + [str(word) for pair in (*named, *unsaid) if pair[1] for word in pair]
