"""Put an imported network into a study, empty or not, and keep what its owner added."""

import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from xlcoord.core.rows import Layout, Row
from xlcoord.core.text import Language, Text, by_language, literal, name_key, show
from xlcoord.importing.assemble import END_COLUMNS, Imported, Line, Values
from xlcoord.importing.names import plain
from xlcoord.importing.places import lost_places
from xlcoord.network.imported import OUTCOMES, Outcome
from xlcoord.reading.table_reader import check_record
from xlcoord.reading.values import parse_cell
from xlcoord.study import Study
from xlcoord.tables.cells import as_cell, as_text
from xlcoord.tables.sheets import TABLES
from xlcoord.tables.table import Table

# An export that leaves these empty says that they are empty. Of other columns it may just know nothing.
_ALWAYS_EXPORTED = ("same_as", "open_at", "count", "tertiary_bus")
_LONGEST_DETAIL = 2000


def refreshed(old: Study, imported: Imported, lang: Language) -> tuple[Study, list[Line]]:
    """The new study, and the lines of its report. Rows that stay keep their order and their cells' addresses."""
    study = replace(old, tables=dict(old.tables), settings=old.settings.model_copy(update=imported.settings))
    report, baseline = list(imported.report), _last_import(old)
    is_first = not any(old.rows(*END_COLUMNS))
    for key, rows in imported.tables.items():
        merger = _Merger(TABLES[key], baseline.get(key, {}) if baseline else None)
        study.tables[key] = list(merger.rows(list(old.rows(key)), rows))
        report += [] if is_first else merger.report
    for key, value in {} if is_first else imported.settings.items():
        if (before := getattr(old.settings, key)) != value:
            report.append(Line("changed", key, "", literal("{old} → {new}", old=before, new=value)))
    report += lost_places(old, study)
    order = list(OUTCOMES)
    report.sort(key=lambda line: order.index(line.outcome))
    study.tables["ImportReport"] = _report_rows(report, old, lang)
    study.problems = old.problems + [each for row in study.rows(*END_COLUMNS) for each in row.problems]
    return study, report


def _last_import(study: Study) -> dict[str, dict[str, Values]]:
    """Each row as it was imported, by table and name. What differs from that is the owner's work."""
    baseline: dict[str, dict[str, Values]] = {}
    for row in study.rows("ImportReport"):
        table, _, written = row.text("as_read").partition(" ")
        with suppress(ValueError, RecursionError):
            if isinstance(values := json.loads(written), dict):
                baseline.setdefault(table, {})[name_key(row.text("name"))] = values
    return baseline


def _layout(table: Table) -> Layout:
    return Layout(table.key, table.key, table.columns, {key: place for place, key in enumerate(table.columns)})


def _checked(row: Row, table: Table) -> Row:
    record = check_record(row, table.record)
    row.record = None if row.problems else record
    return row


