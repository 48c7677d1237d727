"""Profile files out: .PRO, which HFTA loads, and CSV, which can also carry water and trees."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from hfterrain.core.errors import InputError
from hfterrain.core.filenames import safe_name
from hfterrain.core.saving import save
from hfterrain.profiles.profile import Profile

HFTA_STEP_M = 30.0
HFTA_POINTS = 148


def pro_text(profile: Profile, hfta: bool = False) -> str:
    """The profile from the tower out, in metres. With `hfta`, in the very shape of HFTA's own files."""
    profile = _as_written(profile, hfta)
    row = "{:12.0f}{:9.1f}" if hfta else "{:12.2f}{:10.2f}"
    rows = [row.format(*point) for point in zip(profile.distance_m, profile.height_m, strict=True)]
    return "\r\n".join(["meters", *rows, ""])


def profile_csv_text(profile: Profile) -> str:
    """The profile as CSV. The ground's cells are empty where it is the study's own. Only woods add `trees_m`."""
    trees_m = profile.trees_m if _has_trees(profile) else None
    rows = ["distance_m,height_m,permittivity,conductivity_s_m" + ("" if trees_m is None else ",trees_m")]
    for index, (distance_m, height_m) in enumerate(zip(profile.distance_m, profile.height_m, strict=True)):
        ground = (np.nan, np.nan) if profile.ground_constants is None else profile.ground_constants[index]
        cells = [f"{distance_m:.2f}", f"{height_m:.2f}", *("" if np.isnan(each) else f"{each:g}" for each in ground)]
        if trees_m is not None:
            cells.append(f"{round(trees_m[index], 2):g}")
        rows.append(",".join(cells))
    return "\r\n".join([*rows, ""])


def _has_trees(profile: Profile) -> bool:
    return profile.trees_m is not None and bool(profile.trees_m.any())


def radial_files(
    site_name: str, profiles_by_azimuth: Mapping[float, Profile], hfta: bool = False
) -> tuple[dict[str, str], tuple[str, ...]]:
    """The text of each file by its name, such as SITE-45.00.PRO, and notes on them."""
    stems = {
        f"{safe_name(site_name)}-{round(azimuth, 2) % 360:.2f}": each for azimuth, each in profiles_by_azimuth.items()
    }
    if len(stems) < len(profiles_by_azimuth):
        raise InputError("Two radials are within 0.01° of each other, so their files would share a name. Drop one.")
    files, lengths, wet, wooded = {}, [], 0, 0
    for stem, whole in stems.items():
        profile = _as_written(whole, hfta)
        lengths.append(profile.distance_m.size)
        files[f"{stem}.PRO"] = pro_text(profile, hfta)
        is_wet = profile.ground_constants is not None and not np.isnan(profile.ground_constants).all()
        if is_wet or _has_trees(profile):
            files[f"{stem}.csv"] = profile_csv_text(profile)
            wet += is_wet
            wooded += _has_trees(profile)
    notes = []
    if max(lengths, default=0) > HFTA_POINTS:
        notes.append(
            f"The .PRO files have up to {max(lengths)} points, and HFTA takes no more than {HFTA_POINTS}. "
            "To load them in HFTA, write them with 'hfterrain profiles --hfta'."
        )
    if hfta and min(lengths, default=HFTA_POINTS) < HFTA_POINTS:
        notes.append(
            f"The terrain ends early, so some .PRO files have only {min(lengths)} of HFTA's {HFTA_POINTS} points."
        )
    if wet or wooded:
        unmarked = " or ".join(word for word, count in (("water", wet), ("trees", wooded)) if count)
        notes.append(
            f"A .PRO file cannot mark {unmarked}, so each radial that crosses some ({len(files) - len(stems)} of "
            f"{len(stems)}) is also written as a .csv file, which can. Keep the two together."
        )
    return files, tuple(notes)


def write_radials(
    folder: Path, site_name: str, profiles_by_azimuth: Mapping[float, Profile], hfta: bool = False
) -> tuple[tuple[Path, ...], tuple[str, ...]]:
    """Save the radials, and return their paths and notes on them."""
    files, notes = radial_files(site_name, profiles_by_azimuth, hfta)
    paths = tuple(save(folder / name, text) for name, text in files.items())
    stale = [path.with_suffix(".csv") for path in paths if path.with_suffix(".csv").name not in files]
    if earlier := [path.name for path in stale if path.exists()]:
        notes += (f"{earlier[0]} is left from before, and would add its water or trees to the new radial. Delete it.",)
    return paths, notes


def _as_written(profile: Profile, hfta: bool) -> Profile:
    """HFTA knows no ground behind the tower."""
    if hfta:
        count = min(HFTA_POINTS, int(profile.distance_m[-1] / HFTA_STEP_M + 1e-6) + 1)
        if count < 2:
            raise InputError(f"{profile.name} is shorter than HFTA's step of {HFTA_STEP_M:g} m. Give a longer `range`.")
        distance_m = np.arange(1, count) * HFTA_STEP_M
        height_m = np.interp(distance_m, profile.distance_m, profile.height_m)
        sources = np.searchsorted(profile.distance_m, distance_m, "right") - 1
    else:
        # The tower stands on top of a cliff at distance 0, so what follows the top is in front of it.
        tops = np.flatnonzero((profile.distance_m == 0) & (profile.height_m == profile.base_height_m))
        start = tops[-1] + 1 if tops.size else np.searchsorted(profile.distance_m, 0)
        sources = np.arange(start, profile.distance_m.size)
        distance_m, height_m = profile.distance_m[sources], profile.height_m[sources]
    sources = np.maximum(np.r_[np.searchsorted(profile.distance_m, 0, "right") - 1, sources], 0)
    ground = None if profile.ground_constants is None else profile.ground_constants[sources]
    trees_m = None if profile.trees_m is None else profile.trees_m[sources]
    return Profile(np.r_[0.0, distance_m], np.r_[profile.base_height_m, height_m], profile.name, ground, trees_m)
