"""What a route needs of the track that it crosses on a diamond."""

from collections.abc import Collection, Iterator

from controller.interlocking.conditions import Condition, any_of
from controller.interlocking.model import Need
from controller.signalling.movement import Movements
from controller.signalling.working import points_set
from controller.track.elements import Route, Run, Signal
from controller.track.plan import Plan


def crossed(
    plan: Plan, path: Route, signal: Signal | None, own: Collection[str] = ()
) -> Iterator[tuple[str, list[Run]]]:
    """Each section that the path crosses, with the runs in it that lead over the diamond.

    Left out is the track on which the only train is the one that takes the path: its own sections, those in `own`,
    and the way up to its signal.
    """
    theirs = [other for run in path.runs for other in plan.crossed_by(run)]
    if signal:
        theirs = [run for run in theirs if signal.mast not in ((run.entry, run.section), (run.exit, run.section))]
    for section in dict.fromkeys(run.section for run in theirs):
        if section not in path.sections and section not in own:
            yield section, [run for run in dict.fromkeys(theirs) if run.section == section]


def lie_for(runs: list[Run]) -> Condition:
    """The points lie for one of these runs."""
    return any_of(dict.fromkeys(points_set(Route((run,))) for run in runs))


def need_uncrossed(plan: Plan, movements: Movements, route: Route, signal: Signal | None = None) -> list[Need]:
    """No train is on its way over any of the route's diamonds, and no route is set over one."""
    return [
        need.only_when(lie_for(runs))
        for section, runs in crossed(plan, route, signal)
        for need in (movements.need_unheld(section), movements.need_unreserved(section))
    ]
