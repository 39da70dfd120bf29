"""One suite for every kind of board. Each test runs on the kinds that have its sort of channel."""

import asyncio
from itertools import pairwise

import pytest

from firmware_bridge.arduino.expander import Expander
from firmware_bridge.board import FLASH, FLASH_OPPOSITE, OFF, ON, Input, Level, Pulse, Servo, Throttle
from firmware_bridge.pi.gpio import GpioBoard
from firmware_bridge.pi.mcp23017 import Mcp23017
from firmware_bridge.pi.pca9685 import Pca9685
from hil_tests.simulated.loop import in_step
from hil_tests.simulated.rig import arduino, rig
from hil_tests.simulated.stations import Decoders, on_a_lead
from hil_tests.support import until

PINS = {
    "uno": ["D2", "D8", "A0"],
    "mega": ["D6", "D41", "A15"],
    "gpio": ["5", "17", "27"],
    "pca9685": ["0", "7", "15"],
    "mcp23017": ["A0", "A6", "B6"],
    "uno-pca9685": ["0", "7", "15"],
    "mega-mcp23017": ["A0", "A6", "B6"],
}
ADDRESSES = {"pca9685": 0x40, "mcp23017": 0x20}
STATIONS = ["z21", "dr5000", "dccex"]
ACCESSORIES = ["1", "5", "2044"]
DETECTORS = {"z21": ["R1", "C3-8", "L17"], "dr5000": ["R160", "L4096", "R2"], "dccex": ["S1", "S32767", "S0"]}
NEAR = 12  # microseconds
every_kind = pytest.mark.parametrize("kind", PINS)
with_inputs = pytest.mark.parametrize("kind", ["uno", "mega", "gpio", "mcp23017", "mega-mcp23017"])
with_servos = pytest.mark.parametrize("kind", ["uno", "mega", "pca9685", "uno-pca9685"])


class OnArduino:
    """An expander that is opened, kept alive and closed through its Arduino."""

    def __init__(self, expander, host):
        self.write, self.adjust = expander.write, expander.adjust
        self.open, self.beat, self.close = host.open, host.beat, host.close


@pytest.fixture
def make(kind, atmega, pi):
    """Makes a board of this kind from channels. Gives that board, and the simulated part that it drives."""

    def expander_on_arduino(channels):
        arduino_kind, expander_kind = kind.split("-")
        address = ADDRESSES[expander_kind]
        chip = atmega(arduino_kind, "host")
        chip.attach_bus(pi.chips)
        expander = Expander("board", channels, expander_kind, address)
        host = arduino(arduino_kind, [], chip.port, name="host", expanders=[expander])
        return OnArduino(expander, host), pi.chips[address]

    def command_station(channels):
        loss = 0 if kind == "dccex" else 0.05  # Only datagrams get lost.
        client, lead = on_a_lead(kind, channels, asyncio.get_running_loop(), loss=loss)
        lead.central.is_on = True
        return client, Decoders(lead.central)

    def board(*channels):
        if kind in ("uno", "mega"):
            chip = atmega(kind, "board")
            return arduino(kind, channels, chip.port), chip
        if "-" in kind:
            return expander_on_arduino(channels)
        if kind in STATIONS:
            return command_station(channels)
        if kind == "gpio":
            return GpioBoard("board", channels, None, None, []), pi.gpio
        driver = {"pca9685": Pca9685, "mcp23017": Mcp23017}[kind]
        return driver("board", channels, 1, ADDRESSES[kind]), pi.chips[ADDRESSES[kind]]

    return board


def is_at(part, pin, width):
    """Says whether the servo's last pulse had about this width."""
    return bool(part.widths(pin)) and abs(part.widths(pin)[-1] - width) < NEAR


@pytest.mark.parametrize("kind", [*PINS, *STATIONS])
@in_step
async def test_levels_follow_writes_and_go_safe_on_closing(kind, make):
    feed, red, frog = pins = PINS.get(kind, ACCESSORIES)
    board, part = make(Level(feed), Level(red, safe=ON), Level(frog, safe=None))
    async with rig(board, {feed: OFF, red: ON, frog: ON}):
        board.write(frog, ON)  # a command station is never told by itself to move a point
        await until(lambda: [part.level(pin) for pin in pins] == [0, 1, 1])
        board.write(feed, ON)
        board.write(red, OFF)
        await until(lambda: [part.level(pin) for pin in pins] == [1, 0, 1])
    await until(lambda: [part.level(pin) for pin in pins] == [0, 1, 1])


@with_inputs
@in_step
async def test_an_active_low_relay_never_pulls_in_at_the_start(kind, make):
    relay, coil, _ = PINS[kind]
    board, part = make(Level(relay, active_low=True), Pulse(coil, True, 50))
    async with rig(board, {relay: OFF}):
        await until(lambda: part.level(relay) == part.level(coil) == 1)
        assert {level for pin in (relay, coil) for _, level in part.edges[pin]} == {1}
        board.write(relay, ON)
        await until(lambda: part.level(relay) == 0)


