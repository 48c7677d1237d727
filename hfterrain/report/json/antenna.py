"""A solved wire model as JSON."""

from typing import Any

from hfterrain.antennas.placement import mounting_point
from hfterrain.studies.antenna import AntennaStudy, FrequencyResult


def antenna_json(study: AntennaStudy) -> dict[str, Any]:
    """The study as the data that `antenna --json` prints."""
    solution = study.solution
    return {
        "model": study.label,
        "segments": solution.model.segments,
        "ground": str(solution.ground),
        "height_m": None if solution.ground.kind == "free-space" else round(mounting_point(solution.model)[2], 4),
        "reference_ohm": study.reference_ohm,
        "results": [
            {
                "freq_mhz": result.freq_mhz,
                "impedance_ohm": [[six_figures(z.real), six_figures(z.imag)] for z in result.impedance_ohm],
                "swr": [swr and six_figures(swr) for swr in result.swr],
                **pattern_figures(result),
            }
            for result in study.results
        ],
        "warnings": list(study.notes),
    }


def six_figures(value: float) -> float:
    """Rounded to six significant figures, since an impedance may be of any size."""
    return float(f"{value:.6g}")


def pattern_figures(result: FrequencyResult) -> dict[str, float]:
    """One frequency's gain, direction and efficiency, rounded, by their JSON keys."""
    return {
        "max_gain_dbi": round(result.max_gain_dbi, 3),
        "front_to_back_db": round(result.front_to_back_db, 3) + 0.0,
        "phi_deg": result.phi_deg,
        "elevation_deg": result.elevation_deg,
        "efficiency_percent": six_figures(100 * result.efficiency),
    }
