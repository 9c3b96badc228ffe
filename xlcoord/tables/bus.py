"""The sheets of bus differential protection."""

from xlcoord.core.text import Text, literal
from xlcoord.differential.criteria import BusCriteria
from xlcoord.differential.facts import MODELS, BusModel
from xlcoord.differential.records import Circuit, Zone
from xlcoord.tables.table import ACTION, ASSUMPTIONS, FINDINGS, VERDICT, Output, Setting, Table

_OUTPUTS = {
    output.key: output
    for output in (
        Output("required_v", Text("differential.required"), "V", 1),
        Output("proposed_v", Text("differential.proposed_voltage"), "V", 0),
        Output("proposed_a", Text("differential.proposed_current"), "A", 1),
        Output("proposed_ohm", Text("differential.proposed_resistor"), "Ω", 0),
        Output("sensitivity_a", Text("differential.sensitivity"), "A", 1),
        Output("stable_up_to_ka", Text("differential.stable_up"), "kA", 1),
        Output("margin_percent", Text("differential.margin_service"), "%", 1),
        Output("fault_ka", Text("differential.largest_fault"), "kA", 1),
        Output("relay_limit_ka", Text("differential.relay_limit"), "kA", 1),
        Output("lead_ohm", Text("differential.lead_used"), "Ω", 4),
        Output("loop_v", Text("differential.loop_voltage"), "V", 1),
        Output("governing_fault", Text("differential.governing_fault")),
        Output("governing_circuit", Text("differential.governing_circuit"), width=18),
        Output("y_ratio", Text("differential.loop_over_knee"), "", 3),
        Output("k_factor", Text("differential.k_used"), "", 3),
        Output("required_k1_v", Text("differential.required_k_1"), "V", 1),
        Output("required_high_set_a", Text("differential.required_87h"), "A", 2),
        Output("excitation_a", Text("differential.excitation_used"), "A", 4),
        Output("relay_a", Text("differential.relay_current"), "A", 4),
        Output("varistor_a", Text("differential.varistor_current"), "A", 4),
        Output("min_operate_a", Text("differential.minimum_operating_current"), "A", 1),
        Output("secondary_fault_a", Text("differential.secondary_fault"), "A", 1),
        Output("withstand_a", Text("differential.relay_withstand"), "A", 0),
        Output("required_a", Text("differential.required_tap"), "A", 3),
        Output("required_ohm", Text("differential.required_resistor"), "Ω", 2),
        Output("required_knee_v", Text("differential.required_knee"), "V", 1),
        Output("setting_v", Text("differential.proposed_voltage_bus"), "V", 1),
        Output("max_excitation_a", Text("differential.largest_excitation"), "A", 4),
        Output("peak_v", Text("differential.peak_voltage"), "V", 0),
        Output("varistor_c", Text("differential.metrosil_c"), "", 0),
        Output("resistor_w", Text("differential.resistor_power"), "W", 0),
        Output("full_winding_peak_v", Text("differential.full_winding_peak"), "V", 0),
        Output("replacement_v", Text("differential.sel_587z_setting"), "V", 0),
        Output("replacement_min_operate_a", Text("differential.sel_587z_sensitivity"), "A", 1),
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

_VOLTAGE = Setting(Text("differential.voltage"), "existing_v", "proposed_v", "V")
_CURRENT = Setting(Text("differential.current"), "existing_a", "proposed_a", "A")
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
            _CURRENT._replace(label=Text("differential.tap")),
            Setting(Text("differential.resistor"), "existing_ohm", "proposed_ohm", "Ω"),
        ),
        "",
        "taps_a burden_va peak_limit_v resistor_rating_w fitted_varistor_c varistor_leakage_a",
        "required_a required_ohm required_knee_v setting_v max_excitation_a peak_v varistor_c varistor_a resistor_w",
    ),
    "sel": ((_VOLTAGE,), "", "", f"relay_a {_REPLACEMENT}"),
}
_LABELS = {
    "pvd": {
        "existing_v": Text("differential.existing_87l"),
        "existing_a": Text("differential.existing_87h"),
        "proposed_v": Text("differential.proposed_87l"),
        "proposed_a": Text("differential.proposed_87h"),
    },
    "cag": {"existing_a": Text("differential.existing_tap"), "proposed_a": Text("differential.proposed_tap")},
}


def _zone_table(model: str, relay: BusModel) -> Table:
    settings, main, more, details = _FAMILIES[relay.family]
    labels = _LABELS.get(relay.family, {})

    def outputs(keys: str) -> list[Output]:
        return [_OUTPUTS[key]._replace(label=labels.get(key, _OUTPUTS[key].label)) for key in keys.split()]

    proposed = " ".join(setting.proposed for setting in settings)
    name = model if model.startswith(relay.maker) else f"{relay.maker} {model}"
    return Table(
        key=model,
        sheet=literal(model),
        title=Text("differential.bus_differential", name=name),
        record=Zone,
        main=(*_MAIN.split(), *main.split(), *(setting.existing for setting in settings)),
        more=(*_MORE.split(), *more.split()),
        results=(*VERDICT, ACTION, *outputs(f"required_v {proposed} sensitivity_a stable_up_to_ka"), FINDINGS),
        details=(*outputs(f"{_LOOP} excitation_a min_operate_a {details} full_winding_peak_v"), ASSUMPTIONS),
        settings=settings,
        criteria=tuple(BusCriteria.model_fields),
        labels={key: label for key, label in labels.items() if key in Zone.model_fields},
        suggestions=lambda: {"variant": tuple(relay.variants)},
        aliases=(name, model.replace("PVD", "PDV"), *["SBD"] * (model == "SBD11")),
    )


ZONE_TABLES = tuple(_zone_table(model, relay) for model, relay in MODELS.items())
CIRCUITS = Table(
    key="Circuits",
    sheet=Text("differential.circuits"),
    title=Text("differential.circuits_bus_zone_own"),
    record=Circuit,
    main=(
        *("substation", "bus", "circuit", "ct_ratio", "ct_resistance_ohm", "ct_knee_v"),
        *("lead_length_m", "lead_resistance_ohm", "fault_3ph_a", "fault_1ph_a"),
    ),
    more=("lead_gauge", "lead_ohm_per_km", "lead_temp_c", "breaker_type", "ct_full_ratio"),
    frozen=3,
)
