"""The sweep's checks of one device with one set of settings, each from its worst fault."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from xlcoord.coordination.criteria import Criteria
from xlcoord.coordination.setting.choices import Listed
from xlcoord.coordination.setting.overcurrent import OvercurrentGuard
from xlcoord.coordination.sweep.guards import REVERSE
from xlcoord.coordination.sweep.station import extent
from xlcoord.coordination.sweep.worst import TOLERANCE, Topic, Worst
from xlcoord.coordination.telling.neighbours import neighbour_checks
from xlcoord.coordination.telling.pairs import both_words, margin_s, pair_of, record_margin, worst_fault
from xlcoord.coordination.telling.words import act_words, fault_words, measure_words, seen_by
from xlcoord.core.checks import Check, Rule, Which
from xlcoord.core.results import Pair, Seen
from xlcoord.core.text import Text, literal
from xlcoord.core.working import Working
from xlcoord.distance import checks as zones
from xlcoord.overcurrent.checks import rules

RACE = Rule("backup-race", "warning")
WEAK = Rule("weak-infeed", "warning", governed=False)
SWEEP = Rule("fault-sweep")


class Teller:
    """Also adds the device's pairs to `pairs`, and their working to `work`."""

    def __init__(
        self, guard: Listed, which: Which, found: Sequence[Worst], criteria: Criteria, work: Working | None
    ) -> None:
        self.guard, self.which, self.criteria, self.work, self.pairs = (
            guard,
            which,
            criteria,
            work,
            list[tuple[Worst, Pair]](),
        )
        self.is_distance = guard.sense == "distance"
        self.margin_rule = zones.OVERLAP if self.is_distance else rules.MARGIN
        self.found: dict[Topic, list[Worst]] = defaultdict(list)
        for worst in sorted(found, key=lambda each: round(each.spare, 6)):
            self.found[worst.topic].append(worst)

    def checks(self) -> list[Check]:
        reach = self._zone2() if self.is_distance else self._sensitivity()
        checks = [*self._margins(), *self._overreach(), *reach, *self._races(), *self._weak(), *self._not_made()]
        if isinstance(self.guard, OvercurrentGuard):
            checks += (*self._slowest(), *neighbour_checks(self.guard, self.which, self.found, self.criteria))
        return checks

    def _seen(self, worst: Worst) -> tuple[Text, Seen]:
        assert worst.fault
        return fault_words(worst.fault), seen_by(worst.own, worst.fault.watch, worst.fault.read())

    def _margins(self) -> Iterator[Check]:
        for worst in self.found["margin"]:
            assert worst.other
            name = worst.subject or worst.other.guard.title(self.guard)
            figures, message = (margin_s(worst), worst.value, "s", max(worst.spare, -1e3)), None
            if worst.own.stage and worst.own.stage.name == "clearing" and not worst.fails:
                yield self.margin_rule.not_made("melt_curve", subject=name)
                continue
            if worst.fault:
                self.pairs.append((worst, pair_of(worst, self.which, fault := worst_fault(worst))))
                # A zone's times are its settings, so only its tightest margin and those that fail need working.
                if self.work and (worst.fails or not self.is_distance or worst is self.found["margin"][0]):
                    record_margin(self.work, worst, self.which, fault)
                if worst.fails:
                    message = literal(
                        "{both}{rule}{span}",
                        both=both_words(worst, fault),
                        rule=_fuse_rule(worst),
                        span=self._span(worst),
                    )
            elif worst.fails:
                message = self._passes_next(
                    worst, Text("sweep.next_waits", time=worst.other.time_s, needed=worst.value)
                )
            cure = Text("sweep.cure_overlap") if self.is_distance else Text("sweep.cure_margin")
            yield Check(self.margin_rule, "failed" if worst.fails else "passed", name, *figures, message, cure)
        for worst in self.found["overlap"]:
            yield zones.WAITING_OVERLAP.failed(self._passes_next(worst, ""), worst.subject)

    def _passes_next(self, worst: Worst, more: Text | str) -> Text:
        zone = worst.own.stage and worst.own.stage.sight.zone
        cause = Text("distance.end_of_zone_1", name=worst.subject)
        passes = Text("distance.zone_passes", zone=zone and zone.number, cause=cause, time=worst.own.time_s)
        return literal("{passes}{more}", passes=passes, more=more)

    def _span(self, worst: Worst) -> Text | str:
        if not (worst.fault and worst.fault.watch.place.is_line and (shares := extent(worst))):
            return ""
        low, high = (round(100 * each) for each in shares)
        return Text("sweep.from_to", low=low, high=high, name=worst.fault.watch.place.name) if high > low else ""

    def _races(self) -> Iterator[Check]:
        """Only the worst is told: one timer mends them all."""
        for worst in self.found["race"][:1]:
            assert worst.other
            is_short = worst.spare < -TOLERANCE
            message = Text("sweep.race", both=both_words(worst, worst_fault(worst))) if is_short else None
            figures = (margin_s(worst), worst.value, "s", worst.spare)
            yield Check(
                RACE, "failed" if is_short else "passed", worst.other.guard.title(self.guard), *figures, message
            )

    def _overreach(self) -> Iterator[Check]:
        for worst in self.found["overreach"][:1]:
            stage = worst.own.stage
            assert stage
            if self.is_distance:
                if worst.fails:
                    fault, seen = self._seen(worst)
                    message = Text("sweep.zone_1_overreaches", fault=fault, act=act_words(self.guard.name, seen))
                    yield zones.OVERREACH.at_most(
                        100 / max(worst.value, 1e-3), 99.9, "%", message, cure=Text("sweep.cure_zone_1")
                    )
                continue
            (fault, seen), criteria = self._seen(worst), self.criteria
            cure = Text(
                "overcurrent.cure_overreach", amperes=round(criteria.instantaneous_rule_factor * seen.current_a + 0.5)
            )
            for rule, least in (
                (rules.OVERREACH, criteria.instantaneous_least_factor),
                (rules.NEAR_OVERREACH, criteria.instantaneous_factor),
            ):
                figures = {
                    "setting": stage.sight.pickup_a,
                    "current": seen.current_a,
                    "multiple": round(worst.value, 3),
                }
                message = Text("sweep.instantaneous_overreaches", fault=fault, least=least, **figures)
                yield (check := rule.at_least(worst.value, least, "", message, cure=cure))
                if check.fails:
                    break

    def _sensitivity(self) -> Iterator[Check]:
        criteria, cure = self.criteria, Text("sweep.cure_insensitive")
        for worst in self.found["sensitivity"]:
            fault, seen = self._seen(worst)
            figures = {"fault": fault, "current": seen.current_a, "multiple": round(worst.value, 2)}
            multiple, least = min(worst.value, 1e3), criteria.sensitivity_factor
            message = Text("sweep.insensitive", least=least, **figures)
            yield (check := rules.INSENSITIVE.at_least(multiple, least, "", message, cure=cure))
            if check.fails:
                return
            if isinstance(self.guard, OvercurrentGuard) and self.guard.node.unit and self.guard.node.unit.reset_s:
                least = criteria.disc_sensitivity_factor
                yield rules.DISC_MAY_NOT_CLOSE.at_least(
                    multiple, least, "", Text("sweep.insensitive", least=least, **figures)
                )
        if not self.found["sensitivity"]:
            why = Text("sweep.nothing_behind") if self.guard.direction == REVERSE else Text("sweep.feeds_no_fault")
            yield rules.INSENSITIVE.not_made(why=why)
        yield from self._uncleared(rules.INSENSITIVE, cure)

    def _slowest(self) -> Iterator[Check]:
        """One that misses a fault takes any time for those that it barely sees, and has failed for that."""
        is_told = "fault_min_a" in self.guard.row.values or any(each.fails for each in self.found["sensitivity"])
        for worst in () if is_told else self.found["slowest"]:
            (fault, seen), most_s = self._seen(worst), self.criteria.slowest_at_min_s
            message = Text("sweep.slowest", fault=fault, act=act_words(self.guard.name, seen), most=most_s)
            yield rules.SLOW.at_most(worst.own.time_s, most_s, "s", message)

    def _uncleared(self, rule: Rule, cure: Text) -> Iterator[Check]:
        for worst in self.found["uncleared"]:
            fault, seen = self._seen(worst)
            words = Text("sweep.uncleared") if self.is_distance else Text("sweep.left_burning")
            yield rule.failed(words(fault=fault, measure=measure_words(seen)), cure=cure)

    def _zone2(self) -> Iterator[Check]:
        cure, alone, anywhere = Text("sweep.cure_zone_2"), self.found["zone2"], self.found["zone2-infeed"]
        is_short = any(each.fails for each in alone)
        if self.found["uncleared"] and not is_short:
            left = self.found["uncleared"][0].fault
            yield from self._uncleared(zones.UNDERREACH, Text("sweep.cure_resistive") if left and left.ohm else cure)
            return
        for worst in alone if is_short else anywhere:
            percent = 100 / worst.value
            rule, least = (zones.UNDERREACH, 100.0) if is_short else (zones.NEAR_UNDERREACH, zones.LEAST_ZONE2_PERCENT)
            message = None
            if percent < least:
                fault, seen = self._seen(worst)
                message = Text(
                    "sweep.zone_2_short", fault=fault, measure=measure_words(seen), percent=int(percent + 0.05)
                )
            yield rule.at_least(percent, least, "%", message, cure=cure)

    def _weak(self) -> Iterator[Check]:
        """An end that feeds nothing in some outage is no news; one that never feeds its line is."""
        for worst in self.found["weak"] or ([] if self.found["sensitivity"] else self.found["unfed"]):
            fault, seen = self._seen(worst)
            yield WEAK.failed(
                Text("sweep.weak_infeed", fault=fault, current=float(round(seen.current_a)), load=self.guard.load_a)
            )

    def _not_made(self) -> Iterator[Check]:
        for worst in self.found["unknown"]:
            assert worst.other
            yield self.margin_rule.not_made(
                subject=worst.other.guard.title(self.guard), why=Text("sweep.settings_unknown")
            )
        for worst in self.found["no-ground"]:
            yield SWEEP.not_made(why=Text("sweep.no_zero_sequence", name=worst.fault and worst.fault.watch.place.name))
        if self.is_distance and self.criteria.ground_faults and any(map(_has_mho, self.found["margin"])):
            yield self.margin_rule.not_made(why=Text("sweep.mho_resistance", ohm=self.criteria.fault_ohm))
        if self.found["no-shift"]:
            yield self.margin_rule.not_made(why=Text("sweep.no_vector_group"))


def _has_mho(worst: Worst) -> bool:
    shapes = (act.stage.sight.zone for act in (worst.own, worst.other) if act and act.stage and worst.fault)
    return any(zone.is_mho for zone in shapes if zone)


def _fuse_rule(worst: Worst) -> Text | str:
    """Where the time required is no margin that was typed."""
    stages = [act.stage.name for act in (worst.own, worst.other) if act and act.stage]
    return literal(" {rule}", rule=Text("overcurrent.fuse_over_fuse_rule")) if stages == ["melting", "clearing"] else ""
