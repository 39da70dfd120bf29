"""Decides which sections hold a train. A reading is believed only if it is possible.

A train leaves a section by the track. So a section that goes quiet is clear only if its train is seen beyond it, or
was on its way out to a neighbour or into undetected track. Otherwise the power may have failed, or the train was
lifted off, and the section stays occupied until a person has looked.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from controller.interlocking.conditions import Values
from controller.runtime.counting import MAGNETS, CounterReader
from controller.runtime.readers import DetectorReader, SectionReader
from controller.signalling.halt import RUNNING
from controller.signalling.movement import way_of
from controller.signalling.order import ORDER
from controller.station.station import Station
from controller.track.elements import End, Run, Way, opposite
from firmware_bridge.board import Clock

_TOGETHER_SECONDS = (0.02, 0.1)  # the least and the most; see `_Section.together`
_LOOK_SECONDS = 0.5  # for which a person's word waits for a detector that is still active


@dataclass(eq=False)
class _Section:
    """What is believed of one section."""

    name: str
    reader: SectionReader
    occupied: bool
    since: float = -math.inf  # when it became occupied
    left_at: float = -math.inf  # when a train was last believed to have left it by the track
    powered_until: float = -math.inf  # that train was seen until then, here or further on
    looked_at: float = -math.inf
    headings: set[Way] = field(default_factory=set)  # the ways in which its train can have come in
    beyond: list["_Section"] = field(default_factory=list)  # once it is quiet: where its train may have gone
    has_vanished: bool = False  # it went quiet, and nothing explains that

    @property
    def together(self) -> float:
        """Detectors that go quiet closer together than this may have lost their power. Quick ones allow less."""
        least, most = _TOGETHER_SECONDS
        return min(max(self.reader.clear_after / 10, least), most)


class Presence:
    """Follows the trains from section to section, by the readers of a real layout."""

    def __init__(
        self,
        station: Station,
        readers: Mapping[str, SectionReader],
        clock: Clock,
        values: Callable[[], Values],
        changed: Callable[[str], None],
    ) -> None:
        """`changed` is told each section that is believed differently, or that comes into doubt or out of it."""
        self._station, self._plan, self._clock = station, station.plan, clock
        self._values, self._changed = values, changed
        self._sections = {name: _Section(name, each, each.value == "occupied") for name, each in readers.items()}
        self._ends = {name: self._plan.ends(name) for name in readers}
        self._lengths = {name: sum(piece.length for piece in self._plan.sections[name]) for name in readers}
        self._quiet: list[_Section] = []  # believed occupied, although they read clear
        self._last_out: _Section | None = None  # a train ran out of it, and none has been seen since
        self.power_is_on = False  # an input says so

    def is_occupied(self, section: str) -> bool:
        return self._sections[section].occupied

    def vanished(self) -> list[str]:
        return [section.name for section in self._quiet if section.has_vanished]

    def vouch(self, name: str) -> None:
        """A person has looked, and says that the section is clear."""
        section = self._sections[name]
        section.looked_at = self._clock.time()
        section.reader.vouch()
        if section.occupied and section.reader.value == "clear":
            self._clear(section)
        self._judge()

    def could_be_entered(self, name: str, from_unwatched: bool) -> bool:
        """A train is next to this section. With `from_unwatched`, any track without a detector may hold one."""
        beyond = [self._sections.get(end.beyond or "") for end in self._ends[name]]
        if from_unwatched and None in beyond:
            return True
        return any(other.occupied and other.reader.has_seen_train for other in beyond if other)

    def update(self, name: str) -> None:
        """Something has changed at the reader of this section."""
        section = self._sections[name]
        if section.reader.value == "occupied":
            self._occupy(section)
        elif section.occupied and section not in self._quiet:
            section.beyond = self._where_it_may_be(section)
            self._quiet.append(section)
        if section.reader.sees_train:
            for doubted in (each for each in self._quiet if each.has_vanished and section in each.beyond):
                self._clock.call_later(doubted.reader.clear_after + doubted.together, self._judge)
        self._judge()

    def _occupy(self, section: _Section) -> None:
        if section in self._quiet:
            self._quiet.remove(section)
        was_sure = section.occupied and not section.has_vanished
        if not section.occupied:
            came_from = (end for end in self._ends[section.name] if self._may_have_a_train(end))
            headings = {opposite(end.way) for end in came_from}
            # It may be the train that seemed to run out, if in truth the power failed.
            section.headings = headings or (section.headings if section is self._last_out else set())
            if self._is_to_stand_in(section):
                section.headings = set()
            section.since, self._last_out = self._clock.time(), None
        section.occupied, section.has_vanished = True, False
        if not was_sure:
            self._changed(section.name)

    def _is_to_stand_in(self, section: _Section) -> bool:
        """An order ends here that is only a shunting move. One that leads into a block section is for a departure."""
        order = self._station.orders.routes.get(self._values()[ORDER])
        if not order or order.sections[-1] != section.name:
            return False
        return not any(entry.is_taken_by(order) for entry in self._station.parts.block_entries)

    def _may_have_a_train(self, end: End) -> bool:
        return end.beyond is not None and (end.beyond not in self._sections or self._sections[end.beyond].occupied)

    def _clear(self, section: _Section) -> None:
        if section in self._quiet:
            self._quiet.remove(section)
        section.occupied = section.has_vanished = False
        if isinstance(section.reader, CounterReader):
            section.reader.counted_in = 0
        self._changed(section.name)

    def _judge(self) -> None:
        """Clears each quiet section whose train has left. The others come into doubt once no filter is running."""
        while left := next(filter(self._has_left, self._quiet), None):
            left.left_at = now = self._clock.time()
            sightings = [now if other.reader.sees_train else other.powered_until for other in left.beyond]
            left.powered_until = now if self.power_is_on else max([left.reader.fell_at, *sightings])
            if self._runs_out(left):
                self._last_out = left
            self._clear(left)
        unexplained = [section for section in self._quiet if not section.has_vanished]
        if unexplained and not any(map(self._is_fading, self._sections.values())):
            for section in unexplained:
                section.has_vanished = True
            for section in unexplained:
                self._changed(section.name)

    def _is_fading(self, section: _Section) -> bool:
        """This section's filter is still running, and how that ends may explain another section."""
        reader = section.reader
        return reader.value == "occupied" and not (reader.sees_train or reader.is_blind)

    def _has_left(self, section: _Section) -> bool:
        reader = section.reader
        has_looked_since_it_came = section.looked_at >= section.since > -math.inf
        has_looked_as_it_went = section.looked_at >= reader.fell_at - _LOOK_SECONDS
        if not reader.has_seen_train or (has_looked_since_it_came and has_looked_as_it_went):
            return True
        if isinstance(reader, DetectorReader) and not (reader.needs_power or RUNNING.holds(self._values())):
            return not section.has_vanished  # people move trains by hand while all is stopped, and this one sees that
        if any(self._is_witness(other, section) for other in section.beyond):
            return True
        return self._runs_out(section) and not (section.has_vanished or self._went_quiet_with_another(section))

    def _where_it_may_be(self, section: _Section) -> list[_Section]:
        """The next sections to which the points lead, and in which a train has been since this one went quiet."""
        reader, found = section.reader, []
        # A train that sets back over a single contact is counted out, so such a count needs a train ahead of it.
        must_be_ahead = isinstance(reader, CounterReader) and not reader.knows_direction
        for end in self._open_ends(section):
            other = self._sections.get(end.beyond or "")
            if not other or not other.reader.has_seen_train or not (other.occupied or other.left_at >= reader.fell_at):
                continue
            if not must_be_ahead or (other.since > section.since and self._is_heading(section, end.way)):
                found.append(other)
        return found

    def _open_ends(self, section: _Section) -> list[End]:
        """The ends by which a train can leave the section, as the points lie on both sides."""
        values = self._values()

        def any_is_set(runs: list[Run]) -> bool:
            return any(all(values[movable] == lie for movable, lie in run.lies.items()) for run in runs)

        leaving = ((end, self._plan.runs_out(end)) for end in self._ends[section.name])
        return [
            end
            for end, runs in leaving
            if any_is_set(runs) and (not end.beyond or any_is_set(self._plan.runs_after(runs[0])))
        ]

    def _is_witness(self, other: _Section, section: _Section) -> bool:
        """What the other section shows proves that the train has left this one."""
        ours, theirs = section.reader, other.reader
        if other.left_at >= ours.fell_at and other.powered_until - ours.fell_at >= self._dirt_seconds(section, other):
            return True
        if isinstance(ours, CounterReader) and ours.counted_in % MAGNETS:
            return False  # a pulse was missed on the way in, so the tail may be here until the train has gone further
        if not other.occupied or (section.has_vanished and other.since > ours.fell_at + ours.clear_after):
            return False
        if not theirs.sees_train:
            return theirs.is_blind and theirs.fell_at - ours.fell_at >= section.together and not section.has_vanished
        if isinstance(theirs, CounterReader) and ours.needs_power:
            # A count stands without power, so it must show that the tail has come in as well.
            return theirs.has_whole_trains and theirs.counted_in_at > section.since
        # When the power returns, dirty wheels get the usual time to show themselves.
        return not section.has_vanished or ours.fell_at < theirs.rose_at <= self._clock.time() - ours.clear_after

    def _dirt_seconds(self, section: _Section, ahead: _Section) -> float:
        """How long the train must have been seen ahead, to prove that it has left this section.

        Dirty wheels may have kept this detector quiet just before a power cut. A fast train, or a short section ahead,
        leaves less time for that.
        """
        reader = section.reader
        longest = min(reader.clear_after, (reader.fell_at - section.since) / 4) if reader.needs_power else 0
        share = min(self._lengths[ahead.name] / self._lengths[section.name], 1)
        return max(longest * share, section.together)

    def _runs_out(self, section: _Section) -> bool:
        """The train in this section was on its way to track that has no detector."""
        if isinstance(section.reader, DetectorReader) and not section.reader.saw_it_move:
            return False
        unwatched = (end for end in self._open_ends(section) if end.beyond not in self._sections)
        return any(self._is_heading(section, end.way) for end in unwatched)

    def _is_heading(self, section: _Section, way: Way) -> bool:
        values, orders = self._values(), self._station.orders
        if orders.over(section.name).holds(values):
            order = orders.routes[values[ORDER]]
            return order.way_in(section.name) == way and order.sections[-1] != section.name
        held = values[way_of(section.name)]
        return way in section.headings if held == "none" else way == held

    def _went_quiet_with_another(self, section: _Section) -> bool:
        """Another detector fell silent at the same moment and has no such excuse, so it was the power that went."""
        if self.power_is_on or not section.reader.needs_power:
            return False
        for other in self._sections.values():
            reader = other.reader
            is_silent = other.occupied and reader.needs_power and not (reader.sees_train or reader.is_blind)
            is_the_one_behind = other in self._quiet and section in other.beyond
            margin = self._dirt_seconds(other, section) if is_the_one_behind else section.together
            if is_silent and abs(reader.fell_at - section.reader.fell_at) < margin and not self._runs_out(other):
                return True
        return False
