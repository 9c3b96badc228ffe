"""A study as checked records that remember their cells, and the review made from it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, Any

from xlcoord.core.columns import Column, Record, columns_of
from xlcoord.core.results import Device, Finding, Pair, Problem, Severity, Trip
from xlcoord.core.settings import Settings
from xlcoord.core.text import Language, Text, name_key
from xlcoord.core.vector_group import Beside

if TYPE_CHECKING:
    from xlcoord.curves.library import Curve
    from xlcoord.distance.study import Setup
    from xlcoord.network.model import Network
    from xlcoord.overcurrent.tree import Node


class InputError(ValueError):
    """Inputs that do not fit together, as (column key, cause and cure)."""

    def __init__(self, *faults: tuple[str, Text]) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return " ".join(f"{key}: {text}" for key, text in self.faults)


class BadInput(Exception):
    """Something that a calculation needs has a problem, already reported at `place`."""

    def __init__(self, place: Text) -> None:
        super().__init__(place)
        self.place = place


NEEDED = Text("empty, and needed here. Type it.", "vacío, y aquí hace falta. Escríbalo.")


def require(record: Record, *keys: str) -> None:
    if missing := [key for key in keys if getattr(record, key) in (None, "")]:
        raise InputError(*((key, NEEDED) for key in missing))


def require_order(record: Record, low_key: str, high_key: str) -> None:
    low, high = getattr(record, low_key), getattr(record, high_key)
    if low is not None and high is not None and low > high:
        message = Text(
            "{low} is above “{label}”, {high}. Correct one of them.",
            "{low} supera a «{label}», {high}. Corrija uno de los dos.",
        )
        raise InputError((low_key, message(low=low, high=high, label=columns_of(type(record))[high_key].label)))


@cache
def column_letters(index: int) -> str:
    """
    >>> column_letters(0), column_letters(27)
    ('A', 'AB')
    """
    rest, last = divmod(index, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + last)


@dataclass(slots=True)
class Layout:
    """Where a table stands in its file."""

    table: str
    sheet: str
    columns: dict[str, Column]
    positions: dict[str, int]
    header_row: int = 0
    origins: dict[int, int] = field(default_factory=dict)  # for a column made in reading, the one it came from


@dataclass(slots=True, eq=False)
class Row:
    layout: Layout
    number: int
    values: dict[str, Any] = field(default_factory=dict)  # what could be read, by column key
    unread: dict[str, Any] = field(default_factory=dict)  # what could not, as typed
    extras: dict[str, Any] = field(default_factory=dict)  # the user's own columns, by heading
    record: Any = None  # None when any cell is bad
    problems: list[Problem] = field(default_factory=list)
    notes: list[Finding] = field(default_factory=list)
    old_results: Sequence[tuple[str, str, float]] = ()  # the hand-built tool's own: symbol, result key, value

    def cell(self, key: str) -> str:
        """The address of a column in this row; of the row's first column if the sheet lacks that one."""
        positions = self.layout.positions
        index = positions.get(key, min(positions.values(), default=0))
        return f"{column_letters(self.layout.origins.get(index, index))}{self.number}"

    def text(self, key: str) -> str:
        return str(self.values.get(key, self.unread.get(key, "")))

    def problem(self, key: str, message: Text) -> Problem:
        column = self.layout.columns[key]
        if key in self.layout.positions:
            message = Text("{label}: {message}", "{label}: {message}", label=column.label, message=message)
        else:
            message = Text(
                "{label}: {message} The sheet has no such column: add one headed {key}.",
                "{label}: {message} La hoja no tiene esa columna: añada una titulada {key}.",
                label=column.label,
                message=message,
                key=key,
            )
        return Problem(self.layout.sheet, self.cell(key), message)

    @property
    def place(self) -> Text:
        return Text("{sheet} row {number}", "{sheet}, fila {number}", sheet=self.layout.sheet, number=self.number)


@dataclass(slots=True)
class Study:
    source: str = ""
    sha256: str | None = None
    settings: Settings = field(default_factory=Settings)
    setting_rows: dict[str, Row] = field(default_factory=dict)
    tables: dict[str, list[Row]] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
    unreadable: set[str] = field(default_factory=set)  # tables present but not read: what uses them gets no number
    fault_list: tuple[str, str] | None = None  # name and SHA-256 of the file of newer fault levels
    # Carried into rewritten workbooks so that nothing is lost.
    remarks: dict[str, list[str]] = field(default_factory=dict)
    other_sheets: dict[str, dict[int, list[Any]]] = field(default_factory=dict)
    other_settings: list[tuple[str, Any]] = field(default_factory=list)

    def rows(self, *tables: str) -> Iterator[Row]:
        for table in tables:
            yield from self.tables.get(table, ())

    def bad_input(self, settings: Iterable[str] = (), tables: Iterable[str] = ()) -> Text | None:
        """The place of a bad criterion or unread table among those named, if there is one."""
        for table in ("Study", *tables):
            if table in self.unreadable:
                return Text("the {table} table", "la tabla {table}", table=table)
        rows = (self.setting_rows.get(key) for key in settings)
        return next((row.place for row in rows if row and row.problems), None)


