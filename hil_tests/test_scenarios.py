"""The scenarios that are shipped and those of the cases pass on the emulator, and a wrong one fails at its line."""

import pytest

from controller.operation.emulation import Emulation
from controller.operation.scenario import read_scenario
from controller.station.files import shipped
from hil_tests.behind import CASES
from hil_tests.procedures.playing import FOLDERS
from hil_tests.support import CLEAR_A, LAYOUTS, OPEN_BRIDGE, in_loop, played, scenario, station

SHIPPED = sorted(LAYOUTS.glob("*/scenarios/*.scn"))
RULEBOOKS = sorted(CASES.glob("rulebooks/*/*.scn"))
LOCKS = [
    (name, path)
    for name in shipped()
    for folder in FOLDERS.get(name, [name])
    for path in sorted(CASES.glob(f"locks/{folder}/*.scn"))
]


@pytest.mark.parametrize("drivers_watch", [True, False], ids=["watching", "feeds only"])
@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: f"{path.parts[-3]}/{path.stem}")
@in_loop
async def test_scenario(path, drivers_watch):
    emulation = Emulation(station(path.parts[-3]))
    emulation.railway.drivers.watch = drivers_watch
    assert await emulation.play(read_scenario(path, emulation.desk.language)) is None
    assert emulation.controller.faults() == []


@pytest.mark.parametrize("path", RULEBOOKS, ids=lambda path: f"{path.parts[-2]}/{path.stem}")
@in_loop
async def test_what_a_rulebook_wants(path):
    emulation = Emulation(station(path.parts[-2]))
    assert await emulation.play(read_scenario(path, emulation.desk.language)) is None


@pytest.mark.parametrize(("name", "path"), LOCKS, ids=lambda each: getattr(each, "stem", each))
@in_loop
async def test_a_lock_that_the_safety_properties_do_not_ask_for(name, path):
    emulation = Emulation(station(name))
    assert await emulation.play(read_scenario(path, emulation.desk.language)) is None


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        (["expect signal.A proceed"], "expected signal.A proceed, but it is stop"),
        (["expect signal.A not stop"], "expected signal.A not stop"),
        (["set bridge open"], "was refused. The bolt is normal, but must be reversed (Art. 7)"),
        (["refuse set key.A hand"], "was accepted"),
        (["refuse set bridge open because key.A"], "because of Wijb.bolt, not key.A"),
        ([*OPEN_BRIDGE, "train 1 on track.rail toward Sdt", "drive 1"], "accident: train 1 ran into the open bridge"),
        (["train 1 on track.staart toward Ddr", "drive 1"], "accident: train 1 derailed at derailer.A"),
        (["train 1 on track.bank toward Ddr", "train 2 on track.rail toward Sdt", "drive 1"], "1 ran into train 2"),
    ],
)
@in_loop
async def test_a_scenario_can_fail(lines, said):
    emulation = Emulation(station("wantijbrug"))
    failure = await emulation.play(scenario(emulation, *lines))
    assert said in failure.cause
    assert failure.line == len(lines)


def test_a_refusal_names_every_blocker_with_its_source():
    refusal = played("wantijbrug", "set key.A hand", "occupy track.bank").desk.run("set key.Br hand", "test")
    assert {each.element: each.source for each in refusal.obstacles} == {
        "key.A": "Art. 7",
        "key.lantern": "Art. 7",
        "track.bank": "assumed",
    }
    assert refusal.sentences[0].nl == "Sleutel A/Av is in de hand, maar moet in het sleutelrelaiskastje zijn (Art. 7)."


def test_an_order_holds_the_track_ahead_and_stops_short_of_a_train():
    played(
        "wantijbrug",
        "train 2 on track.east toward Ddr\n order track.east to track.bridge",
        *OPEN_BRIDGE[:3],
        "refuse set key.Br hand because order\n refuse order track.rail to track.west because order",
        "refuse press Sdt.send because order\n set order none",
        "set key.lantern hand\n set key.lantern frame\n set Wijb.lever.lantern normal",
        "train 1 on track.rail toward Ddr\n refuse shunt 2 to track.west because track.rail",
        "unseal Wijb.button.release-order\n press Wijb.button.release-order",
        "shunt 2 to track.west\n expect train.2 track.rail\n expect train.1 track.rail",
    )


def test_a_point_that_sticks_keeps_its_key_and_raises_an_alarm():
    emulation = played(
        "wantijbrug",
        "press Sdt.yield\n set key.Staart hand\n set key.Staart lock\n set point.A reverse",
        "fail point.A\n set point.A normal\n refuse set key.Staart hand because point.A\n wait 16s",
    )
    assert [fault.en for fault in emulation.controller.faults()] == ["Point A is not detected in position."]


def test_a_lost_board_stops_everything_and_uses_up_no_block():
    played(
        "wantijbrug",
        *CLEAR_A,
        "fail emulator\n expect signal.A stop\n expect track.bank occupied\n refuse resume because boards",
        "mend emulator\n expect feed.main off\n resume\n expect signal.A stop",
        "set Wijb.lever.A normal\n set Wijb.lever.A reverse\n expect signal.A proceed",
    )


def test_a_lost_detector_releases_no_route():
    played(
        "wantijbrug",
        "train 1 from Sdt\n press Sdt.send\n drive 1",
        *CLEAR_A,
        "drive 1 to track.points\n remove 1\n expect track.points clear",
        "set Wijb.lever.A normal\n set key.A hand\n set key.A box",
        *OPEN_BRIDGE[:3],
        "refuse set key.Br hand because track.bridge",
        "unseal Wijb.button.release-A\n press Wijb.button.release-A\n set key.Br hand",
    )
