"""A screen reader can use every view of the panel, and the editor, as far as axe-core can tell."""

from playwright.sync_api import expect

from hil_tests.browsing import open_panel, press, tablet
from hil_tests.editing import editor
from hil_tests.support import ROOT, Running

AXE = ROOT / ".venv/node_modules/axe-core/axe.min.js"
VIOLATIONS = """async (part) => (await axe.run(part ?? document, { resultTypes: ["violations"] })).violations
  .map(({ id, nodes }) => `${id}: ${nodes.map(({ target }) => target).join(", ")}`)"""


def test_axe_finds_nothing_in_any_view(browser, tmp_path):
    found = {}
    with Running("wantijbrug", "--manual") as run, tablet(browser) as page, Running("middelburg", "--manual") as relays:
        page.add_init_script(path=AXE)
        for url, last_to_come in (
            (relays.url, ".tableau"),
            (f"{run.url}/?view=line", ".close-up .control"),
            (f"{run.url}/?view=game", "#post .control[data-value]"),
            (f"{run.url}/?view=pins", ".pins td"),
            (run.url, ".lever"),
        ):
            open_panel(page, url).wait_for_selector(last_to_come)
            found[url] = page.evaluate(VIOLATIONS)
        for buttons in (["Coach"], ["Trains and orders"], ["Telephone"], ["More"], ["More", "Instructor"]):
            for name in buttons:
                press(page, name)
            found[buttons[-1]] = page.evaluate(VIOLATIONS, "dialog")
            press(page, "Close")
        with editor(tmp_path) as editing:
            page.goto(editing.url)
            expect(page.get_by_role("button", name="Undo")).to_be_visible()
            found["editor"] = page.evaluate(VIOLATIONS)
        page.evaluate("document.querySelector('#language').textContent = ''")
        assert "button-name: #language" in page.evaluate(VIOLATIONS)
    assert not any(found.values()), "\n".join(f"{view}: {each}" for view, each in found.items())
