"""Rows given from Python, as lists or pandas frames. pandas and numpy are not imported for it."""

import datetime
from decimal import Decimal
from typing import Any

from xlcoord.reading.grid import Sheet, sheet_of


def is_frame(rows: object) -> bool:
    return hasattr(rows, "columns") and hasattr(rows, "itertuples")


def python_sheet(name: str, rows: Any) -> Sheet:
    """Row 1 is the header, so a frame's first row is row 2. An index counts as a column if it has a name."""
    if not is_frame(rows):
        return sheet_of(name, [{key: _cell(value) for key, value in row.items()} for row in rows])
    named = [level for level in rows.index.names if level is not None and level not in rows.columns]
    frame = rows.reset_index(named) if named else rows
    header = [" ".join(map(str, each)) if isinstance(each, tuple) else each for each in frame.columns]
    # Column by column, since a row of the frame would widen a float32 and its noise.
    body = zip(*(map(_cell, frame.iloc[:, index].array) for index in range(len(header))), strict=True)
    lines = enumerate([header, *map(list, body)], 1)
    return Sheet(name, {number: cells for number, cells in lines if any(cell is not None for cell in cells)})


def criteria_rows(criteria: Any) -> Any:
    """The `Study` table from a dictionary, a series, or a frame with one row of them or a row for each."""
    if is_frame(criteria):
        if "value" in criteria.columns or len(criteria) != 1:
            return criteria.reset_index(names="key") if len(criteria.columns) == 1 else criteria
        criteria = criteria.astype(object).iloc[0]
    return [{"key": key, "value": value} for key, value in criteria.items()] if hasattr(criteria, "items") else criteria


def _cell(value: Any) -> Any:
    kind = type(value)
    if kind in (str, int, bool) or value is None:
        return value
    if kind.__name__ in ("NAType", "NaTType"):
        return None
    if kind.__module__ == "numpy":
        if value.ndim:
            return [_cell(each) for each in value]
        if value.dtype.kind == "M":
            return value.astype("datetime64[s]").item()
        value = float(str(value)) if value.dtype.kind == "f" else value.item()
    elif isinstance(value, Decimal):
        value = float(value)
    elif isinstance(value, datetime.datetime):
        return datetime.datetime.combine(value.date(), value.time())
    return None if isinstance(value, float) and value != value else value
