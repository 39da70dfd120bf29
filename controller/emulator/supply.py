"""The current in the rails: the booster, the main feed, and the stretches that have a feed of their own."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from controller.emulator.train import Train
from controller.track.elements import Piece, Signal, Way, opposite
from controller.track.plan import MAIN_FEED, Plan, feed_of

SHORT_STOP_SECTIONS = 2.0
LONG_STOP_SECTIONS = 5.5  # these can hold a short pushed train
_LARGEST_SHARE = 0.4  # a stop section takes no more of its section, so the two at a platform's ends do not meet


@dataclass(frozen=True)
class StopStretch:
    """The part of one piece that belongs to a stop section, measured from the piece's west end."""

    feed: str
    way: Way  # of the trains that it stops
    west: float
    east: float


class Supply:
    """The booster and the feeds, which decide where the rails have current. A feed with no switch is always live."""

    def __init__(self, plan: Plan, switched: Iterable[str], stop_sections: float) -> None:
        self.tripped = False  # the booster has cut out
        self.watchdog_holds = True  # the relay of a Pi's or a booster's watchdog, in series with the main feed
        self.dark_stations: set[str] = set()  # the command stations whose track output is off
        self.feeds = dict.fromkeys(switched, False)
        self.is_reversed: dict[str, bool] = {}  # each reversing section that has a relay; others follow by themselves
        self.shortest_stop_section = self.longest_stop_section = stop_sections
        self._plan = plan
        self._stretches: dict[Piece, list[StopStretch]] = {piece: [] for piece in plan.pieces}
        for mast in plan.masts.values():
            if mast[0].approach:
                self._lay_stop_section(mast[0], *mast[0].approach, stop_sections)

    @property
    def main_is_live(self) -> bool:
        return not (self.tripped or self.dark_stations) and self.watchdog_holds and self.is_live(MAIN_FEED)

    def is_live(self, feed: str) -> bool:
        return self.feeds.get(feed, True)

    def reaches_locomotive(self, train: Train) -> bool:
        if not self.main_is_live:
            return False
        if not (place := train.locomotive()):
            return not self.is_stranded_at_neighbour(train)
        piece, at = place
        # A person at the throttle eases his train over a dead stop section that it meets from behind.
        stretches = (each for each in self._stretches[piece] if each.way == train.ways[piece] or not train.by_hand)
        dead = any(each.west <= at <= each.east and not self.is_live(each.feed) for each in stretches)
        return not dead and self.is_live(feed_of(piece.section))

    def is_stranded_at_neighbour(self, train: Train) -> bool:
        """The train is being pushed onto our track, and the neighbour's stop section is dead under its locomotive."""
        if not (train.pieces and train.stock.pushed and train.tail < 0):
            return False
        first = train.pieces[0]
        mast = self._plan.masts.get((first.end(opposite(train.ways[first])), None))
        return mast is not None and not self.is_live(feed_of(mast[0].id))

    def shorted_by(self, train: Train) -> str | None:
        """The reversing section whose gap this train bridges, with the rails on its two sides against each other."""
        if not (self.is_reversed and self.main_is_live):
            return None
        for behind, ahead in pairwise(train.pieces):
            loops = {behind.section, ahead.section}.intersection(self._plan.reversing)
            if behind.section != ahead.section and loops and loops <= self.is_reversed.keys():
                turns = train.ways[behind] != train.ways[ahead]
                is_crossed_over = sum(self.is_reversed[each] for each in loops) % 2 == 1
                if turns != is_crossed_over:
                    return min(loops)
        return None

    def reaches_an_axle(self, train: Train, piece: Piece) -> bool:
        """Some of the train on this piece stands outside the dead stop sections."""
        west, east = train.span(piece)
        dead = (each for each in self._stretches[piece] if not self.is_live(each.feed))
        is_fed = self.is_live(feed_of(piece.section))
        return is_fed and not any(each.west <= west and east <= each.east for each in dead)

    def _lay_stop_section(self, signal: Signal, section: str, way: Way, wanted: float) -> None:
        runs = [run for run in self._plan.runs(section, way) if run.exit == signal.node]
        room = min(run.length for run in runs) * _LARGEST_SHARE
        length = min(wanted, max(room, SHORT_STOP_SECTIONS))
        self.shortest_stop_section = min(self.shortest_stop_section, length)
        for run in runs:
            to_lay = length
            for piece in reversed(run.pieces):
                if to_lay > 0:
                    west, east = (piece.length - to_lay, piece.length) if way == "east" else (0, to_lay)
                    self._stretches[piece].append(StopStretch(feed_of(signal.id), way, west, east))
                to_lay -= piece.length
