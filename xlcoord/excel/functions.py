"""Functions for staff's own sheets. Arguments may be added at the end of a list, never moved."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from xlcoord.core.columns import KV, BadValue, Column, Ratio, columns_of, literal_choices
from xlcoord.core.results import Device
from xlcoord.core.settings import Settings
from xlcoord.core.study import InputError, Review, Study
from xlcoord.core.text import Text, fold, suggestion
from xlcoord.core.working import Working
from xlcoord.curves.library import Curve, free_curve
from xlcoord.curves.time_current import standard_curves
from xlcoord.differential.leads import COPPER, gauge_ohm_per_km, lead_resistance_ohm
from xlcoord.differential.records import Zone
from xlcoord.engine import review_study
from xlcoord.excel.registry import Argument, NoAnswer, worksheet_function
from xlcoord.network.currents import KINDS, fault_currents
from xlcoord.network.impedances import reactance_ohm_per_km
from xlcoord.overcurrent.characteristic import RelayCurve
from xlcoord.overcurrent.fuses import generic_band
from xlcoord.overcurrent.models import standard_curve
from xlcoord.overcurrent.records import Fuse, Relay, amperes
from xlcoord.workbook.bus_tables import ZONE_TABLES
from xlcoord.workbook.grid import Sheet
from xlcoord.workbook.headers import RESULT, meaning_of
from xlcoord.workbook.reader import read_sheets
from xlcoord.workbook.result_cells import findings_text
from xlcoord.workbook.table import Table
from xlcoord.workbook.tables import TABLES

_ZONE, _RELAY = columns_of(Zone), columns_of(Relay)
_RESULT = Argument(
    "result",
    Column(
        Text("Result", "Resultado"),
        Text(
            "Key of the result wanted, such as required_v, dial, status or findings.",
            "Clave del resultado deseado, como required_v, dial, status o findings.",
        ),
        kind="text",
    ),
)
_MORE = Argument(
    "more",
    Column(
        Text("More inputs", "Más datos"),
        Text(
            "A range of two columns: any other column's key, and its value.",
            "Un rango de dos columnas: la clave de cualquier otra columna y su valor.",
        ),
    ),
    True,
    "grid",
)
_CURRENT = Argument(
    "current_a",
    replace(amperes(Text("Current", "Corriente"), Text("Primary amperes.", "Amperios primarios.")), positive=False),
)
_TIME = Column(Text("Time", "Tiempo"), Text("Operating time.", "Tiempo de operación."), "s", most=1e5)
_CURVE = replace(
    _RELAY["curve"], help=Text("Such as IEC SI, IEEE VI, US U3 or DT.", "Por ejemplo IEC SI, IEEE VI, US U3 o DT.")
)
_PICKUP = amperes(Text("Pickup", "Arranque"), Text("Primary amperes.", "Amperios primarios."))
_DIAL = Column(Text("Dial", "Dial"), Text("Time dial or multiplier.", "Dial o multiplicador de tiempo."), most=10_000)
_INSTANTANEOUS = replace(_PICKUP, label=Text("Instantaneous", "Instantáneo"))
_NO_TRIP = Text("It does not operate at that current.", "No opera con esa corriente.")


def arguments(columns: Mapping[str, Column], required: str, optional: str = "") -> list[Argument]:
    return [Argument(key, columns[key], key in optional.split()) for key in f"{required} {optional}".split()]


def review_rows(tables: Mapping[str, Sequence[Mapping[str, Any]]]) -> Review:
    """The engine's review of rows given as arguments; the first problem is raised."""
    sheets = []
    for name, rows in tables.items():
        keys = list(dict.fromkeys(key for row in rows for key in row))
        sheets.append(Sheet(name, dict(enumerate([keys, *([row.get(key) for key in keys] for row in rows)], 1))))
    review = review_study(read_sheets(sheets, Study()))
    if review.problems:
        raise BadValue(review.problems[0].message)
    return review


