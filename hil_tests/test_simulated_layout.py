"""The real controller on simulated boards, with the emulator's trains on their pins."""

import asyncio
import signal
from itertools import cycle, repeat

import pytest

from controller.operation.scenario import read_scenario
from controller.wiring.files import load_wiring
from hil_tests.quick_wirings import QUICK, QUICK_SERVOS, arduino_wiring
from hil_tests.simulated.layout import on_pins
from hil_tests.simulated.loop import in_step
from hil_tests.support import CLEAR_A, LAYOUTS, Running, edited, passes, seinhuis, station, until, wait_until

SCENARIOS = sorted(LAYOUTS.glob("wantijbrug/scenarios/*.scn"))
# The Pi takes every scenario, and the two Arduinos, which cost more to simulate, take them in turn.
ON_BOARDS = [*zip(repeat("pi"), SCENARIOS), *zip(cycle(["uno", "mega"]), SCENARIOS)]
# Between them these run a train each way, and work the keys, the points and the bridge.
ON_TWO_MEGAS = ["art4-key-chain", "art9-10-through-II", "art11-12-over-track-3", "art13-bridge"]


def on_arduino(kind, atmega, folder, state=None):
    chip = atmega(kind, kind)
    return on_pins(*load_wiring(station("wantijbrug"), arduino_wiring(kind, chip.port, folder)), {kind: chip}, state)


def on_pi(pi, folder, *changes):
    wiring = edited("wantijbrug/pi.yaml", folder, *QUICK, *changes)
    return on_pins(
        *load_wiring(station("wantijbrug"), wiring), {"pi": pi.gpio, "servos": pi.pca9685, "io": pi.mcp23017}
    )


@pytest.mark.parametrize(("kind", "path"), ON_BOARDS, ids=lambda each: getattr(each, "stem", each))
@in_step
async def test_scenario(kind, path, atmega, pi, tmp_path):
    boards = on_pi(pi, tmp_path) if kind == "pi" else on_arduino(kind, atmega, tmp_path)
    async with boards as layout:
        assert await layout.play(read_scenario(path, layout.desk.language)) is None
        assert layout.desk.controller.faults() == []


@pytest.mark.parametrize("name", ON_TWO_MEGAS)
@in_step
async def test_scenario_on_two_megas(name, atmega, tmp_path):
    path = LAYOUTS / "kruiningen" / "scenarios" / f"{name}.scn"
    chips = {side: atmega("mega", side) for side in ("west", "east")}
    for number, chip in enumerate(chips.values()):
        (tmp_path / f"ttyACM{number}").symlink_to(chip.port)
    quick = [("time: 1 s", "time: 200 ms"), ("time: 3 s", "time: 200 ms"), ("1.2 s", "400 ms"), ("3.2 s", "400 ms")]
    wiring = edited("kruiningen/megas.yaml", tmp_path, ("/dev", str(tmp_path)), *QUICK, *quick)
    async with on_pins(*load_wiring(station("kruiningen"), wiring), chips) as layout:
        assert await layout.play(read_scenario(path, layout.desk.language)) is None
        assert layout.desk.controller.faults() == []


@in_step
async def test_kruiningen_on_one_mega_with_a_pca9685(atmega, pi, tmp_path):
    chip = atmega("mega", "mega")
    chip.attach_bus(pi.chips)
    quick = [*QUICK_SERVOS, ("1.2 s", "400 ms"), ("4.2 s", "400 ms")]
    wiring = edited("kruiningen/mega.yaml", tmp_path, ("/dev/ttyACM*", chip.port), *QUICK, *quick)
    async with on_pins(*load_wiring(station("kruiningen"), wiring), {"mega": chip, "servos": pi.pca9685}) as layout:
        path = LAYOUTS / "kruiningen/scenarios/art13-bridge.scn"
        assert await layout.play(read_scenario(path, layout.desk.language)) is None
        assert layout.desk.controller.faults() == []


@in_step
async def test_a_spike_of_one_millisecond_does_nothing(atmega, tmp_path):
    async with on_arduino("uno", atmega, tmp_path) as layout:
        inputs = layout.desk.controller.inputs
        changed = inputs.changed
        seen = []

        def note_and_pass_on(pin, active):
            seen.append(active)
            changed(pin, active)

        inputs.changed = note_and_pass_on
        await passes(layout, *CLEAR_A)
        layout.parts["uno"].set_input("A2", 0, microseconds=1000)
        await until(lambda: seen == [True, False])
        await passes(layout, "wait 100ms", "expect signal.A proceed")


