"""A fuse's band, from its link size or from a maker's points."""

import re
from functools import cache

from xlcoord import catalog
from xlcoord.core.rows import InputError
from xlcoord.core.text import Text, suggestion
from xlcoord.curves.library import TIME, CurveLibrary
from xlcoord.curves.time_current import Points
from xlcoord.overcurrent.characteristic import FuseCurve, Protection
from xlcoord.overcurrent.records import Fuse

LINKS = tuple(catalog.load("fuse_links")["links"])
_CONSTANT_I2T = -2.0
_LONGEST_S = 300.0


@cache
def generic_band(link: str) -> tuple[FuseCurve, FuseCurve]:
    """Minimum melting and total clearing.

    >>> round(generic_band("80K")[1].time_s(4497), 3)
    0.023
    """
    data = catalog.load("fuse_links")
    name = re.sub(r"^([KT])(\d+)$", r"\2\1", re.sub(r"[\s-]|(?<=\d)\s*A", "", link.upper()))
    if name not in LINKS:
        message = Text("devices.not_link_6k_200k")
        raise InputError(("link", message(link=link, hint=suggestion(link, LINKS))))
    entry = data["links"][name]
    melting, clearing = (
        FuseCurve(
            Points(name, entry[key], entry["time_s"], _CONSTANT_I2T), float(entry[key][0]), arcing_s, generic=True
        )
        for key, arcing_s in (("min_melt_a", 0.0), ("max_melt_a", data["arcing_s"]))
    )
    return melting, clearing


def _makers_curve(curves: CurveLibrary, name: str, key: str, tail: float) -> FuseCurve:
    curve = curves.get(name, TIME, key)
    points = Points(curve.name, curve.x, curve.y, tail)
    # The first line runs on up to 300 s, but to no less than half the first current.
    share = (_LONGEST_S / curve.y[0]) ** (1 / min(points.slopes[0], -1.0))
    return FuseCurve(points, curve.x[0] * min(1.0, max(0.5, share)))


def fuse_protection(fuse: Fuse, curves: CurveLibrary) -> Protection:
    """Past a maker's last point, melting keeps I²t and clearing keeps its time: both widen the band."""
    melting = clearing = None
    if fuse.melt_curve:
        melting = _makers_curve(curves, fuse.melt_curve, "melt_curve", _CONSTANT_I2T)
    if fuse.clear_curve:
        clearing = _makers_curve(curves, fuse.clear_curve, "clear_curve", 0.0)
    if clearing is None:
        if not fuse.link:
            message = Text("devices.empty_type_link_80k")
            raise InputError(("link", message))
        clearing = generic_band(fuse.link)[1]
    if melting is None and fuse.link:
        try:
            melting = generic_band(fuse.link)[0]
        except InputError:
            melting = None  # beside a maker's curve, the link is only a label
    return Protection(clearing, melting, melting)
