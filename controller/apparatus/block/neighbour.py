"""A neighbouring station on a hand-worked block: the buttons that send a train and block behind it."""

from collections.abc import Mapping
from dataclasses import dataclass

from controller.apparatus.block.window import need_free, window
from controller.files.document import Word
from controller.files.problems import InputError
from controller.interlocking.conditions import ALWAYS, Values, any_of, is_
from controller.interlocking.model import Need, Text
from controller.signalling import seal
from controller.signalling.builder import Builder
from controller.signalling.movement import Movements, stage_of
from controller.signalling.words import BLOCKED, FREE
from controller.signalling.working import SignalWorking, passing
from controller.track.plan import Plan

LINE = "line"
_CAPTIONS = {
    "send": Text("send a train", "trein zenden"),
    "block": Text("block behind it", "erachter blokken"),
    "unblock": Text("unblock", "ontblokken"),
    "yield": Text("give up the direction", "rijrichting afstaan"),
}


@dataclass(frozen=True)
class Neighbour:
    """The station at the far end of a hand-worked block."""

    name: str
    working: SignalWorking
    window: str  # its own blokvenster
    sent: str  # a train has left, and it has not yet blocked behind it

    @property
    def need_quiet(self) -> list[Need]:
        """The neighbour is not sending a train."""
        unblocked = Text("{} has yet to block behind its train", "{} moet nog achter zijn trein blokken")
        return [Need(~self.working.off), Need(is_(self.sent, "no"), reason=unblocked.format(self.name))]


def declare(builder: Builder, name: str, working: SignalWorking, rests: str, source: str) -> Neighbour:
    _check_no_turn(builder, [working])
    signal = working.signal.id
    blokvenster = window(builder, name, "", rests, Text.both("blokvenster"), white=FREE)
    neighbour = Neighbour(name, working, blokvenster, builder.inner(signal, "sent", "no", "yes"))
    builder.react(is_(neighbour.sent, "no"), {passing(signal): "no"})
    working.work_from(name, f"press {name}.send")
    working.when_passed(neighbour.sent, "yes")
    working.when_given_back(neighbour.sent, "no")
    working.need_to_clear(need_free(blokvenster, source), *neighbour.need_quiet)
    button(builder, name, "send", working.ask(builder), [])
    return neighbour


def _check_no_turn(builder: Builder, workings: list[SignalWorking]) -> None:
    for each in workings:
        if any(course.way != each.signal.way for course in each.courses):
            loops = ", ".join(builder.plan.reversing)
            raise InputError(
                f"{each.signal.id} belongs to a hand-worked block, and may not lead into or out of {loops}"
            )


def declare_line(builder: Builder, *ends: str) -> None:
    """Which end of a single line may send. The first does at rest."""
    values = {end: Text("from {}", "vanaf {}").format(builder.title(end)) for end in ends}
    builder.element(LINE, Text("the direction of the line", "de rijrichting"), values)


def button(builder: Builder, neighbour: str, action: str, effect: Values, needs: list[Need]) -> None:
    name = f"{neighbour}.{action}"
    caption = _CAPTIONS.get(action, Text("release the siding", "aansluiting vrijgeven"))
    builder.button(name, Text("'{}' at {}", "'{}' te {}").format(caption, neighbour), effect, needs)
    builder.control(name, "button", neighbour, "desk", action, caption=caption)


def block_button(builder: Builder, neighbour: Neighbour, movements: Movements, effect: Values, source: str) -> None:
    working = neighbour.working
    # With no detector behind its signal, the person who blocks is the one who saw the train go.
    left = is_(neighbour.sent, "yes") if movements.watched(working.sections) else working.off
    reason = Text("no train has left {}", "er is geen trein uit {} vertrokken").format(neighbour.name)
    blocked = {neighbour.sent: "no", neighbour.window: BLOCKED, working.signal.id: "stop", **effect}
    button(builder, neighbour.name, "block", blocked, [Need(left, source, reason)])


def once_per_block(builder: Builder, workings: list[SignalWorking], blokvenster: str) -> str:
    """Lets these signals clear once between them each time that their block is given."""
    _check_no_turn(builder, workings)
    used = builder.inner(blokvenster, "used", "no", "yes")
    builder.react(any_of(each.off & ~each.switched_out for each in workings), {used: "yes"})
    builder.react(is_(blokvenster, BLOCKED) & ~any_of(each.off for each in workings), {used: "no"})
    reason = Text("a signal has been cleared once for this block", "er is voor dit blok al een sein veilig gezet")
    for each in workings:
        each.when_given_back(used, "no")
        each.need_to_clear(Need(is_(used, "no"), reason=reason, when=~each.switched_out))
    return used


def entry_signals(plan: Plan, sender: Neighbour, workings: Mapping[str, SignalWorking]) -> list[SignalWorking]:
    ends = (route.runs[-1] for route in sender.working.routes)
    names = dict.fromkeys(signal.id for run in ends for signal in plan.main_signals_after(run))
    return [workings[name] for name in names]


def exit_signals(plan: Plan, name: str, workings: Mapping[str, SignalWorking]) -> list[SignalWorking]:
    return [
        working
        for working in workings.values()
        if any(plan.neighbours.get(route.runs[-1].exit) == name for route in working.routes)
    ]


def blokknopsper(
    builder: Builder,
    sper: str,
    workings: list[SignalWorking],
    rail: Word,
    movements: Movements,
    first_axle: bool = False,
) -> str:
    """Lets a train that has passed one of these signals free the blokknopsper, on the rail or once it is over it.

    Returns the variable that follows that train.
    """
    _check_no_turn(builder, workings)
    section = f"track.{rail}"
    train = builder.inner(sper, "train", "none", "coming", "on")
    for each in workings:
        if not all(section in route.sections for route in each.routes):
            cause = f"{section} is not behind {each.signal.id}, so its trains would never reach it"
            builder.report(rail.problem(cause))
        each.when_passed(train, "coming")
        each.when_given_back(train, "none")
    if movements.watched([section]):
        stage = ~is_(stage_of(section), "ahead") if first_axle else is_(stage_of(section), "leaving")
        builder.react(is_(train, "coming") & stage, {train: "on"})
        passed = ALWAYS if first_axle else ~movements.occupied(section)
        builder.react(is_(train, "on") & passed, {train: "none", sper: FREE})
    return train


def sealed_blokknopsper(
    builder: Builder, sper: str, train: str, voorbijgang: list[str], senders: list[Neighbour], unseen: list[Need]
) -> None:
    """This button frees a blokknopsper that missed its train, and blocks one that was freed with no train announced."""
    post, _, name = sper.partition(".window.")
    button = seal.sealed_button(builder, post, f"release-{name}", Text.both("blokknopsper {}").format(name))
    builder.need(f"press {button}", *unseen)
    announced = any_of(is_(each, FREE) for each in voorbijgang)
    seal.on_press(builder, button, {sper: FREE, train: "none"}, [Need(is_(sper, BLOCKED)), Need(announced)])
    quiet = [need for sender in senders for need in sender.need_quiet]
    seal.on_press(builder, button, {sper: BLOCKED}, [Need(is_(sper, FREE)), Need(~announced), *quiet])
