"""The emulator's pins. Each is on or off, as on any board."""

from controller.plan import MAIN_FEED, SLOW, WAYS, Plan, feed_of

_POSITIONS = {"point": ("normal", "reverse"), "derailer": ("on", "off")}


def pin(element: str, value: str) -> str:
    return f"{element}={value}"


def positions(movable: str) -> tuple[str, str]:
    """Where it lies with its output off, and on."""
    return _POSITIONS.get(movable.partition(".")[0], ("closed", "open"))


def outputs(plan: Plan) -> list[tuple[str, str]]:
    """Each element and value that it has a pin for. A feed that nothing drives is live."""
    feeds = [MAIN_FEED, *(feed_of(mast[0].id) for mast in plan.masts.values()), *map(feed_of, plan.sections)]
    return [
        *((feed, "on") for feed in feeds),
        *((signal.id, aspect) for signal in plan.signals for aspect in ("proceed", "caution", "sight")),
        *((name, positions(name)[1]) for name in plan.movables),
        *((SLOW, way) for way in WAYS),
    ]
