"""What `xlcoord fit` reports for a curve: JSON, console text and a plot."""

from typing import Any

from xlcoord.core.text import Language, Text, format_number
from xlcoord.curves.knee import DEFINITIONS, Knee, knee_warnings
from xlcoord.curves.library import VOLTAGE, Curve
from xlcoord.curves.regression import Fit
from xlcoord.workbook.tables import CURVES

_POOR_FIT = 0.1
_FORM, _ERROR = Text("Form", "Forma"), Text("Left-out error", "Error cruzado")


def knees_of(curve: Curve) -> dict[str, Knee | None]:
    return curve.knees if curve.axes is VOLTAGE else {}


def curve_warnings(curve: Curve) -> list[Text]:
    warnings = knee_warnings(curve.knees) if curve.axes is VOLTAGE else []
    error = curve.regression.best.cv_error
    if error is None:
        warnings.append(
            Text(
                "Too few points to test the fit. Give at least four.",
                "Muy pocos puntos para probar el ajuste. Dé cuatro.",
            )
        )
    elif error > _POOR_FIT:
        message = Text(
            "Even the best form misses left-out points by {error} %. Add points or check them.",
            "Incluso la mejor forma yerra {error} % en los puntos omitidos. Añada puntos o revíselos.",
        )
        warnings.append(message(error=round(100 * error)))
    return warnings


def equation_of(curve: Curve, fit: Fit, lang: Language) -> str:
    return fit.equation(curve.axes.x_symbol, curve.axes.y_symbol, lang)


def curve_json(curve: Curve, lang: Language) -> dict[str, Any]:
    def fit_json(fit: Fit) -> dict[str, Any]:
        return {
            "form": fit.form,
            "equation": equation_of(curve, fit, lang),
            "coefficients": fit.shape.coefficients,
            "r_squared": fit.r_squared,
            "cv_error": fit.cv_error,
            "monotone": fit.monotone,
            "valid_range": fit.valid_range,
            "residuals": fit.residuals,
        }

    knees = knees_of(curve)
    return {
        "curve": curve.name,
        "x": curve.axes.x,
        "y": curve.axes.y,
        "best": fit_json(curve.regression.best),
        "fits": [fit_json(fit) for fit in curve.regression.fits],
        **{f"knee_{name}_v": knee.voltage_v if (knee := knees.get(name)) else None for name in DEFINITIONS},
        "warnings": [warning.render(lang) for warning in curve_warnings(curve)],
    }


def valid_range_text(curve: Curve) -> Text:
    best, x_column, y_column = curve.regression.best, CURVES.columns[curve.axes.x], CURVES.columns[curve.axes.y]
    return Text(
        "Valid from {x0} to {x1} {x_unit} ({y0} to {y1} {y_unit})",
        "Válida de {x0} a {x1} {x_unit} ({y0} a {y1} {y_unit})",
        x0=best.valid_range[0],
        x1=best.valid_range[1],
        x_unit=x_column.unit or curve.axes.x_symbol,
        y0=best.value_range[0],
        y1=best.value_range[1],
        y_unit=y_column.unit or curve.axes.y_symbol,
    )


def curve_text(curve: Curve, lang: Language) -> str:
    best = curve.regression.best
    chosen = Text("Best: {form}; {equation}", "Mejor: {form}; {equation}")
    lines = [
        curve.name,
        "  " + chosen(form=best.label, equation=equation_of(curve, best, lang)).render(lang),
        "  " + valid_range_text(curve).render(lang),
        f"  {_FORM.render(lang):<24}{'R²':>10}{_ERROR.render(lang):>16}",
    ]
    for fit in curve.regression.fits:
        error = "-" if fit.cv_error is None else f"{format_number(round(100 * fit.cv_error, 3), lang, 3)} %"
        rejected = "" if fit.monotone else Text("  rejected: not monotone", "  rechazada: no es monótona").render(lang)
        lines.append(f"  {fit.label.render(lang):<24}{format_number(fit.r_squared, lang, 5):>10}{error:>16}{rejected}")
    for name, knee in knees_of(curve).items():
        if knee:
            message = Text("  Knee {volts} V at {amperes} A ({rule})", "  Codo {volts} V a {amperes} A ({rule})")
            lines.append(message(volts=knee.voltage_v, amperes=knee.current_a, rule=DEFINITIONS[name]).render(lang))
    return "\n".join(lines + [f"  ! {warning.render(lang)}" for warning in curve_warnings(curve)])
