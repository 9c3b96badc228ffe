"""Copy an old workbook's comments, formulas and own sheets into one whose tables are already written."""

import datetime
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

from openpyxl.utils.datetime import to_excel

from xlcoord.carrying.formulas import Mover, Unmovable
from xlcoord.carrying.looks import Looks, copy_furniture, set_hidden
from xlcoord.carrying.losses import Loss, sheet_losses
from xlcoord.carrying.places import Moves, criteria_moves, table_moves
from xlcoord.core.rows import address
from xlcoord.core.text import Language, Text
from xlcoord.study import Study
from xlcoord.tables.cells import CellError
from xlcoord.tables.sheets import (
    FORMAT_PROPERTY,
    RESULTS_PROPERTY,
    START_SHEET,
    STUDY_SHEET,
    is_named,
    sheets_written,
    table_named,
)
from xlcoord.writing.styles import INPUT_FILL, NAVY, SLATE, STATUS_COLOURS, Book, Canvas
from xlcoord.writing.table_sheet import TableSheet
from xlcoord.writing.writer import copy_name


class Carrier:
    def __init__(self, study: Study, lang: Language, is_live: bool, book: Book, old: Any, values: Any) -> None:
        """`old` and `values` are one workbook, opened with its formulas and with their saved values."""
        self.study, self.lang, self.book, self.old, self.values = study, lang, book, old, values
        self.losses: list[Loss] = []
        self.kept_whole: list[str] = []
        self.comments: dict[tuple[Any, tuple[int, int]], list[Any]] = {}  # by new sheet and cell
        self.looks = Looks(old, book.styles)
        stamps = {each.name: each.value for each in old.custom_doc_props}
        self.is_ours = FORMAT_PROPERTY in stamps
        is_results, was_live = RESULTS_PROPERTY in stamps, "_Calc" in old.sheetnames
        self.generated = sheets_written(int(stamps[FORMAT_PROPERTY]), is_results, was_live) if self.is_ours else set()
        self.moves: dict[str, Moves] = {}
        excel_tables = {name.lower(): (each.title, each.tables[name]) for each in old for name in each.tables}
        self.mover = Mover(self.moves, excel_tables, is_live)

    def carry(self, tables: Mapping[str, TableSheet]) -> None:
        for sheet in self.old:
            if sheet.title not in self.generated and (moves := self._place(sheet, tables)):
                moves.compare(self.values[sheet.title])
                self.moves[sheet.title.lower()] = moves
        self._carry_names()
        for sheet in self.old:
            moves = self.moves.get(sheet.title.lower())
            if moves is None:
                self.losses += _losses_of_remade(sheet)
            elif moves.columns is None:
                self._copy_sheet(sheet, moves)
            else:
                self._add_to_table(sheet, moves)
        for (canvas_sheet, (row, column)), comments in self.comments.items():
            _write_comments(canvas_sheet, row, column, comments)

    def _place(self, sheet: Any, tables: Mapping[str, TableSheet]) -> Moves | None:
        study, name = self.study, sheet.title
        layouts = [each for each in study.layouts if each.sheet == name]
        is_criteria = is_named(name, STUDY_SHEET) or any(
            row.layout.sheet == name for row in study.setting_rows.values()
        )
        if name in study.other_sheets or not (layouts or is_criteria or table_named(name)):
            return Moves(self.book.add(copy_name(name)))
        if is_criteria:
            criteria = self.book.xlsx.get_worksheet_by_name(STUDY_SHEET.render(self.lang))
            return criteria_moves(study, self.book, Canvas(criteria, self.book.styles), self.lang, sheet)
        parts = [(layout, table_moves(layout, tables[layout.table])) for layout in layouts]
        is_reshaped = len(parts) > 1 or any(layout.turned or layout.origins for layout in layouts)
        if not (is_reshaped or study.other_sheets.get(f"_{name}")):  # the reader keeps a sheet with rows left out
            return parts[0][1] if parts else None
        for layout, moves in parts:
            for cell in _cells(sheet):
                place = (cell.column, cell.row) if layout.turned else (cell.row, cell.column)
                if cell.comment and (new := moves.cell(*place)):
                    self._add_comment(moves.canvas, new, cell.comment)
        canvas = self.book.add(f"_{name}")
        self.kept_whole.append(canvas.sheet.name)
        return Moves(canvas)

    def _carry_names(self) -> None:
        scopes = [(None, self.old.defined_names), *((sheet.title, sheet.defined_names) for sheet in self.old)]
        names = [(scope, name, each.attr_text) for scope, listed in scopes for name, each in listed.items()]
        names = [each for each in names if not each[1].lower().startswith(("xc_", "_xl"))]
        moved: dict[str, str] = {}
        for scope, name, target in names * 2:  # twice, since a name may rest on a later one that is lost
            home = self.moves.get((scope or "").lower())
            full_name = f"'{home.canvas.sheet.name}'!{name}" if home else name
            try:
                moved[full_name] = self.mover.move(f"={target}", scope or "")
            except Unmovable:
                moved.pop(full_name, None)
                if name.lower() not in self.mover.lost_names:
                    self.losses.append(Loss(name, Text("carrying.name"), target))
                self.mover.lost_names.add(name.lower())
        for name, target in moved.items():
            self.book.xlsx.define_name(name, f"={target}")

    def _copy_sheet(self, sheet: Any, moves: Moves) -> None:
        copy_furniture(sheet, moves.canvas)
        set_hidden(moves.canvas.sheet, sheet.sheet_state)
        self.losses += sheet_losses(sheet, is_copied=True, is_ours=False)
        for cell in _cells(sheet):
            value = self.values[sheet.title].cell(cell.row, cell.column)
            value = CellError(value.value) if value.data_type == "e" else value.value
            self._write(cell, moves, (cell.row, cell.column), value, self.looks.style(cell))

    def _add_to_table(self, sheet: Any, moves: Moves) -> None:
        if moves.typed:
            set_hidden(moves.canvas.sheet, sheet.sheet_state)
        self.losses += sheet_losses(sheet, is_copied=False, is_ours=self.is_ours)
        for cell in _cells(sheet):
            place = cell.row, cell.column
            new, typed = moves.cell(*place), moves.typed.get(place)
            if new and typed:
                is_marked = self.looks.fill(cell) not in (None, INPUT_FILL, STATUS_COLOURS["error"][0])
                keeps_look = (is_marked or (typed.is_own and cell.has_style)) and place not in moves.factors
                style = self.looks.style(cell, may_be_locked=False) if keeps_look else typed.style
                if keeps_look or cell.data_type == "f" or cell.comment or cell.hyperlink:
                    moves.canvas.sheet.split_runs(new[0] - 1)
                    self._write(cell, moves, new, typed.value, style or self.book.styles.cell(locked=False))
                continue
            if cell.comment:
                self._add_comment(moves.canvas, moves.nearest(*place), cell.comment)
            if self._is_stray(cell, moves):
                what = Text("carrying.formula") if cell.data_type == "f" else Text("carrying.outside_table")
                self.losses.append(Loss(_place_of(cell), what, _text(cell)))

    def _is_stray(self, cell: Any, moves: Moves) -> bool:
        """Something of the user's that is in no row and column of the table. Our titles are known by their ink."""
        if cell.value is None or cell.column in moves.results or (self.is_ours and "xc_" in _text(cell).lower()):
            return False
        if moves.header_row:
            is_outside = cell.row < moves.header_row
        else:  # beside the criteria, and beyond our own explanations
            is_outside = cell.column > max(moves.columns or [0]) + self.is_ours and cell.row in moves.rows
        return cell.data_type == "f" or (is_outside and not (self.is_ours and self.looks.ink(cell) in (NAVY, SLATE)))

    def _write(self, cell: Any, moves: Moves, new: tuple[int, int], value: Any, style: Any) -> None:
        canvas, row, column = moves.canvas, new[0] - 1, new[1] - 1
        if cell.comment:
            self._add_comment(canvas, new, cell.comment)
        if (link := cell.hyperlink) and not (link.target and _write_link(canvas, row, column, link.target)):
            self.losses.append(Loss(_place_of(cell), Text("carrying.hyperlink"), link.target or link.location))
        if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
            value = to_excel(value)
        if cell.data_type == "f" and (formula := self._formula(cell, moves)):
            saved = self.values[cell.parent.title].cell(cell.row, cell.column)
            is_saved = saved.value is not None or saved.data_type == "str"
            array = getattr(cell.value, "ref", "") and (
                cell.value.ref if moves.columns is None else address(column, new[0])
            )
            canvas.formula(row, column, formula, ("" if value is None else value) if is_saved else None, style, array)
            # Asked to work everything out on opening, a workbook's saved zeros would be taken for placeholders.
            self.book.xlsx.calc_on_load &= not (is_saved and value == 0)
        elif isinstance(value, CellError):
            canvas.formula(row, column, None, value, style)
        else:
            canvas.put(row, column, float(value) if isinstance(value, float) else value, style)

    def _formula(self, cell: Any, moves: Moves) -> str | None:
        text, area = _text(cell), getattr(cell.value, "ref", "")
        factor = moves.factors.get((cell.row, cell.column), 1)
        try:
            if factor is None or not text.startswith("=") or (moves.columns is not None and ":" in area):
                raise Unmovable
            formula = self.mover.move(text, cell.parent.title, cell.row, moves)
        except Unmovable:
            self.losses.append(Loss(_place_of(cell), Text("carrying.formula"), text))
            return None
        return formula if factor == 1 else f"({formula})*{factor:.12g}"

    def _add_comment(self, canvas: Canvas, new: tuple[int, int], comment: Any) -> None:
        self.comments.setdefault((canvas.sheet, new), []).append(comment)


