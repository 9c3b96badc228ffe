"""The coordination and curve sheets, whose native charts follow the results array, and the list of functions."""

import math
from typing import Any

from xlcoord.core.rows import column_letters
from xlcoord.core.text import Language, Text, literal
from xlcoord.excel.cells import NOT_AVAILABLE, Grid
from xlcoord.excel.functions import FUNCTIONS
from xlcoord.excel.live import panels
from xlcoord.excel.sheets.parts import POINTS_SHEET, add_buttons, link, link_point, write_banner, write_pick
from xlcoord.overcurrent.explain import SETTINGS
from xlcoord.report.plots.look import COLOURS
from xlcoord.report.workbooks.lists import write_list
from xlcoord.tables.table import STATUS
from xlcoord.writing.styles import INPUT_FILL, Canvas

PICK_CELL, SETTINGS_CELL, TRIAL_CELLS = "$C$3", "$C$4", "$D$8:$E$13"
_DASHES = ("solid", "long_dash", "dash_dot", "dash", "long_dash_dot", "long_dash_dot_dot")
_FIRST_DEVICE = 7


def write_points(canvas: Canvas, grid: Grid) -> None:
    """Charts and drop-downs need cells of their own."""
    for row in range(panels.POINTS):
        for column in range(1, panels.CURVE_LIST + 1):
            (link if column >= panels.PATH_LIST else link_point)(
                canvas, row, column, grid, (panels.POINTS_ROW + row, column)
            )
    for column in (8, 9):
        link(canvas, column, 0, grid, (panels.CURVE_ROW, column))
    link(canvas, 0, 0, grid, (panels.PATH_ROW, 2))
    canvas.sheet.hide()


def _points(grid: Grid, column: int) -> list[Any]:
    return [row[column] for row in grid[panels.POINTS_ROW : panels.POINTS_ROW + panels.POINTS]]


def _series(chart: Any, grid: Grid, series: int, **look: Any) -> None:
    for key, column in (("categories", 1 + 2 * series), ("values", 2 + 2 * series)):
        look[key] = [POINTS_SHEET, 0, column, panels.POINTS - 1, column]
        look[f"{key}_data"] = [str(value) for value in _points(grid, column) if value is not NOT_AVAILABLE]
    chart.add_series({"marker": {"type": "none"}} | look)


def _axis(title_row: int | None, title: str, **limits: float) -> dict[str, Any]:
    name = {"name": title} if title_row is None else {"name": [POINTS_SHEET, title_row, 0], "data": [title]}
    grid_lines = {
        "major_gridlines": {"visible": True, "line": {"color": "#BBBBBB"}},
        "minor_gridlines": {"visible": True, "line": {"color": "#E8E8E8"}},
    }
    return {"log_base": 10, "crossing": "min", "num_format": "General", **name, **grid_lines, **limits}


def _pick(canvas: Canvas, row: int, label: Text, source: Any, value: str | None, lang: Language) -> None:
    canvas.put(row, 1, label.render(lang), canvas.styles.get(bold=True))
    write_pick(canvas, row, 2, source, value)


def _list_source(column: int) -> str:
    return f"={POINTS_SHEET}!${column_letters(column)}$1:${column_letters(column)}${panels.POINTS}"


def _insert(canvas: Canvas, chart: Any, row: int) -> None:
    chart.set_legend({"none": True})
    chart.set_title({"none": True})
    chart.set_size({"width": 860, "height": 540})
    canvas.sheet.insert_chart(row, 0, chart, {"x_offset": 4})
    canvas.sheet.fit_to_pages(1, 1)


