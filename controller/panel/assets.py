"""The page, its scripts and its styles, served from memory."""

import zlib
from pathlib import Path

from aiohttp import web

STATIC = Path(__file__).parent / "static"
# The system's own list of types is not asked, since Windows may have another one on record for scripts.
_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


class Assets:
    """The static files of one folder, held in memory.

    Reading each from the disk would take three turns on another thread, and a crowd asks for a thousand at once.
    """

    def __init__(self, folder: Path = STATIC) -> None:
        self._files = {path.name: path.read_bytes() for path in folder.iterdir() if path.suffix in _TYPES}
        self._tags = {name: f'"{zlib.crc32(body):x}"' for name, body in self._files.items()}

    async def handle(self, request: web.Request) -> web.Response:
        name = request.match_info.get("name", "index.html")
        if name not in self._files:
            raise web.HTTPNotFound
        headers = {"ETag": self._tags[name]}
        if request.headers.get("If-None-Match") == self._tags[name]:
            return web.Response(status=304, headers=headers)
        kind = _TYPES[Path(name).suffix]
        return web.Response(body=self._files[name], headers=headers, content_type=kind, charset="utf-8")
