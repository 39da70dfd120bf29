"""Shows that the track can always be made quiet: any order can be withdrawn, and any held section released."""

from collections.abc import Iterator
from functools import reduce
from operator import or_

from controller.interlocking.engine import Command
from controller.interlocking.model import Role
from controller.safety.prover import variables
from controller.safety.prover.circuit import FALSE, TRUE, Wire
from controller.safety.prover.induction import Induction
from controller.safety.prover.steps import Step, Steps
from controller.signalling.halt import BOARDS, HALT
from controller.signalling.movement import way_of
from controller.signalling.order import ORDER
from controller.station.station import Station
from controller.track.elements import WAYS, Way


class Release:
    """The proof that held track can always be released.

    It is about a station that has been halted, whose trains are lifted off and whose seals are broken.
    There some button frees the rearmost section that is held for a train. No reaction holds track anew, but to pass a
    section on to a train that holds the one before it. So all is freed, from the rear forward.
    """

    def __init__(self, station: Station, steps: Steps, induction: Induction) -> None:
        self._station, self._steps, self._induction, self._circuit = station, steps, induction, steps.circuit
        self._sections = station.movements.watched(station.plan.sections)
        self._ways = set(map(way_of, self._sections))
        self._halted = {HALT: "on", BOARDS: "ok", ORDER: "none"}
        self._emptied = self._halted | dict.fromkeys(station.plan.sections, "clear")
        self._emptied_mask = self._circuit.mask(self._emptied)
        self._prepared = self._emptied | dict.fromkeys(variables.seals(station), "unsealed")
        written = reduce(or_, (step.writes for step in steps.reactions if self._may_fire(step)), 0)
        self._stirred = written & ~self._circuit.mask(station.movements.variables())

    def fault(self) -> str | None:
        withdrawable = self._circuit.of(self._station.model.allows(f"set {ORDER} none"))
        if self._circuit.given(withdrawable, {HALT: "on"}, self._circuit.masks[HALT]) != TRUE:
            return "an order may be impossible to withdraw"
        if any(self._undoes_progress(step) and self._is_setback(step) for step in self._steps.reactions):
            return "track may be held anew while it is being released"
        for section in self._sections:
            held = {step.effect[way_of(section)] for step in self._steps.writers[way_of(section)]}
            if not all(self._can_be_released(section, way) for way in WAYS if way in held):
                return f"{section} may stay held with no release"
        return None

    def _undoes_progress(self, step: Step) -> bool:
        """The step holds a section, ends the halt or gives an order."""
        holds = any(value != "none" for name, value in step.effect.items() if name in self._ways)
        return holds or any(step.effect.get(name, value) != value for name, value in self._halted.items())

    def _may_fire(self, reaction: Step) -> bool:
        return self._circuit.given(reaction.waiting, self._emptied, self._emptied_mask) != FALSE

    def _is_setback(self, reaction: Step) -> bool:
        """The reaction may fire for another cause than a train that is coming up behind."""
        if not self._may_fire(reaction):
            return False
        circuit, effect = self._circuit, reaction.effect
        about_to = [reaction.waiting, self._at_hand(self._emptied, reaction.waiting)]
        if effect.keys().isdisjoint(self._halted):
            held = ((section, way) for section in self._sections for way in WAYS if effect.get(way_of(section)) == way)
            rearmost = circuit.any(circuit.of(self._station.movements.held_last(*each)) for each in held)
            about_to.append(circuit.given(rearmost, effect, reaction.writes))
        return not self._induction.never(circuit.cube(about_to), reaction.rank)

    def _can_be_released(self, section: str, way: Way) -> bool:
        """When this section is the rearmost that is held, some button wakes a reaction that frees it."""
        circuit, steps, name = self._circuit, self._steps, way_of(section)
        ways_out = [
            circuit.all([button.waiting, *steps.before(button, [freeing.waiting])])
            for freeing in steps.writers[name]
            if self._frees(freeing)
            for button in self._buttons_for(freeing)
        ]
        is_last = circuit.of(self._station.movements.held_last(section, way))
        stuck = [is_last, -circuit.any(ways_out), self._at_hand(self._prepared, *ways_out)]
        return self._induction.never(circuit.cube(stuck), steps.event_rank)

    def _frees(self, step: Step) -> bool:
        """The step is taken only while some section is held, and frees that."""
        freed = (name for name in step.effect.keys() & self._ways if step.effect[name] == "none")
        masks = self._circuit.masks
        return any(self._circuit.given(step.waiting, {name: "none"}, masks[name]) == FALSE for name in freed)

    def _buttons_for(self, reaction: Step) -> Iterator[Step]:
        """The commands that wake the reaction, if nothing can then keep it from its turn."""
        model = self._station.model
        pulses = (name for name in self._circuit.named(reaction.reads) if model.variables[name].role is Role.PULSE)
        commands = [step for name in pulses for step in self._steps.writers[name] if isinstance(step.event, Command)]
        if commands and not self._is_hindered(reaction, commands):
            yield from (step for step in commands if not self._undoes_progress(step))

    def _is_hindered(self, reaction: Step, buttons: list[Step]) -> bool:
        """An earlier reaction may end its wait. One that frees a section, or is woken only so, is no hindrance."""
        writers = {step: None for name in self._circuit.named(reaction.reads) for step in self._steps.writers[name]}
        stirred = reduce(or_, (button.writes for button in buttons), self._stirred)
        earlier = (step for step in writers if step.rank < reaction.rank and step.reads & stirred)
        rivals = [step for step in earlier if not self._frees(step) and self._may_fire(step)]
        waiting = self._circuit.all([reaction.waiting, self._circuit.having(self._halted)])
        return bool(rivals and self._induction.first_to_lead(waiting, -reaction.waiting, rivals))

    def _at_hand(self, values: dict[str, str], *wires: Wire) -> Wire:
        """The station is halted, and the variables that these wires read have those values."""
        names = self._circuit.named(self._circuit.reads_any(wires))
        return self._circuit.having(self._halted | {name: values[name] for name in names if name in values})
