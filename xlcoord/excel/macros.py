"""What the workbook's buttons do."""

import datetime
import hashlib
import math
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import xlwings as xw

from xlcoord.core.results import Device
from xlcoord.core.rows import Row
from xlcoord.core.text import Text, first_few, literal
from xlcoord.engine import review_study
from xlcoord.excel.builder import VALUES_SHEET
from xlcoord.excel.host import Host, as_typed
from xlcoord.excel.live_sheets import row_formulas
from xlcoord.excel.panels import picked_curve, picked_path
from xlcoord.excel.results_grid import banner, results_grid
from xlcoord.reading.headers import ROW_LINK
from xlcoord.reading.reader import Source, read_study
from xlcoord.report.curve_report import curve_text
from xlcoord.report.files import OutputError, file_stem
from xlcoord.report.fleet import Fleet
from xlcoord.report.json_report import study_json
from xlcoord.report.plots.selection import curve_plot, path_plot
from xlcoord.report.printout.document import Printing
from xlcoord.report.printout.fleet import fleet_report
from xlcoord.report.printout.reports import study_reports
from xlcoord.report.stale import FLEET_REPORT, outputs_in, replace_outputs
from xlcoord.report.work_list import work_items, worst_first
from xlcoord.review import Review
from xlcoord.tables.result_cells import device_name, existing_settings
from xlcoord.tables.sheets import COORDINATION_SHEET, FIT_SHEET, HISTORY_SHEET, TABLES
from xlcoord.tables.table import Setting

_HISTORY = (
    Text("excel.when"),
    Text("excel.sheet"),
    Text("excel.cell"),
    Text("excel.substation"),
    Text("excel.bus_device"),
    Text("excel.setting"),
    Text("excel.old"),
    Text("excel.new"),
)
_PLACED = Text("excel.picture_beside_chart")
_MOST_LISTED = 12


def run(macro: str) -> None:
    """The one entry from VBA. A failure becomes a plain message."""
    host = Host(xw.Book.caller())
    try:
        MACROS[macro](host)
    except OutputError as error:
        host.tell(error.text, "critical")
    except Exception as error:  # Excel can refuse anything: a protected sheet, a cell being edited
        message = Text("excel.did_not_work_inputs")
        host.tell(message(error=f"{type(error).__name__}: {error}"), "critical")


def recalculate(host: Host) -> None:
    review = host.review()
    _restore_formulas(host, review)
    _write_values(host, review)
    host.tell(banner(review))


def _write_values(host: Host, review: Review) -> None:
    """For where functions cannot run."""
    sheet = host.sheet(VALUES_SHEET)
    sheet.clear_contents()
    host.write(sheet, 1, results_grid(review, host.view(), host.lang, sys.maxsize))


def _restore_formulas(host: Host, review: Review) -> None:
    """In rows that were pasted over, or added where the table did not grow."""
    for key, rows in review.study.tables.items():
        if not rows:
            continue
        sheet, table, layout = host.sheet(rows[0].layout.sheet), TABLES[key], rows[0].layout
        headings = sheet.range((layout.header_row, 1), (layout.header_row, sheet.used_range.last_cell.column)).value
        expected = [*(output.heading(host.lang) for output in table.outputs), ROW_LINK]
        first = headings.index(ROW_LINK) - len(table.outputs) if ROW_LINK in headings else 0
        if first > 0 and headings[first : first + len(expected)] == expected:
            area = sheet.range((rows[0].number, first + 1), (rows[-1].number, first + len(expected)))
            area.formula = [
                [f"={each}" for each in row_formulas(table, first, number)]
                for number in range(rows[0].number, rows[-1].number + 1)
            ]


class Change(NamedTuple):
    row: Row
    device: Device
    setting: Setting
    old: Any
    new: Any


def _changes(review: Review) -> list[Change]:
    changes = []
    for row, device in review.by_row.items():
        if device.gets_sheet:
            for setting, old in zip(TABLES[row.layout.table].settings, existing_settings(row, device), strict=True):
                new = device.values.get(setting.proposed)
                if not _same(old, new) and (new is not None or setting.clears):
                    changes.append(Change(row, device, setting, old, new))
    return changes


def _same(old: Any, new: Any) -> bool:
    return math.isclose(old, new) if isinstance(old, float) and isinstance(new, float) else bool(old == new)


def apply_proposed(host: Host) -> None:
    review = host.review()
    changes = _changes(review)
    names = list(
        dict.fromkeys(
            f"{change.device.substation} {device_name(change.device, host.lang)}".strip() for change in changes
        )
    )
    held = sum(
        device.values.get("action") in ("change", "replace") and not device.gets_sheet for device in review.devices
    )
    left = Text("excel.left_they_having_no", count=held) if held else ""
    if not changes:
        host.tell(Text("excel.nothing_apply", left=left))
        return
    question = Text("excel.make_proposed_settings_existing")
    listed = first_few(names, _MOST_LISTED)
    if host.ask(question(count=len(names), history=HISTORY_SHEET, names=listed, left=left)):
        _apply(host, changes)


