"""Using the page in a real Chromium, as an amateur would."""

import shutil
from urllib.parse import parse_qs, urlsplit

OFFLINE = "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update"
COMPILING_MS = 300_000
DESKTOP = {"viewport": {"width": 1400, "height": 900}}


def find_chromium():
    return next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


def launch(playwright):
    """A browser that can look up no name, so it reaches only loopback."""
    no_names = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    return playwright.chromium.launch(
        executable_path=find_chromium(), args=[*OFFLINE.split(), "--disable-sync", no_names]
    )


def settled(page):
    page.wait_for_selector("main[aria-busy=false]", timeout=COMPILING_MS)
    return page


def state(page):
    return parse_qs(urlsplit(page.evaluate("location.href")).query)


def centre(page, selector):
    page.locator(selector).first.scroll_into_view_if_needed()
    box = page.locator(selector).first.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def enter(page, selector, text):
    page.fill(selector, text)
    page.press(selector, "Enter")
    settled(page)


def choose_files(page, label, files):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name=label).first.click()
    with page.expect_response("**/patterns", timeout=COMPILING_MS):
        chooser.value.set_files(files)
    settled(page)


def press(within, name):
    """Press a button, and wait for what follows from it."""
    within.get_by_role("button", name=name).first.click()
    settled(getattr(within, "page", within))


def click_map(page, *offsets):
    """Click at pixels east and north of the middle of the station's map."""
    x, y = centre(page, "#site-map")
    for east, north in offsets:
        page.mouse.click(x + east, y - north)
        page.wait_for_timeout(50)


def enter_todays_station(page):
    """A tribander at 50 ft, a 40 m beam at 58 ft and a wire at 45 ft."""
    today = page.locator("#today")
    for row, (kind, height) in enumerate((("+ Tribander", "50"), ("+ 40 m beam", "58"), ("+ Wire", "45"))):
        press(today, kind)
        enter(page, f"#today [data-role=heights] >> nth={row}", height)
