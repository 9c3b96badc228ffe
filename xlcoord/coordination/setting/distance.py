"""A distance relay as the sweep and the proposer see it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from xlcoord.coordination.criteria import Criteria
from xlcoord.coordination.setting.choices import Choice, Listed
from xlcoord.coordination.sweep.guards import FORWARD, REVERSE, Guard, Sight, Stage, Stages
from xlcoord.coordination.sweep.worst import TOLERANCE, Ask
from xlcoord.core.checks import Check
from xlcoord.core.rounding import tidy
from xlcoord.core.text import Text
from xlcoord.distance.checks import own_checks
from xlcoord.distance.reaches import SHORT_OF, ZONE1_WIDTH, criterion, zone1_factor
from xlcoord.distance.setup import Setup
from xlcoord.distance.zones import Setting, Zone
from xlcoord.overcurrent.checks.rules import SLOW

LEAST_CURRENT = 0.05  # of the CT's rating, under which a distance relay measures nothing
_LONGEST_S = 5.0
_CHOICES_KEPT = 8
_NARROWEST = 0.2  # of the line's impedance: the least resistive reach proposed
_SLIVERS = {2: 0.2, 3: 0.5}  # by zone, of the resistive reach of the one inside it
_SHORTEST = 0.1  # of the line: the least zone 1


@dataclass(eq=False, kw_only=True)
class DistanceGuard(Listed):
    setup: Setup
    criteria: Criteria

    def __post_init__(self) -> None:
        super().__post_init__()
        self.completed = lru_cache(_CHOICES_KEPT)(self._completed)  # the same choice keeps its checks and judgements
        if self.setup.existing:
            self.existing = DistanceChoice(self, self.setup.existing, is_from_rule=False)

    def kept(self) -> Choice | None:
        return self.existing if self.setup.existing and len(self.setup.existing.zones) == 3 else None

    @cached_property
    def ruled(self) -> "DistanceChoice":
        return DistanceChoice(self, self.setup.rule.setting, is_from_rule=True)

    def options(self) -> list[Choice]:
        """Where only zone 3 is not typed, the first is the settings in service with the rule's zone 3."""
        existing = self.setup.existing
        if not (self.criteria.keeps_sound and existing and [each.number for each in existing.zones] == [1, 2]):
            return [self.ruled]
        second, third = existing.zones[1], self.ruled.setting.zones[2]
        if not third.is_reverse:
            time_s = max(third.time_s, tidy(second.time_s + self.criteria.zone2_s))
            third = replace(third, reach=max(third.reach, second.reach, key=abs), time_s=time_s)
        return [self.completed((*existing.zones, third), False), self.ruled]

    def _completed(self, zones: tuple[Zone, ...], is_from_rule: bool) -> "DistanceChoice":
        """A sheet gives every setting, so the resistive reaches not typed are now the rule's, and K0 the line's."""
        pairs = zip(zones, self.ruled.setting.zones, strict=True)
        whole = tuple(replace(each, resistive_ohm=each.resistive_ohm or ruled.resistive_ohm) for each, ruled in pairs)
        return DistanceChoice(self, Setting(whole, self.setup.k0), is_from_rule)

    def outermost(self) -> Stages:
        return (*self.ruled.stages, *(self.existing.stages if self.existing else ()))

    def looks(self, is_forward: bool) -> bool:
        return is_forward or self.setup.relay.zone3_direction == "reverse"

    def interval(self, primary: Guard) -> tuple[float, float]:
        return self.criteria.margin_s, self.criteria.margin_factor

    def stage(self, zone: Zone, k0: complex | None) -> Stage:
        assert self.setup.relay.ct_ratio
        direction, least_a = REVERSE if zone.is_reverse else FORWARD, LEAST_CURRENT * self.setup.relay.ct_ratio.primary
        sight = Sight(direction, least_a, replace(zone, time_s=0.0), k0 or 0j, self.setup.load.blinder_ohm)
        return Stage(f"zone {zone.number}", sight, zone.time_s, is_instantaneous=zone.number == 1)


