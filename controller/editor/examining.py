"""Checks and proves a station in a process of its own, and prints what it knows so far as lines of JSON."""

import gc
import json
import sys
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from controller.files.problems import InputError
from controller.interlocking import engine
from controller.interlocking.conditions import Values
from controller.interlocking.engine import Command, Event, Expiry
from controller.interlocking.model import Text
from controller.operation.workability import unworkable
from controller.panel import picture
from controller.station import files
from controller.station.advice import advice
from controller.station.station import Station
from controller.wiring.files import load_wiring

_PROOF_SECONDS = 600
_AT_REST = Text("All is at rest.", "Alles is in rust.")
_TIME_PASSES = Text("Time passes.", "De tijd verstrijkt.")


def findings(station_file: Path, wiring_file: Path) -> Iterator[dict[str, Any]]:
    try:
        station = files.load(str(station_file))
    except InputError as error:
        yield {"verdict": "mistakes", "mistakes": [[each.cause, each.file, each.line] for each in error.problems]}
        return
    notes = list(dict.fromkeys((*advice(station), *unworkable(station))))
    yield {"verdict": "proving", "notes": notes, "wiringMistakes": _wiring_mistakes(station, wiring_file)}
    yield _proof(station)


def _wiring_mistakes(station: Station, file: Path) -> list[str]:
    try:
        if file.exists():
            load_wiring(station, file)
    except InputError as error:
        return [each.cause for each in error.problems]
    return []


def _proof(station: Station) -> dict[str, Any]:
    if not find_spec("pysat"):
        return {"verdict": "undecided", "what": "the proof needs the package python-sat"}
    from controller.safety.prover.proof import OutOfTimeError, Proof

    try:
        flaw = Proof(station, _PROOF_SECONDS).first_flaw()
    except OutOfTimeError:
        return {"verdict": "undecided", "what": f"{_PROOF_SECONDS} s ran out"}
    if not flaw:
        return {"verdict": "proved"}
    if flaw.steps is None:
        return {"verdict": "undecided", "what": f"it could not be ruled out that {flaw.what}"}
    film = {"station": picture.describe(station), "frames": list(_frames(station, flaw.steps))}
    return {"verdict": "fault", "what": flaw.what, "film": film}


def _frames(station: Station, events: list[Event]) -> Iterator[dict[str, Any]]:
    """Films the steps to a fault. They run on the engine alone, where no gate keeps the signal at stop."""

    def frame(caption: Text, values: Values) -> dict[str, Any]:
        elements = {name: values[name] for name in station.model.elements}
        return {"caption": caption, "elements": elements, "routed": picture.routed(station, values)}

    state = engine.start(station.model)
    yield frame(_AT_REST, state.values)
    for event in events:
        step = engine.step(station.model, state, event, 0)
        assert isinstance(step, engine.Step), "the prover has tried these steps on the engine"
        state = step.state
        if caption := _caption(station, event, state.values):
            yield frame(caption, state.values)


def _caption(station: Station, event: Event, values: Values) -> Text | None:
    if isinstance(event, Expiry):
        return _TIME_PASSES
    if not isinstance(event, Command):
        name = event.variable
    elif event.text.startswith("set "):
        name = event.text.split()[1]
    else:
        return Text.both(event.text)
    element = station.model.elements.get(name)
    return element.being(values[name]).as_sentence() if element else None


if __name__ == "__main__":
    gc.disable()  # this process is soon over, and makes hardly any garbage
    for found in findings(*map(Path, sys.argv[1:3])):
        print(json.dumps(found), flush=True)
