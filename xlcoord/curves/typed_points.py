"""A relay's curve from the study's own points, which may be amperes or multiples of its pickup."""

from xlcoord.core.rows import InputError
from xlcoord.core.text import Text
from xlcoord.curves.library import TIME, CurveLibrary
from xlcoord.curves.time_current import Points

_USUAL_START, _LATEST_START, _LATEST_END = 3.0, 10.0, 1000.0  # of a curve in multiples
_UNDER_PICKUP = 10.0  # no curve in amperes starts this many times under its pickup


def relay_points(curves: CurveLibrary, name: str, key: str, pickup_a: float | None, ct_a: float | None) -> Points:
    """`pickup_a` need only be near the relay's pickup; `ct_a` is its CT's primary."""
    curve = curves.get(name, TIME, key)
    first, last = curve.x[0], curve.x[-1]
    unit = curve.current_in or _certain_unit(first, last, pickup_a or (ct_a if first <= _USUAL_START else None))
    if unit is None:
        raise InputError((key, Text("devices.amperes_or_multiples", name=name, first=first, last=last)))
    return Points(curve.name, curve.x, curve.y, in_amperes=unit == "amperes", caveats=curve.caveats)


def _certain_unit(first: float, last: float, pickup_a: float | None) -> str | None:
    """
    >>> [_certain_unit(*each) for each in ((1.01, 101, 400), (400, 9000, 400), (2, 40, 2), (20, 90, 400), (5, 90, 400))]
    ['multiples', 'amperes', None, None, None]
    """
    fits_amperes = pickup_a is None or (last > pickup_a and (first > _LATEST_START or first * _UNDER_PICKUP > pickup_a))
    if first > _LATEST_START or last > _LATEST_END:
        return "amperes" if fits_amperes else None
    return "multiples" if first <= _USUAL_START and not fits_amperes else None
