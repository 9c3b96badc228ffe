"""What the reader of any format hands on: buses and elements with their ends, and what there is to tell of each."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from xlcoord.core.columns import BadValue
from xlcoord.core.text import Text
from xlcoord.core.vector_group import parse_group
from xlcoord.importing.entry import Entry, known
from xlcoord.network.imported import Outcome

Cell = float | str | bool


class End(NamedTuple):
    bus: "Part | None"  # None if it is connected to nothing
    is_closed: bool = True

    @property
    def conducts(self) -> bool:
        return self.is_closed and self.bus is not None and self.bus.in_service


@dataclass(slots=True, eq=False)
class Part:
    """A bus or an element. With no table, it is only reported."""

    entry: Entry
    ends: list[End] = field(default_factory=list)  # high voltage first
    in_service: bool = True
    table: str = ""
    values: dict[str, Cell] = field(default_factory=dict)  # by column; NaN and "" are empty cells
    notes: list[tuple[Outcome, Text]] = field(default_factory=list)
    name: str = ""  # in the workbook
    substation: str = ""
    tags: tuple[str, ...] = ()  # what tells it from a namesake, and will be the same next year
    is_busbar: bool = False
    is_breaker: bool = False
    stays_a_tie: bool = False  # even when closed, since a protective device may stand on it
    unit_transformer: "Part | None" = None

    def put(self, table: str, **values: Cell) -> None:
        self.table, self.values = table, values

    def tell(self, outcome: Outcome, message: Text) -> None:
        self.notes.append((outcome, message))

    def leave_out(self, why: Text) -> None:
        self.table = ""
        matters = self.in_service and (not self.ends or any(end.conducts or not end.bus for end in self.ends))
        self.notes = [("left-out", why) if matters else ("neglected", Text("importing.switched_off"))]

    def number(self, key: str) -> float:
        value = self.values.get(key, math.nan)
        return math.nan if isinstance(value, str) else value

    @property
    def bus_kv(self) -> float:
        """At its first end."""
        return self.ends[0].bus.number("kv") if self.ends and self.ends[0].bus else math.nan

    def require(self, source: Entry, *attributes: str) -> None:
        """Tells which of the ratings that it cannot do without are not in the file."""
        if lacking := [key for key in attributes if not source.number(key, 0.0)]:
            self.tell("missing", Text("importing.no_value", attributes=lacking))

    def set_vector_group(self, windings: Sequence[str], shifts_deg: Sequence[float]) -> None:
        """A shift that the windings cannot have is left unknown."""
        letters = [windings[0].upper(), *(each.lower() for each in windings[1:])]
        if not (set(map(str.lower, letters)) <= {"d", "y", "yn", "z", "zn"}):
            self.tell("missing", Text("importing.no_vector_group"))
            return
        group = letters[0]
        for winding, degrees in zip(letters[1:], shifts_deg, strict=True):
            steps = degrees / 30
            if known(steps) and abs(steps - round(steps)) < 0.01 and _is_group(letters[0], winding, round(steps) % 12):
                group += f"{winding}{round(steps) % 12}"
                continue
            group += winding
            message = Text("importing.impossible_shift") if known(steps) else Text("importing.no_shift")
            self.tell("missing", message(windings=letters[0] + winding, degrees=degrees))
        self.values["vector_group"] = group


def _is_group(high: str, low: str, clock: int) -> bool:
    try:
        return bool(parse_group(f"{high}{low}{clock}"))
    except BadValue:
        return False


@dataclass
class Draft:
    parts: list[Part]
    frequency_hz: float
    lv_tolerance: str | None = None
    notes: list[tuple[Outcome, Text]] = field(default_factory=list)  # of the whole file
