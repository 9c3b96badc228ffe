"""Work a study out again after an edit, keeping from the last time whatever the edit cannot have reached."""

import datetime
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from xlcoord.coordination.effort import sweep_seconds
from xlcoord.core.memo import Memo
from xlcoord.core.results import OUT_OF_DATE, Problem
from xlcoord.core.rows import Row
from xlcoord.engine import review_study
from xlcoord.excel.live import reach
from xlcoord.excel.live.arguments import Request
from xlcoord.excel.live.detail import picked_device
from xlcoord.excel.live.results import Results, merged, results_of
from xlcoord.network.study import review_network
from xlcoord.overcurrent.tree import DEVICE_TABLES
from xlcoord.reading.grid import Sheet
from xlcoord.reading.reader import read_sheets
from xlcoord.study import Study
from xlcoord.tables.cells import Labelled
from xlcoord.tables.sheets import table_named

_MODELS = "Models"  # relays' sheets are read in its light
_ALL_OR_NONE = ("FaultLevels", "Exceptions")  # that a study has any of these bears on every row
_EDIT_S, _OPENING_S = 0.15, 5.0  # a sweep that would take longer waits for the button


class _Read(NamedTuple):
    sheet: Sheet
    kinds: list[list[object]]  # of its cells, since 1 equals TRUE, and 0.8 equals 80 %
    models: list[Row] | None
    study: Study


@dataclass
class Session:
    """Everything kept is compared with the cells before it is used, so one session can serve any workbook."""

    _reads: dict[str, _Read] = field(default_factory=dict)
    _basis: object = None  # the language, the criteria and the libraries
    _network: object = None  # the rows of its tables
    _common: object = None  # all else that bears on every row
    _groups: set[reach.Group] = field(default_factory=set)
    _results: Results | None = None
    _memo: Memo = field(default_factory=Memo)
    _shown: object = None  # the line of the device on the detail sheet

    def calculate(self, request: Request) -> Results:
        """Working is a fifth of an overcurrent device's time, so only the one on the detail sheet keeps any."""
        study = self._read(request.sheets)
        results = self._update(study, request)
        if (shown := picked_device(results, request.view.device)) and request.format > 1:
            self._shown = reach.line_of(shown.row)
            if any(node.row is shown.row and not node.work.is_kept for node in results.nodes):
                self._groups = {group for group in self._groups if shown.row not in group}
                results = self._update(study, request)
        return results

    def _update(self, study: Study, request: Request) -> Results:
        allowed_s = math.inf if request.is_whole else _EDIT_S if self._results else _OPENING_S
        sweep_s = sweep_seconds(study, study.settings)
        sweeps = sweep_s <= allowed_s
        basis = (request.lang, request.format, study.unreadable, study.setting_rows, [*study.rows(*reach.LIBRARIES)])
        network = ([*study.rows(*reach.NETWORK)], [study.remarks.get(key) for key in reach.NETWORK])
        shared = [rows for key, rows in study.tables.items() if key not in (*reach.GROUPED, *reach.NETWORK)]
        common = (datetime.date.today(), shared, *(bool(study.tables.get(key)) for key in _ALL_OR_NONE))
        old = self._results if basis == self._basis else None
        kept = old if network == self._network else None
        # No cell shows the network's working.
        grid = (kept and kept.grid) or review_network(study.ledger(keeps_working=False), study.settings)

        def work(part: Study) -> Results:
            # Picking another device must not call for another sweep.
            unshown = {row for row in part.rows(*DEVICE_TABLES) if not sweep_s and reach.line_of(row) != self._shown}
            review = review_study(
                part, sweep=sweeps, grid=grid, nodes=old.nodes if old else (), unshown=unshown, memo=self._memo
            )
            return results_of(review, request.lang, request.format, old)

        groups, results = reach.groups_of(study, grid.network.index), None
        changed = [group for group in groups if group not in self._groups]
        if kept and common == self._common and not (sweeps and kept.is_out_of_date):
            is_same = not changed and len(groups) == len(self._groups)
            if is_same and (study.problems, study.notes) == (kept.study.problems, kept.study.notes):
                results = kept
            elif reach.is_confined(study) and (not sweep_s or kept.is_out_of_date) and not _is_loose(kept):
                results = _with_changes(kept, study, groups, changed, work)
        results = results or work(study)
        self._basis, self._network, self._common = basis, network, common
        self._groups, self._results = set(groups), results
        return results

    def _read(self, sheets: list[Sheet]) -> Study:
        whole, reads = Study(), {}
        for sheet in sorted(sheets, key=lambda each: getattr(table_named(each.name), "key", "") != _MODELS):
            kinds, models = list(map(_kinds, sheet.rows.values())), whole.tables.get(_MODELS)
            read = self._reads.get(sheet.name)
            if not read or read[:3] != (sheet, kinds, models):
                # The reader may change the cells that it is given.
                copy = replace(sheet, rows={number: list(cells) for number, cells in sheet.rows.items()})
                part = read_sheets([copy], Study(tables={_MODELS: list(models)} if models else {}))
                if models:
                    del part.tables[_MODELS][: len(models)]
                read = _Read(sheet, kinds, models, _with_known_rows(part, read and read.study))
            reads[sheet.name] = read
            _add(whole, read.study)
        self._reads = reads
        return whole


