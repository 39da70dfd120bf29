"""What the public and an instructor see at an exhibition stand, in a real browser."""

import json

import pytest
from playwright.sync_api import expect

from hil_tests.browsing import open_panel, press, tablet
from hil_tests.support import Running, seinhuis

SCREEN = {"width": 1920, "height": 1080}
MAIN_LINE_Y = """document.querySelector("#line .rail").getBoundingClientRect().top"""
WIDTH = """(selector) => {
  const boxes = [...document.querySelectorAll(selector)].map((node) => node.getBoundingClientRect());
  return Math.max(...boxes.map(({ right }) => right)) - Math.min(...boxes.map(({ left }) => left));
}"""


@pytest.fixture
def run():
    with Running("wantijbrug", "--manual") as running:
        yield running


def tap_section(page, name):
    box = page.locator(f'[data-section="track.{name}"]').bounding_box()
    page.mouse.click(box["x"] + box["width"] * 0.85, page.evaluate(MAIN_LINE_Y))


def test_the_big_screen_has_no_buttons_and_tells_what_moves(browser, run):
    with tablet(browser, viewport=SCREEN) as page:
        open_panel(page, f"{run.url}/?view=line")
        expect(page.locator(".sentence")).to_contain_text("The line is empty")
        expect(page.get_by_role("button")).to_have_count(0)
        assert page.locator("#line").bounding_box()["height"] > 0.6 * SCREEN["height"]
        run.do("set key.A hand")
        expect(page.locator(".sentence")).to_have_text("Key A/Av is now in hand.")
        expect(page.locator('.close-up [data-id="key.A"]')).to_have_attribute("data-place", "box")

        run.do("train 1 on track.east toward west")
        expect(page.locator(".vehicle").nth(1)).to_be_visible()
        train, section = (page.evaluate(WIDTH, each) for each in (".vehicle", '[data-id="track.east"] .rail'))
        assert train / section == pytest.approx(9 / 30, abs=0.01)


def test_the_big_screen_follows_the_autopilot_and_its_code_holds_no_key(browser):
    with Running("wantijbrug", "--host", "0.0.0.0") as run, tablet(browser, viewport=SCREEN) as page:
        open_panel(page, f"{run.url}/?view=line")
        expect(page.locator(".sentence")).to_contain_text("Train from")
        link = page.locator(".watch img").get_attribute("alt")
        assert link.startswith("http://") and "key" not in link and link in run.said


def test_a_big_screen_that_opens_in_the_middle_of_a_move_tells_of_it(browser, run):
    def add_a_caption(page_side):
        def relay(message):
            move = {"caption": ["Take key A.", "Neem sleutel A."], "command": "set key.A hand"}
            page_side.send(json.dumps(json.loads(message) | move))

        page_side.connect_to_server().on_message(relay)

    with tablet(browser, viewport=SCREEN) as page:
        page.route_web_socket("**/panel/live", add_a_caption)
        open_panel(page, f"{run.url}/?view=line")
        expect(page.locator(".sentence")).to_have_text("Take key A.")


def test_taps_on_sections_put_a_train_down_and_give_it_an_order(browser, run):
    with tablet(browser) as page:
        open_panel(page, run.url)
        tap_section(page, "east")
        press(page, "← Put a train down")
        expect(page.locator(".train")).to_be_visible()
        tap_section(page, "east")
        press(page, "Give an order from here")
        tap_section(page, "points")
        run.await_value("train.1", "track.points")


def test_an_instructor_breaks_a_detector_and_mends_it(browser, run):
    with tablet(browser) as page:
        open_panel(page, run.url)
        press(page, "More")
        press(page, "Instructor")
        for pressed, value in (("true", "occupied"), ("false", "clear")):
            press(page, "Section bank")
            expect(page.locator('[data-fails="track.bank"]')).to_have_attribute("aria-pressed", pressed)
            run.await_value("track.bank", value)


def test_the_game_counts_goes_on_and_starts_afresh_for_the_next_child(browser, run):
    with tablet(browser) as page:
        page.clock.install()
        open_panel(page, f"{run.url}/?view=game")
        press(page, "Start")
        expect(page.locator("#game")).to_contain_text("Task 1/3")
        page.locator('#post [data-id="Sdt.unblock"]').click()
        expect(page.locator("#game")).to_contain_text("Refused 1")
        press(page, "Show me how")
        page.locator("#post .next").click()
        expect(page.locator(".train")).to_be_visible()
        assert run.value("signal.Sdt") == "stop"
        page.clock.fast_forward(7000)
        expect(page.locator("#game")).to_contain_text("Task 2/3")
        expect(page.locator("#game")).to_contain_text("Refused 1")
        page.clock.fast_forward(91_000)
        expect(page.locator("#game")).to_contain_text("Press Start")


def test_a_station_file_gives_dutch_names(browser, run):
    with tablet(browser, locale="nl") as page:
        open_panel(page, run.url)
        shown = page.locator("main").text_content()
        assert all(each in shown for each in ("lantaarn", "dijk", "brug"))
        assert not any(each in shown for each in ("lantern", "bank", "bridge", "out"))
        assert "Sectie dijk vrij." in page.locator("#line > svg").get_attribute("aria-description")


def test_in_dutch_the_station_its_post_and_a_boards_fault_have_no_english(browser):
    with Running("oval", "--manual") as run, tablet(browser, locale="nl-NL") as page:
        open_panel(page, run.url)
        run.do("fail emulator")
        for dutch in ("Het ovaal", "Seinhuis", "Printplaat 'emulator' antwoordt niet"):
            expect(page.locator("body")).to_contain_text(dutch)
        english = run.state()["faults"][0].rpartition(": ")[2]
        assert "unplugged" in english
        expect(page.locator("body")).not_to_contain_text(english)


def test_dutch_names_reach_levers_points_and_neighbours_and_check_names_a_useless_one(browser, tmp_path):
    file = tmp_path / "station.yaml"
    file.write_text("version: 1\nextends: club\ndutch: {Veendorp: Moerdam, track.loop: lus, shed: ''}\n")
    said = seinhuis("check", file)[1]
    assert "translates 'track.loop', but nothing is called that. Did you mean 'loop'?" in said
    assert said.count("translates") == 1
    with Running(file, "--manual") as run, tablet(browser, locale="nl-NL") as page:
        shown = open_panel(page, run.url).locator("body").text_content()
    assert all(each in shown for each in ("Moerdam →", "7.links", "2.oost", "A.roz", "shed"))
    assert not any(each in shown for each in ("Veendorp", "7.left", "A.call"))
