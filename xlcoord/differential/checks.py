"""The checks that every family of bus relay shares."""

from collections.abc import Iterator, Sequence

from xlcoord.core.checks import Check, Rule
from xlcoord.core.text import Text
from xlcoord.differential.case import Case, Relay, Trial
from xlcoord.differential.facts import CT_CIRCUITS, MODELS, SbdModel
from xlcoord.differential.loop import Loop
from xlcoord.differential.records import Circuit, Zone

STABLE = Rule("unstable", essential=True)
IN_RANGE = Rule("existing-out-of-range", "warning")
CURRENT_ELEMENT = Rule("current-setting-low", "warning")
WITHSTAND = Rule("relay-withstand", "warning", governed=False)
_OPERATES = Rule("low-knee")
_FAST = Rule("low-knee", "warning")
_TAPPED = Rule("tapped-ct", "warning")
_ONE_RATIO = Rule("mixed-ratios")
_BREAKER = Rule("breaker-overduty", governed=False)
_STURDIEST_A = max(
    variant.withstand_a for each in MODELS.values() if isinstance(each, SbdModel) for variant in each.variants.values()
)


def common_checks(relay: Relay, trial: Trial) -> Iterator[Check]:
    case, setting_v = relay.case, trial.dials.voltage_v
    yield stability(setting_v, relay.required_v)
    yield from knee(case, setting_v, relay.operates_on_peaks)
    if relay.range_v and not relay.range_v[0] <= setting_v <= relay.range_v[1]:
        low_v, high_v = relay.range_v
        yield IN_RANGE.failed(Text("differential.outside_range", setting=setting_v, low=low_v, high=high_v))
    if case.tap_factor > 1:
        yield _tapped_ct(case.tap_factor, trial, relay.crest_factor)


def stability(setting_v: float, required_v: float) -> Check:
    message = None
    if (short_v := required_v - setting_v) > 0:
        figures = {"short": float(f"{short_v:.3g}"), "percent": float(f"{100 * short_v / required_v:.2g}")}
        message = Text("differential.below_requirement", setting=setting_v, required=required_v, **figures)
    return STABLE.at_least(setting_v, required_v, "V", message)


def knee(case: Case, setting_v: float, operates_on_peaks: bool) -> Iterator[Check]:
    """A saturating CT still gives peaks, so a relay that responds to them operates above the knee too."""
    knee_v = case.lowest_knee_v
    if knee_v is not None and knee_v >= 2 * setting_v:
        yield _FAST.at_least(knee_v, 2 * setting_v, "V", None)
    elif knee_v is not None:
        figures = {"knee": knee_v, "setting": setting_v}
        if not operates_on_peaks:
            message, cure = Text("differential.knee_under_setting", **figures), Text("differential.cure_higher_knee")
            operates = _OPERATES.at_least(knee_v, setting_v, "V", message, cure=cure(knee=2 * setting_v))
            if operates.fails:
                yield operates
                return
        words = Text("differential.knee_on_peaks") if knee_v < setting_v else Text("differential.knee_under_twice")
        yield _FAST.at_least(knee_v, 2 * setting_v, "V", words(**figures))
    if not case.knows_every_knee:
        yield _OPERATES.not_made("ct_knee_v")


def _tapped_ct(tap_factor: float, trial: Trial, crest_factor: float) -> Check:
    symbol, setting_v = trial.voltage
    trial.work.given(Text("differential.full_winding_over_tap"), "n_tap", tap_factor)
    label, formula = Text("differential.peak_across_full_winding"), f"{crest_factor} * {symbol} * n_tap"
    peak_v = trial.work.step(label, "V_full", formula, crest_factor * setting_v * tap_factor, "V")
    trial.values["full_winding_peak_v"] = peak_v
    return _TAPPED.failed(Text("differential.ct_tap_full_winding", factor=tap_factor, peak=peak_v))


def own_varistor(case: Case) -> Check:
    """For a relay with a varistor inside, whose rating the catalog lacks: only an unusual current is in doubt."""
    current_a, usual_a = case.secondary_fault_a, CT_CIRCUITS.metrosils.greatest_fault_a
    if usual_a < current_a <= _STURDIEST_A:
        return WITHSTAND.not_made(why=Text("differential.own_varistor_unknown", current=current_a, most=usual_a))
    message = Text("differential.own_varistor_duty", current=current_a, most=_STURDIEST_A)
    return WITHSTAND.at_most(current_a, _STURDIEST_A, "A", message)


def zone_checks(zone: Zone, circuits: Sequence[Circuit], loops: Sequence[Loop], fault_a: float) -> Iterator[Check]:
    """Those that come out the same for any settings. `loops` are the ones that stability was worked on."""
    for key in ("fault_3ph_a", "fault_1ph_a"):
        if not all(getattr(loop, key) for loop in loops):
            yield STABLE.not_made(key)
        elif zone.breaker_rating_ka and not getattr(zone, key):  # a bus fault exceeds what any circuit lets through
            yield _BREAKER.not_made(key)
    if zone.breaker_rating_ka is None:
        yield _BREAKER.not_made("breaker_rating_ka")
    else:
        message = Text("differential.ka_fault_exceeds_breakers", fault=fault_a / 1000, rating=zone.breaker_rating_ka)
        yield _BREAKER.at_most(fault_a / 1000, zone.breaker_rating_ka, "kA", message)
    if circuits:
        ratios = {each.ct_ratio.turns: str(each.ct_ratio) for each in (zone, *circuits) if each.ct_ratio}
        message = Text("differential.zone_mixes_ct_ratios", ratios=list(ratios.values()))
        yield _ONE_RATIO.at_most(len(ratios), 1, "", message, cure=Text("differential.cure_one_ratio"))
        if len(circuits) < (zone.ct_count or 2):
            yield STABLE.not_made(why=Text("differential.circuits_not_listed"))
