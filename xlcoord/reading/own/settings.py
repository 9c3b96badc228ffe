"""The settings in an engineer's table of relays, which are those in service."""

import math
import re
from typing import Any

from xlcoord.core.columns import BadValue, Column, amperes
from xlcoord.core.rounding import tidy
from xlcoord.core.text import Text, literal
from xlcoord.curves.standard import curve_key
from xlcoord.overcurrent.models import Model
from xlcoord.reading.grid import Unclear, is_blank
from xlcoord.reading.headers import is_data
from xlcoord.reading.numbers import unit_factor, unit_shown
from xlcoord.reading.own.columns import PICKUPS, label_of, likely_key
from xlcoord.reading.own.currents import SCALES, Current, CurrentColumn, Relay, is_off, read_current
from xlcoord.reading.own.draft import Draft
from xlcoord.reading.own.models import read_models
from xlcoord.reading.own.stages import join_stage_rows
from xlcoord.reading.own.vocabulary import Term, tags_of, unit_of
from xlcoord.reading.values import Context, parse_cell
from xlcoord.tables.cells import as_text

_Typed = dict[int, tuple[Term, dict[int, Any]]]  # by column: what its heading says, and its cells by row
_LIKE_A_DIAL = re.compile(r"1?\d[.,]\d{1,3}( ?s)?")
_NUMBER = amperes(literal(""), literal(""))
_SECONDS = Column(literal(""), literal(""), "s", most=3600)


def work_out_settings(draft: Draft, own_models: set[str]) -> None:
    join_stage_rows(draft)
    _set_aside_bare_cts(draft)
    models = read_models(draft, own_models)
    relays = {number: _relay(draft, number) for number in draft.devices}
    pickup_columns = _columns(draft, PICKUPS)
    for index in draft.by_key.get("ct_primary", ()):
        draft.note(index, Text("own.no_ct_secondary"))
    if not draft.has("existing_tap", "existing_pickup_a"):
        pickups = _read_currents(draft, pickup_columns, "existing_pickup_a", relays)
        _add_taps(draft, pickups, relays, models)
        relays |= {number: relays[number]._replace(pickup_a=each.amperes) for number, each in pickups.items()}
    stage_delays = _read_stage_rows(draft, pickup_columns, relays) if draft.stages else []
    if not draft.has("existing_instantaneous_a"):
        _read_currents(draft, _columns(draft, ("instantaneous",)), "existing_instantaneous_a", relays)
    _read_delays(draft)
    for index in stage_delays:
        draft.spend(index, "instantaneous_delay_s")
    _ask_further_stages(draft)
    _ask_likely_settings(draft)


def _set_aside_bare_cts(draft: Draft) -> None:
    """One number may be a CT's turns or its primary amperes. Only beside SEL's names is it surely the turns."""
    for index in draft.by_key.get("ct_ratio", [])[:1]:
        cells = [as_text(cell).strip() for cell in draft.column(index).values() if not is_off(cell)]
        if cells and all(re.fullmatch(r"\d+(\.0)?", cell) for cell in cells):
            is_sel = any("SEL" in tags_of(heading)[0] for heading in draft.found.header.headings.values())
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


def _read_stage_rows(draft: Draft, pickups: _Typed, relays: dict[int, Relay]) -> list[int]:
    """Their currents stand under the pickup's headings. Returns the columns of delays that gave their times."""
    typed = {
        index: (term._replace(key="instantaneous"), dict.fromkeys(draft.devices) | draft.stage_column(index))
        for index, (term, _) in pickups.items()
    }
    for index, (term, cells) in _columns(draft, ("instantaneous",)).items():
        typed[index] = term, cells | {n: cell for n, cell in draft.stage_column(index).items() if not is_off(cell)}
    _read_currents(draft, typed, "existing_instantaneous_a", relays)
    _, currents = draft.added.get("existing_instantaneous_a", (0, {}))
    for number, cell in currents.items():
        if isinstance(cell, Unclear) and number in draft.stages:
            cell.why = Text("own.in_row", number=draft.stages[number], why=cell.why)
    indexes = [i for key in ("existing_dial", "delay", "instantaneous_delay_s") for i in draft.by_key.get(key, ())]
    delays = {
        number: _seconds(cell, draft.found.term(index).unit, draft.context(index))
        for index in indexes
        for number, cell in draft.stage_column(index).items()
        if not is_off(cell)
    }
    if delays:
        draft.added["instantaneous_delay_s"] = indexes[-1], delays
    return [index for index in indexes if delays and index not in draft.by_key["existing_dial"]]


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
    if columns[0].delays and not draft.has("instantaneous_delay_s"):
        draft.add("instantaneous_delay_s", columns[0].delays, indexes[0])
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


