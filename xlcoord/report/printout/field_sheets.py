"""Sheets for the technician, to be cut out and filled in."""

from collections.abc import Iterator, Sequence
from functools import partial

from xlcoord.core.columns import heading
from xlcoord.core.results import Device
from xlcoord.core.rows import Row
from xlcoord.core.text import Language, Text, literal, show
from xlcoord.report.printout.document import BLANK, Document
from xlcoord.report.printout.verdict import finding_line
from xlcoord.tables.result_cells import device_name, existing_settings, model_name
from xlcoord.tables.sheets import TABLES

_CONDITIONS = ("changed-because", "apply-order", "varistor-needed")
_RATIOS = {"ct_ratio": Text("printout.for_ct_ratio"), "vt_ratio": Text("printout.for_vt_ratio")}
_MOST_UNFOLDED = 7


def write_field_sheets(document: Document, devices: Sequence[tuple[Row, Device]]) -> None:
    """In the order in which they are to be applied."""
    changes = sorted(
        (each for each in devices if each[1].gets_sheet), key=lambda each: each[1].number("apply_step") or 0
    )
    sheets = [partial(_setting_sheet, document, row, device) for row, device in changes]
    sheets += [
        partial(_sbd_test_sheet, document, device)
        for row, device in devices
        if row.layout.table == "SBD11" and device.number("proposed_v") and not device.is_held
    ]
    if sheets:
        document.section(Text("printout.field_section"))
    for write in sheets:
        with document.together():
            write()
            _sign_off(document)
            document.cutting_line()


def _begin(document: Document, title: Text, device: Device) -> None:
    name = f"{device.substation} {device_name(device, document.lang)}".strip()
    document.heading(
        literal("{title}: {name} ({model})", title=title, name=name, model=model_name(device, document.lang))
    )


def _sign_off(document: Document) -> None:
    labels = (
        "printout.relay_serial_number",
        "printout.work_order",
        "printout.technician_signs",
        "printout.approver_signs",
    )
    document.table((), (1, 1, 1.8, 1.8), [[[document.small(Text(key)), BLANK] for key in labels]])


def _settings(row: Row, device: Device, lang: Language) -> Iterator[tuple[object, object, object]]:
    """Label, old value and new value of each."""
    ratio = row.values.get("ct_ratio")
    for setting, old in zip(TABLES[row.layout.table].settings, existing_settings(row, device), strict=True):
        new = device.values.get(setting.proposed)
        absent = Text("printout.none") if setting.clears else Text("printout.not_calculated")
        if setting.proposed != "tap" or ratio:
            yield heading(setting.label, setting.unit, lang), old, absent if new is None else new
        if setting.proposed == "tap":
            yield Text("printout.pickup_primary"), device.values.get("existing_pickup_a"), device.values["pickup_a"]
        elif setting.proposed == "instantaneous_a" and isinstance(new, float) and ratio:
            was = round(old / ratio.turns, 3) if isinstance(old, float) else None
            yield Text("printout.same_secondary"), was, new / ratio.turns


def _setting_sheet(document: Document, row: Row, device: Device) -> None:
    _begin(document, Text("printout.setting_sheet"), device)
    ratios = [words(ratio=row.values[key]) for key, words in _RATIOS.items() if key in row.values]
    document.paragraph([Text("printout.apply_once_signed", date=document.date), *ratios])
    lines = [
        (label, "–" if old is None else old, {"blank": 3.2}, document.bold(show(new, document.lang)), "")
        for label, old, new in _settings(row, device, document.lang)
    ]
    keys = ("printout.setting", "printout.on_record", "printout.as_found", "printout.set_to", "printout.as_left")
    folds = 1 + (len(lines) > _MOST_UNFOLDED)
    document.table(
        [Text(key) for key in keys], (3.5, 1.9, 2.05, 1.8, 1.55), lines, (), folds, 7.5 if folds > 1 else 8.5
    )
    conditions = [each for each in device.remarks() if each.code in _CONDITIONS or each.severity != "note"]
    document.bullets(None, (finding_line(document, each) for each in conditions if each.settings != ("existing",)))


def _sbd_test_sheet(document: Document, device: Device) -> None:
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
    header = ("", Text("printout.test"), Text("printout.expected"), Text("printout.measured"), Text("printout.pass"))
    document.table(
        header,
        (0.4, 4.6, 2.2, 1.8, 1),
        [(number, test, document.bold(expected), BLANK, BLANK) for number, (test, expected) in enumerate(tests, 1)],
    )
