"""The hand-built settings register, whose settings are one cell of text, as the template's tables."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from xlcoord.core.results import Problem
from xlcoord.core.rows import column_letters
from xlcoord.core.text import Text, fold
from xlcoord.differential.zone import MODELS
from xlcoord.reading.grid import Sheet, cell_at, is_blank
from xlcoord.study import Study
from xlcoord.tables.sheets import bus_table_named

_NUMBER = r"\s*[:=]?\s*(\d[\d.,]*(?<![.,])(?:\s*[km](?:[VAΩ]|ohms?)\b)?)\s*"
_SETTINGS = (
    ("ct_ratio", r"\b(?:TC|CT)(?:['’´`]?s)?\s*[:=]?\s*(\d[\d.,]*\s*[/:]\s*\d+)\s*A?"),
    ("existing_v", rf"(?:87\s*L|\bVT){_NUMBER}V?"),
    ("existing_a", rf"(?:87\s*H|\bTAP|\bi){_NUMBER}A?"),
    ("existing_ohm", rf"\bRes(?:istencia|istor|\.)?{_NUMBER}(?:Ω|Ω|ohm\w*)?"),
)


def _column(cells: list[Any], *starts: str) -> int | None:
    return next(
        (index for index, cell in enumerate(cells) if isinstance(cell, str) and fold(cell).startswith(starts)), None
    )


def register_header(sheet: Sheet) -> tuple[int, int, int] | None:
    """Its row, and the columns of the model and of the fault current."""
    for number, cells in islice(sheet.rows.items(), 40):
        model = _column(cells, "modelodelrele", "modelodereledif")
        if model is not None and (fault := _column(cells, "corrientedefalla")) is not None:
            return number, model, fault
    return None


def register_tables(sheet: Sheet, study: Study) -> Iterator[tuple[str, Sheet]]:
    if (found := register_header(sheet)) is None:
        return
    start, model_at, fault_at = found
    body = {number: list(cells) for number, cells in sheet.rows.items() if number > start}
    width = max(map(len, sheet.rows.values()))
    text_at = max(
        range(width), key=lambda index: sum(bool(_parse(cell_at(cells, index))[0]) for cells in body.values())
    )
    header = [*sheet.rows[start], *[None] * (width - len(sheet.rows[start])), *(key for key, _ in _SETTINGS)]
    # It does not say which kind of fault; a ground fault asks the higher setting.
    header[fault_at] = "Ground fault " + "".join(re.findall(r"\(.*\)", str(header[fault_at])))
    header[text_at] = header[text_at] or "Ajustes"
    substation_at, substation = _column(header, "subestacion"), None
    tables: dict[str, Sheet] = {}
    for number, cells in body.items():
        cells += [None] * (width - len(cells))
        if substation_at is not None:  # written once over its buses
            substation = cells[substation_at] = substation if is_blank(cells[substation_at]) else cells[substation_at]
        typed = str(cells[model_at] or "")
        if table := bus_table_named(typed):
            if table.key not in tables:
                origins = dict.fromkeys(range(width, len(header)), text_at)
                tables[table.key] = replace(
                    sheet, rows={start: header}, delimiter=sheet.delimiter and ";", origins=origins, mark=","
                )
            settings, unknown = _parse(cells[text_at])
            if unknown:  # marked, so that the row is refused here and wherever it is copied
                settings = {"ct_ratio": settings.get("ct_ratio", ""), "existing_v": str(cells[text_at])}
            tables[table.key].rows[number] = [*cells, *(settings.get(key) for key, _ in _SETTINGS)]
        elif typed.strip() or _parse(cells[text_at])[0]:
            message = Text("reading.not_known_bus_relay")
            study.problems.append(
                Problem(sheet.name, f"{column_letters(model_at)}{number}", message(model=typed, known=list(MODELS)))
            )
            study.other_sheets.setdefault(sheet.name, {start: sheet.rows[start]})[number] = cells
    yield from tables.items()


def _parse(cell: Any) -> tuple[dict[str, str], bool]:
    """The settings in a cell, and whether any figure in it was not understood.

    >>> _parse("TC's 2000/5   87L75 V  87H :2,5A")
    ({'ct_ratio': '2000/5', 'existing_v': '75', 'existing_a': '2,5'}, False)
    """
    text, settings = cell if isinstance(cell, str) else "", {}
    for key, pattern in _SETTINGS:
        if match := re.search(pattern, text, re.I):
            settings[key] = match[1]
            text = f"{text[: match.start()]} {text[match.end() :]}"
    return settings, bool(re.search(r"\d|\b[km](?:[VAΩΩ]|ohm)", text, re.I))
