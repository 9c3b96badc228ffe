"""The jobs that a blank workbook is offered for, and which sheets a workbook shows."""

from collections.abc import Container
from typing import NamedTuple

from xlcoord.core.text import Text
from xlcoord.study import Study
from xlcoord.tables.bus import CIRCUITS, ZONE_TABLES
from xlcoord.tables.distance import DISTANCE
from xlcoord.tables.network import NETWORK_TABLES
from xlcoord.tables.overcurrent import OVERCURRENT_TABLES
from xlcoord.tables.sheets import TABLES
from xlcoord.tables.table import Table


class Job(NamedTuple):
    title: Text
    tables: tuple[Table, ...]  # listed under its title
    shown: tuple[str, ...]  # in its blank workbook


JOBS = {
    "bus": Job(Text("tables.job_bus"), (*ZONE_TABLES, CIRCUITS), (*(table.key for table in ZONE_TABLES), "Curves")),
    "feeder": Job(Text("tables.job_feeder"), OVERCURRENT_TABLES, ("Relays", "Reclosers", "Fuses", "Equipment")),
    "network": Job(
        Text("tables.job_network"),
        (*NETWORK_TABLES, DISTANCE),
        ("Buses", "Sources", "Transformers", "Lines", "Relays", "Distance"),
    ),
}
_WRITTEN_BY_COMMANDS = ("ImportReport",)


def tables_by_job(used: Container[str]) -> list[tuple[Text, list[Table]]]:
    """Every table that can be filled in or is in use, under a title."""
    rest = [
        table
        for key, table in TABLES.items()
        if not any(table in job.tables for job in JOBS.values()) and (key not in _WRITTEN_BY_COMMANDS or key in used)
    ]
    return [*((job.title, list(job.tables)) for job in JOBS.values()), (Text("tables.job_any"), rest)]


def tables_in_use(study: Study) -> list[str]:
    return [key for key in TABLES if study.tables.get(key) or study.remarks.get(key)]


def tables_visible(study: Study, job: str | None) -> set[str]:
    """Those in use and those of the job. With neither, the first of each job."""
    wanted = {*tables_in_use(study), *(JOBS[job].shown if job else ())}
    return wanted or {each.shown[0] for each in JOBS.values()}
