"""The wiring that is made for you, and the sheet that is drawn of it."""

from html.parser import HTMLParser

import pytest

from controller.allotting.allot import allot
from controller.allotting.kit import Board, Detectors, Kit, More, Points, Semaphores
from controller.files.problems import InputError
from controller.operation.simulation import Simulation
from controller.sheet import boards, circuits
from controller.sheet.page import page
from controller.sheet.schematic import Schematic
from controller.wiring.files import load_wiring
from firmware_bridge import pinout
from hil_tests.behind import CASES, LOOP
from hil_tests.circuits import guide
from hil_tests.plans import PLANS, changed
from hil_tests.support import LAYOUTS, seinhuis, station

SIDING = """track:
  east: {line: [[92, 0], [98, 0], [120, 0]], branches: [[[98, 0], [106, 9]]]}
  goods: {line: [[106, 9], [120, 9]]}
points: {3: {at: [98, 0]}}
signals: {C2: removed}"""


def allotted(loaded, kit, folder, before=None):
    """Allots the pins and saves the file. Gives the station, its wiring, and the changes in words."""
    path = folder / "wiring.yaml"
    data, changes = allot(loaded, kit, path, before)
    path.write_bytes(data)
    return *load_wiring(loaded, path), changes


@pytest.mark.parametrize(
    ("name", "kit", "kinds"),
    [
        ("kruiningen", Kit(Board.MEGA), "mega pca9685"),
        (LOOP, Kit(Board.UNO), "uno mcp23017"),
        (LOOP, Kit(Board.NANO, More.BOARDS), "nano nano"),
        (LOOP, Kit(Board.UNO, stop_sections=False, semaphores=Semaphores.NONE), "uno"),
        ("middelburg", Kit(Board.PI, points=Points.RELAY), "gpio pca9685 mcp23017 mcp23017 pca9685 pca9685"),
        ("enkhuizen", Kit(Board.Z21, host="127.0.0.1"), "z21"),
    ],
)
def test_boards_are_added_until_all_fits(name, kit, kinds, tmp_path):
    wiring = allotted(station(name), kit, tmp_path)[1]
    assert wiring.mode == "hardware" and [board.kind for board in wiring.boards.values()] == kinds.split()
    assert not any(wiring.boards[drive.board].address for drive in wiring.drives if drive.element == "feed.main")


@pytest.mark.parametrize(
    "kit",
    [
        Kit(Board.UNO, points=Points.COILS, semaphores=Semaphores.LEDS, point_contacts=True, frogs=True),
        Kit(Board.MEGA, detectors=Detectors.OPTICAL),
    ],
)
def test_trains_run_behind_an_allotted_wiring(kit, tmp_path):
    loaded, wiring, _ = allotted(station(str(PLANS["three-way"])), kit, tmp_path)
    outcome = Simulation(loaded, seed=0, mischief=False, wiring=wiring).run(200)
    assert outcome.trains and (outcome.accidents, outcome.alarms) == ([], [])


def test_soldered_pins_and_comments_stay_when_the_plan_changes(tmp_path):
    before = (CASES / "wirings/frog.yaml").read_bytes().replace(b"feed.A:", b"feed.C2:")
    _, wiring, changes = allotted(changed(tmp_path, "loop", SIDING), Kit(Board.UNO), tmp_path, before)
    after = (tmp_path / "wiring.yaml").read_bytes().splitlines()
    assert [line for line in before.splitlines() if line not in after] == [b"  feed.C2: {relay: uno.D6, active: low}"]
    assert "feed.C2 is no longer in the station, so take its wire off uno.D6." in changes
    # Its I2C pins are taken, so the first Uno gets no chip.
    assert "point.3" in {drive.element for drive in wiring.drives} and not wiring.expanders_on("uno")


def test_a_thing_that_has_become_another_kind_is_wired_anew(tmp_path):
    allotted(station(LOOP), Kit(), tmp_path)
    loaded = changed(tmp_path, "loop", "signals: {A: {kind: light}}")
    before = (tmp_path / "wiring.yaml").read_bytes()
    _, wiring, changes = allotted(loaded, Kit(Board.UNO), tmp_path, before)
    assert [drive.kind for drive in wiring.drives if drive.element == "signal.A"] == ["led"] * 3
    assert "has become another kind" in changes[0] and list(wiring.boards) == ["mega"]


def test_a_command_station_has_no_default_address(tmp_path):
    with pytest.raises(InputError, match="give the command station's address"):
        allotted(station(LOOP), Kit(Board.Z21), tmp_path)


def test_the_command_changes_nothing_the_second_time(tmp_path):
    path = tmp_path / "w.yaml"
    command = ["wire", LOOP, "--wiring", path, "--board", "uno"]
    assert seinhuis(*command)[0] == 0
    first = path.read_bytes()
    assert seinhuis("sheet", LOOP, "--wiring", path, "--html", path)[0] == 2
    assert "No pin had to be added" in seinhuis(*command, "--points", "coils")[1] and path.read_bytes() == first


class Words(HTMLParser):
    """The pieces of text on a page, without its markup."""

    def __init__(self, markup):
        super().__init__()
        self.words = []
        self.feed(markup)

    def handle_data(self, data):
        self.words.append(data)


@pytest.mark.parametrize("file", ["pi", "mega", "z21", "dc"])
def test_the_sheet_has_every_wire_and_the_circuits_that_are_needed(file):
    loaded, wiring = load_wiring(station("wantijbrug"), LAYOUTS / f"wantijbrug/{file}.yaml")
    words = Words(page(loaded, wiring)).words
    assert {drive.element for drive in wiring.drives} | set(wiring.input_uses().values()) <= set(words)
    assert {str(sense.pin) for sense in wiring.senses if sense.element in loaded.plan.sections} <= set(words)
    wanted = {"Watchdog": "pi", "Level shifter": "pi", "Point coil": "mega", "DC throttle": "dc"}
    assert {title for title in wanted if title in words} == {title for title in wanted if wanted[title] == file}


def test_the_drawn_circuits_have_the_guides_values():
    for circuit in (circuits.FEEDS, circuits.REVERSING, *circuits.BY_PART.values()):
        schematic = Schematic()
        circuit.draw(schematic)
        assert guide.values_in(" ".join(schematic.as_svg().itertext())).items() <= guide.values().items()


@pytest.mark.parametrize("kind", boards.SIDES)
def test_each_board_is_drawn_with_each_of_its_pins_once(kind):
    drawn = " ".join(boards.SIDES[kind]).split()
    assert [drawn.count(pin) for pin in pinout.pins(kind)] == [1] * len(pinout.pins(kind))
