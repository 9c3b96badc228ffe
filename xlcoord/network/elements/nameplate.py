"""The inputs of a transformer, of two windings or three."""

from dataclasses import replace
from typing import Annotated

from xlcoord.core.columns import Column
from xlcoord.core.text import Text, literal
from xlcoord.core.vector_group import VECTOR_GROUP, VectorGroup
from xlcoord.network.records import (
    COUNT,
    DIFFERENTIAL,
    MVA,
    NEUTRAL_R,
    NEUTRAL_X,
    OPEN_AT,
    R_PERCENT,
    RATED_KV,
    Switched,
    bus_column,
    quantity,
)

_Z = Column(
    Text("network.impedance"),
    Text("network.impedance.help"),
    "%",
    least=0.5,
    most=100,
    aliases=("Z", "uk"),
    cure_if_low=Text("network.per_unit_multiply_100"),
)
_Z0 = Column(
    Text("network.zero_sequence_impedance"), Text("network.zero_sequence_impedance.help"), "%", least=0.01, most=10_000
)
_R0 = quantity(
    Text("network.zero_sequence_resistance"), Text("network.zero_sequence_resistance.help"), "%", 10_000, False
)
WINDINGS = _HV, _LV, _TERTIARY = Text("network.hv"), Text("network.lv"), Text("network.tertiary")


def _winding(label: Text) -> Column:
    return replace(RATED_KV, label=label, aliases=())


def _of(column: Column, winding: Text) -> Column:
    return replace(column, label=literal("{label}, {winding}", label=column.label, winding=winding))


def _to_tertiary(column: Column, symbol: str, winding: Text) -> Column:
    label = Text("network.to_tertiary", symbol=symbol, winding=winding)
    return replace(column, label=label, help=Text("network.to_tertiary.help"), aliases=())


class Transformer(Switched):
    hv_bus: Annotated[str, bus_column(Text("network.hv_bus"))] = ""
    lv_bus: Annotated[str, bus_column(Text("network.lv_bus"))] = ""
    mva: Annotated[float | None, MVA] = None
    hv_kv: Annotated[float | None, _winding(Text("network.hv_winding"))] = None
    lv_kv: Annotated[float | None, _winding(Text("network.lv_winding"))] = None
    z_percent: Annotated[float | None, _Z] = None
    r_percent: Annotated[float | None, R_PERCENT] = None
    z0_percent: Annotated[float | None, _Z0] = None
    vector_group: Annotated[VectorGroup | None, replace(VECTOR_GROUP, help=Text("network.vector_group.help"))] = None
    neutral_r_ohm: Annotated[float, replace(NEUTRAL_R, help=Text("network.transformer_neutral.help"))] = 0.0
    neutral_x_ohm: Annotated[float, replace(NEUTRAL_X, help=Text("network.transformer_neutral.help"))] = 0.0
    differential_s: Annotated[float | None, DIFFERENTIAL] = None
    count: Annotated[int, COUNT] = 1
    open_at: Annotated[str, OPEN_AT] = ""
    r0_percent: Annotated[float | None, _R0] = None
    hv_neutral_r_ohm: Annotated[float, _of(NEUTRAL_R, _HV)] = 0.0
    hv_neutral_x_ohm: Annotated[float, _of(NEUTRAL_X, _HV)] = 0.0
    lv_neutral_r_ohm: Annotated[float, _of(NEUTRAL_R, _LV)] = 0.0
    lv_neutral_x_ohm: Annotated[float, _of(NEUTRAL_X, _LV)] = 0.0
    magnetising_percent: Annotated[
        float | None, quantity(Text("network.magnetising"), Text("network.magnetising.help"), "%", 1e15)
    ] = None
    magnetising_rx_ratio: Annotated[
        float, quantity(Text("network.magnetising_r_x"), Text("network.magnetising_r_x.help"), "", 1000, False)
    ] = 0.0
    hv_share: Annotated[
        float | None, quantity(Text("network.hv_share"), Text("network.hv_share.help"), "", 1, False)
    ] = None
    on_load_taps: Annotated[
        bool, Column(Text("network.on_load_taps"), Text("network.on_load_taps.help"), kind="flag")
    ] = False
    tap_percent: Annotated[
        float, Column(Text("network.fixed_tap"), Text("network.fixed_tap.help"), "%", least=-30, most=30)
    ] = 0.0
    tertiary_bus: Annotated[
        str, replace(bus_column(Text("network.tertiary_bus")), help=Text("network.tertiary_bus.help"))
    ] = ""
    tertiary_kv: Annotated[float | None, _winding(Text("network.tertiary_winding"))] = None
    lv_mva: Annotated[float | None, replace(_of(MVA, _LV), help=Text("network.winding_power.help"))] = None
    tertiary_mva: Annotated[float | None, replace(_of(MVA, _TERTIARY), help=Text("network.winding_power.help"))] = None
    z_hv_tertiary_percent: Annotated[float | None, _to_tertiary(_Z, "Z", _HV)] = None
    r_hv_tertiary_percent: Annotated[float | None, _to_tertiary(R_PERCENT, "R", _HV)] = None
    z0_hv_tertiary_percent: Annotated[float | None, _to_tertiary(_Z0, "Z0", _HV)] = None
    r0_hv_tertiary_percent: Annotated[float | None, _to_tertiary(_R0, "R0", _HV)] = None
    z_lv_tertiary_percent: Annotated[float | None, _to_tertiary(_Z, "Z", _LV)] = None
    r_lv_tertiary_percent: Annotated[float | None, _to_tertiary(R_PERCENT, "R", _LV)] = None
    z0_lv_tertiary_percent: Annotated[float | None, _to_tertiary(_Z0, "Z0", _LV)] = None
    r0_lv_tertiary_percent: Annotated[float | None, _to_tertiary(_R0, "R0", _LV)] = None
    tertiary_neutral_r_ohm: Annotated[float, _of(NEUTRAL_R, _TERTIARY)] = 0.0
    tertiary_neutral_x_ohm: Annotated[float, _of(NEUTRAL_X, _TERTIARY)] = 0.0