def _with_more(table: Table, inputs: Mapping[str, Any], more: list[list[Any]]) -> dict[str, Any]:
    row = {key: str(value) if table.columns[key].kind == "ratio" and value else value for key, value in inputs.items()}
    for line in more:
        if any(cell is not None for cell in line):
            meaning = meaning_of(str(line[0]), table)
            if (
                len(line) != 2
                or meaning is None
                or meaning.key == RESULT
                or meaning.factor != 1
                or row.get(meaning.key) is not None
            ):
                message = Text(
                    "“{key}” is not a further input. Give each key once, beside its value.{hint}",
                    "«{key}» no es otro dato. Dé cada clave una vez, junto a su valor.{hint}",
                )
                raise InputError(("more", message(key=line[0], hint=suggestion(str(line[0]), table.columns))))
            row[meaning.key] = line[1]
    return row


def _result_of(device: Device, table: Table, result: str) -> Any:
    names = {
        fold(name): output.key for output in table.outputs for name in (output.label.en, output.label.es, output.key)
    }
    key = names.get(fold(result))
    if key is None:
        message = Text(
            "“{result}” is not a result of this relay. Correct it.{hint}",
            "«{result}» no es un resultado de este relé. Corríjalo.{hint}",
        )
        raise InputError(
            ("result", message(result=result, hint=suggestion(result, (output.key for output in table.outputs))))
        )
    if key in ("findings", "assumptions"):
        findings = (
            device.remarks()
            if key == "findings"
            else [each for each in device.findings if each not in device.remarks()]
        )
        return Text(findings_text(findings, "en"), findings_text(findings, "es"))
    value = device.status if key == "status" else device.values.get(key)
    if value is None:
        raise NoAnswer(
            Text(
                "These inputs give no {key}; the findings say why.",
                "Estos datos no dan {key}; los hallazgos dicen por qué.",
                key=key,
            )
        )
    return value


def _zone_result(table: Table, result: str, more: list[list[Any]], **inputs: Any) -> Any:
    return _result_of(review_rows({table.key: [_with_more(table, inputs, more)]}).devices[0], table, result)


for _table in ZONE_TABLES:
    _optional = "fault_1ph_a ct_knee_v ct_count excitation_a " + " ".join(
        setting.existing for setting in _table.settings
    )
    worksheet_function(
        f"XC_{_table.key}",
        Text("One result for a zone: {title}.", "Un resultado de una zona: {title}.", title=_table.title),
        _RESULT,
        *arguments(_table.columns, "ct_ratio ct_resistance_ohm lead_resistance_ohm fault_3ph_a", _optional),
        _MORE,
    )(partial(_zone_result, _table))


@worksheet_function(
    "XC_OVERCURRENT",
    Text(
        "One result for an overcurrent relay of any model, graded over one downstream time.",
        "Un resultado de un relé de sobrecorriente de cualquier modelo, coordinado sobre un tiempo aguas abajo.",
    ),
    _RESULT,
    *arguments(_RELAY, "model ct_ratio", "curve element pickup_a load_a rating_a fault_max_a"),
    Argument(
        "downstream_s",
        replace(_TIME, help=Text("Clearing time of the device below.", "Tiempo de despeje del equipo de aguas abajo.")),
        True,
    ),
    Argument(
        "downstream_a",
        replace(
            _RELAY["fault_max_a"],
            label=Text("Grading current", "Corriente de coordinación"),
            help=Text("The current at which it takes that time.", "La corriente con la que tarda ese tiempo."),
        ),
        True,
    ),
    _MORE,
)
def _overcurrent(
    result: str, downstream_s: float | None, downstream_a: float | None, more: list[list[Any]], **inputs: Any
) -> Any:
    table = TABLES["VISIONr" if fold(inputs["model"]) == "visionr" else "Relays"]
    relay = _with_more(table, inputs, more) | {"name": "relay"}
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
    return _result_of(review_rows({table.key: rows}).devices[0], table, result)


