"""fleet.xlsx: every study's devices as one work list."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from xlcoord.core.findings import finding_title
from xlcoord.core.results import STATUS_ORDER, Problem
from xlcoord.core.text import Language, Text, literal
from xlcoord.report.headroom import LIMITS, TITLE, Headroom
from xlcoord.report.json_report import problem_json
from xlcoord.report.work_list import Item
from xlcoord.study import Settings, Study
from xlcoord.tables.result_cells import findings_text, verdict
from xlcoord.tables.sheets import RESULTS_PROPERTY
from xlcoord.tables.table import ACTION, FINDINGS, STATUS, WORDS
from xlcoord.writing.styles import BAND_ROW, FIRST_DATA_ROW, HEADER_ROW, Book, Canvas

_STUDY = Text("report.study")
_COLUMNS = (
    (STATUS.label, 13),
    (Text("report.substation"), 20),
    (Text("report.bus_device"), 14),
    (Text("report.model"), 11),
    (ACTION.label, 12),
    (Text("report.in_service"), 17),
    (Text("report.proposed"), 17),
    (FINDINGS.label, 90),
    (_STUDY, 16),
)


MOST_CHARTED = 40
COUNT_HEADINGS = {
    "model": (Text("report.model"), *(WORDS[status] for status in STATUS_ORDER), Text("report.total")),
    "finding": (Text("report.finding"), Text("report.code"), Text("report.severity"), Text("report.devices")),
}


@dataclass
class Fleet:
    """All the studies of a run. Problems, notes and digests each come after the name of their file."""

    items: list[Item]
    problems: list[tuple[str, Problem]]
    notes: list[tuple[str, Problem]]
    digests: list[tuple[str, str]]
    settings: list[Settings]
    fault_list: tuple[Study, list[Problem]] | None = None  # and its unmatched rows

    def add_fault_list(self, fault_list: Study, unmatched: list[Problem]) -> None:
        self.fault_list = (fault_list, unmatched)
        self.problems += [(fault_list.source, problem) for problem in fault_list.problems]
        self.notes += [(fault_list.source, note) for note in (*fault_list.notes, *unmatched)]
        self.digests.append((fault_list.source, fault_list.sha256 or ""))
        if zones := sorted(item.title for item in self._not_updated()):
            message = Text("report.no_new_level_only")
            self.notes.append((fault_list.source, Problem(None, None, message(zones=zones))))

    def _not_updated(self) -> list[Item]:
        return [item for item in self.items if any(each.code == "fault-level-missing" for each in item.findings)]

    def fault_list_json(self, lang: Language) -> dict[str, Any] | None:
        return self.fault_list and {
            "source": self.fault_list[0].source,
            "sha256": self.fault_list[0].sha256,
            "unmatched": [problem_json(problem, lang) for problem in self.fault_list[1]],
            "not_updated": [{"substation": item.substation, "name": item.name} for item in self._not_updated()],
        }

    def counts(self, lang: Language) -> dict[str, list[list[Any]]]:
        """Rows under COUNT_HEADINGS."""
        statuses = Counter((item.model, item.status) for item in self.items)
        totals = Counter(item.model for item in self.items)
        findings = Counter(
            key
            for item in self.items
            for key in {(each.severity, each.code) for each in item.findings if each.severity != "note"}
        )
        ranked = sorted(findings.items(), key=lambda entry: (entry[0][0], -entry[1], entry[0][1]))
        return {
            "model": [
                [model, *(statuses[model, status] for status in STATUS_ORDER), total]
                for model, total in sorted(totals.items())
            ],
            "finding": [
                [finding_title(code).render(lang), code, WORDS[severity].render(lang), count]
                for (severity, code), count in ranked
            ],
        }

    def headrooms(self) -> list[tuple[Item, Headroom]]:
        """The least first."""
        return sorted(
            ((item, item.headroom) for item in self.items if item.headroom), key=lambda each: each[1].least_percent
        )


def fleet_bytes(fleet: Fleet, lang: Language) -> bytes:
    book = Book({RESULTS_PROPERTY: True})
    write_work_list(book.add(Text("report.work_list").render(lang)), fleet.items, len(fleet.problems), lang)
    counts = fleet.counts(lang)
    for key, title, widths in (
        ("finding", Text("report.by_finding"), (56, 26, 14, 12)),
        ("model", Text("report.by_model"), (22, 15, 15, 15, 15, 15)),
    ):
        canvas = book.add(title.render(lang))
        canvas.title(title.render(lang))
        write_list(canvas, list(zip(COUNT_HEADINGS[key], widths, strict=True)), counts[key], lang)
    if zones := fleet.headrooms():
        _write_headroom(book, zones, lang)
    _write_problems(book, Text("report.problems"), fleet.problems, lang)
    if fleet.notes:
        _write_problems(book, Text("report.notes"), fleet.notes, lang)
    return book.finish()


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
    shown = rows[:MOST_CHARTED]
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


def write_work_list(canvas: Canvas, items: Sequence[Item], problem_count: int, lang: Language) -> None:
    canvas.title(Text("report.work_list_worst_first").render(lang))
    counts = verdict([item.status for item in items]).render(lang)
    if problem_count:
        counts += Text("report.input_problems", count=problem_count).render(lang)
    canvas.put(BAND_ROW, 0, counts)
    rows = [
        (
            WORDS[item.status].render(lang),
            item.substation,
            item.name,
            item.model,
            item.action and WORDS[item.action].render(lang),
            item.existing,
            item.proposed,
            findings_text(item.findings, lang),
            item.study,
        )
        for item in items
    ]
    write_list(canvas, _COLUMNS, rows, lang)
    canvas.colour_by_status(0, lang)


def write_list(
    canvas: Canvas, columns: Sequence[tuple[Text, int]], rows: Sequence[Sequence[object]], lang: Language
) -> None:
    canvas.headings([label.render(lang) for label, _ in columns], [width for _, width in columns])
    style = canvas.styles.cell(text_wrap=True)
    canvas.put_rows(FIRST_DATA_ROW, rows, [style] * len(columns), with_blanks=True)
    canvas.sheet.autofilter(HEADER_ROW, 0, HEADER_ROW + len(rows), len(columns) - 1)
    canvas.sheet.freeze_panes(FIRST_DATA_ROW, 0)
    canvas.set_up_printing(lang)


def _write_problems(book: Book, title: Text, problems: Sequence[tuple[str, Problem]], lang: Language) -> None:
    canvas = book.add(title.render(lang))
    canvas.title(title.render(lang))
    if not problems:
        canvas.put(BAND_ROW, 0, Text("report.none").render(lang))
    columns = ((_STUDY, 36), (Text("report.sheet"), 16), (Text("report.cell"), 9), (Text("report.cause_cure"), 100))
    rows = [(source, problem.sheet, problem.cell, problem.message.render(lang)) for source, problem in problems]
    write_list(canvas, columns, rows, lang)
