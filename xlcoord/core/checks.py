"""A check of one set of settings: passed, failed or not made, with its figures."""

import math
from functools import cache
from typing import Literal, NamedTuple

from xlcoord.core.text import Text

Which = Literal["existing", "proposed"]
Outcome = Literal["passed", "failed", "not-made"]
Severity = Literal["note", "warning", "fail"]
_NOISE = 1e-9


class Rule(NamedTuple):
    """What a check asks. Its methods give the outcomes.

    >>> rule = Rule("insensitive")
    >>> rule.at_least(1.5, 1.1, "", None).outcome, rule.not_made("fault_min_a").needs
    ('passed', ('fault_min_a',))
    """

    code: str
    severity: Severity = "fail"  # of a failure
    governed: bool = True  # False where no setting bears on it, so that it holds no setting sheet
    essential: bool = False  # a device on which no such check could be made is never OK

    def passed(self, subject: str = "") -> "Check":
        return Check(self, "passed", subject)

    def failed(self, message: Text, subject: str = "", cure: Text | None = None) -> "Check":
        return Check(self, "failed", subject, message=message, cure=cure)

    def not_made(self, *needs: str, subject: str = "", why: Text | None = None) -> "Check":
        """`needs` are keys of the device's own columns; `why` words anything else that it lacks."""
        return Check(self, "not-made", subject, message=why, needs=needs) if subject or why else _lacking(self, needs)

    def at_least(
        self, value: float, limit: float, unit: str, message: Text | None, subject: str = "", cure: Text | None = None
    ) -> "Check":
        return self._compared(value - limit if value != limit else 0.0, value, limit, unit, message, subject, cure)

    def at_most(
        self, value: float, limit: float, unit: str, message: Text | None, subject: str = "", cure: Text | None = None
    ) -> "Check":
        return self._compared(limit - value if value != limit else 0.0, value, limit, unit, message, subject, cure)

    def _compared(
        self, spare: float, value: float, limit: float, unit: str, message: Text | None, subject: str, cure: Text | None
    ) -> "Check":
        if spare >= 0 or (math.isfinite(limit) and spare >= -_NOISE * abs(limit)):
            return Check(self, "passed", subject, value, limit, unit, spare)
        return Check(self, "failed", subject, value, limit, unit, spare, message, cure)


class Check(NamedTuple):
    rule: Rule
    outcome: Outcome
    subject: str = ""  # the other device, the equipment or the zone that it is about
    value: float | None = None
    limit: float | None = None
    unit: str = ""
    spare: float | None = None  # how far inside its limit the value is; negative when it fails
    message: Text | None = None  # a failure's reads after “In service:” or “Proposed:”
    cure: Text | None = None  # what would mend it where no setting can, as a phrase
    needs: tuple[str, ...] = ()

    @property
    def fails(self) -> bool:
        """As opposed to passing, not being made, or only warning."""
        return self.outcome == "failed" and self.rule.severity == "fail"


@cache  # most devices of a study lack the same inputs
def _lacking(rule: Rule, needs: tuple[str, ...]) -> Check:
    return Check(rule, "not-made", needs=needs)
