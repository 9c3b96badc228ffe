"""What the workbook's buttons do."""

import hashlib
from collections.abc import Callable
from pathlib import Path

from xlcoord.core.rows import Row
from xlcoord.core.text import Text, literal
from xlcoord.engine import review_study
from xlcoord.excel.apply import apply_proposed
from xlcoord.excel.cells import rows_of
from xlcoord.excel.host import Host, values_of
from xlcoord.excel.live.grid import banner
from xlcoord.excel.live.panels import picked_curve, picked_path
from xlcoord.excel.sheets.tables import first_format_formulas, row_formulas
from xlcoord.excel.wings import xw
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
from xlcoord.tables.sheets import COORDINATION_SHEET, FIT_SHEET, LINK_HEADING, TABLES

_PLACED = Text("excel.picture_beside_chart")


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
    """Where the cells are live, the VBA has just had them worked out, sweep and all."""
    live_banner = host.live_banner()
    review = host.review(sweep=not live_banner)
    refused = [rows[0].layout.sheet for rows in review.study.tables.values() if rows and not _mend(host, rows)]
    message = literal("{banner}", banner=live_banner or banner(host.write_values(review)))
    if refused:
        message = literal("{banner}\n\n{refused}", banner=message, refused=Text("excel.not_mended", names=refused))
    host.tell(message)


def _mend(host: Host, rows: list[Row]) -> bool:
    """Put back the formulas of rows that were pasted over, or added where the table did not grow."""
    layout = rows[0].layout
    sheet, table = host.sheet(layout.sheet), TABLES[layout.table]
    width = sheet.used_range.last_cell.column
    (headings,) = values_of(sheet.range((layout.header_row, 1), (layout.header_row, width)))
    columns = {
        each.key: headings.index(name) for each in table.outputs if (name := each.heading(host.lang)) in headings
    }
    if LINK_HEADING not in headings or not columns:
        return True
    link = headings.index(LINK_HEADING)
    typed = rows_of(sheet.range((1, 1), (rows[-1].number, width)).formula)
    present = {(number, column): cell for number, line in enumerate(typed, 1) for column, cell in enumerate(line)}
    for row in rows:
        if host.format == 1:
            formulas = first_format_formulas(table, columns, link, row.number)
        else:
            formulas = row_formulas(table, columns, link, layout.header_row - 1)
        # Cell by cell: under a filter, Excel gives an array's formulas to the wrong rows.
        for column, formula in formulas.items():
            if present.get((row.number, column)) != f"={formula}":
                try:
                    sheet.range((row.number, column + 1)).formula = f"={formula}"
                except Exception:  # Excel's refusals have no one type
                    return False
    return True


def fit_curve(host: Host) -> None:
    review = host.review()
    curve = picked_curve(review.curves, host.view().curve)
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
    """Beside the workbook, or else in the user's own folder, from the cells as they stand, saved or not."""
    review, folder = host.review(), host.folder()
    if not (review.devices or review.other_results):
        raise OutputError(Text("excel.nothing_print_yet"))
    out, saved = (folder or Path.home()) / "results", folder and folder / host.book.name
    name = file_stem(Path(host.book.name).stem)
    if (
        saved
        and saved.is_file()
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
