"""The summary that `recalc` prints."""

import re
import shutil
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

from xlcoord.core.results import Problem
from xlcoord.core.rows import describe
from xlcoord.core.text import Language, Text
from xlcoord.report.work_list import Item
from xlcoord.tables.result_cells import verdict
from xlcoord.tables.table import WORDS

if TYPE_CHECKING:
    from rich.console import Console

STYLES = {"fail": "bold red", "error": "bold magenta", "warning": "yellow", "ok": "green"}
_MOST_LISTED = 60


def make_console(stderr: bool = False) -> "Console":
    from rich.console import Console

    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, soft_wrap=True)


def say(console: "Console", words: str, style: str = "", indent: int = 0) -> None:
    """Users' text is printed as text: no markup, and no control codes for the terminal to obey."""
    width = max(60, min(shutil.get_terminal_size((120, 24)).columns - 1, 120))
    for line in re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", words).split("\n"):
        if indent:
            line = textwrap.fill(
                line, width, initial_indent=" " * indent, subsequent_indent=" " * (indent + 2), break_long_words=False
            )
        console.print(line, style=style)


def print_summary(console: "Console", items: Sequence[Item], lang: Language) -> None:
    many_studies = len({item.study for item in items}) > 1
    flagged = [item for item in items if item.status != "ok"]
    for item in flagged[:_MOST_LISTED]:
        where = (
            f"{item.substation} {item.name}".strip() + f" ({item.model}" + (f", {item.study})" if many_studies else ")")
        )
        say(console, f"{WORDS[item.status].render(lang):<9} {where}{_advice(item, lang)}", STYLES[item.status])
        shown = [each for each in item.findings if each.code != "bad-input"]
        if shown:
            say(console, "\n".join(f"- {each.message.render(lang)}" for each in shown), indent=10)
    if len(flagged) > _MOST_LISTED:
        more = Text("report.more_fleet_xlsx")
        say(console, more(count=len(flagged) - _MOST_LISTED).render(lang))
    say(console, "\n" * bool(flagged) + verdict([item.status for item in items]).render(lang), "bold")


def _advice(item: Item, lang: Language) -> str:
    if item.action is None:
        return ""
    action = WORDS[item.action].render(lang)
    if item.action == "keep" or not item.existing:
        return f": {action} {item.proposed}"
    return f": {action} {item.existing}" + (f" -> {item.proposed}" if item.proposed else "")


def print_problems(
    console: "Console", title: Text, problems: Sequence[tuple[str, Problem]], lang: Language, style: str = ""
) -> None:
    if problems:
        say(console, f"\n{title.render(lang)}", style)
    for source, problem in problems:
        say(console, f"  {source}: {describe(problem).render(lang)}")
