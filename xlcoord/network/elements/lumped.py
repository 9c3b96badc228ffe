"""Impedances typed in ohms: series reactors and capacitors, and shunts such as earthing transformers."""

from typing import Annotated

from xlcoord.core.columns import Column
from xlcoord.core.text import Text, literal
from xlcoord.network.records import (
    BUS,
    NEUTRAL_R,
    NEUTRAL_X,
    RATING,
    Switched,
    Tie,
    quantity,
)


def _ohms(symbol: str, help_text: Text) -> Column:
    return Column(literal(symbol), help_text, "Ω", least=-1e9, most=1e9)


class Impedance(Tie):
    r1_ohm: Annotated[float | None, _ohms("R1", Text("network.series_r.help"))] = None
    x1_ohm: Annotated[float | None, _ohms("X1", Text("network.series_x.help"))] = None
    z_percent: Annotated[
        float | None, quantity(Text("network.impedance"), Text("network.reactor_percent.help"), "%", 100)
    ] = None
    rating_a: Annotated[float | None, RATING] = None
    r0_ohm: Annotated[float | None, _ohms("R0", Text("network.series_zero.help"))] = None
    x0_ohm: Annotated[float | None, _ohms("X0", Text("network.series_zero.help"))] = None
    zero_sequence: Annotated[
        str,
        Column(
            Text("network.zero_path"),
            Text("network.zero_path.help"),
            kind="choice",
            choices={
                "through": Text("network.through"),
                "open": Text("network.open"),
                "unknown": Text("network.unknown"),
            },
        ),
    ] = "through"


class Shunt(Switched):
    bus: Annotated[str, BUS] = ""
    r0_ohm: Annotated[float | None, _ohms("R0", Text("network.shunt_zero.help"))] = None
    x0_ohm: Annotated[float | None, _ohms("X0", Text("network.shunt_zero.help"))] = None
    neutral_r_ohm: Annotated[float, NEUTRAL_R] = 0.0
    neutral_x_ohm: Annotated[float, NEUTRAL_X] = 0.0
    c0_nf: Annotated[float | None, quantity(literal("C0"), Text("network.c0.help"), "nF", 1e7, False)] = None
    r1_ohm: Annotated[float | None, _ohms("R1", Text("network.shunt_positive.help"))] = None
    x1_ohm: Annotated[float | None, _ohms("X1", Text("network.shunt_positive.help"))] = None
