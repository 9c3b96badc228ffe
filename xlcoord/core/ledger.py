"""What a stage learns about rows, and the one rule for a result that depends on a bad one."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from xlcoord.core.results import INCOMPLETE, Device, Finding, Problem, Severity
from xlcoord.core.rows import NEEDED, BadInput, InputError, R, Row, Tables, describe, repeated
from xlcoord.core.text import Text, name_key

T = TypeVar("T")


@dataclass
class Ledger:
    """Each stage starts its own with `next_stage`, so that none changes what an earlier one found.

    A row is worked inside `attempt`, and takes every record it uses, its own too, through `need`. If that record, a
    table read with `rows` or a criterion named in `uses` is bad, the row gets no result and `close` says why. Where a
    bad row only may bear on a result, `doubt` says so, and that holds the device's setting sheet.
    """

    study: Tables
    keeps_working: bool = True  # only reports need the steps, which are most of the memory
    problems: list[Problem] = field(default_factory=list)  # of this stage alone, like its notes
    notes: list[Problem] = field(default_factory=list)
    spoilt: Text | None = None  # the place of bad input that bears on the whole stage
    supplied: dict[Row, dict[str, Any]] = field(default_factory=dict)  # inputs taken from other tables
    _rejected: dict[Row, list[Problem]] = field(default_factory=dict)
    _remarks: dict[Row, list[Finding]] = field(default_factory=dict)
    _doubts: dict[Row, list[Finding]] = field(default_factory=dict)
    _blocked: dict[Row, Text] = field(default_factory=dict)

    def next_stage(self) -> "Ledger":
        return replace(self.joined(), problems=[], notes=[])

    def joined(self, *later: "Ledger") -> "Ledger":
        whole = Ledger(self.study, self.keeps_working)
        for each in (self, *later):
            whole.problems += each.problems
            whole.notes += each.notes
            whole.supplied |= each.supplied
            whole._rejected |= each._rejected
            whole._remarks |= each._remarks
            whole._doubts |= each._doubts
            whole._blocked |= each._blocked
        return whole

    def rows(self, record: type[R], *tables: str) -> list[Row[R]]:
        """The rows of tables that the stage's results depend on."""
        for table in ("Study", *tables):
            if table in self.study.unreadable:
                self.spoilt = self.spoilt or Text("core.the_table", table=table)
        return self.study.rows_of(record, *tables)

    def uses(self, *criteria: str) -> None:
        rows = filter(None, map(self.study.setting_rows.get, criteria))
        self.spoilt = self.spoilt or next((row.place for row in rows if row.problems), None)

    def by_name(
        self, rows: list[Row[R]], key: str = "name", folded: Callable[[str], str] = name_key
    ) -> dict[str, Row[R]]:
        """Reports missing and repeated names. A repeated name leads to the row with that problem."""
        named: dict[str, Row[R]] = {}
        for row in rows:
            name = folded(row.text(key))
            if not name:
                self.reject(row, InputError((key, NEEDED)))
                continue
            if name in named:
                self.reject(row, InputError((key, repeated(row.text(key), named[name]))))
            named[name] = row
        return named

    @contextmanager
    def attempt(self, row: Row) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.reject(row, error)
        except BadInput as error:
            self.block(row, error.place)

    def need(self, row: Row[R]) -> R:
        record, place = self.record(row), self.bad_place(row)
        if record is None or place:
            raise BadInput(place or row.place)
        return record

    def record(self, row: Row[R]) -> R | None:
        """With the inputs supplied for it; None if one of its cells could not be read."""
        supplied = self.supplied.get(row)
        return row.record.model_copy(update=supplied) if supplied and row.record is not None else row.record

    def bad_place(self, row: Row) -> Text | None:
        """Where the input is that leaves the row without a result."""
        return row.place if self.problems_of(row) else self.spoilt or self._blocked.get(row)

    def problems_of(self, row: Row) -> list[Problem]:
        return row.problems + self._rejected.get(row, [])

    def bad_cells(self, row: Row) -> set[str | None]:
        return {problem.cell for problem in self.problems_of(row)}

    def remarks_on(self, row: Row) -> list[Finding]:
        return self._remarks.get(row, [])

    def holds(self, row: Row, accepted: Collection[str] = ()) -> bool:
        """Whether something known of the row keeps it from a setting sheet, whatever is proposed."""
        findings = (*self._doubts.get(row, ()), *self.remarks_on(row))
        return any(finding.holds and finding.code not in accepted for finding in findings)

    def reject(self, row: Row, error: InputError) -> None:
        """Problems of the row's own that only the calculation could see."""
        for key, text in error.faults:
            if _add(self._rejected, row, problem := row.problem(key, text)):
                self.problems.append(problem)

    def block(self, row: Row, place: Text) -> None:
        self._blocked[row] = place

    def doubt(self, row: Row, place: Text, severity: Severity = "warning") -> None:
        message = Text("core.problem_left_out", place=place)
        _add(self._doubts, row, Finding(INCOMPLETE, severity, message, holds=True))

    def remark(self, row: Row, finding: Finding) -> None:
        _add(self._remarks, row, finding)

    def supply(self, row: Row, **values: Any) -> None:
        self.supplied[row] = self.supplied.get(row, {}) | values

    def close(self, row: Row, device: Device) -> Device:
        """The row's result, with all that is known of the row."""
        if problems := self.problems_of(row):
            device.findings += [Finding("bad-input", "fail", describe(problem)) for problem in problems]
        elif not device.values and (place := self.bad_place(row)):
            message = Text("core.not_calculated_depends_problem", place=place)
            device.findings.append(Finding("depends-on-bad-input", "fail", message))
        device.findings = [*self._doubts.get(row, ()), *device.findings, *row.notes, *self.remarks_on(row)]
        if not self.keeps_working:
            device.steps.clear()
        return device


def _add(by_row: dict[Row, list[T]], row: Row, entry: T) -> bool:
    """Whether it is new. The row's list is replaced, not changed, since earlier stages share it."""
    found = by_row.get(row, [])
    if is_new := entry not in found:
        by_row[row] = [*found, entry]
    return is_new
