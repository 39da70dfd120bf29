"""Posts, and the levers in their frames."""

from collections.abc import Mapping

from pydantic import Field

from controller.apparatus import signal
from controller.apparatus.builder import Builder
from controller.apparatus.fields import Cited, KeyName, SignalName
from controller.apparatus.key import fit_lock
from controller.apparatus.words import worded
from controller.files.document import Word
from controller.files.schema import Name, Spec
from controller.interlocking.conditions import is_
from controller.interlocking.model import Need, Text


class LeverSpec(Cited):
    signal: SignalName
    key: KeyName | None = Field(None, description="Must be in the frame for the lever to move.")
    plate: str | None = Field(None, description="The text on its plate, if that is not its name.")


class PostSpec(Spec):
    name: str
    levers: dict[Name, LeverSpec] = Field(default_factory=dict)


def build(b: Builder, posts: Mapping[Word, PostSpec], workings: Mapping[str, signal.Working]) -> None:
    signals = {each.id: each for each in b.plan.signals}
    for post, post_spec in posts.items():
        for name, spec in post_spec.levers.items():
            lever, worked = f"{post}.lever.{name}", f"signal.{spec.signal}"
            label = Text("lever {}", "handel {}").format(spec.plate or name)
            working = workings.get(worked)
            if worked not in signals or (working.clears_by if working else worked in b.variables):
                cause = "has a lever already" if worked in signals else "is a distant, and follows its signal"
                b.problems.append(spec.signal.problem(f"'{spec.signal}' {cause}"))
                continue
            if working:
                _signal_lever(b, lever, label, post, working)
            else:
                b.handle(lever, label, worded("normal", "reverse"))
                signal.lantern(b, signals[worked], lever)
            b.control(lever, "lever", post, "frame", spec.plate or name, works="signal" if working else "lantern")
            if spec.key:
                # Either way the key comes out only while the signal shows stop.
                at_stop = is_(lever, "normal" if working else "reverse")
                b.need_to_move(lever, Need(fit_lock(b, spec.key, "frame", post, "frame"), spec.article))
                b.need_to_leave(f"key.{spec.key}", "frame", Need(at_stop, spec.article))


def _signal_lever(b: Builder, lever: str, label: Text, post: str, working: signal.Working) -> None:
    b.element(lever, label, worded("normal", "reverse"))
    for position, aspect in (("normal", "stop"), ("reverse", "proceed")):
        b.rule(f"set {lever} {position}", {lever: position, working.signal.id: aspect}, moves=lever)
    working.post = post
    working.clears_by = f"set {lever} reverse"
    working.release_needs.append(Need(is_(lever, "normal")))
