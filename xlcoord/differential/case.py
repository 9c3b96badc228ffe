"""What every family of bus relay starts from, and what each must say about itself."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeVar

from xlcoord.core.checks import Check
from xlcoord.core.results import Value
from xlcoord.core.rounding import tidy
from xlcoord.core.rows import InputError
from xlcoord.core.text import Text, fold
from xlcoord.core.working import Working
from xlcoord.curves.library import Curve
from xlcoord.differential.criteria import BusCriteria
from xlcoord.differential.facts import Variant
from xlcoord.differential.loop import Loop
from xlcoord.differential.records import Zone

REQUIRED = Text("differential.least_stable_setting")
KEPT = Text("differential.one_service_kept")
V = TypeVar("V", bound=Variant)


@dataclass(slots=True)
class Case:
    model: str
    zone: Zone
    criteria: BusCriteria
    curves: Mapping[str, Curve]  # by the column that names them
    loop: Loop
    lowest_knee_v: float | None  # of those known
    knows_every_knee: bool
    ct_count: int | None
    ct_secondary_a: float
    fault_a: float  # the larger of the zone's fault currents
    tap_factor: float  # full winding over tap; 1 for an untapped CT
    work: Working
    values: dict[str, Value] = field(default_factory=dict)

    @property
    def secondary_fault_a(self) -> float:
        return self.fault_a / self.loop.turns


class Dials(NamedTuple):
    """One set of settings."""

    voltage_v: float  # of a current-operated relay, the voltage at which it picks up
    current_a: float | None = None
    resistor_ohm: float | None = None


@dataclass(slots=True)
class Trial:
    """One set of settings being worked, on a page of its own until it is chosen."""

    dials: Dials
    tag: Literal["set", "p", "new"]  # its symbols' subscript: in service, proposed, or of a new relay
    work: Working
    values: dict[str, Value] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)

    @property
    def voltage(self) -> tuple[str, float]:
        return f"V_{self.tag}", self.dials.voltage_v


class Relay(ABC):
    """The relay of one zone. Making it records `required_v`, the least stable setting."""

    required_v: float
    range_v: tuple[float, float] | None = None  # None where a resistor gives any voltage
    crest_factor = 1.414  # of the voltage across it at pickup
    operates_on_peaks = False

    def __init__(self, case: Case, safety_factor: float) -> None:
        self.case, self.safety_factor = case, safety_factor
        self.required_v = case.values["required_v"] = self.record_requirement()

    def record_requirement(self) -> float:
        factor, loop_v = self.safety_factor, self.case.loop.voltage_v
        return self.case.work.step(REQUIRED, "V_req", f"{factor:g} * V_loop", tidy(factor * loop_v), "V")

    def loop_limit_v(self, setting_v: float) -> float:
        """The loop voltage whose requirement equals a setting."""
        return setting_v / self.safety_factor

    def record_in_service(self) -> Dials | None:
        zone = self.case.zone
        if zone.existing_v is None:
            return None
        self.case.work.given(Text("differential.setting_service"), "V_set", zone.existing_v, "V", "existing_v")
        return Dials(zone.existing_v, zone.existing_a)

    def can_keep(self, existing: Dials) -> bool:
        """Whether it is stable and within the relay's range."""
        lowest_v, highest_v = self.range_v or (0.0, existing.voltage_v)
        return max(self.required_v, lowest_v) <= existing.voltage_v <= highest_v

    @abstractmethod
    def proposals(self, existing: Dials | None) -> Iterator[Trial]:
        """Stable settings: the maker's usual step, then any others worth trying if that is unsafe."""

    def last_resorts(self) -> Iterator[Trial]:
        """Settings off the maker's steps. They leave stability next to no margin, so they are only named as a cure."""
        return iter(())

    @abstractmethod
    def own_checks(self, trial: Trial) -> Iterator[Check]:
        """Those that are not common to all families. They record their figures in the trial."""


def chosen_variant(case: Case, variants: Mapping[str, V], default: str) -> V:
    if case.zone.variant is None:
        case.work.assume(Text("differential.variant_not_given_assumed", name=case.model + default))
        return variants[default]
    return named_variant(case.model, case.zone.variant, variants)


def named_variant(model: str, typed: str, variants: Mapping[str, V]) -> V:
    wanted = fold(typed).removeprefix(fold(model))
    for name, variant in variants.items():
        if wanted in map(fold, (name, *variant.aliases)):
            return variant
    message = Text("differential.no_variant_choose_one", model=model, typed=typed, names=list(variants))
    raise InputError(("variant", message))


def voltage_trial(relay: Relay, voltage_v: float, rule: Text) -> Trial:
    trial = Trial(Dials(voltage_v), "p", relay.case.work.fork())
    trial.values["proposed_v"] = trial.work.given(
        Text("differential.proposed_by_rule", rule=rule), "V_p", voltage_v, "V"
    )
    return trial
