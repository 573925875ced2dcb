"""A browser for the pages."""

import itertools
import shutil

import pytest

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)


@pytest.fixture(scope="module")
def tab():
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    if CHROMIUM is None:
        pytest.skip("there is no chromium on PATH")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=CHROMIUM)
        page = browser.new_page()
        page.set_default_timeout(15_000)
        yield page
        browser.close()


@pytest.fixture
def show(tab, tmp_path):
    """Open the page of a design or a sweep; it must raise no error and ask for nothing but its own file."""
    faults, numbers = [], itertools.count()
    listeners = {
        "pageerror": lambda error: faults.append(error),
        "console": lambda message: message.type == "error" and faults.append(message.text),
        "request": lambda request: request.url.startswith(tmp_path.as_uri()) or faults.append(request.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)

    def open_report(design, width=1280):
        design.write(path := tmp_path / f"{next(numbers)}.html")
        tab.set_viewport_size({"width": width, "height": 900})
        tab.goto(path.as_uri())
        tab.wait_for_function("() => !window.netbrace?.failureList.ranking.running")
        return tab

    yield open_report
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert faults == []
