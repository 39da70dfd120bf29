"""Stand-ins for what blocks in `time`, `threading` and `queue`, which wait on the virtual clock instead."""

import collections
import functools
import importlib
import pkgutil
import queue
import threading
import time
from types import SimpleNamespace

import controller
import firmware_bridge
from hil_tests.simulated import pi
from hil_tests.simulated.clock import Clock


class Thread:
    """A thread that runs only while all the others wait."""

    def __init__(self, *, target, args=(), name=None, daemon=None):
        self.name, self.daemon = name, daemon
        self._work = functools.partial(target, *args)
        self._greenlet = None

    def start(self):
        self._greenlet = Clock.running.spawn(self._work)

    def is_alive(self):
        return self._greenlet is not None and not self._greenlet.dead

    def join(self, timeout=None):
        Clock.running.wait(lambda: not self.is_alive(), timeout)


class Event:
    """A flag that a thread can wait for."""

    def __init__(self):
        self._is_set = False

    def is_set(self):
        return self._is_set

    def set(self):
        self._is_set = True

    def clear(self):
        self._is_set = False

    def wait(self, timeout=None):
        return Clock.running.wait(self.is_set, timeout)


class SimpleQueue:
    """A queue without a bound, whose reader waits for an item."""

    def __init__(self):
        self._items = collections.deque()

    def empty(self):
        return not self._items

    def qsize(self):
        return len(self._items)

    def put(self, item):
        self._items.append(item)

    def get(self, timeout=None):
        while not self._items:
            if not Clock.running.wait(lambda: self._items, timeout) and timeout is not None:
                raise queue.Empty
        return self._items.popleft()


@functools.cache
def _users():
    """Each module of the product, and the simulated Pi, with the names by which it knows those three modules."""
    modules = [pi]
    for package in (controller, firmware_bridge):
        found = pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
        modules += [importlib.import_module(each.name) for each in found]
    return [
        (module, name, value)
        for module in modules
        for name, value in vars(module).items()
        if value is time or value is threading or value is queue
    ]


def install(patch, clock):
    """Puts the stand-ins in every module that uses the real ones.

    What has no stand-in is left out of `threading` and `queue`, so that its use is an error and never a hang.
    """
    stand_ins = {
        time: SimpleNamespace(**vars(time) | {"monotonic": clock.time, "sleep": clock.sleep}),
        threading: SimpleNamespace(Thread=Thread, Event=Event),
        queue: SimpleNamespace(SimpleQueue=SimpleQueue, Empty=queue.Empty),
    }
    for module, name, real in _users():
        patch.setattr(module, name, stand_ins[real])
