"""A surveyed antenna as a VOACAP type 13 file, so that propagation programs can use the real site."""

import numpy as np

from hfterrain.core.arrays import FloatArray
from hfterrain.studies.survey import Coverage, Survey

MAX_GAP_DEG = 30.0


def fills_the_circle(azimuth_deg: FloatArray) -> bool:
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
    for azimuth_deg, gain_dbi in enumerate(10 * np.log10(by_degree).T):
        for first in range(0, 91, 10):
            margin = f"{azimuth_deg:5d}    " if first == 0 else " " * 9
            lines.append(margin + "".join(f"{each:7.3f}" for each in gain_dbi[first : first + 10]))
    return "\r\n".join([*lines, ""])
