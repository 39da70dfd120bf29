"""A club's command station as a board, against the stand-ins."""

import asyncio
from collections import deque

import pytest

from controller.cli import session
from controller.emulator.stations.central import Slot
from controller.files.problems import InputError
from controller.operation.scenario import read_scenario
from controller.wiring.files import load_wiring
from controller.wiring.unguarded import unguarded
from hil_tests.behind import DRIVEN, LOOP, Behind, driven
from hil_tests.simulated.stations import serving, stand_in
from hil_tests.support import CLEAR_A, LAYOUTS, edited, in_loop, seinhuis, station, until, wired

both_kinds = pytest.mark.parametrize("kind", ["z21", "dccex"])
NO_RELAY = [("    - {relay: uno.D2, active: low}\n", ""), ("feed.track.bank", "slow")]
LOOP_WIRING = """version: 1
boards: {cs: {%s}}
outputs:
  point.1: {accessory: cs.5}
  point.2: {accessory: cs.6}
  signal.A: {accessory: cs.9}
  feed.main: {power: cs}
inputs:
"""
SECTIONS = ("west", "W", "1", "2", "E", "east")


def loop_wiring(folder, settings):
    bus = "R" if "z21" in settings else "S"
    inputs = "".join(f"  track.{name}: {{detector: cs.{bus}{n}}}\n" for n, name in enumerate(SECTIONS, 1))
    return wired(folder, LOOP_WIRING % settings + inputs, LOOP)


def on_the_loop(folder, kind):
    """Gives the loop behind a command station of this kind, and that station's stand-in.

    A `dr5000` announces nothing, so all that happens there must be found by asking.
    """
    layout = Behind(*loop_wiring(folder, f"kind: {kind.replace('dr5000', 'z21')}, host: 127.0.0.1"))
    central = layout.desk.leads["cs"].central
    if kind == "dr5000":
        central.is_dr5000 = True
    if kind == "dccex":
        central.turnouts[7] = 5
        central.handset_switches(5, 0)
        layout.do("fail cs", 2)
        layout.controller.throws.disturbed("point.1")
        layout.do("mend cs", 1, "resume", 3)
    return layout, central


class Settling(Behind):
    """A layout that lets things settle after each statement of a scenario, as `play --wiring` does."""

    async def settle(self):
        calm = deque([False], maxlen=3)
        while not all(calm):
            self.clock.advance(0.1)
            travels = any(value == "moving" for name, value in self.controller.values.items() if ":travel" in name)
            calm.append(self.controller.inputs.settled and not (travels or self.board.ticking))
        return self.board.finish_moves()


@both_kinds
@pytest.mark.parametrize("path", sorted(LAYOUTS.glob("wantijbrug/scenarios/*.scn")), ids=lambda path: path.stem)
@in_loop
async def test_wantijbrug_scenario(kind, path):
    layout = Settling(*driven(kind))
    assert await layout.play(read_scenario(path, layout.desk.language)) is None


@pytest.mark.parametrize("kind", ["z21", "dr5000", "dccex"])
@pytest.mark.parametrize(
    ("mishap", "words"), [("short", "short circuit"), ("stop", "emergency stop"), ("lead", "heard")]
)
def test_what_stops_the_station_halts_us_and_no_train_starts_again_by_itself(kind, mishap, words, tmp_path):
    layout, central = on_the_loop(tmp_path, kind)
    layout.controller.boards["cs"].know(7)
    central.handset_drives(7, 60, True)
    layout.do(1)
    assert layout["halt"] == "off"
    if mishap == "stop":
        central.handset_stops()
    elif mishap == "short":
        layout.do("fail power")
    else:
        layout.do("fail cs")
    assert layout.do(1)["halt"] == "on" and words in layout.faults
    speeds_under_power = []

    def note_the_speed():
        if central.has_voltage:
            speeds_under_power.append(central.on_the_rails(7).step)

    central.on_rails = note_the_speed
    layout.do("mend power", "mend cs", 2)
    if mishap == "lead":
        speeds_under_power.clear()  # Nothing could stop the train while the lead was out.
    assert not central.is_on
    layout.do("resume", 2)
    assert central.is_on and layout["halt"] == "off" and set(speeds_under_power) == {0}


def test_a_short_that_is_still_there_halts_us_again(tmp_path):
    layout, _ = on_the_loop(tmp_path, "z21")
    assert layout.do("fail power", 1, "resume", 3)["halt"] == "on" and "short circuit" in layout.faults


def test_a_handset_cannot_switch_the_power_on_while_we_halt(tmp_path):
    layout, central = on_the_loop(tmp_path, "z21")
    layout.do("halt", 1)
    central.handset_powers(True)
    layout.do(0.5)
    assert not central.is_on


