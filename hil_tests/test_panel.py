"""The panel in a real browser."""

import contextlib
import re
import signal

import pytest
from playwright.sync_api import expect

from hil_tests.browsing import PHONE, open_panel, tablet
from hil_tests.simulated.tablet import glimpse
from hil_tests.support import PATIENCE, Running, edited, station, wait_until


@pytest.fixture
def visit(browser):
    """Opens a page on a tablet of its own."""
    with contextlib.ExitStack() as stack:
        yield lambda url, **options: open_panel(stack.enter_context(tablet(browser, **options)), url)


def control(page, element, place=None):
    """Finds an element's control on the post. A key has one for each place where it can be."""
    at_place = f'[data-place="{place}"]' if place else ""
    return page.locator(f'#post [data-id="{element}"]{at_place}')


def shows(page, element, value):
    expect(page.locator(f'[data-id="{element}"]').first).to_have_attribute("data-value", value)


def tap(page, element, value, place=None):
    """Clicks a control, and waits until its element shows this value."""
    control(page, element, place).click()
    shows(page, element, value)


def is_accepted(page, element):
    with page.expect_response("**/api/command") as answer:
        control(page, element).click()
    return answer.value.ok


def move_key(page, key, origin, goal):
    tap(page, key, "hand", origin)
    tap(page, key, goal, goal)


def test_a_train_is_worked_through_and_the_bridge_lifted_by_clicks(visit):
    with Running("wantijbrug", "--manual") as run:
        page = visit(f"{run.url}/?post=Sdt")
        page.get_by_role("button", name="Trains and orders").click()
        page.get_by_role("button", name="New train at Sliedrecht").click()
        control(page, "Sdt.send").click()
        shows(page, "track.east", "occupied")
        control(page, "Sdt.block").click()
        page.get_by_role("link", name="Wantijbrug").click()
        shows(page, "Wijb.window.1", "free")

        control(page, "Wijb.lever.A").click()
        expect(page.locator("#message")).to_have_text("Key A/Av is in its box, but must be in the frame (Art. 4).")
        expect(control(page, "key.A", "box")).to_contain_class("blocker")
        tap(page, "key.A", "hand", "box")
        page.locator('#hand [data-id="key.A"]').click()
        expect(control(page, "key.A", "frame")).to_contain_class("fits")
        tap(page, "key.A", "frame", "frame")
        with glimpse(page, '[data-id="signal.A"] .arm', ("rotate", "-45deg")):
            tap(page, "Wijb.lever.A", "reverse")

        shows(page, "Wijb.window.2c", "free")
        tap(page, "Wijb.lever.A", "normal")
        move_key(page, "key.A", "frame", "box")
        tap(page, "Wijb.window.2", "blocked")
        tap(page, "Wijb.lever.lantern", "reverse")
        move_key(page, "key.lantern", "frame", "box")
        move_key(page, "key.Br", "box", "lock")
        tap(page, "Wijb.bolt", "reverse")
        control(page, "bridge").press("Enter")
        shows(page, "bridge", "open")
        run.await_value("train.1", "Ddr")
        page.get_by_role("button", name="Stop all").click()
        run.await_value("feed.main", "off")
        page.get_by_role("button", name="Resume").click()
        run.await_value("feed.main", "on")


def test_a_person_telephones_and_sees_the_answer_come(visit):
    with Running("wantijbrug", "--manual") as run:
        page = visit(run.url)
        page.get_by_role("button", name="Telephone").click()
        expect(page.get_by_label("to", exact=True).locator("option")).to_have_text(
            ["Dordrecht", "Sliedrecht", "De Staart"]
        )
        page.locator("#dialog .row button").first.click()
        expect(page.locator("#call")).to_contain_text("Wantijbrug calls Dordrecht: a train is coming.")
        page.get_by_role("button", name="Telephone").click()
        run.do("call Ddr to Wijb block")
        expect(page.locator("#calls li").last).to_have_text("Dordrecht calls Wantijbrug: the block is free.")


def test_the_emergency_stop_works_while_a_dialog_is_open(visit):
    with Running("wantijbrug", "--manual") as run:
        page = visit(run.url)
        page.get_by_role("button", name="Trains and orders").click()
        page.locator("#halt").click()
        expect(page.locator("#resume")).to_be_attached()
        assert run.value("halt") == "on"
        page.keyboard.press("Escape")
        expect(page.locator("#dialog")).to_be_hidden()


