"""Where a named train is."""

from dataclasses import dataclass

from controller.interlocking.conditions import Values
from controller.track.elements import Run, Signal
from controller.track.geometry import Node
from controller.track.plan import Plan


def as_laid(runs: list[Run], values: Values) -> Run | None:
    """The one of these runs that the points have been told to give."""
    return next((run for run in runs if all(values[name] == lie for name, lie in run.lies.items())), None)


@dataclass
class Place:
    """A train is on some runs, from its tail to its head, or else wholly in the fiddle yard at one end of our track."""

    runs: list[Run]
    yard: Node | None = None
    is_leaving: bool = False  # in a yard, its head is toward our track
    is_forward: bool = True  # its locomotive runs forward when it goes the way of the head

    @property
    def sections(self) -> list[str]:
        return [run.section for run in self.runs]

    def exit_signal(self, plan: Plan) -> Signal | None:
        """The signal that lets the train out of its yard. The arrival end of a double line has none."""
        mast = plan.masts.get((self.yard, None)) if self.yard else None
        return mast[0] if mast else None

    def mast_ahead(self, plan: Plan) -> list[Signal]:
        """The signals at the end of the head's run, or the one that lets the train out of its yard."""
        if self.runs:
            return plan.mast_after(self.runs[-1])
        signal = self.exit_signal(plan)
        return [signal] if signal else []

    def ahead(self, plan: Plan, values: Values) -> Run | None:
        """The run that the train's head comes onto next."""
        if self.runs:
            return as_laid(plan.runs_after(self.runs[-1]), values)
        signal = self.exit_signal(plan)
        return as_laid(plan.runs_beyond(signal), values) if signal and self.is_leaving else None

    def turned(self, plan: Plan) -> "Place":
        runs = [plan.run_back(run) for run in reversed(self.runs)]
        return Place(runs, self.yard, self.yard is not None and not self.is_leaving, not self.is_forward)
