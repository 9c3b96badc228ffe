"""What `xlcoord fit` reports for a curve: JSON, console text and a plot."""

from typing import Any

from xlcoord.core.text import Language, Text, format_number
from xlcoord.curves.knee import DEFINITIONS, Knee, knee_warnings
from xlcoord.curves.library import VOLTAGE, Curve
from xlcoord.curves.regression import Fit
from xlcoord.tables.sheets import CURVES

_POOR_FIT = 0.1
_FORM, _ERROR = Text("report.form"), Text("report.left_out_error")


def knees_of(curve: Curve) -> dict[str, Knee | None]:
    return curve.knees if curve.axes is VOLTAGE else {}


def curve_warnings(curve: Curve) -> list[Text]:
    warnings = knee_warnings(curve.knees) if curve.axes is VOLTAGE else [each.message for each in curve.caveats]
    error = curve.regression.best.cv_error
    if error is None:
        warnings.append(Text("report.too_few_points_test"))
    elif error > _POOR_FIT:
        message = Text("report.even_best_form_misses")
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
        "report.valid",
        x0=best.valid_range[0],
        x1=best.valid_range[1],
        x_unit="×" if curve.current_in == "multiples" else x_column.unit or curve.axes.x_symbol,
        y0=best.value_range[0],
        y1=best.value_range[1],
        y_unit=y_column.unit or curve.axes.y_symbol,
    )


def curve_text(curve: Curve, lang: Language) -> str:
    best = curve.regression.best
    chosen = Text("report.best_form_equation")
    lines = [
        curve.name,
        "  " + chosen(form=best.label, equation=equation_of(curve, best, lang)).render(lang),
        "  " + valid_range_text(curve).render(lang),
        f"  {_FORM.render(lang):<24}{'R²':>10}{_ERROR.render(lang):>16}",
    ]
    for fit in curve.regression.fits:
        error = "-" if fit.cv_error is None else f"{format_number(round(100 * fit.cv_error, 3), lang, 3)} %"
        rejected = "" if fit.monotone else Text("report.rejected_not_monotone").render(lang)
        lines.append(f"  {fit.label.render(lang):<24}{format_number(fit.r_squared, lang, 5):>10}{error:>16}{rejected}")
    for name, knee in knees_of(curve).items():
        if knee:
            message = Text("report.knee_v")
            lines.append(message(volts=knee.voltage_v, amperes=knee.current_a, rule=DEFINITIONS[name]).render(lang))
    return "\n".join(lines + [f"  ! {warning.render(lang)}" for warning in curve_warnings(curve)])
