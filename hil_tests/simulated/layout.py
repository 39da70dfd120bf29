"""The emulator's trains hung on simulated pins: they read pulse widths and relay levels, and pull detector pins."""

import asyncio
import contextlib

from controller.cli import session
from controller.emulator import channels
from controller.emulator.board import EmulatorBoard
from controller.operation.bench import RealTimePlayer
from controller.operation.desk import Desk
from controller.runtime.controller import Controller
from controller.wiring.emulated import all_emulated
from controller.wiring.wiring import Button, Detector, Feedback
from firmware_bridge.board import Pulse, Servo
from hil_tests.support import until

STRIDES_A_SECOND = 500
NEAR = 12  # microseconds


class PinLayout(RealTimePlayer):
    """`parts` gives the simulated part for each board of the wiring."""

    def __init__(self, station, wiring, parts):
        self.station, self.wiring, self.parts = station, wiring, parts
        self.emulator = EmulatorBoard(station.plan, all_emulated(station).channels("emulator"), None)
        self.railway = self.emulator.railway
        self._pulled = {}
        self._moved = False
        self._pull_inputs()

    def attach(self, controller: Controller):
        super().__init__(Desk(controller, self.emulator, tiny_trains=True))

    async def run(self):
        while True:
            self._read_outputs()
            self._moved = self.railway.work_mechanisms(0.1)
            for _ in range(4):
                self._moved |= self.railway.run_trains(0.25)
                self._pull_inputs()
            await asyncio.sleep(4 / STRIDES_A_SECOND)

    def moving(self):
        return self._moved or self._servo_between() or super().moving()

    def _servo_between(self):
        servos = (drive for drive in self.wiring.drives if isinstance(drive.channel, Servo))
        return any(
            drive.positions.get(self._position(drive)) != drive.value(self.desk.controller.values) for drive in servos
        )

    def _position(self, drive):
        widths = self.parts[drive.board].widths(drive.channel.pin)
        return next(
            (value for value, width in drive.positions.items() if widths and abs(widths[-1] - width) < NEAR), None
        )

    def _is_on(self, drive):
        return self.parts[drive.board].level(drive.channel.pin) == (not drive.channel.active_low)

    def _read_outputs(self):
        values = self.desk.controller.values
        for element, value in channels.outputs(self.station.plan):
            pin = channels.pin(element, value)
            drives = [drive for drive in self.wiring.drives if drive.element == element]
            if not drives:  # a person at the throttle looks at the panel instead
                self.railway.set_output(pin, element.startswith("feed.") or values[element] == value)
            elif isinstance(drives[0].channel, Servo):
                if position := self._position(drives[0]):
                    self.railway.set_output(pin, position == value)
            elif isinstance(drives[0].channel, Pulse) or drives[0].kind == "motor":
                for drive in filter(self._is_on, drives):
                    self.railway.set_output(pin, value in next(drive.cases[0][0].leaves()).among)
            elif element == "slow":  # the relay gives the speed, and the person the direction
                self.railway.set_output(pin, self._is_on(drives[0]) and values[element] == value)
            else:
                lit_for = [value in next(drive.cases[0][0].leaves()).among for drive in drives]
                shown = all(self._is_on(drive) == lit for drive, lit in zip(drives, lit_for, strict=True))
                self.railway.set_output(pin, shown and value in self.station.model.variables[element].values)

    def _pull_inputs(self):
        levels, active = self.railway.active_inputs(), {}
        for sense in self.wiring.senses:
            if isinstance(sense, Detector):
                active[sense.pin] = sense.element in levels
            elif isinstance(sense, Feedback):
                active |= {pin: channels.pin(sense.element, value) in levels for value, pin in sense.contacts.items()}
            elif isinstance(sense, Button):
                active[sense.pin] = False
        for pin, is_active in active.items():
            if self._pulled.get(pin) != is_active:
                self._pulled[pin] = is_active
                self.parts[pin.board].set_input(pin.pin, is_active != self.wiring.inputs[pin].active_low)


@contextlib.asynccontextmanager
async def on_pins(station, wiring, parts, state=None):
    """Runs the real controller on the simulated parts, and resumes it."""
    layout = PinLayout(station, wiring, parts)
    async with session.running(station, wiring, state) as controller:
        layout.attach(controller)
        task = asyncio.create_task(layout.run())
        try:
            await until(lambda: not controller.silent, explain=lambda: controller.silent)
            controller.command("resume", "test")
            await layout.settle()
            yield layout
        finally:
            if task.done():
                task.result()
            task.cancel()
