"""The margins that would be lost if a primary's curve went flat where the standards stop defining it."""

from collections.abc import Iterator, Sequence

from xlcoord.coordination.setting.overcurrent import OvercurrentGuard
from xlcoord.coordination.sweep.guards import Field, Guard, Stage
from xlcoord.coordination.sweep.station import Judge
from xlcoord.coordination.sweep.worst import Worst, worst_of
from xlcoord.overcurrent.characteristic import RelayCurve


def lost_if_flat(judges: Sequence[Judge], field: Field) -> Iterator[Worst]:
    flat = {guard: tuple(_flattened(guard, stage) for stage in stages) for guard, stages in field.items()}
    found: list[Worst] = []
    for judge in judges:
        if changed := {each: flat[each] for each in judge.guards[: judge.primary_count] if flat[each] != field[each]}:
            outcome = judge.assess({guard: field[guard] for guard in judge.guards} | changed)
            found += (each for each in outcome.worst if each.topic == "margin" and each.fails)
    return (each._replace(topic="flat") for each in worst_of(found).values() if _is_flattened(each, field))


def _flattened(guard: Guard, stage: Stage) -> Stage:
    curve = stage.curve
    if not (isinstance(curve, RelayCurve) and isinstance(guard, OvercurrentGuard)):
        return stage
    flat = curve.if_flat(guard.node.most_a or 0.0)
    return stage._replace(curve=flat) if flat else stage


def _is_flattened(worst: Worst, field: Field) -> bool:
    return bool(worst.other and worst.other.stage and worst.other.stage not in field[worst.other.guard])
