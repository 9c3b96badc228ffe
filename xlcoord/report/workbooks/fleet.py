"""fleet.xlsx: every study's devices as one work list, with counts, headroom and problems."""

from collections import Counter
from collections.abc import Sequence

from xlcoord.core.findings import finding_title
from xlcoord.core.results import STATUS_ORDER, Problem
from xlcoord.core.text import Language, Text, literal, show
from xlcoord.report.fleet import Fleet, Visit
from xlcoord.report.headroom import LIMITS, TITLE, Headroom
from xlcoord.report.since import STATES, Since
from xlcoord.report.work_list import Item
from xlcoord.report.workbooks.lists import DEVICE, SUBSTATION, Columns, write_list, write_work_list
from xlcoord.tables.result_cells import finding_word
from xlcoord.tables.sheets import RESULTS_PROPERTY
from xlcoord.tables.table import VERDICT, WORDS
from xlcoord.writing.styles import BAND_ROW, FIRST_DATA_ROW, HEADER_ROW, Book, Canvas

_MOST_CHARTED = 40
_FINDING = ((Text("report.finding"), 56), (Text("report.code"), 26), (Text("report.severity"), 14))


def fleet_bytes(fleet: Fleet, lang: Language) -> bytes:
    book = Book({RESULTS_PROPERTY: True})
    write_work_list(book.add(Text("report.work_list").render(lang)), fleet.items, len(fleet.problems), lang)
    if fleet.since:
        _write_since(book, fleet.since, lang)
    if fleet.visits:
        _write_visits(book, fleet.visits, lang)
    _write_counts(book, fleet.items, lang)
    if zones := [(item, item.headroom) for item in fleet.items if item.headroom]:
        _write_headroom(book, sorted(zones, key=lambda each: each[1].least_percent), lang)
    _write_problems(book, Text("report.problems"), fleet.problems, lang)
    if fleet.notes:
        _write_problems(book, Text("report.notes"), fleet.notes, lang)
    return book.finish()


def _add_list(book: Book, title: Text, columns: Columns, rows: Sequence[Sequence[object]], lang: Language) -> Canvas:
    canvas = book.add(title.render(lang))
    canvas.title(title.render(lang))
    write_list(canvas, columns, rows, lang)
    if not rows:
        canvas.put(BAND_ROW, 0, Text("report.none").render(lang))
    return canvas


def _finding(code: str, word: str, lang: Language) -> tuple[str, str, str]:
    return finding_title(code).render(lang), code, WORDS[word].render(lang)


def _write_since(book: Book, since: Since, lang: Language) -> None:
    rows = [
        (STATES[each.state].render(lang), each.substation, each.device(lang), *_finding(each.code, each.severity, lang))
        for each in since.changes
    ]
    columns = ((Text("report.state"), 16), SUBSTATION, DEVICE, *_FINDING)
    _add_list(book, Text("report.since_last_review"), columns, rows, lang)


def _write_visits(book: Book, visits: Sequence[Visit], lang: Language) -> None:
    columns = (SUBSTATION, (Text("report.devices"), 12), (Text("report.to_replace"), 20), (Text("report.to_set"), 40))
    rows = [
        (name, len(to_set) + len(to_replace), show(to_replace, lang), show(to_set, lang))
        for name, to_set, to_replace in visits
    ]
    _add_list(book, Text("report.site_visits"), columns, rows, lang)


def _write_counts(book: Book, items: Sequence[Item], lang: Language) -> None:
    findings = Counter(
        key
        for item in items
        for key in {(each.code, finding_word(each)) for each in item.findings if each.severity != "note"}
    )
    ranked = sorted(findings, key=lambda key: (key[1] == "accepted", key[1], -findings[key], key[0]))
    by_finding = [(*_finding(*key, lang), findings[key]) for key in ranked]
    _add_list(book, Text("report.by_finding"), (*_FINDING, (Text("report.devices"), 12)), by_finding, lang)
    statuses, not_made = Counter((item.model, item.status) for item in items), Counter[str]()
    for item in items:
        not_made[item.model] += item.not_checked or 0
    by_model = [
        (model, *(statuses[model, status] for status in STATUS_ORDER), not_made[model], total)
        for model, total in sorted(Counter(item.model for item in items).items())
    ]
    headings = (*(WORDS[status] for status in STATUS_ORDER), VERDICT[3].label, Text("report.total"))
    _add_list(
        book, Text("report.by_model"), [(Text("report.model"), 22), *((each, 15) for each in headings)], by_model, lang
    )


def _write_problems(book: Book, title: Text, problems: Sequence[tuple[str, Problem]], lang: Language) -> None:
    columns = (
        (Text("report.study"), 20),
        (Text("report.sheet"), 16),
        (Text("report.cell"), 9),
        (Text("report.cause_cure"), 100),
    )
    rows = [(source, problem.sheet, problem.cell, problem.message.render(lang)) for source, problem in problems]
    _add_list(book, title, columns, rows, lang)


def _write_headroom(book: Book, zones: Sequence[tuple[Item, Headroom]], lang: Language) -> None:
    canvas = book.add(Text("report.headroom").render(lang))
    canvas.title(TITLE.render(lang))
    columns = [(Text("report.zone"), 24), (Text("report.fault_now_ka"), 12)]
    columns += [(literal("{limit} (%)", limit=limit), 16) for limit in LIMITS]
    rows = [
        [item.title, round(room.fault_ka, 2), *(percent and round(percent, 1) for percent in room.percents)]
        for item, room in zones
    ]
    write_list(canvas, columns, rows, lang)
    shown = rows[:_MOST_CHARTED]
    last = HEADER_ROW + len(shown)
    chart = book.xlsx.add_chart({"type": "bar"})
    for column, (limit, colour) in enumerate(zip(LIMITS, ("#1F3864", "#8FAADC", "#E08A1E"), strict=True), 2):
        chart.add_series(
            {
                "name": limit.render(lang),
                "categories": [canvas.sheet.name, FIRST_DATA_ROW, 0, last, 0],
                "categories_data": [row[0] for row in shown],
                "values": [canvas.sheet.name, FIRST_DATA_ROW, column, last, column],
                "values_data": [row[column] for row in shown],
                "fill": {"color": colour},
                "gap": 60,
            }
        )
    chart.set_y_axis({"reverse": True, "label_position": "low", "interval_unit": 1})
    chart.set_x_axis({"max": 100, "name": Text("report.growth_allowed_cut_100").render(lang)})
    chart.set_legend({"position": "top"})
    chart.set_size({"width": 620, "height": 150 + 24 * len(shown)})
    canvas.sheet.insert_chart(FIRST_DATA_ROW, len(columns), chart, {"x_offset": 12, "object_position": 3})
    canvas.sheet.set_portrait()
