"""A simulated ATmega that runs the shipped firmware image."""

import hashlib
import os
import queue
import subprocess
import threading
from collections import defaultdict
from pathlib import Path

from firmware_bridge.arduino.flash import IMAGES
from firmware_bridge.arduino.models import MODELS

HERE = Path(__file__).parent
BOOTLOADERS = Path("/usr/share/arduino/hardware/arduino/avr/bootloaders")
# The port and bit of each pin, in the order of their numbers, from the boards' schematics.
UNO = "D0 D1 D2 D3 D4 D5 D6 D7 B0 B1 B2 B3 B4 B5 C0 C1 C2 C3 C4 C5"
MEGA = (
    "E0 E1 E4 E5 G5 E3 H3 H4 H5 H6 B4 B5 B6 B7 J1 J0 H1 H0 D3 D2 D1 D0 A0 A1 A2 A3 A4 A5 A6 A7 C7 C6 C5 C4 C3 C2 C1 C0 "
    "D7 G2 G1 G0 L7 L6 L5 L4 L3 L2 L1 L0 B3 B2 B1 B0 F0 F1 F2 F3 F4 F5 F6 F7 K0 K1 K2 K3 K4 K5 K6 K7"
)
CHIPS = {
    "uno": ("atmega328p", UNO, "optiboot/optiboot_atmega328.hex"),
    "mega": ("atmega2560", MEGA, "stk500v2/stk500boot_v2_mega2560.hex"),
}


def harness():
    source = HERE / "harness.c"
    built = HERE.parents[1] / "build" / f"harness-{hashlib.sha256(source.read_bytes()).hexdigest()[:12]}"
    if not built.exists():
        built.parent.mkdir(exist_ok=True)
        draft = f"{built}.{os.getpid()}"
        flags = ["-O2", "-Wall", "-Wextra", "-Werror", "-isystem", "/usr/include/simavr"]
        subprocess.run(["cc", *flags, source, "-o", draft, "-lsimavr", "-lelf"], check=True)
        Path(draft).replace(built)
    return built


class Atmega:
    def __init__(self, kind, name=None, firmware=True, bootloader=False, image=None):
        mcu, layout, boot = CHIPS[kind]
        self._places = {MODELS[kind].name(n): f"{at[0]} {at[1]}" for n, at in enumerate(layout.split())}
        self._pins = {place: pin for pin, place in self._places.items()}
        self.edges = defaultdict(list)  # by pin: (microseconds, level), with None for an input
        self.pulses = defaultdict(list)  # by pin: (microseconds at its start, width)
        self.on_edge = None
        self._answers = queue.SimpleQueue()
        images = [image or IMAGES / MODELS[kind].image] * firmware + [BOOTLOADERS / boot] * bootloader
        self._process = subprocess.Popen(
            [harness(), mcu, *images], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()
        [self.port] = self._answers.get(timeout=10)
        if name:
            self.tell(f"name {name}")
            self.times()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.unplug()

    def unplug(self):
        self._process.kill()
        self._process.wait()
        self._reader.join()

    def tell(self, line):
        self._process.stdin.write(line + "\n")
        self._process.stdin.flush()

    def times(self):
        """The chip's time now, and when the last byte reached it, in microseconds."""
        self.tell("time")
        return self.answer()

    def answer(self):
        return [int(each) for each in self._answers.get(timeout=10)]

    def set_input(self, pin, level, microseconds=0, then=""):
        self.tell(f"in {self._places[pin]} {int(level)} {microseconds}\n{then}")

    def level(self, pin):
        return self.edges[pin][-1][1] if self.edges[pin] else None

    def widths(self, pin):
        return [width for _, width in self.pulses[pin]]

    def is_pulsing(self, pin):
        return bool(self.pulses[pin]) and self.times()[0] - self.pulses[pin][-1][0] < 60_000

    def _read(self):
        for line in self._process.stdout:
            kind, *words = line.split() or [""]
            if kind in ("pty", "time"):
                self._answers.put(words)
            elif kind == "pin" and (pin := self._pins.get(" ".join(words[:2]))):
                level, now = None if words[2] == "z" else int(words[2]), int(words[3])
                if level == 0 and self.level(pin) == 1:
                    self.pulses[pin].append((self.edges[pin][-1][0], now - self.edges[pin][-1][0]))
                self.edges[pin].append((now, level))
                if self.on_edge:
                    self.on_edge(pin, level)