def test_the_panel_speaks_dutch_and_shows_users_text_as_text(visit, tmp_path):
    file = edited("wantijbrug/station.yaml", tmp_path, ("tag: A/Av", "tag: <img src=x>{0}"))
    with Running(file, "--manual") as run:
        page = visit(run.url, locale="nl-NL")
        control(page, "Wijb.lever.A").click()
        expect(page.locator("#message")).to_contain_text("Sleutel <img src=x>{0} is in het sleutelrelaiskastje")
        assert page.locator("img").count() == 0
        page.get_by_role("button", name="English").click()
        expect(page.locator("#halt")).to_have_text("Stop all")


def test_a_page_that_hears_nothing_greys_out_and_replays_no_tap(visit):
    with Running("wantijbrug", "--manual") as run:
        page = visit(run.url, patient=False)
        run.process.send_signal(signal.SIGSTOP)
        expect(page.locator("#offline")).to_be_visible()
        control(page, "key.A", "box").dispatch_event("click")
        run.process.send_signal(signal.SIGCONT)
        run.do("set Wijb.lever.lantern reverse")
        shows(page, "Wijb.lever.lantern", "reverse")
        expect(page.locator("#offline")).to_be_hidden()
        assert run.value("key.A") == "box"


def test_a_servo_is_jogged_and_saved_only_while_halted(visit, atmega, tmp_path):
    chip = atmega("uno", "uno")
    wiring = edited("wantijbrug/bench.yaml", tmp_path, ("/dev/ttyACM*", chip.port))
    before = wiring.read_text()
    with Running("wantijbrug", "--wiring", wiring, "--manual", chip=chip) as run:
        run.await_value("boards", "ok")
        page = visit(f"{run.url}/?view=pins")
        chip.set_input("D2", 0)
        expect(page.get_by_role("row", name="uno.D2")).to_contain_text("on")
        page.get_by_role("button", name="-50").click()
        wait_until(lambda: any(abs(width - 1250) < 12 for width in chip.widths("D9")[-1:]))
        page.get_by_role("button", name="Save as stop").click()
        expect(page.get_by_role("button", name="Save as stop")).to_contain_text("1250")
        assert wiring.read_text() == before.replace("stop: 1300", "stop: 1250")
        page.get_by_role("button", name="Hold at the centre").click()
        wait_until(lambda: abs(chip.widths("D9")[-1] - 1500) < 12)
        run.do("resume")
        wait_until(lambda: chip.widths("D9")[-1] < 1260)
        page.get_by_role("button", name="+50").click()
        expect(page.locator("#message")).to_contain_text("press the emergency stop first")


def key_of(run):
    return re.search(r"#key=(\w+)", run.said)[1]


def test_two_operators_pass_a_train_and_a_watcher_can_work_nothing(visit):
    with Running("kruiningen", "--manual", "--host", "0.0.0.0") as run:
        boss = {"Authorization": f"Bearer {key_of(run)}"}
        supervisor = visit(f"{run.url}/#key={key_of(run)}")
        supervisor.get_by_role("button", name="More").click()
        supervisor.get_by_role("button", name="Links for tablets").click()
        expect(supervisor.locator("dialog img")).to_have_count(len(station("kruiningen").parts.posts) + 1)
        links = [supervisor.get_by_role("link", name=name, exact=True).last for name in ("Post T", "Post I")]
        addresses = [re.sub(r"^http://[^/]+", run.url, link.get_attribute("href")) for link in links]
        post_t, post_i = map(visit, addresses)
        watcher = visit(run.url)
        control(watcher, "T.window.2").click()
        expect(watcher.locator("#message")).to_contain_text("you may watch")
        watcher.get_by_role("button", name="Stop all").click()

        tap(post_t, "T.window.2", "blocked")
        for command in ("train 1 from Kb", "press Kb.send", "drive 1"):
            assert run.command(command, **boss)[0] == 200
        with glimpse(post_i, '[data-id="I.bell.T"][data-value="on"]'):
            control(post_t, "T.bell.I").click()
        tap(post_t, "T.window.3", "blocked")
        for element, value in [
            ("krukje.3", "normal"),
            ("lever.grendel", "normal"),
            ("lever.3-4", "reverse"),
            ("lever.grendel", "reverse"),
            ("krukje.4", "reverse"),
            ("window.4", "blocked"),
        ]:
            tap(post_i, f"I.{element}", value)
        tap(post_t, "T.krukje.1", "reverse")
        wait_until(lambda: is_accepted(post_t, "T.lever.A3"))  # It is refused until the points have come over.
        shows(post_t, "T.lever.A3", "reverse")
        shows(watcher, "track.3", "occupied")
        post_i.get_by_role("link", name="Post T").click()
        control(post_i, "T.lever.A3").click()
        expect(post_i.locator("#message")).to_contain_text("that is worked at Post T")
        assert (run.value("T.lever.A3"), run.value("halt")) == ("reverse", "off")


