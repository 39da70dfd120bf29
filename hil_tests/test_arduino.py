"""The shipped firmware images on a simulated ATmega, and the link to them."""

import asyncio
import random
import struct
import subprocess
from itertools import pairwise

import pytest

from firmware_bridge.arduino import link, protocol
from firmware_bridge.arduino.finder import Finder
from firmware_bridge.arduino.flash import IMAGES, give_name
from firmware_bridge.arduino.models import MODELS
from firmware_bridge.board import OFF, ON, Input, Level, Servo
from hil_tests.simulated.loop import in_step
from hil_tests.simulated.port import Port
from hil_tests.simulated.rig import arduino, rig
from hil_tests.support import in_loop, seinhuis, tool, until, wait_until

FEED = Level("D2", active_low=True)
FROG = Level("D3", safe=None)
ARM = Servo("D4", 1200, 1800, 1200, 300)
BRIDGE = Servo("D5", 1000, 2000, None, 9000)
CHANNELS = [FEED, FROG, ARM, BRIDGE]
AT_REST = {"D2": OFF, "D3": ON, "D4": 1200, "D5": 1000}
ONE_LAMP = "version: 1\nboards: {board: {kind: %s, port: %s}}\nemulated: all\noutputs: {signal.A: {led: board.D2}}\n"
both_chips = pytest.mark.parametrize("kind", ["uno", "mega"])


async def go_live(board, chip):
    """Switches the feed on and raises the arm."""
    board.write("D2", ON)
    board.write("D4", 1800)
    await until(lambda: chip.level("D2") == 0 and chip.widths("D4")[-1:] > [1790])


def test_the_shipped_images_match_the_source(tmp_path):
    subprocess.run([tool("make"), "-s", "-C", IMAGES.parent, f"OUT={tmp_path}"], check=True)
    for image in {model.image for model in MODELS.values()}:
        assert (tmp_path / image).read_bytes() == (IMAGES / image).read_bytes(), "run: make firmware"


def test_the_sketch_builds_as_the_arduino_ide_builds_it(tmp_path):
    hardware = ["-hardware", "/usr/share/arduino/hardware", "-hardware", "/usr/share/arduino-builder"]
    options = ["-tools", "/usr/bin", "-fqbn", "arduino:avr:nano:cpu=atmega328", "-build-path", tmp_path]
    debian = ["-prefs", "compiler.cpp.extra_flags=-DDECIMAL_DIG=__DECIMAL_DIG__"]
    sketch = IMAGES.parent / "seinhuis" / "seinhuis.ino"
    subprocess.run([tool("arduino-builder"), "-compile", *hardware, *options, *debian, sketch], check=True)
    assert (tmp_path / "seinhuis.ino.hex").stat().st_size > 0


@both_chips
@in_step
async def test_without_a_heartbeat_a_board_goes_safe_and_stays_so(kind, atmega):
    chip = atmega(kind, "board")
    board = arduino(kind, CHANNELS, chip.port)
    async with rig(board, AT_REST) as host:
        await go_live(board, chip)
        board.write("D5", 2000)
        raw = board._link
        raw.on_status = lambda _: None
        host.beating = False
        await until(lambda: chip.level("D2") == 1 and chip.widths("D4")[-1] < 1210 and not chip.is_pulsing("D5"))
        assert 1000 < chip.widths("D5")[-1] < 1500
        assert chip.edges["D2"][-1][0] - chip.times()[1] < 505_000
        raw.send(protocol.Message.BEAT, b"\0\0")
        raw.send(protocol.Message.ARM)
        raw.send(protocol.Message.SET, struct.pack("<BH", 2, ON))
        await asyncio.sleep(0.3)
        assert (chip.level("D2"), chip.level("D3")) == (1, 1)


@both_chips
@in_step
async def test_if_the_firmware_hangs_its_watchdog_makes_it_safe(kind, atmega):
    chip = atmega(kind, "board")
    board = arduino(kind, CHANNELS, chip.port)
    async with rig(board, AT_REST) as host:
        await go_live(board, chip)
        chip.tell("hang")
        await until(lambda: chip.level("D2") == 1 and chip.widths("D4")[-1] < 1210)
        await host.loss("fell silent")


@in_step
async def test_noise_and_cut_frames_move_nothing(atmega):
    chip = atmega("uno", "board")
    board = arduino("uno", CHANNELS, chip.port)
    rng = random.Random(1)
    async with rig(board, AT_REST) as host:
        for number in range(256):  # so that one of them has the number that the board expects
            whole = protocol.frame(bytes([protocol.Message.SET, number, 2, ON, 0]))
            flipped = bytearray(whole)
            flipped[rng.randrange(1, len(whole) - 1)] ^= 1 << rng.randrange(8)
            chip.receive(whole[: rng.randrange(len(whole) - 1)] + bytes(flipped) + rng.randbytes(12))
            await asyncio.sleep(0.005)
        assert [level for _, level in chip.edges["D2"]] == [1]
        await go_live(board, chip)
        assert host.losses == []


@in_step
async def test_a_lost_frame_is_sent_again(atmega, monkeypatch):
    chip = atmega("uno", "board")
    board = arduino("uno", CHANNELS, chip.port)
    async with rig(board, AT_REST) as host:
        with monkeypatch.context() as patch:
            patch.setattr(link.Link, "_write", lambda *_: None)
            board.write("D2", ON)
        await until(lambda: chip.level("D2") == 0)
        assert host.losses == []


