"""Fault currents, lines and distance zones."""

from dataclasses import replace
from typing import Any

from xlcoord.core.columns import KV, BadValue, Column, Ratio, columns_of
from xlcoord.core.text import Text, literal
from xlcoord.core.working import Working
from xlcoord.excel.functions.shared import MORE, RESULT_ARGUMENT, arguments, choice, result_of, review_rows, with_more
from xlcoord.excel.registry import Argument, worksheet_function
from xlcoord.network.currents import KINDS, Thevenin, fault_currents
from xlcoord.network.elements.lines import reactance_ohm_per_km
from xlcoord.study import Settings
from xlcoord.tables.sheets import TABLES


def _ohms(name: str, optional: bool = True) -> Argument:
    help_text = Text("excel.primary_ohms")
    return Argument(name, Column(literal(name), help_text, "Ω", most=1e5), optional)


@worksheet_function(
    "XC_FAULT_CURRENT",
    Text("excel.fault_current_sequence_impedances"),
    Argument("kv", KV),
    _ohms("r1_ohm", False),
    _ohms("x1_ohm", False),
    choice("kind", Text("excel.three_phase_default_line"), *KINDS),
    _ohms("r0_ohm"),
    _ohms("x0_ohm"),
    _ohms("fault_ohm"),
    Argument(
        "voltage_factor",
        Column(Text("excel.voltage_factor"), Text("excel.voltage_factor.help"), least=0.8, most=1.2),
        True,
    ),
)
def _fault_current(
    kv: float, kind: str | None, voltage_factor: float | None, fault_ohm: float | None, **ohms: Any
) -> float:
    z1 = complex(ohms["r1_ohm"], ohms["x1_ohm"])
    z0 = None if None in (ohms["r0_ohm"], ohms["x0_ohm"]) else complex(ohms["r0_ohm"], ohms["x0_ohm"])
    resistance = fault_ohm or 0.0
    seen = Thevenin(kv, voltage_factor or 1.0, z1, z0)
    found = fault_currents(seen, Working(), "max", resistance, resistance) if z1 else {}
    if (current_a := found.get(kind or "three_phase")) is None:
        raise BadValue(Text("excel.give_impedances_zero_sequence"))
    return current_a


@worksheet_function(
    "XC_LINE_REACTANCE",
    Text("excel.ohms_per_km_overhead"),
    *arguments(TABLES["Lines"].columns, "radius_mm strands"),
    Argument("spacings_m", replace(TABLES["Lines"].columns["spacings_m"], kind="number"), shape="list"),
    Argument("frequency_hz", columns_of(Settings)["frequency_hz"]),
)
def _line_reactance(radius_mm: float, strands: int, spacings_m: list[float | None], frequency_hz: float) -> float:
    return reactance_ohm_per_km(radius_mm, strands, tuple(filter(None, spacings_m)), frequency_hz, Working())


@worksheet_function(
    "XC_DISTANCE",
    Text("excel.one_result_distance_relay"),
    RESULT_ARGUMENT,
    *arguments(TABLES["Distance"].columns, "ct_ratio vt_ratio"),
    *arguments(TABLES["Lines"].columns, "length_km r1_ohm_per_km x1_ohm_per_km", "r0_ohm_per_km x0_ohm_per_km"),
    *map(_ohms, ("shortest_r_ohm", "shortest_x_ohm", "longest_r_ohm", "longest_x_ohm", "transformer_x_ohm")),
    MORE,
)
def _distance(
    result: str, ct_ratio: Ratio, vt_ratio: Ratio, transformer_x_ohm: float | None, more: list[list[Any]], **line: Any
) -> Any:
    kv, table = vt_ratio.primary / 1000, TABLES["Distance"]
    beyond = {name: (line.pop(f"{name}_r_ohm"), line.pop(f"{name}_x_ohm")) for name in ("shortest", "longest")}
    lines = [line | {"name": "line", "from_bus": "near", "to_bus": "far"}]
    for name, (r_ohm, x_ohm) in beyond.items():
        if (r_ohm, x_ohm) != (None, None):
            lines.append(
                {
                    "name": name,
                    "from_bus": "far",
                    "to_bus": name,
                    "length_km": 1,
                    "r1_ohm_per_km": r_ohm,
                    "x1_ohm_per_km": x_ohm,
                }
            )
    tables = {"Buses": [{"name": name, "kv": kv} for name in ("near", "far", *beyond)], "Lines": lines}
    if transformer_x_ohm:
        tables["Transformers"] = [
            {"name": "T", "hv_bus": "far", "lv_bus": "longest", "mva": 0.1 * kv**2 / transformer_x_ohm, "z_percent": 10}
        ]
    relay = with_more(table, {"line": "line", "bus": "near", "ct_ratio": ct_ratio, "vt_ratio": vt_ratio}, more)
    return result_of(review_rows(tables | {"Distance": [relay]}).devices[0], table, result)
