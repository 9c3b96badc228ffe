"""One cell, read as its column's kind of value."""

import datetime
import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from xlcoord.core.columns import BadValue, Column, Ratio
from xlcoord.core.text import Text, fold, format_number, suggestion
from xlcoord.core.vector_group import parse_group
from xlcoord.reading.grid import Unclear
from xlcoord.reading.numbers import parse_quantity, scaled, unit_factor
from xlcoord.tables.cells import CellError, Labelled, Percent, Uncalculated, as_text

_FLAGS = dict.fromkeys(("yes", "y", "si", "s", "x", "true", "verdadero", "1"), True)
_FLAGS |= dict.fromkeys(("no", "n", "false", "falso", "0"), False)
_NONE = frozenset(("", "-", "--", "–", "—", "n/a", "n.a.", "n/d", "s/d"))
_ERROR_TEXT = re.compile(r"#(N/A|N/D|[¡¿]?[A-ZÚ/0]{3,8}[!?])")
_PLAIN_WHOLE, _PLAIN_DECIMAL = re.compile(r"[0-9]{1,15}"), re.compile(r"[0-9]{1,15}(\.[0-9]+)?")
_DATE_TEXT = re.compile(r"\d{1,2}-(jan|ene|feb|mar|apr|abr|may|jun|jul|aug|ago|sept?|oct|nov|dec|dic)\.?", re.I)
_DATES = (datetime.date, datetime.time, datetime.timedelta)
# Invisible marks go, and full-width letters and digits become plain ones.
_PLAIN_LETTERS = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff")) | {
    code + 0xFEE0: code for code in range(0x21, 0x7F)
}


class Context(NamedTuple):
    """What the rest of the table says about how to read a cell."""

    mark: str | None = None
    factor: float = 1.0  # from the unit in the heading to the column's own
    expect_whole: bool = False  # the mark is known only from other columns, and this one seldom has decimals


def parse_cell(cell: Any, column: Column, context: Context = Context()) -> Any:  # noqa: B008
    """The value, or None for an empty cell. Limits are checked later, by the record."""
    if column.kind == "number" and (type(cell) in (float, int) or (type(cell) is str and _is_plain(cell, context))):
        return scaled(float(cell), context.factor)
    if isinstance(cell, Uncalculated):
        raise BadValue(Text("reading.formula_no_saved_value"))
    if isinstance(cell, Unclear):
        raise BadValue(cell.why)
    if isinstance(cell, str):
        if isinstance(cell, CellError) or _ERROR_TEXT.fullmatch(cell):
            message = Text("reading.cell_holds_error_mend")
            raise BadValue(message(error=str(cell)))
        cell = plain_text(cell)
        if cell.lower() in _NONE:
            return None
    elif cell is None:
        return None
    if column.kind == "ratio" and isinstance(cell, datetime.date) and _was_ratio(cell):
        return Ratio(float(cell.year), float(cell.month))
    if column.kind != "date" and (isinstance(cell, _DATES) or (isinstance(cell, str) and _DATE_TEXT.fullmatch(cell))):
        message = Text(
            "reading.excel_turned_into_date",
            date=as_text(cell),
            style=Text("reading.general") if column.kind in ("number", "count") else Text("reading.text"),
        )
        raise BadValue(message)
    return _PARSERS[column.kind](cell, column, context)


def plain_text(text: str) -> str:
    return (text if text.isascii() else unicodedata.normalize("NFC", text.translate(_PLAIN_LETTERS))).strip()


def _is_plain(text: str, context: Context) -> bool:
    """Digits that can be read in only one way, as nearly all of a CSV file's are."""
    return bool((_PLAIN_DECIMAL if context.mark == "." and not context.expect_whole else _PLAIN_WHOLE).fullmatch(text))


def _was_ratio(date: datetime.date) -> bool:
    """Excel reads 2000/5 as the first of May 2000. No other ratio gives that date."""
    return date.day == 1 and date.month in (1, 5) and date.year % 100 == 0 and date.year >= 2000


