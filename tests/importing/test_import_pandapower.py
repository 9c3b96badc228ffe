"""pandapower's JSON, against pandapower's own fault calculation."""

import json
import random
import subprocess
import sys

import pandapower as pp
import pytest
from pandapower_oracle import differences, pandapower_levels, random_net
from sample_exports import levels, read, rows, told, worked

from xlcoord.reading.grid import UnreadableFile


@pytest.mark.parametrize("seed", range(4))
def test_random_networks_with_every_element_agree(seed):
    net = random_net(random.Random(seed), converters=seed % 2)
    review, worst = differences(net, tolerance=(6, 10)[seed // 2])
    assert review.problems == [] and len(worst) == (5 if seed % 2 else 7)
    assert {key: each for key, each in worst.items() if each[0] > 1e-3} == {}


@pytest.fixture
def net():
    net = pp.create_empty_network()
    high, low = pp.create_bus(net, 20, name="MV"), pp.create_bus(net, 0.4)
    pp.create_ext_grid(net, high, s_sc_max_mva=200, rx_max=0.1, name="Grid")
    pp.create_transformer(net, high, low, "0.4 MVA 20/0.4 kV", name="T")
    net.trafo["vector_group"] = "Dyn"
    return net


def imported(net):
    return read(pp.to_json(net), ".json")


def test_low_voltage_takes_6_percent_unless_the_file_says_otherwise(net):
    assert worked(imported(net)).study.settings.lv_tolerance == "6"
    net.user_pf_options["lv_tol_percent"] = 10
    assert worked(imported(net)).study.settings.lv_tolerance == "10"


@pytest.mark.parametrize(("degrees", "group"), [(150, "Dyn5"), (-30, "Dyn11"), (0, "Dyn"), (45, "Dyn")])
def test_the_shift_gives_the_clock_number_if_the_windings_can_have_it(net, degrees, group):
    net.trafo["shift_degree"] = degrees
    found = imported(net)
    assert rows(found, "Transformers")["T"]["vector_group"] == group
    assert bool(told(found, "T", "missing")) == (group == "Dyn")


def test_a_converter_adds_its_share_to_unbalanced_faults_where_pandapower_adds_all_of_it(net):
    """It holds up the voltage behind the fault, so with Z2 = Z1 every kind of fault grows in the same proportion."""
    net.ext_grid[["x0x_max", "r0x0_max"]] = 4, 0.1
    without = levels(worked(imported(net)))["MV"]
    pp.create_sgen(net, 0, 1, sn_mva=10, k=1.2)
    ours, added_a = levels(worked(imported(net)))["MV"], 1.2 * 10e3 / 20 / 3**0.5
    for key, share in (("three_phase_a", 1), ("line_line_a", 3**0.5 / 2), ("ground_a", 3 / (2 + 4))):
        assert ours[key] - without[key] == pytest.approx(share * added_a)
    assert pandapower_levels(net, quantities=["line_line_a"])["line_line_a"][0] == pytest.approx(
        without["line_line_a"] + added_a
    )


def test_a_zigzag_on_the_low_side_has_its_own_impedance_where_pandapowers_depends_on_the_per_unit_base(net):
    net.ext_grid[["x0x_max", "r0x0_max"]] = 1, 0.1
    zero = {"vk0_percent": 0.6, "vkr0_percent": 0.3, "mag0_percent": 100, "mag0_rx": 0, "si0_hv_partial": 0.9}
    net.trafo = net.trafo.assign(vector_group="Yzn", **zero)
    ours, correction = levels(worked(imported(net)))["bus 1"], 0.95 * 1.05 / (1 + 0.6 * 0.05828)
    assert abs(complex(ours["r0_ohm"], ours["x0_ohm"])) == pytest.approx(correction * 0.006 * 0.4, rel=1e-3)
    theirs_a = pandapower_levels(net, quantities=["ground_a"])["ground_a"][1]
    net.sn_mva = 100
    assert pandapower_levels(net, quantities=["ground_a"])["ground_a"][1] > 1.02 * theirs_a


def test_induction_generators_agree_at_maximum_and_are_told(net):
    pp.create_sgen(net, 0, 1, sn_mva=4, generator_type="async", lrc_pu=6, rx=0.1, current_source=False, name="Hydro")
    data = {"max_ik_ka": 1.2, "kappa": 1.7, "rx": 0.1, "current_source": False}
    pp.create_sgen(net, 1, 0.1, sn_mva=0.1, generator_type="async_doubly_fed", **data)
    net.ext_grid["bus"] = pp.create_bus(net, 20)  # pandapower's induction generators replace what else is on their bus
    pp.create_line(net, 0, 2, 1, "NA2XS2Y 1x95 RM/25 12/20 kV")
    assert differences(net, quantities=["three_phase_a"])[1]["three_phase_a"][0] < 1e-6
    assert "maximum faults only" in told(imported(net), "Hydro", "assumed")


@pytest.mark.parametrize("mvar", [-10, 10])
def test_a_ward_agrees_and_is_doubted_if_that_makes_it_a_capacitance(net, mvar):
    pp.create_ward(net, 0, 0, 0, 5, mvar, name="Ward")
    assert differences(net, quantities=["three_phase_a"])[1]["three_phase_a"][0] < 1e-6
    assert bool(told(imported(net), "Ward", "check")) == (mvar > 0)


def test_what_has_no_model_or_no_data_is_named(net):
    other = pp.create_bus(net, 20)
    pp.create_dcline(net, 0, other, 1, 0, 0, 1, 1, name="Link")
    pp.create_xward(net, 0, 0, 0, 0, 0, 1, 10, 1, name="Outside")
    pp.create_storage(net, 1, 0.1, 1, name="Battery")
    pp.create_gen(net, other, 1, name="Bare")
    found = imported(net)
    assert {line.name for line in found.report if line.outcome == "left-out"} == {"Link", "Outside"}
    assert "left out" in told(found, "Battery", "missing") and "xdss_pu" in told(found, "Bare", "missing")
    assert {name for name, entry in levels(worked(found)).items() if entry["three_phase_a"]} == {"MV", "bus 1"}


def test_nothing_that_the_file_names_is_imported_run_or_opened(net, tmp_path):
    (tmp_path / "planted.py").write_text("open('ran', 'w')")
    document = json.loads(pp.to_json(net))
    document["_module"] = document["_object"]["bus"]["_module"] = "planted"
    document["_object"]["extra"] = {"_module": "planted", "_class": "function", "_object": "anything"}
    (tmp_path / "net.json").write_text(json.dumps(document))
    script = (
        "import sys, pathlib; from xlcoord.importing.exports import read_export;"
        "read_export(pathlib.Path('net.json')); print({'planted', 'pandapower'} & sys.modules.keys())"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stdout.strip() == "set()" and not (tmp_path / "ran").exists()
    (tmp_path / "buses.json").write_text(document["_object"]["bus"]["_object"])
    document["_object"]["bus"]["_object"] = str(tmp_path / "buses.json")
    with pytest.raises(UnreadableFile, match="damaged"):
        read(json.dumps(document), ".json")
