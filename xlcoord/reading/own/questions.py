"""Columns that are not read, but could change a relay's times. Each stops the rows that fill it, with a question."""

import re

from xlcoord.core.text import Text
from xlcoord.reading.grid import Unclear, is_blank
from xlcoord.reading.headers import is_data
from xlcoord.reading.own.columns import PICKUPS, label_of, likely_key, unit_typed
from xlcoord.reading.own.currents import is_off
from xlcoord.reading.own.delays import is_definite
from xlcoord.reading.own.draft import Draft
from xlcoord.reading.own.vocabulary import tags_of, term_of, unit_of
from xlcoord.tables.cells import as_text

_LIKE_A_DIAL = re.compile(r"1?\d[.,]\d{1,3}( ?s)?")


def ask_what_is_left(draft: Draft) -> None:
    _ask_adders(draft)
    _ask_inverse_stages(draft)
    _ask_likely_settings(draft)


def _ask_adders(draft: Draft) -> None:
    for index in list(draft.by_key.get("adder", ())):
        why = Text("own.time_adder", heading=draft.heading(index))
        if typed := {number: Unclear(cell, why) for number, cell in draft.column(index).items() if not is_off(cell)}:
            draft.add("stage_s", draft.cells("stage_s") | typed, index, *draft.by_key.get("stage_s", ()))


def _ask_inverse_stages(draft: Draft) -> None:
    """A second stage with a curve, or a dial in place of a time, is not instantaneous."""
    highs = draft.added.get("existing_instantaneous_a", (0, {}))[1]
    for index in draft.unread():
        tags = tags_of(draft.heading(index))[0]
        for number, cell in draft.column(index).items() if tags & {"instant", "third"} else ():
            has_curve = "curve" in tags and not is_off(cell) and not is_definite(cell) and not tags_of(as_text(cell))[1]
            has_dial = (
                "dial" in tags and not is_off(cell) and is_blank(draft.cells("instantaneous_delay_s").get(number))
            )
            if highs.get(number) and (has_curve or has_dial) and "proposed" not in tags:
                highs[number] = Unclear(highs[number], Text("own.inverse_stage", heading=draft.heading(index)))


def _ask_likely_settings(draft: Draft) -> None:
    """A column of numbers that may be a missing setting stops its rows: without it they would be judged wrongly."""
    columns = {"existing_dial": "existing_dial", "instantaneous": "existing_instantaneous_a"}
    columns |= dict.fromkeys(PICKUPS, "existing_pickup_a") | {"instantaneous_delay_s": "instantaneous_delay_s"}
    for index in draft.unread():
        heading = draft.heading(index)
        likely = _likely_setting(draft, index)
        key = columns.get(likely)
        is_given = key is None or draft.has(key) or (likely in PICKUPS and draft.has("existing_tap", "pickup_a"))
        tags = tags_of(heading)[0]
        is_other = "ground" in tags and "element" not in draft.added
        is_to_be_added = tags >= {"proposed", "instant"} and "changed" not in tags and draft.has("existing_dial")
        if key and not (is_given or is_other or is_to_be_added):
            why = Text("own.may_be_setting", heading=heading, label=label_of(likely, draft.table, heading))
            typed = {n: cell for n, cell in draft.column(index).items() if is_data(cell) or as_text(cell)[:1].isdigit()}
            if typed:
                draft.noted.add(index)
                unit = unit_typed(heading)  # it goes with the value into the template, whose heading has another
                shown = {n: f"{as_text(cell)} {unit}".strip() if is_data(cell) else cell for n, cell in typed.items()}
                draft.added[key] = index, {number: Unclear(cell, why) for number, cell in shown.items()}


def _likely_setting(draft: Draft, index: int) -> str:
    """By its heading; else a time beside the instantaneous stage may be its delay, and small decimals the dial."""
    heading, meanings = draft.heading(index), draft.found.header.meanings
    likely, tags = likely_key(heading, draft.table), tags_of(heading)[0]
    if (term := term_of(heading)) and term.key == "current" and draft.has("existing_dial"):
        return "pickup"
    if likely == "delay" and index - 1 in meanings and meanings[index - 1].key == "instantaneous":
        return "instantaneous_delay_s" if tags_of(heading)[1] and "timed" not in tags else ""
    if likely not in (None, "delay") or unit_of(tags) != "":
        return likely or ""
    cells = [as_text(cell).strip() for cell in draft.found.filled(index)]
    is_dial = any(map(_LIKE_A_DIAL.fullmatch, cells)) and all(len(re.split("[.,]", cell)[0]) <= 2 for cell in cells)
    return "existing_dial" if is_dial and draft.has("existing_tap", "existing_pickup_a") else ""
