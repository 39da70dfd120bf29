"""The ways in which contact with an Arduino fails."""

from firmware_bridge.cause import Cause


class LinkError(Exception):
    """There is no contact with a board. `why` also says what to do; with `in_use`, another seinhuis may have it."""

    def __init__(self, why: Cause, in_use: bool = False) -> None:
        super().__init__(why)
        self.why, self.in_use = why, in_use


class RefusedError(LinkError):
    """The port was not opened, so nothing was reset and it does no harm to try again at once."""


class ProbedError(RefusedError):
    """ModemManager has the port, and gives it back when it has found no modem there."""


class StrangerError(LinkError):
    """What is on the port is none of our boards, though flashing may make it one."""


class SilenceError(StrangerError):
    """The port opens, but nothing there speaks our protocol."""


class FlashError(Exception):
    """The board was reached, but the firmware or its name could not be written. Only the terminal shows this."""
