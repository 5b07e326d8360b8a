"""The one Cinchona process of an interpreter, and the messages to and from it."""

import atexit
import contextlib
import json
import os
import queue
import shutil
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import IO, Any

from cinchona._errors import CinchonaError
from cinchona._values import FRAMES

PROTOCOL = 1

Progress = Callable[[int, int], None]


def find_program() -> str:
    """Returns the launcher in CINCHONA_HOME, or else on the PATH."""
    name = "cinchona.cmd" if sys.platform == "win32" else "cinchona"
    home = os.environ.get("CINCHONA_HOME")
    places = [str(Path(home, "bin", name)), str(Path(home, name))] if home else [shutil.which(name)]
    for place in places:
        if place and Path(place).is_file():
            return os.path.abspath(place)
    cause = (
        f"CINCHONA_HOME is '{home}', which holds no Cinchona"
        if home
        else "Cinchona is not on the PATH, and CINCHONA_HOME is not set"
    )
    raise CinchonaError(
        f"{cause}\n  help: unpack Cinchona's archive or, except on Windows, clone its repository,"
        " and set CINCHONA_HOME to that folder"
    )


class _Server:
    """A process. Threads read its streams, so that an interrupt never cuts a message in two."""

    def __init__(self, spark: str | None) -> None:
        self.spark = spark
        self.owner = os.getpid()
        self.requests = 0
        # In a session of its own, Ctrl-C reaches Python alone. It ends when its input closes.
        self.process = subprocess.Popen(
            [find_program(), "serve", *(["--spark", spark] if spark else [])],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self.log: list[str] = []
        self.messages: queue.SimpleQueue[dict[str, Any] | None] = queue.SimpleQueue()
        threading.Thread(target=self._read, args=(self.process.stdout,), daemon=True).start()

    def _read(self, lines: IO[bytes]) -> None:
        with lines:
            for line in lines:
                try:
                    self.messages.put(dict(json.loads(line)))
                except (ValueError, TypeError):
                    self.log.append(line.decode(errors="replace"))
        self.messages.put(None)

    def send(self, line: str) -> None:
        # If it has stopped, the next message says why.
        with contextlib.suppress(OSError):
            if self.process.stdin:
                self.process.stdin.write(line.encode() + b"\n")
                self.process.stdin.flush()

    def receive(self) -> dict[str, Any]:
        while True:
            # Windows interrupts no wait that has no end.
            with contextlib.suppress(queue.Empty):
                message = self.messages.get(timeout=0.5)
                break
        if message is None:
            self.close()
            raise CinchonaError("Cinchona has stopped\n" + "".join(self.log))
        if "protocol" in message and (
            message["protocol"] != PROTOCOL or message.get("frames", 0) < FRAMES
        ):
            self.close()
            raise CinchonaError(
                f"Cinchona {message['version']} does not match this package"
                "\n  help: install the package from the same release"
            )
        return message

    def close(self) -> None:
        with contextlib.suppress(OSError):
            if self.process.stdin:
                self.process.stdin.close()
        try:
            self.process.wait(timeout=2)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()


_lock = threading.Lock()
_server: _Server | None = None


def request(
    message: Mapping[str, object], progress: Progress, spark: str | None = None
) -> dict[str, Any]:
    """Returns the last message of the answer. If Python gives up, the work is stopped."""
    global _server
    with _lock:
        # Spark is loaded only when a process starts.
        if spark and _server is not None and _server.spark != spark:
            stop()
        # A forked worker must not share its parent's process.
        if _server is None or _server.owner != os.getpid() or _server.process.poll() is not None:
            _server = _Server(spark)
        _server.requests += 1
        try:
            _server.send(json.dumps({"id": _server.requests, **message}))
            while True:
                reply = _server.receive()
                if reply.get("id") != _server.requests:
                    continue
                if "total" not in reply:
                    return reply
                progress(reply["done"], reply["total"])
        except BaseException:
            with contextlib.suppress(ValueError):
                _server.send("")
            raise


@atexit.register
def stop() -> None:
    """Ends the process. Models stay valid, and the next call starts another."""
    if _server is not None and _server.owner == os.getpid():
        _server.close()
