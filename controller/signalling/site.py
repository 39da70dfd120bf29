"""A station while it is being compiled, and the phases in which a kind of apparatus takes part."""

from collections.abc import Iterable, Mapping
from typing import Generic, TypeVar

from controller.files.document import Word
from controller.files.schema import Spec
from controller.interlocking.conditions import NEVER
from controller.signalling import feed, halt, movable, polarity, signal
from controller.signalling.builder import Builder
from controller.signalling.movement import Movements
from controller.signalling.offers import BlockToNeighbour, TimedRoad
from controller.signalling.order import Orders
from controller.signalling.order_conflicts import OrderConflicts
from controller.signalling.parts import Installation
from controller.signalling.protection import Protection
from controller.signalling.rivals import Rivals
from controller.signalling.schema import CommonTables
from controller.signalling.signal import SignalSpec
from controller.signalling.signal_rules import SignalRules
from controller.track.plan import Plan

TablesT = TypeVar("TablesT", bound=Spec)


class Survey:
    """The plan and the posts, before any rule exists."""

    def __init__(self, plan: Plan, signals: Mapping[Word, SignalSpec]) -> None:
        self.plan, self.signals = plan, signals
        self.derives_levers = False
        self.posts: dict[str, str] = {}
        self.claimed: set[str] = set()

    def add_post(self, name: str, title: str) -> None:
        """The panel gets a tab for this post."""
        self.posts[str(name)] = title

    def derive_levers(self) -> None:
        """Whatever nothing claims will get a lever."""
        self.derives_levers = True

    def claim(self, elements: Iterable[str]) -> None:
        """Something works these points, derailers or signals, so no handle is to be derived for them."""
        self.claimed.update(elements)


class Site:
    """A station under construction, with the signals, held track and orders that every station has.

    Apparatus finds those here, and adds its own rules through `builder`.
    """

    def __init__(self, spec: CommonTables, survey: Survey, installation: Installation) -> None:
        self.spec, self.claimed = spec, survey.claimed
        neighbours = {str(name): each.name for name, each in spec.neighbours.items()}
        self.builder = builder = Builder(
            survey.plan, installation, survey.posts | neighbours, spec.dutch, spec.time_scale
        )
        halt.build(builder)
        self.movements = Movements(builder)
        movable.declare(builder)
        self.orders = Orders(builder, self.movements)
        self.workings = signal.declare(builder, spec.signals)
        overlap_seconds = spec.overlap_time if spec.overlaps else None
        self.protection = Protection(builder, self.workings, self.movements, spec.flank_protection, overlap_seconds)
        self.lantern_levers: dict[str, str] = {}  # by the distant or lantern that each works
        self.blocks: dict[str, BlockToNeighbour] = {}
        self.roads: dict[str, TimedRoad] = {}
        self._automatic_post = next(iter(builder.posts))

    def work_lantern(self, name: str, lever: str) -> bool:
        """This lever works a signal that has no routes. Says whether it is the only one that does."""
        return self.lantern_levers.setdefault(name, lever) == lever

    def offer_block(self, block: BlockToNeighbour) -> None:
        self.blocks[block.name] = block

    def offer_road(self, name: str, road: TimedRoad) -> None:
        self.roads[name] = road

    def mind_automatic_block(self, post: str) -> None:
        """The sealed releases of the automatic signals are at this post."""
        self._automatic_post = post

    def automate_neighbours(self) -> None:
        """A neighbour that no hand-worked block has claimed has automatic block."""
        for working in (self.workings[f"signal.{name}"] for name in self.spec.neighbours):
            if not working.post:
                working.automate(self._automatic_post)

    def show_aspects(self) -> None:
        """Adds the aspects that follow from other signals, and checks that something works every element."""
        signal.build(self.builder, self.spec.signals, self.workings, self.lantern_levers)
        self._check_all_worked()

    def finish(self) -> None:
        """Makes the rules of the signals, the held track, the orders and the feeds from all that was asked of them."""
        builder, movements, orders = self.builder, self.movements, self.orders
        polarity.build(builder, self.workings, movements, orders)
        rivals = Rivals(builder.plan, self.workings.values())
        rules = SignalRules(builder, movements, orders, rivals, self.protection)
        for working in self.workings.values():
            rules.build(working)
        self.protection.build()
        movements.follow()
        signals = self.spec.signals.items()
        lanterns = [(self.lantern_levers[f"signal.{name}"], each) for name, each in signals if each.binds_orders_only]
        orders.build(OrderConflicts(builder.plan, lanterns, movements, rivals, self.protection).of)
        feed.build(builder, movements, orders)

    def _check_all_worked(self) -> None:
        builder, spec = self.builder, self.spec
        hint = "" if builder.worked or self.lantern_levers else "; give it a lever, or its post 'locking: derived'"
        for name in spec.signals:
            working = self.workings.get(f"signal.{name}")
            is_worked = bool(working.post or not working.routes) if working else f"signal.{name}" in builder.variables
            if not is_worked:
                builder.report(name.problem(f"no lever or button works signal '{name}'{hint}"))
            elif working and working.routes and spec.signals[name].calling_on and working.on_sight == NEVER:
                cause = f"no lever or button calls on at '{name}'; add a lever with 'calls_on: {name}'"
                builder.report(name.problem(cause))
        for name, point in spec.points.items():
            for half in (half for half in builder.plan.points[point.at].halves if half not in builder.worked):
                builder.report(name.problem(f"nothing works point '{half.removeprefix('point.')}'{hint}"))
        for name in (name for name in spec.derailers if f"derailer.{name}" not in builder.worked):
            builder.report(name.problem(f"nothing works derailer '{name}'{hint}"))
        builder.raise_problems()


class Apparatus(Generic[TablesT]):
    """A kind of apparatus: its `tables` in the station file, and a method for each phase that it needs.

    Every kind has its turn in one phase before the next begins. Within a phase they go in the order of their list, so
    the reactions of an earlier kind go first.
    """

    tables: type[TablesT]

    def __init__(self, spec: TablesT) -> None:
        self.spec = spec

    def survey(self, survey: Survey) -> None:
        """Puts things on the plan, names its posts, and claims what it will work."""

    def reserve(self, site: Site) -> None:
        """Says when a route is set over each section, so that all later rules respect that."""

    def declare(self, site: Site) -> None:
        """Adds its own elements and their rules."""

    def connect(self, site: Site) -> None:
        """Adds the rules that need what another family offers."""

    def lock(self, site: Site) -> None:
        """Adds the locks that may name any element."""
