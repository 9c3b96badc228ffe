"""The CT performance factor K of GE's PVD relays, as a function of y = loop voltage / knee voltage."""

from functools import cache, lru_cache

from xlcoord.core.text import Text
from xlcoord.curves.roots import solve
from xlcoord.differential.case import Case
from xlcoord.differential.facts import PvdModel

_LABEL = Text("differential.ct_performance_factor")
_DOUBTFUL = 0.75  # a typed K under this share of the catalog's is more likely a slip than a reading of the graph


def _makers_k(y: float, polynomial: tuple[float, ...]) -> float:
    k = 0.0
    for coefficient in polynomial:
        k = k * y + coefficient
    return min(k, 1.0)


@cache
def _formula(polynomial: tuple[float, ...]) -> str:
    terms = zip(reversed(polynomial), ("", " * y", " * y**2", " * y**3"), strict=False)
    return f"min(1, {' + '.join(f'{coefficient:g}{power}' for coefficient, power in terms)})".replace("+ -", "- ")


@lru_cache(maxsize=4096)  # a fleet has few pairs of setting and knee
def _ratio_for(target: float, polynomial: tuple[float, ...], held_beyond: float) -> float:
    """The y at which K·y equals `target`."""
    highest = target / _makers_k(held_beyond, polynomial)
    return solve(lambda y: _makers_k(min(y, held_beyond), polynomial) * y, target, target, highest)


class KFactor:
    """K as typed, else from the user's curve, else from the catalog; 1 when the knee voltage is unknown."""

    def __init__(self, case: Case, facts: PvdModel) -> None:
        self._case, self._facts = case, facts
        self._knee_v = case.loop.knee_v
        curve = case.curves.get("k_curve")
        self._fit = curve.regression.best if curve else None
        self._polynomial = facts.k.polynomial
        self._held_beyond: float = self._fit.valid_range[1] if self._fit else facts.k.held_beyond

    def at(self, loop_v: float) -> float:
        if self._case.zone.k_factor is not None:
            return self._case.zone.k_factor
        if self._knee_v is None:
            return 1.0
        y = min(loop_v / self._knee_v, self._held_beyond)
        if self._fit:
            first_y = self._fit.valid_range[0]
            return self._fit.value(y) if y >= first_y else max(1.0, self._fit.value(first_y))
        return _makers_k(y, self._polynomial)

    def _catalog_k(self) -> float:
        """With no knee known, the least that it can be."""
        y = self._case.loop.voltage_v / self._knee_v if self._knee_v else float("inf")
        return _makers_k(min(y, self._facts.k.held_beyond), self._polynomial)

    def loop_limit_v(self, setting_v: float) -> float:
        """The lowest loop voltage whose requirement reaches `setting_v`."""
        target = setting_v / self._facts.safety_factor
        if self._fit is None and self._knee_v and self._case.zone.k_factor is None:
            return self._knee_v * _ratio_for(target / self._knee_v, self._polynomial, self._held_beyond)
        low = target / self.at(0.0)
        if self._fit:  # K·V need not rise steadily on a user's curve, so creep up to the first crossing
            while self.at(1.02 * low) * 1.02 * low < target:
                low *= 1.02
        high = 1.02 * low if self._fit else target / self.at(float("inf"))
        return solve(lambda loop_v: self.at(loop_v) * loop_v, target, low, high)

    def record(self) -> tuple[float, bool]:
        """K for this zone, and whether it rests on an assumption."""
        case, work = self._case, self._case.work
        k = self.at(case.loop.voltage_v)
        if case.zone.k_factor is not None:
            return work.given(_LABEL, "K", k, "", "k_factor"), k < _DOUBTFUL * self._catalog_k()
        if self._knee_v is None:
            work.assume(Text("differential.no_knee_voltage_k"))
            return work.given(_LABEL, "K", k), False
        work.given(Text("differential.ct_knee"), "E_s", self._knee_v, "V", "ct_knee_v")
        label = Text("differential.loop_voltage_over_knee")
        y = case.values["y_ratio"] = work.step(label, "y", "V_loop / E_s", case.loop.voltage_v / self._knee_v)
        held = y > self._held_beyond
        if held:
            message = Text("differential.k_curve_ends_y", end=self._held_beyond)
            work.assume(message)
            work.step(Text("differential.y_held"), "y", f"min(y, {self._held_beyond:.9g})", self._held_beyond)
        if self._fit:
            if y < self._fit.valid_range[0]:
                message = Text("differential.y_below_k_curve", k=k)
                work.assume(message)
                return work.given(_LABEL, "K", k), False
            return work.step(_LABEL, "K", self._fit.shape.formula("y", min(y, self._held_beyond)), k), held
        facts = self._facts.k
        if facts.assumed:
            message = Text("differential.k_curve_assumed_not", model=case.model)
            work.assume(message)
        return work.step(_LABEL, "K", _formula(facts.polynomial), k), held or facts.assumed
