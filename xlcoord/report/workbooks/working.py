"""The recorded working as native formulas over the input cells, each beside xlcoord's figure and the difference."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from xlcoord.core.columns import Ratio, columns_of
from xlcoord.core.notation import plain_formula
from xlcoord.core.results import Device, Step, Typed
from xlcoord.core.rows import Row
from xlcoord.core.text import Language, Text, show
from xlcoord.report.workbooks.formulas import native_formula, native_value
from xlcoord.report.workbooks.input_watch import alarm, write_input_watch
from xlcoord.report.workbooks.lists import DEVICE, SUBSTATION, write_list
from xlcoord.review import Review
from xlcoord.study import Settings
from xlcoord.tables.cells import CellError, Formula
from xlcoord.tables.result_cells import device_name
from xlcoord.tables.sheets import STUDY_SHEET, WORKING_SHEET
from xlcoord.writing.styles import BAND_ROW, FIRST_DATA_ROW, LAST_ROW, Book
from xlcoord.writing.table_sheet import TableSheet

_COLUMNS = (
    *(SUBSTATION, (DEVICE[0], 14), (Text("report.step"), 40), (Text("report.symbol"), 9)),
    *((Text("report.native"), 14), (Text("report.recorded"), 14), (Text("report.difference"), 12)),
    *((Text("report.unit"), 8), (Text("report.how"), 50), (Text("report.case"), 30)),
)
_NATIVE, _RECORDED, _DIFFERENCE = "EFG"
_DIGITS = 7  # a difference beyond these is rounding, and shows as none
_SCALES = {"": 1.0, "*1000": 1e3, "/1000": 1e-3, "/100": 1e-2}
_SEARCH, _GIVEN, _SUPPLIED = Text("report.how_search"), Text("report.how_given"), Text("report.how_supplied")
_TYPED, _TAKEN = Text("report.how_typed"), Text("report.how_taken")


class _Inputs(NamedTuple):
    review: Review
    places: dict[Row, tuple[TableSheet, int]]
    first_lines: dict[Row, int]  # of each row's steps, as the sheet numbers them
    lang: Language

    def source(self, typed: Typed, own: Row) -> str | None:
        """What gives a figure. None if no cell does: it is a default, or another table overrides it."""
        row = typed.row if isinstance(typed.row, Row) else own
        return self._input(typed, row) or self._step(typed, row)

    def _step(self, typed: Typed, row: Row) -> str | None:
        device = self.review.result_of(row) if typed.symbols and row in self.first_lines else None
        for number, step in enumerate(device.steps, self.first_lines[row]) if device else ():
            if step.symbol in typed.symbols and math.isclose(step.value, typed.value, rel_tol=1e-12):
                return f"{_NATIVE}{number}"
        return None

    def _input(self, typed: Typed, row: Row) -> str | None:
        key, _, part = typed.key.partition(".")
        if key in row.values and row in self.places:
            sheet, index = self.places[row]
            name, place, value = sheet.canvas.sheet.name, (index, sheet.column_of[key]), row.values[key]
        elif key in columns_of(Settings):
            name, place = STUDY_SHEET.render(self.lang), (FIRST_DATA_ROW + list(columns_of(Settings)).index(key), 1)
            value = getattr(self.review.study.settings, key)
        else:
            return None
        cell = f"{quote_sheetname(name)}!{xl_rowcol_to_cell(*place, row_abs=True, col_abs=True)}"
        if isinstance(value, Ratio):
            cell, value = _ratio(cell, value, part), getattr(value, part or "turns")
        if not isinstance(value, int | float):
            return None
        scale = next(
            (each for each, by in _SCALES.items() if math.isclose(value * by, typed.value, rel_tol=1e-12)), None
        )
        return None if scale is None else f"({cell}{scale})" if scale else cell


def _ratio(cell: str, ratio: Ratio, part: str) -> str:
    """A ratio is text, whose decimal mark is a point whatever Excel's is."""
    number = "VALUE({})" if ratio.primary % 1 == ratio.secondary % 1 == 0 else '_xlfn.NUMBERVALUE({},".",",")'
    primary = number.format(f'LEFT({cell},FIND("/",{cell})-1)')
    secondary = number.format(f'MID({cell},FIND("/",{cell})+1,20)')
    return {"primary": primary, "secondary": secondary}.get(part, f"({primary}/{secondary})")