def _apply(host: Host, changes: list[Change]) -> None:
    now, undo, history = datetime.datetime.now().isoformat(" ", "minutes"), [], []
    try:
        for row, device, setting, old, new in changes:
            if setting.existing not in row.layout.positions:
                raise OutputError(row.problem(setting.existing, Text("excel.nothing_changed")).message)
            cell = host.sheet(row.layout.sheet).range(row.cell(setting.existing))
            formula, style = cell.formula, cell.number_format
            undo.append(
                (cell, formula if str(formula).startswith("=") or style == "@" else as_typed(cell.value), style)
            )
            cell.number_format = "General" if "%" in style else style
            cell.value = new if style == "@" else as_typed(new)
            was = formula if str(formula).startswith("=") else old
            history.append(
                [
                    now,
                    row.layout.sheet,
                    row.cell(setting.existing),
                    device.substation,
                    device_name(device, host.lang),
                    setting.label.render(host.lang),
                    was,
                    new,
                ]
            )
        review = host.review()
        _require_applied(review, changes)
        _write_values(host, review)
        _add_history(host, history)
    except BaseException:
        for cell, typed, style in reversed(undo):
            with suppress(Exception):  # the cell that refused the change may refuse this too
                cell.number_format, cell.value = style, typed
        host.sheet(VALUES_SHEET).range("A1").value = "=NA()"
        raise


def _require_applied(review: Review, changes: list[Change]) -> None:
    """A heading in another unit would make the number typed mean something else."""
    rows = {(row.layout.sheet, row.number): row for row in review.by_row}
    for change in changes:
        row = rows[change.row.layout.sheet, change.row.number]
        if not _same(row.values.get(change.setting.existing), change.new):
            message = Text("excel.nothing_changed_did_not")
            raise OutputError(message(place=row.place, value=change.new))


def _add_history(host: Host, lines: list[list[Any]]) -> None:
    name = next((name for name in HISTORY_SHEET.spellings if name in host.names), None)
    if name is None:
        sheet = host.book.sheets.add(HISTORY_SHEET.render(host.lang), after=host.sheet(FIT_SHEET))
        host.write(sheet, 1, [[heading.render(host.lang) for heading in _HISTORY], *lines])
    else:
        sheet = host.sheet(name)
        host.write(sheet, sheet.used_range.last_cell.row + 1, lines)
    sheet.autofit("columns")


def fit_curve(host: Host) -> None:
    review = host.review()
    curve = picked_curve(review, host.view().curve)
    if curve is None:
        raise OutputError(Text("excel.type_curve_points_curves", sheet=FIT_SHEET))
    host.show_picture(FIT_SHEET, curve_plot(curve, host.lang).png())
    host.tell(literal("{report}\n\n{placed}", report=curve_text(curve, host.lang), placed=_PLACED(sheet=FIT_SHEET)))


def plot(host: Host) -> None:
    review = host.review()
    path = picked_path(review.paths, host.view().path, host.lang)
    if path is None:
        raise OutputError(Text("excel.fill_overcurrent_sheets_pick", sheet=COORDINATION_SHEET))
    host.show_picture(COORDINATION_SHEET, path_plot(review, path, host.lang).png())
    host.tell(_PLACED(sheet=COORDINATION_SHEET))


def print_reports(host: Host) -> None:
    """Beside the workbook, from the cells as they stand, saved or not."""
    review, saved = host.review(), Path(host.book.fullname)
    if not (review.devices or review.other_results):
        raise OutputError(Text("excel.nothing_print_yet"))
    # An address on OneDrive has no folder that Python can write in.
    out = (saved.parent if saved.is_absolute() and saved.parent.is_dir() else Path.home()) / "results"
    name = file_stem(Path(host.book.name).stem)
    if (
        saved.is_file()
        and study_json(review_study(read_study(Source(saved))), "en")["devices"] == study_json(review, "en")["devices"]
    ):
        review.study.sha256 = hashlib.sha256(saved.read_bytes()).hexdigest()
    files = outputs_in(out / name)
    files |= {out / name / file_name: pdf for file_name, pdf in study_reports(review, Printing(host.lang))}
    items = worst_first(work_items(review, name, host.lang))
    fleet = Fleet(
        items,
        [(name, problem) for problem in review.problems],
        [(name, note) for note in review.notes],
        [(host.book.name, review.study.sha256 or "")],
        [review.study.settings],
    )
    replace_outputs(files | {out / name / FLEET_REPORT: fleet_report(fleet, Printing(host.lang))})
    unsaved = Text("excel.they_carry_no_sha")
    host.tell(Text("excel.reports", folder=out / name, caveat="" if review.study.sha256 else unsaved))


MACROS: dict[str, Callable[[Host], None]] = {
    each.__name__: each for each in (recalculate, apply_proposed, fit_curve, plot, print_reports)
}
