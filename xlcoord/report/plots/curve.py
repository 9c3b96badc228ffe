"""A fitted curve over its points, with its knees and residuals."""

from collections.abc import Sequence

from xlcoord.core.text import Language, Text, format_number, literal
from xlcoord.curves.library import K_FACTOR, Curve
from xlcoord.report.curve_report import equation_of, knees_of, valid_range_text
from xlcoord.report.plots.chart import Axis, Chart, Entry, panels
from xlcoord.report.plots.drawing import Drawing, Pen
from xlcoord.report.plots.look import COLOURS
from xlcoord.tables.sheets import CURVES

_KNEE_NAMES = {"iec": "IEC", "ieee45": "IEEE 45°", "ieee30": "IEEE 30°"}
_SAMPLES = 120


def curve_drawing(curve: Curve, lang: Language) -> Drawing:
    regression, best = curve.regression, curve.regression.best
    drawing, (left, right) = panels(curve.name, (0.5, 0.5), 150)
    logarithmic = curve.axes is not K_FACTOR
    across = _axis(curve.axes.x, regression.x, logarithmic, lang)
    if curve.current_in == "multiples":
        across = across._replace(label=Text("devices.multiples_pickup"))
    fitted = Chart(drawing, left, across, _axis(curve.axes.y, regression.y, logarithmic, lang), lang)
    low, high = best.valid_range
    shares = [n / _SAMPLES for n in range(_SAMPLES + 1)]
    xs = [min(high, low * (high / low) ** share if logarithmic else low + (high - low) * share) for share in shares]
    words = (
        f"{best.label.render(lang)}, R² = {format_number(best.r_squared, lang, 5)}: {equation_of(curve, best, lang)}"
    )
    fitted.line([(x, best.value(x)) for x in xs], Pen(COLOURS[0], 1.2), words)
    for point in zip(regression.x, regression.y, strict=True):
        fitted.marker(point, "o", Pen(), Text("plots.points"), 1.4)
    for index, (name, knee) in enumerate(knees_of(curve).items(), 1):
        if knee:
            key = Text("plots.knee", name=_KNEE_NAMES[name], volts=knee.voltage_v)
            fitted.marker((knee.current_a, knee.voltage_v), "osD^"[index], Pen(COLOURS[index], 1, (), "#FFFFFF00"), key)
    percents = [100 * residual / y for residual, y in zip(best.residuals, regression.y, strict=True)]
    reach = 1.2 * max(1.0, *map(abs, percents))
    residuals = Chart(drawing, right, across, Axis(Text("plots.residual"), -reach, reach), lang)
    for x, percent in zip(regression.x, percents, strict=True):
        residuals.line([(x, 0), (x, percent)], Pen())
        residuals.marker((x, percent), "o", Pen(), radius=1.4)
    residuals.entries.append(Entry(valid_range_text(curve), Pen(width=0)))
    fitted.finish()
    residuals.finish()
    return drawing


def _axis(key: str, values: Sequence[float], logarithmic: bool, lang: Language) -> Axis:
    label, low, high = literal("{words}", words=CURVES.columns[key].heading(lang)), min(values), max(values)
    if logarithmic:
        return Axis(label, low / 1.15, high * 1.15, True)
    spare = 0.05 * (high - low) or 0.1
    return Axis(label, low - spare, high + spare)
