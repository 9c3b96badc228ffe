"""Rows that a table marks as proposed, past or out of service, which are not the settings in service."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from xlcoord.core.results import Problem
from xlcoord.core.text import Text, fold, name_key
from xlcoord.reading.grid import Unclear, cell_at, is_blank
from xlcoord.reading.headers import RESULT
from xlcoord.reading.own.columns import CURRENTS, IGNORED, Found
from xlcoord.reading.own.currents import is_off
from xlcoord.reading.own.draft import Draft
from xlcoord.reading.own.mapping import Mapping
from xlcoord.reading.own.vocabulary import state_in, tags_of
from xlcoord.study import Study
from xlcoord.tables.cells import as_text

# By a row's state, those of its device's other rows that put it out of service. “As left” is existing.
_GIVES_WAY_TO = {"found": {"existing"}, "proposed": {"existing", "found", ""}}
_IN_BRACKETS = re.compile(r"\(([^()]*)\)\s*$")
_TYPED_ONCE = ("substation", "name", "bus", "kv", "model", "upstream", "ct_ratio", "ct_primary", "ct_secondary")
_OUT = re.compile(
    r"(?i)\b(out[ -]of[ -](service|use)|not in (service|use)|decommissioned|oos|fuera de (servicio|uso)|de baja)$"
    r"|\b(out[ -]of[ -]service|not in service|fuera de servicio)\b"
)
_SPARE = re.compile(r"(?i)(^|[(–-]\s*)(spare( feeder| bay)?|(de |en )?reserva)[\s\d#-]*\)?$")
# These are also said of one stage, or of reclosing.
_DISABLED = re.compile(r"(?i)(^|\()(disabled|inactive|des(habilit|activ)ad[oa]|inactiv[oa])\)?$")
_NO = ("no", "n", "off", "false", "falso")
_OF_THE_ROW = {"switch", "existing", "relay", "feeder", "filler"}
_SETTINGS = (*CURRENTS, "existing_dial", "curve", "existing_tap", "existing_pickup_a", "existing_instantaneous_a")


class Out(NamedTuple):
    """A row's mark of being out of service."""

    words: str
    column: int
    is_sure: bool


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

    body, names = found.body, found.with_key("name")
    for index in (*_free_columns(found), *names):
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


def _words_in(found: Found, mapping: Mapping, index: int) -> dict[int, str]:
    words, cells = mapping.cells, ((number, cell_at(cells, index)) for number, cells in found.body.items())
    typed = {number: as_text(cell).strip() for number, cell in cells if type(cell) in (str, bool)}
    return {number: words.get(name_key(each), each) for number, each in typed.items()} if words else typed


def _free_columns(found: Found) -> list[int]:
    meanings, last = found.header.meanings, max(found.header.headings)
    return [i for i in range(last + 1) if i not in meanings or (meanings[i].key == RESULT and meanings[i] != IGNORED)]


def _is_status(heading: str) -> bool:
    tags, is_known = tags_of(re.sub(r"(?i)\b(state|condition|service status|condici.n|situaci.n)\b", "status", heading))
    return is_known and tags <= _OF_THE_ROW and not tags.isdisjoint(("switch", "existing"))


def marks_of_status(found: Found, mapping: Mapping) -> dict[int, Out | None]:
    """By row, under a heading such as “Status”; None where it says “In service”.

    Among the settings, such a column may speak of only the stage beside it or of the title above it.
    """
    header, marks = found.header, dict[int, Out | None]()
    indexes = [index for index in _free_columns(found) if _is_status(header.headings.get(index, ""))]
    is_plain = len(indexes) == 1 and header.first_row == header.last_row and not found.sheet.turned
    for index in reversed(indexes):
        is_first = all(index < each for each in found.with_key(*_SETTINGS))
        for number, words in _words_in(found, mapping, index).items():
            if _OUT.search(words) or _SPARE.search(words):
                marks[number] = Out(words, index, is_first or is_plain)
            elif _DISABLED.search(words) or fold(words) in _NO:
                marks[number] = Out(f"{header.headings[index]}: {words}", index, is_first)
            elif state_in(words) == "existing":
                marks.setdefault(number, None)
    return marks


def note_outages(found: Found, mapping: Mapping, study: Study) -> None:
    """Every row of the template is checked, whatever the user's own columns say."""
    marks = {number: mark for number, mark in marks_of_status(found, mapping).items() if mark}
    for number, mark in list(marks.items())[:1]:
        message = Text("own.checked_though_out", words=list(dict.fromkeys(each.words for each in marks.values())))
        study.notes.append(Problem(found.sheet.name, found.sheet.address(mark.column, number), message))


