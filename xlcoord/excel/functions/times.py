"""Operating times and margins."""

import math
from dataclasses import replace
from typing import Any

from xlcoord.core.columns import Column, amperes, columns_of
from xlcoord.core.text import Text
from xlcoord.curves.criteria import FASTEST_CURVE_S
from xlcoord.curves.standard import require_standard_curve
from xlcoord.excel.functions.shared import RELAY, TIME, arguments, choice, review_rows
from xlcoord.excel.registry import Argument, NoAnswer, worksheet_function
from xlcoord.overcurrent.characteristic import RelayCurve, floor_of
from xlcoord.overcurrent.fuses import generic_band
from xlcoord.overcurrent.records import Fuse

_CURRENT = Argument("current_a", replace(amperes(Text("excel.current"), Text("excel.current.help")), positive=False))
_CURVE = replace(RELAY["curve"], help=Text("excel.iec_si_ieee_vi"))
_PICKUP = amperes(Text("excel.pickup"), Text("excel.current.help"))
_DIAL = Column(Text("excel.dial"), Text("excel.dial.help"), most=10_000)
_INSTANTANEOUS = replace(_PICKUP, label=Text("excel.instantaneous"))
_NO_TRIP = Text("excel.not_operate_current")


def _relay_curve(
    curve: str, pickup_a: float, dial: float, instantaneous_a: float | None = None, max_multiple: float | None = None
) -> RelayCurve:
    shape = require_standard_curve(curve, "curve")
    flat, floor_s = max_multiple or math.inf, floor_of(shape, FASTEST_CURVE_S)
    return RelayCurve(shape, pickup_a, dial, instantaneous_a=instantaneous_a, flat_multiple=flat, floor_s=floor_s)


def _finite(time_s: float) -> float:
    if time_s == math.inf:
        raise NoAnswer(_NO_TRIP)
    return time_s


_FLAT = Argument("max_multiple", RELAY["max_multiple"], True)


@worksheet_function(
    "XC_TRIP_TIME",
    Text("excel.seconds_trip_n_below"),
    Argument("curve", _CURVE),
    Argument("pickup_a", _PICKUP),
    Argument("dial", _DIAL),
    _CURRENT,
    Argument("instantaneous_a", _INSTANTANEOUS, True),
    _FLAT,
)
def _trip_time(current_a: float, **setting: Any) -> float:
    return _finite(_relay_curve(**setting).time_s(current_a))


@worksheet_function(
    "XC_DIAL",
    Text("excel.dial_not_rounded_gives"),
    Argument("curve", _CURVE),
    Argument("pickup_a", _PICKUP),
    _CURRENT,
    Argument("time_s", TIME),
    _FLAT,
)
def _dial(current_a: float, time_s: float, **setting: Any) -> float:
    curve = _relay_curve(dial=1.0, **setting)
    _finite(curve.timed_s(current_a))
    if time_s < curve.floor_s or (dial := curve.dial_for(time_s, current_a)) < 0:
        raise NoAnswer(Text("excel.no_dial_fast"))
    return dial


@worksheet_function(
    "XC_FUSE_TIME",
    Text("excel.seconds_link_generic_band"),
    Argument("link", columns_of(Fuse)["link"]),
    _CURRENT,
    choice("edge", Text("excel.clear_default_melt"), "clear", "melt"),
)
def _fuse_time(link: str, current_a: float, edge: str | None) -> float:
    return _finite(generic_band(link)[edge != "melt"].time_s(current_a))


@worksheet_function(
    "XC_LEAST_MARGIN",
    Text("excel.least_time_relay_up"),
    *(
        Argument(f"{side}_{key}", column)
        for side in ("down", "up")
        for key, column in (("curve", _CURVE), ("pickup_a", _PICKUP), ("dial", _DIAL))
    ),
    *arguments(RELAY, "fault_max_a", "fault_min_a"),
    *(Argument(f"{side}_instantaneous_a", _INSTANTANEOUS, True) for side in ("down", "up")),
    choice("result", Text("excel.margin_s_default_current"), "margin_s", "at_current_a"),
)
def _least_margin(fault_max_a: float, fault_min_a: float | None, result: str | None, **sides: Any) -> float:
    rows = []
    for side in ("down", "up"):
        curve = _relay_curve(sides[f"{side}_curve"], sides[f"{side}_pickup_a"], 1.0).shape
        row = {
            "name": side,
            "curve": curve.name,
            "pickup_a": sides[f"{side}_pickup_a"],
            "existing_dial": sides[f"{side}_dial"],
            "locked": True,
        }
        rows.append(row | {"existing_instantaneous_a": sides[f"{side}_instantaneous_a"]})
    rows[0] |= {"upstream": "up", "fault_max_a": fault_max_a, "fault_min_a": fault_min_a}
    pair = review_rows({"Relays": rows}).pairs[0]
    if pair.margin_s is None:
        raise NoAnswer(Text("excel.one_two_not_trip", current=pair.at_current_a))
    return pair.at_current_a if result == "at_current_a" else pair.margin_s
