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


class VectorGroup(NamedTuple):
    high: str  # D, Y or YN
    low: str  # d, y or yn
    clock: int | None

    @property
    def is_delta_wye(self) -> bool:
        return (self.high == "D") != (self.low == "d")

    def __str__(self) -> str:
        return f"{self.high}{self.low}{'' if self.clock is None else self.clock}"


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
    >>> str(parse_group("DYN 11")), parse_group("YNa0").low
    ('Dyn11', 'yn')
    """
    plain = re.sub(r"[\s/-]", "", text.lower().replace("delta", "d").replace("δ", "d"))
    plain = re.sub("wye|star|estrella", "y", plain).replace("g", "n").replace("yna", "ynyn")
    if parts := re.fullmatch(r"(d|yn?)(d|yn?)(0?\d|1[01])?", plain):
        group = VectorGroup(parts[1].upper(), parts[2], int(parts[3]) if parts[3] else None)
        if group.clock is None or group.clock % 2 == group.is_delta_wye:
            return group
    raise BadValue(Text("core.not_two_winding_star", text=text))
