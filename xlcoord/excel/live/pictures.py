"""What the detail sheet's chart shows for each kind of device."""

from collections.abc import Sequence

from xlcoord.core.text import Text, literal
from xlcoord.core.verdicts import BOTH, SETTINGS_LABELS
from xlcoord.excel.live.results import Judged, Results
from xlcoord.excel.live.sketch import ASPECT, Axis, Picture, Point
from xlcoord.overcurrent.paths import curve_points
from xlcoord.report.headroom import headroom_of

_DASHED, _BLACK, _DOTTED = 3, 6, 7
_LOOKS = {"proposed": 0, "existing": _DASHED}
_Curves = dict[int, tuple[Text | str, Sequence[Point]]]


def picture_of(judged: Judged, results: Results) -> Picture | None:
    return _voltages(judged) or _times(judged, results) or _zones(judged)


def _named(name: Text | str, which: str) -> Text:
    label = next(SETTINGS_LABELS[each,] for each in BOTH if each == which)
    return literal("{name} · {settings}", name=name, settings=label)


def _voltages(judged: Judged) -> Picture | None:
    """A bus zone: the voltage that its fault asks for, against its settings and the limits of its fault level."""
    number, room = judged.device.number, headroom_of(judged.row, judged.device)
    required_v, margin_percent = number("required_v"), number("margin_percent")
    if not (room and required_v):
        return None
    settings_v = {
        "existing": None if margin_percent is None else required_v * (1 + margin_percent / 100),
        "proposed": number("setting_v") or number("proposed_v"),
    }
    right = 1.1 * max(room.fault_ka, *(min(each or 0.0, 3 * room.fault_ka) for each in room.limits_ka))
    top = 1.2 * max(required_v, *filter(None, settings_v.values()), 0.0)
    needed = [(room.fault_ka, 0.0), (room.fault_ka, required_v), (0.0, required_v)]
    curves: _Curves = {_BLACK: (Text("excel.required_at_fault"), needed)}
    for which, volts in settings_v.items():
        if volts:
            curves[_LOOKS[which]] = (_named(Text("excel.setting"), which), [(0.0, volts), (right, volts)])
    limits = (Text("excel.stable_up_to"), Text("excel.relay_limit"), Text("excel.breaker_rating"))
    for look, name, limit_ka in zip((_DASHED + 1, _DASHED + 2, _DOTTED), limits, room.limits_ka, strict=True):
        if limit_ka and limit_ka < right:
            curves[look] = (name, [(limit_ka, 0.0), (limit_ka, top)])
    return Picture(Axis(Text("excel.fault_ka"), 0.0, right), Axis(Text("excel.voltage_v"), 0.0, top), curves)


def _times(judged: Judged, results: Results) -> Picture | None:
    """An overcurrent device between its neighbours, on the path that shows most of them."""
    places = [(path, at) for path in results.paths for at, node in enumerate(path.nodes) if node.row is judged.row]
    if not places:
        return None
    path, own = max(places, key=lambda each: (each[1] > 0) + (each[1] < len(each[0].nodes) - 1))
    curves: _Curves = {}
    for colour, at in enumerate((own, own + 1, own - 1)):
        for which, look in _LOOKS.items() if 0 <= at < len(path.nodes) else ():
            node, scale = path.nodes[at], path.scales[at] / path.scales[own]
            if (protection := node.settings.get(which)) and (node.unit or which == "proposed"):
                points = [(scale * x, time_s) for x, time_s in curve_points(protection.clearing, path.end_a(at), 48)]
                curves[colour + look] = (_named(node.name, which) if node.unit else node.name, points)
    node = path.nodes[own]
    if node.record.fault_max_a:
        curves[_BLACK] = (Text("excel.largest_fault"), [(node.record.fault_max_a, each) for each in (0.0, 1e3)])
    for withstand in node.duty.withstands[:1] if node.duty else ():
        curves[_DOTTED] = (withstand.label, list(zip(withstand.points.corners, withstand.points.times_s, strict=True)))
    currents = [x for _, points in curves.values() for x, _ in points if x > 0]
    x = Axis(Text("excel.current_through", name=node.name), min(currents) / 1.5, max(currents) * 1.5, is_log=True)
    return Picture(x, Axis(Text("excel.time_s"), 0.01, 1000.0, is_log=True), curves)


def _zones(judged: Judged) -> Picture | None:
    """A distance relay's zones and its line on the R-X plane, in secondary ohms."""
    setup = next((each for each in judged.review.distance if each.row is judged.row), None)
    if setup is None:
        return None
    outlines = {
        _LOOKS[which] + number - 1: (_named(Text("distance.zone", zone=number), which), outline)
        for which in _LOOKS
        for number, outline in setup.outlines(which).items()
    }
    outlines[_BLACK] = (Text("distance.line"), [0j, setup.around.ohm / setup.to_primary])
    ohms = [each for _, outline in outlines.values() for each in outline]
    (left, right), (bottom, top) = (
        (min(parts), max(parts)) for parts in ([each.real for each in ohms], [each.imag for each in ohms])
    )
    width, height = 1.1 * (right - left), 1.1 * (top - bottom)
    if setup.is_mho:  # a circle must look round; a quadrilateral is wide and low, and reads better stretched
        height = max(height, width / ASPECT)
        width = ASPECT * height
    x = Axis(literal("R (Ω)"), (left + right - width) / 2, (left + right + width) / 2)
    y = Axis(literal("X (Ω)"), (bottom + top - height) / 2, (bottom + top + height) / 2)
    curves: _Curves = {
        look: (name, [(each.real, each.imag) for each in outline]) for look, (name, outline) in outlines.items()
    }
    return Picture(x, y, curves)