@worksheet_function(
    "XC_LEAD_OHM",
    Text(
        "One-way resistance of a copper CT lead. Defaults: 10 AWG at 75 °C.",
        "Resistencia en un sentido de un cable de cobre de TC. Por omisión: 10 AWG a 75 °C.",
    ),
    *arguments(_ZONE, "lead_length_m", "lead_gauge lead_temp_c lead_ohm_per_km"),
)
def _lead_ohm(
    lead_length_m: float, lead_gauge: str | None, lead_temp_c: float | None, lead_ohm_per_km: float | None
) -> float:
    per_km = lead_ohm_per_km or gauge_ohm_per_km(lead_gauge or f"{COPPER['reference_awg']} AWG")
    return lead_resistance_ohm(lead_length_m, per_km, COPPER["default_temp_c"] if lead_temp_c is None else lead_temp_c)


def _number(name: str, help_text: Text, shape: Any = "cell") -> Argument:
    return Argument(name, Column(Text(name, name), help_text, most=1e12), shape=shape)


_POINTS = (
    _number(
        "known_x",
        Text("The points' x values, such as amperes.", "Los valores x de los puntos, por ejemplo amperios."),
        "list",
    ),
    _number("known_y", Text("Their y values, such as volts.", "Sus valores y, por ejemplo voltios."), "list"),
)


def _choice(name: str, help_text: Text, *choices: str) -> Argument:
    return Argument(name, Column(Text(name, name), help_text, kind="choice", choices=literal_choices(*choices)), True)


def _curve(known_x: list[float | None], known_y: list[float | None]) -> Curve:
    if len(known_x) != len(known_y) or any((x is None) != (y is None) for x, y in zip(known_x, known_y, strict=True)):
        raise BadValue(
            Text(
                "Each x needs its y. Give two ranges of one size.",
                "Cada x necesita su y. Dé dos rangos del mismo tamaño.",
            )
        )
    return free_curve([x for x in known_x if x is not None], [y for y in known_y if y is not None])


@worksheet_function(
    "XC_FIT",
    Text("The best fit to a set of points.", "El mejor ajuste a un conjunto de puntos."),
    *_POINTS,
    _choice(
        "result",
        Text(
            "equation (default), form, r_squared, x_min or x_max.",
            "equation (por omisión), form, r_squared, x_min o x_max.",
        ),
        "equation",
        "form",
        "r_squared",
        "x_min",
        "x_max",
    ),
)
def _fit(result: str | None, **points: Any) -> Any:
    best = _curve(**points).regression.best
    others = {
        "form": best.form,
        "r_squared": best.r_squared,
        "x_min": best.valid_range[0],
        "x_max": best.valid_range[1],
    }
    return others.get(result or "", best.equation())


@worksheet_function(
    "XC_CURVE_VALUE",
    Text("y on the fitted curve; an error beyond its points.", "y en la curva ajustada; un error fuera de sus puntos."),
    *_POINTS,
    _number("x", Text("Where to read the curve.", "Dónde leer la curva.")),
)
def _curve_value(x: float, **points: Any) -> float:
    return _curve(**points).regression.best.value(x)


@worksheet_function(
    "XC_CURVE_INVERSE",
    Text("x on the fitted curve; an error beyond its points.", "x en la curva ajustada; un error fuera de sus puntos."),
    *_POINTS,
    _number("y", Text("Where to read the curve.", "Dónde leer la curva.")),
)
def _curve_inverse(y: float, **points: Any) -> float:
    return _curve(**points).regression.best.inverse(y)


@worksheet_function(
    "XC_KNEE",
    Text(
        "Knee voltage of an excitation curve, amperes against volts.",
        "Tensión de codo de una curva de excitación, amperios frente a voltios.",
    ),
    *_POINTS,
    _choice(
        "definition",
        Text("iec (default), ieee45 or ieee30.", "iec (por omisión), ieee45 o ieee30."),
        "iec",
        "ieee45",
        "ieee30",
    ),
)
def _knee(definition: str | None, **points: Any) -> float:
    curve = _curve(**points)
    knee = curve.knees[definition or "iec"] if curve.regression else None
    if knee is None:
        raise NoAnswer(Text("The points do not reach the knee.", "Los puntos no llegan al codo."))
    return knee.voltage_v


