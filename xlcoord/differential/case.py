"""What the calculation of every relay family starts from, and the decisions they share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from xlcoord.core.results import Value
from xlcoord.core.rounding import tidy
from xlcoord.core.text import Text, literal
from xlcoord.core.working import Working
from xlcoord.curves.library import Curve
from xlcoord.differential.criteria import BusCriteria
from xlcoord.differential.loop import Loop
from xlcoord.differential.records import Zone

REQUIRED = Text("differential.least_stable_setting")
PROPOSED = Text("differential.proposed_setting")


@dataclass(slots=True)
class Case:
    model: str
    relay: Mapping[str, Any]  # the catalog entry, overlaid with that of the variant
    zone: Zone
    settings: BusCriteria
    curves: Mapping[str, Curve]  # by the column that names them
    loop: Loop
    lowest_knee_v: float | None
    ct_count: int | None
    fault_a: float  # the larger of the zone's fault currents
    tap_factor: float  # full winding over tap; 1 for an untapped CT
    work: Working
    values: dict[str, Value] = field(default_factory=dict)

    def record_requirement(self, factor: float) -> float:
        """For relays whose requirement is a fixed multiple of the loop voltage."""
        required_v = tidy(factor * self.loop.voltage_v)
        self.values["required_v"] = self.work.step(REQUIRED, "V_req", f"{factor:g} * V_loop", required_v, "V")
        return required_v

    def check_stability(self, existing_v: float | None, required_v: float) -> bool:
        """Whether the setting in service, as a voltage, is known and stable."""
        if existing_v is None:
            message = Text("differential.setting_service_not_given")
            self.work.warn("existing-missing", message)
            return False
        label = Text("differential.margin_setting_service")
        margin = 100 * (existing_v / required_v - 1)
        self.values["margin_percent"] = self.work.step(label, "m", "100 * (V_set / V_req - 1)", margin, "%")
        if existing_v < required_v:
            message = Text(
                "differential.setting_service_v_v",
                existing=existing_v,
                short=float(f"{required_v - existing_v:.3g}"),
                percent=float(f"{-margin:.2g}"),
                required=required_v,
            )
            self.work.fail("unstable", message)
        return existing_v >= required_v

    def decide_voltage(
        self, required_v: float, range_v: tuple[float, float], choice_v: float | None, rule: Text
    ) -> float | None:
        """Keep a stable setting within the relay's range, or take `choice_v`; None if the relay has none."""
        existing_v, (lowest_v, highest_v) = self.zone.existing_v, range_v
        if existing_v is not None:
            self.work.given(Text("differential.setting_service"), "V_set", existing_v, "V")
        stable = self.check_stability(existing_v, required_v)
        if existing_v is not None and not lowest_v <= existing_v <= highest_v:
            stable = False
            message = Text("differential.setting_service_v_outside", existing=existing_v, low=lowest_v, high=highest_v)
            self.work.warn("existing-out-of-range", message)
        if stable:
            choice_v, rule = existing_v, Text("differential.one_service_kept")
        self.values["action"] = "keep" if stable else "replace" if choice_v is None else "change"
        self.values["proposed_v"] = choice_v
        if choice_v is None:
            message = Text("differential.v_needed_reaches_only", required=required_v, model=self.model, high=highest_v)
            self.work.fail("out-of-range", message)
            return None
        return self.work.given(literal("{what}: {rule}", what=PROPOSED, rule=rule), "V_p", choice_v, "V")

    def record_headroom(
        self, existing_v: float | None, highest_v: float | None, loop_limit_v: Callable[[float], float]
    ) -> None:
        """The fault levels at which the setting in service, and the relay's highest, stop being stable.

        `loop_limit_v` gives the loop voltage whose requirement equals a setting.
        """
        self.values["stable_up_to_ka"] = None
        self.values["relay_limit_ka"] = highest_v and self._fault_limit_ka(loop_limit_v(highest_v))
        if existing_v is not None:
            label = Text("differential.loop_voltage_whose_requirement")
            limit_v = self.work.given(label, "V_lim", loop_limit_v(existing_v), "V")
            label = Text("differential.fault_level_stable_up")
            formula = "I_f / 1000 * V_lim / V_loop"
            self.values["stable_up_to_ka"] = self.work.step(
                label, "I_lim", formula, self._fault_limit_ka(limit_v), "kA"
            )

    def _fault_limit_ka(self, loop_v: float) -> float:
        return self.fault_a / 1000 * loop_v / self.loop.voltage_v

    def check_knee(self, setting_v: float) -> None:
        if self.lowest_knee_v is None:
            message = Text("differential.ct_knee_voltage_not")
            self.work.note("knee-missing", message)
        elif self.lowest_knee_v < 2 * setting_v:
            hopeless = self.lowest_knee_v < setting_v
            message = Text(
                "differential.ct_knee_v_under",
                knee=self.lowest_knee_v,
                what=Text("differential.the") if hopeless else Text("differential.twice_the"),
                setting=setting_v,
                effect=Text("differential.not_operate") if hopeless else Text("differential.be_slow"),
            )
            self.work.find("low-knee", "fail" if hopeless else "warning", message)

    def check_tapped_ct(self, setting_v: float, crest_factor: float) -> None:
        if self.tap_factor <= 1:
            return
        self.work.given(Text("differential.full_winding_over_tap"), "n_tap", self.tap_factor)
        peak_v = self.values["full_winding_peak_v"] = self.work.step(
            Text("differential.peak_across_full_winding"),
            "V_full",
            f"{crest_factor} * V_p * n_tap",
            crest_factor * setting_v * self.tap_factor,
            "V",
        )
        message = Text("differential.ct_tap_full_winding", factor=self.tap_factor, peak=peak_v)
        self.work.warn("tapped-ct", message)
