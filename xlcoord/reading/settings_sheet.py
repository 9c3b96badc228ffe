"""Read the `Study` sheet: a key and a value on each row."""

from xlcoord.core.columns import BadValue
from xlcoord.core.results import Problem
from xlcoord.core.rows import Layout, Row, column_letters
from xlcoord.core.text import Text, by_language, fold
from xlcoord.reading.grid import Sheet, cell_at, is_blank
from xlcoord.reading.headers import is_data, meaning_of, mended_heading, misspelling_of
from xlcoord.reading.numbers import decimal_mark
from xlcoord.reading.table_reader import check_record, give_up
from xlcoord.reading.values import Context, parse_cell
from xlcoord.study import Settings, Study
from xlcoord.tables.cells import as_text
from xlcoord.tables.sheets import KEY_HEADING, STUDY, VALUE_HEADING

_KEY_HEADINGS = {"key", "clave", "setting", *map(fold, KEY_HEADING.spellings)}


def read_settings(sheet: Sheet, study: Study) -> None:
    header_row, key_at, value_at = _find_header(sheet)
    if not header_row and (across := _keys_across(sheet)):
        message = Text("reading.criteria_run_across_row")
        give_up(sheet, "Study", Problem(sheet.name, f"{column_letters(key_at)}{across}", message), study)
        return
    body = {n: cells for n, cells in sheet.rows.items() if n > header_row and not is_blank(cell_at(cells, value_at))}
    mark = decimal_mark(cells[value_at] for cells in body.values())
    for number, cells in body.items():
        name, cell = "" if is_blank(cell_at(cells, key_at)) else as_text(cells[key_at]), cells[value_at]
        meaning = meaning_of(name, STUDY)
        if meaning is None:
            _keep_unknown(name, cell, sheet.name, f"{column_letters(key_at)}{number}", study)
            continue
        key = meaning.key
        row = Row(Layout("Study", sheet.name, STUDY.columns, {key: value_at}), number)
        try:
            if key in study.setting_rows:
                raise BadValue(Text("reading.given_twice"))
            if meaning.factor is None:
                message = Text("reading.unit_not_understood")
                cell, column = f"{as_text(cell)} {meaning.unit}", STUDY.columns[key]
                raise BadValue(message(name=name, right=by_language(column.heading)))
            if sheet.delimiter == "," and header_row and len(cells) > len(sheet.rows[header_row]):
                cell = ",".join(cells[value_at:])  # an unquoted comma, decimal or not
            if (value := parse_cell(cell, STUDY.columns[key], Context(mark, meaning.factor))) is not None:
                row.values[key] = value
        except BadValue as error:
            row.unread[key] = f"{study.setting_rows[key].text(key)} / {cell}" if key in study.setting_rows else cell
            row.problems.append(row.problem(key, error.text))
        check_record(row, Settings)
        study.setting_rows[key] = row
        study.problems += row.problems
    good = {key: row.values[key] for key, row in study.setting_rows.items() if row.values and not row.problems}
    study.settings = Settings(**good)


def is_criteria(sheet: Sheet) -> bool:
    """Whether most rows of a sheet under another name give a criterion, one at least a number."""
    header_row, key_at, value_at = _find_header(sheet)
    body = [cells for number, cells in sheet.rows.items() if number > header_row]
    known = [cells for cells in body if meaning_of(str(cell_at(cells, key_at)), STUDY)]
    is_list = all(is_blank(cell) for cells in known for cell in cells[value_at + 1 :]) or bool(header_row)
    return (
        is_list
        and not sheet.hidden
        and 2 * len(known) > len(body)
        and any(is_data(cell_at(c, value_at)) for c in known)
    )


def _find_header(sheet: Sheet) -> tuple[int, int, int]:
    """Its row and the columns of key and value; with no header, the first two columns."""
    for number, cells in sheet.rows.items():
        words = [fold(str(cell)) for cell in cells]
        key_at = next((index for index, word in enumerate(words) if word in _KEY_HEADINGS), None)
        value_at = next((index for index, word in enumerate(words) if word in map(fold, VALUE_HEADING.spellings)), None)
        if key_at is not None and value_at is not None:
            return number, key_at, value_at
    first = min((i for cells in sheet.rows.values() for i, cell in enumerate(cells) if not is_blank(cell)), default=0)
    return 0, first, first + 1


def _keys_across(sheet: Sheet) -> int | None:
    """The first row that names two criteria side by side."""
    for number, cells in sheet.rows.items():
        meanings = (meaning_of(cell, STUDY) for cell in cells if isinstance(cell, str))
        if len({meaning.key for meaning in meanings if meaning}) > 1:
            return number
    return None


def _keep_unknown(name: str, cell: object, sheet: str, address: str, study: Study) -> None:
    study.other_settings.append((name, cell))
    if key := misspelling_of(name, STUDY):
        column = STUDY.columns[key]
        message = Text("reading.not_used", name=name, label=column.label, key=mended_heading(name, key, column))
        study.notes.append(Problem(sheet, address, message))
    elif is_data(cell):
        message = Text("reading.not_used_criterion_name_template")
        study.notes.append(Problem(sheet, address, message(name=name or as_text(cell))))
