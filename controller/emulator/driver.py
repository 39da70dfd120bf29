"""What the driver of an emulated train sees, and what makes him stop."""

from collections.abc import Mapping

from controller.emulator.channels import ASPECTS_OFF, pin
from controller.emulator.collisions import Stretch, touched
from controller.emulator.mechanisms import Mechanisms
from controller.emulator.roads import Roads
from controller.emulator.supply import Supply
from controller.emulator.train import Train
from controller.track.elements import WAYS, Signal, Way, opposite
from controller.track.plan import SLOW, Plan, feed_of, preset_of

SIGHTING = 2.0  # a driver stops this far before a signal
_GAP = 1.0  # a driver stops this far short of the end of his section, and on sight of another train


class Drivers:
    """The people at the throttles. They read the signals, the roads and their orders from the emulator's pins."""

    def __init__(
        self, plan: Plan, levels: Mapping[str, bool], mechanisms: Mechanisms, supply: Supply, roads: Roads
    ) -> None:
        self._plan, self._levels, self._mechanisms, self._supply, self._roads = plan, levels, mechanisms, supply, roads
        self.watch = True  # if false, drivers ignore any signal that has a stop section to stop them
        self.take_time = True  # if false, no crossing can be waited for, and a train that would wait goes on

    def is_off(self, mast: list[Signal]) -> bool:
        shows = any(self._levels.get(pin(signal.id, aspect)) for signal in mast for aspect in ASPECTS_OFF)
        return shows or (mast[0].shunting and self._levels.get(pin(preset_of(mast[0]), "on"), False))

    def admits_on_sight(self, mast: list[Signal]) -> bool:
        return any(self._levels.get(pin(each.id, "proceed" if each.shunting else "sight")) for each in mast)

    def obey(self, mast: list[Signal]) -> bool:
        """Says whether drivers stop for this mast by themselves."""
        return self.watch or feed_of(mast[0].id) not in self._supply.feeds

    def have_order(self, way: Way) -> bool:
        return self._levels.get(pin(SLOW, way), False)

    def has_arrived(self, train: Train) -> bool:
        """The train is at a buffer, or at the end of the section that it was to go to."""
        if train.to_go > _GAP:
            return False
        piece = train.pieces[-1]
        leaves = all(step.piece.section != piece.section for step in self._plan.onward(piece, train.way))
        return leaves and (piece.section == train.goal or self._plan.is_buffer(piece.end(train.way)))

    def must_wait(self, train: Train, others: list[Train]) -> bool:
        """The driver stops here for a road, for a train just ahead, or for a signal at stop."""
        if any(self._waits_for(road, train) for road in self._roads.ahead(train, _GAP)):
            return True
        is_careful = train.on_sight or train.joined_in in train.sections or any(map(self.have_order, WAYS))
        if is_careful and others and touched(self._just_ahead(train), others):
            return True
        piece = train.pieces[-1]
        mast = self._plan.masts.get((piece.end(train.way), piece.section))
        if not mast or train.to_go > SIGHTING or self.is_off(mast) or self.have_order(train.bearing):
            return False
        return self.obey(mast) or train.by_hand or self.have_order(opposite(train.bearing))

    def _waits_for(self, road: str, train: Train) -> bool:
        """A person waits until a road is shut. Any other train stops only if the stop section there is dead."""
        if not (self.take_time or road in self._plan.barriers):
            return False
        if train.by_hand:
            return not self._roads.is_shut(road)
        # Where the stop section has no relay, the driver goes by what the panel says of it.
        return not (self._supply.is_live(feed_of(road)) and self._levels.get(pin(feed_of(road), "on"), True))

    def _just_ahead(self, train: Train) -> list[Stretch]:
        """The track within the gap before the train's head, as the blades lie."""
        piece, way, start = train.pieces[-1], train.way, train.head
        to_look = _GAP
        stretches = []
        while True:
            end = min(start + to_look, piece.length)
            stretches.append((piece, piece.at(way, start), piece.at(way, end)))
            to_look -= end - start
            if end < piece.length or not (step := self._mechanisms.onward(piece, way)):
                return stretches
            piece, way, start = step.piece, step.way, 0
