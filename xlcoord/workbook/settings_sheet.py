"""The `Study` sheet: a key and a value on each row."""

from xlcoord.core.columns import BadValue, columns_of
from xlcoord.core.results import Problem
from xlcoord.core.settings import Settings
from xlcoord.core.study import Layout, Row, Study, column_letters
from xlcoord.core.text import Language, Text, fold
from xlcoord.workbook.grid import Sheet, cell_at, is_blank
from xlcoord.workbook.headers import is_data, meaning_of, misspelling_of
from xlcoord.workbook.numbers import decimal_mark
from xlcoord.workbook.styles import FIRST_DATA_ROW, HEADER_ROW, Canvas
from xlcoord.workbook.table import Table
from xlcoord.workbook.table_reader import check_record, give_up
from xlcoord.workbook.tables import STUDY_SHEET
from xlcoord.workbook.validation import add_validation
from xlcoord.workbook.values import Context, as_cell, as_text, parse_cell

_TITLE = Text("The study and its criteria", "El estudio y sus criterios")
_TABLE = Table("Study", STUDY_SHEET, _TITLE, Settings, tuple(Settings.model_fields), results=())
_KEY, _VALUE = Text("Item", "Dato"), Text("Value", "Valor")
_KEY_HEADINGS = {"key", "clave", "setting", fold(_KEY.en), fold(_KEY.es)}


def read_settings(sheet: Sheet, study: Study) -> None:
    header_row, key_at, value_at = _find_header(sheet)
    if not header_row and (across := _keys_across(sheet)):
        message = Text(
            "The criteria run across this row. Put each on a row of its own: its name, then its value.",
            "Los criterios van a lo largo de esta fila. Ponga cada uno en su propia fila: el nombre y luego el valor.",
        )
        give_up(sheet, "Study", Problem(sheet.name, f"{column_letters(key_at)}{across}", message), study)
        return
    body = {n: cells for n, cells in sheet.rows.items() if n > header_row and not is_blank(cell_at(cells, value_at))}
    mark = decimal_mark(cells[value_at] for cells in body.values())
    for number, cells in body.items():
        name, cell = "" if is_blank(cell_at(cells, key_at)) else as_text(cells[key_at]), cells[value_at]
        meaning = meaning_of(name, _TABLE)
        if meaning is None:
            _keep_unknown(name, cell, sheet.name, f"{column_letters(key_at)}{number}", study)
            continue
        key = meaning.key
        row = Row(Layout("Study", sheet.name, _TABLE.columns, {key: value_at}), number)
        try:
            if key in study.setting_rows:
                raise BadValue(Text("it is given twice. Delete one.", "figura dos veces. Borre una."))
            if meaning.factor is None:
                message = Text(
                    "the unit in “{name}” is not understood. Name the row “{right}”.",
                    "no se entiende la unidad de «{name}». Llame a la fila «{right}».",
                )
                cell, column = f"{as_text(cell)} {meaning.unit}", _TABLE.columns[key]
                raise BadValue(message(name=name, right=Text(column.heading("en"), column.heading("es"))))
            if sheet.delimiter == "," and header_row and len(cells) > len(sheet.rows[header_row]):
                cell = ",".join(cells[value_at:])  # an unquoted comma, decimal or not
            if (value := parse_cell(cell, _TABLE.columns[key], Context(mark, meaning.factor))) is not None:
                row.values[key] = value
        except BadValue as error:
            row.unread[key] = f"{study.setting_rows[key].text(key)} / {cell}" if key in study.setting_rows else cell
            row.problems.append(row.problem(key, error.text))
        check_record(row, Settings)
        study.setting_rows[key] = row
        study.problems += row.problems
    good = {key: row.values[key] for key, row in study.setting_rows.items() if row.values and not row.problems}
    study.settings = Settings(**good)


def _find_header(sheet: Sheet) -> tuple[int, int, int]:
    """Its row and the columns of key and value; with no header, the first two columns."""
    for number, cells in sheet.rows.items():
        words = [fold(str(cell)) for cell in cells]
        key_at = next((index for index, word in enumerate(words) if word in _KEY_HEADINGS), None)
        value_at = next((index for index, word in enumerate(words) if word in ("value", "valor")), None)
        if key_at is not None and value_at is not None:
            return number, key_at, value_at
    first = min((i for cells in sheet.rows.values() for i, cell in enumerate(cells) if not is_blank(cell)), default=0)
    return 0, first, first + 1


def _keys_across(sheet: Sheet) -> int | None:
    """The first row that names two criteria side by side."""
    for number, cells in sheet.rows.items():
        meanings = (meaning_of(cell, _TABLE) for cell in cells if isinstance(cell, str))
        if len({meaning.key for meaning in meanings if meaning}) > 1:
            return number
    return None


def _keep_unknown(name: str, cell: object, sheet: str, address: str, study: Study) -> None:
    study.other_settings.append((name, cell))
    if key := misspelling_of(name, _TABLE):
        message = Text(
            "“{name}” is not used. If it means “{label}”, write {key}.",
            "«{name}» no se usa. Si significa «{label}», escriba {key}.",
            name=name,
            label=_TABLE.columns[key].label,
            key=key,
        )
        study.notes.append(Problem(sheet, address, message))
    elif is_data(cell):
        message = Text(
            "“{name}” is not used. If it is a criterion, name it as the template does.",
            "«{name}» no se usa. Si es un criterio, nómbrelo como en la plantilla.",
        )
        study.notes.append(Problem(sheet, address, message(name=name or as_text(cell))))


def write_settings(canvas: Canvas, study: Study, lang: Language) -> None:
    canvas.title(_TITLE.render(lang))
    canvas.headings([_KEY.render(lang), _VALUE.render(lang), Text("Meaning", "Significado").render(lang)], [44, 44, 70])
    columns = columns_of(Settings)
    for index, (key, column) in enumerate(columns.items(), FIRST_DATA_ROW):
        row = study.setting_rows.get(key)
        value = lang if key == "language" else getattr(study.settings, key)
        cell = as_cell(value, column, lang)
        if row and row.problems:
            cell = row.unread.get(key, row.values.get(key))
        style = canvas.styles.input(column, align="left", bad=bool(row and row.problems))
        canvas.put(index, 0, column.heading(lang), canvas.styles.cell(text_wrap=True))
        canvas.put(index, 1, cell, style)
        canvas.put(index, 2, column.help.render(lang), canvas.styles.cell(text_wrap=True, font_color="#555555"))
        add_validation(canvas.sheet, (index, 1, index, 1), column, (), lang)
    for index, (name, cell) in enumerate(study.other_settings, FIRST_DATA_ROW + len(columns)):
        canvas.put(index, 0, name, canvas.styles.cell())
        canvas.put(index, 1, cell, canvas.styles.cell())
    canvas.sheet.freeze_panes(HEADER_ROW + 1, 0)
    canvas.set_up_printing(lang)