def _marks_of_outage(found: Found, mapping: Mapping) -> dict[int, Out]:
    """Those in a name, a remark or a title are not sure."""
    names, marks = found.with_key("name", "feeder"), dict[int, Out | None]()
    first, titles = min(found.header.meanings), dict(found.titles())
    whole = found.sheet.name if _OUT.match(found.sheet.name) or _SPARE.match(found.sheet.name) else ""
    above = ""
    for number, title in titles.items():  # “Spare” alone is an empty bay, and no title
        above = title * bool(_OUT.match(title.strip())) if title else above
        if above or whole:
            marks[number] = Out(above or whole, first, False)
    for index in (*_free_columns(found), *names):
        tags = tags_of(heading := found.header.headings.get(index, ""))[0]
        is_of_row = index in names or not heading or "remark" in tags
        for number, words in _words_in(found, mapping, index).items() if tags.isdisjoint(("instant", "third")) else ():
            if _OUT.search(words) or _SPARE.search(words) or (is_of_row and _DISABLED.search(words)):
                marks[number] = Out(words, index, False)
    marks |= marks_of_status(found, mapping)
    last = None
    for number, cells in found.body.items():  # a mark may be typed once for a device, or be of that element alone
        if not (names and all(is_blank(cell_at(cells, index)) for index in names)):
            last = marks.get(number)
        elif last:
            marks.setdefault(number, last._replace(is_sure=False))
    return {
        n: mark
        for n, mark in marks.items()
        if mark and n in found.sheet.rows and not titles[n] and n > found.header.last_row
    }


def _leave_out(found: Found, marks: dict[int, str], study: Study) -> None:
    sheet = found.sheet
    if marks:
        message = Text("own.not_in_service", words=list(dict.fromkeys(marks.values())))
        study.notes.append(Problem(sheet.name, sheet.address(min(found.header.meanings), min(marks)), message))
        study.other_sheets.setdefault(f"_{sheet.name}", sheet.rows)  # kept as typed, under a name that is not read
        found.keep_rows(sheet.rows.keys() - marks.keys())


def sort_out_outages(found: Found, mapping: Mapping, study: Study) -> dict[int, Out]:
    """Leaves out the devices that are surely out of service, and returns the other marks.

    A network's element stays, since a scenario may put it in service.
    """
    marks = _marks_of_outage(found, mapping)
    sure = {number: each.words for number, each in marks.items() if each.is_sure}
    if "in_service" in found.table.columns or not sure:
        return marks
    titles = dict(found.titles())
    _fill_down(found, [number for number in found.body if not titles[number]])
    _leave_out(found, sure, study)
    return {number: mark for number, mark in marks.items() if number not in sure}


def apply_outages(draft: Draft, marks: dict[int, Out]) -> None:
    marks = {number: marks[number] for number in draft.devices if number in marks}
    whys = {number: Text("own.marked_out", words=mark.words) for number, mark in marks.items()}
    if "in_service" not in draft.table.columns:
        ask_at_settings(draft, whys)
    elif marks:
        cells = dict(draft.cells("in_service"))
        for number in (number for number in marks if is_blank(cells.get(number))):
            cells[number] = "no" if marks[number].is_sure else Unclear(marks[number].words, whys[number])
        own = draft.by_key.pop("in_service", None)
        draft.added["in_service"] = own[0] if own else next(iter(marks.values())).column, cells
        for index in own or ():
            draft.spend(index, "in_service")


def sort_out_states(found: Found, mapping: Mapping, study: Study) -> dict[int, Text]:
    """Leaves out the rows that another of the same device outranks. Returns a question for each proposal left."""
    sheet, marks = found.sheet, _marks(found, mapping)
    if not marks and state_in(title := _sheet_mark(found)) == "proposed":
        study.notes.append(Problem(sheet.name, None, Text("own.titled_proposed", words=title)))
    titles = dict(found.titles()) if marks else {}
    states = {number: state_in(words) for number, words in marks.items() if not titles[number]}
    _fill_down(found, states)
    devices = {number: _device(found, number) for number in states}
    given = {(devices[number], state) for number, state in states.items()}
    left_out = [n for n in states if any((devices[n], each) in given for each in _GIVES_WAY_TO.get(states[n], ()))]
    _leave_out(found, {number: marks[number] for number in left_out}, study)
    return {n: Text("own.marked_proposed", words=marks[n]) for n, state in states.items() if state == "proposed"}


def _unless_state(brackets: re.Match[str]) -> str:
    return "" if state_in(brackets[1]) else brackets[0]


def _name_columns(found: Found) -> list[int]:
    return found.with_key("name") or found.with_key("bus")


def _fill_down(found: Found, numbers: Iterable[int]) -> None:
    """A row with no name gets what was typed once, since the row above it may be left out."""
    names = _name_columns(found)
    above: dict[int, Any] = {}
    for number in numbers:
        cells = found.sheet.rows[number]
        is_continued = all(is_blank(cell_at(cells, index)) for index in names)
        for index in found.with_key(*_TYPED_ONCE):
            cells += [None] * (index + 1 - len(cells))
            if is_blank(cells[index]) and (is_continued or found.header.meanings[index].key == "substation"):
                cells[index] = above.get(index)
            above[index] = cells[index]


def _device(found: Found, number: int) -> tuple[str, ...]:
    """What names a row that has been filled down."""
    cells = found.sheet.rows[number]
    words = [as_text(cells[index]) for index in (*found.with_key("substation"), *_name_columns(found))]
    return tuple(name_key(_IN_BRACKETS.sub(_unless_state, each)) for each in words if not state_in(each))


def ask_at_settings(draft: Draft, questions: dict[int, Text]) -> None:
    """At the first setting of each row."""
    keys = [key for key in draft.by_key if key in (*CURRENTS, "link") or key.startswith("existing_")]
    indexes = sorted(index for key in keys for index in draft.by_key[key])
    for number in questions.keys() & draft.devices:
        for index in [each for each in indexes if not is_off(cell_at(draft.rows[number], each))][:1]:
            if not isinstance(cell := draft.rows[number][index], Unclear):
                draft.put(index, number, Unclear(cell, questions[number]))
