"""What Cinchona raises and warns of."""

from collections.abc import Mapping, Sequence
from typing import Any


class CinchonaError(Exception):
    """A fault in a model or a request. One in a model has the code and place of its first error."""

    def __init__(self, message: str, problems: Sequence[Mapping[str, Any]] = ()) -> None:
        super().__init__(message)
        first = problems[0] if problems else {}
        place = first.get("place", {})
        self.problems = list(problems)
        self.code: str | None = first.get("code")
        self.file: str | None = place.get("file")
        self.line: int | None = place.get("line")
        self.column: int | None = place.get("column")


class CinchonaWarning(UserWarning):
    """A doubt about a model or its results."""
