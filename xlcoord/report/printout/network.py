"""The report of a study's fault calculation."""

from collections.abc import Sequence

from xlcoord.core.results import Clearance, Device
from xlcoord.core.rows import Row
from xlcoord.core.text import Text
from xlcoord.network.criteria import NetworkCriteria
from xlcoord.network.currents import KINDS
from xlcoord.report.plots.diagram import Diagram
from xlcoord.report.plots.selection import one_lines
from xlcoord.report.printout import scope
from xlcoord.report.printout.document import Document, Printing
from xlcoord.report.printout.sweep import write_clearances
from xlcoord.report.printout.verdict import finding_line, write_verdict
from xlcoord.report.printout.working import write_appendix, write_working
from xlcoord.review import Review
from xlcoord.tables.network import NETWORK_TABLES
from xlcoord.tables.result_cells import verdict
from xlcoord.tables.sheets import TABLES
from xlcoord.tables.table import ASSUMPTIONS

_POINTS = "FaultPoints"
_CURRENTS = ("three_phase_a", "line_line_a", "ground_a", "line_line_min_a", "ground_min_a", "peak_a")


def network_report(review: Review, diagram: Diagram | None, printing: Printing) -> Document:
    study, lang = review.study, printing.lang
    document = Document(Text("printout.network_fault_levels"), study.settings, printing)
    rows = list(study.rows(*(table.key for table in NETWORK_TABLES)))
    problems = [problem for row in rows for problem in review.ledger.problems_of(row)]
    results = review.other_results
    named = dict(
        zip(
            scope.distinct_names(results, [each.name for each in results.values()], lang), results.values(), strict=True
        )
    )
    _write_verdict(document, review, len(problems))
    scope.write_problems(document, problems)
    warnings = {
        name: [each.words for each in result.remarks() if each.severity != "note"] for name, result in named.items()
    }
    scope.write_shared(document, Text("printout.not_worked"), warnings)
    document.section(Text("printout.scope_section"))
    scope.write_digests(document, [(study.source, study.sha256)])
    scope.write_criteria(document, review, NetworkCriteria.model_fields)
    scope.write_shared(document, ASSUMPTIONS.label, {name: result.assumptions() for name, result in named.items()})
    notes = {
        name: [each.words for each in result.remarks() if each.severity == "note"]
        for name, result in named.items()
        if result.model != _POINTS
    }
    scope.write_shared(document, Text("printout.notes"), notes)
    document.section(Text("printout.one_line_section"))
    for plot in one_lines(diagram, Text("plots.one_line_diagram"), lang) if diagram else ():
        document.image(plot.drawing)
    _write_fault_levels(document, review)
    for row, result in review.other_results.items():
        if result.model == _POINTS:
            _write_point(document, row, result, review.clearances.get(row, ()))
    document.section(Text("printout.calculation_section"))
    scope.write_inputs(document, review, rows)
    for table in NETWORK_TABLES:
        worked = [results[row] for row in study.rows(table.key) if row in results]
        write_working(document, table.sheet, [(each.name, each.steps) for each in worked])
    document.signatures_section()
    if printing.with_appendix:
        write_appendix(document, named)
    return document


def _write_verdict(document: Document, review: Review, problems: int) -> None:
    """It is about the network's rows alone, and must not pass for a verdict on the relays."""
    document.section(Text("printout.verdict_section"))
    statuses = [each.status for each in review.other_results.values()]
    write_verdict(document, statuses, problems, verdict(statuses), Text("printout.network_status"))
    if not review.faults:
        document.paragraph(document.bold(Text("printout.no_currents")))
    if review.devices:
        document.paragraph(Text("printout.relays_elsewhere", counts=verdict([each.status for each in review.devices])))


def _write_fault_levels(document: Document, review: Review) -> None:
    if review.faults:
        document.heading(Text("printout.fault_currents"))
    least = [Text("printout.kind_minimum", kind=KINDS[kind]) for kind in ("line_line", "ground")]
    header = (
        Text("printout.bus"),
        Text("printout.scenario"),
        *list(KINDS.values())[:3],
        *least,
        Text("printout.peak"),
        "X/R",
    )
    lines = [
        (
            entry["bus"],
            entry["scenario"],
            *("–" if entry.get(key) is None else round(entry[key]) for key in _CURRENTS),
            round(entry["x_r_ratio"], 1) if entry.get("x_r_ratio") else "–",
        )
        for entry in review.faults
    ]
    document.table(header, (2, 1.6, 1.1, 1.1, 1.2, 1.1, 1.2, 0.9, 0.7), lines, range(2, 9))


def _write_point(document: Document, row: Row, result: Device, clearances: Sequence[Clearance]) -> None:
    document.heading(Text("printout.fault_point", name=result.name))
    typed = [key for key in ("line", "bus", "distance_km", "fault_ohm", "scenario") if key in row.values]
    place = [f"{row.layout.columns[key].heading(document.lang)}: {document.words(row.values[key])}" for key in typed]
    document.paragraph(". ".join(place), leads_on=True)
    figures = [
        each for each in TABLES[_POINTS].outputs if each.decimals is not None and result.number(each.key) is not None
    ]
    values = [round(result.number(each.key) or 0.0, each.decimals) for each in figures]
    if figures:
        document.table(
            [each.heading(document.lang) for each in figures], [1] * len(figures), [values], range(len(figures))
        )
    document.bullets(
        None, (finding_line(document, finding) for finding in result.remarks() if finding.code != "sequence")
    )
    write_clearances(document, clearances)
