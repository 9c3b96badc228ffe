"""Grid supplies."""

from typing import Annotated

from xlcoord.core.columns import Column
from xlcoord.core.text import Text, literal
from xlcoord.network.records import (
    BUS,
    NEUTRAL_R,
    NEUTRAL_X,
    Switched,
    quantity,
)


def _fault_mva(label: Text, help_text: Text) -> Column:
    return quantity(label, help_text, "MVA", 1e6)


def _at_minimum(symbol: str, positive: bool = False) -> Column:
    return quantity(
        Text("network.kind_minimum", kind=symbol), Text("network.least_three_phase_level.help"), "", 1e4, positive
    )


_EARTHING = Column(
    Text("network.earthing"),
    Text("network.earthing.help"),
    kind="choice",
    choices={
        "earthed": Text("network.earthed"),
        "unearthed": Text("network.unearthed"),
        "unknown": Text("network.unknown"),
    },
    synonyms={"earthed": ("grounded",), "unearthed": ("ungrounded", "isolated")},
)


class Source(Switched):
    bus: Annotated[str, BUS] = ""
    fault_3ph_mva: Annotated[
        float | None, _fault_mva(Text("network.three_phase_level"), Text("network.three_phase_level.help"))
    ] = None
    fault_1ph_mva: Annotated[
        float | None, _fault_mva(Text("network.ground_level"), Text("network.ground_level.help"))
    ] = None
    rx_ratio: Annotated[float | None, quantity(literal("R/X"), Text("network.r_x.help"), "", 1000, False)] = None
    fault_3ph_min_mva: Annotated[
        float | None, _fault_mva(Text("network.least_three_phase_level"), Text("network.least_three_phase_level.help"))
    ] = None
    fault_1ph_min_mva: Annotated[
        float | None, _fault_mva(Text("network.least_ground_level"), Text("network.least_ground_level.help"))
    ] = None
    x0_x1_ratio: Annotated[float | None, quantity(literal("X0/X1"), Text("network.x0_x1.help"), "", 1e4)] = None
    r0_x0_ratio: Annotated[float | None, quantity(literal("R0/X0"), Text("network.r0_x0.help"), "", 1e4, False)] = None
    earthing: Annotated[str, _EARTHING] = "earthed"
    neutral_r_ohm: Annotated[float, NEUTRAL_R] = 0.0
    neutral_x_ohm: Annotated[float, NEUTRAL_X] = 0.0
    rx_min_ratio: Annotated[float | None, _at_minimum("R/X")] = None
    x0_x1_min_ratio: Annotated[float | None, _at_minimum("X0/X1", positive=True)] = None
    r0_x0_min_ratio: Annotated[float | None, _at_minimum("R0/X0")] = None
