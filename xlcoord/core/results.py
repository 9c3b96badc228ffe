"""What a calculation gives back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from xlcoord.core.checks import Check, Rule, Which
from xlcoord.core.checks import Severity as Severity
from xlcoord.core.text import Text, literal

Status = Literal["ok", "warning", "fail", "error"]
Value = float | str | None

ASSUMED, OUT_OF_DATE, INCOMPLETE = "assumed", "out-of-date", "may-be-incomplete"
STATUS_ORDER: tuple[Status, ...] = ("fail", "error", "warning", "ok")
_SEVERITY_RANK = {"fail": 0, "warning": 2, "note": 3}
_IN_SERVICE = Rule("existing-missing").not_made(why=Text("core.settings_in_service_not_typed"))


class Finding(NamedTuple):
    code: str
    severity: Severity
    message: Text
    settings: tuple[Which, ...] = ()  # those it is about; none if it is about the device
    holds: bool = False  # it keeps the proposal from a setting sheet and from Apply
    accepted: Text | None = None  # by whom, until when and why
    subject: str = ""  # of its check

    @property
    def words(self) -> Text:
        """Its message, with its acceptance."""
        return literal("{message} {by}", message=self.message, by=self.accepted) if self.accepted else self.message


class Problem(NamedTuple):
    """Something about the input, at the cell where it can be mended. Both places are None for a whole file."""

    sheet: str | None
    cell: str | None
    message: Text


class Typed(NamedTuple):
    """A figure of the working as it was typed, so that a spreadsheet's formula can point at its cell."""

    value: float
    key: str  # a column or a criterion; of a ratio, its turns, or a part as in `ct_ratio.primary`
    row: object = None  # the `Row` that holds it, if not the device's own
    symbols: tuple[str, ...] = ()  # where no cell holds it, the steps of that row's working that may give it


class Step(NamedTuple):
    """One line of working. With no formula, the value is typed, found by a search, or chosen as the label says."""

    label: Text
    symbol: str
    formula: str | None  # Python syntax over the symbols of earlier steps, and operands of its own
    operands: dict[str, float]
    value: float
    unit: str
    own: Mapping[str, float | Typed] = {}  # operands that no earlier step gives
    source: Typed | Literal["search"] | None = None
    part: tuple[Text, object] | None = None  # the title of a passage that recurs, and which case of it this is


@dataclass(slots=True)
class Device:
    substation: str
    name: str
    model: str
    element: str | None = None
    values: dict[str, Value] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    checks: Mapping[Which, Sequence[Check]] = field(default_factory=dict)  # of each set of settings that it has
    _not_checked: "tuple[object, dict[Check, list[Which]]] | None" = field(default=None, compare=False, repr=False)

    @property
    def status(self) -> Status:
        if not self.values:
            return "error"
        status: Status = "ok"
        for each in self.findings:
            if each.severity != "note" and not each.accepted and status != "fail":
                status = each.severity
        return status

    def status_of(self, which: Which) -> Status | None:
        """None if it has no such settings. What no setting governs, such as breaker duty, counts as a warning."""
        if which not in self.checks or not self.values:
            return None
        status: Status = "ok"
        for each in self.findings:
            if each.severity != "note" and not each.accepted and (which in each.settings or not each.settings):
                if each.severity == "fail" and each.settings:
                    return "fail"
                status = "warning"
        return status

    @property
    def is_out_of_date(self) -> bool:
        """It has no verdict, since the fault sweep was left out."""
        return any(each.code == OUT_OF_DATE for each in self.findings)

    @property
    def is_held(self) -> bool:
        """By a finding that says so, or by any failure of the proposal."""
        standing = (each for each in self.findings if not each.accepted)
        return any(each.holds or (each.severity == "fail" and "proposed" in each.settings) for each in standing)

    @property
    def gets_sheet(self) -> bool:
        """Whether its proposal is a change that a technician can make as it stands."""
        return self.values.get("action") == "change" and not self.is_held

    @property
    def not_checked(self) -> dict[Check, list[Which]]:
        """Each check that was not made, with the settings that it would have judged."""
        if self._not_checked and self._not_checked[0] is self.checks:  # every output asks for it
            return self._not_checked[1]
        found: dict[Check, list[Which]] = {}
        self._not_checked = (self.checks, found)
        if self.checks and "existing" not in self.checks:
            found[_IN_SERVICE] = ["existing"]
        for which, checks in self.checks.items():
            for check in checks:
                if check.outcome == "not-made":
                    found.setdefault(check, []).append(which)
        for doubt in (each for each in self.findings if each.code == INCOMPLETE and self.checks):
            found[Rule(INCOMPLETE).not_made(why=Text("core.mend_row", **doubt.message.values))] = list(self.checks)
        return found

    @property
    def title(self) -> str:
        return f"{self.substation} {self.name}".strip()

    def accepts(self, check: Check | None) -> bool:
        """Whether an exception accepts this check's failure."""
        key = check and (check.rule.code, check.rule.severity, check.subject)
        return any(each.accepted and (each.code, each.severity, each.subject) == key for each in self.findings)

    def number(self, key: str) -> float | None:
        value = self.values.get(key)
        return None if isinstance(value, str) else value

    def remarks(self) -> list[Finding]:
        """The findings other than assumptions, gravest first."""
        return sorted([finding for finding in self.findings if finding.code != ASSUMED], key=_rank)

    def assumptions(self) -> list[Text]:
        return [finding.message for finding in self.findings if finding.code == ASSUMED]


