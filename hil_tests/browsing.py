"""A real browser for the tests of the panel and the editor."""

import contextlib

from playwright.sync_api import expect, sync_playwright

from hil_tests.simulated.tablet import CHROMIUM_OPTIONS, PATIENT
from hil_tests.support import PATIENCE, tool

TABLET = {"width": 1280, "height": 800}
PHONE = {"width": 390, "height": 800}

expect.set_options(timeout=PATIENCE * 1000)


@contextlib.contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=tool("chromium"), args=CHROMIUM_OPTIONS)
        yield browser
        browser.close()


@contextlib.contextmanager
def tablet(browser, patient=True, viewport=TABLET, **options):
    """Gives a blank page on a tablet of its own, and fails the test if a script on that page raises an error.

    A `patient` page does not notice that the controller is silent, which a busy machine would bring about.
    The tablet asks for reduced motion, so that no handle is measured on its way, and the browser has less to draw.
    """
    errors = []
    with browser.new_context(viewport=viewport, reduced_motion="reduce", **options) as context:
        context.set_default_timeout(PATIENCE * 1000)
        if patient:
            context.add_init_script(PATIENT)
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(error))
        yield page
    assert errors == []


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def open_panel(page, url):
    """Goes to the panel, and waits until it has heard the controller."""
    page.goto(url)
    expect(page.locator("body")).not_to_have_class("stale")
    return page
