"""Starts the next train at each moment of a procedure, and works it as early as the locks allow.

Each procedure becomes a list of steps, with a step for every section that a train enters, and no waits. After each
step of the first, the second goes as far as it can. What is refused is tried again, and time passes only when neither
can go on. Beyond the locks there are only the habits of one signalman who works two trains:

- he leaves a handle alone while it is over for the other train, and the first train has first call on it;
- barriers, button 720 and the direction of a single line serve both trains, and go back behind the last;
- he lays no road across a shunting move that is still to come;
- he does not begin on a signal while he is closing it off for the bridge or opening its outer post, nor the reverse;
- he accepts no train that would stand in the first one's way for good.
"""

import asyncio
import functools
from dataclasses import dataclass, field, replace
from itertools import pairwise, product
from pathlib import Path

from controller.operation.language import Statement
from controller.operation.scenario import Scenario
from hil_tests.procedures.playing import MOST_EXPIRIES, Layout, procedures

NEXT = "next"
# The procedures that serve as the next train, each with the sections in which it may have to wait, platform last.
_KRUININGEN = {"stop-on-II": ["II"], "stop-on-I": ["I"], "track-3-to-Bzl": ["3"], "track-3-to-Kb": ["3"]}
FOLLOWERS = {
    "wantijbrug": {"to-dordrecht": [], "to-sliedrecht": [], "out-to-dordrecht": [], "out-to-sliedrecht": []},
    "enkhuizen": {"track-III": ["III"], "track-IV": ["IV"], "track-5": ["5"]},
    "kruiningen": _KRUININGEN,
    "kruiningen-1939": _KRUININGEN,
    "kruiningen-ar": {
        "track-2-to-Bzl": ["Rb.in", "2"],
        "track-1-stop": ["720", "east.s", "1"],
        "track-1-door": ["720", "east.s", "1"],
        "automatic-to-Bzl": [],
        "automatic-to-Rb": [],
    },
    "middelburg": {
        "track-1-stop": ["1"],
        "track-1-door": ["1"],
        "track-2-stop": ["2"],
        "track-2-door": ["2"],
        "automatic-to-Vs": [],
        "automatic-to-Gs": [],
    },
}
# In a file whose name begins so, the first paragraph sets up that way of working and the last one ends it.
_WAYS_OF_WORKING = ("out-", "automatic-")
_CHOICES = {"press T.button.stop": "stop", "press T.button.door": "door"}
_DIRECTION = {"press Sdt.yield": ("line", "Ddr"), "press Ddr.yield": ("line", "Sdt")}
# These handles serve both trains at once. Those and a few buttons need not be used in turn.
_FOR_BOTH = {"line", "T.barriers", "east.barriers.Kapelleweg", "west.barriers.II", "T.button.720"}
_ANYBODYS = {*_FOR_BOTH, "T.button.medewerking", "T.button.stop", "T.button.door"}
# The signalman does not begin on one of each pair while the other is over for the other train.
_AT_ODDS = [{"Wijb.lever.lantern", "key.A"}, {"Wijb.lever.lantern", "key.B"}, {"key.TII", "T.krukje.6"}]
_HALTS = {"track.Kb": "signal.P872", "track.Arn": "signal.P618"}  # each halt, with the signal that holds a train there
_SHORTEST_CALL = 30  # the rulebooks' 47 s, less the 17 s that a closed ahob saves


class WentWrongError(Exception):
    """The two procedures did not compose."""


@dataclass(frozen=True)
class Step:
    """One thing to do. An entrance button and its exit button make one step, and so do a krukje and its signal."""

    statements: tuple[Statement, ...]
    paragraph: int  # counted from 0 in the scenario's file
    places: tuple[str, ...] = ()  # for a movement, all from where it starts to where it ends
    way: str | None = None

    def __str__(self):
        return ", ".join(map(str, self.statements))

    @functools.cached_property
    def setting(self):
        """The handle that this step moves, and where to."""
        first = self.statements[0]
        return first.words if first.verb == "set" else _DIRECTION.get(str(first))

    @functools.cached_property
    def subject(self):
        """What the two trains have to use in turn. A train uses its neighbour until it has left there."""
        first = self.statements[0]
        if first.verb in ("set", "press"):
            subject = (self.setting or first.words)[0]
            return None if subject in _ANYBODYS else subject
        if first.verb == "train":
            return first.words[-1]
        return self.places[0] if self.places and not self.places[0].startswith("track.") else None


def way_of_working(procedure):
    return next((prefix for prefix in _WAYS_OF_WORKING if procedure.startswith(prefix)), None)


def _is_whole(keyed):
    """The statements keyed in so far make a step: no entrance button or krukje still waits for its other half."""
    first, last = keyed[0], keyed[-1]
    begins_route = first.verb == "set" and first.words[0].startswith(("T.button.", "T.krukje."))
    if not begins_route or first.words[1] == "normal" or first.words[0] in _FOR_BOTH:
        return True
    return last.words[0].startswith(("T.exit.", "T.lever."))


