"""Hangs the register models of the I2C chips on the bus of a simulated ATmega."""

import ctypes

Devices = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_int, ctypes.c_int)
_ADDRESS, _WRITE, _READ, _END = range(4)


class Timing(ctypes.Structure):
    """The shortest low and high of the bus's clock, in cycles. These are the first fields of `struct bus`."""

    _fields_ = (("shortest_low", ctypes.c_uint64), ("shortest_high", ctypes.c_uint64))


class Bus:
    """An I2C bus with chips. The first byte of a write chooses a register, and the others take effect at its end."""

    def __init__(self, chips):
        self.chips = chips
        self.devices = Devices(self._hear)
        self.timing = None
        self._chip = None  # the one that was last addressed
        self._register = 0
        self._written = []
        self._bytes_read = 0

    def _hear(self, event, byte):
        if event == _ADDRESS:
            self._chip = self.chips.get(byte >> 1)
            self._bytes_read = 0
            return self._chip is not None
        if event == _WRITE:
            self._written.append(byte)
            return True
        if event == _READ:
            self._bytes_read += 1
            return self._chip.read(self._register, self._bytes_read)[-1]
        if self._written and self._chip:  # a jammed line reads as an answer, though no chip gave one
            self._register, *data = self._written
            self._chip.write(self._register, data)
        self._written = []
        return 0
