"""The report of an import, which stays with the study so that what it left out is never forgotten."""

from collections import defaultdict
from typing import Annotated, Literal

from xlcoord.core.columns import NAME, Column, Record
from xlcoord.core.ledger import Ledger
from xlcoord.core.results import Problem
from xlcoord.core.rows import Row
from xlcoord.core.text import Text, first_few, literal

Outcome = Literal["file", "lost", "left-out", "missing", "check", "changed", "kept", "assumed", "neglected", "read"]
# In the report's order.
OUTCOMES: dict[str, Text] = {
    "file": Text("importing.outcome.file"),
    "lost": Text("importing.outcome.lost"),
    "left-out": Text("importing.outcome.left_out"),
    "missing": Text("importing.outcome.missing"),
    "check": Text("importing.outcome.check"),
    "changed": Text("importing.outcome.changed"),
    "kept": Text("importing.outcome.kept"),
    "assumed": Text("importing.outcome.assumed"),
    "neglected": Text("importing.outcome.neglected"),
    "read": Text("importing.outcome.read"),
}
_MOST_NAMED = 8


class ImportLine(Record):
    outcome: Annotated[
        str, Column(Text("importing.outcome"), Text("importing.outcome.help"), kind="choice", choices=OUTCOMES)
    ] = "read"
    name: Annotated[str, NAME] = ""
    origin: Annotated[str, Column(Text("importing.origin"), Text("importing.origin.help"), kind="text")] = ""
    detail: Annotated[str, Column(Text("importing.detail"), Text("importing.detail.help"), kind="text")] = ""
    settled: Annotated[bool, Column(Text("importing.settled"), Text("importing.settled.help"), kind="flag")] = False
    as_read: Annotated[str, Column(Text("importing.as_read"), Text("importing.as_read.help"), kind="text")] = ""


def recall_import(ledger: Ledger) -> Text | None:
    """Notes what nobody has settled yet. Gives the place of the first element that the network still lacks."""
    unsettled: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for row in ledger.study.rows("ImportReport"):
        if row.text("outcome") in ("lost", "left-out", "check") and not row.values.get("settled"):
            unsettled[row.text("outcome"), row.text("detail")].append(row)
    for (outcome, detail), rows in unsettled.items():
        names = first_few([row.text("name") for row in rows], _MOST_NAMED)
        message = Text("importing.unsettled", outcome=OUTCOMES[outcome], names=names, detail=detail)
        ledger.notes.append(Problem(rows[0].layout.sheet, rows[0].cell("settled"), message))
    lacking = next((rows[0] for (outcome, _), rows in unsettled.items() if outcome == "left-out"), None)
    return literal("{place} ({name})", place=lacking.place, name=lacking.text("name")) if lacking else None
