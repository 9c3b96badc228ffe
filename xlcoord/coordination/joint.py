"""Overcurrent and distance devices on one network: from their rows to guards, through the search, and back."""

from collections import defaultdict
from copy import copy
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from xlcoord.coordination import search
from xlcoord.coordination.criteria import Criteria, SweepCriteria
from xlcoord.coordination.doubts import near_unknowns, under_bad_backups
from xlcoord.coordination.placing import Placing
from xlcoord.coordination.roster import Roster
from xlcoord.coordination.setting.choices import Listed
from xlcoord.coordination.setting.distance import DistanceGuard
from xlcoord.coordination.setting.overcurrent import OvercurrentGuard
from xlcoord.coordination.setting.proposer import Proposal, bad_places
from xlcoord.coordination.sweep.guards import Guard
from xlcoord.coordination.sweep.layout import Layout
from xlcoord.coordination.telling import overcurrent, sequence
from xlcoord.coordination.telling.device import Context, Told, tell
from xlcoord.coordination.telling.distance import finished
from xlcoord.core.checks import Severity
from xlcoord.core.ledger import Ledger
from xlcoord.core.memo import Memo
from xlcoord.core.results import Clearance, Finding, Pair
from xlcoord.core.rows import BadInput, Row
from xlcoord.core.text import Text
from xlcoord.core.waivers import Waivers
from xlcoord.core.working import Working
from xlcoord.distance.reaches import Next
from xlcoord.distance.setup import Setup
from xlcoord.distance.study import Relays
from xlcoord.distance.surroundings import Beyond
from xlcoord.network.points import Points, locate
from xlcoord.network.records import FaultPoint
from xlcoord.network.scenarios import Scenarios
from xlcoord.overcurrent.node import Link
from xlcoord.overcurrent.proposing.order import Sheet
from xlcoord.overcurrent.proposing.plan import propose
from xlcoord.overcurrent.study import Overcurrent, Trees, conclude


class _Sheet(NamedTuple):
    """A distance relay's, on which to be told its place in the order."""

    name: str
    substation: str
    work: Working


