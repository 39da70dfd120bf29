"""The engine's timers and reactions on tiny models, and the soundness of the models that the stations compile to."""

import pytest

from controller.interlocking import engine
from controller.interlocking.conditions import is_
from controller.interlocking.engine import Command, Expiry
from controller.interlocking.model import Model, Reaction, Rule, Text, Timer, Variable
from controller.station.files import shipped
from hil_tests.support import station

WORD = Text.both("")
VARIABLES = {name: Variable(name, {"0": WORD, "1": WORD, "2": WORD}, WORD) for name in "ab"}
RULES = {f"a{value}": (Rule((), {"a": value}),) for value in "012"}


def test_a_timer_runs_only_while_its_condition_holds():
    model = Model(VARIABLES, RULES, timers=(Timer(~is_("a", "0"), 30, {"b": "1"}),))
    running = engine.step(model, engine.start(model), Command("a1"), 5).state
    assert engine.step(model, running, Command("a2"), 9).state.deadlines == {0: 35}
    assert engine.step(model, running, Expiry(0), 35).state.values["b"] == "1"
    stopped = engine.step(model, running, Command("a0"), 9).state
    assert engine.step(model, stopped, Expiry(0), 35).state.values["b"] == "0"


def test_the_first_reaction_goes_first():
    ready = is_("a", "1") & is_("b", "0")
    model = Model(VARIABLES, RULES, (Reaction(ready, {"b": "2"}), Reaction(ready, {"b": "1"})))
    assert engine.step(model, engine.start(model), Command("a1"), 0).state.values["b"] == "2"


def test_reactions_that_never_rest_are_an_error():
    model = Model(VARIABLES, RULES, (Reaction(is_("a", "1"), {"a": "2"}), Reaction(is_("a", "2"), {"a": "1"})))
    with pytest.raises(RuntimeError, match="never come to rest"):
        engine.step(model, engine.start(model), Command("a1"), 0)


@pytest.mark.parametrize("name", shipped())
def test_a_model_speaks_only_of_its_own_variables_and_values(name):
    model = station(name).model
    shown = {each.variable for each in model.indications}
    rules = [rule for each in model.rules.values() for rule in each]
    conditions = [need.as_condition for rule in rules for need in rule.needs]
    conditions += [each.when for each in (*model.reactions, *model.timers)]
    conditions += [when for each in model.indications for when, _ in each.cases]
    for leaf in {leaf for condition in conditions for leaf in condition.leaves()}:
        assert leaf.among <= model.variables[leaf.variable].values.keys()
        assert leaf.variable not in shown
    for each in (*rules, *model.reactions, *model.timers):
        assert all(value in model.variables[name].values for name, value in each.effect.items())
