"""A study: its tables of checked rows, who made it, and the criteria of every family."""

from dataclasses import dataclass, field
from typing import Annotated, Any

from xlcoord.coordination.criteria import Criteria
from xlcoord.core.columns import Column, Record
from xlcoord.core.criteria import ProposalCriteria
from xlcoord.core.ledger import Ledger
from xlcoord.core.messages import LANGUAGES, template
from xlcoord.core.results import Problem
from xlcoord.core.rows import Layout, Tables
from xlcoord.core.text import Language, Text, literal
from xlcoord.differential.criteria import BusCriteria


class Presentation(Record):
    company: Annotated[str, Column(Text("core.company"), Text("core.company.help"), kind="text")] = ""
    author: Annotated[str, Column(Text("core.author"), Text("core.author.help"), kind="text")] = ""
    checker: Annotated[str, Column(Text("core.checker"), Text("core.checker.help"), kind="text")] = ""
    date: Annotated[str, Column(Text("core.date"), Text("core.date.help"), kind="date")] = ""
    notes: Annotated[str, Column(Text("core.notes"), Text("core.notes.help"), kind="text")] = ""
    language: Annotated[
        Language | None,
        Column(
            Text("core.language_study"),
            Text("core.language.help"),
            kind="choice",
            choices={lang: literal(template("core.language", lang)) for lang in LANGUAGES},
            synonyms={"en": ("inglés",)},
            aliases=("lang",),
        ),
    ] = None
    paper: Annotated[
        str,
        Column(
            Text("core.paper"),
            Text("core.paper.help"),
            kind="choice",
            choices={"a4": literal("A4"), "letter": Text("core.letter")},
        ),
    ] = "a4"
    plot_kv: Annotated[
        float | None, Column(Text("core.plot_voltage"), Text("core.plot_voltage.help"), "kV", least=0.1, most=1200)
    ] = None


class Settings(Criteria, BusCriteria, ProposalCriteria, Presentation):
    """The `Study` table. Its sheet lists the last base first."""


@dataclass(slots=True)
class Study(Tables):
    settings: Settings = field(default_factory=Settings)
    problems: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
    fault_list: tuple[str, str] | None = None  # name and SHA-256 of the file of newer fault levels
    layouts: list[Layout] = field(default_factory=list)  # of every table that was read
    # Carried into rewritten workbooks so that nothing is lost.
    other_sheets: dict[str, dict[int, list[Any]]] = field(default_factory=dict)
    other_settings: list[tuple[str, Any]] = field(default_factory=list)

    def ledger(self, keeps_working: bool = True) -> Ledger:
        """What reading found, for the first stages to start from."""
        return Ledger(self, keeps_working, list(self.problems), list(self.notes))
