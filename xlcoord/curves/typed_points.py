"""A relay's curve from the study's own points, which may be amperes or multiples of its pickup."""

from xlcoord.core.rows import InputError
from xlcoord.core.text import Text
from xlcoord.curves.library import TIME, CurveLibrary
from xlcoord.curves.time_current import Points

_FIRST_MULTIPLE, _LAST_MULTIPLE = 10.0, 200.0  # no curve in multiples starts or ends beyond these
_UNDER_PICKUP = 10.0  # no curve in amperes starts this many times under its pickup


def relay_points(curves: CurveLibrary, name: str, key: str, pickup_a: float | None) -> Points:
    """`pickup_a` need only be near the relay's pickup."""
    curve = curves.get(name, TIME, key)
    unit = curve.current_in or _only_possible_unit(curve.x[0], curve.x[-1], pickup_a)
    if unit is None:
        raise InputError((key, Text("devices.amperes_or_multiples", name=name, first=curve.x[0], last=curve.x[-1])))
    return Points(curve.name, curve.x, curve.y, in_amperes=unit == "amperes", caveats=curve.caveats)


def _only_possible_unit(first: float, last: float, pickup_a: float | None) -> str | None:
    """
    >>> [_only_possible_unit(*each) for each in ((1.01, 101, 400), (400, 9000, 400), (2, 40, 2), (20, 90, 400))]
    ['multiples', 'amperes', None, None]
    """
    may_be_multiples = first <= _FIRST_MULTIPLE and last <= _LAST_MULTIPLE
    if pickup_a is None:
        may_be_amperes = True
    else:
        may_be_amperes = last > pickup_a and (first > _FIRST_MULTIPLE or first * _UNDER_PICKUP > pickup_a)
    return None if may_be_multiples == may_be_amperes else "amperes" if may_be_amperes else "multiples"
