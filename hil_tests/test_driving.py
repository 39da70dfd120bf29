"""The trains of a roster. The emulator's locomotives have inertia, and heed nothing but the rails."""

from itertools import pairwise

import pytest

from controller.driving.fleet import Fleet
from controller.emulator.train import SPEED
from controller.files.problems import InputError
from controller.operation.simulation import Simulation
from controller.runtime.controller import Controller
from controller.runtime.journal import Journal
from controller.runtime.readers import Timing
from controller.wiring.files import load_wiring
from hil_tests.behind import DRIVEN, Behind, driven
from hil_tests.support import CLEAR_A, CLEAR_B, edited, station

every_kind = pytest.mark.parametrize("kind", DRIVEN)
FROM_SDT = ("train Sik from Sdt", "name Sik at Sdt", "press Sdt.send", "drive Sik")
FROM_DDR = ("train Sik from Ddr", "name Sik at Ddr", "press Sdt.yield", "press Ddr.send", "drive Sik")


class Driven(Behind):
    """Wantijbrug behind a wiring with a roster. Its locomotive runs `speed` times as fast as the roster says."""

    def __init__(self, kind, folder=None, *changes, speed=1.0):
        path = edited(DRIVEN[kind], folder, *changes) if changes else DRIVEN[kind]
        super().__init__(*load_wiring(station("wantijbrug"), path))
        self.put_on_the_shelf(self.controller.wiring.roster, speed)
        self.fleet = self.desk.fleet
        self.driver = self.fleet.drivers["Sik"]

    @property
    def train(self):
        return self.railway.trains["Sik"]

    @property
    def central(self):
        return self.desk.leads["cs"].central

    def speeds(self, seconds):
        """Lets time pass, and gives the train's true speed at each tenth of a second."""
        return [self.do(0.1).train.motor.speed for _ in range(seconds * 10)]

    def assert_it_stands_in(self, section, at_most):
        """Checks that the train stands in this section, no further than `at_most` from its end."""
        assert (self.train.pieces[-1].section, self.train.motor.speed) == (section, 0)
        assert 0 < self.train.to_go <= at_most and not self.train.overran


@every_kind
@pytest.mark.parametrize("speed", [0.8, 1.2])
def test_a_train_starts_gently_crawls_up_to_the_stop_detector_and_goes_on(kind, speed):
    layout = Driven(kind, speed=speed).do(*FROM_SDT)
    speeds = layout.speeds(45)
    layout.assert_it_stands_in("track.east", 2)
    moving = [each for each in speeds if each]
    assert max(abs(after - before) for before, after in pairwise(moving)) < SPEED / 8
    assert max(moving[-10:]) < SPEED / 6 < SPEED / 2 < max(moving)
    layout.do(*CLEAR_A, 45)
    assert layout.fleet.where() == layout.desk.trains() == {"Sik": "Ddr"} and layout.train.motor.speed == 0
    assert layout.railway.accidents == layout.railway.passed_at_stop == [] and layout.faults == ""


@pytest.mark.parametrize("speed", [0.8, 1.2])
def test_a_train_stops_by_distance_and_nearer_once_it_has_timed_itself(speed):
    untried = Driven("dc", speed=speed).do(*FROM_DDR, 40)
    untried.assert_it_stands_in("track.west", 14)
    layout = Driven("dc", speed=speed).do(*FROM_SDT, *CLEAR_A, 60)
    assert layout.driver.speedometer.learned == pytest.approx(speed, rel=0.05)
    layout.do("press Sdt.block", "set Wijb.lever.A normal", "set key.A hand", "set key.A box", "press Wijb.window.2")
    layout.do("press Ddr.unblock", *FROM_DDR[2:], 40).assert_it_stands_in("track.west", 6.5)


@every_kind
def test_a_signal_that_is_put_back_in_front_of_a_train_stops_it_at_once(kind):
    layout = Driven(kind).do(*FROM_DDR, *CLEAR_B)
    layout.until(lambda: layout.train.pieces and layout.train.to_go < 2.5)
    assert layout.train.motor.speed > SPEED * 0.9
    layout.do("set Wijb.lever.B normal", 10).assert_it_stands_in("track.west", 2.5)


