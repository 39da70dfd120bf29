"""A real Mosquitto on loopback, and what else the tests of MQTT share."""

import contextlib
import os
import signal
import socket
import subprocess
import sys

import paho.mqtt.client as paho

from hil_tests import support
from hil_tests.support import tool, wait_until

# Each of Wantijbrug's own topics begins with this.
TOPIC = "seinhuis/wantijbrug"


def run_first(code, folder, monkeypatch):
    """From now on, each seinhuis that the test starts runs this code before its own."""
    program = folder / "seinhuis"
    program.write_text(f"#!{sys.executable}\n{code}\nfrom controller.cli.main import main\nmain()\n")
    program.chmod(0o755)
    monkeypatch.setattr(support, "SEINHUIS", str(program))


class Client(paho.Client):
    """Another program on the broker. `heard` lists each (topic, text), and `seen` has each topic's latest text."""

    def __init__(self):
        super().__init__(paho.CallbackAPIVersion.VERSION2)
        self.seen = {}
        self.heard = []
        self.on_message = self._hear

    def _hear(self, _client, _userdata, message):
        text = message.payload.decode()
        self.heard.append((message.topic, text))
        self.seen[message.topic] = text

    def sees(self, topic, text):
        """Waits until the topic's latest message holds this text."""
        wait_until(lambda: text in self.seen.get(topic, ""), lambda: self.seen.get(topic))


class Mosquitto:
    """A broker on a port of its own, which runs within each `with`."""

    def __init__(self, folder, settings="allow_anonymous true"):
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self._file = folder / "mosquitto.conf"
        user = "user root" if os.geteuid() == 0 else ""
        self._file.write_text(f"{user}\nlistener {self.port} 127.0.0.1\n{settings}\n")

    def __enter__(self):
        self._process = subprocess.Popen([tool("mosquitto"), "-c", self._file], stderr=subprocess.DEVNULL)
        wait_until(self._listens)
        return self

    def _listens(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def __exit__(self, *_):
        self._process.kill()
        self._process.wait()

    def shut_down(self):
        """Ends the broker gently, so that it can save what it retains."""
        self._process.terminate()
        self._process.wait()

    @contextlib.contextmanager
    def stalled(self):
        """Freezes the broker, which keeps its connections and answers nothing."""
        self._process.send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            self._process.send_signal(signal.SIGCONT)

    def retained(self):
        """Gives what a program that connects now is told."""
        with self.client() as client:
            return {topic: text for topic, text in client.seen.items() if topic != "probe"}

    @contextlib.contextmanager
    def client(self, prepare=lambda _: None):
        """Gives a client that follows every topic, and has heard all that is retained."""
        client = Client()
        prepare(client)
        client.connect("127.0.0.1", self.port)
        client.subscribe("#")
        client.loop_start()
        try:
            client.publish("probe", "subscribed")  # it comes back behind all that is retained
            client.sees("probe", "subscribed")
            yield client
        finally:
            client.disconnect()
            client.loop_stop()
