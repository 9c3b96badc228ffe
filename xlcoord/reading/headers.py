"""Find a table's header under any titles, and tell which column each heading means."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, lru_cache
from itertools import islice
from typing import Any, NamedTuple

from xlcoord.core.columns import Column
from xlcoord.core.rows import Use, heading_to_type
from xlcoord.core.text import LANGUAGES, Text, fold, literal, nearest
from xlcoord.reading.grid import Sheet, cell_at, is_blank
from xlcoord.reading.numbers import CYCLES, is_unit, unit_factor
from xlcoord.tables.cells import as_text
from xlcoord.tables.sheets import LINK_HEADING
from xlcoord.tables.table import Table

RESULT = "(result)"
_ROWS_SEARCHED = 40
_WITH_UNIT = (
    re.compile(r"(.*?)\s*[(\[]\s*(?:in |en )?([^()\[\]]*)[)\]]\W*", re.S),
    re.compile(r"(.*?)[\s_,]+(?:in |en )?([^\s_]+)", re.S),
)
_ARTICLE = re.compile(r" (del|de la|de|a) ")
_KEY_UNIT = re.compile(r"_(ohm_per_km|a|ka|v|kv|ohm|m|km|s|c|mva|kva|percent|deg)$")


class Meaning(NamedTuple):
    key: str  # a column key, or RESULT
    unit: str = ""  # as typed in the heading, when it is not the column's own
    factor: float | None = 1.0  # None when that unit does not suit the column
    words: str = ""  # of a heading that is not the template's


MeaningOf = Callable[[str, Table], Meaning | None]


@dataclass
class Header:
    first_row: int
    last_row: int
    headings: dict[int, str] = field(default_factory=dict)
    meanings: dict[int, Meaning] = field(default_factory=dict)
    spent: dict[int, Use] | None = None  # of an engineer's own table: the columns that were worked into added ones

    @property
    def keys(self) -> set[str]:
        return {meaning.key for meaning in self.meanings.values()} - {RESULT}


@cache
def _names(table: Table) -> tuple[dict[str, str], dict[str, str]]:
    """Column keys by folded whole heading, and by folded heading without its unit."""
    whole = {fold(LINK_HEADING): RESULT}
    bare: dict[str, str] = {}
    for output in table.outputs:  # where an input shares a result's key, the key means the input
        whole |= {fold(name): RESULT for name in (output.key, *map(output.heading, LANGUAGES))}
    for key, column in table.columns.items():
        bare |= {fold(_ARTICLE.sub(" ", column.label.render("es"))): key}
        bare |= {fold(name): key for name in (*column.aliases, _KEY_UNIT.sub("", key))}
    for key, column in table.columns.items():
        whole |= {fold(name): key for name in (key, *map(column.heading, LANGUAGES))}
        bare |= {fold(name): key for name in (key, *column.label.spellings)}
    return whole, bare


def _adds_percent(heading: str, column: Column | None) -> bool:
    """Folding drops the sign, and would make “Existing tap (%)” the tap in amperes."""
    is_percent = heading.rstrip(")] ").endswith("%")
    return is_percent and column is not None and column.kind == "number" and "%" not in column.heading("en")


@lru_cache(maxsize=16384)
def meaning_of(heading: str, table: Table) -> Meaning | None:
    whole, bare = _names(table)
    if fold(heading) in whole and not _adds_percent(heading, table.columns.get(whole[fold(heading)])):
        return Meaning(whole[fold(heading)])
    for pattern in _WITH_UNIT:
        parts = pattern.fullmatch(heading)
        if parts and (key := bare.get(fold(parts[1]))):
            column = table.columns[key]
            if key.endswith("dial") and (unit_factor(parts[2], "ms") == 1 or CYCLES.fullmatch(parts[2])):
                return Meaning(key, parts[2], None)  # a definite-time dial is in seconds
            if not column.unit and (pattern is _WITH_UNIT[0] or is_unit(parts[2])):
                return Meaning(key, "%", 0.01) if parts[2] == "%" else Meaning(key)
            # A Windows code page has no Ω, and saves it as one of these.
            unit = re.sub(r"^[?O](?=/|$)", "Ω", parts[2]) if "Ω" in column.unit else parts[2]
            if pattern is _WITH_UNIT[0] or unit_factor(unit, column.unit):
                return Meaning(key, unit, unit_factor(unit, column.unit))
    return Meaning(bare[fold(heading)]) if fold(heading) in bare else None


def misspelling_of(heading: str, table: Table) -> str | None:
    """The key of the column that an unknown heading is close to."""
    whole, bare = _names(table)
    names = {name: key for name, key in (whole | bare).items() if key != RESULT and len(name) > 3}
    match = nearest(heading, names, cutoff=0.8)
    return names[match] if match else None


def unit_in(heading: str) -> str:
    """
    >>> [unit_in(each) for each in ("Icc [kA]", "delay_ms", "Retardo en ciclos", "Fault (new)", "Phase A")]
    ['kA', 'ms', 'ciclos', '', '']
    """
    for pattern in _WITH_UNIT:
        unit = parts[2] if (parts := pattern.fullmatch(heading)) else ""
        if (is_unit(unit) or CYCLES.fullmatch(unit)) and (pattern is _WITH_UNIT[0] or len(unit) > 1 or unit == "%"):
            return unit
    return ""


def mended_heading(typed: str, key: str, column: Column) -> Text | str:
    """What to type for a misspelt heading. It keeps the unit, so that the values keep their meaning."""
    unit = unit_in(typed)
    if not unit or unit_factor(unit, column.unit) == 1:
        return heading_to_type(key, column)
    return literal("{label} ({unit})", label=column.label, unit=unit)


def find_header(sheet: Sheet, table: Table, meaning: MeaningOf = meaning_of) -> Header | None:
    """The row, or pair of rows, that names the most columns."""
    best, previous = None, 0
    for number in islice(sheet.rows, _ROWS_SEARCHED):
        if best and previous > best.last_row and _is_full(best, table):
            break
        previous, cells, below = number, sheet.rows[number], sheet.rows.get(number + 1, [])
        may_be_double = bool(below) and not any(map(is_data, below))
        if not may_be_double and 2 * sum(map(is_data, cells)) > sum(not is_blank(cell) for cell in cells):
            continue
        top = _words(sheet, number)
        candidates = [Header(number, number, top, {i: each for i in top if (each := meaning(top[i], table))})]
        if may_be_double:
            candidates.append(_double(sheet, number, top, table, meaning))
        for header in candidates:
            if len(header.keys) >= 2 and (best is None or _score(header) > _score(best)):
                best = header
    return best


def _is_full(header: Header, table: Table) -> bool:
    return len(header.keys) >= len(table.main) / 2


def _score(header: Header) -> tuple[int, int, int, int]:
    units = sum(bool(meaning.unit) for meaning in header.meanings.values())
    proposals = sum(meaning.key == RESULT and bool(meaning.words) for meaning in header.meanings.values())
    return len(header.keys), units, proposals, header.first_row - header.last_row


def is_data(cell: Any) -> bool:
    return not is_blank(cell) and (not isinstance(cell, str) or bool(re.fullmatch(r"[-+\d.,/: ]*\d[\d.,/: ]*", cell)))


def _words(sheet: Sheet, number: int) -> dict[int, str]:
    """A row's text by column, with a merged cell's text in each column it spans."""
    words = {i: " ".join(as_text(cell).split()) for i, cell in enumerate(sheet.rows[number]) if not is_blank(cell)}
    for merge in sheet.merges:
        if merge.first_row == number and not is_blank(cell_at(sheet.rows[number], merge.first_column)):
            span = range(merge.first_column, min(merge.last_column, merge.first_column + 50) + 1)
            words |= dict.fromkeys(span, words[merge.first_column])
    return words


@lru_cache(maxsize=4096)
def _name_and_unit(words: str) -> tuple[str, str]:
    """
    >>> _name_and_unit("Cable (pies)"), _name_and_unit("En km"), _name_and_unit("Fault (new)")
    (('Cable', 'pies'), ('', 'km'), ('Fault (new)', ''))
    """
    if is_unit(alone := re.sub(r"(?i)^(in|en) ", "", words.strip("()[]"))):
        return "", alone
    parts = _WITH_UNIT[0].fullmatch(words) or re.fullmatch(r"(.*?),? (?:in|en) (\S+)", words)
    return (parts[1], parts[2]) if parts and is_unit(parts[2]) else (words, "")


def _double(sheet: Sheet, number: int, top: dict[int, str], table: Table, meaning: MeaningOf) -> Header:
    header, bottom = Header(number, number + 1), _words(sheet, number + 1)
    merged = {merge.last_column for merge in sheet.merges if merge.first_row == number}
    group = ""
    for index in sorted(top.keys() | bottom.keys()):
        group, lower = top.get(index, group), bottom.get(index, "")  # a group's name may be typed over its first column
        (upper_name, upper_unit), (name, unit) = _name_and_unit(group), _name_and_unit(lower)
        if unit and not name:
            options = [f"{top.get(index, '')} ({unit})", lower]
        else:
            names, unit = [f"{upper_name} {name}", f"{name} {upper_name}", name], unit or upper_unit
            options = [f"{each} ({unit})" for each in names if unit]
            options += [f"{upper_name} {lower}", f"{lower} {upper_name}", lower, top.get(index, "")]
        group *= bool(upper_name) and index not in merged  # a unit alone speaks for its own column
        header.headings[index] = f"{top.get(index, '')} {lower}".strip()
        if found := next(filter(None, (meaning(option.strip(), table) for option in options if option)), None):
            header.meanings[index] = found
    return header
