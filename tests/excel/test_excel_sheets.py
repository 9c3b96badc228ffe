"""What a workbook shows when it is opened."""

import openpyxl
import pytest
from every_table import every_table
from live_edits import study_arguments
from support import CURUPAO, run

from xlcoord.excel.live import layout
from xlcoord.excel.live.session import Session
from xlcoord.excel.udfs import grid_of
from xlcoord.tables.sheets import FORMAT, FORMAT_PROPERTY


def lines_of(grid, block):
    rows = grid[layout.PANEL_ROWS : layout.PANEL_ROWS + block.height]
    return [cells for row in rows if any(cells := row[block.left : block.left + block.width])]


@pytest.mark.parametrize(
    ("job", "name", "shown"),
    [
        ("bus", "a.xlsm", "Detail, Study, PVD11, PVD21, SBD11, CAG14, SEL587Z, Curves, Curve fit"),
        ("feeder", "a.xlsx", "Study, Relays, Reclosers, Fuses, Equipment"),
        ("network", "a.xlsx", "Study, Relays, Distance, Buses, Sources, Transformers, Lines"),
    ],
)
def test_a_blank_shows_only_the_sheets_of_its_job(tmp_path, job, name, shown):
    assert run("new", tmp_path / name, "--for", job).exit_code == 0
    book = openpyxl.load_workbook(tmp_path / name, read_only=True)
    assert [sheet.title for sheet in book if sheet.sheet_state == "visible"] == ["Start", *shown.split(", ")]
    assert book.custom_doc_props[FORMAT_PROPERTY].value == FORMAT


def test_the_summary_links_each_line_to_its_cell():
    zones = [CURUPAO, CURUPAO | {"bus": "3", "ct_count": "many"}]
    lines = lines_of(grid_of(Session(), *study_arguments({"PVD11": zones})), layout.SUMMARY)
    headings = [line[1] for line in lines if line[-1] == "heading"]
    assert headings == ["What to do next", "Inputs to mend", "What fails", "What was not checked"]
    links = {line[0]: line[4] for line in lines if line[0] and line[4]}
    assert (links["ERROR"], links["FAIL"]) == ("#'PVD11'!D5", "#'PVD11'!A4") and links["Not checked"].endswith("4")


def test_the_detail_page_has_every_part_and_a_chart_for_each_kind_of_device():
    tables, session = every_table(), Session()
    curves = {
        "Río 1-2": "Setting · In service",
        "Lateral": "Lateral",
        "Main": "Main · Proposed",
        "21": "Zone 2 · Proposed",
    }
    for device, curve in curves.items():
        grid = grid_of(session, *study_arguments(tables, device))
        lines = lines_of(grid, layout.DETAIL_PAGE) + lines_of(grid, layout.DETAIL_REST)
        assert {"Settings", "Checks", "Inputs", "Working"} == {line[0] for line in lines if line[-1] == "heading"}
        assert [curve] in lines_of(grid, layout.SKETCH_NAMES), device
        assert all(0 <= cell <= 1 for line in lines_of(grid, layout.SKETCH_POINTS) for cell in line if cell != "#N/A")
