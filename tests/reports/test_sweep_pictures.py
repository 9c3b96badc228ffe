"""What the sweep found is where it should be in the plots, the reports and the results workbook."""

import io
import math
import shutil
import subprocess
from functools import cache

import openpyxl
import pytest
from pytest import approx
from support import example_review

from xlcoord.reading.reader import read_study
from xlcoord.reading.sources import find_sources
from xlcoord.report.plots.backups import backups_of
from xlcoord.report.plots.routes import overcurrent_routes, relays_by_site, times_s
from xlcoord.report.plots.selection import plots_of
from xlcoord.report.printout.document import Printing
from xlcoord.report.printout.reports import study_reports
from xlcoord.report.swept_pairs import backup_of, primary_of
from xlcoord.report.workbooks.results import results_bytes


def valley():
    return example_review("valley-mesh")


@cache
def plots(choice="auto"):
    return {plot.title.render("en"): plot for plot in plots_of(valley(), choice, "en")[0]}


def centre(shape):
    xs, ys = zip(*shape.strokes[0], strict=True)
    return (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2


def off_line(point, points):
    """How far a point is from a line through others."""

    def off(start, end):
        along, to = complex(*end) - complex(*start), complex(*point) - complex(*start)
        share = min(1, max(0, (to / along).real)) if along else 0
        return abs(to - share * along)

    return min(map(off, points, points[1:]))


def test_both_marks_of_a_pair_lie_on_their_own_curves_at_their_own_currents():
    drawing = plots()["Valle M1 (phase) over its primaries"].drawing
    left = next(shape.clip for shape in drawing.shapes if shape.clip)
    curves = [each for each in drawing.shapes if each.clip == left and len(each.strokes[0]) > 20]
    marks = [each for each in drawing.shapes if each.pen.fill and left.holds((*centre(each), *centre(each)))]
    for primary in curves[1:]:
        dot, square = [centre(each) for each in marks if each.pen.colour == primary.pen.colour][:2]
        assert off_line(dot, primary.strokes[0]) < 0.2 and off_line(square, curves[0].strokes[0]) < 0.2
        assert dot[0] > square[0] + 20  # each of two transformers carries half of the fault
    assert len(curves) == 3


@pytest.mark.parametrize("example", ["valley-mesh", "la-yaguara-network"])
def test_the_curves_drawn_are_those_that_the_pairs_were_timed_on(example):
    for backup in backups_of(example_review(example), every_pair=True):
        for pair in backup.pairs:
            node, seen = backup.primaries[primary_of(pair)], pair.fault.downstream
            if node and seen.time_s and not seen.earlier:
                assert node.settings[pair.settings].clearing.time_s(seen.current_a) == approx(seen.time_s, rel=1e-5)


def test_with_every_plot_each_overcurrent_pair_has_its_margin_on_a_plot():
    for pair in (each for each in valley().pairs if backup_of(each).element != "distance"):
        (plot,) = [each for each in plots("all").values() if any(one is pair for one in each.pairs)]
        assert any(f": {round(pair.margin_s, 3):g} s" in label.words for label in plot.drawing.labels), pair


def test_the_worst_fault_of_a_zone_lies_inside_it_in_service_and_outside_it_as_proposed():
    drawing = plots()["Norte D1"].drawing
    cross = centre(next(each for each in drawing.shapes if each.pen.fill == "#B00020"))
    proposed, in_service = [each for each in drawing.shapes if each.clip and each.pen.colour == "#C0392B"][:2]
    for circle, is_inside in ((in_service, True), (proposed, False)):
        radii = [math.dist(centre(circle), each) for each in circle.strokes[0]]
        assert max(radii) == approx(min(radii), rel=0.01)  # a mho looks round
        assert (math.dist(centre(circle), cross) < max(radii)) == is_inside


def test_the_routes_show_each_relay_with_the_next_and_agree_with_a_fault_played_out():
    review, at = valley(), relays_by_site(valley())
    routes = {" ".join(at[site][0].name for site in each.sites): each for each in overcurrent_routes(review, at)}
    assert all(
        any(two in names for names in routes) for two in ("R1 R3", "R3 R5", "R3 F1", "F1 X1", "R6 R4", "R4 R2", "R6 F1")
    )
    route = next(each for names, each in routes.items() if "R3 F1" in names)
    played = next(found[0] for row, found in review.clearances.items() if row.text("name") == "P2")  # 0.5 km along L7
    km = next(km for km, bus in route.stops if review.network.nodes[bus].name == "Molino") + 0.5
    for opening in (played.openings[0], played.waiting):
        site = next(site for site in route.sites if at[site][0].name == opening.device)
        seen = min(route.seen_from(site), key=lambda each: abs(each.km - km))
        assert times_s(at[site][0], "existing", [seen]) == approx([opening.seen.time_s], rel=3e-3)


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler")
def test_the_reports_print_both_sides_of_every_worst_fault_and_each_sequence():
    words = {}
    for name, pdf in study_reports(valley(), Printing("es", with_plots=False)):
        text = subprocess.run(["pdftotext", "-raw", "-", "-"], input=pdf, capture_output=True).stdout.decode()
        words[name] = " ".join(text.split())
    for pair in valley().pairs:
        for seen in (pair.fault.downstream, pair.fault.upstream):
            ohm = seen.r_ohm is not None and round(abs(complex(seen.r_ohm, seen.x_ohm)), 3)
            measure = f"{seen.current_a:.0f} A:" if seen.r_ohm is None else f"{ohm:.4g} Ω".replace(".", ",")
            printed = words[f"{pair.upstream_substation}.pdf"]
            assert measure in printed, primary_of(pair)
            assert seen.setting is None or seen.setting.render("es") in printed
    assert "IEC SI, t = D × 0,14 / (M^0,02 - 1)" in words["Puerto.pdf"]
    assert "0,483 s: abre L1 en Norte, como respaldo." in words["network.pdf"]


def test_the_results_workbook_has_the_figures_and_is_read_back_without_them(tmp_path):
    content = results_bytes(valley(), [], [], "en", with_working=False)
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True)
    margins, steps = (
        [dict(zip(rows[2], row, strict=False)) for row in rows[3:]]
        for rows in (list(book[name].values) for name in ("Margins", "Who trips"))
    )
    assert len(margins) == len(valley().pairs)
    for row in margins:
        assert row["Upstream: Trips at (s)"] - row["Downstream: Trips at (s)"] == approx(row["Margin (s)"], abs=0.0016)
    assert [(row["Device"], row["Role"]) for row in steps[:3]] == [
        ("D4", "Primary"),
        ("D3", "Primary"),
        ("D1", "Backup"),
    ]
    (tmp_path / "a.xlsx").write_bytes(content)
    assert read_study(find_sources([tmp_path / "a.xlsx"])[0]).other_sheets == {}
