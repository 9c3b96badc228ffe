"""The smallest bus fault that operates the relay."""

from collections.abc import Callable, Iterator

from xlcoord.core.checks import Check, Rule
from xlcoord.core.columns import BadValue
from xlcoord.core.text import Text, by_language
from xlcoord.core.working import Working
from xlcoord.curves.library import Curve
from xlcoord.differential.case import Case, Trial

EXCITATION = Text("differential.excitation_current_one_ct")
RELAY_CURRENT = Text("differential.relay_current")
_SENSITIVE = Rule("insensitive")
_SEES_EVERY_FAULT = Rule("insensitive", "warning")
_CURE = Text("differential.cure_insensitive")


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
    case: Case, trial: Trial, voltage: tuple[str, float], modified: Callable[[Curve], float | None] | None = None
) -> float | None:
    """Ie as typed, else from the CT's curve, else bounded by a bushing CT's current at its knee."""
    work, loop, current_a = trial.work, case.loop, None
    if case.zone.excitation_a is not None:
        current_a = work.given(EXCITATION, "I_e", case.zone.excitation_a, "A", "excitation_a")
    elif curve := case.curves.get("modified_curve") if modified else None:
        current_a = read_current(curve, voltage, EXCITATION, "I_e", work)
    elif curve := case.curves.get("ct_curve"):
        current_a = modified(curve) if modified else read_current(curve, voltage, EXCITATION, "I_e", work)
    elif loop.knee_excitation_a and loop.knee_v and voltage[1] <= loop.knee_v:
        current_a = work.given(Text("differential.most_knee", what=EXCITATION), "I_e", loop.knee_excitation_a, "A")
    else:
        work.note("excitation-missing", Text("differential.no_excitation_current_ct"))
    trial.values["excitation_a"] = current_a
    return current_a


def record_minimum(case: Case, trial: Trial, excitation_a: float | None, relay_terms: str, relay_a: float) -> None:
    trial.values["min_operate_a"] = None
    if excitation_a is not None and case.ct_count is None:
        trial.work.note("ct-count-missing", Text("differential.no_number_cts_sensitivity"))
    elif excitation_a is not None and case.ct_count:
        trial.work.given(Text("differential.number_cts"), "n", case.ct_count, "", "ct_count")
        trial.values["min_operate_a"] = trial.work.step(
            Text("differential.minimum_operating_current"),
            "I_min",
            f"N * (n * I_e + {relay_terms})",
            minimum_operate_a(case.loop.turns, case.ct_count, excitation_a, relay_a),
            "A",
        )


def sensitivity(case: Case, trial: Trial, floor_a: float) -> Iterator[Check]:
    """`floor_a` is what the relay alone needs, which can prove it insensitive even with no excitation data.

    So can the smaller of the zone's largest faults, where no minimum is typed.
    """
    zone, minimum_a = case.zone, trial.values.get("min_operate_a")
    needed_a = max(minimum_a, floor_a) if isinstance(minimum_a, float) else floor_a
    trial.values["sensitivity_a"] = None if minimum_a is None else needed_a
    least_typed_a = min(filter(None, (zone.fault_3ph_a, zone.fault_1ph_a)), default=float("inf"))
    fault_a = zone.fault_min_a or least_typed_a
    message = Text("differential.needs_more_than_fault", needed=needed_a, fault=fault_a)
    check = _SENSITIVE.at_most(needed_a, fault_a, "A", message, cure=_CURE)
    if check.fails or (zone.fault_min_a and minimum_a is not None):
        yield check
    else:
        inputs = {
            "fault_min_a": zone.fault_min_a,
            "ct_count": case.ct_count,
            "excitation_a": trial.values["excitation_a"],
        }
        needs = [key for key, value in inputs.items() if value is None]
        yield _SENSITIVE.not_made(*needs or ["varistor_curve"])
    if not check.fails and needed_a > least_typed_a:
        message = Text("differential.misses_typed_fault", needed=needed_a, fault=least_typed_a)
        yield _SEES_EVERY_FAULT.at_most(needed_a, least_typed_a, "A", message)
