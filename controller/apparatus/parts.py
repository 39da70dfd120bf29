"""What a station's apparatus says of itself, for the safety properties, the panel and the autopilot."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from controller.interlocking.conditions import Condition, Is, any_of, is_
from controller.interlocking.model import Indication, Text, Variable
from controller.plan import Plan, Signal, Way


@dataclass(frozen=True)
class Fitting:
    """How the station is installed, where the rules must allow for that."""

    undetected: frozenset[str] = frozenset()
    slow_output: bool = True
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


class Parts:
    def __init__(self, plan: Plan, fitting: Fitting) -> None:
        self.plan, self.fitting = plan, fitting
        self.variables: dict[str, Variable] = {}
        self.indications: dict[str, Indication] = {}
        self.posts: dict[str, str] = {}
        self.controls: list[Control] = []
        self.alarms: list[tuple[Condition, Text]] = []
        self.keyed: dict[str, list[Is]] = {}  # for each movable with keys: that such a key is in its lock
        self.interlocked: dict[str, list[str]] = {}  # by section: the barriers that signals wait for
        self.reservations: dict[str, list[tuple[Way, Condition]]] = {}  # by section: the routes set over it
        self.unlocked_for: dict[str, Condition] = {}  # when a movable is unlocked for the train at it
        self.halts_train: set[str] = set()  # the movables whose key cuts the feed in front of them
        self.incidental: set[str] = set()  # variables that only echo the track or the time
        self.halting: dict[str, Condition] = {}  # the sections with a feed of their own, and when it is cut
        self.waits: dict[str, tuple[str, str]] = {}  # by siding key: whence its train comes, where it waits
        self.single_lines: list[list[Signal]] = []  # the signals at the two ends of each

    def label(self, name: str) -> Text:
        return self.variables[name].label

    def shows_off(self, signal: str) -> Condition:
        shown = self.indications.get(signal)
        return any_of(when for when, _ in shown.cases) if shown else ~is_(signal, "stop")
