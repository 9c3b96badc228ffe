"""The summary of a whole run, as a work list."""

from pathlib import Path

from xlcoord.core.findings import finding_title
from xlcoord.core.rows import describe
from xlcoord.core.text import Language, Text
from xlcoord.report.fleet import COUNT_HEADINGS, Fleet
from xlcoord.report.printout.document import Document
from xlcoord.report.printout.substation import IN_SERVICE, PROPOSED, write_verdict
from xlcoord.study import Settings
from xlcoord.tables.table import ACTION, FINDINGS, STATUS, WORDS


def fleet_report(fleet: Fleet, lang: Language, date: str | None, paper: str | None) -> bytes:
    # What the studies agree on heads the page; a name that differs is left for the pen.
    stated = {
        key: {getattr(each, key) for each in fleet.settings} - {""}
        for key in ("company", "author", "checker", "date", "paper")
    }
    settings = Settings(**{key: values.pop() for key, values in stated.items() if len(values) == 1})
    document = Document(Text("printout.relay_settings_review_fleet"), settings, lang, date, paper)
    document.title_block()
    write_verdict(document, [item.status for item in fleet.items], len(fleet.problems))
    for title, listed in ((Text("printout.input_problems"), fleet.problems), (Text("printout.notes"), fleet.notes)):
        document.bullets(
            title, (f"{Path(source).name}: {describe(problem).render(lang)}" for source, problem in listed)
        )
    document.heading(Text("printout.work_list_worst_first"))
    rows = [
        (
            document.bold(WORDS[item.status]),
            f"{item.title}\n{item.model}",
            item.existing,
            item.proposed,
            WORDS.get(item.action or ""),
            "\n".join(
                dict.fromkeys(
                    finding_title(each.code).render(lang) for each in item.findings if each.severity != "note"
                )
            ),
        )
        for item in fleet.items
    ]
    document.table(
        (STATUS.label, Text("printout.device"), IN_SERVICE, PROPOSED, ACTION.label, FINDINGS.label),
        (1.45, 1.8, 1.5, 1.6, 1.15, 3.6),
        rows,
    )
    counts = fleet.counts(lang)
    document.heading(Text("printout.by_finding"))
    document.table(COUNT_HEADINGS["finding"], (5, 2.6, 1.5, 1), counts["finding"], [3])
    document.heading(Text("printout.by_model"))
    document.table(COUNT_HEADINGS["model"], (2, 1, 1, 1, 1, 1), counts["model"], range(1, 6))
    document.headrooms([(item.title, room) for item, room in fleet.headrooms()])
    document.digests(fleet.digests)
    return document.pdf()
