"""Times the client and the language server. CINCHONA_HOME must be a checkout."""

import itertools
import json
import os
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

import cinchona

HOME = Path(os.environ["CINCHONA_HOME"]).absolute()


def report(name: str, job: Callable[[], object], rounds: int) -> None:
    """Prints the median and the range, after as many rounds to warm up."""
    times = []
    for _ in range(2 * rounds):
        start = time.perf_counter()
        job()
        times.append(1000 * (time.perf_counter() - start))
    warm = times[rounds:]
    print(f"{name}: {statistics.median(warm):.1f} ms ({min(warm):.1f} to {max(warm):.1f})")


def time_diagnostics(path: Path) -> None:
    """Times edits that make and mend a fault in turn, up to their diagnostics."""
    pipe = subprocess.PIPE
    with subprocess.Popen([HOME / "cinchona", "lsp"], stdin=pipe, stdout=pipe) as server:
        requests, replies = server.stdin, server.stdout
        assert requests and replies

        def send(method: str, params: object, **more: int) -> None:
            body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more})
            requests.write(f"Content-Length: {len(body)}\r\n\r\n{body}".encode())
            requests.flush()

        def receive() -> str:
            length = int(replies.readline().split()[1])
            replies.readline()
            return replies.read(length).decode()

        text, versions = path.read_text("utf-8"), itertools.count(2)
        document = {"uri": path.as_uri(), "languageId": "cinchona", "version": 1, "text": text}
        send("initialize", {"capabilities": {}}, id=1)
        receive()
        send("textDocument/didOpen", {"textDocument": document})

        def edit() -> None:
            version = next(versions)
            faulty = version % 2 == 0
            changed = f"{text}\nlet added = {'misspelt' if faulty else version}\n"
            send(
                "textDocument/didChange",
                {
                    "textDocument": {"uri": path.as_uri(), "version": version},
                    "contentChanges": [{"text": changed}],
                },
            )
            while path.name not in (reply := receive()) or ("misspelt" in reply) != faulty:
                pass

        report(f"Diagnostics of {path.name}", edit, 10)


sir = cinchona.load("library:sir.cin")
report("A warm ode run", lambda: sir.run(engine="ode"), 300)
report("A million rows", lambda: sir.run(runs=6212), 3)
time_diagnostics(HOME / "models/metcap/metcap.cin")
