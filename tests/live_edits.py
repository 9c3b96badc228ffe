"""Edits of a live workbook, made to the arguments that its VBA sends."""

from xlcoord.excel.live.arguments import RANGE_MARK
from xlcoord.tables.sheets import FORMAT, TABLES

FIRST_ROW = 4


def study_arguments(tables, device=None, whole=False):
    """For rows by column key. Like the workbook, it sends every sheet, in use or not."""
    arguments = [
        "en",
        1e6,
        None,
        "Proposed",
        ((None, None),) * 6,
        None,
        "_Format",
        FORMAT,
        "_Device",
        placed("D", device),
    ]
    arguments += ["Study", placed("Study", (("key", "value"), *tables.get("Study", {}).items()))]
    for key, table in TABLES.items():
        rows = tables.get(key, ())
        keys = list(
            dict.fromkeys([*table.main, *table.more, *(each for row in rows for each in row if each in table.columns)])
        )
        blank, headings = (None,) * len(keys), tuple(table.columns[each].heading("en") for each in keys)
        cells = [tuple(_as_typed(row.get(each), table.columns[each]) for each in keys) for row in rows]
        values = ((key, *blank[1:]), blank, headings, *cells, *[blank] * 15)
        arguments += [key, placed(key, values), (RANGE_MARK, key, 3, 1, (headings,))]
    return [*arguments, "_Sheets", ("Study", *TABLES), "_Whole", whole]


def placed(sheet, values):
    return RANGE_MARK, sheet, 1, 1, values


def _as_typed(value, column):
    try:
        return float(value) if column.kind in ("number", "count") else value or None
    except (TypeError, ValueError):
        return value or None
