"""One page for a manager: what is unsafe, worst first, what changed since the last review, and the visits needed."""

from pathlib import PureWindowsPath

from xlcoord.core.findings import finding_title
from xlcoord.core.rows import describe
from xlcoord.core.text import Text, first_few
from xlcoord.report.fleet import Fleet
from xlcoord.report.printout.document import Document, Printing
from xlcoord.report.printout.scope import left_out, write_digests
from xlcoord.report.printout.verdict import DEVICE, write_verdict
from xlcoord.report.since import STATES, Since
from xlcoord.report.work_list import Item, counts_text, short_title
from xlcoord.study import Settings
from xlcoord.tables.table import ACTION, WORDS

# What fits the page. The rest is counted, and stands in fleet.xlsx.
_MOST_UNSAFE, _MOST_VISITS, _MOST_NAMED, _MOST_LINES = 20, 20, 8, 2


def fleet_report(fleet: Fleet, printing: Printing) -> bytes:
    # What the studies agree on heads the page; a name that differs is left for the pen.
    keys = ("company", "author", "checker", "date", "paper")
    stated = {key: {getattr(each, key) for each in fleet.settings} - {""} for key in keys}
    settings = Settings(**{key: values.pop() for key, values in stated.items() if len(values) == 1})
    document = Document(Text("printout.fleet_summary"), settings, printing)
    counts = counts_text(fleet.items, len(fleet.problems), document.lang)
    write_verdict(document, [item.status for item in fleet.items], len(fleet.problems), counts)
    if fleet.since:
        _write_since(document, fleet.since)
    _write_unsafe(document, fleet)
    _write_visits(document, fleet)
    for title, listed in ((Text("printout.input_problems"), fleet.problems), (Text("printout.notes"), fleet.notes)):
        lines = [
            f"{PureWindowsPath(source).name}: {describe(each).render(document.lang)[:300]}"
            for source, each in listed[:_MOST_LINES]
        ]
        document.bullets(title, [*lines, *left_out(listed, _MOST_LINES)])
    document.paragraph(Text("printout.rest_is_in"))
    write_digests(document, fleet.digests if len(fleet.digests) <= _MOST_LINES else ())
    document.signatures()
    return document.pdf(one_page=True)


def _write_since(document: Document, since: Since) -> None:
    document.heading(Text("printout.since", source=short_title(PureWindowsPath(since.source).name)))
    lines = []
    for state, failures in since.failures().items():
        titles = (short_title(each.substation, each.device(document.lang)) for each in failures)
        count = document.bold(f"{STATES[state].render(document.lang)}: {len(failures)}. ")
        lines.append([count, tuple(first_few(list(dict.fromkeys(titles)), _MOST_NAMED))])
    document.bullets(None, lines)


def _write_unsafe(document: Document, fleet: Fleet) -> None:
    unsafe = [item for item in fleet.items if item.status in ("fail", "error")]
    document.heading(Text("printout.unsafe"))
    rows = []
    for item in unsafe[:_MOST_UNSAFE]:
        failures = [each for each in item.findings if each.severity == "fail" and not each.accepted]
        titles = []
        for code in dict.fromkeys(each.code for each in failures):
            title = finding_title(code).render(document.lang)
            if all(each.settings == ("proposed",) for each in failures if each.code == code):
                title = Text("printout.of_proposal", title=title).render(document.lang)
            elif fleet.since and fleet.since.is_new(item, code):
                title = Text("printout.is_new", title=title).render(document.lang)
            titles.append(title)
        action = WORDS[item.action] if item.action and item.action != "keep" else Text("printout.beyond_settings")
        rows.append(
            (
                document.bold(item.short_title),
                ". ".join(first_few(titles, 3)),
                Text("printout.mend_input") if item.status == "error" else action,
                item.not_checked,
            )
        )
    header = (DEVICE, Text("printout.what_is_wrong"), ACTION.label, WORDS["not-made"])
    document.table(header, (2.8, 6, 1.6, 1.2), rows, [3], size=9)
    for words in left_out(unsafe, _MOST_UNSAFE) if unsafe else [Text("report.none")]:
        document.paragraph(words)


def _write_visits(document: Document, fleet: Fleet) -> None:
    document.heading(Text("printout.visits", count=len(fleet.visits)))
    rows = []
    for visit in fleet.visits[:_MOST_VISITS]:
        jobs = ((Text("printout.to_reset"), visit.to_set), (Text("printout.to_replace"), visit.to_replace))
        work = [
            words(names=first_few(list(map(short_title, names)), 3), count=len(names)) for words, names in jobs if names
        ]
        rows.append((document.bold(short_title(visit.substation) or Text("printout.unnamed_substation")), tuple(work)))
    document.table((), (1, 2), rows, folds=2, size=9)
    for words in left_out(fleet.visits, _MOST_VISITS):
        document.paragraph(words)
    if names := [item.short_title for item in fleet.items if _needs_other_work(item)]:
        document.paragraph(
            [document.bold(Text("printout.other_work", count=len(names))), tuple(first_few(names, 2 * _MOST_NAMED))]
        )


def _needs_other_work(item: Item) -> bool:
    """It fails for something that no setting sheet mends."""
    failures = [each for each in item.findings if each.severity == "fail" and not each.accepted]
    return (
        item.status == "fail" and item.action != "replace" and any(each.settings != ("existing",) for each in failures)
    )
