"""The criteria of the `Study` table that govern the overcurrent review."""

from typing import Annotated

from xlcoord.core.columns import Column
from xlcoord.core.criteria import ProposalCriteria, SystemCriteria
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


class OvercurrentCriteria(CurveCriteria, SystemCriteria, ProposalCriteria):
    margin_s: Annotated[float, MARGIN] = 0.3
    margin_factor: Annotated[float, MARGIN_FACTOR] = 0.0
    margin_by_pair: Annotated[
        bool, Column(Text("overcurrent.margin_by_pair"), Text("overcurrent.margin_by_pair.help"), kind="flag")
    ] = False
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
    disc_sensitivity_factor: Annotated[
        float,
        Column(
            Text("overcurrent.disc_sensitivity_factor"),
            Text("overcurrent.disc_sensitivity_factor.help"),
            least=1,
            most=5,
        ),
    ] = 1.3
    load_margin: Annotated[
        float, Column(Text("overcurrent.load_margin"), Text("overcurrent.load_margin.help"), least=1, most=5)
    ] = 1.1
    instantaneous_least_factor: Annotated[
        float,
        Column(
            Text("overcurrent.instantaneous_least_factor"),
            Text("overcurrent.instantaneous_least_factor.help"),
            least=1,
            most=5,
        ),
    ] = 1.1
    slowest_at_max_s: Annotated[
        float,
        Column(
            Text("overcurrent.slowest_at_max_s"), Text("overcurrent.slowest_at_max_s.help"), "s", least=0.01, most=3600
        ),
    ] = 2.0
    slowest_at_min_s: Annotated[
        float,
        Column(
            Text("overcurrent.slowest_at_min_s"), Text("overcurrent.slowest_at_min_s.help"), "s", least=0.01, most=3600
        ),
    ] = 10.0
    breaker_cycles: Annotated[
        float, Column(Text("overcurrent.breaker_cycles"), Text("overcurrent.breaker_cycles.help"), least=1, most=30)
    ] = 5.0
    recloser_interrupt_s: Annotated[
        float,
        Column(
            Text("overcurrent.recloser_interrupt_s"),
            Text("overcurrent.recloser_interrupt_s.help"),
            "s",
            least=0,
            most=0.5,
        ),
    ] = 0.045

    @property
    def keeps_sound(self) -> bool:
        return self.proposals == "keep-sound" and not self.search

    @property
    def instantaneous_rule_factor(self) -> float:
        return max(self.instantaneous_factor, self.instantaneous_least_factor)

    def interrupting_s(self, is_recloser: bool) -> float:
        """From the trip signal to the end of the current."""
        return self.recloser_interrupt_s if is_recloser else self.breaker_cycles / self.frequency_hz
