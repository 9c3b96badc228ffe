"""Which plots a study has. Each is drawn only when its image is asked for."""

from collections.abc import Callable
from functools import partial
from typing import Literal, NamedTuple

from xlcoord.core.study import Review
from xlcoord.core.text import Language, Text
from xlcoord.curves.library import Curve
from xlcoord.distance.study import Setup
from xlcoord.network.model import Network
from xlcoord.overcurrent.paths import Path, paths_of

PlotChoice = Literal["auto", "all", "none"]
PNG_DPI = 130
# Told apart in colour, and by their dashes and markers in black and white.
COLOURS = ("#0B5CAD", "#C0392B", "#1E7B45", "#7D3C98", "#B9650A", "#11777F", "#5D4037", "#AD1457")
# In a larger study, plots would take far longer than the calculation.
_AUTO_DEVICES, _AUTO_DISTANCE = 60, 8
_MOST_DRAWN_BUSES = 80


class Plot(NamedTuple):
    title: Text
    substations: frozenset[str]  # whose reports show it
    image: Callable[[Language, str], bytes]  # in a language, as png or svg


def _image(subject: Curve | Path | Review | tuple[Setup, list[Setup]], lang: Language, kind: str) -> bytes:
    # Imported here, since matplotlib takes longer to load than most studies take to calculate.
    from xlcoord.report import curve_plot, distance_plot, figures, one_line, time_current_plot

    if isinstance(subject, Curve):
        figure = curve_plot.curve_figure(subject, lang)
    elif isinstance(subject, Path):
        figure = time_current_plot.path_figure(subject, lang)
    elif isinstance(subject, Review):
        figure = one_line.one_line_figure(subject, lang)
    else:
        figure = distance_plot.distance_figure(*subject, lang)
    return figures.image_bytes(figure, kind)


def curve_plot(curve: Curve) -> Plot:
    return Plot(Text("{name}", "{name}", name=curve.name), frozenset(), partial(_image, curve))


def drawn_buses(network: Network) -> list[int]:
    """With no sources there are no levels beyond the transformers, so the lines alone are drawn."""
    buses = range(len(network.nodes))
    return [bus for bus in buses if network.has_sources or any(each.table == "Lines" for each in network.at[bus])]


def plots_of(review: Review, choice: PlotChoice) -> tuple[list[Plot], list[Text]]:
    """The plots, and a note on each kind left out unasked."""
    plots: list[Plot] = []
    notes: list[Text] = []
    if choice == "none":
        return plots, notes
    if review.network and (buses := len(drawn_buses(review.network))) > _MOST_DRAWN_BUSES:
        message = Text(
            "A one-line diagram of {count} buses would be unreadable, so none is drawn.",
            "Un unifilar de {count} barras sería ilegible, y no se dibuja.",
        )
        notes.append(message(count=buses))
    elif review.network and buses:
        plots.append(
            Plot(
                Text("One-line diagram", "Diagrama unifilar"),
                frozenset(),
                partial(_image, review),
            )
        )
    paths = paths_of(review) if choice == "all" or len(review.nodes) <= _AUTO_DEVICES else []
    for path in paths:
        image = partial(_image, path)
        plots.append(Plot(path.title, frozenset(node.substation for node in path.nodes), image))
    worst_first = sorted(
        review.distance, key=lambda setup: -sum(each.severity == "fail" for each in setup.device.findings)
    )
    shown = review.distance if choice == "all" else worst_first[:_AUTO_DISTANCE]
    at = {(setup.around.line, setup.around.bus): setup for setup in review.distance}
    for setup in shown:
        next_relays = [at[beyond[:2]] for beyond in setup.around.lines if beyond[:2] in at]
        image = partial(_image, (setup, next_relays))
        plots.append(
            Plot(Text("{name}", "{name}", name=setup.device.title), frozenset([setup.device.substation]), image)
        )
    if len(shown) < len(review.distance) or (review.nodes and not paths):
        notes.append(
            Text(
                "The study is large, so plots are left out. Add --plots all to draw every one.",
                "El estudio es grande y se omiten gráficas. Añada --plots all para dibujarlas todas.",
            )
        )
    return plots, notes
