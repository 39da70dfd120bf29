"""The editor's HTTP routes. It listens on loopback only."""

import asyncio
import copy
from pathlib import Path
from typing import Any

from aiohttp import web
from aiohttp.typedefs import Handler
from pydantic import TypeAdapter, ValidationError

from controller.allotting.allot import Allotment, allot
from controller.allotting.kit import Kit
from controller.editor import edits, offer, picture, references
from controller.editor.children import Examiner, Seinhuis
from controller.editor.sketch import CannotError
from controller.editor.workspace import Workspace
from controller.files.problems import InputError, unknown
from controller.panel.access import Access
from controller.panel.assets import Assets
from controller.panel.requests import HEADERS, MOST_BYTES, body_of, field, said
from controller.sheet.page import page
from controller.station import files
from controller.track.plan import feed_of, polarity_of
from controller.track.points import HALVES
from controller.wiring.files import load_wiring
from controller.wiring.written import WrittenWiring
from firmware_bridge.arduino.models import MODELS
from firmware_bridge.arduino.ports import usb_ports

STATIC = Path(__file__).parent / "static"
_SHEET_POLICY = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'"
_STALE = (
    "The file has changed meanwhile. Look, and try again.",
    "Het bestand is intussen gewijzigd. Kijk, en probeer het opnieuw.",
)