def write_working(book: Book, review: Review, sheets: Mapping[str, TableSheet], lang: Language) -> None:
    places = {row: (sheet, at) for sheet in sheets.values() for at, row in enumerate(sheet.rows, FIRST_DATA_ROW)}
    devices, first_lines, last = review.by_row | review.other_results, {}, FIRST_DATA_ROW
    for row, device in devices.items():
        if last + len(device.steps) <= LAST_ROW:
            first_lines[row], last = last + 1, last + len(device.steps)
    inputs = _Inputs(review, places, first_lines, lang)
    lines = [line for row in first_lines for line in _lines(row, devices[row], inputs)]
    if not lines:
        return
    canvas = book.add(WORKING_SHEET.render(lang))
    canvas.title(Text("report.working_title").render(lang))
    write_list(canvas, _COLUMNS, lines, lang, frozen=2, printed=len(_COLUMNS) - 1)
    differences = f"{_DIFFERENCE}{FIRST_DATA_ROW + 1}:{_DIFFERENCE}{last}"
    differing = sum(isinstance(line[6], Formula) and line[6].value != 0 for line in lines)
    bold, label = canvas.styles.get(bold=True), canvas.styles.get(bold=True, align="right")
    canvas.put(BAND_ROW, 5, Text("report.steps_that_differ").render(lang), label)
    canvas.formula(BAND_ROW, 6, f"COUNTA({differences})-COUNTIF({differences},0)", differing, bold)
    write_input_watch(book, canvas, review, sheets, lang)
    canvas.sheet.conditional_format(differences, {"type": "cell", "criteria": "!=", "value": 0, "format": alarm(book)})


def _lines(row: Row, device: Device, inputs: _Inputs) -> Iterator[tuple[object, ...]]:
    lang, name = inputs.lang, device_name(device, inputs.lang)
    known: dict[str, tuple[str, float, float]] = {}  # each symbol's latest cell, its value there and as recorded
    for number, step in enumerate(device.steps, inputs.first_lines[row]):
        start = (device.substation, name, step.label.render(lang), step.symbol)
        case = step.part and ": ".join(filter(None, (show(each, lang) for each in step.part)))
        if not math.isfinite(step.value):
            yield *start, "∞", "∞", None, step.unit, _GIVEN.render(lang), case
            continue
        formula, value, how = _native(step, row, known, inputs)
        known[step.symbol] = (f"{_NATIVE}{number}", value, step.value)
        places = _DIGITS - 1 - math.floor(math.log10(max(abs(step.value), 1e-3)))
        difference = f"ROUND({_NATIVE}{number}-{_RECORDED}{number},{places})"
        shown = (value, round(value - step.value, places) + 0.0) if math.isfinite(value) else (CellError("#NUM!"),) * 2
        native = Formula(formula, shown[0]) if formula else value
        yield *start, native, step.value, Formula(difference, shown[1]), step.unit, how, case


def _native(
    step: Step, row: Row, known: Mapping[str, tuple[str, float, float]], inputs: _Inputs
) -> tuple[str | None, float, str]:
    """Its formula if it has one, its value, and how that is had."""
    if step.formula is None:
        if not isinstance(step.source, Typed):
            return None, step.value, (_SEARCH if step.source else _GIVEN).render(inputs.lang)
        cell = inputs.source(step.source, row)
        return cell, step.value, (_SUPPLIED if not cell else _TYPED if step.source.key else _TAKEN).render(inputs.lang)
    cells, values = {}, dict(step.operands)
    for symbol, value in step.operands.items():
        own, cell = step.own.get(symbol), None
        if isinstance(own, Typed):
            cell = inputs.source(own, row)
        elif own is None and symbol in known and known[symbol][2] == value:
            cell, values[symbol], _ = known[symbol]
        cells[symbol] = cell or (repr(float(min(value, 1e300))).upper() if value >= 0 else f"({value!r})")
    how = f"{step.symbol} = {plain_formula(step.formula, inputs.lang)}"
    return native_formula(step.formula, cells), native_value(step.formula, values), how