def _relay_curve(
    curve: str, pickup_a: float, dial: float, instantaneous_a: float | None = None, max_multiple: float | None = None
) -> RelayCurve:
    if (shape := standard_curve(curve)) is None:
        message = Text(
            "“{name}” is not a standard curve. Correct it.{hint}",
            "«{name}» no es una curva normalizada. Corríjala.{hint}",
        )
        raise InputError(("curve", message(name=curve, hint=suggestion(curve, standard_curves()))))
    return RelayCurve(shape, pickup_a, dial, instantaneous_a=instantaneous_a, flat_multiple=max_multiple or math.inf)


def _finite(time_s: float) -> float:
    if time_s == math.inf:
        raise NoAnswer(_NO_TRIP)
    return time_s


_FLAT = Argument("max_multiple", _RELAY["max_multiple"], True)


@worksheet_function(
    "XC_TRIP_TIME",
    Text("Seconds to trip; #N/A at or below pickup.", "Segundos hasta el disparo; #N/D sin superar el arranque."),
    Argument("curve", _CURVE),
    Argument("pickup_a", _PICKUP),
    Argument("dial", _DIAL),
    _CURRENT,
    Argument("instantaneous_a", _INSTANTANEOUS, True),
    _FLAT,
)
def _trip_time(current_a: float, **setting: Any) -> float:
    return _finite(_relay_curve(**setting).time_s(current_a))


@worksheet_function(
    "XC_DIAL",
    Text(
        "The dial, not rounded, that gives a time at a current.",
        "El dial, sin redondear, que da un tiempo con una corriente.",
    ),
    Argument("curve", _CURVE),
    Argument("pickup_a", _PICKUP),
    _CURRENT,
    Argument("time_s", _TIME),
    _FLAT,
)
def _dial(current_a: float, time_s: float, **setting: Any) -> float:
    curve = _relay_curve(dial=1.0, **setting)
    _finite(curve.timed_s(current_a))
    if (dial := curve.dial_for(time_s, current_a)) < 0:
        raise NoAnswer(Text("No dial is that fast.", "Ningún dial es tan rápido."))
    return dial


@worksheet_function(
    "XC_FUSE_TIME",
    Text(
        "Seconds for a link of the generic band; makers differ.",
        "Segundos de un fusible de la banda genérica; los fabricantes difieren.",
    ),
    Argument("link", columns_of(Fuse)["link"]),
    _CURRENT,
    _choice("edge", Text("clear (default) or melt.", "clear (despeje, por omisión) o melt (fusión)."), "clear", "melt"),
)
def _fuse_time(link: str, current_a: float, edge: str | None) -> float:
    return _finite(generic_band(link)[edge != "melt"].time_s(current_a))


@worksheet_function(
    "XC_LEAST_MARGIN",
    Text(
        "Least time by which a relay (up) outlasts another (down), at one voltage.",
        "Menor tiempo por el que un relé (up) espera más que otro (down), a una misma tensión.",
    ),
    *(
        Argument(f"{side}_{key}", column)
        for side in ("down", "up")
        for key, column in (("curve", _CURVE), ("pickup_a", _PICKUP), ("dial", _DIAL))
    ),
    *arguments(_RELAY, "fault_max_a", "fault_min_a"),
    *(Argument(f"{side}_instantaneous_a", _INSTANTANEOUS, True) for side in ("down", "up")),
    _choice(
        "result",
        Text("margin_s (default) or at_current_a.", "margin_s (por omisión) o at_current_a."),
        "margin_s",
        "at_current_a",
    ),
)
def _least_margin(fault_max_a: float, fault_min_a: float | None, result: str | None, **sides: Any) -> float:
    rows = []
    for side in ("down", "up"):
        curve = _relay_curve(sides[f"{side}_curve"], sides[f"{side}_pickup_a"], 1.0).shape
        row = {
            "name": side,
            "curve": curve.name,
            "pickup_a": sides[f"{side}_pickup_a"],
            "existing_dial": sides[f"{side}_dial"],
            "locked": True,
        }
        rows.append(row | {"existing_instantaneous_a": sides[f"{side}_instantaneous_a"]})
    rows[0] |= {"upstream": "up", "fault_max_a": fault_max_a, "fault_min_a": fault_min_a}
    pair = review_rows({"Relays": rows}).pairs[0]
    if pair.margin_s is None:
        raise NoAnswer(
            Text(
                "At {current} A one of the two does not trip.",
                "Con {current} A uno de los dos no dispara.",
                current=pair.at_current_a,
            )
        )
    return pair.at_current_a if result == "at_current_a" else pair.margin_s


