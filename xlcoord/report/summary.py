"""What `recalc` prints, on one screen: the worst devices, the counts, and what is wrong with the input."""

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

from xlcoord.core.results import Problem
from xlcoord.core.rows import describe
from xlcoord.core.text import Language, Text, first_few
from xlcoord.report.console import STYLES, say, screen_width
from xlcoord.report.fleet import Fleet
from xlcoord.report.since import STATES
from xlcoord.report.work_list import Item, counts_text
from xlcoord.tables.result_cells import findings_text
from xlcoord.tables.table import STATUS, WORDS

if TYPE_CHECKING:
    from rich.console import Console

_Line = tuple[str, str]  # words and style
_SCREEN_LINES = 42  # the caller adds where the results are
_MOST_PROBLEM_LINES, _MOST_NOTE_LINES, _MOST_NAMES, _LONGEST_NAME = 22, 8, 12, 40
_FINDING_INDENT = 6
_URGENT_SHARE, _OTHERS_SHARE = 0.62, 0.3  # of the room, that devices may take from findings


def print_summary(console: "Console", fleet: Fleet, notes: Sequence[tuple[str, Problem]], lang: Language) -> None:
    """`notes` are the run's own, beside the fleet's."""
    ending = _wrapped(counts_text(fleet.items, len(fleet.problems), lang), "bold") if fleet.items else []
    if fleet.since:
        counts = [f"{STATES[state].render(lang)} {len(found)}" for state, found in fleet.since.failures().items()]
        ending += _wrapped(Text("report.failures_since", counts=counts).render(lang), "bold")
    ending += _problems(Text("commands.notes"), [*notes, *fleet.notes], _MOST_NOTE_LINES, "", lang)
    ending += _problems(Text("commands.input_problems"), fleet.problems, _MOST_PROBLEM_LINES, STYLES["error"], lang)
    for words, style in (*_devices(fleet.items, max(10, _SCREEN_LINES - len(ending)), lang), *ending):
        say(console, words, style)


def _wrapped(words: str, style: str = "", indent: int = 0) -> list[_Line]:
    wrapper = textwrap.TextWrapper(
        screen_width(), " " * indent, " " * (indent + 2), break_long_words=False, break_on_hyphens=False
    )
    return [(line, style) for paragraph in words.split("\n") for line in wrapper.wrap(paragraph)]


def _problems(
    title: Text, problems: Sequence[tuple[str, Problem]], most: int, style: str, lang: Language
) -> list[_Line]:
    lines: list[_Line] = [("", ""), (title.render(lang), style)] if problems else []
    used = 0
    for shown, (source, problem) in enumerate(problems):
        if used >= most:
            return [*lines, ("  " + Text("report.more_in_fleet", count=len(problems) - shown).render(lang), "")]
        lines.append((f"  {source}: {describe(problem).render(lang)}", ""))  # whole, so that a path can be copied
        used += 1 + len(lines[-1][0]) // screen_width()
    return lines


def _devices(items: Sequence[Item], room: int, lang: Language) -> list[_Line]:
    """A line for each that needs work, then as many of their findings as there is room for, the gravest first."""
    urgent = [item for item in items if item.status in ("fail", "error") or item.action not in ("keep", None)]
    others = [item for item in items if item.action in ("keep", None) and _is_remarked(item)]
    if not (flagged := urgent + others):
        return []
    headings = [each.render(lang) for each in (STATUS.label, Text("report.in_service"), Text("report.proposal"))]
    widths = [max(len(heading), *(len(WORDS[each].render(lang)) for each in STYLES)) for heading in headings]
    many_studies = len({item.study for item in items}) > 1
    shown: list[list[_Line]] = []
    for item in flagged:
        share = _URGENT_SHARE if len(shown) < len(urgent) else _OTHERS_SHARE
        if sum(map(len, shown)) >= share * room:
            break
        statuses = (item.status, item.existing_status, item.proposed_status)
        cells = " ".join(map(str.ljust, [WORDS[each].render(lang) if each else "-" for each in statuses], widths))
        where = f"{item.title} ({item.model}{f', {item.study}' * many_studies})"
        count = "-" if item.not_checked is None else item.not_checked
        shown.append(_wrapped(f"{cells} {count:>2}  {where}{_advice(item, lang)}", STYLES[item.status]))
    header = _wrapped(" ".join([*map(str.ljust, headings, widths), Text("report.not_made").render(lang)]), "bold")
    rest = [*_rest(flagged[len(shown) :], lang), ("", "")]
    room -= len(header) + sum(map(len, shown)) + len(rest)
    said = [[each for each in item.findings if each.code != "bad-input"] for item in flagged[: len(shown)]]
    for rank in range(max(map(len, said))):
        for lines, findings in zip(shown, said, strict=True):
            more = _wrapped(findings_text(findings[rank : rank + 1], lang), "", _FINDING_INDENT)
            room -= len(more)
            lines += more if room >= 0 else []
    return [*header, *(line for lines in shown for line in lines), *rest]


def _is_remarked(item: Item) -> bool:
    return item.status == "warning" or (item.status == "ok" and any(each.accepted for each in item.findings))


def _advice(item: Item, lang: Language) -> str:
    if item.action is None:
        return ""
    action, sides = (
        WORDS[item.action].render(lang),
        [each.split(" · ") for each in (item.existing, item.proposed) if each],
    )
    if item.action == "keep":
        return f": {action} {item.existing or item.proposed}"
    if len(sides) == 2 and len(sides[0]) == len(sides[1]) > 2 and sides[0] != sides[1]:  # of many, only those that move
        sides = [[part for part, *both in zip(side, *sides, strict=True) if both[0] != both[1]] for side in sides]
    return (
        f": {action} {' -> '.join(map(' · '.join, sides))}" if item.action in ("change", "replace") else f": {action}"
    )


def _rest(items: Sequence[Item], lang: Language) -> list[_Line]:
    names = first_few([item.title[:_LONGEST_NAME] for item in items[: _MOST_NAMES + 1]], _MOST_NAMES)
    return _wrapped(Text("report.more_devices", count=len(items), names=names).render(lang)) if items else []
