"""The detail sheet: one device on one printable page."""

from typing import Any

from xlcoord.core.rows import column_letters
from xlcoord.core.text import Language, Text
from xlcoord.excel.cells import NOT_AVAILABLE, Grid
from xlcoord.excel.live import detail, layout, sketch
from xlcoord.excel.live.layout import DETAIL_HEAD, DETAIL_PAGE, DETAIL_REST, Block
from xlcoord.excel.sheets.parts import (
    POINTS_SHEET,
    RESULTS,
    format_when,
    link,
    link_point,
    link_texts,
    text_formula,
    write_banner,
    write_pick,
)
from xlcoord.report.plots.look import COLOURS
from xlcoord.tables.sheets import DETAIL_SHEET, FORMAT
from xlcoord.tables.table import WORDS
from xlcoord.writing.styles import GREY, NAVY, RESULT_FILL, VERDICT_COLOURS, Canvas

PICK_CELL = "$B$1"
LIST_NAME = "xc_devices"
_FIRST_LABEL = f"INDEX({RESULTS},{layout.first_result_row(FORMAT) + 1},{layout.LABEL_COLUMN + 1})"
_COUNT = f"INDEX({RESULTS},1,{layout.DEVICE_COUNT_COLUMN + 1})"
LIST_FORMULA = (
    f"={_FIRST_LABEL}:INDEX({RESULTS},{layout.first_result_row(FORMAT)}+MAX(1,{_COUNT}),{layout.LABEL_COLUMN + 1})"
)
_VERDICT_ROW, _BOX_ROW, _KIND = 2, 3, 4
_TOP = _BOX_ROW + detail.FINDING_LINES
_LEGEND_ROW = _TOP - layout.CURVES // 2
_BOX_POINTS, _LINE_POINTS, _FONT = 12.75, 12, 10
_WIDTHS = [0.8 * each for each in detail.WIDTHS]
_POINTS_LEFT = 40  # on the hidden sheet, clear of the other charts' points
_LOOKS: list[dict[str, Any]] = [
    *({"color": colour, "width": 2} for colour in COLOURS[:3]),
    *({"color": colour, "width": 1.5, "dash_type": "dash"} for colour in COLOURS[:3]),
    {"color": "#000000", "width": 1.5},
    {"color": GREY, "width": 2, "dash_type": "round_dot"},
]
_STROKES = {None: "━━", "dash": "– –", "round_dot": "•••"}


def write_detail(canvas: Canvas, chart: Any, grid: Grid, lang: Language) -> None:
    sheet, styles = canvas.sheet, canvas.styles
    canvas.title(DETAIL_SHEET.render(lang))
    for index, width in enumerate(_WIDTHS):
        canvas.column(index, width)
    canvas.column(_KIND, 8, None, {"hidden": True})
    write_pick(canvas, 0, 1, f"={LIST_NAME}", valign="vcenter", shrink=True)
    hint = styles.get(font_color=GREY, italic=True, font_size=9, valign="vcenter", indent=1)
    canvas.put(0, 2, Text("excel.pick_device").render(lang), hint)
    write_banner(canvas, 1, 0, grid, lang, font_size=_FONT)
    _write_head(canvas, grid, lang)
    _write_lines(canvas, grid, lang)
    _write_chart(canvas, chart, grid)
    for row in range(_BOX_ROW, _TOP + DETAIL_PAGE.height + DETAIL_REST.height):
        sheet.set_row(row, _BOX_POINTS if row < _TOP else _LINE_POINTS)
    sheet.freeze_panes(_BOX_ROW, 0)
    sheet.print_area(1, 0, _TOP + DETAIL_PAGE.height - 1, _KIND - 1)
    sheet.set_margins(0.25, 0.25, 0.25, 0.38)
    sheet.set_footer("&L&F&R&D", {"margin": 0.2})
    sheet.fit_to_pages(1, 1)


def _cached(grid: Grid, block: Block, line: int, column: int = 0) -> Any:
    row, column = block.at(line, column)
    return grid[row][column]


def _write_head(canvas: Canvas, grid: Grid, lang: Language) -> None:
    styles = canvas.styles
    canvas.sheet.set_row(_VERDICT_ROW, 22)
    for line, (column, look) in enumerate(((0, {"font_color": NAVY}), (3, {"align": "center"}))):
        style = styles.get(bold=True, font_size=13, valign="vcenter", **look)
        canvas.formula(
            _VERDICT_ROW, column, text_formula(DETAIL_HEAD, line, 0), _cached(grid, DETAIL_HEAD, line), style
        )
    box, pieces = styles.get(text_wrap=True, valign="top", font_size=_FONT), range(2, 2 + detail.FINDING_PIECES)
    canvas.sheet.merge_range(_BOX_ROW, 0, _TOP - 1, 1, "", box)
    formula = "&".join(text_formula(DETAIL_HEAD, line, 0) for line in pieces)
    canvas.formula(_BOX_ROW, 0, formula, "".join(_cached(grid, DETAIL_HEAD, line) for line in pieces), box)
    _colour_verdicts(canvas, (_VERDICT_ROW, 3, _VERDICT_ROW, 3), lang)


