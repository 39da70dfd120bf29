"""Posts, and the levers, krukjes, trekkers and grendels in their frames."""

from collections.abc import Iterator, Mapping
from typing import Literal

from pydantic import Field

from controller.apparatus.frames import locking
from controller.apparatus.frames.locking import HandleSpec
from controller.files.document import Word
from controller.files.problems import InputError
from controller.files.schema import Name, OneOrMore, Spec
from controller.interlocking.conditions import is_
from controller.interlocking.model import Need, Text
from controller.signalling import movable
from controller.signalling.fields import DerailerName, KeyName, PointName, SignalName
from controller.signalling.halt import BOARDS_PRESENT
from controller.signalling.keys import fit_lock
from controller.signalling.site import Site
from controller.signalling.working import SignalWorking

_KINDS = {
    "krukje": Text.both("krukje {}"),
    "trekker": Text.both("trekker {}"),
    "grendel": Text.both("grendel {}"),
    "lever": Text("lever {}", "handel {}"),
}


def calling_on(signal: str) -> str:
    """The name of a signal's calling-on lever, where that is derived."""
    return f"{signal}.call"


class LeverSpec(HandleSpec):
    """A lever, and the signal, points or lock that it works."""

    signal: SignalName | None = None
    calls_on: SignalName | None = Field(None, description="Instead: the signal that it clears on sight.")
    points: OneOrMore[PointName] = Field(default_factory=list, description="A half is named as in 3.left.")
    derailers: OneOrMore[DerailerName] = Field(default_factory=list, description="Reversed, it takes them off.")
    key: KeyName | None = Field(None, description="Must be in the frame, and comes out only at stop.")
    lock: KeyName | None = Field(None, description="Must be in its place 'lock', and comes out only at rest.")
    plate: str | None = Field(None, description="The text on its plate, if that is not its name.")

    @property
    def throws(self) -> list[str]:
        return [*(f"point.{name}" for name in self.points), *(f"derailer.{name}" for name in self.derailers)]

    @property
    def works(self) -> list[str]:
        signals = [f"signal.{self.signal}"] if self.signal else []
        if self.calls_on:
            signals.append(calling_on(self.calls_on))
        return [*self.throws, *signals]


class PostSpec(Spec):
    """A post, and the handles in its frame."""

    name: str
    locking: Literal["written", "derived"] = Field(
        "written", description="derived: levers and locks follow from the track plan."
    )
    levers: dict[Name, LeverSpec] = Field(default_factory=dict)
    krukjes: dict[Name, HandleSpec] = Field(default_factory=dict)
    trekkers: dict[Name, HandleSpec] = Field(default_factory=dict)
    grendels: dict[Name, HandleSpec] = Field(default_factory=dict)

    def handles(self) -> Iterator[tuple[str, Word, HandleSpec]]:
        tables: dict[str, Mapping[Word, HandleSpec]] = {
            "krukje": self.krukjes,
            "trekker": self.trekkers,
            "lever": self.levers,
            "grendel": self.grendels,
        }
        return ((kind, name, spec) for kind, table in tables.items() for name, spec in table.items())


