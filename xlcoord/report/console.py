"""Printing on the console."""

import re
import shutil
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

from xlcoord.core.results import Problem
from xlcoord.core.rows import describe
from xlcoord.core.text import Language, Text

if TYPE_CHECKING:
    from rich.console import Console

STYLES = {"fail": "bold red", "error": "bold magenta", "warning": "yellow", "ok": "green"}


def make_console(stderr: bool = False) -> "Console":
    from rich.console import Console

    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, soft_wrap=True)


def screen_width() -> int:
    return max(60, min(shutil.get_terminal_size((120, 24)).columns - 1, 120))


def say(console: "Console", words: str, style: str = "", indent: int = 0) -> None:
    """Users' text is printed as text: no markup, and no control codes for the terminal to obey."""
    width = screen_width()
    for line in re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", words).split("\n"):
        if indent:
            line = textwrap.fill(
                line, width, initial_indent=" " * indent, subsequent_indent=" " * (indent + 2), break_long_words=False
            )
        console.print(line, style=style)


def refuse(why: Text, lang: Language) -> int:
    """Say what went wrong, and give the exit status for it."""
    say(make_console(stderr=True), why.render(lang), "bold red")
    return 2


def print_problems(
    console: "Console", title: Text, problems: Sequence[tuple[str, Problem]], lang: Language, style: str = ""
) -> None:
    if problems:
        say(console, f"\n{title.render(lang)}", style)
    for source, problem in problems:
        say(console, f"  {source}: {describe(problem).render(lang)}")
