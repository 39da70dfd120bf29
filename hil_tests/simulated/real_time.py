"""A simulated ATmega that runs a firmware image in real time, behind a pty."""

import queue
import subprocess
import sys
import tempfile
import threading

from hil_tests.simulated.build import HERE, built
from hil_tests.simulated.chip import Chip

_PATIENCE = 60


class RealTimeAtmega(Chip):
    """A chip for another process to open. `seinhuis` is the command that runs the product by this chip's time."""

    def __init__(self, kind, name=None, firmware=True, bootloader=False, image=None):
        super().__init__(kind, firmware, bootloader, image)
        self._answers = queue.SimpleQueue()
        self._shared = tempfile.NamedTemporaryFile(prefix="clock")  # noqa: SIM115
        self._shared.truncate(16)
        self.seinhuis = [sys.executable, "-P", HERE / "paced.py", self._shared.name]
        command = [built("real_time", "real_time.c"), self._mcu, self._firmware, self._bootloader, self._shared.name]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()
        [self.port] = self._answers.get(timeout=_PATIENCE)
        if name:
            self.tell(f"name {name}")
            self.times()

    def attach_bus(self, chips):
        """Hangs these register models, by their addresses, on its I2C pins."""
        self._chips = chips
        for address, chip in chips.items():
            self.show_registers(address, range(len(chip.registers)))
        self.tell("bus {} {}".format(*self._sda_and_scl))

    def show_registers(self, address, registers):
        """Copies these registers from the model to the simulated bus, where the firmware reads them."""
        for register in registers:
            self.tell(f"poke {address} {register} {self._chips[address].read(register, 1)[0]}")

    def unplug(self):
        self._process.kill()
        self._process.wait()
        self._reader.join()
        self._shared.close()

    def tell(self, line):
        self._process.stdin.write(line + "\n")
        self._process.stdin.flush()

    def times(self, after=""):
        """The chip's time now, and when the last byte reached it, in microseconds.

        Every earlier edge has been recorded when this returns. `after` is a line that the chip obeys first.
        """
        self.tell(f"{after}\ntime")
        return [int(each) for each in self._answers.get(timeout=_PATIENCE)]

    def stamp_input(self, pin, level):
        """Drives an input, and gives the chip's time at that moment."""
        return self.times(after=self._input_line(pin, level))[0]

    def _read(self):
        for line in self._process.stdout:
            kind, *words = line.split() or [""]
            if kind in ("pty", "time"):
                self._answers.put(words)
            elif kind == "write":
                address, register, *data = map(int, words)
                self._chips[address].write(register, data)
            elif kind == "pin":
                self._record(*map(int, words))