class Frames:
    """The handles of all the posts."""

    def __init__(self, site: Site) -> None:
        self._site, self._builder, self._orders = site, site.builder, site.orders
        self._signals, self._workings = site.spec.signals, site.workings
        self.throws: dict[str, list[str]] = {}  # by point lever

    def declare(self, posts: Mapping[Word, PostSpec]) -> None:
        has_several_frames = sum(any(each.handles()) for each in posts.values()) > 1
        for post, post_spec in posts.items():
            for kind, name, spec in post_spec.handles():
                plate = (spec.plate if isinstance(spec, LeverSpec) else None) or name
                label = _KINDS[kind].format(self._builder.bilingual(plate))
                if has_several_frames:
                    label = Text.both("{} in {}").format(label, post)
                handle = self._builder.handle(f"{post}.{kind}.{name}", label, spec.positions)
                if isinstance(spec, LeverSpec):
                    self._lever(str(post), handle, plate, spec)
                elif kind == "grendel":
                    self._builder.control(handle, "lever", post, "frame", plate, works="lock")
                else:
                    self._builder.control(handle, kind, post, "frame", plate)

    def lock(self, posts: Mapping[Word, PostSpec]) -> None:
        for post, post_spec in posts.items():
            for kind, name, spec in post_spec.handles():
                handle = f"{post}.{kind}.{name}"
                locking.build(self._builder, post, handle, spec)
                if kind == "grendel" or spec.either_way:
                    locking.keep_bolted(self._builder, post, handle, spec, self.throws, self._orders)

    def _lever(self, post: str, lever: str, plate: str, spec: LeverSpec) -> None:
        builder = self._builder
        thrown = spec.throws
        is_lantern = bool(spec.signal and self._signals[spec.signal].kind in ("lantern", "marker", "shunt"))
        if is_lantern:
            works = "lantern"
        elif spec.signal or spec.calls_on:
            works = "signal"
        else:
            works = "points" if thrown else "lock"
        builder.control(lever, "lever", post, "frame", plate, works=works)
        if spec.signal:
            self._work_signal(post, lever, spec.signal)
        if spec.calls_on:
            self._call_on(lever, spec.calls_on)
        if thrown:
            self._throw(lever, thrown, spec)
        if spec.key:
            at_stop = is_(lever, "reverse" if is_lantern else "normal")
            builder.need_to_move(lever, Need(fit_lock(builder, spec.key, "frame", post, "frame"), spec.article))
            builder.need_to_leave(f"key.{spec.key}", "frame", Need(at_stop, spec.article))
        if spec.lock:
            builder.need_to_move(lever, Need(fit_lock(builder, spec.lock, "lock", post, "frame"), spec.article))
            builder.need_to_leave(f"key.{spec.lock}", "lock", Need(is_(lever, spec.rests), spec.article))

    def _work_signal(self, post: str, lever: str, name: Word) -> None:
        builder, spec = self._builder, self._signals[name]
        if spec.kind not in ("home", "light", "group", "shunt") or spec.binds_orders_only:
            if spec.kind == "board" or not self._site.work_lantern(f"signal.{name}", lever):
                builder.report(name.problem(f"'{name}' takes no other lever"))
            return
        for working in (self._workings[f"signal.{each}"] for each in spec.of or [name]):
            working.add_lever(post, lever)
            self._pull(lever, working, on_sight=working.signal.shunting)

    def _call_on(self, lever: str, name: Word) -> None:
        working = self._workings.get(f"signal.{name}")
        if not working or not self._signals[name].calling_on or working.calling_on_lever:
            raise InputError(name.problem(f"'{name}' needs 'calling_on: true', and has only one such lever"))
        working.add_calling_on_lever(lever)
        self._pull(lever, working, on_sight=True)

    def _pull(self, lever: str, working: SignalWorking, on_sight: bool) -> None:
        builder = self._builder
        builder.also(f"set {lever} reverse", working.ask(builder))
        builder.also(f"set {lever} normal", {working.signal.id: "stop"})
        if on_sight:
            builder.run_slowly(is_(lever, "reverse"))

    def _throw(self, lever: str, thrown: list[str], spec: LeverSpec) -> None:
        builder = self._builder
        self.throws[lever] = thrown
        for name in (name for name in thrown if name not in builder.plan.movables):
            whole = (point for point in builder.plan.points.values() if name.startswith(point.id))
            halves = " and ".join(half.removeprefix("point.") for point in whole for half in point.halves)
            raise InputError(spec.problem(f"no one motor moves {name}; a lever can work {halves}"))
        builder.couple([{name: builder.plan.mechanisms[name][index] for name in thrown} for index in (0, 1)])
        if spec.rests != "normal" or builder.worked.intersection(thrown):
            builder.report(spec.problem("a point or derailer has one lever, and that rests normal"))
        sections = (section for name in thrown for section in builder.plan.movables[name])
        builder.need_to_move(lever, BOARDS_PRESENT, *self._orders.need_idle(sections))
        for index, position in enumerate(("normal", "reverse")):
            for name in thrown:
                lie = builder.plan.mechanisms[name][index]
                builder.also(f"set {lever} {position}", movable.moved(builder, name, lie))
