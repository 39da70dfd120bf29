"""What goes wrong on a layout during a simulated day."""

import random
from collections import Counter
from collections.abc import Callable
from functools import partial

from controller.emulator.railway import Railway
from controller.emulator.train import Mode, Train
from controller.interlocking.conditions import Values
from controller.operation.attendant import Attendant
from controller.operation.emulation import Emulation
from controller.operation.visitors import Visitors
from controller.signalling.halt import RUNNING
from controller.track.plan import POWER
from controller.wiring.unguarded import Mishap, stands_at_the_danger
from controller.wiring.wiring import Counter as Counting

WHO = "mischief"
_GAP_SECONDS = (60, 300)
_PATIENCE_SECONDS = 120  # a mishap waits this long for a train to come where it can befall it
_AT_THE_WORST = 0.5  # this share of the mishaps waits for the worst moment
_LEAVE_IT_STANDING = (Mishap.TRIP, Mishap.LEAD, Mishap.STOP)
_NOTICE_SECONDS = 2.5  # a visitor takes this long to notice a train that stands on a point
_SHORT_OF_THE_END, _PULLED_BACK = 0.1, 0.25  # a train that is set back stops so short, and is pulled back so far
_PULL_SECONDS = 0.3
_A_MOMENT_AWAY = 1.0  # units of the drawing


class Mishaps:
    """The bad luck of a day: dirty wheels all the time, and one thing after another that calls for the attendant."""

    def __init__(self, emulation: Emulation, attendant: Attendant, visitors: Visitors, rng: random.Random) -> None:
        self.counts: Counter[Mishap] = Counter()
        self.last: Mishap | None = None
        self._emulation, self._railway, self._clock = emulation, emulation.railway, emulation.clock
        self._attendant, self._visitors, self._rng = attendant, visitors, rng
        # Each of these tries its mishap on a train, and says whether it happened.
        self._kinds: dict[Mishap, Callable[[Train], bool]] = {
            Mishap.TRIP: lambda _: self._do(f"fail {POWER}"),
            Mishap.OVERRUN: self._overrun,
            Mishap.LIFT: lambda train: self._do(f"remove {train.name}"),
            Mishap.LEAD: self._pull_lead,
            Mishap.STOP: self._stop,
        }
        self._counted = {each.element for each in emulation.controller.wiring.senses if isinstance(each, Counting)}
        if self._counted:
            self._kinds[Mishap.SET_BACK] = self._set_back
        self._to_come: list[Mishap] = []  # each kind has its turn
        self.gap_seconds: tuple[float, float] = _GAP_SECONDS
        self._clock.call_later(0, self._plan_next)
        self._drop_out()

    def _plan_next(self) -> None:
        self._to_come = self._to_come or self._rng.sample(list(self._kinds), len(self._kinds))
        kind = self._to_come.pop()
        delay = self._rng.uniform(*self.gap_seconds)
        at_the_worst = self._rng.random() < _AT_THE_WORST
        give_up = self._clock.time() + delay + _PATIENCE_SECONDS
        self._clock.call_later(delay, partial(self._attempt, kind, at_the_worst, give_up))

    def _attempt(self, kind: Mishap, at_the_worst: bool, give_up: float) -> None:
        """Tries again until the time to give up. One that waited for the worst moment then makes do with any."""
        if self._strike(kind, at_the_worst):
            self._plan_next()
        elif self._clock.time() < give_up:
            self._clock.call_later(self._rng.uniform(0.2, 2), partial(self._attempt, kind, at_the_worst, give_up))
        elif at_the_worst:
            self._attempt(kind, False, give_up + _PATIENCE_SECONDS)
        else:
            self._plan_next()

    def _strike(self, kind: Mishap, at_the_worst: bool) -> bool:
        """Lets the mishap befall some train if all is calm, and says whether it did."""
        controller = self._emulation.controller
        is_calm = RUNNING.holds(controller.values) and not (controller.faults() or self._attendant.is_on_his_way)
        trains = [train for train in self._on_track() if not at_the_worst or self._is_at_the_worst(kind, train)]
        if not (is_calm and trains):
            return False
        train = self._rng.choice(trains)
        if not self._kinds[kind](train):
            return False
        self.counts[kind] += 1
        self.last = kind
        self._attendant.call()
        if kind is Mishap.SET_BACK or (at_the_worst and kind in _LEAVE_IT_STANDING):
            if mechanisms := self._under_tail(train):
                self._clock.call_later(_NOTICE_SECONDS, partial(self._visitors.try_to_move, mechanisms[0]))
        else:
            self._visitors.visit()  # nothing draws children to the levers like a train that has stopped
        return True

    def _under_tail(self, train: Train) -> list[str]:
        railway = self._railway
        return [name for name in railway.plan.movables if railway.mechanisms.is_part_of(name, train.pieces[0])]

    def _is_at_the_worst(self, kind: Mishap, train: Train) -> bool:
        """An overrun is worst with danger ahead. Any other mishap is with the tail on a point, for a visitor to try."""
        if kind is Mishap.OVERRUN:
            return not self._has_a_safe_way_on(train)
        watched = self._emulation.controller.station.movements.watched(train.sections)
        return len(watched) > 1 and bool(self._under_tail(train))

    def _has_a_safe_way_on(self, train: Train) -> bool:
        """Some route beyond the train's section is set, and has no other train on it."""
        railway, plan = self._railway, self._railway.plan
        taken = {section for other in self._on_track() if other is not train for section in other.sections}
        last, _ = railway.end_ahead(train)
        runs = [run for run in plan.runs(last.section, train.way) if run.pieces[-1] is last]
        routes = plan.routes(plan.runs_after(runs[0])) if runs else []
        return any(all(map(railway.is_set, each.runs)) and taken.isdisjoint(each.sections) for each in routes)

    def _on_track(self) -> list[Train]:
        return [train for train in self._railway.trains.values() if train.pieces]

    def _do(self, command: str) -> bool:
        return self._emulation.desk.run(command, WHO) is None

    def _stop(self, _: Train) -> bool:
        """Somebody presses the emergency stop, or where there is a command station perhaps the one on a handset."""
        leads = list(self._emulation.desk.leads.values())
        if leads and self._rng.random() < 0.5:
            leads[0].central.handset_stops()
            return True
        return self._do("halt")

    def _pull_lead(self, _: Train) -> bool:
        controller = self._emulation.controller
        kinds = {name: spec.kind for name, spec in controller.wiring.boards.items()}
        with_a_lead = [name for name in controller.boards if kinds.get(name) != "gpio"]
        return bool(with_a_lead) and self._do(f"fail {self._rng.choice(with_a_lead)}")

    def _overrun(self, train: Train) -> bool:
        shown = self._emulation.controller.values
        return _could_be_seen_to_overrun(self._railway, train, shown) and self._do(f"slide {train.name}")

    def _set_back(self, train: Train) -> bool:
        """Somebody lets a train run up to the end of a counted section, and pulls it back a little."""
        railway, board = self._railway, self._emulation.board
        if len(train.sections) > 1 or not train.sections <= self._counted or len(self._on_track()) > 1:
            return False
        _, distance = railway.end_ahead(train)
        if train.mode is not Mode.SIGNALS or train.to_go < 0 or distance < 1:
            return False
        train.driving = False
        railway.slide(train, distance - _SHORT_OF_THE_END)
        board.wake()

        def pull_back() -> None:
            train.turn()
            railway.slide(train, _PULLED_BACK)
            train.turn()
            board.wake()

        self._clock.call_later(_PULL_SECONDS, pull_back)
        return True

    def _drop_out(self) -> None:
        """Dirty wheels make the detector under some train read clear for a moment, every few seconds."""

        def read_clear(sections: set[str]) -> None:
            self._railway.dropped = sections
            self._emulation.board.wake()

        if occupied := sorted(section for train in self._on_track() for section in train.sections):
            read_clear({self._rng.choice(occupied)})
            self._clock.call_later(self._rng.uniform(0.05, 0.6), lambda: read_clear(set()))
        self._clock.call_later(self._rng.uniform(2, 20), self._drop_out)


