"""The part of the results array that feeds the coordination and curve sheets."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from xlcoord.core.columns import BadValue
from xlcoord.core.text import Language, Text, fold, name_key
from xlcoord.curves.library import Curve
from xlcoord.excel.cells import NOT_AVAILABLE, Grid, clipped
from xlcoord.excel.live.arguments import View
from xlcoord.excel.live.layout import as_written
from xlcoord.excel.live.results import Results
from xlcoord.excel.live.sketch import thinned
from xlcoord.overcurrent.characteristic import Protection
from xlcoord.overcurrent.explain import SETTINGS
from xlcoord.overcurrent.grading import tightest
from xlcoord.overcurrent.node import Gap, Link, Node
from xlcoord.overcurrent.paths import Path, curve_points, describe_setting
from xlcoord.reading.values import parse_cell
from xlcoord.report.curve_report import curve_warnings, equation_of, knees_of, valid_range_text
from xlcoord.tables.sheets import CURVES
from xlcoord.tables.table import WORDS

MOST_DEVICES = 6
# Rows
PATH_ROW, DEVICE_ROW = 1, 2
CURVE_ROW = DEVICE_ROW + MOST_DEVICES
POINTS_ROW, POINTS = CURVE_ROW + 1, 64
# Columns of the points: pairs of x and y for each series, then the two drop-down lists.
SLOW, FAST, DAMAGE, MARGIN, MEASURED, FITTED, KNEE, SERIES = 0, 6, 12, 14, 15, 16, 17, 18
PATH_LIST, CURVE_LIST = 1 + 2 * SERIES, 2 + 2 * SERIES
_SHOWN = "shown"


def _put_series(grid: Grid, series: int, points: Sequence[tuple[float, float]]) -> None:
    points = thinned([point for point in points if min(point) > 0], POINTS)
    padded: list[Sequence[Any]] = [*points, *[(NOT_AVAILABLE, NOT_AVAILABLE)] * (POINTS - len(points))]
    for row, point in zip(grid[POINTS_ROW:], padded, strict=False):
        row[1 + 2 * series : 3 + 2 * series] = point


def _put_list(grid: Grid, column: int, names: Sequence[str]) -> None:
    for row, name in zip(grid[POINTS_ROW : POINTS_ROW + POINTS], names, strict=False):
        row[column] = clipped(name)


def _put_row(grid: Grid, row: int, cells: Sequence[Any], lang: Language) -> None:
    grid[row][1 : 1 + len(cells)] = [as_written(cell, lang) for cell in cells]


def picked_path(paths: list[Path], picked: Any, lang: Language) -> Path | None:
    """By its title, or by the name of a device on it; the first if nothing is picked."""
    wanted = name_key(f"{picked:g}" if isinstance(picked, float) else str(picked or ""))
    by_title = (path for path in paths if wanted in ("", name_key(path.title.render(lang))))
    by_device = (
        path
        for path in paths
        for node in path.nodes
        if wanted in map(name_key, (node.name, f"{node.substation}/{node.name}"))
    )
    return next(by_title, None) or next(by_device, None)


def fill_coordination(grid: Grid, results: Results, view: View, lang: Language) -> None:
    paths = results.paths
    for series in range(MEASURED):
        _put_series(grid, series, [])
    _put_list(grid, PATH_LIST, [path.title.render(lang) for path in paths[:POINTS]])
    path = picked_path(paths, view.path, lang)
    if path is None:
        message = Text("sweep.out_of_date") if results.is_out_of_date else Text("excel.no_path_calculated")
        _put_row(grid, PATH_ROW, [message], lang)
        return
    try:
        _fill_path(grid, path, view, lang)
    finally:  # the nodes outlive this edit
        for node in path.nodes:
            node.settings.pop(_SHOWN, None)


def _fill_path(grid: Grid, path: Path, view: View, lang: Language) -> None:
    trials = view.trials or []
    which = "existing" if fold(str(view.settings)) in map(fold, SETTINGS["existing"].spellings) else "proposed"
    notes = [_show(node, which, trials[index] if index < len(trials) else []) for index, node in enumerate(path.nodes)]
    _put_row(grid, PATH_ROW, [path.title, path.axis_label], lang)
    gaps = [_shown_gap(link, which) for link in path.links]
    for index, (node, scale) in enumerate(zip(path.nodes, path.scales, strict=True)):
        cells = [
            node.name,
            notes[index] or describe_setting(node, _SHOWN),
            *(_margin_cells(path, index - 1, gaps[index - 1]) if index else ()),
        ]
        _put_row(grid, DEVICE_ROW + index, cells, lang)
        if protection := node.settings.get(_SHOWN):
            for series, curve in ((SLOW, protection.clearing), (FAST, protection.fastest)):
                if curve and (series == SLOW or curve is not protection.clearing):
                    points = curve_points(curve, path.end_a(index), 44)
                    _put_series(grid, series + index, [(scale * x, max(time_s, 0.01)) for x, time_s in points])
    for index, (withstand, scale) in enumerate(path.withstands[: MARGIN - DAMAGE]):
        _put_series(
            grid,
            DAMAGE + index,
            [(scale * x, t) for x, t in zip(withstand.points.corners, withstand.points.times_s, strict=True)],
        )
    if found := [(gap, index) for index, gap in enumerate(gaps) if gap and gap.spare_s < math.inf]:
        gap, index = min(found, key=lambda each: each[0].spare_s)
        _put_series(
            grid,
            MARGIN,
            [(gap.current_a * path.scales[index], min(max(time_s, 0.01), 1000)) for time_s in (gap.down_s, gap.up_s)],
        )


def _show(node: Node, which: str, trial: list[Any]) -> Text | None:
    """Choose the setting to draw. Returns what is wrong with the trial tap or dial, if anything."""
    try:
        if protection := _with_trial(node, node.settings.get(which), trial):
            node.settings[_SHOWN] = protection
    except BadValue as error:
        return error.text
    return None


def _with_trial(node: Node, protection: Protection | None, trial: list[Any]) -> Protection | None:
    if node.unit is None or len(trial) != 2 or trial == [None, None]:
        return protection
    columns = node.row.layout.columns
    tap, dial = (
        columns[key].check(parse_cell(cell, columns[key]))
        for key, cell in zip(("existing_tap", "existing_dial"), trial, strict=True)
    )
    unit, curve = node.unit, (protection or node.settings["proposed"]).relay
    assert curve
    if tap is not None and not unit.taps.has(tap):
        raise BadValue(Text("excel.no_tap", taps=unit.taps.described()))
    if dial is not None and not unit.has_dial(curve.shape, dial):
        raise BadValue(Text("excel.no_dial", dials=unit.model_dials(curve.shape).described()))
    curve = unit.curve(curve.shape, tap, curve.dial, curve.instantaneous_a) if tap else curve
    return unit.protection(curve if dial is None else replace(curve, dial=dial))


def _shown_gap(link: Link, which: str) -> Gap | None:
    """That of a swept pair is known only for the settings that the sweep tried, and not for a trial."""
    down, up = link.down.settings.get(_SHOWN), link.up.settings.get(_SHOWN)
    if link.swept:
        is_as_swept = down is link.down.settings.get(which) and up is link.up.settings.get(which)
        return link.swept.get(which) if is_as_swept else None
    return tightest(link, down.clearing, up.waiting) if down and up and up.waiting else None


def _margin_cells(path: Path, index: int, gap: Gap | None) -> list[Any]:
    link = path.links[index]
    if gap is None:
        return ["", "", "", WORDS["not-made"]] if link.swept else []
    required_s = None if gap.margin_s is None else link.needed_s(gap.down_s) - gap.down_s
    return [gap.margin_s, required_s, gap.current_a * path.scales[index], WORDS["ok" if gap.ok else "fail"]]


def picked_curve(curves: dict[str, Curve], picked: Any) -> Curve | None:
    return curves.get(name_key(str(picked))) if picked else next(iter(curves.values()), None)


def fill_curve(grid: Grid, curves: dict[str, Curve], picked: Any, lang: Language) -> None:
    for series in range(MEASURED, SERIES):
        _put_series(grid, series, [])
    _put_list(grid, CURVE_LIST, [curve.name for curve in curves.values()])
    curve = picked_curve(curves, picked)
    if curve is None:
        message = Text("excel.no_curve_complete")
        _put_row(grid, CURVE_ROW, [message], lang)
        return
    best, knee = curve.regression.best, knees_of(curve).get("iec")
    warnings = " ".join(warning.render(lang) for warning in curve_warnings(curve))
    axes = [CURVES.columns[key].heading(lang) for key in (curve.axes.x, curve.axes.y)]
    cells = [
        curve.name,
        best.label,
        equation_of(curve, best, lang),
        valid_range_text(curve),
        best.r_squared,
        knee and knee.voltage_v,
        warnings,
    ]
    _put_row(grid, CURVE_ROW, [*cells, *axes], lang)
    low, high = best.valid_range
    xs = [
        low * (high / low) ** (index / (POINTS - 1)) if low else high * index / (POINTS - 1) for index in range(POINTS)
    ]
    _put_series(grid, MEASURED, list(zip(curve.x, curve.y, strict=True)))
    _put_series(grid, FITTED, [(x, best.value(min(x, high))) for x in xs])
    _put_series(grid, KNEE, [(knee.current_a, knee.voltage_v)] if knee else [])
