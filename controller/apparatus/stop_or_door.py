"""Stop or door: the signalman says whether a train will call at a platform before a crossing.

For a train that runs through, the signal there clears as usual. For one that stops, it stays at stop and the road
stays open, until the train has had its time or the conductor asks.
"""

from collections.abc import Mapping

from pydantic import Field

from controller.apparatus.builder import Builder
from controller.apparatus.crossing import LIGHTS_SECONDS, LOWERING_SECONDS, Crossing
from controller.apparatus.fields import Cited, SignalName
from controller.apparatus.movement import Movements
from controller.apparatus.relay_panel import RelayPanel
from controller.apparatus.words import worded
from controller.apparatus.working import Working
from controller.files.document import Word
from controller.files.problems import InputError
from controller.files.schema import Duration, Name, OneOrMore
from controller.interlocking.conditions import Condition, any_of, is_
from controller.interlocking.model import Need, Text

_CLOSING_SECONDS = LIGHTS_SECONDS + LOWERING_SECONDS


class StopOrDoorSpec(Cited):
    asked_at: OneOrMore[SignalName] = Field(description="The entrance buttons whose routes need it.")
    before_exit: bool = Field(False, description="It is pressed before the exit button, not after.")
    crossing: Name
    time: Duration = Field(description="From the train's coming, or the conductor's asking, until the signal clears.")
    conductor: bool = False


def build(
    b: Builder,
    specs: Mapping[Word, StopOrDoorSpec],
    panel: RelayPanel,
    crossings: Mapping[str, Crossing],
    workings: Mapping[str, Working],
    movements: Movements,
) -> None:
    """`specs` goes by the signal at the platform."""
    for choice in ("stop", "door") if specs else ():
        button = b.element(f"{panel.post}.button.{choice}", Text.both("'{}'").format(choice.upper()), worded("up"))
        b.control(button, "button", panel.post, "lamps", "", caption=Text.both(choice.upper()))
    for name, spec in specs.items():
        working = workings.get(f"signal.{name}")
        if spec.crossing not in crossings:
            raise InputError(spec.crossing.unknown("crossing", crossings))
        if not working or not working.post or not panel.entrances.keys() >= set(spec.asked_at):
            raise InputError(name.problem("it needs a signal on the relay panel, and entrance buttons in 'asked_at'"))
        state = b.inner(working.signal.id, "calling", "no", "stop", "asked", "due")
        expected = any_of(_ask(b, spec, panel, at, state) for at in spec.asked_at)
        starts = [panel.entrances[at].working for at in spec.asked_at]
        expected |= any_of(movements.held(s, working.signal.way) for s in _between(b, starts, working, workings))
        _call(b, spec, working, state, expected, crossings[spec.crossing], movements, panel.post)


def _between(b: Builder, starts: list[Working], end: Working, workings: Mapping[str, Working]) -> list[str]:
    """The sections that a train covers from where the choice is made to the signal at the platform."""
    sections: dict[str, None] = {}
    unwalked = [each for each in starts if each is not end]
    while unwalked:
        for route in unwalked.pop().routes:
            if route.sections[-1] not in sections:
                unwalked += [workings[s.id] for s in b.plan.main_signals_after(route.runs[-1]) if s != end.signal]
            sections |= dict.fromkeys(route.sections)
    return list(sections)


def _ask(b: Builder, spec: StopOrDoorSpec, panel: RelayPanel, name: str, state: str) -> Condition:
    """Gives the condition that this entrance is busy with a train."""
    entrance = panel.entrances[name]
    keyed = b.inner(entrance.route, "criterion", "none", "given")
    moment = is_(panel.asking, name) if spec.before_exit else entrance.is_set & is_(keyed, "none")
    reason = Text("no route asks for stop or door", "geen rijweg vraagt om stop of door")
    by_hand = ~is_(entrance.button, "up")  # on automatic, every train runs through
    for choice, calling in (("door", "no"), ("stop", "stop")):
        effect = {keyed: "given", state: calling}
        b.rule(f"press {panel.post}.button.{choice}", effect, only_if=Need(moment, spec.article, reason))
    b.react(is_(entrance.button, "normal"), {keyed: "none"})
    reason = Text("press STOP or DOOR first", "druk eerst STOP of DOOR")
    given = Need(is_(keyed, "given"), spec.article, reason, by_hand)
    entrance.working.needs.append(given)
    for exit_ in dict(entrance.exits) if spec.before_exit else ():
        b.need(f"press {panel.post}.exit.{exit_}", Need(given.condition, spec.article, reason, by_hand & moment))
    return ~is_(entrance.button, "normal") & by_hand


def _call(
    b: Builder,
    spec: StopOrDoorSpec,
    working: Working,
    state: str,
    expected: Condition,
    crossing: Crossing,
    movements: Movements,
    post: str,
) -> None:
    signal, approach = working.signal.id, b.plan.approach(working.signal) or ""
    b.settle(~expected, {state: "no"})
    working.on_entry[state] = "no"
    if spec.conductor:
        name = signal.removeprefix("signal.")
        caption = Text("conductor {}", "conducteur {}").format(name)
        unasked = Text("the white lamp is not lit", "het witte lampje brandt niet")
        ready = Need(is_(state, "stop") & is_(f"route.{name}", "set"), spec.article, unasked)
        switch = b.button(f"conductor.{name}", caption, {state: "asked"}, [ready])
        lamp = b.indication(f"conductor.{name}.lamp", caption, "off", white=ready.condition)
        b.control(switch, "button", post, "lamps", "", caption=caption, lamp=lamp)
    else:
        b.react(is_(state, "stop") & movements.reached(approach, working.signal.way), {state: "asked"})
    b.after(max(spec.time - _CLOSING_SECONDS, 0) * b.time_scale, is_(state, "asked"), {state: "due"})
    waits = is_(state, "stop", "asked")
    crossing.held_back[signal] = waits
    crossing.exempt[signal] = is_(state, "due")
    crossing.demands.append(is_(state, "due"))
    working.keeps.append(Need(~waits))
    working.needs.append(Need(crossing.warned_for(_CLOSING_SECONDS), when=is_(state, "due")))
