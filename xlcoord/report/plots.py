"""Which plots a study has. Each is drawn only when its image is asked for."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any, Literal, NamedTuple

from xlcoord.core.study import Review
from xlcoord.core.text import Language, Text
from xlcoord.curves.library import Curve
from xlcoord.overcurrent.paths import paths_of

PlotChoice = Literal["auto", "all", "none"]
PNG_DPI = 130
# Told apart in colour, and by their dashes and markers in black and white.
COLOURS = ("#0B5CAD", "#C0392B", "#1E7B45", "#7D3C98", "#B9650A", "#11777F", "#5D4037", "#AD1457")
AUTO_DEVICES = 60  # in a larger study, plots would take far longer than the calculation


class Plot(NamedTuple):
    title: Text
    substations: frozenset[str]
    image: Callable[[Language, str], bytes]  # in a language, as png or svg
    width: float = 1.0  # its share of a printed page


def _image(module: str, function: str, subject: Any, lang: Language, kind: str) -> bytes:
    from xlcoord.report.figures import image_bytes

    return image_bytes(getattr(import_module(f"xlcoord.report.{module}"), function)(subject, lang), kind)


def curve_plot(curve: Curve) -> Plot:
    return Plot(
        Text("{name}", "{name}", name=curve.name),
        frozenset(),
        partial(_image, "curve_plot", "curve_figure", curve),
        0.8,
    )


def plots_of(review: Review, choice: PlotChoice) -> tuple[list[Plot], Text | None]:
    """The plots, and a note if any were left out unasked."""
    if choice == "none":
        return [], None
    if choice == "auto" and len(review.nodes) > AUTO_DEVICES:
        return [], Text(
            "Plots are left out of a study with over {count} relays and fuses. Add --plots all to draw them.",
            "Se omiten las gráficas en un estudio con más de {count} relés y fusibles. Añada --plots all "
            "para dibujarlas.",
            count=AUTO_DEVICES,
        )
    return [
        Plot(
            path.title,
            frozenset(node.substation for node in path.nodes),
            partial(_image, "time_current_plot", "path_figure", path),
            1.0 if path.has_existing else 0.7,
        )
        for path in paths_of(review)
    ], None
