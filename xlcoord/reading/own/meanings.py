"""What a heading alone cannot tell, but the other columns and the cells can."""

import re

from xlcoord.core.text import fold
from xlcoord.curves.standard import standard_curve
from xlcoord.reading.grid import is_blank
from xlcoord.reading.headers import Meaning, is_data, meaning_of
from xlcoord.reading.own.columns import CURRENTS, IGNORED, PICKUPS, WANTED, Found, has_relays, own_meaning
from xlcoord.reading.own.mapping import Mapping
from xlcoord.reading.own.models import catalog_model
from xlcoord.reading.own.states import marks_of_status
from xlcoord.reading.own.vocabulary import (
    ELEMENTS,
    QUALIFIERS,
    SIDES,
    UNITS,
    element_in,
    instantaneous_in,
    one_of,
    state_in,
    tags_of,
    third_stage_in,
)
from xlcoord.tables.cells import as_text
from xlcoord.tables.sheets import table_named

_CT_RATIO = re.compile(r"\d+ ?[/:] ?[15] ?A?")
_OF_AN_ELEMENT = (*CURRENTS, "curve", "existing_dial", "delay", "instantaneous_delay_s", "third", "third_delay")
_STAGE_WORDS = {"instantaneous": "instantaneous", "third": "I>>>"}


def settle_meanings(found: Found) -> None:
    meanings, table = found.header.meanings, found.table
    if has_relays(table) and not found.sheet.turned:
        _join_row_of_units(found)
    usual = {index: meaning_of(meaning.words, table) for index, meaning in meanings.items() if meaning.words}
    has_own_dial = any(meaning.key == "existing_dial" and meaning.words for meaning in meanings.values())
    for index, meaning in usual.items():
        is_template = table_named(found.sheet.name) or meanings[index].words in WANTED
        if meaning and meaning.key in WANTED and is_template and not has_own_dial:
            meanings[index] = meaning
    for index in found.with_key(*WANTED) if has_own_dial else ():
        if meanings[index].factor is None:  # such as “Pickup (× load)”, which is then asked as a setting in service
            del meanings[index]
    if "upstream" in table.columns and "element" not in found.header.keys:
        _find_elements(found)
    _settle_bare_currents(found)
    if found.with_key(*CURRENTS):
        _find_curves(found)
        _find_ct(found)
        _read_by_neighbours(found)
        _find_ground_settings(found)
    if table.key == "Fuses":
        _find_link_parts(found)
    if "name" in table.columns:
        _find_names(found)
    elif found.sheet.turned and "bus" in table.columns.keys() - found.header.keys:
        meanings |= {index: Meaning("bus", words="bus") for index in _unknown_names(found)[:1]}


def _join_row_of_units(found: Found) -> None:
    """As a header of three rows ends."""
    number, cells = next(iter(found.body.items()), (0, []))
    units = {index: as_text(cell).strip(" ()[]-–—") for index, cell in enumerate(cells) if not is_blank(cell)}
    tags = [tags_of(unit) for unit in units.values() if unit]
    if tags and all(is_known and each <= QUALIFIERS and each & {*UNITS, *SIDES} for each, is_known in tags):
        for index, unit in units.items():
            if unit and index in found.header.meanings and found.header.meanings[index] != IGNORED:
                found.reword(index, f"{found.words(index)} ({unit})")
        found.header.last_row = number


def _settle_bare_currents(found: Found) -> None:
    """“Current” is the pickup only where each row is a stage, and no other column gives it."""
    stages = (as_text(cell) for index in found.with_key("element") for cell in found.filled(index))
    is_pickup = any(map(instantaneous_in, stages)) and not found.with_key(*PICKUPS)
    for index in found.with_key("current"):
        found.reword(index, f"pickup {found.words(index)}" if is_pickup else "")


