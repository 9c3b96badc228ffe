"""The report of one substation, for a second engineer to check by hand and sign."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from xlcoord.core.columns import columns_of
from xlcoord.core.results import STATUS_ORDER, Device
from xlcoord.core.rows import Row, describe
from xlcoord.core.text import Language, Text, name_key
from xlcoord.distance.reaches import criterion
from xlcoord.report.files import file_stem
from xlcoord.report.headroom import headroom_of
from xlcoord.report.plots.selection import Plot, curve_plot
from xlcoord.report.printout.document import Document
from xlcoord.report.printout.field_sheets import sbd_test_sheet, setting_sheet
from xlcoord.review import Review
from xlcoord.study import Settings
from xlcoord.tables.cells import as_cell
from xlcoord.tables.result_cells import device_name, findings_text, model_name, settings_text, urgency, verdict
from xlcoord.tables.sheets import TABLES
from xlcoord.tables.table import ACTION, ASSUMPTIONS, FINDINGS, STATUS, WORDS

IN_SERVICE, PROPOSED = Text("printout.in_service"), Text("printout.proposed")
_CELL = Text("printout.cell")
_NAMES_IN = {"Curves": "curve", "Models": "model"}
_RESERVED = {
    "fleet",
    "network",
    "con",
    "prn",
    "aux",
    "nul",
    *(f"{port}{number}" for port in ("com", "lpt") for number in range(10)),
}


def substation_reports(
    review: Review, plots: Sequence[Plot], lang: Language, date: str | None, paper: str | None
) -> Iterator[tuple[str, bytes]]:
    """Each report's file name and content."""
    groups: dict[str, list[Row]] = defaultdict(list)
    for row, device in review.by_row.items():
        groups[name_key(device.substation)].append(row)
    related = _related_rows(review)
    taken = set(_RESERVED)
    for key, rows in groups.items():
        name = review.by_row[rows[0]].substation or Text("printout.unnamed_substation").render(lang)
        document = Document(Text("printout.relay_settings_review", name=name), review.study.settings, lang, date, paper)
        words = {name_key(value) for row in rows for value in row.values.values() if isinstance(value, str)}
        others = [row for word in sorted({f"substation {key}", *words}) for row in related.get(word, ())]
        own_plots = [plot for plot in plots if key in (name_key(each.substation) for each in plot.devices)]
        own_plots += [
            curve_plot(curve, lang)
            for word, curve in review.curves.items()
            if word in words and curve.axes.y != "time_s"
        ]
        _write(document, review, rows, others, own_plots)
        stem = file_stem(name) or "substation"
        while stem.lower() in taken:
            stem += "_"
        taken.add(stem.lower())
        yield f"{stem}.pdf", document.pdf()


def _related_rows(review: Review) -> dict[str, list[Row]]:
    """Rows that are not devices, by the substation or the name through which devices use them."""
    related = defaultdict(list)
    for table, rows in review.study.tables.items():
        name = ""
        for row in rows:
            if table in _NAMES_IN:
                name = row.text(_NAMES_IN[table]) or name
                related[name_key(name)].append(row)
            elif row not in review.by_row and "substation" in row.layout.columns and table != "Buses":
                related[f"substation {name_key(row.text('substation'))}"].append(row)
    return related


def _write(document: Document, review: Review, rows: list[Row], others: list[Row], plots: Sequence[Plot]) -> None:
    study, lang = review.study, document.lang
    devices = sorted(((row, review.by_row[row]) for row in rows), key=lambda each: urgency(each[1]))
    document.title_block()
    write_verdict(document, [device.status for _, device in devices])
    header = (STATUS.label, Text("printout.bus_device"), Text("printout.model"), IN_SERVICE, PROPOSED, ACTION.label)
    document.table(
        header,
        (1.4, 1.8, 1.3, 2.3, 2.3, 1.2),
        [
            (
                document.bold(WORDS[device.status]),
                device_name(device, lang),
                model_name(device, lang),
                *settings_text(row, device, lang),
                WORDS.get(str(device.values.get("action"))),
            )
            for row, device in devices
        ],
    )
    document.digests([(study.source, study.sha256), *filter(None, [study.fault_list])])
    if study.settings.notes:
        document.paragraph(study.settings.notes)
    document.bullets(
        Text("printout.input_problems"),
        (describe(problem) for row in others for problem in review.ledger.problems_of(row)),
    )
    document.headrooms([(device.name, room) for row, device in devices if (room := headroom_of(row, device))])
    for row, device in devices:
        _write_device(document, review, row, device)
    write_rows(document, review, others)
    write_criteria(document, review, {TABLES[row.layout.table].criteria for row in rows})
    for plot in plots:
        document.image(plot.drawing.svg().encode())
    for row, device in devices:
        if device.gets_sheet:
            setting_sheet(document, row, device)
        if row.layout.table == "SBD11" and device.number("proposed_v"):
            sbd_test_sheet(document, device)


