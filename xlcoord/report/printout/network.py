"""The report of a study's fault calculation."""

from collections.abc import Sequence

from xlcoord.core.rows import describe
from xlcoord.core.text import Language, Text
from xlcoord.network.criteria import NetworkCriteria
from xlcoord.network.currents import KINDS
from xlcoord.report.plots.selection import Plot
from xlcoord.report.printout.document import Document
from xlcoord.report.printout.substation import write_criteria, write_rows, write_verdict
from xlcoord.review import Review
from xlcoord.tables.network import NETWORK_TABLES
from xlcoord.tables.result_cells import findings_text
from xlcoord.tables.sheets import TABLES
from xlcoord.tables.table import ASSUMPTIONS, FINDINGS


def network_report(review: Review, plots: Sequence[Plot], lang: Language, date: str | None, paper: str | None) -> bytes:
    study = review.study
    document = Document(Text("printout.network_fault_levels"), study.settings, lang, date, paper)
    rows = list(study.rows(*(table.key for table in NETWORK_TABLES)))
    problems = [problem for row in rows for problem in review.ledger.problems_of(row)]
    document.title_block()
    write_verdict(document, [each.status for each in review.other_results.values()], len(problems))
    document.digests([(study.source, study.sha256)])
    document.bullets(Text("printout.input_problems"), map(describe, problems))
    if review.faults:
        document.heading(Text("printout.fault_currents"))
        keys = ("three_phase_a", "line_line_a", "ground_a", "line_line_min_a", "ground_min_a", "peak_a")
        least = Text("printout.kind_minimum")
        header = (
            Text("printout.bus"),
            Text("printout.scenario"),
            *list(KINDS.values())[:3],
            least(kind=KINDS["line_line"]),
            least(kind=KINDS["ground"]),
            Text("printout.peak"),
        )
        lines = [
            (entry["bus"], entry["scenario"], *(round(entry[key]) if entry.get(key) else "–" for key in keys))
            for entry in review.faults
        ]
        document.table(header, (2, 1.6, 1.1, 1.1, 1.2, 1.1, 1.2, 0.9), lines, range(2, 8))
    for plot in plots:
        if not plot.devices:
            document.image(plot.drawing.svg().encode())
    write_criteria(document, review, {tuple(NetworkCriteria.model_fields)})
    write_rows(document, review, rows)
    document.paragraph(Text("printout.bus_network_impedance_all"))
    for row, result in review.other_results.items():
        if result.steps:
            document.heading(f"{result.name} ({TABLES[row.layout.table].sheet.render(lang)})", 1)
            document.bullets(FINDINGS.label, (findings_text([finding], lang) for finding in result.remarks()))
            document.working(result.steps)
            document.bullets(ASSUMPTIONS.label, result.assumptions())
    return document.pdf()
