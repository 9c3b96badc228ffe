"""Keep what is sound, set the rest, make room where that helps, and hold what has no safe setting."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field

from xlcoord.coordination.setting.board import Board, reachable
from xlcoord.coordination.setting.choices import Choice, Listed
from xlcoord.coordination.sweep.guards import Guard
from xlcoord.coordination.sweep.worst import TOLERANCE, WAITS, Worst
from xlcoord.core.verdicts import blockers

_RACE_ATTEMPTS = 3


@dataclass
class Proposal:
    choice: Choice | None
    worst: list[Worst]
    is_held: bool = False
    harms: list[Worst] = field(default_factory=list)  # margins that it would spoil, of backups that stay as they are
    loop: list[Guard] = field(default_factory=list)  # each must wait for the next, and the last for the first
    makes_room_for: list[Guard] = field(default_factory=list)


class Proposer:
    def __init__(self, board: Board, guards: Sequence[Listed], keep_sound: bool) -> None:
        self.board, self.guards = board, guards
        for guard in guards:
            board.start(guard, guard.existing)
        board.settle()
        self.in_service = board.worst()
        self._lenient: set[Guard] = set()  # an exception counts only once no setting is found that needs none
        failing = self._named()
        self.kept = {guard: choice for guard in guards if (choice := guard.kept())}
        self.sound = {guard for guard, each in self.kept.items() if guard not in failing and self._is_safe(guard, each)}
        self.free = {guard for guard in guards if guard.is_free}
        self.keeping = self.sound & self.free if keep_sound else set()
        self._easing = self.free & self.kept.keys() if keep_sound else set()  # they start from their dial in service
        self.held: dict[Listed, Proposal] = {}
        self._options = {guard: guard.options() for guard in self.free}
        self._tries = dict.fromkeys(self.free, 0)
        self._room_for: dict[Guard, set[Guard]] = {}
        self._sought_room: set[Guard] = set()

    def propose(self) -> dict[Listed, Proposal]:
        self._restart(self.guards)
        while failing := self._failing():
            front = self._front(failing)
            if not (self._make_room(front) or self._try_next(front) or self._relent(front)):
                self._hold(front)
        self._cure_races()
        board, by_guard, raised_for = self.board, defaultdict(list), self.board.primaries()
        for worst in board.worst().values():
            by_guard[worst.own.guard].append(worst)
        found, failing_now = {}, self._named()
        for guard in self.guards:
            proposal = Proposal(board.choices[guard], by_guard[guard])
            if guard in self.held and not (guard in self.keeping and guard not in failing_now):
                proposal = self.held[guard]  # unless those that it was changed for stay as they are after all
            if guard in self.sound and proposal.choice is not self.kept[guard]:
                proposal.makes_room_for = self._ordered(raised_for[guard] | self._room_for.get(guard, set()))
            found[guard] = proposal
        unset = {guard for guard in self.held if not guard.existing}
        for each in found.values():
            guessed = (one for one in each.worst if one.topic == "margin" and one.other and one.other.guard in unset)
            each.worst += [one._replace(topic="unknown") for one in guessed]
        return found

    def _ordered(self, guards: Collection[Guard]) -> list[Guard]:
        return sorted(guards, key=lambda each: (each.site, each.sense, each.name))

    def _with_backups(self, guards: Iterable[Listed]) -> list[Listed]:
        """These, and all that were raised for them."""
        backups = defaultdict(list)
        for backup, primaries in self.board.primaries().items():
            for each in primaries:
                backups[each].append(backup)
        found = reachable(list[Guard](guards), backups.__getitem__)
        return [guard for guard in self.guards if guard in found and (guard in self.kept or guard in self._options)]

    def _restart(self, guards: Iterable[Listed]) -> None:
        """From the sound settings in service, or the lowest."""
        for guard in self._with_backups(guards):
            self.board.start(guard, self._first(guard))
        self.board.settle(self.free)

    def _first(self, guard: Listed) -> Choice | None:
        if guard in self.held:
            return self.kept.get(guard) or guard.existing or self.held[guard].choice
        if guard in self.keeping or guard not in self.free:
            return self.kept[guard]
        option = self._options[guard][self._tries[guard]]
        return guard.eased(option) if guard in self._easing else option

    def _is_slowed(self, guard: Listed) -> bool:
        """Whether it starts from anything but its lowest."""
        if guard not in self.free or guard in self.keeping:
            return guard in self.free
        option = self._options[guard][self._tries[guard]]
        return guard in self._easing and guard.eased(option) is not option

    def _is_accepted(self, worst: Worst) -> bool:
        guard = worst.own.guard
        return guard in self._lenient and isinstance(guard, Listed) and guard.code(worst.topic) in guard.accepted

    def _named(self) -> set[Guard]:
        return {each.own.guard for each in self.board.failures() if not self._is_accepted(each)}

    def _is_safe(self, guard: Listed, choice: Choice | None) -> bool:
        return choice is not None and not blockers(choice.checks(), guard.accepted if guard in self._lenient else ())

    def _harms(self) -> dict[Guard, list[Worst]]:
        """By primary, the margins that its change spoils or worsens, of backups that cannot follow."""
        found: dict[Guard, list[Worst]] = defaultdict(list)
        for worst in self.board.failures():
            before, primary = self.in_service.get(worst.key), worst.other and worst.other.guard
            if worst.topic in WAITS and isinstance(primary, Listed) and worst.own.guard not in self.free:
                was_judged = before or (primary.existing and getattr(worst.own.guard, "existing", None))
                is_changed = self.board.choices[primary] is not self.kept.get(primary)
                if is_changed and was_judged and worst.spare < (before.spare if before else 0.0) - TOLERANCE:
                    found[primary].append(worst)
        return dict(found)

    def _failing(self) -> set[Listed]:
        named = self._named() | self._harms().keys()
        return {
            guard
            for guard in self.free
            if guard in named or self._is_barred(guard) or not self._is_safe(guard, self.board.choices[guard])
        }

    def _is_barred(self, guard: Listed) -> bool:
        """Its change could get no sheet, since a bad row may bear on it."""
        if self.board.choices[guard] is self.kept.get(guard):
            return False
        if self._has_bad_rows and not guard.is_barred:
            return bool(bad_places(self.board.worst_at(guard)))
        return guard.is_barred

    @property
    def _has_bad_rows(self) -> bool:
        return len(self.kept.keys() | self._options.keys()) < len(self.guards)

    def _front(self, failing: set[Listed]) -> set[Listed]:
        """Those whose failure cannot come from another's."""
        primaries = self.board.primaries()
        below = {guard: _under(guard, primaries) for guard in failing}
        return {guard for guard in failing if all(guard in below[each] for each in failing & below[guard])}

    def _make_room(self, front: set[Listed]) -> bool:
        """Start the sound relays under them again from their lowest, then restore each setting that still fits."""
        board, primaries = self.board, self.board.primaries()
        seekers = {guard for guard in front - self._sought_room if not self._is_barred(guard)}
        self._sought_room |= seekers
        below = {guard: _under(guard, primaries) for guard in seekers}
        lowered = [
            guard for guard in self.guards if self._is_slowed(guard) and any(guard in each for each in below.values())
        ]
        if not lowered:
            return False
        snapshot, failing = board.snapshot(), self._failing()
        usual, keeping, easing = {guard: self._first(guard) for guard in lowered}, self.keeping, self._easing
        self.keeping, self._easing = keeping - usual.keys(), easing - usual.keys()
        self._restart(lowered)
        if not (left := self._failing()) < failing:
            self.keeping, self._easing = keeping, easing
            board.revert(snapshot)
            return False
        while restored := [guard for guard in lowered if self._restore(guard, usual[guard], left)]:
            lowered = [guard for guard in lowered if guard not in restored]
            self.keeping |= keeping.intersection(restored)
            self._easing |= easing.intersection(restored)
        self._room_for |= {
            guard: {each for each in seekers - left if guard in below[each] and each is not guard} for guard in lowered
        }
        return True

    def _restore(self, guard: Listed, choice: Choice | None, failing: set[Listed]) -> bool:
        """No other relay that is as it is in service is changed for it."""
        board, snapshot = self.board, self.board.snapshot()
        board.start(guard, choice)
        board.settle({each for each in self.free if board.choices[each] is not self.kept.get(each)} - {guard})
        if not (fits := self._failing() <= failing):
            board.revert(snapshot)
        return fits

    def _try_next(self, front: set[Listed]) -> bool:
        """Other taps or reaches. The last is the base method's, which is shown when none serves."""
        moved, harms, primaries = [], self._harms(), self.board.primaries()
        for guard in front:
            if self._is_barred(guard):
                continue
            options, is_meshed = self._options[guard], guard in reachable(primaries[guard], primaries.__getitem__)
            # Curves that differ round a loop cross, so a mesh is graded on those that its rows name.
            later = [
                at for at in range(self._tries[guard] + 1, len(options)) if not (is_meshed and options[at].is_reshaped)
            ]
            if guard in self.keeping:
                self.keeping.remove(guard)
            elif self._is_slowed(guard) and (guard in harms or not self._is_safe(guard, self.board.choices[guard])):
                self._easing.remove(guard)
            elif later:
                self._tries[guard] = later[0]
            else:
                continue
            moved.append(guard)
        if moved:
            self._restart(moved)
        return bool(moved)

    def _relent(self, front: set[Listed]) -> bool:
        """Start again those that have an exception, with it. Settings in service that need no more than it stay."""
        relenting = [guard for guard in self.guards if guard in front and guard.accepted and guard not in self._lenient]
        self._lenient.update(relenting)
        loops, failing = (
            self._loops(front),
            {each.own.guard for each in self.in_service.values() if each.fails and not self._is_accepted(each)},
        )
        for guard in relenting:
            self._tries[guard] = 0
            if guard in self.kept and guard not in failing and self._is_safe(guard, self.kept[guard]):
                self.free.remove(guard)
            elif guard in loops and guard.code("margin") in guard.accepted:
                self.board.looped.add(guard)
        if relenting:
            self._restart(relenting)
        return bool(relenting)

    def _hold(self, front: set[Listed]) -> None:
        """What gets no sheet stays as it is in service, and the others are graded against that."""
        board, loops = self.board, self._loops(front)
        holding = [guard for guard in self.guards if guard in self.free and guard in (loops or front)]
        raised = self._with_backups(holding)
        if loops:  # their times have run away, and say nothing
            for guard in holding:
                board.start(guard, self._options[guard][-1])
            board.settle()
        harms = self._harms()
        for guard in holding:
            worst, spoilt = board.worst_at(guard), harms.get(guard, [])
            self.held[guard] = Proposal(board.choices[guard], worst, True, spoilt, loops.get(guard, []))
            self.free.remove(guard)
        self._restart(raised)

    def _loops(self, front: set[Listed]) -> dict[Guard, list[Guard]]:
        """Of each device that never settles, and of each that must wait for one with no settings to fall back on."""
        primaries, loops = self.board.primaries(), dict[Guard, list[Guard]]()
        for guard in self._ordered(self.board.exhausted & front):
            loop = self._shortest_loop(guard, primaries)
            loops = {each: loop[at:] + loop[:at] for at, each in enumerate(loop)} | loops
        unset = [guard for guard in self.guards if guard in loops and not guard.existing]
        for guard in self.free - loops.keys() if unset else ():
            below = _under(guard, primaries)
            if nearest := next(
                (each for each in (*self._ordered(primaries[guard]), *unset) if each in unset and each in below), None
            ):
                loops[guard] = self._shortest_loop(guard, primaries) or loops[nearest]
        return loops if loops.keys() & self.free else {}

    def _shortest_loop(self, start: Guard, primaries: dict[Guard, set[Guard]]) -> list[Guard]:
        """From neighbour to neighbour if there is such a loop, as it is the one that an engineer would trace."""
        for is_near in (True, False):
            ways, met = [[start]], set[Guard]()
            for way in ways:  # grows as it goes
                last = way[-1]
                onward = {each for each in primaries[last] if not is_near or each.bus in (last.bus, *last.terminals)}
                if start in onward:
                    return way
                ways += [
                    [*way, each] for each in sorted(self._ordered(onward - met), key=lambda each: each.bus != start.bus)
                ]
                met |= onward
        return []

    def _cure_races(self) -> None:
        """A race is only a warning, so it is cured on relays that are changed anyway, if nothing then fails."""
        board = self.board
        changed = {guard for guard in self.free if board.choices[guard] is not self.kept.get(guard)}
        racing: set[Guard] = set(changed)
        snapshot, failing = board.snapshot(), {each.key: each.spare for each in board.failures()}
        for _ in range(_RACE_ATTEMPTS):
            board.settle(changed, racing)
            worse = [each for each in board.failures() if each.spare < failing.get(each.key, 0.0) - TOLERANCE]
            spoilt: list[Guard] = [act.guard for each in worse for act in (each.own, each.other) if act]
            spoilt += [guard for guard in changed if not self._is_safe(guard, board.choices[guard])]
            if not spoilt:
                return
            racing -= reachable(spoilt, board.primaries().__getitem__)
            board.revert(snapshot)


def _under(guard: Guard, primaries: dict[Guard, set[Guard]]) -> set[Guard]:
    """Itself, and all that it waits for."""
    return reachable([guard], primaries.__getitem__)


def bad_places(found: Iterable[Worst]) -> list[Listed]:
    """The bad rows among the devices that these depend on."""
    others = (each.other.guard for each in found if each.topic == "unknown" and each.other)
    return [each for each in others if isinstance(each, Listed) and each.bad_place]
