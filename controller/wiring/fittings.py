"""Tells the emulator what hangs on each pin of a wiring, and where along the track its contacts lie."""

from collections.abc import Iterator, Sequence

from controller.emulator import fittings
from controller.emulator.fittings import Fittings
from controller.track.elements import End
from controller.track.plan import Plan
from controller.wiring.wiring import Counter, Detector, Drive, Feedback, Pin, Power, Sense, StopDetector, Travel, Wiring

_SPARE = 0.8  # a real part is a little quicker than its wiring file allows for
_BEFORE_THE_SIGNAL = 2.0
_AT_THE_JOINT, _JUST_INSIDE, _FURTHER_IN = 0.0, 0.2, 0.45  # how far into its section a contact lies


def fittings_of(plan: Plan, wiring: Wiring) -> Fittings:
    made = Fittings(has_watchdog=wiring.has_heartbeat)
    # On a bench the emulator answers for most elements itself, and a real servo only copies it.
    drives = [drive for drive in wiring.drives if drive.board in wiring.boards and wiring.mode == "hardware"]
    made.actuators = [_actuator(drive) for drive in drives if drive.kind != "power"]
    for train in wiring.roster.values():
        if train.throttle:
            made.polarity = str(train.polarity)
    for sense in wiring.senses:
        made.sensors += _sensors(plan, sense, wiring)
        if isinstance(sense, Travel | Feedback) and sense.seconds:
            made.seconds[sense.element] = sense.seconds * _SPARE
    made.seconds |= {drive.element: drive.seconds for drive in drives if drive.kind == "motor" and drive.seconds}
    counters = [sense for sense in wiring.senses if isinstance(sense, Counter)]
    contacts = {each.pin: each for counter in counters for each in _rail_contacts(plan, counter, counters)}
    made.sensors += contacts.values()
    return made


def _sensors(plan: Plan, sense: Sense, wiring: Wiring) -> Iterator[fittings.Sensor]:
    """The real parts behind one sense. Rail contacts are left out, since two sections may share one."""
    match sense:
        case Detector() if sense.pin.board in wiring.boards:
            yield fittings.Detector(str(sense.pin), sense.element, sense.needs_power, sense.bleed_resistor)
        case Feedback():
            for position, pin in sense.contacts.items():
                if pin.board in wiring.boards:
                    yield fittings.LimitSwitch(str(pin), sense.element, position)
        case StopDetector():
            yield from _light_barriers(plan, sense)
        case Power():
            yield fittings.PowerSensor(str(sense.pin))


def _actuator(drive: Drive) -> fittings.Actuator:
    pin = str(drive.pin)
    match drive.kind:
        case "servo":
            return fittings.Servo(pin, drive.element, drive.positions)
        case "solenoid":
            return fittings.Coil(pin, drive.element, drive.on_for[0], drive.recharge * _SPARE)
        case "accessory" if drive.positions:
            return fittings.SignalDecoder(pin, drive.element, drive.positions)
        case "motor":
            return fittings.Motor(pin, drive.element, drive.on_for[0])
    return fittings.Switch(pin, drive.element, frozenset(drive.on_for), drive.kind == "led", drive.flashes_for)


def _light_barriers(plan: Plan, sense: StopDetector) -> Iterator[fittings.LightBarrier]:
    for signal in (each for each in plan.signals if each.id == sense.element):
        runs = plan.runs(*(signal.approach or signal.beyond))
        for run in (run for run in runs if run.exit == signal.node):
            piece = run.pieces[-1]
            inset = min(_BEFORE_THE_SIGNAL, piece.length)
            yield fittings.LightBarrier(str(sense.pin), piece, inset if run.way == "west" else piece.length - inset)


def _rail_contacts(plan: Plan, counter: Counter, counters: list[Counter]) -> Iterator[fittings.RailContact]:
    """Places a section's contacts. A shared one lies at the joint, and the others take the ends from west to east."""
    free = plan.ends(counter.element)
    groups: Sequence[tuple[Pin, ...]] = counter.pairs or [(pin,) for pin in counter.pins]
    others = [other for other in counters if other is not counter]
    sharers = {group: {other.element for other in others if group[0] in other.pins} for group in groups}
    for group in sorted(groups, key=lambda group: not sharers[group]):
        way = "east" if group[0] in counter.exits else "west"
        at_a_sharer = [end for end in free if end.beyond in sharers[group]]
        on_its_side = [end for end in free if end.way == way]
        suitable = at_a_sharer or on_its_side or free
        if not suitable:
            return
        end = suitable[0]
        free.remove(end)
        if not counter.pairs:
            yield _rail_contact(end, group[0], _AT_THE_JOINT if sharers[group] else _JUST_INSIDE)
        elif sharers[group]:  # the outer one is the inner one of the section beyond
            yield _rail_contact(end, group[-1], _JUST_INSIDE)
        else:
            yield _rail_contact(end, group[0], _AT_THE_JOINT)
            yield _rail_contact(end, group[-1], _FURTHER_IN)


def _rail_contact(end: End, pin: Pin, inset: float) -> fittings.RailContact:
    return fittings.RailContact(str(pin), end.piece, inset if end.way == "west" else end.piece.length - inset)
