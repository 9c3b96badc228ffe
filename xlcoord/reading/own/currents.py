"""A pickup in primary amperes, secondary amperes, per cent or multiples.

Where the heading does not say which, it is the only one that a relay could be set to; if several could, it is asked.
"""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from xlcoord.core.columns import BadValue, Column
from xlcoord.core.rounding import tidy
from xlcoord.core.text import Text, fold, literal
from xlcoord.reading.grid import Unclear, is_blank
from xlcoord.reading.own.vocabulary import QUALIFIERS, SIDES, Term, one_of, tags_of, unit_of
from xlcoord.reading.values import Context, parse_cell, plain_text
from xlcoord.tables.cells import Labelled, Percent, as_text

SCALES = {
    "primary": Text("own.primary_amperes"),
    "secondary": Text("own.secondary_amperes"),
    "xIn": Text("own.times_ct"),
    "%": Text("own.percent_of_ct"),
    "xIs": Text("own.times_pickup"),
}
_WITH_NO_UNIT = {
    "pickup": ("primary", "secondary", "xIn", "%"),
    "plug": ("secondary", "xIn", "%"),
    "tap": ("secondary", "%"),
    "instantaneous": ("primary", "secondary", "xIn", "xIs"),
}
# In multiples of the CT's rating, by stage and element. Wider than practice, since a narrow span would be a guess.
_SETTABLE = {(False, False): (0.08, 8), (False, True): (0.004, 4), (True, False): (0.4, 60), (True, True): (0.04, 60)}
_MOST_SECONDARY_A = {False: 25, True: 250}  # by stage, where there is no CT to judge by
_AGREEMENT = 0.02  # two columns that give one setting are each rounded
_OFF = re.compile(
    r"(off|disabled?|blocked|none|no|nil|out|notused|notset|notinuse|notfitted|inf|infinity|infinito|na|"
    r"des(habilit|activ)ad[oa]|bloquead[oa]|inactiv[oa]|anulad[oa]|apagad[oa]|fuera(deservicio)?|no(tiene|aplica))?"
)
_NUMBER_AND_WORDS = re.compile(r"(?s)([-+]?[\d.,]*\d(?:[ \xa0\u202f'’]\d{3}[\d.,]*)*(?:[eE][-+]?\d+)?)\s*(\D*)")
_PIECES = re.compile(r"\s+[/=@]\s*|(?<=[^\W\d])\s*/\s*(?=\d)|→|->|[,;]\s+")


class Relay(NamedTuple):
    """What is known of a row that gives its currents a scale."""

    ct_primary_a: float | None
    ct_secondary_a: float | None
    is_ground: bool
    pickup_a: float | None = None
    turns: float | None = None  # primary over secondary, where the CT's ratings are not given

    def amperes(self, value: float, scale: str) -> float | None:
        rated = self.ct_primary_a or 0
        per_unit = {
            "primary": 1,
            "secondary": self.turns or rated / (self.ct_secondary_a or math.inf),
            "xIn": rated,
            "%": rated / 100,
            "xIs": self.pickup_a or 0,
        }[scale]
        return tidy(value * per_unit) if per_unit else None

    def could_be_set(self, value: float, scale: str, is_instantaneous: bool) -> bool:
        if self.ct_primary_a and (amperes := self.amperes(value, scale)):
            least, most = _SETTABLE[is_instantaneous, self.is_ground]
            return least <= amperes / self.ct_primary_a <= most and (scale != "xIs" or value >= 1)
        is_small = value <= _MOST_SECONDARY_A[is_instantaneous]
        if scale == "primary":
            return not (self.turns and is_small)  # beside SEL's CT ratio, its own settings are secondary
        return scale == "%" or is_small


class Current(NamedTuple):
    value: float
    scale: str
    amperes: float | None  # primary; None without the CT that its scale needs


Options = list[Current]  # the ways in which one typed number can be read


def is_off(cell: Any) -> bool:
    return (
        is_blank(cell) or cell == 0 or (type(cell) is str and (cell.strip() == "0" or bool(_OFF.fullmatch(fold(cell)))))
    )


def without_remark(text: str) -> str:
    return re.sub(r"(?<=.)\s*\([^()]*\d[^()]*\)\s*$", "", text.strip())


