"""A reading is believed only if it is possible: power cuts, halts, lifted trains and miscounts."""

from types import SimpleNamespace

import pytest

from controller.emulator.stock import ORDINARY, Stock
from controller.operation.simulation import Simulation
from controller.runtime.clock import VirtualClock
from controller.runtime.controller import Controller
from controller.runtime.field_notes import FieldNotes
from controller.runtime.readers import Timing
from controller.wiring.files import load_wiring
from hil_tests.behind import TRAIN_AT_A, WITH_PAIRS, WITH_POWER, Behind, case, every_shipped_wiring, shipped_wiring
from hil_tests.support import CLEAR_A, LAYOUTS, edited, played, station

with_and_without_input = pytest.mark.parametrize("changes", [(), [WITH_POWER]], ids=["no input", "power input"])
NEEDS_NO_POWER = ("uno.A1, bleed_resistor: true", "uno.A1, needs_power: false")


def with_its_tail_on_point_1(loaded, wiring, stock=ORDINARY):
    layout = Behind(loaded, wiring, stock).do(*TRAIN_AT_A, "set T.lever.A reverse").until_over("W", "1")
    return layout.do("set T.lever.A normal")


@with_and_without_input
@pytest.mark.parametrize("wiring", ["current-detectors", "counted"])
def test_a_trip_frees_no_point_under_a_train(wiring, changes, tmp_path):
    layout = with_its_tail_on_point_1(*case(wiring, tmp_path, *changes)).do(0.2, "fail power", 30)
    assert (layout["track.W"], layout["track.1"], layout["track.W:way"]) == ("occupied", "occupied", "east")
    assert "track.W" in layout.blockers("set T.lever.1 reverse")
    assert "track power" in layout.faults and "track.W" in layout.controller.inputs.doubtful()
    assert layout["halt"] == ("on" if changes else "off")
    layout.do("mend power", 1, "resume", 10, "set T.lever.1 reverse")
    assert (layout.faults, layout.desk.trains(), layout.railway.accidents) == ("", {"1": "track.1"}, [])


@every_shipped_wiring
def test_no_section_reads_clear_under_a_train_whenever_the_power_goes(path):
    """Only a train that is wholly in its last detected section may be taken to have left, as `check` says."""
    loaded, wiring = shipped_wiring(path)
    simulation = Simulation(loaded, seed=3, mischief=False, wiring=wiring)
    emulation = simulation.emulation
    watched = loaded.movements.watched
    tried = 0

    def sections_of_each_train():
        return [train.sections for train in emulation.railway.trains.values()]

    def is_at_the_edge(sections):
        return len(sections) == 1 and not all(watched([end.beyond]) for end in loaded.plan.ends(*sections))

    for turn in range(24):
        simulation.run(11 + turn % 7)
        trains = sections_of_each_train()
        if any(map(is_at_the_edge, trains)) or not any(map(watched, trains)):
            continue
        cut, mend = ("halt", "resume") if turn % 2 else ("fail power", "mend power")
        emulation.desk.run(cut, "test")
        emulation.clock.advance(1.9)
        still_under_trains = set().union(*trains) & set().union(*sections_of_each_train())
        for section in watched(still_under_trains):
            assert emulation.controller.values[section] == "occupied", (turn, trains)
        # The attendant, called by the cut before, may have mended this one at once.
        assert emulation.controller.faults() or not emulation.railway.supply.tripped
        emulation.desk.run(mend, "test")
        tried += 1
    assert tried >= 5 and emulation.railway.accidents == []


def test_dirty_wheels_just_before_a_trip_do_not_pass_for_a_departure():
    layout = Behind(*case("current-detectors"), Stock(length=13))
    layout.do("train 1 on track.1 toward East", "drive 1", 4, "set T.lever.B1 reverse").until_over("E", "east")
    layout.railway.dropped = {"track.E"}
    layout.do(0.5, "fail power", 5)
    assert (layout["track.E"], layout["track.east"]) == ("occupied", "occupied")


def test_a_train_that_runs_out_is_not_believed_if_another_goes_quiet_with_it():
    layout = Behind(*case("current-detectors"))
    layout.do(
        "train 2 on track.2 toward West", "train 1 on track.1 toward East", "drive 1", 4, "set T.lever.B1 reverse"
    )
    layout.until_over("east").do(1.5, "fail power", 5)
    assert layout.controller.inputs.vanished() and layout["track.east"] == "occupied"


def test_a_trip_keeps_a_section_occupied_on_the_plain_emulator():
    played(
        "wantijbrug",
        "train 1 from Sdt\n press Sdt.send\n drive 1",
        *CLEAR_A,
        "drive 1 to track.bank\n fail power\n expect track.bank occupied\n expect halt on\n expect faults not none",
        "mend power\n expect track.bank occupied\n resume\n expect faults none\n drive 1\n expect train.1 Ddr",
    )


