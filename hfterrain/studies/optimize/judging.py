"""The finalists' figures, computed as `site` computes them: wire stacks are now solved with their coupling."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hfterrain.antennas.stack import Stack
from hfterrain.core.arrays import FloatArray
from hfterrain.profiles.profile import Profile
from hfterrain.solvers.lineup import decibels, line_up, power
from hfterrain.solvers.parallel import Pool
from hfterrain.solvers.settings import Settings
from hfterrain.solvers.sites import Site
from hfterrain.studies.optimize.question import Goal, SearchSpace
from hfterrain.studies.optimize.scoring import degree_weights
from hfterrain.studies.spread import trial_profiles


@dataclass(frozen=True, eq=False)
class Judgement:
    """One stack at one site. Merits are by case; `trials_db` is [trial, case].

    `setting_gain` is [case, switch setting, whole degree].
    """

    fom_db: FloatArray
    flat_fom_db: FloatArray
    trials_db: FloatArray
    setting_gain: FloatArray


def judge(
    site: Site, stacks: Sequence[Stack], goal: Goal, space: SearchSpace, settings: Settings, pool: Pool, trials: bool
) -> list[Judgement]:
    radials = site.radials([path.azimuth_deg for path in goal.paths])
    profiles = [[site.as_solved(radial), *(trial_profiles(site, radial) if trials else ())] for radial in radials]
    every_setting = tuple(setting for stack in stacks for setting in space.settings_of(stack))
    tasks = [
        (own, radial.azimuth_deg, every_setting, freq_mhz, settings)
        for freq_mhz in goal.freqs_mhz
        for radial, own in zip(radials, profiles, strict=True)
    ]
    gain = np.array(list(pool.run("Checking the finalists", _degree_gains, tasks, len(tasks))))
    gain = gain.reshape(*gain.shape[:2], len(stacks), -1, gain.shape[-1])  # case, ground, stack, setting, degree
    fom_db = decibels(np.einsum("cgsd,cd->sgc", gain.max(axis=3), goal.shares))
    return [Judgement(own[1], own[0], own[2:], gain[:, 1, index]) for index, own in enumerate(fom_db)]


def _degree_gains(
    profiles: Sequence[Profile], azimuth_deg: float, stacks: tuple[Stack, ...], freq_mhz: float, settings: Settings
) -> FloatArray:
    """[ground, stack, whole degree], where the grounds are flat ground, the radial, and its trials."""
    lineup = line_up(stacks, freq_mhz, settings, profiles[0], azimuth_deg, checked=False)
    over_terrain = [power(lineup.fields(profile, trial=index > 0)) for index, profile in enumerate(profiles)]
    return np.array([lineup.flat_gain, *over_terrain]) @ degree_weights(settings).T
