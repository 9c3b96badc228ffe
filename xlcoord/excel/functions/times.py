"""Operating times and margins."""

import math
from dataclasses import replace
from typing import Any

from xlcoord.core.columns import Column, columns_of
from xlcoord.core.text import Text
from xlcoord.excel.functions.shared import (
    RELAY,
    TIME,
    arguments,
    choice,
    review_rows,
)
from xlcoord.excel.registry import Argument, NoAnswer, worksheet_function
from xlcoord.overcurrent.characteristic import RelayCurve
from xlcoord.overcurrent.fuses import generic_band
from xlcoord.overcurrent.models import require_standard_curve
from xlcoord.overcurrent.records import Fuse, amperes

_CURRENT = Argument(
    "current_a",
    replace(amperes(Text("Current", "Corriente"), Text("Primary amperes.", "Amperios primarios.")), positive=False),
)
_CURVE = replace(
    RELAY["curve"], help=Text("Such as IEC SI, IEEE VI, US U3 or DT.", "Por ejemplo IEC SI, IEEE VI, US U3 o DT.")
)
_PICKUP = amperes(Text("Pickup", "Arranque"), Text("Primary amperes.", "Amperios primarios."))
_DIAL = Column(Text("Dial", "Dial"), Text("Time dial or multiplier.", "Dial o multiplicador de tiempo."), most=10_000)
_INSTANTANEOUS = replace(_PICKUP, label=Text("Instantaneous", "Instantáneo"))
_NO_TRIP = Text("It does not operate at that current.", "No opera con esa corriente.")


def _relay_curve(
    curve: str, pickup_a: float, dial: float, instantaneous_a: float | None = None, max_multiple: float | None = None
) -> RelayCurve:
    shape = require_standard_curve(curve, "curve")
    return RelayCurve(shape, pickup_a, dial, instantaneous_a=instantaneous_a, flat_multiple=max_multiple or math.inf)


def _finite(time_s: float) -> float:
    if time_s == math.inf:
        raise NoAnswer(_NO_TRIP)
    return time_s


_FLAT = Argument("max_multiple", RELAY["max_multiple"], True)


@worksheet_function(
    "XC_TRIP_TIME",
    Text("Seconds to trip; #N/A at or below pickup.", "Segundos hasta el disparo; #N/D sin superar el arranque."),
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
    Text(
        "The dial, not rounded, that gives a time at a current.",
        "El dial, sin redondear, que da un tiempo con una corriente.",
    ),
    Argument("curve", _CURVE),
    Argument("pickup_a", _PICKUP),
    _CURRENT,
    Argument("time_s", TIME),
    _FLAT,
)
def _dial(current_a: float, time_s: float, **setting: Any) -> float:
    curve = _relay_curve(dial=1.0, **setting)
    _finite(curve.timed_s(current_a))
    if (dial := curve.dial_for(time_s, current_a)) < 0:
        raise NoAnswer(Text("No dial is that fast.", "Ningún dial es tan rápido."))
    return dial


@worksheet_function(
    "XC_FUSE_TIME",
    Text(
        "Seconds for a link of the generic band; makers differ.",
        "Segundos de un fusible de la banda genérica; los fabricantes difieren.",
    ),
    Argument("link", columns_of(Fuse)["link"]),
    _CURRENT,
    choice("edge", Text("clear (default) or melt.", "clear (despeje, por omisión) o melt (fusión)."), "clear", "melt"),
)
def _fuse_time(link: str, current_a: float, edge: str | None) -> float:
    return _finite(generic_band(link)[edge != "melt"].time_s(current_a))


@worksheet_function(
    "XC_LEAST_MARGIN",
    Text(
        "Least time by which a relay (up) outlasts another (down), at one voltage.",
        "Menor tiempo por el que un relé (up) espera más que otro (down), a una misma tensión.",
    ),
    *(
        Argument(f"{side}_{key}", column)
        for side in ("down", "up")
        for key, column in (("curve", _CURVE), ("pickup_a", _PICKUP), ("dial", _DIAL))
    ),
    *arguments(RELAY, "fault_max_a", "fault_min_a"),
    *(Argument(f"{side}_instantaneous_a", _INSTANTANEOUS, True) for side in ("down", "up")),
    choice(
        "result",
        Text("margin_s (default) or at_current_a.", "margin_s (por omisión) o at_current_a."),
        "margin_s",
        "at_current_a",
    ),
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
        raise NoAnswer(
            Text(
                "At {current} A one of the two does not trip.",
                "Con {current} A uno de los dos no dispara.",
                current=pair.at_current_a,
            )
        )
    return pair.at_current_a if result == "at_current_a" else pair.margin_s
