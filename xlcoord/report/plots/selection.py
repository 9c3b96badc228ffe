"""Which plots a study has. Each is drawn only when it is asked for, and once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Literal

from xlcoord.core.results import Device, Pair
from xlcoord.core.text import Language, Text, literal, name_key, suggestion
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
_AROUND_BRANCHES, _INDEXED_AREAS = 2, 3


@dataclass
class Plot:
    title: Text
    draw: Callable[[], "Drawing"]
    devices: Sequence[Device] = ()  # of a path, from the load to the source; else first the one that it is about
    path: Path | None = None
    pairs: Sequence[Pair] = ()  # of the fault sweep, in which its first device is the backup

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


def overcurrent_plots(
    review: Review, lang: Language, every_pair: bool = False, names_faults: bool = True
) -> list[Plot]:
    """The typed trees by their paths, and what the sweep paired by backup and by route."""
    plots = [path_plot(review, path, lang) for path in review.paths if not any(link.swept for link in path.links)]
    if not (review.network and any(node.is_swept for node in review.nodes)):
        return plots
    from xlcoord.report.plots.backups import backup_drawing, backups_of
    from xlcoord.report.plots.routes import overcurrent_routes, relays_by_site
    from xlcoord.report.plots.time_distance import route_drawing, route_title

    for backup in backups_of(review, every_pair):
        devices = [review.by_row[node.row] for node in backup.nodes]
        plots.append(
            Plot(backup.title, partial(backup_drawing, backup, lang, names_faults), devices, None, backup.pairs)
        )
    at = relays_by_site(review)
    for route in overcurrent_routes(review, at):
        devices = [review.by_row[relay.row] for site in route.sites for relay in at.get(site, ())]
        plots.append(Plot(route_title(route), partial(route_drawing, route, at, review.network, lang), devices))
    return plots


def distance_plots(review: Review, lang: Language) -> list[Plot]:
    if not (review.distance and review.network):
        return []
    from xlcoord.report.plots.distance import distance_drawing
    from xlcoord.report.plots.routes import relays_by_site

    at = relays_by_site(review)
    return [
        Plot(
            literal("{name}", name=setup.device.title),
            partial(distance_drawing, setup, at, review.network, lang),
            [setup.device],
            pairs=setup.pairs,
        )
        for setup in review.distance
    ]


def plots_at(substation: str, plots: Sequence[Plot]) -> list[Plot]:
    """Those that show its devices; but the plot of a backup elsewhere only for a device that no other shows."""
    found = [
        (plot, {id(each) for each in plot.devices if name_key(each.substation) == name_key(substation)})
        for plot in plots
    ]
    shown = {each for plot, own in found if plot.pairs and id(plot.devices[0]) in own for each in own}
    chosen = []
    for plot, own in found:
        if own and (not plot.pairs or id(plot.devices[0]) in own or own - shown):
            chosen.append(plot)
            shown |= own if plot.pairs else set()
    return chosen


def one_lines(diagram: Diagram, title: Text, lang: Language) -> list[Plot]:
    """One for each area, after an index of them if there are several."""
    from xlcoord.report.plots.area_index import index_drawing
    from xlcoord.report.plots.one_line import one_line_drawing

    areas = dict(enumerate(areas_of(diagram), 1))
    buses = {number: [bus for tree in trees for bus in tree.buses] for number, trees in areas.items()}
    area_of, plots = {bus: number for number, own in buses.items() for bus in own}, []
    if len(areas) >= _INDEXED_AREAS:
        index = Text("plots.index_of", title=title)
        plots.append(Plot(index, partial(index_drawing, index, diagram, buses, lang)))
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
        if choice == "all" or len(review.nodes) <= _AUTO_DEVICES:
            plots += overcurrent_plots(review, lang, every_pair=choice == "all")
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
