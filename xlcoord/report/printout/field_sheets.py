"""Pages for the technician, to be torn off and filled in."""

from collections.abc import Iterator

from xlcoord.core.columns import heading
from xlcoord.core.results import Device
from xlcoord.core.rows import Row
from xlcoord.core.text import Language, Text, literal, show
from xlcoord.report.printout.document import BLANK, Document
from xlcoord.tables.result_cells import device_name, existing_settings, findings_text, model_name
from xlcoord.tables.sheets import TABLES

_MEASURED = Text("printout.measured")


def _begin(document: Document, title: Text, device: Device) -> None:
    document.new_page()
    name = f"{device.substation} {device_name(device, document.lang)}".strip()
    document.heading(
        literal("{title}: {name} ({model})", title=title, name=name, model=model_name(device, document.lang)), 1
    )


def _sign_off(document: Document) -> None:
    labels = (
        (Text("printout.relay_serial_number"), Text("printout.work_order")),
        (Text("printout.technician"), Text("printout.date_signature")),
        (Text("printout.approved_by"), Text("printout.date_signature")),
    )
    document.table(
        (), (2, 3, 2, 3), [(document.bold(left), BLANK, document.bold(right), BLANK) for left, right in labels]
    )


def _settings(row: Row, device: Device, lang: Language) -> Iterator[tuple[object, object, object]]:
    """Label, old value and new value of each."""
    ratio = row.values.get("ct_ratio")
    for setting, old in zip(TABLES[row.layout.table].settings, existing_settings(row, device), strict=True):
        new = device.values.get(setting.proposed)
        absent = Text("printout.none") if setting.clears else Text("printout.not_calculated")
        if setting.proposed != "tap" or ratio:
            yield heading(setting.label, setting.unit, lang), old, absent if new is None else new
        if setting.proposed == "tap":
            yield Text("printout.pickup_primary"), None, device.values["pickup_a"]
        elif setting.proposed == "instantaneous_a" and isinstance(new, float) and ratio:
            was = round(old / ratio.turns, 3) if isinstance(old, float) else None
            yield Text("printout.same_secondary"), was, new / ratio.turns


def setting_sheet(document: Document, row: Row, device: Device) -> None:
    _begin(document, Text("printout.setting_sheet"), device)
    document.paragraph(Text("printout.apply_only_once_report"))
    lines = [
        (label, "-" if old is None else old, BLANK, document.bold(show(new, document.lang)), BLANK)
        for label, old, new in _settings(row, device, document.lang)
    ]
    header = (
        Text("printout.setting"),
        Text("printout.on_record"),
        Text("printout.as_found"),
        Text("printout.set_to"),
        Text("printout.as_left"),
    )
    document.table(header, (2.6, 1.6, 2, 1.8, 2), lines)
    if ratio := row.values.get("ct_ratio"):
        document.paragraph(Text("printout.they_hold_ct_ratio", ratio=ratio))
    warnings = (finding for finding in device.remarks() if finding.severity != "note")
    document.bullets(Text("printout.findings"), (findings_text([finding], document.lang) for finding in warnings))
    _sign_off(document)


def sbd_test_sheet(document: Document, device: Device) -> None:
    _begin(document, Text("printout.field_test"), device)
    tap_v, current_a = device.number("proposed_v") or 0.0, device.number("proposed_a")
    document.paragraph(Text("printout.v_tap_current_element", tap=tap_v, current=current_a))
    tests = (
        (Text("printout.50_v_tap_raise"), Text("printout.operates_near_100_v")),
        (Text("printout.v_tap_apply_v", tap=tap_v, volts=tap_v / 10), Text("printout.about_5_v")),
        (Text("printout.bridge_studs_7_9"), Text("printout.dc_appears", current=current_a)),
        (Text("printout.check_target_studs_14"), Text("printout.it_operates")),
        (Text("printout.remove_bridge_restore_tap"), Text("printout.tap_v_tap", tap=tap_v)),
    )
    header = ("", Text("printout.test"), Text("printout.expected"), _MEASURED, Text("printout.pass"))
    document.table(
        header,
        (0.4, 4.6, 2.2, 1.8, 1),
        [(number, test, document.bold(expected), BLANK, BLANK) for number, (test, expected) in enumerate(tests, 1)],
    )
    _sign_off(document)