def _could_be_seen_to_overrun(railway: Railway, train: Train, shown: Values) -> bool:
    """The train is coming up to a signal at stop, and no other is in the section beyond or may come into it now.

    If one is, no wiring can tell the two trains apart, and none can stop a train that slides straight onto an
    open bridge or moving blades. There would be nothing to learn from those, and `check` names the signals.
    """
    ahead = railway.signal_ahead(train)
    if not ahead or train.mode is not Mode.SIGNALS or train.stock.pushed or not train.driving or train.goal:
        return False
    plan, signal = railway.plan, ahead.mast[0]
    if railway.drivers.is_off(ahead.mast) or stands_at_the_danger(plan, signal):
        return False
    if ahead.distance > railway.supply.longest_stop_section + train.length / 2:
        return False
    section = signal.beyond.section
    if any(railway.mechanisms[name].is_moving for name, where in plan.movables.items() if section in where):
        return False
    others = [other for other in railway.trains.values() if other is not train]
    return shown[section] == "clear" and not _may_come_into(railway, section, others)


def _may_come_into(railway: Railway, section: str, trains: list[Train]) -> bool:
    """One of these trains is in the section or on an order, or a train could enter the section by one of its ends."""
    if any(section in train.sections or train.mode is Mode.ORDER for train in trains):
        return True
    for end in railway.plan.ends(section):
        is_at_neighbour = end.beyond is None
        has_train = is_at_neighbour or any(end.beyond in _reach_of(railway, train) for train in trains)
        mast = railway.plan.mast_into(end)
        is_open = railway.drivers.is_off(mast) if mast else not is_at_neighbour
        if has_train and is_open:
            return True
    return False


def _reach_of(railway: Railway, train: Train) -> set[str]:
    """The sections that the train is in, and the one that it will be in before a detector has noticed an overrun."""
    if not train.pieces:
        return set()
    piece, distance = railway.end_ahead(train)
    step = railway.mechanisms.onward(piece, train.way)
    ahead = railway.signal_ahead(train)
    is_held = ahead is not None and not railway.drivers.is_off(ahead.mast)
    if step and distance < _A_MOMENT_AWAY and not is_held:
        return {*train.sections, step.piece.section}
    return set(train.sections)
