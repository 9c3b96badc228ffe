"""The sheets of the network."""

from xlcoord.core.columns import Record
from xlcoord.core.text import Text, literal
from xlcoord.network import records
from xlcoord.network.currents import KINDS
from xlcoord.network.elements import lines, lumped, machines, nameplate, sources
from xlcoord.tables.table import ASSUMPTIONS, FINDINGS, STATUS, Output, Table

_OHMS = tuple(
    Output(f"{symbol.lower()}_ohm", Text("network.total_symbol", symbol=symbol), "Ω", 4)
    for symbol in ("R1", "X1", "R0", "X0")
)
_CURRENTS = tuple(
    Output(f"{kind}_a", Text("network.kind_calculated", kind=label), "A", 0, 12) for kind, label in KINDS.items()
)
_LEAST = tuple(
    Output(f"{kind}_min_a", Text("network.kind_minimum", kind=KINDS[kind]), "A", 0, 12)
    for kind in ("three_phase", "line_line", "ground")
)
_FINDINGS = FINDINGS._replace(width=70)
_FOR_THE_SWEEP = ("junction", "differential_s")


def _table(
    key: str,
    sheet: Text,
    title: Text,
    record: type[Record],
    main: str,
    *results: Output,
    details: tuple[Output, ...] = (),
) -> Table:
    more = tuple(each for each in record.model_fields if each not in main.split())
    outputs, in_sight = (STATUS, *results, _FINDINGS), tuple(each for each in more if each in _FOR_THE_SWEEP)
    return Table(key, sheet, title, record, tuple(main.split()), more, outputs, details, frozen=1, on_network=in_sight)


def _element(key: str, sheet: Text, title: Text, record: type[Record], main: str) -> Table:
    return _table(key, sheet, title, record, f"name {main} in_service", details=(*_OHMS, ASSUMPTIONS))


NETWORK_TABLES = (
    _table(
        "Buses",
        Text("network.buses"),
        Text("network.buses_network_fault_levels"),
        records.Bus,
        "name kv",
        *_CURRENTS[:3],
        *_LEAST[1:],
        Output("worst_a", Text("network.largest_three_phase"), "A", 0),
        Output("worst_scenario", Text("network.its_scenario"), width=16),
        details=(
            _CURRENTS[3],
            _LEAST[0],
            Output("peak_a", Text("network.peak"), "A", 0),
            *_OHMS,
            Output("x_r_ratio", literal("X/R"), "", 1, since=2),
            Output("breaking_a", Text("network.breaking"), "A", 0, 12, since=2),
        ),
    ),
    _element(
        "Sources",
        Text("network.sources"),
        Text("network.grid_supplies"),
        sources.Source,
        "bus fault_3ph_mva fault_1ph_mva rx_ratio",
    ),
    _element(
        "Generators",
        Text("network.generators"),
        Text("network.synchronous_generators"),
        machines.Generator,
        "bus mva kv xd_percent x0_percent",
    ),
    _element(
        "Transformers",
        Text("network.transformers"),
        Text("network.transformers_title"),
        nameplate.Transformer,
        "hv_bus lv_bus mva hv_kv lv_kv z_percent r_percent z0_percent vector_group",
    ),
    _element(
        "Lines",
        Text("network.lines"),
        Text("network.lines_cables"),
        lines.Line,
        "from_bus to_bus length_km r1_ohm_per_km x1_ohm_per_km r0_ohm_per_km x0_ohm_per_km",
    ),
    _table("Ties", Text("network.ties"), Text("network.bus_ties"), records.Tie, "name from_bus to_bus in_service"),
    _element(
        "Motors",
        Text("network.motors"),
        Text("network.motors_title"),
        machines.Motor,
        "bus mw kv power_factor efficiency_percent locked_rotor_ratio count",
    ),
    _table(
        "Converters",
        Text("network.converters"),
        Text("network.converters_title"),
        machines.Converter,
        "name bus mva current_ratio in_service",
    ),
    _table(
        "Impedances",
        Text("network.impedances"),
        Text("network.impedances_title"),
        lumped.Impedance,
        "name from_bus to_bus r1_ohm x1_ohm in_service",
        details=(ASSUMPTIONS,),
    ),
    _table(
        "Shunts",
        Text("network.shunts"),
        Text("network.shunts_title"),
        lumped.Shunt,
        "name bus r0_ohm x0_ohm neutral_r_ohm neutral_x_ohm in_service",
        details=(ASSUMPTIONS,),
    ),
    _table(
        "Couplings",
        Text("network.couplings"),
        Text("network.couplings_title"),
        lines.Coupling,
        "line other_line r0m_ohm_per_km x0m_ohm_per_km",
    ),
    _table(
        "Scenarios",
        Text("network.scenarios"),
        Text("network.other_operating_states_row"),
        records.Change,
        "scenario element in_service",
    ),
    _table(
        "FaultPoints",
        Text("network.faultpoints"),
        Text("network.faults_along_line_through"),
        records.FaultPoint,
        "name bus line distance_km fault_ohm scenario",
        *_CURRENTS,
        Output("near_end_a", Text("network.three_phase_end"), "A", 0),
        Output("far_end_a", Text("network.three_phase_other"), "A", 0),
    ),
)
