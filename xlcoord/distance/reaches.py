"""Propose the three zones and their timers. Reaches are worked in primary ohms."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from xlcoord.core.text import Text
from xlcoord.core.working import Working
from xlcoord.distance.criteria import DistanceCriteria
from xlcoord.distance.records import DistanceRelay
from xlcoord.distance.surroundings import Beyond, Surroundings

LEAST_ZONE2 = 1.2
# The eastern 115 kV study's own criteria, and the utility's practice before it.
PRACTICES = {
    "recommended": {"zone2_factor": 1.2, "zone3_factor": 1.2, "zone3_s": 1.0},
    "older": {"zone2_factor": 1.0, "zone3_factor": 1.0, "zone3_s": 1.2},
}
_SHORT_OF = 0.95  # of a limit, where zone 2 would otherwise pass it
_STARTING = (1.3, 2.0)  # of the older practice: times zone 3, and seconds
_CT_OVERLOAD, _CONDUCTOR_OVERLOAD = 1.2, 1.3


class Limit(NamedTuple):
    ohm: float
    symbol: str
    cause: Text


@dataclass
class Zones:
    reaches_ohm: list[float] = field(default_factory=list)
    times_s: list[float] = field(default_factory=list)
    line_limit: Limit | None = None
    transformer_limit: Limit | None = None
    load_ohm: float = 0.0
    resistive_ohm: float = 0.0
    candidates: dict[str, float] = field(default_factory=dict)
    starting: tuple[float, float] | None = None

    @property
    def zone2_limit(self) -> Limit | None:
        return min(filter(None, (self.line_limit, self.transformer_limit)), key=lambda limit: limit.ohm, default=None)


def criterion(settings: DistanceCriteria, key: str) -> float:
    return getattr(settings, key) or PRACTICES[settings.distance_practice][key]


def record_parts(work: Working, label: Text, suffix: str, ohm: complex) -> None:
    work.given(Text("distance.name_resistance", name=label), f"R_{suffix}", ohm.real, "Ω")
    work.given(Text("distance.name_reactance", name=label), f"X_{suffix}", ohm.imag, "Ω")


def _past_line(factor: str, suffix: str) -> str:
    return f"sqrt((R_L + {factor}R_{suffix})**2 + (X_L + {factor}X_{suffix})**2)"


def propose(
    relay: DistanceRelay,
    around: Surroundings,
    infeed: float,
    next_zone1: dict[Beyond, float],
    settings: DistanceCriteria,
    work: Working,
) -> Zones:
    zones, line = Zones(), around.ohm
    factor = relay.zone1_factor or settings.zone1_factor
    zones.reaches_ohm.append(work.step(Text("distance.zone_1"), "Z_1", f"{factor} * Z_L", factor * abs(line), "Ω"))
    _find_load(relay, around, zones, settings, work)
    if around.lines:
        nearest = around.lines[0]
        record_parts(work, Text("distance.shortest_next_line", name=nearest.element.name), "S", nearest.ohm)
        first = min(around.lines, key=lambda beyond: abs(line + next_zone1[beyond] * beyond.ohm))
        if first is not nearest:
            record_parts(work, Text("distance.next_line", name=first.element.name), "N", first.ohm)
        cause = Text("distance.end_zone_1", name=first.element.name)
        label = Text("distance.limit_no_infeed", cause=cause)
        formula = _past_line(f"{next_zone1[first]} * ", "S" if first is nearest else "N")
        zones.line_limit = Limit(
            work.step(label, "Z_next", formula, abs(line + next_zone1[first] * first.ohm), "Ω"), "Z_next", cause
        )
    if around.transformers:
        zones.transformer_limit = _transformer_limit(around, settings, work)
        zones.candidates["transformer_limit_ohm"] = zones.transformer_limit.ohm
    _zone2(around, infeed, zones, settings, work)
    _zone3(around, zones, settings, work)
    return zones


def _find_load(
    relay: DistanceRelay, around: Surroundings, zones: Zones, settings: DistanceCriteria, work: Working
) -> None:
    assert relay.ct_ratio
    limits = {f"{_CT_OVERLOAD} * {relay.ct_ratio.primary:g}": _CT_OVERLOAD * relay.ct_ratio.primary}
    if relay.rating_a:
        limits[f"{_CONDUCTOR_OVERLOAD} * {relay.rating_a:g}"] = _CONDUCTOR_OVERLOAD * relay.rating_a
    if relay.max_load_a and relay.max_load_a > min(limits.values()):
        message = Text("distance.load_more_ct_conductor")
        work.warn("load-above-rating", message(load=relay.max_load_a, limit=min(limits.values())))
    if relay.max_load_a:
        limits[f"{relay.max_load_a:g}"] = relay.max_load_a
    else:
        work.assume(Text("distance.no_maximum_load_typed"))
    formula = f"min({', '.join(limits)})" if len(limits) > 1 else next(iter(limits))
    load_a = work.step(Text("distance.largest_load_ct_conductor"), "I_load", formula, min(limits.values()), "A")
    volts = 1000 * around.kv * settings.load_voltage_factor
    formula = f"{settings.load_voltage_factor} * {1000 * around.kv:g} / (sqrt(3) * I_load)"
    zones.load_ohm = work.step(
        Text("distance.least_load_impedance"), "Z_load", formula, volts / (math.sqrt(3) * load_a), "Ω"
    )
    factor = settings.resistive_factor
    zones.resistive_ohm = work.step(
        Text("distance.resistive_reach_reaches"), "R_r", f"{factor} * Z_load", factor * zones.load_ohm, "Ω"
    )


def _transformer_limit(around: Surroundings, settings: DistanceCriteria, work: Working) -> Limit:
    for index, beyond in enumerate(around.transformers, 1):
        work.given(
            Text("distance.transformer_reactance", name=beyond.element.name), f"X_T{index}", beyond.ohm.imag, "Ω"
        )
    inverses = " + ".join(f"1 / X_T{index + 1}" for index in range(len(around.transformers)))
    parallel = 1 / sum(1 / max(beyond.ohm.imag, 1e-9) for beyond in around.transformers)
    work.step(Text("distance.far_transformers_parallel"), "X_T", f"1 / ({inverses})", parallel, "Ω")
    share, cause = (settings.transformer_factor, Text("distance.reach_allowed_into_far"))
    label = Text("distance.limit_cause", cause=cause)
    return Limit(
        work.step(
            label, "Z_tr", f"sqrt(R_L**2 + (X_L + {share} * X_T)**2)", abs(around.ohm + 1j * share * parallel), "Ω"
        ),
        "Z_tr",
        cause,
    )


def _zone2(around: Surroundings, infeed: float, zones: Zones, settings: DistanceCriteria, work: Working) -> None:
    line = around.ohm
    factor = (
        criterion(settings, "zone2_factor") if around.lines else max(LEAST_ZONE2, criterion(settings, "zone2_factor"))
    )
    least = reach = work.step(Text("distance.zone_2_least"), "Z_2min", f"{factor} * Z_L", factor * abs(line), "Ω")
    formula, time_s, limit = "Z_2min", settings.zone2_s, zones.zone2_limit
    if around.lines:
        share = settings.zone2_next_factor
        work.given(Text("distance.infeed_factor"), "k", infeed)
        label = Text("distance.zone_2_into_next")
        wanted = work.step(
            label, "Z_2in", _past_line(f"{share} * k * ", "S"), abs(line + share * infeed * around.lines[0].ohm), "Ω"
        )
        zones.candidates["zone2_infeed_ohm"] = wanted
        assert limit
        bound, bound_ohm = (
            ("Z_2in", wanted) if wanted < limit.ohm else (f"{_SHORT_OF} * {limit.symbol}", _SHORT_OF * limit.ohm)
        )
        formula, reach = f"max(Z_2min, {bound})", max(least, bound_ohm)
        if least <= limit.ohm < wanted:
            message = Text("distance.zone_2_held_short")
            work.warn("zone-limited", message(cause=limit.cause, excess=round(100 * (wanted / limit.ohm - 1), 1)))
    if limit and limit.ohm < least:
        time_s *= 2
        message = Text("distance.proposed_zone_2_must")
        work.warn("zone-overlap", message(percent=100 * factor, cause=limit.cause, time=time_s, usual=settings.zone2_s))
    zones.reaches_ohm.append(work.step(Text("distance.zone_2"), "Z_2", formula, reach, "Ω"))
    zones.times_s = [0.0, time_s, max(criterion(settings, "zone3_s"), time_s + settings.zone2_s)]


def _zone3(around: Surroundings, zones: Zones, settings: DistanceCriteria, work: Working) -> None:
    older, factor, zone2 = (
        settings.distance_practice == "older",
        criterion(settings, "zone3_factor"),
        zones.reaches_ohm[1],
    )
    label = Text("distance.limit_load")
    load = Limit(
        work.step(
            label, "Z_ld", f"{settings.load_reach_factor} * Z_load", settings.load_reach_factor * zones.load_ohm, "Ω"
        ),
        "Z_ld",
        Text("distance.the_load"),
    )
    limits = [load, *filter(None, [zones.transformer_limit])]
    symbols = [limit.symbol for limit in limits]
    wanted = zones.transformer_limit.ohm if zones.transformer_limit else zone2
    if around.lines:
        backed = around.lines[0 if older else -1]
        record_parts(work, Text("distance.line_backed_up", name=backed.element.name), "B", backed.ohm)
        label = Text("distance.zone_3_over_next")
        wanted = zones.candidates["zone3_adjacent_ohm"] = work.step(
            label, "Z_3adj", f"{factor} * {_past_line('', 'B')}", factor * abs(around.ohm + backed.ohm), "Ω"
        )
        symbols.append("Z_3adj")
    elif not around.transformers:
        symbols.append("Z_2")
        work.note("zone-limited", Text("distance.nothing_listed_beyond_far"))
    limit = min(limits, key=lambda each: each.ohm)
    reach = work.step(
        Text("distance.zone_3"), "Z_3", f"max(Z_2, min({', '.join(symbols)}))", max(zone2, min(wanted, limit.ohm)), "Ω"
    )
    zones.reaches_ohm.append(reach)
    if load.ohm < zone2:
        message = Text("distance.proposed_zone_2_least")
        work.fail("load-encroachment", message(percent=round(100 * zone2 / zones.load_ohm)))
    elif limit.ohm < wanted:
        message = Text("distance.zone_3_held_not")
        work.find(
            "load-encroachment" if limit is load else "zone-limited",
            "warning" if limit is load else "note",
            message(cause=limit.cause),
        )
    if older:
        zones.starting = (
            work.step(Text("distance.starting"), "Z_start", f"{_STARTING[0]} * Z_3", _STARTING[0] * reach, "Ω"),
            _STARTING[1],
        )
