"""Says what a wiring leaves unguarded."""

from collections.abc import Iterator

from controller.plan import MAIN_FEED, feed_of
from controller.station.station import Station
from controller.wiring.wiring import Counter, Detector, Travel, Wiring
from firmware_bridge.arduino.models import MODELS


def unguarded(station: Station, wiring: Wiring) -> Iterator[str]:
    wired = {drive.element for drive in wiring.drives if drive.board in wiring.boards}
    for section in sorted(wiring.fitting.undetected):
        yield _undetected(station, section)
    if wiring.mode != "hardware":
        return
    if MAIN_FEED not in wired:
        yield f"{MAIN_FEED} is not wired: neither the emergency stop nor a dead controller stops a train."
    elif not wiring.fitting.slow_output:
        yield "slow is not wired: while an order stands, trains run only while order.button is held."
    plan = station.plan
    if bare := [mast[0].id for mast in plan.masts.values() if feed_of(mast[0].id) not in wired]:
        yield f"No stop section holds a train at {', '.join(bare)}: there the driver must obey."
    for section in station.parts.halting:
        if feed_of(section) not in wired:
            yield f"{feed_of(section)} is not wired: stop the train yourself before the siding is unlocked."
    if timed := [sense.element for sense in wiring.senses if isinstance(sense, Travel)]:
        yield f"Without contacts, nothing notices if {', '.join(timed)} sticks or is pushed over."
    for sense in wiring.senses:
        if isinstance(sense, Counter) or (isinstance(sense, Detector) and sense.blind_without):
            yield f"{sense.element} may read occupied when in doubt, until you look and give 'clear {sense.element}'."
    kept = [name for name, board in wiring.boards.items() if board.kind not in MODELS]
    if any(drive.board in kept for drive in wiring.drives) and not any(b.heartbeat for b in wiring.boards.values()):
        yield f"With no heartbeat pin, the outputs of {', '.join(kept)} stay as they are if the controller is killed."


def _undetected(station: Station, section: str) -> str:
    plan = station.plan
    signals = [name for name, working in station.workings.items() if section in working.sections]
    movables = [name for name, where in plan.movables.items() if section in where]
    waiting = [signal.id for signal in plan.signals if plan.approach(signal) == section]
    losses = [
        *([f"{', '.join(signals)} can clear toward a train in it"] if signals else []),
        *([f"{', '.join(movables)} can move under a train"] if movables else []),
        *([f"the stop section of {', '.join(waiting)} can go dead under a passing train"] if waiting else []),
        "no window, lamp or order can tell whether a train is in it",
    ]
    return f"{section} is undetected: {'; '.join(losses)}."
