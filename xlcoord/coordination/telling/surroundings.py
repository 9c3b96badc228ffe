"""What the network round a device leaves unchecked, and how much of the next lines the device backs up."""

from collections.abc import Iterator, Mapping, Sequence

from xlcoord.coordination.setting.choices import Listed
from xlcoord.coordination.sweep.guards import FORWARD, Guard
from xlcoord.coordination.sweep.worst import Worst
from xlcoord.coordination.telling.checks import SWEEP
from xlcoord.core.checks import Check
from xlcoord.core.results import Finding
from xlcoord.core.text import Text
from xlcoord.distance.line import Lines
from xlcoord.network.model import Element

_MOST_LISTED = 8


def next_branches(guard: Guard, lines: Lines) -> list[tuple[Element, int]]:
    return [
        (each, bus)
        for bus in sorted(guard.ahead)
        for each in lines.network.at[bus]
        if len(each.ends) > 1
        and each in lines.used
        and each.sites[0] not in guard.own_line
        and each is not guard.branch
    ]


def unchecked(guard: Listed, found: Sequence[Worst], lines: Lines, has_ground: bool) -> Iterator[Check]:
    """An end with no device never opens, and no one is failed for that."""
    network, ends = lines.network, next_branches(guard, lines)
    if any(each.topic == "unopened" for each in found):
        ends += [(each.path[-1], each.bus) for each in lines.trace(guard.branch, guard.bus).terminals]
    names = [
        Text("sweep.end", branch=branch.name, bus=network.nodes[bus].name)
        for branch, bus in ends
        if branch.site(bus) not in lines.listed and branch.differential_s is None and branch.table != "Ties"
    ]
    if names:
        yield SWEEP.not_made(
            why=Text("sweep.no_device_listed", ends=[*names[:_MOST_LISTED], *["…"][: len(names) > _MOST_LISTED]])
        )
    if not has_ground and guard.sense != "phase":
        yield SWEEP.not_made(why=Text("sweep.ground_faults_off"))


def hints(guard: Listed, lines: Lines, at: Mapping[int, Sequence[Guard]], has_ground: bool) -> Iterator[Finding]:
    """What the network's rows seem to lack."""
    network = lines.network
    for bus in sorted(guard.terminals) if guard.direction == FORWARD and guard.branch.table == "Lines" else ():
        elements, node = [each for each in network.at[bus] if each in lines.used], network.nodes[bus]
        is_bare = all(each.table == "Lines" and each.site(bus) not in at for each in elements)
        if is_bare and len(elements) > 1 and not node.junction:
            facing = sum(
                any(one.direction == FORWARD for one in at.get(each.site(each.other_end(bus)), ())) for each in elements
            )
            far_buses = {each.other_end(bus) for each in elements}
            severity = "warning" if facing == len(elements) == len(far_buses) else "note"
            yield Finding("unmarked-junction", severity, Text("sweep.unmarked_junction", name=node.name))  # type: ignore[arg-type]
    line = guard.branch
    if has_ground and guard.sense == "distance" and not line.is_coupled:
        twins = [
            each.name for each in network.at[guard.bus] if each.table == "Lines" and set(each.ends) == set(line.ends)
        ]
        if len(twins) > 1:
            twins.remove(line.name)
            yield Finding("mutual-coupling", "warning", Text("sweep.no_mutual_coupling", name=line.name, others=twins))


def backup_cover(guard: Listed, found: Sequence[Worst], lines: Lines) -> tuple[float, Text] | None:
    """The least percentage of a next line that it sees, and all of them in words."""
    percents = {(each.topic, each.subject): int(100 * each.value + 0.1) for each in found if "cover" in each.topic}
    parts, least = [], 100
    for name in dict.fromkeys(each.name for each, _ in next_branches(guard, lines) if each.table == "Lines"):
        if (usual := percents.get(("cover", name))) is not None:
            least = min(least, worst := percents["least-cover", name])
            at_worst = Text("sweep.at_worst", percent=worst) if worst < usual else ""
            parts.append(Text("sweep.percent_of", percent=usual, name=name, at_worst=at_worst))
    return (float(least), Text("sweep.backs_up", parts=parts)) if parts else None
