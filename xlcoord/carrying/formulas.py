"""A formula rewritten to point at the same cells in their new places; or refused, never left pointing at others."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError
from openpyxl.utils import get_column_letter, quote_sheetname, range_boundaries

from xlcoord.carrying.places import Area, Moves

_CELL, _COLUMN, _ROW = r"\$?[A-Z]{1,3}\$?\d+", r"\$?[A-Z]{1,3}", r"\$?\d+"
_REFERENCE = re.compile(rf"(?i)(?:(.+)!)?({_CELL}(?::{_CELL})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})")
_STRUCTURED = re.compile(r"(?s)([^\[\]!]+)(?:\[(\[#This Row\],)?(.*)\])?")
# These reach cells that the formula does not name.
_BY_POSITION = ("INDIRECT(", "OFFSET(", "ROW(", "COLUMN(", "_XLFN.ANCHORARRAY(")


class Unmovable(Exception):
    pass


@dataclass
class Mover:
    sheets: Mapping[str, Moves]  # by old name, in lower case
    tables: Mapping[str, tuple[str, Any]]  # Excel tables by name in lower case, each with its sheet
    is_live: bool
    lost_names: set[str] = field(default_factory=set)

    def move(self, formula: str, sheet: str, row: int = 0, lands_on: Moves | None = None) -> str:
        """`formula` stood on `sheet`, in `row`. The result has no = before it."""
        try:
            tokens = Tokenizer(formula).items
        except (TokenizerError, IndexError) as error:
            raise Unmovable from error
        pieces, reached = [], [lands_on] if lands_on else []
        for token in tokens:
            if token.type == Token.OPERAND and token.subtype == Token.RANGE:
                pieces.append(self._operand(token.value, sheet, row, lands_on, reached))
            elif token.type == Token.FUNC and (":" in token.value or not self._can_call(token.value.upper())):
                raise Unmovable
            else:
                pieces.append(token.value)
        calls = {token.value.upper() for token in tokens if token.type == Token.FUNC}
        if "INDIRECT(" in calls and "!" in formula:
            raise Unmovable
        if calls.intersection(_BY_POSITION) and any(each.columns is not None for each in reached):
            raise Unmovable
        return "".join(pieces)

    def _can_call(self, function: str) -> bool:
        return self.is_live or not function.startswith("XC_")

    def _operand(self, words: str, sheet: str, row: int, lands_on: Moves | None, reached: list[Moves]) -> str:
        reference = _REFERENCE.fullmatch(self._in_cells(words, row) or words)
        if reference is None:
            is_ours = words.lower().startswith("xc_")
            if is_ours or words.lower() in self.lost_names or re.search(r"[!\[:]", words):
                raise Unmovable
            return words  # a name
        name = re.sub(r"^'(.*)'$", r"\1", reference[1]).replace("''", "'") if reference[1] else sheet
        moves, old = self.sheets.get(name.lower()), range_boundaries(reference[2].replace("$", "").upper())
        if moves is None or (new := moves.area(old)) is None:
            raise Unmovable
        reached.append(moves)
        cells = _written(new, reference[2])
        if reference[1] or moves is not lands_on:
            cells = f"{quote_sheetname(moves.canvas.sheet.name)}!{cells}"
        factor = moves.factors.get((old[1], old[0]), 1)
        if factor is None:
            raise Unmovable
        return cells if factor == 1 else f"({cells}/{factor:.12g})"

    def _in_cells(self, words: str, row: int) -> str | None:
        """A reference to an Excel table's columns, as cells."""
        parts = _STRUCTURED.fullmatch(words)
        if not parts or parts[1].lower() not in self.tables:
            return None
        sheet, table = self.tables[parts[1].lower()]
        left, top, right, bottom = range_boundaries(table.ref)
        names = [re.sub("'(.)", r"\1", each) for each in re.split(r"\]:\[", (parts[3] or "").strip("[]")) if each]
        known = [column.name for column in table.tableColumns]
        if not set(names) <= set(known):
            raise Unmovable
        left, right = (left + known.index(names[0]), left + known.index(names[-1])) if names else (left, right)
        top, bottom = (
            (row, row) if parts[2] else (top + (table.headerRowCount or 0), bottom - (table.totalsRowCount or 0))
        )
        fix = "" if parts[2] else "$"
        corners = (f"${get_column_letter(column)}{fix}{number}" for column, number in ((left, top), (right, bottom)))
        return f"{quote_sheetname(sheet)}!{':'.join(dict.fromkeys(corners))}"


def _written(area: Area, like: str) -> str:
    """With the dollar signs of the old reference.

    >>> _written((3, 4, 3, 9), "$A2:A$7"), _written((2, None, 2, None), "A:A")
    ('$C4:C$9', 'B:B')
    """
    corners = []
    for old, (column, row) in zip(like.split(":"), (area[:2], area[2:]), strict=False):
        corner = re.sub(r"[A-Za-z]+", get_column_letter(column or 1), old)
        corners.append(re.sub(r"\d+", str(row), corner))
    return ":".join(corners)