def describe(problem: Problem) -> Text:
    place = "!".join(part for part in (problem.sheet, problem.cell) if part)
    if not place:
        return problem.message
    return Text("{place}: {message}", "{place}: {message}", place=place, message=problem.message)


def repeated(name: str, first: Row) -> Text:
    return Text(
        "“{name}” is also in {place}. Rename or delete one.",
        "«{name}» figura también en {place}. Cambie un nombre o borre una fila.",
        name=name,
        place=first.place,
    )


def depends_on(place: Text) -> Finding:
    return Finding(
        "depends-on-bad-input",
        "fail",
        Text(
            "Not calculated: it depends on {place}, which has a problem. Mend that first.",
            "No se calculó: depende de {place}, que tiene un problema. Corríjalo primero.",
            place=place,
        ),
    )


def may_be_incomplete(place: Text, severity: Severity = "warning") -> Finding:
    message = Text(
        "{place} has a problem and is left out. If it bears on this device, these results may change.",
        "{place} tiene un problema y se omite. Si afecta a este equipo, estos resultados pueden cambiar.",
    )
    return Finding("may-be-incomplete", severity, message(place=place))


@dataclass
class Review:
    """The results of one study."""

    study: Study
    problems: list[Problem]
    keeps_working: bool = True  # only reports need the steps, which are most of the memory
    by_row: dict[Row, Device] = field(default_factory=dict)
    row_problems: dict[Row, list[Problem]] = field(default_factory=dict)
    notes: list[Problem] = field(default_factory=list)
    row_findings: dict[Row, list[Finding]] = field(default_factory=dict)
    curves: "dict[str, Curve]" = field(default_factory=dict)
    supplied: dict[Row, dict[str, Any]] = field(default_factory=dict)  # inputs taken from other tables
    missing: dict[Row, Text] = field(default_factory=dict)  # the bad input that kept them from being supplied
    beside: dict[Row, Beside] = field(default_factory=dict)  # the transformers near each device
    nodes: "list[Node]" = field(default_factory=list)  # the overcurrent devices calculated, loads first
    pairs: list[Pair] = field(default_factory=list)
    trips: list[Trip] = field(default_factory=list)
    network: "Network | None" = None
    other_results: dict[Row, Device] = field(default_factory=dict)  # of network rows, which are not devices
    faults: list[dict[str, Any]] = field(default_factory=list)
    fault_points: list[dict[str, Any]] = field(default_factory=list)
    alternatives: dict[Row, dict[Text, dict[str, float]]] = field(default_factory=dict)  # a zone's faults by scenario
    distance: "list[Setup]" = field(default_factory=list)

    @property
    def devices(self) -> list[Device]:
        return list(self.by_row.values())

    def language(self, asked: Language | None = None) -> Language:
        return asked or self.study.settings.language or "en"

    def reject(self, row: Row, error: InputError) -> None:
        """Record problems that only the calculation could see."""
        found = self.row_problems.setdefault(row, [])
        for key, text in error.faults:
            if (problem := row.problem(key, text)) not in found:
                found.append(problem)
                self.problems.append(problem)

    def record(self, row: Row) -> Any:
        """A row's record, with the fault levels supplied for it; None if the row is bad."""
        supplied = self.supplied.get(row)
        return row.record.model_copy(update=supplied) if supplied and row.record is not None else row.record

    def remark(self, row: Row, finding: Finding) -> None:
        """A finding for a row's device, made before the device is calculated."""
        if finding not in (found := self.row_findings.setdefault(row, [])):
            found.append(finding)

    def problems_of(self, row: Row) -> list[Problem]:
        return row.problems + self.row_problems.get(row, [])

    def bad_cells(self, row: Row) -> set[str | None]:
        return {problem.cell for problem in self.problems_of(row)}

    def rows_by_name(self, table: str, key: str = "name", folded: Callable[[str], str] = name_key) -> dict[str, Row]:
        """Reports missing and repeated names. A repeated name leads to the row with that problem."""
        rows: dict[str, Row] = {}
        for row in self.study.rows(table):
            name = folded(row.text(key))
            if not name:
                self.reject(row, InputError((key, NEEDED)))
                continue
            if name in rows:
                self.reject(row, InputError((key, repeated(row.text(key), rows[name]))))
            rows[name] = row
        return rows

    def add(self, row: Row, device: Device) -> None:
        self.by_row[row] = self._with_row_findings(row, device)

    def add_other(self, row: Row, result: Device) -> None:
        self.other_results[row] = self._with_row_findings(row, result)

    def _with_row_findings(self, row: Row, device: Device) -> Device:
        device.findings += [Finding("bad-input", "fail", describe(problem)) for problem in self.problems_of(row)]
        device.findings += row.notes + self.row_findings.get(row, [])
        if not self.keeps_working:
            device.steps.clear()
        return device
