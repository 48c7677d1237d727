"""The rays at one elevation: traced, listed and drawn."""

import io

import numpy as np
import pytest
from reference_cases import load_cases
from rich.console import Console

from hfterrain.ground.scene import Source
from hfterrain.ground.soil import AVERAGE, reflection_coefficient
from hfterrain.profiles.profile import Profile
from hfterrain.report.plots.figures import render
from hfterrain.report.plots.rays import rays_figure
from hfterrain.report.text.rays import MOST_SHOWN, rays_table
from hfterrain.uth import go_field, trace_rays, utd_field

CARDIOID = Source(np.zeros(1), np.array([18.0]), np.array([[1, 1, 0.3j]]))
VALLEY = Profile([-80, -20, 60, 240, 460, 760, 1200], [190, 150, 150, 120, 120, 158, 146])
FLAT = Profile([0, 500], [100, 100])


def rays_over(profile, elevation_deg, diffraction=True, height_m=18):
    surface = profile.surface(21.2, "horizontal", AVERAGE)
    return trace_rays(surface, Source.isotropic(height_m), elevation_deg, diffraction)


def printed(table):
    console = Console(file=io.StringIO(), width=200)
    console.print(table)
    return [" ".join(line.split()) for line in console.file.getvalue().splitlines()]


@pytest.mark.parametrize("name", ["wedge-valley", "vertical-inland-shore", "real-jacksboro-135-20m"])
@pytest.mark.parametrize("elevation_deg", [2, 8, 90])
@pytest.mark.parametrize(("diffraction", "engine"), [(True, utd_field), (False, go_field)])
def test_rays_add_up_to_the_pattern(name, elevation_deg, diffraction, engine):
    (case,) = load_cases(name)
    fields = [ray.field for ray in trace_rays(case.surface, CARDIOID, elevation_deg, diffraction)]
    assert sum(fields) == pytest.approx(engine(case.surface, [CARDIOID], np.array([elevation_deg]))[0, 0], abs=1e-9)
    assert fields == sorted(fields, key=abs, reverse=True)


def test_flat_ground_has_two_rays():
    direct, reflected = rays_over(FLAT, 10)
    angle_rad, surface = np.radians(10), FLAT.surface(21.2, "horizontal", AVERAGE)
    assert (direct.kind, direct.points_m, direct.interactions) == ("direct", ((0, 18),), [])
    assert reflected.kind == "reflected"
    np.testing.assert_allclose(reflected.points_m, [(0, 18), (18 / np.tan(angle_rad), 0)], atol=1e-3)
    delay = np.exp(-2j * surface.wavenumber * 18 * np.sin(angle_rad))
    truth = reflection_coefficient(angle_rad, surface.impedance[0]) * delay
    assert reflected.field / direct.field == pytest.approx(truth, abs=1e-5)


def test_every_kind_up_to_second_order_is_traced():
    kinds = {ray.kind for elevation_deg in range(1, 30) for ray in rays_over(VALLEY, elevation_deg)}
    words = ("reflected", "diffracted")
    assert kinds >= {"direct", *words, *(f"{first}, {second}" for first in words for second in words)}


@pytest.mark.parametrize("elevation_deg", [3, 8, 25, 70])
def test_rays_stay_above_ground_and_obey_the_law_of_reflection(elevation_deg):
    def ground_m(x_m):
        return np.interp(x_m, VALLEY.distance_m, VALLEY.height_m) - VALLEY.base_height_m

    leaving = 5000 * np.exp(1j * np.radians(elevation_deg))
    for ray in rays_over(VALLEY, elevation_deg):
        points = np.array(ray.points_m) @ [1, 1j]
        points = np.r_[points, points[-1] + leaving]
        along = np.linspace(points[:-1], points[1:], 200)
        assert (along.imag > ground_m(along.real) - 1e-3).all()
        for index, (word, (x_m, z_m)) in enumerate(ray.interactions, 1):
            assert z_m == pytest.approx(ground_m(x_m), abs=1e-3)
            if word == "diffracted":
                assert abs(VALLEY.distance_m - x_m).min() < 1e-3
            else:
                plate = 2e-3 + 1j * (ground_m(x_m + 1e-3) - ground_m(x_m - 1e-3))
                coming, going = np.diff(points[index - 1 : index + 2])
                assert np.angle(coming * going / plate**2) == pytest.approx(0, abs=1e-4)


def test_the_table_gives_place_strength_and_phase():
    """A 10° ray from 60 ft meets the ground 340 ft out."""
    lines = printed(rays_table(FLAT, rays_over(FLAT, 10, height_m=18.288), "ft"))
    assert any(line.startswith("1 60 ft direct 0.0 dBi") for line in lines)
    assert any(line.startswith("2 60 ft reflected 340 ft (328 ft) -0.8 dBi") for line in lines)
    assert any(line.startswith("all together") and line.endswith("dBi 0°") for line in lines)


def test_hundreds_of_rays_are_cut_down():
    (case,) = load_cases("real-jacksboro-135-20m")
    profile = Profile(case.surface.x_m, case.surface.z_m + 400)
    rays = rays_over(profile, 8)
    assert len(rays) > 200
    assert any(f"{len(rays) - MOST_SHOWN} weaker rays" in line for line in printed(rays_table(profile, rays, "m")))
    (axes,) = rays_figure(profile, rays, 8, "Hills", "ft").axes
    drawn = [line for line in axes.lines if "dBi" in line.get_label()]
    assert len(drawn) == MOST_SHOWN
    assert drawn[0].get_linewidth() > drawn[-1].get_linewidth()
    np.testing.assert_allclose(drawn[0].get_xydata()[0], [0, 418 / 0.3048])


@pytest.mark.parametrize("elevation_deg", [0.25, 90])
def test_the_figure_at_extreme_angles(elevation_deg):
    figure = rays_figure(VALLEY, rays_over(VALLEY, elevation_deg), elevation_deg, "$5 valley$", "m")
    assert b"$5 valley$" in render(figure, "svg")


def test_a_shadow_is_explained():
    hill = Profile([0, 100, 200], [0, 0, 80])
    rays = rays_over(hill, 2, diffraction=False)
    assert rays == []
    assert "No ray leaves" in " ".join(printed(rays_table(hill, rays, "m")))
    assert b"No ray leaves at 2" in render(rays_figure(hill, rays, 2, "Hill", "m"), "svg")
