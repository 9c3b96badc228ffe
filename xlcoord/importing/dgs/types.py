"""The types that hold the ratings of DGS elements, or the reason why one cannot be had."""

import math
from typing import NamedTuple

from xlcoord.core.text import Text
from xlcoord.importing.draft import Part
from xlcoord.importing.entry import Entry

NO_TYPE = Entry("", "", {})
_ISOLATED = 2
_PLACEHOLDER = 9999  # for a zero sequence that was never typed, exports hold 0, 999999 or 1e+08


class Types(NamedTuple):
    """Of an element, or of each section of a line."""

    of: list[tuple[Entry, Entry | None]]
    frequency_hz: float

    def each(self, part: Part, kind: str, *needed: str) -> list[Entry]:
        found = []
        for owner, rating in self.of:
            if rating and rating.kind == kind:
                part.require(rating, *needed)
            elif rating:
                part.tell("missing", Text("importing.type_not_read", type=rating.name, kind=rating.kind))
            elif owner.text("typ_id"):
                part.tell("missing", Text("importing.type_outside", type=owner.text("typ_id")))
            else:
                part.tell("missing", Text("importing.no_type"))
            found.append(rating if rating and rating.kind == kind else NO_TYPE)
        return found


def is_unearthed(element: Entry, suffix: str = "") -> bool:
    """Its star point is not connected; older versions call that isolated."""
    return element.flag(f"cgnd{suffix}") or element.number(f"ignd{suffix}") == _ISOLATED


def zero_sequence(rating: Entry, key: str) -> float:
    number = rating.positive(key)
    return number if number < _PLACEHOLDER else math.nan
