"""What was found: the verdict, what to do, the settings side by side, and each check with its figures."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from xlcoord.core.checks import Check, Which
from xlcoord.core.findings import finding_title
from xlcoord.core.results import STATUS_ORDER, Finding
from xlcoord.core.text import Text, format_number
from xlcoord.report.headroom import LIMITS, TITLE, Headroom
from xlcoord.report.printout.document import Document
from xlcoord.report.work_list import Item, counts_text
from xlcoord.tables.result_cells import finding_word, limit_text, paired_checks
from xlcoord.tables.table import ACTION, STATUS, VERDICT, WORDS

IN_SERVICE, PROPOSED, DEVICE = Text("printout.in_service"), Text("printout.proposed"), Text("printout.device")


def write_verdict(document: Document, statuses: Sequence[str], problems: int, detail: object) -> None:
    found = {*statuses, "error"} if problems else set(statuses)
    worst = next((status for status in STATUS_ORDER if status in found), "ok")
    document.verdict(Text("printout.verdict_status", status=WORDS[worst]), detail, worst in ("fail", "error"))


def finding_line(document: Document, finding: Finding) -> list[object]:
    word = finding_word(finding)
    return [document.bold(f"{WORDS[word].render(document.lang)}: ", word), finding.words]


def write_what_to_do(document: Document, items: Sequence[Item], problems: int) -> None:
    document.section(Text("printout.verdict_section"))
    write_verdict(document, [item.status for item in items], problems, counts_text(items, problems, document.lang))
    rows = []
    for item in items:
        if item.findings or item.status != "ok" or item.gets_sheet:
            said = [part for finding in item.findings for part in ("\n", *finding_line(document, finding))]
            not_made = ["\n", Text("report.not_made_count", count=item.not_checked)] * bool(item.not_checked)
            who = [document.bold(item.name), f"\n{item.model}\n", document.status(item.status), *not_made]
            rows.append((who, [document.bold(item.to_do), *said]))
    document.table((DEVICE, Text("printout.to_do_and_why")), (1.65, 8.35), rows, size=8.5)


def write_settings(document: Document, items: Sequence[Item]) -> None:
    rows = [
        (
            item.name,
            item.model,
            item.existing,
            document.status(item.existing_status),
            item.proposed,
            document.status(item.proposed_status),
            item.not_checked,
            WORDS.get(item.action or ""),
        )
        for item in items
    ]
    header = (
        DEVICE,
        Text("printout.model"),
        IN_SERVICE,
        STATUS.label,
        PROPOSED,
        STATUS.label,
        VERDICT[3].label,
        ACTION.label,
    )
    document.table(header, (2.1, 1.1, 2.6, 1.35, 2.6, 1.35, 0.95, 1.35), rows, [6], size=7.5)


def _outcome(document: Document, check: Check | None, accepted: bool) -> object:
    if check is None:
        return ""
    if check.outcome == "not-made":
        return Text("printout.not_made")
    figure = "" if check.value is None else format_number(check.value, document.lang)
    if check.outcome == "passed":
        return f"{figure} ✓"
    sign = "✗" if check.fails else "!"
    return document.bold(f"{figure} ({sign})" if accepted else f"{figure} {sign}", check.rule.severity)


def write_checks(document: Document, devices: Mapping[str, tuple[Mapping[Which, Sequence[Check]], set[str]]]) -> None:
    """Each device's checks and its accepted codes, by its name. Those never made are listed with what they lack."""
    by_code: dict[str, list[tuple[object, ...]]] = defaultdict(list)
    for name, (checks, accepted) in devices.items():
        for before, after in paired_checks(checks):
            made = [each for each in (before, after) if each and each.outcome != "not-made"]
            if made:
                limits = " | ".join(dict.fromkeys(limit_text(each, document.lang) for each in made))
                who = ": ".join(filter(None, (name * (len(devices) > 1), made[0].subject)))
                code = made[0].rule.code
                by_code[code].append(
                    (who, limits, *(_outcome(document, each, code in accepted) for each in (before, after)))
                )
    rows: list[Sequence[object]] = []
    for code, lines in by_code.items():
        title = finding_title(code)
        if len(lines) == 1:
            rows.append(([document.bold(title), f" ({lines[0][0]})" * bool(lines[0][0])], *lines[0][1:]))
        else:
            rows += [(document.bold(title), "", "", ""), *lines]
    if rows:
        document.heading(Text("printout.checks"))
        document.paragraph(Text("printout.checks_key"), leads_on=True)
        header = (Text("printout.check"), Text("printout.limit"), IN_SERVICE, PROPOSED)
        document.table(header, (3.3, 1.5, 1.15, 1.15), rows, (1, 2, 3), 2, 7)


def write_headroom(document: Document, zones: Sequence[tuple[str, Headroom]]) -> None:
    if zones:
        document.heading(TITLE)
        document.paragraph(Text("printout.bars_key"), leads_on=True)
    rows = [
        (
            name,
            round(room.fault_ka, 2),
            *(None if each is None else f"{document.words(round(each, 1))} %" for each in room.percents),
            {"bars": room.percents},
        )
        for name, room in zones
    ]
    header = (Text("printout.zone"), Text("printout.fault_ka"), *LIMITS, "")
    document.table(header, (2.2, 1.1, 1.1, 1.1, 1.4, 3.6), rows, range(1, 5))
