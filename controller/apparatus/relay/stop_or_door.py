"""Stop or door: the signalman says whether a train will call at a platform before a crossing.

For a train that runs through, the signal there clears as usual. For one that stops, it stays at stop and the road
stays open, until the train has had its time or the conductor asks.

The choice belongs to the train. It is keyed with a route, and each signal that the train passes hands it on.
"""

from collections.abc import Mapping

from pydantic import Field

from controller.apparatus.relay.relay_panel import RelayPanel
from controller.apparatus.relay.relay_route import Entrance
from controller.files.document import Word
from controller.files.problems import InputError
from controller.files.schema import Duration, Name, OneOrMore
from controller.interlocking.conditions import NEVER, Condition, any_of, is_
from controller.interlocking.model import Need, Text
from controller.signalling.builder import Builder
from controller.signalling.fields import Cited, SignalName
from controller.signalling.movement import Movements, stage_of
from controller.signalling.offers import TimedRoad
from controller.signalling.words import worded
from controller.signalling.working import SignalWorking


class StopOrDoorSpec(Cited):
    """The choice between a train that calls at the platform and one that runs through."""

    asked_at: OneOrMore[SignalName] = Field(description="The entrance buttons whose routes need it.")
    before_exit: bool = Field(False, description="It is pressed before the exit button, not after.")
    crossing: Name
    time: Duration = Field(description="From the train's coming, or the conductor's asking, until the signal clears.")
    conductor: bool = False


def defer_routes(specs: Mapping[Word, StopOrDoorSpec], panel: RelayPanel) -> None:
    """Where the answer comes after the exit button, the route waits for it. Call it before the panel is built."""
    for spec in specs.values():
        if not spec.before_exit:
            for name in panel.entrances.keys() & set(spec.asked_at):
                panel.entrances[name].wait_for_answer()


def build(
    builder: Builder,
    specs: Mapping[Word, StopOrDoorSpec],
    panel: RelayPanel,
    crossings: Mapping[str, TimedRoad],
    workings: Mapping[str, SignalWorking],
    movements: Movements,
) -> None:
    """Adds the two buttons, and the rules for each platform. `specs` goes by the signal at the platform."""
    if not specs:
        return
    for choice in ("stop", "door"):
        label = Text.both("'{}'").format(choice.upper())
        button = builder.element(f"{panel.post}.button.{choice}", label, worded("up"))
        builder.control(button, "button", panel.post, "lamps", "", caption=Text.both(choice.upper()))
    for name, spec in specs.items():
        working = workings.get(f"signal.{name}")
        if spec.crossing not in crossings:
            raise InputError(spec.crossing.unknown("crossing", crossings))
        if not working or not working.post or not panel.entrances.keys() >= set(spec.asked_at):
            raise InputError(name.problem("it needs a signal on the relay panel, and entrance buttons in 'asked_at'"))
        entrances = [panel.entrances[at] for at in spec.asked_at]
        state = builder.inner(working.signal.id, "calling", "no", "stop", "asked", "due", "door")
        if any(each.working is working for each in entrances):
            stops = _at_the_platform(builder, spec, panel, panel.entrances[name], state)
        else:
            stops = _Expected(builder, working, workings, movements, spec, panel).next_train_stops
        _call(builder, spec, working, state, stops, crossings[spec.crossing], movements, panel.post)


def _ask(builder: Builder, spec: StopOrDoorSpec, panel: RelayPanel, entrance: Entrance) -> str:
    """Makes the two buttons answer this entrance. Gives the variable that keeps the answer: 'given' is DOOR."""
    keyed = builder.inner(entrance.route, "criterion", "none", "given", "stop")
    reason = Text("no route asks for stop or door", "geen rijweg vraagt om stop of door")
    by_hand = ~is_(entrance.button, "up")  # on automatic, every train runs through
    # A stored state may hold a route that is set and still lacks its answer.
    moment = is_(panel.asking, entrance.name) if spec.before_exit else entrance.is_set & is_(keyed, "none")
    for choice, answer in (("door", "given"), ("stop", "stop")):
        command = f"press {panel.post}.button.{choice}"
        builder.rule(command, {keyed: answer}, only_if=Need(moment, spec.article, reason))
        for is_keyed, effect, needs in entrance.deferred:
            builder.rule(command, effect | {keyed: answer}, needs, only_if=Need(is_keyed, spec.article, reason))
    builder.react(is_(entrance.button, "normal"), {keyed: "none"})
    builder.react(~by_hand & is_(keyed, "stop"), {keyed: "given"})
    reason = Text("press STOP or DOOR first", "druk eerst STOP of DOOR")
    given = Need(~is_(keyed, "none"), spec.article, reason, by_hand)
    entrance.working.need_to_clear(given)
    if spec.before_exit:
        for exit_ in dict(entrance.exits):
            builder.need(f"press {panel.post}.exit.{exit_}", given.only_when(moment))
    return keyed


def _at_the_platform(
    builder: Builder, spec: StopOrDoorSpec, panel: RelayPanel, entrance: Entrance, state: str
) -> Condition:
    """The route starts at the platform's own signal, so the answer has no way to travel."""
    keyed = _ask(builder, spec, panel, entrance)
    builder.react(is_(keyed, "stop") & entrance.is_set & entrance.awaits_train & is_(state, "no"), {state: "stop"})
    builder.settle(is_(entrance.button, "normal") | ~entrance.awaits_train, {state: "no"})
    return is_(state, "stop", "asked")