@pytest.mark.parametrize("kind", ["z21", "dr5000", "dccex"])
def test_a_handset_gets_a_free_point_and_not_a_locked_one(kind, tmp_path):
    layout, central = on_the_loop(tmp_path, kind)
    thrown = 1 if kind == "dccex" else 0
    central.handset_switches(5, thrown)
    assert (layout.do(4)["T.lever.1"], layout["point.1:lies"], layout.faults) == ("reverse", "reverse", "")
    assert layout.do("set T.lever.A reverse", 1)["signal.A"] == "proceed"
    central.handset_switches(5, 1 - thrown)
    assert layout.do(0.8)["signal.A"] == "stop" and "A handset has thrown point 1" in layout.faults
    layout.do(4)
    assert layout.railway.mechanisms["point.1"].lies == layout["point.1:lies"] == "reverse"


def test_a_signal_that_a_handset_clears_is_put_back(tmp_path):
    layout, central = on_the_loop(tmp_path, "z21")
    mast = layout.railway.plan.masts[(28, 0), "track.west"]
    central.handset_switches(9, 1)
    assert layout.railway.drivers.is_off(mast) and not layout.do(0.5).railway.drivers.is_off(mast)


@both_kinds
def test_a_point_that_is_pulled_in_the_dark_counts_only_once_it_has_moved(kind, tmp_path):
    layout, _ = on_the_loop(tmp_path, kind)
    layout.do("halt", 1, "set T.lever.1 reverse", 3, "resume")
    assert layout["point.1:lies"] == "lost"
    layout.until(lambda: layout["point.1:lies"] == "reverse")
    assert layout.railway.mechanisms["point.1"].lies == "reverse"


def test_with_a_third_of_the_datagrams_lost_every_command_arrives_and_no_coil_stays_on(tmp_path):
    layout, central = on_the_loop(tmp_path, "z21")
    for position in ["reverse", "normal"] * 3:
        layout.desk.leads["cs"].loss = 0.3
        layout.do(f"set T.lever.1 {position}", 0.3)
        layout.desk.leads["cs"].loss = 0
        assert layout.do(2.5).railway.mechanisms["point.1"].lies == layout["point.1:lies"] == position
    assert central.coils == set()


@pytest.mark.parametrize("phase", range(4))
def test_what_the_station_remembers_from_the_dark_is_no_confirmation(phase, tmp_path):
    layout, central = on_the_loop(tmp_path, "z21")
    layout.do("halt", 1 + phase / 10)
    central.handset_switches(5, 0)
    hear = central.hear
    lost = []

    def lose_the_first_throw(data):
        if b"\x53\x00\x04\xa8" in data and not lost:
            lost.append(data)
        else:
            hear(data)

    central.hear = lose_the_first_throw
    layout.do(1, "resume").until(lambda: layout["point.1:lies"] == "reverse")
    assert lost and layout.railway.mechanisms["point.1"].lies == "reverse"


def test_another_persons_locomotive_is_stopped_in_its_own_speed_steps(tmp_path):
    layout, central = on_the_loop(tmp_path, "z21")
    central.modes[77] = 0
    layout.desk.leads["cs"].loss = 0
    central.handset_drives(77, 5, True)
    layout.do(1, "halt", 1)
    assert (central.slots[77].step, central.modes[77]) == (0, 0)


def test_a_station_that_hears_us_but_is_not_heard_is_stopped(tmp_path):
    layout, central = on_the_loop(tmp_path, "z21")
    central.reply = lambda _: None
    assert layout.do("fail cs", 2) and central.is_on
    assert layout.do("mend cs", 0.5) and not central.is_on


def test_a_loconet_module_that_stops_answering_counts_as_occupied(tmp_path):
    layout = Behind(*load_wiring(station("wantijbrug"), edited(DRIVEN["z21"], tmp_path, ("cs.R7", "cs.L17"))))
    del layout.desk.leads["cs"].central.sensors["L17"]
    assert layout["track.staart"] == "clear" and layout.do(12)["track.staart"] == "occupied"


def test_flags_that_an_app_has_cleared_are_put_back_beside_its_own(tmp_path):
    layout, central = on_the_loop(tmp_path, "dr5000")
    central.flags = 0x100
    layout.do(5)
    assert central.flags & 0x103 == 0x103


def test_a_detector_that_has_not_reported_is_occupied(tmp_path):
    layout, central = on_the_loop(tmp_path, "dccex")
    central.restart()
    layout.do(3)
    assert {layout[f"track.{name}"] for name in SECTIONS} == {"occupied"} and "restarted" in layout.faults
    assert "S1, S2" in layout.controller.notices()[0].en


@pytest.mark.parametrize(("quirk", "words"), [("is_locked", "not been unlocked"), ("is_dr5000", "need 1.40")])
def test_a_station_that_cannot_do_the_work_is_told_why(quirk, words):
    layout = Behind(*driven("z21"))
    setattr(layout.desk.leads["cs"].central, quirk, True)
    assert words in layout.do("fail cs", 1, "mend cs", 5).faults and layout.blockers("resume")


