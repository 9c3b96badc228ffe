"""Turn one sheet into checked rows."""

from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from itertools import repeat
from typing import Any

from pydantic import ValidationError

from xlcoord.core.columns import NUMERIC, BadValue, Record
from xlcoord.core.results import Finding, Problem
from xlcoord.core.rows import Layout, Row, Use, column_letters
from xlcoord.core.text import LANGUAGES, Text, by_language, fold
from xlcoord.reading.grid import Sheet, Unclear, cell_at, fill_merged_down, is_blank
from xlcoord.reading.headers import RESULT, Header, Meaning, find_header, meaning_of
from xlcoord.reading.misplaced import is_run_together, layout_problems, other_relay_problems
from xlcoord.reading.numbers import decimal_mark, is_unit
from xlcoord.reading.unused import note_unused_columns
from xlcoord.reading.values import Context, parse_cell
from xlcoord.study import Study
from xlcoord.tables.cells import Labelled, as_text
from xlcoord.tables.table import STATUS, WORDS, Table

_STATUS_HEADINGS = {fold(STATUS.heading(lang)) for lang in LANGUAGES}
_STATUSES = {fold(WORDS[key].render(lang)) for key in ("ok", "warning", "fail", "error") for lang in LANGUAGES}


def read_table(sheet: Sheet, table: Table, study: Study, header: Header | None = None) -> None:
    header = header or find_header(sheet, table)
    if header is None:
        if sheet.rows:
            message = Text("reading.no_header_row_found", headings=[table.columns[key].label for key in table.main[:4]])
            give_up(sheet, table.key, Problem(sheet.name, f"A{next(iter(sheet.rows))}", message), study)
        return
    reader = _TableReader(sheet, table, header, study)
    if problems := [*reader.heading_problems(), *layout_problems(sheet, table, header)]:
        give_up(sheet, table.key, problems[0], study)
        study.problems += problems[1:]
    else:
        reader.read_rows()


def give_up(sheet: Sheet, table_key: str, problem: Problem, study: Study) -> None:
    study.problems.append(problem)
    study.unreadable.add(table_key)
    study.other_sheets[sheet.name] = sheet.rows


def check_record(row: Row, record: type[Record]) -> Record | None:
    """The row's values as a record; what is out of limits becomes a problem at its cell."""
    try:
        return record(**row.values)
    except ValidationError as failure:
        for error in failure.errors():
            row.problems.append(row.problem(str(error["loc"][0]), error["ctx"]["error"].text))
        return None


