"""A locomotive that does as its decoder or its throttle says, and heeds no signal."""

from dataclasses import dataclass
from typing import NamedTuple

DC = 0  # stands for the address of a locomotive with no decoder
TOP_STEP = 126
_GATHERS, _SLOWS, _SKIDS = 4.0, 6.0, 40.0  # the speed changes by so many units of the drawing a second, in each second
_DEAD_STEPS = 2  # the motor does not turn below this


class Order(NamedTuple):
    """What the rails tell a locomotive. On DC, forward is east."""

    step: float = 0
    forward: bool = True
    is_emergency: bool = False


@dataclass
class Motor:
    """A locomotive's motor. It takes time to reach a speed, which is not quite in proportion to the step."""

    address: int
    speed_a_step: float
    head_is_front: bool = True  # told to go forward, it goes the way of the train's head
    speed: float = 0.0  # toward the head

    def work(self, order: Order, is_toward_head: bool, has_current: bool, seconds: float) -> float:
        """Gives the distance that it runs in this time."""
        wanted = max(order.step - _DEAD_STEPS, 0) * self.speed_a_step if has_current and is_toward_head else 0
        slows = _SLOWS if has_current and not order.is_emergency and self.address != DC else _SKIDS
        self.speed = min(max(wanted, self.speed - slows * seconds), self.speed + _GATHERS * seconds)
        return self.speed * seconds
