"""A train that passes a signal at stop raises an alarm, and halts the layout if it runs toward a danger."""

import pytest

from controller.emulator.stock import Stock
from controller.station.files import shipped
from hil_tests.behind import TRAIN_AT_A, Behind, case, every_shipped_wiring, shipped_wiring
from hil_tests.plans import PLANS
from hil_tests.support import LAYOUTS, OPEN_BRIDGE, played, station


def at_a():
    """Gives the loop with train 1 standing before signal A."""
    return Behind(*case("current-detectors")).do(*TRAIN_AT_A)


def test_on_an_overrun_toward_a_signalled_train_everything_halts():
    layout = at_a().do("train 2 from East", "set T.lever.D reverse", "drive 2", 1, "slide 1", 0.1)
    assert layout["feed.main"] == "off"
    assert "passed signal A at stop" in layout.faults and "section 1 is given to another train" in layout.faults
    assert layout.do(30).railway.accidents == []


def test_a_train_next_door_does_not_excuse_an_overrun_if_the_points_lead_it_elsewhere():
    emulation = played(
        str(PLANS["club-junction"]),
        "train 1 on track.B toward east",
        "set T.lever.3 reverse",
        "set T.lever.34 reverse",
        "set T.lever.S3 reverse",
        "drive 1 to track.kB",
        "train 2 on track.bE toward west",
    )
    emulation.desk.run("slide 2", "test")
    emulation.board.report()
    assert emulation.controller.values["track.kB"] == "occupied"
    assert "A train has passed signal S13 at stop." in [fault.en for fault in emulation.controller.faults()]
    assert emulation.controller.values["halt"] == "on"


def test_an_overrun_onto_free_track_is_an_alarm_and_the_rest_runs_on():
    layout = at_a().do("slide 1", 20)
    assert (layout.faults, layout["halt"]) == ("A train has passed signal A at stop.", "off")
    assert layout.do("resume", "set T.lever.B1 reverse", 20).desk.trains() == {"1": "East"}
    assert layout.faults == ""


def test_a_danger_that_comes_after_the_overrun_halts_the_layout_then():
    layout = at_a().do("slide 1", 0.5)
    assert layout["halt"] == "off"
    assert layout.do("set T.lever.D reverse")["halt"] == "on"


def test_resuming_does_not_let_the_train_run_on_into_the_danger():
    layout = at_a().do("train 2 on track.1 toward West", "slide 1", 1)
    assert "there is a train in section 1" in layout.faults
    layout.do("resume", 30)
    assert (layout["halt"], layout.railway.accidents) == ("on", []) and "still beyond signal A" in layout.faults
    layout.do("remove 1", 1, "clear track.W", "clear track.west", "resume", 5)
    assert (layout["halt"], layout.faults) == ("off", "")


@pytest.mark.parametrize("command", ["set T.lever.A normal", "halt"])
def test_a_train_that_passes_just_as_its_signal_is_put_back_keeps_its_route(command):
    layout = at_a().do("set T.lever.A reverse")
    while "track.W" not in layout.railway.occupied():
        layout.do(0.001)
    assert layout["track.W"] == "clear"
    layout.do(command, 0.1)
    assert (layout["track.1:way"], layout.faults) == ("east", "")


def test_a_detector_that_sticks_beyond_a_signal_does_not_keep_the_layout_halted():
    layout = at_a().do("train 2 on track.1 toward West", 1)
    layout.railway.forced.add("track.W")
    layout.board.wake()
    assert layout.do(1)["halt"] == "on"
    assert layout.do("resume", 1)["halt"] == "on"
    assert layout.do("resume", 1)["halt"] == "off"


def test_a_point_that_lies_against_the_train_is_a_danger():
    layout = Behind(*case("current-detectors")).do("train 1 on track.2 toward East", "drive 1", 5, "slide 1", 10)
    assert "beyond signal B2, the track is not set for it" in layout.faults and layout.railway.accidents == []


def test_an_overrun_out_of_a_fiddle_yard_toward_a_train_that_is_leaving_halts():
    layout = Behind(*case("current-detectors")).do("train 1 on track.1 toward West", 1, "set T.lever.C1 reverse")
    layout.controller.changed("uno", "A0", True)
    assert layout.do(0.1)["halt"] == "on" and "West's exit signal" in layout.faults


def test_a_wagon_that_is_put_on_the_track_raises_nothing():
    layout = Behind(*shipped_wiring(LAYOUTS / "wantijbrug/uno.yaml"))
    for pin in ("A0", "A3"):
        layout.controller.changed("uno", pin, True)
    assert (layout.do(1)["track.west"], layout.faults) == ("occupied", "")


def test_an_overrun_toward_an_open_bridge_halts():
    layout = Behind(*shipped_wiring(LAYOUTS / "wantijbrug/uno.yaml"), Stock(run_on=0.8))
    layout.do(*OPEN_BRIDGE, "press Sdt.yield", "train 1 from Ddr", "press Ddr.send", "drive 1", 10, "slide 1", 10)
    assert (layout["halt"], layout.railway.accidents) == ("on", [])


def is_taken_for_a_neighbours_train(plan, signal):
    """Says whether the section beyond the signal ends the plan, so that a train there may have come in."""
    return any(end.beyond is None and end.way == signal.way for end in plan.ends(signal.beyond.section))


@every_shipped_wiring
def test_every_signal_is_named_and_no_train_comes_to_harm(path):
    loaded, wiring = shipped_wiring(path)
    plan = loaded.plan
    tried = 0
    for signal, *_ in plan.masts.values():
        if not plan.approach(signal) or is_taken_for_a_neighbours_train(plan, signal):
            continue
        layout = Behind(loaded, wiring).do(f"train 1 on {plan.approach(signal)} toward {signal.way}", 1)
        ahead = layout.railway.signal_ahead(layout.railway.trains["1"])
        if not ahead:
            continue
        mast = ahead[0]
        if mast[0] == signal and not layout.railway.drivers.is_off(mast):
            layout.do("slide 1", "drive 1", 30)
            assert f"passed {loaded.parts.label(signal.id).en} at stop" in layout.faults
            assert layout.railway.accidents == []
            tried += 1
    assert tried >= 2


@pytest.mark.parametrize("name", shipped())
def test_a_scenario_that_puts_something_beyond_a_signal_is_no_overrun(name):
    plan = station(name).plan
    signal = next(each for each in plan.signals if each.main and plan.approach(each))
    beyond = signal.beyond.section
    lines = [f"train 1 on {plan.approach(signal)} toward {signal.way}", f"occupy {beyond}", "expect faults none"]
    played(name, *lines, f"clear {beyond}", "slide 1", "expect faults not none")
