"""The criteria of the `Study` table that govern the bus differential review."""

from typing import Annotated

from xlcoord.core.columns import Column, Record
from xlcoord.core.text import Text

BUS_METHODS = {"exact": Text("differential.exact"), "conservative": Text("differential.conservative")}


class BusCriteria(Record):
    bus_method: Annotated[
        str,
        Column(
            Text("differential.bus_differential_method"),
            Text("differential.bus_differential_method.help"),
            kind="choice",
            choices=BUS_METHODS,
        ),
    ] = "exact"
    sel587z_factor: Annotated[
        float,
        Column(
            Text("differential.sel_587z_safety_factor"),
            Text("differential.sel_587z_safety_factor.help"),
            least=1,
            most=5,
        ),
    ] = 1.5
    knee_tolerance: Annotated[
        float,
        Column(Text("differential.knee_tolerance"), Text("differential.knee_tolerance.help"), least=0.01, most=1),
    ] = 0.25
    resistor_limit_w: Annotated[
        float,
        Column(
            Text("differential.resistor_limit"), Text("differential.resistor_limit.help"), "W", least=1, most=100_000
        ),
    ] = 1000.0
