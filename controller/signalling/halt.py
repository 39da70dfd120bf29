"""The emergency stop, which a board that fails also throws."""

from controller.interlocking.conditions import is_
from controller.interlocking.model import Need, Role, Text
from controller.signalling.builder import Builder
from controller.signalling.words import worded

HALT = "halt"
BOARDS = "boards"
RUNNING = is_(HALT, "off")
BOARDS_ANSWER = is_(BOARDS, "ok")
BOARDS_PRESENT = Need(BOARDS_ANSWER, reason=Text("a board is not answering", "een printplaat antwoordt niet"))
NOT_HALTED = Need(RUNNING, reason=Text("the emergency stop is on", "de noodstop is ingedrukt"))


def build(builder: Builder) -> None:
    builder.element(HALT, Text("the emergency stop", "de noodstop"), worded("off", "on"))
    builder.element(BOARDS, Text("the boards", "de printplaten"), worded("ok", "fault"), Role.INPUT)
    builder.rule("halt", {HALT: "on"}, moves=HALT)
    builder.rule("resume", {HALT: "off"}, [BOARDS_PRESENT], moves=HALT)
    builder.react(~BOARDS_ANSWER, {HALT: "on"})
