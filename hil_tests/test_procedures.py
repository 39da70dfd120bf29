"""Procedures compose: each leaves the station at rest for any other, and the next train may come at any moment."""

import asyncio
import random
from dataclasses import replace
from itertools import pairwise, product

import pytest

from controller.operation.scenario import Scenario
from hil_tests.procedures.interleaving import FOLLOWERS, Trials
from hil_tests.procedures.playing import FOLDERS, Layout, first_failure, procedures, tour
from hil_tests.support import in_loop, scenario, station

# This many of each station's interleavings are played. `python -m hil_tests.procedures` plays them all.
SAMPLE = 30


def without(procedure, text):
    """Gives the procedure without the last statement that has this text."""
    last = max(number for number, statement in procedure.lines if str(statement) == text)
    return Scenario(procedure.file, [(number, statement) for number, statement in procedure.lines if number != last])


def altered(trials, procedure, old, new):
    """Replaces one step of a procedure by other statements."""
    statements = tuple(statement for _, statement in scenario(trials.layout, *new).lines)
    steps = trials.steps[procedure]
    trials.steps[procedure] = [replace(step, statements=statements) if str(step) == old else step for step in steps]


@pytest.mark.parametrize("name", FOLDERS)
def test_every_procedure_after_every_other_ends_at_rest(name):
    known = procedures(name)
    for title, procedure in known.items():
        assert not any(statement.verb in ("unseal", "try") for _, statement in procedure.lines), title
    order = tour(list(known))
    assert sorted(pairwise(order)) == sorted(product(known, known))
    assert asyncio.run(first_failure(Layout(name), [known[each] for each in order])) is None


@pytest.mark.parametrize("name", FOLDERS)
def test_the_next_train_may_come_at_any_moment(name):
    trials = Trials(name)
    senders = {step.subject for each in FOLLOWERS[name] for step in trials.steps[each]}
    assert senders >= set(station(name).plan.neighbours.values())
    for moment in random.Random(name).sample(trials.moments(), SAMPLE):
        _, wrong = trials.play(*moment)
        assert wrong is None, wrong


@pytest.mark.parametrize(
    ("left_out", "said"),
    [
        ("set key.A box", "'press Wijb.window.2' was refused"),
        ("press Wijb.window.2", "'press Ddr.unblock' was refused"),
    ],
)
@in_loop
async def test_a_procedure_that_is_refused_fails_the_pairs(left_out, said):
    known = procedures("wantijbrug")
    failure = await first_failure(Layout("wantijbrug"), [known["bridge"], without(known["to-dordrecht"], left_out)])
    assert failure.startswith("after bridge")
    assert said in failure


@in_loop
async def test_an_inner_variable_that_is_not_at_rest_fails_the_pairs():
    layout = Layout("wantijbrug")
    inner = "track.bank:way"
    assert inner not in layout.controller.station.model.elements
    layout.rest = {**layout.rest, inner: "east"}
    assert (await first_failure(layout, [procedures("wantijbrug")["bridge"]])).endswith(f"behind: {inner} is none")


@pytest.mark.parametrize(
    ("procedure", "old", "new", "said"),
    [
        ("track-1-door", "press T.button.door", ["press T.exit.1"], "nothing can go on"),
        ("track-1-door", "set T.button.720 normal", ["set T.knob.15 reverse"], "left behind: "),
        ("track-1-door", "set T.button.720 up", ["slide 1"], "passed"),
    ],
)
def test_an_interleaving_can_fail(procedure, old, new, said):
    trials = Trials("kruiningen-ar", only=[procedure, "track-2-to-Bzl"])
    altered(trials, procedure, old, new)
    _, wrong = trials.play(procedure, "track-2-to-Bzl", 0)
    assert said in wrong.splitlines()[0]


@pytest.mark.parametrize(("given", "got"), [("stop", "door"), ("door", "stop")])
def test_a_train_that_does_not_get_its_own_choice_fails_an_interleaving(given, got, monkeypatch):
    trials = Trials("kruiningen-ar", only=[f"track-1-{given}", "track-2-to-Bzl"])
    command = trials.layout.controller.command
    monkeypatch.setattr(trials.layout.controller, "command", lambda text, who: command(text.replace(given, got), who))
    assert f"for a train that was given {given}" in trials.play(f"track-1-{given}", "track-2-to-Bzl", 0)[1]
