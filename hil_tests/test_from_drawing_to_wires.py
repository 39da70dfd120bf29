"""A new user's first quarter of an hour, in a real browser and on a simulated Uno."""

import re
from urllib.parse import urljoin

from playwright.sync_api import expect

from controller.station import files
from controller.wiring.files import load_wiring
from hil_tests.browsing import press, tablet
from hil_tests.editing import Hand, editor
from hil_tests.simulated.pi import Mcp23017
from hil_tests.support import wait_until

EXPANDER_ADDRESS = 0x20
PORT_REGISTERS = (0x12, 0x13)
SWAPPED = ("point.1", "signal.A")
INVERTED = "feed.C"


class Soldered:
    """The layout as its builder wired it from the sheet, with two wires swapped and one relay of the other kind."""

    def __init__(self, folder, uno):
        self.station, self.wiring = load_wiring(files.load(str(folder)), folder / "wiring.yaml")
        self.uno = uno
        self.parts = {"uno": uno, "io": Mcp23017()}
        self.outputs = {drive.element: drive for drive in self.wiring.drives}
        self.pins = {name: drive.pin for name, drive in self.outputs.items()}
        one, other = SWAPPED
        self.pins[one], self.pins[other] = self.pins[other], self.pins[one]
        self.inputs = {sense.element: sense.pin for sense in self.wiring.senses if hasattr(sense, "pin")}
        uno.attach_bus({EXPANDER_ADDRESS: self.parts["io"]})
        for name in self.inputs:
            self.pull(name, name == "power")

    def pull(self, name, is_active):
        """Sets an input as its detector would, which pulls the pin low while it is active."""
        board, pin = self.inputs[name]
        self.parts[board].set_input(pin, not is_active)
        self.uno.show_registers(EXPANDER_ADDRESS, PORT_REGISTERS)

    def is_on(self, name):
        board, pin = self.pins[name]
        is_active_high = self.outputs[name].kind == "led" or name == INVERTED
        return self.parts[board].level(pin) == (1 if is_active_high else 0)

    def as_seen(self):
        """Says whether each relay and lamp is on, and to which side of its centre each servo stands."""
        servos = {name for name, drive in self.outputs.items() if drive.kind == "servo"}
        seen = {name: self.is_on(name) for name in self.outputs.keys() - servos}
        return seen | {name: self.uno.widths(self.pins[name].pin)[-1] > 1500 for name in servos}


class Tester:
    """The person at the Pins page. He knows only what the page says, and what he sees on the layout."""

    __test__ = False

    def __init__(self, page, layout):
        self.page = page
        self.layout = layout
        self._connect()

    def press(self, name):
        press(self.page, name)

    def _connect(self):
        """Loads the page anew, since a patient page does not notice a silence and would not reconnect."""
        with self.page.expect_websocket() as opened:
            self.page.reload()
        self._socket = opened.value
        expect(self.page.locator(".guide")).to_be_visible()

    def hold_until(self, condition):
        """Holds the button until the condition is met, and gives the layout as it was just before letting go."""

        def is_met():
            self.page.wait_for_timeout(20)
            return condition()

        self.page.locator(".hold").hover()
        self.page.mouse.down()
        wait_until(is_met, self.page.locator("#message").inner_text)
        seen = self.layout.as_seen()
        self.page.mouse.up()
        return seen

    def try_output(self):
        before = self.layout.as_seen()
        seen = self.hold_until(lambda: self.layout.as_seen() != before)
        [name] = [name for name in seen if seen[name] != before[name]]
        wait_until(lambda: self.layout.as_seen() == before)
        kind = self.layout.outputs[name].kind
        self.page.get_by_label("What changed").select_option(f"{name} {kind} 1")
        if kind == "servo":
            answer = "It goes to|That is what moves"
        else:
            answer = "It is on while" if seen[name] else "It is off while"
        self.page.get_by_role("button", name=re.compile(answer)).click()

    def try_input(self, title):
        layout = self.layout
        name = "power" if "track-power" in title else f"track.{title.split()[-1]}"
        assert not layout.is_on("feed.main")
        if name == "power":
            layout.pull(name, False)
        else:
            self.page.locator(".hold").hover()
            self.page.mouse.down()
            wait_until(lambda: layout.is_on("feed.main"))
            layout.pull(name, True)
        expect(self.page.locator(".guide [role=status]")).to_have_text(f"{layout.inputs[name]} has answered.")
        self.page.mouse.up()
        wait_until(lambda: not layout.is_on("feed.main"))
        layout.pull(name, name == "power")
        self.press("That is this one")

    def try_wire(self, number):
        heading = self.page.locator(".guide h2")
        task = self.page.locator(".guide p").first
        expect(heading).to_contain_text(f"Wire {number} of")
        if "empty track is measured" in task.inner_text():
            self.hold_until(lambda: "Push a wagon" in task.inner_text())
            wait_until(lambda: not self.layout.is_on("feed.main"))
        if "Points may move" in task.inner_text():
            wait_until(self._has_lost_sight_of_the_wagon)
            self.press("I looked: the track is empty")
            expect(task).to_contain_text("Hold the button")
        if "Hold the button" in task.inner_text():
            self.try_output()
        else:
            self.try_input(heading.inner_text())

    def _has_lost_sight_of_the_wagon(self):
        """A detector takes a second to read clear, and a person takes longer than that to lift the wagon off."""
        state = self.page.request.get(urljoin(self.page.url, "/api/state")).json()
        return {name for name, value in state["elements"].items() if value == "occupied"} == set(state["doubtful"])

    def correct(self, *mistakes):
        """Has the wiring file corrected. The page must name these mistakes, and no others."""
        expect(self.page.locator(".guide .wrong")).to_have_text(list(map(re.compile, mistakes)))
        with self._socket.expect_event("close"):  # The controller starts afresh.
            self.press("Correct the wiring file")
        self._connect()
        expect(self.page.locator("#faults")).not_to_contain_text("not answering")
        expect(self.page.locator(".guide .wrong")).to_have_count(0)


