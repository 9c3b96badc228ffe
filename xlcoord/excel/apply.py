"""The Apply button: proposals become the settings in service, and the old ones go to the history."""

import datetime
import math
from contextlib import suppress
from typing import Any, NamedTuple

from xlcoord.core.results import Device
from xlcoord.core.rows import Row
from xlcoord.core.text import Text, first_few
from xlcoord.excel.host import Host, as_typed
from xlcoord.report.files import OutputError
from xlcoord.review import Review
from xlcoord.tables.result_cells import PICKUP, device_name, existing_settings
from xlcoord.tables.sheets import HISTORY_SHEET, TABLES
from xlcoord.tables.table import Setting

_HISTORY = (
    Text("excel.when"),
    Text("excel.sheet"),
    Text("excel.cell"),
    Text("excel.substation"),
    Text("excel.bus_device"),
    Text("excel.setting"),
    Text("excel.old"),
    Text("excel.new"),
)
_MOST_LISTED = 12


class Change(NamedTuple):
    row: Row
    device: Device
    setting: Setting
    old: Any
    new: Any


def _changes(review: Review) -> list[Change]:
    changes = []
    for row, device in review.by_row.items():
        if device.gets_sheet:
            settings = list(zip(TABLES[row.layout.table].settings, existing_settings(row, device), strict=True))
            # With no CT, the pickup in primary amperes is the setting. Where it is typed too, it must follow the tap.
            has_no_tap = device.values.get("tap") is None and PICKUP.existing in row.layout.positions
            if has_no_tap or PICKUP.existing in row.values:
                settings.append((PICKUP, device.values.get(PICKUP.existing)))
            for setting, old in settings:
                new = device.values.get(setting.proposed)
                if not _same(old, new) and (new is not None or setting.clears):
                    changes.append(Change(row, device, setting, old, new))
    return changes


def _same(old: Any, new: Any) -> bool:
    return math.isclose(old, new) if isinstance(old, float) and isinstance(new, float) else bool(old == new)


def apply_proposed(host: Host) -> None:
    review = host.review()
    changes = _changes(review)
    names = list(
        dict.fromkeys(
            f"{change.device.substation} {device_name(change.device, host.lang)}".strip() for change in changes
        )
    )
    held = sum(
        device.values.get("action") in ("change", "replace") and not device.gets_sheet for device in review.devices
    )
    left = Text("excel.left_they_having_no", count=held) if held else ""
    if not changes:
        host.tell(Text("excel.nothing_apply", left=left))
        return
    question = Text("excel.make_proposed_settings_existing")
    listed = first_few(names, _MOST_LISTED)
    if host.ask(question(count=len(names), history=HISTORY_SHEET, names=listed, left=left)):
        _apply(host, changes)


def _apply(host: Host, changes: list[Change]) -> None:
    is_live = bool(host.live_banner())  # then the VBA has the cells worked out afterwards
    now, undo, history = datetime.datetime.now().isoformat(" ", "minutes"), [], []
    try:
        for row, device, setting, old, new in changes:
            if setting.existing not in row.layout.positions:
                raise OutputError(row.problem(setting.existing, Text("excel.nothing_changed")).message)
            cell = host.sheet(row.layout.sheet).range(row.cell(setting.existing))
            formula, style = cell.formula, cell.number_format
            undo.append(
                (cell, formula if str(formula).startswith("=") or style == "@" else as_typed(cell.value), style)
            )
            if "%" in style:  # setting it needlessly would fail on a protected sheet
                cell.number_format = "General"
            cell.value = new if style == "@" else as_typed(new)
            was = formula if str(formula).startswith("=") else old
            history.append(
                [
                    now,
                    row.layout.sheet,
                    row.cell(setting.existing),
                    device.substation,
                    device_name(device, host.lang),
                    setting.label.render(host.lang),
                    was,
                    new,
                ]
            )
        review = host.review(sweep=not is_live)
        _require_applied(review, changes)
        _add_history(host, history)
    except BaseException:
        for cell, typed, style in reversed(undo):
            with suppress(Exception):  # the cell that refused the change may refuse this too
                cell.value = typed
                cell.number_format = style
        raise
    if not is_live:
        host.write_values(review)


def _require_applied(review: Review, changes: list[Change]) -> None:
    """A heading in another unit would make the number typed mean something else."""
    rows = {(row.layout.sheet, row.number): row for row in review.by_row}
    for change in changes:
        row = rows[change.row.layout.sheet, change.row.number]
        if not _same(row.values.get(change.setting.existing), change.new):
            message = Text("excel.nothing_changed_did_not")
            raise OutputError(message(place=row.place, value=change.new))


def _add_history(host: Host, lines: list[list[Any]]) -> None:
    name = next((name for name in HISTORY_SHEET.spellings if name in host.names), None)
    if name is None:
        sheet = host.book.sheets.add(HISTORY_SHEET.render(host.lang), after=host.sheet(host.names[-1]))
        host.write(sheet, 1, [[heading.render(host.lang) for heading in _HISTORY], *lines])
    else:
        sheet = host.sheet(name)
        host.write(sheet, sheet.used_range.last_cell.row + 1, lines)
    with suppress(Exception):  # the history is written, so nothing must undo the changes now
        sheet.autofit("columns")
