"""Leads a person through testing each wire, while all is halted."""

import time
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

from controller.commissioning.findings import Findings, Found
from controller.commissioning.hold import Hold
from controller.commissioning.steps import InputStep, OutputStep, Step, left_out, steps_of
from controller.files.problems import InputError, unknown
from controller.files.saving import save
from controller.interlocking.model import Need, Text
from controller.interlocking.refusal import Refusal, obstacles
from controller.runtime.controller import Controller
from controller.signalling.halt import BOARDS_PRESENT, HALT, RUNNING
from controller.signalling.order import NO_ORDER
from controller.wiring.wiring import Drive, Pin
from controller.wiring.written import WrittenWiring
from firmware_bridge.board import OFF, Pulse, Servo

WHO = "guided test"
NOT_HALTED = Text("the feeds are live; press the emergency stop first", "de baan staat onder stroom; druk de noodstop")
_SETTLE_SECONDS = 0.3  # for which the track has had power before its detectors are taken as they are


class Guide:
    """The guided test of one wiring. Its public methods are what the buttons on the page do."""

    def __init__(self, controller: Controller, file: Path, findings: Findings, restart: Callable[[], None]) -> None:
        """`restart` has the controller take up a corrected file."""
        self._controller, self._file, self._findings, self._restart = controller, file, findings, restart
        self._steps = steps_of(controller.station, controller.wiring)
        self._hold = Hold(controller)
        self._pressed_at = 0.0
        self._has_worked = False  # the present step's button has been held
        self._stirred: dict[Pin, None] = {}  # the inputs that have left their rest in this step, and are still away
        self._seen: list[Pin] = []  # the inputs that have answered: those that were away when the last one left
        self._has_looked = False  # the person has said that no train stands on a point, since the last wagon was moved
        controller.pin_watchers.append(self._pin_changed)
        controller.observers.append(self._changed)

    @property
    def _step(self) -> Step | None:
        position = self._findings.position
        return self._steps[position] if 0 <= position < len(self._steps) else None

    def view(self) -> dict[str, Any]:
        step, findings = self._step, self._findings
        return {
            "position": findings.position,
            "step": step and self._describe(step),
            "results": [self._result(each) for each in self._steps],
            "choices": [self._describe(each) for each in self._steps if isinstance(each, OutputStep)],
            "hasWorked": self._has_worked,
            "seen": list(map(str, self._seen)),
            "needsRest": isinstance(step, InputStep) and not findings.at_rest,
            "needsLook": isinstance(step, OutputStep) and step.may_move_a_point and not self._has_looked,
            "canCorrect": any(map(findings.mistake, self._steps)) and not findings.in_the_way(self._steps),
        }

    def _result(self, step: Step) -> dict[str, Any]:
        outcome, words = self._findings.verdict(step)
        return {"name": step.name, "title": step.title, "pin": str(step.pin), "outcome": outcome, "words": words}

    def _describe(self, step: Step) -> dict[str, Any]:
        described = {"name": step.name, "title": step.title, "pin": str(step.pin)}
        if isinstance(step, InputStep):
            return described | {"kind": "input", "task": step.task}
        variable = self._controller.station.model.variables.get(step.drive.element)
        width = self._hold.away_from_rest(step.drive)
        goal = next((name for name, each in step.drive.positions.items() if each == width), None)
        return described | {"kind": step.drive.kind, "goal": variable.values[goal] if variable and goal else None}

    def go(self, position: int) -> None:
        self.let_go()
        self._findings.position = min(max(position, -1), len(self._steps))
        self._has_worked = False
        self._stirred, self._seen = {}, []
        if not isinstance(self._step, OutputStep):  # a wagon may be put on the track at this step
            self._has_looked = False
        if position <= 0:
            self._findings.at_rest = {}

    def looked(self) -> None:
        """Takes the person's word that no train is on the track. A detector that still sees one is believed."""
        self._need_halt()
        for section in self._controller.inputs.doubtful():
            self._controller.looked(section, WHO)
        self._has_looked = True

    def press(self) -> Refusal | None:
        """Works this step's outputs. The page calls this again and again, for as long as its button is held."""
        step = self._step
        now = self._controller.clock.time()
        if not step:
            raise InputError("there is nothing to work at this step")
        if self._hold.was_stopped:
            raise InputError("the emergency stop was pressed")
        if refusal := self._refusal(step):
            self._hold.let_go()
            self._has_looked = False
            return refusal
        if not self._hold.is_held:
            self._pressed_at = now
            self._controller.note(WHO, f"hold for {step.title.en}", "done")
        if isinstance(step, OutputStep):
            self._hold.press([step.drive], step.may_move_a_point)
        else:
            self._hold.press(self._feeds(), may_move_a_point=False)
            if now - self._pressed_at >= _SETTLE_SECONDS:
                self._read_the_live_track(step)
        self._has_worked = True
        return None

    def let_go(self) -> None:
        self._hold.let_go()
        self._hold.was_stopped = False

    def _read_the_live_track(self, step: InputStep) -> None:
        """Notes the inputs' levels on the empty layout the first time, and later which of them differ."""
        findings = self._findings
        if not findings.at_rest:
            findings.at_rest = {
                each.pin: self._is_high(each.pin) for each in self._steps if isinstance(each, InputStep)
            }
            self._hold.let_go()
        elif step.needs_a_wagon:
            self._seen = [pin for pin, level in findings.at_rest.items() if self._is_high(pin) != level]

    def saw(self, name: str, is_as_told: bool) -> None:
        """Notes which output the person saw change.

        `is_as_told` says that a lamp or a relay was on while the button was held, or that a servo went the right way.
        """
        step = self._step
        outputs = {each.name: each for each in self._steps if isinstance(each, OutputStep)}
        if name not in outputs:
            raise InputError(unknown("output", name, outputs))
        if not (isinstance(step, OutputStep) and self._has_worked):
            raise InputError("hold the button first, and watch the layout")
        worked, seen = step.drive.channel, outputs[name].drive.channel
        if isinstance(worked, Servo | Pulse) or isinstance(seen, Servo | Pulse):
            is_inverted = isinstance(seen, Servo) and name == step.name and not is_as_told
        else:
            was_driven_on = self._hold.away_from_rest(step.drive) != OFF
            was_low = was_driven_on == worked.active_low
            is_active_low = was_low == is_as_told
            is_inverted = is_active_low != seen.active_low
        self._note(name, Found(step.pin, is_inverted))

    def take_input(self) -> None:
        """Takes the one pin that has answered as this step's."""
        step = self._step
        if not isinstance(step, InputStep) or len(self._seen) != 1:
            raise InputError("exactly one pin must have answered; try again with one wagon in one section")
        [pin] = self._seen
        controller = self._controller
        is_active_low = step.is_active_at_rest.holds(controller.values) != self._findings.at_rest[pin]
        is_inverted = is_active_low != controller.wiring.inputs[step.pin].active_low
        self._note(step.name, Found(pin, is_inverted))

    def nothing(self) -> None:
        """Notes that nothing answered at this step. A wire that was found on another pin stays found."""
        if step := self._step:
            findings = self._findings
            earlier = findings.found.get(step.name)
            if earlier and earlier.pin == step.pin:
                del findings.found[step.name]
            findings.dead.add(step.name)
            self.go(findings.position + 1)

    def correct(self) -> None:
        """Corrects the wiring file with what was found, and has the controller start afresh on it."""
        if waiting := self._findings.in_the_way(self._steps):
            raise InputError(f"first find the wire of {waiting[0].title.en}")
        self._hold.let_go()
        self._need_halt()
        written = WrittenWiring(self._file)
        self._findings.correct(written, self._controller.wiring, self._steps)
        written.save(self._controller.station)
        self._findings.take_as_corrected(self._steps)
        self._controller.note(WHO, f"correct {self._file.name}", "saved")
        self._restart()

    def save_report(self) -> Path:
        untried = [
            f"{'UNTESTED':<9}{each.pin!s:<12} The {each.kind} of {each.element} is outside this test."
            for each in left_out(self._controller.wiring)
        ]
        name = self._controller.station.spec.name
        title = f"Guided test of {self._file.name} at {name}, {time.strftime('%Y-%m-%d %H:%M')}"
        path = self._file.with_name(f"{self._file.stem}-test-{time.strftime('%Y%m%d-%H%M%S')}.txt")
        save(path, "\n".join([title, "", *self._findings.report(self._steps), *untried, ""]).encode())
        return path

    def _note(self, name: str, found: Found) -> None:
        findings = self._findings
        findings.found = {other: each for other, each in findings.found.items() if each.pin != found.pin}
        findings.found[name] = found
        self.go(findings.position + 1)

    def _need_halt(self) -> None:
        if RUNNING.holds(self._controller.values):
            raise InputError(NOT_HALTED.en)

    def _feeds(self) -> list[Drive]:
        """Returns the feeds that power the track for a detector's step.

        A wagon is about, so this refuses while a relay's wire is known to be wrong, or a feed's may be a point's.
        """
        for step in (each for each in self._steps if isinstance(each, OutputStep) and each.drive.kind == "relay"):
            outcome, _ = self._findings.verdict(step)
            if outcome == "wrong":
                raise InputError(f"first correct the wiring file, for {step.title.en}")
            if outcome != "right" and step.may_move_a_point and step.drive.element.startswith("feed."):
                raise InputError(f"first test {step.title.en}")
        wiring = self._controller.wiring
        return [each for each in wiring.drives if each.element.startswith("feed.") and each.board in wiring.boards]

    def _refusal(self, step: Step) -> Refusal | None:
        station = self._controller.station
        needs = [Need(~RUNNING, reason=NOT_HALTED), Need(NO_ORDER), BOARDS_PRESENT]
        if isinstance(step, OutputStep) and step.may_move_a_point:
            if not self._has_looked:
                raise InputError("first look whether the track is empty, and say so")
            sections = (section for sections in station.plan.movables.values() for section in sections)
            needs += station.movements.need_clear(dict.fromkeys(sections))
        found = obstacles(station.model, needs, self._controller.values)
        return Refusal(found) if found else None

    def _is_high(self, pin: Pin) -> bool:
        return self._controller.inputs.level(pin) != self._controller.wiring.inputs[pin].active_low

    def _changed(self, changed: Collection[str]) -> None:
        if HALT in changed:
            self._has_looked = False

    def _pin_changed(self, pin: Pin) -> None:
        if isinstance(self._step, InputStep) and not self._step.needs_a_wagon and pin in self._findings.at_rest:
            if self._is_high(pin) == self._findings.at_rest[pin]:
                self._stirred.pop(pin, None)
            else:
                self._stirred[pin] = None
                self._seen = list(self._stirred)
