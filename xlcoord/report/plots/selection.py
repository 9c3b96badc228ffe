"""Which plots a study has. Each is drawn only when its image is asked for."""

from collections.abc import Callable
from functools import partial
from typing import Literal, NamedTuple

from xlcoord.core.text import Language, Text, literal
from xlcoord.curves.library import Curve
from xlcoord.distance.study import Setup
from xlcoord.overcurrent.paths import Path
from xlcoord.report.plots.look import drawn_buses
from xlcoord.review import Review

PlotChoice = Literal["auto", "all", "none"]
# In a larger study, plots would take far longer than the calculation.
_AUTO_DEVICES, _AUTO_DISTANCE = 60, 8
_MOST_DRAWN_BUSES = 80


class Plot(NamedTuple):
    title: Text
    substations: frozenset[str]  # whose reports show it
    image: Callable[[Language, str], bytes]  # in a language, as png or svg


def _image(subject: Curve | Path | Review | tuple[Setup, list[Setup]], lang: Language, kind: str) -> bytes:
    # Imported here, since matplotlib takes longer to load than most studies take to calculate.
    from xlcoord.report.plots import curve, distance, figures, one_line, time_current

    if isinstance(subject, Curve):
        figure = curve.curve_figure(subject, lang)
    elif isinstance(subject, Path):
        figure = time_current.path_figure(subject, lang)
    elif isinstance(subject, Review):
        figure = one_line.one_line_figure(subject, lang)
    else:
        figure = distance.distance_figure(*subject, lang)
    return figures.image_bytes(figure, kind)


def curve_plot(curve: Curve) -> Plot:
    return Plot(literal("{name}", name=curve.name), frozenset(), partial(_image, curve))


def plots_of(review: Review, choice: PlotChoice) -> tuple[list[Plot], list[Text]]:
    """The plots, and a note on each kind left out unasked."""
    plots: list[Plot] = []
    notes: list[Text] = []
    if choice == "none":
        return plots, notes
    if review.network and (buses := len(drawn_buses(review.network))) > _MOST_DRAWN_BUSES:
        message = Text("plots.one_line_diagram_buses")
        notes.append(message(count=buses))
    elif review.network and buses:
        plots.append(Plot(Text("plots.one_line_diagram"), frozenset(), partial(_image, review)))
    paths = review.paths if choice == "all" or len(review.nodes) <= _AUTO_DEVICES else []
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
        plots.append(Plot(literal("{name}", name=setup.device.title), frozenset([setup.device.substation]), image))
    if len(shown) < len(review.distance) or (review.nodes and not paths):
        notes.append(Text("plots.study_large_plots_left"))
    return plots, notes
