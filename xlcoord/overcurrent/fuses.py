"""A fuse's band, from its link size or from a maker's points."""

from functools import lru_cache

from xlcoord.core.rows import InputError
from xlcoord.core.text import Text
from xlcoord.curves.library import TIME, CurveLibrary
from xlcoord.curves.links import find_link, require_link
from xlcoord.curves.time_current import Points
from xlcoord.overcurrent.characteristic import FuseCurve, Protection
from xlcoord.overcurrent.records import Fuse

# Past the last point, melting keeps I²t and total clearing keeps its time: both widen the band.
_CONSTANT_I2T, _CONSTANT_TIME = -2.0, 0.0
_LONGEST_S = 300.0


@lru_cache(maxsize=256)
def generic_band(name: str) -> tuple[FuseCurve, FuseCurve]:
    """Minimum melting and total clearing of a link in the catalog.

    >>> round(generic_band("80K")[1].time_s(4497), 3)
    0.023
    """
    link = require_link(name)
    family = link.family
    tails = (_CONSTANT_I2T, _CONSTANT_I2T if family.arcing_s else _CONSTANT_TIME)
    melting, clearing = (
        Points(link.name, edge.amperes, edge.seconds, tail, caveats=link.caveats)
        for edge, tail in zip(link.edges(), tails, strict=True)
    )
    clears_from_a = _start_a(clearing) if family.clears_below_points else clearing.corners[0]
    return FuseCurve(melting, _start_a(melting), 0.0, True), FuseCurve(clearing, clears_from_a, family.arcing_s, True)


def _start_a(points: Points) -> float:
    """The first line runs on up to 300 s, but to no less than half the first current."""
    share: float = (_LONGEST_S / points.times_s[0]) ** (1 / min(points.slopes[0], -1.0))
    return points.corners[0] * min(1.0, max(0.5, share))


def _makers_curve(curves: CurveLibrary, name: str, key: str, tail: float) -> FuseCurve:
    curve = curves.get(name, TIME, key)
    if curve.current_in == "multiples":
        raise InputError((key, Text("devices.fuse_points_in_multiples", name=name)))
    points = Points(curve.name, curve.x, curve.y, tail, caveats=curve.caveats)
    return FuseCurve(points, _start_a(points))


def fuse_protection(fuse: Fuse, curves: CurveLibrary) -> Protection:
    if fuse.melt_curve:
        melting: FuseCurve | None = _makers_curve(curves, fuse.melt_curve, "melt_curve", _CONSTANT_I2T)
    else:  # beside a maker's clearing curve, an unknown link is only a label
        melting = generic_band(fuse.link)[0] if find_link(fuse.link) else None
    if fuse.clear_curve:
        return Protection(_makers_curve(curves, fuse.clear_curve, "clear_curve", _CONSTANT_TIME), melting, melting)
    if not fuse.link:
        raise InputError(("link", Text("devices.link_needed")))
    return Protection(generic_band(fuse.link)[1], melting, melting)
