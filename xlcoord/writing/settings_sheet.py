"""Write the `Study` sheet."""

from collections.abc import Iterator
from typing import Any

from xlcoord.core.columns import columns_of
from xlcoord.core.text import Language, Text
from xlcoord.study import Settings, Study
from xlcoord.tables.cells import as_cell
from xlcoord.tables.sheets import KEY_HEADING, STUDY, VALUE_HEADING
from xlcoord.writing.styles import FIRST_DATA_ROW, HEADER_ROW, TEXT_LOOK, Canvas
from xlcoord.writing.validation import add_validation


def settings_cells(study: Study, lang: Language) -> Iterator[Any]:
    """Each item's value, in the sheet's order. One that was refused stays as it was typed."""
    for key, column in columns_of(Settings).items():
        if (row := study.setting_rows.get(key)) and row.problems:
            yield row.unread.get(key, row.values.get(key))
        else:
            yield as_cell(lang if key == "language" else getattr(study.settings, key), column, lang)


def write_settings(canvas: Canvas, study: Study, lang: Language) -> None:
    canvas.title(STUDY.title.render(lang))
    canvas.headings(
        [KEY_HEADING.render(lang), VALUE_HEADING.render(lang), Text("writing.meaning").render(lang)], [44, 44, 70]
    )
    columns = columns_of(Settings)
    for index, (key, cell) in enumerate(zip(columns, settings_cells(study, lang), strict=True), FIRST_DATA_ROW):
        row, column = study.setting_rows.get(key), columns[key]
        style = canvas.styles.input(column, text_wrap=True, **TEXT_LOOK, bad=bool(row and row.problems))
        canvas.put(index, 0, column.heading(lang), canvas.styles.cell(text_wrap=True))
        canvas.put(index, 1, cell, style)
        canvas.put(index, 2, column.help.render(lang), canvas.styles.cell(text_wrap=True, font_color="#555555"))
        add_validation(canvas.sheet, (index, 1, index, 1), column, (), lang)
    for index, (name, cell) in enumerate(study.other_settings, FIRST_DATA_ROW + len(columns)):
        canvas.put(index, 0, name, canvas.styles.cell())
        canvas.put(index, 1, cell, canvas.styles.cell())
    canvas.sheet.freeze_panes(HEADER_ROW + 1, 0)
    canvas.set_up_printing(lang)
