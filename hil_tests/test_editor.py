"""The editor's program, and its page in a real browser."""

import shutil

import pytest
from playwright.sync_api import expect

from hil_tests.behind import CASES
from hil_tests.browsing import tablet
from hil_tests.editing import Hand, editor
from hil_tests.plans import PLANS
from hil_tests.support import edited

NAME = '<img src=x> "Aa" #1: it\'s'


@pytest.fixture
def loop(tmp_path):
    return shutil.copy(PLANS["loop"], tmp_path / "station.yaml")


def test_the_editor_refuses_other_sites_stale_edits_and_nonsense(loop, tmp_path):
    wiring = edited(CASES / "wirings/frog.yaml", tmp_path).rename(tmp_path / "wiring.yaml")
    with editor(tmp_path) as program:

        def edit(kind, revision=0, headers=None, **arguments):
            body = {"edit": kind, "arguments": arguments, "revision": revision}
            status, _ = program.request("/editor/edit", body, **(headers or {}))
            return status

        for foreign in ({"Origin": "http://other.example"}, {"Host": "other.example"}):
            assert edit("cut", headers=foreign, at=[12, 0]) == 403
            assert program.fetch("/editor/state", **foreign)[0] == 403
            assert program.fetch("/editor/run", b"", **foreign)[0] == 403
        assert edit("cut", at="here") == 400
        assert edit("fly") == 400
        assert edit("start", shipped="../x") == 400
        assert edit("cut", at=[5, 50]) == 409
        assert loop.read_bytes() == PLANS["loop"].read_bytes()

        by_hand = loop.read_text() + "# mine\n"
        loop.write_text(by_hand)
        assert edit("cut", at=[12, 0]) == 409 and loop.read_text() == by_hand
        assert edit("rename", revision=1, table="signals", name="A", to="Z") == 200
        program.process.kill()
    assert "Z:  {at: [28, 0]" in loop.read_text() and "feed.Z: {relay: uno.D6" in wiring.read_text()


def test_names_mistakes_a_fault_and_undo_on_the_page(loop, browser, tmp_path):
    with editor(tmp_path) as program, tablet(browser, has_touch=True) as page:
        page.goto(program.url)
        hand = Hand(page)
        page.get_by_label("Name").fill(NAME)
        page.get_by_label("Name").press("Enter")
        expect(page.locator("h1")).to_have_text(NAME)
        status, sheet = program.fetch("/editor/sheet")
        assert page.locator("img").count() == 0
        assert status == 200 and b"<img" not in sheet and b"&lt;img src=x&gt;" in sheet

        good = loop.read_text()
        loop.write_text(good.replace("D:  {at: [92, 0]", "D:  {at: [100, 0]"))
        expect(page.locator("#message")).to_contain_text("changed elsewhere")
        hand.sees("mistakes")
        ring = page.locator(".mistake circle").bounding_box()
        assert ring["x"] < hand.pixel((100, 0))[0] < ring["x"] + ring["width"]
        hand.drag((100, -4), (92, -4))
        assert loop.read_text() == good

        page.touchscreen.tap(*hand.pixel((28, -4)))
        expect(page.locator("#inspector h2")).to_have_text("Signal A")
        page.locator("#inspector").get_by_role("button", name="Erase").tap()
        hand.sees("fault")
        hand.press("Play the fault")
        expect(page.locator('#line [data-id="point.1"]')).to_have_attribute("data-value", "reverse")
        hand.press("Nederlands")
        with hand.edits():
            hand.press("Ongedaan maken")
        assert loop.read_text() == good
        with hand.edits():
            hand.press("Opnieuw")
        assert "  A: " not in loop.read_text()
