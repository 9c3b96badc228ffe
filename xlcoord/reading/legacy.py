"""The hand-built tool's calculation sheets, turned into the template's tables with every cell where it was."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

from xlcoord.core.columns import BadValue, Column
from xlcoord.core.text import fold, format_number, literal
from xlcoord.reading.grid import Sheet, is_blank
from xlcoord.reading.headers import meaning_of
from xlcoord.reading.numbers import decimal_mark
from xlcoord.reading.values import Context, parse_cell
from xlcoord.tables.sheets import TABLES

# Its symbols as inputs. N, the turns, and n, the number of CTs, differ by case alone.
_INPUTS = {
    "es": "ct_knee_v",
    "rs": "ct_resistance_ohm",
    "rl": "lead_resistance_ohm",
    "rp": "lead_resistance_ohm",
    "if": "fault_1ph_a",
    "N": "ct_ratio",
    "n": "ct_count",
    "ie": "excitation_a",
    "rsr": "existing_ohm",
    "p": "fault_3ph_a",
}
# Its own results, which are only compared with these.
_RESULTS = {
    "k": "k_factor",
    "y": "y_ratio",
    "vr": "required_v",
    "vt": "required_v",
    "ir1": "required_a",
    "ifs": "secondary_fault_a",
}
_NUMBER = Column(literal(""), literal(""))
_LOOP = replace(_NUMBER, most=2 * TABLES["PVD11"].columns["lead_resistance_ohm"].most)
_RESISTANCES = ("rs", "rl", "rp")  # never thousands of ohms, whatever mark the other cells use
_MOST_KA = 300
_TURNS = frozenset(f"{before}{letter}{after}" for letter in "Nn" for before in ("", " ") for after in ("", " "))


def _symbols(cells: list[Any]) -> dict[str, int]:
    """An n that stands alone is the turns, since every sheet has those."""
    names = [re.sub(r"[(\[（].*|\s", "", cell, flags=re.S) if isinstance(cell, str) else "" for cell in cells]
    turns = "n" if names.count("n") == 1 and "N" not in names else "N"
    return {"N" if name == turns else fold(name): index for index, name in enumerate(names) if name}


def legacy_tables(sheet: Sheet) -> Iterator[tuple[str, Sheet]]:
    """Each such table on a sheet, with the key of the table that it becomes."""
    starts = [
        number
        for number, cells in sheet.rows.items()
        if not _TURNS.isdisjoint(cell for cell in cells if type(cell) is str)
    ]
    starts = [number for number in starts if {"N", "if", "rs"} <= _symbols(sheet.rows[number]).keys()]
    for start, end in pairwise([*starts, math.inf]):
        symbols = _symbols(sheet.rows[int(start)])
        titles = fold(
            " ".join(
                [sheet.name, *(str(cell) for n in range(int(start) - 3, int(start)) for cell in sheet.rows.get(n, ()))]
            )
        )
        model = (
            "CAG14"
            if symbols.keys() & {"rp", "rsr", "ifs"}
            else "SBD11"
            if symbols.keys() & {"p", "vt"}
            else "PVD21"
            if re.search("p(vd|dv)21", titles)
            else "PVD11"
        )
        yield model, _convert(sheet, model, symbols, int(start), end)


def _convert(sheet: Sheet, model: str, symbols: dict[str, int], start: int, end: float) -> Sheet:
    header = list(sheet.rows[start])
    body = {
        number: [*cells, *[None] * (len(header) - len(cells))]
        for number, cells in sheet.rows.items()
        if start < number < end
    }
    # It was kept with decimal commas, among which a point is sometimes a decimal point too.
    mark = decimal_mark(cell for cells in body.values() for cell in cells)
    context = Context("," if mark == "" else mark)
    converted = replace(sheet, rows={start: header}, old_results={})
    meanings = _RESULTS | ({"vr": "required_knee_v"} if model == "CAG14" else {})
    in_ka = "ka" in fold(header[symbols["if"]])
    for number, cells in body.items():
        numbers = {symbol: _number(cells[index], context, symbol) for symbol, index in symbols.items()}
        converted.old_results[number] = [
            (symbol, meanings[symbol], value) for symbol, value in numbers.items() if symbol in meanings and value
        ]
        if any(numbers.values()):
            _convert_row(cells, symbols, numbers, model, in_ka)
        converted.rows[number] = cells
    for symbol, index in symbols.items():
        if symbol in _INPUTS:
            header[index] = _INPUTS[symbol]
        elif symbol in _RESULTS or symbol == "is":
            header[index] = f"Old tool: {header[index]}"
    named = {meaning.key for cell in header if isinstance(cell, str) and (meaning := meaning_of(cell, TABLES[model]))}
    if not named & {"substation", "bus"}:
        for number, cells in converted.rows.items():
            is_data = sum(not is_blank(cell) for cell in cells) > 2
            cells.insert(
                len(header) - (number != start), "bus" if number == start else f"{model} #{number}" if is_data else None
            )
    return converted


def _number(cell: Any, context: Context, symbol: str) -> float | None:
    try:
        is_small_decimal = isinstance(cell, str) and context.mark == "," and re.fullmatch(r"\s*\d\.\d{3}\s*", cell)
        column = _LOOP if symbol in _RESISTANCES else _NUMBER
        number: float | None = parse_cell(cell, column, Context() if is_small_decimal or column is _LOOP else context)
    except BadValue:
        return None
    return number


def _convert_row(
    cells: list[Any], symbols: dict[str, int], numbers: dict[str, float | None], model: str, in_ka: bool
) -> None:
    """What is not a plain number is left, or marked, for the reader to refuse at its cell."""

    def put(symbol: str, value: Any) -> None:
        cells[symbols[symbol]] = value

    if turns := numbers["N"]:
        put("N", f"{format_number(5 * turns, digits=9)}/5")
    if numbers["rs"]:
        put("rs", numbers["rs"])
    if fault := numbers["if"]:
        put("if", fault * 1000 if in_ka and fault < _MOST_KA else fault)  # its “kA” column holds amperes
    if model != "SBD11":
        # Here it is the whole loop, which is two leads in a ground fault.
        for symbol in symbols.keys() & {"rl", "rp"}:
            if (loop_ohm := numbers[symbol]) is not None:
                put(symbol, loop_ohm / 2)
            elif not is_blank(cells[symbols[symbol]]):
                put(symbol, f"{cells[symbols[symbol]]} ?")
    elif "p" in symbols:
        leads, fault_cell = numbers["p"], cells[symbols["if"]]
        put("p", fault_cell if leads == 1 else None if leads == 2 else f"p = {cells[symbols['p']] or '?'}")
        put("if", None if leads == 1 else fault_cell)
