"""Cinchona's tables as data frames."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd

# A name such as 001 or NA stays text.
_NAMES = ("scenario", "parameter", "output", "observation", "period", "unit", "member", "state")

# The model names the other columns of these, and they are all numbers.
_OWN_NAMES: dict[str, tuple[str, ...]] = {
    "posterior": (),
    "sweep": ("scenario", "output"),
    "finals": ("scenario",),
    "curves": ("scenario",),
    "draws": ("scenario",),
    "runs": ("scenario",),
}


def read_rows(path: Path, layout: Mapping[str, Any]) -> pd.DataFrame:
    """Reads the doubles that the server has written."""
    names = ["scenario", "run", "time", *(["period"] if layout["periods"] else [])]
    names += layout["outputs"]
    values = np.fromfile(path, dtype="<f8").reshape(layout["rows"], len(names)).T
    columns: list[npt.NDArray[Any]] = list(values)
    columns[0] = np.array(layout["scenarios"], dtype=object)[values[0].astype(int) - 1]
    columns[1] = values[1].astype(np.int64)
    if layout["periods"]:
        columns[3] = np.array(layout["periods"], dtype=object)[values[3].astype(int) - 1]
    frame = pd.DataFrame(dict(enumerate(columns)))
    frame.columns = pd.Index(names)
    return frame


class Results:
    """A folder of results. `results["estimates"]` reads estimates.csv."""

    def __init__(self, folder: Path, result: Mapping[str, Any]) -> None:
        self.folder = folder
        self.report = folder / "report.html"
        self.account: str = result["summary"]
        self.tables: list[str] = [name[:-4] for name in result["files"] if name.endswith(".csv")]
        self.record: dict[str, Any] = json.loads((folder / "run.json").read_text("utf-8"))

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self.tables:
            raise KeyError(f"there is no table '{name}'; the tables are {', '.join(self.tables)}")
        return pd.read_csv(
            self.folder / f"{name}.csv",
            dtype=dict.fromkeys(_OWN_NAMES.get(name, _NAMES), str),
            keep_default_na=False,
            na_values=["", "NaN"],
            float_precision="round_trip",
        )

    def __repr__(self) -> str:
        return f"{self.account}\nTables: {', '.join(self.tables)}\nReport: {self.report}"


class Fit(Results):
    """The results of a fit."""

    @property
    def verdict(self) -> dict[str, Any]:
        """Its `trust` is yes, with_care or no, and its `reasons` say what to try."""
        return dict(self.record["fit"]["verdict"])

    @property
    def draws(self) -> dict[str, npt.NDArray[np.float64]]:
        """Each parameter by chain and draw, as in `arviz.from_dict({"posterior": draws})`."""
        chains = self.record["fit"]["chains"] if "diagnostics" in self.tables else 1
        return {
            str(name): column.to_numpy(dtype=np.float64).reshape(chains, -1)
            for name, column in self["posterior"].items()
        }
