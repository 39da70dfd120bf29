"""What goes wrong on a real layout, tried on simulated boards: power cuts, overruns, brief pulses, coils and frogs.

An Arduino runs the shipped firmware image, and in some tests that of the first release.
"""

import asyncio
from itertools import pairwise

import pytest

from controller.cli.doctor import doctor
from controller.cli.safe import safe
from controller.operation.scenario import read_scenario
from controller.wiring.files import load_wiring
from firmware_bridge.board import Input, Servo
from firmware_bridge.pi.gpio import GpioBoard
from hil_tests.behind import SERVO_1, WITH_POWER, case
from hil_tests.quick_wirings import arduino_wiring
from hil_tests.simulated.layout import on_pins
from hil_tests.simulated.loop import in_step
from hil_tests.simulated.rig import arduino, rig
from hil_tests.support import LAYOUTS, RELEASED_IMAGES, edited, fault_text, station, until

both_images = pytest.mark.parametrize("image", [None, RELEASED_IMAGES / "uno-1.hex"], ids=["shipped", "released"])


def on_uno(chip, name, folder, *changes, state=None):
    return on_pins(*case(name, folder, ("/dev/ttyACM0", chip.port), *changes), {"uno": chip}, state, natural=True)


async def do(layout, *steps):
    """Takes the steps in turn. Each is a command that must be accepted, a condition to wait for, or seconds."""
    for step in steps:
        if isinstance(step, str):
            assert layout.desk.run(step, "test") is None, step
        elif callable(step):
            await until(step)
        else:
            await asyncio.sleep(step)


def over(layout, *sections):
    return lambda: layout.railway.trains["1"].sections == {f"track.{each}" for each in sections}


def faults(layout):
    return fault_text(layout.desk.controller)


async def put_its_tail_on_point_1(layout):
    await do(layout, "train 1 from West", "drive 1", over(layout, "west"), "set T.lever.A reverse")
    await do(layout, over(layout, "W", "1"), 0.2, "set T.lever.A normal")


@pytest.mark.parametrize(
    ("cut", "mend", "changes"),
    [("fail power", "mend power", ()), ("fail power", "mend power", [WITH_POWER]), ("halt", "resume", ())],
    ids=["trip", "trip with a power input", "halt"],
)
@in_step
async def test_the_point_stays_locked_under_a_tail(cut, mend, changes, atmega, tmp_path):
    chip = atmega("uno", "uno")
    async with on_uno(chip, "current-detectors", tmp_path, *changes) as layout:
        await put_its_tail_on_point_1(layout)
        await do(layout, cut, 3)
        assert "track.W" in layout.desk.run("set T.lever.1 reverse", "test").blockers
        assert max(chip.widths("D3")) < 1412 and ("track power" in faults(layout)) == (cut != "halt")
        await do(layout, mend, 0.5, "resume", 3.5, "set T.lever.1 reverse", 1)
        assert (faults(layout), layout.railway.accidents) == ("", [])


@in_step
async def test_an_overrun_toward_a_signalled_train_drops_the_main_relay(atmega, tmp_path):
    chip = atmega("uno", "uno")
    async with on_uno(chip, "current-detectors", tmp_path) as layout:
        await do(layout, "train 1 from West", "drive 1", "train 2 from East", "drive 2", "set T.lever.D reverse", 5)
        began = chip.times()[0]
        await do(layout, "slide 1", 3)
        when, level = chip.edges["D5"][-1]
        assert level == 1 and when - began < 25_000
        assert "passed signal A at stop" in faults(layout) and layout.railway.accidents == []


@in_step
async def test_a_train_is_counted_by_its_brief_pulses_and_a_set_back_is_not_believed(atmega, tmp_path):
    chip = atmega("uno", "uno")
    async with on_uno(chip, "counted", tmp_path) as layout:
        controller = layout.desk.controller
        await put_its_tail_on_point_1(layout)
        await do(layout, 3)
        assert (controller.values["track.W"], controller.values["track.1"], faults(layout)) == ("clear", "occupied", "")
        for _ in range(2):
            chip.set_input("D9", 0, microseconds=3000)
            await asyncio.sleep(0.3)
        await do(layout, 2)
        assert controller.values["track.1"] == "occupied" and "leave section 1" in faults(layout)


