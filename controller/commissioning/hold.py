"""Works outputs behind the interlocking's back, for just as long as a person holds a button."""

from collections.abc import Collection, Iterable

from controller.interlocking.conditions import Values
from controller.runtime.controller import Controller
from controller.signalling.halt import HALT
from controller.wiring.wiring import Drive
from firmware_bridge.board import OFF, ON, Handle, Pulse, Servo

HOLD_SECONDS = 0.6  # after which a button counts as let go, unless its page has said again that it is held


class Hold:
    """The button that a person holds to work outputs.

    The outputs also go back at a resume, at an emergency stop, and when a board is lost.
    """

    def __init__(self, controller: Controller) -> None:
        self._controller = controller
        self._drives: list[Drive] = []
        self._left_away: list[Drive] = []  # the servos not put back, because a train came onto a point meanwhile
        self._timer: Handle | None = None
        self.was_stopped = False  # by an emergency stop, and the button has not been let go since
        controller.observers.append(self._changed)
        controller.witnesses.append(self._witness)

    @property
    def is_held(self) -> bool:
        return self._timer is not None

    def away_from_rest(self, drive: Drive) -> int:
        """Returns the value that an output gets while it is worked."""
        present = drive.value(self._controller.values)
        if isinstance(drive.channel, Servo):
            return next((width for width in drive.positions.values() if width != present), present)
        return ON if present == OFF or isinstance(drive.channel, Pulse) else OFF

    def press(self, drives: Iterable[Drive], may_move_a_point: bool) -> None:
        """Works the outputs, or goes on doing so.

        Where wires are swapped, any point may be the one that moves. So all are driven again at the next resume.
        """
        controller = self._controller
        if self._timer:
            self._timer.cancel()
        else:
            self._drives = list(drives)
            for drive in self._drives:
                controller.boards[drive.board].write(drive.channel.pin, self.away_from_rest(drive))
            if may_move_a_point:
                for name in controller.station.plan.mechanisms:
                    controller.throws.disturbed(name)
        self._timer = controller.clock.call_later(HOLD_SECONDS, self.let_go)

    def let_go(self) -> None:
        """Puts the outputs back. While any mechanism may not move, those that could move one stay as they are."""
        if self._timer:
            self._timer.cancel()
        self._timer = None
        drives, self._drives = self._drives, []
        controller = self._controller
        is_clear = all(map(controller.may_move, controller.station.plan.mechanisms))
        for drive in drives:
            if isinstance(drive.channel, Pulse):  # a pulse ends by itself
                continue
            is_thrown = controller.throws.writes(drive)
            if is_clear or not (is_thrown or isinstance(drive.channel, Servo)):
                self._put_back(drive)
            elif not is_thrown:
                self._left_away.append(drive)

    def _put_back(self, drive: Drive) -> None:
        self._controller.boards[drive.board].write(drive.channel.pin, drive.value(self._controller.values))

    def _witness(self, command: str, who: str, before: Values) -> None:
        if command == "halt" and self.is_held:
            self.was_stopped = True
            self.let_go()

    def _changed(self, changed: Collection[str]) -> None:
        if self.is_held and (HALT in changed or self._controller.silent):
            self.let_go()
        while HALT in changed and self._left_away:
            self._put_back(self._left_away.pop())
