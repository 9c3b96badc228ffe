"""The test network of IEC TR 60909-4, and single elements, against the figures in pandapower's tests (BSD-3-Clause)."""

import pytest
from pytest import approx
from support import example_tables

from xlcoord import calculate

# At buses 1 to 8, HG1 and HG2, in kA or MVA.
PUBLISHED = {
    "three_phase_a": [40.6447, 31.7831, 19.673, 16.2277, 33.1894, 37.5629, 25.5895, 13.5778, 52.4438, 80.572],
    "line_line_a": [35.1994, 27.5249, 17.0373, 14.0536, 28.7429, 32.5304, 22.1611, 11.7586, 45.4177, 69.7774],
    "ground_a": [24.6526, 15.9722, 10.4106, 9.0498, 17.0452, 0.06337, 0.0633],
    "breaking_a": [40.645, 31.57, 19.388, 16.017, 32.795, 34.028, 23.212, 13.578, 42.3867, 68.4172],
    "peak_a": [100.5677, 80.6079, 45.8111, 36.8427, 83.4033, 98.1434, 51.6899, 36.9227],
    "line_line_peak_a": [87.0941, 69.8085, 39.6736, 31.9067, 72.2294, 84.9946, 44.7648, 31.976, 118.0221, 182.1389],
    "ground_peak_a": [60.9982, 40.5086, 24.2424, 20.5464, 42.8337, 0.1656, 0.1279],
    "three_phase_mva": [26751.51, 6055.49, 3748.2, 3091.78, 6323.43, 650.61, 443.22, 705.52, 1816.71, 1395.55],
}


def figures(tables, key, count=99):
    result = calculate(tables)
    assert result["problems"] == []
    return [each[key] and each[key] / (1 if key.endswith("mva") else 1000) for each in result["faults"][:count]]


@pytest.mark.parametrize("key", PUBLISHED)
def test_the_standards_network(key):
    assert figures(example_tables("iec-60909-4"), key, len(PUBLISHED[key])) == approx(PUBLISHED[key], rel=5e-4)


def test_the_standards_network_without_its_motors():
    tables = example_tables("iec-60909-4")
    with_motors = figures(tables, "three_phase_min_a")
    del tables["Motors"]
    initial = [40.6347, 31.6635, 19.6231, 16.1956, 32.9971, 34.3559, 22.2762, 13.5726]
    peak = [100.5427, 80.3509, 45.7157, 36.7855, 82.9406, 90.6143, 43.3826, 36.9103]
    assert figures(tables, "three_phase_a", 8) == approx(initial, rel=1e-3)
    assert figures(tables, "peak_a", 8) == approx(peak, rel=1e-2)
    assert figures(tables, "three_phase_min_a") == approx(with_motors)


@pytest.mark.parametrize(
    ("group", "kiloamperes"),
    {
        "Ddd": [1.5193429, None, None],
        "YNyd": [1.783257, None, None],
        "YNdy": [1.7937647, None, None],
        "Yynd": [1.5193429, 3.339398, None],
        "Ydyn": [1.5193429, None, 8.836452],
        "YNynd": [1.783257, 3.499335, None],
        "YNa0d1": [1.783257, 3.499335, None],
        "YNdyn": [1.7937647, None, 9.042387],
        "YNdd": [1.843545, None, None],
        "YNyy": [1.5193429, None, None],
    }.items(),
)
def test_ground_faults_at_a_three_winding_transformer(group, kiloamperes):
    unit = example_tables("iec-60909-4")["Transformers"][2]
    tables = {
        "Buses": [{"name": name, "kv": kv} for name, kv in (("1", 380), ("2", 110), ("H", 30))],
        "Sources": [{"name": "Q", "bus": "1", "fault_3ph_mva": 1000, "rx_ratio": 0.1}],
        "Transformers": [unit | {"vector_group": group}],
    }
    assert figures(tables, "ground_a") == [each and approx(each, rel=1e-5) for each in kiloamperes]
