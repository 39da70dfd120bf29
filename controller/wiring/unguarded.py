"""Says what a wiring leaves unguarded, and what would close each gap."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from enum import Enum
from itertools import combinations

from controller.station.station import Station
from controller.track.elements import Signal
from controller.track.plan import MAIN_FEED, POWER, Plan, feed_of, polarity_of
from controller.wiring import stations
from controller.wiring.wiring import Counter, Detector, Drive, Feedback, Power, Travel, Wiring
from firmware_bridge.arduino.models import MODELS
from firmware_bridge.dcc import pins as dcc

_ROOM_TO_STOP = 2.0  # in units of the drawing


class Mishap(Enum):
    """Something that befalls a layout, in words that follow 'after'."""

    TRIP = "the booster tripped"
    OVERRUN = "a train slid past a signal"
    LIFT = "a train was lifted off"
    LEAD = "a lead was pulled out"
    SET_BACK = "a train set back over a contact"
    STOP = "the emergency stop was pressed"


@dataclass(frozen=True)
class Gap:
    """Something that a wiring cannot see or cannot stop."""

    text: str
    elements: Collection[str] = ()  # where it can lead to an accident
    mishaps: Collection[Mishap] = ()  # and after what, wherever that happens

    def __str__(self) -> str:
        return self.text


def unguarded(station: Station, wiring: Wiring) -> Iterator[Gap]:
    yield from (_undetected(station, section) for section in sorted(wiring.installation.undetected))
    if wiring.mode == "hardware":
        yield from _feeds(station, wiring)
        yield from _track_power(station, wiring)
        yield from _overruns(station)
        yield from _mechanisms(station, wiring)
        yield from _held_by_relays(station, wiring)
        yield from _detectors(wiring)
        yield from _counters(station, wiring)
        yield from _boards(wiring)
        yield from _dead_computer(wiring)


def _list(names: Iterable[str]) -> str:
    return ", ".join(names)


def _undetected(station: Station, section: str) -> Gap:
    plan = station.plan
    signals = [name for name, working in station.workings.items() if section in working.sections]
    movables = [name for name, where in plan.movables.items() if section in where]
    waiting = [signal.id for signal in plan.signals if plan.approach(signal) == section]
    losses = []
    if signals:
        losses.append(f"{_list(signals)} can clear toward a train in it")
    if movables:
        losses.append(f"{_list(movables)} can move under a train")
    if waiting:
        losses.append(f"the stop section of {_list(waiting)} can go dead under a passing train")
    losses.append("no window, lamp or order can tell whether a train is in it")
    text = f"{section} is undetected: {'; '.join(losses)}. An input '{section}: {{detector: PIN}}' closes this gap."
    return Gap(text, [section, *signals, *movables, *waiting])


def _feeds(station: Station, wiring: Wiring) -> Iterator[Gap]:
    wired = {drive.element for drive in wiring.drives}
    if MAIN_FEED not in wired:
        text = f"{MAIN_FEED} is not wired: neither the emergency stop, an overrun nor a dead controller stops a train."
        yield Gap(
            f"{text} One relay in the supply to the track closes this gap.",
            mishaps=(Mishap.OVERRUN, Mishap.LEAD, Mishap.STOP),
        )
    elif not wiring.installation.slow_output:
        yield Gap("slow is not wired: while an order stands, trains run only while order.button is held.")
    if bare := [mast[0].id for mast in station.plan.masts.values() if feed_of(mast[0].id) not in wired]:
        text = f"No stop section holds a train at {_list(bare)}: there the driver must obey."
        if wiring.roster:
            text = f"No stop section holds a train at {_list(bare)}. We stop the roster's trains there, but no other."
        yield Gap(f"{text} Each would take a relay, as {feed_of(bare[0])}.", bare)
    for road in (name for name in station.plan.roads if feed_of(name) in station.model.variables.keys() - wired):
        yield Gap(
            f"{feed_of(road)} is not wired: where no signal can hold a train, its driver must wait for the barriers."
        )
    for section in (section for section in station.plan.reversing if polarity_of(section) not in wired):
        yield Gap(f"{polarity_of(section)} is not wired: {section} then needs a reversing module of its own.")
    for section in (section for section in station.parts.halting if feed_of(section) not in wired):
        yield Gap(f"{feed_of(section)} is not wired: stop the train yourself before the siding is unlocked.", [section])


def _track_power(station: Station, wiring: Wiring) -> Iterator[Gap]:
    """With no track-power input, a train is believed to have left unless another current detector shows otherwise."""
    if any(isinstance(sense, Power) for sense in wiring.senses) or stations.names(wiring):
        return
    detectors = [sense for sense in wiring.senses if isinstance(sense, Detector)]
    by_current = [each.element for each in detectors if each.needs_power]
    if not by_current:
        return
    powerless = {each.element for each in detectors if not each.needs_power}
    cannot_show = {None, *powerless, *wiring.installation.undetected}  # None is beyond the end of the plan
    last = [name for name in by_current if any(end.beyond in cannot_show for end in station.plan.ends(name))]
    text = "There is no track-power input."
    if last:
        text += f" If the booster trips while a train is on its way out of {_list(last)}, it is taken to have left."
    yield Gap(
        f"{text} Switch the booster on before the first 'resume'."
        f" An input '{POWER}: {{detector: PIN}}' closes this gap.",
        mishaps=[Mishap.TRIP],
    )


def _overruns(station: Station) -> Iterator[Gap]:
    plan = station.plan
    hidden = []
    for signal in (mast[0] for mast in plan.masts.values() if plan.approach(mast[0])):
        section = signal.beyond.section
        if any(section in each.sections and each.signal.node != signal.node for each in station.workings.values()):
            hidden.append(signal.id)
    if hidden:
        yield Gap(
            f"A train that slides past {_list(hidden)} is not noticed if another train is in the section beyond,"
            " has just left it, or is signalled into it. No detector can tell them apart, so make these stop sections"
            " long enough.",
            hidden,
        )
    if close := [mast[0].id for mast in plan.masts.values() if stands_at_the_danger(plan, mast[0])]:
        text = (
            f"A bridge, point or derailer lies right behind {_list(close)}: a train that slides past is on it at once."
        )
        yield Gap(f"{text} Move the signal back, or make its stop section long enough.", close)


def stands_at_the_danger(plan: Plan, signal: Signal) -> bool:
    """A train that passes this signal by a little is on a bridge, point or derailer before anything can stop it."""
    piece = plan.runs_beyond(signal)[0].pieces[0]
    mechanism_follows = piece.end(signal.way) in plan.points.keys() | plan.derailers.keys()
    at_the_danger = piece.section in plan.bridges or (mechanism_follows and piece.length < _ROOM_TO_STOP)
    return at_the_danger and plan.approach(signal) is not None


def _working_drives(station: Station, wiring: Wiring) -> list[Drive]:
    """The drives of the mechanisms, without the lamps that only show them."""
    return [drive for drive in wiring.drives if drive.element in station.plan.mechanisms and drive.kind != "led"]


def _mechanisms(station: Station, wiring: Wiring) -> Iterator[Gap]:
    if timed := [sense.element for sense in wiring.senses if isinstance(sense, Travel)]:
        text = f"Without contacts, nothing notices if {_list(timed)} sticks or is pushed over."
        yield Gap(f"{text} A limit switch at each end of the throw closes this gap.", timed)
    for sense in (sense for sense in wiring.senses if isinstance(sense, Feedback) and sense.unseen):
        text = f"{sense.element} has no contact for '{sense.unseen}': if it sticks on its way there, nothing notices."
        yield Gap(f"{text} A second limit switch closes this gap.", [sense.element])
    drives = _working_drives(station, wiring)
    for drive in (each for each in drives if each.kind == "servo" and len(set(each.positions.values())) == 1):
        yield Gap(
            f"The servo of {drive.element} has one pulse width for both positions, so it never moves.", [drive.element]
        )
    sharing = {tuple(d.element for d in drives if d.pin == drive.pin): drive.kind for drive in drives}
    for names, kind in sharing.items():
        if unseen := [name for name in names if name in timed and len(names) > 1]:
            text = f"{_list(names)} hang on one {kind}: if the rod to {_list(unseen)} slips, nothing notices."
            yield Gap(f"{text} Give each end its contacts.", names)


def _held_by_relays(station: Station, wiring: Wiring) -> Iterator[Gap]:
    """A mechanism that only a relay holds moves when its board lets go of that relay."""
    drives = _working_drives(station, wiring)
    moved_otherwise = {drive.element for drive in drives if drive.kind != "relay"}
    relays = [drive for drive in drives if drive.element not in moved_otherwise]

    def held_on(kinds: Collection[str]) -> list[str]:
        return list(dict.fromkeys(relay.element for relay in relays if wiring.driver_of(relay.board).kind in kinds))

    if held := held_on(MODELS):
        yield Gap(
            f"A relay holds {_list(held)}. Opening an Arduino's port resets it, and it then lets go of its relays."
            " So these will move at 'run', 'safe' and 'doctor', also under a train. Use a servo or a twin-coil motor,"
            " or put 10 uF between RESET and GND and take that out only to flash.",
            held,
        )
    if held := held_on(("gpio", "pca9685")):
        yield Gap(
            f"A relay holds {_list(held)}. When seinhuis stops, a Pi may let go of its own pins, and OE switches a"
            " PCA9685 off. So these may move, also under a train. Use a servo, a twin-coil motor or an MCP23017.",
            held,
        )


def _detectors(wiring: Wiring) -> Iterator[Gap]:
    detectors = (sense for sense in wiring.senses if isinstance(sense, Detector))
    if unbled := [each.element for each in detectors if each.feeds and not each.bleed_resistor]:
        yield Gap(
            f"With no bleed resistor, a train on a dead stop section of {_list(unbled)} cannot be seen. Such a section"
            " may stay occupied until you have looked. 2.2k from the detector to each dead rail closes this gap.",
            unbled,
        )


def _counters(station: Station, wiring: Wiring) -> Iterator[Gap]:
    counters = [sense for sense in wiring.senses if isinstance(sense, Counter)]
    if single := [each.element for each in counters if not each.pairs]:
        yield Gap(
            f"A train that sets back or reverses in {_list(single)} is miscounted, and the section then stays occupied"
            " until you have looked. 'pairs' of contacts tell the direction.",
            single,
        )
    plan = station.plan
    counted = {each.element: each for each in counters}
    unwatched = {None, *wiring.installation.undetected}
    if outer := [name for name in single if any(end.beyond in unwatched for end in plan.ends(name))]:
        yield Gap(
            f"A train that sets back over the outer contact of {_list(outer)} gives the same two pulses as one that"
            " leaves, and the section reads clear with the train in it. Use 'pairs' or a detector there.",
            outer,
        )
    for one, other in combinations(counted, 2):
        if set(counted[one].pins) & set(counted[other].pins) and all(end.beyond != other for end in plan.ends(one)):
            yield Gap(
                f"{one} and {other} share a contact but no joint, so each counts the other's trains.", [one, other]
            )
    for each in counters:
        ends = len(plan.ends(each.element))
        watched = len(each.pairs or each.pins)
        if watched < ends:
            text = f"{each.element} has {ends} ends, but contacts at {watched}: a train can come in unseen."
            yield Gap(text, [each.element])
    on_a_pi = (each for each in counters if any(wiring.boards[pin.board].kind not in MODELS for pin in each.pins))
    if slow := [each.element for each in on_a_pi]:
        text = f"A Pi or an MCP23017 may miss a pulse of under 10 ms from the contacts of {_list(slow)}."
        yield Gap(f"{text} Put them on an Arduino's own pins, or put 1 uF across each.", slow)


def _dead_computer(wiring: Wiring) -> Iterator[Gap]:
    """A command station keeps to its last orders for ever, so something else must stop the trains if we fail."""
    names = stations.names(wiring)
    relays = (wiring.boards[each.board] for each in wiring.drives if each.element == MAIN_FEED and each.kind == "relay")
    if not names or wiring.has_heartbeat or any(board.kind in MODELS for board in relays):
        return
    if any(wiring.boards[name].watchdog for name in names):
        yield Gap(
            "If this computer or its link fails, trains run on for some 6 s, until the booster's watchdog stops them."
            f" An Arduino's relay behind the booster, as {MAIN_FEED}, takes half a second.",
            mishaps=[Mishap.LEAD],
        )
    else:
        yield Gap(
            f"If this computer or its link fails, NOTHING STOPS THE TRAINS: {_list(names)} keeps them running, and its"
            f" signals stay as they are. An Arduino's relay behind the booster, as {MAIN_FEED}, or a booster's"
            " 'watchdog' closes this gap.",
            mishaps=[Mishap.LEAD],
        )


def _boards(wiring: Wiring) -> Iterator[Gap]:
    main_feeds = [drive for drive in wiring.drives if drive.element == MAIN_FEED]
    if main_feeds and all(wiring.boards[drive.board].on for drive in main_feeds):
        yield Gap(
            f"{MAIN_FEED} is on an I2C chip, which cannot be told anything once the bus is stuck. The trains then run"
            " on. One of the Arduino's own pins closes this gap."
        )
    kept = [name for name in wiring.boards if wiring.driver_of(name).kind not in (*MODELS, *dcc.KINDS)]
    if any(drive.board in kept for drive in wiring.drives) and not wiring.has_heartbeat:
        text = f"With no heartbeat pin, the outputs of {_list(kept)} stay as they are if the controller is killed."
        yield Gap(f"{text} A 'heartbeat' pin with its watchdog relay closes this gap.", mishaps=[Mishap.LEAD])
