"""The sheets of overcurrent protection."""

from functools import partial

from xlcoord.core.text import Text, literal
from xlcoord.curves.links import link_names
from xlcoord.curves.standard import RECLOSER, standard_curves
from xlcoord.overcurrent.criteria import OvercurrentCriteria
from xlcoord.overcurrent.equipment_record import Equipment
from xlcoord.overcurrent.models import OwnModel, catalog_models
from xlcoord.overcurrent.records import Fuse, PercentRelay, Recloser, Relay
from xlcoord.tables.instruments import CT_OUTPUTS
from xlcoord.tables.table import ACTION, ASSUMPTIONS, FINDINGS, VERDICT, Output, Setting, Table

_PICKUP = Output("pickup_a", Text("overcurrent.proposed_pickup"), "A", 1)
_TIME = Output("time_s", Text("overcurrent.time_maximum_fault"), "s", 3)
_TIME_AT_MIN = Output("time_at_min_s", Text("overcurrent.time_minimum_fault"), "s", 3)
_MARGIN = Output("proposed_margin_s", Text("overcurrent.margin_proposed"), "s", 3)
_MARGINS = (Output("existing_margin_s", Text("overcurrent.margin_service"), "s", 3), _MARGIN)
_DETAILS = (
    Output("required_dial", Text("overcurrent.required_dial"), "", 3),
    _TIME_AT_MIN,
    Output("reach_percent", Text("overcurrent.instantaneous_reach"), "%", 1),
    Output("suggested_ct_a", Text("overcurrent.smallest_ct_primary"), "A", 0),
    Output("recloser_phase_a", Text("overcurrent.recloser_phase_column"), "A", 0),
    Output("recloser_ground_a", Text("overcurrent.recloser_ground_column"), "A", 0),
    Output("apply_step", Text("overcurrent.apply_step"), "", 0, since=2),
    *CT_OUTPUTS,
    ASSUMPTIONS,
)
_RECLOSER_MAIN = "existing_pickup_a fast_curve fast_dial fast_shots slow_shots dead_times_s"
# Excel holds a drop-down to 255 characters, so these are the common names. Any other can be typed.
_RELAY_CURVES, _RECLOSER_CURVES = ("IEC", "IEEE", "US", "DT", "IAC", "CO"), (RECLOSER, "IEC", "IEEE", "DT")
_LINKS = ("K", "T", "SM-4")
_PLACE = ("branch", "bus")


def _relay_suggestions(key: str, record: type[Relay]) -> dict[str, tuple[str, ...]]:
    models = [model for model in catalog_models().values() if model.sheet == ("Relays" if record is Recloser else key)]
    offered = models[0].curves if record is PercentRelay else standard_curves().values()
    families = _RECLOSER_CURVES if record is Recloser else _RELAY_CURVES
    curves = tuple(curve.name for curve in offered if curve.family in families)
    names = tuple(model.name for model in models if not model.entry.variants.get(model.name))
    return {"model": names, **dict.fromkeys(("curve", "existing_curve", "fast_curve"), curves)}


def _relay_table(key: str, sheet: Text, title: Text, record: type[Relay], main: str) -> Table:
    keys = f"substation name element {main} upstream kv ct_ratio load_a rating_a fault_max_a fault_min_a"
    keys += f" existing_tap existing_dial existing_instantaneous_a {_RECLOSER_MAIN if record is Recloser else ''}"
    first = ["pickup_a", "instantaneous_a", "instantaneous_rule", "vector_group", "locked"]
    unit = "%" if record is PercentRelay else "A"
    return Table(
        key=key,
        sheet=sheet,
        title=title,
        record=record,
        main=tuple(keys.split()),
        more=tuple(each for each in dict.fromkeys([*first, *record.model_fields]) if each not in keys.split()),
        results=(
            *VERDICT,
            ACTION,
            Output("curve", Text("overcurrent.proposed_curve"), width=11),
            Output("tap", Text("overcurrent.proposed_tap"), unit, 0 if record is PercentRelay else 2),
            Output("dial", Text("overcurrent.proposed_dial"), "", 3),
            Output("instantaneous_a", Text("overcurrent.proposed_instantaneous"), "A", 0),
            *(_PICKUP, _TIME, *_MARGINS, FINDINGS),
        ),
        details=_DETAILS,
        criteria=tuple(OvercurrentCriteria.model_fields),
        settings=(
            Setting(Text("overcurrent.curve"), "existing_curve", "curve"),
            Setting(Text("overcurrent.tap"), "existing_tap", "tap", unit, "named"),
            Setting(literal("Dial"), "existing_dial", "dial", "", "named"),
            Setting(
                Text("overcurrent.instantaneous"),
                "existing_instantaneous_a",
                "instantaneous_a",
                "A",
                "named",
                clears=True,
            ),
        ),
        suggestions=partial(_relay_suggestions, key, record),
        on_network=(*_PLACE, "direction"),
        frozen=3,
    )


_FUSE_MAIN = ("substation", "name", "element", "link", "upstream", "kv", "fault_max_a", "fault_min_a")
_EQUIPMENT_MAIN = (
    "substation",
    "name",
    "kind",
    "protected_by",
    "rating_kva",
    "z_percent",
    "vector_group",
    "area_mm2",
    "material",
    "insulation",
    "full_load_a",
)
_MODEL_MAIN = ("model", "curves", "taps_a", "tap_min_a", "tap_max_a", "tap_step_a", "dial_min", "dial_max", "dial_step")
OVERCURRENT_TABLES = (
    _relay_table("CDG", literal("CDG"), Text("overcurrent.cdg_induction_overcurrent_relays"), Relay, "model"),
    _relay_table("VISIONr", literal("VISIONr"), Text("overcurrent.visionr_overcurrent_relays"), PercentRelay, "curve"),
    _relay_table(
        "Relays", Text("overcurrent.relays"), Text("overcurrent.other_overcurrent_relays"), Relay, "model curve"
    ),
    _relay_table("Reclosers", Text("overcurrent.reclosers"), Text("overcurrent.reclosers_title"), Recloser, "curve"),
    Table(
        key="Fuses",
        sheet=Text("overcurrent.fuses"),
        title=Text("overcurrent.fuses"),
        record=Fuse,
        main=_FUSE_MAIN,
        more=tuple(
            key for key in dict.fromkeys(["clear_curve", "melt_curve", *Fuse.model_fields]) if key not in _FUSE_MAIN
        ),
        results=(*VERDICT, _TIME, *_MARGINS, FINDINGS),
        details=(_PICKUP._replace(label=Text("overcurrent.clears_from")), _TIME_AT_MIN, ASSUMPTIONS),
        suggestions=lambda: {"link": tuple(link_names(*_LINKS))},
        on_network=_PLACE,
        criteria=(
            "margin_s",
            "margin_factor",
            "margin_by_pair",
            "sensitivity_factor",
            "slowest_at_max_s",
            "slowest_at_min_s",
        ),
        frozen=3,
    ),
    Table(
        key="Equipment",
        sheet=Text("overcurrent.equipment"),
        title=Text("overcurrent.equipment_title"),
        record=Equipment,
        main=_EQUIPMENT_MAIN,
        more=tuple(key for key in Equipment.model_fields if key not in _EQUIPMENT_MAIN),
    ),
    Table(
        key="Models",
        sheet=Text("overcurrent.models"),
        title=Text("overcurrent.own_overcurrent_relay_models"),
        record=OwnModel,
        main=_MODEL_MAIN,
        more=tuple(key for key in OwnModel.model_fields if key not in _MODEL_MAIN),
        frozen=1,
    ),
)
