"""The Java process that serves this one, as Server.java describes.

Threads of their own write and read the pipes, so Ctrl-C in a caller never cuts a message in two.
"""

import contextlib
import itertools
import os
import queue
import subprocess
import sys
import tempfile
import threading
from typing import Any

from . import _java, _wire
from ._errors import Error, InputError, ResourceError

_GREETING = b"\nmimflow is ready\n"
_FAILURES = {2: InputError, 3: ResourceError}
# Windows delivers Ctrl-C only between waits.
_WAIT_SECONDS = 0.1
_PIPE_BYTES = 1 << 16
_LOG_BYTES = 2000


class Session:
    def __init__(self) -> None:
        self._log = tempfile.TemporaryFile()
        # Apart from the terminal, so that Ctrl-C leaves Java and its results alone.
        self._process = subprocess.Popen(
            _java.command("org.mimflow.app.internal.hosts.python.Server"),
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            cwd=_java.HOME.parent,
            env=_java.environment(),
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        assert self._process.stdin is not None and self._process.stdout is not None
        self._to_java, self._from_java = self._process.stdin, self._process.stdout
        self._ids = itertools.count()
        self._outbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._inboxes: dict[int, queue.SimpleQueue[dict[str, Any]]] = {}
        self.why_ended: str | None = None
        for work in (self._write, self._read):
            threading.Thread(target=work, name="mimflow", daemon=True).start()

    def call(self, name: str, /, **arguments: object) -> tuple[int, Any]:
        """Returns the call's number, under which Java keeps a solved case, and the answer."""
        number = next(self._ids)
        message = _wire.encode({"id": number, "call": name, **arguments})
        inbox = self._inboxes[number] = queue.SimpleQueue()
        try:
            self._outbox.put(message)
            reply = self._await(inbox)
        except BaseException:
            self.forget(number)
            raise
        finally:
            del self._inboxes[number]
        if "status" in reply:
            raise _FAILURES.get(reply["status"], Error)(reply["message"])
        return number, reply["value"]

    def forget(self, number: int) -> None:
        """Stops a call, or frees its result. It takes no lock, so a finalizer may call it."""
        self._outbox.put(_wire.encode({"id": number, "call": "forget"}))

    def disown(self) -> None:
        """After a fork the pipes are the parent's, and Java must still end when that does."""
        self.why_ended = "this result belongs to the process that was forked; solve again here"
        self._process.returncode = 0
        for file in (self._to_java, self._from_java):
            file.close()

    def _await(self, inbox: "queue.SimpleQueue[dict[str, Any]]") -> dict[str, Any]:
        while self.why_ended is None:
            try:
                return inbox.get(timeout=_WAIT_SECONDS)
            except queue.Empty:
                continue
        raise Error(self.why_ended)

    def _write(self) -> None:
        # The reader reports a Java that has ended.
        with self._to_java, contextlib.suppress(OSError):
            while message := self._outbox.get():
                rest = memoryview(message)
                while rest:
                    rest = rest[self._to_java.write(rest) :]

    def _take(self, count: int) -> bytes:
        parts = []
        while count > 0:
            parts.append(self._from_java.read(min(count, _PIPE_BYTES)))
            if not parts[-1]:
                raise EOFError
            count -= len(parts[-1])
        return b"".join(parts)

    def _read(self) -> None:
        early = b""
        try:
            while not early.endswith(_GREETING):
                early += self._take(1)
            early = b""
            while True:
                self._deliver(_wire.decode(self._take))
        except Exception:
            self._end(early)

    def _deliver(self, reply: dict[str, Any]) -> None:
        if inbox := self._inboxes.get(reply["id"]):
            inbox.put(reply)

    def _end(self, early: bytes) -> None:
        self._outbox.put(None)
        self._from_java.close()
        status = self._process.wait()
        with self._log:
            self._log.seek(0)
            said = (early + self._log.read())[-_LOG_BYTES:].decode(errors="replace").strip()
        self.why_ended = (
            f"Java ended with status {status}, and its results are gone; check the free memory "
            f"and MIMFLOW_JAVA_OPTS, and solve again\n{said}"
        ).strip()


_lock = threading.Lock()
_session: Session | None = None


def current() -> Session:
    """Starts Java if it is not running."""
    global _session
    with _lock:
        if _session is None or _session.why_ended is not None:
            _session = Session()
        return _session


def _after_fork() -> None:
    global _lock
    _lock = threading.Lock()
    if _session is not None:
        _session.disown()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_after_fork)
