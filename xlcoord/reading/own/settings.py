"""The settings in an engineer's table of relays, which are those in service."""

import re
from contextlib import suppress
from typing import Any

from xlcoord.core.columns import CT_RATIO, BadValue, amperes
from xlcoord.core.rounding import tidy
from xlcoord.core.rows import InputError
from xlcoord.core.text import Text, fold, literal
from xlcoord.curves.standard import curve_key, standard_curve
from xlcoord.overcurrent.models import Model, ModelLibrary
from xlcoord.reading.grid import Unclear, is_blank
from xlcoord.reading.headers import is_data
from xlcoord.reading.own.columns import PICKUPS, label_of, likely_key
from xlcoord.reading.own.currents import SCALES, Current, CurrentColumn, Relay, read_current
from xlcoord.reading.own.draft import Draft
from xlcoord.reading.own.vocabulary import tags_of
from xlcoord.reading.values import Context, parse_cell
from xlcoord.tables.cells import as_text

_NUMBER = amperes(literal(""), literal(""))
_OF_EITHER_FAMILY = ("vi", "ei")  # very and extremely inverse, whose times differ tenfold between IEC and IEEE
_BARE = (*_OF_EITHER_FAMILY, "mi", "si", "ni", "li")
_AMERICAN_DIAL = re.compile("timedial|^td[sm]?$")
_MOST_IEC_DIAL, _LEAST_AMERICAN_DIAL = 1.0, 0.5


def catalog_model(cell: Any) -> Model | None:
    """With or without its maker's name before it."""
    words = [] if is_blank(cell) else as_text(cell).split()
    for start in range(min(2, len(words))):
        with suppress(InputError):
            return ModelLibrary().get(" ".join(words[start:]))
    return None


def _parsed(cell: Any, column: Any, mark: str | None = None) -> Any:
    try:
        return parse_cell(cell, column, Context(mark))
    except BadValue:
        return None  # the reader reports it


def work_out_settings(draft: Draft, own_models: set[str]) -> None:
    _name_families(draft)
    models = _read_models(draft, own_models)
    _ask_families(draft, models)
    relays = {number: _relay(draft, number) for number in draft.devices}
    for index in draft.by_key.get("ct_primary", ()):
        draft.note(index, Text("own.no_ct_secondary"))
    if not draft.has("existing_tap", "existing_pickup_a"):
        pickups = _read_currents(draft, PICKUPS, "existing_pickup_a", relays)
        _add_taps(draft, pickups, relays, models)
        relays |= {number: relays[number]._replace(pickup_a=each.amperes) for number, each in pickups.items()}
    if not draft.has("existing_instantaneous_a"):
        _read_currents(draft, ("instantaneous",), "existing_instantaneous_a", relays)
    _ask_likely_settings(draft)


def _relay(draft: Draft, number: int) -> Relay:
    element = _parsed(draft.cells("element").get(number), draft.table.columns["element"])
    if ratio := _parsed(draft.cells("ct_ratio").get(number), CT_RATIO):
        return Relay(ratio.primary, ratio.secondary, element == "ground")
    return Relay(_parsed(draft.cells("ct_primary").get(number), _NUMBER), None, element == "ground")


def _read_currents(draft: Draft, terms: tuple[str, ...], key: str, relays: dict[int, Relay]) -> dict[int, Current]:
    """Adds the column `key`, in primary amperes."""
    indexes = sorted(index for term in terms for index in draft.by_key.get(term, ()))
    if not indexes:
        return {}
    columns = [CurrentColumn(draft.found.term(i), draft.column(i), relays, draft.context(i)) for i in indexes]
    read = {number: read_current(columns, number, typed) for number, typed in draft.column(indexes[0]).items()}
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


def _name_families(draft: Draft) -> None:
    """A heading such as “IEEE curve” gives the family of the curves below it."""
    for index in draft.by_key.get("curve", ()):
        family = draft.found.term(index).family
        for number, cell in draft.column(index).items():
            if family and isinstance(cell, str) and curve_key(cell) in _BARE:
                draft.rows[number][index] = f"{family} {cell.strip()}"
            elif isinstance(cell, str) and not standard_curve(cell) and cell.strip().endswith(")"):
                named = {standard_curve(part) for part in cell.strip(" )").split("(") if curve_key(part) not in _BARE}
                if len(named - {None}) == 1:  # as in “SEL extremely inverse (U4)”
                    draft.rows[number][index] = next(filter(None, named)).name


def _read_models(draft: Draft, own_models: set[str]) -> dict[int, Model | None]:
    """The rows that name a model. One that is not known is passed over where its curve is beyond doubt."""
    models: dict[int, Model | None] = dict.fromkeys(draft.devices if draft.table.key == "VISIONr" else ())
    if len(draft.by_key.get("model", ())) != 1:
        return models
    index, curves = draft.by_key["model"][0], draft.cells("curve")
    cells, unknown = draft.column(index), []
    for number, cell in cells.items():
        if is_blank(cell):
            continue
        is_own = fold(as_text(cell)) in own_models
        model = None if is_own else catalog_model(cell)
        if model or is_own or not curve_key(as_text(curves.get(number) or "")).startswith(("iec", "ieee", "u")):
            models[number], cells[number] = model, model.name if model else cell
        else:
            unknown.append(as_text(cell))
            cells[number] = None
    draft.add("model", cells, index)
    if unknown:
        del draft.uses[index]  # so that the names stay, as a column of the user's
        draft.note(index, Text("own.unknown_models", names=list(dict.fromkeys(unknown))))
    return models


def _ask_families(draft: Draft, models: dict[int, Model | None]) -> None:
    """A bare “very inverse” is IEC's, unless the dial looks American."""
    dials = draft.cells("existing_dial")
    headings = [fold(draft.heading(index)) for index in draft.by_key.get("existing_dial", ())]
    for index in draft.by_key.get("curve", ()):
        for number, cell in draft.column(index).items():
            dial = _parsed(dials.get(number), _NUMBER, draft.mark) or 0
            is_american = dial > _MOST_IEC_DIAL or (
                dial >= _LEAST_AMERICAN_DIAL and any(map(_AMERICAN_DIAL.search, headings))
            )
            if is_american and number not in models and curve_key(as_text(cell)) in _OF_EITHER_FAMILY:
                draft.rows[number][index] = Unclear(
                    f"{cell} (IEC/IEEE/US)", Text("own.which_family", name=cell, dial=dial)
                )


def _ask_likely_settings(draft: Draft) -> None:
    """A column of numbers that may be a missing setting stops its rows: without it they would be judged wrongly."""
    columns = {"existing_dial": "existing_dial", "instantaneous": "existing_instantaneous_a"}
    columns |= dict.fromkeys(PICKUPS, "existing_pickup_a")
    for index in draft.unread():
        heading = draft.heading(index)
        likely = likely_key(heading, draft.table) or ""
        key = columns.get(likely)
        is_given = key is None or draft.has(key) or (likely in PICKUPS and draft.has("existing_tap", "pickup_a"))
        is_other = "ground" in tags_of(heading)[0] and "element" not in draft.added
        if key and not (is_given or is_other):
            why = Text("own.may_be_setting", heading=heading, label=label_of(likely, draft.table))
            typed = {n: cell for n, cell in draft.column(index).items() if is_data(cell) or as_text(cell)[:1].isdigit()}
            if typed:
                draft.added[key] = index, {number: Unclear(cell, why) for number, cell in typed.items()}
