"""The `FaultLevels` table: new fault levels that override the typed ones."""

from collections import defaultdict
from dataclasses import replace
from typing import Annotated

from xlcoord.core.columns import SUBSTATION, Column, Record
from xlcoord.core.results import Finding
from xlcoord.core.study import NEEDED, InputError, Review, Row
from xlcoord.core.text import Text, name_key
from xlcoord.differential.records import BUS, FAULT_1PH, FAULT_3PH, FAULT_MIN
from xlcoord.differential.study import zone_key
from xlcoord.differential.zone import MODELS
from xlcoord.overcurrent.tree import DEVICE_TABLES

SCENARIO = Column(
    Text("Scenario", "Escenario"),
    Text("Name of the operating state.", "Nombre del estado de operación."),
    kind="text",
    aliases=("case", "caso"),
)
_MAXIMA = ("fault_3ph_a", "fault_1ph_a")


class FaultLevel(Record):
    substation: Annotated[str, SUBSTATION] = ""
    bus: Annotated[
        str,
        replace(
            BUS,
            help=Text(
                "Empty means all the substation's bus zones.",
                "Vacío significa todas las zonas de barras de la subestación.",
            ),
        ),
    ] = ""
    scenario: Annotated[str, SCENARIO] = ""
    fault_3ph_a: Annotated[float | None, FAULT_3PH] = None
    fault_1ph_a: Annotated[float | None, FAULT_1PH] = None
    fault_min_a: Annotated[float | None, FAULT_MIN] = None
    supersedes: Annotated[
        bool,
        Column(
            Text("From a newer list", "De una lista más reciente"),
            Text(
                "Yes sets aside the other rows for the same zone. Rows from --faults are marked so.",
                "Sí deja sin efecto las otras filas de la misma zona. Las filas de --faults se marcan así.",
            ),
            kind="flag",
        ),
    ] = False


def check_level(row: Row) -> None:
    if not row.text("substation"):
        raise InputError(("substation", NEEDED))
    if row.record is not None and not row.values.keys() & {*_MAXIMA, "fault_min_a"}:
        raise InputError(("fault_3ph_a", NEEDED))


def matches(review: Review, levels: list[Row]) -> dict[Row, list[Row]]:
    """The levels that name each zone, and each overcurrent device that gives its bus."""
    by_key: dict[tuple[str, str], list[Row]] = defaultdict(list)
    by_substation: dict[str, list[Row]] = defaultdict(list)
    for level in levels:
        if level.text("substation"):
            # An unreadable bus, such as one that became a date, may be any of them.
            unread = "bus" in level.unread
            (by_substation[zone_key(level)[0]] if unread or not level.text("bus") else by_key[zone_key(level)]).append(
                level
            )
    found = {
        row: by_key.get(zone_key(row), []) + by_substation.get(zone_key(row)[0], [])
        for row in review.study.rows(*MODELS)
    }
    return found | {row: named for row in review.study.rows(*DEVICE_TABLES) if (named := by_key.get(zone_key(row)))}


def apply_fault_levels(review: Review) -> None:
    study = review.study
    levels = list(study.rows("FaultLevels"))
    unread = study.bad_input(tables=["FaultLevels"])
    if not (levels or unread or study.fault_list):
        return
    for level in levels:
        try:
            check_level(level)
        except InputError as error:
            review.reject(level, error)
    found = matches(review, levels)
    for row, named in found.items():
        newer = [level for level in named if level.values.get("supersedes")]
        if bad := unread or next((level.place for level in newer or named if review.problems_of(level)), None):
            review.missing[row] = bad
            continue
        if named:
            _supply(review, row, newer or named)
        if not (newer if study.fault_list else named) and row.layout.table in MODELS:
            message = Text(
                "The list of fault levels has none for this zone, so its old ones stand.",
                "La lista de niveles de falla no tiene esta zona; rigen los anteriores.",
            )
            review.remark(row, Finding("fault-level-missing", "warning", message))
    used = {level for named in found.values() for level in named}
    review.notes += [
        level.problem("substation", unmatched(level))
        for level in levels
        if level not in used and not review.problems_of(level)
    ]
    _outdate_circuits(review)


def unmatched(level: Row) -> Text:
    name = f"{level.text('substation')} {level.text('bus')}".strip()
    return Text(
        "“{name}” matches no zone, so this level is not used.",
        "«{name}» no coincide con ninguna zona; este nivel no se usa.",
        name=name,
    )


def _supply(review: Review, row: Row, levels: list[Row]) -> None:
    own_scenarios = {name_key(level.text("scenario")) for level in levels if level.text("bus")}
    levels = [level for level in levels if level.text("bus") or name_key(level.text("scenario")) not in own_scenarios]
    is_zone = row.layout.table in MODELS
    keys = (
        {key: key for key in (*_MAXIMA, "fault_min_a")}
        if is_zone
        else {"fault_max_a": _MAXIMA[row.values.get("element") == "ground"]}
    )
    changes, stale = [], []
    for key, source in keys.items():
        label, old = row.layout.columns[key].label, row.values.get(key)
        given = [level for level in levels if source in level.values]
        if not given:
            stale += [label] * bool(old and key != "fault_min_a")
            continue
        worst = (min if key == "fault_min_a" else max)(given, key=lambda level: level.values[source])
        review.supplied.setdefault(row, {})[key] = worst.values[source]
        scenario = f", {worst.text('scenario')}" if worst.text("scenario") else ""
        changes.append(
            Text(
                "{label}: {old} → {new} A ({place}{scenario})",
                "{label}: {old} → {new} A ({place}{scenario})",
                label=label,
                old=old or "-",
                new=worst.values[source],
                place=worst.place,
                scenario=scenario,
            )
        )
    if changes:
        review.remark(
            row,
            Finding(
                "fault-level-updated",
                "note",
                Text("New fault levels. {changes}.", "Nuevos niveles de falla. {changes}.", changes=changes),
            ),
        )
    if stale:
        message = Text(
            "The list gives no new value for: {labels}. The typed one stands.",
            "La lista no da un valor nuevo de: {labels}. Rige el escrito.",
            labels=stale,
        )
        review.remark(row, Finding("fault-level-missing", "warning", message))


def _outdate_circuits(review: Review) -> None:
    """A circuit's own fault cannot be trusted once its bus's level has grown."""
    zones = {zone_key(row): row for row in review.study.rows(*MODELS) if row in review.supplied}
    for circuit in review.study.rows("Circuits"):
        zone = zones.get(zone_key(circuit))
        for key in _MAXIMA:
            if zone and key in circuit.values and (new := review.supplied[zone].get(key, 0)) > zone.values.get(key, 0):
                review.supplied.setdefault(circuit, {})[key] = new
                message = Text(
                    "The fault level has grown, so each circuit is given the whole of it. Update the zone and its "
                    "circuits to refine that.",
                    "El nivel de falla creció, y a cada circuito se le asigna completo. Actualice la zona y sus "
                    "circuitos para afinarlo.",
                )
                review.remark(zone, Finding("fault-level-updated", "note", message))
