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
from xlcoord.workbook.bus_tables import ZONE_TABLES
from xlcoord.workbook.table import Table
from xlcoord.workbook.tables import TABLES


def _zone_result(table: Table, result: str, more: list[list[Any]], **inputs: Any) -> Any:
    return result_of(review_rows({table.key: [with_more(table, inputs, more)]}).devices[0], table, result)


for _table in ZONE_TABLES:
    _optional = "fault_1ph_a ct_knee_v ct_count excitation_a " + " ".join(
        setting.existing for setting in _table.settings
    )
    worksheet_function(
        f"XC_{_table.key}",
        Text("One result for a zone: {title}.", "Un resultado de una zona: {title}.", title=_table.title),
        RESULT_ARGUMENT,
        *arguments(_table.columns, "ct_ratio ct_resistance_ohm lead_resistance_ohm fault_3ph_a", _optional),
        MORE,
    )(partial(_zone_result, _table))


@worksheet_function(
    "XC_OVERCURRENT",
    Text(
        "One result for an overcurrent relay of any model, graded over one downstream time.",
        "Un resultado de un relé de sobrecorriente de cualquier modelo, coordinado sobre un tiempo aguas abajo.",
    ),
    RESULT_ARGUMENT,
    *arguments(RELAY, "model ct_ratio", "curve element pickup_a load_a rating_a fault_max_a"),
    Argument(
        "downstream_s",
        replace(TIME, help=Text("Clearing time of the device below.", "Tiempo de despeje del equipo de aguas abajo.")),
        True,
    ),
    Argument(
        "downstream_a",
        replace(
            RELAY["fault_max_a"],
            label=Text("Grading current", "Corriente de coordinación"),
            help=Text("The current at which it takes that time.", "La corriente con la que tarda ese tiempo."),
        ),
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
            raise BadValue(
                Text(
                    "Give both the downstream time and its current.", "Dé el tiempo aguas abajo y también su corriente."
                )
            )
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
    Text(
        "One-way resistance of a copper CT lead. Defaults: 10 AWG at 75 °C.",
        "Resistencia en un sentido de un cable de cobre de TC. Por omisión: 10 AWG a 75 °C.",
    ),
    *arguments(ZONE, "lead_length_m", "lead_gauge lead_temp_c lead_ohm_per_km"),
)
def _lead_ohm(
    lead_length_m: float, lead_gauge: str | None, lead_temp_c: float | None, lead_ohm_per_km: float | None
) -> float:
    per_km = lead_ohm_per_km or gauge_ohm_per_km(lead_gauge or f"{COPPER['reference_awg']} AWG")
    return lead_resistance_ohm(lead_length_m, per_km, COPPER["default_temp_c"] if lead_temp_c is None else lead_temp_c)