class CurrentColumn:
    def __init__(self, term: Term, cells: Mapping[int, Any], relays: Mapping[int, Relay], context: Context) -> None:
        self.term, self._cells, self._context = term, cells, context
        self._is_instantaneous = term.key == "instantaneous"
        self.delays: dict[int, str] = {}  # typed after a current, in its cell
        self.inferred: set[str] = set()  # the scales that nothing but the values told
        self._errors: dict[int, Text] = {}
        self._typed: dict[int, list[Options]] = {}
        for number, cell in cells.items():
            try:
                if not is_off(cell):
                    self._typed[number] = [self._options(*each, relays[number]) for each in self._pieces(number, cell)]
            except BadValue as error:
                self._errors[number] = error.text
        self._possible = {
            number: [self._settable(options, relays[number]) for options in pieces]
            for number, pieces in self._typed.items()
        }
        firsts = [{each.scale for each in pieces[0]} for pieces in self._possible.values() if len(pieces) == 1]
        self._common = set(SCALES).intersection(*firsts)

    def _pieces(self, number: int, cell: Any) -> Iterator[tuple[Any, str, str]]:
        """Each number in a cell, with the unit and the side that it is given in."""
        if isinstance(cell, Percent):
            cell = f"{as_text(100 * cell)}0 %" if 100 * cell % 1 else f"{as_text(100 * cell)} %"
        elif isinstance(cell, Labelled):
            cell = cell.shown
        if isinstance(cell, Unclear):
            raise BadValue(cell.why)
        if type(cell) is not str:
            yield cell, self.term.unit, self.term.side
            return
        for place, piece in enumerate(_PIECES.split(without_remark(plain_text(cell)).removeprefix("'"))):
            parts = _NUMBER_AND_WORDS.fullmatch(piece.strip())
            words = re.sub(r"^[x×]$|^In$", "x In", parts[2].strip()) if parts else ""
            tags, is_known = tags_of(words)
            unit = unit_of(tags)
            if place and parts and unit in ("s", "ms") and self._is_instantaneous:
                self.delays[number] = piece
            elif parts and is_known and tags <= QUALIFIERS and unit in ("", "A", "kA", "mA", *SCALES):
                yield parts[1], unit or self.term.unit, one_of(tags, SIDES) or self.term.side * (unit != "kA")
            else:
                parse_cell(cell, _ANY_NUMBER)  # which may know a better cause
                raise BadValue(Text("reading.not_number", text=cell))

    def _options(self, typed: Any, unit: str, side: str, relay: Relay) -> Options:
        scales = (unit,) if unit in SCALES else (side,) if side else SIDES if unit else _WITH_NO_UNIT[self.term.key]
        options = []
        for scale in ("primary",) if unit == "kA" else scales:
            in_amperes = scale == "primary" and unit != "kA"
            column = _PRIMARY if scale == "primary" else _PERCENT if unit == "%" else _SMALL
            factor = {"kA": 1e3, "mA": 1e-3}.get(unit, 1.0)
            context = self._context._replace(factor=factor, expect_whole=in_amperes and self._context.expect_whole)
            value = parse_cell(typed, column, context)
            options.append(Current(_ANY_NUMBER.check(value), scale, relay.amperes(value, scale)))
        # Even a unit that is given may be wrong, as where 1.25 stands under “%”.
        value, scale, _ = options[0]
        if len(options) == 1 and scale != "primary" and not relay.could_be_set(value, scale, self._is_instantaneous):
            raise BadValue(Text("own.cannot_be_set", value=value, scale=SCALES[scale]))
        return options

    def _settable(self, options: Options, relay: Relay) -> Options:
        usual = (each for each in options if each.scale != "%" or (5 <= each.value <= 250 and each.value % 2.5 == 0))
        return (
            options if len(options) == 1 else [e for e in usual if relay.could_be_set(*e[:2], self._is_instantaneous)]
        )

    def options(self, number: int) -> list[Options]:
        """For each number in the row's cell, the readings that its row and its column leave."""
        if number in self._errors:
            raise BadValue(self._errors[number])
        found = []
        for typed, possible in zip(self._typed.get(number, ()), self._possible.get(number, ()), strict=True):
            left = [each for each in possible if each.scale in self._common] or possible or typed
            if len(typed) > 1 and len(left) == 1:
                self.inferred.add(left[0].scale)
            found.append(left)
        return found


_ANY_NUMBER = Column(literal(""), literal(""), positive=True, most=1e6)
_PRIMARY = Column(literal(""), literal(""), "A", least=0.5, most=300_000)
_PERCENT = Column(literal(""), literal(""), most=6000)
_SMALL = Column(literal(""), literal(""), "A", most=500)


def _differ(options: Options) -> bool:
    return len({each.amperes or each.scale for each in options}) > 1


def _agree(one: Current, other: Current) -> bool:
    return not (one.amperes and other.amperes) or math.isclose(one.amperes, other.amperes, rel_tol=_AGREEMENT)


def read_current(columns: Iterable[CurrentColumn], number: int, typed: Any) -> Current | Unclear | None:
    """The one setting that all of a row's columns for it give. `typed` is the first one's cell."""
    try:
        pieces = [options for column in columns for options in column.options(number)]
    except BadValue as error:
        return typed if isinstance(typed, Unclear) else Unclear(typed, error.text)
    if not pieces:
        return None
    first, *others = sorted(pieces, key=lambda each: (_differ(each), not each[0].amperes, each[0].scale != "primary"))
    left = [each for each in first if all(any(_agree(each, other) for other in options) for options in others)]
    if not left:
        amperes = [options[0].amperes or options[0].value for options in (first, *others)]
        return Unclear(typed, Text("own.columns_disagree", amperes=amperes))
    if _differ(left):
        return Unclear(
            typed, Text("own.which_scale", value=left[0].value, scales=[SCALES[each.scale] for each in left])
        )
    if left[0].amperes is None:
        needs = Text("own.needs_pickup") if left[0].scale == "xIs" else Text("own.needs_ct")
        return Unclear(typed, needs(value=left[0].value, scale=SCALES[left[0].scale]))
    return left[0]