def _number(cell: Any, column: Column, context: Context) -> float:
    if isinstance(cell, Percent) and column.unit in ("%", ""):
        return scaled(float(cell), 100 if column.unit else 1)
    if isinstance(cell, Percent):
        cell = f"{format_number(100 * cell)} %"
    if isinstance(cell, Labelled) and unit_factor(cell.unit, column.unit) not in (None, context.factor):
        # Not converted, because a live workbook's formulas cannot see the format and would disagree.
        message = Text("reading.format_shows_not_heading")
        raise BadValue(message(shown=cell.shown))
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return scaled(float(cell), context.factor)
    text = str(cell).removeprefix("'")
    if not column.unit and text.endswith("%"):
        return parse_quantity(text[:-1], "", context.mark, column.admits, 0.01)
    return parse_quantity(text, column.unit, context.mark, column.admits, context.factor, context.expect_whole)


def _count(cell: Any, column: Column, context: Context) -> int:
    number = _number(cell, column, context)
    if not number.is_integer():
        message = Text("reading.not_whole_number")
        raise BadValue(message(number=number))
    return int(number)


def _numbers(cell: Any, column: Column, context: Context) -> tuple[float, ...]:
    if isinstance(cell, str):
        cell = [part for part in re.split(r"[;/|]|,\s|\s+(?=\d)", cell) if part.strip()]
    return tuple(_number(part, column, context) for part in (cell if isinstance(cell, list | tuple) else [cell]))


def _text(cell: Any, column: Column, context: Context) -> str:
    return " ".join(as_text(cell).split())


@lru_cache(maxsize=1024)
def _ratio(text: str) -> Ratio:
    sides = [re.sub(r"\s*[AaVv]?\s*$", "", side) for side in re.split(r"[/:∕⁄]|(?<=\d)\s*-\s*(?=\d)", text)]
    try:
        if len(sides) == 2:
            # No transformer is rated 2.000 A to the milliampere, so three digits after a mark are thousands.
            primary = parse_quantity(sides[0], "", None, lambda value: value >= 1000)
            secondary = parse_quantity(sides[1], "", None, lambda value: value < 1000)
            if 0.01 <= secondary <= primary <= 2e6 and secondary < 1000:
                return Ratio(primary, secondary)
    except BadValue:
        pass
    raise BadValue(Text("reading.not_ratio", text=text))


def _flag(cell: Any, column: Column, context: Context) -> bool:
    text = as_text(cell)
    if text in "✓✔":
        return True
    if fold(text) not in _FLAGS or text.startswith("-"):
        raise BadValue(Text("reading.not_clear", text=text))
    return _FLAGS[fold(text)]


def _choice(cell: Any, column: Column, context: Context) -> str:
    text = as_text(cell)
    for key, label in column.choices.items():
        if fold(text) in map(fold, (key, *label.spellings, *column.synonyms.get(key, ()))):
            return key
    raise BadValue(
        Text(
            "reading.not_one_choose_one",
            text=text,
            choices=list(column.choices.values()),
            hint=suggestion(text, (word for label in column.choices.values() for word in label.spellings)),
        )
    )


def _gauge(cell: Any, column: Column, context: Context) -> str:
    text = unicodedata.normalize("NFKC", as_text(cell)).lower().replace(" ", "")
    if (area := re.fullmatch(r"(\d{1,3}(?:[.,]\d{1,2})?)mm\^?2?", text)) and float(area[1].replace(",", ".")) >= 0.5:
        return f"{float(area[1].replace(',', '.')):g} mm²"
    if (awg := re.fullmatch(r"(#|awg#?|no\.?|n°)?(\d{1,2})(awg)?", text)) and (awg[1] or awg[3]) and int(awg[2]) <= 24:
        return f"{int(awg[2])} AWG"
    raise BadValue(Text("reading.not_clear_gauge", text=as_text(cell)))


_PARSERS: dict[str, Callable[[Any, Column, Context], Any]] = {
    "number": _number,
    "count": _count,
    "numbers": _numbers,
    "text": _text,
    "date": _text,
    "ratio": lambda cell, column, context: _ratio(as_text(cell).removeprefix("'")),
    "flag": _flag,
    "choice": _choice,
    "gauge": _gauge,
    "group": lambda cell, column, context: parse_group(as_text(cell)),
}
