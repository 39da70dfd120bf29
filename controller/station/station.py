"""Compiles a station file: the plan first, then each kind of apparatus in turn."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from controller.apparatus import bridge, feed, halt, key, lever, movable, signal, track
from controller.apparatus.block_post import BlockPost
from controller.apparatus.builder import Builder, DoubledNameError, Fitting
from controller.apparatus.movement import Movements
from controller.apparatus.order import Orders
from controller.apparatus.siding import Siding
from controller.files.document import Word
from controller.files.problems import InputError
from controller.interlocking.model import Model
from controller.plan import Plan
from controller.station.schema import StationSpec


@dataclass(frozen=True)
class Station:
    spec: StationSpec
    plan: Plan
    model: Model
    parts: Builder  # what the apparatus said of itself, besides its rules
    workings: Mapping[str, signal.Working]
    movements: Movements
    orders: Orders


def compile_station(spec: StationSpec, fitting: Fitting | None = None) -> Station:
    try:
        return _compile(spec, Builder(_plan(spec), fitting or Fitting()))
    except DoubledNameError as error:
        raise InputError(spec.problem(f"two elements would both be called '{error}'; rename one")) from None


def _plan(spec: StationSpec) -> Plan:
    plan = track.lay_track(spec.track)
    plan.bridges = {f"track.{each.section}": str(name) for name, each in spec.bridges.items()}
    problems = [
        *track.place_points(plan, spec.points, spec.track),
        *track.place_derailers(plan, spec.derailers),
        *track.place_neighbours(plan, spec.neighbours),
        *signal.place(plan, spec.signals),
    ]
    if problems:
        raise InputError(*problems)
    return plan


def _compile(spec: StationSpec, b: Builder) -> Station:
    for table in (spec.posts, spec.sidings, spec.neighbours):
        b.posts |= {str(name): each.name for name, each in table.items()}
    halt.build(b)
    movements = Movements(b)
    movable.declare(b)
    orders = Orders(b, movements)
    workings = signal.declare(b, spec.signals)
    key.declare(b, spec.keys)
    key.build(b, spec.keys, orders)
    lever.build(b, spec.posts, workings)
    for name, each in spec.bridges.items():
        bridge.build(b, str(name), each, orders)
    _line(spec, b, workings, movements, orders)
    _check_all_worked(spec, b, workings)
    for working in workings.values():
        signal.build(b, working, movements, orders)
    movements.follow()
    orders.build(partial(signal.conflicts_with_order, workings))
    feed.build(b, movements, orders)
    return Station(spec, b.plan, b.model(), b, workings, movements, orders)


def _line(
    spec: StationSpec,
    b: Builder,
    workings: Mapping[str, signal.Working],
    movements: Movements,
    orders: Orders,
) -> None:
    if not spec.block_post:
        b.problems += [name.problem("a siding on the open line needs a 'block_post'") for name in spec.sidings]
        return
    block = BlockPost(b, spec.block_post, workings, movements, orders)
    for name, each in spec.sidings.items():
        Siding(b, str(name), each, block, movements, orders).build()
    block.build()


def _check_all_worked(spec: StationSpec, b: Builder, workings: Mapping[str, signal.Working]) -> None:
    def worked(element: str) -> bool:
        if element in workings:
            return workings[element].clears_by is not None
        return element in (b.keyed if element in b.plan.movables else b.variables)

    tables: list[tuple[str, Mapping[Word, object], str]] = [
        ("signal", spec.signals, "no lever works signal '{}'"),
        ("signal", spec.neighbours, "no block joins us to '{}'"),
        ("point", spec.points, "nothing works point '{}'"),
        ("derailer", spec.derailers, "nothing works derailer '{}'"),
    ]
    for kind, table, cause in tables:
        b.problems += [name.problem(cause.format(name)) for name in table if not worked(f"{kind}.{name}")]
    if b.problems:
        raise InputError(*b.problems)
