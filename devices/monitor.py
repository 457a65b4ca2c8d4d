"""One thread for each port, so that no screen ever waits for an instrument."""

import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from devices.connection import Connection
from devices.reading import DeviceError, Reply

_PAUSE = 0.4
_WATCH_LASTS = 2.0
_KEPT = 40
_CLOSING = 3.0


@dataclass(frozen=True, eq=False)
class Sample:
    """One attempt to read. The times are the workspace's."""

    began: datetime
    ended: datetime
    outcome: Reply | DeviceError
    arrived: float
    """By the wall clock, which unlike a monotonic one also runs while the laptop sleeps."""

    @property
    def age(self) -> float:
        return abs(time.time() - self.arrived)


class Monitor:
    """Reads while somebody is watching, and keeps the latest samples. A fault is a sample too."""

    def __init__(self, connection: Connection, clock: Callable[[], datetime]) -> None:
        self.connection, self._clock = connection, clock
        self._samples: deque[Sample] = deque(maxlen=_KEPT)
        self._changed = threading.Condition()
        self._watched_until = 0.0
        self._asked = self._closed = False
        self._begun = self._done = 0
        self._thread = threading.Thread(target=self._run, name="monitor", daemon=True)
        self._thread.start()

    @property
    def samples(self) -> list[Sample]:
        with self._changed:
            return list(self._samples)

    @property
    def latest(self) -> Sample | None:
        with self._changed:
            return self._samples[-1] if self._samples else None

    def watch(self) -> None:
        """Keep reading for the next moments. Whoever shows a live value calls this each tick."""
        with self._changed:
            if time.monotonic() > self._watched_until and not self._asked:
                # What was read before a break says nothing about steadiness now.
                self._samples.clear()
                self._ask()
            self._watched_until = time.monotonic() + _WATCH_LASTS

    def ask(self, *, wait: bool = False) -> None:
        """Have a reading begun now, without the usual pause."""
        with self._changed:
            wanted = self._begun + 1
            self._ask()
            if wait:
                self._changed.wait_for(lambda: self._done >= wanted or self._closed)

    def close(self, *, wait: bool = False) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        if wait:
            self._thread.join(_CLOSING)

    def _ask(self) -> None:
        self._asked = True
        self._changed.notify_all()

    def _run(self) -> None:
        try:
            while self._turn():
                began = self._clock()
                outcome: Reply | DeviceError
                try:
                    outcome = self.connection.read()
                except DeviceError as error:
                    outcome = error
                with self._changed:
                    self._samples.append(Sample(began, self._clock(), outcome, time.time()))
                    self._done += 1
                    self._changed.notify_all()
        finally:
            self.close()
            self.connection.close()

    def _turn(self) -> bool:
        """Wait until the next reading is due. False means that there will be none."""
        with self._changed:
            watched = time.monotonic() < self._watched_until
            self._changed.wait_for(lambda: self._asked or self._closed, _PAUSE if watched else None)
            self._asked = False
            self._begun += 1
            return not self._closed
