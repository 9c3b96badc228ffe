"""Relay models: their taps, dials and curves, from the catalog or the study's own `Models` table."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Annotated, Literal, NamedTuple

from xlcoord import catalog
from xlcoord.core.columns import Column, Record
from xlcoord.core.ledger import Ledger
from xlcoord.core.rounding import round_up, tidy
from xlcoord.core.rows import BadInput, InputError, require, require_order
from xlcoord.core.text import Text, fold, suggestion
from xlcoord.curves.time_current import Formula, standard_curves
from xlcoord.overcurrent.records import DIAL_MAX, DIAL_MIN, DIAL_STEP

Rounding = Literal["nearest", "up", "down"]


class Scale(NamedTuple):
    """The values a setting can take: those listed, or a range in steps. Step 0 is continuous."""

    least: float = 0.0
    most: float = math.inf
    step: float = 0.0
    listed: tuple[float, ...] = ()

    @classmethod
    def of(cls, values: Sequence[float]) -> "Scale":
        listed = tuple(sorted(map(tidy, values)))  # as `fit` tidies what it looks for
        return cls(listed[0], listed[-1], 0.0, listed)

    def fit(self, value: float, how: Rounding) -> float:
        """
        >>> Scale(8, 2500, 1).fit(91.2, "down"), Scale.of([5, 6, 7.5]).fit(6.1, "up"), Scale(0.1, 1, 0.01).fit(3, "up")
        (91.0, 7.5, 1.0)
        >>> Scale.of([1 / 3, 2 / 3]).has(1 / 3)
        True
        """
        value = above = below = tidy(min(max(value, self.least), self.most))
        if self.listed:
            above, below = min(t for t in self.listed if t >= value), max(t for t in self.listed if t <= value)
        elif self.step:
            # Steps count from zero, so that a floor between two steps does not shift those above it.
            above = value if value == self.least else min(self.most, round_up(value, self.step))
            below = above if above == value else max(self.least, tidy(round_up(value, self.step) - self.step))
        if how == "nearest":
            how = "up" if tidy(above - value) <= tidy(value - below) or not below else "down"
        return float(above if how == "up" else below)

    def has(self, value: float) -> bool:
        return math.isclose(self.fit(value, "nearest"), value, rel_tol=1e-6)

    def described(self) -> object:
        if self.listed:
            return self.listed
        span = Text("devices.least_most", least=float(self.least), most=float(self.most))
        return Text("devices.span_step", span=span, step=float(self.step)) if self.step else span


@dataclass(frozen=True, eq=False)
class Model:
    name: str
    curves: tuple[Formula, ...]
    taps: dict[str, Scale]  # by element
    dial: Scale
    percent: bool = False
    induction: bool = False
    generic: bool = False  # takes any standard curve
    instantaneous_step: float = 0.0  # secondary amperes
    caveat: str = ""
    sheet: str = "Relays"
    names: frozenset[str] = frozenset()

    @cached_property
    def curves_by_name(self) -> dict[str, Formula]:
        """By full name, and without the family where that leaves no doubt: EI on a relay with IEC curves alone."""
        short: dict[str, list[Formula]] = {}
        for curve in self.curves:
            for name in (curve.name, *curve.aliases):
                short.setdefault(fold(name).removeprefix(fold(curve.family)), []).append(curve)
        names = {name: found[0] for name, found in short.items() if len(set(found)) == 1}
        offered = (*self.curves, *(_families(["IEC", "IEEE", "US"]) if self.generic else ()))
        return names | {fold(name): curve for curve in offered for name in (curve.name, *curve.aliases)}


def _families(names: Sequence[str]) -> tuple[Formula, ...]:
    return tuple(curve for curve in standard_curves().values() if curve.name in names or curve.family in names)


def standard_curve(name: str) -> Formula | None:
    curves = standard_curves().values()
    return next((curve for curve in curves if fold(name) in map(fold, (curve.name, *curve.aliases))), None)


def require_standard_curve(name: str, key: str) -> Formula:
    if (curve := standard_curve(name)) is None:
        message = Text("devices.not_standard_curve")
        raise InputError((key, message(name=name.strip(), hint=suggestion(name, standard_curves()))))
    return curve


@cache
def catalog_models() -> dict[str, Model]:
    models = {}
    for name, entry in catalog.load("overcurrent_relays").items():
        phase = Scale.of(entry["phase_taps"]) if "phase_taps" in entry else Scale(*entry.get("tap", ()))
        names = (name, name.removeprefix("CDG"), entry.get("maker", "") + name, *entry.get("aliases", ()))
        models[name] = Model(
            name,
            _families(entry["curves"]),
            {"phase": phase, "ground": Scale.of(entry["ground_taps"]) if "ground_taps" in entry else phase},
            Scale(*entry["dial"]),
            names=frozenset(map(fold, names)),
            **{key: entry[key] for key in ("percent", "induction", "generic", "caveat", "sheet") if key in entry},
        )
    return models


def _tap(label: Text, help_text: Text, kind: Literal["number", "numbers"] = "number") -> Column:
    return Column(label, help_text, "A", kind, positive=True, most=10_000)


def _constant(letter: str, most: float) -> Column:
    help_text = Text("devices.curve_own_t_dial")
    return Column(Text("devices.constant_letter", letter=letter), help_text, positive=letter != "B", most=most)


_RANGE = Text("devices.taps_even_steps_secondary")


class OwnModel(Record):
    model: Annotated[str, Column(Text("devices.model"), Text("devices.model.help"), kind="text")] = ""
    curves: Annotated[
        str, Column(Text("devices.curves"), Text("devices.curves.help"), kind="text", aliases=("curve", "curva"))
    ] = ""
    taps_a: Annotated[tuple[float, ...], _tap(Text("devices.taps"), Text("devices.taps.help"), "numbers")] = ()
    ground_taps_a: Annotated[
        tuple[float, ...], _tap(Text("devices.ground_taps"), Text("devices.ground_taps.help"), "numbers")
    ] = ()
    tap_min_a: Annotated[float | None, _tap(Text("devices.lowest_tap"), _RANGE)] = None
    tap_max_a: Annotated[float | None, _tap(Text("devices.highest_tap"), _RANGE)] = None
    tap_step_a: Annotated[float | None, _tap(Text("devices.tap_step"), _RANGE)] = None
    dial_min: Annotated[float | None, DIAL_MIN] = None
    dial_max: Annotated[float | None, DIAL_MAX] = None
    dial_step: Annotated[float | None, DIAL_STEP] = None
    instantaneous_step_a: Annotated[
        float | None, _tap(Text("devices.instantaneous_step"), Text("devices.instantaneous_step.help"))
    ] = None
    induction: Annotated[
        bool, Column(Text("devices.induction_disc"), Text("devices.induction_disc.help"), kind="flag")
    ] = False
    constant_a: Annotated[float | None, _constant("A", 1e5)] = None
    constant_b: Annotated[float | None, _constant("B", 1e3)] = None
    constant_p: Annotated[float | None, _constant("p", 10)] = None


@dataclass
class ModelLibrary:
    own: dict[str, Model] = field(default_factory=dict)
    broken: dict[str, Text] = field(default_factory=dict)

    def get(self, name: str) -> Model:
        if place := self.broken.get(fold(name)):
            raise BadInput(place)
        model = self.own.get(fold(name)) or next((m for m in catalog_models().values() if fold(name) in m.names), None)
        if model is None:
            message = Text(
                "devices.not_known_model",
                name=name,
                hint=suggestion(name, [*catalog_models(), *(each.name for each in self.own.values())]),
            )
            raise InputError(("model", message))
        return model


def collect_models(ledger: Ledger) -> ModelLibrary:
    library = ModelLibrary()
    for key, row in ledger.by_name(ledger.rows(OwnModel, "Models"), "model", fold).items():
        with ledger.attempt(row):
            if row.record and not ledger.problems_of(row):
                library.own[key] = _own_model(row.record)
        if key not in library.own:
            library.broken[key] = row.place
    return library


def _own_model(own: OwnModel) -> Model:
    require(own, "dial_min", "dial_step")
    curves = [require_standard_curve(name, "curves") for name in filter(str.strip, re.split("[,;]", own.curves))]
    if own.constant_a or own.constant_p or own.constant_b:
        require(own, "constant_a", "constant_p")
        curves.append(Formula(own.model, own.model, own.constant_a or 0, own.constant_p or 0, own.constant_b or 0))
    require_order(own, "dial_min", "dial_max")
    require_order(own, "tap_min_a", "tap_max_a")
    step = own.tap_step_a or 0.0
    phase = Scale.of(own.taps_a) if own.taps_a else Scale(own.tap_min_a or step, own.tap_max_a or math.inf, step)
    return Model(
        own.model,
        tuple(curves),
        {"phase": phase, "ground": Scale.of(own.ground_taps_a) if own.ground_taps_a else phase},
        Scale(own.dial_min or 0.0, own.dial_max or math.inf, own.dial_step or 0.0),
        induction=own.induction,
        generic=not curves,
        instantaneous_step=own.instantaneous_step_a or 0.0,
    )
