"""The arguments of `XC_STUDY`, as sheets and as what is picked on the pages.

After six fixed arguments come names, each followed by its ranges. A name is a table's, or starts with `_`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from xlcoord.core.results import Problem
from xlcoord.core.rows import column_letters
from xlcoord.core.text import LANGUAGES, Language, Text
from xlcoord.excel.cells import Grid, as_grid, from_excel, rows_of
from xlcoord.reading.grid import Sheet
from xlcoord.reading.headers import RESULT, meaning_of
from xlcoord.tables.cells import CellError
from xlcoord.tables.sheets import STUDY, STUDY_SHEET, is_named, table_named
from xlcoord.tables.table import Table

RANGE_MARK = "#xlcoord-range"  # heads a range that the VBA sends with its place
FORMAT_ARGUMENT, DEVICE_ARGUMENT = "_Format", "_Device"
SHEETS_ARGUMENT, WHOLE_ARGUMENT = "_Sheets", "_Whole"  # added by the VBA


class View(NamedTuple):
    """What is picked on the coordination, curve and detail sheets."""

    path: Any = None
    settings: Any = None
    trials: Grid | None = None
    curve: Any = None
    device: Any = None


@dataclass
class Request:
    sheets: list[Sheet]
    lang: Language
    format: int
    view: View = field(default_factory=View)
    is_whole: bool = True  # a slow sweep is run too
    tabs: dict[str, str] = field(default_factory=dict)  # the present name of each sheet that was renamed
    notes: list[Problem] = field(default_factory=list)

    def follow_tab(self, sheet: Sheet, tab: str) -> None:
        """A renamed sheet still gives results, unless the command line would read it as another table."""
        if table_of(tab) is table_of(sheet.name):
            sheet.name = tab
            return
        self.tabs[sheet.name] = tab
        message = Text("excel.sheet_renamed", name=sheet.name, tab=tab)
        if table_of(tab):
            sheet.damage = message
        elif any(number > _LAST_TITLE_ROW for number in sheet.rows):
            self.notes.append(Problem(sheet.name, None, message))


_LAST_TITLE_ROW = 3


class _Range(NamedTuple):
    tab: str
    row: int
    column: int  # from 0
    rows: Sequence[Sequence[Any]]


def table_of(name: str) -> Table | None:
    return STUDY if is_named(name, STUDY_SHEET) else table_named(name)


def language_named(cell: Any) -> Language:
    return next((lang for lang in LANGUAGES if as_grid(cell)[0][0] == lang), "en")


def picked(argument: Any) -> Any:
    """Nothing, if its sheet was deleted."""
    cell = from_excel(_range(argument, "").rows[0][0])
    return None if isinstance(cell, CellError) else cell


def request_of(lang: Any, path: Any, settings: Any, trials: Any, curve: Any, named: Sequence[Any]) -> Request:
    groups = dict(_groups(named))

    def special(name: str, default: Any) -> Any:
        return groups.pop(name, [default])[0]

    device = picked(special(DEVICE_ARGUMENT, None))
    view = View(picked(path), picked(settings), as_grid(trials), picked(curve), device)
    # VBA that cannot ask for the whole study always gets it.
    request = Request(
        [], language_named(lang), int(special(FORMAT_ARGUMENT, 1)), view, bool(special(WHOLE_ARGUMENT, True))
    )
    untied = list(rows_of(special(SHEETS_ARGUMENT, ()))[0])
    for name, arguments in groups.items():
        # What was deleted comes as one error value. It is simply absent, as it is for the command line.
        if ranges := [_range(each, name) for each in arguments if len(rows_of(each)[0]) > 1]:
            request.sheets.append(_sheet(name, ranges))
            request.follow_tab(request.sheets[-1], ranges[0].tab)
            untied = [tab for tab in untied if tab != ranges[0].tab]
    for tab in untied:
        if table_of(tab):
            request.sheets.append(Sheet(tab, {}, damage=Text("excel.sheet_not_tied")))
    return request


def _groups(arguments: Sequence[Any]) -> Iterator[tuple[str, list[Any]]]:
    group: list[Any] = []
    for argument in arguments:
        if type(argument) is str and not argument.startswith("Error "):  # LibreOffice's form of an error value
            yield argument, (group := [])
        else:
            group.append(argument)


def _range(argument: Any, name: str) -> _Range:
    if isinstance(argument, list | tuple) and argument[0] == RANGE_MARK:
        _, tab, row, column, values = argument
        return _Range(tab, int(row), int(column) - 1, rows_of(values))
    return _Range(name, 1, 0, rows_of(argument))


def _sheet(name: str, ranges: list[_Range]) -> Sheet:
    """Input columns, and perhaps the whole row of headings. Result columns cannot be arguments, so they are empty."""
    width = max(each.column + len(each.rows[0]) for each in ranges)
    rows: dict[int, list[Any]] = {}
    for each in ranges:
        for number, cells in enumerate(each.rows, each.row):
            if cells.count(None) + cells.count("") < len(cells):
                line = rows.get(number) or rows.setdefault(number, [None] * width)
                line[each.column : each.column + len(cells)] = [
                    cell
                    if cell is None or type(cell) is float or (type(cell) is str and cell[:1] not in "#")
                    else from_excel(cell)  # which only an empty or a marked text, or another type, needs
                    for cell in cells
                ]
    return Sheet(name, dict(sorted(rows.items())), damage=next(_unseen_inputs(name, ranges), None))


def _unseen_inputs(name: str, ranges: list[_Range]) -> Iterator[Text]:
    """A column of inputs that was added or moved outside the ranges would be read by the command line alone."""
    table = table_named(name)
    seen = {index for each in ranges if each.row == 1 for index in range(each.column, each.column + len(each.rows[0]))}
    for headings in (each for each in ranges if each.row > 1 and table):
        for index, heading in enumerate(headings.rows[0]):
            meaning = table and index not in seen and isinstance(heading, str) and meaning_of(heading, table)
            if meaning and meaning.key != RESULT:
                yield Text("excel.column_not_seen", heading=heading, column=column_letters(index))
