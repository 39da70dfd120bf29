"""What joins two posts besides the block: window pairs, a key's release for a distant siding, and bells."""

from dataclasses import replace

from pydantic import Field

from controller.apparatus.block.window import need_free, window
from controller.files.document import Word
from controller.files.problems import InputError
from controller.files.schema import Name, OneOrMore, Spec
from controller.interlocking.conditions import is_
from controller.interlocking.model import Need, Text
from controller.signalling import seal
from controller.signalling.builder import Builder
from controller.signalling.fields import Cited, KeyName, PostName, SectionName
from controller.signalling.keys import fit_lock
from controller.signalling.order import Orders
from controller.signalling.parts import Token
from controller.signalling.site import Apparatus, Site
from controller.signalling.words import BLOCKED, FREE, worded
from controller.track.elements import Way
from controller.track.plan import Plan

_RING_SECONDS = 1.5


class WindowPairSpec(Cited):
    """Direction windows. Operating one frees the other."""

    free: Name = Field(description="The one that is free at rest, as in T.3.")
    blocked: Name
    caption: str = ""
    white_at: PostName = Field(description="The post whose window shows white when it is free.")


class SidingReleaseSpec(Cited):
    """A wisselvenster: with our key in the instrument, it frees the key that is kept at a siding."""

    post: PostName
    window: Name
    key: KeyName = Field(description="Goes to its place 'instrument'.")
    siding: PostName
    siding_key: KeyName = Field(description="Rests there, in its place 'cabinet'.")
    line: OneOrMore[SectionName] = Field(description="Must be empty for our key to go to the guard of a train.")


def _post_of(builder: Builder, name: Word) -> str:
    if name not in builder.posts:
        raise InputError(name.unknown("post", builder.posts))
    return str(name)


def _pair(builder: Builder, first: str, second: str, source: str) -> None:
    for own, other in ((first, second), (second, first)):
        builder.rule(f"press {own}", {own: BLOCKED, other: FREE}, [need_free(own, source)])


def _window_pair(builder: Builder, spec: WindowPairSpec) -> None:
    ends = []
    for written, rests in ((spec.free, FREE), (spec.blocked, BLOCKED)):
        post, _, number = written.partition(".")
        _post_of(builder, written.respelt(post))
        white = FREE if post == spec.white_at else BLOCKED
        ends.append(window(builder, post, number, rests, Text.both(spec.caption), white=white))
    _pair(builder, ends[0], ends[1], spec.article)


def _siding_release(builder: Builder, spec: SidingReleaseSpec) -> None:
    source = spec.article
    ours = window(builder, spec.post, spec.window, FREE, builder.title(spec.siding))
    theirs = window(builder, spec.siding, "", BLOCKED, Text("give back", "teruggeven"))
    _pair(builder, ours, theirs, source)
    for name, key, place, post in (
        (ours, spec.key, "instrument", spec.post),
        (theirs, spec.siding_key, "cabinet", spec.siding),
    ):
        in_place = fit_lock(builder, key, place, post, "keys" if name == ours else "block")
        builder.need(f"press {name}", Need(in_place, source))
        builder.need_to_leave(in_place.variable, place, need_free(name, source))


def _way_onto(plan: Plan, line: list[str]) -> Way:
    """The way of the trains that our signals send onto this stretch of open line."""
    for signal in plan.signals:
        is_in_the_station = plan.approach(signal) not in (None, *line)
        if is_in_the_station and any(line[0] in route.sections for route in plan.routes_of(signal)):
            return signal.way
    return "east"


def _token(builder: Builder, spec: SidingReleaseSpec, orders: Orders) -> None:
    """A key with a place 'train' goes out once the train before is gone, and comes home only with its own."""
    key, source = f"key.{spec.key}", spec.article
    places = builder.variables[key].values
    if "train" not in places:
        return
    with_guard = fit_lock(builder, spec.key, "train", spec.post, "keys")
    home = builder.variables[key].rest
    away = builder.inner(key, "away", "no", "yes")
    train = builder.inner(key, "train", "home", "out")
    builder.react(with_guard, {away: "yes"})
    builder.react(is_(key, home), {away: "no"})
    line = [f"track.{section}" for section in spec.line]
    builder.add_token(line[0], Token(with_guard & is_(train, "home"), is_(away, "yes")))
    outward = _way_onto(builder.plan, line)
    builder.react(is_(away, "yes") & orders.taking_onto(line, outward), {train: "out"})
    builder.react(orders.bringing_back(line, outward), {train: "home"})

    idle = [replace(need, source=source) for need in orders.need_idle(line)]
    not_back = Need(is_(train, "home"), source, Text("its train is not back", "zijn trein is nog niet terug"))
    builder.need(f"set {key} train", *(need.only_when(is_(away, "no")) for need in idle))
    for place in (home, "instrument"):
        builder.need(f"set {key} {place}", *(need.only_when(is_(away, "yes")) for need in (*idle, not_back)))
    if "lock" in places:
        not_there = Text("no train has taken it to {}", "geen trein heeft hem naar {} gebracht").format(spec.siding)
        builder.need(f"set {key} lock", Need(is_(train, "out"), source, not_there))
    button = seal.sealed_button(builder, spec.post, f"release-{spec.key}", builder.label(key))
    seal.on_press(builder, button, {train: "home"}, idle)


def _bells(builder: Builder, first: Word, second: Word) -> None:
    """A bell and a plunger at each end."""
    for here, there in ((_post_of(builder, first), second), (_post_of(builder, second), first)):
        label = Text("the bell from {}", "de wekker van {}").format(there)
        bell = builder.element(f"{here}.bell.{there}", label, worded("off", "on"))
        builder.after(_RING_SECONDS, is_(bell, "on"), {bell: "off"})
        label = Text("the plunger that rings {}", "de wekknop naar {}").format(there)
        plunger = builder.button(f"{here}.ring.{there}", label, {f"{there}.bell.{here}": "on"}, [])
        builder.control(bell, "wekker", here, "block", there, rings=plunger)


class InstrumentTables(Spec):
    """What a station file may say of the windows and bells between its own posts."""

    window_pairs: list[WindowPairSpec] = Field(default_factory=list)
    siding_releases: dict[Name, SidingReleaseSpec] = Field(default_factory=dict)
    bells: dict[Name, list[Name]] = Field(default_factory=dict, description="For a post, those that it can ring.")


class Instruments(Apparatus[InstrumentTables]):
    """Window pairs, siding releases and bells. A release's token must exist before the block that honours it."""

    tables = InstrumentTables

    def declare(self, site: Site) -> None:
        builder = site.builder
        for pair in self.spec.window_pairs:
            _window_pair(builder, pair)
        for release in self.spec.siding_releases.values():
            _token(builder, release, site.orders)
            _siding_release(builder, release)
        for post, others in self.spec.bells.items():
            for other in others:
                _bells(builder, post, other)
