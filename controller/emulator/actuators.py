"""What the output pins of a wiring do to the emulated railway."""

import math
from collections.abc import Collection, Mapping
from itertools import permutations

from controller.emulator import channels
from controller.emulator.fittings import Actuator, Coil, Fittings, Motor, Servo, SignalDecoder, Switch
from controller.emulator.railway import Railway
from controller.emulator.traction import DC, TOP_STEP, Order
from controller.track.elements import WAYS
from controller.track.plan import SLOW, feed_of
from firmware_bridge.board import Clock
from firmware_bridge.cause import Cause

_NEAR = 12  # a servo within so many microseconds of a position is at it
_SNAP_SECONDS = 0.03  # a coil throws its point in this time
_SHORT_SECONDS = 0.06  # a booster bears a short circuit for this long
_TOUCHING = 0.2  # for this part of its travel a blade still touches the stock rail
_NESTED = 2.5  # two points that are nearer than this share their blades' room, as in a three-way


class Actuators:
    """The servos, relays, lamps, coils and motors on the layout.

    An element that has none of these is worked by a person who watches the panel.
    """

    def __init__(self, railway: Railway, fittings: Fittings, clock: Clock) -> None:
        self._railway, self._clock = railway, clock
        plan = railway.plan
        self._by_pin: dict[str, list[Actuator]] = {}
        self._by_element: dict[str, list[Actuator]] = {}
        for each in fittings.actuators:
            self._by_pin.setdefault(each.pin, []).append(each)
            self._by_element.setdefault(each.element, []).append(each)
        self._levels: dict[str, bool] = {}
        self._flashing: set[str] = set()
        self._widths: dict[str, int] = {}
        self._aspects: dict[str, int] = {}
        self._polarity = fittings.polarity
        self._charged_at = 0.0
        self._coils_on: set[str] = set()
        self._movers = {name: self._find_movers(name) for name in plan.mechanisms}
        self._frogs = [
            relay for point in plan.blades for relay in self._relays_of(point) if relay not in self._movers[point]
        ]
        self._shorted_since: dict[str, float] = {}
        self._nested = [
            (one, other)
            for (one, here), (other, there) in permutations(plan.blades.items(), 2)
            if math.dist(here, there) < _NESTED and _fork_the_same_way(railway, here, there)
        ]
        self._travelled = {name: 0.0 for name, _ in self._nested}  # how each nested point lay at the last look
        self._by_hand = [(element, value) for element, value in channels.outputs(plan) if self._is_by_hand(element)]
        for feed in (element for element in self._by_element if element.startswith("feed.")):
            railway.supply.feeds[feed] = False
        for name, seconds in fittings.seconds.items():
            railway.mechanisms[name].seconds = seconds

    def follow_panel(self, shown: Mapping[str, str], changed: Collection[str]) -> bool:
        """Does what people do from the panel, and says whether there was anything to do.

        Drivers read their orders, crossings and unwired signals there. Somebody throws the hand points.
        """
        news = [(element, value) for element, value in self._by_hand if element in changed]
        for element, value in news:
            self._railway.set_output(channels.pin(element, value), shown[element] == value)
        return bool(news)

    def set_level(self, pin: str, on: bool, flashing: bool = False) -> None:
        if (self._levels.get(pin), pin in self._flashing) == (on, flashing):
            return
        self._levels[pin] = on
        if flashing:
            self._flashing.add(pin)
        else:
            self._flashing.discard(pin)
        if pin == self._polarity:
            self._railway.orders[DC] = self._railway.orders.get(DC, Order())._replace(forward=not on)
        parts = self._by_pin.get(pin, [])
        if coils := [each for each in parts if isinstance(each, Coil)]:
            self._energise(coils, on)
        for each in parts:
            if isinstance(each, Motor):
                self._run_motor(each, on)
            elif isinstance(each, Switch):
                self._switch(each, on)

    def set_width(self, pin: str, width: int, seconds: float) -> None:
        """The servo heads for this pulse width, at a speed that takes it from end to end in so many seconds."""
        self._widths[pin] = width
        for servo in (each for each in self._by_pin.get(pin, ()) if isinstance(each, Servo)):
            if mechanism := self._railway.mechanisms.get(servo.element):
                rest, thrown = (servo.widths[position] for position in mechanism.positions)
                mechanism.seconds = max(seconds, _SNAP_SECONDS)
                self._railway.mechanisms.send(servo.element, _travel_at(width, rest, thrown))
            else:
                self._show_aspect(servo.element)

    def set_aspect(self, pin: str, aspect: int) -> None:
        self._aspects[pin] = aspect
        for decoder in self._by_pin.get(pin, ()):
            self._show_aspect(decoder.element)

    def set_throttle(self, share: float) -> None:
        self._railway.orders[DC] = Order(share * TOP_STEP, not self._levels.get(self._polarity or ""))

    def stop_servo(self, pin: str) -> None:
        for servo in self._by_pin.get(pin, ()):
            if mechanism := self._railway.mechanisms.get(servo.element):
                self._railway.mechanisms.send(servo.element, mechanism.travel)

    def inspect(self) -> None:
        """Reports the damage that outputs in the wrong order do."""
        self._inspect_frogs()
        self._inspect_nested_points()

    def _inspect_frogs(self) -> None:
        """A frog that is switched against the blades, while they touch a stock rail, trips the booster."""
        railway, now = self._railway, self._clock.time()
        for frog in self._frogs:
            blades = railway.mechanisms[frog.element]
            nearest = round(blades.travel)
            is_switched = (blades.positions[nearest] in frog.on_for) == self._levels.get(frog.pin, False)
            is_wrong = abs(blades.travel - nearest) < _TOUCHING and not is_switched
            if not (is_wrong and railway.supply.main_is_live):
                self._shorted_since.pop(frog.pin, None)
            elif now - self._shorted_since.setdefault(frog.pin, now) >= _SHORT_SECONDS:
                railway.supply.tripped = True
                railway.report(
                    Cause(
                        f"the frog of {frog.element} was switched against its blades, a short",
                        f"het puntstuk van {frog.element} stond verkeerd om en gaf kortsluiting",
                    ),
                    frog.element,
                )

    def _inspect_nested_points(self) -> None:
        """The blades jam if one point leaves its normal position while the other is still on its way back."""
        railway = self._railway
        for leaving, returning in self._nested:
            first, second = railway.mechanisms[leaving], railway.mechanisms[returning]
            was_returning = 0 < second.travel < self._travelled[returning] < 1
            if self._travelled[leaving] == 0 < first.travel and was_returning:
                first.stuck = second.stuck = True
                railway.report(
                    Cause(
                        f"the blades of {leaving} jammed against those of {returning}",
                        f"de tongen van {leaving} liepen vast tegen die van {returning}",
                    ),
                    leaving,
                    returning,
                )
        self._travelled = {name: railway.mechanisms[name].travel for name in self._travelled}

    def _relays_of(self, name: str) -> list[Switch]:
        return [each for each in self._by_element.get(name, ()) if isinstance(each, Switch) and not each.is_lamp]

    def _find_movers(self, name: str) -> list[Actuator]:
        """A relay moves a mechanism only if nothing else does. Beside something else it switches the frog."""
        motors: list[Actuator] = [each for each in self._by_element.get(name, ()) if not isinstance(each, Switch)]
        return motors or [*self._relays_of(name)[:1]]

    def _is_by_hand(self, element: str) -> bool:
        if element in self._movers:
            return not self._movers[element]
        if element == SLOW or element.startswith("preset.") or element in self._railway.plan.roads:
            return True
        is_road_feed = element in map(feed_of, self._railway.plan.roads)
        return (is_road_feed or element.startswith("signal.")) and element not in self._by_element

    def _energise(self, coils: list[Coil], on: bool) -> None:
        """A coil on an empty capacitor hums, and its point stays where it is."""
        pin, recharge = coils[0].pin, coils[0].recharge
        now = self._clock.time()
        is_charged = now >= self._charged_at and not self._coils_on
        if on and (is_charged or not recharge):
            for coil in coils:
                if mechanism := self._railway.mechanisms.get(coil.element):
                    mechanism.seconds = _SNAP_SECONDS
                    self._railway.mechanisms.send(coil.element, mechanism.positions.index(coil.position))
        if on and recharge:
            self._coils_on.add(pin)
        elif pin in self._coils_on:
            self._coils_on.remove(pin)
            self._charged_at = now + recharge

    def _run_motor(self, motor: Motor, on: bool) -> None:
        mechanism = self._railway.mechanisms[motor.element]
        end = mechanism.positions.index(motor.position)
        if on or mechanism.goal == end:
            self._railway.mechanisms.send(motor.element, end if on else mechanism.travel)

    def _switch(self, switch: Switch, on: bool) -> None:
        element = switch.element
        if element.startswith("feed."):
            self._railway.supply.feeds[element] = on
        elif element.startswith("polarity."):
            self._railway.set_output(channels.pin(element, "reverse"), ("reverse" in switch.on_for) == on)
        elif switch in self._movers.get(element, ()):
            thrown = self._railway.mechanisms[element].positions[1]
            self._railway.mechanisms.send(element, float((thrown in switch.on_for) == on))
        else:
            self._show_aspect(element)

    def _show_aspect(self, signal: str) -> None:
        """A driver takes a signal for what its arm and lamps say together. If that is unclear, it says stop."""
        if not signal.startswith("signal."):
            return
        parts = self._by_element[signal]
        aspects = ("stop", *channels.ASPECTS_OFF)
        shown = next((aspect for aspect in aspects if all(self._says(part, aspect) for part in parts)), "stop")
        for aspect in channels.ASPECTS_OFF:
            self._railway.set_output(channels.pin(signal, aspect), aspect == shown)

    def _says(self, part: Actuator, aspect: str) -> bool:
        if isinstance(part, Servo):
            return aspect in part.widths and abs(self._widths.get(part.pin, 0) - part.widths[aspect]) < _NEAR
        if isinstance(part, SignalDecoder):
            return self._aspects.get(part.pin) == part.aspects.get(aspect, -1)
        shown = (self._levels.get(part.pin, False), part.pin in self._flashing)
        return isinstance(part, Switch) and shown == (aspect in part.on_for, aspect in part.flashes_for)


def _travel_at(width: int, rest: int, thrown: int) -> float:
    """Where a servo with this pulse width holds its mechanism, from 0 at rest to 1 when thrown."""
    if abs(width - rest) < _NEAR:
        return 0
    if abs(width - thrown) < _NEAR:
        return 1
    return (width - rest) / (thrown - rest)


def _fork_the_same_way(railway: Railway, *nodes: tuple[float, float]) -> bool:
    """At each of these points, all legs but one lead off in the same direction."""
    legs = [[piece.way_from(node) for piece in railway.plan.meeting[node]] for node in nodes]
    return any(all(each.count(way) == len(each) - 1 for each in legs) for way in WAYS)