def _rank(finding: Finding) -> tuple[bool, int]:
    return bool(finding.accepted), min(_SEVERITY_RANK[finding.severity], 1 if finding.holds else 3)


class Spell(NamedTuple):
    """A state that a fault passed through, as one stage of a device saw it. With no figures, it had not picked up."""

    until_s: float
    current_a: float | None
    takes_s: float | None  # from rest, at that current


class Seen(NamedTuple):
    """What a device measures in a fault, and what it does."""

    current_a: float
    r_ohm: float | None  # primary, of a distance relay's faulted loop
    x_ohm: float | None
    stage: str | None  # None if it does not operate
    time_s: float | None  # from the fault's start
    element: str = "phase"  # or ground, whose current is 3·I0; distance; differential
    earlier: tuple[Spell, ...] = ()
    setting: Text | None = None  # of that stage

    def figures(self) -> dict[str, Any]:
        found = {key: value for key, value in self._asdict().items() if key != "setting"}
        return found | {"earlier": [each._asdict() for each in self.earlier]}


class WorstFault(NamedTuple):
    scenario: str
    case: str  # max or min
    place: str  # a bus or a branch
    from_bus: str | None  # of a branch: the end that it is at, or that `percent` is measured from
    percent: float | None
    kind: str
    fault_ohm: float
    opened: list[str]  # the devices whose breakers are open
    since_s: float  # when the last of them opened; 0 if they were open from the start
    downstream: Seen
    upstream: Seen
    words: Text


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
    fault: WorstFault | None = None  # where the fault sweep found the pair


class Opening(NamedTuple):
    """A breaker or fuse that opens for a row of `FaultPoints`."""

    substation: str
    device: str
    branch: str
    bus: str
    is_primary: bool
    seen: Seen
    opens_s: float


class Clearance(NamedTuple):
    """One kind of fault at a row of `FaultPoints`, played out in time."""

    kind: str
    settings: tuple[Which, ...]
    openings: tuple[Opening, ...]
    cleared_s: float | None  # None if it is still fed
    waiting: Opening | None  # the backup that would have tripped next
    left_out: tuple[str, ...]  # the devices whose settings are not known


class Trip(NamedTuple):
    """What one device does for a trial fault just beyond `fault_at`."""

    substation: str
    fault_at: str
    element: str
    settings: str
    device: str
    current_a: float
    time_s: float | None
