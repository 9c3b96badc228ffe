"""The settings in an engineer's table of relays, which are those in service."""

import re
from typing import Any

from xlcoord.core.columns import amperes
from xlcoord.core.rounding import tidy
from xlcoord.core.text import Text, fold, literal
from xlcoord.overcurrent.models import Model
from xlcoord.reading.grid import Unclear
from xlcoord.reading.own.columns import PICKUPS
from xlcoord.reading.own.currents import SCALES, Current, CurrentColumn, Relay, is_off, read_current
from xlcoord.reading.own.delays import read_delays
from xlcoord.reading.own.draft import Draft
from xlcoord.reading.own.models import read_models
from xlcoord.reading.own.questions import ask_what_is_left
from xlcoord.reading.own.stages import join_stage_rows, order_high_stages
from xlcoord.reading.own.vocabulary import Term, tags_of
from xlcoord.tables.cells import as_text

_Typed = dict[int, tuple[Term, dict[int, Any]]]  # by column: what its heading says, and its cells by row
_NUMBER = amperes(literal(""), literal(""))


def work_out_settings(draft: Draft, own_models: set[str]) -> None:
    join_stage_rows(draft)
    _set_aside_bare_cts(draft)
    models = read_models(draft, own_models)
    relays = {number: _relay(draft, number) for number in draft.devices}
    pickup_columns = _columns(draft, PICKUPS)
    current_columns = pickup_columns | _columns(draft, ("instantaneous",))
    for index in draft.by_key.get("ct_primary", ()):
        draft.note(index, Text("own.no_ct_secondary"))
    if not draft.has("existing_tap", "existing_pickup_a"):
        pickups = _read_currents(draft, pickup_columns, "existing_pickup_a", relays)
        _add_taps(draft, pickups, relays, models)
        relays |= {number: relays[number]._replace(pickup_a=each.amperes) for number, each in pickups.items()}
    if draft.stages:
        _read_stage_rows(draft, pickup_columns, relays)
    elif not draft.has("existing_instantaneous_a"):
        _read_currents(draft, _columns(draft, ("instantaneous",)), "existing_instantaneous_a", relays)
    read_delays(draft)
    _read_third_stages(draft, current_columns, relays)
    ask_what_is_left(draft)


def _set_aside_bare_cts(draft: Draft) -> None:
    """One number may be a CT's turns or its primary amperes. Beside SEL's names or models it is surely the turns."""
    for index in draft.by_key.get("ct_ratio", [])[:1]:
        cells = [as_text(cell).strip() for cell in draft.column(index).values() if not is_off(cell)]
        if cells and all(re.fullmatch(r"\d+(\.0)?", cell) for cell in cells):
            is_sel = any("SEL" in tags_of(heading)[0] for heading in draft.found.header.headings.values())
            models = [fold(as_text(cell)) for cell in draft.cells("model").values()]
            is_sel = is_sel or (bool(models) and all(re.match(r"sel\d", each) for each in models))
            draft.by_key["ct_turns" if is_sel else "ct_number"].append(draft.by_key["ct_ratio"].pop(0))
            draft.note(index, Text("own.ct_is_one_number", heading=draft.heading(index)))


def _relay(draft: Draft, number: int) -> Relay:
    element = draft.value("element", number)
    if ratio := draft.value("ct_ratio", number):
        return Relay(ratio.primary, ratio.secondary, element == "ground")
    turns = draft.value("ct_turns", number, _NUMBER)
    return Relay(draft.value("ct_primary", number, _NUMBER), None, element == "ground", turns=turns)


def _columns(draft: Draft, terms: tuple[str, ...]) -> _Typed:
    indexes = sorted(index for term in terms for index in draft.by_key.get(term, ()))
    return {index: (draft.found.term(index), draft.column(index)) for index in indexes}


def _in_stage_rows(draft: Draft, columns: _Typed, stages: dict[int, int]) -> _Typed:
    return {
        index: (term._replace(key="instantaneous"), dict.fromkeys(draft.devices) | draft.stage_column(index, stages))
        for index, (term, _) in columns.items()
    }


def _read_stage_rows(draft: Draft, pickups: _Typed, relays: dict[int, Relay]) -> None:
    """Their currents stand under the pickup's headings."""
    typed = _in_stage_rows(draft, pickups, draft.stages)
    for index, (term, cells) in _columns(draft, ("instantaneous",)).items():
        own = draft.stage_column(index, draft.stages)
        typed[index] = term, cells | {number: cell for number, cell in own.items() if not is_off(cell)}
    _read_currents(draft, typed, "existing_instantaneous_a", relays)
    _, currents = draft.added.get("existing_instantaneous_a", (0, {}))
    for number, cell in currents.items():
        if isinstance(cell, Unclear) and number in draft.stages:
            cell.why = Text("own.in_row", number=draft.stages[number], why=cell.why)


def _read_third_stages(draft: Draft, currents: _Typed, relays: dict[int, Relay]) -> None:
    typed = {i: (term._replace(key="instantaneous"), cells) for i, (term, cells) in _columns(draft, ("third",)).items()}
    if draft.third_stages:
        typed |= _in_stage_rows(draft, currents, draft.third_stages)
    if typed and not draft.has("stage_a", "stage_s"):
        _read_currents(draft, typed, "stage_a", relays)
        index, cells = draft.added["stage_a"]
        order_high_stages(draft, {number: cell for number, cell in cells.items() if cell is not None}, index)


def _read_currents(draft: Draft, typed: _Typed, key: str, relays: dict[int, Relay]) -> dict[int, Current]:
    """Adds the column `key`, in primary amperes."""
    if not (indexes := list(typed)):
        return {}
    columns = [CurrentColumn(*typed[index], relays, draft.context(index)) for index in indexes]
    read = {number: read_current(columns, number, cell) for number, cell in typed[indexes[0]][1].items()}
    currents = {number: each for number, each in read.items() if isinstance(each, Current)}
    scales = [SCALES[scale] for scale in dict.fromkeys(each.scale for each in currents.values())]
    if len(columns) == 1 and columns[0].inferred - {"primary"}:
        draft.note(indexes[0], Text("own.scale_inferred", heading=draft.heading(indexes[0]), scales=scales))
    cells = read | {number: each.amperes for number, each in currents.items()}
    draft.add(key, cells, *indexes, how=literal("{scales}", scales=scales) if len(columns) == 1 else "")
    delay = "third_delay" if key == "stage_a" else "instantaneous_delay_s"
    if columns[0].delays and not draft.has(delay):
        draft.add(delay, columns[0].delays, indexes[0])
    return currents


def _add_taps(
    draft: Draft, pickups: dict[int, Current], relays: dict[int, Relay], models: dict[int, Model | None]
) -> None:
    """Primary amperes are often rounded, so a relay with taps of its own is left to take the nearest."""
    taps = {}
    for number, pickup in pickups.items():
        primary_a, secondary_a = relays[number][:2]
        model = models.get(number)
        if primary_a and secondary_a and pickup.amperes and (number not in models or pickup.scale != "primary"):
            is_percent = draft.table.columns["existing_tap"].unit == "%" or bool(model and model.percent)
            taps[number] = tidy(pickup.amperes / primary_a * (100 if is_percent else secondary_a))
    if taps:
        origin, primary = draft.added["existing_pickup_a"]
        draft.add("existing_pickup_a", {number: primary[number] for number in primary.keys() - taps.keys()}, origin)
        draft.add("existing_tap", taps, origin)
        draft.uses |= {
            i: use._replace(key="existing_tap") for i, use in draft.uses.items() if use.key == "existing_pickup_a"
        }
