"""What a user calls."""

import atexit
import functools
import os
import shutil
import sys
import tempfile
import uuid
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from cinchona import _process
from cinchona._errors import CinchonaError, CinchonaWarning
from cinchona._results import Fit, Results, read_rows
from cinchona._values import as_option, as_texts, write_frame

Where = str | os.PathLike[str]
Table = pd.DataFrame | Where

# The options that name a file.
_FILES = ("posterior", "table", "map")


@functools.cache
def _scratch() -> Path:
    folder = tempfile.mkdtemp(prefix="cinchona")
    owner = os.getpid()
    atexit.register(lambda: shutil.rmtree(folder, True) if os.getpid() == owner else None)
    return Path(folder)


def _temporary(suffix: str = "") -> Path:
    return _scratch() / (uuid.uuid4().hex + suffix)


def _as_file(table: object) -> str:
    """Returns the path of a table, which is written first if it is a data frame."""
    if isinstance(table, Fit):
        return str(table.folder / "posterior.csv")
    if isinstance(table, str | os.PathLike):
        return os.path.abspath(table)
    if not isinstance(table, pd.DataFrame):
        raise CinchonaError(f"a table must be a data frame or a path, not {type(table).__name__}")
    path = _temporary(".frame")
    write_frame(table, path)
    return str(path)


def _ask(
    command: str, options: dict[str, Any], into: Path, source: Mapping[str, object], seen: set[str]
) -> dict[str, Any]:
    shown = False

    def show(done: int, total: int) -> None:
        nonlocal shown
        if sys.stderr.isatty() or "ipykernel" in sys.modules:
            shown = True
            print(f"\r{command}: {100 * done // total}%", end="", file=sys.stderr, flush=True)

    progress = options.pop("progress", None) or show
    sent = {
        name: [_as_file(value)] if name in _FILES else as_option(name, value)
        for name, value in options.items()
        if value is not None
    }
    message = {"command": command, "model": source, "options": sent, "into": str(into)}
    try:
        reply = _process.request(message, progress, next(iter(sent.get("spark", [])), None))
    finally:
        if shown:
            print(f"\r{'':20}\r", end="", file=sys.stderr, flush=True)
    # The model's own warnings come with every run, and are shown once.
    fresh = [text for text in reply["warnings"] if text not in seen]
    seen.update(fresh)
    for text in fresh + reply.get("result", {}).get("warnings", []):
        warnings.warn(text, CinchonaWarning, stacklevel=4)
    if "error" in reply:
        raise CinchonaError(reply["error"]["message"], reply["error"]["problems"])
    return dict(reply["result"])


class Model:
    """A model that `load` has checked. It reads its files again if they change.

    Each method takes the options of its command, with _ for -. `set` maps parameters to values.
    `progress` is told the work that is done and in all; by default a terminal or notebook shows it.
    """

    def __init__(self, source: Mapping[str, object]) -> None:
        self._source = source
        self._seen: set[str] = set()
        self.summary: str = self._ask("check", {}, Path())["summary"]

    def __repr__(self) -> str:
        return self.summary

    def _ask(self, command: str, options: dict[str, Any], into: Path) -> dict[str, Any]:
        return _ask(command, options, into, self._source, self._seen)

    def run(self, *, parameters: pd.DataFrame | None = None, **options: object) -> pd.DataFrame:
        """Returns the rows of runs.csv. Each row of `parameters` is run in turn, `runs` times."""
        if parameters is not None:
            if options.get("posterior") is not None:
                raise CinchonaError("'parameters' and 'posterior' both give the parameters")
            each = int(float(as_texts(options.get("runs") or 1)[0]))
            options.update(posterior=parameters, replicates=each, runs=each * len(parameters))
        path = _temporary()
        try:
            return read_rows(path, self._ask("rows", options, path))
        finally:
            path.unlink(missing_ok=True)

    def _store(
        self, command: str, options: dict[str, object], out: Where | None
    ) -> tuple[Path, dict[str, Any]]:
        folder = _temporary() if out is None else Path(out).absolute()
        return folder, self._ask(command, options, folder)

    def write_report(self, *, out: Where | None = None, **options: object) -> Results:
        """Runs the model, and writes its tables and its report."""
        return Results(*self._store("run", options, out))

    def write_parquet(self, folder: Where, *, spark: str, **options: object) -> str:
        """Has Spark's executors write the runs into a new folder, and says what they wrote."""
        place = os.fspath(folder)
        options.update(spark=spark, parquet=place if "://" in place else os.path.abspath(place))
        return str(self._ask("run", options, Path())["summary"])

    def fit(self, *, out: Where | None = None, **options: object) -> Fit:
        """Fits the parameters that have a distribution."""
        return Fit(*self._store("fit", options, out))

    def sweep(
        self,
        vary: Mapping[str, object] | pd.DataFrame | None = None,
        *,
        out: Where | None = None,
        **options: object,
    ) -> Results:
        """Runs a grid of values, or the points of a data frame."""
        options["table" if isinstance(vary, pd.DataFrame) else "vary"] = vary
        return Results(*self._store("sweep", options, out))

    def sensitivity(self, *, out: Where | None = None, **options: object) -> Results:
        """Finds which parameters matter, by the `method` oat, prcc or sobol."""
        return Results(*self._store("sensitivity", options, out))

    def optimise(self, *, out: Where | None = None, **options: object) -> Results:
        """Seeks the plan that is best for `minimise` or `maximise`, within each `limit`."""
        return Results(*self._store("optimise", options, out))


def load(
    path: Where | None = None,
    *,
    text: str | None = None,
    tables: Mapping[str, Table] | None = None,
) -> Model:
    """Checks a model: a file, a library's such as "library:sir.cin", or its `text`.

    `tables` maps the names of the model's tables to data frames or paths that stand in for them.
    """
    if text is None and isinstance(path, str) and "\n" in path:
        path, text = None, path
    if path is None and text is None:
        raise CinchonaError("give the path of a model, or its text")
    name = os.fspath(path or "model.cin")
    source: dict[str, object] = {
        "path": name if name.startswith("library:") else os.path.abspath(name),
        "tables": {key: _as_file(table) for key, table in (tables or {}).items()},
    }
    if text is not None:
        source["text"] = text
    return Model(source)


def redraw(results: Results | Where, **options: object) -> str:
    """Draws a folder's report again, against a `reference` or with a `map` of GeoJSON shapes.

    With a map, it returns how the shapes were matched; `map_by` names the property to match by.
    """
    folder = results.folder if isinstance(results, Results) else Path(results).absolute()
    return str(_ask("report", options, folder, {}, set())["summary"])
