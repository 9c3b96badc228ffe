"""Cell values that are more than plain numbers or text, and values written so that they read back the same."""

import datetime
import re
from typing import Any, NamedTuple

from xlcoord.core.columns import Column
from xlcoord.core.text import Language, Text, format_number, literal

YES, NO = Text("tables.yes"), literal("no")


class CellError(str):
    """An error value such as #N/A."""


class Uncalculated(str):
    """The text of a formula that was saved without its value."""


class Formula(NamedTuple):
    """One to be written, with what it comes to."""

    text: str
    value: float | CellError


class Percent(float):
    """A number shown as a percentage: 0.91 for 91 %."""


class Labelled(float):
    """A number whose format shows a unit after it."""

    unit: str

    def __new__(cls, value: float, unit: str = "") -> "Labelled":
        number = super().__new__(cls, value)
        number.unit = unit
        return number

    @property
    def shown(self) -> str:
        return unambiguous(f"{self:.12g}") + f" {self.unit}"


def unambiguous(written: str) -> str:
    """With a fourth decimal where three could be read as thousands.

    >>> unambiguous("1.125"), unambiguous("1,25")
    ('1.1250', '1,25')
    """
    return re.sub(r"(?<=[.,]\d{3})$", "0", written)


def as_text(cell: Any) -> str:
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return cell.date().isoformat()
    return format_number(cell, digits=12) if isinstance(cell, float) else str(cell)


def one_line(words: str) -> str:
    return words.replace("\n", "  |  ")


def as_cell(value: Any, column: Column, lang: Language) -> Any:
    """The inverse of `parse_cell`: a number or text that reads back as `value`."""
    if value is None or column.kind in ("number", "count"):
        return value
    if column.kind == "flag":
        return (YES if value else NO).render(lang)
    if column.kind == "choice":
        return column.choices[value].render(lang)
    if column.kind == "numbers":
        return "; ".join(unambiguous(format_number(number, lang, 12)) for number in value)
    return str(value)
