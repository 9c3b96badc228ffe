"""What `recalc` prints, on one screen: the worst devices, the counts, and what is wrong with the input."""

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

from xlcoord.core.results import Problem
from xlcoord.core.rows import describe
from xlcoord.core.text import BEFORE_UNIT, Language, Text, first_few
from xlcoord.report.console import STYLES, say, screen_width
from xlcoord.report.fleet import Fleet
from xlcoord.report.since import STATES
from xlcoord.report.work_list import Item, counts_text, short_title
from xlcoord.tables.result_cells import findings_text
from xlcoord.tables.table import STATUS, WORDS

if TYPE_CHECKING:
    from rich.console import Console

_Line = tuple[str, str]  # words and style
_SCREEN_LINES = 42  # the caller adds where the results are
_LEAST_DEVICE_LINES, _MOST_NOTE_LINES, _LONGEST_MESSAGE_LINES = 13, 9, 6
_FINDING_INDENT, _MOST_MOVES, _MOST_NAMES = 6, 5, 12
_AROUND_LINES = 8  # the header, the last device's overflow, and the rest by name
_URGENT_SHARE, _OTHERS_SHARE = 0.62, 0.3  # of the room, that devices may take from findings


def print_summary(console: "Console", fleet: Fleet, notes: Sequence[tuple[str, Problem]], lang: Language) -> None:
    """`notes` are the run's own, beside the fleet's."""
    ending = _wrapped(counts_text(fleet.items, len(fleet.problems), lang), "bold") if fleet.items else []
    if fleet.since:
        counts = " ".join(
            f"{STATES[state].render(lang)}: {len(found)}." for state, found in fleet.since.failures().items()
        )
        ending += _wrapped(Text("report.failures_since", counts=counts).render(lang), "bold")
    ending += _problems(Text("commands.notes"), [*notes, *fleet.notes], _MOST_NOTE_LINES, "", lang)
    room = _SCREEN_LINES - _height(ending) - _LEAST_DEVICE_LINES * bool(fleet.items)
    ending += _problems(Text("commands.input_problems"), fleet.problems, room, STYLES["error"], lang)
    for words, style in (*_devices(fleet.items, _SCREEN_LINES - _height(ending), lang), *ending):
        say(console, words, style)


def _height(lines: Sequence[_Line]) -> int:
    """With those that the terminal wraps."""
    return sum(1 + max(0, len(part) - 1) // screen_width() for words, _ in lines for part in words.split("\n"))


def _wrapped(words: str, style: str = "", indent: int = 0, most: int = _LONGEST_MESSAGE_LINES) -> list[_Line]:
    """A figure stays with its unit."""
    margins = (" " * indent, " " * (indent + 2))
    wrapper = textwrap.TextWrapper(screen_width(), *margins, break_on_hyphens=False, max_lines=most, placeholder=" …")
    paragraphs = BEFORE_UNIT.sub("\xa0", words).split("\n")
    return [(line.replace("\xa0", " "), style) for paragraph in paragraphs for line in wrapper.wrap(paragraph)]


def _problems(
    title: Text, problems: Sequence[tuple[str, Problem]], room: int, style: str, lang: Language
) -> list[_Line]:
    """Each is one line for the terminal to wrap, so that a path in it can be copied."""
    lines: list[_Line] = [("", ""), (title.render(lang), style)] if problems else []
    for shown, (source, problem) in enumerate(problems):
        words = f"  {source}: {describe(problem).render(lang)}".replace("\n", " ")
        most = _LONGEST_MESSAGE_LINES * screen_width()
        line = (words if len(words) <= most else f"{words[: most - 1]}…", "")
        if _height([*lines, line]) + (shown + 1 < len(problems)) > room:
            return [*lines, ("  " + Text("report.more_in_fleet", count=len(problems) - shown).render(lang), "")]
        lines.append(line)
    return lines


def _devices(items: Sequence[Item], room: int, lang: Language) -> list[_Line]:
    """A line for each that needs work, then as many of their findings as there is room for, the gravest first."""
    urgent = [item for item in items if item.status in ("fail", "error") or item.action not in ("keep", None)]
    others = [item for item in items if item.action in ("keep", None) and _is_remarked(item)]
    if not (flagged := urgent + others):
        return []
    headings = [each.render(lang) for each in (STATUS.label, Text("report.in_service"), Text("report.proposal"))]
    not_made = WORDS["not-made"].render(lang)
    widths = [max(len(heading), *(len(WORDS[each].render(lang)) for each in STYLES)) for heading in headings]
    many_studies = len({item.study for item in items}) > 1
    shown: list[list[_Line]] = []
    for item in flagged:
        share = _URGENT_SHARE if len(shown) < len(urgent) else _OTHERS_SHARE
        if sum(map(len, shown)) >= min(share * room, room - _AROUND_LINES):
            break
        statuses = (item.status, item.existing_status, item.proposed_status)
        cells = " ".join(map(str.ljust, [WORDS[each].render(lang) if each else "-" for each in statuses], widths))
        where = f"{item.short_title} ({short_title(item.model)}{f', {short_title(item.study)}' * many_studies})"
        count = "-" if item.not_checked is None else item.not_checked
        words = f"{cells} {count:^{len(not_made)}}  {where}{_advice(item, lang)}"
        shown.append(_wrapped(words, STYLES[item.status], most=3))
    left = " ".join([*map(str.ljust, headings, widths), not_made])
    header = _wrapped(f"{left}  {Text('report.device_and_action').render(lang)}", "bold")
    rest = [*_rest(flagged[len(shown) :], lang), ("", "")]
    room -= len(header) + sum(map(len, shown)) + len(rest)
    said = [[each for each in item.findings if each.code != "bad-input"] for item in flagged[: len(shown)]]
    for rank in range(max(map(len, said), default=0)):
        for lines, findings in zip(shown, said, strict=True):
            more = _wrapped(findings_text(findings[rank : rank + 1], lang), indent=_FINDING_INDENT)
            room -= len(more)
            lines += more if room >= 0 else []
    return [*header, *(line for lines in shown for line in lines), *rest]


def _is_remarked(item: Item) -> bool:
    return item.status == "warning" or (item.status == "ok" and any(each.accepted for each in item.findings))


def _advice(item: Item, lang: Language) -> str:
    if item.action is None:
        return ""
    settings = ""
    if item.action == "keep":
        settings = item.existing or item.proposed
    elif item.action in ("change", "replace"):
        whole = " → ".join(filter(None, (item.existing, item.proposed)))
        settings = (" · ".join(first_few(item.moves, _MOST_MOVES)) or whole).replace("→", "->")
    return f": {WORDS[item.action].render(lang)} {settings}".rstrip()


def _rest(items: Sequence[Item], lang: Language) -> list[_Line]:
    names = first_few([item.short_title for item in items[: _MOST_NAMES + 1]], _MOST_NAMES)
    return _wrapped(Text("report.more_devices", count=len(items), names=names).render(lang), most=3) if items else []
