"""An overcurrent device as the sweep and the proposer see it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, islice

from xlcoord.coordination.criteria import Criteria
from xlcoord.coordination.setting.choices import Choice, Listed
from xlcoord.coordination.sweep.guards import Disc, Guard, Reclosing, Sight, Stage, Stages
from xlcoord.coordination.sweep.worst import Ask
from xlcoord.core.checks import Check
from xlcoord.core.verdicts import blockers
from xlcoord.overcurrent.characteristic import Curve, Protection, RelayCurve
from xlcoord.overcurrent.checks.own import pickup_checks
from xlcoord.overcurrent.checks.pairs import checks_under
from xlcoord.overcurrent.intervals import interval
from xlcoord.overcurrent.node import Node
from xlcoord.overcurrent.proposing.choices import by_rule, choices
from xlcoord.overcurrent.proposing.dials import lowest_dial, with_dial
from xlcoord.overcurrent.proposing.relay import checks_of

_AT_ONCE_S = 0.1  # a stage delayed longer is graded by time
_MOST_OPTIONS, _MOST_RESHAPED = 8, 4
_WIDEST_RANGE, _USUAL_RANGE = 200, 40  # times the lowest dial, where a model gives no highest
_LOWEST_DIAL = 0.05  # taken for one that starts from nothing
_LEAST_STEP = 0.001


@dataclass(eq=False, kw_only=True)
class OvercurrentGuard(Listed):
    node: Node
    criteria: Criteria
    _intervals: dict[Guard, tuple[float, float]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        super().__post_init__()
        if existing := self.node.settings.get("existing"):
            self.existing = OvercurrentChoice(self, existing)
        if (unit := self.node.unit) and unit.dead_times_s:
            self.reclosing = Reclosing(*unit.shots, unit.dead_times_s)

    def choice(self, protection: Protection) -> "Choice":
        is_in_service = self.existing and protection == self.node.settings["existing"]
        return self.existing if self.existing and is_in_service else OvercurrentChoice(self, protection)

    def _curves(self, reshaped: bool = False) -> Iterator[RelayCurve]:
        """Its taps and instantaneous settings, on the curves that its row names or else on the others."""
        node, criteria, existing = self.node, self.criteria, self.node.settings.get("existing")
        assert node.unit
        if not reshaped and node.links and node.proposal and not node.is_held and node.proposal.relay:
            yield node.proposal.relay  # it suits the devices typed below it
        found = choices(node, criteria, existing.relay if existing else None)
        first = next(found)
        shapes = {first.shape, existing.clearing.shape if existing else first.shape}
        for curve in chain([first], found):
            if (curve.shape not in shapes) == reshaped and not blockers(
                pickup_checks(node, node.unit.protection(curve), criteria), self.accepted
            ):
                yield curve

    def options(self) -> list[Choice]:
        node, criteria = self.node, self.criteria
        curves = [*islice(self._curves(), _MOST_OPTIONS), *islice(self._curves(True), _MOST_RESHAPED)]
        curves.append(by_rule(node, criteria))
        *others, ruled = (with_dial(node, curve, lowest_dial(node, curve, criteria)) for curve in curves)
        others = list(dict.fromkeys(others))
        return [self.choice(each) for each in (others if others[-1:] == [ruled] else [*others, ruled])]

    def eased(self, choice: Choice) -> Choice:
        assert isinstance(choice, OvercurrentChoice) and self.node.unit
        existing, new = self.node.settings.get("existing"), choice.protection.relay
        if not (existing and (old := existing.relay) and new and old.shape == new.shape and old.dial > new.dial):
            return choice
        return self.choice(with_dial(self.node, new, min(old.dial, self.node.unit.dials_for(new.shape).most)))

    def outermost(self) -> Stages:
        return (self._widest,)

    @cached_property
    def _widest(self) -> Stage:
        node, stages = self.node, list(self.existing.stages if self.existing else ())
        if node.unit and self.is_free:
            existing = node.settings.get("existing")
            lowest = min(choices(node, self.criteria, existing and existing.relay), key=lambda each: each.pickup_a)
            stages += self.choice(node.unit.protection(lowest)).stages
        return min(stages, key=lambda each: each.sight.pickup_a)._replace(curve=stages[0].curve)

    def interval(self, primary: Guard) -> tuple[float, float]:
        if primary not in self._intervals:
            record, criteria = self.node.record, self.criteria
            self._intervals[primary] = (
                interval(primary.node, self.node, criteria)[:2]
                if isinstance(primary, OvercurrentGuard)
                else (
                    criteria.margin_s if record.margin_s is None else record.margin_s,
                    criteria.margin_factor if record.margin_factor is None else record.margin_factor,
                )
            )
        return self._intervals[primary]


@dataclass(eq=False)
class OvercurrentChoice(Choice):
    guard: OvercurrentGuard
    protection: Protection

    def _stages(self) -> Stages:
        """A fuse with no melting curve must at least wait with its clearing curve."""
        (clearing, waiting, fastest), relay, node = self.protection, self.protection.relay, self.guard.node
        timed, disc = "slow" if node.is_recloser else "time" if relay else "clearing", None
        if relay and node.unit and node.unit.reset_s:
            disc = Disc(node.unit.reset_s * (relay.dial + relay.shape.k), self.guard.criteria.disc_travel_percent / 100)
        found = [self._timed(timed, clearing)._replace(waits=waiting in (clearing, None), disc=disc)]
        if fastest and fastest is not clearing:
            first = self._timed("fast" if relay else "melting", fastest)
            found.append(first._replace(clears=False, waits=not found[0].waits))
        for index, (pickup_a, time_s) in enumerate(relay.stages if relay else ()):
            name = "instantaneous" if relay and relay.instantaneous_a and not index else "definite"
            found.append(
                Stage(name, Sight(self.guard.direction, pickup_a), time_s, is_instantaneous=time_s <= _AT_ONCE_S)
            )
        return tuple(found)

    def _timed(self, name: str, curve: Curve) -> Stage:
        alone = replace(curve, instantaneous_a=None, stage=None) if isinstance(curve, RelayCurve) else curve
        return Stage(name, Sight(self.guard.direction, curve.pickup_a), curve=alone)

    def checks(self) -> list[Check]:
        node, criteria = self.guard.node, self.guard.criteria
        checks = checks_of(node, self.protection, "proposed", criteria)
        if self is not self.guard.existing:
            checks += checks_under((link for link in node.backups if not link.up.is_free), self.protection, criteria)
        return checks

    @property
    def is_reshaped(self) -> bool:
        existing, unit = self.guard.node.settings.get("existing"), self.guard.node.unit
        return self.protection.clearing.shape not in (unit and unit.shape, existing and existing.clearing.shape)

    @property
    def is_extreme(self) -> bool:
        curve, unit = self.protection.relay, self.guard.node.unit
        assert curve and unit
        dials = unit.dials_for(curve.shape)
        return dials.most == math.inf and curve.dial > _USUAL_RANGE * max(dials.least, _LOWEST_DIAL)

    def mended(self, ask: Ask) -> Choice | None:
        node, curve = self.guard.node, self.protection.relay
        if curve is None or node.unit is None or ask.stage.curve is None or not ask.stage.clears:
            return None
        dials, k = node.unit.dials_for(curve.shape), curve.shape.k
        most = dials.most if dials.most < math.inf else _WIDEST_RANGE * max(dials.least, _LOWEST_DIAL)
        wanted = (curve.dial + k) * ask.stretch - k
        if not len(wanted := wanted[wanted <= most + 1e-9]):
            return None
        dials = dials if dials.step or dials.listed else dials._replace(step=_LEAST_STEP)
        dial = dials.fit(max(float(wanted.max()) - 1e-9, curve.dial + 1e-6), "up")
        slower = self.guard.choice(with_dial(node, curve, dial))
        if ask.topic == "race" and _failed(slower) > _failed(self):
            return None
        return slower if dial > curve.dial else None


def _failed(choice: Choice) -> int:
    return sum(check.outcome == "failed" for check in choice.checks())