@pytest.mark.parametrize("stock", [ORDINARY, Stock(length=1.5, pushed=True)], ids=["pulled", "pushed"])
def test_while_halted_a_current_detector_is_blind(stock):
    layout = with_its_tail_on_point_1(*case("current-detectors"), stock).do(0.1, "halt", 30)
    assert len(layout.controller.inputs.doubtful()) == 1  # the locomotive takes all that a shared resistor gives
    assert (layout["track.W"], layout["track.1"], layout.faults) == ("occupied", "occupied", "")
    assert "track.W" in layout.blockers("set T.lever.1 reverse")
    layout.do("resume", 10, "set T.lever.1 reverse")
    assert layout.faults == ""


def test_a_detector_is_blind_once_the_watchdogs_relay_has_dropped(tmp_path):
    wiring = edited("wantijbrug/pi.yaml", tmp_path, ("feed.main:", "# feed.main:"))
    layout = Behind(*load_wiring(station("wantijbrug"), wiring))
    layout.do("train 1 from Sdt", "press Sdt.send", *CLEAR_A, "drive 1").until_over("west").do(1.5, "fail servos", 10)
    assert (layout.desk.trains(), layout["track.west"]) == ({"1": "track.west"}, "occupied")


def test_a_detector_that_needs_no_power_is_believed_while_halted(tmp_path):
    layout = Behind(*case("current-detectors", tmp_path, NEEDS_NO_POWER))
    layout.do("halt", "train 1 on track.W toward East", 1)
    assert layout["track.W"] == "occupied"
    layout.do("remove 1", 1.2, "set T.lever.1 reverse", "resume", "train 1 on track.W toward East", 1, "remove 1", 2)
    assert layout.controller.inputs.vanished() == ["track.W"]  # while trains run, its lead may have come off


def test_a_magnet_on_the_bench_comes_and_goes_freely():
    layout = Behind(*shipped_wiring(LAYOUTS / "wantijbrug/bench.yaml")).do(*CLEAR_A)
    for halted in (False, True):
        if halted:
            layout.do("halt")
        layout.controller.changed("uno", "D2", True)
        assert (layout.do(0.1)["track.bridge"], layout["signal.A"]) == ("occupied", "stop")
        layout.controller.changed("uno", "D2", False)
        assert (layout.do(1.1)["track.bridge"], layout.faults) == ("clear", "")


@with_and_without_input
def test_a_lifted_train_stays_until_somebody_has_looked_and_then_frees_its_route(changes, tmp_path):
    layout = Behind(*case("current-detectors", tmp_path, *changes)).do(*TRAIN_AT_A, "set T.lever.A reverse")
    layout.until_over("W").do(1.2, "set T.lever.A normal", "remove 1", 60, "resume")
    assert (layout["track.W"], layout["halt"]) == ("occupied", "off") and "leave section W" in layout.faults
    layout.do("train 2 from West", "drive 2", 10)  # another train next door is no news of this one
    assert layout["track.W"] == "occupied"
    layout.do("clear track.W", "set T.lever.A reverse", 15)
    assert (layout.faults, layout.desk.trains()) == ("", {"2": "track.1"})


def test_looking_ends_the_order_of_a_lifted_train():
    layout = Behind(*case("current-detectors")).do(*TRAIN_AT_A, "shunt 1 to track.1").until_over("W")
    assert layout.do(1.2, "remove 1", 3, "clear track.W")["order"] == "none"


def test_a_person_who_is_wrong_is_corrected_when_the_power_returns():
    layout = Behind(*case("current-detectors")).do(*TRAIN_AT_A, "fail power", 3, "clear track.west")
    assert layout["track.west"] == "clear"
    assert layout.do("mend power", 1)["track.west"] == "occupied"


def test_without_a_bleed_resistor_a_train_on_a_dead_stop_section_stays(tmp_path):
    layout = Behind(*case("current-detectors", tmp_path, (", bleed_resistor: true", "")), Stock(2), stop_sections=5)
    layout.do("train 1 on track.west toward East", "drive 1", 5)
    layout.railway.slide(layout.railway.trains["1"], 3)  # it coasts wholly onto the dead rail
    layout.board.wake()
    assert (layout.do(30)["track.west"], layout.controller.inputs.doubtful()) == ("occupied", ["track.west"])
    assert (layout.do("set T.lever.A reverse", 15)["track.west"], layout.faults) == ("clear", "")


