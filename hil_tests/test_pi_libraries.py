"""The Pi's libraries: installing them, and what happens when they fail."""

import errno
import importlib
import re
import shlex
import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement

from firmware_bridge import advice
from firmware_bridge.board import OFF, ON, Input, Level, NoSuchHardwareError
from firmware_bridge.pi import gpio, i2c
from firmware_bridge.pi.gpio import GpioBoard
from firmware_bridge.pi.mcp23017 import Mcp23017
from hil_tests.simulated.rig import rig
from hil_tests.support import PATIENCE, ROOT, in_loop, until

GUIDE = (ROOT / "docs/boards.md").read_text()


@pytest.fixture(autouse=True)
def quick_retries(monkeypatch):
    monkeypatch.setattr(gpio, "_RETRY_SECONDS", 0.02)
    monkeypatch.setattr(i2c, "_RETRY_SECONDS", 0.02)
    monkeypatch.setattr(i2c, "_STUCK_SECONDS", PATIENCE)


def raising(error):
    def fail(*_):
        raise error

    return fail


def pins(wait=True):
    """Starts the Pi's own pins, with one input, one output and the heartbeat."""
    return rig(GpioBoard("pi", [Input("5"), Level("17")], "27", None, []), {"17": OFF}, wait)


@in_loop
async def test_any_error_in_the_i2c_thread_is_a_fault_and_it_goes_on(pi, monkeypatch):
    async with rig(Mcp23017("io", [Input("A0")], 1, 0x20)) as host:
        with monkeypatch.context() as patch:
            patch.setattr(pi.mcp23017, "read", raising(TypeError("a slip")))
            await host.loss("a slip")
        await host.connection()
        pi.mcp23017.set_input("A0", 0)
        await until(lambda: host.inputs == {"A0": True})


@pytest.mark.parametrize(("call", "edges"), [("gpio_read", True), ("gpio_read", False), ("gpio_write", True)])
@in_loop
async def test_a_gpio_error_is_a_fault_and_the_pins_come_back(call, edges, pi, monkeypatch):
    pi.gpio.edge_detection_works = edges
    async with pins() as host:
        host.board.write("17", ON)
        with monkeypatch.context() as patch:
            patch.setattr(pi.gpio, call, raising(pi.gpio.error("a slip")))
            await host.loss("a slip")
            assert pi.gpio.level("17") != 1 or call == "gpio_write"
        await host.connection()
        host.beating = False  # so that only the polling can see this
        pi.gpio.set_input("5", 0)
        await until(lambda: host.inputs == {"5": True})


@in_loop
async def test_edges_that_stop_coming_are_a_fault_and_are_then_polled_for(pi):
    async with pins() as host:
        host.beating = False
        for level in (0, 1):
            pi.gpio.set_input("5", level)
            host.board.beat()  # this sees the edge before the library has reported it, which is no fault
            await until(lambda: not host.board._edge_overdue)
        assert host.losses == []
        pi.gpio.outside["5"] = 0
        for _ in range(11):
            host.board.beat()
        assert host.losses == ["the GPIO library has stopped reporting edges"]
        await host.connection()
        assert "polled" in host.board.notice


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("GPIO busy", "stop the program that has them"),
        ("can not open gpiochip", "sudo usermod -aG "),
        ("Cannot determine SOC peripheral base address", "pip uninstall RPi.GPIO"),
    ],
)
@in_loop
async def test_pins_that_cannot_be_set_up_are_explained_and_tried_again(words, said, pi, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(pi.gpio, "gpiochip_open", raising(pi.gpio.error(words)))
        async with pins(wait=False) as host:
            assert said in host.losses[0]
            patch.undo()
            await host.connection()


@pytest.mark.parametrize(("number", "said"), [(errno.ENOENT, "do_i2c 0"), (errno.EACCES, "sudo usermod -aG ")])
def test_a_bus_that_cannot_be_opened_gets_the_advice_that_fits(number, said, monkeypatch):
    monkeypatch.setattr("smbus2.SMBus", raising(OSError(number, "no")))
    with pytest.raises(NoSuchHardwareError, match=said):
        Mcp23017("io", [], 1, 0x20)


def test_a_folder_that_lgpio_cannot_write_in_is_not_taken_for_another_machine(monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(NoSuchHardwareError, match="folder that you may write in"):
        patch.setattr(importlib, "import_module", raising(FileNotFoundError(errno.ENOENT, "no", ".lgd-nfy-3")))
        GpioBoard("pi", [], None, None, [])


@pytest.mark.parametrize("extra", ["pi", "pi5"])
@pytest.mark.parametrize(("python", "wanted"), [("3.11", ["rpi-lgpio", "smbus2"]), ("3.13", ["smbus2"])])
def test_no_extra_asks_for_a_build(extra, python, wanted):
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]
    needs = map(Requirement, extras[extra])
    applying = [need for need in needs if not need.marker or need.marker.evaluate({"python_version": python})]
    assert [need.name for need in applying] == wanted


def test_the_advice_is_the_guides_and_opens_an_environment_that_exists(tmp_path, monkeypatch):
    folder = tmp_path / "venv"
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder], check=True)
    (folder / "kept").touch()
    monkeypatch.setattr(sys, "prefix", str(folder))
    monkeypatch.setitem(sys.modules, "RPi.GPIO", None)
    with pytest.raises(NoSuchHardwareError) as refusal:
        GpioBoard("pi", [], None, None, [])
    *_, packages, again = re.findall(r"'((?:sudo|/usr)[^']*)'", str(refusal.value))
    assert packages == advice.PI_PACKAGES and packages in GUIDE
    subprocess.run([sys.executable, *shlex.split(again)[1:], "--without-pip"], check=True)
    assert "include-system-site-packages = true" in (folder / "pyvenv.cfg").read_text()
    assert (folder / "kept").exists()
