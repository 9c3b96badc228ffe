"""Find the header of an engineer's table, upright or with a device in each column."""

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from xlcoord.core.text import Text, fold, literal, name_key
from xlcoord.reading.grid import Sheet, cell_at, is_blank
from xlcoord.reading.headers import RESULT, Header, Meaning, find_header, meaning_of, misspelling_of, unit_in
from xlcoord.reading.numbers import unit_factor
from xlcoord.reading.own.mapping import Mapping, is_ignore
from xlcoord.reading.own.vocabulary import QUALIFIERS, SIDES, Term, likely_term, one_of, tags_of, term_of, unit_of
from xlcoord.tables.table import Table

PICKUPS = ("pickup", "plug", "tap")
CURRENTS = (*PICKUPS, "instantaneous")  # in any unit, to be worked into amperes
WANTED = ("pickup_a", "instantaneous_a")  # the template's keys for what is not in service
POWERS = ("MVA", "kVA")
IGNORED = Meaning(RESULT, words="ignored")
# Where a table lacks the first.
_OTHERWISE = {"fault_3ph_a": "fault_max_a", "fault_max_a": "fault_3ph_a", "load_a": "max_load_a"}
TIMES = ("delay", "third_delay", "adder")  # besides the template's columns in seconds
_IN_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]\W*$")
_WINDINGS = {"primary": "hv_kv", "secondary": "lv_kv"}


def has_relays(table: Table) -> bool:
    return "existing_dial" in table.columns


def unit_typed(heading: str) -> str:
    """In the user's words where they stand in brackets. Elsewhere, one letter may be a phase or a word.

    >>> [unit_typed(each) for each in ("Winter pickup (sec. A)", "kA at the bus", "Phase A", "TMS (winter)")]
    ['sec. A', 'kA', '', '']
    """
    if (brackets := _IN_BRACKETS.search(heading)) and (found := tags_of(brackets[1]))[1] and unit_of(found[0]):
        return brackets[1]
    unit = unit_of(tags_of(heading)[0]) or ""
    return unit_in(heading) or ("" if unit in ("A", "s", "V") else unit)


def own_meaning(headings: dict[str, str], heading: str, table: Table) -> Meaning | None:
    """By the user's mapping, else as the template names it exactly, else by the trade's words."""
    words = headings.get(name_key(heading), heading) if headings else heading
    if is_ignore(words):
        return IGNORED
    if words != heading and (unit := unit_typed(heading)):  # it holds unless the mapping gives another
        words = table.columns[words].label.render("en") if words in table.columns else words
        words = words if unit_typed(words) else f"{words} ({unit})"
    usual = meaning_of(words, table)
    column = table.columns.get(usual.key) if usual and usual.key not in WANTED else None
    is_exact = usual and column and fold(words) in map(fold, (usual.key, column.heading("en"), column.heading("es")))
    term = None if is_exact and usual and not usual.unit else term_of(words)
    meaning = (term and _meaning_of_term(term, table)) or usual
    return meaning._replace(words=words) if meaning and (meaning is not usual or words != heading) else meaning


def _meaning_of_term(term: Term, table: Table) -> Meaning | None:
    key, columns = term.key, table.columns
    if term.state == "proposed":
        return Meaning(RESULT)
    if key in (*CURRENTS, "third", "current"):
        return (
            Meaning(key, term.unit or term.side)
            if has_relays(table) and term.unit in ("", "A", "kA", "mA", "%", "xIn", "xIs")
            else None
        )
    if key in ("ct_ratio", "vt_ratio") and term.side:
        return Meaning(f"{key[:2]}_{term.side}", term.unit) if key in columns else None
    if key == "x_r":
        return Meaning(key) if table.key == "Transformers" or "rx_ratio" in columns else None
    if key == "existing_dial" and term.unit in ("ms", "cycles"):  # which only a definite-time curve can have
        key = "delay"
    if term.unit == "cycles" and key in columns and columns[key].unit == "s":
        return Meaning(key, term.unit)
    if key in TIMES:
        factor = 1.0 if key == "adder" or term.unit == "cycles" else unit_factor(term.unit or "s", "s")
        return Meaning(key, term.unit, factor) if has_relays(table) and factor else None
    if key == "feeder":
        return Meaning(key) if "name" in columns else None
    if key == "fault_max_a" and term.element == "ground" and "fault_1ph_a" in columns:
        key = "fault_1ph_a"
    if key == "kv" and term.side:  # which side a relay is on is not told
        key = _WINDINGS[term.side]
    key = key if key in columns else _OTHERWISE.get(key, key)
    # A reach may be in primary or secondary ohms, and a load or a fault in amperes of either side.
    is_reach = key.startswith("existing_zone") and key.endswith("_ohm")
    if key not in columns or (
        term.side != "secondary" if is_reach else term.side == "secondary" and key.endswith("_a")
    ):
        return None
    if term.unit in POWERS and columns[key].unit == "A":  # to be worked into amperes at the row's voltage
        return Meaning(key, term.unit) if "kv" in columns and term.element != "ground" else None
    if not (term.unit and columns[key].unit):
        return Meaning(key) if term.unit in ("", "s", "A") else None
    factor = unit_factor(term.unit, columns[key].unit)
    return Meaning(key, term.unit, factor) if factor else None


