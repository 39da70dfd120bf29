"""The trains that we send into a block section: one for each time that it is given, followed until it is out."""

from controller.apparatus.block import neighbour
from controller.apparatus.block.window import need_free
from controller.interlocking.conditions import NEVER, Condition, any_of, is_, matching
from controller.interlocking.model import Need, Text
from controller.signalling.builder import Builder
from controller.signalling.halt import BOARDS_ANSWER
from controller.signalling.movement import Movements
from controller.signalling.order import Orders, entering
from controller.signalling.parts import BlockEntry, Token
from controller.signalling.words import FREE
from controller.signalling.working import SignalWorking
from controller.track.elements import Route

_NOT_LEFT = Text("no train has left for {}", "er is geen trein naar {} vertrokken")
_NOT_THERE = Text("the train has not reached {}", "de trein is nog niet te {} aangekomen")
_USED = Text("this block has been used for a train", "dit blok is al voor een trein gebruikt")
_NO_TOKEN = Token(NEVER, NEVER)


class Departures:
    """Follows the one train that a block section admits.

    The train is `awaited` once a signal has cleared, `out` when it has passed that, and `leaving` in the last section.
    """

    def __init__(
        self,
        builder: Builder,
        name: str,
        exits: list[SignalWorking],
        blokvenster: str,
        line: list[str],
        movements: Movements,
        orders: Orders,
    ) -> None:
        """`line` lists the sections of the open line to the neighbour `name`, in order."""
        self._builder, self._name, self._exits, self._blokvenster = builder, name, exits, blokvenster
        self._line, self._way, self._movements, self._orders = line, exits[0].signal.way, movements, orders
        self.used = neighbour.once_per_block(builder, exits, blokvenster)
        self._train = builder.inner(blokvenster, "train", "none", "awaited", "out", "leaving")
        self._follow()

    def need_left(self, source: str) -> Need:
        """No signal has been cleared for a train that is still here."""
        return Need(~is_(self._train, "awaited"), source, _NOT_LEFT.format(self._name))

    def need_used(self, source: str) -> Need:
        return Need(is_(self.used, "yes"), source, _NOT_LEFT.format(self._name))

    def need_arrived(self, source: str) -> Need:
        return Need(~is_(self._train, "out", "leaving"), source, _NOT_THERE.format(self._name))

    def admit_orders(self, post: str, source: str, *needs: Need) -> None:
        """An order onto the line takes the place of a signal, and so uses up the block."""
        unused = Need(is_(self.used, "no") | is_(self._train, "awaited"), reason=_USED)
        given = [*needs, need_free(self._blokvenster, source), unused]
        token = self._builder.tokens.get(self._line[0], _NO_TOKEN)
        needed = [need.only_when(~token.admits) for need in given]
        self._builder.add_block_entry(BlockEntry(post, entering(self._line, self._way), needed))
        on_the_block = is_(self._blokvenster, FREE) & ~token.is_away
        sent = self._orders.taking_onto(self._line, self._way) & on_the_block
        self._builder.react(sent, {self.used: "yes"})
        if self._movements.watched(self._line):
            self._builder.react(sent & is_(self._train, "none", "awaited"), {self._train: "out"})
        back = self._orders.bringing_back(self._line, self._way)
        self._builder.react(back & is_(self._train, "out", "leaving"), {self._train: "none"})

    def _follow(self) -> None:
        builder, movements, train = self._builder, self._movements, self._train
        for each in self._exits:
            routes = [route for route in each.routes if builder.plan.neighbours.get(route.runs[-1].exit) == self._name]
            # With no detector behind the signal, the person who blocks is the one who saw the train go.
            if len(routes) == len(each.routes) and all(movements.watched(route.sections) for route in routes):
                builder.react(each.off & is_(train, "none"), {train: "awaited"})
                each.when_passed(train, "out")
            each.when_given_back(train, "none")
        routes = [route for each in self._exits for route in each.routes if self._line[-1] in route.sections]
        ends = {seen[-1]: route for route in routes if (seen := movements.watched(route.sections))}
        at_the_end = any_of(movements.occupied(last) & _set_from(last, route) for last, route in ends.items())
        on_the_line = any_of(map(movements.occupied, self._line))
        builder.settle(is_(train, "out") & at_the_end & BOARDS_ANSWER, {train: "leaving"})
        # Behind a short train, the last section may read clear before the one in rear does.
        builder.settle(is_(train, "leaving") & ~at_the_end & ~on_the_line, {train: "none"})


def _set_from(section: str, route: Route) -> Condition:
    """From this section on, the points lie for the route."""
    return matching(Route(route.runs[route.sections.index(section) :]).lies)
