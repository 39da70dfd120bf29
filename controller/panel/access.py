"""Who may look, and who may work the station."""

import ipaddress
import secrets
import socket
from urllib.parse import urlsplit

from aiohttp import web


def is_loopback(host: str) -> bool:
    address = _address(host)
    return address.is_loopback if address else host == "localhost"


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


class Access:
    """On loopback everybody may work. Beyond it anybody may watch, and working takes the key."""

    def __init__(self, host: str) -> None:
        self.key = None if is_loopback(host) else secrets.token_urlsafe(12)
        own = socket.gethostname().lower()
        self._names = {"localhost", host.lower(), own, f"{own}.local"}

    def is_foreign(self, request: web.Request) -> bool:
        """It comes from another site's page, or by a name that another site has pointed at us."""
        try:
            name = urlsplit(f"//{request.host}").hostname or ""
            origin = request.headers.get("Origin")
            if origin is not None and urlsplit(origin).netloc.lower() != request.host.lower():
                return True
        except ValueError:
            return True
        elsewhere = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
        followed_link = request.headers.get("Sec-Fetch-Dest") == "document" and request.method == "GET"
        return (name not in self._names and not _address(name)) or (elsewhere and not followed_link)

    def may_work(self, request: web.Request) -> bool:
        given = request.headers.get("Authorization", "").removeprefix("Bearer ")
        return self.key is None or secrets.compare_digest(given.encode(errors="replace"), self.key.encode())
