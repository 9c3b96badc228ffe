"""The criteria of the `Study` table that govern the fault calculation."""

from typing import Annotated

from xlcoord.core.columns import Column
from xlcoord.core.criteria import SystemCriteria
from xlcoord.core.text import Text, literal


class NetworkCriteria(SystemCriteria):
    fault_method: Annotated[
        str,
        Column(
            Text("network.fault_method"),
            Text("network.fault_method.help"),
            kind="choice",
            choices={"iec60909": literal("IEC 60909"), "classical": Text("network.classical")},
            synonyms={"iec60909": ("IEC",)},
        ),
    ] = "iec60909"
    fault_ohm: Annotated[
        float,
        Column(
            Text("network.minimum_ground_fault_resistance"),
            Text("network.minimum_ground_fault_resistance.help"),
            "Ω",
            most=10_000,
        ),
    ] = 0.0
    ground_faults: Annotated[
        bool, Column(Text("network.calculate_ground_faults"), Text("network.calculate_ground_faults.help"), kind="flag")
    ] = True
    outages: Annotated[
        bool, Column(Text("network.try_single_outage"), Text("network.try_single_outage.help"), kind="flag")
    ] = False
    lv_tolerance: Annotated[
        str,
        Column(
            Text("network.lv_tolerance"),
            Text("network.lv_tolerance.help"),
            kind="choice",
            choices={"6": literal("6 %"), "10": literal("10 %")},
            synonyms={"6": ("0.06",), "10": ("0.1",)},
        ),
    ] = "6"
