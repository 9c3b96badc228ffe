"""Numbers and units as people type them. What could mean two different things is refused, never guessed."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

from xlcoord.core.columns import BadValue
from xlcoord.core.rounding import tidy
from xlcoord.core.text import Text

# For each column unit, the factor of each way to write it, as `_unit_key` leaves them.
_AMPERES = {"a": 1, "amp": 1, "amps": 1, "amperes": 1, "amperios": 1, "ka": 1e3, "ma": 1e-3}
_AMPERES |= dict.fromkeys(("kiloamperes", "kiloamperios"), 1e3)
_VOLTS = {"v": 1, "volt": 1, "volts": 1, "voltios": 1, "vac": 1, "kv": 1e3}
_OHMS = {"ohm": 1, "ohms": 1, "ohmios": 1, "kohm": 1e3, "mohm": 1e-3}
_METRES = {"m": 1, "mts": 1, "metros": 1, "metres": 1, "meters": 1, "km": 1e3, "cm": 0.01, "mm": 1e-3, "mi": 1609.344}
_METRES |= dict.fromkeys(("ft", "feet", "foot", "pies", "pie", "'"), 0.3048)
_METRES |= dict.fromkeys(("kms", "kilómetros", "kilometros", "kilometres", "kilometers"), 1e3)
_PER_KM = {
    "ohm/km": 1,
    "ohm/m": 1e3,
    "mohm/m": 1,
    "ohm/kft": 1 / 0.3048,
    "ohm/1000ft": 1 / 0.3048,
    "ohm/mi": 1 / 1.609344,
}
_VOLT_AMPERES = {"va": 1, "kva": 1e3, "mva": 1e6}
_SECONDS = {"s": 1, "sec": 1, "seg": 1, "seconds": 1, "segundos": 1, "ms": 1e-3}
_DIMENSIONS: tuple[dict[str, float], ...] = (
    *(_AMPERES, _VOLTS, _OHMS, _METRES, _PER_KM, _VOLT_AMPERES, _SECONDS),
    dict.fromkeys(("°c", "c", "oc"), 1.0),
    dict.fromkeys(("%", "percent"), 1.0),
    dict.fromkeys(("°", "o", "deg", "grados"), 1.0),
    {"mm2": 1.0},
)
CYCLES = re.compile(r"(?i)(?:cycles?|cyc?|ciclos?)\.?")
_QUANTITY = re.compile(
    r"([-+]?)\s*([0-9.,]*[0-9][0-9.,]*(?:[ '’][0-9]{3}[0-9.,]*)*)([eE][-+]?[0-9]{1,3})?\s*(.*)", re.S
)
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([., '’])[0-9]{3}(?:\1[0-9]{3})*")
_TWO_WAYS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


@lru_cache(maxsize=512)
def _unit_key(unit: str) -> str:
    return "".join(unicodedata.normalize("NFKC", unit).casefold().replace("ω", "ohm").split()).rstrip(".")


@lru_cache(maxsize=4096)
def is_unit(words: str) -> bool:
    return any(_unit_key(words) in dimension for dimension in _DIMENSIONS)


def unit_factor(typed: str, wanted: str) -> float | None:
    """What to multiply by to turn `typed` units into `wanted` ones; None if they measure different things.

    >>> unit_factor("kA", "A"), unit_factor("pies", "m"), unit_factor("V", "A")
    (1000.0, 0.3048, None)
    """
    typed, wanted = _unit_key(typed), _unit_key(wanted)
    return next((units[typed] / units[wanted] for units in _DIMENSIONS if typed in units and wanted in units), None)


def _split(text: str) -> re.Match[str] | None:
    return _QUANTITY.fullmatch(re.sub(r"\s", " ", text).replace("−", "-").strip())


def unit_shown(text: str) -> str | None:
    """The unit after a number, if it is a known one."""
    return parts[4] if text[-1:].isalpha() and (parts := _split(text)) and is_unit(parts[4]) else None


def _readings(digits: str) -> dict[str, str]:
    """The ways to read digits and marks, by the decimal mark each one implies."""
    readings = {}
    for mark in ".,":
        whole, _, fraction = digits.partition(mark)
        if (not whole or whole.isdigit() or _GROUPED.fullmatch(whole)) and (not fraction or fraction.isdigit()):
            readings[mark] = f"{re.sub(r'[^0-9]', '', whole)}.{fraction}"
    return readings


def decimal_mark(cells: Iterable[Any]) -> str | None:
    """The decimal mark that a table's unambiguous numbers use: “.” or “,”; “” if they mix both; None with no sign."""
    marks: set[str] = set()
    for cell in cells:
        if not isinstance(cell, str) or not ("," in cell or "." in cell):
            continue
        if not (marks == {"."} and "," not in cell and cell.count(".") == 1) and (parts := _split(cell)):
            readings = _readings(parts[2])
            if len(readings) == 1:
                marks |= readings.keys()
    return None if not marks else marks.pop() if len(marks) == 1 else ""


def parse_quantity(
    text: str,
    unit: str,
    mark: str | None,
    admits: Callable[[float], bool],
    heading_factor: float = 1.0,
    expect_whole: bool = False,
) -> float:
    """A typed number, in `unit`. “28.508” is read by the table's decimal mark, else by which value is possible.

    With `expect_whole`, the mark is not enough to make thousandths of what may as well be thousands.

    >>> parse_quantity("28,5 kA", "A", None, bool), parse_quantity("28.508", "A", ",", bool)
    (28500.0, 28508.0)
    """
    parts = _split(text)
    readings = _readings(parts[2]) if parts else {}
    if parts and unit == "s" and CYCLES.fullmatch(parts[4]):
        raise BadValue(Text("reading.in_cycles", text=text))
    if parts is None or not readings or (parts[4] and not is_unit(parts[4])):
        raise BadValue(Text("reading.not_number", text=text))
    sign, digits, exponent, typed_unit = parts.groups()
    factor = unit_factor(typed_unit, unit) if typed_unit else heading_factor
    if factor is None:
        raise BadValue(
            Text(
                "reading.wrong_unit",
                text=text,
                right=Text("reading.in_unit", unit=unit) if unit else Text("reading.no_unit"),
            )
        )
    values = {key: scaled(float(sign + reading + (exponent or "")), factor) for key, reading in readings.items()}
    if exponent and _TWO_WAYS.fullmatch(digits):
        return values[digits[-4]]
    if len(set(values.values())) == 1:
        return next(iter(values.values()))
    possible = [value for value in values.values() if admits(value)]
    if mark and not (expect_whole and factor == 1 and len(possible) == 2 and values[mark] < max(possible) < 1e5):
        return values[mark]
    if len(possible) < 2:
        return possible[0] if possible else values[digits[-4]]
    raise BadValue(
        Text(
            "reading.could_type_no_thousands",
            text=text,
            low=Text("reading.about_value", value=float(f"{min(possible) / factor:.2g}")),
            high=tidy(max(possible) / factor),
        )
    )


def scaled(value: float, factor: float) -> float:
    return value if factor == 1 else tidy(value * factor)