@both_chips
@in_step
async def test_all_servos_start_in_turn_and_hold_their_width_under_traffic(kind, atmega):
    model = MODELS[kind]
    pins = [model.name(number) for number in range(2, model.pins) if number != 13]
    widths = {pin: 1000 + 40 * index for index, pin in enumerate(pins[: model.servos])}
    chip = atmega(kind, "board")
    servos = [Servo(pin, 900, 2100, None, 500, hold=True) for pin in widths]
    board = arduino(kind, [*servos, Level(pins[-1]), Input(pins[-2])], chip.port)
    async with rig(board, widths) as host:
        for turn in range(300):
            for level in (ON, OFF):
                board.write(pins[-1], level)
            chip.set_input(pins[-2], turn % 2)
            await asyncio.sleep(0.003)
        await until(lambda: len(chip.pulses[pins[-1]]) == 300, lambda: (host.losses, len(chip.pulses[pins[-1]])))
        starts = sorted(chip.pulses[pin][0][0] for pin in widths)
        assert all(later - earlier > 100_000 for earlier, later in pairwise(starts))
        assert max(abs(width - widths[pin]) for pin in widths for width in chip.widths(pin)) <= 20


@both_chips
@in_step
async def test_a_board_that_is_still_in_its_bootloader_is_waited_for(kind, atmega):
    chip = atmega(kind, "board", bootloader=True)
    board = arduino(kind, CHANNELS, chip.port)
    async with rig(board, AT_REST | {"D5": 1700}) as host:
        await until(lambda: chip.level("D3") == 1 and chip.widths("D5"))
        assert abs(chip.widths("D5")[0] - 1700) < 12
        assert host.losses == []


@in_step
async def test_boards_are_known_by_name_and_no_other_port_is_opened(atmega, tmp_path):
    chips = {name: atmega("uno", name) for name in ("east", "west")}
    for number, chip in enumerate(chips.values()):
        (tmp_path / f"ttyUSB{number}").symlink_to(chip.port)
    bystander = atmega("uno", "east")
    (tmp_path / "ttyACM0").symlink_to(bystander.port)
    finder = Finder()
    west = arduino("uno", [Level("D2")], tmp_path / "ttyUSB*", name="west", finder=finder)
    east = arduino("uno", [Level("D2")], tmp_path / "ttyUSB*", name="east", finder=finder)
    async with rig(west, {"D2": ON}, wait=False) as first, rig(east, {"D2": OFF}):
        await first.connection()
        await until(lambda: (chips["west"].level("D2"), chips["east"].level("D2")) == (1, 0))
    assert bystander.times()[1] == 0


@pytest.mark.parametrize(
    ("names", "kind", "said"),
    [
        (["other"], "uno", "is called 'other'"),
        (["board", "board"], "uno", "both have that name"),
        (["board"], "mega", "has 20 pins"),
    ],
)
@in_step
async def test_a_wrong_or_doubled_board_is_refused(names, kind, said, atmega):
    chips = [atmega("uno", name) for name in names]
    async with rig(arduino(kind, [Level("D2")], *(chip.port for chip in chips)), {"D2": ON}, wait=False) as host:
        await host.loss(said)
    assert all(chip.level("D2") is None for chip in chips)


@in_step
async def test_a_silent_port_behind_a_pattern_is_opened_only_once(tmp_path):
    with Port() as silent:
        (tmp_path / "ttyACM0").symlink_to(silent.path)
        async with rig(arduino("uno", [], tmp_path / "ttyACM*"), wait=False) as host:
            await until(lambda: len(host.losses) >= 3)
    assert silent.openings == 1
    assert "nothing answers" in host.losses[0]


@both_chips
def test_flashing_through_the_bootloader_names_the_board(kind, atmega, tmp_path):
    tool("avrdude")
    chip = atmega(kind, firmware=False, bootloader=True)
    chip.tell("upload")
    status, said = seinhuis("flash", kind, "--port", chip.port, "--name", "board", chip=chip)
    assert status == 0, said
    chip.tell("reset")
    started = chip.times()[0] + 2_000_000  # A real board resets when its port opens, and is then left to start.
    wait_until(lambda: chip.times()[0] > started)
    wiring = tmp_path / "wiring.yaml"
    wiring.write_text(ONE_LAMP % (kind, chip.port))
    status, said = seinhuis("safe", "wantijbrug", "--wiring", wiring, chip=chip)
    assert (status, said) == (0, "Board 'board': every output is safe.\n")
    wait_until(lambda: chip.level("D2") == 0)


@in_loop
async def test_pyserial_tells_the_link_that_its_port_has_gone(atmega):
    chip = atmega("uno", "board")
    opened = await link.Link.open(chip.port)
    chip.unplug()
    await until(lambda: opened.broken)
    with pytest.raises(link.LinkError, match="has gone"):
        await opened.hello()
    opened.close()


@in_step
async def test_a_board_can_be_renamed(atmega):
    chip = atmega("uno", "a-long-old-name")
    await give_name(chip.port, "board")
    async with rig(arduino("uno", [], chip.port)) as host:
        assert host.losses == []


@in_step
async def test_a_write_that_was_held_up_does_not_lose_the_board(atmega):
    chip = atmega("uno", "uno")
    opened = await link.Link.open(str(chip.port))
    write = opened._serial.write
    held_up = [link.serial.SerialTimeoutException()]

    def write_late(data):
        write(data)
        if held_up:
            raise held_up.pop()

    opened._serial.write = write_late
    await opened.hello()
    assert not held_up and not opened.broken
    opened.close()
