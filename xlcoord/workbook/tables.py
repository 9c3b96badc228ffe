"""Every table of a study, in the order of the template's sheets."""

from xlcoord.core.text import Text, fold, literal
from xlcoord.curves.library import Point
from xlcoord.network.fault_levels import FaultLevel
from xlcoord.workbook.bus_tables import CIRCUITS, ZONE_TABLES
from xlcoord.workbook.network_tables import DISTANCE, NETWORK_TABLES
from xlcoord.workbook.overcurrent_tables import OVERCURRENT_TABLES
from xlcoord.workbook.table import Table

FORMAT = 1
FORMAT_PROPERTY = "xlcoord_format"

CURVES = Table(
    key="Curves",
    sheet=Text("Curves", "Curvas"),
    title=Text("Curves, as points from a graph or a test", "Curvas, como puntos de una gráfica o un ensayo"),
    record=Point,
    main=("curve", "current_a", "voltage_v", "time_s"),
    more=("y_ratio", "k_factor"),
    frozen=1,
)
FAULT_LEVELS = Table(
    key="FaultLevels",
    sheet=Text("FaultLevels", "Niveles de falla"),
    title=Text(
        "New fault levels, which override the typed ones", "Niveles de falla nuevos, que sustituyen a los escritos"
    ),
    record=FaultLevel,
    main=("substation", "bus", "scenario", "fault_3ph_a", "fault_1ph_a", "fault_min_a"),
    more=("supersedes",),
)
TABLES = {
    table.key: table
    for table in (*ZONE_TABLES, CIRCUITS, *OVERCURRENT_TABLES, DISTANCE, CURVES, FAULT_LEVELS, *NETWORK_TABLES)
}

STUDY_SHEET = Text("Study", "Estudio")
START_SHEET = Text("Start", "Inicio")
SUMMARY_SHEET = Text("Summary", "Resumen")
MARGINS_SHEET = Text("Margins", "Márgenes")
PLOTS_SHEET = Text("Plots", "Gráficas")
COORDINATION_SHEET = Text("Coordination", "Coordinación")
FIT_SHEET = Text("Curve fit", "Ajuste de curva")
FUNCTIONS_SHEET = Text("Functions", "Funciones")
HISTORY_SHEET = Text("Setting history", "Historial de ajustes")
# Sheets that xlcoord writes afresh each time, so they are neither read nor carried along.
GENERATED_SHEETS = (
    *(START_SHEET, SUMMARY_SHEET, MARGINS_SHEET, PLOTS_SHEET, COORDINATION_SHEET, FIT_SHEET, FUNCTIONS_SHEET),
    *map(literal, ("_Calc", "_Values", "_Charts", "xlwings.conf")),
)


def table_named(name: str) -> Table | None:
    folded = fold(name)
    return next((table for table in TABLES.values() if folded in table.names), None)


def bus_table_named(words: str) -> Table | None:
    """The bus relay that a text starts with, as “PVD 21B” does."""
    named = (table_named(fold(words)[:size]) for size in (99, 7, 5))
    return next((table for table in named if table in ZONE_TABLES), None)


def is_named(name: str, sheet: Text) -> bool:
    return fold(name) in (fold(sheet.en), fold(sheet.es))


def is_generated(name: str) -> bool:
    return any(name in (sheet.en, sheet.es) for sheet in GENERATED_SHEETS)
