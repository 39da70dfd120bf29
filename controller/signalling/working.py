"""How a signal is worked. Apparatus says what it asks of a signal through the methods of `SignalWorking`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from controller.interlocking.conditions import ALWAYS, NEVER, Condition, Values, all_of, any_of, is_, matching
from controller.interlocking.model import Need, Role
from controller.signalling.builder import Builder
from controller.track.elements import Course, Route, Signal


@dataclass(eq=False)
class SignalWorking:
    """One signal with its routes, and all that levers, block instruments and panels ask of it.

    Anything may read the fields. Only the methods write them, and `signal_rules` then turns them into rules.
    """

    signal: Signal
    routes: list[Route]
    post: str | None = None

    # How the signal is asked to clear.
    asked_by: dict[str, Values] = field(default_factory=dict)  # each command, with what it is about to change
    asked_if: Condition = ALWAYS  # of several signals on one lever, this one is meant
    levers: list[str] = field(default_factory=list)  # all must be reversed; the first is the signalman's own
    calling_on_lever: str | None = None
    wanted: Condition = NEVER  # while this holds, it clears by itself
    chosen: Mapping[Route, Condition] = field(default_factory=dict)  # when a panel has set each route
    awaits_train: Condition = ALWAYS  # a panel's route is set, and its train has yet to come
    automatic: bool = False

    # How it behaves when it is off.
    on_sight: Condition = NEVER
    switched_out: Condition = NEVER
    has_direction: Condition = ALWAYS

    # What it needs.
    needs: list[Need] = field(default_factory=list)  # only to clear
    keeps: list[Need] = field(default_factory=list)  # to clear, and to stay off
    pauses: list[Need] = field(default_factory=list)  # the same, but it clears again by itself
    release_needs: list[Need] = field(default_factory=list)  # for its sealed release

    # What else changes when it falls.
    to_clear_again: Values = field(default_factory=dict)  # for a pause
    on_entry: dict[str, str] = field(default_factory=dict)  # behind its train
    given_back: dict[str, str] = field(default_factory=dict)  # before its train came

    @property
    def off(self) -> Condition:
        return ~is_(self.signal.id, "stop")

    @property
    def admits(self) -> Condition:
        """A train may come past the signal. Switched out, that is only so for the way that has the direction."""
        return self.off & (~self.switched_out | self.has_direction)

    @property
    def sections(self) -> list[str]:
        return list(dict.fromkeys(section for route in self.routes for section in route.sections))

    @property
    def courses(self) -> list[Course]:
        return list(dict.fromkeys(run.course for route in self.routes for run in route.runs))

    @property
    def sight_aspect(self) -> str:
        """A shunt signal has only one aspect besides stop."""
        return "proceed" if self.signal.shunting else "sight"

    @property
    def shows_sight(self) -> Condition:
        return is_(self.signal.id, self.sight_aspect) if self.on_sight != NEVER else NEVER

    @property
    def is_pulled(self) -> Condition:
        calls_on = is_(self.calling_on_lever, "reverse") if self.calling_on_lever else NEVER
        return all_of(is_(lever, "reverse") for lever in self.levers) | calls_on

    @property
    def restored(self) -> list[Need]:
        """The signalman has put its lever back."""
        return [Need(is_(lever, "normal")) for lever in (*self.levers[:1], self.calling_on_lever) if lever]

    def leads_over(self, route: Route) -> Condition:
        """The points choose this one of the signal's routes."""
        return points_set(route) if len(self.routes) > 1 else ALWAYS

    def cleared_for(self, route: Route) -> Condition:
        return all_of([points_set(route), self.chosen.get(route, ALWAYS), self.off])

    def need_to_clear(self, *needs: Need) -> None:
        """The signal also needs these before it clears. Once it is off, they no longer matter."""
        self.needs += needs

    def need_throughout(self, *needs: Need) -> None:
        """The signal needs these to clear, and falls when one fails."""
        self.keeps += needs

    def pause_for(self, need: Need) -> None:
        """The signal falls while this fails, and clears again by itself once it is met."""
        self.pauses.append(need)

    def need_to_release(self, *needs: Need) -> None:
        """The signal's sealed release also needs these."""
        self.release_needs += needs

    def when_passed(self, name: str, value: str) -> None:
        """A train that passes the signal also gives this variable this value."""
        self.on_entry[name] = value

    def when_given_back(self, name: str, value: str) -> None:
        """The variable takes this value if the signal falls for a fault, or is released, before its train came."""
        self.given_back[name] = value

    def keep_routes(self, test: Callable[[Route], bool]) -> None:
        """The signal serves only those of its routes that pass this test."""
        self.routes = list(filter(test, self.routes))

    def answer_only_if(self, condition: Condition) -> None:
        """Of several signals on one lever, this is the one that is meant while the condition holds."""
        self.asked_if = condition

    def work_from(self, post: str, command: str) -> None:
        """This post works the signal, with a command that is refused unless it may clear."""
        self.post = post
        self.asked_by[command] = {}

    def add_lever(self, post: str, lever: str) -> None:
        """A second lever stands in an outer post, and is never refused for what the track shows."""
        if not self.levers:
            self.work_from(post, f"set {lever} reverse")
        self.levers.append(lever)

    def add_calling_on_lever(self, lever: str) -> None:
        """This lever clears the signal on sight, in place of its own."""
        self.calling_on_lever = lever
        self.asked_by[f"set {lever} reverse"] = {lever: "reverse"}
        self.admit_on_sight(is_(lever, "reverse"))

    def follow_routes(
        self, post: str, chosen: Mapping[Route, Condition], wanted: Condition, awaits_train: Condition, again: Values
    ) -> None:
        """A panel sets its routes, each while its `chosen` holds, and the signal clears by itself while it is `wanted`.

        The effect `again` lets it clear once more after a pause.
        """
        self.post, self.routes, self.chosen = post, list(chosen), chosen
        self.wanted, self.awaits_train, self.to_clear_again = wanted, awaits_train, again

    def admit_on_sight(self, when: Condition) -> None:
        """While this holds, the signal clears on sight, and the last section of its route may hold a train."""
        self.on_sight = when

    def switch_out(self, when: Condition, has_direction: Condition) -> None:
        """While its post is switched out, the signal stays off for train after train that has the direction."""
        self.switched_out, self.has_direction = when, has_direction

    def automate(self, post: str) -> None:
        """The signal is off whenever its section is free, and gives way to any route or order over its track."""
        self.automatic, self.wanted, self.post = True, ALWAYS, post
        self.need_throughout(Need(any_of(map(points_set, self.routes))))

    def ask(self, builder: Builder) -> dict[str, str]:
        """Gives the effect that makes the signal try once to clear. An arm never rises by itself."""
        if (name := f"{self.signal.id}:asked") not in builder.variables:
            builder.inner(self.signal.id, "asked", "no", "yes", role=Role.PULSE)
        return {name: "yes"}


def passing(signal: str) -> str:
    """The variable that says that a train is still coming past this neighbour's exit signal."""
    return f"{signal}:passing"


def release_button(working: SignalWorking) -> str:
    return f"{working.post}.button.release-{working.signal.name}"


def points_set(route: Route) -> Condition:
    """The route's points have been told to lie for it. Its derailers and bridges are not asked about."""
    return matching({name: value for name, value in route.lies.items() if name.startswith("point.")})
