"""A fitted curve over its points, with its knees and residuals."""

import math
import textwrap

import numpy as np
from matplotlib.figure import Figure

from xlcoord.core.text import Language, Text, format_number
from xlcoord.curves.library import K_FACTOR, Curve
from xlcoord.report.curve_report import equation_of, knees_of, valid_range_text
from xlcoord.report.plots.figures import MARKERS, new_figure, number_axis
from xlcoord.report.plots.look import COLOURS
from xlcoord.tables.sheets import CURVES

_KNEE_NAMES = {"iec": "IEC", "ieee45": "IEEE 45°", "ieee30": "IEEE 30°"}


def curve_figure(curve: Curve, lang: Language) -> Figure:
    regression, best = curve.regression, curve.regression.best
    figure = new_figure(7.5, 6.2)
    top, bottom = figure.subplots(2, 1, sharex=True, height_ratios=[3.2, 1])
    figure.subplots_adjust(left=0.11, right=0.97, top=0.86, bottom=0.09, hspace=0.08)
    figure.suptitle(textwrap.shorten(curve.name, 70, placeholder="…"), fontweight="bold", y=0.97)
    top.set_title(f"{equation_of(curve, best, lang)}\n{valid_range_text(curve).render(lang)}", fontsize=9)
    logarithmic = curve.axes is not K_FACTOR
    grid = (np.geomspace if logarithmic else np.linspace)(*best.valid_range, 300)
    label = f"{best.label.render(lang)}, R² = {format_number(best.r_squared, lang, 5)}"
    top.plot(grid, [best.value(x) for x in grid], color=COLOURS[0], label=label)
    top.plot(regression.x, regression.y, "o", color="black", markersize=4, label=Text("plots.points").render(lang))
    for index, (name, knee) in enumerate(knees_of(curve).items(), 1):
        if knee:
            label = Text("plots.name_knee_volts_v", name=_KNEE_NAMES[name], volts=knee.voltage_v).render(lang)
            top.plot(
                knee.current_a,
                knee.voltage_v,
                MARKERS[index],
                color=COLOURS[index],
                markersize=9,
                markerfacecolor="none",
                markeredgewidth=1.6,
                label=label,
            )
    percent = [round(100 * residual / y, 3) for residual, y in zip(best.residuals, regression.y, strict=True)]
    bottom.stem(regression.x, percent, basefmt="k-", markerfmt="k.", linefmt="k-")
    reach = 1.2 * max(1.0, *map(abs, percent))
    bottom.set_ylim(-reach, reach)
    if logarithmic:
        top.set(xscale="log", yscale="log")
    for axis, values in ((top.xaxis, regression.x), (bottom.xaxis, regression.x), (top.yaxis, regression.y)):
        number_axis(axis, lang, math.log10(max(values) / min(values)) if logarithmic else None)
    number_axis(bottom.yaxis, lang)
    top.set_ylabel(CURVES.columns[curve.axes.y].heading(lang))
    bottom.set_xlabel(CURVES.columns[curve.axes.x].heading(lang))
    bottom.set_ylabel(Text("plots.residual").render(lang))
    top.legend(loc="lower right" if curve.axes.trend == "rising" else "upper right")
    return figure
