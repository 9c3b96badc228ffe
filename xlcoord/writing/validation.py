"""Help, drop-downs and limits on input cells."""

import io
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from xlsxwriter.worksheet import Worksheet

from xlcoord.core.columns import Column
from xlcoord.core.text import Language, Text
from xlcoord.core.vector_group import COMMON_GROUPS
from xlcoord.tables.cells import NO, YES

_GAUGES = ("8 AWG", "10 AWG", "12 AWG", "14 AWG", "2.5 mm²", "4 mm²", "6 mm²", "10 mm²")
_OFFERED = {"gauge": _GAUGES, "group": COMMON_GROUPS}


def add_validation(
    sheet: Any, area: tuple[int, int, int, int], column: Column, suggestions: Sequence[str], lang: Language
) -> None:
    sheet.validations.append(_validation_xml(area, column, tuple(suggestions), lang))


@lru_cache(maxsize=4096)  # every workbook of a batch has the same ones
def _validation_xml(
    area: tuple[int, int, int, int], column: Column, suggestions: tuple[str, ...], lang: Language
) -> str:
    sheet = Worksheet()
    rule: dict[str, Any] = {"validate": "any"}
    if column.kind == "flag":
        rule = {"validate": "list", "source": [YES.render(lang), NO.render(lang)]}
    elif column.kind == "choice":
        rule = {"validate": "list", "source": [label.render(lang) for label in column.choices.values()]}
    elif offered := suggestions or _OFFERED.get(column.kind):
        rule = {"validate": "list", "source": list(offered), "show_error": False}
    elif column.kind in ("number", "count"):
        # A warning, not a bar: the reader also understands values typed with their unit.
        rule = {
            "validate": "decimal" if column.kind == "number" else "integer",
            "criteria": "between",
            "minimum": column.least,
            "maximum": column.most,
            "error_type": "warning",
            "error_message": Text("writing.expected_number")(limits=column.limits()).render(lang),
        }
    title = column.label.render(lang)[:32]
    if sheet.data_validation(*area, rule | {"input_title": title, "input_message": column.help.render(lang)}):
        raise ValueError(f"Excel's 255-character limit is exceeded by the help or choices of {title}")
    sheet.fh = io.StringIO()
    sheet._write_data_validation(sheet.validations.pop())
    return str(sheet.fh.getvalue())
