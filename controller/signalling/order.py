"""Orders: permission for one hand-driven movement past signals at stop. One stands at a time."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from controller.interlocking.conditions import ALWAYS, NEVER, Condition, Is, all_of, any_of, is_
from controller.interlocking.model import Need, Text
from controller.signalling import movable, seal
from controller.signalling.builder import Builder
from controller.signalling.halt import BOARDS_ANSWER, HALT, NOT_HALTED, RUNNING
from controller.signalling.movement import Movements, stage_of
from controller.track.elements import WAYS, Course, Route, Signal, Way, opposite
from controller.track.plan import MOST_ROUTES, Plan, TooManyRoutesError

ORDER = "order"
NO_ORDER = is_(ORDER, "none")
MOST_SIGNALS = 2  # that one order passes, which keeps the number of orders in step with the station's size
_STAGE = "order:stage"
_OVERRIDE = "order:override"
_OVERRIDE_SECONDS = 120  # for which the sealed button waits for its order
_ORDERED = Text("an order stands for a movement over {}", "er staat een lastgeving uit over {}")
_ANOTHER = Text("another order still stands", "er staat nog een andere lastgeving uit")
_UNDER_WAY = Text("the movement is under way; halt first", "de beweging is onderweg; druk eerst de noodstop")


def _all_routes(plan: Plan) -> dict[str, Route]:
    """Every way that an order can take, named by its two ends. A second way between the same ends gets a plus."""
    found: dict[str, Route] = {}
    routes = [Route((run,)) for section in plan.sections for way in WAYS for run in plan.runs(section, way)]
    while routes:
        routes = [
            longer
            for route in routes
            if sum(bool(plan.main_signals_after(run)) for run in route.runs) <= MOST_SIGNALS
            for longer in plan.extensions(route)
        ]
        if len(found) + len(routes) > MOST_ROUTES:
            raise TooManyRoutesError
        for route in routes:
            name = ">".join(route.sections[end].removeprefix("track.") for end in (0, -1))
            while name in found:
                name += "+"
            found[name] = route
    return found


def entering(line: list[str], way: Way) -> Callable[[Route], bool]:
    """Tells whether a route leads onto these sections from outside them, this way."""
    courses = {Course(section, way) for section in line}
    return lambda route: route.sections[0] not in line and any(run.course in courses for run in route.runs)


class Orders:
    """Every order that the track allows, and the rules for giving and ending one."""

    def __init__(self, builder: Builder, movements: Movements) -> None:
        self._builder = builder
        self._movements = movements
        self.routes = _all_routes(builder.plan)
        self._over: dict[str, list[str]] = defaultdict(list)
        values = {"none": Text("withdrawn", "ingetrokken")}
        for name, route in self.routes.items():
            values[name] = Text("from {} to {}", "van {} naar {}").format(
                builder.spoken(route.sections[0]), builder.spoken(route.sections[-1])
            )
            for section in route.sections:
                self._over[section].append(name)
        builder.element(ORDER, Text("the order", "de lastgeving"), values)
        builder.inner(ORDER, "stage", "given", "arriving")
        self._covering = {section: is_(ORDER, *self._over[section]) for section in builder.plan.sections}

    def over(self, section: str) -> Is:
        return self._covering[section]

    def where(self, section: str, test: Callable[[Route], bool]) -> Condition:
        """An order stands that covers this section and passes the test."""
        names = [name for name in self._over[section] if test(self.routes[name])]
        return is_(ORDER, *names) if names else NEVER

    def needing(self, section: str, name: str, value: str) -> Condition:
        return self.where(section, lambda route: route.lies.get(name) == value)

    def passing(self, signal: Signal) -> Condition:
        approach = self._builder.plan.approach(signal)
        return self.where(approach, lambda route: route.passes(signal)) if approach else NEVER

    def taking_onto(self, line: list[str], way: Way) -> Condition:
        """An order has taken a train onto this stretch of open line, or takes it further along."""
        return self.where(line[0], lambda route: route.way_in(line[0]) == way) & self._is_on(line[0])

    def bringing_back(self, line: list[str], way: Way) -> Condition:
        """An order is bringing a train home that had gone out this way."""
        first = line[0]
        leads_home = self.where(first, lambda route: route.way_in(first) != way and route.sections[-1] != first)
        return leads_home & self._is_on(first)

    def _is_on(self, section: str) -> Condition:
        return self._movements.occupied(section) & BOARDS_ANSWER if self._movements.watched([section]) else ALWAYS

    def need_none_over(self, section: str) -> Need:
        return Need(~self.over(section), reason=_ORDERED.format(self._builder.label(section)))

    def need_override(self, reason: Text) -> Need:
        """The sealed button must have been pressed, for a way into a block section that only it allows."""
        return Need(is_(_OVERRIDE, "yes"), reason=reason)

    def need_idle(self, sections: Iterable[str], unless: Condition = NEVER, routes: bool = True) -> list[Need]:
        """No train is in these sections, nor on its way there; and with `routes`, no route is set over them."""
        movements, needs = self._movements, []
        for section in dict.fromkeys(sections):
            needs += [*movements.need_clear([section]), movements.need_unheld(section, unless=unless)]
            needs.append(self.need_none_over(section))
            if routes:
                needs.append(movements.need_unreserved(section))
        return needs

    def build(self, conflicts: Callable[[Route], list[Need]]) -> None:
        """Adds a rule for each order. Thousands of orders share their needs, so those are made once."""
        builder, movements = self._builder, self._movements
        unopposed = {
            (section, way): movements.need_unheld(section, opposite(way))
            for section in builder.plan.sections
            for way in WAYS
        }
        unreserved = {section: movements.need_unreserved(section) for section in builder.plan.sections}
        lying = {
            (name, value): movable.need_lying(builder, name, value)
            for name in builder.plan.movables
            for value in builder.variables[name].values
        }
        detected = {name: movable.need_in_position(builder, name) for name in builder.coupled}
        shut = {
            section: [need for name in barriers for need in movable.need_lying(builder, name, "closed")]
            for section, barriers in builder.interlocked.items()
        }
        overridden, used_up = self._override()
        for name, route in self.routes.items():
            origin, *onward = route.sections
            block = [need for entry in builder.block_entries if entry.is_taken_by(route) for need in entry.needs]
            line_is_free = [unopposed[run.course] for run in route.runs[1:]]
            if block:
                # The sealed button sets both aside, since a train that has failed on its way here still holds the line.
                line_is_free = [need.only_when(~overridden) for need in (*block, *line_is_free)]
            obeyed = [each.id for run in route.runs[:-1] for each in builder.plan.mast_after(run) if each.shunting]
            needs = [
                NOT_HALTED,
                Need(NO_ORDER | self.over(origin), reason=_ANOTHER),
                *(need for how in route.lies.items() for need in lying[how]),
                *(need for other in builder.coupled_to(route) for need in detected[other]),
                *(need for section in route.sections for need in shut.get(section, ())),
                *line_is_free,
                movements.need_unreserved(*route.runs[0].course.back),  # the route that it came by may still be set
                *(movements.need_unreserved(s, but_for=obeyed) if obeyed else unreserved[s] for s in onward),
                *conflicts(route),
            ]
            builder.rule(f"order {origin} to {onward[-1]}", {ORDER: name, _STAGE: "given", **used_up}, needs)
        self._release_behind()
        self._end()

    def _override(self) -> tuple[Condition, dict[str, str]]:
        """The sealed button that lets the next order into a block section. Gives when it does, and what ends that."""
        builder = self._builder
        if not builder.block_entries:
            return NEVER, {}
        override = builder.inner(ORDER, "override", "no", "yes")
        plate = Text("order without the block", "lastgeving zonder blok")
        button = seal.sealed_button(builder, builder.block_entries[0].post, "release-order", plate)
        seal.on_press(builder, button, {override: "yes"})
        builder.after(_OVERRIDE_SECONDS, is_(override, "yes"), {override: "no"})
        return is_(override, "yes"), {override: "no"}

    def _release_behind(self) -> None:
        """A train that leaves its signalled route on an order gives that route up."""
        builder, movements = self._builder, self._movements
        for section in movements.watched(builder.plan.sections):
            for way in WAYS:
                given_up = self.over(section) | ~NO_ORDER & is_(stage_of(section), "ahead")
                empty = ~movements.occupied(section) & BOARDS_ANSWER
                builder.settle(movements.held_last(section, way) & empty & given_up, movements.release(section))

    def _end(self) -> None:
        """The order ends when the train is wholly in the last section."""
        builder, movements = self._builder, self._movements
        arriving: dict[tuple[str, ...], list[str]] = defaultdict(list)
        between: dict[str, list[str]] = defaultdict(list)
        before_last: dict[str, list[str]] = defaultdict(list)
        for name, route in self.routes.items():
            arriving[tuple(movements.watched(route.sections[-2:]))].append(name)
            before_last[route.sections[-2]].append(name)
            for section in route.sections[1:-1]:
                between[section].append(name)
        for sections, names in arriving.items():
            seen = all_of(map(movements.occupied, sections)) if sections else NEVER
            builder.settle(is_(ORDER, *names) & seen & BOARDS_ANSWER, {_STAGE: "arriving"})

        def train_in(orders: dict[str, list[str]]) -> Condition:
            return any_of(is_(ORDER, *names) & movements.occupied(s) for s, names in orders.items())

        ended = {ORDER: "none", _STAGE: "given"}
        builder.settle(is_(_STAGE, "arriving") & ~train_in(between) & ~train_in(before_last), ended)
        standing = [
            Need(~movements.occupied(section), reason=_UNDER_WAY, when=is_(ORDER, *names) & RUNNING)
            for section, names in between.items()
        ]
        builder.rule(f"set {ORDER} none", ended, standing, moves=ORDER)
        builder.rule(f"trip {ORDER}", ended | {HALT: "on"})
