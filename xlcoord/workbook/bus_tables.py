"""The sheets of bus differential protection."""

from collections.abc import Mapping
from typing import Any

from xlcoord.core.text import Text, literal
from xlcoord.differential.records import Circuit, Zone
from xlcoord.differential.study import CRITERIA
from xlcoord.differential.zone import MODELS
from xlcoord.workbook.table import ACTION, ASSUMPTIONS, FINDINGS, STATUS, Output, Setting, Table

_OUTPUTS = {
    output.key: output
    for output in (
        Output("required_v", Text("Required", "Requerido"), "V", 1),
        Output("proposed_v", Text("Proposed voltage", "Tensión propuesta"), "V", 0),
        Output("proposed_a", Text("Proposed current", "Corriente propuesta"), "A", 1),
        Output("proposed_ohm", Text("Proposed resistor", "Resistencia propuesta"), "Ω", 0),
        Output("sensitivity_a", Text("Sensitivity", "Sensibilidad"), "A", 1),
        Output("stable_up_to_ka", Text("Stable up to", "Estable hasta"), "kA", 1),
        Output("margin_percent", Text("Margin in service", "Margen en servicio"), "%", 1),
        Output("fault_ka", Text("Largest fault", "Mayor falla"), "kA", 1),
        Output("relay_limit_ka", Text("Relay's limit", "Límite del relé"), "kA", 1),
        Output("lead_ohm", Text("Lead used", "Cable usado"), "Ω", 4),
        Output("loop_v", Text("Loop voltage", "Tensión de lazo"), "V", 1),
        Output("governing_fault", Text("Governing fault", "Falla que rige")),
        Output("governing_circuit", Text("Governing circuit", "Circuito que rige"), width=18),
        Output("y_ratio", Text("Loop over knee", "Lazo entre codo"), "", 3),
        Output("k_factor", Text("K used", "K usado"), "", 3),
        Output("required_k1_v", Text("Required if K = 1", "Requerido si K = 1"), "V", 1),
        Output("required_high_set_a", Text("Required 87H", "87H requerido"), "A", 2),
        Output("excitation_a", Text("Excitation used", "Excitación usada"), "A", 4),
        Output("relay_a", Text("Relay current", "Corriente del relé"), "A", 4),
        Output("varistor_a", Text("Varistor current", "Corriente del varistor"), "A", 4),
        Output("min_operate_a", Text("Minimum operating current", "Corriente mínima de operación"), "A", 1),
        Output("secondary_fault_a", Text("Secondary fault", "Falla secundaria"), "A", 1),
        Output("withstand_a", Text("Relay withstand", "Aguante del relé"), "A", 0),
        Output("required_a", Text("Required tap", "Toma requerida"), "A", 3),
        Output("required_ohm", Text("Required resistor", "Resistencia requerida"), "Ω", 2),
        Output("required_knee_v", Text("Required knee", "Codo requerido"), "V", 1),
        Output("setting_v", Text("Proposed as a voltage", "Propuesta como tensión"), "V", 1),
        Output("max_excitation_a", Text("Largest excitation", "Excitación máxima"), "A", 4),
        Output("peak_v", Text("Peak voltage", "Tensión de pico"), "V", 0),
        Output("varistor_c", Text("Metrosil C", "C del Metrosil"), "", 0),
        Output("resistor_w", Text("Resistor power", "Potencia de la resistencia"), "W", 0),
        Output("full_winding_peak_v", Text("Full winding peak", "Pico del devanado"), "V", 0),
        Output("replacement_v", Text("SEL-587Z setting", "Ajuste del SEL-587Z"), "V", 0),
        Output("replacement_min_operate_a", Text("SEL-587Z sensitivity", "Sensibilidad del SEL-587Z"), "A", 1),
    )
}
_MAIN = (
    "substation bus ct_ratio ct_count ct_resistance_ohm ct_knee_v lead_length_m lead_resistance_ohm "
    "fault_3ph_a fault_1ph_a breaker_rating_ka"
)
_MORE = "fault_min_a ct_curve excitation_a lead_gauge lead_ohm_per_km lead_temp_c breaker_type ct_full_ratio "
_MORE += "method scenario"
_LOOP = "margin_percent fault_ka lead_ohm loop_v governing_fault governing_circuit"
_REPLACEMENT = "relay_limit_ka replacement_v replacement_min_operate_a"