@in_step
async def test_a_point_pushed_over_drops_its_signal_and_is_retried_twice(atmega, tmp_path):
    async with on_arduino("mega", atmega, tmp_path) as layout:
        controller, chip = layout.desk.controller, layout.parts["mega"]
        await passes(layout, *CLEAR_A)
        chip.set_input("A8", 1)
        await until(lambda: controller.values["signal.A"] == "stop" and chip.level("D31") == 1)
        assert [fault.en for fault in controller.faults()] == ["Point A is not detected in position."]
        before = len(chip.pulses["D26"])
        for level in (1, 0) * 4:
            chip.set_input("A10", level)
            await asyncio.sleep(0.3)
        assert len(chip.pulses["D26"]) - before == 2


@pytest.mark.parametrize("mishap", ["brown-out", "lead"])
@in_step
async def test_a_board_that_comes_back_starts_nothing(mishap, atmega, tmp_path):
    chip = atmega("uno", "uno")
    port = tmp_path / "ttyUSB0"
    port.symlink_to(chip.port)
    wiring = arduino_wiring("uno", tmp_path / "ttyUSB*", tmp_path)
    async with on_pins(*load_wiring(station("wantijbrug"), wiring), {"uno": chip}) as layout:
        controller = layout.desk.controller
        await passes(layout, *CLEAR_A)
        if mishap == "lead":
            chip.unplug()
            port.unlink()
        else:
            chip.tell("reset")
        await until(lambda: controller.silent)
        assert (controller.values["signal.A"], controller.values["track.bank"]) == ("stop", "occupied")
        if mishap == "lead":
            chip = layout.parts["uno"] = atmega("uno", "uno")
            (tmp_path / "ttyUSB1").symlink_to(chip.port)
        await until(lambda: not controller.silent)
        await passes(layout, "wait 200ms", "expect halt on")
        assert (chip.level("D8"), chip.level("D9")) == (1, 1)
        assert chip.widths("D2")[-1] < 1312
        await passes(layout, "wait 1.3s\n resume\n set Wijb.lever.A normal\n set Wijb.lever.A reverse")
        await until(lambda: chip.level("D9") == 0)


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGSTOP], ids=["killed", "frozen"])
@pytest.mark.parametrize("kind", ["uno", "mega"])
def test_with_the_controller_gone_all_is_safe_within_600_ms_of_the_chips_time(kind, ending, atmega, tmp_path):
    chip = atmega(kind, kind)
    feed, contacts = ("D8", []) if kind == "uno" else ("D30", ["A8", "A10", "A12"])
    for pin in contacts:
        chip.set_input(pin, 0)
    wiring = edited(f"wantijbrug/{kind}.yaml", tmp_path, ("/dev/ttyACM*", chip.port))
    with Running("wantijbrug", "--wiring", wiring, "--manual", chip=chip) as running:
        running.await_value("boards", "ok")
        running.do("resume", *CLEAR_A[:2])
        wait_until(lambda: running.command(CLEAR_A[2])[0] == 200)
        wait_until(lambda: chip.level(feed) == 0 and chip.widths("D2")[-1:] > [1690] and not chip.is_pulsing("D2"))
        running.process.send_signal(ending)
        wait_until(lambda: chip.level(feed) == 1 and chip.widths("D2")[-1] < 1310)
        gone = chip.times()[1]  # The worst case is that it went just after its last byte.
        on_its_way = next(start for start, width in chip.pulses["D2"] if start > gone and width < 1696)
        assert chip.edges[feed][-1][0] - gone <= 600_000
        assert on_its_way - gone <= 600_000
        if ending == signal.SIGSTOP:
            running.process.send_signal(signal.SIGCONT)
            running.await_value("halt", "on")
            running.await_value("boards", "ok")
            assert (chip.level(feed), running.value("signal.A")) == (1, "stop")


def test_play_on_a_real_bench_asks_the_person(atmega, tmp_path):
    chip = atmega("uno", "uno")
    wiring = edited("wantijbrug/uno.yaml", tmp_path, ("/dev/ttyACM*", chip.port), ("4.2 s", "4 s"))
    file = tmp_path / "one.scn"
    lines = ["train 1 from Sdt", "drive 1", "expect train.1 Sdt", *CLEAR_A, "expect signal.A proceed"]
    file.write_text("\n".join(lines) + "\n")
    status, said = seinhuis("play", "wantijbrug", file, "--wiring", wiring, typed="\n\n\nnowhere\nSdt\n", chip=chip)
    assert status == 0, said
    assert "Put train 1 at the exit signal of Sdt, then press Enter" in said
    assert "Where is the head of train 1? One of: track.west" in said


