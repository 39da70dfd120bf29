"""Anything at all is tried among moving trains, which only the feeds can stop."""

import itertools
import random

import pytest

from controller.operation.emulation import Emulation
from controller.station.files import shipped
from hil_tests.support import station

COMMANDS = 4000


def put_a_train_on_a_closed_plan(emulation, numbers):
    """A plan without neighbours gets a train before its first signal whenever it has none."""
    desk, plan = emulation.desk, emulation.railway.plan
    if plan.neighbours or emulation.railway.trains:
        return
    signal = plan.signals[0]
    name = next(numbers)
    if emulation.controller.values[f"{plan.approach(signal)}:way"] == "none":
        desk.run(f"train {name} on {plan.approach(signal)} toward {signal.approach.way}", "test")
        desk.run(f"drive {name}", "test")


def remove_finished_trains(emulation, rng):
    """Takes off each train that has reached a neighbour, and now and then one that nobody drives."""
    railway = emulation.railway
    for name, train in list(railway.trains.items()):
        if train.pieces:
            is_finished = not train.driving and rng.random() < 0.01
        else:
            is_finished = not train.is_waiting_to_leave(railway.plan)
        if is_finished:
            emulation.desk.run(f"remove {name}", "test")


def give_each_neighbour_a_train(emulation, numbers):
    desk = emulation.desk
    for neighbour in sorted(set(emulation.railway.plan.neighbours.values())):
        has_one = neighbour in desk.trains().values()
        if not has_one and emulation.controller.values[f"signal.{neighbour}:passing"] == "no":
            name = next(numbers)
            desk.run(f"train {name} from {neighbour}", "test")
            desk.run(f"drive {name}", "test")


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("name", shipped())
def test_no_accident_and_a_refusal_changes_nothing(name, seed):
    rng = random.Random(seed)
    numbers = itertools.count()
    emulation = Emulation(station(name), instant=False)
    emulation.railway.drivers.watch = False
    controller, model = emulation.controller, station(name).model
    commands = sorted(command for command in model.rules if not command.startswith("trip "))
    usual = [command for command in commands if not command.startswith(("order", "halt"))]
    allows = {command: model.allows(command) for command in usual}
    refused = 0
    moved = set()
    for _ in range(COMMANDS):
        if rng.random() < 0.3:
            command = rng.choice(commands)
        else:
            shuffled = rng.sample(usual, len(usual))
            command = next(each for each in shuffled if allows[each].holds(controller.values))
        before = controller.state, dict(emulation.board.written)
        if refusal := emulation.desk.run(command, "test"):
            refused += 1
            assert (controller.state, emulation.board.written) == before
            assert refusal.blockers and set(refusal.blockers) <= model.elements.keys()
        emulation.clock.advance(rng.choice([0.02, 0.05, 0.1, 0.1, 2]))
        put_a_train_on_a_closed_plan(emulation, numbers)
        remove_finished_trains(emulation, rng)
        give_each_neighbour_a_train(emulation, numbers)
        moved |= set(emulation.desk.trains().items())
        assert emulation.railway.accidents == []
        assert not [fault for fault in controller.faults() if "gate" in fault.en]
    assert refused > COMMANDS / 20
    assert len(moved) >= 5
