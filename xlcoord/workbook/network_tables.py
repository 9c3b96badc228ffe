"""The sheets of the network and of distance protection."""

from xlcoord.core.columns import Record
from xlcoord.core.text import Text, literal
from xlcoord.distance import study as distance
from xlcoord.distance.records import DistanceRelay
from xlcoord.network import records
from xlcoord.network.currents import KINDS
from xlcoord.workbook.table import ACTION, ASSUMPTIONS, FINDINGS, STATUS, Output, Setting, Table

_OHMS = tuple(
    Output(f"{symbol.lower()}_ohm", Text(f"Total {symbol}", f"{symbol} total"), "Ω", 4)
    for symbol in ("R1", "X1", "R0", "X0")
)
_CURRENTS = tuple(
    Output(f"{kind}_a", Text("{kind}, calculated", "{kind}, calculada", kind=label), "A", 0, 12)
    for kind, label in KINDS.items()
)
_LEAST = tuple(
    Output(f"{kind}_min_a", Text("{kind}, minimum", "{kind}, mínima", kind=KINDS[kind]), "A", 0, 12)
    for kind in ("three_phase", "line_line", "ground")
)
_FINDINGS = FINDINGS._replace(width=70)


def _table(
    key: str,
    spanish: str,
    title: Text,
    record: type[Record],
    main: str,
    *results: Output,
    details: tuple[Output, ...] = (),
) -> Table:
    more = tuple(each for each in record.model_fields if each not in main.split())
    return Table(
        key,
        Text(key, spanish),
        title,
        record,
        tuple(main.split()),
        more,
        (STATUS, *results, _FINDINGS),
        details,
        frozen=1,
    )


def _element(key: str, spanish: str, title: Text, record: type[Record], main: str) -> Table:
    return _table(key, spanish, title, record, f"name {main} in_service", details=(*_OHMS, ASSUMPTIONS))


NETWORK_TABLES = (
    _table(
        "Buses",
        "Barras",
        Text("Buses of the network, and their fault levels", "Barras de la red y sus niveles de falla"),
        records.Bus,
        "name kv",
        *_CURRENTS[:3],
        *_LEAST[1:],
        Output("worst_a", Text("Largest three-phase", "Mayor trifásica"), "A", 0),
        Output("worst_scenario", Text("Its scenario", "Su escenario"), width=16),
        details=(_CURRENTS[3], _LEAST[0], Output("peak_a", Text("Peak", "Pico"), "A", 0), *_OHMS),
    ),
    _element(
        "Sources",
        "Fuentes",
        Text("Grid supplies", "Alimentaciones de la red"),
        records.Source,
        "bus fault_3ph_mva fault_1ph_mva rx_ratio",
    ),
    _element(
        "Generators",
        "Generadores",
        Text("Synchronous generators", "Generadores síncronos"),
        records.Generator,
        "bus mva kv xd_percent x0_percent",
    ),
    _element(
        "Transformers",
        "Transformadores",
        Text("Two-winding transformers", "Transformadores de dos devanados"),
        records.Transformer,
        "hv_bus lv_bus mva hv_kv lv_kv z_percent r_percent z0_percent vector_group",
    ),
    _element(
        "Lines",
        "Líneas",
        Text("Lines and cables", "Líneas y cables"),
        records.Line,
        "from_bus to_bus length_km r1_ohm_per_km x1_ohm_per_km r0_ohm_per_km x0_ohm_per_km",
    ),
    _table("Ties", "Enlaces", Text("Bus ties", "Enlaces de barras"), records.Tie, "name from_bus to_bus in_service"),
    _table(
        "Scenarios",
        "Escenarios",
        Text("Other operating states, a row per change", "Otros estados de operación, una fila por cambio"),
        records.Change,
        "scenario element in_service",
    ),
    _table(
        "FaultPoints",
        "Puntos de falla",
        Text("Faults along a line or through a resistance", "Fallas a lo largo de una línea o con resistencia"),
        records.FaultPoint,
        "name bus line distance_km fault_ohm scenario",
        *_CURRENTS,
        Output("near_end_a", Text("Three-phase, from that end", "Trifásica, de ese extremo"), "A", 0),
        Output("far_end_a", Text("Three-phase, from the other", "Trifásica, del otro"), "A", 0),
    ),
)


