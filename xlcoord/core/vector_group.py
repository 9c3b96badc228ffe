"""Transformer winding connections, such as Dyn11."""

import re
from typing import NamedTuple

from xlcoord.core.columns import BadValue, Column
from xlcoord.core.text import Text

COMMON_GROUPS = ("Dyn1", "Dyn5", "Dyn11", "YNd1", "YNd5", "YNd11", "YNyn0", "Yyn0", "Yy0", "Dd0")
VECTOR_GROUP = Column(
    Text("core.vector_group"),
    Text("core.vector_group.help"),
    kind="group",
    aliases=("connection", "conexión", "grupo vectorial"),
)


def _shifts_oddly(one: str, other: str) -> bool:
    """Whether the clock number between two windings is odd: a star against a delta or a zigzag."""
    return (one[0] in "Yy") != (other[0] in "Yy")


class VectorGroup(NamedTuple):
    high: str  # D, Y, YN, Z or ZN
    low: str  # the same, in lower case
    clock: int | None
    tertiary: str = ""
    tertiary_clock: int | None = None
    is_auto: bool = False  # the first two windings share their neutral

    @property
    def is_delta_wye(self) -> bool:
        return _shifts_oddly(self.high, self.low)

    @property
    def windings(self) -> tuple[str, ...]:
        """In lower case, high voltage first."""
        return tuple(filter(None, (self.high.lower(), self.low, self.tertiary)))

    @property
    def clocks(self) -> tuple[int | None, ...]:
        """How far each winding lags the first, in steps of 30°."""
        return (0, self.clock, self.tertiary_clock)[: len(self.windings)]

    @property
    def parities(self) -> tuple[int, ...]:
        """What the windings alone tell of each clock number: 1 if it is odd."""
        return tuple(int(_shifts_oddly(self.high, each)) for each in self.windings)

    def between(self, high: int, low: int) -> "VectorGroup | None":
        """Two of its windings, by their positions.

        >>> str(parse_group("YNyn0d5").between(1, 2))
        'YNd5'
        """
        if max(high, low) >= len(self.windings):
            return None
        first, second = self.clocks[high], self.clocks[low]
        clock = None if first is None or second is None else (second - first) % 12
        return VectorGroup(self.windings[high].upper(), self.windings[low], clock)

    def __str__(self) -> str:
        parts = (self.high, "a" if self.is_auto else self.low, self.clock, self.tertiary, self.tertiary_clock)
        return "".join(str(part) for part in parts if part is not None)


def is_same_level(kv: float, nominal_kv: float) -> bool:
    """Whether a voltage is near enough to a nominal one to be of that level: within 20 %."""
    return abs(kv / nominal_kv - 1) <= 0.2


class Crossing(NamedTuple):
    """A transformer of the network, as the devices on either side of it see it."""

    name: str
    high_kv: float
    low_kv: float
    group: VectorGroup | None

    def joins(self, *voltages_kv: float) -> bool:
        pairs = zip((self.low_kv, self.high_kv), sorted(voltages_kv), strict=True)
        return all(is_same_level(own_kv, kv) for own_kv, kv in pairs)


class Beside(NamedTuple):
    own: set[Crossing]  # the device's branch, if that is a transformer
    level: set[Crossing]  # all those that border its voltage level

    def between(self, *voltages_kv: float) -> set[Crossing]:
        own, level = ({each for each in crossings if each.joins(*voltages_kv)} for crossings in self)
        return own or level


def parse_group(text: str) -> VectorGroup:
    """
    >>> [str(parse_group(each)) for each in ("DYN 11", "YN0yn0d5", "YNa0+d", "ZNyn")], parse_group("YNa0").low
    (['Dyn11', 'YNyn0d5', 'YNa0d', 'ZNyn'], 'yn')
    """
    plain = re.sub(r"[\s/,+()-]", "", text.lower().replace("delta", "d").replace("δ", "d"))
    plain = re.sub("wye|star|estrella", "y", plain.replace("zigzag", "z").replace("auto", "a")).replace("g", "n")
    winding, clock = "(d|[yz]n?)", r"(1[01]|0?\d)?"
    if parts := re.fullmatch(f"{winding}0?{winding}{clock}(?:{winding}{clock})?", plain.replace("yna", "ynyn")):
        first, second = (int(each) if each else None for each in (parts[3], parts[5]))
        is_auto = "yna" in plain
        group = VectorGroup(parts[1].upper(), parts[2], first, parts[4] or "", second, is_auto)
        fits = (each is None or each % 2 == odd for each, odd in zip(group.clocks, group.parities, strict=True))
        if all(fits) and not (is_auto and (first or not plain.startswith("yna"))):
            return group
    raise BadValue(Text("core.not_a_vector_group", text=text))