def _losses_of_remade(sheet: Any) -> Iterator[Loss]:
    """On a sheet that is made afresh, what the user added. Our formulas, and all of our start sheet, have styles."""
    is_start = sheet.title in START_SHEET.spellings
    for cell in _cells(sheet):
        if cell.comment:
            yield Loss(_place_of(cell), Text("carrying.comment"), cell.comment.text)
        is_typed = cell.value is not None and not cell.has_style and sheet.sheet_state == "visible"
        if is_typed and (is_start or cell.data_type == "f"):
            yield Loss(_place_of(cell), Text("carrying.outside_table"), _text(cell))


def _cells(sheet: Any) -> Iterator[Any]:
    """Those that the file has, where iterating over the sheet would make every cell up to the last."""
    return (cell for _, cell in sorted(sheet._cells.items()))


def _text(cell: Any) -> str:
    return str(getattr(cell.value, "text", cell.value))


def _place_of(cell: Any) -> str:
    return f"{cell.parent.title}!{cell.coordinate}"


def _write_comments(sheet: Any, row: int, column: int, comments: list[Any]) -> None:
    """A cell has room for one, so several are joined."""
    text = "\n\n".join(dict.fromkeys(each.text for each in comments))
    lines = sum(len(line) // 36 + 1 for line in text.split("\n"))
    options = {"author": comments[0].author or "", "width": 260, "height": 20 + 16 * min(lines, 30)}
    sheet.write_comment(row - 1, column - 1, text, options)


def _write_link(canvas: Canvas, row: int, column: int, target: str) -> bool:
    """Whether it could be written."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return not (
                canvas.sheet.write_url(row, column, target if ":/" in target or "@" in target else f"external:{target}")
            )
        except ValueError:
            return False