_VOLTAGE = Setting(Text("Voltage", "Tensión"), "existing_v", "proposed_v", "V")
_CURRENT = Setting(Text("Current", "Corriente"), "existing_a", "proposed_a", "A")
# Family: settings, further main inputs, further optional inputs, further details.
_FAMILIES = {
    "pvd": (
        (_VOLTAGE._replace(label=literal("87L")), _CURRENT._replace(label=literal("87H"))),
        "",
        "variant k_factor k_curve varistor_curve high_set_curve",
        f"y_ratio k_factor required_k1_v required_high_set_a relay_a varistor_a {_REPLACEMENT}",
    ),
    "sbd": (
        (_VOLTAGE, _CURRENT),
        "arresters",
        "variant modified_curve",
        f"relay_a secondary_fault_a withstand_a {_REPLACEMENT}",
    ),
    "cag": (
        (
            _CURRENT._replace(label=Text("Tap", "Toma")),
            Setting(Text("Resistor", "Resistencia"), "existing_ohm", "proposed_ohm", "Ω"),
        ),
        "",
        "taps_a",
        "required_a required_ohm required_knee_v setting_v max_excitation_a peak_v varistor_c varistor_a resistor_w",
    ),
    "sel": ((_VOLTAGE,), "", "", f"relay_a {_REPLACEMENT}"),
}
_LABELS = {
    "pvd": {
        "existing_v": Text("Existing 87L", "87L actual"),
        "existing_a": Text("Existing 87H", "87H actual"),
        "proposed_v": Text("Proposed 87L", "87L propuesto"),
        "proposed_a": Text("Proposed 87H", "87H propuesto"),
    },
    "cag": {"existing_a": Text("Existing tap", "Toma actual"), "proposed_a": Text("Proposed tap", "Toma propuesta")},
}


def _zone_table(model: str, relay: Mapping[str, Any]) -> Table:
    settings, main, more, details = _FAMILIES[relay["family"]]
    labels = _LABELS.get(relay["family"], {})

    def outputs(keys: str) -> list[Output]:
        return [_OUTPUTS[key]._replace(label=labels.get(key, _OUTPUTS[key].label)) for key in keys.split()]

    proposed = " ".join(setting.proposed for setting in settings)
    name = model if model.startswith(relay["maker"]) else f"{relay['maker']} {model}"
    return Table(
        key=model,
        sheet=literal(model),
        title=Text("{name} bus differential", "Diferencial de barras {name}", name=name),
        record=Zone,
        main=(*_MAIN.split(), *main.split(), *(setting.existing for setting in settings)),
        more=(*_MORE.split(), *more.split()),
        results=(STATUS, ACTION, *outputs(f"required_v {proposed} sensitivity_a stable_up_to_ka"), FINDINGS),
        details=(*outputs(f"{_LOOP} excitation_a min_operate_a {details} full_winding_peak_v"), ASSUMPTIONS),
        settings=settings,
        criteria=CRITERIA,
        labels={key: label for key, label in labels.items() if key in Zone.model_fields},
        suggestions={"variant": tuple(relay.get("variants", ()))},
        aliases=(name, model.replace("PVD", "PDV"), *["SBD"] * (model == "SBD11")),
    )


ZONE_TABLES = tuple(_zone_table(model, relay) for model, relay in MODELS.items())
CIRCUITS = Table(
    key="Circuits",
    sheet=Text("Circuits", "Circuitos"),
    title=Text("Circuits of a bus zone, each with its own CT and leads", "Circuitos de una zona, con su TC y su cable"),
    record=Circuit,
    main=(
        *("substation", "bus", "circuit", "ct_ratio", "ct_resistance_ohm", "ct_knee_v"),
        *("lead_length_m", "lead_resistance_ohm", "fault_3ph_a", "fault_1ph_a"),
    ),
    more=("lead_gauge", "lead_ohm_per_km", "lead_temp_c", "breaker_type", "ct_full_ratio"),
    frozen=3,
)
