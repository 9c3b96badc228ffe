"""CT saturation against worked figures and against a simulation of the core."""

import math

import pytest
from pytest import approx
from support import assert_working_holds, codes

from xlcoord import calculate
from xlcoord.core.columns import Ratio
from xlcoord.core.rows import InputError
from xlcoord.core.working import Working
from xlcoord.instruments.records import CtCircuit, CtCriteria
from xlcoord.instruments.saturation import Ct, CtFault

# 1200/5 and a loop of 1 Ω, so that 12 kA needs 50 V.
CIRCUIT = {"ct_ratio": Ratio(1200, 5), "ct_resistance_ohm": 0.6, "lead_resistance_ohm": 0.3, "relay_burden_ohm": 0.1}
FAULT = CtFault(12_000, False, 20)


def ct(**columns):
    return Ct.of(CtCircuit(**CIRCUIT | columns))


def simulated_ms(knee_v, x_over_r, frequency_hz, remanence):
    """When a tenth of the current is first lost into a core that draws current as the 40th power of its flux."""
    omega, step_s, peak_a = 2 * math.pi * frequency_hz, 2e-6, 50 * math.sqrt(2)
    full_flux = math.sqrt(2) * knee_v / omega
    flux = remanence * full_flux
    for step in range(100_000):
        angle = omega * step * step_s
        lost_a = math.copysign(0.1 * peak_a * abs(flux / full_flux) ** 40, flux)
        if abs(lost_a) > 0.1 * peak_a:
            return 1000 * step * step_s
        flux += step_s * 1.0 * (peak_a * (math.exp(-angle / x_over_r) - math.cos(angle)) - lost_a)
    return None


def test_the_worked_example():
    work = Working()
    values = ct(ct_knee_v=200).values([FAULT], 60, work)
    assert values == {"ct_ks": approx(4), "ct_saturation_ms": approx(8.62, abs=0.005), "ct_saturation_remanent_ms": 0}
    for step in work.steps:
        if step.formula:
            assert eval(step.formula, {"ln": math.log}, dict(step.operands)) == approx(step.value)


@pytest.mark.parametrize("frequency_hz", [50, 60])
@pytest.mark.parametrize(("knee_v", "x_over_r"), [(100, 5), (200, 20), (400, 15), (600, 40), (1000, 30), (400, 5)])
def test_the_time_to_saturate_errs_safely_and_by_less_than_a_cycle(knee_v, x_over_r, frequency_hz):
    values = ct(ct_knee_v=knee_v, x_over_r=x_over_r).values([FAULT], frequency_hz, Working())
    for key, remanence in (("ct_saturation_ms", 0), ("ct_saturation_remanent_ms", 0.8)):
        true_ms = simulated_ms(knee_v, x_over_r, frequency_hz, remanence)
        if values[key] is None:
            assert true_ms is None
        else:
            assert 0 < true_ms - values[key] < 1000 / frequency_hz


@pytest.mark.parametrize(
    ("columns", "ks"),
    [
        ({"ct_class": "C400"}, (400 + 100 * 0.6) / 50),
        ({"ct_class": "class 10C-400"}, 9.2),
        ({"ct_class": "5P20", "ct_rated_va": 15}, 100 * (0.6 + 0.6) / 50),
        ({"ct_class": "15VA, 10P10"}, 1.2),
        ({"ct_class": "5P20 15 VA", "ct_ratio": Ratio(1200, 1)}, 20 * (15 + 0.6) / 10),
        ({"ct_class": "C400", "ct_knee_v": 300}, 6),
        ({"ct_class": "PX", "ct_knee_v": 300}, 6),
        # Half the turns: half the volts and half the winding, and twice the current.
        ({"ct_class": "C400", "ct_ratio": Ratio(600, 5), "ct_full_ratio": Ratio(1200, 5)}, 230 / (100 * 0.7)),
    ],
)
def test_the_saturation_voltage_from_the_nameplate(columns, ks):
    assert ct(**columns).ks(FAULT) == approx(ks)


def test_a_ground_fault_has_two_leads_and_the_worst_fault_counts():
    faults = [FAULT, CtFault(11_000, True, 20)]
    assert ct(ct_knee_v=200).values(faults, 60, Working())["ct_ks"] == approx(200 / (11_000 / 240 * 1.3))