def likely_key(heading: str, table: Table) -> str | None:
    """What a column that was not read may be."""
    term = likely_term(heading)
    meaning = term and _meaning_of_term(
        term._replace(state="", unit="", side=term.side or "secondary" * ("zone" in term.key)), table
    )
    if term and term.key == "current":  # too common a word to suggest anything
        return None
    if term and term.key == "multiple" and has_relays(table):  # some write PSM for the plug setting
        return "plug"
    return meaning.key if meaning else misspelling_of(heading, table)


def label_of(key: str, table: Table, typed: str = "") -> Text:
    """A heading that would be read as this key, in the unit of the heading that was typed."""
    unit, side = unit_typed(typed), one_of(tags_of(typed)[0], SIDES)
    label = _bare_label(key, table)
    if key in CURRENTS and side and unit in ("", "A"):
        amperes = Text("own.primary_amperes") if side == "primary" else Text("own.secondary_amperes")
        return literal("{label} ({unit})", label=label, unit=amperes)
    return literal("{label} ({unit})", label=label, unit=unit) if unit else label


def _bare_label(key: str, table: Table) -> Text:
    others = {
        **dict.fromkeys(("pickup", "tap", "current"), Text("own.pickup")),
        "plug": Text("own.plug"),
        "instantaneous": Text("own.instantaneous"),
        "third": Text("own.instantaneous"),
        **dict.fromkeys(TIMES, Text("own.delay")),
        "x_r": literal("X/R"),
        "feeder": Text("core.name"),
        "ct_primary": Text("own.ct_primary"),
        "ct_secondary": Text("own.ct_secondary"),
        "vt_primary": Text("own.vt_primary"),
        "vt_secondary": Text("own.vt_secondary"),
    }
    return others.get(key) or table.columns[key].label


@dataclass
class Found:
    """A sheet as one kind of table."""

    sheet: Sheet
    table: Table
    header: Header

    @property
    def body(self) -> dict[int, list[Any]]:
        return {number: cells for number, cells in self.sheet.rows.items() if number > self.header.last_row}

    def filled(self, index: int) -> list[Any]:
        return [cell for cells in self.body.values() if not is_blank(cell := cell_at(cells, index))]

    def titles(self) -> Iterator[tuple[int, str]]:
        """Each row, with its words if they are all that it holds."""
        for number, cells in self.sheet.rows.items():
            words = [cell for cell in cells if not is_blank(cell)]
            yield number, words[0] if len(words) == 1 and isinstance(words[0], str) and not self.sheet.turned else ""

    def keep_rows(self, numbers: Container[int]) -> None:
        self.sheet = replace(self.sheet, rows={n: cells for n, cells in self.sheet.rows.items() if n in numbers})

    def term(self, index: int) -> Term:
        meaning = self.header.meanings[index]
        return term_of(meaning.words) or Term(meaning.key)

    def words(self, index: int) -> str:
        """What a column is read by: its heading, unless a mapping or its place gave it other words."""
        meaning = self.header.meanings.get(index)
        return (meaning and meaning.words) or self.header.headings.get(index, "")

    def reword(self, index: int, words: str) -> None:
        """Read a column as if it had this heading."""
        if meaning := own_meaning({}, words, self.table):
            self.header.meanings[index] = meaning._replace(words=words)
        else:
            self.header.meanings.pop(index, None)

    def with_key(self, *keys: str) -> list[int]:
        return [index for index, meaning in sorted(self.header.meanings.items()) if meaning.key in keys]


def find_table(sheets: list[Sheet], table: Table, mapping: Mapping) -> Found | None:
    """Of the ways up of one sheet, that which gives the most of this table's columns."""
    meaning = partial(own_meaning, mapping.headings)
    options = [Found(sheet, table, header) for sheet in sheets if (header := find_header(sheet, table, meaning))]
    found = max(options, key=lambda each: (bool(each.body), len(each.header.keys)), default=None)
    if found and found.sheet.turned:
        for index, words in _under_sections(found):
            if combined := meaning(words, table):
                found.header.meanings[index] = combined
    return found


def _under_sections(found: Found) -> Iterator[tuple[int, str]]:
    """Each heading joined to the title above it, such as “Earth fault” or “Instantaneous”."""
    section = ""
    for index, heading in sorted(found.header.headings.items()):
        if not found.filled(index):
            tags, is_known = tags_of(heading)
            is_title = is_known and tags - QUALIFIERS <= {"timed", "instant", "third", "fault", "setting", "relay"}
            if is_title or not (index in found.header.meanings or likely_term(heading)):
                section = " ".join(_TITLES[tag] for tag in _TITLES if tag in tags)
                found.header.meanings.pop(index, None)
        elif section and index in found.header.meanings:
            yield index, f"{section} {found.header.meanings[index].words or heading}"


_TITLES = {tag: tag for tag in ("phase", "ground", "existing", "proposed")}
_TITLES |= {"instant": "instantaneous", "third": "I>>>", "found": "as found"}
