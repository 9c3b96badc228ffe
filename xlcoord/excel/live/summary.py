"""The lines of the first sheet: what to do next, what fails and what was not checked, each with its cell."""

from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple, TypeVar

from xlcoord.core.checks import Check
from xlcoord.core.findings import check_name, finding_title
from xlcoord.core.results import OUT_OF_DATE, Problem
from xlcoord.core.text import Language, Text
from xlcoord.excel.cells import in_lines
from xlcoord.excel.live.arguments import Request
from xlcoord.excel.live.layout import SUMMARY
from xlcoord.excel.live.results import Judged, Results
from xlcoord.report.work_list import item_of
from xlcoord.tables.sheets import DETAIL_SHEET
from xlcoord.tables.table import WORDS

T = TypeVar("T")
HEADING = "heading"
WHERE_WIDTH, WHAT_WIDTH, NEXT_WIDTH = 36, 88, 46  # in letters
_LINES_EACH = 4


class Line(NamedTuple):
    status: Any = ""
    where: Any = ""
    what: Any = ""
    next_step: Any = ""
    address: str = ""
    kind: str = ""


class _Entry(NamedTuple):
    status: str
    where: str
    what: Text | str
    next_step: Text | str
    sheet: str | None
    cell: str | None


class _Section(NamedTuple):
    title: Text
    size: int
    entries: Iterator[_Entry]  # made only as far as there is room
    share: int  # of the room, where there is not enough for all


def summary_lines(results: Results, request: Request) -> list[Line]:
    lang = request.lang
    devices = sorted((each for each in results.devices.values() if each.status != "ok"), key=lambda each: each.urgency)
    not_made: dict[tuple[str, tuple[str, ...]], list[tuple[Judged, Check]]] = {}
    for each in results.devices.values():
        for key, check in {(check.rule.code, check.needs): check for check in each.not_made}.items():
            not_made.setdefault(key, []).append((each, check))

    def section(title: Text, items: Sequence[T], entry: Callable[[T], _Entry], share: int) -> _Section:
        return _Section(title, len(items), map(entry, items), share)

    def of_status(status: str, title: Text, share: int) -> _Section:
        return section(title, [each for each in devices if each.status == status], lambda x: _device(x, lang), share)

    lacking = sorted(not_made.values(), key=lambda found: -len(found))
    sections = [
        section(Text("excel.to_mend"), results.problems, lambda each: _problem(each, "error"), 3),
        of_status("fail", Text("excel.what_fails"), 6),
        of_status(OUT_OF_DATE, Text("excel.what_waits"), 2),
        section(Text("excel.what_not_checked"), lacking, lambda each: _not_made(each, lang), 3),
        of_status("warning", Text("excel.what_needs_a_look"), 2),
        section(Text("excel.notes"), [*request.notes, *results.notes], lambda each: _problem(each, "note"), 2),
    ]
    sections = [each for each in sections if each.size]
    first = in_lines(_next_step(results, bool(lacking)).render(lang), WHAT_WIDTH)
    lines = [Line(where=Text("excel.what_next"), kind=HEADING), *(Line(what=words) for words in first)]
    while sections:
        room = (SUMMARY.height - len(lines)) * sections[0].share // sum(each.share for each in sections)
        lines += _section_lines(sections.pop(0), room, request)
    return lines


def _next_step(results: Results, has_not_made: bool) -> Text:
    devices = results.devices.values()
    if results.problems:
        return Text("excel.next_mend")
    if results.is_out_of_date:
        return Text("excel.next_sweep")
    if not results.lines:
        return Text("excel.next_fill_in")
    if changes := sum(each.device.gets_sheet for each in devices if each.device.values.get("action") == "change"):
        return Text("excel.next_print", count=changes, detail=DETAIL_SHEET)
    if any(each.status != "ok" for each in devices):
        return Text("excel.next_look", detail=DETAIL_SHEET)
    return Text("excel.next_complete") if has_not_made else Text("excel.next_sign")


def _section_lines(section: _Section, room: int, request: Request) -> list[Line]:
    lines, left = [Line(), Line(str(section.size), section.title, kind=HEADING)], section.size
    for entry in section.entries:
        more = _entry_lines(entry, request)
        if len(lines) + len(more) + (left > 1) > room:
            return [*lines, Line(what=Text("excel.and_more", count=left))]
        lines += more
        left -= 1
    return lines


def _entry_lines(entry: _Entry, request: Request) -> list[Line]:
    columns = [
        in_lines(words if isinstance(words, str) else words.render(request.lang), width, _LINES_EACH)
        for words, width in ((entry.where, WHERE_WIDTH), (entry.what, WHAT_WIDTH), (entry.next_step, NEXT_WIDTH))
    ]
    tab = request.tabs.get(entry.sheet or "", entry.sheet or "").replace("'", "''")
    address = f"#'{tab}'!{entry.cell or 'A1'}" if tab else ""
    return [
        Line("" if index else WORDS[entry.status], where, what, step, address)
        for index, (where, what, step) in enumerate(zip_longest(*columns, fillvalue=""))
    ]


def _problem(problem: Problem, status: str) -> _Entry:
    where = "!".join(filter(None, (problem.sheet, problem.cell)))
    return _Entry(status, where, problem.message, "", problem.sheet, problem.cell)


def _device(judged: Judged, lang: Language) -> _Entry:
    row, device = judged.row, judged.device
    if judged.status == OUT_OF_DATE:
        return _Entry(judged.status, judged.label, "", "", row.layout.sheet, f"A{row.number}")
    codes = (each.code for each in device.remarks() if each.severity == judged.status and not each.accepted)
    what = " ".join(f"{finding_title(code).render(lang)}." for code in dict.fromkeys(codes))
    step = item_of(row, device, "", lang).to_do
    return _Entry(judged.status, judged.label, what, step, row.layout.sheet, f"A{row.number}")


def _not_made(found: list[tuple[Judged, Check]], lang: Language) -> _Entry:
    (first, check), others = found[0], len(found) - 1
    row = first.row
    where = Text("excel.and_others", first=first.label, count=others).render(lang) if others else first.label
    labels = [row.layout.columns[key].label for key in check.needs]
    step = Text("excel.step_type", columns=labels) if labels else check.message or ""
    cell = row.cell(check.needs[0]) if check.needs else f"A{row.number}"
    return _Entry("not-made", where, check_name(check.rule.code), step, row.layout.sheet, cell)
