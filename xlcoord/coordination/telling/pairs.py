"""A device and its backup at their worst fault: as a result, and as working that can be redone by hand."""

import math

from xlcoord.coordination.setting.overcurrent import OvercurrentGuard
from xlcoord.coordination.sweep.feed import KIND_NAMES
from xlcoord.coordination.sweep.worst import TOLERANCE, Act, Worst
from xlcoord.coordination.telling.history import before
from xlcoord.coordination.telling.words import act_words, fault_words, seen_by
from xlcoord.core.checks import Which
from xlcoord.core.results import Pair, Seen, WorstFault
from xlcoord.core.rounding import tidy
from xlcoord.core.text import Text
from xlcoord.core.verdicts import SETTINGS_LABELS
from xlcoord.core.working import Working
from xlcoord.overcurrent.explain import record_time


def worst_fault(worst: Worst) -> WorstFault:
    fault, other = worst.fault, worst.other
    assert fault and other
    place, readings, outage = fault.watch.place, fault.read(), fault.variant.outage
    nodes = place.scenario.network.nodes
    return WorstFault(
        f"{outage.name} out" if outage else place.scenario.name,
        fault.variant.case,
        place.name,
        nodes[place.bus].name if place.branch else None,
        round(100 * fault.share, 6) if place.is_line else None,  # it may be just beside where a stage picks up
        KIND_NAMES[fault.kind],
        fault.ohm,
        [each.name for each in fault.opened],
        fault.start_s,
        seen_by(other, fault.watch, readings)._replace(earlier=before(other, fault)),
        seen_by(worst.own, fault.watch, readings)._replace(earlier=before(worst.own, fault)),
        fault_words(fault),
    )


def margin_s(worst: Worst) -> float | None:
    assert worst.other
    return round(worst.own.time_s - worst.other.time_s, 8) if worst.other.time_s < math.inf else None


def both_words(worst: Worst, fault: WorstFault) -> Text:
    own, other = worst.own.guard, worst.other and worst.other.guard
    assert other
    acts = {"own": act_words(own.name, fault.upstream), "other": act_words(other.title(own), fault.downstream)}
    if (margin := margin_s(worst)) is None:
        return Text("sweep.trips_alone", fault=fault.words, **acts)
    return Text("sweep.short_margin", fault=fault.words, margin=round(margin, 3), needed=round(worst.value, 3), **acts)


def pair_of(worst: Worst, which: Which, fault: WorstFault) -> Pair:
    assert worst.other
    up, down, margin = worst.own.guard, worst.other.guard, margin_s(worst)
    element = up.sense if down.sense == "differential" else down.sense
    required_s = None if margin is None else tidy(round(worst.value, 8))
    names, current_a = (down.substation, down.name, up.substation, up.name), float(f"{fault.downstream.current_a:.7g}")
    return Pair(*names, element, which, margin, required_s, current_a, worst.spare >= -TOLERANCE, fault)


def record_margin(work: Working, worst: Worst, which: Which, fault: WorstFault) -> None:
    if worst.other is None or (margin := margin_s(worst)) is None:
        return
    with work.part(
        Text("sweep.margins"), SETTINGS_LABELS[which,], worst.other.guard.title(worst.own.guard), fault.words
    ):
        for suffix, act, seen in (("d", worst.other, fault.downstream), ("u", worst.own, fault.upstream)):
            _record_act(work, act, seen, suffix, bool(fault.since_s))
        work.step(Text("sweep.margin"), "t_m", "t_u - t_d", margin, "s")


def _record_act(work: Working, act: Act, seen: Seen, suffix: str, has_travelled: bool) -> None:
    guard, curve = act.guard, act.stage and act.stage.curve
    if seen.r_ohm is None or seen.x_ohm is None:
        work.found(Text("sweep.current_of", name=guard.name), f"I_{suffix}", seen.current_a, "A")
    else:
        work.found(Text("sweep.resistance_seen_by", name=guard.name), f"R_{suffix}", seen.r_ohm, "Ω")
        work.found(Text("sweep.reactance_seen_by", name=guard.name), f"X_{suffix}", seen.x_ohm, "Ω")
    if curve and isinstance(guard, OvercurrentGuard) and not has_travelled:
        record_time(work, guard.node, curve, f"I_{suffix}", seen.current_a, suffix)
    else:
        work.found(Text("sweep.time_from_start", name=guard.name), f"t_{suffix}", seen.time_s or 0.0, "s")