@dataclass(eq=False)
class DistanceChoice(Choice):
    guard: DistanceGuard
    setting: Setting
    is_from_rule: bool

    def _stages(self) -> Stages:
        return tuple(self.guard.stage(zone, self.setting.k0) for zone in self.setting.zones)

    @cached_property
    def _checks(self) -> list[Check]:
        checks, most_s = (
            own_checks(self.guard.setup, self.setting, self.guard.criteria),
            self.guard.criteria.slowest_at_max_s,
        )
        if second := self.setting.zone(2):
            checks.append(
                SLOW.at_most(second.time_s, most_s, "s", Text("distance.zone_2_slow", time=second.time_s, most=most_s))
            )
        return checks

    def checks(self) -> list[Check]:
        return self._checks

    def tidied(self) -> Choice | None:
        """Not where zone 2 is a sliver: zone 1 is then all that covers the line against resistive faults."""
        nested, (first, second, _) = self.setting.nested(), self.setting.zones
        if nested is self.setting or (second.resistive_ohm or 0.0) < _SLIVERS[2] * (first.resistive_ohm or 0.0):
            return None
        return DistanceChoice(self.guard, nested, self.is_from_rule)

    def _zone(self, ask: Ask) -> Zone:
        assert ask.stage.sight.zone
        return self.setting.zones[ask.stage.sight.zone.number - 1]

    def _can_narrow(self, zone: Zone, ask: Ask) -> bool:
        return ask.is_resistive and (zone.resistive_ohm or 0.0) > _NARROWEST * abs(self.guard.setup.around.ohm)

    def _least_ohm(self, zone: Zone) -> float:
        setup = self.guard.setup
        if zone.number == 2:
            return setup.rule.least_zone2_ohm
        return _SHORTEST * abs(setup.around.ohm) if zone.is_reverse else abs(self.setting.zones[1].reach)

    def _can_shorten(self, zone: Zone, ask: Ask) -> bool:
        """Zone 2 gives up reach sooner than time. Zone 3 is a backup, and gives it up only where no time serves."""
        is_willing = zone.number == 2 or (zone.number == 3 and not self._slower(zone, ask))
        return is_willing and abs(zone.reach) > self._least_ohm(zone) * (1 + TOLERANCE)

    def may_narrow(self, ask: Ask) -> bool:
        zone = self._zone(ask)
        return ask.topic == "margin" and (self._can_narrow(zone, ask) or self._can_shorten(zone, ask))

    def mended(self, ask: Ask) -> Choice | None:
        zone = self._zone(ask)
        smaller = self._smaller(zone, ask.ohms.tolist(), ask) if ask.ohms is not None and ask.topic != "race" else None
        if not (mended := smaller or self._slower(zone, ask)):
            return None
        setting = self.setting.with_zone(mended)
        _, second, third = setting.zones
        if not third.is_reverse and not smaller:
            setting = setting.with_zone(
                replace(third, time_s=max(third.time_s, tidy(second.time_s + self.guard.criteria.zone2_s)))
            )
        return self.guard.completed(setting.zones, self.is_from_rule)

    def _smaller(self, zone: Zone, ohms: list[complex], ask: Ask) -> Zone | None:
        """Clear of the faults: by its resistive reach where they have resistance, else by its reach."""
        setup = self.guard.setup
        if self._can_narrow(zone, ask):
            ohm = SHORT_OF * min(map(zone.sideways_ohm, ohms))
            if self._would_sooner_wait(zone, ohm, ask):
                return None
            return replace(zone, resistive_ohm=max(ohm, _NARROWEST * abs(setup.around.ohm)))
        share = min(map(replace(zone, resistive_ohm=None).share, ohms))
        if share == math.inf:  # at the relay itself, where no reach is short enough
            return None
        if zone.number == 1:
            shorter = zone.scaled(share * (SHORT_OF if ask.is_resistive else zone1_factor(setup, self.guard.criteria)))
            width_ohm = zone.resistive_ohm and min(zone.resistive_ohm, ZONE1_WIDTH * shorter.top_ohm)
            is_useful = share > 0 and abs(shorter.reach) >= _SHORTEST * abs(setup.around.protected.terminals[0].ohm)
            return replace(shorter, resistive_ohm=width_ohm) if is_useful else None
        least = self._least_ohm(zone) / abs(zone.reach)
        is_clear = share > least * (1 + TOLERANCE)
        return zone.scaled(max(least, SHORT_OF * share)) if is_clear and self._can_shorten(zone, ask) else None

    def _would_sooner_wait(self, zone: Zone, resistive_ohm: float, ask: Ask) -> bool:
        """Than be left a sliver beside the zone inside it."""
        if zone.number == 1 or zone.is_reverse:
            return False
        criteria, inner = self.guard.criteria, self.setting.zones[zone.number - 2]
        most_s = 2 * criteria.zone2_s if zone.number == 2 else criteria.slowest_backup_s
        is_sliver = resistive_ohm < _SLIVERS[zone.number] * (inner.resistive_ohm or 0.0)
        return is_sliver and bool((slower := self._slower(zone, ask)) and slower.time_s <= most_s)

    def _slower(self, zone: Zone, ask: Ask) -> Zone | None:
        most_s = self.guard.criteria.slowest_backup_s if ask.topic == "race" else _LONGEST_S
        wanted_s = max(zone.time_s, 1e-9) * ask.stretch
        times_s = [self._next_step_s(zone, each) for each in set(wanted_s[wanted_s <= most_s].tolist())]
        time_s = max((each for each in times_s if each <= most_s), default=None)
        return replace(zone, time_s=time_s) if time_s else None

    def _next_step_s(self, zone: Zone, wanted_s: float) -> float:
        """Zone 3 counts its steps from its first time or from zone 2's, so that it ends the same whichever of the
        two zones is raised first."""
        criteria, existing, starts_s = self.guard.criteria, self.guard.setup.existing, [zone.time_s]
        if zone.number == 3:
            kept = existing.zone(3) if existing and not self.is_from_rule else None
            starts_s = [kept.time_s if kept else criterion(criteria, "zone3_s"), self.setting.zones[1].time_s]
        least_s, step_s = max(wanted_s, zone.time_s + 10 * TOLERANCE), criteria.zone2_s
        return min(tidy(each + step_s * math.ceil((least_s - each - TOLERANCE) / step_s)) for each in starts_s)
