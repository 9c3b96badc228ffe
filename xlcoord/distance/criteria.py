"""The criteria of the `Study` table that govern the distance review."""

from typing import Annotated

from xlcoord.core.columns import Column
from xlcoord.core.criteria import ProposalCriteria, SystemCriteria
from xlcoord.core.text import Text
from xlcoord.instruments.records import CtCriteria

ZONE1_FACTOR = Column(Text("distance.zone_1_factor"), Text("distance.zone_1_factor.help"), least=0.1, most=0.95)


class DistanceCriteria(CtCriteria, SystemCriteria, ProposalCriteria):
    distance_practice: Annotated[
        str,
        Column(
            Text("distance.distance_practice"),
            Text("distance.distance_practice.help"),
            kind="choice",
            choices={"recommended": Text("distance.recommended"), "older": Text("distance.older")},
        ),
    ] = "recommended"
    zone1_factor: Annotated[float, ZONE1_FACTOR] = 0.8
    zone2_factor: Annotated[
        float | None,
        Column(Text("distance.zone_2_least_factor"), Text("distance.zone_2_least_factor.help"), least=1, most=3),
    ] = None
    zone2_next_factor: Annotated[
        float, Column(Text("distance.zone_2_share_next"), Text("distance.zone_2_share_next.help"), least=0.05, most=0.8)
    ] = 0.2
    zone3_factor: Annotated[
        float | None, Column(Text("distance.zone_3_factor"), Text("distance.zone_3_factor.help"), least=1, most=3)
    ] = None
    transformer_factor: Annotated[
        float,
        Column(
            Text("distance.reach_into_transformers"), Text("distance.reach_into_transformers.help"), least=0.1, most=1
        ),
    ] = 0.8
    zone2_s: Annotated[
        float, Column(Text("distance.zone_2_time"), Text("distance.zone_2_time.help"), "s", least=0.05, most=5)
    ] = 0.4
    zone3_s: Annotated[
        float | None, Column(Text("distance.zone_3_time"), Text("distance.zone_3_time.help"), "s", least=0.1, most=10)
    ] = None
    resistive_factor: Annotated[
        float,
        Column(
            Text("distance.resistive_reach_over_load"),
            Text("distance.resistive_reach_over_load.help"),
            least=0.05,
            most=0.8,
        ),
    ] = 0.45
    load_reach_factor: Annotated[
        float,
        Column(Text("distance.zone_reach_over_load"), Text("distance.zone_reach_over_load.help"), least=0.1, most=1),
    ] = 0.8
    load_voltage_factor: Annotated[
        float,
        Column(Text("distance.voltage_under_load"), Text("distance.voltage_under_load.help"), least=0.5, most=1.1),
    ] = 1.0
    prc023_voltage_factor: Annotated[
        float, Column(Text("distance.prc023_voltage"), Text("distance.prc023_voltage.help"), least=0.5, most=1.1)
    ] = 0.85
    prc023_rating_factor: Annotated[
        float, Column(Text("distance.prc023_rating"), Text("distance.prc023_rating.help"), least=1, most=3)
    ] = 1.5
    arc_m: Annotated[float, Column(Text("distance.arc_length"), Text("distance.arc_length.help"), "m", most=30)] = 1.56
    tower_ohm: Annotated[
        float, Column(Text("distance.tower_earthing_resistance"), Text("distance.arc_length.help"), "Ω", most=1000)
    ] = 17.0
    weak_infeed_factor: Annotated[
        float, Column(Text("distance.weak_infeed_above"), Text("distance.weak_infeed_above.help"), least=1, most=100)
    ] = 3.0
