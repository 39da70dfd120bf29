"""The guided test in virtual time, behind a wiring: what it refuses, and how it learns the inputs."""

import re

import pytest

from controller.commissioning.commissioning import Commissioning
from controller.commissioning.hold import HOLD_SECONDS
from controller.files.problems import InputError
from controller.wiring.files import load_wiring
from hil_tests.behind import Behind
from hil_tests.support import edited, station


class Bench(Behind):
    """Wantijbrug on its Mega, halted."""

    def __init__(self, folder):
        self.file = edited("wantijbrug/mega.yaml", folder)
        super().__init__(*load_wiring(station("wantijbrug"), self.file))
        self.commissioning = Commissioning(self.controller, self.file)
        self.guide = self.commissioning.guide
        self.drives = {drive.element: drive for drive in self.controller.wiring.drives}
        self.do("halt", 1)

    def go_to(self, name):
        self.guide.go([each["name"] for each in self.guide.view()["results"]].index(name))
        return self.guide

    def written(self, element):
        return self.controller.boards["mega"].written[self.drives[element].channel.pin]

    def pin_of(self, section):
        return next(sense.pin for sense in self.controller.wiring.senses if sense.element == section)

    def hold_for_a_moment(self):
        for _ in range(3):
            assert self.guide.press() is None
            self.do(0.2)


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path)


@pytest.mark.parametrize("end", ["silence", "let go", "halt", "next step"])
def test_the_track_has_power_only_while_the_button_is_held(end, bench):
    bench.go_to("track.west")
    bench.hold_for_a_moment()
    assert bench.written("feed.main") == 0 and bench.guide.press() is None and bench.written("feed.main") == 1
    ends = {
        "silence": lambda: bench.do(HOLD_SECONDS + 0.01),
        "let go": bench.guide.let_go,
        "halt": lambda: bench.do("halt"),
        "next step": lambda: bench.go_to("track.rail"),
    }
    ends[end]()
    assert {bench.written(name) for name in bench.drives if name.startswith("feed.")} == {0}


def test_after_an_emergency_stop_the_button_must_be_let_go(bench):
    guide = bench.go_to("feed.main relay 1")
    guide.press()
    with pytest.raises(InputError, match="emergency stop"):
        bench.do("halt").guide.press()
    guide.let_go()
    assert bench.written("feed.main") == 0 and guide.press() is None


def test_the_track_gets_no_power_while_a_relay_is_known_to_be_wrong(bench):
    guide = bench.go_to("feed.A relay 1")
    guide.press()
    guide.saw("feed.A relay 1", is_as_told=False)
    with pytest.raises(InputError, match="first correct the wiring file"):
        bench.go_to("track.west").press()


def test_a_servo_does_not_go_back_under_a_train_that_has_come_meanwhile(bench):
    guide = bench.go_to("signal.A servo 1")
    guide.looked()
    guide.press()
    bench.controller.changed(*bench.pin_of("track.points"), True)
    assert bench.do(1).written("signal.A") == 1700 and bench.do("resume").written("signal.A") == 1300


def test_nothing_is_worked_while_the_station_runs(bench):
    guide = bench.go_to("feed.A relay 1")
    assert guide.press() is None and bench.written("feed.A") == 1
    bench.do("resume")
    assert bench.written("feed.A") == 0 and "emergency stop" in guide.press().message and bench.written("feed.A") == 0


@pytest.mark.parametrize("step", ["point.A servo 1", "signal.lantern led 1", "derailer.A solenoid 2"])
def test_no_servo_or_coil_is_worked_with_a_train_on_any_point(step, bench):
    guide = bench.do("resume", 2, "train 1 on track.points toward Ddr", 1, "halt", 2).go_to(step)
    before = dict(bench.controller.boards["mega"].written)
    with pytest.raises(InputError, match="first look"):
        guide.press()
    assert bench.controller.boards["mega"].written == before
    bench.controller.changed(*bench.pin_of("track.points"), True)  # This detector sees it with no power.
    guide.looked()
    assert guide.press().blockers == ["track.points"] and bench.controller.boards["mega"].written == before


def test_a_coil_that_was_fired_is_driven_back_at_the_resume(bench):
    guide = bench.go_to("derailer.A solenoid 2")
    guide.looked()
    assert guide.press() is None
    assert bench.do(2)["derailer.A:lies"] == "off"
    assert bench.do("resume", 5)["derailer.A:lies"] == "on"


def test_swapped_and_inverted_detectors_are_learned_and_corrected(bench):
    west, rail = bench.pin_of("track.west"), bench.pin_of("track.rail")
    before = bench.file.read_text()
    bench.controller.changed(*west, True)  # The detector on this pin conducts while its section is clear.
    guide = bench.go_to("track.west")
    bench.hold_for_a_moment()
    bench.controller.changed(*rail, True)
    bench.hold_for_a_moment()
    guide.take_input()
    assert not guide.view()["canCorrect"]
    with pytest.raises(InputError, match="first find the wire of the detector of section rail"):
        guide.correct()
    bench.controller.changed(*rail, False)
    bench.controller.changed(*west, False)
    bench.hold_for_a_moment()
    guide.take_input()
    guide.correct()
    expected = before.replace(f"{west},", "SWAPPED,")
    expected = expected.replace(f"{rail}, bleed_resistor: true", f"{west}, bleed_resistor: true, active: high")
    assert bench.file.read_text() == expected.replace("SWAPPED,", f"{rail},")


def test_the_recording_has_each_pins_level_and_time(bench):
    bench.go_to("feed.main relay 1").press()
    vcd = bench.do(1).commissioning.recorder.as_vcd()
    code = re.search(r"\$var wire 1 (\S+) mega\.D\d+_feed\.main ", vcd)[1]
    (fell, low), (rose, high) = re.findall(rf"#(\d+)\n([01]){code}\n", vcd)[-2:]
    assert (low, high, int(rose) - int(fell)) == ("0", "1", HOLD_SECONDS * 10_000)