def _find_curves(found: Found) -> None:
    """Under a heading such as “Type” or “I>1 function”, the cells tell a model or a curve."""
    has_curve = bool(found.with_key("curve", "existing_curve"))
    for index, heading in found.header.headings.items():
        meaning, (tags, is_known) = found.header.meanings.get(index), tags_of(heading)
        is_plain = not has_curve and is_known and tags <= {"type", "relay", "filler"} and "type" in tags
        if (meaning and meaning.key in PICKUPS) or (is_plain and meaning != IGNORED):
            names = [as_text(cell).strip() for cell in found.filled(index)]
            if is_plain and found.with_key("model") in ([], [index]) and any(map(catalog_model, names)):
                found.reword(index, "model")
            elif not any(name[0].isdigit() for name in names) and any(map(standard_curve, names)):
                found.reword(index, f"{found.term(index).element if meaning else ''} curve")


def _find_ct(found: Found) -> None:
    """A “ratio” to 1 or 5 is a CT's."""
    for index, heading in found.header.headings.items():
        cells = [as_text(cell).strip() for cell in found.filled(index)]
        is_free = index not in found.header.meanings and not found.with_key("ct_ratio", "ct_primary")
        if is_free and "ratio" in tags_of(heading)[0] and cells and all(map(_CT_RATIO.fullmatch, cells)):
            found.reword(index, f"{one_of(tags_of(heading)[0], ELEMENTS)} CT ratio")


def _read_by_neighbours(found: Found) -> None:
    """“Primary A” repeats the setting before it, and a bare “Delay” is a high stage's only after that."""
    meanings = found.header.meanings
    for index in sorted(found.header.headings):
        tags, is_known = tags_of(found.words(index))
        before = found.term(index - 1) if index - 1 in found.with_key(*CURRENTS) else None
        if before and index not in meanings and is_known and tags <= QUALIFIERS and tags & {*SIDES}:
            found.reword(index, f"{before.element} {before.key} {found.words(index)}")
        elif index in meanings and meanings[index].key == "delay" and _is_bare_delay(found.words(index), found):
            stages = [found.term(each) for each in found.with_key(*CURRENTS, "third") if each < index]
            if stages and (stage := _STAGE_WORDS.get(stages[-1].key)):
                found.reword(index, f"{stages[-1].element} {stage} {found.words(index)}")


def _is_bare_delay(words: str, found: Found) -> bool:
    own = {"timed"} if found.with_key("third") else {"timed", "DT"}
    return bool(re.search("delay|retardo|temporizaci", fold(words))) and not tags_of(words)[0] & own


def _find_ground_settings(found: Found) -> None:
    """Where “Curve” and “Dial” are repeated, one run of columns is the phases' and the other the ground's."""
    meanings = found.header.meanings
    plain = [index for index in found.with_key(*_OF_AN_ELEMENT) if not found.term(index).element]
    twins = [[index for index in plain if meanings[index].key == key] for key in _OF_AN_ELEMENT if key not in PICKUPS]
    twins = [each for each in twins if len(each) == 2]
    ground = [index for index in found.with_key(*PICKUPS) if found.term(index).element == "ground"]
    phase = [index for index in found.with_key(*PICKUPS) if index not in ground]
    if not (twins and ground and phase):
        return
    is_ground_last = ground[0] > phase[0]
    left, right = (phase, ground) if is_ground_last else (ground, phase)
    left, right = [*left, *(each[0] for each in twins)], [*right, *(each[1] for each in twins)]
    runs = [range(min(left), max(left) + 1), range(min(right), max(right) + 1)]
    if min(left) in phase + ground and min(right) in phase + ground:  # each pickup leads all that follows it
        runs = [range(min(left), min(right)), range(min(right), max(plain + right) + 1)]
    strays = [index for index in plain if not any(index in run for run in runs) and ">" not in found.words(index)]
    if max(left) < min(right) and not strays:
        for index in (each for each in plain if each in runs[is_ground_last]):
            found.reword(index, f"ground {found.words(index)}")


