"""Times in an engineer's table of relays: of a definite-time curve, and of an instantaneous stage in its own row."""

import math
import re
from typing import Any

from xlcoord.core.columns import BadValue, Column
from xlcoord.core.text import Text, fold, literal
from xlcoord.curves.standard import curve_key
from xlcoord.reading.grid import Unclear, cell_at
from xlcoord.reading.headers import is_data
from xlcoord.reading.numbers import CYCLES, unit_factor, unit_shown
from xlcoord.reading.own.columns import TIMES, label_of
from xlcoord.reading.own.currents import is_off
from xlcoord.reading.own.draft import Draft
from xlcoord.reading.own.vocabulary import HERTZ, tags_of
from xlcoord.reading.values import Context, parse_cell
from xlcoord.tables.cells import as_text

_SECONDS = Column(literal(""), literal(""), "s", most=3600)
_IN_CYCLES = re.compile(rf"(?i)\s*([\d.,]+)\s*{CYCLES.pattern.removeprefix('(?i)')}\s*")


def convert_cycles(draft: Draft, study_hz: float | None) -> None:
    """At the frequency that the heading or the study gives. The study's default would be a guess."""
    keys = [*TIMES, "existing_dial", *(key for key, column in draft.table.columns.items() if column.unit == "s")]
    for index in (index for key in keys for index in draft.by_key.get(key, ())):
        meaning, tags = draft.found.header.meanings[index], tags_of(draft.found.words(index))[0]
        hertz = next((HERTZ[tag] for tag in HERTZ if tag in tags), study_hz)
        curves = draft.cells("curve")
        for number, cells in draft.rows.items():
            cell = cell_at(cells, index)
            typed = _IN_CYCLES.fullmatch(cell) if type(cell) is str else None
            is_bare = meaning.unit == "cycles" and is_data(cell)
            if (typed or is_bare) and (meaning.key != "existing_dial" or is_definite(curves.get(number))):
                cycles = _seconds(typed[1] if typed else cell, "", Context(draft.mark))
                if isinstance(cycles, float) and cycles and hertz is None:
                    why = Text("own.needs_frequency", heading=draft.heading(index))
                    cycles = Unclear(cell if typed else f"{as_text(cell)} {meaning.unit}", why)
                elif isinstance(cycles, float) and hertz:
                    cycles = round(cycles / hertz, 6) / (meaning.factor or 1)
                draft.put(index, number, cycles)


def read_delays(draft: Draft) -> None:
    _clear_instants(draft)
    stage_columns = _read_stage_delays(draft)
    _read_dials_in_seconds(draft)
    for index in draft.by_key.get("delay", [])[:1]:
        _read_definite_times(draft, index)
    for index in stage_columns:  # only now, since one column may give both kinds of time
        draft.spend(index, "instantaneous_delay_s")


def _clear_instants(draft: Draft) -> None:
    """A delay of “Inst” is none."""
    for index in (*draft.by_key.get("instantaneous_delay_s", ()), *draft.by_key.get("delay", ())):
        for number, cells in draft.rows.items():
            if fold(as_text(cell_at(cells, index))).startswith("inst"):
                draft.put(index, number, None)


def _read_stage_delays(draft: Draft) -> list[int]:
    """Returns the columns that gave them, other than the dial's."""
    indexes = [i for key in ("existing_dial", "delay", "instantaneous_delay_s") for i in draft.by_key.get(key, ())]
    for key, stages in (("instantaneous_delay_s", draft.stages), ("third_delay", draft.third_stages)):
        delays = {
            number: _seconds(cell, draft.found.term(index).unit, draft.context(index))
            for index in indexes
            for number, cell in draft.stage_column(index, stages).items()
            if _is_time(cell)
        }
        if delays:
            draft.added[key] = indexes[-1], delays
    is_read = draft.stages and "instantaneous_delay_s" in draft.added
    return [index for index in indexes if is_read and index not in draft.by_key["existing_dial"]]


def _is_time(cell: Any) -> bool:
    """A time of 0 is no delay, where a current of 0 is a stage switched off."""
    return not is_off(cell) or as_text(cell).strip() == "0"


def is_definite(curve: Any) -> bool:
    return curve_key(as_text(curve)) == "dt"


def _read_dials_in_seconds(draft: Draft) -> None:
    """Some makers give every dial in seconds. Another unit of time suits only a definite-time curve."""
    curves = draft.cells("curve")
    for index in draft.by_key.get("existing_dial", ()):
        for number, cell in draft.column(index).items():
            unit = unit_shown(cell) if type(cell) is str else None
            if unit and (unit_factor(unit, "s") == 1 or is_definite(curves.get(number))):
                draft.put(index, number, _seconds(cell, "", draft.context(index)))


def _read_definite_times(draft: Draft, index: int) -> None:
    """The dial of a definite-time curve is its seconds. With no curve and no dial, a heading such as t> tells one."""
    cells = draft.column(index)
    if "DT" in tags_of(draft.found.words(index))[0] and not draft.has("curve", "existing_curve", "existing_dial"):
        draft.add("curve", {number: "DT" for number, cell in cells.items() if not is_off(cell)})
    curves, unit, delays = draft.cells("curve"), draft.found.header.meanings[index].unit, {}
    # A column that gives other rows' delays is not left over, to be asked about with the unread ones.
    may_be_dial = not draft.has("existing_dial") and (draft.stages or any(map(is_definite, curves.values())))
    for number, cell in cells.items():
        if is_definite(curves.get(number)) and (seconds := _seconds(cell, unit, draft.context(index))) is not None:
            dial = draft.value("existing_dial", number)
            differs = dial and isinstance(seconds, float) and not math.isclose(dial, seconds)
            why = Text("own.two_delays", heading=draft.heading(index), dial=dial)
            delays[number] = Unclear(cell, why) if differs else seconds
        elif may_be_dial and not (is_off(curves.get(number)) or is_off(cell)):
            label = label_of("existing_dial", draft.table)
            why = Text("own.time_without_dial") if unit in ("ms", "cycles") else Text("own.may_be_setting")
            delays[number] = Unclear(cell, why(heading=draft.heading(index), label=label))
    if delays:
        dials = draft.cells("existing_dial") | delays
        draft.add("existing_dial", dials, index, *draft.by_key.get("existing_dial", ()), how=unit)


def stage_times(draft: Draft, key: str) -> dict[int, Any]:
    """By row, in seconds."""
    index = draft.added[key][0] if key in draft.added else next(iter(draft.by_key.get(key, ())), 0)
    unit = draft.found.header.meanings[index].unit if draft.by_key.get(key) and key not in draft.added else ""
    cells = {n: cell for n, cell in draft.cells(key).items() if _is_time(cell)}
    return {number: _seconds(cell, unit, draft.context(index)) for number, cell in cells.items()}


def _seconds(cell: Any, unit: str, context: Context) -> Any:
    try:
        return parse_cell(cell, _SECONDS, Context(context.mark, 1e-3 if unit == "ms" else 1))
    except BadValue as error:
        return Unclear(cell, error.text)
