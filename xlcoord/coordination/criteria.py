"""The criteria of the `Study` table that govern the fault sweep, and all those that it reads."""

from typing import Annotated

from xlcoord.core.columns import Column, Record
from xlcoord.core.text import Text
from xlcoord.distance.criteria import DistanceCriteria
from xlcoord.network.criteria import NetworkCriteria
from xlcoord.overcurrent.criteria import OvercurrentCriteria


class SweepCriteria(Record):
    bus_zone_s: Annotated[float, Column(Text("sweep.bus_zone_time"), Text("sweep.bus_zone_time.help"), "s", most=1)] = (
        0.03
    )
    slowest_backup_s: Annotated[
        float, Column(Text("sweep.slowest_backup"), Text("sweep.slowest_backup.help"), "s", least=0.1, most=10)
    ] = 2.0
    sweep_cutoff_percent: Annotated[float, Column(Text("sweep.cutoff"), Text("sweep.cutoff.help"), "%", most=5)] = 1.0


class Criteria(SweepCriteria, DistanceCriteria, NetworkCriteria, OvercurrentCriteria):
    pass
