"""What `seinhuis prove --wiring` asks the prover about one wiring."""

from collections.abc import Iterator

from controller.interlocking.conditions import Condition, any_of, is_
from controller.safety.permissions import Output
from controller.safety.prover.proof import Proof
from controller.signalling.halt import RUNNING
from controller.signalling.working import SignalWorking, points_set
from controller.station.station import Station
from controller.track.elements import Route, Run
from controller.track.plan import feed_of
from controller.wiring.drives import stays
from controller.wiring.unguarded import Gap
from controller.wiring.wiring import Detector, Drive, Wiring
from firmware_bridge.board import OFF, Pulse


def outputs(station: Station, wiring: Wiring) -> Iterator[Output]:
    """Yields each output with a safe value. A mechanism's coils and servos follow its moves, which are property 3."""
    for drive in wiring.drives:
        if drive.kind == "motor" or not stays(station.plan, drive.element):
            yield Output(drive.element, f"the {drive.kind} of {drive.element} on {drive.pin}", _is_energised(drive))


def _is_energised(drive: Drive) -> Condition:
    """Returns when the output is away from the value that its board gives it if the controller fails."""
    safe = OFF if isinstance(drive.channel, Pulse) else drive.channel.safe
    if safe == OFF:
        return any_of(when for when, value in drive.cases if value != OFF)
    return ~any_of(when for when, value in drive.cases if value == safe)


def blind_spots(station: Station, wiring: Wiring, proof: Proof) -> Iterator[Gap]:
    """Finds where a train can enter a section by a dead stop section, on which a current detector is blind.

    A blind detector keeps a train that it has already seen, so only a train that comes in there is a danger.
    """
    detectors = (sense for sense in wiring.senses if isinstance(sense, Detector) and not sense.bleed_resistor)
    blinding_feeds = {detector.element: detector.feeds for detector in detectors}

    def signal_that_blinds(working: SignalWorking, route: Route, run: Run) -> str | None:
        mast = station.plan.masts.get((run.entry, run.section))
        if not mast:
            return None
        feed = feed_of(mast[0].id)
        if feed not in blinding_feeds.get(run.section, ()):
            return None
        return None if proof.never(_comes(station, working, route, run) & is_(feed, "off")) else mast[0].id

    for working in station.workings.values():
        unseen: dict[str, str] = {}
        for route in working.routes:
            for run in route.runs:
                if signal := signal_that_blinds(working, route, run):
                    unseen[run.section] = signal
        for section, signal in unseen.items():
            yield Gap(
                f"A train that passes {working.signal.id} can come onto the dead stop section of {signal}, where the"
                f" detector of {section} does not see it. A bleed resistor there closes this gap.",
                [section],
            )


def _comes(station: Station, working: SignalWorking, route: Route, run: Run) -> Condition:
    """Returns when a train has been let onto the run, and has yet to be seen there."""
    if run is route.runs[0]:
        return working.admits & points_set(route) & ~station.movements.occupied(run.section)
    return station.movements.held_for(run) & ~station.movements.reached(*run.course) & RUNNING
