"""Of two sheets that depend on each other, which must be applied first."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from xlcoord.coordination.sweep.guards import Field, Guard
from xlcoord.coordination.sweep.station import Judge
from xlcoord.coordination.sweep.worst import TOLERANCE, WAITS, Key, Worst, worst_of


def first_and_then(
    judges: Sequence[Judge], old: Field, new: Field, changed: Collection[Guard], in_service: Mapping[Key, Worst]
) -> Iterator[tuple[Guard, Guard]]:
    """A sheet may go first if, alone, it leaves the pair sound; failing that, no worse than it is."""
    alone: tuple[list[Worst], list[Worst]] = [], []  # with only the primaries' sheets applied, and only the backups'
    for judge in judges:
        sides = judge.guards[: judge.primary_count], judge.guards[judge.primary_count :]
        if all(any(guard in changed for guard in side) for side in sides):
            for applied, waiting, found in zip(sides, sides[::-1], alone, strict=True):
                if any(old[guard] for guard in waiting):
                    field = {guard: new[guard] for guard in applied} | {guard: old[guard] for guard in waiting}
                    found += (each for each in judge.assess(field).worst if each.topic in WAITS and each.fails)
    primary_alone, backup_alone = map(worst_of, alone)
    for key in primary_alone | backup_alone:
        _, backup, primary, _ = key
        if backup in changed and primary in changed and primary:
            limit = (
                min(0.0, in_service[key].spare)
                if key in in_service and key in primary_alone and key in backup_alone
                else 0.0
            )
            is_lost = [key in each and each[key].spare < limit - TOLERANCE for each in (primary_alone, backup_alone)]
            if is_lost[0] or not is_lost[1]:
                yield backup, primary
            if is_lost[1]:
                yield primary, backup
