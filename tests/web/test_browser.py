"""The page in a real Chromium, used as an amateur would."""

import json
import re
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from page_driving import COMPILING_MS, centre, choose_files, enter, settled, state

from hfterrain.core.geodesy import bearing_and_distance
from hfterrain.core.locations import parse_location
from hfterrain.terrain import DEMO_LOCATION

sync_api = pytest.importorskip("playwright.sync_api", reason="needs Playwright")
expect = sync_api.expect

TABLET = {"viewport": {"width": 820, "height": 1180}, "has_touch": True, "is_mobile": True}


def drawn_dbi(page):
    """The curves of the stacks, as the plot holds them."""
    traces = page.evaluate("document.querySelector('#pattern-plot').data")
    return [trace["y"] for trace in traces if "@" in trace.get("name", "")]


def drawn_lines(page):
    return [line.get_attribute("d") for line in page.locator("#pattern-plot .js-line").all()]


@pytest.fixture
def assert_as_printed(run_shown):
    def check(page):
        printed = run_shown(settled(page).inner_text("#command code"))
        curves = printed.get("results") or printed["curves"]
        assert drawn_dbi(page) == [pytest.approx(curve["gain_dbi"], abs=2e-4) for curve in curves]
        merits = ["–" if curve["fom_db"] is None else f"{curve['fom_db']:.1f}" for curve in curves]
        assert page.locator(".merit").all_inner_texts() == merits

    return check


