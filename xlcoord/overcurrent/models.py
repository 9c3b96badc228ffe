"""Relay models: their taps, dials and curves, from the catalog or the study's own `Models` table."""

import math
import re
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Annotated, Literal

from xlcoord import catalog
from xlcoord.catalog.relays import Dials, Flat, RelayEntry, Taps
from xlcoord.core.columns import Column, Record
from xlcoord.core.ledger import Ledger
from xlcoord.core.rows import BadInput, InputError, require, require_order
from xlcoord.core.text import Text, fold
from xlcoord.curves.standard import (
    by_name,
    curve_key,
    generic_model,
    is_old_name,
    nearest_names,
    require_standard_curve,
    standard_curve,
    standard_curves,
)
from xlcoord.curves.time_current import Formula, Shape
from xlcoord.overcurrent.records import DIAL_MAX, DIAL_MIN, DIAL_STEP


@dataclass(frozen=True, eq=False)
class Model:
    name: str
    curves: tuple[Shape, ...]
    entry: RelayEntry
    is_own: bool = False
    instantaneous_step: float = 0.0  # secondary amperes

    @property
    def percent(self) -> bool:
        return self.entry.percent

    @property
    def sheet(self) -> str:
        return self.entry.sheet

    @cached_property
    def curves_by_name(self) -> dict[str, Shape]:
        """By full name, and without the family where that leaves no doubt: EI on a relay with IEC curves alone."""
        short: dict[str, set[Shape]] = {}
        for curve in self.curves:
            family = curve_key(curve.family)
            for name in (curve.name, *curve.aliases):
                bare = curve_key(name).removeprefix(family)
                # C alone is not taken for IEC C, nor a name of filler words, such as IDMT, for DT.
                if bare and (name == curve.name or not is_old_name(bare)):
                    short.setdefault(bare, set()).add(curve)
                if own_name := self.entry.family_names.get(curve.family):
                    short.setdefault(curve_key(own_name) + bare, set()).add(curve)
        return {name: found.pop() for name, found in short.items() if len(found) == 1} | by_name(self.curves)

    def curve(self, name: str, old_names: bool) -> Shape | None:
        """With no name, its only or usual curve. `old_names` lets a letter name a recloser curve."""
        if not name:
            return self.curves[0] if len(self.curves) == 1 else standard_curves().get(self.entry.usual_curve)
        other = standard_curve(name, old_names) if self.entry.generic else None
        return other if other and generic_model(other) else self.curves_by_name.get(curve_key(name))


@cache
def catalog_models() -> dict[str, Model]:
    models = {}
    for first, entry in catalog.read("overcurrent_relays", dict[str, RelayEntry]).items():
        for name, only in {first: "", **entry.variants}.items():
            offered = (only,) if only else entry.curves
            curves = tuple(each for each in standard_curves().values() if {each.name, each.family} & {*offered})
            models[name] = Model(name, curves, entry)
    return models


@cache
def _models_by_name() -> dict[str, Model]:
    named: dict[str, Model] = {}
    for model in catalog_models().values():
        for name in (model.name, model.name.removeprefix("CDG"), *model.entry.aliases):
            for spelling in (name, model.entry.maker + name):
                named.setdefault(fold(spelling), model)
    return named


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
    max_multiple: Annotated[
        float | None,
        Column(Text("devices.flat_beyond_multiple"), Text("devices.flat_beyond_multiple.help"), least=2, most=1000),
    ] = None
    ct_secondary_a: Annotated[
        float | None, Column(Text("devices.taps_for_ct"), Text("devices.taps_for_ct.help"), "A", least=1, most=5)
    ] = None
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
        model = self.own.get(fold(name)) or _models_by_name().get(fold(name))
        if model is None:
            hint = nearest_names(fold(name), {key: each.name for key, each in (_models_by_name() | self.own).items()})
            raise InputError(("model", Text("devices.not_known_model", name=name, hint=hint)))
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
    step, ct_a = own.tap_step_a or 0.0, own.ct_secondary_a
    span = (own.tap_min_a or step, own.tap_max_a or math.inf, step)
    taps = [Taps(element="ground", ct_a=ct_a, listed=own.ground_taps_a)] if own.ground_taps_a else []
    if own.taps_a or span != (0, math.inf, 0):
        element: Literal["phase"] | None = "phase" if taps else None
        taps.append(Taps(element=element, ct_a=ct_a, listed=own.taps_a, range=span))
    entry = RelayEntry(
        origin="",
        taps=tuple(taps),
        dials=(Dials(range=(own.dial_min or 0.0, own.dial_max or math.inf, own.dial_step or 0.0)),),
        flat=(Flat(multiple=own.max_multiple),) if own.max_multiple else (),
        kind="induction" if own.induction else None,
        generic=not curves,
    )
    return Model(own.model, tuple(curves), entry, is_own=True, instantaneous_step=own.instantaneous_step_a or 0.0)