class _Merger:
    """Of one table. A cell follows the export, unless its owner changed it and the export did not."""

    def __init__(self, table: Table, baseline: dict[str, Values] | None) -> None:
        self.table, self.baseline, self.layout = table, baseline, _layout(table)
        self.defaults = {key: field.default for key, field in table.record.model_fields.items()}
        self.report: list[Line] = []

    def rows(self, old_rows: list[Row], new_rows: list[Values]) -> Iterator[Row]:
        exported = {name_key(str(values["name"])): values for values in new_rows}
        known = {name_key(row.text("name")) for row in old_rows}
        newcomers = {self._ends(values): values["name"] for key, values in exported.items() if key not in known}
        for row in old_rows:
            key = name_key(row.text("name"))
            before = (self.baseline or {}).get(key)
            if key in exported:
                yield self._merged(row, before, exported.pop(key))
            elif before is None and self.baseline is not None:
                if (ends := self._ends(row.values)) and ends in newcomers:
                    self._tell("check", row.text("name"), Text("importing.own_row_twin", twin=newcomers[ends]))
                else:
                    self._tell("kept", row.text("name"), Text("importing.own_row", sheet=self.table.sheet))
                yield row
            else:
                notes = [
                    literal("{heading}: {cell}", heading=head, cell=as_text(cell)) for head, cell in row.extras.items()
                ]
                message = Text("importing.removed_with_notes") if notes else Text("importing.removed")
                self._tell("changed", row.text("name"), message(sheet=self.table.sheet, notes=notes))
        for values in exported.values():
            self._tell("changed", str(values["name"]), Text("importing.added", sheet=self.table.sheet))
            yield _checked(Row(self.layout, 0, self._parsed(values)), self.table)

    def _ends(self, values: Mapping[str, Any]) -> frozenset[str]:
        return frozenset(name_key(values[key]) for key in END_COLUMNS[self.table.key] if key in values)

    def _parsed(self, values: Values) -> dict[str, Any]:
        return {key: self._parse(key, value) for key, value in values.items()}

    def _parse(self, key: str, value: object) -> Any:
        return parse_cell(value, self.table.columns[key]) if key == "vector_group" else value

    def _plain(self, values: Mapping[str, Any], key: str) -> Any:
        value = values.get(key, self.defaults[key])
        return str(value) if key == "vector_group" and value else value

    def _merged(self, row: Row, before: Values | None, exported: Values) -> Row:
        typed = row.values | row.unread
        if is_hand_typed := before is None:
            before = {key: typed[key] for key in _ALWAYS_EXPORTED if key in typed}
            if "in_service" in exported:
                before["in_service"] = not exported["in_service"]
            if exported.get("earthing") == "unknown":  # the owner may know better
                before["earthing"] = "unknown"
        values, unread = dict(row.values), dict(row.unread)
        told: dict[Outcome, list[Text]] = {"changed": [], "check": [], "kept": []}
        for key in self.table.columns:
            own, old, new = (self._plain(each, key) for each in (typed, before, exported))
            if own == new or (key == "name" and name_key(own) == name_key(new)):
                continue
            if new == old or (own != old and key not in exported):
                told["kept"].append(self._cell(key, own))
                continue
            change = literal("{old} → {new}", old=self._cell(key, own), new=self._shown(key, new))
            told["changed" if own == old or is_hand_typed else "check"].append(change)
            values.pop(key, None)
            unread.pop(key, None)
            if key in exported:
                values[key] = self._parse(key, new)
        messages = (literal("{cells}"), Text("importing.overruled"), Text("importing.own_cells"))
        for (outcome, cells), message in zip(told.items(), messages, strict=True):
            if cells:
                self._tell(outcome, row.text("name"), message(cells=cells))
        if not (told["changed"] or told["check"]):
            return row
        problems = list(row.problems) if unread else []
        return _checked(replace(row, values=values, unread=unread, problems=problems), self.table)

    def _cell(self, key: str, value: object) -> Text:
        return literal(
            "{label}: {value}", label=by_language(self.table.columns[key].heading), value=self._shown(key, value)
        )

    def _shown(self, key: str, value: object) -> Text:
        column = self.table.columns[key]
        if value in (None, "", ()):
            return Text("importing.empty")
        if isinstance(value, bool) or value in column.choices:
            return by_language(lambda lang: str(as_cell(value, column, lang)))
        return by_language(lambda lang: show(value, lang, 10))

    def _tell(self, outcome: Outcome, name: str, detail: Text) -> None:
        self.report.append(Line(outcome, name or "?", "", detail))


def _report_rows(report: list[Line], old: Study, lang: Language) -> list[Row]:
    """A line that was there before keeps its answer and its notes."""
    table, rows = TABLES["ImportReport"], []
    layout = _layout(table)
    earlier = {(row.text("outcome"), row.text("name"), row.text("detail")): row for row in old.rows("ImportReport")}
    for line in report:
        detail = plain(line.detail.render(lang), _LONGEST_DETAIL)
        values: dict[str, Any] = {"outcome": line.outcome, "name": line.name, "detail": detail}
        if line.origin:
            values["origin"] = plain(line.origin)
        if line.as_read:
            cells = {key: value for key, value in line.as_read[1].items() if key != "name"}
            values["as_read"] = f"{line.as_read[0]} {json.dumps(cells, ensure_ascii=False)}"
        row = earlier.pop((line.outcome, line.name, detail), None) or Row(layout, 0)
        if row.values.get("settled"):
            values["settled"] = True
        rows.append(_checked(replace(row, values=values, unread={}, problems=[]), table))
    return rows
