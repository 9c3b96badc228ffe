import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from support import CURUPAO, numbers, places

from xlcoord import calculate

ROWS = [CURUPAO, {key: value for key, value in CURUPAO.items() if key != "existing_v"} | {"bus": "3"}]
CRITERIA = {"margin_s": 0.45, "date": "2026-03-01"}


@pytest.mark.parametrize(
    "change",
    [
        lambda frame: frame,
        lambda frame: frame.convert_dtypes(),
        lambda frame: frame.astype({"ct_resistance_ohm": "float32", "ct_count": "int8", "bus": "category"}),
        lambda frame: frame.set_index(["substation", "bus"]),
        lambda frame: frame.reindex([0, 7, 1]).assign(tested=pd.NaT, k_factor=np.nan),
        lambda frame: frame.convert_dtypes().to_dict("records"),
        lambda frame: [dict(row) for _, row in frame.astype({"ct_count": "int16"}).iterrows()],
    ],
)
def test_a_frame_gives_what_its_rows_give(change):
    result = calculate({"PVD11": change(pd.DataFrame(ROWS))})
    assert result["problems"] == [] and numbers(result) == numbers(calculate({"PVD11": ROWS}))


@pytest.mark.parametrize(
    "criteria",
    [
        pd.Series(CRITERIA),
        pd.DataFrame([CRITERIA]).astype({"date": "datetime64[ns]"}),
        pd.DataFrame(CRITERIA.items(), columns=["key", "value"]),
        pd.Series(CRITERIA).to_frame("value"),
        {"margin_s": np.float32(0.45), "date": np.datetime64("2026-03-01")},
    ],
)
def test_criteria_and_dates(criteria):
    used = calculate({"Study": criteria, "PVD11": ROWS})["inputs"]["Study"][0]
    assert used.items() >= CRITERIA.items()


def test_flags_lists_and_a_bad_cell():
    relay = {"name": "R", "curve": "IEC VI", "pickup_a": 100, "locked": np.False_, "dead_times_s": np.array([2.0, 5])}
    result = calculate({"Reclosers": pd.DataFrame([relay, relay | {"name": "S", "pickup_a": -1}])})
    assert places(result) == [("Reclosers", "C3")] and result["devices"][0]["inputs"]["dead_times_s"] == [2, 5]


def test_a_frame_alone_is_known_by_its_headings_and_results_come_as_frames():
    frame = pd.DataFrame({"Relay": ["F"], "Curve": ["IEC VI"], "Pickup (A)": [200], "TMS": [0.1], "Icc (kA)": [2]})
    plain, framed = calculate(frame), calculate(frame, frames=True)
    device = framed["devices"].set_index("name").loc["F"]
    assert device["time_s"] == pytest.approx(0.15) and device["inputs.existing_dial"] == 0.1
    assert list(framed["findings"]["code"]) == [each["code"] for each in plain["devices"][0]["findings"]]
    assert framed["problems"]["message"].empty and set(framed["steps"]["name"]) == {"F"}


def test_pandas_is_imported_only_when_it_is_used():
    code = f"import sys, xlcoord; xlcoord.calculate({{'PVD11': {ROWS}}}); sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