def test_a_bench_works_within_a_whole_emulated_station(atmega, tmp_path):
    chip = atmega("uno", "uno")
    wiring = edited("wantijbrug/bench.yaml", tmp_path, ("/dev/ttyACM*", chip.port))
    with Running("wantijbrug", "--wiring", wiring, "--manual", chip=chip) as running:
        running.await_value("boards", "ok")
        assert running.state()["mode"] == "mixed"
        running.do("resume", *CLEAR_A, "train 1 from Sdt", "press Sdt.send")
        wait_until(lambda: chip.widths("D9")[-1:] > [1690])
        chip.set_input("D2", 0)
        wait_until(lambda: chip.widths("D9")[-1] < 1310)
        running.do("drive 1")
        running.await_value("train.1", "track.east")
        for options, rival in ((["--state", tmp_path / "other"], "another program"), ([], "another seinhuis")):
            status, said = seinhuis("run", *options, "wantijbrug", "--wiring", wiring, "--port", 0)
            assert status == 2
            assert rival in said


def test_doctor_and_safe(atmega, tmp_path):
    chip = atmega("mega", "mega")
    wiring = edited("wantijbrug/mega.yaml", tmp_path, ("/dev/ttyACM*", chip.port))
    for pin in ("A8", "A10", "A3"):
        chip.set_input(pin, 0)
    status, said = seinhuis("doctor", "wantijbrug", "--wiring", wiring, chip=chip)
    assert status == 1
    assert "Board 'mega' answers" in said
    assert "track.bank (mega.A3)" in said
    assert "bridge makes 0 of its contacts, not one; check mega.A12 and mega.A13" in said
    assert seinhuis("safe", "wantijbrug", "--wiring", wiring, chip=chip) == (0, "Board 'mega': every output is safe.\n")
    chip.times()
    assert (chip.level("D30"), chip.level("D22")) == (1, 1)
    assert chip.widths("D2") and not chip.widths("D6")  # the arm is at stop, and the point untouched
    chip.unplug()
    assert seinhuis("safe", "wantijbrug", "--wiring", wiring)[0] == 1


@in_step
async def test_without_edge_detection_the_pi_polls_and_says_so(pi, tmp_path):
    pi.gpio.edge_detection_works = False
    async with on_pi(pi, tmp_path) as layout:
        await passes(layout, "occupy track.rail", "expect track.rail occupied")
        controller = layout.desk.controller
        assert "the inputs are polled" in controller.notices()[0].en
        assert controller.wiring.mode == "hardware"


@pytest.mark.parametrize("mishap", ["stuck", "was reset", "Remote I/O error"])
@in_step
async def test_trouble_on_the_bus_is_a_fault_and_stops_the_heartbeat(mishap, pi, tmp_path):
    async with on_pi(pi, tmp_path) as layout:
        controller = layout.desk.controller
        await until(lambda: pi.gpio.level("4") == 0 and len(pi.gpio.edges["17"]) > 3)
        if mishap == "stuck":
            pi.bus_is_free.clear()
        elif mishap == "was reset":
            pi.mcp23017.power_on()
        else:
            del pi.chips[0x20]
        await until(lambda: mishap in controller.silent.get("io", ""), lambda: controller.silent)
        if mishap != "was reset":
            beats = len(pi.gpio.edges["17"])
            await passes(layout, "set key.A hand", "wait 300ms")
            assert len(pi.gpio.edges["17"]) == beats
        pi.bus_is_free.set()
        pi.chips[0x20] = pi.mcp23017
        await until(lambda: not controller.silent)
        assert (controller.values["halt"], pi.mcp23017.level("A0")) == ("on", 1)
    assert pi.gpio.level("4") == 1


@in_step
async def test_a_real_lever_against_its_lock_is_flagged_and_must_go_back(pi, tmp_path):
    real = [("# lock.Wijb", "lock.Wijb"), ("# Wijb.lever.A", "Wijb.lever.A"), ("# key.A", "key.A")]
    io = pi.mcp23017
    io.set_input("B4", 0)
    async with on_pi(pi, tmp_path, *real) as layout:
        controller = layout.desk.controller
        assert (io.level("B7"), controller.faults()) == (1, [])
        io.set_input("B3", 0)
        await until(controller.faults)
        assert controller.faults()[0].en == "Put the real one back: lever A/Av is normal."
        io.set_input("B4", 1)
        await until(lambda: controller.values["key.A"] == "hand")
        io.set_input("B5", 0)
        await until(lambda: io.level("B7") == 0)
        assert controller.values["signal.A"] == "stop"
        io.set_input("B3", 1)
        await until(lambda: not controller.faults())
        io.set_input("B3", 0)
        await until(lambda: controller.values["signal.A"] == "proceed")
        io.set_input("B0", 0)
        await until(lambda: io.level("A0") == 1)
