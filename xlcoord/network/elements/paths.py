"""What every element comes down to: impedances between its ends and to earth, in each sequence."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from xlcoord.core.rows import InputError
from xlcoord.core.text import Text
from xlcoord.core.vector_group import is_same_level
from xlcoord.core.working import Working
from xlcoord.network.criteria import NetworkCriteria

Case = Literal["max", "min"]
CASES: tuple[Case, ...] = ("max", "min")
Model = Literal["max", "min", "peak"]  # the last is the maximum case at the equivalent frequency
EQUIVALENT_FREQUENCY = 0.4  # of the system's: 20 Hz in 50, or 24 in 60. IEC 60909-0, method C
GROUND_ASSUMED = "ground-assumed"
RESISTANCE, REACTANCE = Text("network.resistance"), Text("network.reactance")
_LOW_VOLTAGE_FACTORS = {"6": (1.05, 0.95), "10": (1.1, 0.9)}


class Path(NamedTuple):
    """An impedance from an element's end `near` to its end `far`, or to earth. `ratio` is an ideal transformer at
    the near end, and the ohms are on its far side."""

    near: int
    far: int | None
    ohm: complex
    ratio: float = 1.0


Paths = tuple[Path, ...]
Spans = tuple[
    tuple[int, ...], ...
]  # of paths that are not known: the ends that each may join, or one that it may earth
EITHER_END: Spans = ((0,), (1,))


@dataclass(slots=True)
class Impedances:
    positive: dict[Model, Paths] = field(default_factory=dict)
    zero: dict[Model, Paths] = field(default_factory=dict)  # empty where zero sequence cannot flow
    zero_unknown: Spans = ()
    zero_needs: tuple[str, ...] = ()  # the columns that would tell
    injected_a: float = 0.0  # by a current source, in a maximum fault
    rated_kv: tuple[float, ...] = ()  # of a machine, or of each winding
    rated_mva: float = 0.0  # of all the machines of a row
    pairs: dict[tuple[int, int], complex] = field(default_factory=dict)  # uncorrected, in ohms over kV squared
    # What a power-station unit's part gains at its first end, for a fault between generator and transformer.
    inside_ohm: dict[Model, complex] = field(default_factory=dict)

    def lacks_zero(self, ends: Spans, *keys: str) -> "Impedances":
        self.zero_unknown, self.zero_needs = ends, keys
        return self


def slowed(ohm: complex) -> complex:
    """At the equivalent frequency.

    >>> slowed(1 + 10j), slowed(-10j).imag
    ((1+4j), -25.0)
    """
    return complex(ohm.real, ohm.imag * EQUIVALENT_FREQUENCY if ohm.imag > 0 else ohm.imag / EQUIVALENT_FREQUENCY)


def one_path(
    ohm: complex, least_ohm: complex | None = None, far: int | None = None, ratio: float = 1.0
) -> dict[Model, Paths]:
    """From the first end, in every model. `least_ohm` is for minimum faults, where that differs."""
    most = (Path(0, far, ohm, ratio),)
    least = most if least_ohm in (None, ohm) else (Path(0, far, least_ohm or ohm, ratio),)
    return {"max": most, "min": least, "peak": (Path(0, far, slowed(ohm), ratio),)}


def voltage_factor(kv: float, case: Model, settings: NetworkCriteria) -> float:
    if settings.fault_method == "classical":
        return 1.0
    return ((1.1, 1.0) if kv > 1 else _LOW_VOLTAGE_FACTORS[settings.lv_tolerance])[case == "min"]


def rated_kv(typed_kv: float | None, bus_kv: float, key: str) -> float:
    if typed_kv and not is_same_level(typed_kv, bus_kv):
        raise InputError((key, Text("network.kv_far_bus_kv", typed=typed_kv, bus=bus_kv)))
    return typed_kv or bus_kv


def base_ohm(kv: float, kv_key: str, mva: float, count: int, work: Working) -> float:
    work.given(Text("network.rated_voltage"), "U", kv, "kV", kv_key)
    work.given(Text("network.rated_power"), "S", mva, "MVA", "mva")
    return work.step(
        Text("network.base_impedance"), "Z_b", "U**2 / S" + in_parallel(count, work), kv**2 / mva / count, "Ω"
    )


def in_parallel(count: int, work: Working) -> str:
    """The end of a formula for so many units in parallel."""
    if count == 1:
        return ""
    work.given(Text("network.count"), "n", count, "", "count")
    return " / n"


def resistance_per_unit(r_percent: float | None, work: Working) -> float:
    if r_percent is None:
        work.assume(Text("network.resistance_taken_0"))
    return work.given(Text("network.resistance_per_unit"), "r", (r_percent or 0.0) / 100, "", "r_percent")