def _read_delays(draft: Draft) -> None:
    """The dial of a definite-time curve is its seconds. Some makers give every dial in seconds."""
    for index in draft.by_key.get("existing_dial", ()):
        curves = draft.cells("curve")
        for number, cell in draft.column(index).items():
            unit = unit_shown(cell) if type(cell) is str else None
            if unit and (unit_factor(unit, "s") == 1 or curve_key(as_text(curves.get(number))) == "dt"):
                draft.put(index, number, _seconds(cell, "", draft.context(index)))
    for index in draft.by_key.get("delay", [])[:1]:
        if "DT" in tags_of(draft.found.words(index))[0] and not draft.has("curve", "existing_curve", "existing_dial"):
            draft.add("curve", {number: "DT" for number, cell in draft.column(index).items() if not is_off(cell)})
        curves, dials = draft.cells("curve"), draft.cells("existing_dial")
        unit, delays = draft.found.header.meanings[index].unit, {}
        for number, cell in draft.column(index).items():
            if curve_key(as_text(curves.get(number))) == "dt" and not is_blank(cell):
                seconds, dial = _seconds(cell, unit, draft.context(index)), draft.value("existing_dial", number)
                why = Text("own.two_delays", heading=draft.heading(index), dial=dial)
                is_one = not (dial and isinstance(seconds, float)) or math.isclose(dial, seconds)
                delays[number] = (dials.get(number) if seconds is None else seconds) if is_one else Unclear(cell, why)
        if delays:
            draft.add("existing_dial", dials | delays, index, *draft.by_key.get("existing_dial", ()), how=unit)


def _seconds(cell: Any, unit: str, context: Context) -> Any:
    try:
        return parse_cell(cell, _SECONDS, Context(context.mark, 1e-3 if unit == "ms" else 1))
    except BadValue as error:
        return Unclear(cell, error.text)


def _ask_further_stages(draft: Draft) -> None:
    """What the template has no place for, and would change the relay's times."""
    for index in (*draft.by_key.get("third", ()), *draft.by_key.get("adder", ())):
        why = Text("own.third_stage") if index in draft.by_key["third"] else Text("own.time_adder")
        why = why(heading=draft.heading(index))
        typed = {number: Unclear(cell, why) for number, cell in draft.column(index).items() if not is_off(cell)}
        key = "stage_a" if index in draft.by_key["third"] else "stage_s"
        if typed and not draft.has(key):
            draft.add(key, typed, index)


def _ask_likely_settings(draft: Draft) -> None:
    """A column of numbers that may be a missing setting stops its rows: without it they would be judged wrongly."""
    columns = {"existing_dial": "existing_dial", "instantaneous": "existing_instantaneous_a"}
    columns |= dict.fromkeys(PICKUPS, "existing_pickup_a") | {"instantaneous_delay_s": "instantaneous_delay_s"}
    for index in draft.unread():
        heading = draft.heading(index)
        likely = _likely_setting(draft, index)
        key = columns.get(likely)
        is_given = key is None or draft.has(key) or (likely in PICKUPS and draft.has("existing_tap", "pickup_a"))
        is_other = "ground" in tags_of(heading)[0] and "element" not in draft.added
        if key and not (is_given or is_other):
            why = Text("own.may_be_setting", heading=heading, label=label_of(likely, draft.table))
            typed = {n: cell for n, cell in draft.column(index).items() if is_data(cell) or as_text(cell)[:1].isdigit()}
            if typed:
                draft.noted.add(index)
                draft.added[key] = index, {number: Unclear(cell, why) for number, cell in typed.items()}


def _likely_setting(draft: Draft, index: int) -> str:
    """By its heading; else a time beside the instantaneous stage may be its delay, and small decimals the dial."""
    heading, meanings = draft.heading(index), draft.found.header.meanings
    likely, tags = likely_key(heading, draft.table), tags_of(heading)[0]
    if likely == "delay" and index - 1 in meanings and meanings[index - 1].key == "instantaneous":
        return "instantaneous_delay_s" if tags_of(heading)[1] and "timed" not in tags else ""
    if likely not in (None, "delay") or unit_of(tags) != "":
        return likely or ""
    cells = [as_text(cell).strip() for cell in draft.found.filled(index)]
    is_dial = any(map(_LIKE_A_DIAL.fullmatch, cells)) and all(len(re.split("[.,]", cell)[0]) <= 2 for cell in cells)
    return "existing_dial" if is_dial else ""
