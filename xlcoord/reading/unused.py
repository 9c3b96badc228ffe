"""Tell of a column that is not read, if it may be an input."""

from xlcoord.core.results import Finding, Problem
from xlcoord.core.text import Text
from xlcoord.reading.grid import Sheet, cell_at
from xlcoord.reading.headers import Header, is_data, meaning_of, mended_heading, misspelling_of
from xlcoord.tables.table import Table


def note_unused_columns(sheet: Sheet, table: Table, header: Header, notes: list[Problem]) -> dict[int, Finding]:
    """Returns, by column, the finding for each row that fills one whose heading looks misspelt."""
    misspelt = {}
    # While one of the usual columns is absent, an unknown column of numbers may be it.
    is_short = not (header.keys >= set(table.main) or sheet.old_results or sheet.origins)
    for index, heading in header.headings.items():
        if index in header.meanings:
            continue
        cells = (cell_at(row, index) for number, row in sheet.rows.items() if number > header.last_row)
        if not meaning_of(heading, table) and (key := misspelling_of(heading, table)):
            column = table.columns[key]
            message = Text(
                "reading.column_not_used", heading=heading, label=column.label, key=mended_heading(heading, key, column)
            )
            misspelt[index] = Finding("unknown-column", "note", message)
        elif is_short and any(map(is_data, cells)):
            message = Text("reading.column_not_used_input_head", heading=heading)
        else:
            continue
        notes.append(Problem(sheet.name, sheet.address(index, header.last_row), message))
    return misspelt
