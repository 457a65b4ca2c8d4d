"""A scripted peer on a real port, so that drivers meet bytes which our simulators did not make."""

import sys
import threading
from contextlib import ExitStack, closing

import pytest

from devices import catalogue
from devices.connection import Connection
from devices.ports import Port
from devices.simulators import simulate
from devices.simulators.wires import SocketWire, pseudo_terminal

QUICK = {"settle": "0.01", "pause": "0"}


class Peer:
    """Answers the requests in `script`. A list gives replies in turn, and repeats its last.

    A reply may be a function of the peer. The request `None` is a stream of frames.
    """

    def __init__(self, script):
        self.script = {k: list(v) if isinstance(v, list) else [v] for k, v in script.items()}
        self.heard, self.unexpected = [], b""
        self.wire = SocketWire() if sys.platform == "win32" else pseudo_terminal()
        self.wire.plug()
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._serve)
        self._thread.start()

    def _serve(self):
        while (data := self.wire.read(0.005)) or not self._stop.is_set():
            self.unexpected += data
            while request := next(filter(self.unexpected.startswith, filter(None, self.script)), 0):
                self.unexpected = self.unexpected.removeprefix(request)
                self.heard.append(request)
                self._answer(request)
            if None in self.script:
                self._answer(None)

    def _answer(self, request):
        replies = self.script[request]
        reply = replies.pop(0) if len(replies) > 1 else replies[0]
        self.wire.write(reply(self) if callable(reply) else reply)

    def close(self):
        self._stop.set()
        self._thread.join()
        self.wire.close()


@pytest.fixture
def stack():
    with ExitStack() as opened:
        yield opened


@pytest.fixture
def connect(stack):
    def make(name, port, **settings):
        connection = Connection(catalogue.find(name), Port(port), QUICK | settings)
        return stack.enter_context(closing(connection))

    return make


@pytest.fixture
def scripted(stack, connect):
    """A connection to a peer. Any byte sent that is not in the script fails the test."""
    peers = []

    def make(name, script, **settings):
        peers.append(stack.enter_context(closing(Peer(script))))
        connection = connect(name, peers[-1].wire.name, **settings)
        connection.peer = peers[-1]
        return connection

    yield make
    stack.close()
    assert [peer.unexpected for peer in peers] == [b""] * len(peers)


@pytest.fixture
def simulated(stack, connect):
    def make(name, over_socket=None, **settings):
        simulator = stack.enter_context(simulate(name, over_socket=over_socket, period=0.005))
        return simulator, connect(name, simulator.port, **settings)

    return make
