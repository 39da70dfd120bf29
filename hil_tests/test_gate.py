"""The output gate stops what a station with a lock taken out would allow. Without the gate there is an accident."""

from dataclasses import replace

import pytest

from controller.interlocking.model import Rule
from controller.operation.emulation import Emulation
from controller.safety.gate import Gate
from controller.station.files import load
from hil_tests.support import CLEAR_B, OPEN_BRIDGE, edited, in_loop, passes, played, scenario

LOCKS_ON_B = """    leaves_box_with:
      - {keys: {Br: box}, article: Art. 5}
      - {keys: {lantern: frame}, article: assumed}
"""
INTO_THE_WATER = ["press Sdt.yield", "train 1 from Ddr", "press Ddr.send", *OPEN_BRIDGE, *CLEAR_B]


@pytest.fixture
def unlocked(tmp_path):
    return load(str(edited("wantijbrug/station.yaml", tmp_path, (LOCKS_ON_B, ""))))


def test_with_a_lock_taken_out_the_gate_holds_the_signal_and_raises_a_fault(unlocked):
    emulation = played(unlocked, *INTO_THE_WATER, "expect signal.B stop", "drive 1", "expect train.1 track.west")
    [fault] = emulation.controller.faults()
    assert fault.en == "The output gate holds signal B. The bridge is not detected closed (safety property 1)."
    assert not any(emulation.board.written[pin] for pin in ("signal.B=proceed", "feed.B=on"))


@in_loop
async def test_with_the_gate_off_as_well_the_emulator_reports_the_accident(unlocked, monkeypatch):
    monkeypatch.setattr(Gate, "breach", lambda *_: None)
    emulation = Emulation(unlocked)
    failure = await emulation.play(scenario(emulation, *INTO_THE_WATER, "drive 1"))
    assert failure.cause == "accident: train 1 ran into the open bridge."


def test_a_signal_falls_as_soon_as_a_key_could_reach_its_bridge(tmp_path):
    loose = load(str(edited("wantijbrug/station.yaml", tmp_path, ("{A: box, B: box, lantern", "{A: box, lantern"))))
    lines = ["press Sdt.yield", *CLEAR_B, *OPEN_BRIDGE[:3], "expect signal.B proceed", "set key.Br hand"]
    emulation = played(loose, *lines, "expect signal.B stop")
    assert "The bridge is not locked" in emulation.controller.faults()[0].en


def without_needs(loaded, command):
    """Changes the station so that it never refuses this command."""
    unlocked = tuple(Rule((), rule.effect, rule.moves) for rule in loaded.model.rules[command])
    loaded.model = replace(loaded.model, rules={**loaded.model.rules, command: unlocked})
    return loaded


@in_loop
async def test_the_gate_keeps_a_point_from_moving_under_a_train(monkeypatch):
    loose = without_needs(load("wantijbrug"), "set point.A reverse")
    emulation = Emulation(loose)
    await passes(emulation, "train 1 on track.points toward Sdt", "refuse set point.A reverse because track.points")
    monkeypatch.setattr(Gate, "bad_move", lambda *_: None)
    failure = await emulation.play(scenario(emulation, "set point.A reverse"))
    assert "point.A moved under train 1" in failure.cause


def test_the_gate_gives_a_single_line_one_direction():
    loose = load("wantijbrug")
    always_sends = (Rule((), {"signal.Ddr": "proceed"}),)
    loose.model = replace(loose.model, rules={**loose.model.rules, "press Ddr.send": always_sends})
    emulation = played(loose, "press Sdt.send", "press Ddr.send", "expect signal.Ddr stop")
    assert "safety property 4" in emulation.controller.faults()[0].en
