"""The computer around the boards: its ports, its programs, and what goes wrong when a port is opened."""

import errno
import os
from types import SimpleNamespace

import serial

from firmware_bridge.arduino import finder, rivals
from hil_tests.simulated.pty_board import PtyBoard


class Computer:
    """Stands in for /proc, /sys and the list of USB ports, and notes each port that is opened."""

    def __init__(self, monkeypatch, folder):
        self.opened = []  # the name of the port at each try
        self.serials = []  # each port that did open
        self.usb = []
        self.boards = []
        self.before_opening = lambda: None
        self._folder = folder
        real = serial.Serial

        def open_port(port, *arguments, **options):
            self.opened.append(port)
            self.before_opening()
            self.serials.append(real(port, *arguments, **options))
            return self.serials[-1]

        monkeypatch.setattr(serial, "Serial", open_port)
        monkeypatch.setattr("serial.tools.list_ports.comports", lambda: self.usb)
        monkeypatch.setattr(rivals, "PROCESSES", folder / "proc")
        monkeypatch.setattr(rivals, "USB_DEVICES", folder / "usb")
        monkeypatch.setattr(finder, "_LOOK_EVERY", 0.02)

    def plug_in(self, name=None, signature=None, usb=(0x2341, 0x0043)):
        """Plugs in a new board, which `pattern` also finds."""
        board = PtyBoard(name, signature)
        (self._folder / f"ttyACM{len(self.boards)}").symlink_to(board.port)
        self.boards.append(board)
        vendor, product = usb
        self.usb.append(SimpleNamespace(device=board.port, vid=vendor, pid=product, description="a board"))
        return board

    @property
    def pattern(self):
        return str(self._folder / "ttyACM*")

    def start(self, program, holding=None):
        """Makes a program of this name seem to run, with the port `holding` open."""
        process = self._folder / "proc" / str(len(program))
        (process / "fd").mkdir(parents=True)
        (process / "comm").write_text(f"{program}\n")
        if holding:
            (process / "fd" / "3").symlink_to(holding)

    def refuse(self, error):
        """Makes opening a port fail. An error number is raised as pyserial raises it, and None ends the failing."""
        if error in errno.errorcode:
            error = serial.SerialException(error, f"could not open port: {os.strerror(error)}")

        def fail():
            if error:
                raise error

        self.before_opening = fail

    def unplug_all(self):
        for board in self.boards:
            board.unplug()
