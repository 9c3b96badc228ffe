"""What a backup sees of the faults beyond a device below it."""

import math

from xlcoord.core.text import Text
from xlcoord.core.vector_group import VectorGroup
from xlcoord.overcurrent.criteria import OvercurrentCriteria
from xlcoord.overcurrent.intervals import interval
from xlcoord.overcurrent.node import Case, Link, Node

_PHASE_PHASE = math.sqrt(3) / 2


def make_link(
    down: Node,
    up: Node,
    criteria: OvercurrentCriteria,
    cases: tuple[Case, ...],
    span: tuple[float | None, float],
    share: float = 1.0,
    lacks_group: bool = False,
) -> Link:
    """`span` is the least and the greatest fault through the downstream device."""
    return Link(down, up, cases, interval(down, up, criteria), *span, share, lacks_group)


def join(down: Node, up: Node, share: float, criteria: OvercurrentCriteria) -> None:
    """Link a device to a backup that its row names, if that can see its faults."""
    assert down.record.fault_max_a
    ratio = down.kv / up.kv if down.kv and up.kv else 1.0
    group = (up.record.vector_group or _group_from_network(down, up)) if ratio != 1 else None
    cases = _cases(down, up, ratio * share, group) if group else (Case("", 1.0, ratio * share),)
    if not cases:
        up.work.note("not-seen", Text("overcurrent.ground_faults_beyond_transformer", name=down.name))
        return
    if lacks_group := ratio != 1 and group is None:
        up.work.note("vector-group-missing", Text("overcurrent.no_vector_group_given"))
    span = (down.record.fault_min_a, down.record.fault_max_a)
    link = make_link(down, up, criteria, cases, span, share, lacks_group)
    up.links.append(link)
    down.backups.append(link)


def _cases(down: Node, up: Node, ratio: float, group: VectorGroup) -> tuple[Case, ...]:
    if down.element == "phase":
        return (Case("", 1.0, ratio), *[Case("phase-phase", _PHASE_PHASE, ratio / _PHASE_PHASE)] * group.is_delta_wye)
    if up.element == "ground" and up.unit:
        return (Case("", 1.0, ratio),) if (group.high, group.low) == ("YN", "yn") else ()
    return (Case("ground", 1.0, ratio / math.sqrt(3)) if group.is_delta_wye else Case("", 1.0, ratio),)


def _group_from_network(down: Node, up: Node) -> VectorGroup | None:
    """None unless all the transformers that may lie between the two have the same windings."""
    assert down.kv and up.kv
    sides = [node.beside.between(down.kv, up.kv) for node in (down, up) if node.beside]
    found = sorted(set.intersection(*sides), key=lambda each: each.name) if sides else []
    if len({each.group and (each.group.high, each.group.low) for each in found}) != 1 or not found[0].group:
        return None
    up.work.assume(Text("overcurrent.vector_group_network", group=str(found[0].group), name=found[0].name))
    return found[0].group