def test_serve_the_demo_and_drag_a_height(visit, tiles, assert_as_printed):
    command = [sys.executable, "-m", "hfterrain", "serve", "--demo", "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().strip()
            assert urlsplit(address).hostname == "127.0.0.1"
            page = visit(address)
            expect(page.locator("#verdict")).to_contain_text("3el@70ft")
            before, (x, y) = drawn_dbi(page), centre(page, ".bay")
            page.mouse.move(x, y)
            page.mouse.down()
            with page.expect_response("**/patterns"):
                page.mouse.move(x, centre(page, ".level:has-text('100 ft')")[1], steps=5)
            page.wait_for_function("() => /3el@10\\dft/.test(document.querySelector('#flat-key').textContent)")
            assert drawn_dbi(page)[0] != before[0]
            # The antennas share one solve, so the other curve is held to the page's usual 0.01 dB.
            assert drawn_dbi(page)[1] == pytest.approx(before[1], abs=0.01)
            page.mouse.up()
            assert_as_printed(page)

            dragged, lines = drawn_dbi(page), drawn_lines(page)
            page.reload()
            assert (drawn_dbi(settled(page)), drawn_lines(page)) == (dragged, lines)
            page.go_back()
            assert drawn_dbi(settled(page)) == before
        finally:
            server.terminate()


def test_the_map_moves_the_tower_and_turns_the_beam(visit, visitor, assert_as_printed):
    page = visit(visitor.address, "?terrain=demo&unit=m&zoom=2000")
    x, y = centre(page, "#map")
    radius = page.locator("#map .land").bounding_box()["width"] / 2
    page.mouse.click(x - 0.18 * radius, y + 0.24 * radius)
    moved = bearing_and_distance(DEMO_LOCATION, parse_location(state(settled(page))["at"][0]))
    assert moved == (pytest.approx(216.9, abs=2), pytest.approx(600, abs=20))

    page.mouse.move(*centre(page, "#beam"))
    page.mouse.down()
    page.mouse.move(x + radius, y, steps=4)
    page.mouse.up()
    assert (state(page)["azimuth"], state(page).get("to")) == (["90"], None)
    assert_as_printed(page)
    page.mouse.click(*centre(page, "[data-target=japan]"))
    expect(settled(page).locator("#title")).to_contain_text("Japan at 32")


def test_upload_a_profile_then_its_statistics_and_a_model(visit, start, examples, assert_as_printed):
    page = visit(start().address)
    expect(page.locator("#try-demo")).to_be_visible()
    choose_files(page, "Open files…", examples / "hill.PRO")
    expect(page.locator("#title")).to_have_text("hill")
    assert_as_printed(page)
    choose_files(page, "Open files…", examples / "boston-europe.PRN")
    choose_files(page, "Open a model…", examples / "yagi.nec")
    page.reload()
    expect(settled(page).get_by_label("Type of stack 3")).to_have_value("yagi.nec")
    assert "–" not in page.locator(".merit").all_inner_texts()
    assert_as_printed(page)


def test_dropped_names_stay_text(visit, visitor, examples):
    page = visit(visitor.address)
    markup = "<b>bold</b><img src=x>"
    statistics = markup + "\n" + (examples / "boston-europe.PRN").read_text().partition("\n")[2]
    files = {
        "&lt;i&gt;-45.PRO": (examples / "hill.PRO").read_text(),
        "angles.PRN": statistics,
        "&amp;%{x}.nec": (examples / "yagi.nec").read_text(),
    }
    make = """files => {
      const dropped = new DataTransfer();
      for (const [name, text] of Object.entries(files)) dropped.items.add(new File([text], name));
      return dropped;
    }"""
    page.dispatch_event("body", "drop", {"dataTransfer": page.evaluate_handle(make, files)})
    expect(page.locator("#title")).to_have_text("&lt;i&gt;: 45°", timeout=COMPILING_MS)
    expect(settled(page).locator("#bars-key")).to_contain_text(markup)
    page.mouse.move(*centre(page, "#pattern-plot"))
    expect(page.locator("#pattern-plot .hoverlayer")).to_contain_text("&amp;%{x}.nec@")
    assert page.locator("img[src=x]").count() == 0


def test_cancel_and_run_the_survey_then_optimise(visit, visitor, run_shown):
    page = visit(visitor.address, "?terrain=demo&band=6m&azimuths=360")
    page.click("#survey .run")
    expect(page.locator("#survey .progress")).to_contain_text("of 360")
    page.click("#survey .cancel")
    expect(page.locator("#survey .status")).to_have_text("Cancelled.")

    page.locator("#patterns").get_by_role("radio", name="40m").check()
    page.select_option("[name=azimuths]", "36")
    page.click("#survey .run")
    printed = run_shown(page.inner_text("#survey .command code"))
    rose = page.evaluate("document.querySelector('#survey .plot').data")
    assert rose[1]["r"][:36] == pytest.approx(printed["results"][0]["fom_db"], abs=0.01)
    with page.expect_download() as download:
        page.click("#survey [data-file='survey.json']")
    assert json.loads(download.value.path().read_text())["azimuth_deg"] == printed["azimuth_deg"]

    enter(page, "[name=high]", "80")
    page.click("#optimize .run")
    best = run_shown(page.inner_text("#optimize .command code"))["best"][0]
    page.locator("#optimize").get_by_role("button", name="Compare").first.click()
    assert state(page)["antenna"][-1] == best["antenna"]
    assert settled(page).locator(".merit").last.inner_text() == f"{best['fom_db']:.1f}"
    with page.expect_download() as download:
        page.click("#exports [data-file='report.html']")
    assert best["antenna"] in download.value.path().read_text("utf-8")


def test_by_keyboard_with_errors_beside_their_fields(visit, visitor, assert_as_printed):
    page = visit(visitor.address)
    for key in ("ArrowUp", "ArrowUp", "PageUp"):
        page.locator(".bay").first.press(key)
    page.press("#beam", "Shift+ArrowRight")
    assert (state(settled(page))["antenna"][0], state(page)["azimuth"]) == ("3el@52ft", ["55"])
    page.press("#pattern-plot", "ArrowRight")
    expect(page.locator("#readout")).to_contain_text(f"5.5°: 3el@52ft {drawn_dbi(page)[0][21]:.1f} dBi")
    page.press("#pattern-plot", "Enter")
    expect(settled(page).locator("#rays")).to_contain_text("The rays of 3el@52ft that leave at 5.5°")
    page.get_by_role("button", name="Hide the rays").press("Enter")

    enter(page, "[name=antenna-1]", "-5")
    expect(page.locator("[name=antenna-1]")).to_have_accessible_description(re.compile("under ground"))
    assert page.locator(".merit").all_inner_texts() == ["–", "–"]
    enter(page, "[name=antenna-1]", "93/46*")
    enter(page, "[name=at]", "-84.21,36.57")
    expect(page.locator("[name=at]")).to_have_accessible_description(re.compile("did you mean 36.57,-84.21"))
    enter(page, "[name=at]", "36.57,-84.21")
    page.get_by_role("radio", name="Feet").press("ArrowRight")
    page.get_by_label("Remove stack 1").press("Enter")
    assert state(page)["antenna"] == ["3el@28.35/14.02m*"]
    assert page.locator(".error:visible").count() == 0
    assert_as_printed(page)


def test_by_touch_on_a_tablet(visit, visitor):
    page = visit(visitor.address, screen=TABLET)
    assert page.evaluate("document.documentElement.scrollWidth") == TABLET["viewport"]["width"]
    fingers, (x, y) = page.context.new_cdp_session(page), centre(page, ".bay")
    for kind, rise in (("touchStart", 0), ("touchMove", 20), ("touchMove", 50)):
        fingers.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y - rise}]})
    fingers.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert centre(settled(page), ".bay") == (x, pytest.approx(y - 50, abs=3))
    assert state(page)["antenna"][0] != "3el@40ft"
    page.touchscreen.tap(*centre(page, "#pattern-plot .nsewdrag"))
    expect(page.locator("#rays")).to_contain_text("leave at 17.5°", timeout=COMPILING_MS)
