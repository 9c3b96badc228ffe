"""The checks that depend on what devices see, whatever their times: sensitivity, reach and backup cover."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from xlcoord.coordination.sweep.arrays import by_run
from xlcoord.coordination.sweep.feed import GROUND, THREE_PHASE
from xlcoord.coordination.sweep.guards import Guard
from xlcoord.coordination.sweep.trial import END, Trial
from xlcoord.coordination.sweep.worst import TOLERANCE, Act, Ask, Fault, Outcome, Topic, Worst
from xlcoord.network.model import Flags, Indices, Phasors, Reals
from xlcoord.overcurrent.criteria import OvercurrentCriteria

_COVERS: tuple[Topic, ...] = ("cover", "least-cover")
_UNFED = 1e4  # a pickup over the current, where that is only noise


class Duties:
    """[F, primary guard] What each owes a fault, judged with the other primaries open."""

    def __init__(self, trial: Trial) -> None:
        watch, measured, ohm = trial.watch, trial.measured, trial.faults.ohm[:, None]
        guards, site = watch.guards[: watch.primary_count], watch.place.site
        alone, each = watch.alone[watch.breaker_of], np.arange(watch.primary_count)
        self.fed, strong, self.sole = (
            part[alone, :, each].T for part in (measured.fed, measured.strong, measured.sole)
        )
        self.weak = ~strong & ~measured.sole[0] & (self.fed | (measured.fed[0] & ~measured.sourced[0]))
        self.on_line = np.array([site in guard.own_line for guard in guards])
        # With no device at the far end of a ring, a directional element bounds the faults behind it too.
        direction = np.array([guard.direction for guard in guards])
        is_facing = self.on_line | (direction == 0) | ((direction > 0) == measured.forward[alone, :, each].T)
        self.sole = self.sole & is_facing
        near = self.on_line | np.array([site in guard.terminals for guard in guards])
        by_current = np.array([guard.sense in ("phase", "ground") for guard in guards])
        # An end that never opens may starve it, or leave a farther breaker to feed the fault the long way round.
        # Neither is failed for that.
        is_bypassed = np.array([each.is_bypassed for each in watch.place.primaries])[watch.breaker_of]
        is_relieved = (measured.strong[0] & is_bypassed).any(axis=1, keepdims=True)
        self.sole = self.sole & (near | is_bypassed | ~is_relieved)
        near &= ~(by_current & is_bypassed)
        # Past an end with no device, a fault is an overcurrent breaker's only if nothing else can feed it.
        self.answers = (near | (by_current & self.sole)) & (self.fed | ~watch.is_ground_guard[each])
        reached = np.where(by_current, self.sole | (near & (ohm == 0)), self.on_line)
        self.owes = reached & (ohm <= watch.fault_ohm) & self.fed & ~self.weak


def zone_ohms(trial: Trial, stage: int, states: Indices, faults: Indices) -> Phasors:
    stages, (rows, whole) = np.array([stage]), trial.standing_for(faults)
    readings = trial.watch.feed.read(whole, states[rows], np.full(len(rows), trial.bank.column[stage]))
    return trial.bank.ohms(readings, stages, slice(None))[:, 0]


class Sights:
    def __init__(self, trial: Trial, shares: Reals, criteria: OvercurrentCriteria) -> None:
        self.trial, self.watch, self.bank, self.shares = trial, trial.watch, trial.bank, shares
        self.duties, self.criteria = Duties(trial), criteria
        self.is_solid, self.asks = trial.faults.ohm == 0, list[Ask]()

    def outcome(self) -> Outcome:
        found = [*self._overreach(), *self._cover(), *self._lacks()]
        for index, guard in enumerate(self.watch.guards[: self.watch.primary_count]):
            if guard.sense != "differential" and self._is_known[index]:
                found += self._zone2(index, guard) if guard.sense == "distance" else self._sensitivity(index, guard)
                found += self._feeds(index, guard)
        return Outcome(found, self.asks)

    @cached_property
    def _is_known(self) -> Flags:
        return np.array([bool(self.bank.stages[start].name) for start in self.bank.starts])

    def _worst(
        self, topic: Topic, spare: float, state: int, fault: int, own: Act, value: float = 0.0, subject: str = ""
    ) -> Worst:
        at = Fault.of(self.watch, self.trial.faults, int(fault), state)
        return Worst(topic, float(spare), at, own, None, float(value), subject)

    def _overreach(self) -> Iterator[Worst]:
        for index, stage in enumerate(self.bank.stages):
            guard, zone = self.watch.guards[self.bank.owner[index]], stage.sight.zone
            if not stage.is_instantaneous or self.watch.place.site in guard.instant_reach:
                continue
            most_ohm = self.watch.fault_ohm if zone is None else np.inf if zone.is_mho or zone.resistive_ohm else 0.0
            shares = np.where(self.trial.faults.ohm <= most_ohm, self.shares[..., index], np.inf)
            picked = self.trial.measured.picked[..., index] & np.isfinite(shares)
            is_resistive = bool(zone and picked.any()) and not picked[:, self.is_solid].any()
            if zone and not is_resistive:
                shares[:, ~self.is_solid] = np.inf
            state, fault = divmod(int(shares.round(9).argmin()), shares.shape[1])
            if np.isfinite(share := shares[state, fault]):
                spare = share - (1 + 2 * TOLERANCE if zone else self.criteria.instantaneous_least_factor)
                yield self._worst("overreach", spare, state, fault, Act(guard, stage, stage.time_s), share)
            if zone and picked.any():
                ohms = zone_ohms(self.trial, index, *np.nonzero(picked & np.isfinite(shares)))
                self.asks.append(Ask("overreach", guard, stage, np.empty(0), [], is_resistive, ohms))

    def _sensitivity(self, index: int, guard: Guard) -> Iterator[Worst]:
        watch, bank = self.watch, self.bank
        mates = np.flatnonzero(watch.breaker_of == watch.breaker_of[index])
        owed, state = self.duties.owes[:, index].copy(), watch.alone[watch.breaker_of[index]]
        if guard.sense == "phase":  # a ground element that carries the fault answers for it
            owed &= ~self.duties.fed[:, mates[watch.is_ground_guard[mates]]].any(axis=1)
        stages = np.flatnonzero(np.isin(bank.owner, mates) & [stage.clears for stage in bank.stages])
        multiples = 1 / self.shares[state][:, stages].clip(1e-6)
        multiples = np.where(bank.number[stages] > 0, self.trial.measured.picked[state][:, stages] * 1e6, multiples)
        best = np.where(owed, multiples.max(axis=1), np.inf)
        if np.isfinite(multiple := best[fault := int(best.round(9).argmin())]):
            unknown = mates[~self._is_known[mates]]
            worst = self._worst(
                "sensitivity", multiple - self.criteria.sensitivity_factor, state, fault, Act(guard), multiple
            )
            if len(unknown) and worst.fails:
                worst = worst._replace(topic="unknown", other=Act(watch.guards[unknown[0]]))
            yield worst

    def _zone2(self, index: int, guard: Guard) -> Iterator[Worst]:
        measured, alone = self.trial.measured, self.watch.alone[self.watch.breaker_of[index]]
        for stage in np.flatnonzero((self.bank.owner == index) & (self.bank.number == 2)):
            shares = np.where(self.duties.owes[:, index] & self.is_solid, self.shares[..., stage], -np.inf)
            shares[~(measured.strong[..., index] | measured.sole[..., index])] = -np.inf
            shares[np.isposinf(shares)] = -np.inf  # outfeed: `uncleared` tells if it never comes to see the fault
            anywhere = divmod(int(shares.round(9).argmax()), shares.shape[1])
            cases: dict[Topic, tuple[int, int]] = {
                "zone2": (alone, int(shares[alone].round(9).argmax())),
                "zone2-infeed": anywhere,
            }
            for topic, at in cases.items():
                if (share := shares[at] / (1 - END)) > 0:
                    yield self._worst(topic, 1 - share, *at, Act(guard, self.bank.stages[stage]), share)

    def _feeds(self, index: int, guard: Guard) -> Iterator[Worst]:
        duties, state = self.duties, self.watch.alone[self.watch.breaker_of[index]]
        if not duties.on_line[index]:
            return
        if (weak := duties.weak[:, index] & self.is_solid).any():
            yield self._worst("weak", 0.0, state, weak.argmax(), Act(guard))
        if guard.sense != "distance" and (unfed := ~duties.fed[:, index] & duties.fed.any(axis=1)).any():
            yield self._worst("unfed", 0.0, state, int(unfed.argmax()), Act(guard))
        if (shared := duties.fed[:, index] & ~duties.sole[:, index] & ~duties.weak[:, index]).any():
            yield self._worst("unopened", 0.0, state, shared.argmax(), Act(guard))

    def _cover(self) -> Iterator[Worst]:
        """How far along a next line each device sees solid faults, should the breaker at its start fail to open."""
        watch, faults, line = self.watch, self.trial.faults, self.watch.place.branch
        if line is None or not watch.place.is_line:
            return
        usual = self.is_solid & np.array([each.outage is None for each in watch.feed.variants])[faults.variant]
        alone = {each.site: state for each, state in zip(watch.place.primaries, watch.alone.tolist(), strict=True)}
        operates = by_run(np.logical_or, self.trial.measured.picked, self.bank.starts)
        for index, guard in enumerate(watch.guards):
            start = next((bus for bus in line.ends if bus in guard.ahead), None)
            if start is None or watch.place.site in guard.own_line or not self._is_known[index]:
                continue
            state = alone.get(line.site(start), alone.get(guard.site, 0))
            along = faults.share if start == watch.place.bus else 1 - faults.share
            if not guard.direction and (self.shares[state, :, self.bank.starts[index]] > _UNFED).all():
                continue  # it has no direction, and feeds the other way
            live = usual & self.trial.measured.fed[state].any(axis=1)
            is_plain = (faults.variant == 0) & (faults.kind == (GROUND if guard.sense == "ground" else THREE_PHASE))
            for topic, rows in zip(_COVERS, (live & is_plain, live), strict=True):
                if rows.any():
                    missed = np.where(rows & ~operates[state, :, index], along, 1.0)
                    yield self._worst(
                        topic, missed.min(), state, int(missed.argmin()), Act(guard), missed.min(), line.name
                    )

    def _lacks(self) -> Iterator[Worst]:
        watch, parts = self.watch, self.watch.feed.parts
        for index, guard in enumerate(watch.guards):
            is_own = watch.place.site in guard.own_line or watch.place.site in guard.terminals
            if watch.place.is_ground and is_own and not parts["known"][0, 0, 0, 0]:
                yield self._worst("no-ground", 0.0, 0, 0, Act(guard))
            if guard.sense == "phase" and not parts["shift_known"][0, 0, watch.columns[index], 0]:
                yield self._worst("no-shift", 0.0, 0, 0, Act(guard))
