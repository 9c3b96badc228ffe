"""The entries of overcurrent relays: what each can be set to."""

from typing import Literal

from pydantic import Field

from xlcoord.catalog.entries import Entry, Sourced

Kind = Literal["induction", "static", "digital"]
Range = tuple[float, float, float]  # least, most, step


class ForCurves(Entry):
    curves: tuple[str, ...] = ()  # the curves or families that it holds for; none for all
    confirmed: bool = True

    def holds_for(self, name: str, family: str) -> bool:
        return not self.curves or name in self.curves or family in self.curves


class Taps(ForCurves):
    element: Literal["phase", "ground"] | None = None
    ct_a: float | None = None
    per_unit: bool = False
    listed: tuple[float, ...] = ()
    range: Range = (0.0, float("inf"), 0.0)
    primary_step_a: float = 0.0


class Dials(ForCurves):
    range: Range
    settable_from: float | None = None  # where a dial under the least proposed may be found in service
    seconds_at_multiple: float | None = None  # the range is of the time at this multiple, not of the multiplier


class Flat(ForCurves):
    multiple: float
    of_ct_rating: bool = False  # else of the pickup


class RelayEntry(Sourced):
    curves: tuple[str, ...] = ()
    usual_curve: str = ""
    family_names: dict[str, str] = Field(default_factory=dict)  # what its manual calls a family of curves
    dials: tuple[Dials, ...]
    taps: tuple[Taps, ...] = ()
    flat: tuple[Flat, ...] = ()
    kind: Kind | None = None
    percent: bool = False
    generic: bool = False  # takes any standard curve
    sheet: str = "Relays"
    maker: str = ""
    aliases: tuple[str, ...] = ()
    variants: dict[str, str] = Field(default_factory=dict)
    assumption: str = ""  # the key of a message for each of its results
