"""The sheet of distance protection."""

from xlcoord.coordination.criteria import SweepCriteria
from xlcoord.core.text import Text, literal
from xlcoord.distance.criteria import DistanceCriteria
from xlcoord.distance.records import DistanceRelay
from xlcoord.instruments.records import CT_COLUMNS
from xlcoord.tables.instruments import CT_OUTPUTS
from xlcoord.tables.table import ACTION, ASSUMPTIONS, FINDINGS, VERDICT, Output, Setting, Table


def _ohm(key: str, label: Text) -> Output:
    return Output(key, label, "Ω", 3)


_ZONES = [(zone, Text("distance.zone", zone=zone)) for zone in (1, 2, 3)]
_TIMES = [(zone, Text("distance.zone_time", zone=zone)) for zone in (2, 3)]
_ANGLES = [(zone, Text("distance.zone_angle", zone=zone)) for zone in (1, 2, 3)]
_RESISTIVE = [(zone, Text("distance.zone_resistive", zone=zone)) for zone in (2, 3)]
_MAIN = "substation name line bus ct_ratio vt_ratio max_load_a existing_zone1_ohm existing_zone2_ohm existing_zone3_ohm"
DISTANCE = Table(
    key="Distance",
    sheet=Text("distance.distance"),
    title=Text("distance.distance_relays_ohms_secondary"),
    record=DistanceRelay,
    main=tuple(_MAIN.split()),
    more=(*(key for key in DistanceRelay.model_fields if key not in (*_MAIN.split(), *CT_COLUMNS)), *CT_COLUMNS),
    on_network=("shape", "existing_zone2_s", "existing_zone3_s", "existing_resistive_ohm"),
    results=(
        *VERDICT,
        ACTION,
        _ohm("line_ohm", Text("distance.line_impedance")),
        *(_ohm(f"zone{zone}_ohm", label) for zone, label in _ZONES),
        *(Output(f"zone{zone}_s", label, "s", 2) for zone, label in _TIMES),
        _ohm("resistive_reach_ohm", Text("distance.resistive_reach")),
        FINDINGS,
    ),
    details=(
        Output("line_deg", Text("distance.line_angle"), "°", 1),
        Output("k0", literal("K0"), "", 3),
        Output("k0_deg", Text("distance.k0_angle"), "°", 1),
        Output("sir", literal("SIR"), "", 2),
        Output("line_class", Text("distance.line_class")),
        Output("scheme", Text("distance.suggested_scheme"), width=24),
        Output("infeed_factor", Text("distance.infeed_used"), "", 2),
        Output("infeed_out_factor", Text("distance.infeed_strongest_out"), "", 2),
        _ohm("zone2_infeed_ohm", Text("distance.zone_2_infeed")),
        _ohm("zone3_adjacent_ohm", Text("distance.zone_3_next_line")),
        _ohm("transformer_limit_ohm", Text("distance.transformer_limit")),
        _ohm("load_ohm", Text("distance.least_load_impedance")),
        _ohm("fault_resistance_ohm", Text("distance.fault_resistance_seen")),
        _ohm("starting_ohm", Text("distance.starting")),
        Output("starting_s", Text("distance.starting_time"), "s", 1),
        ASSUMPTIONS,
        *(Output(f"zone{zone}_deg", label, "°", 1, since=2) for zone, label in _ANGLES),
        *(Output(f"zone{zone}_resistive_ohm", label, "Ω", 3, since=2) for zone, label in _RESISTIVE),
        Output("existing_margin_s", Text("overcurrent.margin_service"), "s", 3, since=2),
        Output("proposed_margin_s", Text("distance.proposed_margin"), "s", 3, since=2),
        Output("backup_percent", Text("sweep.backup_percent"), "%", 0, since=2),
        Output("apply_step", Text("overcurrent.apply_step"), "", 0, since=2),
        *CT_OUTPUTS,
    ),
    settings=(
        *(Setting(label, f"existing_zone{zone}_ohm", f"zone{zone}_ohm", "Ω") for zone, label in _ZONES),
        *(Setting(label, f"existing_zone{zone}_s", f"zone{zone}_s", "s") for zone, label in _TIMES),
        *(Setting(label, f"existing_zone{zone}_deg", f"zone{zone}_deg", "°", brief=None) for zone, label in _ANGLES),
        Setting(Text("distance.resistive_reach"), "existing_resistive_ohm", "resistive_reach_ohm", "Ω", brief=None),
        *(
            Setting(label, f"existing_zone{zone}_resistive_ohm", f"zone{zone}_resistive_ohm", "Ω", brief=None)
            for zone, label in _RESISTIVE
        ),
        Setting(literal("K0"), "existing_k0", "k0", brief=None),
        Setting(Text("distance.k0_angle"), "existing_k0_deg", "k0_deg", "°", brief=None),
    ),
    criteria=(
        *DistanceCriteria.model_fields,
        "margin_s",
        "margin_factor",
        "breaker_cycles",
        *SweepCriteria.model_fields,
    ),
)