class Joint:
    def __init__(
        self,
        placing: Placing,
        scenarios: Scenarios,
        criteria: Criteria,
        waivers: Waivers,
        trees: Trees,
        relays: Relays,
        memo: Memo,
    ) -> None:
        self.placing, self.scenarios, self.criteria = placing, scenarios, criteria
        self.trees, self.relays = trees, relays
        self.memo = Memo() if scenarios.base.network.has_sources else memo  # a sweep changes the guards that it judges
        self._rows_at: dict[int, list[Row]] = defaultdict(list)
        for row, (branch, bus) in placing.ends.items():
            self._rows_at[branch.site(bus)].append(row)
        self.setups, onward = dict[Row, Setup](), {}
        for row, setup in relays.setups.items():
            with relays.ledger.attempt(row):
                onward[row] = {each: self._next(setup, each) for each in setup.around.lines}
                self.setups[row] = setup
        roster = Roster(placing, scenarios, criteria, waivers)
        good: list[Listed] = [roster.overcurrent(node) for node in trees.nodes if node.is_swept]
        for row, setup in self.setups.items():
            facts = (setup, onward[row], roster.accepted(row))
            good.append(self.memo.answer(("guard", row.number), facts, partial(_guard, roster, setup, onward[row])))
        self.onward: dict[Guard, dict[Beyond, Next]] = {
            guard: onward[guard.row] for guard in good if guard.row in onward
        }
        bad = [roster.bad(row, self._ledger(row)) for row in placing.ends if self._ledger(row).bad_place(row)]
        self.unswept = [each for each in good if isinstance(each, DistanceGuard) and not each.setup.scenario]
        self.swept, self.bad = [each for each in good if each not in set(self.unswept)] if self.unswept else good, bad
        self.fixed = roster.differentials(trees.ledger.study) if self.swept else {}
        self.screens = search.screens_of(scenarios, [*self.swept, *bad, *self.fixed], criteria) if self.swept else []
        self.found = search.Found()
        self.clearances: dict[Row, list[Clearance]] = {}

    def _ledger(self, row: Row) -> Ledger:
        return self.relays.ledger if row.layout.table == "Distance" else self.trees.ledger

    def _next(self, setup: Setup, beyond: Beyond) -> Next:
        """Of two relays on one line end, the shorter zone 1 is the limit."""
        usual, key, there = self.criteria.zone1_factor, "zone1_factor", self._rows_at.get(beyond.site, [])
        rows = [row for row in there if row.layout.table == "Distance"]
        for row in rows:
            if row.text(key) and row.cell(key) in self.relays.ledger.bad_cells(row):
                raise BadInput(row.place)
        is_judged = bool(setup.scenario and (there or beyond.element.differential_s is not None))
        return Next(min((row.values.get(key, usual) for row in rows), default=usual), is_judged)

    def _doubt(self, guard: Listed, place: Text, severity: Severity = "warning") -> None:
        ledger = self._ledger(guard.row)
        ledger.doubt(guard.row, place, severity)
        guard.is_barred = ledger.holds(guard.row, guard.accepted)
        if isinstance(guard, OvercurrentGuard):
            guard.node.is_barred = guard.is_barred

    def _prepare(self) -> None:
        good = [*self.swept, *self.unswept]
        layout = self.screens[0].layout if self.screens else Layout(self.scenarios.base, ())
        for guard, place in near_unknowns(self.placing, good, layout):
            self._doubt(guard, place)
        for guard, place in under_bad_backups(self.bad, self.swept, layout):
            self._doubt(guard, place, "note")
        criteria_rows = filter(None, map(self.trees.ledger.study.setting_rows.get, _READ_CRITERIA))
        bad_criteria = [row.place for row in criteria_rows if row.problems]
        for guard in self.swept:
            scenarios = (each for each in self.scenarios.named.values() if guard.only in (None, each))
            for place in (*bad_criteria, *filter(None, (each.spoilt_by(guard.bus) for each in scenarios))):
                self._doubt(guard, place)
        for guard in good:
            guard.is_barred = self._ledger(guard.row).holds(guard.row, guard.accepted)
            if isinstance(guard, DistanceGuard) and guard.setup.scenario:
                search.set_by_rule(guard, self.onward[guard], self.screens)

    def review(self, progress: search.Progress | None) -> tuple[Overcurrent, list[Link], list[Pair]]:
        self._prepare()
        criteria, nodes, told, proposals = (
            self.criteria,
            self.trees.nodes,
            dict[Listed, Told](),
            dict[Listed, Proposal](),
        )
        if self.swept:
            self.found = search.with_sweep(
                self.screens, [*self.swept, *self.bad], self.fixed, nodes, criteria, progress
            )
        else:
            propose(nodes, criteria)
        by_rules = search.without_sources([*self.unswept, *self.bad], self.onward, criteria, self.memo)
        at = {site: guards for screen in self.screens for site, guards in screen.layout.at.items()}
        for guards, found, ends in ((self.swept, self.found, at), (self.unswept, by_rules, None)):
            context = Context(criteria, self.placing.lines, ends, self.trees.ledger.keeps_working)
            for guard in guards:
                proposal = proposals[guard] = found.proposals[guard]
                for bad in bad_places([*found.in_service[guard], *proposal.worst]):
                    self._doubt(guard, bad.bad_place or bad.row.place)
                facts = (guard, found.in_service[guard], proposal)
                told[guard] = self.memo.answer(
                    ("told", guard.row.number), (*facts, guard.is_barred), partial(tell, *facts, context)
                )
        relays = {guard: each for guard, each in told.items() if isinstance(guard, OvercurrentGuard)}
        links = overcurrent.prepare(relays, proposals, criteria)
        sheets: dict[Guard, Sheet] = {guard: guard.node for guard in relays}
        sheets |= {
            guard: _Sheet(guard.setup.name, guard.substation, Working())
            for guard in told
            if isinstance(guard, DistanceGuard)
        }
        before = [(sheets[first], sheets[then]) for first, then in (*self.found.before, *by_rules.before)]
        result = conclude(self.trees, criteria, {guard.node: each.checks for guard, each in relays.items()}, before)
        for guard, each in told.items():
            if isinstance(guard, DistanceGuard):
                sheet = sheets[guard]
                self._finish(guard, proposals[guard], each, result.steps.get(sheet), sheet.work.findings)
            elif isinstance(guard, OvercurrentGuard):
                overcurrent.amend(result.devices[guard.row], guard.node, each)
        return result, links, [pair for each in told.values() for _, pair in each.pairs]

    def _finish(
        self, guard: DistanceGuard, proposal: Proposal, told: Told, step: int | None, order: list[Finding]
    ) -> None:
        facts = (guard, proposal, told, step, order)
        done = self.memo.answer(("result", guard.row.number), facts, partial(finished, *facts))
        setup = self.setups[guard.row] = copy(done)
        setup.device = copy(done.device)
        setup.device.findings = list(done.device.findings)  # the ledger adds to them

    def with_sequences(self, points: Points) -> Points:
        screens = {screen.layout.scenario: screen for screen in self.screens}
        rows = [row for row, result in points.results.items() if result.values and screens]
        entries, results = list(points.entries), dict(points.results)
        for index, row in enumerate(rows):
            assert isinstance(row.record, FaultPoint)
            where = locate(row.record, self.scenarios)
            found = sequence.clearances(where, row.record.fault_ohm, screens[where.scenario], self.found.fields)
            self.clearances[row] = found
            entries[index] = entries[index] | {"sequence": sequence.entries(found)}
            results[row] = replace(results[row], findings=[*results[row].findings, *sequence.findings(found)])
        return points._replace(entries=entries, results=results)


def _guard(roster: Roster, setup: Setup, onward: dict[Beyond, Next]) -> DistanceGuard:
    guard = roster.distance(setup.continued())
    if not setup.scenario:  # else its rule needs the screens, which need every guard
        search.set_by_rule(guard, onward, ())
    return guard


_READ_CRITERIA = (*SweepCriteria.model_fields, "margin_s", "margin_factor", "breaker_cycles")
