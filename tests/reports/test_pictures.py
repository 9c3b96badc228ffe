"""No label covers another or leaves its picture, and a one-line loses nothing by being cut into areas."""

import io
import random
import shutil
import subprocess
from collections import Counter
from itertools import combinations, pairwise
from xml.etree import ElementTree

import pytest
from networks import random_network
from PIL import Image
from support import ROOT, WORKBOOKS, example_review, review_of, run, write_csv

from xlcoord.core.text import literal
from xlcoord.report.plots.areas import Tree, areas_of
from xlcoord.report.plots.diagram import network_diagram, tree_diagram
from xlcoord.report.plots.drawing import Box, Font
from xlcoord.report.plots.selection import curve_plot, one_lines, plots_of
from xlcoord.report.printout.document import Document, Printing
from xlcoord.study import Settings


def clashes(drawing):
    page = Box(0, 0, drawing.width, drawing.height)
    outside = [each.words for each in drawing.labels if not page.holds(each.box)]
    return outside + [(a.words, b.words) for a, b in combinations(drawing.labels, 2) if a.box.meets(b.box)]


def struck_through(drawing):
    """The names on a one-line that a line or a symbol touches. A sign of one letter stands inside its symbol."""
    boxes = [
        Box(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)).grown(shape.pen.width / 2)
        for shape in drawing.shapes
        if not shape.pen.fill
        for (x0, y0), (x1, y1) in pairwise(shape.strokes[0])
    ]
    boxes += [each.grown(-0.6) for each in drawing.markers]
    return [each.words for each in drawing.labels if len(each.words) > 1 and any(map(each.box.meets, boxes))]


def every_plot(review, lang):
    plots = plots_of(review, "all", lang, [device.title for device in review.devices[:3]])[0]
    plots += [curve_plot(curve, lang) for curve in review.curves.values() if curve.axes.y != "time_s"]
    return plots + one_lines(tree_diagram(review, review.nodes), literal("Tree"), lang)


@pytest.mark.parametrize("lang", ["en", "es"])
@pytest.mark.parametrize("study", WORKBOOKS, ids=lambda path: path.stem)
def test_no_labels_overlap_in_any_example(study, lang):
    plots = every_plot(example_review(study.stem), lang)
    assert plots
    for plot in plots:
        assert clashes(plot.drawing) == [], plot.title
        assert plot.devices or plot.draw.func.__name__ == "curve_drawing" or struck_through(plot.drawing) == []
        words = [label.words for label in plot.drawing.labels]
        for number, node in enumerate(plot.path.nodes if plot.path else (), 1):
            assert str(number) in words or not node.settings, plot.title  # none is dropped for want of room


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler")
def test_the_measured_labels_are_as_wide_as_the_printed_ones():
    drawing = plots_of(example_review("la-yaguara-network"), "all", "es")[0][0].drawing
    document = Document(literal("T"), Settings(), Printing("es"))
    document.image(drawing)
    boxes = subprocess.run(["pdftotext", "-bbox", "-", "-"], input=document.pdf(), capture_output=True).stdout
    words = [each for each in ElementTree.fromstring(boxes).iter() if each.tag.endswith("word")]
    printed = {each.text: float(each.get("xMax")) - float(each.get("xMin")) for each in words}
    label = next(each for each in drawing.labels if each.words == "Grid")
    assert printed["Grid"] == pytest.approx(label.box.right - label.box.left, rel=0.03)


@pytest.mark.parametrize("seed", range(3))
def test_areas_hold_every_bus_once_and_both_ends_of_every_branch(tmp_path, seed):
    for name, rows in random_network(random.Random(seed), (30, 70, 18)).items():
        write_csv(tmp_path / f"{name}.csv", rows)
    review = review_of(tmp_path)
    diagram = network_diagram(review)
    trees = [tree for area in areas_of(diagram) for tree in area]
    for tree in trees:
        trees += [way for way in tree.ways if isinstance(way, Tree)]
    assert Counter(tree.bus for tree in trees) == Counter(diagram.buses) and len(diagram.buses) >= 118
    ends = Counter((branch, tree.bus) for tree in trees for branch in (*tree.feeds, *tree.leaving))
    assert ends == Counter((branch, end) for branch in diagram.branches for end in set(branch.ends))
    index, *areas = one_lines(diagram, literal("Area"), "es")
    assert {bus.name for bus in diagram.buses if not bus.is_star} <= {each.words for each in index.drawing.labels}
    for plot in (index, *areas):
        assert clashes(plot.drawing) == struck_through(plot.drawing) == [] and plot.drawing.width < 600


def test_a_one_line_around_a_device(tmp_path):
    (plot,), notes = plots_of(example_review("eastern-115kv"), "none", "en", ["boulevard r1", "Bulevard"])
    words = {label.words for label in plot.drawing.labels}
    assert {"Boulevard", "Quiriquire", "Maturin", "✕"} <= words and "Anaco" not in words
    assert "Boulevard" in str(notes[0])
    run(
        "recalc",
        ROOT / "workbooks" / "la-yaguara-network.xlsx",
        "--plots",
        "none",
        "--around",
        "Pao",
        "--out",
        tmp_path,
    )
    assert [path.name for path in tmp_path.glob("*/*.png")] == ["01-One-line-around-Pao.png"]


def test_the_png_has_ink_where_each_label_is():
    plot = plots_of(example_review("la-yaguara"), "all", "en")[0][0]
    image = Image.open(io.BytesIO(plot.png())).convert("L")
    for label in plot.drawing.labels:
        darkest, lightest = image.crop([edge * image.width / plot.drawing.width for edge in label.box]).getextrema()
        assert darkest < 170 < lightest, label.words


def test_a_label_keeps_both_ends_of_a_long_name_and_only_letters_that_can_be_drawn():
    assert Font().fit("Ñandú\n東 ✓", 200) == "Ñandú □ ✓"
    fitted = Font().fit("El Tigre II-Santa Barbara L2", 60)
    assert fitted.startswith("El Tigre") and fitted.endswith("L2") and Font().width(fitted) <= 60
