"""Values and data frames as Cinchona reads them. Their types decide, and not how they print."""

import datetime
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from cinchona._errors import CinchonaError

FRAMES = 1

_DAY = pd.Timedelta(days=1)
_BREAKS = re.compile(r"[\t\r\n]+")


def _moment(value: datetime.date | np.datetime64) -> str:
    if isinstance(value, datetime.datetime):
        return value.replace(tzinfo=None).isoformat().removesuffix("T00:00:00")
    if isinstance(value, np.datetime64):
        return _moment(pd.Timestamp(value))
    return value.isoformat()


def _period(value: pd.Period) -> tuple[str, str]:
    """A fiscal period's name does not say its days."""
    first, last = value.start_time, value.end_time
    if last - first < _DAY / 2:
        return "date", _moment(first)
    return "period", f"{first.date()}/{last.date()}"


def _typed(value: object) -> tuple[str, str]:
    """Returns a value's type and text. A missing one has neither."""
    if isinstance(value, str):
        return "text", value
    if value is None or value is pd.NA or value is pd.NaT or value != value:
        return "", ""
    if isinstance(value, bool | np.bool_):
        return "text", str(value).lower()
    # NumPy takes a duration for a kind of integer.
    if isinstance(value, datetime.timedelta | np.timedelta64):
        try:
            return "days", repr(pd.Timedelta(value) / _DAY)
        except ValueError as error:
            raise CinchonaError(f"{value!r} has no length in days; give it in days") from error
    if isinstance(value, int | float | np.integer | np.floating):
        return "number", str(value).removesuffix(".0")
    if isinstance(value, np.datetime64) and np.datetime_data(value.dtype)[0] in ("Y", "M"):
        return "period", str(value)
    if isinstance(value, datetime.date | np.datetime64):
        return "date", _moment(value)
    return _period(value) if isinstance(value, pd.Period) else ("text", str(value))


def as_texts(value: object) -> list[str]:
    """Returns an option's values. Those with names, such as set, become NAME=VALUE."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, Mapping):
        return [f"{name}={','.join(as_texts(each))}" for name, each in value.items()]
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [text for each in value for text in as_texts(each)]
    kind, text = _typed(value)
    if not kind:
        raise CinchonaError("an option's value is missing\n  help: give it one, or leave it out")
    return [f"{text} days" if kind == "days" else text]


def as_option(name: str, value: object) -> list[str]:
    """A row of a data frame serves as the mapping that `set` takes."""
    if name == "set" and isinstance(value, pd.Series) and value.index.inferred_type == "string":
        return as_texts(dict(zip(value.index, value.array, strict=True)))
    return as_texts(value)


def _column(values: pd.Series) -> tuple[str, list[str]]:
    if values.dtype == object:
        # True and 1 are one key, so values of mixed types are not shared.
        codes, distinct = np.arange(len(values)), [_typed(each) for each in values]
    else:
        codes, found = pd.factorize(values)
        distinct = [_typed(each) for each in (found.to_numpy() if _is_real(values) else found)]
    kinds = {kind for kind, _ in distinct if kind}
    kind = kinds.pop() if len(kinds) == 1 else "text"
    texts = [
        _BREAKS.sub(" ", f"{text} days" if own == "days" != kind else text)
        for own, text in [*distinct, ("", "")]
    ]
    return kind, [texts[code] for code in codes]


def _is_real(values: pd.Series) -> bool:
    """A float32 keeps its short digits only as NumPy's own number."""
    return isinstance(values.dtype, np.dtype) and values.dtype.kind == "f"


def write_frame(table: pd.DataFrame, path: Path) -> None:
    """Writes a data frame, with its index if that has a name ."""
    if any(name is not None for name in table.index.names):
        table = table.reset_index(allow_duplicates=True)
    columns = [_column(table.iloc[:, place]) for place in range(table.shape[1])]
    names = [
        " ".join(_typed(part)[1] for part in (name if isinstance(name, tuple) else (name,)))
        for name in table.columns
    ]
    lines = [
        ["cinchona-frame", str(FRAMES)],
        [kind for kind, _ in columns],
        [_BREAKS.sub(" ", name) for name in names],
        *zip(*(texts for _, texts in columns), strict=True),
    ]
    path.write_bytes("".join("\t".join(line) + "\n" for line in lines).encode())