@pytest.mark.parametrize(
    ("columns", "key"),
    [
        ({"ct_class": "0.5"}, "ct_class"),
        ({"ct_class": "C0"}, "ct_class"),
        ({"ct_class": "5P20 15 VA", "ct_rated_va": 30}, "ct_rated_va"),
        ({"ct_full_ratio": Ratio(600, 5)}, "ct_full_ratio"),
        ({"ct_full_ratio": Ratio(2000, 1)}, "ct_full_ratio"),
        ({"ct_resistance_ohm": 0}, "ct_resistance_ohm"),
    ],
)
def test_a_nameplate_that_cannot_be_is_refused(columns, key):
    with pytest.raises(InputError, match=key):
        ct(**columns)


def test_an_overcurrent_relay_is_judged_at_its_instantaneous_pickup():
    weak = ct(ct_knee_v=40)
    outcomes = [weak.check_overcurrent([FAULT], each).outcome for each in (None, 9000, 10_000, 20_000)]
    assert outcomes == ["failed", "passed", "failed", "failed"]
    assert ct(ct_knee_v=50).check_overcurrent([FAULT], 20_000).outcome == "passed"


def test_a_check_that_lacks_an_input_names_it():
    def needs(unit, faults=(FAULT,)):
        check = unit.check_overcurrent(faults, None)
        assert check.outcome == "not-made"
        return check.needs

    assert needs(ct()) == ("ct_knee_v",) and needs(ct(ct_class="5P20")) == ("ct_rated_va",)
    assert needs(ct(ct_knee_v=9, lead_resistance_ohm=None)) == ("lead_resistance_ohm",)
    assert needs(ct(ct_knee_v=9), ()) == ()
    disc = Ct.of(CtCircuit(**CIRCUIT | {"ct_knee_v": 9, "relay_burden_ohm": None}), is_disc=True)
    assert needs(disc) == ("relay_burden_ohm",)
    assert ct().check_overcurrent([FAULT], None, accuracy_limit=5).outcome == "failed"


@pytest.mark.parametrize(
    ("knee_v", "x_over_r", "outcomes"),
    [
        (160, 20, ["passed", "passed"]),  # at 3 kA Ks is 12.8, over 0.6 × 21
        (155, 20, ["passed", "failed"]),
        (69, 2, ["failed", "passed"]),
        (160, None, ["passed", "not-made"]),
    ],
)
def test_a_distance_relay_close_in_and_at_its_reach(knee_v, x_over_r, outcomes):
    checks = ct(ct_knee_v=knee_v).check_distance([FAULT], [CtFault(3000, False, x_over_r)], CtCriteria(), Working())
    assert [check.outcome for check in checks] == outcomes


def test_an_overcurrent_row_is_judged_on_each_set_of_settings_and_shows_its_working():
    row = {
        "name": "R",
        "curve": "IEC VI",
        "pickup_a": 1200,
        "fault_max_a": 30_000,
        "existing_dial": 0.1,
        "x_over_r": 20,
    }
    row |= CIRCUIT | {"ct_ratio": "1200/5"}

    def device(**changes):
        return calculate({"Relays": [row | changes]})["devices"][0]

    strong = device(ct_knee_v=500)
    assert "ct-saturation" not in codes(strong) and strong["values"]["ct_saturation_ms"] == approx(8.62, abs=0.005)
    weak = device(ct_knee_v=40, existing_instantaneous_a=12_000)
    assert "ct-saturation" in codes(weak, "warning") and weak["existing_status"] == "warning"
    assert [step["value"] for step in weak["steps"] if step["symbol"] == "K_si"] == [approx(0.8)]
    assert_working_holds(weak)
    assert "ct-saturation" not in codes(device()) and "ct-saturation" in {
        each["code"] for each in device()["not_checked"]
    }


def test_x_over_r_comes_from_the_network_unless_it_is_typed():
    network = {
        "Buses": [{"name": "A", "kv": 13.8}],
        "Sources": [{"name": "S", "bus": "A", "fault_3ph_mva": 280, "rx_ratio": 0.05}],
    }
    row = (
        {"name": "R", "bus": "A", "curve": "IEC VI", "pickup_a": 1200, "ct_knee_v": 200}
        | CIRCUIT
        | {"ct_ratio": "1200/5"}
    )
    for typed, x_over_r in (({}, 20), ({"x_over_r": 8}, 8)):
        result = calculate(network | {"Relays": [row | typed]})
        assert result["problems"] == []
        values = result["devices"][0]["values"]
        seconds = -x_over_r / (2 * math.pi * 60) * math.log(1 - (values["ct_ks"] - 1) / x_over_r)
        assert values["ct_saturation_ms"] == approx(1000 * seconds, rel=1e-3)
