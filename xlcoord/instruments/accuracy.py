"""A protection CT's accuracy class, as its nameplate gives it."""

import re
from typing import NamedTuple

from xlcoord.core.rows import InputError
from xlcoord.core.text import Text

_NUMBER = r"(\d+(?:[.,]\d+)?)"
_IEEE = re.compile(r"(?:10)?[CKTL]-?(\d+)")
_IEC = re.compile(r"(?:5|10)PR?-?(\d+)")
_VA = re.compile(rf"{_NUMBER} ?VA")
_IEEE_FACTOR = 20.0


class Accuracy(NamedTuple):
    """The CT keeps its accuracy up to `factor` times its rating, into `burden_ohm`."""

    factor: float
    burden_ohm: float


def parse_class(typed: str, rated_va: float | None, rated_a: float) -> Accuracy | None:
    """None for a class that is told by its knee, or for an IEC class with no VA.

    >>> parse_class("C400", None, 5), parse_class("15 VA 5P20", None, 1)
    (Accuracy(factor=20.0, burden_ohm=4.0), Accuracy(factor=20.0, burden_ohm=15.0))
    """
    words = typed.upper()
    if within := _VA.search(words):
        own_va = float(within[1].replace(",", "."))
        if rated_va and rated_va != own_va:
            raise InputError(("ct_rated_va", Text("instruments.two_burdens", typed=typed)))
        rated_va = own_va
    words = re.sub(r"CLAS[SE]E?|CL\.|[\s,;/]", "", _VA.sub("", words)).strip("-")
    if (ieee := _IEEE.fullmatch(words)) and int(ieee[1]):
        # The number is volts at 100 A. On a 1 A CT it is read as the same volts, which errs safely.
        return Accuracy(_IEEE_FACTOR, int(ieee[1]) / (_IEEE_FACTOR * rated_a))
    if (iec := _IEC.fullmatch(words)) and int(iec[1]):
        return Accuracy(float(iec[1]), rated_va / rated_a**2) if rated_va else None
    if words in ("", "X", "PX", "PXR", "PS", "TPS", "TPX", "TPY", "TPZ"):
        return None
    raise InputError(("ct_class", Text("instruments.not_a_class", typed=typed)))


def needs_rated_va(typed: str) -> bool:
    return bool(_IEC.search(typed.upper().replace(" ", "")))