@both_kinds
def test_a_booster_watchdog_cuts_the_power_when_we_fall_silent(kind, tmp_path):
    layout = Behind(*loop_wiring(tmp_path, f"kind: {kind}, host: 127.0.0.1, watchdog: 200"))
    assert layout.do(20).railway.supply.main_is_live
    assert not layout.do("fail cs", 7).railway.supply.main_is_live


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ([], None),
        (NO_RELAY, "NOTHING STOPS THE TRAINS"),
        ([*NO_RELAY, ("127.0.0.1", "127.0.0.1, watchdog: 200")], "6 s"),
    ],
)
def test_a_dead_computer_is_spoken_of_plainly(changes, words, tmp_path):
    gaps = unguarded(*load_wiring(station("wantijbrug"), edited(DRIVEN["z21"], tmp_path, *changes)))
    said = [gap.text for gap in gaps if "computer" in gap.text]
    if words:
        assert words in said[0]
    else:
        assert not said


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (", host: 127.0.0.1", "", "'host' is missing"),
        ("127.0.0.1", "127.255.255.255", "not the IPv4 address of one station"),
        ("127.0.0.1", "127.0.0.1, port: 99999", "a number from 1 to 65535"),
        ("{accessory: cs.1}", "{accessory: cs.2045}", "a number from 1 to 2044"),
        ("{accessory: cs.1}", "{accessory: cs.2}", "already used"),
        ("{accessory: cs.1}", "{relay: cs.1, active: low}", "is a command station"),
        ("{accessory: cs.1}", "{accessory: uno.D5}", "'uno' is none"),
        ("cs.R1}", "cs.5}", "is no input"),
        ("cs.R1}", "cs.R161}", "R1 to R160"),
        ("stop: 0, proceed: 16}}\n  signal.B", "stop: 0}}\n  signal.B", "a number for each of"),
        ("signal.Av:      {accessory: cs.11}", "feed.A: {accessory: cs.11}", "a dead board is safe"),
        ("proceed: 16}}\n  signal.B", "proceed: 0}}\n  signal.B", "stop needs a number of its own"),
        ("127.0.0.1", "'127.0.0.1:21105'", "only the address"),
        ("kind: z21", "kind: DR5000", "say 'kind: z21'"),
        ("unit: 4 cm", "", "one unit of the drawing"),
        ("30 cm", "30", "is no length"),
        ("{top: 80}", "{top: 20, crawl: 30}", "must rise"),
        ("address: 3, ", "", "decoder's 'address'"),
    ],
)
def test_a_mistake_in_the_wiring_is_named(old, new, words, tmp_path):
    with pytest.raises(InputError, match=words):
        load_wiring(station("wantijbrug"), edited(DRIVEN["z21"], tmp_path, (old, new)))


@pytest.mark.parametrize("how", ["udp", "tcp", "serial"])
@in_loop
async def test_over_a_real_link(how, tmp_path):
    kind, bus, thrown = ("z21", "R", 0) if how == "udp" else ("dccex", "S", 1)
    central = stand_in(kind)
    heard = {}
    central.on_accessory = heard.__setitem__
    central.slots[3] = Slot(40)
    central.sensors = {f"{bus}{number}": False for number in range(1, 7)}
    async with serving(central, how) as settings:
        async with session.running(*loop_wiring(tmp_path, settings)) as controller:

            def is_at_work(condition):
                """Resumes if need be, since a busy machine may look like a silent station, which rightly halts us."""
                if controller.values["halt"] == "on":
                    controller.command("resume", "test")
                return condition()

            await until(lambda: not controller.silent)
            for section in controller.inputs.doubtful():
                controller.inputs.vouch(section)
            await until(lambda: is_at_work(lambda: heard.get("9") == 0 and central.is_on))
            central.sense(f"{bus}3", True)
            controller.command("set T.lever.1 reverse", "test")
            await until(lambda: is_at_work(lambda: heard.get("5") == thrown))
            await until(lambda: controller.inputs.sees_train("track.1"))
        await until(lambda: not central.is_on)


@in_loop
async def test_doctor_tries_a_station_and_says_what_to_check(tmp_path):
    central = stand_in("z21")
    central.sensors["R2"] = True
    async with serving(central, "udp") as settings:
        loop_wiring(tmp_path, settings)
        status, said = await asyncio.to_thread(seinhuis, "doctor", LOOP, "--wiring", tmp_path / "wiring.yaml")
    assert status == 0 and "Board 'cs' answers" in said and "track.W (cs.R2)" in said, said


@pytest.mark.parametrize("kind", DRIVEN)
def test_the_sheet_of_a_driven_layout_lists_every_wire(kind):
    status, said = seinhuis("sheet", "wantijbrug", "--wiring", DRIVEN[kind])
    assert status == 0 and "stop detector" in said and ("throttle" if kind == "dc" else "aspect 16") in said


def test_an_aspect_reaches_its_decoder():
    layout = Behind(*driven("dccex")).do(*CLEAR_A, 1)
    assert layout.railway.drivers.is_off(layout.railway.plan.masts[(90, 0), "track.east"])