@every_kind
def test_a_train_shunts_slowly_on_orders_and_reverses(kind):
    layout = Driven(kind).do("press Sdt.yield", "set key.Staart hand", "train Sik on track.bank toward Sdt", 1)
    layout.do("name Sik on track.bank toward Sdt", "set key.Staart lock", "set point.A reverse")
    layout.do("set derailer.A off", 3, "shunt Sik to track.staart")
    assert 0 < max(layout.speeds(30)) <= 0.4 * SPEED and layout.train.sections == {"track.staart"}
    assert layout.do("shunt Sik to track.bank", 30).train.sections == {"track.bank"}
    assert (layout["order"], layout.fleet.where(), layout.railway.accidents) == ("none", {"Sik": "track.bank"}, [])


def test_a_train_stays_where_nothing_is_held_for_it():
    layout = Driven("dc").do("train Sik on track.rail toward Sdt", 1, "name Sik on track.rail toward Sdt", "drive Sik")
    assert max(layout.speeds(10)) == 0


def test_the_polarity_changes_only_with_the_throttle_shut():
    layout = Driven("dc").do(*FROM_DDR, 6)
    board = layout.controller.boards["mega"]
    write = board.write
    throttle, polarity = "D9", "D31"
    shut = []

    def note_and_write(pin, value):
        if pin == polarity:
            shut.append(board.written[throttle] == 0)
        write(pin, value)

    board.write = note_and_write
    layout.do("turn Sik", 4, "throttle Sik 30", 2)
    assert shut == [True] and layout.train.way == "west"


@pytest.mark.parametrize("kind", ["z21", "dccex"])
def test_a_person_with_a_handset_is_braked_for_the_signal_only(kind):
    layout = Driven(kind).do(*FROM_DDR[:-1], 2)
    layout.central.handset_drives(3, 100, True)
    assert max(layout.speeds(20)) > SPEED
    layout.assert_it_stands_in("track.west", 12)
    for _ in range(3):
        layout.central.handset_drives(3, 100, True)
        layout.do(1).assert_it_stands_in("track.west", 12)
    assert max(layout.do(*CLEAR_B).speeds(3)) == 0


def test_a_train_that_is_driven_from_the_panel_keeps_its_step_and_is_stopped_too():
    layout = Driven("dc").do(*FROM_DDR[:-1], "throttle Sik 40")
    assert max(layout.speeds(40)) == pytest.approx(SPEED / 2, rel=0.1)
    layout.assert_it_stands_in("track.west", 12)


def test_a_train_that_was_named_the_wrong_way_round_is_stopped_and_corrected():
    layout = Driven("z21").do("train Sik on track.bank toward Sdt", 1, "name Sik on track.bank toward Ddr")
    layout.do("throttle Sik 30", 0.1)
    layout.driver.reckoning.place(0, 0)
    layout.do(10)
    assert layout["halt"] == "on" and "ran the other way" in layout.faults
    assert layout.driver.place.runs[-1].course == ("track.points", "east") and layout.driver.place.is_forward


def test_a_train_that_never_arrives_is_stopped():
    layout = Driven("dccex").do(*FROM_DDR, *CLEAR_B, 8)
    layout.train.motor.speed_a_step = 0
    assert "has not reached the next section" in layout.do(40).faults and layout.central.slots[3].step == 0


@pytest.mark.parametrize(
    ("name", "confirmed", "halt"), [("Sik", {"Sik"}, "off"), ("Hippel", set(), "on")], ids=["right", "wrong"]
)
def test_railcom_confirms_a_name_or_halts(name, confirmed, halt, tmp_path):
    second = ("{top: 80}}", "{top: 80}}\n  Hippel: {address: 4, length: 30 cm, speed: 24 cm/s}")
    layout = Driven("z21", tmp_path, ("cs.R1}", "cs.L17}"), ("cs.R2}", "cs.C3-1}"), second)
    layout.do("train Sik on track.west toward Sdt", 2, f"name {name} on track.west toward Sdt")
    layout.desk.leads["cs"].loss = 0
    layout.central.identify("L17", 3)
    layout.do(1)
    assert (layout.fleet.confirmed, layout["halt"]) == (confirmed, halt)


