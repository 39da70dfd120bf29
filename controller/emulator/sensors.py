"""What the input pins of a wiring can tell of the emulated railway."""

from functools import partial

from controller.emulator import channels
from controller.emulator.fittings import Detector, Fittings, LightBarrier, LimitSwitch, PowerSensor, RailContact
from controller.emulator.railway import Railway
from controller.emulator.train import Train
from controller.track.elements import Piece

PULSE_SECONDS = 0.0025  # a contact closes for this long under the magnet of an ordinary train


class Sensors:
    """Detectors, rail contacts, limit switches and the power sensor, each as blind as a real one."""

    def __init__(self, railway: Railway, fittings: Fittings) -> None:
        self._railway = railway
        self._detectors = {each.section: each for each in fittings.sensors if isinstance(each, Detector)}
        self._switches = {
            channels.pin(each.element, each.position): each.pin
            for each in fittings.sensors
            if isinstance(each, LimitSwitch)
        }
        self._power = [each.pin for each in fittings.sensors if isinstance(each, PowerSensor)]
        self._barriers = [each for each in fittings.sensors if isinstance(each, LightBarrier)]
        self._contacts: dict[Piece, list[RailContact]] = {}
        for each in fittings.sensors:
            if isinstance(each, RailContact):
                self._contacts.setdefault(each.piece, []).append(each)
        self._by_pin = {each.pin: each for contacts in self._contacts.values() for each in contacts}
        self._covered: dict[Train, set[str]] = {}  # the contacts under each train at the last look

    def active(self) -> set[str]:
        railway = self._railway
        seen = set(railway.forced)
        for train in railway.trains.values():
            seen.update(piece.section for piece in train.pieces if self._is_seen(train, piece))
        pins = {self._detectors[section].pin for section in seen - railway.dropped if section in self._detectors}
        pins.update(pin for contact, pin in self._switches.items() if contact in railway.contacts)
        pins.update(each.pin for each in self._barriers if self._is_broken(each))
        return pins.union(() if railway.supply.tripped else self._power)

    def addresses_at(self, pin: str) -> list[int]:
        """The decoders that a RailCom detector on this pin would hear."""
        sections = {section for section, each in self._detectors.items() if each.pin == pin}
        addresses = []
        for train in self._railway.trains.values():
            pickup = train.locomotive() if train.pieces else None
            if train.motor and pickup and pickup[0].section in sections:
                addresses.append(train.motor.address)
        return addresses

    def _is_broken(self, barrier: LightBarrier) -> bool:
        spans = (train.span(barrier.piece) for train in self._railway.trains.values() if barrier.piece in train.pieces)
        return any(west <= barrier.at <= east for west, east in spans)

    def pulses(self) -> list[tuple[str, float]]:
        """The contacts that a magnet has passed since the last call, with the seconds that each was closed."""
        if not self._contacts:
            return []
        before = self._covered
        self._covered = {train: self._under(train) for train in self._railway.trains.values()}
        pulses = []
        for train, covered in self._covered.items():
            passed = covered ^ before.get(train, covered)  # by the magnet at the head, or by the one at the tail
            for pin in sorted(passed, key=partial(self._along, train)):
                pulses.append((pin, PULSE_SECONDS / train.stock.pace))
        return pulses

    def _along(self, train: Train, pin: str) -> float:
        """How far along the train's pieces a contact lies, which is the order in which a magnet meets them."""
        contact = self._by_pin[pin]
        along = contact.at if train.ways.get(contact.piece, train.way) == "east" else contact.piece.length - contact.at
        if contact.piece not in train.pieces:  # the tail has just left that piece
            return along - contact.piece.length
        return along + sum(piece.length for piece in train.pieces[: train.pieces.index(contact.piece)])

    def _under(self, train: Train) -> set[str]:
        contacts = ((each, *train.span(piece)) for piece in train.pieces for each in self._contacts.get(piece, ()))
        return {each.pin for each, west, east in contacts if west <= each.at <= east}

    def _is_seen(self, train: Train, piece: Piece) -> bool:
        """The section's detector, if it has one, notices the part of the train that is on this piece."""
        supply, detector = self._railway.supply, self._detectors.get(piece.section)
        if not detector or not detector.needs_power:
            return True
        if supply.main_is_live:
            return detector.has_bleed_resistor or supply.reaches_an_axle(train, piece)
        if supply.tripped or not (detector.has_bleed_resistor and supply.watchdog_holds):
            return False
        # A bleed resistor across the main feed serves the whole layout, and a locomotive takes all that it gives.
        locomotive = train.locomotive()
        return locomotive is not None and locomotive[0] is piece and supply.reaches_an_axle(train, piece)
