"""The emulator's pins. Each is on or off, as on any board."""

from controller.track.elements import WAYS
from controller.track.plan import MAIN_FEED, SLOW, Plan, feed_of, polarity_of, preset_of

ASPECTS_OFF = ("proceed", "caution", "sight")
SHUT = {"aki": "warning", "ahob": "closed"}  # what each kind of automatic crossing shows when a train may pass


def pin(element: str, value: str) -> str:
    return f"{element}={value}"


def outputs(plan: Plan) -> list[tuple[str, str]]:
    """Each element and value that the emulator has a pin for. A feed that nothing drives is live."""
    feeds = [MAIN_FEED, *(feed_of(mast[0].id) for mast in plan.masts.values()), *map(feed_of, plan.sections)]
    feeds += map(feed_of, plan.roads)
    return [
        *((feed, "on") for feed in feeds),
        *((signal.id, aspect) for signal in plan.signals for aspect in ASPECTS_OFF),
        *((name, positions[1]) for name, positions in plan.mechanisms.items()),
        *((name, SHUT[road.kind]) for name, road in plan.roads.items() if road.kind in SHUT),
        *((polarity_of(section), "reverse") for section in plan.reversing),
        *((preset_of(signal), "on") for signal in plan.signals if signal.shunting),
        *((SLOW, way) for way in WAYS),
    ]
