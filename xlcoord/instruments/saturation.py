"""How far a CT is from saturating in a fault, how soon it does, and the checks that follow."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from xlcoord.core.checks import Check, Rule
from xlcoord.core.results import Typed, Value
from xlcoord.core.rows import InputError, require
from xlcoord.core.text import Text
from xlcoord.core.working import Working
from xlcoord.instruments.accuracy import Accuracy, needs_rated_va, parse_class
from xlcoord.instruments.records import CtCircuit, CtCriteria

SATURATION = Rule("ct-saturation", "warning")
REMANENCE = 0.8  # of the saturation flux, which a closed core can keep after a fault
_NO_FAULT = Text("instruments.no_fault")


class CtFault(NamedTuple):
    current_a: float  # primary, through the CT
    ground: bool = False  # it returns by a second lead
    x_over_r: float | None = None


def time_to_saturate_s(ks: float, x_over_r: float, frequency_hz: float) -> float:
    """With a full offset, after IEEE C37.110; infinite if it never does. The true time is up to a cycle later.

    >>> round(1000 * time_to_saturate_s(4, 20, 60), 2), time_to_saturate_s(0.9, 20, 60), time_to_saturate_s(21, 20, 60)
    (8.62, 0.0, inf)
    """
    if ks >= 1 + x_over_r:
        return math.inf
    return -x_over_r / (2 * math.pi * frequency_hz) * math.log(1 - (ks - 1) / x_over_r) if ks > 1 else 0.0


class Ct(NamedTuple):
    record: CtCircuit
    accuracy: Accuracy | None
    lacks: tuple[str, ...]  # the columns without which nothing can be said

    @classmethod
    def of(cls, record: CtCircuit, is_disc: bool = False) -> "Ct":
        """An induction disc is often most of the burden, so its own is never assumed."""
        ratio, full = record.ct_ratio, record.ct_full_ratio
        if full:
            require(record, "ct_ratio")
        if ratio and full and (full.secondary != ratio.secondary or full.primary < ratio.primary):
            raise InputError(("ct_full_ratio", Text("instruments.not_a_tap", ratio=str(ratio), full=str(full))))
        rated_a = ratio.secondary if ratio else 5.0
        accuracy = parse_class(record.ct_class, record.ct_rated_va, rated_a) if record.ct_class else None
        keys = ["ct_ratio", "ct_resistance_ohm", "lead_resistance_ohm", *["relay_burden_ohm"] * is_disc]
        if not (accuracy or record.ct_knee_v):
            keys.insert(0, "ct_rated_va" if needs_rated_va(record.ct_class) else "ct_knee_v")
        if record.ct_resistance_ohm == 0:
            raise InputError(("ct_resistance_ohm", Text("instruments.no_winding_is_0")))
        return cls(record, accuracy, tuple(key for key in keys if getattr(record, key) is None))

    @property
    def _share(self) -> float:
        """Of the winding's turns, those in use."""
        ratio, full = self.record.ct_ratio, self.record.ct_full_ratio
        return ratio.primary / full.primary if ratio and full else 1.0

    def _saturation_v(self, work: Working) -> float:
        record, share = self.record, self._share
        assert record.ct_ratio and record.ct_resistance_ohm
        work.given(Text("instruments.winding"), "R_ct", record.ct_resistance_ohm, "Ω", "ct_resistance_ohm")
        tap = "" if share == 1 else " * k_tap"
        if tap:
            work.given(Text("instruments.share_in_use"), "k_tap", share)
        label = Text("instruments.saturation_voltage")
        if record.ct_knee_v:
            work.given(Text("instruments.knee"), "V_k", record.ct_knee_v, "V", "ct_knee_v")
            return work.step(label, "V_s", f"V_k{tap}", record.ct_knee_v * share, "V")
        assert self.accuracy
        (factor, burden_ohm), rated_a = self.accuracy, record.ct_ratio.secondary
        work.given(Text("instruments.class_burden", name=record.ct_class), "R_b", burden_ohm, "Ω")
        volts = factor * rated_a * (burden_ohm + record.ct_resistance_ohm) * share
        rated = Typed(rated_a, "ct_ratio.secondary")
        return work.step(label, "V_s", f"ALF * I_n * (R_b + R_ct){tap}", volts, "V", ALF=factor, I_n=rated)

    def ks(self, fault: CtFault, label: Text | None = None, work: Working | None = None) -> float:
        """The saturation voltage over the voltage that the fault's symmetrical current needs."""
        record, work, share = self.record, work or Working(), self._share
        assert record.ct_ratio and record.ct_resistance_ohm and record.lead_resistance_ohm is not None
        saturation_v, leads = self._saturation_v(work), 2 if fault.ground else 1
        work.given(Text("instruments.lead"), "R_l", record.lead_resistance_ohm, "Ω", "lead_resistance_ohm")
        relay_ohm = work.given(
            Text("instruments.relay"), "R_r", record.relay_burden_ohm or 0.0, "Ω", "relay_burden_ohm"
        )
        if record.relay_burden_ohm is None:
            work.assume(Text("instruments.no_relay_burden"))
        loop_ohm = record.ct_resistance_ohm * share + leads * record.lead_resistance_ohm + relay_ohm
        formula = f"R_ct{' * k_tap' * (share != 1)} + {'2 * ' * fault.ground}R_l + R_r"
        work.step(Text("instruments.loop"), "R_ks", formula, loop_ohm, "Ω")
        work.given(label or Text("instruments.largest_fault"), "I_ks", fault.current_a, "A")
        turns = record.ct_ratio.turns
        ks = saturation_v / (fault.current_a / turns * loop_ohm)
        return work.step(Text("instruments.ks"), "K_s", "V_s / (I_ks / N * R_ks)", ks, N=Typed(turns, "ct_ratio"))

    def _carried(self, faults: Sequence[CtFault]) -> list[CtFault]:
        typed = self.record.x_over_r
        return [each._replace(x_over_r=typed or each.x_over_r) for each in faults if each.current_a > 0]

    def values(
        self, faults: Sequence[CtFault], frequency_hz: float, work: Working, pickups_a: Iterable[float] = ()
    ) -> dict[str, Value]:
        """For the fault with the least Ks. A time is None if the CT never saturates, or if X/R is unknown.

        Ks is worked out at each of the instantaneous `pickups_a` too.
        """
        found: dict[str, Value] = dict.fromkeys(("ct_ks", "ct_saturation_ms", "ct_saturation_remanent_ms"))
        if self.lacks or not (faults := self._carried(faults)):
            return found
        fault = min(faults, key=self.ks)
        found["ct_ks"] = ks = self.ks(fault, work=work)
        if not any(each.ground for each in faults):
            work.assume(Text("instruments.one_lead"))
        for pickup_a in (each for each in pickups_a if each < fault.current_a):
            at_pickup = ks * fault.current_a / pickup_a
            work.step(Text("instruments.ks_at_pickup"), "K_si", "K_s * I_ks / I_i", at_pickup, I_i=pickup_a)
        if fault.x_over_r is None:
            work.assume(Text("instruments.no_time_without_x_over_r"))
            return found
        work.given(Text("instruments.x_over_r"), "XR", fault.x_over_r, "", "x_over_r")
        frequency = Typed(frequency_hz, "frequency_hz")
        for key, remanence in (("ct_saturation_ms", 0.0), ("ct_saturation_remanent_ms", REMANENCE)):
            time_ms = 1000 * time_to_saturate_s(ks * (1 - remanence), fault.x_over_r, frequency_hz)
            percent, left = round(100 * remanence), f"K_s * (1 - {remanence})" if remanence else "K_s"
            if time_ms == math.inf:
                work.assume(Text("instruments.never_saturates", percent=percent))
            elif time_ms:
                formula = f"-1000 * XR / (6.283185 * f) * ln(1 - ({left} - 1) / XR)"
                label = Text("instruments.time", percent=percent)
                found[key] = work.step(label, "t_sat", formula, time_ms, "ms", f=frequency)
            else:
                found[key] = work.found(Text("instruments.saturates_at_once", percent=percent), "t_sat", 0.0, "ms")
        return found

    def check_overcurrent(
        self,
        faults: Sequence[CtFault],
        instantaneous_a: float | None,
        accuracy_limit: float | None = None,
    ) -> Check:
        """It must not saturate on symmetrical current before the instantaneous element operates, or with none, at all.

        With no data for Ks, a typed accuracy limit factor stands in.
        """
        if not (faults := self._carried(faults)):
            return SATURATION.not_made(*self.lacks, why=_NO_FAULT)
        largest_a, ratio = max(each.current_a for each in faults), self.record.ct_ratio
        if self.lacks:
            if accuracy_limit and ratio and largest_a > accuracy_limit * ratio.primary:
                multiple = largest_a / ratio.primary
                message = Text("instruments.over_accuracy_limit", multiple=multiple, limit=accuracy_limit)
                return SATURATION.at_most(multiple, accuracy_limit, "", message)
            return SATURATION.not_made(*self.lacks)
        where = Text("instruments.largest_fault")
        if instantaneous_a and instantaneous_a < largest_a:
            faults = [each._replace(current_a=min(each.current_a, instantaneous_a)) for each in faults]
            where = Text("instruments.instantaneous_pickup")
        return self._at_least(min(faults, key=self.ks), 1.0, where, Text("instruments.may_trip_late"), None)

    def check_distance(
        self,
        close_in: Sequence[CtFault],
        at_reach: Sequence[CtFault],
        criteria: CtCriteria,
        work: Working | None = None,
    ) -> list[Check]:
        if self.lacks:
            return [SATURATION.not_made(*self.lacks)]
        close_in, at_reach, late = self._carried(close_in), self._carried(at_reach), Text("instruments.may_underreach")
        checks = [SATURATION.not_made(why=_NO_FAULT)] * (not (close_in and at_reach))
        if close_in:
            where = Text("instruments.close_in_fault")
            checks.append(self._at_least(min(close_in, key=self.ks), criteria.ct_close_in_ks, where, late, work))
        needed = {
            each: criteria.ct_reach_factor * (1 + each.x_over_r) for each in at_reach if each.x_over_r is not None
        }
        if len(needed) < len(set(at_reach)):
            checks.append(SATURATION.not_made("x_over_r"))
        if needed:
            fault = min(needed, key=lambda each: self.ks(each) / needed[each])
            if work and fault.x_over_r is not None:
                work.given(Text("instruments.x_over_r"), "XR", fault.x_over_r, "", "x_over_r")
                work.step(
                    Text("instruments.ks_needed"),
                    "K_n",
                    "k * (1 + XR)",
                    needed[fault],
                    k=Typed(criteria.ct_reach_factor, "ct_reach_factor"),
                )
            checks.append(self._at_least(fault, needed[fault], Text("instruments.fault_at_reach"), late, work))
        return checks

    def _at_least(self, fault: CtFault, needed: float, where: Text, effect: Text, work: Working | None) -> Check:
        ks = self.ks(fault, where, work)
        message = Text(
            "instruments.saturates", where=where, current=fault.current_a, ks=ks, needed=needed, effect=effect
        )
        return SATURATION.at_least(ks, needed, "", message, cure=Text("instruments.cure"))