async def _rehearse(layout, scenario):
    """Plays a procedure alone to see where its trains go, and gives it as steps."""
    text = Path(scenario.file).read_text().split("\n")
    steps, keyed = [], []
    for number, statement in scenario.lines:
        paragraph = text[: number - 1].count("")
        train = layout.railway.trains[statement.words[0]] if statement.verb in ("drive", "shunt") else None
        places = [layout.railway.where(train)] if train else []
        layout.board.watchers[:] = [functools.partial(_note_place, layout, train, places)] if train else []
        if failure := await layout.play(Scenario(scenario.file, [(number, statement)])):
            raise WentWrongError(str(failure))
        if statement.verb == "shunt":
            steps.append(Step((statement,), paragraph, tuple(places), train.way))
        elif train:
            for origin, goal in pairwise(places):
                words = (train.name, "to", goal) if goal.startswith("track.") else (train.name,)
                steps.append(Step((Statement("drive", words),), paragraph, (origin, goal), train.way))
        elif statement.verb not in ("expect", "wait", "call"):
            keyed.append(statement)
            if _is_whole(keyed):
                steps.append(Step(tuple(keyed), paragraph))
                keyed = []
    layout.board.watchers.clear()
    layout.clock.advance(600)
    return steps


def _note_place(layout, train, places):
    if (place := layout.railway.where(train)) != places[-1]:
        places.append(place)


def _renamed(step):
    """The same step for the next train, which needs a name of its own."""
    first = step.statements[0]
    if first.verb not in ("train", "drive", "shunt", "turn"):
        return step
    return replace(step, statements=(Statement(first.verb, (NEXT, *first.words[1:])),))


@dataclass(eq=False)
class Work:
    """A procedure under way."""

    steps: list[Step]
    done: int = 0
    holds: dict[str, str] = field(default_factory=dict)  # the handles that are over for it
    choice: str = "door"  # whether its train was given stop or door at the halt

    @property
    def remaining(self):
        return self.steps[self.done :]