def _colour_verdicts(canvas: Canvas, area: tuple[int, int, int, int], lang: Language) -> None:
    cell = f"{column_letters(area[1])}{area[0] + 1}"
    for status, (fill, ink) in VERDICT_COLOURS.items():
        word = WORDS[status].render(lang)
        format_when(canvas, area, f'EXACT(LEFT({cell}&":",{len(word) + 1}),"{word}:")', bg_color=fill, font_color=ink)


def _write_lines(canvas: Canvas, grid: Grid, lang: Language) -> None:
    columns = {
        index: (index, canvas.styles.get(font_size=_FONT, shrink=True, valign="vcenter")) for index in range(_KIND + 1)
    }
    link_texts(canvas, _TOP, grid, DETAIL_PAGE, columns)
    link_texts(canvas, _TOP + DETAIL_PAGE.height, grid, DETAIL_REST, columns)
    last, kind = _TOP + DETAIL_PAGE.height + DETAIL_REST.height - 1, f"${column_letters(_KIND)}{_TOP + 1}"
    area = (_TOP, 0, last, _KIND - 1)
    format_when(canvas, area, f'{kind}="{detail.HEADING}"', bold=True, font_color="white", bg_color=NAVY)
    format_when(canvas, area, f'{kind}="{detail.PART}"', italic=True, bg_color=RESULT_FILL)
    _colour_verdicts(canvas, (_TOP, 1, last, 2), lang)


def _on_points_sheet(block: Block, column: int) -> int:
    return _POINTS_LEFT + block.left - layout.SKETCH_POINTS.left + column


def write_points(canvas: Canvas, grid: Grid) -> None:
    """A chart needs cells of its own."""
    for block in (layout.SKETCH_POINTS, layout.SKETCH_LABELS):
        for line in range(block.height):
            for column in range(block.width):
                is_words = block is layout.SKETCH_LABELS and column == 2
                (link if is_words else link_point)(
                    canvas, line, _on_points_sheet(block, column), grid, block.at(line, column)
                )


def _add_series(chart: Any, grid: Grid, block: Block, lines: range, column: int, **look: Any) -> None:
    for key, at in (("categories", column), ("values", column + 1)):
        look[key] = [POINTS_SHEET, lines[0], _on_points_sheet(block, at), lines[-1], _on_points_sheet(block, at)]
        cached = (_cached(grid, block, line, at) for line in lines)
        look[f"{key}_data"] = [str(value) for value in cached if value is not NOT_AVAILABLE]
    chart.add_series({"marker": {"type": "none"}} | look)


def _write_chart(canvas: Canvas, chart: Any, grid: Grid) -> None:
    points, labels, every = layout.SKETCH_POINTS, layout.SKETCH_LABELS, range(layout.SKETCH_POINTS.height)
    _add_series(chart, grid, points, every, 2 * layout.CURVES, line={"color": "#CCCCCC", "width": 0.5})
    for index, look in enumerate(_LOOKS):
        _add_series(chart, grid, points, every, 2 * index, line=look)
        name, stroke = text_formula(layout.SKETCH_NAMES, index, 0), _STROKES[look.get("dash_type")]
        cached = _cached(grid, layout.SKETCH_NAMES, index)
        canvas.formula(
            _LEGEND_ROW + (index % 3 if index < 6 else 3),
            2 + (index // 3 if index < 6 else index - 6),
            f'IF({name}="","","{stroke} "&{name})',
            cached and f"{stroke} {cached}",
            canvas.styles.get(font_size=_FONT, font_color=look["color"], shrink=True),
        )
    # A chart would break a long label, so the title across is in the cell below it.
    across, style = 2 * sketch.TICKS, canvas.styles.get(font_size=_FONT, align="center")
    canvas.formula(_LEGEND_ROW - 1, 2, text_formula(labels, across, 2), _cached(grid, labels, across, 2), style)
    sides = dict(enumerate(["below"] * sketch.TICKS + ["left"] * sketch.TICKS)) | {across + 1: "right"}
    for line, side in sides.items():
        _add_series(
            chart,
            grid,
            labels,
            range(line, line + 1),
            0,
            name=[POINTS_SHEET, line, _on_points_sheet(labels, 2)],
            name_data=[_cached(grid, labels, line, 2)],
            line={"none": True},
            data_labels={"series_name": True, "position": side, "font": {"size": _FONT}},
        )
    hidden = {
        "label_position": "none",
        "major_tick_mark": "none",
        "line": {"none": True},
        "major_gridlines": {"visible": False},
    }
    chart.set_x_axis(hidden | {"min": -0.13, "max": 1.05})
    chart.set_y_axis(hidden | {"min": -0.12, "max": 1.12})
    chart.set_legend({"none": True})
    chart.set_title({"none": True})
    chart.set_chartarea({"border": {"none": True}})
    chart.set_plotarea({"layout": {"x": 0.005, "y": 0.005, "width": 0.99, "height": 0.99}})
    height = (_LEGEND_ROW - 1 - _BOX_ROW) * _BOX_POINTS * 4 / 3 - 4
    chart.set_size({"width": round(height / 1.24 * sketch.ASPECT * 1.18), "height": height})
    canvas.sheet.insert_chart(_BOX_ROW, 2, chart, {"x_offset": 2, "y_offset": 2, "object_position": 3})
