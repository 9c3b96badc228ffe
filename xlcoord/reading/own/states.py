"""Rows that a table marks as proposed or as past, which are not the settings in service."""

import re
from collections.abc import Iterable
from typing import Any

from xlcoord.core.results import Problem
from xlcoord.core.text import Text, name_key
from xlcoord.reading.grid import Unclear, cell_at, is_blank
from xlcoord.reading.headers import RESULT
from xlcoord.reading.own.columns import CURRENTS, IGNORED, Found
from xlcoord.reading.own.currents import is_off
from xlcoord.reading.own.draft import Draft
from xlcoord.reading.own.mapping import Mapping
from xlcoord.reading.own.vocabulary import state_in
from xlcoord.study import Study
from xlcoord.tables.cells import as_text

# By a row's state, those of its device's other rows that put it out of service. “As left” is existing.
_GIVES_WAY_TO = {"found": {"existing"}, "proposed": {"existing", "found", ""}}
_IN_BRACKETS = re.compile(r"\(([^()]*)\)\s*$")
_TYPED_ONCE = ("substation", "name", "bus", "kv", "model", "upstream", "ct_ratio", "ct_primary", "ct_secondary")


def _sheet_mark(found: Found) -> str:
    titles = (title for number, title in found.titles() if number < found.header.first_row)
    return next(filter(state_in, (found.sheet.name, *titles)), "")


def sheet_rank(found: Found) -> int:
    """Above 0 where its name or title says that another sheet may hold the settings in service."""
    return len(_GIVES_WAY_TO.get(state_in(_sheet_mark(found)), ()))


def _marks(found: Found, mapping: Mapping) -> dict[int, str]:
    """By row, the words that give its state: in a column of their own, or in titles between the rows."""

    def mark(cell: Any) -> str:
        words = mapping.cells.get(name_key(cell), cell) if type(cell) is str else ""
        return next(filter(state_in, (words.strip(), *_IN_BRACKETS.findall(words))), "")

    body, meanings, names = found.body, found.header.meanings, found.with_key("name")
    free = [i for i, each in meanings.items() if each.key == RESULT and each != IGNORED]
    for index in (*sorted({*range(max(found.header.headings) + 1)} - meanings.keys()), *free, *names):
        marks = {n: mark(cell_at(cells, index)) for n, cells in body.items() if sum(map(bool, cells)) > 1}
        states = set(map(state_in, filter(None, marks.values())))
        if states - {"existing"}:
            above = ""
            for number, words in marks.items():  # it may be typed once over a device's rows, or over a block
                is_continued = len(states) > 1 or all(is_blank(cell_at(body[number], each)) for each in names)
                above = marks[number] = above if is_continued and is_blank(cell_at(body[number], index)) else words
            return marks
    titles = {number: mark(title) for number, title in found.titles()}
    above = ""
    marks = {number: (above := words or above) for number, words in titles.items()}
    return {number: marks[number] for number in body} if any(map(titles.get, body)) else {}


def sort_out_states(found: Found, mapping: Mapping, study: Study) -> dict[int, str]:
    """Leaves out the rows that another of the same device outranks. Returns the proposals that are left, by row."""
    sheet, marks = found.sheet, _marks(found, mapping)
    if not marks and state_in(title := _sheet_mark(found)) == "proposed":
        study.notes.append(Problem(sheet.name, None, Text("own.titled_proposed", words=title)))
    titles = dict(found.titles()) if marks else {}
    states = {number: state_in(words) for number, words in marks.items() if not titles[number]}
    devices = _devices(found, states)
    given = {(devices[number], state) for number, state in states.items()}
    left_out = [n for n in states if any((devices[n], each) in given for each in _GIVES_WAY_TO.get(states[n], ()))]
    if left_out:
        message = Text("own.not_in_service", words=list(dict.fromkeys(marks[number] for number in left_out)))
        study.notes.append(Problem(sheet.name, sheet.address(min(found.header.meanings), left_out[0]), message))
        study.other_sheets.setdefault(f"_{sheet.name}", sheet.rows)  # kept as typed, under a name that is not read
        found.keep_rows(sheet.rows.keys() - left_out)
    return {number: marks[number] for number, state in states.items() if state == "proposed"}


def _unless_state(brackets: re.Match[str]) -> str:
    return "" if state_in(brackets[1]) else brackets[0]


def _devices(found: Found, numbers: Iterable[int]) -> dict[int, tuple[str, ...]]:
    """What names each row. One with no name gets what was typed once, since the row above it may be left out."""
    names, devices = found.with_key("name") or found.with_key("bus"), {}
    above: dict[int, Any] = {}
    for number in numbers:
        cells = found.sheet.rows[number]
        is_continued = all(is_blank(cell_at(cells, index)) for index in names)
        for index in found.with_key(*_TYPED_ONCE):
            cells += [None] * (index + 1 - len(cells))
            if is_blank(cells[index]) and (is_continued or found.header.meanings[index].key == "substation"):
                cells[index] = above.get(index)
            above[index] = cells[index]
        words = [as_text(cells[index]) for index in (*found.with_key("substation"), *names)]
        devices[number] = tuple(name_key(_IN_BRACKETS.sub(_unless_state, each)) for each in words if not state_in(each))
    return devices


def ask_about_proposals(draft: Draft, marks: dict[int, str]) -> None:
    """At the first setting of each."""
    keys = [key for key in draft.by_key if key in (*CURRENTS, "link") or key.startswith("existing_")]
    indexes = sorted(index for key in keys for index in draft.by_key[key])
    for number in marks.keys() & draft.devices:
        for index in [each for each in indexes if not is_off(cell_at(draft.rows[number], each))][:1]:
            why = Text("own.marked_proposed", words=marks[number])
            draft.put(index, number, Unclear(draft.rows[number][index], why))
