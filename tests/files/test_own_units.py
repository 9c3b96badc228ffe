"""A number in an engineer's own table keeps its unit, or is asked about."""

import re

import pytest
from own_tables import F1, inputs, read
from support import places

from xlcoord import calculate


@pytest.mark.parametrize(
    ("heading", "ct", "typed", "amperes"),
    [
        ("Pickup (A)", "600/5", 5, 600),
        ("Pickup (A)", "600/5", 480, 480),
        ("Pickup (A)", "50/5", 10, None),
        ("Pickup (primary A)", "50/5", 10, 10),
        ("Pickup", "400/1", 1.5, 600),
        ("Pickup", "400/5", 1.5, None),
        ("Pickup", "400/1", 75, None),
        ("Plug setting", "400/1", 75, 300),
        ("Plug setting", "400/5", 2.5, None),
        ("Plug setting", "400/5", "50 %", 200),
        ("I> (pu)", "400/5", 2.5, 1000),
        ("51 PU", "400/5", 2.5, None),
        ("Tap", "400/5", 4, 320),
        ("Pickup (kA)", "400/5", 0.4, 400),
        ("Pickup (A)", None, 300, 300),
        ("Pickup (A)", None, 5, None),
        ("Pickup (%)", None, 50, None),
        ("Pickup (A)", "400/5", "300 V", None),
        ("PS (%)", "400/5", 1.25, None),
        ("Existing tap (%)", "400/5", 50, 200),
        ("Pickup (secondary A)", "400/5", 480, None),
        ("Pickup (tap)", "400/5", 1.2, None),
        ("Pickup (A)", 400, 300, 300),
        ("Pickup (secondary A)", 400, 5, None),
        ("51PP", 120, 5, 600),
        ("51PP", "600/5", 480, 480),
        ("PSM", "400/1", 0.5, None),
        ("Recommended pickup (A)", "400/1", 300, None),
    ],
)
def test_a_pickup_is_read_only_where_one_scale_is_possible(tmp_path, heading, ct, typed, amperes):
    rows = [["Relay", "CT", "Curve", heading, "TMS", "Max fault (A)"], ["R", ct, "IEC EI", typed, 0.5, 9000]]
    result = read(tmp_path, rows, "Relays")
    if amperes:
        assert result["problems"] == [] and result["devices"][0]["values"]["pickup_a"] == amperes
    else:
        assert places(result) == [("Relays", "D2")] and result["devices"][0]["status"] == "error"


RELAY = "Relay|CT|Curve|Pickup (pri A)|TMS|Inst (pri A)|{}\nR|400/5|IEC VI|300|0.1|2000|{}"


@pytest.mark.parametrize("name", ["Relays", "Hoja1"])
@pytest.mark.parametrize(
    ("text", "key"),
    [
        (RELAY.format("Inst delay (cycles)", 6), "instantaneous_delay_s"),
        (RELAY.format("Retardo (ciclos)", "6,0"), "instantaneous_delay_s"),
        (RELAY.format("t>> (ms)", "6 cyc"), "instantaneous_delay_s"),
        ("Relay|Curve|I> (A)|Dial (cycles)\nR|DT|300|6", "existing_dial"),
        ("Relay|Curve|I> (A)|TMS\nR|DT|300|6 ciclos", "existing_dial"),
        ("Relay|Stage|Curve|Pickup (A)|TMS|Delay (cy)\nR|51|SI|300|0.1|\n|50|DT|2000||6", "instantaneous_delay_s"),
        ("Relay|Curve|I> (A)|TMS|I>> (A)|t>> (cyc)|I>>> (A)|t>>> (cyc)\nR|SI|300|0.1|900|6|4000|0", "stage_s"),
    ],
)
def test_cycles_are_read_only_at_a_frequency_that_is_typed(tmp_path, text, key, name):
    result = read(tmp_path, text, name, Study=[["frequency_hz", 50]])
    assert result["problems"] == [] and inputs(result, key) == [(0.12,)]
    assert "frequency is not given" in str(read(tmp_path, text, name)["problems"])


@pytest.mark.parametrize("unit", ["cycles, 60 Hz", "ciclos, 60 Hz"])
def test_a_heading_may_give_the_frequency(tmp_path, unit):
    assert inputs(read(tmp_path, RELAY.format(f"t>> ({unit})", 6)), "instantaneous_delay_s") == [(0.1,)]


UNITS = [
    ("Winter inst delay (cycles)", 6, "instantaneous_delay_s", 0.12),
    ("Winter inst delay (ms)", 6, "instantaneous_delay_s", 0.006),
    ("Winter max fault kA", 120, "fault_max_a", 120_000),
]


@pytest.mark.parametrize("lang", ["en", "es"])
@pytest.mark.parametrize(
    ("text", "heading", "typed", "key", "value"),
    [
        *((RELAY, *each) for each in UNITS),
        ("Relay|CT|Curve|TMS|{}\nR|400/1|SI|0.1|{}", "Winter pickup (kA)", 0.5, "existing_tap", 1.25),
        ("Relay|CT|Curve|TMS|{}\nR|400/1|SI|0.1|{}", "Winter pickup (%)", 52, "existing_tap", 0.52),
        ("Relay|Curve|I> (A)|{}\nR|SI|300|{}", "Winter TMS (%)", 20, "existing_dial", 0.2),
        ("Relay|Curve|I> (A)|{}\nR|DT|300|{}", "Winter dial (ms)", 400, "existing_dial", 0.4),
    ],
)
def test_a_suggested_heading_keeps_the_unit(tmp_path, text, heading, typed, key, value, lang):
    study = [["frequency_hz", 50], ["language", lang]]
    result = read(tmp_path, text.format(heading, typed), Study=study)
    (message,) = (each["message"] for each in result["problems"] + result["notes"] if heading in each["message"])
    suggested = re.findall("[“«](.*?)[”»]", message.split(heading)[-1])[0]
    assert inputs(read(tmp_path, text.format(suggested, typed), Study=study), key) == [(value,)]


@pytest.mark.parametrize(("heading", "typed", "key", "value"), UNITS)
def test_a_mapping_keeps_the_headings_unit(tmp_path, heading, typed, key, value):
    mapping = f"Heading|Means\n{heading}|{key}"
    result = read(tmp_path, RELAY.format(heading, typed), Headings=mapping, Study=[["frequency_hz", 50]])
    assert inputs(result, key) == [(value,)]


def test_the_templates_cures_keep_the_unit_too():
    relay = F1 | {"upstream": None, "instantaneous_delay_s": "3 cycles", "Minimun fault (kA)": 1.2}
    result = calculate({"Relays": [relay]})
    assert "Divide it by the frequency" in str(result["problems"]) and "Minimum fault (kA)" in str(result["notes"])


def test_x_over_r_gives_the_resistance_unless_that_is_typed(tmp_path):
    units = "Name|HV bus|LV bus|mva|z_percent|r_percent|X/R\nT|A|B|20|13||2.4\nU|A|B|20|13|1|2.4\nV|A|B|20|13||0"
    source = "Name|Bus|fault_3ph_mva|Relación X/R\nG|A|900|8"
    result = read(tmp_path, units, "Transformers", Buses="Name|kV\nA|66\nB|11", Sources=source)
    assert [row["r_percent"] for row in result["inputs"]["Transformers"][:2]] == [5, 1]
    assert result["inputs"]["Sources"][0]["rx_ratio"] == 0.125 and ("Transformers", "G4") in places(result)
