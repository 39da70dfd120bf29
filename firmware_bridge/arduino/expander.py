"""A PCA9685 or an MCP23017 on an Arduino's I2C bus."""

from collections.abc import Callable, Sequence

from firmware_bridge import pinout
from firmware_bridge.board import Board, Channel, Listener, Servo


class Expander(Board):
    """An I2C chip that an Arduino drives and keeps the deadline for. It is connected and lost with that Arduino."""

    def __init__(self, name: str, channels: Sequence[Channel], kind: str, address: int) -> None:
        super().__init__(name, channels)
        self.address = address
        self.pins = pinout.pins(kind)
        self.on_write: Callable[[str, int], None] = lambda *_: None
        self.on_adjust: Callable[[str], None] = lambda _: None

    def adjust(self, servo: Servo, value: int) -> None:
        self.channels[servo.pin] = servo
        self.written[servo.pin] = value
        self.on_adjust(servo.pin)

    def open(self, listener: Listener) -> None:
        """Its Arduino reports for it."""

    def beat(self) -> None:
        """Its Arduino has the heartbeat."""

    def close(self) -> None:
        """Its Arduino leaves its outputs safe."""

    def _send(self, pin: str, value: int) -> None:
        self.on_write(pin, value)
