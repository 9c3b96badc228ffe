"""The report of a study's fault calculation."""

from collections.abc import Sequence

from xlcoord.core.study import Review, describe
from xlcoord.core.text import Language, Text
from xlcoord.network.currents import KINDS
from xlcoord.network.study import CRITERIA
from xlcoord.report.plots import Plot
from xlcoord.report.printout.document import Document
from xlcoord.report.printout.substation import write_criteria, write_rows, write_verdict
from xlcoord.workbook.network_tables import NETWORK_TABLES
from xlcoord.workbook.result_cells import findings_text
from xlcoord.workbook.table import ASSUMPTIONS, FINDINGS
from xlcoord.workbook.tables import TABLES


def network_report(review: Review, plots: Sequence[Plot], lang: Language, date: str | None, paper: str | None) -> bytes:
    study = review.study
    document = Document(Text("Network and fault levels", "Red y niveles de falla"), study.settings, lang, date, paper)
    rows = list(study.rows(*(table.key for table in NETWORK_TABLES)))
    problems = [problem for row in rows for problem in review.problems_of(row)]
    document.title_block()
    write_verdict(document, [each.status for each in review.other_results.values()], len(problems))
    document.digests([(study.source, study.sha256)])
    document.bullets(Text("Input problems", "Problemas en los datos"), map(describe, problems))
    if review.faults:
        document.heading(Text("Fault currents (A)", "Corrientes de falla (A)"))
        keys = ("three_phase_a", "line_line_a", "ground_a", "line_line_min_a", "ground_min_a", "peak_a")
        least = Text("{kind}, minimum", "{kind}, mínima")
        header = (
            Text("Bus", "Barra"),
            Text("Scenario", "Escenario"),
            *list(KINDS.values())[:3],
            least(kind=KINDS["line_line"]),
            least(kind=KINDS["ground"]),
            Text("Peak", "Pico"),
        )
        lines = [
            (entry["bus"], entry["scenario"], *(round(entry[key]) if entry.get(key) else "–" for key in keys))
            for entry in review.faults
        ]
        document.table(header, (2, 1.6, 1.1, 1.1, 1.2, 1.1, 1.2, 0.9), lines, range(2, 8))
    for plot in plots:
        if not plot.substations:
            document.image(plot.image(lang, "svg"))
    write_criteria(document, review, {CRITERIA})
    write_rows(document, review, rows)
    document.paragraph(
        Text(
            "A bus's network impedance is that of all the elements below, combined at its voltage in the base case. "
            "On a radial path, it is their sum.",
            "La impedancia de la red en una barra combina, a su tensión y en el caso base, la de todos los elementos "
            "siguientes. En una ruta radial, es su suma.",
        )
    )
    for row, result in review.other_results.items():
        if result.steps:
            document.heading(f"{result.name} ({TABLES[row.layout.table].sheet.render(lang)})", 1)
            document.bullets(FINDINGS.label, (findings_text([finding], lang) for finding in result.remarks()))
            document.working(result.steps)
            document.bullets(ASSUMPTIONS.label, result.assumptions())
    return document.pdf()
