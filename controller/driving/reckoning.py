"""How far a train has come since a detector last saw its head, worked out from its speed steps."""

from dataclasses import dataclass

_UNTRIED, _TRIED = 0.25, 0.1  # by how much the speed may be off: as the roster gives it, and once it has been timed
_SLUGGISH = 0.2  # a motor may be this much slower still at its low steps
_RUNS_TO_TRUST = 3
_WEIGHT = 0.25  # a new run counts for at least this share, against all those before
_SHORTEST_RUN_SECONDS = 1.0  # a shorter run is not timed
_SETTLING_SECONDS = 0.5  # the step must have been steady for this long before a timed run begins
_SLOWEST, _FASTEST = 0.5, 2.0  # a run outside these multiples of the roster's speed was no clean run


@dataclass
class Speedometer:
    """What one speed step is worth, in units of the drawing a second. It is learned from the train's own runs."""

    rated: float  # as the roster gives it
    learned: float = 1.0  # the train is so many times as fast as that
    runs: int = 0  # how many have been timed

    @property
    def speed_a_step(self) -> float:
        return self.rated * self.learned

    @property
    def doubt(self) -> float:
        """The share by which the speed may be off."""
        return _TRIED if self.runs >= _RUNS_TO_TRUST else _UNTRIED

    def timed(self, distance: float, step: int, seconds: float) -> None:
        """Learns from a run over this distance at one steady step."""
        found = distance / seconds / step / self.rated
        if not _SLOWEST < found < _FASTEST:
            return
        if abs(found / self.learned - 1) > _TRIED:  # the motor has warmed up, or the track is dirty
            self.runs = min(self.runs, _RUNS_TO_TRUST - 2)
        self.runs += 1
        self.learned += (found - self.learned) * max(1 / self.runs, _WEIGHT)


class Reckoning:
    """The least and the most that the head can be beyond the start of the run that it is on."""

    def __init__(self, speedometer: Speedometer, now: float) -> None:
        self.speedometer = speedometer
        self.least = self.most = 0.0
        self._step = 0
        self._time = self._steady_since = now
        self._entered: float | None = None  # when the head came onto its run, if a detector saw that

    def run(self, now: float, step: int) -> None:
        """Adds the distance that the train has come, and takes note of its step from now on."""
        distance = self._step * self.speedometer.speed_a_step * (now - self._time)
        self.least += distance * (1 - self.speedometer.doubt - _SLUGGISH)
        self.most += distance * (1 + self.speedometer.doubt)
        if step != self._step:
            self._steady_since = now
        self._step, self._time = step, now

    def allow_for(self, seconds: float) -> None:
        """Allows for the train having run on for so long, beyond what has been reckoned."""
        self.most += self._step * self.speedometer.speed_a_step * (1 + self.speedometer.doubt) * seconds

    def enter(self, now: float, crossed: float | None) -> None:
        """Starts again at 0 as the head comes onto the next run, and times the last, which was `crossed` long."""
        entered, self._entered = self._entered, now
        is_steady = entered is not None and self._step > 0 and self._steady_since <= entered - _SETTLING_SECONDS
        if crossed and entered and is_steady and now - entered >= _SHORTEST_RUN_SECONDS:
            self.speedometer.timed(crossed, self._step, now - entered)
        self._time = now
        self.least = self.most = 0

    def place(self, least: float, most: float) -> None:
        """Puts the head between these two distances, with no detector to tell when it came there."""
        self.least, self.most = least, most
        self._entered = None
