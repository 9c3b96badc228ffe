"""Cells that engineers type otherwise than the template takes them, in any kind of table."""

import math
import re
from typing import Any

from xlcoord.core.columns import BadValue, Column
from xlcoord.core.text import Text, fold, literal, name_key
from xlcoord.reading.grid import Unclear, is_blank
from xlcoord.reading.own.columns import POWERS
from xlcoord.reading.own.currents import is_off, without_remark
from xlcoord.reading.own.draft import Draft
from xlcoord.reading.own.vocabulary import element_in
from xlcoord.reading.values import Context, parse_cell
from xlcoord.tables.cells import as_text

_LEAST_FAULT_A = 100  # below this, a fault with no unit may be in kA
_MOST_LEVEL_MVA = 1000  # up to this, a “fault level” with no unit may be in MVA
_X_R = Column(literal(""), literal(""), positive=True, most=1000)
_OF_EVERY_ELEMENT = ("name", "kv", "model", "upstream", "ct_ratio", "ct_primary", "ct_secondary")


def work_out_cells(draft: Draft) -> None:
    _fill_down(draft)
    _name_choices(draft)
    _join_ratios(draft)
    _join_links(draft)
    _ask_fault_units(draft)
    _convert_powers(draft)
    _convert_x_r(draft)


def _fill_down(draft: Draft) -> None:
    """A substation is typed once over its devices, and a device once over its elements."""
    names = draft.cells("name") if draft.by_key.get("element") else {}
    continued = [number for number, name in names.items() if is_blank(name)]
    for key in ("substation", *_OF_EVERY_ELEMENT):
        above = None
        for number, cell in draft.cells(key).items() if draft.by_key.get(key) else ():
            if is_blank(cell) and (key == "substation" or number in continued):
                draft.put(draft.by_key[key][0], number, above)
            else:
                above = cell


def _name_choices(draft: Draft) -> None:
    for index in draft.by_key.get("element", ()):
        for number, cell in draft.column(index).items():
            if element := element_in(as_text(cell)):
                draft.put(index, number, element)
    for index in draft.by_key.get("direction", ()):
        for number, cell in draft.column(index).items():
            if is_off(cell) or re.match("non?dir|sindir", fold(as_text(cell))):
                draft.put(index, number, None)


def _join_ratios(draft: Draft) -> None:
    for key in ("ct_ratio", "vt_ratio"):
        sides = [draft.by_key.get(f"{key[:2]}_{side}", []) for side in ("primary", "secondary")]
        if [len(each) for each in sides] == [1, 1] and not draft.has(key):
            primary, secondary = (draft.column(each[0]) for each in sides)
            unit = 1000 if draft.found.header.meanings[sides[0][0]].unit.startswith("k") else 1
            draft.add(key, {n: _ratio(primary[n], secondary[n], unit) for n in primary}, sides[0][0], sides[1][0])
        for index in draft.by_key.get(key, ()):
            for number, cell in draft.column(index).items():
                if type(cell) is str and cell:
                    draft.put(index, number, _bare_ratio(cell))


def _bare_ratio(cell: str) -> str:
    """
    >>> [_bare_ratio(each) for each in ("400:5 (80)", "150/1, 5P20", "400/5-5 A", "400/1/1", "400/5/1")]
    ['400:5', '150/1', '400/5', '400/1', '400/5/1']
    """
    ratio = re.sub(r"[,;]?\s+(5P|10P|C)\d+$", "", without_remark(cell))
    return re.sub(r"^([\d.,]+\s*[/:]\s*([15]))(\s*[-/]\s*\2)+\s*A?$", r"\1", ratio)


def _ratio(primary: Any, secondary: Any, factor: int) -> Any:
    if is_blank(primary) and is_blank(secondary):
        return None
    if factor != 1 and re.fullmatch(r"\d+([.,]\d+)?", as_text(primary).strip()):
        primary = factor * float(as_text(primary).replace(",", "."))
    return "/".join("?" if is_blank(side) else as_text(side) for side in (primary, secondary))