@pytest.mark.parametrize("kind", ["uno", "mega"])
@in_step
async def test_a_busy_board_catches_every_pulse_of_2_ms_and_no_spike_of_1(kind, atmega):
    chip = atmega(kind, "board")
    servos = [Servo(f"D{number}", 1000, 2000, None, 900) for number in range(2, 12)]
    others = [Input(f"D{number}") for number in range(14, 54)] if kind == "mega" else []
    board = arduino(kind, [*servos, *others, Input("A0", brief=True), Input("A1")], chip.port)
    async with rig(board, {servo.pin: 1000 for servo in servos}) as host:
        pulses = []

        def count(_board, pin, active):
            if pin == "A0" and active:
                pulses.append(pin)

        host.changed = count
        for microseconds, expected in ((1000, 0), (2000, 60)):
            for turn in range(60):
                board.write(servos[turn % 10].pin, 1000 + 1000 * (turn // 10 % 2))
                chip.set_input("A1", turn % 2)
                chip.set_input("A0", 0, microseconds)
                await asyncio.sleep(0.01037)
            assert len(pulses) == expected


@in_step
async def test_a_pin_of_the_pi_catches_a_pulse_of_2_ms_and_no_spike_of_1(pi):
    async with rig(GpioBoard("board", [Input("5", brief=True)], None, None, [])) as host:
        edges = []
        loop = asyncio.get_running_loop()
        host.changed = lambda _, __, active: edges.append((active, loop.time()))
        for microseconds in (1000, 2000):
            pi.gpio.set_input("5", 0, microseconds)
            await asyncio.sleep(0.1)
        held = [ended - began for (active, began), (_, ended) in pairwise(edges) if active]
        assert held[0] < 0.002 and max(held) > 0.015


@both_images
@in_step
async def test_two_coils_never_draw_on_the_capacitor_together(image, atmega, tmp_path):
    chip = atmega("uno", "uno", image=image)
    async with on_uno(chip, "solenoids", tmp_path) as layout:
        await do(layout, "set T.lever.1 reverse", "set T.lever.2 reverse", 2)
        pulses = sorted(pulse for pin in ("D8", "D9", "D10", "D11") for pulse in chip.pulses[pin])
        pauses = [next_began - (began + width) for (began, width), (next_began, _) in pairwise(pulses)]
        assert len(pulses) == 4 and min(pauses) >= 495_000
        assert [each.lies for each in layout.railway.mechanisms.values()] == ["reverse"] * 2


@both_images
@in_step
async def test_the_frog_switches_while_the_blades_touch_neither_rail(image, atmega, tmp_path):
    chip = atmega("uno", "uno", image=image)
    async with on_uno(chip, "frog", tmp_path) as layout:
        await do(layout, "set T.lever.1 reverse", 2.3, "set T.lever.1 normal", 1.4, "set T.lever.1 reverse", 2.3)

        def servo_width_after(when):
            return next(width for began, width in chip.pulses["D3"] if began > when)

        widths = [servo_width_after(when) for when, _ in chip.edges["D8"][1:]]
        assert len(widths) == 3 and all(1460 < width < 1540 for width in widths)
        assert layout.railway.accidents == []


@pytest.mark.parametrize(
    ("image", "resets", "has_state"),
    [(None, False, False), (None, True, True), (RELEASED_IMAGES / "uno-1.hex", False, True)],
    ids=["no saved state", "after a reset", "released"],
)
@in_step
async def test_safe_and_doctor_leave_a_relay_held_point(image, resets, has_state, atmega, tmp_path):
    chip = atmega("uno", "uno", image=image)
    relay = (SERVO_1, "{relay: uno.D3, active: low}")
    async with on_uno(chip, "current-detectors", tmp_path, relay, state=tmp_path / "state") as layout:
        await do(layout, "set T.lever.1 reverse", 1)
        loaded, wiring = layout.desk.controller.station, layout.wiring
    if resets:
        chip.tell("reset")
    await asyncio.sleep(0.1)
    before = len(chip.edges["D3"])
    for command in (safe, doctor):
        assert await command(loaded, wiring, tmp_path / ("state" if has_state else "none"))
    assert (chip.level("D3"), chip.level("D5")) == (0, 1)
    assert resets or len(chip.edges["D3"]) == before


@in_step
async def test_safe_leaves_a_relay_held_point_on_the_pis_chips(pi, tmp_path):
    relays = [
        ("{servo: servos.4, positions: {normal: 1400, reverse: 1600}}", "{relay: io.B5, active: low}"),
        ("{servo: servos.5, positions: {on: 1400, off: 1600}}", "{relay: servos.5, active: high}"),
    ]
    loaded, wiring = load_wiring(station("wantijbrug"), edited("wantijbrug/pi.yaml", tmp_path, *relays))
    async with on_pins(loaded, wiring, {"pi": pi.gpio, "servos": pi.pca9685, "io": pi.mcp23017}) as layout:
        await do(layout, "press Sdt.yield", "set key.Staart hand", "set key.Staart lock")
        await do(layout, "set point.A reverse", "set derailer.A off", 2)
    before = list(pi.mcp23017.edges["B5"]), list(pi.pca9685.edges["5"])
    assert await safe(loaded, wiring, tmp_path / "none")
    assert (pi.mcp23017.edges["B5"], pi.pca9685.edges["5"]) == before
    assert (pi.mcp23017.level("B5"), pi.pca9685.level("5")) == (0, 1)


@pytest.mark.parametrize("kind", ["uno", "mega"])
@in_step
async def test_a_board_of_the_first_release_works_on_and_doctor_says_what_flashing_adds(kind, atmega, tmp_path, capsys):
    chip = atmega(kind, kind, image=RELEASED_IMAGES / f"{kind}-1.hex")
    loaded, wiring = load_wiring(station("wantijbrug"), arduino_wiring(kind, chip.port, tmp_path))
    async with on_pins(loaded, wiring, {kind: chip}) as layout:
        scenario = read_scenario(LAYOUTS / "wantijbrug/scenarios/de-staart.scn", layout.desk.language)
        assert (await layout.play(scenario), faults(layout)) == (None, "")
    assert await doctor(loaded, wiring, tmp_path)
    said = capsys.readouterr().out
    assert "pulse of 2 ms" in said and f"seinhuis flash {kind} --port" in said


@in_step
async def test_on_a_board_of_the_first_release_a_contact_counts_from_5_ms_as_it_did(atmega, tmp_path):
    chip = atmega("uno", "uno", image=RELEASED_IMAGES / "uno-1.hex")
    async with on_uno(chip, "counted", tmp_path) as layout:
        for microseconds, expected in ((1000, "clear"), (7000, "occupied")):
            chip.set_input("D8", 0, microseconds)
            await asyncio.sleep(0.5)
            assert layout.desk.controller.values["track.1"] == expected
