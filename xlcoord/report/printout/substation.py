"""The report of one substation, in the order of a consultant's study, for a second engineer to check and sign."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from xlcoord.core.results import Device, Finding
from xlcoord.core.rows import Row
from xlcoord.core.text import Language, Text
from xlcoord.differential.facts import MODELS
from xlcoord.report.plots.diagram import Diagram, tree_diagram
from xlcoord.report.plots.selection import Plot, one_lines
from xlcoord.report.printout import scope, verdict
from xlcoord.report.printout.document import Document, Printing
from xlcoord.report.printout.field_sheets import write_field_sheets
from xlcoord.report.printout.margins import write_plots
from xlcoord.report.printout.working import write_appendix, write_working
from xlcoord.report.swept_pairs import backup_of
from xlcoord.report.work_list import is_listed, item_of, worst_first
from xlcoord.review import Review
from xlcoord.tables.result_cells import device_name, not_made_text
from xlcoord.tables.result_cells import verdict as counts_of
from xlcoord.tables.sheets import TABLES
from xlcoord.tables.table import ASSUMPTIONS, WORDS

_FAULT_KEYS = ("fault_3ph_a", "fault_1ph_a", "fault_max_a", "fault_min_a", "local_fault_a", "remote_fault_a")
_MOST_BUSES_WHOLE = 10
_WORST_FAULTS = Text("sweep.margins")


class Part(NamedTuple):
    """Which volume a report is, and how the devices of all the volumes stand."""

    number: int
    volumes: int
    statuses: Sequence[str]


@dataclass
class Substation:
    review: Review
    rows: list[Row]  # of its devices
    others: list[Row]  # that they use
    plots: Sequence[Plot]
    network: Diagram | None
    printing: Printing
    part: Part | None = None

    def __post_init__(self) -> None:
        lang, devices = self.printing.lang, [self.review.by_row[row] for row in self.rows]
        self.name = devices[0].substation or Text("printout.unnamed_substation").render(lang)
        self.title: object = self.name
        if self.part:
            self.title = Text("printout.volume", name=self.name, number=self.part.number, count=self.part.volumes)
        self.document = Document(Text("printout.review_of", name=self.title), self.review.study.settings, self.printing)
        names = scope.distinct_names(self.rows, [_name(device, lang) for device in devices], lang)
        self.named = {name: (row, device) for name, row, device in zip(names, self.rows, devices, strict=True)}
        self.devices = {name: device for name, (_, device) in self.named.items()}

    def write(self) -> Document:
        document, review = self.document, self.review
        items = [
            item_of(row, device, "", document.lang)._replace(name=name) for name, (row, device) in self.named.items()
        ]
        problems = [problem for row in self.others for problem in review.ledger.problems_of(row)]
        problems += [each for each in review.problems if each.cell is None or each.sheet not in self._sheets()]
        if self.part:
            whole = counts_of(self.part.statuses)
            document.paragraph(document.bold(Text("printout.volume_covers", count=len(items), whole=whole)))
        verdict.write_what_to_do(document, worst_first(items), len(problems))
        document.section(Text("printout.scope_section"))
        self._write_scope()
        scope.write_problems(document, problems)
        document.section(Text("printout.one_line_section"))
        self._write_fault_levels()
        verdict.write_headroom(document, [(item.name, item.headroom) for item in items if item.headroom])
        document.section(Text("printout.settings_section"))
        verdict.write_settings(document, items)
        self._write_calculation()
        write_plots(document, self.plots, review, list(self.devices.values()))
        self._write_exceptions()
        write_field_sheets(document, list(self.named.values()))
        document.signatures_section()
        if self.printing.with_appendix:
            write_appendix(document, self.devices)
        return document

    def _sheets(self) -> set[str]:
        return {rows[0].layout.sheet for rows in self.review.study.tables.values() if rows}

    def _write_scope(self) -> None:
        document, study, named = self.document, self.review.study, self.named.items()
        tables = Counter(TABLES[row.layout.table] for row in self.rows)
        kinds = [f"{table.sheet.render(document.lang)} ({count})" for table, count in tables.items()]
        document.paragraph([Text("printout.covers", kinds="; ".join(kinds)), " ", study.settings.notes])
        scope.write_digests(document, [(study.source, study.sha256), *filter(None, [study.fault_list])])
        scope.write_criteria(document, self.review, {key for table in tables for key in table.criteria})
        scope.write_shared(document, ASSUMPTIONS.label, {name: device.assumptions() for name, (_, device) in named})
        lacking = {name: [not_made_text(row, check) for check in device.not_checked] for name, (row, device) in named}
        scope.write_shared(document, Text("printout.not_checked"), lacking)
        scope.write_shared(document, Text("printout.notes"), {name: _notes(device) for name, (_, device) in named})

    def _write_fault_levels(self) -> None:
        document, review, own = self.document, self.review, set(self.rows)
        diagram = None
        if self.network and (centre := self.network.buses_of(self.devices.values())):
            diagram = self.network if len(self.network.buses) <= _MOST_BUSES_WHOLE else self.network.near(centre, 1)
        elif self.printing.with_plots and len(nodes := [node for node in review.nodes if node.row in own]) > 1:
            diagram = tree_diagram(review, nodes)
        for plot in one_lines(diagram, Text("plots.around", name=self.title), document.lang) if diagram else ():
            document.image(plot.drawing)
        used = {name: row.values | review.ledger.supplied.get(row, {}) for name, (row, _) in self.named.items()}
        columns = {
            key: row.layout.columns[key]
            for key in _FAULT_KEYS
            for name, (row, _) in self.named.items()
            if key in used[name]
        }
        rows = [
            (name, *(round(values[key]) if values.get(key) else "–" for key in columns))
            for name, values in used.items()
            if values.keys() & columns
        ]
        header = (verdict.DEVICE, *(column.heading(document.lang) for column in columns.values()))
        document.table(
            header, (1.8, *[1] * len(columns)), rows, range(1, len(header)), 1 + (len(rows) > 4 > len(columns))
        )
        if not (rows or diagram):
            document.paragraph(Text("printout.no_fault_levels"))

    def _write_calculation(self) -> None:
        """The margins that the sweep found stand under the plots, each with the figures to redo it."""
        document, families = self.document, defaultdict(list)
        swept = {backup_of(pair) for pair in self.review.pairs if pair.fault}
        told = {name for name, each in self.devices.items() if (each.substation, each.name, each.element) in swept}
        verdict.write_checks(document, self.devices, told)
        scope.write_inputs(document, self.review, [*self.rows, *self.others])
        for name, (row, device) in self.named.items():
            steps = [step for step in device.steps if not step.part or step.part[0] != _WORST_FAULTS]
            families["overcurrent" if device.element else row.layout.table].append((name, steps, row.layout.table))
        for members in families.values():
            sheets = tuple(dict.fromkeys(TABLES[table].sheet for _, _, table in members))
            write_working(document, sheets, [member[:2] for member in members])

    def _write_exceptions(self) -> None:
        document = self.document
        document.section(Text("printout.exceptions_section"))
        accepted: list[tuple[str, Finding]] = [
            (name, finding)
            for name, (_, device) in self.named.items()
            for finding in device.findings
            if finding.accepted
        ]
        rows = [(name, each.code, each.message, each.accepted) for name, each in accepted]
        header = (verdict.DEVICE, Text("report.code"), Text("report.finding"), Text("printout.approval"))
        document.table(header, (1.4, 1.4, 4.2, 3), rows)
        if not rows:
            document.paragraph(Text("printout.no_exceptions"))


def _name(device: Device, lang: Language) -> str:
    """A bus that is only numbered would pass for a figure."""
    name = device_name(device, lang)
    is_numbered = device.model in MODELS and name[:1].isdigit()
    return f"{Text('printout.bus').render(lang)} {name}" if is_numbered else name


def _notes(device: Device) -> list[Text]:
    notes = [each.words for each in device.remarks() if not is_listed(each)]
    if scheme := device.values.get("scheme"):
        notes.append(Text("printout.scheme", length=WORDS[str(device.values["line_class"])], scheme=WORDS[str(scheme)]))
    return notes
