"""Says what a planned move is, and why it is made."""

from controller.interlocking.engine import Command
from controller.interlocking.model import Model, Text
from controller.interlocking.planner import Move
from controller.interlocking.refusal import Obstacle
from controller.signalling.keys import HAND

_VERBS = {"press": Text("press {}", "bedien {}"), "unseal": Text("break the seal of {}", "ontzegel {}")}
_TO_VALUE = {
    HAND: Text("take {}", "neem {}"),
    "reverse": Text("reverse {}", "leg {} om"),
    "normal": Text("set {} to normal", "zet {} normaal"),
    "open": Text.both("open {}"),
    "closed": Text("close {}", "sluit {}"),
}
# These go by the wording of a value, since "down" is one thing to an entrance button and another to a plunger.
_TO_WORDING = {
    "pressed": Text("press {}", "druk {} in"),
    "turned down": Text("turn {} down", "draai {} naar beneden"),
    "turned up": Text("turn {} up", "draai {} naar boven"),
    "held down": Text("hold {} down", "houd {} ingedrukt"),
    "released": Text("let go of {}", "laat {} los"),
    "switched in": Text("switch {} in", "schakel {} in"),
    "switched out": Text("switch {} out", "schakel {} uit"),
    "on the rail": Text("put {} on the rail", "leg {} op de spoorstaaf"),
    "off the rail": Text("take {} off the rail", "leg {} af"),
    "to the left": Text("turn {} to the left", "draai {} naar links"),
    "to the right": Text("turn {} to the right", "draai {} naar rechts"),
    "half over": Text("turn {} half over", "leg {} half om"),
}
_PUT = Text("put {} {}", "breng {} {}")
_SET = Text("set {}: {}", "zet {}: {}")
_WAIT = Text("wait for the timer", "wacht op de tijdklok")
_BECAUSE = Text("{}, because {} needs it", "{}, want {} vereist dat")


def action(model: Model, move: Move) -> Text:
    if not isinstance(move.event, Command):
        return _WAIT
    verb, name, value = _parts_of(move.event.text)
    if name not in model.variables:
        return Text(verb, {"resume": "hervat"}.get(verb, verb))
    element = model.variables[name]
    if verb in _VERBS:
        return _VERBS[verb].format(element.label)
    if value in _TO_VALUE:
        return _TO_VALUE[value].format(element.label)
    if verb_for_it := _TO_WORDING.get(element.values[value].en):
        return verb_for_it.format(element.label)
    is_key = HAND in element.values
    wording = _PUT if is_key else _SET
    return wording.format(element.label, element.values[value])


def explanation(model: Model, move: Move) -> Text:
    """The action, with the lock that calls for it and that lock's article."""
    _, served, _ = _parts_of(move.serves or "")
    _, own, _ = _parts_of(move.event.text if isinstance(move.event, Command) else "")
    if not (move.need and served in model.variables and served != own):
        return action(model, move).as_sentence()
    words = _BECAUSE.format(action(model, move), model.variables[served].label)
    return Obstacle(served, words, move.need.source).sentence


def _parts_of(command: str) -> list[str]:
    """A command's verb, element and value. Any that it lacks is empty."""
    return [*command.split(), "", "", ""][:3]
