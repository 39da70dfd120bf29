"""Reading a request's JSON, and the plain replies."""

import json
from typing import Any, TypeVar

from aiohttp import web

from controller.files.problems import InputError
from controller.interlocking.refusal import Refusal

MOST_BYTES = 4096
HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",
}
_KINDS = {str: "text", int: "a whole number", bool: "true or false", list: "a list", dict: "an object"}
Kind = TypeVar("Kind")


async def body_of(request: web.Request) -> Any:
    try:
        return json.loads(await request.read())
    except web.HTTPRequestEntityTooLarge:
        raise InputError(f"a request holds at most {MOST_BYTES} bytes") from None
    except (ValueError, RecursionError):
        raise InputError('send JSON, as in {"command": "halt"}') from None


def field(body: Any, name: str, kind: type[Kind]) -> Kind:
    """Returns one field of a request's JSON, and raises an error if it is missing or of another kind."""
    value = body.get(name) if isinstance(body, dict) else None
    if not isinstance(value, kind):
        raise InputError(f'send a JSON object with "{name}" as {_KINDS[kind]}')
    return value


def said(status: int, message: str) -> web.Response:
    return web.json_response({"message": message}, status=status)


def outcome(refusal: Refusal | None) -> web.Response:
    if not refusal:
        return said(200, "done")
    reasons = {"blockers": refusal.blockers, "message": refusal.message, "reasons": refusal.sentences}
    return web.json_response(reasons, status=409)
