"""Every pin as it is now, and jogging a servo while nothing can run."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

from controller.commissioning.guide import NOT_HALTED
from controller.files.problems import InputError, unknown
from controller.files.saving import save
from controller.interlocking.conditions import is_
from controller.interlocking.model import Need
from controller.interlocking.refusal import Refusal, obstacles
from controller.runtime.controller import Controller
from controller.signalling.halt import HALT, RUNNING
from controller.signalling.order import NO_ORDER
from controller.wiring.schema import SERVO_LIMITS
from controller.wiring.wiring import Drive
from controller.wiring.written import WrittenWiring, key_of
from firmware_bridge.board import Servo

_CENTRE = 1500  # microseconds


class Pins:
    """The table on the panel's Pins page."""

    def __init__(self, controller: Controller, wiring_file: Path | None) -> None:
        self._controller, self._file = controller, wiring_file
        wiring = controller.wiring
        self._drives = [drive for drive in wiring.drives if drive.board in wiring.boards or not wiring.boards]
        self._jogged: dict[str, Drive] = {}  # by pin, the servos that must be put back at the next resume
        controller.observers.append(self._changed)

    def listed(self) -> list[dict[str, Any]]:
        controller, wiring = self._controller, self._controller.wiring
        outputs = [
            {
                "pin": str(drive.pin),
                "element": drive.element,
                "kind": drive.kind,
                "value": controller.boards[drive.board].written.get(drive.channel.pin, 0),
                "positions": drive.positions,
            }
            for drive in self._drives
        ]
        inputs = [
            {"pin": str(pin), "element": use, "kind": "input", "value": controller.inputs.level(pin)}
            for pin, use in wiring.input_uses().items()
            if pin.board in wiring.boards or not wiring.boards
        ]
        return outputs + inputs

    def centre(self, pin: str) -> Refusal | None:
        """Moves a servo to its centre and holds it there, so that its horn can be fitted."""
        return self.jog(pin, _CENTRE, hold=True)

    def jog(self, pin: str, width: int, hold: bool = False) -> Refusal | None:
        drive, servo = self._servo(pin)
        narrowest, widest = SERVO_LIMITS
        if not narrowest <= width <= widest:
            raise InputError(f"a pulse is {narrowest} to {widest} microseconds wide")
        if refusal := self._refusal(drive):
            return refusal
        self._jogged[pin] = drive
        for each in self._on_pin_of(drive):
            if each.element in self._controller.station.plan.mechanisms:
                self._controller.throws.disturbed(each.element)
        wider = replace(
            servo, low=min(servo.low, width), high=max(servo.high, width), bounce=False, hold=hold or servo.hold
        )
        self._controller.boards[drive.board].adjust(wider, width)
        return None

    def save(self, pin: str, position: str) -> Refusal | None:
        """Makes where the servo stands now the given position."""
        drive, servo = self._servo(pin)
        if position not in drive.positions or not self._file:
            raise InputError(unknown(f"position of {drive.element}", position, drive.positions))
        if refusal := self._refusal(drive):
            return refusal
        width = self._controller.boards[drive.board].written[servo.pin]
        positions = self._positions_alike(drive, position)
        written = WrittenWiring(self._file)
        entries = {each.element: each.entry for each in written.mentions() if each.pin == drive.pin}
        for each, its_position in positions.items():
            entry = entries.get(each.element, {})
            widths = entry.get(key_of(entry, "positions"))
            if not isinstance(widths, dict):
                raise InputError(f"{self._file} no longer has that servo for {each.element}; restart seinhuis")
            widths[key_of(widths, its_position)] = width
        save(self._file, written.as_bytes())
        for each, its_position in positions.items():
            each.calibrate(its_position, width)
        self._jogged[pin] = drive
        self._controller.note("commissioning", f"{drive.element} {position} is {width} us", "saved")
        return None

    def _positions_alike(self, drive: Drive, position: str) -> dict[Drive, str]:
        """Returns, for each drive on this one's servo, its own name for the same position."""
        width = drive.positions[position]
        positions = {}
        for each in self._on_pin_of(drive):
            if each is drive:
                positions[each] = position
            else:
                positions[each] = next(name for name, at in each.positions.items() if at == width)
        return positions

    def _on_pin_of(self, drive: Drive) -> list[Drive]:
        """Returns all the drives on this one's pin, since the two ends of a crossover may hang on one servo."""
        return [each for each in self._drives if each.pin == drive.pin]

    def _servo(self, pin: str) -> tuple[Drive, Servo]:
        servos = {str(each.pin): (each, each.channel) for each in self._drives if isinstance(each.channel, Servo)}
        if pin not in servos:
            raise InputError(unknown("servo", pin, servos))
        return servos[pin]

    def _refusal(self, drive: Drive) -> Refusal | None:
        station = self._controller.station
        needs = [Need(~RUNNING, reason=NOT_HALTED), Need(NO_ORDER)]
        needs += [station.movements.need_unheld(section) for section in station.plan.sections]
        needs += [Need(is_(name, "free")) for name in station.model.elements if name.startswith("route.")]
        for each in self._on_pin_of(drive):
            needs += station.movements.need_clear(station.plan.movables.get(each.element, ()))
        found = obstacles(station.model, needs, self._controller.values)
        return Refusal(found) if found else None

    def _changed(self, changed: Collection[str]) -> None:
        """Puts every jogged servo back where the interlocking has it, when the station resumes."""
        values = self._controller.values
        while HALT in changed and self._jogged:
            _, drive = self._jogged.popitem()
            assert isinstance(drive.channel, Servo)
            self._controller.boards[drive.board].adjust(drive.channel, drive.value(values))
