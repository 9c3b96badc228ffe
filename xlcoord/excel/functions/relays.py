"""A relay's settings, and its CT leads."""

from dataclasses import replace
from functools import partial
from typing import Any

from xlcoord.core.columns import BadValue
from xlcoord.core.text import Text, fold
from xlcoord.differential.leads import COPPER, gauge_ohm_per_km, lead_resistance_ohm
from xlcoord.excel.functions.shared import (
    MORE,
    RELAY,
    RESULT_ARGUMENT,
    TIME,
    ZONE,
    arguments,
    result_of,
    review_rows,
    with_more,
)
from xlcoord.excel.registry import Argument, worksheet_function
from xlcoord.tables.bus import ZONE_TABLES
from xlcoord.tables.sheets import TABLES
from xlcoord.tables.table import Table


def _zone_result(table: Table, result: str, more: list[list[Any]], **inputs: Any) -> Any:
    return result_of(review_rows({table.key: [with_more(table, inputs, more)]}).devices[0], table, result)


for _table in ZONE_TABLES:
    _optional = "fault_1ph_a ct_knee_v ct_count excitation_a " + " ".join(
        setting.existing for setting in _table.settings
    )
    worksheet_function(
        f"XC_{_table.key}",
        Text("excel.one_result_zone", title=_table.title),
        RESULT_ARGUMENT,
        *arguments(_table.columns, "ct_ratio ct_resistance_ohm lead_resistance_ohm fault_3ph_a", _optional),
        MORE,
    )(partial(_zone_result, _table))


@worksheet_function(
    "XC_OVERCURRENT",
    Text("excel.one_result_overcurrent_relay"),
    RESULT_ARGUMENT,
    *arguments(RELAY, "model ct_ratio", "curve element pickup_a load_a rating_a fault_max_a"),
    Argument("downstream_s", replace(TIME, help=Text("excel.clearing_time_device_below")), True),
    Argument(
        "downstream_a",
        replace(RELAY["fault_max_a"], label=Text("excel.grading_current"), help=Text("excel.current_takes_time")),
        True,
    ),
    MORE,
)
def _overcurrent(
    result: str, downstream_s: float | None, downstream_a: float | None, more: list[list[Any]], **inputs: Any
) -> Any:
    table = TABLES["VISIONr" if fold(inputs["model"]) == "visionr" else "Relays"]
    relay = with_more(table, inputs, more) | {"name": "relay"}
    rows = [relay]
    if downstream_s is not None or downstream_a is not None:
        if downstream_s is None or downstream_a is None:
            raise BadValue(Text("excel.give_both_downstream_time"))
        below = {
            "name": "downstream",
            "upstream": "relay",
            "element": relay["element"],
            "model": "IEC",
            "curve": "DT",
            "pickup_a": 0.01,
        }
        rows.append(
            below
            | {"existing_dial": downstream_s, "locked": True, "fault_min_a": downstream_a, "fault_max_a": downstream_a}
        )
    return result_of(review_rows({table.key: rows}).devices[0], table, result)


@worksheet_function(
    "XC_LEAD_OHM",
    Text("excel.one_way_resistance_copper"),
    *arguments(ZONE, "lead_length_m", "lead_gauge lead_temp_c lead_ohm_per_km"),
)
def _lead_ohm(
    lead_length_m: float, lead_gauge: str | None, lead_temp_c: float | None, lead_ohm_per_km: float | None
) -> float:
    per_km = lead_ohm_per_km or gauge_ohm_per_km(lead_gauge or f"{COPPER.reference_awg} AWG")
    return lead_resistance_ohm(lead_length_m, per_km, COPPER.default_temp_c if lead_temp_c is None else lead_temp_c)
