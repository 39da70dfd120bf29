"""One board with a heartbeat and a listener, and no railway."""

import asyncio
import contextlib

from firmware_bridge.arduino.board import ArduinoBoard
from firmware_bridge.arduino.finder import Finder
from firmware_bridge.arduino.models import MODELS
from firmware_bridge.board import BEAT_SECONDS
from hil_tests.support import until


def arduino(kind, channels, *ports, name="board", finder=None, expanders=()):
    return ArduinoBoard(name, channels, MODELS[kind], list(map(str, ports)), finder or Finder(), expanders)


class Rig:
    """Takes the controller's place at one board: it gives the heartbeat, and notes the inputs and the losses."""

    def __init__(self, board):
        self.board = board
        self.inputs = None
        self.losses = []
        self.beating = True

    def connected(self, board, inputs):
        self.inputs = {**(self.inputs or {}), **inputs}

    def lost(self, board, why):
        self.inputs = None
        self.losses.append(why)

    def changed(self, board, pin, active):
        self.inputs[pin] = active

    async def connection(self):
        await until(lambda: self.inputs is not None, lambda: self.losses)

    async def loss(self, words):
        await until(lambda: any(words in why for why in self.losses), lambda: self.losses)

    async def beat(self):
        while True:
            if self.beating:
                self.board.beat()
            await asyncio.sleep(BEAT_SECONDS)


@contextlib.asynccontextmanager
async def rig(board, written=None, wait=True):
    """Opens a board with these values `written`, and by default waits until it is connected."""
    for pin, value in (written or {}).items():
        board.write(pin, value)
    made = Rig(board)
    board.open(made)
    heart = asyncio.create_task(made.beat())
    try:
        if wait:
            await made.connection()
        yield made
    finally:
        heart.cancel()
        board.close()
