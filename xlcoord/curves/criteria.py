"""The criterion of the `Study` table that every inverse curve follows."""

from typing import Annotated

from xlcoord.core.columns import Column, Record
from xlcoord.core.text import Text

FASTEST_CURVE_S = 0.02


class CurveCriteria(Record):
    fastest_curve_s: Annotated[
        float, Column(Text("devices.fastest_curve"), Text("devices.fastest_curve.help"), "s", most=0.2)
    ] = FASTEST_CURVE_S
