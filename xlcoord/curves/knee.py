"""The knee point of a CT excitation curve, by each of its three definitions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlcoord.core.text import Text
from xlcoord.curves.forms import Array, monotone_points

DEFINITIONS = {
    "iec": Text("curves.iec_10_more_volts"),
    "ieee45": Text("curves.ieee_45_tangent_log"),
    "ieee30": Text("curves.ieee_30_tangent_log"),
}
# Neighbouring points further apart than this, in volts or in amperes, leave the bend between them to guesswork.
_SPARSE_VOLTS, _SPARSE_AMPERES = 1.3, 3.0
_SATURATED_SLOPE = math.log(1.5) / math.log(1.1)  # of log current over log voltage, by the IEC rule


@dataclass(frozen=True)
class Knee:
    voltage_v: float
    current_a: float
    sparse: bool


def knee_points(current_a: Sequence[float], voltage_v: Sequence[float]) -> dict[str, Knee | None]:
    """Knees by definition, on a smooth monotone curve through the points; None where the points do not reach one."""
    given = sorted((volts, amperes) for volts, amperes in zip(voltage_v, current_a, strict=True) if volts * amperes > 0)
    points = monotone_points(np.array([p[0] for p in given]), np.array([p[1] for p in given]), 1)
    if len(points) < 3:
        return dict.fromkeys(DEFINITIONS)
    log_v, log_i = np.log(points).T
    if not np.any(np.diff(log_i) >= _SATURATED_SLOPE * np.diff(log_v)):
        return dict.fromkeys(DEFINITIONS)  # a tangent at 45° also touches the straight part, far below any knee
    from scipy.interpolate import PchipInterpolator

    curve = PchipInterpolator(log_v, log_i)

    def last_rise_through_zero(grid: Array, excess: Array) -> Knee | None:
        crossings = np.flatnonzero((excess[:-1] < -1e-9) & (excess[1:] >= -1e-9))
        if not len(crossings):
            return None
        pair = slice(crossings[-1], crossings[-1] + 2)
        at = float(np.interp(0.0, excess[pair], grid[pair]))
        above = min(max(int(np.searchsorted(log_v, at)), 1), len(log_v) - 1)
        gap_v, gap_i = math.exp(log_v[above] - log_v[above - 1]), math.exp(log_i[above] - log_i[above - 1])
        return Knee(math.exp(at), math.exp(curve(at)), gap_v > _SPARSE_VOLTS or gap_i > _SPARSE_AMPERES)

    whole = np.linspace(log_v[0], log_v[-1], 4000)
    short = whole[whole <= log_v[-1] - math.log(1.1)]
    slope = curve.derivative()(whole)
    return {
        "iec": last_rise_through_zero(short, curve(short + math.log(1.1)) - curve(short) - math.log(1.5)),
        "ieee45": last_rise_through_zero(whole, slope - 1),
        "ieee30": last_rise_through_zero(whole, slope - 1 / math.tan(math.radians(30))),
    }


def knee_warnings(knees: dict[str, Knee | None]) -> list[Text]:
    warnings = []
    if knees["iec"] is None:
        warnings.append(Text("curves.points_not_show_iec"))
    if any(knee and knee.sparse for knee in knees.values()):
        warnings.append(Text("curves.points_sparse_around_knee"))
    return warnings