def write_coordination(canvas: Canvas, chart: Any, grid: Grid, lang: Language) -> None:
    styles = canvas.styles
    canvas.title(Text("excel.coordination").render(lang))
    add_buttons(canvas, 0, 3, ["XcRecalculate", "XcPlot"], lang)
    write_banner(canvas, 1, 1, grid, lang)
    _pick(canvas, 2, Text("excel.path_device"), _list_source(panels.PATH_LIST), None, lang)
    choices = [label.render(lang) for label in SETTINGS.values()]
    _pick(canvas, 3, Text("excel.settings"), choices, choices[1], lang)
    link(canvas, 5, 1, grid, (panels.PATH_ROW, 1), styles.get(bold=True))
    headings = (
        Text("excel.no"),
        Text("excel.device"),
        Text("excel.setting_drawn"),
        Text("excel.try_tap"),
        Text("excel.try_dial"),
        Text("excel.margin_s"),
        Text("excel.required_s"),
        Text("excel.at_a"),
        STATUS.label,
    )
    canvas.headings([heading.render(lang) for heading in headings], [5, 22, 54, 8, 8, 9, 11, 9, 13], _FIRST_DEVICE - 1)
    for index in range(panels.MOST_DEVICES):
        row, source = _FIRST_DEVICE + index, panels.DEVICE_ROW + index
        canvas.put(
            row, 0, index + 1, styles.cell(bg_color=COLOURS[index], font_color="white", bold=True, align="center")
        )
        for column, at, decimals in ((1, 1, None), (2, 2, None), (5, 3, 3), (6, 4, 3), (7, 5, 0), (8, 6, None)):
            link(canvas, row, column, grid, (source, at), styles.result(decimals, shrink=True))
        for column in (3, 4):
            canvas.put(row, column, None, styles.cell(bg_color=INPUT_FILL, locked=False))
        for series, width in ((panels.SLOW, 2.0), (panels.FAST, 1.0)):
            _series(
                chart, grid, series + index, line={"color": COLOURS[index], "width": width, "dash_type": _DASHES[index]}
            )
    canvas.colour_by_status([8], lang, first=_FIRST_DEVICE)
    note = Text("excel.margin_over_device_row")
    canvas.put(_FIRST_DEVICE + panels.MOST_DEVICES, 0, note.render(lang), styles.get(italic=True, font_color="#555555"))
    for series in range(panels.DAMAGE, panels.MARGIN):
        _series(chart, grid, series, line={"color": "#555555", "width": 2, "dash_type": "round_dot"})
    _series(
        chart,
        grid,
        panels.MARGIN,
        line={"color": "black", "width": 2},
        marker={"type": "long_dash", "size": 8, "fill": {"color": "black"}},
    )
    chart.set_x_axis(_axis(0, grid[panels.PATH_ROW][2], min=_power_below(grid, 1, 10.0)))
    chart.set_y_axis(_axis(None, Text("excel.time_s").render(lang), min=0.01, max=1000))
    _insert(canvas, chart, _FIRST_DEVICE + panels.MOST_DEVICES + 1)


def _power_below(grid: Grid, column: int, most: float) -> float:
    """Where a log axis starts. Left to itself, Excel would start it at 1."""
    return min([most, *(10.0 ** math.floor(math.log10(x)) for x in _points(grid, column) if x is not NOT_AVAILABLE)])


def write_curve_fit(canvas: Canvas, chart: Any, grid: Grid, lang: Language) -> None:
    canvas.title(Text("excel.curve_fit").render(lang))
    for index, width in enumerate((2, 22, 96)):
        canvas.column(index, width)
    add_buttons(canvas, 0, 2, ["XcRecalculate", "XcFitCurve"], lang)
    write_banner(canvas, 1, 1, grid, lang)
    _pick(canvas, 2, Text("excel.pick_curve"), _list_source(panels.CURVE_LIST), None, lang)
    labels = (
        Text("excel.curve"),
        Text("excel.form"),
        Text("excel.equation"),
        Text("excel.valid_range"),
        literal("R²"),
        Text("excel.iec_knee_v"),
        Text("excel.warnings"),
    )
    for index, label in enumerate(labels):
        canvas.put(4 + index, 1, label.render(lang), canvas.styles.cell(bold=True))
        link(
            canvas,
            4 + index,
            2,
            grid,
            (panels.CURVE_ROW, 1 + index),
            canvas.styles.result({4: 5, 5: 1}.get(index), align="left", shrink=True),
        )
    _series(chart, grid, panels.FITTED, line={"color": COLOURS[0], "width": 2})
    for series, shape, size, colour in (
        (panels.MEASURED, "circle", 6, "black"),
        (panels.KNEE, "diamond", 11, COLOURS[1]),
    ):
        _series(
            chart,
            grid,
            series,
            line={"none": True},
            marker={"type": shape, "size": size, "fill": {"color": colour}, "border": {"color": colour}},
        )
    chart.set_x_axis(_axis(8, grid[panels.CURVE_ROW][8]))
    chart.set_y_axis(_axis(9, grid[panels.CURVE_ROW][9]))
    _insert(canvas, chart, 12)


def write_functions(canvas: Canvas, lang: Language) -> None:
    canvas.title(Text("excel.functions_own_sheets").render(lang))
    why = Text("excel.see_why_one_gives")
    canvas.put(1, 0, why.render(lang))
    rows = []
    for function in FUNCTIONS.values():
        rows.append((function.name, "", function.help.render(lang)))
        rows += [
            ("", f"[{each.name}]" if each.optional else each.name, each.help.render(lang))
            for each in function.arguments
        ]
    write_list(
        canvas, ((Text("excel.function"), 22), (Text("excel.argument"), 26), (Text("excel.meaning"), 100)), rows, lang
    )
