"""One cell, read as its column's kind of value."""

import datetime
import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from xlcoord.core.columns import BadValue, Column, Ratio
from xlcoord.core.text import Language, Text, fold, format_number, suggestion
from xlcoord.core.vector_group import parse_group
from xlcoord.workbook.grid import CellError, Labelled, Percent, Uncalculated
from xlcoord.workbook.numbers import parse_quantity, scaled, unambiguous, unit_factor

YES, NO = Text("yes", "sí"), Text("no", "no")
_FLAGS = dict.fromkeys(("yes", "y", "si", "s", "x", "true", "verdadero", "1"), True)
_FLAGS |= dict.fromkeys(("no", "n", "false", "falso", "0"), False)
_NONE = frozenset(("", "-", "--", "–", "—", "n/a", "n.a.", "n/d", "s/d"))
_ERROR_TEXT = re.compile(r"#(N/A|N/D|[¡¿]?[A-ZÚ/0]{3,8}[!?])")
_PLAIN_WHOLE, _PLAIN_DECIMAL = re.compile(r"[0-9]{1,15}"), re.compile(r"[0-9]{1,15}(\.[0-9]+)?")
_DATE_TEXT = re.compile(r"\d{1,2}-(jan|ene|feb|mar|apr|abr|may|jun|jul|aug|ago|sept?|oct|nov|dec|dic)\.?", re.I)
_DATES = (datetime.date, datetime.time, datetime.timedelta)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"))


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
        raise BadValue(
            Text(
                "the formula has no saved value. Open the file in Excel and save it, or type the value.",
                "la fórmula no tiene un valor guardado. Abra el archivo en Excel y guárdelo, o escriba el valor.",
            )
        )
    if isinstance(cell, str):
        if isinstance(cell, CellError) or _ERROR_TEXT.fullmatch(cell):
            message = Text(
                "the cell holds the error {error}. Mend its formula or type a value.",
                "la celda contiene el error {error}. Corrija su fórmula o escriba un valor.",
            )
            raise BadValue(message(error=str(cell)))
        cell = cell.strip() if cell.isascii() else unicodedata.normalize("NFC", cell.translate(_INVISIBLE)).strip()
        if cell.lower() in _NONE:
            return None
    elif cell is None:
        return None
    if column.kind == "ratio" and isinstance(cell, datetime.date) and _was_ratio(cell):
        return Ratio(float(cell.year), float(cell.month))
    if column.kind != "date" and (isinstance(cell, _DATES) or (isinstance(cell, str) and _DATE_TEXT.fullmatch(cell))):
        message = Text(
            "Excel turned this into a date or time ({date}). Format the cell as {style} and type it again.",
            "Excel lo convirtió en fecha u hora ({date}). Dé a la celda formato {style} y escríbalo de nuevo.",
            date=as_text(cell),
            style=Text("General", "General") if column.kind in ("number", "count") else Text("Text", "Texto"),
        )
        raise BadValue(message)
    return _PARSERS[column.kind](cell, column, context)


def _is_plain(text: str, context: Context) -> bool:
    """Digits that can be read in only one way, as nearly all of a CSV file's are."""
    return bool((_PLAIN_DECIMAL if context.mark == "." and not context.expect_whole else _PLAIN_WHOLE).fullmatch(text))


def _was_ratio(date: datetime.date) -> bool:
    """Excel reads 2000/5 as the first of May 2000. No other ratio gives that date."""
    return date.day == 1 and date.month in (1, 5) and date.year % 100 == 0 and date.year >= 2000


def as_text(cell: Any) -> str:
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return cell.date().isoformat()
    return format_number(cell, digits=12) if isinstance(cell, float) else str(cell)


def _number(cell: Any, column: Column, context: Context) -> float:
    if isinstance(cell, Percent) and column.unit in ("%", ""):
        return scaled(float(cell), 100 if column.unit else 1)
    if isinstance(cell, Percent):
        cell = f"{format_number(100 * cell)} %"
    if isinstance(cell, Labelled) and unit_factor(cell.unit, column.unit) not in (None, context.factor):
        # Not converted, because a live workbook's formulas cannot see the format and would disagree.
        message = Text(
            "its format shows “{shown}”, which is not the heading's unit. Put the right unit in the heading.",
            "su formato muestra «{shown}», que no es la unidad del encabezado. Ponga en él la unidad correcta.",
        )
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
        message = Text("{number} is not a whole number. Type one.", "{number} no es un número entero. Escriba uno.")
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
    raise BadValue(
        Text(
            "“{text}” is not a ratio. Type primary/secondary, such as 2000/5, in a cell formatted as Text.",
            "«{text}» no es una relación. Escriba primario/secundario, como 2000/5, en una celda con formato Texto.",
            text=text,
        )
    )


def _flag(cell: Any, column: Column, context: Context) -> bool:
    text = as_text(cell)
    if text in "✓✔":
        return True
    if fold(text) not in _FLAGS or text.startswith("-"):
        raise BadValue(
            Text("“{text}” is not clear. Type yes or no.", "«{text}» no es claro. Escriba sí o no.", text=text)
        )
    return _FLAGS[fold(text)]


def _choice(cell: Any, column: Column, context: Context) -> str:
    text = as_text(cell)
    for key, label in column.choices.items():
        if fold(text) in map(fold, (key, label.en, label.es, *column.synonyms.get(key, ()))):
            return key
    raise BadValue(
        Text(
            "“{text}” is not one of {choices}. Choose one.{hint}",
            "«{text}» no es ninguno de {choices}. Elija uno.{hint}",
            text=text,
            choices=list(column.choices.values()),
            hint=suggestion(text, (word for label in column.choices.values() for word in (label.en, label.es))),
        )
    )


def _gauge(cell: Any, column: Column, context: Context) -> str:
    text = unicodedata.normalize("NFKC", as_text(cell)).lower().replace(" ", "")
    if (area := re.fullmatch(r"(\d{1,3}(?:[.,]\d{1,2})?)mm\^?2?", text)) and float(area[1].replace(",", ".")) >= 0.5:
        return f"{float(area[1].replace(',', '.')):g} mm²"
    if (awg := re.fullmatch(r"(#|awg#?|no\.?|n°)?(\d{1,2})(awg)?", text)) and (awg[1] or awg[3]) and int(awg[2]) <= 24:
        return f"{int(awg[2])} AWG"
    raise BadValue(
        Text(
            "“{text}” is not a clear gauge. Type it as 10 AWG or 6 mm².",
            "«{text}» no es un calibre claro. Escríbalo como 10 AWG o 6 mm².",
            text=as_text(cell),
        )
    )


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