def follow_the_coach(page):
    while "Well done" not in (words := page.locator("#message").inner_text()):
        expect(page.locator("#post .next")).to_be_in_viewport()
        page.locator("#post .next").click()
        expect(page.locator("#message")).not_to_have_text(words)


def test_the_coach_leads_through_a_bridge_opening_and_out_of_a_refusal(visit):
    with Running("wantijbrug", "--manual") as run:
        page = visit(run.url, viewport=PHONE)
        page.get_by_role("button", name="Coach").click()
        page.get_by_role("button", name="Open the bridge").click()
        expect(page.locator("#message")).to_contain_text("(Art. 7)")
        follow_the_coach(page)
        assert run.value("bridge") == "open"
        control(page, "key.lantern", "box").click()
        page.get_by_role("button", name="Show me how").click()
        expect(page.locator("#message")).to_contain_text("Close the bridge")


def test_the_coach_waits_until_the_autopilot_has_seen_a_train_through(visit):
    with Running("wantijbrug") as run:
        page = visit(run.url)
        page.get_by_role("button", name="Coach").click()
        run.await_value("track.east", "occupied")
        page.get_by_role("button", name="Train from Dordrecht to Sliedrecht").click()
        expect(page.locator("#message")).to_contain_text("One moment")
        expect(page.locator("#post .next")).to_be_visible(timeout=3 * PATIENCE * 1000)


def test_a_route_is_set_on_the_relay_desk(visit):
    with Running("kruiningen-ar", "--manual") as run:
        page = visit(run.url)
        page.get_by_role("button", name="Turn down").click()
        tap(page, "T.button.701", "down")
        control(page, "T.exit.2").click()
        shows(page, "signal.701", "sight")


def test_a_watched_station_is_redrawn_as_it_is_saved(visit, tmp_path):
    file = edited("oval/station.yaml", tmp_path)
    with Running(file, "--watch") as run:
        page = visit(run.url, patient=False)  # The page connects anew only when it has noticed the silence.
        file.write_text(file.read_text().replace("name: The oval", "nome: The oval"))
        expect(page.locator("#faults")).to_contain_text("did you mean 'name'?")
        file.write_text(file.read_text().replace("nome: The oval", "name: My attic"))
        expect(page.locator("h1")).to_have_text("My attic")


def test_a_lifted_train_shows_as_doubtful_and_costs_one_tap(visit, atmega, tmp_path):
    chip = atmega("uno", "uno")
    wiring = edited("wantijbrug/uno.yaml", tmp_path, ("/dev/ttyACM*", chip.port))
    with Running("wantijbrug", "--wiring", wiring, "--manual", chip=chip) as run:
        run.await_value("boards", "ok")
        page = visit(run.url)
        page.locator(".query").click()  # nothing is known at a first start
        expect(page.locator(".section.doubtful")).to_have_count(0)
        page.get_by_role("button", name="Resume").click()
        run.await_value("feed.main", "on")
        for level, doubtful in ((0, 0), (1, 2)):  # A train is put on two sections, and then lifted off.
            for pin in ("A2", "A1"):
                chip.set_input(pin, level)
            shows(page, "track.rail", "occupied")
            expect(page.locator(".section.doubtful")).to_have_count(doubtful)
        expect(page.locator("#faults")).to_contain_text("No train was seen to leave")
        page.get_by_role("button", name="I looked: no train in bridge, rail").click()
        expect(page.locator("#faults")).to_be_empty()
        assert (run.value("track.rail"), run.value("track.bridge"), run.state()["doubtful"]) == ("clear", "clear", [])