class Editor:
    """The web application for one folder."""

    def __init__(self, workspace: Workspace, access: Access) -> None:
        self._workspace, self._access = workspace, access
        self._examiner = Examiner(workspace.station_file, workspace.wiring_file)
        self._seinhuis = Seinhuis()
        self._shown: dict[str, Any] = {}  # the drawing at its revision
        self._places: picture.Places | None = None
        self._one_at_a_time = asyncio.Lock()
        own = Assets(STATIC)
        self.app = web.Application(middlewares=[self._guard], client_max_size=MOST_BYTES)
        self.app.on_cleanup.append(self._close)
        self.app.add_routes(
            [
                web.get("/", own.handle),
                web.get("/editor/static/{name}", own.handle),
                web.get("/panel/static/{name}", Assets().handle),
                web.get("/editor/state", self._state),
                web.get("/editor/film", self._film),
                web.get("/editor/sheet", self._sheet),
                web.post("/editor/edit", self._edit),
                web.post("/editor/flash", self._flash),
                web.post("/editor/run", self._run),
                web.post("/editor/test", self._test),
            ]
        )

    @web.middleware
    async def _guard(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        if self._access.is_foreign(request):
            return said(403, "requests from another site are refused")
        try:
            response = await handler(request)
        except CannotError as error:
            response = web.json_response({"message": error.words}, status=409)
        except InputError as error:
            is_own_tab = request.headers.get("Sec-Fetch-Dest") == "document"
            response = web.Response(text=str(error), status=400) if is_own_tab else said(400, str(error))
        for name, value in HEADERS.items():
            response.headers.setdefault(name, value)
        return response

    async def _close(self, _: web.Application) -> None:
        self._examiner.stop()
        await self._seinhuis.stop()

    async def _state(self, request: web.Request) -> web.Response:
        return web.json_response(self._view(request.query.get("known")))

    def _view(self, known: str | None = None) -> dict[str, Any]:
        """Returns all that the page shows. The drawing is left out if the page has the `known` revision already."""
        workspace = self._workspace
        workspace.refresh()
        if self._shown.get("revision") != workspace.revision:
            self._shown = {"revision": workspace.revision, **self._look()}
        found = self._examiner.found
        remarks = [self._remark(*mistake, is_mistake=True) for mistake in found.get("mistakes", ())]
        remarks += [self._remark(note, is_mistake=False) for note in found.get("notes", ())]
        return {
            "revision": workspace.revision,
            "shown": None if known == str(workspace.revision) else self._shown,
            "verdict": found.get("verdict"),
            "what": picture.reworded(found.get("what", "")),
            "remarks": remarks,
            "wiringMistakes": found.get("wiringMistakes", []),
            "ports": [port.device for port in usb_ports()],
        }

    def _remark(self, words: str, file: str = "", line: int = 0, *, is_mistake: bool) -> dict[str, Any]:
        at = self._places.of(words, file, line) if self._places else None
        return {"isMistake": is_mistake, "words": picture.reworded(words), "at": at}

    def _look(self) -> dict[str, Any]:
        """Draws a new revision and what can be offered for it, and starts the examiner on it."""
        workspace = self._workspace
        self._examiner.stop()
        shown: dict[str, Any] = {
            "canUndo": bool(workspace.past),
            "canRedo": bool(workspace.future),
            "file": str(workspace.station_file),
            "changedElsewhere": workspace.was_changed_elsewhere,
        }
        if workspace.contents.station is None:
            return shown | {"shipped": {name: files.about(name) for name in files.shipped()}}
        try:
            sketch = workspace.sketch()
            self._places = picture.Places(sketch, files.read(workspace.station_file, []))
        except InputError as error:
            return shown | {"unreadable": str(error)}
        if sketch.entries("track"):
            self._examiner.begin()
        offered = copy.deepcopy(sketch)
        try:
            offer.complete(offered)
        except InputError:
            offered = sketch
        shown["offer"] = picture.drawing(offered) if offered.document() != sketch.document() else None
        return shown | {"drawing": picture.drawing(sketch), "boards": self._boards()}

    def _boards(self) -> list[dict[str, Any]] | None:
        if self._workspace.contents.wiring is None:
            return None
        try:
            written = WrittenWiring(self._workspace.wiring_file, self._workspace.contents.wiring)
            kinds = {name: written.setting(name, "kind").lower() for name in written.table("boards")}
        except InputError:
            return []
        return [{"name": name, "kind": kind, "isArduino": kind in MODELS} for name, kind in kinds.items()]

    async def _film(self, _: web.Request) -> web.Response:
        return web.json_response(self._examiner.found.get("film"))

    async def _edit(self, request: web.Request) -> web.Response:
        body = await body_of(request)
        edit = field(body, "edit", str)
        arguments = field(body, "arguments", dict)
        revision = field(body, "revision", int)
        workspace = self._workspace
        changes = []
        async with self._one_at_a_time:
            self._expect(revision)
            if edit == "allot":
                allotted = await asyncio.to_thread(self._allot, arguments)
                self._expect(revision)
                workspace.write(workspace.contents._replace(wiring=allotted.data))
                changes = allotted.changes
            elif edit == "start":
                shipped = field(arguments, "shipped", str)
                if shipped and shipped not in files.shipped():
                    raise InputError(unknown("station", shipped, files.shipped()))
                workspace.start_from(shipped)
            elif edit == "undo":
                workspace.undo()
            elif edit == "redo":
                workspace.redo()
            else:
                renames = _renames(arguments) if edit == "rename" else None
                workspace.edit(lambda sketch: edits.apply(sketch, edit, arguments), renames)
        return web.json_response(self._view() | {"changes": changes})

    def _expect(self, revision: int) -> None:
        """Refuses an edit that was made on another revision than the present one."""
        self._workspace.refresh()
        if revision != self._workspace.revision:
            raise CannotError(*_STALE)

    def _allot(self, arguments: dict[str, Any]) -> Allotment:
        workspace = self._workspace
        try:
            kit = TypeAdapter(Kit).validate_python(field(arguments, "kit", dict))
        except ValidationError as error:
            raise InputError(f"that is no kit: {error.errors()[0]['msg']}") from None
        before = None if arguments.get("afresh") else workspace.contents.wiring
        return allot(files.load(str(workspace.station_file)), kit, workspace.wiring_file, before)

    async def _sheet(self, _: web.Request) -> web.Response:
        def draw() -> str:
            station = files.load(str(self._workspace.station_file))
            wiring = self._workspace.wiring_file
            return page(*load_wiring(station, wiring)) if wiring.exists() else page(station, None)

        headers = {"Content-Security-Policy": _SHEET_POLICY}
        return web.Response(text=await asyncio.to_thread(draw), content_type="text/html", headers=headers)

    async def _flash(self, request: web.Request) -> web.Response:
        body = await body_of(request)
        name = field(body, "board", str)
        kinds = {board["name"]: board["kind"] for board in self._boards() or () if board["isArduino"]}
        if name not in kinds:
            raise InputError(unknown("Arduino", name, kinds))
        async with self._one_at_a_time:
            return said(200, await self._seinhuis.flash(kinds[name], field(body, "port", str), name))

    async def _run(self, _: web.Request) -> web.Response:
        return await self._open_panel("")

    async def _test(self, _: web.Request) -> web.Response:
        return await self._open_panel("?view=pins", "--manual", "--wiring", self._workspace.wiring_file.resolve())

    async def _open_panel(self, query: str, *options: str | Path) -> web.Response:
        async with self._one_at_a_time:
            address = await self._seinhuis.run(self._workspace.station_file, *options)
        return web.Response(status=303, headers={"Location": address + query})


def _renames(arguments: dict[str, Any]) -> dict[str, str]:
    """Returns, old to new, the names by which a wiring may know the thing that is renamed."""

    def names(name: str) -> list[str]:
        element = references.PREFIXES.get(field(arguments, "table", str), "") + name
        halves = [f"{element}.{half}" for half in HALVES]
        return [element, *halves, feed_of(element), polarity_of(element), element.replace("signal.", "stop.", 1)]

    pairs = zip(names(field(arguments, "name", str)), names(field(arguments, "to", str)), strict=True)
    return dict(pairs)