def _ohm(key: str, label: Text) -> Output:
    return Output(key, label, "Ω", 3)


_ZONES = [(zone, Text(f"Zone {zone}", f"Zona {zone}")) for zone in (1, 2, 3)]
_MAIN = "substation name line bus ct_ratio vt_ratio max_load_a existing_zone1_ohm existing_zone2_ohm existing_zone3_ohm"
DISTANCE = Table(
    key="Distance",
    sheet=Text("Distance", "Distancia"),
    title=Text("Distance relays; ohms are secondary", "Relés de distancia; los ohmios son secundarios"),
    record=DistanceRelay,
    main=tuple(_MAIN.split()),
    more=tuple(key for key in DistanceRelay.model_fields if key not in _MAIN.split()),
    results=(
        STATUS,
        ACTION,
        _ohm("line_ohm", Text("Line impedance", "Impedancia de la línea")),
        *(_ohm(f"zone{zone}_ohm", label) for zone, label in _ZONES),
        *(
            Output(f"zone{zone}_s", Text("{zone} time", "Tiempo de {zone}", zone=label), "s", 2)
            for zone, label in _ZONES[1:]
        ),
        _ohm("resistive_reach_ohm", Text("Resistive reach", "Alcance resistivo")),
        FINDINGS,
    ),
    details=(
        Output("line_deg", Text("Line angle", "Ángulo de la línea"), "°", 1),
        Output("k0", literal("K0"), "", 3),
        Output("k0_deg", Text("K0 angle", "Ángulo de K0"), "°", 1),
        Output("sir", literal("SIR"), "", 2),
        Output("line_class", Text("Line class", "Clase de línea")),
        Output("scheme", Text("Suggested scheme", "Esquema sugerido"), width=24),
        Output("infeed_factor", Text("Infeed used", "Aporte usado"), "", 2),
        Output("infeed_out_factor", Text("Infeed, strongest out", "Aporte, sin el mayor"), "", 2),
        _ohm("zone2_infeed_ohm", Text("Zone 2 by infeed", "Zona 2 por aporte")),
        _ohm("zone3_adjacent_ohm", Text("Zone 3 by next line", "Zona 3 por línea siguiente")),
        _ohm("transformer_limit_ohm", Text("Transformer limit", "Límite por transformadores")),
        _ohm("load_ohm", Text("Least load impedance", "Menor impedancia de carga")),
        _ohm("fault_resistance_ohm", Text("Fault resistance seen", "Resistencia de falla vista")),
        _ohm("starting_ohm", Text("Starting", "Arranque")),
        Output("starting_s", Text("Starting time", "Tiempo del arranque"), "s", 1),
        ASSUMPTIONS,
    ),
    settings=(
        *(Setting(label, f"existing_zone{zone}_ohm", f"zone{zone}_ohm", "Ω") for zone, label in _ZONES),
        *(
            Setting(
                Text("{zone} angle", "Ángulo de {zone}", zone=label),
                f"existing_zone{zone}_deg",
                "line_deg",
                "°",
                brief=None,
            )
            for zone, label in _ZONES
        ),
        *(
            Setting(
                Text("{zone} time", "Tiempo de {zone}", zone=label),
                f"existing_zone{zone}_s",
                f"zone{zone}_s",
                "s",
                brief=None,
            )
            for zone, label in _ZONES[1:]
        ),
        Setting(
            Text("Resistive reach", "Alcance resistivo"),
            "existing_resistive_ohm",
            "resistive_reach_ohm",
            "Ω",
            brief=None,
        ),
        Setting(literal("K0"), "existing_k0", "k0", brief=None),
    ),
    criteria=distance.CRITERIA,
)
