"""A surveyed antenna as a VOACAP type 13 file, so that propagation programs can use the real site."""

import functools
from collections.abc import Callable

import numpy as np

from hfterrain.core.arrays import FloatArray
from hfterrain.studies.survey import Coverage, Survey

MAX_GAP_DEG = 30.0
_FOLDER = "voacap"
_LOWEST_GAIN_DBI = -99.999  # the lowest that fits the format's seven columns
_HOW_TO_LOAD = (
    "Copy this folder into VOACAP's folder of antennas, such as C:\\itshfbc\\antennas.",
    "VOACAP takes an antenna's folder and name in 21 characters, so keep any new names short.",
    "VOACAP uses such a file at every frequency, so run each band with its own file.",
    "The gains go by true azimuth, so set the antenna's bearing in VOACAP to 0.",
)


def voacap_files(survey: Survey) -> dict[str, Callable[[], str]]:
    """Name a type 13 file for each band and antenna, and an index that says what each is.

    VOACAP takes an antenna's folder and name in 21 characters, so a name holds only a number and the frequency in kHz,
    such as voacap/2-14175.13.

    Args:
        survey: One that reaches 90°, and whose azimuths fill the circle.

    Returns:
        What makes each file's text, by its path in the survey's folder.
    """
    coverages = {f"{number}-{each.freq_mhz * 1000:.0f}.13": each for number, each in enumerate(survey.coverages, 1)}
    makers: dict[str, Callable[[], str]] = {
        f"{_FOLDER}/{name}": functools.partial(type13_text, survey, each) for name, each in coverages.items()
    }
    makers[f"{_FOLDER}/index.txt"] = functools.partial(_index_text, survey.site.name, coverages)
    return makers


def _index_text(site_name: str, coverages_by_file: dict[str, Coverage]) -> str:
    lines = [f"VOACAP antennas for {site_name}", "", f"{'File':<16}{'MHz':>7}  Antenna"]
    lines += [f"{name:<16}{each.freq_mhz:7.3f}  {each.stack.label}" for name, each in coverages_by_file.items()]
    return "\r\n".join([*lines, "", *_HOW_TO_LOAD, ""])


def fills_the_circle(azimuth_deg: FloatArray) -> bool:
    """Whether no two neighbouring azimuths are more than MAX_GAP_DEG apart."""
    ordered = np.sort(azimuth_deg)
    return bool(np.diff(ordered, append=ordered[0] + 360).max() <= MAX_GAP_DEG + 1e-6)


def type13_text(survey: Survey, coverage: Coverage) -> str:
    """Gains by true azimuth, so VOACAP's bearing for it must be 0. The survey must reach 90°.

    Between the survey's azimuths, power is interpolated. Gain at 0° is nil over any real ground, which would spoil
    VOACAP's interpolation in dB, so that at 0.25° stands for it.
    """
    columns = np.searchsorted(survey.solved_deg, np.arange(91))
    power = 10 ** (coverage.gain_dbi[:, columns].astype(float) / 10)
    by_degree = [np.interp(np.arange(360), survey.azimuth_deg, each, period=360) for each in power.T]
    title = " ".join(f"{survey.site.name} {coverage.stack.label}".split()).encode("ascii", "replace").decode()
    lines = [
        title[:70],
        " 4     4 parameters",
        "  0.00  [ 1] Max Gain dBi..:",  # VOACAP adds this to every gain
        "  13    [ 2] Antenna Type..: 360 x 91 gain values follow",
        "  0.0   [ 3] Efficiency (for IONCAP)",
        f"{coverage.freq_mhz:6.3f}  [ 4] Frequency",
    ]
    for azimuth_deg, gain_dbi in enumerate(np.maximum(10 * np.log10(by_degree), _LOWEST_GAIN_DBI).T):
        for first in range(0, 91, 10):
            margin = f"{azimuth_deg:5d}    " if first == 0 else " " * 9
            lines.append(margin + "".join(f"{each:7.3f}" for each in gain_dbi[first : first + 10]))
    return "\r\n".join([*lines, ""])