def new_tab(page, role, name):
    with page.context.expect_page() as opened:
        page.get_by_role(role, name=name).click()
    return opened.value


def draw_and_prove(page):
    hand = Hand(page)
    hand.draw_a_loop_with_a_siding()
    with hand.edits():
        hand.press("Add the joints and signals shown")
    expect(page.locator(".offered")).to_have_count(0)
    hand.sees("proved")


def watch_a_train_run_through(page):
    panel = new_tab(page, "button", "Run it on the emulator")
    panel.wait_for_selector("#halt")
    visited = set()

    def has_run_through():
        elements = panel.request.get(urljoin(panel.url, "/api/state")).json()["elements"]
        visited.update(place for name, place in elements.items() if name.startswith("train."))
        if {"track.W2", "track.W3"} <= visited:
            return True
        panel.wait_for_timeout(200)
        return False

    wait_until(has_run_through, lambda: visited)
    panel.close()


def allot_the_pins(page, uno):
    press(page, "Wire it for me")
    page.get_by_label("Board").select_option("uno")
    page.get_by_label("Serial port").fill(uno.port)  # A real Uno is found by itself, but a pty is no USB port.
    press(page, "Allot the pins")
    expect(page.locator("#dialog")).to_contain_text("Added the board io (mcp23017).")
    press(page, "Close")


def print_the_sheet(page, layout):
    sheet = new_tab(page, "link", "Print the wiring sheet")
    for name, drive in layout.outputs.items():
        if name not in ("feed.main", "slow"):
            expect(sheet.locator(".plan")).to_contain_text(str(drive.pin))
    assert sheet.pdf().startswith(b"%PDF")
    sheet.close()


def find_the_wrong_wires(pins_page, layout, wires):
    """Takes the guided test. The relays come first, and the wrong one is corrected before the rest are tried."""
    expect(pins_page.get_by_role("row", name="power")).to_contain_text("(input)on")
    tester = Tester(pins_page, layout)
    relays = sum(drive.kind == "relay" for drive in layout.outputs.values())
    tester.press("Begin")
    for number in range(1, relays + 1):
        tester.try_wire(number)
    tester.correct(r"stop section of C .* works the wrong way round")
    assert not layout.is_on(INVERTED)
    for number in range(relays + 1, wires + 1):
        tester.try_wire(number)
    point, signal = (layout.outputs[name].pin for name in SWAPPED)
    tester.correct(f"signal A .* is on {point}, not on {signal}", f"point 1 .* is on {signal}, not on {point}")


def test_a_loop_is_drawn_proved_run_wired_and_tested(atmega, browser, tmp_path):
    uno = atmega("uno", "uno")
    uno.tell("wait 0")  # The editor's commands all keep to this chip's time, also the one on the emulator.
    with editor(tmp_path, uno) as program, tablet(browser) as page:
        page.goto(program.url)
        draw_and_prove(page)
        watch_a_train_run_through(page)
        allot_the_pins(page, uno)
        layout = Soldered(tmp_path, uno)
        print_the_sheet(page, layout)

        uno.tell("wait 1")
        pins_page = new_tab(page, "button", "Test each wire")
        page.close()
        wires = len(layout.outputs) + len(layout.inputs)
        find_the_wrong_wires(pins_page, layout, wires)
        _, corrected = load_wiring(layout.station, tmp_path / "wiring.yaml")
        assert {drive.element: drive.pin for drive in corrected.drives} == layout.pins
        press(pins_page, "Save a report")
        expect(pins_page.locator("#message")).to_contain_text("The report is saved")
    [report] = tmp_path.glob("wiring-test-*.txt")
    assert report.read_text().count("\nok ") == wires - 2
    assert report.read_text().count("the file was corrected") == 3
