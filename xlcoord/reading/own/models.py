"""The models and curves in an engineer's table of relays."""

import re
from contextlib import suppress
from typing import Any

from xlcoord.core.rows import InputError
from xlcoord.core.text import Text, fold
from xlcoord.curves.standard import curve_key, standard_curve
from xlcoord.overcurrent.models import Model, ModelLibrary
from xlcoord.reading.grid import Unclear, is_blank
from xlcoord.reading.own.draft import Draft
from xlcoord.reading.own.vocabulary import QUALIFIERS, tags_of
from xlcoord.tables.cells import as_text

_OF_EITHER_FAMILY = ("vi", "ei")  # very and extremely inverse, whose times differ tenfold between IEC and IEEE
_BARE = (*_OF_EITHER_FAMILY, "mi", "si", "ni", "li")
_OF_ONE_FAMILY = re.compile(r"(is)?(iec|ieee|us|u\d).*|ni|si|dt")
# As in “SEL extremely inverse (U4)” and “U3 - U.S. Very Inverse”.
_TWO_NAMES = re.compile(r"([^()]*)\(([^()]*)\)|([UC]\d) ?[-:] ?(\D*inverse)", re.I)
_AMERICAN_DIAL = re.compile("timedial|^td[sm]?$")
_MOST_IEC_DIAL, _LEAST_AMERICAN_DIAL = 1.0, 0.5


def read_models(draft: Draft, own_models: set[str]) -> dict[int, Model | None]:
    """Settles the models and the curves. Returns the rows that name a model, with it if the catalog has it."""
    _name_families(draft)
    models = _read_models(draft, own_models)
    _ask_families(draft, models)
    return models


def catalog_model(cell: Any) -> Model | None:
    """With or without its maker's name before it."""
    words = [] if is_blank(cell) else re.sub(r"(?<=.)\(\D*\)\s*$", "", as_text(cell)).split()
    for start in range(min(2, len(words))):
        with suppress(InputError):
            return ModelLibrary().get(" ".join(words[start:]))
    return None


def _name_families(draft: Draft) -> None:
    """A heading such as “IEEE curve” gives the family of the curves below it."""
    for index in draft.by_key.get("curve", ()):
        family = draft.found.term(index).family
        for number, cell in draft.column(index).items():
            if family and isinstance(cell, str) and curve_key(cell) in _BARE:
                draft.rows[number][index] = f"{family} {cell.strip()}"
            elif isinstance(cell, str) and not standard_curve(cell) and (parts := _TWO_NAMES.fullmatch(cell.strip())):
                named = {standard_curve(part) for part in parts.groups() if part and curve_key(part) not in _BARE}
                if len(named - {None}) == 1:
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
        tags, is_known = tags_of(as_text(cell))
        if not (model or is_own) and is_known and tags - QUALIFIERS <= {"kind", "timed", "instant", "relay"}:
            cells[number] = None  # such as “IDMT” or “numerical”
        elif model or is_own or not _OF_ONE_FAMILY.fullmatch(curve_key(as_text(curves.get(number) or ""))):
            models[number], cells[number] = model, model.name if model else cell
        else:
            unknown.append(as_text(cell))
            cells[number] = None
    draft.add("model", cells, index)
    if any(cells[number] is None and not is_blank(cell) for number, cell in draft.column(index).items()):
        del draft.uses[index]  # so that the names stay, as a column of the user's
    if unknown:
        draft.note(index, Text("own.unknown_models", names=list(dict.fromkeys(unknown))))
    return models


def _ask_families(draft: Draft, models: dict[int, Model | None]) -> None:
    """A bare “very inverse” is IEC's, unless the dial looks American."""
    headings = [fold(draft.heading(index)) for index in draft.by_key.get("existing_dial", ())]
    for index in draft.by_key.get("curve", ()):
        for number, cell in draft.column(index).items():
            dial = draft.value("existing_dial", number) or 0
            is_american = dial > _MOST_IEC_DIAL or (
                dial >= _LEAST_AMERICAN_DIAL and any(map(_AMERICAN_DIAL.search, headings))
            )
            if is_american and number not in models and curve_key(as_text(cell)) in _OF_EITHER_FAMILY:
                draft.rows[number][index] = Unclear(
                    f"{cell} (IEC/IEEE/US)", Text("own.which_family", name=cell, dial=dial)
                )