class _Expected:
    """The trains on their way to one signal, with the answer for each: the first is `calling`, the second `next`."""

    def __init__(
        self,
        builder: Builder,
        working: SignalWorking,
        workings: Mapping[str, SignalWorking],
        movements: Movements,
        spec: StopOrDoorSpec,
        panel: RelayPanel,
        onward: "_Expected | None" = None,
        ahead: tuple[SignalWorking, ...] = (),
    ) -> None:
        """`onward` is the signal after this one, and `ahead` lists all up to the platform."""
        self._builder, signal = builder, working.signal
        self._first = builder.inner(signal.id, "calling", "no", "stop", "door") if onward else f"{signal.id}:calling"
        self._second = builder.inner(signal.id, "next", "no", "stop", "door")
        self._hand_on(working, onward)
        behind_stops, courses = NEVER, []
        for each in _signals_before(builder, working, workings):
            entrance = panel.entrances.get(each.signal.name)
            if entrance and entrance.name in spec.asked_at:
                keyed = _ask(builder, spec, panel, entrance)
                each.when_passed(self.receive(entrance.route, is_(keyed, "stop")), "yes")
                behind_stops |= is_(keyed, "stop") & entrance.is_set & entrance.awaits_train
            elif _leads_back_to(builder, each, spec.asked_at, workings, (working, *ahead)):
                before = _Expected(builder, each, workings, movements, spec, panel, self, (working, *ahead))
                behind_stops |= before.next_train_stops
            courses += each.courses
        # A train that has turned back, or was lifted off, takes its answer with it.
        held = any_of(movements.held(*course) for course in dict.fromkeys(courses))
        builder.settle(~held, {self._first: "no", self._second: "no"})
        nobody = is_(self._first, "no") & ~movements.occupied(builder.plan.approach(signal) or "")
        first_stops = is_(self._first, "stop") if onward else is_(self._first, "stop", "asked")
        self.next_train_stops: Condition = first_stops | nobody & behind_stops

    def receive(self, owner: str, stops: Condition) -> str:
        """Gives a pulse that adds a train to those expected."""
        pulse = f"{owner}:handing-on"
        places = ((self._first, is_(self._first, "no")), (self._second, ~is_(self._first, "no")))
        answers = (("stop", stops), ("door", ~stops))
        adding = ((free & so, {place: answer, pulse: "no"}) for place, free in places for answer, so in answers)
        return self._builder.pulse(owner, "handing-on", *adding)

    def _hand_on(self, working: SignalWorking, onward: "_Expected | None") -> None:
        signal = working.signal.id
        if onward:
            working.when_passed(onward.receive(signal, is_(self._first, "stop")), "yes")
        done = {self._second: "no", f"{signal}:moving-up": "no"}
        moving_up = ((is_(self._second, each), {self._first: each, **done}) for each in ("no", "stop", "door"))
        working.when_passed(self._builder.pulse(signal, "moving-up", *moving_up), "yes")


def _signals_before(
    builder: Builder, working: SignalWorking, workings: Mapping[str, SignalWorking]
) -> list[SignalWorking]:
    def leads_to_it(other: SignalWorking) -> bool:
        return any(working.signal in builder.plan.main_signals_after(route.runs[-1]) for route in other.routes)

    return list(filter(leads_to_it, workings.values()))


def _leads_back_to(
    builder: Builder,
    working: SignalWorking,
    names: list[Word],
    workings: Mapping[str, SignalWorking],
    seen: tuple[SignalWorking, ...],
) -> bool:
    """Trains from one of these entrances come past this signal."""
    before = () if working in seen else _signals_before(builder, working, workings)
    return any(
        each.signal.name in names or _leads_back_to(builder, each, names, workings, (working, *seen)) for each in before
    )


def _call(
    builder: Builder,
    spec: StopOrDoorSpec,
    working: SignalWorking,
    state: str,
    stops: Condition,
    crossing: TimedRoad,
    movements: Movements,
    post: str,
) -> None:
    """Keeps the signal at stop and the road open while a train calls at the platform."""
    signal, approach = working.signal.id, builder.plan.approach(working.signal) or ""
    if spec.conductor:
        name = signal.removeprefix("signal.")
        caption = Text("conductor {}", "conducteur {}").format(name)
        unasked = Text("the white lamp is not lit", "het witte lampje brandt niet")
        ready = Need(is_(state, "stop") & is_(f"route.{name}", "set"), spec.article, unasked)
        switch = builder.button(f"conductor.{name}", caption, {state: "asked"}, [ready])
        lamp = builder.indication(f"conductor.{name}.lamp", caption, "off", white=ready.condition)
        builder.control(switch, "button", post, "lamps", "", caption=caption, lamp=lamp)
    else:
        # While the train before it is still leaving, what is in the section is not ours.
        coming = working.signal.approach or working.signal.beyond
        has_come = any_of(is_(stage_of(section), "entered") for section in movements.watched([approach]))
        builder.settle(is_(state, "stop") & movements.held(*coming) & has_come, {state: "asked"})
    until_the_warning = max(spec.time - crossing.closing_seconds, 0)
    builder.after(until_the_warning * builder.time_scale, is_(state, "asked"), {state: "due"})
    crossing.wait_for_departure(signal, stops, is_(state, "due"))
    working.need_throughout(Need(~stops))
    working.need_to_clear(Need(crossing.warned_for(crossing.closing_seconds), when=is_(state, "due")))
