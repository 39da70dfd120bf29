"""Keeps the MQTT library from holding up, or alarming, the event loop that it shares with the interlocking."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, ParamSpec, TypeVar

import aiomqtt

_P = ParamSpec("_P")
_T = TypeVar("_T")


class Client(aiomqtt.Client):
    """The library's client, made safe against a socket that closes early.

    The library asks a turn later to be told when its socket can be written, and by then the socket may be closed.
    """

    def _on_socket_register_write(self, client: Any, userdata: Any, sock: Any) -> None:
        def write() -> None:
            try:
                client.loop_write()
            except Exception as error:  # whatever it is, it ends this connection and nothing else
                if not self._disconnected.done():
                    self._disconnected.set_exception(error)

        def watch() -> None:
            if (number := sock.fileno()) >= 0:
                self._loop.add_writer(number, write)

        self._loop.call_soon_threadsafe(watch)


class _Executor(ThreadPoolExecutor):
    """A pool that does not wait at exit for an attempt to connect, which cannot be interrupted and may take long."""

    def submit(self, fn: Callable[_P, _T], /, *args: _P.args, **kwargs: _P.kwargs) -> Future[_T]:
        if not isinstance(getattr(fn, "__self__", None), aiomqtt.Client):
            return super().submit(fn, *args, **kwargs)
        future: Future[_T] = Future()
        future.set_running_or_notify_cancel()

        def connect() -> None:
            try:
                future.set_result(fn(*args, **kwargs))
            except Exception as error:
                future.set_exception(error)

        threading.Thread(target=connect, name="mqtt", daemon=True).start()
        return future


def contain(loop: asyncio.AbstractEventLoop) -> None:
    """Keeps the library's errors from the loop's handler, and its attempts to connect from delaying the exit."""
    others = loop.get_exception_handler()

    def handle(_: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
        """The library reports a lost connection a second time if nothing was waiting on it just then."""
        if isinstance(context.get("exception"), aiomqtt.MqttError):
            return
        if others:
            others(loop, context)
        else:
            loop.default_exception_handler(context)

    loop.set_exception_handler(handle)
    loop.set_default_executor(_Executor())
