"""What a new user must see without looking for it."""

import openpyxl
import pytest
from support import ROOT, example_review, review_of, run

from xlcoord.report.plots.drawing import Font
from xlcoord.report.work_list import work_items
from xlcoord.tables.result_cells import not_made_text


def headings_in_sight(sheet):
    folded = [range(each.min, each.max + 1) for each in sheet.column_dimensions.values() if each.hidden]
    return {cell.value for cell in sheet[3] if not any(cell.column in each for each in folded)}


@pytest.mark.parametrize("job", ["network", "feeder"])
def test_only_a_network_shows_the_columns_that_place_a_relay(tmp_path, job):
    assert run("new", tmp_path / "a.xlsx", "--for", job).exit_code == 0
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    needed = {"Relays": {"Branch", "Bus", "Direction"}, "Buses": {"Junction"}, "Distance": {"Existing zone 2 time (s)"}}
    for sheet, headings in needed.items():
        assert headings & headings_in_sight(book[sheet]) == (headings if job == "network" else set())


def test_a_timer_that_cures_a_distance_relay_is_among_its_changes():
    items = work_items(review_of(ROOT / "tests/cases/neighbour-in-service-ignored"), "", "en")
    (changed,) = (item for item in items if item.gets_sheet)
    assert "zone 2 time → 1.2 s" in changed.moves and "Ω · 1.2 s · " in changed.proposed


def test_a_check_not_made_says_what_to_type_before_when():
    said = {
        not_made_text(row, check).render("en")
        for row, device in example_review("la-yaguara").by_row.items()
        for check in device.not_checked
    }
    assert any(": type “Existing instantaneous” (if it has" in each for each in said)


@pytest.mark.parametrize("width", range(60, 120, 10))
def test_a_legend_keeps_each_figure_with_its_unit(width):
    lines = Font(7).wrap(words := "Margin 0.319 s. [1] 0.562 s at 2610 A; [2] 0.244 s at 2610 A.", width)
    assert " ".join(lines) == words and len(lines) > 1
    assert not any(line.startswith(("s", "A")) for line in lines)