@pytest.mark.parametrize("kind", ["uno", "mega", "gpio", "mcp23017", "mega-mcp23017", *STATIONS])
@in_step
async def test_inputs_of_either_polarity_report_on_change(kind, make):
    low, high, _ = (PINS | DETECTORS)[kind]
    board, part = make(Input(low), Input(high, active_low=False))
    part.set_input(low, 0)
    part.set_input(high, 0)
    async with rig(board) as host:
        assert host.inputs == {low: True, high: False}
        part.set_input(low, 1)
        part.set_input(high, 1)
        await until(lambda: host.inputs == {low: False, high: True})


@every_kind
@in_step
async def test_a_solenoid_gets_one_pulse(kind, make):
    coil = PINS[kind][0]
    board, part = make(Pulse(coil, False, 200))
    async with rig(board):
        board.write(coil, ON)
        await until(lambda: [level for _, level in part.edges[coil]] == [0, 1, 0])
        (began, _), (ended, _) = part.edges[coil][1:]
        assert ended - began > 150_000


@every_kind
@in_step
async def test_lamps_flash_in_step(kind, make):
    first, second, opposite = PINS[kind]
    board, part = make(*map(Level, PINS[kind]))
    async with rig(board, {first: FLASH, second: OFF, opposite: FLASH_OPPOSITE}):
        await asyncio.sleep(0.3)
        board.write(second, FLASH)
        for lit in (1, 0, 1):
            await until(lambda lit=lit: [part.level(pin) for pin in PINS[kind]] == [lit, lit, 1 - lit])


@pytest.mark.parametrize(("kind", "pin"), [("uno", "D3"), ("mega", "D41"), ("gpio", "17")])
@in_step
async def test_a_throttle_gives_its_share_and_shuts_on_closing(kind, pin, make):
    board, part = make(Throttle(pin))

    async def share():
        await asyncio.sleep(0.05)
        if kind == "gpio":
            return part.duty[pin]
        last_period = part.edges[pin][-3:] if part.level(pin) else part.edges[pin][-4:-1]
        rose, fell, again = (time for time, _ in last_period)
        return (fell - rose) / (again - rose)

    async with rig(board, {pin: OFF}):
        for value in (51, 204):
            board.write(pin, value)
            assert await share() == pytest.approx(value / 255, abs=0.02)
    await asyncio.sleep(0.1)
    edges = len(part.edges[pin])
    await asyncio.sleep(0.05)
    assert (part.level(pin), len(part.edges[pin])) == (0, edges) and not getattr(part, "duty", {}).get(pin)


@with_servos
@in_step
async def test_a_servo_starts_where_it_was_stays_in_range_and_falls_silent(kind, make):
    arm, bridge, _ = PINS[kind]
    board, part = make(Servo(arm, 1200, 1800, 1200, 400), Servo(bridge, 1000, 2000, None, 400, hold=True))
    async with rig(board, {arm: 1200, bridge: 1900}):
        await until(lambda: part.widths(arm) and part.widths(bridge))
        assert abs(part.widths(bridge)[0] - 1900) < NEAR
        board.write(arm, 2400)
        await until(lambda: is_at(part, arm, 1800) and not part.is_pulsing(arm))
        assert part.is_pulsing(bridge)
        assert all(1200 - NEAR < width < 1800 + NEAR for width in part.widths(arm))
        assert len({width // 50 for width in part.widths(arm)}) > 5  # it travelled, and did not jump
        assert all(after > before - NEAR for before, after in pairwise(part.widths(arm)))
    await until(lambda: is_at(part, arm, 1200))
    assert is_at(part, bridge, 1900)


@with_servos
@in_step
async def test_an_arm_bounces_when_it_falls(kind, make):
    arm = PINS[kind][0]
    board, part = make(Servo(arm, 1200, 1800, 1200, 300, bounce=True))
    async with rig(board, {arm: 1800}):
        await until(lambda: part.widths(arm))
        board.write(arm, 1200)
        await until(lambda: is_at(part, arm, 1200) and not part.is_pulsing(arm))
        assert any(after > before + NEAR for before, after in pairwise(part.widths(arm)))
        assert min(part.widths(arm)) > 1200 - NEAR


@with_servos
@in_step
async def test_a_servo_can_be_given_another_range(kind, make):
    arm = PINS[kind][0]
    board, part = make(Servo(arm, 1200, 1800, 1200, 100))
    async with rig(board, {arm: 1200}):
        board.adjust(Servo(arm, 1000, 1800, 1200, 100), 1000)
        await until(lambda: is_at(part, arm, 1000))
