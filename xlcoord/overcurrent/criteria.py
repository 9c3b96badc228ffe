"""The criteria of the `Study` table that govern the overcurrent review."""

from typing import Annotated

from xlcoord.core.columns import Column
from xlcoord.core.criteria import ProposalCriteria
from xlcoord.core.text import Text
from xlcoord.curves.criteria import CurveCriteria

MARGIN = Column(
    Text("overcurrent.margin"),
    Text("overcurrent.margin.help"),
    "s",
    most=10,
    aliases=("CTI",),
    cure_if_high=Text("overcurrent.ms_divide_1000"),
)


MARGIN_FACTOR = Column(Text("overcurrent.margin_factor"), Text("overcurrent.margin_factor.help"), most=2)


class OvercurrentCriteria(CurveCriteria, ProposalCriteria):
    margin_s: Annotated[float, MARGIN] = 0.3
    margin_factor: Annotated[float, MARGIN_FACTOR] = 0.0
    grading: Annotated[
        str,
        Column(
            Text("overcurrent.grading"),
            Text("overcurrent.grading.help"),
            kind="choice",
            choices={"full-range": Text("overcurrent.full_range"), "single-point": Text("overcurrent.single_point")},
        ),
    ] = "full-range"
    search: Annotated[
        bool, Column(Text("overcurrent.search_fastest_set"), Text("overcurrent.search_fastest_set.help"), kind="flag")
    ] = False
    phase_pickup_factor: Annotated[
        float,
        Column(
            Text("overcurrent.phase_pickup_over_load"), Text("overcurrent.phase_pickup_over_load.help"), least=1, most=5
        ),
    ] = 1.5
    ground_pickup_factor: Annotated[
        float,
        Column(
            Text("overcurrent.ground_pickup_over_unbalance"),
            Text("overcurrent.ground_pickup_over_unbalance.help"),
            least=1,
            most=5,
        ),
    ] = 1.2
    rating_factor: Annotated[
        float,
        Column(Text("overcurrent.pickup_over_rating"), Text("overcurrent.pickup_over_rating.help"), least=0.1, most=5),
    ] = 1.2
    sensitivity_factor: Annotated[
        float,
        Column(
            Text("overcurrent.minimum_fault_over_pickup"),
            Text("overcurrent.minimum_fault_over_pickup.help"),
            least=1.01,
            most=5,
        ),
    ] = 1.1
    instantaneous_factor: Annotated[
        float,
        Column(
            Text("overcurrent.instantaneous_over_next_fault"),
            Text("overcurrent.instantaneous_over_next_fault.help"),
            least=1.01,
            most=5,
        ),
    ] = 1.25
    instantaneous_share: Annotated[
        float,
        Column(
            Text("overcurrent.instantaneous_share_local_fault"),
            Text("overcurrent.instantaneous_share_local_fault.help"),
            least=0.05,
            most=1,
        ),
    ] = 0.5
    demand_factor: Annotated[
        float, Column(Text("overcurrent.demand_factor"), Text("overcurrent.demand_factor.help"), least=0.05, most=1.5)
    ] = 0.4
    disc_travel_percent: Annotated[
        float,
        Column(
            Text("overcurrent.most_disc_travel"), Text("overcurrent.most_disc_travel.help"), "%", least=10, most=100
        ),
    ] = 90.0