def _join_links(draft: Draft) -> None:
    if draft.has("link_size"):
        sizes, speeds = draft.cells("link_size"), draft.cells("link_speed")
        links = {number: as_text(sizes[number]).strip(" A") + as_text(speeds[number]).strip() for number in sizes}
        draft.add("link", links, *draft.by_key["link_size"], *draft.by_key["link_speed"])


def _ask_fault_units(draft: Draft) -> None:
    for index in (*draft.by_key.get("fault_max_a", ()), *draft.by_key.get("fault_min_a", ())):
        meaning = draft.found.header.meanings[index]
        if meaning.unit or not meaning.words:
            continue
        sizes = {
            number: size for number, cell in draft.column(index).items() if (size := _whole_part(cell)) is not None
        }
        is_level = re.search("level|nivel|scc", name_key(meaning.words))
        may_be_power = is_level and max(sizes.values(), default=0) <= _MOST_LEVEL_MVA
        for number, cell in draft.column(index).items():
            if number in sizes and (may_be_power or sizes[number] < _LEAST_FAULT_A):
                why = Text("own.amperes_or_ka") if sizes[number] < _LEAST_FAULT_A else Text("own.amperes_or_mva")
                draft.put(index, number, Unclear(cell, why(value=as_text(cell))))


def _whole_part(cell: Any) -> int | None:
    """Of a number with no unit, unless its mark may be a thousands separator."""
    if type(cell) is float:
        return int(cell) if math.isfinite(cell) else None
    parts = re.fullmatch(r"(\d{1,9})(?:[.,](?!\d{3}$)\d+)?", as_text(cell).strip())
    return int(parts[1]) if parts else None


def _convert_powers(draft: Draft) -> None:
    """A three-phase fault or load in MVA, as amperes at the row's voltage."""
    for key in ("fault_max_a", "fault_min_a", "fault_3ph_a", "load_a"):
        for index in list(draft.by_key.get(key, ())):
            unit = draft.found.header.meanings[index].unit
            if unit in POWERS and (len(draft.by_key[key]) > 1 or not draft.has("kv")):
                draft.by_key[key].remove(index)
                why = Text("own.unused_column") if draft.has(key) else Text("own.power_not_used")
                draft.note(index, why(heading=draft.heading(index)))
            elif unit in POWERS:
                cells = {n: _amperes(draft, index, n, cell) for n, cell in draft.column(index).items()}
                draft.add(key, cells, index, how=unit)


def _amperes(draft: Draft, index: int, number: int, cell: Any) -> Any:
    unit, kv = draft.found.header.meanings[index].unit, draft.value("kv", number)
    try:
        power = parse_cell(cell, Column(literal(""), literal(""), unit, positive=True), draft.context(index))
    except BadValue as error:
        return Unclear(cell, error.text)
    if power is not None and not kv:
        return Unclear(cell, Text("own.power_needs_voltage", value=power, unit=unit))
    return power and round(power * (1000 if unit == "MVA" else 1) / (math.sqrt(3) * kv), 1)


def _convert_x_r(draft: Draft) -> None:
    """As a transformer's resistance or a source's R/X, in the rows that do not give that."""
    key = "rx_ratio" if "rx_ratio" in draft.table.columns else "r_percent"
    for index in draft.by_key.get("x_r", [])[:1]:
        cells = {number: draft.value(key, number) for number in draft.devices}
        given = draft.cells(key)
        for number, cell in draft.column(index).items():
            if cells[number] is None:
                is_bad = not is_off(given.get(number))
                cells[number] = given[number] if is_bad else _from_x_r(draft, key, number, cell)
        draft.add(key, cells, index, *draft.by_key.get(key, ()))
        draft.uses[index] = draft.uses[index]._replace(unit="X/R")


def _from_x_r(draft: Draft, key: str, number: int, cell: Any) -> Any:
    try:
        x_r = parse_cell(cell, _X_R, Context(draft.mark))
        whole = 1 if key == "rx_ratio" else draft.value("z_percent", number)
        if x_r is None or whole is None:
            return None
        return round(whole / math.hypot(_X_R.check(x_r), key == "r_percent"), 6)
    except BadValue as error:
        return Unclear(f"X/R {as_text(cell)}", error.text)
