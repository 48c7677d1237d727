"""Reading a free-space pattern in OpenPF (.pf), as EZNEC and other modelling programs save it."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from hfterrain.antennas.files.openpf_blocks import HORIZONTAL, TOTAL, VERTICAL, Cut, PatternFile, split_file
from hfterrain.antennas.patterns.pattern import (
    CIRCLE_DEG,
    Pattern,
    PatternModel,
    from_azimuth_cuts,
    from_elevation_cuts,
    from_principal_cuts,
)
from hfterrain.core.arrays import FloatArray
from hfterrain.core.errors import InputError
from hfterrain.ground.soil import Polarization

MAX_FREQUENCIES = 100

_POLARIZATIONS: dict[int, Polarization] = {HORIZONTAL: "horizontal", VERTICAL: "vertical"}
_FREE_SPACE = re.compile(r"free[\s_-]*space|no\s+ground", re.IGNORECASE)
_GROUND = re.compile(r"ground|earth|soil|\bgnd\b|sommerfeld|mininec|diel|\b(sea|salt)\b", re.IGNORECASE)
_SAVE_IN_FREE_SPACE = "Save the pattern in free space, or give the model itself."
_WIDEST_STEP_DEG = 15.01
_HALF_CIRCLE = np.arange(-90, 91)
_PHASE_NOTE = (
    "A pattern gives only the size of the field. All of it is taken to leave in phase from one point, at the height "
    "given, and the ground's effect on the antenna's own currents is left out."
)

Circles = Mapping[Polarization, Mapping[float, FloatArray]]
"""The field at each whole degree of a circle, by polarisation and by the angle of the circle's plane."""


def parse_openpf(data: bytes, name: str) -> PatternModel:
    """The patterns in the bytes of a .pf file. `name` is the file's, for messages and labels.

    Raises:
        InputError: If the file is damaged, holds a ground's reflection, or has too little to give a pattern.
    """
    try:
        file = split_file(data)
        is_stated_free = _refuse_stated_ground(file)
        by_frequency = defaultdict(list)
        for cut in file.cuts:
            by_frequency[cut.freq_mhz].append(cut)
        if len(by_frequency) > MAX_FREQUENCIES:
            raise InputError(f"it has over {MAX_FREQUENCIES} frequencies. Save fewer.")
        notes = [_PHASE_NOTE]
        patterns = tuple(_pattern(cuts, is_stated_free, notes) for cuts in by_frequency.values())
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return PatternModel(name, patterns, tuple(dict.fromkeys(notes)))


def _refuse_stated_ground(file: PatternFile) -> bool:
    """Returns whether the file says that it is for free space. It need not say either."""
    if file.is_over_ground or _GROUND.search(_FREE_SPACE.sub("", file.environment)):
        said = f" ('{file.environment[:60]}')" if file.environment else ""
        raise InputError(
            f"the pattern already holds a ground reflection{said}, which the terrain would add a second time. "
            + _SAVE_IN_FREE_SPACE
        )
    return bool(_FREE_SPACE.search(file.environment))