@pytest.mark.parametrize(("stored", "after"), [({}, "clear"), ({"track.W": "occupied"}, "occupied")])
def test_at_a_start_only_a_section_that_held_no_train_is_believed_once_it_has_current(stored, after):
    loaded, wiring = case("current-detectors")
    clock = VirtualClock()
    boards = Behind(loaded, wiring).controller.boards
    journal = SimpleNamespace(
        stored=stored, notes=FieldNotes(), save=lambda *_: False, log=lambda *_: None, keep_replay=lambda *_: None
    )
    controller = Controller(loaded, wiring, boards, Timing(clock), journal)
    boards["uno"].plug(False)
    controller.start()
    clock.advance(5)
    assert controller.values["track.W"] == "occupied" and controller.faults() == []
    controller.command("resume", "test")
    clock.advance(1.1)
    assert (controller.values["track.W"], bool(controller.faults())) == (after, bool(stored))


def in_track_1(loaded, wiring):
    layout = Behind(loaded, wiring).do(*TRAIN_AT_A, "set T.lever.A reverse", 15, "set T.lever.A normal")
    assert (layout["track.W"], layout["track.1"], layout.faults) == ("clear", "occupied", "")
    return layout


def pulse(layout, *pins):
    """Passes a magnet over each of these rail contacts in turn."""
    for pin in pins:
        layout.controller.changed("uno", pin, True)
        layout.clock.advance(0.002)
        layout.controller.changed("uno", pin, False)
        layout.clock.advance(0.2)


@pytest.mark.parametrize("changes", [(), [WITH_PAIRS]], ids=["single", "pairs"])
def test_a_counted_train_passes_in_either_direction(changes, tmp_path):
    layout = in_track_1(*case("counted", tmp_path, *changes)).do("set T.lever.B1 reverse", 20, "set T.lever.B1 normal")
    layout.do("train 2 from East", "drive 2", "set T.lever.D reverse", "set T.lever.C1 reverse", 40)
    assert (layout.desk.trains(), layout["track.1"], layout.faults) == ({"1": "East", "2": "West"}, "clear", "")


def test_a_set_back_over_the_exit_contact_is_not_believed():
    layout = in_track_1(*case("counted"))
    pulse(layout, "D9", "D9")
    assert layout.do(10)["track.1"] == "occupied" and "leave section 1" in layout.faults


def test_a_second_train_behind_is_no_witness_for_a_set_back():
    layout = in_track_1(*case("counted")).do("train 2 on track.W toward East", 1)
    pulse(layout, "D9", "D9")
    assert layout.do(10)["track.1"] == "occupied"


def test_after_a_missed_pulse_the_head_going_out_does_not_clear_the_tail():
    layout = Behind(*case("counted")).do(*TRAIN_AT_A, "set T.lever.A reverse", "set T.lever.B1 reverse")
    changed = layout.controller.changed

    def miss_the_entry_contact(board, pin, active):
        if pin != "D8":
            changed(board, pin, active)

    layout.controller.changed = miss_the_entry_contact
    layout.until_over("W", "1").do(0.3)
    layout.controller.changed = changed
    layout.until_over("1", "E").do(0.3)
    layout.railway.trains["1"].driving = False
    assert layout.do(10)["track.1"] == "occupied"


def test_pairs_follow_a_train_that_reverses_in_and_out(tmp_path):
    layout = in_track_1(*case("counted", tmp_path, WITH_PAIRS))
    pulse(layout, "D10", "D11", "D11", "D10", "D10", "D10")  # out and in again, and then back from between the two
    assert (layout.do(10)["track.1"], layout.faults) == ("occupied", "")
    layout.do("turn 1", "set T.lever.C1 reverse", "drive 1", 25)
    assert (layout.desk.trains(), layout["track.1"], layout.faults) == ({"1": "West"}, "clear", "")


def test_a_count_is_lost_with_its_board():
    layout = in_track_1(*case("counted")).do("fail uno", 2, "mend uno", "remove 1", 2, "resume", 5)
    assert "track.1" in layout.controller.inputs.doubtful()
    assert layout.do("clear track.1")["track.1"] == "clear"


def test_a_train_that_runs_into_a_counted_section_while_its_board_is_silent_is_not_lost():
    layout = Behind(*case("counted")).do(*TRAIN_AT_A, "set T.lever.A reverse").until_over("W")
    layout.until(lambda: layout.railway.trains["1"].to_go < 1).do("fail uno", 5, "mend uno", 5)
    assert (layout.desk.trains(), layout["track.1"]) == ({"1": "track.1"}, "occupied")


def test_a_train_that_was_ordered_to_the_last_section_is_not_taken_to_have_run_out():
    layout = Behind(*case("current-detectors")).do("train 1 on track.1 toward East", 1, "shunt 1 to track.east")
    assert layout.until_over("east").do(1.5, "fail power", 3).controller.inputs.vanished() == ["track.east"]
