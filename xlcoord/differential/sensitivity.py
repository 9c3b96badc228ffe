"""The smallest bus fault that operates the relay."""

from collections.abc import Callable

from xlcoord.core.columns import BadValue
from xlcoord.core.text import Text, by_language
from xlcoord.core.working import Working
from xlcoord.curves.library import Curve
from xlcoord.differential.case import Case

EXCITATION = Text("differential.excitation_current_one_ct")
RELAY_CURRENT = Text("differential.relay_current")


def minimum_operate_a(turns: float, ct_count: int, excitation_a: float, relay_a: float) -> float:
    """I = N·(n·Ie + Ir), with any varistor's current counted in Ir.

    >>> round(minimum_operate_a(400, 10, 0.0117, 0.0731 + 0.049), 1)
    95.6
    """
    return turns * (ct_count * excitation_a + relay_a)


def read_current(curve: Curve, voltage: tuple[str, float], label: Text, symbol: str, work: Working) -> float | None:
    """The current on a user's curve at a (symbol, volts); None, with a warning, beyond its points."""
    fit = curve.regression.best
    try:
        current_a = fit.inverse(voltage[1])
    except BadValue as error:
        message = Text("differential.curve_volts", name=curve.name, why=error.text)
        work.warn("curve-missing", message)
        return None
    formula = fit.shape.inverse_formula(voltage[0], current_a)
    form = fit.label if formula else by_language(lambda lang: fit.equation("I", "V", lang))
    label = Text("differential.from_curve", what=label, name=curve.name, form=form)
    return work.step(label, symbol, formula, current_a, "A")


def record_excitation(
    case: Case, voltage: tuple[str, float], from_curve: Callable[[Curve], float | None] | None = None
) -> float | None:
    """Ie as typed, else from the CT's curve, else bounded by a bushing CT's current at its knee."""
    work, loop = case.work, case.loop
    if case.zone.excitation_a is not None:
        return work.given(EXCITATION, "I_e", case.zone.excitation_a, "A")
    if curve := case.curves.get("modified_curve") if from_curve else None:
        return read_current(curve, voltage, EXCITATION, "I_e", work)
    if curve := case.curves.get("ct_curve"):
        return from_curve(curve) if from_curve else read_current(curve, voltage, EXCITATION, "I_e", work)
    if loop.knee_excitation_a and loop.knee_v and voltage[1] <= loop.knee_v:
        label = Text("differential.most_knee", what=EXCITATION)
        return work.given(label, "I_e", loop.knee_excitation_a, "A")
    message = Text("differential.no_excitation_current_ct")
    work.note("excitation-missing", message)
    return None


def record_minimum(case: Case, excitation_a: float | None, relay_terms: str, relay_a: float) -> float | None:
    if excitation_a is None:
        return None
    if case.ct_count is None:
        message = Text("differential.no_number_cts_sensitivity")
        case.work.note("ct-count-missing", message)
        return None
    case.work.given(Text("differential.number_cts"), "n", case.ct_count)
    return case.work.step(
        Text("differential.minimum_operating_current"),
        "I_min",
        f"N * (n * I_e + {relay_terms})",
        minimum_operate_a(case.loop.turns, case.ct_count, excitation_a, relay_a),
        "A",
    )


def check_sensitivity(case: Case, minimum_a: float | None, floor_a: float) -> None:
    """`floor_a` is what the relay alone needs, which can prove it insensitive even with no excitation data."""
    sensitivity_a = max(minimum_a or 0.0, floor_a)
    case.values["min_operate_a"] = minimum_a
    case.values["sensitivity_a"] = None if minimum_a is None else sensitivity_a
    fault_min_a = case.zone.fault_min_a
    if fault_min_a is not None and sensitivity_a > fault_min_a:
        message = Text("differential.proposed_setting_needs_least", needed=sensitivity_a, fault=fault_min_a)
        case.work.fail("insensitive", message)
