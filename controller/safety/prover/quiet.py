"""The station with no train anywhere, every seal broken, and mechanisms that do as they are told."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial

from oxidd.bdd import BDDFunction as Bdd

from controller.interlocking.conditions import Values
from controller.interlocking.engine import Command, Event, Expiry, Reading
from controller.safety.prover import variables
from controller.safety.prover.circuit import Wire
from controller.safety.prover.encoding import Encoding
from controller.safety.prover.locking import Locking, View
from controller.safety.prover.outcome import Outcome
from controller.safety.prover.parts import Part
from controller.safety.prover.reach import Graph, Relation
from controller.safety.prover.steps import Step, Steps
from controller.signalling.movable import reading
from controller.station.station import Station

_MOST_FIRINGS = 40  # of one reaction in one move, over all states together


def _cancels(part: Part, relation: Relation) -> bool:
    is_timer = isinstance(relation.event, Expiry)
    return relation.event == part.cancel or (is_timer and not relation.written.isdisjoint(part.variables))


class QuietStation:
    """The moves of the locking on a station without trains, in which to seek a way to a state or back to rest.

    A move is a command or a timer with all the reactions that follow it: the engine's step, on all states at once.
    """

    def __init__(
        self,
        station: Station,
        steps: Steps,
        encoding: Encoding,
        locking: Locking,
        rest: Values,
        kept: int,
        tick: Callable[[], None],
    ) -> None:
        """Only the variables of the `encoding` leave their `rest`, and only those that are `kept` matter at all."""
        self._steps, self._circuit, self._encoding, self._locking = steps, steps.circuit, encoding, locking
        self._seals, self._mechanisms, self._tick = variables.seals(station), station.plan.mechanisms.keys(), tick
        self._watchers = station.model.reaction_watchers
        self._reactions = {step.rank: step for step in steps.reactions if step.writes & kept}
        self._at_rest = encoding.cube(encoding.rest)
        self._before = Outcome(self._circuit, encoding)
        for name in self._circuit.names:
            still = {"unsealed" if name in self._seals else rest[name]: encoding.true}
            self._before[name] = encoding.having.get(name, still)
        for name in self._mechanisms:
            self._before[reading(name)] = self._before[name]
        self._settled: dict[Bdd, None] = {}
        self._known: dict[str, list[View]] = defaultdict(list)  # under each variable, what holds of it in fact
        self._learn()
        events = (step for step in steps.events if step.writes & kept and step not in steps.giving)
        self.moves = [move for step in events if not isinstance(step.event, Reading) for move in self._move(step)]
        self._shared = variables.shared(station)
        self._graph = Graph(encoding, self.moves, self._shared, tick)

    def states(self, wire: Wire) -> Bdd:
        return self._before.of(wire)

    def from_rest(self, idle: Collection[Part] = ()) -> Bdd:
        """The states that are reached while these parts are left alone."""
        return self._leaving_alone(idle).forward(self._at_rest)

    def _leaving_alone(self, idle: Collection[Part]) -> Graph:
        if not idle:
            return self._graph
        names = frozenset[str]().union(*(part.variables for part in idle))
        still = self._encoding.cube({name: self._encoding.rest[name] for name in names})
        moves = (move for move in self.moves if (move.after(still) & still).satisfiable())
        return Graph(self._encoding, moves, self._shared, self._tick)

    def dead_ends(self, parts: Iterable[Part]) -> Bdd:
        """The states from which there is no way back to rest.

        Putting things back one by one leaves few states. Only if that shows no way to rest are all ways tried.
        """
        encoding = self._encoding
        cancelled = encoding.true
        for part in parts:
            goal = cancelled & encoding.cube({name: encoding.rest[name] for name in part.variables})
            if not self._may_occur(cancelled & ~self._graph.backward(goal, cancelled, partial(_cancels, part))):
                cancelled = goal
        cancelled = self._put_back(cancelled)
        known = [*(view.reachable for view in self._locking.views), *self._settled]
        for some in dict.fromkeys((cancelled, encoding.true)):
            among = encoding.all(some & each for each in known)
            dead = among & ~self._graph.backward(self._at_rest, within=among)
            if not dead.satisfiable():
                break
        return dead

    def _put_back(self, cancelled: Bdd) -> Bdd:
        """Adds each variable that a single move can always bring to rest, without stirring those that are so."""
        encoding, writers = self._encoding, defaultdict(list)
        for move in self.moves:
            for name in move.written:
                writers[name].append(move)
        left, count = list(writers), None
        while count != len(left):
            count = len(left)
            for name in left.copy():
                goal = cancelled & encoding.cube({name: encoding.rest[name]})
                is_near = encoding.any([goal, *(move.before(goal) for move in writers[name])])
                if not self._may_occur(cancelled & ~is_near):
                    cancelled = goal
                    left.remove(name)
        return cancelled

    def steps_to(self, states: Bdd, idle: Collection[Part] = ()) -> list[Event] | None:
        events = self._leaving_alone(idle).trace(self._at_rest, states)
        return events and list(self._unsealing(events))

    def _learn(self) -> None:
        """In a real state no reaction is waiting, and the locking stands as it can."""
        views = []
        for step in self._reactions.values():
            settled = ~self._before.all_of(step.needs)
            if settled != self._encoding.true and settled not in self._settled:
                self._settled[settled] = None
                views.append(View(self._encoding, sorted(self._read_by(step.reads)), settled))
        for view in (*views, *self._locking.views):
            for name in view.names:
                self._known[name].append(view)

    def _may_occur(self, states: Bdd) -> bool:
        """Says whether one of these states agrees with all that is known.

        Only the knowledge that rules out an example is taken in, since all of it at once would not fit.
        """
        while states.satisfiable():
            self._tick()
            example = self._encoding.off_rest(states)
            pattern = self._encoding.state(example)
            known = dict.fromkeys(fact for name in example for fact in self._known[name])
            against = next((fact for fact in known if not fact.admits(pattern)), None)
            if against is None:
                return True
            states &= against.reachable
        return False

    def _read_by(self, mask: int) -> set[str]:
        """The variables of the locking among these. A mechanism stands for its reading."""
        return self._encoding.bits.keys() & {name.removesuffix(reading("")) for name in self._circuit.named(mask)}

    def _move(self, step: Step) -> Iterator[Relation]:
        possible = self._before.all_of(step.needs)
        if not possible.satisfiable():
            return
        after = Outcome(self._circuit, self._encoding, self._before)
        possible, reads = self._react(after, possible, after.assign(self._encoding.true, step.effect))
        for name in sorted(after.values.keys() & self._mechanisms):
            after[reading(name)] = after[name]
            possible, more = self._react(after, possible, [reading(name)])
            reads |= more
        if outcome := {name: after[name] for name in after.values.keys() & self._encoding.bits.keys()}:
            yield Relation(self._encoding, step.event, possible, outcome, self._read_by(reads | step.reads))

    def _react(self, after: Outcome, possible: Bdd, changed: list[str]) -> tuple[Bdd, int]:
        """As in the engine: of the reactions that a change may have woken, the first goes first.

        Gives the states in which they come to an end, and the variables that they read.
        """
        waiting = self._watchers.of(changed) & self._reactions.keys()
        fired: Counter[int] = Counter()
        reads = 0
        queue = sorted(waiting)
        while queue:
            step = self._reactions[heapq.heappop(queue)]
            waiting.remove(step.rank)
            fires = after.all_of(step.needs)
            if not fires.satisfiable():
                continue
            # In a real state no reaction waited before the event. Leaving other states out keeps the functions small.
            fires &= ~self.states(step.waiting)
            if self._may_occur(fires & possible):
                reads |= step.reads
                fired[step.rank] += 1
                if fired[step.rank] > _MOST_FIRINGS:
                    possible &= ~fires
                    continue
                woken = self._watchers.helped_by(after.assign(fires, step.effect), step.effect)
                for rank in (woken & self._reactions.keys()) - waiting:
                    heapq.heappush(queue, rank)
                    waiting.add(rank)
        return possible, reads

    def _unsealing(self, events: list[Event]) -> Iterator[Event]:
        for event in events:
            if isinstance(event, Command) and (name := event.text.removeprefix("press ")) in self._seals:
                yield Command(f"unseal {name}")
            yield event
