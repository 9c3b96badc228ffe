"""A study's results row by row, each ready for its cells, so that an edit need replace only some of them."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from xlcoord.core.checks import Check
from xlcoord.core.results import OUT_OF_DATE, Device, Problem
from xlcoord.core.rows import Row
from xlcoord.core.text import Language
from xlcoord.curves.library import Curve
from xlcoord.excel.cells import BAD_VALUE, NOT_AVAILABLE, clipped, in_pieces
from xlcoord.excel.live.layout import LABEL_COLUMN, WIDTHS, row_key, slots
from xlcoord.network.study import Grid
from xlcoord.overcurrent.node import Node
from xlcoord.overcurrent.paths import Path
from xlcoord.review import Review
from xlcoord.study import Study
from xlcoord.tables.cells import one_line
from xlcoord.tables.result_cells import device_name, result_cells, urgency
from xlcoord.tables.sheets import TABLES
from xlcoord.tables.table import STATUS, WORDS

_TABLE_ORDER = {key: index for index, key in enumerate(TABLES)}


class Judged(NamedTuple):
    """A device, with what the pages ask of every one at every edit."""

    row: Row
    device: Device
    review: Review  # which may be of part of the study
    label: str
    status: str  # a device's, or OUT_OF_DATE
    urgency: tuple[Any, ...]
    not_made: tuple[Check, ...]


@dataclass
class Results:
    study: Study
    lines: dict[Row, list[Any]]  # of the results array
    devices: dict[Row, Judged]
    problems: list[Problem]
    notes: list[Problem]
    nodes: list[Node]
    paths: list[Path]
    curves: dict[str, Curve]
    grid: Grid | None
    is_out_of_date: bool = False

    def line_for(self, row: Row, result: Device | None) -> list[Any] | None:
        """Its own line for the row, if that tells this result too."""
        own = judged.device if (judged := self.devices.get(row)) else self.grid and self.grid.results.get(row)
        if result and own and (own.values, own.findings, own.checks) == (result.values, result.findings, result.checks):
            return self.lines.get(row)
        return None


def results_of(review: Review, lang: Language, workbook_format: int, earlier: Results | None = None) -> Results:
    """`earlier` is in the same language and format. Its line serves again for a row whose result is unchanged."""
    lines, devices = {}, {}
    for row in review.study.rows(*TABLES):
        if line := (earlier and earlier.line_for(row, review.result_of(row))) or _line(
            review, row, lang, workbook_format
        ):
            lines[row] = line
        if line and (device := review.by_row.get(row)):
            label = f"{device.substation} {device_name(device, lang)}".strip()
            label = f"{clipped(label, 200)} [{TABLES[row.layout.table].sheet.render(lang)}]".strip()
            status = OUT_OF_DATE if device.is_out_of_date else device.status
            devices[row] = Judged(row, device, review, label, status, urgency(device), tuple(device.not_checked))
            if workbook_format > 1:
                line[LABEL_COLUMN] = label
    problems, notes, paths = _in_order(review.problems), _in_order(review.notes), _paths_in_order(review.paths)
    return Results(
        review.study,
        lines,
        devices,
        problems,
        notes,
        review.nodes,
        paths,
        review.curves,
        review.grid,
        review.out_of_date,
    )


def merged(study: Study, old: Results, new: Results, kept: set[Row]) -> Results:
    """`new` is of all the other rows, and of whichever kept ones they needed beside them."""
    places = {(row.layout.sheet, row.number) for row in kept}

    def told(
        before: list[Problem], read_before: list[Problem], now: list[Problem], read: list[Problem]
    ) -> list[Problem]:
        """What reading finds is of the whole study; the rest comes with its row."""
        was_read = {*read_before, *read}
        found = [each for each in before if each not in was_read and (each.sheet, _number(each)) in places]
        found += [each for each in now if each not in was_read and (each.sheet, _number(each)) not in places]
        return _in_order([*read, *found])

    sources = [(row, old if row in kept else new) for row in study.rows(*TABLES)]
    return Results(
        study,
        {row: source.lines[row] for row, source in sources if row in source.lines},
        {row: source.devices[row] for row, source in sources if row in source.devices},
        told(old.problems, old.study.problems, new.problems, study.problems),
        told(old.notes, old.study.notes, new.notes, study.notes),
        [node for source in (old, new) for node in source.nodes if (node.row in kept) == (source is old)],
        _paths_in_order(
            [path for source in (old, new) for path in source.paths if (path.first.row in kept) == (source is old)]
        ),
        new.curves,
        new.grid,
        new.is_out_of_date,
    )


def _number(problem: Problem) -> int:
    return int("".join(filter(str.isdigit, problem.cell or "0")))


def _in_order(problems: list[Problem]) -> list[Problem]:
    """As they stand in the workbook, whichever stage or edit found them."""
    return sorted(problems, key=lambda each: (each.sheet or "", _number(each), each.cell or "", each.message.render()))


def _paths_in_order(paths: list[Path]) -> list[Path]:
    return sorted(
        paths, key=lambda path: [(_TABLE_ORDER[node.row.layout.table], node.row.number) for node in path.nodes]
    )


def _line(review: Review, row: Row, lang: Language, workbook_format: int) -> list[Any] | None:
    table, result = TABLES[row.layout.table], review.result_of(row)
    if result is None and not review.ledger.problems_of(row):
        return None
    places, has_failed = slots(table, workbook_format), result is None or result.status == "error"
    is_waiting = result is not None and result.is_out_of_date
    line: list[Any] = [row_key(table.key, row.number)] + [""] * (WIDTHS[workbook_format] - 1)
    for output, cell in zip(table.outputs, result_cells(review, row, table.outputs, lang), strict=True):
        if not (columns := places.get(output.key)):
            continue
        if is_waiting and output is STATUS:
            line[columns.start] = WORDS[OUT_OF_DATE].render(lang)
        elif is_waiting and output.decimals is not None and row in review.by_row:
            line[columns.start] = NOT_AVAILABLE  # an empty text would pass a test such as =IF(x>0.3,"OK")
        elif isinstance(cell, str):
            text = cell if workbook_format == 1 else one_line(cell)
            line[columns.start : columns.stop] = in_pieces(text, len(columns))
        elif cell is not None:
            line[columns.start] = float(cell)
        elif has_failed and output.decimals is not None:
            line[columns.start] = BAD_VALUE
    return line
