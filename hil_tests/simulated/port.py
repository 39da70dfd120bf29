"""A serial port on the virtual clock, and the stand-in for `serial.Serial` that opens it."""

import errno
import os
import tempfile
from pathlib import Path
from typing import ClassVar

import serial

from hil_tests.simulated.clock import Clock


class Port:
    """The device's end of a serial line. Without `reset` it has no DTR.

    Its path is an empty file, for patterns and links to find.
    """

    plugged_in: ClassVar = {}

    def __init__(self, receive=lambda _: None, reset=None):
        self.receive, self.reset = receive, reset
        self.unread = bytearray()
        self.user = None
        self.openings = 0
        handle, path = tempfile.mkstemp(prefix="tty")
        os.close(handle)
        self.path = os.path.realpath(path)
        Port.plugged_in[self.path] = self

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.unplug()

    def unplug(self):
        if Port.plugged_in.pop(self.path, None):
            Path(self.path).unlink()


class Serial(serial.SerialBase):
    """The host's end of a serial line. It fails as pyserial does on Linux."""

    def open(self):
        self._device = Port.plugged_in.get(os.path.realpath(self.port))
        if not self._device:
            raise serial.SerialException(errno.ENOENT, f"could not open port {self.port}")
        if self._device.user:
            raise serial.SerialException(errno.EAGAIN, f"could not exclusively lock port {self.port}")
        self.is_open = True
        self._cancelled = False
        self._device.user = self
        self._device.openings += 1
        self._device.unread.clear()
        if self._device.reset:
            self._device.reset()

    def close(self):
        if self.is_open:
            self.is_open = False
            self._device.user = None

    @property
    def in_waiting(self):
        self._check()
        return len(self._device.unread)

    def read(self, size=1):
        unread = self._device.unread
        Clock.running.wait(lambda: len(unread) >= size or self._cancelled or self._is_gone(), self.timeout)
        self._check()
        self._cancelled = False
        data = bytes(unread[:size])
        del unread[:size]
        return data

    def cancel_read(self):
        self._cancelled = True

    def write(self, data):
        self._check()
        self._device.receive(bytes(data))
        return len(data)

    def reset_input_buffer(self):
        self._device.unread.clear()

    def reset_output_buffer(self):
        """What was written has already gone."""

    def _reconfigure_port(self):
        """The simulated line has no settings."""

    def _update_dtr_state(self):
        if not self._device.reset:
            raise OSError(errno.ENOTTY, "Inappropriate ioctl for device")

    def _is_gone(self):
        return self._device.path not in Port.plugged_in

    def _check(self):
        if not self.is_open:
            raise serial.PortNotOpenError
        if self._is_gone():
            raise serial.SerialException(errno.EIO, "Input/output error")
