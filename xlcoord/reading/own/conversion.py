"""Read an engineer's table as the template's: one row for each element of each device."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from xlcoord.core.results import Problem
from xlcoord.core.text import Text, fold, name_key
from xlcoord.reading.grid import cell_at, fill_merged_down, is_blank
from xlcoord.reading.headers import RESULT, is_data
from xlcoord.reading.own.cells import work_out_cells
from xlcoord.reading.own.columns import CURRENTS, Found, has_relays, own_meaning
from xlcoord.reading.own.currents import is_off
from xlcoord.reading.own.delays import convert_cycles
from xlcoord.reading.own.draft import Draft
from xlcoord.reading.own.mapping import Mapping
from xlcoord.reading.own.settings import work_out_settings
from xlcoord.reading.own.stages import apply_switches
from xlcoord.reading.own.states import apply_outages, ask_at_settings, sort_out_outages, sort_out_states
from xlcoord.reading.own.vocabulary import element_named, tags_of
from xlcoord.reading.table_reader import give_up, read_table
from xlcoord.study import Study
from xlcoord.tables.cells import as_text

_SETTINGS = (*CURRENTS, "existing_dial")
_OF_THE_DEVICE = ("substation", "name", "feeder", "upstream", "kv", "model", "bus", "branch", "scenario", "load_a")
# What a ground element shares with the phases.
_UNLESS_ITS_OWN = ("ct_ratio", "ct_primary", "ct_secondary", "curve", "fast_curve", "fast_shots", "slow_shots")


def read_own_table(found: Found, mapping: Mapping, study: Study, substation: str = "") -> None:
    """`substation` is for a table that has no such column."""
    fill_merged_down(found.sheet, found.header.last_row)
    if problem := next(_layout_problems(found, mapping), None):
        give_up(found.sheet, found.table.key, problem, study)
        return
    outages = sort_out_outages(found, mapping, study)
    frequency = study.setting_rows.get("frequency_hz")
    hertz = study.settings.frequency_hz if frequency and frequency.values and not frequency.problems else None
    proposals = sort_out_states(found, mapping, study)
    for draft in _drafts(found, mapping):
        if substation and not draft.has("substation"):
            draft.add("substation", dict.fromkeys(draft.devices, substation))
        elif not draft.has("substation") and "substation" in found.table.columns and (titles := _substations(found)):
            draft.add("substation", titles)
        apply_switches(draft)
        draft.prefer()
        ask_at_settings(draft, proposals)
        apply_outages(draft, outages)
        convert_cycles(draft, hertz)
        work_out_cells(draft)
        if has_relays(found.table):
            work_out_settings(draft, {fold(row.text("model")) for row in study.rows("Models")})
        draft.note_unread()
        sheet, header = draft.finish()
        read_table(sheet, found.table, study, header)
        study.notes += [note for note in draft.notes if note not in study.notes]


def _layout_problems(found: Found, mapping: Mapping) -> Iterator[Problem]:
    sheet, header = found.sheet, found.header
    for number, cells in found.body.items():
        meanings = [own_meaning(mapping.headings, each, found.table) for each in cells if type(each) is str and each]
        if not (any(map(is_data, cells)) or _is_header_again(found, cells)) and sum(map(bool, meanings)) > 2:
            message = Text("reading.row_gives_other_headings", number=header.last_row)
            yield Problem(sheet.name, sheet.address(0, number), message)
        if sheet.delimiter == "," and (spill := _spill(found, number, cells)) is not None:
            yield Problem(sheet.name, sheet.address(spill, number), Text("reading.line_more_fields_header"))


def _spill(found: Found, number: int, cells: list[Any]) -> int | None:
    """The first field beyond the header's, as an unquoted comma makes."""
    if found.sheet.turned:
        first = cell_at(cells, min(found.header.meanings))
        return next((i for i, cell in enumerate(cells) if cell is not None), None) if first is None else None
    width = max(len(found.sheet.rows[each]) for each in (found.header.first_row, found.header.last_row))
    return width if len(cells) > width else None


def _is_header_again(found: Found, cells: list[Any]) -> bool:
    rows = (found.sheet.rows[number] for number in (found.header.first_row, found.header.last_row))
    return _words(cells) in map(_words, rows)


def _words(cells: list[Any]) -> dict[int, str]:
    return {index: name_key(as_text(cell)) for index, cell in enumerate(cells) if not is_blank(cell)}


def _drafts(found: Found, mapping: Mapping) -> Iterator[Draft]:
    """The table; and its ground elements apart, if they stand beside the phases in one row."""
    meanings = found.header.meanings
    numbers = [number for number, cells in found.body.items() if not _is_header_again(found, cells)]
    ground = {i for i in meanings if found.term(i).element == "ground" and meanings[i].key not in _OF_THE_DEVICE}
    phase = meanings.keys() - ground
    has_ground, has_phase = (any(meanings[i].key in _SETTINGS for i in each) for each in (ground, phase))
    if "element" not in found.table.columns or "upstream" not in found.table.columns:
        yield _draft(found, set(meanings), numbers, mapping)
        return
    if has_phase or not has_ground:
        draft = _draft(found, phase, numbers, mapping)
        if not has_ground:
            draft.others -= ground  # they stay the user's own
        if not draft.has("element") and "ground" in (elements := _elements_by_title(found)).values():
            draft.add("element", {number: elements[number] for number in draft.devices})
        yield draft
    if has_ground:
        own = {meanings[index].key for index in ground}
        own |= {"ct_ratio", "ct_primary", "ct_secondary"} if own & {"ct_ratio", "ct_primary"} else set()
        shared = {
            index
            for index in phase
            if (key := meanings[index].key) != "load_a"
            and (key in _OF_THE_DEVICE or (key in _UNLESS_ITS_OWN and key not in own and not found.term(index).element))
        }
        settings = [index for index in ground if meanings[index].key in _SETTINGS]
        rows = [n for n in numbers if not all(is_off(cell_at(found.sheet.rows[n], index)) for index in settings)]
        draft = _draft(found, ground | shared if has_phase else set(meanings), rows, mapping)
        unknown = {index: tags_of(words)[0] for index, words in found.header.headings.items() if index not in meanings}
        draft.others |= {index for index, tags in unknown.items() if has_phase and "ground" not in tags}
        draft.add("element", dict.fromkeys(draft.devices, "ground"))
        draft.by_key.pop("element", None)
        yield draft


def _draft(found: Found, indexes: set[int], numbers: list[int], mapping: Mapping) -> Draft:
    header = replace(found.header, meanings=dict(found.header.meanings))
    draft = Draft(replace(found, header=header), indexes, numbers, mapping)
    draft.others -= {index for index, meaning in header.meanings.items() if meaning.key == RESULT}
    draft.add_constants()
    return draft


def _elements_by_title(found: Found) -> dict[int, str]:
    """By row: the element that the sheet's name, or the last title that names one, gives."""
    element = element_named(found.sheet.name) or "phase"
    return {number: (element := element_named(title) or element) for number, title in found.titles()}


def _substations(found: Found) -> dict[int, str]:
    """By row: the last title that names a substation, if several do."""
    titles = {number: title for number, title in found.titles() if "substation" in tags_of(title)[0]}
    name = ""
    by_row = {number: (name := titles.get(number, name)) for number in found.sheet.rows}
    return {number: name for number, name in by_row.items() if number not in titles} if len(titles) > 1 else {}