def _kinds(cells: list[object]) -> list[object]:
    kinds: list[object] = list(map(type, cells))
    return kinds + [cell.unit for cell in cells if isinstance(cell, Labelled)] if Labelled in kinds else kinds


def _with_known_rows(new: Study, old: Study | None) -> Study:
    """A row that reads as it did stays the same object, which is how all that was worked from it is found again."""
    for key, rows in new.tables.items() if old else ():
        known = {row.number: row for row in old.rows(key)} if old else {}
        rows[:] = [before if (before := known.get(row.number)) and _is_same(before, row) else row for row in rows]
    return new


def _is_same(one: Row, other: Row) -> bool:
    def content(row: Row) -> tuple[object, ...]:
        return row.values, row.unread, row.extras, row.problems, row.notes, row.old_results, row.layout.positions

    return content(one) == content(other)


def _add(whole: Study, part: Study) -> None:
    for key, rows in part.tables.items():
        if rows:
            whole.tables[key] = whole.tables.get(key, []) + rows
    if part.setting_rows:
        whole.setting_rows, whole.settings = part.setting_rows, part.settings
    whole.remarks |= part.remarks
    whole.unreadable |= part.unreadable
    whole.problems += part.problems
    whole.notes += part.notes


def _is_loose(results: Results) -> bool:
    exceptions = {row.layout.sheet for row in results.study.rows("Exceptions")}
    unused: list[Problem] = [note for note in results.notes if note.sheet in exceptions]
    return reach.has_loose_names(results.study, [*results.problems, *unused])


def _waiting(results: Results) -> list[Row]:
    return [row for row, judged in results.devices.items() if judged.status == OUT_OF_DATE]


def _with_changes(
    old: Results, study: Study, groups: list[reach.Group], changed: list[reach.Group], work: Callable[[Study], Results]
) -> Results | None:
    """None if the change turns out to reach beyond its groups."""
    redone = {row for group in changed for row in group}
    kept = {row for row in study.rows(*reach.GROUPED) if row not in redone}
    replaced = [node for node in old.nodes if node.row not in kept]
    # Some rows are worked beside them only because their results say that such rows exist.
    beside = {reach.line_of(rows[0]) for key in _ALL_OR_NONE if (rows := study.tables.get(key))}
    beside |= {reach.line_of(node.rival_row) for node in replaced if node.rival_row}
    beside |= {reach.line_of(row) for row in [row for row in _waiting(old) if row in kept][:1]}
    worked = redone.union(*(group for group in groups if not beside.isdisjoint(map(reach.line_of, group))))
    tables = {
        key: [row for row in rows if key not in reach.GROUPED or row in worked] for key, rows in study.tables.items()
    }
    new = work(replace(study, tables=tables))
    if reach.outline(replaced) != reach.outline(node for node in new.nodes if node.row in redone):
        return None
    waited, waits = (row for row in _waiting(old) if row not in kept), (row for row in _waiting(new) if row in redone)
    if reach.standing(waited) != reach.standing(waits):
        return None
    results = merged(study, old, new, kept)
    return None if _is_loose(results) else results
