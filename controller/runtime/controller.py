"""The control loop. Every event passes here, one at a time: engine, gate, journal, outputs."""

from collections import deque
from collections.abc import Callable, Collection, Mapping
from functools import partial

from controller.interlocking import engine
from controller.interlocking.conditions import Values, Watchers
from controller.interlocking.engine import Command, Event, Expiry, Reading, Step
from controller.interlocking.model import Text
from controller.interlocking.refusal import Refusal
from controller.runtime import lifting
from controller.runtime.command_stations import CommandStations
from controller.runtime.controls import Controls
from controller.runtime.field_notes import FieldNotes, HeldPins
from controller.runtime.inputs import Inputs
from controller.runtime.journal import Journal
from controller.runtime.outputs import Outputs
from controller.runtime.overruns import Overruns
from controller.runtime.readers import Timing
from controller.runtime.replay import Replay
from controller.runtime.throws import Throws
from controller.safety.gate import Gate
from controller.signalling.halt import BOARDS, HALT, RUNNING
from controller.station.station import Station
from controller.track.plan import MAIN_FEED
from controller.wiring.wiring import Pin, Wiring
from firmware_bridge.board import BEAT_SECONDS, DEADLINE_SECONDS, Board, Handle
from firmware_bridge.cause import Cause

WAITING = Cause("waiting for it", "er wordt op gewacht")
_MOST_RAISED = 10  # faults that show at once; the log has them all
_NOTICE = Text("Board '{}': {}.", "Printplaat '{}': {}.")
_SILENT = Text("Board '{}' is not answering: {}.", "Printplaat '{}' antwoordt niet: {}.")
_BACK = Text("Board '{}' answers again. Before: {}.", "Printplaat '{}' antwoordt weer. Daarvoor: {}.")
_STALLED = Text("The controller stalled, so everything was stopped.", "De besturing haperde; alles is gestopt.")
_UNSAVED = Text("The state cannot be saved, so nothing is cleared: {}.", "Opslaan lukt niet; alles blijft stil: {}.")
_NO_POWER = Text("The track power is off. Look for a short circuit.", "De baanspanning is weg. Zoek naar kortsluiting.")
_POWER_BACK = Text("The track power failed, and is back.", "De baanspanning is weggevallen, en is weer terug.")
_MISPLACED = Text(
    "After the change to the station or its wiring, {} must move. It waits for 'resume', and until no train is on it.",
    "Na de wijziging van station of bedrading moet {} omlopen. Dat wacht op hervatten, en tot er geen trein op staat.",
)
_VANISHED = Text(
    "No train was seen to leave section {}. Has the track power failed, or was it lifted off?",
    "Geen trein gezien die sectie {} verliet. Is de baanspanning weg, of is hij afgetild?",
)


def in_words(cause: Cause) -> Text:
    return Text(str(cause), cause.nl)


