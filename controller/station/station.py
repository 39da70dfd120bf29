"""Compiles a station file: the plan first, and then the kinds of apparatus, phase by phase."""

import gc
from functools import cached_property
from typing import TypeVar

from controller.apparatus.relay.relay_kind import RelayInterlocking
from controller.apparatus.relay.relay_panel import RelayPanel
from controller.files.problems import InputError
from controller.interlocking.conditions import Values
from controller.interlocking.planner import Planner
from controller.signalling import movable, signal
from controller.signalling.builder import DoubledNameError
from controller.signalling.keys import HAND
from controller.signalling.parts import Installation, StationParts
from controller.signalling.schema import CommonTables
from controller.signalling.site import Site, Survey
from controller.station.kinds import KINDS
from controller.track import drawing, points
from controller.track.plan import MOST_ROUTES, Plan, TooManyRoutesError

KindT = TypeVar("KindT")


def compile_station(spec: CommonTables, installation: Installation | None = None) -> "Station":
    gc.disable()  # nothing made here is garbage, and looking for it grows faster than the station does
    try:
        return Station(spec, installation or Installation())
    except TooManyRoutesError:
        raise InputError(
            spec.problem(f"the track allows more than {MOST_ROUTES:,} movements; add signals to divide it")
        ) from None
    except DoubledNameError as error:
        raise InputError(spec.problem(f"two elements would both be called '{error}'; rename one")) from None
    finally:
        gc.enable()


def _plan(spec: CommonTables) -> Plan:
    plan = drawing.lay_track(spec.track, {point.at for point in spec.points.values()})
    problems = [
        *points.place(plan, spec.points, spec.track),
        *drawing.place_derailers(plan, spec.derailers),
        *signal.place(plan, spec.signals),
        *drawing.place_neighbours(plan, spec.neighbours),
    ]
    if problems:
        raise InputError(*problems)
    signal.end_routes_at_shunt_signals(plan)
    return plan


class Station:
    """A compiled station: its plan, its model, and what its apparatus says of itself."""

    def __init__(self, spec: CommonTables, installation: Installation) -> None:
        self.spec, self.plan = spec, _plan(spec)
        self._apparatus = apparatus = [kind(spec) for kind in KINDS]
        survey = Survey(self.plan, spec.signals)
        for each in apparatus:
            each.survey(survey)
        site = Site(spec, survey, installation)
        for each in apparatus:
            each.reserve(site)
        for each in apparatus:
            each.declare(site)
        site.automate_neighbours()
        for each in apparatus:
            each.connect(site)
        site.show_aspects()
        for each in apparatus:
            each.lock(site)
        site.finish()
        self.parts: StationParts = site.builder
        self.movements, self.orders, self.workings = site.movements, site.orders, site.workings
        self.protection = site.protection
        self.model = site.builder.model()

    def apparatus(self, kind: type[KindT]) -> KindT:
        return next(each for each in self._apparatus if isinstance(each, kind))

    @cached_property
    def panel(self) -> RelayPanel | None:
        return self.apparatus(RelayInterlocking).panel

    @cached_property
    def planner(self) -> Planner:
        return Planner(self.model, {name: movable.reading(name) for name in self.plan.mechanisms})

    def post_of(self, command: str, values: Values) -> str | None:
        """Where a command is given. A key is handled at the lock that it leaves or enters."""
        _, name, value, *_ = *command.split(), "", ""
        place = values.get(name) if value == HAND else value
        for control in self.parts.controls:
            is_named = name in (control.id, control.details.get("rings"))
            if is_named and control.details.get("place", place) == place:
                return control.post
        return None
