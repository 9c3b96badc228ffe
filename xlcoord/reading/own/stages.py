"""A relay's stages, where a table switches them in a column of their own, gives each a row, or has three."""

import re
from typing import Any

from xlcoord.core.text import Text, fold, name_key
from xlcoord.reading.grid import Unclear, cell_at, is_blank
from xlcoord.reading.own.columns import PICKUPS, label_of, likely_key
from xlcoord.reading.own.currents import is_off
from xlcoord.reading.own.delays import is_definite, stage_times
from xlcoord.reading.own.draft import Draft
from xlcoord.reading.own.vocabulary import instantaneous_in, tags_of, third_stage_in
from xlcoord.tables.cells import as_text

_ON = re.compile("on|y(es)?|si|true|verdadero|enabled?|active|in(service)?|(habilitad|activ(ad)?)[oa]|enservicio")


def _is_on(cell: Any) -> bool:
    return bool(_ON.fullmatch(fold(as_text(cell)))) or is_definite(cell)


def _is_switched_off(cell: Any) -> bool:
    return not is_blank(cell) and (is_off(cell) or fold(as_text(cell)) in ("n", "false", "falso"))


def _is_switch(draft: Draft, index: int) -> bool:
    cells = [cell for cell in draft.column(index).values() if not is_blank(cell)]
    is_said = "switch" in tags_of(draft.found.words(index))[0]
    return bool(cells) and all(_is_on(c) or _is_switched_off(c) or (is_said and as_text(c) == "1") for c in cells)


def apply_switches(draft: Draft) -> None:
    """A setting whose stage is off is not in service. Beside a switch that is not surely one, it is asked."""
    for keys in (PICKUPS, ("instantaneous",), ("third",)):
        known = [index for key in keys for index in draft.by_key.get(key, ())]
        unknown = draft.found.header.headings.keys() - draft.found.header.meanings.keys()
        likely = [index for index in sorted(unknown) if likely_key(draft.heading(index), draft.table) in keys]
        switches = [index for index in known + likely if _is_switch(draft, index)]
        settings = [index for index in known if index not in switches]
        for switch in switches if settings else ():
            why = Text("own.may_be_switch", heading=draft.heading(switch), label=label_of(keys[0], draft.table))
            for number in (number for number, cell in draft.column(switch).items() if _is_switched_off(cell)):
                for index in settings:
                    cell = cell_at(draft.rows[number], index)
                    draft.put(index, number, None if switch in known or is_off(cell) else Unclear(cell, why))
            if switch in known:
                draft.spend(switch, "existing_pickup_a" if keys is PICKUPS else "existing_instantaneous_a")


def join_stage_rows(draft: Draft) -> None:
    """A row for 50 or I>> belongs to its relay's row for 51. One with no such row, or an inverse curve, is refused."""
    elements, names, places, curves = map(draft.cells, ("element", "name", "substation", "curve"))

    def device(number: int, element: Any) -> tuple[str, ...]:
        return tuple(name_key(as_text(cell)) for cell in (places.get(number), names.get(number), element))

    for stages, stage_in in ((draft.stages, instantaneous_in), (draft.third_stages, third_stage_in)):
        timed = {device(number, cell): number for number, cell in elements.items()}
        for number, cell in elements.items():
            element, curve = stage_in(as_text(cell)), curves.get(number)
            is_flat = is_off(curve) or _is_on(curve) or instantaneous_in(as_text(curve))
            if element and is_flat and (own := timed.pop(device(number, element), None)):
                stages[own] = number
                _join_own_cells(draft, own, number)
        draft.devices = [number for number in draft.devices if number not in stages.values()]


def order_high_stages(draft: Draft, thirds: dict[int, Any], index: int) -> None:
    """Of I>> and I>>>, the higher is the instantaneous stage and the other the definite-time one."""
    keys = "existing_instantaneous_a", "instantaneous_delay_s", "stage_a", "stage_s"
    highs, high_times = dict(draft.cells(keys[0])), stage_times(draft, keys[1])
    third_times, lows, low_times = stage_times(draft, "third_delay"), {}, {}
    draft.added.pop("third_delay", None)
    for number, third_a in thirds.items():
        high_a = draft.value(keys[0], number)
        stages = [(third_a, third_times.get(number)), *[(high_a, high_times.get(number))] * bool(high_a)]
        if isinstance(third_a, Unclear) or (high_a is None and not is_off(highs.get(number))):
            lows[number], low_times[number] = stages[0]  # the row is refused as it stands
        elif number not in third_times or (high_a and high_a <= third_a and number not in high_times):
            lows[number] = Unclear(third_a, Text("own.third_stage", heading=draft.heading(index)))
        else:
            *lower, (highs[number], high_times[number]) = sorted(stages, key=lambda stage: stage[0])
            lows[number], low_times[number] = lower[0] if lower else (None, None)
    for key, cells, own in zip(keys, (highs, high_times, lows, low_times), (*keys[:3], "third_delay"), strict=True):
        origin = draft.added[key][:1] if key in draft.added else draft.by_key.get(own) or (index,)
        draft.add(key, cells, *origin)


def _join_own_cells(draft: Draft, number: int, stage: int) -> None:
    """So that the user's notes on the stage stay with the relay."""
    for index in draft.found.header.headings.keys() - draft.found.header.meanings.keys():
        cells = [cell for row in (number, stage) if not is_blank(cell := cell_at(draft.rows[row], index))]
        if words := dict.fromkeys(map(as_text, cells)):
            draft.put(index, number, "; ".join(words) if len(words) > 1 else cells[0])