def _ohms(name: str, optional: bool = True) -> Argument:
    help_text = Text("Primary ohms.", "Ohmios primarios.")
    return Argument(name, Column(Text(name, name), help_text, "Ω", most=1e5), optional)


@worksheet_function(
    "XC_FAULT_CURRENT",
    Text(
        "Fault current from the sequence impedances at the fault.",
        "Corriente de falla a partir de las impedancias de secuencia en el punto.",
    ),
    Argument("kv", KV),
    _ohms("r1_ohm", False),
    _ohms("x1_ohm", False),
    _choice(
        "kind",
        Text(
            "three_phase (default), line_line, ground or double_ground.",
            "three_phase (por omisión), line_line, ground o double_ground.",
        ),
        *KINDS,
    ),
    _ohms("r0_ohm"),
    _ohms("x0_ohm"),
    _ohms("fault_ohm"),
    Argument(
        "voltage_factor",
        Column(
            Text("Voltage factor", "Factor de tensión"),
            Text("c of IEC 60909. Empty: 1.", "c de IEC 60909. Vacío: 1."),
            least=0.8,
            most=1.2,
        ),
        True,
    ),
)
def _fault_current(
    kv: float, kind: str | None, voltage_factor: float | None, fault_ohm: float | None, **ohms: Any
) -> float:
    z1 = complex(ohms["r1_ohm"], ohms["x1_ohm"])
    z0 = None if None in (ohms["r0_ohm"], ohms["x0_ohm"]) else complex(ohms["r0_ohm"], ohms["x0_ohm"])
    resistance = fault_ohm or 0.0
    found = fault_currents(kv, voltage_factor or 1.0, z1, z0, Working(), "max", resistance, resistance) if z1 else {}
    if (current_a := found.get(kind or "three_phase")) is None:
        raise BadValue(
            Text(
                "Give the impedances, with zero sequence for a ground fault.",
                "Dé las impedancias, con la secuencia cero para una falla a tierra.",
            )
        )
    return current_a


@worksheet_function(
    "XC_LINE_REACTANCE",
    Text("Ohms per km of an overhead line.", "Ohmios por km de una línea aérea."),
    *arguments(TABLES["Lines"].columns, "radius_mm strands"),
    Argument("spacings_m", replace(TABLES["Lines"].columns["spacings_m"], kind="number"), shape="list"),
    Argument("frequency_hz", columns_of(Settings)["frequency_hz"]),
)
def _line_reactance(radius_mm: float, strands: int, spacings_m: list[float | None], frequency_hz: float) -> float:
    return reactance_ohm_per_km(radius_mm, strands, tuple(filter(None, spacings_m)), frequency_hz, Working())


@worksheet_function(
    "XC_DISTANCE",
    Text(
        "One result for a distance relay, from its line and the next ones.",
        "Un resultado de un relé de distancia, a partir de su línea y las siguientes.",
    ),
    _RESULT,
    *arguments(TABLES["Distance"].columns, "ct_ratio vt_ratio"),
    *arguments(TABLES["Lines"].columns, "length_km r1_ohm_per_km x1_ohm_per_km", "r0_ohm_per_km x0_ohm_per_km"),
    *map(_ohms, ("shortest_r_ohm", "shortest_x_ohm", "longest_r_ohm", "longest_x_ohm", "transformer_x_ohm")),
    _MORE,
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
    relay = _with_more(table, {"line": "line", "bus": "near", "ct_ratio": ct_ratio, "vt_ratio": vt_ratio}, more)
    return _result_of(review_rows(tables | {"Distance": [relay]}).devices[0], table, result)
