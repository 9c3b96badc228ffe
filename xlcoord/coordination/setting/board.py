"""Settings under trial, and the loop that raises each backup just enough until nothing moves."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import NamedTuple, TypeVar

from xlcoord.coordination.setting.choices import Choice, Listed
from xlcoord.coordination.sweep.guards import Guard, Stages
from xlcoord.coordination.sweep.station import Judge
from xlcoord.coordination.sweep.worst import WAITS, Ask, Key, Outcome, Worst, worst_of

T = TypeVar("T")
Timer = tuple[Guard, str]  # a stage, by name
_MOST_RAISES = 300  # of one device: by then it is in a loop that its range is too wide to stop


class Snapshot(NamedTuple):
    choices: dict[Listed, Choice | None]
    outcomes: list[Outcome]
    waits_for: dict[Timer, frozenset[Timer]]
    exhausted: set[Guard]


class Board:
    def __init__(self, judges: Sequence[Judge], fixed: dict[Guard, Stages], step: Callable[[int], None]) -> None:
        """`fixed` are the guards that have no row. `step` is told how many judgements are left, before each."""
        self.judges, self.field, self._step = judges, dict(fixed), step
        self.choices: dict[Listed, Choice | None] = {}
        self.outcomes = [Outcome([], [])] * len(judges)
        self.waits_for: dict[Timer, frozenset[Timer]] = {}  # what each has been raised for
        self.exhausted: set[Guard] = set()  # asked for more than their range gives
        self.looped: set[Guard] = set()  # no time serves, and an exception accepts that
        self._raises: Counter[Guard] = Counter()
        self._judges_of: dict[Guard, list[tuple[int, int]]] = defaultdict(list)
        # In order of urgency: a primary changed, for phase faults or for ground faults; only a backup did; nothing
        # did, but a margin is tight enough to look closer.
        self._due: tuple[set[int], ...] = (set(), set(), set(), set())
        for index, judge in enumerate(judges):
            for position, guard in enumerate(judge.guards):
                self._judges_of[guard].append((index, judge.is_ground if position < judge.primary_count else 2))

    def put(self, guard: Listed, choice: Choice | None) -> None:
        if guard not in self.choices or self.choices[guard] is not choice:
            self.choices[guard], self.field[guard] = choice, choice.stages if choice else ()
            for index, urgency in self._judges_of[guard]:
                self._due[urgency].add(index)

    def start(self, guard: Listed, choice: Choice | None) -> None:
        """With no memory of what it was raised for."""
        for stage in self.field.get(guard, ()):
            self.waits_for.pop((guard, stage.name), None)
        self._raises[guard] = 0
        self.exhausted.discard(guard)
        if choice is self.choices.get(guard):  # its asks stand, and it may be free to meet them now
            self._due[2].update(index for index, _ in self._judges_of[guard])
        self.put(guard, choice)

    def settle(self, movable: Collection[Guard] = (), racing: Collection[Guard] = ()) -> None:
        """Judge whatever has changed, and let the movable meet what is asked of them; the racing, races too."""
        if racing:
            self._due[2].update(index for index, each in enumerate(self.outcomes) if each.asks)
        while due := next(filter(None, self._due), None):
            for index in sorted(due):
                self._step(sum(map(len, self._due)))
                for each in self._due:
                    each.discard(index)
                outcome = self.outcomes[index] = self.judges[index].assess(self.field)
                if outcome.closer and due is self._due[3]:
                    outcome = self.outcomes[index] = outcome.closer()
                asks = [ask for ask in outcome.asks if ask.guard in (racing if ask.topic == "race" else movable)]
                if asks and self._meet(asks, self.judges[index]):
                    self._due[self.judges[index].is_ground].add(index)
                    if due is self._due[3]:
                        break
                elif outcome.closer:
                    self._due[3].add(index)

    def _meet(self, asks: list[Ask], judge: Judge) -> bool:
        located: list[Ask] | None = None
        moved: set[Guard] = set()
        for ask in sorted(asks, key=lambda each: (each.topic != "overreach", each.topic == "race", each.is_resistive)):
            guard = ask.guard
            assert isinstance(guard, Listed)
            choice, timer = self.choices[guard], (guard, ask.stage.name)
            causes = {(each.guard, each.stage.name if each.stage else "") for each in ask.causes}
            if choice is None or guard in moved or (guard in self.looped and ask.topic in WAITS):
                continue
            if ask.topic == "race" and self._closes_loop(timer, causes):
                continue  # a loop forbids it
            if ask.ohms is None and choice.may_narrow(ask):
                if moved:
                    continue  # the field is no longer the one that asked
                located = judge.located(self.field) if located is None else located
                ask = next((each for each in located if each[:3] == ask[:3]), ask)
            mended = choice.mended(ask) if self._raises[guard] < _MOST_RAISES else None
            if mended and mended.is_extreme and self._closes_loop(timer, causes):
                mended = None
            if mended or ask.topic in WAITS:
                self.waits_for[timer] = self.waits_for.get(timer, frozenset()) | causes
            if mended:
                self._raises[guard] += 1
                self.put(guard, mended)
                moved.add(guard)
            elif ask.topic in WAITS and (ask.stretch < float("inf")).any():
                self.exhausted.add(guard)
        return bool(moved)

    def _closes_loop(self, timer: Timer, causes: Iterable[Timer]) -> bool:
        return timer in reachable(causes, lambda each: self.waits_for.get(each, ()))

    def worst(self) -> dict[Key, Worst]:
        return worst_of(each for outcome in self.outcomes for each in outcome.worst)

    def worst_at(self, guard: Guard) -> list[Worst]:
        found = (each for index, _ in self._judges_of[guard] for each in self.outcomes[index].worst)
        return list(worst_of(each for each in found if each.own.guard is guard).values())

    def failures(self) -> Iterable[Worst]:
        """Accepted or not."""
        found = (each for outcome in self.outcomes for each in outcome.worst if each.spare < 0 and each.fails)
        return worst_of(found).values()

    def primaries(self) -> dict[Guard, set[Guard]]:
        """Those that each has been raised for."""
        found: dict[Guard, set[Guard]] = defaultdict(set)
        for (guard, _), timers in self.waits_for.items():
            found[guard] |= {each for each, _ in timers}
        return found

    def snapshot(self) -> Snapshot:
        return Snapshot(dict(self.choices), list(self.outcomes), dict(self.waits_for), set(self.exhausted))

    def revert(self, snapshot: Snapshot) -> None:
        for guard, choice in snapshot.choices.items():
            self.put(guard, choice)
        self.outcomes, self.waits_for = list(snapshot.outcomes), dict(snapshot.waits_for)
        self.exhausted = set(snapshot.exhausted)
        for each in self._due:
            each.clear()


def reachable(starts: Iterable[T], onward: Callable[[T], Iterable[T]]) -> set[T]:
    """The starts, and all that they lead to.

    >>> sorted(reachable([1], lambda n: [2 * n] * (n < 4)))
    [1, 2, 4]
    """
    found = set(starts)
    waiting = list(found)
    while waiting:
        new = set(onward(waiting.pop())) - found
        found |= new
        waiting += new
    return found
