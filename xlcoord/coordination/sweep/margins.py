"""The checks that depend on time: margins over primaries, races between backups, and faults that are never cleared."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from xlcoord.coordination.sweep.arrays import by_run, starts_of
from xlcoord.coordination.sweep.bank import stages_of
from xlcoord.coordination.sweep.guards import Field, Guard, Stage, is_whole
from xlcoord.coordination.sweep.play import play
from xlcoord.coordination.sweep.reclosing import Timed, limits
from xlcoord.coordination.sweep.sights import Duties, zone_ohms
from xlcoord.coordination.sweep.trial import Trial
from xlcoord.coordination.sweep.worst import TOLERANCE, Act, Ask, Fault, Outcome, Topic, Worst
from xlcoord.network.model import Flags, Indices, Reals

_LATE_S = 1e6  # stands for never, where times are subtracted
_WORTH_WAITING_S = 5.0


class Margins:
    """O stands for the guards other than the primaries'."""

    def __init__(self, trial: Trial, field: Field, locate: bool = False) -> None:
        """`locate` adds to each zone's ask where it sees the faults."""
        self.trial, self.watch, self.bank, self.field, self.locate = trial, trial.watch, trial.bank, field, locate
        self.stages = stages = stages_of(self.watch.guards, field)
        self.unsure = np.array([not is_whole(guard, field[guard]) for guard in self.watch.guards])
        self.failing: dict[tuple[Guard, str], Indices] = {}  # the faults for which each stage is too quick
        self.has_curves = bool(trial.measured.amperes.size)
        # For each fault, the least time to spare over the time needed, among the backups that pass.
        self.slack = np.full(len(trial.faults.share), np.inf)
        self.moments = moments = play(trial, stages, self.watch.starts)
        self.duties, self.asks, first = Duties(trial), list[Ask](), self.watch.primary_count
        self.ohm = trial.faults.ohm[moments.fault]
        self.clearing_s = np.where([stage.clears for stage in stages], moments.trip_s, np.inf)
        self.clear_s = by_run(np.minimum, self.clearing_s, self.bank.starts)  # [R, G]
        self.closed = ~moments.opened[:, self.watch.breaker_of]  # [R, primary guard]
        self.fed = trial.measured.fed[moments.state, moments.fault] & self.closed
        self.forward = trial.measured.forward[moments.state, moments.fault, first:]
        owners = [self.watch.guards[index] for index in self.bank.owner.tolist()]
        most_ohm = np.array(list(map(self._most_ohm, owners, stages)))
        self.waiting_s = np.where(
            (self.ohm[:, None] <= most_ohm) & np.isfinite(moments.stage_s), moments.trip_s, np.inf
        )
        self.wait_s = by_run(np.minimum, self.waiting_s, self.bank.starts)[:, first:]  # [R, O]

    def _most_ohm(self, guard: Guard, stage: Stage) -> float:
        """Up to which a stage must wait. A quadrilateral answers for all that it reaches, since that is a setting.
        A zone 1 cannot tell a transformer tapped from its line from the line itself."""
        zone = stage.sight.zone
        if not stage.waits or (zone and stage.is_instantaneous and self.watch.place.site in guard.instant_reach):
            return -1.0
        return self.watch.fault_ohm if zone is None or zone.is_mho else np.inf if zone.resistive_ohm else 0.0

    def outcome(self) -> Outcome:
        found = [*self._uncleared(), *self._slowest()]
        if len(rows := np.flatnonzero(np.isfinite(self.wait_s).any(axis=1))):
            found += [*self._margins(rows), *self._races(rows)]
        return Outcome(found, self.asks)

    def _fault(self, row: int) -> Fault:
        moments = self.moments
        return Fault.of(
            self.watch, self.trial.faults, moments.fault[row], moments.state[row], moments.start_s[row]
        )._replace(field=self.field)

    def _act(self, times_s: Reals, row: int, guard: int) -> Act:
        start = self.bank.starts[guard]
        own = times_s[row, start : start + np.count_nonzero(self.bank.owner == guard)].tolist()
        time_s = min(own)
        return Act(
            self.watch.guards[guard], self.stages[start + own.index(time_s)] if time_s < np.inf else None, time_s
        )

    def _by_breaker(self, reducer: np.ufunc, by_guard: Reals | Flags) -> Reals:
        return np.asarray(by_run(reducer, by_guard, self.watch.breaker_starts))

    def _any_stage(self, by_stage: Flags) -> Flags:
        """Of each primary breaker."""
        by_guard = np.logical_or.reduceat(by_stage, self.bank.starts)[: self.watch.primary_count]
        return np.logical_or.reduceat(by_guard, self.watch.breaker_starts)

    def needed(self, rows: Indices) -> tuple[Reals, Flags, Flags]:
        """[R, O, primary guard] The time that each primary asks for; [R, O, P] which of them it backs up; and [R, O]
        where it is not judged, since the primary is not known, or the fault is beyond what the primary answers for."""
        watch, first = self.watch, self.watch.primary_count
        margin_s, factor = watch.intervals
        clear_s = np.where(self.closed[rows], self.clear_s[rows, :first], np.inf)
        fed = self._by_breaker(np.logical_or, self.fed[rows])
        hops = np.where(self.forward[rows, :, None], watch.hops[1], watch.hops[0])
        hops = hops + np.where(self.moments.opened[rows], 4 * _LATE_S, np.where(fed, 0, _LATE_S))[:, None]
        backs = hops == hops.min(axis=2, keepdims=True)
        counts = self._by_breaker(np.logical_or, self.duties.answers[self.moments.fault[rows]] | np.isfinite(clear_s))
        excused = ~(backs & counts[:, None]).any(axis=2) | (self.fed[rows] & self.unsure[:first]).any(axis=1)[:, None]
        # A real mho is polarised, and close in takes far more resistance than its circle. So no zone is graded
        # against one beyond the resistance that the study asks for, unless a quadrilateral shares its breaker.
        if (is_mho := self._any_stage(self.bank.is_mho)).any():
            is_mho &= ~self._any_stage(np.isfinite(self.bank.resistive_ohm))
            is_zone = self.bank.number[self.bank.starts[first:]] > 0
            excused |= (self.ohm[rows, None] > watch.fault_ohm) & is_zone & np.logical_and(backs, is_mho).any(axis=2)
        return margin_s + factor * clear_s[:, None], backs, excused

    def _margins(self, rows: Indices) -> Iterator[Worst]:
        watch, first, wait_s = self.watch, self.watch.primary_count, self.wait_s[rows]
        by_guard_s, backs, excused = self.needed(rows)
        needed_s = self._by_breaker(np.minimum, by_guard_s)
        least_s = needed_s.min(axis=2)  # a primary that opens sooner will do: the next state is judged by itself
        operates = np.isfinite(wait_s)
        fails = operates & ~excused & (wait_s < least_s - TOLERANCE)
        backs &= operates[..., None]
        if self.unsure[:first].any():
            for other, guard in np.argwhere(
                (backs[..., watch.breaker_of] & self.fed[rows, None]).any(axis=0) & self.unsure[:first]
            ):
                yield Worst("unknown", 0.0, None, Act(watch.others[other]), Act(watch.guards[guard]))
        counted = backs & ~excused[..., None] & (fails[..., None] | (needed_s <= least_s[..., None] + TOLERANCE))
        # Within a breaker, the element that asks least; if none operates, each that carries the fault.
        counted = counted[..., watch.breaker_of] & (by_guard_s <= needed_s[..., watch.breaker_of])
        counted &= np.isfinite(by_guard_s) | self.duties.answers[self.moments.fault[rows], None]
        spare_s = np.where(counted, np.minimum(wait_s, _LATE_S)[..., None] - np.minimum(by_guard_s, _LATE_S), np.inf)
        worst_rows, causes = spare_s.round(7).argmin(axis=0), dict[int, list[Act]]()
        for other, guard in np.argwhere(counted.any(axis=0)).tolist():
            at = worst_rows[other, guard]
            own, primary = (
                self._act(self.waiting_s, rows[at], first + other),
                self._act(self.clearing_s, rows[at], guard),
            )
            needed = (
                by_guard_s[at, other, guard] - primary.time_s if primary.stage else watch.intervals[0][other, guard]
            )
            worst = Worst(
                "margin", float(spare_s[at, other, guard]), self._fault(rows[at]), own, primary, float(needed)
            )
            if worst.fails:
                causes.setdefault(other, []).append(primary)
            yield worst
        if self.has_curves:
            yield from self._dials(rows, np.where(excused, np.inf, least_s))
            yield from self._reclosing(rows, backs & ~excused[..., None])
            slack = np.where(excused | fails.any(axis=0), np.inf, wait_s / np.minimum(least_s, _LATE_S) - 1)
            np.minimum.at(self.slack, self.moments.fault[rows], slack.min(axis=1))
        for other, acts in causes.items():
            self._ask("margin", first + other, rows[fails[:, other]], least_s[fails[:, other], other], acts)

    def _dials(self, rows: Indices, needed_s: Reals) -> Iterator[Worst]:
        first = self.watch.primary_count
        for index, stage in enumerate(self.stages):
            if stage.curve and (other := self.bank.owner[index] - first) >= 0:
                at = np.flatnonzero(np.isfinite(self.waiting_s[rows, index] + needed_s[:, other]))
                if len(at):
                    stretch = self._stretch(rows[at], index, needed_s[at, other])
                    most, act = float(stretch.max()), Act(self.watch.others[other], stage)
                    yield Worst("dial", -most, self._fault(rows[at[stretch.argmax()]]), act, None, most)

    def _timed(self, guard: int, rows: Indices) -> Timed:
        own = np.flatnonzero(self.bank.owner == guard)
        return Timed(self.watch.guards[guard], [self.stages[at] for at in own], self.moments.stage_s[rows][:, own])

    def _reclosing(self, rows: Indices, backs: Flags) -> Iterator[Worst]:
        """With the other primaries open, as they are by the second shot."""
        watch, first, moments = self.watch, self.watch.primary_count, self.moments
        concerned = sorted(
            {
                owner
                for owner, each in zip(self.bank.owner.tolist(), self.stages, strict=True)
                if each.disc or each.name == "fast"
            }
        )
        for guard, other in product(range(first), (each for each in concerned if each >= first)):
            breaker = watch.breaker_of[guard]
            is_alone = (moments.state[rows] == watch.alone[breaker]) & (moments.start_s[rows] == 0)
            at = rows[is_alone & backs[:, other - first, breaker] & (self.ohm[rows] <= watch.fault_ohm)]
            backup = self._timed(other, at)
            for topic, stage, used in limits(self._timed(guard, at), backup) if len(at) else ():
                if most := float(used.max()):
                    row, own = at[used.argmax()], Act(backup.guard, backup.stages[stage])
                    primary = self._act(self.clearing_s, row, guard)
                    yield (worst := Worst(topic, 1 - most, self._fault(row), own, primary, most))
                    if topic == "travel":
                        yield Worst("dial", -most, worst.fault, own, None, most)
                    if worst.fails:
                        self.asks.append(Ask(topic, backup.guard, backup.stages[stage], used[used > 1], [primary]))

    def _stretch(self, rows: Indices, stage: int, needed_s: Reals) -> Reals:
        """The factor on a stage's time with which it would trip just when needed."""
        moments = self.moments
        return np.asarray(
            moments.travel[rows, stage] + (needed_s - moments.start_s[rows]) / moments.stage_s[rows, stage]
        )

    def _ask(self, topic: Topic, guard: int, rows: Indices, needed_s: Reals, causes: list[Act]) -> None:
        moments = self.moments
        for index in np.flatnonzero(self.bank.owner == guard).tolist():
            early, stage = self.waiting_s[rows, index] < needed_s - TOLERANCE, self.stages[index]
            if topic == "margin":
                self.failing[self.watch.guards[guard], stage.name] = moments.fault[rows[early]]
            if stage.is_instantaneous or not early.any():
                continue
            is_solid = self.ohm[rows] == 0
            is_resistive = not (early & is_solid).any()
            if stage.sight.zone and not is_resistive:  # mending those may mend the others
                early &= is_solid
            at = rows[early]
            stretch = self._stretch(at, index, needed_s[early])
            if np.isinf(stretch).any():  # it picks up first, and near its primary's pickup would be asked for hours
                stretch[needed_s[early] > _WORTH_WAITING_S] = np.inf
            is_located = self.locate and stage.sight.zone
            ohms = zone_ohms(self.trial, index, moments.state[at], moments.fault[at]) if is_located else None
            self.asks.append(Ask(topic, self.watch.guards[guard], stage, stretch, causes, is_resistive, ohms))

    def _races(self, rows: Indices) -> Iterator[Worst]:
        """With the primary stuck and the others open."""
        watch, first, chains = self.watch, self.watch.primary_count, self.watch.chains
        is_alone = (self.moments.start_s[rows] == 0) & (self.moments.state[rows] >= watch.alone[0])
        rows = rows[is_alone & (self.ohm[rows] <= watch.fault_ohm)]
        if not (len(chains.far) and len(rows)):
            return
        clear_s, forward = self.clear_s[rows, first:], self.forward[rows]
        sites = watch.columns[first:].tolist()  # the guards of one breaker are listed together
        breaker_s = by_run(np.minimum, clear_s, starts := starts_of(sites))
        breaker_s = breaker_s.repeat(np.diff([*starts, len(sites)]), axis=1)
        far_s, near_s = self.wait_s[rows][:, chains.far], clear_s[:, chains.near]
        counted = (self.moments.state[rows, None] == watch.alone[chains.primary]) & np.isfinite(far_s + near_s)
        counted &= (forward[:, chains.far] == chains.far_forward) & (forward[:, chains.near] == chains.near_forward)
        counted &= near_s <= breaker_s[:, chains.near]
        needed_s = chains.margin_s + chains.factor * np.minimum(near_s, _LATE_S)
        spare_s = np.where(counted, far_s - needed_s, np.inf)
        for chain in np.flatnonzero(counted.any(axis=0)).tolist():
            at, far = int(spare_s[:, chain].round(7).argmin()), first + chains.far[chain]
            own, near = (
                self._act(self.waiting_s, rows[at], far),
                self._act(self.clearing_s, rows[at], first + chains.near[chain]),
            )
            yield Worst(
                "race",
                float(spare_s[at, chain]),
                self._fault(rows[at]),
                own,
                near,
                float(needed_s[at, chain] - near.time_s),
            )
            if (early := spare_s[:, chain] < -TOLERANCE).any():
                self._ask("race", far, rows[early], needed_s[early, chain], [near])

    def _slowest(self) -> Iterator[Worst]:
        """By the primary that trips next, in every state: breakers that share a fault are slower than one alone."""
        if not self.has_curves:
            return
        clear_s = np.where(self.closed, self.clear_s[:, : self.watch.primary_count], np.inf)
        is_next = np.isfinite(clear_s) & (clear_s <= clear_s.min(axis=1, keepdims=True) + TOLERANCE)
        counted = is_next & self.duties.owes[self.moments.fault]
        for guard in np.flatnonzero(counted.any(axis=0)).tolist():
            row = int(np.where(counted[:, guard], clear_s[:, guard].round(7), 0.0).argmax())
            if (act := self._act(self.clearing_s, row, guard)).guard.sense in ("phase", "ground"):
                yield Worst("slowest", -act.time_s, self._fault(row), act)

    def _uncleared(self) -> Iterator[Worst]:
        """Zone 3 is a backup, and no way to clear a solid fault on a relay's own line."""
        first, moments, measured = self.watch.primary_count, self.moments, self.trial.measured
        own = np.flatnonzero(self.bank.owner < first)
        counts = self.closed[:, self.bank.owner[own]] & ((self.bank.number[own] < 3) | (self.ohm[:, None] > 0))
        can_operate = (np.isfinite(self.clearing_s[:, own]) & counts).any(axis=1)
        rows = np.flatnonzero(~can_operate & ~(self.fed & self.unsure[:first]).any(axis=1))
        at = moments.state[rows], moments.fault[rows]
        failing = self.fed[rows] & self.duties.owes[at[1]] & (measured.strong[at] | measured.sole[0, at[1]])
        for guard in np.flatnonzero(failing.any(axis=0)).tolist():
            row = rows[np.where(failing[:, guard], self.ohm[rows], np.inf).argmin()]  # the least resistance is worst
            yield Worst("uncleared", -1 - 1 / (1 + self.ohm[row]), self._fault(row), Act(self.watch.guards[guard]))
