"""The editor as a process of its own, and a hand on its page."""

from playwright.sync_api import expect

from hil_tests.browsing import press
from hil_tests.support import Running

# The page's own sheet tells where on the screen a position of the plan is.
_ON_SCREEN = """([x, y]) => {
  const point = new DOMPoint(x * 8, y * 8).matrixTransform(document.querySelector(".paper").getScreenCTM());
  return [point.x, point.y];
}"""


def editor(folder, chip=None):
    return Running(folder, chip=chip, verb="edit")


class Hand:
    """A person's hand on the mouse, which works the editor's page at positions of the plan."""

    def __init__(self, page):
        self.page = page

    def pixel(self, position):
        return self.page.evaluate(_ON_SCREEN, list(position))

    def press(self, name):
        press(self.page, name)

    def edits(self):
        """Expects that the `with` block sends an edit, and waits for its answer."""
        return self.page.expect_response("**/editor/edit")

    def drag(self, start, end):
        mouse = self.page.mouse
        x, y = self.pixel(start)
        with self.edits() as answer:
            mouse.move(x + 2, y - 3)  # No hand is exact.
            mouse.down()
            mouse.move(*(each + 3 for each in self.pixel(end)), steps=3)
            mouse.up()
        self._see(answer.value)

    def _see(self, answer):
        """Waits until the page shows the edit that was answered."""
        assert answer.ok, answer.json()
        expect(self.page.locator("body")).to_have_attribute("data-revision", str(answer.json()["revision"]))

    def sees(self, verdict):
        expect(self.page.locator("#verdict")).to_have_attribute("data-verdict", verdict)

    def draw_a_loop_with_a_siding(self):
        self.page.get_by_role("button", name="An empty sheet").click()
        expect(self.page.locator("#dialog")).to_be_hidden()
        for start, end in (((0, 0), (120, 0)), ((30, 0), (66, 9)), ((66, 9), (90, 0)), ((18, 0), (54, -9))):
            self.drag(start, end)
