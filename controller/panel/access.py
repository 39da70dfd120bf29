"""Who may look, who may work which post, and how often."""

import hashlib
import hmac
import ipaddress
import secrets
import socket
import time
from collections.abc import Collection
from pathlib import Path
from urllib.parse import quote, urlsplit

from aiohttp import web

from controller.files.problems import InputError, Problem

SUPERVISOR = "*"
GUESSES_A_MINUTE = 10
COMMANDS_A_SECOND = 10
BURST = 40  # the commands that may come at once
_MOST_ADDRESSES = 1000


def is_loopback(host: str) -> bool:
    address = _address(host)
    return address.is_loopback if address else host == "localhost"


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


class TooOftenError(Exception):
    """One address has sent too many commands or wrong keys."""


class _Allowance:
    """A bucket for each address, which fills again at a steady rate."""

    def __init__(self, size: float, each_second: float) -> None:
        self._size, self._rate = size, each_second
        self._buckets: dict[object, tuple[float, float]] = {}  # each one's level, and when it had that

    def left(self, who: object) -> float:
        level, then = self._buckets.get(who, (self._size, 0))
        return min(self._size, level + (time.monotonic() - then) * self._rate)

    def take(self, who: object) -> None:
        level = self.left(who)
        self._buckets.pop(who, None)
        self._buckets[who] = level - 1, time.monotonic()
        if len(self._buckets) > _MOST_ADDRESSES:
            del self._buckets[next(iter(self._buckets))]


def _secret(folder: Path | None) -> bytes:
    """Returns the secret behind the keys. It is kept with the state, so that printed links outlast a restart."""
    if not folder:
        return secrets.token_bytes(32)
    file = folder / "links.secret"
    try:
        if not file.exists() or file.stat().st_size != 32:
            file.touch(0o600)
            file.write_bytes(secrets.token_bytes(32))
        return file.read_bytes()
    except OSError as error:
        raise InputError(Problem(f"cannot be kept: {error.strerror}", str(file))) from None


class Access:
    """The keys to the panel, and the limits on their use.

    On loopback everybody is the supervisor. Beyond it anybody may watch, and each post has its own key.
    """

    def __init__(self, host: str, address: str, posts: Collection[str], folder: Path | None) -> None:
        self.address = address
        self.keys: dict[str, str] = {}
        if not is_loopback(host):
            secret = _secret(folder)
            for role in (SUPERVISOR, *posts):
                self.keys[role] = hmac.new(secret, role.encode(), hashlib.sha256).hexdigest()[:24]
        own = socket.gethostname().lower()
        self._names = {"localhost", host.lower(), own, f"{own}.local"}
        self._guesses = _Allowance(GUESSES_A_MINUTE, GUESSES_A_MINUTE / 60)
        self._commands = _Allowance(BURST, COMMANDS_A_SECOND)

    def link(self, role: str, request: web.Request | None = None) -> str:
        query = "" if role == SUPERVISOR else f"?post={quote(role)}"
        return f"{self.watching(request)}{query}#key={self.keys[role]}"

    def watching(self, request: web.Request | None) -> str:
        """Returns the link with no key. It has the host name that the request used, unless that is a loopback name."""
        if request and not is_loopback(request.url.host or "localhost"):
            return f"http://{request.host}/"
        return self.address

    def is_foreign(self, request: web.Request) -> bool:
        """Says whether a request comes from another site's page, or by a name that another site points at us."""
        try:
            name = urlsplit(f"//{request.host}").hostname or ""
            origin = request.headers.get("Origin")
            if origin is not None and urlsplit(origin).netloc.lower() != request.host.lower():
                return True
        except ValueError:
            return True
        elsewhere = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
        followed_link = request.headers.get("Sec-Fetch-Dest") == "document" and request.method == "GET"
        is_strange_name = name not in self._names and not _address(name)
        return is_strange_name or (elsewhere and not followed_link)

    def role(self, request: web.Request) -> str | None:
        """Returns whose key the request has: a post's or the supervisor's. A watcher gets None."""
        if not self.keys:
            return SUPERVISOR
        given = request.headers.get("Authorization", "").removeprefix("Bearer").strip().encode(errors="replace")
        if given and self._guesses.left(request.remote) < 1:
            raise TooOftenError("too many wrong keys from this address; wait a minute")
        role = next((role for role, key in self.keys.items() if secrets.compare_digest(given, key.encode())), None)
        if given and not role:
            self._guesses.take(request.remote)
        return role

    def count(self, request: web.Request, role: str) -> None:
        """Counts a command against its sender's allowance, and raises an error if that is used up."""
        if self.keys:
            if self._commands.left((request.remote, role)) < 1:
                raise TooOftenError(f"more than {COMMANDS_A_SECOND} commands a second; slow down")
            self._commands.take((request.remote, role))
