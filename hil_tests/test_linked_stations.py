"""Two linked stations pass trains to each other, and never both have the line, whatever becomes of their messages."""

import json
import random

import pytest

from controller.mqtt.link import Link
from controller.operation.autopilot import Autopilot
from controller.operation.emulation import Emulation
from controller.signalling.parts import Installation
from controller.station.station import compile_station
from hil_tests import support
from hil_tests.broker import Mosquitto, run_first
from hil_tests.plans import PLANS
from hil_tests.support import Running, station

# This script runs in seinhuis before its own code.
HURRY = """
from controller.emulator import train
train.SPEED *= 5
from controller.operation import autopilot
autopilot.PACE_SECONDS /= 5
"""


def test_a_train_passes_between_two_linked_stations_across_a_broker_restart(tmp_path, monkeypatch):
    monkeypatch.setattr(support, "PATIENCE", 90)
    run_first(HURRY, tmp_path, monkeypatch)
    broker = Mosquitto(tmp_path)
    west = Running("wantijbrug", "--no-auto", "--mqtt", broker.url, "--link", "Ddr=enkhuizen")
    with west, Running("enkhuizen", "--mqtt", broker.url, "--link", "Bkg=wantijbrug") as east:
        west.do("set key.A hand", "set key.A frame")
        west.await_value("train.1", "track.east")
        assert west.command("set Wijb.lever.A reverse")[1]["blockers"] == ["link.Ddr"]
        with broker:
            west.await_value("link.Ddr", "accepted")
        west.do("set Wijb.lever.A reverse")
        with broker:
            east.await_value("track.rail", "occupied")


# These are the line to each linked neighbour, which lies to the west in both plans, and the signals that lead onto it.
EXITS = {"Ddr": ("track.west", ["A"]), "Bkg": ("track.line", ["B3", "B4", "B56"])}


class End:
    """One of two linked stations, in virtual time. Its link can be restarted, which loses all that it knew."""

    def __init__(self, name, neighbour, seed):
        loaded = compile_station(station(name).spec, Installation(linked=frozenset([neighbour])))
        self.neighbour = neighbour
        self.emulation = Emulation(loaded, instant=False)
        self.controller = self.emulation.controller
        self.sent = []
        self.link = None
        Autopilot(self.emulation.desk, everywhere=True, seed=seed).start()
        self.came_by = set()
        self.controller.observers.append(lambda _: self.came_by.update(self.emulation.desk.brought_by.values()))
        self.restart()

    def restart(self):
        if self.link:
            self.controller.command("halt", "start")
            self.link.stop()
            self.controller.read(f"link.{self.neighbour}", "idle")
            self.controller.command("resume", "start")
        self.link = Link(self.emulation.desk, self.neighbour, self.neighbour == "Ddr", self.sent.append)
        self.link.start()

    def is_sending(self):
        """Says whether this station holds the line to its neighbour, or has cleared a signal toward it."""
        line, exits = EXITS[self.neighbour]
        values = self.controller.values
        is_held = self.controller.station.movements.held(line, "west").holds(values)
        return is_held or any(values[f"signal.{name}"] != "stop" for name in exits)


def latest_or_old(messages, rng):
    """Picks the message that arrives: mostly the latest, and otherwise a recent or a very old one."""
    if rng.random() < 0.8:
        return messages[-1]
    how_far_back = rng.choice([10, 2000])
    return rng.choice(messages[-how_far_back:])


@pytest.mark.parametrize("seed", range(2))
def test_lost_late_and_repeated_messages_never_give_both_ends_the_line(seed):
    rng = random.Random(seed)
    ends = [End("wantijbrug", "Ddr", seed), End("enkhuizen", "Bkg", seed)]
    departures = dict.fromkeys(ends, 0)
    for _ in range(12_000):
        idle = [end for end in ends if not end.is_sending()]
        for end, other in (ends, ends[::-1]):
            end.emulation.clock.advance(0.25)
            if end.sent and rng.random() < 0.5:
                other.link.hear("", latest_or_old(end.sent, rng))
            if rng.random() < 0.0003:
                end.restart()
        assert not all(end.is_sending() for end in ends)
        for end in idle:
            if end.is_sending():
                departures[end] += 1
    assert [end.emulation.railway.accidents for end in ends] == [[], []]
    assert min(departures.values()) >= 2


def test_on_double_track_a_train_passes_each_way_at_once():
    ends = [End(str(PLANS["double-junction"]), neighbour, 0) for neighbour in ("West", "East")]
    both_ways = False
    for _ in range(1600):
        for end, other in (ends, ends[::-1]):
            end.emulation.clock.advance(0.25)
            other.link.hear("", end.sent[-1])
        both_ways |= all(end.controller.values[f"link.{end.neighbour}:expected"] == "yes" for end in ends)
    assert both_ways and [end.emulation.railway.accidents for end in ends] == [[], []]
    assert all("link" in end.came_by for end in ends)


@pytest.mark.parametrize("offer", ["a b", "#", "1\nhalt"])
def test_what_the_far_end_says_is_never_read_as_a_command(offer):
    end = End("wantijbrug", "Ddr", 0)
    for text in ("", "[", "[]", '{"version": 2, "offer": "x"}', '{"version": 1, "offer": 5}'):
        end.link.hear("", text)
    assert end.controller.values["link.Ddr"] == "idle"
    for _ in range(600):
        end.emulation.clock.advance(1)
        ours = json.loads(end.sent[-1])
        theirs = {"delivered": offer} if ours["accepts"] else {"offer": offer, "accepts": ours["offer"]}
        end.link.hear("", json.dumps({"version": 1, "echo": ours["token"], **theirs}))
        if "link" in end.emulation.desk.brought_by.values():
            break
    assert "link" in end.emulation.desk.brought_by.values()
