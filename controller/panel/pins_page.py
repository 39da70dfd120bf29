"""The requests of the Pins page."""

from typing import Any

from aiohttp import web

from controller.commissioning.commissioning import Commissioning
from controller.files.problems import InputError, unknown
from controller.interlocking.refusal import Refusal
from controller.panel.requests import field, outcome, said


class PinsPage:
    """The server's side of the Pins page. `Panel` lets only the supervisor change anything here."""

    def __init__(self, commissioning: Commissioning) -> None:
        self._pins, self._guide, self._recorder = commissioning.pins, commissioning.guide, commissioning.recorder

    def view(self) -> dict[str, Any]:
        return {"pins": self._pins.listed(), "guide": self._guide and self._guide.view()}

    async def recording(self, _: web.Request) -> web.Response:
        download = {"Content-Disposition": 'attachment; filename="pins.vcd"'}
        return web.Response(text=self._recorder.as_vcd(), headers=download)

    def act(self, body: Any) -> web.Response:
        match act := field(body, "act", str):
            case "jog":
                return outcome(self._pins.jog(field(body, "pin", str), field(body, "width", int)))
            case "centre":
                return outcome(self._pins.centre(field(body, "pin", str)))
            case "save":
                return outcome(self._pins.save(field(body, "pin", str), field(body, "position", str)))
            case "report" if self._guide:
                return said(200, str(self._guide.save_report()))
        return outcome(self._guided(act, body))

    def _guided(self, act: str, body: Any) -> Refusal | None:
        guide = self._guide
        if not guide:
            raise InputError("there are no wires to test; start seinhuis with --wiring")
        without_arguments = {
            "let go": guide.let_go,
            "looked": guide.looked,
            "take input": guide.take_input,
            "nothing": guide.nothing,
            "correct": guide.correct,
        }
        if act == "press":
            return guide.press()
        if act == "go":
            guide.go(field(body, "position", int))
        elif act == "saw":
            guide.saw(field(body, "name", str), field(body, "asTold", bool))
        elif act in without_arguments:
            without_arguments[act]()
        else:
            raise InputError(unknown("act", act, without_arguments))
        return None
