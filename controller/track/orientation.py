"""Gives every line an east end, and finds the sections in which that cannot be done: the reversing ones."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from controller.track.geometry import Node


class Line(NamedTuple):
    """A straight line of the drawing. Its `first` end lies to the left of its `last`, or above it."""

    section: str
    first: Node
    last: Node


class Join(NamedTuple):
    """A train can pass between two lines, which are given by their numbers, at this node."""

    one: int
    other: int
    node: Node


class TurnsInsideError(Exception):
    """A train would be turned round without leaving its section."""

    def __init__(self, section: str, node: Node) -> None:
        super().__init__(section, node)
        self.section, self.node = section, node


class _Agreement:
    """Groups of joined lines, in which it is known of each whether it runs with the group's first line."""

    def __init__(self, lines: Sequence[Line]) -> None:
        self._lines = lines
        self._leader = list(range(len(lines)))
        self._is_against = [False] * len(lines)

    def find(self, line: int) -> tuple[int, bool]:
        """Gives the first line of this line's group, and whether the two run against each other."""
        leader, is_against = line, False
        while self._leader[leader] != leader:
            leader, is_against = self._leader[leader], is_against ^ self._is_against[leader]
        self._leader[line], self._is_against[line] = leader, is_against
        return leader, is_against

    def take(self, joins: Iterable[Join]) -> list[Join]:
        """Merges the groups of each join's two lines, and returns the joins that contradict the ones before them."""
        contradicting = []
        for join in joins:
            (one, one_against), (other, other_against) = self.find(join.one), self.find(join.other)
            head_to_head = (self._lines[join.one].first == join.node) == (self._lines[join.other].first == join.node)
            differ = one_against ^ other_against ^ head_to_head
            if one != other:
                self._leader[max(one, other)], self._is_against[max(one, other)] = min(one, other), differ
            elif differ:
                contradicting.append(join)
        return contradicting


def orient(lines: Sequence[Line], joins: list[Join], reversing: Collection[str]) -> tuple[list[bool], list[str]]:
    """Says of each line whether its east is its first end, and names the reversing sections.

    The file may have named some of those. East is to the right on the first line of each stretch of joined track, or,
    where that has a reversing section, on most of it.
    """
    inner = [join for join in joins if lines[join.one].section == lines[join.other].section]
    joints = [join for join in joins if lines[join.one].section != lines[join.other].section]
    agreement = _Agreement(lines)
    if turning := agreement.take(inner):
        raise TurnsInsideError(lines[turning[0].one].section, turning[0].node)
    chosen = _choose(lines, inner, joints, list(reversing))
    gaps = agreement.take(sorted(joints, key=lambda join: not _sections(lines, join).isdisjoint(chosen)))
    found = [agreement.find(line) for line in range(len(lines))]
    rightward = dict.fromkeys((found[gap.one][0] for gap in gaps), 0.0)
    for line, (leader, is_against) in zip(lines, found, strict=True):
        if leader in rightward:
            rightward[leader] += (line.last[0] - line.first[0]) * (-1 if is_against else 1)
    turned = [is_against ^ (rightward.get(leader, 0) < 0) for leader, is_against in found]
    return turned, [section for section in chosen if any(section in _sections(lines, gap) for gap in gaps)]


def _sections(lines: Sequence[Line], join: Join) -> set[str]:
    return {lines[join.one].section, lines[join.other].section}


def _choose(lines: Sequence[Line], inner: list[Join], joints: list[Join], chosen: list[str]) -> list[str]:
    """Picks reversing sections until the rest agrees. Long ones without points come first, since a train must fit."""

    def contradictions(without: Collection[str]) -> int:
        kept = [joint for joint in joints if _sections(lines, joint).isdisjoint(without)]
        return len(_Agreement(lines).take([*inner, *kept]))

    lengths: dict[str, float] = {}
    for line in lines:
        lengths[line.section] = lengths.get(line.section, 0) + math.dist(line.first, line.last)
    nodes = Counter((lines[join.one].section, join.node) for join in inner)
    with_points = {section for (section, _), count in nodes.items() if count > 1}
    while left := contradictions(chosen):
        after = {each: contradictions([*chosen, each]) for each in lengths if each not in (*chosen, *with_points)}
        if min(after.values(), default=left) >= left:
            break
        chosen.append(min(after, key=lambda section: (after[section], -lengths[section])))
    else:
        return chosen
    # No plain section helps by itself. So all are taken out, and each is put back if it may be, the least fit first.
    taken_out = set(lengths)
    for section in sorted(lengths, key=lambda section: (section not in with_points, lengths[section])):
        if section not in chosen and not contradictions(taken_out - {section}):
            taken_out.remove(section)
    return [*chosen, *(section for section in lengths if section in taken_out and section not in chosen)]