def _pattern(cuts: Sequence[Cut], is_stated_free: bool, notes: list[str]) -> Pattern:
    if not is_stated_free and abs(max(cut.gain_dbi.max() for cut in cuts)) < 1e-4:
        raise InputError("its greatest gain is exactly 0, so it seems to be relative. Save it in dBi.")
    upright, level = (
        _circles([cut for cut in cuts if cut.is_upright == each], is_stated_free, notes) for each in (1, 0)
    )
    upright = _by_elevation(upright, notes) if upright else upright
    level = {name: {90 - zenith_deg: cut for zenith_deg, cut in planes.items()} for name, planes in level.items()}
    azimuths_deg, elevations_deg = (sorted(next(iter(each.values()), {})) for each in (upright, level))

    if len({azimuth_deg % 180 for azimuth_deg in azimuths_deg}) >= 6:
        fields = _turned({name: from_elevation_cuts(_halves(planes)) for name, planes in upright.items()})
        has_sides = True
    elif len(elevations_deg) >= 6 and elevations_deg[0] <= -45 and elevations_deg[-1] >= 45:
        fields, has_sides = _turned({name: from_azimuth_cuts(planes) for name, planes in level.items()}), True
    else:
        horizon = {name: planes[0] for name, planes in level.items() if 0 in planes}
        fields, has_sides = _from_two_cuts(upright, horizon), bool(horizon)
    pattern = Pattern(cuts[0].freq_mhz, fields, has_sides)

    if not upright and len(elevations_deg) < 6:
        if not 0.8 < pattern.average_gain < 1.1:
            raise InputError(
                "it holds only an azimuth cut, and its gain is not that of a Yagi or dipole with that pattern in free "
                "space, so the elevation pattern cannot be inferred. Save an elevation plot, in free space."
            )
        notes.append(
            "The file holds only an azimuth cut. The elevation pattern is inferred as for a Yagi of half-wave "
            "elements. For any other antenna, save an elevation plot."
        )
    elif has_sides and pattern.average_gain > 1.6:
        raise InputError(
            f"the pattern radiates {pattern.average_gain:.1f} times its input, so it seems to hold a ground "
            f"reflection. {_SAVE_IN_FREE_SPACE}"
        )
    return pattern


def _circles(cuts: Sequence[Cut], is_stated_free: bool, notes: list[str]) -> Circles:
    """The total gain serves only where the file has neither polarisation."""
    gains: dict[float, dict[int, FloatArray]] = defaultdict(dict)
    for cut in cuts:
        gains[cut.plane_deg][cut.kind] = _whole_circle(cut, is_stated_free) ** 2
    circles: dict[Polarization, dict[float, FloatArray]] = defaultdict(dict)
    for plane_deg, kinds in gains.items():
        if kinds.keys() == {TOTAL}:
            notes.append("The file gives only the total gain, which is taken to be horizontally polarised.")
            kinds[HORIZONTAL] = kinds[TOTAL]
        given = np.sum([kinds[kind] for kind in _POLARIZATIONS if kind in kinds], axis=0)
        rest = np.maximum(kinds.get(TOTAL, given) - given, 0)
        for kind, polarization in _POLARIZATIONS.items():
            circles[polarization][plane_deg] = np.sqrt(kinds.get(kind, rest))
    return circles


def _whole_circle(cut: Cut, is_stated_free: bool) -> FloatArray:
    """The field at each whole degree. A part of a circle is mirrored about its ends, if the file calls it symmetric."""
    angle_deg, field = cut.angle_deg, 10 ** (np.maximum(cut.gain_dbi, -200) / 20)
    step_deg = abs(angle_deg[1] - angle_deg[0])
    if step_deg > _WIDEST_STEP_DEG:
        raise InputError(f"its angles are {step_deg:g}° apart. Save it with steps of 5° or less.")
    # In free space, half an elevation cut is enough: most antennas radiate alike above and below.
    may_mirror = cut.is_symmetric or (cut.is_upright and is_stated_free)
    while may_mirror and 89.9 < np.ptp(angle_deg) < 180.1:
        angle_deg = np.concatenate((angle_deg, 2 * angle_deg[-1] - angle_deg[-2::-1]))
        field = np.concatenate((field, field[-2::-1]))
    if np.ptp(angle_deg) + step_deg < 359.9:
        cause = ", as one over ground does" if cut.is_upright else ""
        raise InputError(f"a cut covers only {np.ptp(angle_deg):g}° of the circle{cause}. {_SAVE_IN_FREE_SPACE}")
    return np.interp(CIRCLE_DEG, angle_deg, field, period=360)


