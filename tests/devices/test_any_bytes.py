"""Whatever arrives, in whatever pieces: a reading or a clear error, never a crash or a hang."""

from collections import deque
from functools import partial
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from devices import catalogue, connection, link
from devices.drivers import additel, fluke
from devices.drivers.modbus import sealed
from devices.ports import Port
from devices.reading import DeviceError
from devices.simulators import _MODELS
from devices.simulators.model import Probe
from procedures.common.numbers import read_number

TRUE = 12  # Whole, since the coarsest gauge shows whole pascals.


class Clock:
    """Passes only when asked, so that timeouts cost nothing."""

    now = 0.0

    def monotonic(self):
        self.now += 1e-5
        return self.now

    time = monotonic

    def sleep(self, seconds):
        self.now += seconds


class Mangler:
    """A port to a model, whose replies are rewritten and then handed over in pieces."""

    name = "test"

    def __init__(self, model, spoil, piece, everything):
        self.model, self.spoil, self.piece, self.everything = model, spoil, piece, everything
        self.pending = deque()

    def write(self, request):
        reply = self.model.respond(request)
        if callable(reply):
            self._queue(self.spoil(reply(Probe(lambda channel, unit: TRUE))))
        else:
            self._queue(self.spoil(reply) if self.everything else reply)

    def read(self, size):
        if not self.pending and self.model.streams:
            self._queue(self.spoil(self.model.measure(Probe(lambda channel, unit: TRUE))))
            return b""
        return self.pending.popleft() if self.pending else b""

    def _queue(self, data):
        self.pending += [data[at : at + self.piece] for at in range(0, len(data), self.piece)]


def read(name, spoil, piece, everything=False):
    driver, clock = catalogue.find(name), Clock()
    quick = {"timeout": "0.1", "settle": "0.01"}
    port = Mangler(
        _MODELS[driver.protocol](driver.configured(quick).settings), spoil, piece, everything
    )
    with (
        patch.object(link, "time", clock),
        patch.object(fluke, "time", clock),
        patch.object(additel, "time", clock),
        patch.object(connection, "open_port", lambda *_: port),
    ):
        return connection.Connection(driver, Port("test://"), quick).read()


def spliced(at, length, insert, reseal, reply):
    at %= len(reply) + 1
    reply = reply[:at] + insert + reply[at + length :]
    return sealed(reply[:-2]) if reseal else reply


LIKELY = st.text("0123456789+-.,:Ee? \r\n\0\b\x02A", max_size=8).map(str.encode)
SPOILERS = st.builds(
    partial,
    st.just(spliced),
    st.integers(0, 200),
    st.integers(0, 8) | st.just(1000),
    LIKELY | st.binary(max_size=40),
    st.booleans(),
)


@pytest.mark.parametrize("name", catalogue.drivers())
@settings(max_examples=60)
@given(spoil=SPOILERS, piece=st.integers(1, 50), everything=st.booleans())
def test_any_bytes(name, spoil, piece, everything):
    try:
        reply = read(name, spoil, piece, everything)
    except DeviceError as error:
        assert error.text.zh.isprintable() and error.text.en.isprintable()
    else:
        assert reply.raw.isprintable()
        for reading in reply.readings:
            assert f"{read_number(reading.value):f}" == reading.value


@pytest.mark.parametrize("name", catalogue.drivers())
def test_a_sound_reply_reads_the_same_however_it_is_split(name):
    for piece in range(1, 18):
        assert {float(r.value) for r in read(name, bytes, piece).readings} == {TRUE}
