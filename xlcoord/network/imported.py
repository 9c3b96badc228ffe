"""The report of an import, which stays with the study so that what it left out is never forgotten."""

from typing import Annotated, Literal

from xlcoord.core.columns import NAME, Column, Record
from xlcoord.core.ledger import Ledger
from xlcoord.core.results import Device, Finding
from xlcoord.core.rows import Row
from xlcoord.core.text import Text, literal

Outcome = Literal[
    "file", "lost", "left-out", "missing", "check", "changed", "kept", "open", "assumed", "neglected", "read"
]
# In the report's order.
OUTCOMES: dict[str, Text] = {
    "file": Text("importing.outcome.file"),
    "lost": Text("importing.outcome.lost"),
    "left-out": Text("importing.outcome.left_out"),
    "missing": Text("importing.outcome.missing"),
    "check": Text("importing.outcome.check"),
    "changed": Text("importing.outcome.changed"),
    "kept": Text("importing.outcome.kept"),
    "open": Text("importing.outcome.open"),
    "assumed": Text("importing.outcome.assumed"),
    "neglected": Text("importing.outcome.neglected"),
    "read": Text("importing.outcome.read"),
}


class ImportLine(Record):
    outcome: Annotated[
        str, Column(Text("importing.outcome"), Text("importing.outcome.help"), kind="choice", choices=OUTCOMES)
    ] = "read"
    name: Annotated[str, NAME] = ""
    origin: Annotated[str, Column(Text("importing.origin"), Text("importing.origin.help"), kind="text")] = ""
    detail: Annotated[str, Column(Text("importing.detail"), Text("importing.detail.help"), kind="text")] = ""
    settled: Annotated[bool, Column(Text("importing.settled"), Text("importing.settled.help"), kind="flag")] = False
    as_read: Annotated[str, Column(Text("importing.as_read"), Text("importing.as_read.help"), kind="text")] = ""


def recall_import(ledger: Ledger) -> tuple[dict[Row, Device], Text | None]:
    """A warning for each line that nobody has settled, and the place of the first element that the network lacks."""
    results, lacking = {}, None
    for row in ledger.study.rows("ImportReport"):
        outcome, name = row.text("outcome"), row.text("name")
        if outcome in ("lost", "left-out", "check") and not row.values.get("settled"):
            message = Text("importing.unsettled", outcome=OUTCOMES[outcome], detail=row.text("detail"))
            warning = Finding("import-unsettled", "warning", message)
            results[row] = Device("", name, row.layout.table, None, {"outcome": outcome}, [warning])
            if outcome == "left-out":
                lacking = lacking or literal("{place} ({name})", place=row.place, name=name)
    return results, lacking
