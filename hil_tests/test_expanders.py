"""The shipped firmware with a PCA9685 and an MCP23017 on its I2C bus, which is simulated edge by edge."""

import asyncio
import contextlib
from types import SimpleNamespace

import pytest

from controller.files.problems import InputError
from controller.wiring.unguarded import unguarded
from firmware_bridge.arduino.expander import Expander
from firmware_bridge.board import OFF, ON, Input, Level, Servo
from hil_tests.behind import case
from hil_tests.simulated.loop import in_step
from hil_tests.simulated.rig import arduino, rig
from hil_tests.support import RELEASED_IMAGES, until

CYCLES_A_MICROSECOND = 16
ADDRESSES = {"io": 0x20, "arms": 0x40}
CHIPS = (
    "boards:",
    "boards:\n  io: {kind: mcp23017, address: 0x20, on: uno}\n  arms: {kind: pca9685, address: 0x40, on: uno}",
)
BUS_FREED = [("uno.A4", "io.A0"), ("uno.A5", "io.A1")]


@pytest.fixture
def start_bench(atmega, pi):
    """Starts an Arduino with a live feed. Its expanders have a live relay, a detector, a lit lamp and a raised arm."""

    @contextlib.asynccontextmanager
    async def start(kind="uno", wait=True, **options):
        chip = atmega(kind, "board", **options)
        bus = chip.attach_bus(pi.chips)
        io = Expander("io", [Level("A0", active_low=True), Input("B0")], "mcp23017", ADDRESSES["io"])
        servo = Servo("15", 1200, 1800, 1200, 100, hold=True)
        arms = Expander("arms", [Level("3"), servo], "pca9685", ADDRESSES["arms"])
        for board, pin, value in ((io, "A0", ON), (arms, "3", ON), (arms, "15", 1800)):
            board.write(pin, value)
        board = arduino(kind, [Level("D2"), Input("D3", brief=True)], chip.port, expanders=[io, arms])

        def outputs():
            """Gives the levels of the feed, the relay and the lamp, and the arm's pulse width."""
            arm = round(pi.pca9685.widths("15")[-1], -1) if pi.pca9685.widths("15") else None
            return chip.level("D2"), pi.mcp23017.level("A0"), pi.pca9685.level("3"), arm

        async with rig(board, {"D2": ON}, wait) as host:
            if wait:
                await until(lambda: outputs() == (1, 0, 1, 1800), outputs)
            yield SimpleNamespace(chip=chip, bus=bus, host=host, board=board, outputs=outputs)

    return start


@pytest.mark.parametrize("kind", ["uno", "mega"])
@pytest.mark.parametrize("mishap", ["silence", "hang"])
@in_step
async def test_the_expanders_go_safe_with_the_boards_deadline(kind, mishap, start_bench):
    async with start_bench(kind) as bench:
        bench.host.beating = False
        if mishap == "hang":
            bench.chip.tell("hang")
        await asyncio.sleep(0.55)
        assert bench.outputs()[:3] == (0, 1, 0)
        await asyncio.sleep(0.15)
        assert bench.outputs()[3] == 1200
        assert min(bench.bus.timing.shortest_low, bench.bus.timing.shortest_high) >= 4.7 * CYCLES_A_MICROSECOND


@in_step
async def test_a_board_that_is_reset_with_no_host_switches_its_expanders_off(start_bench, pi):
    async with start_bench() as bench:
        bench.board.close = bench.board.beat = bench.board.attach = bench.board.missing = lambda *_: None
        bench.chip.tell("reset")
        await asyncio.sleep(0.05)
        assert bench.outputs()[:3] == (None, None, 0) and not pi.pca9685.is_pulsing("15")


@pytest.mark.parametrize("jam", ["1 0", "0 1"])
@in_step
async def test_a_stuck_bus_is_a_fault_and_the_board_comes_back(jam, start_bench):
    async with start_bench() as bench:
        bench.chip.tell(f"jam {jam}")
        await asyncio.sleep(0.02)
        assert bench.chip.level("D2") == 0 and "I2C bus is stuck" in bench.host.losses[0]
        assert bench.host.inputs is None
        bench.board.write("D2", OFF)
        await asyncio.sleep(0.7)
        bench.chip.tell("jam 0 0")
        await bench.host.connection()
        assert bench.host.inputs == {"D3": False, "B0": False}


@pytest.mark.parametrize(("kind", "called"), [("mcp23017", "io"), ("pca9685", "arms")])
@in_step
async def test_a_chip_that_is_reset_or_gone_is_named(kind, called, start_bench, pi):
    address = ADDRESSES[called]
    pi.mcp23017.set_input("B0", 0)
    async with start_bench() as bench:
        getattr(pi, kind).power_on()
        await bench.host.loss(f"'{called}' at I2C address {address:#x} was reset")
        await bench.host.connection()
        del pi.chips[address]
        await bench.host.loss(f"'{called}' at I2C address {address:#x} does not answer")
        assert bench.chip.level("D2") == 0


@pytest.mark.parametrize("kind", ["uno", "mega"])
@in_step
async def test_a_busy_bus_costs_no_pulse_of_a_rail_contact(kind, start_bench):
    async with start_bench(kind) as bench:
        seen = []
        bench.host.changed = lambda board, pin, active: seen.append(active)
        for number in range(20):
            bench.chip.set_input("D3", 0, microseconds=2000)
            await asyncio.sleep(0.02 + number * 0.00037)
        assert seen == [True, False] * 20


@in_step
async def test_the_released_firmware_asks_for_a_flash(start_bench):
    async with start_bench(wait=False, image=RELEASED_IMAGES / "uno-1.hex") as bench:
        await bench.host.loss("its firmware cannot drive 'io'; stop seinhuis and give: seinhuis flash uno")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ([], "uno.A4 is already used for the SDA pin"),
        ([*BUS_FREED, ("0x40, on: uno", "0x40, on: io")], "'on' names an Arduino"),
        ([*BUS_FREED, ("boards:", "boards:\n  more: {kind: mcp23017, address: 0x21, on: uno}")], "at most 2 chips"),
        ([*BUS_FREED, ("0x40, on: uno", "0x40, on: uno, bus: 1")], "has no 'bus'"),
    ],
)
def test_a_mistake_with_an_expander_is_named(changes, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        case("frog", tmp_path, CHIPS, *changes)


def test_the_main_feed_on_an_expander_is_a_gap(tmp_path):
    def gaps(*changes):
        return " ".join(map(str, unguarded(*case("frog", tmp_path, CHIPS, *BUS_FREED, *changes))))

    assert "bus is stuck" not in gaps() and "heartbeat" not in gaps(("uno.D8", "io.B0"))
    assert "bus is stuck" in gaps(("feed.main: {relay: uno.D5", "feed.main: {relay: io.B0"))
