"""The three zones and their timers, by rule. Reaches are worked in primary ohms."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from xlcoord.core.results import Finding, Severity, Typed
from xlcoord.core.rounding import tidy
from xlcoord.core.text import Text
from xlcoord.distance.criteria import DistanceCriteria
from xlcoord.distance.infeed import infeed_factor
from xlcoord.distance.load import clear_of_load
from xlcoord.distance.setup import ByRule, Limit, Setup
from xlcoord.distance.surroundings import Beyond, worked_parts
from xlcoord.distance.zones import Setting, Zone

LEAST_ZONE2 = 1.2
SHORT_OF = 0.95  # of a limit, where a zone would otherwise pass it
ZONE1_WIDTH = 3.0  # the most resistive reach for its reactance
# The eastern 115 kV study's own criteria, and the utility's practice before it.
PRACTICES = {
    "recommended": {"zone2_factor": 1.2, "zone3_factor": 1.2, "zone3_s": 1.0},
    "older": {"zone2_factor": 1.0, "zone3_factor": 1.0, "zone3_s": 1.2},
}
_REVERSE_SHARE = 0.25  # of zone 1, for a reverse zone 3 that has no reach in service


class Apparent(NamedTuple):
    """How near and how far a relay sees the terminals of its line, where that differs from the line itself."""

    least_ohm: float
    most_ohm: float
    least_fault: Text
    most_fault: Text


class Next(NamedTuple):
    """What protects a next line."""

    zone1_factor: float
    is_judged: bool  # the sweep grades against it


def criterion(criteria: DistanceCriteria, key: str) -> float:
    return getattr(criteria, key) or PRACTICES[criteria.distance_practice][key]


def zone1_factor(setup: Setup, criteria: DistanceCriteria) -> float:
    return setup.relay.zone1_factor or criteria.zone1_factor


def by_rule(setup: Setup, seen: Apparent | None, onward: Mapping[Beyond, Next], criteria: DistanceCriteria) -> ByRule:
    return _Rules(setup, criteria).apply(seen, onward)


class _Rules:
    def __init__(self, setup: Setup, criteria: DistanceCriteria) -> None:
        self.setup, self.criteria, self.around, self.work = setup, criteria, setup.around, setup.work
        self.found = ByRule(Setting((), setup.k0))

    def _typed(self, key: str) -> Typed:
        return Typed(criterion(self.criteria, key), key)

    def _say(self, code: str, severity: Severity, message: Text) -> None:
        self.found.findings.append(Finding(code, severity, message, ("proposed",)))

    def _show(self, key: str, ohm: float) -> None:
        self.setup.values[key] = ohm / self.setup.to_primary

    def _past(
        self, label: Text, symbol: str, beyond: Beyond, share: Typed | float, times: Typed | None = None
    ) -> float:
        """From the relay to a share of a next line."""
        ohm = abs(beyond.start_ohm + (share.value if isinstance(share, Typed) else share) * beyond.ohm)
        parts: dict[str, float | Typed] = (
            {"R_L": beyond.start_ohm.real, "X_L": beyond.start_ohm.imag} if beyond.start_ohm != self.around.ohm else {}
        )
        parts["R_N"], parts["X_N"] = worked_parts(beyond.ohm, beyond.element)
        formula = "sqrt((R_L + s * R_N)**2 + (X_L + s * X_N)**2)"
        if times:
            return self.work.step(label, symbol, f"f * {formula}", times.value * ohm, "Ω", s=share, f=times, **parts)
        return self.work.step(label, symbol, formula, ohm, "Ω", s=share, **parts)

    def apply(self, seen: Apparent | None, onward: Mapping[Beyond, Next]) -> ByRule:
        setup, criteria, work = self.setup, self.criteria, self.work
        factor = Typed(criteria.resistive_factor, "resistive_factor")
        label, load_ohm = Text("distance.resistive_reach"), setup.load.ohm
        resistive_ohm = work.step(label, "R_r", "f * Z_load", factor.value * load_ohm, "Ω", f=factor)
        zone1_ohm = self._zone1(seen)
        self.found.transformer_limit = self._transformer_limit()
        zone2_ohm, zone2_s = self._zone2(seen, onward)
        direction = self.around.ohm / abs(self.around.ohm)

        def zone(number: int, ohm: float, time_s: float) -> Zone:
            return Zone(number, ohm * direction, time_s, setup.is_mho, None if setup.is_mho else resistive_ohm)

        zone3_s = max(criterion(criteria, "zone3_s"), tidy(zone2_s + criteria.zone2_s))
        third = zone(3, zone3_ohm := self._zone3(zone2_ohm, zone(3, 1.0, 0.0)), zone3_s)
        self.found.worked_ohm = {"Z_1": zone1_ohm, "Z_2": zone2_ohm, "Z_3": zone3_ohm, "R_r": resistive_ohm}
        if setup.relay.zone3_direction == "reverse":
            in_service = setup.existing and setup.existing.zone(3)
            third = zone(3, abs(in_service.reach) if in_service else _REVERSE_SHARE * zone1_ohm, zone3_s)
            third = replace(third, is_reverse=True)
        zones = [zone(1, zone1_ohm, 0.0), zone(2, zone2_ohm, zone2_s), third]
        if setup.scenario and not setup.is_mho:
            zones[0] = replace(zones[0], resistive_ohm=min(resistive_ohm, ZONE1_WIDTH * zones[0].top_ohm))
        if setup.load.is_prc023:  # zone 2 must cover the line even so, and then fails
            clear = [clear_of_load(each, setup.load) for each in zones]
            least = zones[1].scaled(self.found.least_zone2_ohm / zone2_ohm)
            zones[1] = max(
                clear[1], replace(least, resistive_ohm=clear[1].resistive_ohm), key=lambda each: abs(each.reach)
            )
            zones[0], zones[2] = clear[0], clear[2]
            if not third.is_reverse and abs(zones[2].reach) < abs(zones[1].reach):
                zones[2] = replace(zones[2], reach=zones[1].reach)
        self.found.setting = Setting(tuple(zones), setup.k0).nested()
        return self.found

    def _zone1(self, seen: Apparent | None) -> float:
        nearest, factor = self.around.protected.terminals[0], zone1_factor(self.setup, self.criteria)
        ohm, symbol = abs(nearest.ohm), "Z_L"
        if seen and seen.least_ohm < ohm * (1 - 1e-6):
            symbol, ohm = (
                "Z_near",
                self.work.found(Text("distance.least_apparent", fault=seen.least_fault), "Z_near", seen.least_ohm, "Ω"),
            )
        elif nearest is not self.around.far:
            symbol, ohm = "Z_near", self.work.found(Text("distance.to_nearest_terminal"), "Z_near", ohm, "Ω")
        typed = Typed(factor, "zone1_factor")
        return self.work.step(Text("distance.zone", zone=1), "Z_1", f"f * {symbol}", factor * ohm, "Ω", f=typed)

    def _transformer_limit(self) -> Limit | None:
        """Of the transformers at one bus in parallel; where they stand at several, the nearest limit."""
        banks: dict[complex, list[Beyond]] = defaultdict(list)
        for each in self.around.transformers:
            banks[each.start_ohm].append(each)
        share, work = self._typed("transformer_factor"), self.work
        parallel = {start: 1 / sum(1 / max(each.ohm.imag, 1e-9) for each in bank) for start, bank in banks.items()}
        limits = {start: abs(start + 1j * share.value * ohm) for start, ohm in parallel.items()}
        if not limits:
            return None
        start = min(limits, key=limits.__getitem__)
        for index, each in enumerate(banks[start], 1):
            work.given(
                Text("distance.transformer_reactance", name=each.element.name), f"X_T{index}", each.ohm.imag, "Ω"
            )
        inverses = " + ".join(f"1 / X_T{index + 1}" for index in range(len(banks[start])))
        work.step(Text("distance.far_transformers_parallel"), "X_T", f"1 / ({inverses})", parallel[start], "Ω")
        cause = Text("distance.reach_allowed_into_transformers")
        own = {"R_L": start.real, "X_L": start.imag} if start != self.around.ohm else {}
        formula = "sqrt(R_L**2 + (X_L + s * X_T)**2)"
        ohm = work.step(Text("distance.limit", cause=cause), "Z_tr", formula, limits[start], "Ω", s=share, **own)
        self._show("transformer_limit_ohm", ohm)
        return Limit(ohm, "Z_tr", cause)

    def _zone2(self, seen: Apparent | None, onward: Mapping[Beyond, Next]) -> tuple[float, float]:
        around, work, criteria = self.around, self.work, self.criteria
        factor, symbol, line_ohm = self._typed("zone2_factor"), "Z_L", abs(around.ohm)
        if not around.lines:
            factor = factor._replace(value=max(LEAST_ZONE2, factor.value))
        if seen and seen.most_ohm > line_ohm * (1 + 1e-6):
            label = Text("distance.greatest_apparent", fault=seen.most_fault)
            symbol, line_ohm = "Z_far", work.found(label, "Z_far", seen.most_ohm, "Ω")
        label = Text("distance.zone_2_least")
        least = reach = work.step(label, "Z_2min", f"f * {symbol}", factor.value * line_ohm, "Ω", f=factor)
        self.found.least_zone2_ohm, formula = least, "Z_2min"
        limits = [*filter(None, [self.found.transformer_limit])]
        unjudged_ohm = [each.ohm for each in limits]
        if around.lines:
            ends = {each: abs(each.start_ohm + onward[each].zone1_factor * each.ohm) for each in around.lines}
            unjudged_ohm += [ohm for each, ohm in ends.items() if not onward[each].is_judged]
            first = min(ends, key=ends.__getitem__)
            cause = Text("distance.end_of_zone_1", name=first.element.name)
            label = Text("distance.limit_no_infeed", cause=cause)
            limits.append(Limit(self._past(label, "Z_next", first, onward[first].zone1_factor), "Z_next", cause))
            infeed = work.given(
                Text("distance.infeed_factor"), "k", infeed_factor(self.setup, criteria), "", "infeed_factor"
            )
            share = self._typed("zone2_next_factor")
            share_value = work.step(Text("distance.zone_2_share_seen"), "s_2", "f * k", share.value * infeed, f=share)
            label = Text("distance.zone_2_into_next", name=around.lines[0].element.name)
            wanted, limit = (
                self._past(label, "Z_2in", around.lines[0], share_value),
                min(limits, key=lambda each: each.ohm),
            )
            self._show("zone2_infeed_ohm", wanted)
            bound = ("Z_2in", wanted) if wanted < limit.ohm else (f"{SHORT_OF} * {limit.symbol}", SHORT_OF * limit.ohm)
            formula, reach = f"max(Z_2min, {bound[0]})", max(least, bound[1])
            if least <= limit.ohm < wanted:
                excess = round(100 * (wanted / limit.ohm - 1), 1)
                self._say(
                    "zone-limited", "warning", Text("distance.zone_2_held_short", cause=limit.cause, excess=excess)
                )
        time_s = criteria.zone2_s * (2 if min(unjudged_ohm, default=math.inf) < reach else 1)
        if self.setup.scenario and time_s > criteria.zone2_s:
            self._say(
                "zone-overlap", "note", Text("distance.zone_2_waits_for_unlisted", time=time_s, usual=criteria.zone2_s)
            )
        return work.step(Text("distance.zone", zone=2), "Z_2", formula, reach, "Ω"), time_s

    def _load_limit(self, unit: Zone) -> Limit | None:
        load, label, cause = self.setup.load, Text("distance.limit_load"), Text("distance.the_load")
        if load.is_blinded or (load.is_prc023 and not unit.is_mho):
            return None
        if load.is_prc023:
            return Limit(
                self.work.found(label, "Z_ld", abs(clear_of_load(unit.scaled(1e6), load).reach), "Ω"), "Z_ld", cause
            )
        factor = self._typed("load_reach_factor")
        return Limit(self.work.step(label, "Z_ld", "f * Z_load", factor.value * load.ohm, "Ω", f=factor), "Z_ld", cause)

    def _zone3(self, zone2_ohm: float, unit: Zone) -> float:
        around, transformers = self.around, self.found.transformer_limit
        if self.setup.relay.zone3_direction == "reverse":
            return 0.0
        limits = [*filter(None, [self._load_limit(unit), transformers])]
        symbols, wanted = [each.symbol for each in limits], transformers.ohm if transformers else zone2_ohm
        if around.lines:
            backed = around.lines[0 if self.criteria.distance_practice == "older" else -1]
            label = Text("distance.zone_3_over_next", name=backed.element.name)
            self._show(
                "zone3_adjacent_ohm", wanted := self._past(label, "Z_3adj", backed, 1.0, self._typed("zone3_factor"))
            )
            symbols.append("Z_3adj")
        elif not transformers:
            symbols.append("Z_2")
            self._say("zone-limited", "note", Text("distance.nothing_beyond"))
        limit = min(limits, key=lambda each: each.ohm, default=None)
        if limit and limit.ohm < wanted:
            wanted, message = limit.ohm, Text("distance.zone_3_held", cause=limit.cause)
            is_load = limit is not transformers
            self._say("load-encroachment" if is_load else "zone-limited", "warning" if is_load else "note", message)
        least = f"min({', '.join(symbols)})" if len(symbols) > 1 else symbols[0]
        return self.work.step(Text("distance.zone", zone=3), "Z_3", f"max(Z_2, {least})", max(zone2_ohm, wanted), "Ω")