class Controller:
    """One station at work on its boards."""

    def __init__(
        self,
        station: Station,
        wiring: Wiring,
        boards: Mapping[str, Board],
        timing: Timing,
        journal: Journal | None = None,
    ) -> None:
        self.station, self.wiring, self.boards, self.clock = station, wiring, boards, timing.clock
        self.gate = Gate(station)
        self.observers: list[Callable[[Collection[str]], None]] = []  # told what changed, and of any fault
        self.witnesses: list[Callable[[str, str, Values], None]] = []  # told each command, by whom, from what state
        self.pin_watchers: list[Callable[[Pin], None]] = []  # told of each input that changes, before any filter
        self.train_notes = journal.notes.trains if journal else {}
        self._remarks: dict[str, Text | None] = {}
        self._model, self._journal = station.model, journal
        self._replay = Replay(station, self.clock, journal.keep_replay) if journal else None
        self._alarm_watchers = Watchers([when] for when, _ in station.parts.alarms)
        self._queued: deque[Event] = deque()  # what has happened while another event was being dealt with
        self._busy = False
        self.silent = dict.fromkeys(boards, WAITING)  # the boards that do not answer, and why
        self._raised: list[Text] = []
        self._timer: Handle | None = None
        self._heart: Handle | None = None
        stored = journal.stored if journal else {}
        self._vanished: list[str] = []  # as last written in the log
        self._halted_for_power = False
        self.inputs = Inputs(station, wiring, timing, stored, self)

        def values() -> Values:
            return self.values

        self.overruns = Overruns(station, values, self.inputs, self.raise_fault)
        self.throws = Throws(station, wiring.drives, boards, self.clock, values, self.may_move, self.inputs.driven)
        self._outputs = Outputs(wiring, boards, self.throws, values)
        self.stations = CommandStations(self, boards)
        self._held_pins = HeldPins(station.plan, wiring)
        self._misplaced: list[str] = []
        self._controls = Controls(wiring, self._model, self.clock, values, self._by_hand)
        unknown = {BOARDS: "fault", **self.inputs.readings()}
        self.state = engine.start(self._model, self.clock.time(), {**stored, **unknown})

    @property
    def values(self) -> Values:
        return self.state.values

    def start(self) -> None:
        """Opens the boards. Everything stays halted until someone resumes."""
        notes = self._journal.notes if self._journal else FieldNotes()
        self._misplaced = self._held_pins.misplaced(self.values, notes.pins)
        self._outputs.start(self._misplaced)
        if self._misplaced:
            labels = [self.station.parts.label(name) for name in self._misplaced]
            self.raise_fault(_MISPLACED.format(Text.joined(", ", labels)))
        self.overruns.restore(notes.overruns)
        for board in self.boards.values():
            board.open(self)
        if self.wiring.boards:
            self._beat(self.clock.time())

    def stop(self) -> None:
        if RUNNING.holds(self.values):
            self.command("halt", "shutdown")
        for handle in (self._timer, self._heart):
            if handle:
                handle.cancel()
        for board in self.boards.values():
            board.close()

    def command(self, text: str, who: str) -> Refusal | None:
        assert not self._busy, "an observer must not give a command while it is being told of a change"
        if text == "resume" and not self.silent:
            self._raised.clear()
        self._see_passing_trains(Command(text))
        before = self.values
        refusal = self._drain(Command(text), who)
        for witness in self.witnesses:
            witness(text, who, before)
        self.note(who, text, f"refused: {refusal.message}" if refusal else "done")
        self._tell(())
        return refusal

    def looked(self, section: str, who: str) -> None:
        """A person says that the section is clear. If a train has gone from it, so does the track that it held."""
        before, was_doubtful = self.values, section in self.inputs.doubtful()
        self.inputs.vouch(section)
        self.note(who, f"clear {section}", "done")
        if was_doubtful and self.values[section] == "clear":
            for command in lifting.releases(self.station, section, before, lambda: self.values):
                self.command(command, who)

    def note(self, who: str, what: str, outcome: str) -> None:
        if self._journal:
            self._journal.log(who, what, outcome)

    def assume(self, values: Values) -> None:
        """Jumps to a recorded state, past every lock. Only the emulator may be put in that position."""
        assert self.wiring.mode == "emulator"
        state = engine.start(self._model, self.clock.time(), values)
        changed = frozenset(name for name, value in state.values.items() if value != self.values[name])
        self._adopt(Step(state, changed))

    def faults(self) -> list[Text]:
        silent = [_SILENT.format(board, in_words(why)) for board, why in self.silent.items()]
        alarms = [text for when, text in self.station.parts.alarms if when.holds(self.values)]
        track = [] if self.inputs.has_power else [_NO_POWER]
        if vanished := self.inputs.vanished():
            track.append(self._vanishing(vanished))
        return [*silent, *self._raised, *track, *alarms, *self._controls.faults()]

    def notices(self) -> list[Text]:
        """What works, but not as was asked."""
        boards = [_NOTICE.format(name, in_words(board.notice)) for name, board in self.boards.items() if board.notice]
        return [*filter(None, self._remarks.values()), *boards]

    def remark(self, subject: str, notice: Text | None) -> None:
        """Shows a notice in place of the last one on this subject. None takes that away."""
        self._remarks[subject] = notice
        self._tell(())

    def raise_fault(self, fault: Text, halt: bool = False) -> None:
        """The fault shows until someone resumes."""
        if halt:
            self._post(Command("halt"))
        if fault not in self._raised:
            self._raised = [*self._raised, fault][-_MOST_RAISED:]
            self._log_fault(fault)
            self._tell(())

    def connected(self, board: str, inputs: Mapping[str, bool]) -> None:
        self.inputs.connected(board, inputs, self.boards[board].times_pulses)
        self._controls.connected(board, inputs)
        self.throws.connected(board)
        why = self.silent.pop(board, WAITING)
        if why != WAITING:
            self.raise_fault(_BACK.format(board, in_words(why)))
        if not self.silent:
            self._post(Reading(BOARDS, "ok"))
        self._tell(())

    def lost(self, board: str, why: Cause) -> None:
        self._post(Reading(BOARDS, "fault"))  # first, so that what follows is not taken for trains
        self.inputs.lost(board)
        if self.silent.get(board) != why:
            self.silent[board] = why
            self._log_fault(_SILENT.format(board, in_words(why)))
            self._tell(())

    def changed(self, board: str, pin: str, active: bool) -> None:
        self.inputs.changed(Pin(board, pin), active)
        self._controls.changed(Pin(board, pin), active)
        for watcher in self.pin_watchers:
            watcher(Pin(board, pin))
        self.overruns.watch()

    def read(self, variable: str, value: str) -> None:
        """Takes a reading, from a pin's reader or from a linked neighbour."""
        self._post(Reading(variable, value))

    def train_arrives(self, section: str) -> None:
        if self._replay and section not in self.overruns.excused:
            self._replay.train_arrives(section)
        self.overruns.train_arrives(section)

    def power_changed(self, is_on: bool) -> None:
        """A sensor behind the main feed also goes off with that feed, and that is no reason to halt."""
        if not is_on and self.values[MAIN_FEED] == "on":
            self._halted_for_power = True
            self._post(Command("halt"))
            self._log_fault(_NO_POWER)
        elif is_on and self._halted_for_power:
            self._halted_for_power = False
            self.raise_fault(_POWER_BACK, halt=True)
        self._tell(())

    def doubts_changed(self) -> None:
        if self._journal and not self._busy:
            self._save(())  # a section can become known while its reading stays the same
        vanished = self.inputs.vanished()
        if vanished != self._vanished:
            if not set(vanished) <= set(self._vanished):
                self._log_fault(self._vanishing(vanished))
            self._vanished = vanished
            self._tell(())

    def _log_fault(self, fault: Text) -> None:
        self.note("controller", "fault", fault.en)
        if self._replay:
            self._replay.fault(fault.en)

    def _log_alarms(self, before: Values, changed: Collection[str]) -> None:
        """An alarm is a fault that the model itself shows, such as a point that is not detected."""
        for index in self._alarm_watchers.of(changed):
            when, alarm = self.station.parts.alarms[index]
            if when.holds(self.values) and not when.holds(before):
                self._log_fault(alarm)

    def _vanishing(self, sections: list[str]) -> Text:
        return _VANISHED.format(Text.joined(", ", [self.station.parts.spoken(section) for section in sections]))

    def _see_passing_trains(self, command: Command) -> None:
        """A train that is passing a signal just as a command drops it goes first, so that its route is held."""
        stirring = self.inputs.stirring()
        step = engine.step(self._model, self.state, command, self.clock.time()) if stirring else None
        if isinstance(step, Step):
            for signal in self.station.plan.signals:
                is_dropped = signal.id in step.changed and step.state.values[signal.id] == "stop"
                if is_dropped and signal.beyond.section in stirring:
                    stirring[signal.beyond.section].believe()

    def _by_hand(self, command: str) -> None:
        self.command(command, "hardware")

    def may_move(self, movable: str) -> bool:
        return self.gate.bad_move(self.values, [movable]) is None

    def _post(self, event: Event) -> None:
        if self._busy:
            self._queued.append(event)
        else:
            self._drain(event)

    def _drain(self, first: Event, who: str = "") -> Refusal | None:
        """Deals with an event, and then with all that were posted meanwhile."""
        self._busy = True
        try:
            refusal = self._deal_with(first, who)
            while self._queued:
                self._deal_with(self._queued.popleft())
        finally:
            self._busy = False
        if self._replay:
            self._replay.between_events(is_calm=not self.overruns.is_watching)
        return refusal

    def _deal_with(self, event: Event, who: str = "") -> Refusal | None:
        before = self.values
        outcome = self._apply(event)
        refusal = outcome if isinstance(outcome, Refusal) else None
        if self._replay:
            self._replay.record(event, self.state, who, is_refused=refusal is not None)
            self._log_alarms(before, outcome.changed if isinstance(outcome, Step) else ())
        self.overruns.watch()
        return refusal

    def _apply(self, event: Event) -> Step | Refusal:
        step = engine.step(self._model, self.state, event, self.clock.time())
        if isinstance(step, Refusal):
            return step
        if breach := self.gate.bad_move(self.values, step.changed, step.state.values):
            self.raise_fault(breach.fault, halt=not isinstance(event, Command))
            return breach.refusal
        self._adopt(step)
        return step

    def _adopt(self, step: Step) -> None:
        """Makes the step's state ours, once the gate has put back every signal and order that it finds unsafe."""
        state, changed = step.state, set(step.changed)
        while breach := self.gate.breach(state.values, changed):
            tripped = engine.step(self._model, state, Command(f"trip {breach.subject}"), self.clock.time())
            assert isinstance(tripped, Step) and tripped.changed
            state = tripped.state
            changed |= tripped.changed
            self.raise_fault(breach.fault)
        before, self.state = self.state, state
        self._outputs.restrict(changed)
        self.inputs.feeds_cut(state.values, changed)
        if not self._save(changed):
            self._release()
        if state.deadlines != before.deadlines:
            self._set_timer()
        if changed:
            self._controls.follow(changed)
            self._tell(changed)

    def _save(self, changed: Collection[str]) -> bool:
        """Hands the state to the journal, and says whether the outputs must wait for it to be written."""
        if not self._journal:
            return False
        return self._journal.save(self.values, changed, self.inputs.known, self._saved, self.notes)

    def notes(self) -> FieldNotes:
        """What to save beside the state. A mechanism that waits for its first move lies as its pins were last told."""
        before = self._journal.notes.pins if self._journal else {}
        self._misplaced = list(filter(self.throws.is_waiting, self._misplaced))
        pins = self._held_pins.told(self.values, self._misplaced, before)
        return FieldNotes(self.overruns.saved(), pins, self.train_notes)

    def keep_train_notes(self, notes: Mapping[str, str]) -> None:
        if notes != self.train_notes and self._journal:
            self.train_notes = notes
            self._journal.outdate()
            self._save(())

    def _release(self) -> None:
        self._outputs.release()
        self.inputs.feeds_written(self.values)

    def _saved(self, error: str | None) -> None:
        if error is None:
            self._release()
        else:
            self.raise_fault(_UNSAVED.format(error), halt=RUNNING.holds(self.values))

    def _tell(self, changed: Collection[str]) -> None:
        for observer in self.observers:
            observer(changed)

    def _set_timer(self) -> None:
        if self._timer:
            self._timer.cancel()
        if self.state.deadlines:
            timer, due = min(self.state.deadlines.items(), key=lambda running: running[1])
            self._timer = self.clock.call_later(due - self.clock.time(), partial(self._post, Expiry(timer)))

    def _beat(self, last: float) -> None:
        """The heartbeat comes from this loop and no other, so that the boards notice if the loop hangs."""
        now = self.clock.time()
        if now - last > DEADLINE_SECONDS and self.values[HALT] == "off":
            self.raise_fault(_STALLED, halt=True)
        for board in self.boards.values():
            board.beat()
        self._heart = self.clock.call_later(BEAT_SECONDS, partial(self._beat, now))
