"""What `seinhuis prove --wiring` asks the prover about one wiring."""

from collections.abc import Iterator

from controller.interlocking.conditions import Condition, any_of, is_
from controller.safety.permissions import Output
from controller.safety.prover.proof import Proof
from controller.signalling.halt import RUNNING
from controller.signalling.working import Working, points_set
from controller.station.station import Station
from controller.track.elements import Route, Run
from controller.track.plan import feed_of
from controller.wiring.drives import stays
from controller.wiring.unguarded import Gap
from controller.wiring.wiring import Detector, Drive, Wiring
from firmware_bridge.board import OFF, Pulse


def outputs(station: Station, wiring: Wiring) -> Iterator[Output]:
    """Each pin that has a safe value. The coils and servos of a mechanism follow its moves, which are property 3."""
    for drive in wiring.drives:
        if drive.kind == "motor" or not stays(station.plan, drive.element):
            yield Output(drive.element, f"the {drive.kind} of {drive.element} on {drive.pin}", _is_energised(drive))


def _is_energised(drive: Drive) -> Condition:
    """It is away from the value that its board gives it when the controller fails."""
    safe = OFF if isinstance(drive.channel, Pulse) else drive.channel.safe
    if safe == OFF:
        return any_of(when for when, value in drive.cases if value != OFF)
    return ~any_of(when for when, value in drive.cases if value == safe)


def blind_spots(station: Station, wiring: Wiring, proof: Proof) -> Iterator[Gap]:
    """A blind detector keeps a train that it has seen. So the danger is a train that comes in where it is blind."""
    detectors = (sense for sense in wiring.senses if isinstance(sense, Detector) and not sense.bleed_resistor)
    unbled = {detector.element: detector.feeds for detector in detectors}
    for working in station.workings.values():
        unseen: dict[str, str] = {}
        for route, run in ((each, run) for each in working.routes for run in each.runs):
            for facing in station.plan.masts.get((run.entry, run.section), ())[:1]:
                is_dead = is_(feed := feed_of(facing.id), "off")
                if feed in unbled.get(run.section, ()) and not proof.never(
                    _comes(station, working, route, run) & is_dead
                ):
                    unseen[run.section] = facing.id
        for section, signal in unseen.items():
            yield Gap(
                f"A train that passes {working.signal.id} can come onto the dead stop section of {signal}, where the"
                f" detector of {section} does not see it. A bleed resistor there closes this gap.",
                [section],
            )


def _comes(station: Station, working: Working, route: Route, run: Run) -> Condition:
    """A train is let onto the run, and has yet to be seen there."""
    if run is route.runs[0]:
        return working.admits & points_set(route) & ~station.movements.occupied(run.section)
    return station.movements.held_for(run) & ~station.movements.reached(*run.course) & RUNNING
