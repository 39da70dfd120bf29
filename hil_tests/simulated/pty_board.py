"""A cheap stand-in for an Arduino, for tests that are about reaching a board and not about its firmware."""

import os
import select
import threading
import tty

from firmware_bridge.arduino.protocol import VERSION, Message, Phase, frame

# The commands of the bootloader's protocol, STK500, that avrdude gives.
_GET_SYNC, _GET_PARAMETER, _SET_DEVICE, _SET_DEVICE_MORE, _ENTER, _LEAVE = b"0", b"A", b"B", b"E", b"P", b"Q"
_LOAD_ADDRESS, _UNIVERSAL, _WRITE_PAGE, _READ_PAGE, _READ_SIGNATURE = b"U", b"V", b"d", b"t", b"u"
# How many bytes follow each, before the space that ends it.
_ARGUMENTS = {
    _GET_SYNC: 0,
    _GET_PARAMETER: 1,
    _SET_DEVICE: 20,
    _SET_DEVICE_MORE: 5,
    _ENTER: 0,
    _LEAVE: 0,
    _LOAD_ADDRESS: 2,
    _UNIVERSAL: 4,
    _WRITE_PAGE: 3,
    _READ_PAGE: 3,
    _READ_SIGNATURE: 0,
}
_IN_SYNC, _OK = b"\x14", b"\x10"
_IDENTITY, _STATUS = 0x81, 0x82  # our firmware's replies


class PtyBoard:
    """An Uno on a pty. With a `name` it answers as our firmware does, and with a `signature` also as Optiboot does."""

    def __init__(self, name=None, signature=None):
        self.name, self.signature = name, signature
        self.memory = bytearray()
        self.takes_messages = self.keeps_writes = self.boots = True
        self._near, self._far = os.openpty()
        tty.setraw(self._far)
        self.port = os.ttyname(self._far)
        self._expected = 0  # the number of the next frame
        self._phase = Phase.SAFE
        self._address = 0  # of the bootloader's next page
        self._running = True
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def unplug(self):
        self._running = False
        self._thread.join()
        os.close(self._near)
        os.close(self._far)

    def _take(self, count):
        data = b""
        while len(data) < count:
            if not self._running:
                raise EOFError
            if select.select([self._near], [], [], 0.05)[0]:
                data += os.read(self._near, count - len(data))
        return data

    def _run(self):
        try:
            while True:
                first = self._take(1)
                if first == b"\x7e":
                    body = b"".join(iter(lambda: self._take(1), b"\x7e"))
                    self._firmware(body.replace(b"\x7d\x5e", b"\x7e").replace(b"\x7d\x5d", b"\x7d")[:-2])
                elif self.signature:
                    self._bootloader(first)
        except EOFError:
            pass

    def _firmware(self, message):
        if self.name is None or not message:
            return
        if message[0] == Message.HELLO:
            self._expected, self._phase = 0, Phase.SAFE
            os.write(self._near, frame(bytes([_IDENTITY, VERSION, 20]) + self.name.encode().ljust(16, b"\0")))
            return
        if self.takes_messages and message[1] == self._expected:
            self._expected = (self._expected + 1) % 256
            if message[0] == Message.ARM:
                self._phase = Phase.ARMED
            elif message[0] == Message.NAME:
                self.name = message[2:].rstrip(b"\0").decode()
        os.write(self._near, frame(bytes([_STATUS, self._expected, self._phase, 0, 0, 0])))

    def _bootloader(self, command):
        if command not in _ARGUMENTS:
            return
        arguments = self._take(_ARGUMENTS[command])
        fixed_replies = {_GET_PARAMETER: b"\x04", _UNIVERSAL: b"\0", _READ_SIGNATURE: bytes.fromhex(self.signature)}
        reply = fixed_replies.get(command, b"")
        page = slice(self._address, self._address + int.from_bytes(arguments[:2], "big"))
        if command == _LOAD_ADDRESS:
            self._address = 2 * int.from_bytes(arguments, "little")
        elif command == _WRITE_PAGE:
            data = self._take(page.stop - page.start)
            self.memory = self.memory.ljust(page.stop, b"\xff")
            self.memory[page] = data if self.keeps_writes else bytes(len(data))
            if self.boots and self.keeps_writes:
                self.name = self.name or ""
        elif command == _READ_PAGE:
            reply = bytes(self.memory.ljust(page.stop, b"\xff")[page])
        if self._take(1) == b" ":
            os.write(self._near, _IN_SYNC + reply + _OK)