def _find_link_parts(found: Found) -> None:
    """A link's amperes and its speed, such as 25 and K, in a column each."""
    meanings = found.header.meanings
    about = [i for i, words in found.header.headings.items() if tags_of(words)[0] & {"fuse", "link", "type", "rating"}]
    sizes, speeds = (
        [
            i
            for i in about
            if found.filled(i) and all(re.fullmatch(pattern, as_text(c).strip()) for c in found.filled(i))
        ]
        for pattern in (r"[\d.,]+ ?A?", "[A-Za-z]{1,2}")
    )
    if len(sizes) == len(speeds) == 1 and IGNORED not in (meanings.get(sizes[0]), meanings.get(speeds[0])):
        meanings |= {index: Meaning("name", words="name") for index in found.with_key("link")}
        meanings |= {sizes[0]: Meaning("link_size", words="size"), speeds[0]: Meaning("link_speed", words="speed")}


def _find_elements(found: Found) -> None:
    """A column of 51 and 51N gives the element, whatever its heading."""
    meanings = found.header.meanings
    for index in found.header.headings:
        if index not in meanings or meanings[index].key in ("name", "model", "stage_s"):
            cells = [as_text(cell) for cell in found.filled(index)]
            elements, stages = set(map(element_in, cells)), set(map(instantaneous_in, cells))
            is_each_one = all(element_in(cell) or instantaneous_in(cell) or third_stage_in(cell) for cell in cells)
            if (is_each_one and any(elements) and any(stages)) or (
                "ground" in elements and (is_each_one or index not in meanings)
            ):
                meanings[index] = Meaning("element", words="element")
                return


def _unknown_names(found: Found) -> list[int]:
    """Columns before the first known one, other than the substation, that tell the rows apart."""
    meanings, places = found.header.meanings, found.with_key("substation")
    columns = {index: found.filled(index) for index in range(min(meanings.keys() - places or places))}
    return [
        index
        for index, cells in columns.items()
        if cells
        and index not in meanings
        and len(set(map(as_text, cells))) == len(cells)
        and (found.sheet.turned or not all(map(is_data, cells)))
    ]


def _find_names(found: Found) -> None:
    meanings, headings = found.header.meanings, found.header.headings

    def with_key(key: str) -> list[int]:
        return list(filter(found.filled, found.with_key(key)))

    def distinct(index: int) -> int:
        return len({words for words in map(as_text, found.filled(index)) if not state_in(words)})

    if len(links := with_key("link")) > 1 and fold(headings[links[0]]) in ("fuse", "fusible"):
        meanings[links[0]] = Meaning("name", words="name")
    names = [*with_key("name"), *with_key("feeder")]
    if any(not meanings[index].words for index in names):  # the template's own heading
        return
    if len(names) > 1 and has_relays(found.table) and not with_key("model"):
        # Beside a column of feeders, “Relay” may well give the model.
        relay = next((index for index in names if tags_of(headings[index])[0] == {"relay"}), None)
        if relay is not None and all(map(catalog_model, found.filled(relay))):
            meanings[relay] = Meaning("model", words="model")
            names.remove(relay)
    names = names or _unknown_names(found)
    for index in names:
        meanings.pop(index, None)
    if names:
        best = max(names, key=distinct)
        meanings[best] = Meaning("name", words="name")
        headings.setdefault(best, "")


def is_as_template(found: Found, mapping: Mapping) -> bool:
    """Whether the trade's words add nothing to what the template's headings give."""
    header = found.header
    usual = {
        i: meaning_of(header.headings[i], found.table) if each.words else each for i, each in header.meanings.items()
    }
    given = {each.key for each in usual.values() if each}
    given |= {"feeder"} if "name" in given else set()
    given |= {"pickup", "plug", "tap"} if "existing_tap" in given else set()
    return not (found.sheet.turned or mapping.entries) and header.keys <= given and not says_more(found, mapping)


def says_more(found: Found, mapping: Mapping) -> bool:
    """Whether it has cycles, an X/R or lines out of service, which the template's reader would miss."""
    meanings = (own_meaning({}, heading, found.table) for heading in found.header.headings.values())
    has_more = any(each and (each.unit == "cycles" or each.key == "x_r") for each in meanings)
    return has_more or ("in_service" in found.table.columns and any(marks_of_status(found, mapping).values()))