def test_a_name_and_what_was_learned_survive_a_restart(tmp_path):
    layout = Driven("dc", speed=1.2)
    first = layout.controller
    journal = first._journal = Journal(tmp_path, first.station, lambda work: None)
    # This journal never reports back, so the outputs that wait for the disk are released at each change instead.
    release = first._release
    first._release = lambda: None
    first.observers.insert(0, lambda _: release())
    layout.do(*FROM_SDT, *CLEAR_A).until(lambda: layout.driver.place.sections[-1:] == ["track.rail"])
    sections, learned = layout.driver.place.sections, layout.driver.speedometer.learned
    journal.close()
    journal = Journal(tmp_path, first.station, lambda work: None)
    again = Controller(first.station, first.wiring, first.boards, Timing(layout.clock), journal)
    driver = Fleet(again).drivers["Sik"]
    journal.close()
    assert (driver.place.sections, driver.place.runs[-1].way, driver.is_under_way) == (sections, "west", False)
    assert driver.speedometer.learned == learned != 1 and journal.warning is None


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("drive Sik", "nobody has said where"),
        ("name Sik on track.west toward Sdt", "no train is seen"),
        ("name Sok at Ddr", "Sik"),
        ("throttle Sik 127", "from 0 to 126"),
    ],
)
def test_a_command_that_cannot_be_carried_out_says_why(command, words):
    with pytest.raises(InputError, match=words):
        Driven("dc").do(command)


@every_kind
def test_a_quarter_of_an_hour_with_mischief(kind):
    loaded, wiring = driven(kind)
    simulation = Simulation(loaded, seed=2, mischief=True, wiring=wiring)
    simulation.mishaps.gap_seconds = (60, 120)
    outcome = simulation.run(900)
    assert (outcome.accidents, outcome.stalls, outcome.passed_at_stop, outcome.alarms) == ([], [], [], [])
    assert outcome.trains >= 5 and len(simulation.mishaps.counts) >= 3


def test_a_train_waits_at_signal_a_for_the_bridge_with_nobody_there():
    loaded, wiring = driven("dc")
    simulation = Simulation(loaded, seed=2, mischief=False, wiring=wiring)
    emulation = simulation.emulation

    def is_waiting():
        train = emulation.railway.trains["Sik"]
        is_open = emulation.controller.values["bridge:lies"] == "open"
        return train.sections == {"track.east"} and not train.motor.speed and is_open

    while not is_waiting():
        assert simulation.emulation.clock.time() < 3600 and not simulation.run(2).accidents
    before = simulation.run(0).trains
    assert simulation.run(200).trains >= before + 2


def test_the_emulator_counts_a_signal_that_is_passed_when_the_roster_lies():
    layout = Driven("dc", speed=1.8).do(*FROM_DDR, 20)
    assert layout.railway.passed_at_stop == ["signal.B"] and "passed signal B at stop" in layout.faults


def test_a_train_that_is_found_in_the_next_section_at_a_stand_may_be_anywhere_in_it():
    layout = Driven("dc").do(*FROM_SDT, 45)
    driver, plan = layout.driver, layout.controller.station.plan
    ahead = driver.place.ahead(plan, layout.controller.values)
    driver.enter(ahead)
    assert (driver.step, driver.reckoning.least, driver.reckoning.most) == (0, 0, ahead.length)


def test_a_train_that_is_named_anew_is_another_to_the_autopilot():
    layout = Driven("dc").do("train Sik from Sdt", "name Sik at Sdt")
    before = layout.desk.sightings()["Sik"].serial
    assert layout.do("name Sik at Sdt").desk.sightings()["Sik"].serial != before


@every_kind
def test_a_train_that_rolls_out_of_its_yard_in_an_emergency_stop_keeps_its_name(kind):
    layout = Driven(kind).do(*FROM_SDT)
    while not layout.train.pieces:
        layout.do(0.002)
    assert layout.do("halt", 3, "resume", 3).fleet.where() == {"Sik": "track.east"}


@pytest.mark.parametrize(
    ("kind", "old", "new", "words"),
    [
        ("z21", "length: 30 cm", "length: 30 m", "longer than the longest section, of 120 cm"),
        ("z21", "unit: 4 cm\n", "", "what one unit of the drawing measures"),
        ("z21", "address: 3, ", "", "give its decoder's 'address'"),
        ("z21", "{top: 80}", "{top: 80, crawl: 90}", "its steps must rise"),
        ("dc", "polarity: mega.D31, ", "", "on DC it has a 'throttle', a 'polarity' relay"),
        ("dc", "A0, needs_power: false", "A0", "a DC train that stands draws no current"),
    ],
)
def test_a_mistake_in_the_roster_is_named(kind, old, new, words, tmp_path):
    with pytest.raises(InputError, match=words):
        Driven(kind, tmp_path, (old, new))
