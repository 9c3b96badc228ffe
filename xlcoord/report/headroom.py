"""How far a zone's fault level can grow before its setting, its relay or its breakers run out."""

from typing import NamedTuple

from xlcoord.core.results import Device
from xlcoord.core.rows import Row
from xlcoord.core.text import Text

TITLE = Text("report.headroom_how_far_fault")
LIMITS = (Text("report.setting"), Text("report.relay"), Text("report.breakers"))


class Headroom(NamedTuple):
    fault_ka: float
    limits_ka: tuple[float | None, ...]  # as in LIMITS

    @property
    def percents(self) -> list[float | None]:
        return [None if limit is None else 100 * (limit / self.fault_ka - 1) for limit in self.limits_ka]

    @property
    def least_percent(self) -> float:
        return min(percent for percent in self.percents if percent is not None)


def headroom_of(row: Row, device: Device) -> Headroom | None:
    limits_ka = (device.number("stable_up_to_ka"), device.number("relay_limit_ka"), row.values.get("breaker_rating_ka"))
    fault_ka = device.number("fault_ka")
    return Headroom(fault_ka, limits_ka) if fault_ka and any(limit is not None for limit in limits_ka) else None
