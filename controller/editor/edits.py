"""The edits that the page may ask for."""

from collections.abc import Callable
from typing import Any

from pydantic import ConfigDict, ValidationError, validate_call

from controller.editor import crossings, fittings, joints, offer, trackwork
from controller.editor.sketch import Sketch
from controller.files.problems import InputError, unknown

_EDITS: dict[str, Callable[..., None]] = {
    "lay": trackwork.lay,
    "erase track": trackwork.erase,
    "move track": trackwork.move,
    "cut": joints.cut,
    "join": joints.join,
    "crossing": crossings.make,
    "offer": offer.complete,
    "signal": fittings.add_signal,
    "derailer": fittings.add_derailer,
    "neighbour": fittings.add_neighbour,
    "bridge": fittings.add_bridge,
    "road": fittings.add_road,
    "move": fittings.move,
    "erase": fittings.erase,
    "change": fittings.change,
    "rename": fittings.rename,
    "work with": fittings.work_with,
}
_CONFIG = ConfigDict(arbitrary_types_allowed=True, allow_inf_nan=False)
_CHECKED = {name: validate_call(config=_CONFIG)(edit) for name, edit in _EDITS.items()}


def apply(sketch: Sketch, edit: str, arguments: dict[str, Any]) -> None:
    if edit not in _CHECKED:
        raise InputError(unknown("edit", edit, _CHECKED))
    try:
        with trackwork.tidied(sketch):
            _CHECKED[edit](sketch, **arguments)
    except ValidationError as error:
        first = error.errors()[0]
        argument = ".".join(map(str, first["loc"]))
        raise InputError(f"'{edit}' cannot take {argument}: {first['msg']}") from None
