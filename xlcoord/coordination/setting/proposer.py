"""Keep what is sound, set the rest, make room where that helps, and hold what has no safe setting."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from xlcoord.coordination.setting.board import Board, reachable
from xlcoord.coordination.setting.choices import Choice, Listed
from xlcoord.coordination.setting.loops import loops_of, ordered, under
from xlcoord.coordination.sweep.guards import Field, Guard
from xlcoord.coordination.sweep.worst import TOLERANCE, WAITS, Key, Worst
from xlcoord.core.verdicts import acceptance, blockers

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
        self._has_bad_rows = len(self.kept.keys() | self._options.keys()) < len(guards)
        self._tries = dict.fromkeys(self.free, 0)
        self._room_for: dict[Guard, set[Guard]] = {}
        self._sought_room: set[Guard] = set()
        self._held_with: dict[Guard, Field] = {}  # its neighbours' settings at the time
        self._looped: set[Listed] = set()
        self._released: set[Guard] = set()

    def propose(self) -> dict[Listed, Proposal]:
        self._restart(self.guards)
        while self._mend(self._front(self._failing())):
            pass
        self._tidy()
        self._cure_races()
        board, by_guard, raised_for = self.board, defaultdict(list), self.board.primaries()
        for worst in board.worst().values():
            by_guard[worst.own.guard].append(worst)
        found, failing_now = {}, self._named()
        for guard in self.guards:
            proposal = Proposal(board.choices[guard], by_guard[guard])
            if guard in self.held and not (guard in self.keeping and guard not in failing_now):
                proposal = self._judged_again(guard)  # unless those that it was changed for stay as they are after all
            if guard in self.sound and proposal.choice is not self.kept[guard]:
                proposal.makes_room_for = ordered(self._room_for.get(guard) or raised_for[guard])
            found[guard] = proposal
        unset = {guard for guard in self.held if not guard.existing}
        for each in found.values():
            guessed = (one for one in each.worst if one.topic == "margin" and one.other and one.other.guard in unset)
            each.worst += [one._replace(topic="unknown") for one in guessed]
        return found

    def _mend(self, front: set[Listed]) -> bool:
        """Take the mildest step that is left; False if there is none."""
        if not front:  # a locked relay or a fuse cannot move, but the relays under it can
            return self._release() or self._make_room(self._unsound() - self.held.keys())
        trying = front
        if loops := self._loops(front):  # every try runs away afresh, so each device gets one
            trying = {guard for guard in front if guard in loops} - self._looped
            self._looped |= front
        if not (self._make_room(trying) or self._try_next(trying) or self._relent(front)):
            self._hold(front)
        return True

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
        if not (guard in self._lenient and isinstance(guard, Listed)):
            return False
        code, subject = (
            guard.code(worst.topic),
            worst.subject or (worst.other.guard.title(guard) if worst.other else ""),
        )
        return not guard.accepted.isdisjoint((code, acceptance(code, subject)))

    def _named(self) -> set[Guard]:
        return {each.own.guard for each in self.board.failures() if not self._is_accepted(each)}

    def _is_safe(self, guard: Listed, choice: Choice | None) -> bool:
        return choice is not None and not blockers(choice.checks(), guard.accepted if guard in self._lenient else ())

    def _harms(self) -> dict[Guard, list[Worst]]:
        """By primary, the margins that its change spoils or worsens, of backups that cannot follow."""
        found: dict[Guard, list[Worst]] = defaultdict(list)
        for worst in self.board.failures():
            backup, before = worst.own.guard, self.in_service.get(worst.key)
            if not (worst.topic in WAITS and isinstance(backup, Listed) and backup.existing) or backup in self.free:
                continue
            if worst.spare < (before.spare if before else 0.0) - TOLERANCE:
                is_its_own = worst.own.stage and worst.own.stage.is_instantaneous  # whatever a new primary is given
                for primary in self._blamed(worst):
                    found[primary] += [worst] * bool(primary.existing or not is_its_own)
        return {primary: each for primary, each in found.items() if each}

    def _blamed(self, worst: Worst) -> list[Listed]:
        """Its primary if that is changed; else the other primaries, whose opening moves the currents."""

        def changed(guards: Iterable[Guard]) -> list[Listed]:
            listed = (each for each in guards if isinstance(each, Listed))
            return [each for each in listed if self.board.choices[each] not in (self.kept.get(each), each.existing)]

        watch = worst.fault and worst.fault.watch
        return changed([worst.other.guard] if worst.other else []) or changed(
            watch.guards[: watch.primary_count] if watch else []
        )

    def _unsound(self) -> set[Listed]:
        """Those that fail, and those that cannot move and do not wait for a primary."""
        waiting = {each.own.guard for each in self.board.failures() if each.topic in WAITS}
        return self._failing() | {guard for guard in self.guards if guard in waiting and guard not in self.free}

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

    def _front(self, failing: set[Listed]) -> set[Listed]:
        """Those whose failure cannot come from another's."""
        primaries = self.board.primaries()
        below = {guard: under(guard, primaries) for guard in failing}
        return {guard for guard in failing if all(guard in below[each] for each in failing & below[guard])}

    def _make_room(self, front: set[Listed]) -> bool:
        """Start the sound relays under them again from their lowest, then restore each setting that still fits."""
        board = self.board
        seekers = {guard for guard in front - self._sought_room if not self._is_barred(guard)}
        if not seekers:
            return False
        self._sought_room |= seekers
        snapshot, unsound, keeping, easing = board.snapshot(), self._unsound(), self.keeping, self._easing
        usual: dict[Listed, Choice | None] = {}
        below: dict[Guard, set[Guard]] = {guard: set() for guard in seekers}
        left = unsound
        while True:  # one that is lowered may in turn be held up by a sound one under it
            primaries = board.primaries()
            for worst in board.failures():
                primaries[worst.own.guard] |= {worst.other.guard} if worst.other else set()
            for guard in seekers & left:
                below[guard] |= under(guard, primaries)
            wanted = set[Guard]().union(*below.values())
            if not (
                more := {each: self._first(each) for each in self.guards if each in wanted and self._is_slowed(each)}
            ):
                break
            usual |= more
            self.keeping, self._easing = keeping - usual.keys(), easing - usual.keys()
            self._restart(more)
            left = self._unsound()
        if not left < unsound:
            self.keeping, self._easing = keeping, easing
            board.revert(snapshot)
            return False
        lowered = list(usual)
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
        if not (fits := self._unsound() <= failing):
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
            if [options[at].stages for at in later] == [options[self._tries[guard]].stages]:
                later = []  # the base method's, which has just been tried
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
        if not relenting:
            return False
        loops = self._loops(front)
        failing = {each.own.guard for each in self.in_service.values() if each.fails and not self._is_accepted(each)}
        for guard in relenting:
            self._tries[guard] = 0
            if guard in self.kept and guard not in failing and self._is_safe(guard, self.kept[guard]):
                self.free.remove(guard)
            elif guard in loops and guard.code("margin") in guard.accepted:
                self.board.looped.add(guard)
        self._restart(relenting)
        return True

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
            neighbours = {act.guard for each in (*worst, *spoilt) for act in (each.own, each.other) if act} - {guard}
            self._held_with[guard] = {each: board.field[each] for each in neighbours}
        self._restart(raised)

    def _loops(self, front: set[Listed]) -> dict[Guard, list[Guard]]:
        free = [guard for guard in self.guards if guard in self.free]
        return loops_of(self.board.exhausted & front, free, self.board.primaries())

    def _is_outdated(self, guard: Listed) -> bool:
        """Whether a device that it was judged with has moved since it was held."""
        return any(self.board.field[each] != stages for each, stages in self._held_with[guard].items())

    def _release(self) -> bool:
        """One that could not follow a primary may yet be mended, now that the primary stays as it is too."""
        released = [
            guard
            for guard, held in self.held.items()
            if not (held.loop or guard.is_barred or guard in self._released) and self._is_outdated(guard)
        ]
        self._released.update(released)
        for guard in released:
            del self.held[guard]
            self.free.add(guard)
            self._tries[guard] = 0
        if released:
            self._restart(released)
        return bool(released)

    def _judged_again(self, guard: Listed) -> Proposal:
        """What a held device shows, against what the others will really be."""
        board, held = self.board, self.held[guard]
        if not self._is_outdated(guard):
            return held
        snapshot = board.snapshot()
        board.put(guard, held.choice)
        board.settle()
        held = replace(held, worst=board.worst_at(guard), harms=self._harms().get(guard, []))
        board.revert(snapshot)
        return held

    def _changed(self) -> set[Listed]:
        return {guard for guard in self.free if self.board.choices[guard] is not self.kept.get(guard)}

    def _spares(self) -> dict[Key, float]:
        """Of the failures as they stand."""
        return {each.key: each.spare for each in self.board.failures()}

    def _spoilt(self, failing: dict[Key, float], changed: Iterable[Listed]) -> list[Guard]:
        """Both devices of each failure that is new or worse, and those that now fail by themselves."""
        worse = [each for each in self.board.failures() if each.spare < failing.get(each.key, 0.0) - TOLERANCE]
        spoilt = [act.guard for each in worse for act in (each.own, each.other) if act]
        return spoilt + [guard for guard in changed if not self._is_safe(guard, self.board.choices[guard])]

    def _tidy(self) -> None:
        """Backups give way for it only once: round a mesh, each would go on narrowing the next to nothing."""
        board, changed, needed = self.board, self._changed(), set[Guard]()
        for movable in (changed, set()):
            tidier = {guard: one for guard in changed if (each := board.choices[guard]) and (one := each.tidied())}
            if not tidier:
                return
            snapshot, failing = board.snapshot(), self._spares()
            while tidier := {guard: each for guard, each in tidier.items() if guard not in needed}:
                for guard, choice in tidier.items():
                    board.put(guard, choice)
                board.settle(movable)
                if not (spoilt := self._spoilt(failing, changed)):
                    break
                needed |= tidier.keys() & spoilt or tidier.keys()
                board.revert(snapshot)

    def _cure_races(self) -> None:
        """A race is only a warning, so it is cured on relays that are changed anyway, if nothing then fails."""
        board, changed = self.board, self._changed()
        racing: set[Guard] = set(changed)
        snapshot, failing = board.snapshot(), self._spares()
        for _ in range(_RACE_ATTEMPTS):
            board.settle(changed, racing)
            if not (spoilt := self._spoilt(failing, changed)):
                return
            racing -= reachable(spoilt, board.primaries().__getitem__)
            board.revert(snapshot)


def bad_places(found: Iterable[Worst]) -> list[Listed]:
    """The bad rows among the devices that these depend on."""
    others = (each.other.guard for each in found if each.topic == "unknown" and each.other)
    return [each for each in others if isinstance(each, Listed) and each.bad_place]
