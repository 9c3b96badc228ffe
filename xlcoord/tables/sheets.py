"""Every table of a study, in the order of the template's sheets."""

from collections.abc import Container

from xlcoord.coordination.fault_levels import FaultLevel
from xlcoord.core.text import LANGUAGES, Language, Text, fold, literal
from xlcoord.core.waivers import Waiver
from xlcoord.curves.library import Point
from xlcoord.network.imported import ImportLine
from xlcoord.study import Settings
from xlcoord.tables.bus import CIRCUITS, ZONE_TABLES
from xlcoord.tables.distance import DISTANCE
from xlcoord.tables.network import NETWORK_TABLES
from xlcoord.tables.overcurrent import OVERCURRENT_TABLES
from xlcoord.tables.table import Table

FORMAT = 2  # of workbooks
FORMAT_PROPERTY = "xlcoord_format"
RESULTS_PROPERTY = "xlcoord_results"
LINK_HEADING = "xlcoord link"  # of the hidden column that ties a live workbook's row to its results
RESULTS_SUFFIX = ".results.xlsx"
FLEET_FILE = "fleet.xlsx"

CURVES = Table(
    key="Curves",
    sheet=Text("tables.curves"),
    title=Text("tables.curves_points_graph_test"),
    record=Point,
    main=("curve", "current_a", "voltage_v", "time_s", "current_in"),
    more=("y_ratio", "k_factor"),
    frozen=1,
)
FAULT_LEVELS = Table(
    key="FaultLevels",
    sheet=Text("tables.faultlevels"),
    title=Text("tables.new_fault_levels_override"),
    record=FaultLevel,
    main=("substation", "bus", "scenario", "fault_3ph_a", "fault_1ph_a", "fault_min_a"),
    more=("supersedes",),
)
EXCEPTIONS = Table(
    key="Exceptions",
    sheet=Text("tables.exceptions"),
    title=Text("tables.exceptions_title"),
    record=Waiver,
    main=("substation", "name", "finding", "reason", "approved_by", "until"),
    more=("element", "against", "warning_only"),
    frozen=3,
)
IMPORT_REPORT = Table(
    key="ImportReport",
    sheet=Text("importing.sheet"),
    title=Text("importing.title"),
    record=ImportLine,
    main=("outcome", "name", "origin", "settled", "detail"),
    more=("as_read",),
    hidden=("as_read",),
)
TABLES = {
    table.key: table
    for table in (
        *ZONE_TABLES,
        CIRCUITS,
        *OVERCURRENT_TABLES,
        DISTANCE,
        CURVES,
        FAULT_LEVELS,
        *NETWORK_TABLES,
        EXCEPTIONS,
        IMPORT_REPORT,
    )
}

STUDY_SHEET = Text("tables.study")
STUDY = Table("Study", STUDY_SHEET, Text("tables.study_criteria"), Settings, tuple(Settings.model_fields), results=())
KEY_HEADING, VALUE_HEADING = Text("tables.item"), Text("tables.value")
START_SHEET = Text("tables.start")
SUMMARY_SHEET = Text("tables.summary")
SEQUENCES_SHEET = Text("tables.sequences_sheet")
MARGINS_SHEET = Text("tables.margins")
CHECKS_SHEET = Text("tables.checks_sheet")
WORKING_SHEET = Text("tables.working_sheet")
AS_RUN_SHEET = literal("_AsRun")
PLOTS_SHEET = Text("tables.plots")
DETAIL_SHEET = Text("tables.detail")
COORDINATION_SHEET = Text("tables.coordination")
FIT_SHEET = Text("tables.curve_fit")
FUNCTIONS_SHEET = Text("tables.functions")
HISTORY_SHEET = Text("tables.setting_history")
_OF_NEWER_RESULTS = (CHECKS_SHEET, WORKING_SHEET, AS_RUN_SHEET, SEQUENCES_SHEET)
# Sheets that xlcoord writes afresh each time, so they are neither read nor carried along.
GENERATED_SHEETS = (
    *(START_SHEET, SUMMARY_SHEET, MARGINS_SHEET, PLOTS_SHEET, COORDINATION_SHEET, FIT_SHEET, FUNCTIONS_SHEET),
    *(*_OF_NEWER_RESULTS, DETAIL_SHEET),
    *map(literal, ("_Calc", "_Values", "_Charts", "xlwings.conf")),
)


def table_named(name: str) -> Table | None:
    """A name that starts with _ is that of a sheet to leave out."""
    folded = "" if name.startswith("_") else fold(name)
    return next((table for table in TABLES.values() if folded in table.names), None)


def bus_table_named(words: str) -> Table | None:
    """The bus relay that a text starts with, as “PVD 21B” does."""
    named = (table_named(fold(words)[:size]) for size in (99, 7, 5))
    return next((table for table in named if table in ZONE_TABLES), None)


def is_named(name: str, sheet: Text) -> bool:
    return not name.startswith("_") and fold(name) in map(fold, sheet.spellings)


def is_generated(name: str) -> bool:
    return any(name in sheet.spellings for sheet in GENERATED_SHEETS)


def sheets_written(workbook_format: int, is_results: bool, is_live: bool) -> set[str]:
    """The generated sheets of this kind of workbook. In another kind, a sheet of such a name is the user's."""
    of_results = {SUMMARY_SHEET, MARGINS_SHEET, PLOTS_SHEET, *_OF_NEWER_RESULTS * (workbook_format > 1)}
    of_live = (
        set(GENERATED_SHEETS) - of_results - set(_OF_NEWER_RESULTS) - ({DETAIL_SHEET} if workbook_format < 2 else set())
    )
    sheets = {START_SHEET, *(of_results if is_results else ()), *(of_live if is_live else ())}
    return {name for sheet in sheets for name in sheet.spellings}


def language_of(sheet_names: Container[str]) -> Language:
    """A workbook's language, by the name of its first sheet."""
    return next((lang for lang in reversed(LANGUAGES) if START_SHEET.render(lang) in sheet_names), "en")
