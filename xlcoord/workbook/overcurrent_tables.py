"""The sheets of overcurrent protection."""

from xlcoord.core.text import Text, literal
from xlcoord.curves.time_current import standard_curves
from xlcoord.overcurrent.equipment_record import Equipment
from xlcoord.overcurrent.fuses import LINKS
from xlcoord.overcurrent.models import OwnModel, catalog_models
from xlcoord.overcurrent.records import Fuse, PercentRelay, Recloser, Relay
from xlcoord.overcurrent.study import CRITERIA
from xlcoord.workbook.table import ACTION, ASSUMPTIONS, FINDINGS, STATUS, Output, Setting, Table

_PICKUP = Output("pickup_a", Text("Proposed pickup", "Arranque propuesto"), "A", 1)
_TIME = Output("time_s", Text("Time at maximum fault", "Tiempo con falla máxima"), "s", 3)
_TIME_AT_MIN = Output("time_at_min_s", Text("Time at minimum fault", "Tiempo con falla mínima"), "s", 3)
_MARGIN = Output("proposed_margin_s", Text("Margin proposed", "Margen propuesto"), "s", 3)
_MARGINS = (Output("existing_margin_s", Text("Margin in service", "Margen en servicio"), "s", 3), _MARGIN)
_DETAILS = (
    Output("required_dial", Text("Required dial", "Dial requerido"), "", 3),
    _TIME_AT_MIN,
    Output("reach_percent", Text("Instantaneous reach", "Alcance del instantáneo"), "%", 1),
    Output("suggested_ct_a", Text("Smallest CT primary", "Menor primario de TC"), "A", 0),
    Output("recloser_phase_a", Text("Recloser phase pickup", "Arranque de fase del reconectador"), "A", 0),
    Output("recloser_ground_a", Text("Recloser ground pickup", "Arranque de tierra del reconectador"), "A", 0),
    ASSUMPTIONS,
)
_SEQUENCE = "fast_curve fast_dial fast_shots slow_shots dead_times_s"
_STANDARD = tuple(name for name, curve in standard_curves().items() if curve.family in ("IEC", "IEEE", "US", "DT"))


def _relay_table(key: str, sheet: Text, title: Text, record: type[Relay], main: str) -> Table:
    keys = f"substation name element {main} upstream kv ct_ratio load_a rating_a fault_max_a fault_min_a"
    keys += f" existing_tap existing_dial existing_instantaneous_a {_SEQUENCE if record is Recloser else ''}"
    first = ["pickup_a", "instantaneous_a", "instantaneous_rule", "vector_group", "locked"]
    unit = "%" if record is PercentRelay else "A"
    models = [model for model in catalog_models().values() if model.sheet == ("Relays" if record is Recloser else key)]
    curves = tuple(curve.name for curve in models[0].curves) if record is PercentRelay else _STANDARD
    return Table(
        key=key,
        sheet=sheet,
        title=title,
        record=record,
        main=tuple(keys.split()),
        more=tuple(each for each in dict.fromkeys([*first, *record.model_fields]) if each not in keys.split()),
        results=(
            STATUS,
            ACTION,
            Output("curve", Text("Proposed curve", "Curva propuesta"), width=11),
            Output("tap", Text("Proposed tap", "Toma propuesta"), unit, 0 if record is PercentRelay else 2),
            Output("dial", Text("Proposed dial", "Dial propuesto"), "", 2),
            Output("instantaneous_a", Text("Proposed instantaneous", "Instantáneo propuesto"), "A", 0),
            *(_PICKUP, _TIME, *_MARGINS, FINDINGS),
        ),
        details=_DETAILS,
        criteria=CRITERIA,
        settings=(
            Setting(Text("Curve", "Curva"), "existing_curve", "curve"),
            Setting(Text("Tap", "Toma"), "existing_tap", "tap", unit, "named"),
            Setting(literal("Dial"), "existing_dial", "dial", "", "named"),
            Setting(
                Text("Instantaneous", "Instantáneo"),
                "existing_instantaneous_a",
                "instantaneous_a",
                "A",
                "named",
                clears=True,
            ),
        ),
        suggestions={
            "model": tuple(model.name for model in models),
            **dict.fromkeys(("curve", "existing_curve", "fast_curve"), curves),
        },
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
    _relay_table(
        "CDG",
        literal("CDG"),
        Text("CDG induction overcurrent relays", "Relés de sobrecorriente de inducción CDG"),
        Relay,
        "model",
    ),
    _relay_table(
        "VISIONr",
        literal("VISIONr"),
        Text("VISIONr overcurrent relays", "Relés de sobrecorriente VISIONr"),
        PercentRelay,
        "curve",
    ),
    _relay_table(
        "Relays",
        Text("Relays", "Relés"),
        Text("Other overcurrent relays", "Otros relés de sobrecorriente"),
        Relay,
        "model curve",
    ),
    _relay_table(
        "Reclosers",
        Text("Reclosers", "Reconectadores"),
        Text("Reclosers; Curve is the slow one", "Reconectadores; Curva es la lenta"),
        Recloser,
        "curve",
    ),
    Table(
        key="Fuses",
        sheet=Text("Fuses", "Fusibles"),
        title=Text("Fuses", "Fusibles"),
        record=Fuse,
        main=_FUSE_MAIN,
        more=tuple(
            key for key in dict.fromkeys(["clear_curve", "melt_curve", *Fuse.model_fields]) if key not in _FUSE_MAIN
        ),
        results=(STATUS, _TIME, *_MARGINS, FINDINGS),
        details=(_PICKUP._replace(label=Text("Clears from", "Despeja desde")), _TIME_AT_MIN, ASSUMPTIONS),
        suggestions={"link": LINKS},
        criteria=("margin_s", "margin_factor"),
        frozen=3,
    ),
    Table(
        key="Equipment",
        sheet=Text("Equipment", "Equipos"),
        title=Text(
            "Transformers, conductors and motors to protect", "Transformadores, conductores y motores a proteger"
        ),
        record=Equipment,
        main=_EQUIPMENT_MAIN,
        more=tuple(key for key in Equipment.model_fields if key not in _EQUIPMENT_MAIN),
    ),
    Table(
        key="Models",
        sheet=Text("Models", "Modelos"),
        title=Text("Your own overcurrent relay models", "Modelos propios de relés de sobrecorriente"),
        record=OwnModel,
        main=_MODEL_MAIN,
        more=tuple(key for key in OwnModel.model_fields if key not in _MODEL_MAIN),
        frozen=1,
    ),
)
