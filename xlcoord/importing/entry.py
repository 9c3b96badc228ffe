"""One object of an exported network, with its attributes as the file gives them."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from xlcoord.core.text import Text
from xlcoord.reading.grid import UnreadableFile

_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]+)?")
_EMPTY = frozenset(("", "nan", "none", "null", "<na>"))
_FLAGS = {"true": 1.0, "false": 0.0}
_LEAST, _MOST = 1e-15, 1e15  # so that no formula overflows
_MOST_PARALLEL = 100


@dataclass(frozen=True, slots=True, eq=False)
class Entry:
    """A number that is not given is NaN: it passes through any formula and ends as an empty cell."""

    kind: str  # its class or table
    id: str
    attributes: Mapping[str, object]
    name_key: str = "name"

    @property
    def name(self) -> str:
        return self.text(self.name_key) or f"{self.kind} {self.id}".strip()

    def text(self, key: str) -> str:
        value = self.attributes.get(key)
        if isinstance(value, float):
            return f"{value:.15g}" if math.isfinite(value) else ""
        return str(value).strip() if isinstance(value, str | int) else ""

    def number(self, key: str, default: float = math.nan) -> float:
        """
        >>> line = Entry("line", "1", {"km": "1,5", "r": ""})
        >>> line.number("km"), line.number("r"), line.number("x", 0.0)
        (1.5, nan, 0.0)
        """
        written = self.text(key).lower()
        if written in _EMPTY:
            return default
        if written in _FLAGS:
            return _FLAGS[written]
        if not _NUMBER.fullmatch(written):
            raise self.refusal(key)
        number = float(written.replace(",", "."))
        return default if abs(number) > _MOST else number if abs(number) >= _LEAST else 0.0

    def positive(self, key: str, default: float = math.nan) -> float:
        """For a rating, of which 0 says that it was never typed."""
        number = self.number(key)
        return number if number > 0 else default

    def flag(self, key: str, default: bool = False) -> bool:
        return bool(self.number(key, default))

    def count(self, key: str) -> int:
        """Of like units in parallel."""
        number = self.number(key) or 1.0
        if math.isnan(number):
            return 1
        if not (number.is_integer() and 1 <= number <= _MOST_PARALLEL):
            raise self.refusal(key)
        return int(number)

    def refusal(self, key: str) -> UnreadableFile:
        value = self.text(key)[:40]
        return UnreadableFile(Text("importing.bad_value", kind=self.kind, name=self.name[:80], key=key, value=value))


def known(*numbers: float) -> bool:
    return not any(map(math.isnan, numbers))
