"""What a calculation gives back."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from xlcoord.core.text import Text

Severity = Literal["note", "warning", "fail"]
Status = Literal["ok", "warning", "fail", "error"]
Value = float | str | None

ASSUMED = "assumed"
STATUS_ORDER: tuple[Status, ...] = ("fail", "error", "warning", "ok")
_SEVERITY_RANK = {"fail": 0, "warning": 1, "note": 2}


class Finding(NamedTuple):
    code: str
    severity: Severity
    message: Text


class Problem(NamedTuple):
    """Something about the input, at the cell where it can be mended. Both places are None for a whole file."""

    sheet: str | None
    cell: str | None
    message: Text


class Step(NamedTuple):
    """One line of working. With no formula, the value is given or chosen as the label says."""

    label: Text
    symbol: str
    formula: str | None  # Python syntax over the symbols of earlier steps
    operands: dict[str, float]
    value: float
    unit: str


@dataclass(slots=True)
class Device:
    substation: str
    name: str
    model: str
    element: str | None = None
    values: dict[str, Value] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)

    @property
    def status(self) -> Status:
        if not self.values:
            return "error"
        severities = {finding.severity for finding in self.findings}
        return "fail" if "fail" in severities else "warning" if "warning" in severities else "ok"

    @property
    def title(self) -> str:
        return f"{self.substation} {self.name}".strip()

    def number(self, key: str) -> float | None:
        value = self.values.get(key)
        return None if isinstance(value, str) else value

    def remarks(self) -> list[Finding]:
        """The findings other than assumptions, gravest first."""
        return sorted((f for f in self.findings if f.code != ASSUMED), key=lambda f: _SEVERITY_RANK[f.severity])

    def assumptions(self) -> list[Text]:
        return [finding.message for finding in self.findings if finding.code == ASSUMED]


class Pair(NamedTuple):
    """A device and its backup, at the current where the margin is tightest."""

    substation: str
    downstream: str
    upstream_substation: str
    upstream: str
    element: str
    settings: str  # existing or proposed
    margin_s: float | None  # None where one of the two does not trip
    required_s: float | None
    at_current_a: float  # through the downstream device
    ok: bool


class Trip(NamedTuple):
    """What one device does for a trial fault just beyond `fault_at`."""

    substation: str
    fault_at: str
    element: str
    settings: str
    device: str
    current_a: float
    time_s: float | None
