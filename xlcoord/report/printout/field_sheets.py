"""Pages for the technician, to be torn off and filled in."""

from collections.abc import Iterator

from xlcoord.core.columns import heading
from xlcoord.core.results import Device
from xlcoord.core.study import Row
from xlcoord.core.text import Language, Text, show
from xlcoord.report.printout.document import BLANK, Document
from xlcoord.workbook.result_cells import device_name, existing_settings, findings_text, model_name
from xlcoord.workbook.tables import TABLES

_MEASURED = Text("Measured", "Medido")


def _begin(document: Document, title: Text, device: Device) -> None:
    document.new_page()
    name = f"{device.substation} {device_name(device, document.lang)}".strip()
    document.heading(
        Text(
            "{title}: {name} ({model})",
            "{title}: {name} ({model})",
            title=title,
            name=name,
            model=model_name(device, document.lang),
        ),
        1,
    )


def _sign_off(document: Document) -> None:
    labels = (
        (Text("Relay serial number", "Número de serie del relé"), Text("Work order", "Orden de trabajo")),
        (Text("Technician", "Técnico"), Text("Date and signature", "Fecha y firma")),
        (Text("Approved by", "Aprobado por"), Text("Date and signature", "Fecha y firma")),
    )
    document.table(
        (), (2, 3, 2, 3), [(document.bold(left), BLANK, document.bold(right), BLANK) for left, right in labels]
    )


def _settings(row: Row, device: Device, lang: Language) -> Iterator[tuple[object, object, object]]:
    """Label, old value and new value of each."""
    ratio = row.values.get("ct_ratio")
    for setting, old in zip(TABLES[row.layout.table].settings, existing_settings(row, device), strict=True):
        new = device.values.get(setting.proposed)
        absent = Text("none", "ninguno") if setting.clears else Text("not calculated", "sin calcular")
        if setting.proposed != "tap" or ratio:
            yield heading(setting.label, setting.unit, lang), old, absent if new is None else new
        if setting.proposed == "tap":
            yield Text("Pickup, primary (A)", "Arranque, en el primario (A)"), None, device.values["pickup_a"]
        elif setting.proposed == "instantaneous_a" and isinstance(new, float) and ratio:
            was = round(old / ratio.turns, 3) if isinstance(old, float) else None
            yield Text("The same, secondary (A)", "El mismo, en el secundario (A)"), was, new / ratio.turns


def setting_sheet(document: Document, row: Row, device: Device) -> None:
    _begin(document, Text("Setting sheet", "Hoja de ajustes"), device)
    document.paragraph(
        Text(
            "Apply these only once this report is signed. If the relay is not found as recorded, stop and tell "
            "the engineer.",
            "Aplíquelos solo con este informe firmado. Si el relé no está como se registró, deténgase y avise "
            "al ingeniero.",
        )
    )
    lines = [
        (label, "-" if old is None else old, BLANK, document.bold(show(new, document.lang)), BLANK)
        for label, old, new in _settings(row, device, document.lang)
    ]
    header = (
        Text("Setting", "Ajuste"),
        Text("On record", "Registrado"),
        Text("As found", "Encontrado"),
        Text("Set to", "Ajustar a"),
        Text("As left", "Dejado"),
    )
    document.table(header, (2.6, 1.6, 2, 1.8, 2), lines)
    if ratio := row.values.get("ct_ratio"):
        document.paragraph(
            Text("They hold for a CT ratio of {ratio}.", "Valen para una relación de TC de {ratio}.", ratio=ratio)
        )
    warnings = (finding for finding in device.remarks() if finding.severity != "note")
    document.bullets(Text("Findings", "Hallazgos"), (findings_text([finding], document.lang) for finding in warnings))
    _sign_off(document)


def sbd_test_sheet(document: Document, device: Device) -> None:
    _begin(document, Text("Field test", "Prueba de campo"), device)
    tap_v, current_a = device.number("proposed_v") or 0.0, device.number("proposed_a")
    document.paragraph(
        Text(
            "For the {tap} V tap and a current element of {current} A. Block tripping and isolate the relay first.",
            "Para la toma de {tap} V y la unidad de corriente en {current} A. Bloquee antes el disparo y "
            "aísle el relé.",
            tap=tap_v,
            current=current_a,
        )
    )
    tests = (
        (
            Text(
                "On the 50 V tap, raise an ac voltage on studs 5-6. Apply it for 10 s at most, then rest 2 min.",
                "En la toma de 50 V, suba una tensión alterna en los bornes 5-6. Aplíquela 10 s como máximo y deje "
                "reposar 2 min.",
            ),
            Text("Operates near 100 V", "Opera cerca de 100 V"),
        ),
        (
            Text(
                "On the {tap} V tap, apply {volts} V ac to studs 5-6 and read studs 5-16.",
                "En la toma de {tap} V, aplique {volts} V de alterna en los bornes 5-6 y mida en 5-16.",
                tap=tap_v,
                volts=tap_v / 10,
            ),
            Text("About 5 V", "Cerca de 5 V"),
        ),
        (
            Text(
                "Bridge studs 7-9 and apply dc to 7-8. Raise an ac current through 3-5 and watch 8-18.",
                "Puentee los bornes 7-9 y aplique continua en 7-8. Suba una corriente alterna por 3-5 y observe 8-18.",
            ),
            Text("Dc appears at {current} A", "Aparece continua con {current} A", current=current_a),
        ),
        (
            Text("Check the target on studs 14-15.", "Compruebe el indicador en los bornes 14-15."),
            Text("It operates", "Opera"),
        ),
        (
            Text(
                "Remove the bridge, restore the tap and the tripping.",
                "Quite el puente y restablezca la toma y el disparo.",
            ),
            Text("{tap} V tap", "Toma de {tap} V", tap=tap_v),
        ),
    )
    header = ("", Text("Test", "Prueba"), Text("Expected", "Esperado"), _MEASURED, Text("Pass", "Cumple"))
    document.table(
        header,
        (0.4, 4.6, 2.2, 1.8, 1),
        [(number, test, document.bold(expected), BLANK, BLANK) for number, (test, expected) in enumerate(tests, 1)],
    )
    _sign_off(document)
