"""Which plots a study has. Each is drawn only when it is asked for, and once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Literal

from xlcoord.core.results import Device
from xlcoord.core.text import Language, Text, literal, suggestion
from xlcoord.curves.library import Curve
from xlcoord.overcurrent.paths import Path
from xlcoord.report.plots.areas import areas_of
from xlcoord.report.plots.diagram import Diagram, network_diagram
from xlcoord.review import Review

if TYPE_CHECKING:
    from xlcoord.report.plots.drawing import Drawing

PlotChoice = Literal["auto", "all", "none"]
# In a larger study, plots would take far longer than the calculation.
_AUTO_DEVICES, _AUTO_DISTANCE, _AUTO_BUSES = 60, 8, 200
_AROUND_BRANCHES = 2


@dataclass
class Plot:
    title: Text
    draw: Callable[[], "Drawing"]
    devices: Sequence[Device] = ()  # from the load to the source
    path: Path | None = None

    @cached_property
    def drawing(self) -> "Drawing":
        return self.draw()

    def png(self) -> bytes:
        from xlcoord.report.plots.raster import png_bytes

        return png_bytes(self.drawing)


def curve_plot(curve: Curve, lang: Language) -> Plot:
    from xlcoord.report.plots.curve import curve_drawing

    return Plot(literal("{name}", name=curve.name), partial(curve_drawing, curve, lang))


def path_plot(review: Review, path: Path, lang: Language) -> Plot:
    from xlcoord.report.plots.time_current import path_drawing

    return Plot(path.title, partial(path_drawing, path, lang), [review.by_row[node.row] for node in path.nodes], path)


def distance_plots(review: Review, lang: Language) -> list[Plot]:
    if not review.distance:
        return []
    from xlcoord.report.plots.distance import distance_drawing

    at = {setup.around.site: setup for setup in review.distance}
    return [
        Plot(
            literal("{name}", name=setup.device.title),
            partial(distance_drawing, setup, at, lang),
            [setup.device],
        )
        for setup in review.distance
    ]


def one_lines(diagram: Diagram, title: Text, lang: Language) -> list[Plot]:
    """One for each area."""
    from xlcoord.report.plots.one_line import one_line_drawing

    areas = dict(enumerate(areas_of(diagram), 1))
    area_of = {bus: number for number, trees in areas.items() for tree in trees for bus in tree.buses}
    plots = []
    for number, trees in areas.items():
        own = Text("plots.area_of", title=title, number=number, count=len(areas)) if len(areas) > 1 else title
        plots.append(Plot(own, partial(one_line_drawing, own, diagram.caption, trees, area_of, lang)))
    return plots


def plots_of(
    review: Review, choice: PlotChoice, lang: Language, around: Sequence[str] = ()
) -> tuple[list[Plot], list[Text]]:
    """The plots, and a note on each kind left out unasked. `around` names places that get a one-line of their own."""
    plots: list[Plot] = []
    notes: list[Text] = []
    diagram = network_diagram(review) if around or choice != "none" else None
    if choice != "none":
        if diagram and len(diagram.buses) > _AUTO_BUSES and choice == "auto":
            notes.append(Text("plots.one_line_left_out", count=len(diagram.buses)))
        elif diagram and diagram.buses:
            plots += one_lines(diagram, Text("plots.one_line_diagram"), lang)
        paths = review.paths if choice == "all" or len(review.nodes) <= _AUTO_DEVICES else []
        plots += [path_plot(review, path, lang) for path in paths]
        distance = distance_plots(review, lang)
        if choice == "auto":
            distance.sort(key=lambda plot: -sum(each.severity == "fail" for each in plot.devices[0].findings))
        plots += distance if choice == "all" else distance[:_AUTO_DISTANCE]
        if choice == "auto" and (len(distance) > _AUTO_DISTANCE or len(review.nodes) > _AUTO_DEVICES):
            notes.append(Text("plots.study_large_plots_left"))
    for name in around:
        if diagram and (centre := diagram.named(name)):
            plots += one_lines(diagram.near(centre, _AROUND_BRANCHES), Text("plots.around", name=name), lang)
        else:
            known = [
                *(bus.name for bus in (diagram.buses if diagram else ())),
                *(each.title for each in review.devices),
            ]
            notes.append(Text("plots.nothing_named", name=name, hint=suggestion(name, known)))
    return plots, notes
