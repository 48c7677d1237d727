"""The page fits, can be used by everyone, and loses nothing that is typed or dropped."""

import base64
from pathlib import Path

import pytest
from page_driving import choose_files, settled, state

expect = pytest.importorskip("playwright.sync_api", reason="needs Playwright").expect
Axe = pytest.importorskip("axe_playwright_python.sync_playwright", reason="needs axe").Axe

PLANS = '[{"name":"Now","antennas":[{"antenna":"3el@50ft"}]},{"name":"Taller","antennas":[{"antenna":"3el@70ft"}]}]'
WOOD = '[{"kind":"trees","center":"36.577,-84.21","radius":"60m","height":"18m"}]'
STATION = f"?terrain=demo&range=2km&targets=europe&bands=20m&plans={PLANS}&corrections={WOOD}"


@pytest.mark.parametrize(("width", "scheme"), [(390, "light"), (390, "dark"), (1400, "light"), (1400, "dark")])
def test_it_fits_and_has_no_serious_fault_of_accessibility(visit, start, width, scheme):
    address, screen = start().address, {"viewport": {"width": width, "height": 900}, "color_scheme": scheme}
    for query in ("", STATION):
        page = visit(address, query, screen)
        page.evaluate("document.querySelectorAll('details').forEach((each) => (each.open = true))")
        page.wait_for_timeout(300)  # for the fading to end
        assert page.evaluate("document.documentElement.scrollWidth") == width
        faults = [each for each in Axe().run(page).response["violations"] if each["impact"] in ("serious", "critical")]
        assert [(each["id"], [node["target"] for node in each["nodes"]]) for each in faults] == []


def test_a_location_that_is_being_typed_outlasts_an_update(visit, visitor):
    page = visit(visitor.address, "?terrain=demo&range=1km")
    page.locator("[name=at]").press_sequentially("36.57,-8")
    page.evaluate(
        "import('/static/common/state.js').then(({ state }) => state.amend({ at: '36.58,-84.2', band: '15m' }))"
    )
    expect(settled(page).locator("[name=at]")).to_have_value("36.57,-8")


def test_a_radial_that_is_dropped_back_keeps_its_bearing(visit, visitor):
    page = visit(visitor.address, "?terrain=demo&at=36.58,-84.21&to=japan&range=2km")
    with page.expect_download() as download:
        page.click("#exports [data-file='radial.PRO']")
    download.value.save_as(name := download.value.suggested_filename)
    choose_files(page, "Open files…", name)
    page.fill("[name=at]", "36.58,-84.21")
    page.press("[name=at]", "Enter")
    assert "328°" in settled(page).inner_text("#title")
    assert state(page).get("to") in (None, ["japan"])
    page.select_option("#target", "europe")
    expect(settled(page).locator("#notes")).to_contain_text("weighed by the take-off angles to Europe")


def test_a_bookmark_of_the_first_release_opens(visit, visitor):
    query = "?antenna=3el@40ft&antenna=4el@90/45ft&band=15m&bands=20m&chosen=1&engine=utd&ground=poor&high=80ft"
    page = visit(visitor.address, query + "&range=2km&rays=8&targets=japan&terrain=demo&to=japan&unit=ft&zoom=1500")
    expect(page.locator("#rays")).to_contain_text("The rays of 4el@90/45ft that leave at 8°")
    assert "--engine utd --ground poor" in page.inner_text("#command code")
    assert page.locator(".error:visible").count() == 0


@pytest.mark.parametrize(
    "setting", ['stats = "{}"', 'log = "{}"', '[terrain]\ndem = ["{}"]', '[[plans]]\nantennas = ["{}@20m"]']
)
def test_an_opened_station_can_name_no_file_on_the_server(visitor, examples, setting):
    own = Path("mine.nec").absolute()
    own.write_bytes((examples / "yagi.nec").read_bytes())
    text = f'format_version = 1\nlocation = "36.58,-84.21"\n{setting.format(own.as_posix())}\n'
    fields = visitor.ask("open-station", content=base64.b64encode(text.encode()).decode())
    assert "is not open here" in visitor.refusal("compare", **{"plans": PLANS} | fields)["message"]
