"""What any command station keeps, and what it puts on the rails."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass


@dataclass
class Slot:
    """What a station repeats to one locomotive."""

    step: int = 0
    forward: bool = True
    is_emergency: bool = False

    @property
    def speed_byte(self) -> int:
        """The top bit is the direction. Below it, 0 is a stand, 1 an emergency stop, and the steps start at 2."""
        direction = 0x80 if self.forward else 0
        if self.is_emergency:
            return direction + 1
        return direction + self.step + 1 if self.step else direction


class Central(ABC):
    """A command station with one client. A test or a mishap may work its handset and short its track."""

    def __init__(self) -> None:
        self.reply: Callable[[bytes], None] = lambda _: None
        self.on_accessory: Callable[[str, int], None] = lambda pin, value: None  # a decoder has heard it
        self.on_rails: Callable[[], None] = lambda: None  # the power or a speed has changed
        self.slots: dict[int, Slot] = {}
        self.sensors: dict[str, bool] = {}  # those that have made themselves known
        self.is_on = False
        self.is_stopped = False  # every locomotive is held, and keeps its speed for afterward
        self.is_shorted = False

    @property
    def has_voltage(self) -> bool:
        return self.is_on and not self.is_shorted

    def on_the_rails(self, address: int) -> Slot:
        slot = self.slots.get(address, Slot())
        return Slot(0, slot.forward, True) if self.is_stopped else slot

    def send_packet(self, pin: str, value: int) -> None:
        if self.has_voltage:
            self.on_accessory(pin, value)

    @abstractmethod
    def hear(self, data: bytes) -> None: ...

    @abstractmethod
    def sense(self, pin: str, active: bool) -> None: ...

    @abstractmethod
    def short(self, is_shorted: bool) -> None: ...

    @abstractmethod
    def handset_stops(self) -> None: ...

    @abstractmethod
    def handset_switches(self, number: int, output: int) -> None: ...

    @abstractmethod
    def handset_drives(self, address: int, step: int, forward: bool) -> None: ...
