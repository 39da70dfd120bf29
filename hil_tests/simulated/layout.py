"""The emulator behind a wiring, hung on simulated pins: it reads their pulses and levels, and pulls the inputs."""

import asyncio
import contextlib

from controller.cli import session
from controller.emulator.board import EmulatorBoard
from controller.emulator.railway import STRIDE
from controller.emulator.stock import ORDINARY, TINY
from controller.emulator.train import SPEED
from controller.emulator.wired import WiredLayout
from controller.operation.bench import RealTimePlayer
from controller.operation.desk import CommandDesk
from controller.wiring.fittings import fittings_of
from controller.wiring.wiring import Button
from firmware_bridge.board import Servo
from hil_tests.support import until

TICK_SECONDS = 0.008
HURRY = 20  # in a scenario, trains run so many times their natural speed
NEAR = 12  # microseconds of pulse width, within which a servo has arrived


class PinLayout(RealTimePlayer):
    """A model railway that is wired to simulated boards.

    `parts` gives the simulated part for each board of the wiring. Trains are tiny and fast unless `natural`.
    """

    def __init__(self, station, wiring, parts, natural):
        self.wiring, self.parts, self._natural = wiring, parts, natural
        self.emulator = EmulatorBoard(station.plan, [], None)
        self.railway = self.emulator.railway
        self.railway.drivers.watch = not natural
        fittings = fittings_of(station.plan, wiring)
        self._wired = WiredLayout(self.emulator, fittings, asyncio.get_running_loop())
        self._inputs = {str(pin): pin for pin in wiring.inputs}
        self._wired.on_input.append(self._pull)
        self._wired.on_pulse.append(lambda name, seconds: self._pull(name, True, round(seconds * 1e6)))
        self._moved = False
        self._widths = {}
        buttons = [str(sense.pin) for sense in wiring.senses if isinstance(sense, Button)]
        for name in (*buttons, *(sensor.pin for sensor in fittings.sensors)):
            self._pull(name, name in self._wired.active)

    def attach(self, controller):
        """Makes this a player of scenarios, which it can be only once the controller runs."""
        super().__init__(CommandDesk(controller, self.emulator, lambda: ORDINARY if self._natural else TINY))
        controller.observers.append(lambda changed: self._wired.follow_panel(controller.values, changed))

    async def run(self):
        hurry = 1 if self._natural else HURRY
        strides = max(round(TICK_SECONDS * SPEED * hurry / STRIDE), 1)
        while True:
            self._read_outputs()
            self._moved = self.railway.work_mechanisms(TICK_SECONDS * hurry)
            for _ in range(strides):
                self._moved |= self.railway.run_trains(TICK_SECONDS * SPEED * hurry / strides)
                self.emulator.report()
            await asyncio.sleep(TICK_SECONDS)

    def moving(self):
        return self._moved or self._is_a_servo_under_way() or super().moving()

    def _is_a_servo_under_way(self):
        values = self.desk.controller.values
        servos = (drive for drive in self.wiring.drives if isinstance(drive.channel, Servo))
        return any(abs(self._widths.get(drive.pin, 0) - drive.value(values)) >= NEAR for drive in servos)

    def _read_outputs(self):
        actuators = self._wired.actuators
        for drive in self.wiring.drives:
            part, pin = self.parts[drive.board], drive.channel.pin
            if not isinstance(drive.channel, Servo):
                actuators.set_level(str(drive.pin), part.level(pin) == (not drive.channel.active_low))
            elif (widths := part.widths(pin)) and widths[-1] != self._widths.get(drive.pin):
                self._widths[drive.pin] = widths[-1]
                actuators.set_width(str(drive.pin), widths[-1], 0)

    def _pull(self, name, active, microseconds=0):
        pin = self._inputs[name]
        self.parts[pin.board].set_input(pin.pin, active != self.wiring.inputs[pin].active_low, microseconds)


@contextlib.asynccontextmanager
async def on_pins(station, wiring, parts, state=None, natural=False):
    """Runs the real controller on the simulated parts. Somebody sees that the track is empty, and resumes."""
    layout = PinLayout(station, wiring, parts, natural)
    async with session.running(station, wiring, state) as controller:
        layout.attach(controller)
        task = asyncio.create_task(layout.run())
        try:
            await until(lambda: not controller.silent, explain=lambda: controller.silent)
            for section in controller.inputs.doubtful():
                controller.inputs.vouch(section)
            controller.command("resume", "test")
            await layout.settle()
            yield layout
        finally:
            if task.done():
                task.result()
            task.cancel()
