"""A relay panel with its stop or door, as a kind of apparatus."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from controller.apparatus.relay import derived_panel, stop_or_door
from controller.apparatus.relay.relay_panel import RelayPanel, RelayPanelSpec
from controller.apparatus.relay.stop_or_door import StopOrDoorSpec
from controller.files.schema import Spec
from controller.signalling.fields import SignalName
from controller.signalling.site import Apparatus, Site, Survey


def _empty_if_blank(value: object) -> object:
    """`relay_panel:` with nothing after it asks for a derived panel."""
    return {} if value == "" else value


class RelayTables(Spec):
    """What a station file may say of a relay panel."""

    relay_panel: Annotated[RelayPanelSpec | None, BeforeValidator(_empty_if_blank)] = None
    stop_or_door: dict[SignalName, StopOrDoorSpec] = Field(default_factory=dict)


def _thrown(spec: RelayPanelSpec) -> list[str]:
    return [name for knob in spec.knobs.values() for name in (*knob.reverse, *knob.left, *knob.right, *knob.releases)]


class RelayInterlocking(Apparatus[RelayTables]):
    """The station's relay panel, if it has one."""

    tables = RelayTables
    panel: RelayPanel | None = None

    def survey(self, survey: Survey) -> None:
        self._spec = spec = self.spec.relay_panel
        if spec:
            survey.claim(_thrown(spec))
            # A panel that lists only knobs or lamps may stand beside derived levers, which then keep the signals.
            is_beside_levers = survey.derives_levers and bool(spec.knobs or spec.automatic or spec.announced)
            spec = spec if spec.buttons or is_beside_levers else derived_panel.complete(spec, survey)
            survey.claim([*_thrown(spec), *(f"signal.{name}" for name in spec.buttons)])
            self._spec = spec.model_copy(update={"post": spec.post or next(iter(survey.posts))})

    def reserve(self, site: Site) -> None:
        if self._spec:
            self.panel = RelayPanel(site.builder, self._spec, site.workings)
            site.mind_automatic_block(self.panel.post)

    def connect(self, site: Site) -> None:
        builder, platforms = site.builder, self.spec.stop_or_door
        if self.panel:
            stop_or_door.defer_routes(platforms, self.panel)
            self.panel.build(site)
            stop_or_door.build(builder, platforms, self.panel, site.roads, site.workings, site.movements)
        else:
            builder.report(*(each.problem("this needs a 'relay_panel'") for each in platforms.values()))