class _TableReader:
    def __init__(self, sheet: Sheet, table: Table, header: Header, study: Study) -> None:
        self.sheet, self.table, self.header, self.study = sheet, table, header, study
        self.body = {number: cells for number, cells in sheet.rows.items() if number > header.last_row}
        fill_merged_down(sheet, header.last_row)
        self._claim_own_columns()
        self.inputs = {index: meaning for index, meaning in header.meanings.items() if meaning.key != RESULT}
        self._prefer_filled_twins()
        positions = {meaning.key: index for index, meaning in self.inputs.items()}
        self.layout = Layout(
            table.key, sheet.name, table.columns, positions, header.last_row, sheet.origins, sheet.turned
        )
        self.layout.uses = {index: self._use(index, heading) for index, heading in header.headings.items()} | (
            header.spent or {}
        )
        self.own_names = self._name_own_columns()
        self.numeric = [i for i, meaning in self.inputs.items() if table.columns[meaning.key].kind in NUMERIC]
        mark = decimal_mark(cell for index in self.numeric for cell in self._texts(index))
        if mark is None:
            mark = sheet.mark or ("." if sheet.delimiter == "," else None)
        self.parsers = {index: self._parser(index, mark) for index in self.inputs}
        # The keys of the columns where a number needs no parsing.
        self.plain_numbers = {
            index: key
            for index, (key, _, factor, _) in self.inputs.items()
            if table.columns[key].kind == "number" and factor == 1
        }
        self.misspelt: dict[int, Finding] = {}
        self.width: int | None = None  # of a comma-separated header
        if header.spent is None:  # an engineer's own table has been looked over already
            self.misspelt = note_unused_columns(sheet, table, header, study.notes)
            self.layout.own_columns = {name: index for index, name in self.own_names.items()}  # even if empty
            self.width = len(sheet.rows[header.last_row]) if sheet.delimiter == "," else None

    def _use(self, index: int, heading: str) -> Use:
        meaning = self.header.meanings.get(index)
        return Use(heading, meaning.key, meaning.unit if meaning.factor != 1 else "") if meaning else Use(heading)

    def _name_own_columns(self) -> dict[int, str]:
        """Distinct headings, which a rewritten workbook will not take for inputs or results."""
        names: dict[int, str] = {}
        for index, heading in self.header.headings.items():
            if not self.layout.uses[index].key and heading:
                letters = column_letters(index)
                name = f"Col. {letters}: {heading}" if meaning_of(heading, self.table) else heading
                names[index] = f"{name} ({letters})" if name in names.values() else name
        return names

    def _column(self, index: int) -> Iterator[Any]:
        return (cell for cells in self.body.values() if not is_blank(cell := cell_at(cells, index)))

    def _texts(self, index: int) -> list[str]:
        return [cells[index] for cells in self.body.values() if index < len(cells) and type(cells[index]) is str]

    def _parser(self, index: int, mark: str | None) -> Callable[[Any], Any]:
        key, _, factor, _ = self.inputs[index]
        # Programs write comma-separated files, and may well give a load three decimals.
        doubtful = self.table.columns[key].usually_whole and (self.sheet.delimiter != "," or key.startswith("fault"))
        context = Context(mark, factor or 1.0, doubtful and not decimal_mark(self._texts(index)))
        parse = partial(parse_cell, column=self.table.columns[key], context=context)
        remembered = lru_cache(256, typed=True)(parse)  # ratios, models and substations come again and again
        return lambda cell: (remembered if type(cell) in (str, int) else parse)(cell)

    def _claim_own_columns(self) -> None:
        """Columns headed like results are the user's own, unless they come with a status as xlcoord writes it."""
        headings = self.header.headings
        results = [index for index, meaning in self.header.meanings.items() if meaning.key == RESULT]
        status = next((index for index in results if fold(headings[index]) in _STATUS_HEADINGS), None)
        if len(results) < 4 and (status is None or not all(map(_is_status, self._column(status)))):
            for index in results:
                del self.header.meanings[index]

    def _prefer_filled_twins(self) -> None:
        """Of two columns with one meaning, an empty one can go; two filled ones are a problem."""
        for index, meaning in reversed(list(self.inputs.items())):
            twinned = sum(other.key == meaning.key for other in self.inputs.values()) > 1
            if twinned and next(self._column(index), None) is None:
                del self.inputs[index]

    def _heading_cell(self, index: int) -> str:
        return self.sheet.address(index, self.header.last_row)

    def heading_problems(self) -> list[Problem]:
        problems = []
        for index, meaning in self.inputs.items():
            column, heading = self.table.columns[meaning.key], self.header.headings.get(index, "")
            if meaning.factor is None:
                message = Text(
                    "reading.unit_not_understood_head_column", heading=heading, right=by_language(column.heading)
                )
            elif self.layout.positions[meaning.key] != index:
                message = Text(
                    "reading.column_both_mean_delete",
                    heading=heading,
                    other=self._heading_cell(self.layout.positions[meaning.key]),
                    label=column.label,
                )
            else:
                continue
            problems.append(Problem(self.sheet.name, self._heading_cell(index), message))
        return problems

    def read_rows(self) -> None:
        rows = self.study.tables.setdefault(self.table.key, [])
        self.study.layouts.append(self.layout)
        for number, cells in self.body.items():
            typed, extras = {}, {}
            for index, cell in enumerate(cells):
                if cell is not None and (type(cell) is not str or cell.strip()):
                    if index in self.inputs:
                        typed[index] = cell
                    elif index not in self.header.meanings:
                        extras[index] = cell
            if not (typed or extras) or self._is_header_again(typed):
                continue
            if self._is_remark(typed, number):
                self._keep_remark(number, typed | extras)
                continue
            row = self._read_row(number, typed, extras, len(cells))
            if row.values or row.problems:
                rows.append(row)
                self.study.problems += row.problems

    def _is_header_again(self, typed: dict[int, Any]) -> bool:
        """A header repeated for printing, or a row of units under it."""
        if len(typed) < 2 or not all(map(isinstance, typed.values(), repeat(str))):
            return False
        return all(
            is_unit(cell.strip("()[] ")) or meaning_of(cell, self.table) == self.inputs[i] for i, cell in typed.items()
        )

    def _is_remark(self, typed: dict[int, Any], number: int) -> bool:
        """A note or a section title: words alone, in one cell, or in two after a gap or a colon. Or a row of totals."""
        if typed and fold(str(next(iter(typed.values())))) in ("total", "totals", "totales"):
            return True
        if len(typed) > 2 or not all(isinstance(cell, str) for cell in typed.values()):
            return False
        if any(index in self.numeric and cell.strip()[0].isdigit() for index, cell in typed.items()):
            return False
        return len(typed) < 2 or number - 1 not in self.sheet.rows or next(iter(typed.values())).strip().endswith(":")

    def _keep_remark(self, number: int, cells: dict[int, Any]) -> None:
        words = " ".join(as_text(cells[index]) for index in sorted(cells))
        self.study.remarks.setdefault(self.table.key, []).append(words)
        message = Text("reading.taken_remark_not_data")
        told = self.study.notes
        if is_run_together(words):
            told = self.study.problems
            message = Text("reading.looks_like_row_out")
        told.append(Problem(self.sheet.name, self.sheet.address(min(cells), number), message(words=words)))

    def _read_row(self, number: int, typed: dict[int, Any], extras: dict[int, Any], width: int) -> Row:
        row = Row(self.layout, number, old_results=self.sheet.old_results.get(number, ()))
        values, plain = row.values, self.plain_numbers
        for index, cell in typed.items():
            if index in plain and type(cell) in (float, int):
                values[plain[index]] = float(cell)
                continue
            meaning = self.inputs[index]
            try:
                value = self.parsers[index](cell)
            except BadValue as error:
                row.unread[meaning.key] = _with_unit(cell, meaning)
                row.problems.append(row.problem(meaning.key, error.text))
            else:
                if value is not None:
                    values[meaning.key] = value
        for index, cell in extras.items():
            heading = self.own_names.get(index) or f"({column_letters(index)})"
            row.extras[heading], self.layout.own_columns[heading] = cell, index
            if index in self.misspelt:
                row.notes.append(self.misspelt[index])
        if extras:
            row.problems += other_relay_problems(self.sheet, self.table, self.header, number, extras)
        if self.width and width > self.width:
            self._refuse_shifted(row, self.width)
        record = check_record(row, self.table.record)
        row.record = None if row.problems else record
        return row

    def _refuse_shifted(self, row: Row, width: int) -> None:
        message = Text("reading.line_more_fields_header")
        row.problems.append(Problem(self.sheet.name, self.sheet.address(width, row.number), message))
        # Marked so that a rewritten workbook refuses the row too.
        for key in [key for key in row.values if self.layout.positions[key] in self.numeric]:
            row.unread[key] = f"{as_text(row.values.pop(key))} ?"


def _is_status(cell: Any) -> bool:
    return str(cell).startswith(("#", "=")) or fold(str(cell)) in _STATUSES


def _with_unit(cell: Any, meaning: Meaning) -> Any:
    """An unread cell keeps its unit, since it is rewritten under a heading in the standard one."""
    if isinstance(cell, Labelled):
        return cell.shown
    if isinstance(cell, Unclear):
        return str(cell)
    return f"{cell} {meaning.unit}" if meaning.factor != 1 and type(cell) is str and cell[-1].isdigit() else cell
