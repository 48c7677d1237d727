"""The full-wave reference patterns: gains of isotropic sources from a dense solve at 12 to 24 points a wavelength."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hfterrain.ground.scene import Source, Surface
from hfterrain.ground.soil import Ground
from hfterrain.ground.woods import LIGHT, Wood
from hfterrain.profiles.profile import Profile

CASES = Path(__file__).with_name("cases")
FLOOR_DBI = -10.0


def decibels(field):
    return 20 * np.log10(np.maximum(abs(field), 1e-9))


def floored_error_db(gain_dbi, truth_dbi):
    """The depth of a null does not count."""
    return np.maximum(gain_dbi, FLOOR_DBI) - np.maximum(truth_dbi, FLOOR_DBI)


def rms(values):
    return float(np.sqrt(np.mean(np.square(values))))


@dataclass
class Case:
    name: str
    surface: Surface
    sources: list
    elevation_deg: np.ndarray
    gain_dbi: np.ndarray

    def error_db(self, engine):
        gain_dbi = decibels(engine(self.surface, self.sources, self.elevation_deg))
        return floored_error_db(gain_dbi, self.gain_dbi)[:, self.elevation_deg >= 1]


def load_case(path):
    case = json.loads(path.read_text())
    profile_path = path.with_name(case["profile"])
    table = np.loadtxt(profile_path, skiprows=1, delimiter="," if profile_path.suffix == ".csv" else None)
    if "wood" in case:
        profile, wood = Profile(table[:, 0], table[:, 1], path.stem, trees_m=table[:, 2]), Wood(*case["wood"])
    else:
        profile, wood = Profile(*table.T[:2], path.stem, table[:, 2:] if table.shape[1] > 2 else None), LIGHT
    return Case(
        path.stem,
        profile.surface(case["freq_mhz"], case["polarization"], Ground(*case["ground"]), wood),
        [Source.isotropic(height_m) for height_m in case["heights_m"]],
        np.array(case["elevation_deg"]),
        np.array(case["gain_dbi"]),
    )


def load_cases(pattern="*", folder=CASES):
    return [load_case(path) for path in sorted(folder.glob(f"{pattern}.json"))]
