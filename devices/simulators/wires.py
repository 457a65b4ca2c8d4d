"""The instrument's end of a real port. Its name stays the same when it is plugged in again."""

import os
import select
import socket
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Protocol

from procedures.common.errors import BadInput
from procedures.common.text import Text


class Wire(Protocol):
    name: str

    def read(self, timeout: float) -> bytes: ...

    def write(self, data: bytes) -> None:
        """What nobody has room for is lost, as on a real line."""

    def plug(self) -> None: ...

    def unplug(self) -> None: ...

    def deny(self) -> None:
        """Refuse to be opened, until plugged in again."""

    def close(self) -> None: ...


class SocketWire:
    """Serves one client at a time on the loopback interface."""

    def __init__(self) -> None:
        self._client: socket.socket | None = None
        self._server = _bound(0)
        self._number = self._server.getsockname()[1]
        self.name = f"socket://127.0.0.1:{self._number}"

    def read(self, timeout: float) -> bytes:
        if not select.select([self._client or self._server], [], [], timeout)[0]:
            return b""
        with suppress(OSError):
            if self._client is None:
                self._client, _ = self._server.accept()
                self._client.setblocking(False)
                self._client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                return b""
            if data := self._client.recv(4096):
                return data
        self._hang_up()
        return b""

    def write(self, data: bytes) -> None:
        if self._client:
            with suppress(OSError):
                self._client.send(data)

    def plug(self) -> None:
        self._server.listen()

    def unplug(self) -> None:
        self.close()
        # Bound but not listening, it refuses clients and keeps its number from other programs.
        self._server = _bound(self._number)

    def deny(self) -> None:
        raise BadInput(
            Text("套接字不能模拟无权限。", "A socket has no permissions that could be denied.")
        )

    def close(self) -> None:
        self._hang_up()
        self._server.close()

    def _hang_up(self) -> None:
        if self._client:
            self._client.close()
            self._client = None


def _bound(number: int) -> socket.socket:
    server = socket.socket()
    if sys.platform != "win32":  # There the option would let others take the port.
        server.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    server.bind(("127.0.0.1", number))
    return server


if sys.platform == "win32":

    def pseudo_terminal() -> Wire:
        raise BadInput(Text("Windows 没有伪终端。", "Windows has no pseudo-terminals."))

else:
    import tty

    def pseudo_terminal() -> Wire:
        return _TerminalWire()

    class _TerminalWire:
        """A link to a pseudo-terminal, since each new one gets another number."""

        def __init__(self) -> None:
            self._folder = tempfile.TemporaryDirectory(prefix="fieldcal-")
            self._link = Path(self._folder.name, "port")
            self._ends: tuple[int, ...] = ()
            self.name = str(self._link)

        def read(self, timeout: float) -> bytes:
            if select.select(self._ends[:1], [], [], timeout)[0]:
                with suppress(BlockingIOError):  # The client flushed in between.
                    return os.read(self._ends[0], 4096)
            return b""

        def write(self, data: bytes) -> None:
            with suppress(BlockingIOError):
                os.write(self._ends[0], data)

        def plug(self) -> None:
            # The client's end stays open here too, or ours would fail between clients.
            self._ends = ours, theirs = os.openpty()
            tty.setraw(theirs)
            os.set_blocking(ours, False)
            self._link.symlink_to(os.ttyname(theirs))

        def unplug(self) -> None:
            self._link.unlink(missing_ok=True)
            ends, self._ends = self._ends, ()
            for end in ends:
                os.close(end)

        def deny(self) -> None:
            os.fchmod(self._ends[1], 0)

        def close(self) -> None:
            self.unplug()
            self._folder.cleanup()
