"""A sample of the mutants, and the gate's properties taken out one by one. `python -m hil_tests.mutants` runs all."""

from dataclasses import replace
from functools import cache

import pytest

from controller.emulator.stock import ORDINARY
from controller.interlocking.conditions import ALWAYS, NEVER
from controller.interlocking.model import Rule
from controller.operation.emulation import Emulation
from controller.safety.properties import Claim, Properties
from controller.station.files import load
from hil_tests.mutants.judge import LEFT_OVER, PROOF, REDUNDANT, SCENARIO, Judge
from hil_tests.plans import PLANS
from hil_tests.support import in_loop, scenario

judge = cache(Judge)
FROM_DDR = "train 1 from Ddr; set signal.Ddr proceed; set signal.B proceed; drive 1"
# For each part of the properties: a station, and the steps to an accident that this part alone prevents.
ACCIDENTS = {
    "_whole": ("wantijbrug", f"set bridge open; {FROM_DDR}"),
    "_shut": ("middelburg", "train 1 on track.2 toward east; set signal.636 proceed; drive 1"),
    "_exclusive": ("wantijbrug", f"train 2 on track.bank toward Sdt; {FROM_DDR}"),
    "_uncrossed": (
        "double-junction",
        "train 2 on track.J2 toward west; set point.1 reverse; train 1 on track.W.in toward east;"
        "set signal.A proceed; drive 1",
    ),
    "_line": (
        "wantijbrug",
        "set Wijb.commutator out; train 1 from Ddr; set signal.Ddr proceed; drive 1 to track.west;"
        "train 2 from Sdt; set signal.Sdt proceed; set signal.A proceed; drive 2",
    ),
    "_apart": ("three-way", "set point.L.left reverse; try set point.L.right reverse"),
    "_move": ("wantijbrug", "train 1 on track.points toward Sdt; try set point.A reverse"),
}


def lawless(name):
    """Loads the station with no locking at all, so that the gate is all that is left."""
    loaded = load(str(PLANS.get(name, name)))
    model = loaded.model
    signals = {signal.id for signal in loaded.plan.signals}
    rules = {text: tuple(replace(rule, needs=()) for rule in each) for text, each in model.rules.items()}
    rules |= {f"set {signal} proceed": (Rule((), {signal: "proceed"}),) for signal in signals}
    for mechanism, positions in loaded.plan.mechanisms.items():
        rules |= {f"set {mechanism} {each}": (Rule((), {mechanism: each}),) for each in positions}
    reactions = tuple(each for each in model.reactions if not each.effect.keys() <= signals)
    loaded.model = replace(model, rules=rules, reactions=reactions)
    return loaded


@pytest.mark.parametrize("is_mutated", [False, True], ids=["whole", "mutated"])
@pytest.mark.parametrize("part", ACCIDENTS)
@in_loop
async def test_the_emulator_notices_when_a_part_of_the_gate_is_taken_out(part, is_mutated, monkeypatch):
    name, steps = ACCIDENTS[part]
    # With no locking no point is locked, and that alone would keep every signal at stop.
    monkeypatch.setattr(Properties, "_is_locked", lambda *_: ALWAYS)
    if is_mutated:
        nothing = Claim("", NEVER, ()) if part in ("_apart", "_move") else []
        monkeypatch.setattr(Properties, part, lambda *_, **__: nothing)
    emulation = Emulation(lawless(name), stock=lambda: ORDINARY)
    failure = await emulation.play(scenario(emulation, *steps.split(";")))
    if is_mutated:
        assert "accident" in failure.cause
    else:
        assert failure is None and emulation.controller.faults()


@pytest.mark.parametrize(
    ("name", "pair", "verdict"),
    [
        ("enkhuizen", ("T.grendel.7L", "T.lever.7"), PROOF),
        ("wantijbrug", ("key.Br", "Wijb.bolt"), PROOF),
        ("wantijbrug", ("Wijb.button.sper", "Wijb.commutator"), SCENARIO),
        ("wantijbrug", ("Wijb.commutator", "Wijb.window.5"), REDUNDANT),
    ],
)
def test_a_sample_of_mutants(name, pair, verdict):
    assert judge(name).verdict(pair) == verdict


def test_a_mutant_that_nothing_notices_is_left_over():
    careless = Judge("wantijbrug")
    careless.scenarios = []
    assert careless.verdict(("Wijb.button.sper", "Wijb.commutator")) == LEFT_OVER