def write_verdict(document: Document, statuses: Sequence[str], problems: int = 0) -> None:
    found = {*statuses, "error"} if problems else set(statuses)
    worst = next((status for status in STATUS_ORDER if status in found), "ok")
    text = Text("printout.verdict_status", status=WORDS[worst])
    document.verdict(text, verdict(statuses), worst in ("fail", "error"))


def _value(document: Document, row: Row, key: str, value: object) -> object:
    column = row.layout.columns[key]
    return row.text(key) if key in row.unread else as_cell(value, column, document.lang)


def _write_device(document: Document, review: Review, row: Row, device: Device) -> None:
    lang, supplied = document.lang, review.ledger.supplied.get(row, {})
    document.heading(
        f"{device_name(device, lang)} ({model_name(device, lang)}): {WORDS[device.status].render(lang)}".strip(), 1
    )
    document.bullets(FINDINGS.label, (findings_text([finding], lang) for finding in device.remarks()))
    document.heading(Text("printout.inputs_sheet", sheet=row.layout.sheet))
    cells: list[object] = []
    for key, column in row.layout.columns.items():
        if key not in ("substation", "name") and (key in row.values or key in row.unread or key in supplied):
            value = document.words(_value(document, row, key, row.values.get(key)))
            shown = document.bold(f"{value or '-'} → {document.words(supplied[key])}") if key in supplied else value
            cells += [column.heading(lang), row.cell(key) if value else "", shown]
    cells += [cell for heading, value in row.extras.items() for cell in (heading, "", value)]
    cells += [""] * (-len(cells) % 6)
    header = (Text("printout.input"), _CELL, Text("printout.value")) * 2
    document.table(header, (2.6, 0.7, 1.7) * 2, [cells[at : at + 6] for at in range(0, len(cells), 6)])
    if device.steps:
        document.working(device.steps)
    if scheme := device.values.get("scheme"):
        message = Text("printout.sir_line_suggested_scheme")
        document.paragraph(message(length=WORDS[str(device.values["line_class"])], scheme=WORDS[str(scheme)]))
    document.bullets(ASSUMPTIONS.label, device.assumptions())


def write_rows(document: Document, review: Review, rows: Sequence[Row]) -> None:
    """Supporting rows, each with its cells."""
    for table in TABLES.values():
        own = [row for row in rows if row.layout.table == table.key]
        keys = [
            key
            for key in table.columns
            if key != "substation" and any(key in row.values or key in row.unread for row in own)
        ]
        if own:
            document.heading(table.title)
        for start in range(0, len(keys), 7):
            shown = keys[start : start + 7]
            header = [
                Text("printout.row"),
                *(
                    f"{table.columns[key].heading(document.lang)} [{own[0].cell(key).rstrip('0123456789')}]"
                    for key in shown
                ),
            ]
            lines = [
                [
                    f"{row.layout.sheet} {row.number}",
                    *(_value(document, row, key, row.values.get(key)) for key in shown),
                ]
                for row in own
            ]
            document.table(header, [1.2] + [1] * len(shown), lines)


def in_force(settings: Settings, key: str) -> object:
    value = getattr(settings, key)
    return criterion(settings, key) if value is None else value


def write_criteria(document: Document, review: Review, groups: set[tuple[str, ...]]) -> None:
    study, lines = review.study, []
    for key, column in columns_of(Settings).items():
        if any(key in group for group in groups):
            row = study.setting_rows.get(key)
            place = f"{row.layout.sheet}!{row.cell(key)}" if row else Text("printout.default")
            lines.append(
                (column.heading(document.lang), place, as_cell(in_force(study.settings, key), column, document.lang))
            )
    document.heading(Text("printout.criteria"))
    document.table((Text("printout.criterion"), _CELL, Text("printout.value")), (3, 1, 1), lines)
