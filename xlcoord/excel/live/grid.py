"""A whole study's results as the one array that the live workbook's cells look into."""

from xlcoord.core.results import OUT_OF_DATE
from xlcoord.core.rows import describe
from xlcoord.core.text import Text, literal
from xlcoord.excel.cells import Grid, clipped
from xlcoord.excel.live import layout, panels
from xlcoord.excel.live.arguments import Request
from xlcoord.excel.live.detail import fill_detail
from xlcoord.excel.live.results import Results
from xlcoord.excel.live.summary import summary_lines
from xlcoord.tables.result_cells import verdict


def results_grid(results: Results, request: Request) -> Grid:
    lang, view = request.lang, request.view
    grid: Grid = [[""] * layout.WIDTHS[request.format] for _ in range(layout.first_result_row(request.format))]
    grid[0][:2] = layout.ALIVE, clipped(banner(results).render(lang))
    panels.fill_coordination(grid, results, view, lang)
    panels.fill_curve(grid, results.curves, view.curve, lang)
    if request.format == 1:
        return grid + list(results.lines.values())
    grid[0][layout.DEVICE_COUNT_COLUMN] = len(results.devices)
    layout.SUMMARY.fill(grid, summary_lines(results, request), lang)
    fill_detail(grid, results, view.device, lang)
    # Devices come first, so that their labels make one list.
    return grid + [results.lines[row] for row in sorted(results.lines, key=lambda row: row not in results.devices)]


def banner(results: Results) -> Text:
    statuses = [each.status for each in results.devices.values() if each.status != OUT_OF_DATE]
    counts = verdict(statuses)
    if results.is_out_of_date:
        late = Text("excel.out_of_date", count=len(results.devices) - len(statuses))
        counts = literal("{late} {counts}", late=late, counts=counts) if statuses else late
    if not results.problems:
        return counts
    return Text("excel.input_problems", counts=counts, count=len(results.problems), first=describe(results.problems[0]))
