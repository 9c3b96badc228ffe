"""What was found: the verdict, what to do, the settings side by side, and each check with its figures."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from xlcoord.core.checks import Check
from xlcoord.core.findings import check_name
from xlcoord.core.results import STATUS_ORDER, Device, Finding
from xlcoord.core.text import Text, format_number
from xlcoord.report.headroom import LIMITS, TITLE, Headroom
from xlcoord.report.printout.document import Document
from xlcoord.report.work_list import Item, counts_text
from xlcoord.tables.result_cells import finding_word, limit_text, paired_checks
from xlcoord.tables.table import ACTION, STATUS, VERDICT, WORDS

IN_SERVICE, PROPOSED, DEVICE = Text("printout.in_service"), Text("printout.proposed"), Text("printout.device")
_VERDICT = Text("printout.verdict_status")
_LEAST_FOR_A_TABLE, _MOST_UNFOLDED = 5, 10


def write_verdict(
    document: Document, statuses: Sequence[str], problems: int, detail: object, title: Text = _VERDICT
) -> None:
    found = {*statuses, "error"} if problems else set(statuses)
    worst = next((status for status in STATUS_ORDER if status in found), "ok")
    document.verdict(title(status=WORDS[worst]), detail, worst in ("fail", "error"))


def finding_line(document: Document, finding: Finding) -> list[object]:
    word = finding_word(finding)
    return [document.bold(f"{WORDS[word].render(document.lang)}: ", word), finding.words]


def write_what_to_do(document: Document, items: Sequence[Item], problems: int) -> None:
    document.section(Text("printout.verdict_section"))
    write_verdict(document, [item.status for item in items], problems, counts_text(items, problems, document.lang))
    rows = []
    for item in items:
        if item.findings or item.status != "ok" or item.gets_sheet:
            # A sheet says which failures forced it; here they stand just above.
            is_plain = item.gets_sheet and item.existing_status == "fail"
            findings = [each for each in item.findings if not (is_plain and each.code == "changed-because")]
            said = [part for finding in findings for part in ("\n", *finding_line(document, finding))]
            not_made = ["; ", Text("report.not_made_count", count=item.not_checked)] * bool(item.not_checked)
            about = document.small(["\n", item.model, *not_made])
            who = [document.bold(item.name), "\n", document.status(item.status), about]
            rows.append((who, [document.bold(item.to_do), *said]))
    document.table((DEVICE, Text("printout.to_do_and_why")), (1.9, 8.1), rows, size=8.8)
    if kept := len(items) - len(rows):
        document.paragraph(Text("printout.others_stay", count=kept) if rows else Text("printout.all_stay"))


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
    document.table(header, (1.8, 1.15, 3.4, 1.52, 3.4, 1.52, 1.32, 1.2), rows, [6], size=7.5)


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


def write_checks(document: Document, devices: Mapping[str, Device], swept: Collection[str]) -> None:
    """Those not made stand in the scope, and the margins that `swept` devices pass stand under the plots."""
    by_code: dict[str, list[tuple[object, ...]]] = defaultdict(list)
    for name, device in devices.items():
        for pair in paired_checks(device.checks):
            if name in swept and all((each.rule.code, each.outcome) == ("margin", "passed") for each in pair if each):
                continue
            if made := [each for each in pair if each and each.outcome != "not-made" and each.rule.severity != "note"]:
                who = ": ".join(filter(None, (name * (len(devices) > 1), made[0].subject)))
                limits = "\n".join(dict.fromkeys(limit_text(each, document.lang) for each in made))
                line = (who, limits, *(_outcome(document, each, device.accepts(each)) for each in pair))
                if line not in (lines := by_code[made[0].rule.code])[-1:]:  # two faults may give one figure
                    lines.append(line)
    if by_code:
        document.heading(Text("printout.checks"))
        document.paragraph([Text("printout.checks_key"), Text("printout.swept_below") if swept else ""], leads_on=True)
    limit, rare = Text("printout.limit"), []
    for code, lines in by_code.items():
        if len(lines) < _LEAST_FOR_A_TABLE:
            rare += [([check_name(code), f" ({who})" * bool(who)], *figures) for who, *figures in lines]
    header, folds = (Text("printout.check"), limit, IN_SERVICE, PROPOSED), 1 + (len(rare) > _MOST_UNFOLDED)
    document.table(header, (4, 1.4, 1.55, 1.5), rare, (1, 2, 3), folds, 7.5)
    for code, lines in by_code.items():
        if len(lines) >= _LEAST_FOR_A_TABLE:
            with document.together():
                document.paragraph(document.bold(check_name(code)), leads_on=True)
                document.table((DEVICE, limit, IN_SERVICE, PROPOSED), (3.4, 1.2, 1.3, 1.3), lines, (1, 2, 3), 2, 7.5)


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
