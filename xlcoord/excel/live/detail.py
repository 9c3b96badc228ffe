"""The lines of the detail sheet: one device's findings, settings, checks, inputs and working."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import accumulate, chain, groupby, zip_longest
from typing import Any

from xlcoord.core.checks import Check
from xlcoord.core.findings import check_name
from xlcoord.core.notation import OPERAND_DIGITS, plain_formula
from xlcoord.core.results import Device, Step
from xlcoord.core.rows import Row
from xlcoord.core.text import Language, Text, format_number, name_key, show
from xlcoord.core.verdicts import BOTH, SETTINGS_LABELS
from xlcoord.excel.cells import Grid, in_lines, in_pieces
from xlcoord.excel.live import sketch
from xlcoord.excel.live.layout import DETAIL_HEAD, DETAIL_PAGE, DETAIL_REST
from xlcoord.excel.live.pictures import picture_of
from xlcoord.excel.live.results import Judged, Results
from xlcoord.tables.cells import as_cell, as_text
from xlcoord.tables.result_cells import (
    action_of,
    findings_text,
    limit_text,
    model_name,
    paired_checks,
    paired_settings,
    settings_text,
)
from xlcoord.tables.table import ASSUMPTIONS, STATUS, WORDS

HEADING, PART = "heading", "part"
WIDTHS = (42, 40, 42, 26)  # in letters
FINDING_PIECES, FINDING_LINES, FINDING_WIDTH = 8, 19, 84
_SETTINGS = [SETTINGS_LABELS[which,] for which in BOTH]
Line = tuple[Any, ...]  # up to four cells; a fifth is its kind


def picked_device(results: Results, picked: Any) -> Judged | None:
    """By its label or its bare name; the worst if nothing is picked."""
    devices = results.devices.values()
    if picked is None:
        return min(devices, key=lambda each: each.urgency, default=None)
    wanted = name_key(as_text(picked))
    by_label = (each for each in devices if name_key(each.label) == wanted)
    by_name = (
        each
        for each in devices
        if wanted in map(name_key, (each.device.title, each.device.name, each.device.substation))
    )
    return next(by_label, None) or next(by_name, None)


def fill_detail(grid: Grid, results: Results, picked: Any, lang: Language) -> None:
    judged = picked_device(results, picked)
    sketch.fill(grid, judged and picture_of(judged, results), lang)
    if judged is None:
        DETAIL_HEAD.fill(grid, [[Text("excel.no_such_device")]], lang)
        return
    row, device = judged.row, judged.device
    name, place = judged.label.rpartition("[")[0].strip(), row.place.render(lang)
    model = model_name(device, lang)
    title = " · ".join(filter(None, (name, "" if place.startswith(model) else model, place)))
    head = [title, WORDS[judged.status], *in_pieces(_findings(device, lang), FINDING_PIECES)]
    DETAIL_HEAD.fill(grid, [[each] for each in head], lang)
    sections = (_settings(row, device, lang), _checks(row, device, lang), _inputs(judged, lang), _working(device, lang))
    entries = [list(_wrapped(line, lang)) for section in sections for line in section]
    for block, more in ((DETAIL_PAGE, Text("excel.continues_below")), (DETAIL_REST, Text("excel.continues_in_report"))):
        ends = list(accumulate(map(len, entries), initial=0))
        # No formula is cut in two, and a line is left to say that more follows.
        count = len(entries) if ends[-1] <= block.height else bisect_left(ends, block.height) - 1
        shown, entries = entries[:count], entries[count:]
        block.fill(grid, chain(*shown, [(more, "", "", "", PART)] * bool(entries)), lang)


def _findings(device: Device, lang: Language) -> str:
    """As many as fit their box, gravest first."""
    every = [findings_text([each], lang) for each in device.remarks()]
    every += [
        f"{ASSUMPTIONS.label.render(lang)}: {' '.join(each.render(lang) for each in device.assumptions())}"
    ] * bool(device.assumptions())
    shown, room = [], FINDING_LINES
    for index, words in enumerate(every):
        room -= len(words) // (FINDING_WIDTH - 6) + 1
        if room < (index < len(every) - 1):
            shown.append(Text("excel.more_in_row", count=len(every) - index).render(lang))
            break
        shown.append(words)
    return "\n".join(shown)


def _wrapped(line: Line, lang: Language) -> Iterator[Line]:
    words = ["" if cell is None else show(cell, lang, OPERAND_DIGITS) for cell in line[:4]]
    columns = [
        [each] if len(each) <= width else in_lines(each, width) for each, width in zip(words, WIDTHS, strict=False)
    ]
    for cells in zip_longest(*columns, fillvalue=""):
        yield (*cells, *[""] * (4 - len(cells)), *line[4:])


def _with_unit(value: object, unit: str, lang: Language, digits: int = OPERAND_DIGITS) -> str:
    return "–" if value is None else f"{show(value, lang, digits)} {unit}".strip()


def _settings(row: Row, device: Device, lang: Language) -> Iterator[Line]:
    action = action_of(device)
    yield Text("excel.settings"), *_SETTINGS, "", HEADING
    for setting, old, new in paired_settings(row, device):
        if old is not None or new is not None:
            yield setting.label, _with_unit(old, setting.unit, lang), _with_unit(new, setting.unit, lang, 4)
    if action == "replace":
        yield WORDS["replace"].render(lang).capitalize(), "", settings_text(row, device, lang)[1]
    statuses = (WORDS.get(device.status_of(which) or "", "–") for which in BOTH)
    yield STATUS.label, *statuses, WORDS.get(action or "")


def _checks(row: Row, device: Device, lang: Language) -> Iterator[Line]:
    if pairs := paired_checks(device.checks):
        yield Text("excel.checks"), *_SETTINGS, Text("excel.about"), HEADING
    for pair in pairs:
        check = next(filter(None, pair))
        outcomes = (_outcome(row, each, device.accepts(each), lang) for each in pair)
        yield check_name(check.rule.code), *outcomes, check.subject


def _outcome(row: Row, check: Check | None, is_accepted: bool, lang: Language) -> str:
    if check is None:
        return "–"
    if check.outcome == "not-made":
        lacks = [row.layout.columns[key].label for key in check.needs] or check.message or ""
        return f"{WORDS['not-made'].render(lang)}: {show(lacks, lang)}"
    word = "ok" if check.outcome == "passed" else "accepted" if is_accepted else check.rule.severity
    if check.value is None or check.limit is None:
        return WORDS[word].render(lang)
    value = _with_unit(float(check.value), check.unit, lang, 4)
    return f"{WORDS[word].render(lang)}: {value}  ({limit_text(check, lang)})"


def _inputs(judged: Judged, lang: Language) -> Iterator[Line]:
    row = judged.row
    cells: list[Line] = []
    supplied = judged.review.ledger.supplied.get(row, {})
    for key, column in row.layout.columns.items():
        if key in supplied:
            cells.append((column.heading(lang), Text("excel.supplied", value=show(supplied[key], lang, 5))))
        elif key in row.unread or (key in row.values and key not in ("substation", "name")):
            value = row.text(key) if key in row.unread else as_cell(row.values[key], column, lang)
            cells.append((f"{column.heading(lang)} [{row.cell(key)}]", show(value, lang, 12)))
    yield Text("excel.inputs"), "", "", "", HEADING
    half = (len(cells) + 1) // 2
    for left, right in zip_longest(cells[:half], cells[half:], fillvalue=()):
        yield *left, *right


def _working(device: Device, lang: Language) -> Iterator[Line]:
    if device.steps:
        yield Text("excel.working"), Text("excel.formula"), Text("excel.with_values"), Text("excel.result"), HEADING
    for part, steps in groupby(device.steps, lambda step: step.part):
        if part:
            yield part[0], "", "", "", PART
        for is_worked, run in groupby(steps, lambda step: bool(step.formula)):
            if is_worked:
                yield from (_worked(step, lang) for step in run)
            else:  # figures that are given go two to a line, as the inputs do
                given = ((step.label, f"{step.symbol} = {_figure(step, lang)}") for step in run)
                yield from ((*left, *right) for left, right in zip_longest(given, given, fillvalue=()))


def _worked(step: Step, lang: Language) -> Line:
    assert step.formula
    formula = f"{step.symbol} = {plain_formula(step.formula, lang)}"
    return step.label, formula, plain_formula(step.formula, lang, step.operands), _figure(step, lang)


def _figure(step: Step, lang: Language) -> str:
    return f"{format_number(step.value, lang, OPERAND_DIGITS)} {step.unit}"