def _by_elevation(upright: Circles, notes: list[str]) -> Circles:
    """Circles whose angle is counted from the horizon.

    Files count it from there or from the zenith. The horizon is told by the gain, which in free space is greatest near
    it. Over ground it has a null, or half the circle is empty.
    """
    gain = np.sum([np.array(list(planes.values())) ** 2 for planes in upright.values()], axis=0).max(axis=0)
    from_horizon, from_zenith = gain[[0, 180]].max(), gain[[90, 270]].max()
    has_empty_half = any(np.roll(gain, -start)[10:171].max() < 1e-6 * gain.max() for start in (90, 180))
    has_sharp_null = any(gain[at] < 0.01 * gain[at - 10 : at + 11].max() > 0.003 * gain.max() for at in (90, 180, 270))
    if max(from_horizon, from_zenith) < 0.5 * gain.max() or (has_empty_half and has_sharp_null):
        raise InputError(
            f"the pattern is weak at the horizon, so it seems to hold a ground reflection. {_SAVE_IN_FREE_SPACE}"
        )
    if from_horizon >= 0.98 * from_zenith:
        return upright
    notes.append("The elevation cut is strongest at 90°, so its angles are taken to count from the zenith.")
    order = (90 - np.arange(360)) % 360
    return {name: {plane_deg: cut[order] for plane_deg, cut in planes.items()} for name, planes in upright.items()}


def _halves(planes: Mapping[float, FloatArray]) -> dict[float, FloatArray]:
    """Each upright circle as two half circles from -90° to 90°, at opposite azimuths."""
    rear = {(azimuth_deg + 180) % 360: cut[180 - _HALF_CIRCLE] for azimuth_deg, cut in planes.items()}
    return rear | {azimuth_deg % 360: cut[_HALF_CIRCLE] for azimuth_deg, cut in planes.items()}


def _forward_deg(horizon: Mapping[Polarization, FloatArray]) -> int:
    """The middle of the main lobe, whose top may be flat to the figures that were saved."""
    gain = np.sum([cut**2 for cut in horizon.values()], axis=0)
    axes = [axis for axis in (0, 90, 180, 270) if gain[axis] >= 0.995 * gain.max()]
    return axes[0] if axes else int(gain.argmax())


def _turned(fields: Mapping[Polarization, FloatArray]) -> dict[Polarization, FloatArray]:
    forward_deg = _forward_deg({name: table[:, 90] for name, table in fields.items()})
    return {name: np.roll(table, -forward_deg, axis=0) for name, table in fields.items()}


def _from_two_cuts(upright: Circles, horizon: Mapping[Polarization, FloatArray]) -> dict[Polarization, FloatArray]:
    """From the strongest elevation cut, the azimuth cut at the horizon, or both."""
    if not upright and not horizon:
        raise InputError("it holds only azimuth cuts off the horizon. Save an elevation plot, in free space.")
    forward_deg = _forward_deg(horizon) if horizon else 0
    through_lobe: dict[Polarization, FloatArray] = {}
    if upright:
        gains = {
            (plane_deg, end): sum(planes[plane_deg][end] ** 2 for planes in upright.values())
            for plane_deg in next(iter(upright.values()))
            for end in (0, 180)
        }
        plane_deg, end = max(gains, key=gains.__getitem__)
        order = (180 - np.arange(360)) % 360 if end else np.arange(360)
        through_lobe = {name: planes[plane_deg][order] for name, planes in upright.items()}
        if horizon:
            forward_deg = round(plane_deg + end) % 360
            level_gain = np.sum([cut**2 for cut in horizon.values()], axis=0)
            if (
                not 0.8 < level_gain.max() / gains[plane_deg, end] < 1.25
                or level_gain[forward_deg] < 0.8 * level_gain.max()
            ):
                raise InputError("its elevation cut does not pass through the main lobe. Save one that does.")
    turned = {name: np.roll(cut, -forward_deg) for name, cut in horizon.items()}
    return {
        name: from_principal_cuts(through_lobe.get(name), turned.get(name), name) for name in _POLARIZATIONS.values()
    }
