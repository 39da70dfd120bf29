"""How the stations on one broker keep off each other's topics.

Each retains a claim, and reads those of the others before it publishes anything else. The broker gives all of them
the claims in one order, so of two that connect together at least one hears the other in time.
"""

import asyncio
import contextlib
import secrets
import time
from collections.abc import Callable
from urllib.parse import unquote

from pydantic import BaseModel, ValidationError

from controller.interlocking.model import Text
from controller.mqtt.broker import Broker
from controller.mqtt.jmri import Jmri

_ANSWER_SECONDS = 2.0  # a broker that lost its power still retains `online` for stations that are gone
_NAMESAKE = Text(
    "Another seinhuis on this broker is also called '{}', so the two overwrite each other's topics "
    "and obey the same commands. Give each its own --mqtt-name.",
    "Een ander seinhuis op deze broker heet ook '{}', dus de twee overschrijven elkaars topics "
    "en volgen dezelfde opdrachten. Geef elk een eigen --mqtt-name.",
)
_JMRI_NAMES_TAKEN = Text(
    "'{}' on this broker also asks for JMRI's plain names, so ours begin with '{}/'. "
    "Start each with --jmri-by-station, and the order no longer matters.",
    "'{}' op deze broker wil ook de gewone JMRI-namen, dus de onze beginnen met '{}/'. "
    "Start elk met --jmri-by-station, dan doet de volgorde er niet meer toe.",
)


class _Claim(BaseModel):
    """What one running station says about its JMRI topics."""

    run: str  # differs at each start, and sorts by its time
    channel: str
    by_station: bool
    settled: bool  # until then it has only asked


class Claimant:
    """Our station's claim. It leaves JMRI's plain names to a station that has them, and reports a namesake."""

    def __init__(
        self, broker: Broker, jmri: Jmri, by_station: bool, remark: Callable[[str, Text | None], None]
    ) -> None:
        self._broker, self._jmri, self._remark = broker, jmri, remark
        run = f"{time.time_ns():020}-{secrets.token_hex(4)}"
        self._ours = _Claim(run=run, channel=jmri.channel, by_station=by_station, settled=False)
        self._rivals: dict[str, _Claim] = {}  # retained claims to our names, from stations that may be gone
        self._offline: set[str] = set()
        self._echoed = False  # our own claim has come back from the broker
        self._all_heard = asyncio.Event()
        broker.listen("seinhuis/+/claim", self._hear_claim, retained=self._recall_claim)
        broker.listen("seinhuis/+/status", self._hear_status, retained=self._recall_status)

    async def settle(self) -> None:
        """Decides our names, at each connection."""
        self._rivals.clear()
        self._offline.clear()
        self._echoed = False
        self._ours.settled = False
        self._all_heard.clear()
        self._jmri.takes_requests = False
        self._remark("mqtt name", None)
        self._announce()
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(_ANSWER_SECONDS):
                await self._all_heard.wait()
        self._ours.settled = self._jmri.takes_requests = True
        self._jmri.show(self._ours.by_station)
        self._announce()

    def _announce(self) -> None:
        self._broker.say(f"{self._broker.root}/claim", self._ours.model_dump_json(), retain=True)

    def _clashes(self, theirs: _Claim) -> bool:
        return theirs.channel == self._ours.channel and not (theirs.by_station or self._ours.by_station)

    def _recall_claim(self, topic: str, text: str) -> None:
        if (theirs := _read(text)) and theirs.run != self._ours.run:
            self._rivals[_station(topic)] = theirs

    def _recall_status(self, topic: str, text: str) -> None:
        if text == "offline":
            self._offline.add(_station(topic))

    def _hear_claim(self, topic: str, text: str) -> None:
        if not (theirs := _read(text)):
            return
        if theirs.run == self._ours.run:
            self._echoed = True
        else:
            self._rivals.pop(_station(topic), None)
            self._meet(_station(topic), theirs)
        # A station goes `online` only once it has settled, so an earlier `offline` says nothing about one that asks.
        awaited = (claim for name, claim in self._rivals.items() if not (claim.settled and name in self._offline))
        if self._echoed and not any(map(self._clashes, awaited)):
            self._all_heard.set()

    def _meet(self, name: str, theirs: _Claim) -> None:
        """Answers another station's claim. Of two that have settled on the same names, the older keeps them."""
        ours = self._ours
        if name == self._broker.name:
            self._remark("mqtt name", _NAMESAKE.format(name))
        clash = self._clashes(theirs)
        if clash and (not ours.settled or (theirs.settled and theirs.run < ours.run)):
            ours.by_station = True
            self._remark("jmri", _JMRI_NAMES_TAKEN.format(name[:100], self._jmri.station_level))
        if ours.settled:  # the other may have written on our topics
            self._jmri.show(ours.by_station)
            if clash or not theirs.settled:
                self._announce()

    def _hear_status(self, topic: str, text: str) -> None:
        """Publishes our state again when a station leaves, since its safe state may have overwritten ours."""
        if text != "offline" or not self._ours.settled:
            return
        if _station(topic) == self._broker.name:
            self._remark("mqtt name", None)
            self._broker.repeat()
            self._announce()
        else:
            self._jmri.show(self._ours.by_station)


def _station(topic: str) -> str:
    return unquote(topic.split("/")[1])


def _read(text: str) -> _Claim | None:
    try:
        return _Claim.model_validate_json(text)
    except ValidationError:
        return None
