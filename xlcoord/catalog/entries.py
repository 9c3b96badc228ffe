"""What the entries of every file have in common."""

from typing import NamedTuple

from pydantic import BaseModel, ConfigDict

from xlcoord.core.results import Finding, Severity
from xlcoord.core.text import Text


class Entry(BaseModel):
    """A misspelt key is an error, so that no fact is lost in silence."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Sourced(Entry):
    origin: str


class Caveat(Entry):
    """What every result that uses an entry must say of it."""

    code: str
    message: str  # a message key, which may have the field {name}
    severity: Severity = "note"

    def about(self, name: str) -> Finding:
        return Finding(self.code, self.severity, Text(self.message, name=name))


class Fact(NamedTuple):
    value: float
    confirmed: bool = True  # else recalled or derived, which a result that uses it must say


def unconfirmed(message: Text) -> Finding:
    return Finding("unconfirmed", "note", message)
