"""All that stands behind the Pins page of one controller."""

from collections.abc import Callable
from pathlib import Path

from controller.commissioning.findings import Findings
from controller.commissioning.guide import Guide
from controller.commissioning.pins import Pins
from controller.commissioning.recorder import Recorder
from controller.runtime.controller import Controller


class Commissioning:
    """The table of pins, the recorder and the guided test. Without wires to a real board, `guide` is None."""

    def __init__(
        self,
        controller: Controller,
        file: Path | None,
        findings: Findings | None = None,
        restart: Callable[[], None] = lambda: None,
    ) -> None:
        self.pins = Pins(controller, file)
        self.recorder = Recorder(controller)
        self.guide: Guide | None = None
        if file and controller.wiring.boards:
            self.guide = Guide(controller, file, findings or Findings(), restart)
