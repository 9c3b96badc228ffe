"""Judge the devices that stand on the network, and find their settings."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from xlcoord.coordination.criteria import Criteria
from xlcoord.coordination.setting.apparent import apparent
from xlcoord.coordination.setting.board import Board
from xlcoord.coordination.setting.choices import Listed
from xlcoord.coordination.setting.distance import DistanceGuard
from xlcoord.coordination.setting.flat import lost_if_flat
from xlcoord.coordination.setting.no_sources import NextLines
from xlcoord.coordination.setting.order import first_and_then
from xlcoord.coordination.setting.overcurrent import OvercurrentChoice, OvercurrentGuard
from xlcoord.coordination.setting.proposer import Proposal, Proposer
from xlcoord.coordination.sweep.carried import most_carried_a
from xlcoord.coordination.sweep.guards import Field, Guard, Stages
from xlcoord.coordination.sweep.layout import Layout
from xlcoord.coordination.sweep.screen import Screen
from xlcoord.coordination.sweep.station import Budget, Judge, Station
from xlcoord.coordination.sweep.worst import Worst
from xlcoord.coordination.telling.words import fault_words
from xlcoord.core.memo import Memo
from xlcoord.distance.reaches import Apparent, Next, by_rule
from xlcoord.distance.surroundings import Beyond
from xlcoord.instruments.saturation import CtFault
from xlcoord.network.scenarios import Scenarios
from xlcoord.overcurrent.checks.pairs import lost_under
from xlcoord.overcurrent.node import Node
from xlcoord.overcurrent.proposing.plan import propose

Progress = Callable[[int, int], None]
_PASSES = 3  # over the places after they are screened, as a first guess for showing progress


@dataclass
class Found:
    in_service: dict[Guard, list[Worst]] = field(default_factory=lambda: defaultdict(list))
    proposals: dict[Listed, Proposal] = field(default_factory=dict)
    fields: dict[str, Field] = field(default_factory=dict)  # existing, and proposed: what the sheets issued will leave
    before: list[tuple[Guard, Guard]] = field(default_factory=list)  # the first's sheet goes before the second's


class Counter:
    def __init__(self, progress: Progress | None) -> None:
        self._progress, self._done, self.expected = progress, 0, 0

    def step(self, left: int = 0) -> None:
        self._done += 1
        self.expected = max(self.expected, self._done + left)
        if self._progress:
            self._progress(self._done, self.expected)

    def finish(self) -> None:
        if self._progress and self._done:
            self._progress(self.expected, self.expected)


def screens_of(scenarios: Scenarios, guards: Sequence[Guard], criteria: Criteria) -> list[Screen]:
    outages = [each.outage for each in scenarios.outages if each.outage]
    return [
        Screen(
            Layout(each, guards),
            outages if each is scenarios.base else (),
            criteria.fault_ohm,
            criteria.sweep_cutoff_percent / 100,
        )
        for each in scenarios.named.values()
    ]


def set_by_rule(guard: DistanceGuard, onward: Mapping[Beyond, Next], screens: Sequence[Screen]) -> None:
    seen = apparent(guard, screens) if guard.setup.scenario else None
    limits = seen and Apparent(seen[0].ohm, seen[1].ohm, fault_words(seen[0].fault), fault_words(seen[1].fault))
    guard.setup.rule = by_rule(guard.setup, limits, onward, guard.criteria)


def without_sources(
    guards: Sequence[Listed], onward: Mapping[Guard, Mapping[Beyond, Next]], criteria: Criteria, memo: Memo
) -> Found:
    at = defaultdict(list)
    for guard in guards:
        at[guard.site].append(guard)
    judges = []
    for guard in guards:
        if isinstance(guard, DistanceGuard):
            facts = (guard, onward[guard], [at.get(beyond.site, []) for beyond in onward[guard]])
            judges.append(memo.answer(("judge", guard.row.number), facts, partial(NextLines, *facts)))
    return _propose(judges, guards, {}, criteria, Counter(None))


def with_sweep(
    screens: Sequence[Screen],
    guards: Sequence[Listed],
    fixed: Mapping[Guard, Stages],
    nodes: list[Node],
    criteria: Criteria,
    progress: Progress | None,
) -> Found:
    """`nodes` are all the overcurrent devices: the trees typed under and over the swept ones are set here too."""
    kinds = (False, True)[: 1 + criteria.ground_faults]
    places = [
        (screen, each)
        for is_ground in kinds
        for screen in screens
        for each in screen.layout.places(is_ground)
        if each.primaries
    ]
    counter, budget, stations = Counter(progress), Budget(), []
    counter.expected = (1 + _PASSES) * len(places)
    for screen, place in places:
        counter.step()
        if watch := screen.watch(place):
            stations.append(Station(watch, criteria, budget))
    relays = [guard for guard in guards if isinstance(guard, OvercurrentGuard)]
    carried_a = most_carried_a(each.watch for each in stations)
    for guard in relays:
        if "fault_max_a" not in guard.row.values:
            _add_ct_faults(guard.node, carried_a[guard])
        guard.node.beyond_a = max(screen.beyond_a.get(guard, 0.0) for screen in screens)
    propose([node for node in nodes if node.links or node.backups or not node.is_swept], criteria)
    while True:
        found = _propose(stations, guards, fixed, criteria, counter)
        for guard in relays:
            proposal = found.proposals[guard]
            assert isinstance(proposal.choice, OvercurrentChoice)
            guard.node.set(proposal.choice.protection, proposal.is_held)
        propose([node for node in nodes if not node.is_swept], criteria)
        if not (
            unfollowed := [guard for guard in relays if not guard.is_barred and _is_unfollowed(guard.node, criteria)]
        ):
            counter.finish()
            return found
        for guard in unfollowed:
            guard.is_barred = True


def _add_ct_faults(node: Node, carried_a: list[float]) -> None:
    node.ct_faults += [CtFault(each, bool(is_ground)) for is_ground, each in enumerate(carried_a) if each]


def _is_unfollowed(node: Node, criteria: Criteria) -> bool:
    """A backup typed above it cannot wait for its change."""
    backups = (link for link in node.backups if node.changes and not link.up.is_unset)
    return any(lost_under(link, node.settings["proposed"], criteria) for link in backups)


def _propose(
    judges: Sequence[Judge],
    guards: Sequence[Listed],
    fixed: Mapping[Guard, Stages],
    criteria: Criteria,
    counter: Counter,
) -> Found:
    board = Board(judges, dict(fixed), counter.step)
    proposer, found = Proposer(board, guards, criteria.keeps_sound), Found()
    found.fields["existing"] = dict(board.field)
    for worst in proposer.in_service.values():
        found.in_service[worst.own.guard].append(worst)
    found.proposals = proposer.propose()
    found.fields["proposed"] = board.field
    for worst in lost_if_flat(judges, found.fields["existing"]):
        found.in_service[worst.own.guard].append(worst)
    for worst in lost_if_flat(judges, board.field):
        if isinstance(guard := worst.own.guard, Listed) and not found.proposals[guard].is_held:
            found.proposals[guard].worst.append(worst)
    changed = {
        guard for guard, each in found.proposals.items() if not each.is_held and each.choice is not guard.existing
    }
    found.before = list(first_and_then(judges, found.fields["existing"], board.field, changed, proposer.in_service))
    return found
