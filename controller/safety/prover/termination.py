"""Shows that the prompt reactions to an event come to an end.

If they did not, some would fire for ever. Each of those would be undone by another of them, and woken again by one.
So a reaction that none of the others can undo, or that none can wake, is struck off, until none is left.
"""

from collections.abc import Iterator

from controller.interlocking.model import Model, Role
from controller.safety.prover.circuit import FALSE, Wire
from controller.safety.prover.induction import Induction
from controller.safety.prover.steps import Step, Steps


class Termination:
    """The proof that reactions end. It strikes them off among all, and then among those that one event can wake."""

    def __init__(self, model: Model, steps: Steps, induction: Induction) -> None:
        self._model, self._steps, self._circuit, self._induction = model, steps, steps.circuit, induction
        self._prompt = {step.rank: step for step in steps.reactions if step.rank < steps.late_rank}
        self._written = self._circuit.mask(name for step in self._prompt.values() for name in step.effect)
        self._wakers: dict[Step, list[Step]] = {step: [] for step in self._prompt.values()}
        for step in self._prompt.values():
            woken = model.reaction_watchers.helped_by(step.effect, step.effect) & self._prompt.keys()
            for rank in woken - {step.rank}:
                self._wakers[self._prompt[rank]].append(step)
        self._woken_by: dict[Step, Step | None] = {}

    def endless(self) -> set[Step]:
        """The reactions that could not be struck off."""
        suspects = self._strike_off(set(self._prompt.values()))
        if not suspects:
            return suspects
        by_reactions = frozenset().union(*map(self._pulses_set_by, self._steps.reactions))
        for pulses in dict.fromkeys(map(self._pulses_set_by, self._steps.events)):
            still = {name: "no" for name in self._pulses() if name not in pulses | by_reactions}
            mask = self._circuit.mask(still)
            awake = {step for step in suspects if self._circuit.given(step.waiting, still, mask) != FALSE}
            if left := self._strike_off(awake):
                return left
        return set()

    def _pulses(self) -> list[str]:
        return [name for name, variable in self._model.variables.items() if variable.role is Role.PULSE]

    def _pulses_set_by(self, step: Step) -> frozenset[str]:
        raised = (name for name, value in step.effect.items() if value == "yes")
        return frozenset(name for name in raised if self._model.variables[name].role is Role.PULSE)

    def _strike_off(self, left: set[Step]) -> set[Step]:
        count = None
        while count != len(left):
            count = len(left)
            for step in sorted(left, key=lambda step: step.rank):
                if not (self._is_undone(step, left) and self._is_woken(step, left)):
                    left.remove(step)
        return left

    def _is_undone(self, step: Step, left: set[Step]) -> bool:
        """Every need that its own effect breaks must be met again before it fires again."""
        circuit = self._circuit
        broken = (need for need in step.needs if circuit.given(need, step.effect, step.writes) == FALSE)
        return all(any(other in left for other in self._restorers(step, need)) for need in broken)

    def _restorers(self, step: Step, need: Wire) -> Iterator[Step]:
        circuit = self._circuit
        for name in circuit.named(circuit.reads(need) & step.writes):
            for other in self._steps.writers[name]:
                value, mask = other.effect[name], circuit.masks[name]
                is_no_help = circuit.reads(need) == mask and circuit.given(need, {name: value}, mask) == FALSE
                if value != step.effect[name] and not is_no_help and not self._exclude_each_other(step, other):
                    yield other

    def _exclude_each_other(self, one: Step, other: Step) -> bool:
        """The two need opposite things of something that no reaction changes, such as a detector."""
        return any(-need in other.needs and not self._circuit.reads(need) & self._written for need in one.needs)

    def _is_woken(self, step: Step, left: set[Step]) -> bool:
        others = [other for other in self._wakers[step] if other in left]
        if self._woken_by.get(step) not in others:
            waker = self._induction.first_to_lead(-step.waiting, step.waiting, others) if others else None
            self._woken_by[step] = waker
        return self._woken_by[step] is not None