class Interleaving:
    """One procedure, with the next train started after so many of its steps."""

    def __init__(self, layout, first, second, stands_in, shares_setup):
        self.layout = layout
        self.first = Work(first)
        self.second = Work([_renamed(step) for step in second])
        self.log = []  # all that was done, as the lines of a scenario
        self.began = None  # how far the first had come when something was first done for the second
        self._opens = 0  # the second may not begin until the first has done so many steps
        self._closes = len(first) + 1  # after so many steps, the first waits for the second to finish
        self._shares_setup = shares_setup
        if shares_setup:
            self.second.steps = [step for step in self.second.steps if 0 < step.paragraph < second[-1].paragraph]
            self._opens = sum(step.paragraph == 0 for step in first)
            self._closes = sum(step.paragraph < first[-1].paragraph for step in first)
        self._shunted = 0  # after so many steps, the first has done with shunting over the second's way in
        if stands_in:
            self._keep_apart([f"track.{each}" for each in stands_in])
        self._last_use = {step.subject: number for number, step in enumerate(first, 1) if step.subject}
        self._calls = {}  # by halt: the train's choice, and when it came there

    def _keep_apart(self, stands):
        """Finds when the first has done with shunting over the second's way in, and with meeting it there."""
        moves = [step for step in self.second.steps if step.places]
        way_in = [step.places[-1] for step in moves]
        way_in = way_in[: way_in.index(stands[-1]) + 1]
        has_turned = False
        for number, step in enumerate(self.first.steps, 1):
            if step.statements[0].verb == "shunt" and set(way_in) & set(step.places):
                self._shunted = number
            has_turned |= step.statements[0].verb == "turn"
            if set(stands) & set(step.places):
                comes_back = has_turned and step.places[-1] == stands[-1]
                if comes_back or step.way != moves[0].way:
                    self._opens = number

    def play(self, start):
        first, second = self.first, self.second
        start = max(start, self._opens)
        expiries = 0
        while first.remaining or second.remaining:
            started = first.done >= min(start, self._closes)
            while started and self._step(second, in_turn=True):
                pass
            first_waits = first.done == self._closes and second.remaining
            if not first_waits and self._step(first):
                continue
            if self.layout.controller.state.deadlines and expiries + 1 < MOST_EXPIRIES:
                expiries += 1
                self._wait()
            elif not (started and self._step(second)) and (stuck := first.remaining[:1] + second.remaining[:1]):
                raise WentWrongError("nothing can go on: " + " ".join(map(self._why, stuck)))
        if left := self.layout.left_behind():
            raise WentWrongError(f"this is left behind: {'; '.join(left)}")

    def _step(self, work, in_turn=False):
        """Takes the next step if it can, and says whether it did."""
        if work.done == len(work.steps):
            return False
        step = work.steps[work.done]
        other = self.second if work is self.first else self.first
        if work is self.second and self._must_wait(step, in_turn):
            return False
        is_done = self._move(work, step) if step.places else self._operate(work, other, step)
        if not is_done:
            return False
        work.done += 1
        if work is self.second and self.began is None and step.statements[0].verb != "train":
            self.began = self.first.done
        return True

    def _must_wait(self, step, in_turn):
        """The signalman's habits keep the second from this step. Unless `in_turn`, only the firmest apply."""
        first = step.statements[0]
        if (in_turn or first.verb == "train") and self._last_use.get(step.subject, 0) > self.first.done:
            return True
        if in_turn and first.verb == "set" and self._shunted > self.first.done:
            return True
        # A train that is sent while the post is switched out is worked by another article.
        is_out = self.layout.controller.values.get("Wijb.commutator") == "out"
        return is_out and not self._shares_setup and first.words[0].endswith((".send", ".yield"))

    def _operate(self, work, other, step):
        if step.setting:
            handle, value = step.setting
            rest = self.layout.rest[handle]
            if handle in other.holds and handle not in _FOR_BOTH:
                return False
            if handle not in work.holds and any({handle, held} in _AT_ODDS for held in other.holds):
                return False
            if handle not in other.holds and not self._key_in(work, step):
                return False
            work.holds[handle] = value
            if value == rest:
                del work.holds[handle]
            return True
        if str(step).startswith("press conductor.") and self.layout.controller.values["signal.651"] != "stop":
            raise WentWrongError("651 cleared for a stopping train before its conductor asked")
        return self._key_in(work, step)

    def _key_in(self, work, step):
        """Keys in all of a step, and says whether it could. A button or krukje goes back if its route is refused."""
        for index, statement in enumerate(step.statements):
            if not self._do(statement):
                if index:
                    self._do(Statement("set", (step.statements[0].words[0], "normal")))
                return False
        for statement in step.statements:
            work.choice = _CHOICES.get(str(statement), work.choice)
        return True

    def _move(self, work, step):
        [statement], goal = step.statements, step.places[-1]
        if not self._do(statement) or self.layout.desk.trains()[statement.words[0]] != goal:
            return False
        if goal in _HALTS:
            self._calls[goal] = (work.choice, self.layout.clock.time())
            self._look()
        return True

    def _do(self, statement):
        if self.layout.desk.execute(statement, "scenario"):
            return False
        if self.log[-1:] != [str(statement)]:
            self.log.append(str(statement))
        self._look()
        return True

    def _wait(self):
        seconds = min(self.layout.controller.state.deadlines.values()) - self.layout.clock.time()
        self.log.append(f"wait {seconds:g}s")
        self.layout.clock.advance(seconds)
        self._look()

    def _look(self):
        """Lets all come to a stand, and checks for accidents, faults, and a wrong wait at a halt."""
        layout = self.layout
        if wrong := layout.come_to_a_stand() or " ".join(layout.faults()):
            raise WentWrongError(wrong)
        values = layout.controller.values
        for work in (self.first, self.second):  # a relay panel's button comes back by itself
            work.holds = {handle: at for handle, at in work.holds.items() if values[handle] != layout.rest[handle]}
        for halt in [halt for halt in self._calls if values[_HALTS[halt]] != "stop"]:
            choice, since = self._calls.pop(halt)
            stood = layout.clock.time() - since
            if (stood >= _SHORTEST_CALL) != (choice == "stop"):
                raise WentWrongError(f"{_HALTS[halt]} cleared after {stood:g} s for a train that was given {choice}")

    def _why(self, step):
        refusals = (self.layout.desk.execute(statement, "scenario") for statement in step.statements)
        refusal = next(filter(None, refusals), None)
        return f"'{step}' is refused. {refusal.message}" if refusal else f"'{step}' has to wait."


class Trials:
    """The interleavings of one station. They share a layout for as long as each leaves it at rest."""

    def __init__(self, name, only=()):
        self.name, self.layout = name, Layout(name)
        known = procedures(name)
        self.steps = {each: asyncio.run(_rehearse(self.layout, known[each])) for each in only or known}

    def pairs(self):
        """Each procedure with each that can follow it in the same way of working."""
        every = product(self.steps, FOLLOWERS[self.name])
        return [(first, second) for first, second in every if way_of_working(second) in (None, way_of_working(first))]

    def moments(self):
        return [(first, second, start) for first, second in self.pairs() for start in range(len(self.steps[first]))]

    def play(self, first, second, start):
        """Gives the interleaving, and what went wrong with the scenario that shows it."""
        stands_in, shares_setup = FOLLOWERS[self.name][second], bool(way_of_working(second))
        both = Interleaving(self.layout, self.steps[first], self.steps[second], stands_in, shares_setup)
        try:
            both.play(start)
        except WentWrongError as error:
            self.layout = Layout(self.name)
            return both, "\n".join([f"# {self.name}: {second} after {start} steps of {first}: {error}", *both.log])
        self.layout.clock.advance(600)
        return both, None

    def play_all(self, first, second):
        """Yields what went wrong at each start, or None. Starts that come to the same thing are played once."""
        start = 0
        while start < len(self.steps[first]):
            both, wrong = self.play(first, second, start)
            yield wrong
            began = len(both.first.steps) if both.began is None else both.began
            start = max(start, began) + 1
