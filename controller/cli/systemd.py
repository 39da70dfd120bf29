"""Tells systemd that the control loop is alive, when it runs as a service."""

import asyncio
import contextlib
import os
import socket
import sys


async def keep_alive() -> None:
    address = os.environ.get("NOTIFY_SOCKET")
    if not address or sys.platform == "win32":
        return
    if address.startswith("@"):  # an abstract socket, whose name begins with a zero byte
        address = "\0" + address[1:]
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as notice:
        notice.setblocking(False)
        while True:
            with contextlib.suppress(OSError):
                notice.sendto(b"READY=1\nWATCHDOG=1", address)
            await asyncio.sleep(1)
