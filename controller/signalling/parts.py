"""What a station's apparatus says of itself, for the safety properties, the panel and the autopilot."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from controller.interlocking.conditions import NEVER, Condition, Is, any_of, is_
from controller.interlocking.model import Indication, Need, Text, Variable
from controller.track.elements import Lies, Route, Signal, Way
from controller.track.plan import Plan

USUAL_POST = Text("Signal box", "Seinhuis")  # the name that `new` and the editor give to a first post
# We add these to the name of a point or a signal ourselves, for its halves or its calling-on lever.
_ENDINGS = {"left": "links", "right": "rechts", "east": "oost", "call": "roz"}


@dataclass(frozen=True)
class Installation:
    """What a wiring or a link changes in a station's rules, such as a section that has no detector."""

    undetected: frozenset[str] = frozenset()
    slow_output: bool = True  # a train can be made to run slowly, on an order or on sight
    linked: frozenset[str] = frozenset()  # the neighbours that are another seinhuis


@dataclass(frozen=True)
class Control:
    """Something that the panel draws at a post."""

    id: str
    kind: str
    post: str
    group: str  # the piece of furniture that it is mounted on
    plate: str
    details: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Reservation:
    """A route that may be set over a section."""

    signal: str
    way: Way
    when: Condition


@dataclass(frozen=True)
class BlockEntry:
    """A way into a block section, and what an order needs to take it."""

    post: str  # that answers for the block
    is_taken_by: Callable[[Route], bool]
    needs: list[Need]


@dataclass(frozen=True)
class Token:
    """A key that lets one train onto the open line, and back, without the block."""

    admits: Condition
    is_away: Condition


@dataclass(frozen=True)
class LineSiding:
    """A siding on the open line, as the autopilot must know it."""

    served_from: str
    waits_on: str  # the section where its train stands while the guard unlocks
    locked_in: Condition  # its train is locked in, and others may pass


class StationParts:
    """The inventory of a compiled station: its elements, its controls, and what works, locks and feeds what.

    The apparatus fills it in through the methods. Anything may read the fields.
    """

    def __init__(
        self, plan: Plan, installation: Installation, posts: Mapping[str, str], dutch: Mapping[str, str]
    ) -> None:
        self.plan, self.installation, self.posts = plan, installation, posts
        self._dutch = {USUAL_POST.en: USUAL_POST.nl, **dutch}
        self.variables: dict[str, Variable] = {}
        self.indications: dict[str, Indication] = {}
        self.controls: list[Control] = []
        self.alarms: list[tuple[Condition, Text]] = []
        self.worked: set[str] = set()  # the mechanisms that something moves
        self.keyed: dict[str, list[Is]] = {}  # by movable: the keys in their locks that free it
        self.unlocked_for: dict[str, Condition] = {}  # by movable: it is unlocked for the train at it
        self.halts_train: set[str] = set()  # the movables whose key cuts the feed in front of them
        self.coupled: dict[str, list[str]] = {}  # by point or derailer: all that its handle throws
        self._positions: dict[str, list[Lies]] = {}  # by point or derailer: the ways that its handle can lay them
        self.interlocked: dict[str, list[str]] = {}  # by section: the barriers that must be closed for a train
        self.reservations: dict[str, list[Reservation]] = {}  # by section
        self.halting: dict[str, Condition] = {}  # by section: when its own feed is dead
        self.on_sight: list[Condition] = []  # each holds while some route is set on sight
        self.incidental: set[str] = set()  # the variables that the prover need not explore
        self.sidings: dict[str, LineSiding] = {}  # by their keys
        self.single_lines: list[list[Signal]] = []
        self.block_entries: list[BlockEntry] = []
        self.tokens: dict[str, Token] = {}  # by the first section of their line

    def alarm(self, when: Condition, words: Text) -> None:
        """A fault shows while this holds."""
        self.alarms.append((when, words))

    def mark_worked(self, mechanism: str) -> None:
        """Something moves this mechanism."""
        self.worked.add(mechanism)

    def unlock_with(self, movable: str, keys: list[Is], train_stands: Condition = NEVER) -> None:
        """The movable is free while one of these keys is in its lock. On the open line a train may stand at it then."""
        self.keyed[movable] = keys
        self.unlocked_for[movable] = train_stands & any_of(keys)
        if train_stands != NEVER:
            self.halts_train.add(movable)

    def couple(self, positions: list[Lies]) -> None:
        """One handle lays its points in each of these ways, so a signal needs all of them detected."""
        for name in positions[0] if positions else ():
            self.coupled[name], self._positions[name] = list(positions[0]), positions

    def wait_for_barriers(self, barriers: str) -> None:
        """Signals and orders over their road need these barriers closed."""
        for section in self.plan.barriers[barriers]:
            self.interlocked.setdefault(section, []).append(barriers)

    def reserve(self, signal: Signal, route: Route, when: Condition) -> None:
        """While this holds the route is set, and its train has yet to come."""
        for run in route.runs:
            self.reservations.setdefault(run.section, []).append(Reservation(signal.id, run.way, when))

    def cut_feed(self, section: str, when: Condition) -> None:
        """The section has a feed of its own, which is dead while this holds."""
        self.halting[section] = when

    def run_slowly(self, when: Condition) -> None:
        """A route is set on sight while this holds."""
        self.on_sight.append(when)

    def mark_incidental(self, *names: str) -> None:
        """These variables only echo the track or the time, so the prover need not explore them."""
        self.incidental.update(names)

    def add_siding(self, key: str, siding: LineSiding) -> None:
        self.sidings[key] = siding

    def add_single_line(self, *ends: Signal) -> None:
        """These signals stand at the two ends of a single line."""
        self.single_lines.append(list(ends))

    def add_block_entry(self, entry: BlockEntry) -> None:
        self.block_entries.append(entry)

    def add_token(self, first_section: str, token: Token) -> None:
        self.tokens[first_section] = token

    def label(self, name: str) -> Text:
        return self.variables[name].label

    def translated(self, words: str) -> Text:
        """Words from the station file, with the Dutch that its `dutch` table has for them."""
        return Text(words, self._dutch.get(words) or words)

    def title(self, post: str) -> Text:
        return self.translated(self.posts[post])

    def bilingual(self, name: str) -> Text:
        """A name from the station file. Where there is no Dutch for the whole, there may be for each part of it."""
        first, *endings = name.split(".")
        in_dutch = [self.translated(first).nl, *(self.translated(each).nl for each in endings)]
        if endings and in_dutch[-1] == endings[-1]:
            in_dutch[-1] = _ENDINGS.get(endings[-1], endings[-1])
        return Text(name, self._dutch.get(name) or ".".join(in_dutch))

    def spoken(self, element: str) -> Text:
        """An element's name as people say it, without the kind in front."""
        return self.bilingual(element.partition(".")[2])

    def coupled_to(self, route: Route) -> list[str]:
        """The points and derailers off this route that move with one that is on it."""
        partners = (other for name in route.lies for other in self.coupled.get(name, ()))
        return [name for name in dict.fromkeys(partners) if name not in route.lies]

    def can_lay(self, lies: Lies) -> bool:
        """Each handle has a position in which its points lie so."""
        return all(
            any(all(lies.get(name, value) == value for name, value in each.items()) for each in self._positions[name])
            for name in lies.keys() & self._positions.keys()
        )

    def shows_off(self, signal: str) -> Condition:
        shown = self.indications.get(signal)
        return any_of(when for when, _ in shown.cases) if shown else ~is_(signal, "stop")
