"""A neighbouring station on a hand-worked block: the buttons that send a train and block behind it."""

from dataclasses import dataclass

from controller.apparatus.builder import Builder
from controller.apparatus.halt import RUNNING
from controller.apparatus.movement import Movements
from controller.apparatus.signal import Working
from controller.apparatus.window import BLOCKED, need_free, window
from controller.interlocking.conditions import Values, is_
from controller.interlocking.model import Need, Text

_PASSING_SECONDS = 5  # the fiddle yard has no detector, so a pushed train gets this long to leave
_CAPTIONS = {
    "send": Text("send a train", "trein zenden"),
    "block": Text("block behind it", "erachter blokken"),
    "unblock": Text("unblock", "ontblokken"),
    "yield": Text("give up the direction", "rijrichting afstaan"),
}


@dataclass(frozen=True)
class Neighbour:
    name: str
    working: Working
    window: str  # its own blokvenster
    sent: str  # a train has left, and it has not yet blocked behind it

    @property
    def need_quiet(self) -> list[Need]:
        """It is not sending a train."""
        unblocked = Text("{} has yet to block behind its train", "{} moet nog achter zijn trein blokken")
        return [Need(~self.working.off), Need(is_(self.sent, "no"), reason=unblocked.format(self.name))]


def passing(neighbour: str) -> str:
    return f"signal.{neighbour}:passing"


def declare(b: Builder, name: str, working: Working, rests: str, source: str) -> Neighbour:
    signal = working.signal.id
    blokvenster = window(b, name, "block", rests, Text("blokvenster", "blokvenster"))
    neighbour = Neighbour(name, working, blokvenster, b.inner(signal, "sent", "no", "yes"))
    leaving = b.inner(signal, "passing", "no", "yes")
    b.after(_PASSING_SECONDS, is_(leaving, "yes"), {leaving: "no"})
    b.react(~RUNNING | is_(neighbour.sent, "no"), {leaving: "no"})
    working.post = name
    working.clears_by = f"press {name}.send"
    working.on_entry |= {neighbour.sent: "yes", leaving: "yes"}
    working.given_back[neighbour.sent] = "no"
    button(b, name, "send", {signal: "proceed"}, [need_free(blokvenster, source), *neighbour.need_quiet])
    return neighbour


def button(b: Builder, neighbour: str, action: str, effect: Values, needs: list[Need]) -> None:
    name = f"{neighbour}.{action}"
    caption = _CAPTIONS.get(action, Text("release the siding", "aansluiting vrijgeven"))
    b.button(name, Text("'{}' at {}", "'{}' te {}").format(caption, neighbour), effect, needs)
    b.control(name, "button", neighbour, "desk", action, caption=caption)


def block_button(b: Builder, neighbour: Neighbour, movements: Movements, effect: Values, source: str) -> None:
    working = neighbour.working
    # With no detector behind its signal, the person who blocks is the one who saw the train go.
    left = is_(neighbour.sent, "yes") if movements.watched(working.sections) else working.off
    reason = Text("no train has left {}", "er is geen trein uit {} vertrokken").format(neighbour.name)
    blocked = {neighbour.sent: "no", neighbour.window: BLOCKED, working.signal.id: "stop", **effect}
    button(b, neighbour.name, "block", blocked, [Need(left, source, reason)])


def once_per_block(b: Builder, working: Working, blokvenster: str) -> str:
    """Lets a signal clear once for each time that its block is given. Returns what says that it has."""
    used = b.inner(blokvenster, f"used-{working.signal.id}", "no", "yes")
    b.react(working.off & ~working.switched_out, {used: "yes"})
    b.react(is_(blokvenster, BLOCKED) & ~working.off, {used: "no"})
    working.given_back[used] = "no"
    reason = Text("{} has been cleared once for this block", "{} is voor dit blok al eens veilig gezet")
    need = Need(is_(used, "no"), reason=reason.format(b.label(working.signal.id)), when=~working.switched_out)
    b.need(working.clears_by or "", need)
    return used
