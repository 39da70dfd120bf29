"""A simulated ATmega that runs a firmware image on the virtual clock."""

import collections
import ctypes
import functools
from ctypes import c_char_p, c_int, c_size_t, c_uint64, c_void_p

from hil_tests.simulated.build import built
from hil_tests.simulated.bus import Bus, Devices, Timing
from hil_tests.simulated.chip import Chip
from hil_tests.simulated.clock import Clock
from hil_tests.simulated.port import Port

_SERIAL_LINE = -1
_Listener = ctypes.CFUNCTYPE(c_int, c_int, c_int, c_uint64)
_Event = collections.namedtuple("_Event", "source value time")  # as a `chip_listener` of harness.h hears it


@functools.cache
def _harness():
    library = ctypes.PyDLL(built("harness.so", "-shared", "-fPIC"))
    for function, result, arguments in [
        (library.chip_open, c_void_p, [c_char_p, c_char_p, c_char_p, c_uint64, _Listener]),
        (library.chip_close, None, [c_void_p]),
        (library.chip_run, c_uint64, [c_void_p, c_uint64]),
        (library.chip_receive, None, [c_void_p, c_char_p, c_size_t]),
        (library.chip_attach_bus, ctypes.POINTER(Timing), [c_void_p, c_int, c_int, Devices]),
        (library.chip_obey, c_int, [c_void_p, c_char_p]),
        (library.chip_last_byte, c_uint64, [c_void_p]),
    ]:
        function.restype, function.argtypes = result, arguments
    return library


class Atmega(Chip):
    """A chip whose time is that of the loop. With a bootloader it resets when its port opens, as a real board does."""

    def __init__(self, kind, name=None, firmware=True, bootloader=False, image=None):
        super().__init__(kind, firmware, bootloader, image)
        self._clock = Clock.running
        self._events = collections.deque()
        self._next_stop = None  # the time of an event that must be delivered before the chip runs on
        self._listener = _Listener(self._hear)
        files = (text.encode() or None for text in (self._mcu, self._firmware, self._bootloader))
        self._chip = _harness().chip_open(*files, self._clock.microseconds, self._listener)
        assert self._chip, f"{self._firmware} {self._bootloader} cannot be loaded"
        self._port = Port(self.receive, functools.partial(self.tell, "reset") if bootloader else None)
        self.port = self._port.path
        self._clock.chips.append(self)
        if name:
            self.tell(f"name {name}")

    def attach_bus(self, chips):
        """Hangs these register models, by their addresses, on its I2C pins. Gives the bus."""
        self._bus = Bus(chips)
        self._bus.timing = _harness().chip_attach_bus(self._chip, *self._sda_and_scl, self._bus.devices).contents
        return self._bus

    def unplug(self):
        if self._chip:
            self._port.unplug()
            self._clock.chips.remove(self)
            _harness().chip_close(self._chip)
            self._chip = None

    def tell(self, line):
        """Gives the chip one of the lines that harness.h lists. An unplugged chip ignores it."""
        if self._chip:
            is_understood = _harness().chip_obey(self._chip, line.encode())
            assert is_understood, line

    def receive(self, data):
        """Puts bytes on its serial line."""
        assert self._chip, "it is unplugged"
        _harness().chip_receive(self._chip, data, len(data))

    def times(self):
        """The time now, and when the last byte reached it, in microseconds."""
        assert self._chip, "it is unplugged"
        return [self._clock.microseconds, _harness().chip_last_byte(self._chip)]

    def run(self, goal):
        """Runs the chip. Gives the goal, or the earlier time at which the chip has something to deliver."""
        if self._next_stop is None:
            _harness().chip_run(self._chip, goal)
        return goal if self._next_stop is None else min(goal, self._next_stop)

    def deliver(self, now):
        """Passes on the bytes and the edges whose time has come."""
        if self._next_stop is not None and self._next_stop <= now:
            self._next_stop = None
        while self._events and self._events[0].time <= now:
            source, value, time = self._events.popleft()
            if source == _SERIAL_LINE:
                self._port.unread.append(value)
            else:
                self._record(source, value, time)

    def _hear(self, source, value, time):
        self._events.append(_Event(source, value, time))
        if source == _SERIAL_LINE or self.on_edge:
            self._next_stop = time
        return self._next_stop is not None
