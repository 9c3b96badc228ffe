"""The worksheet functions know the catalog's devices, and agree with the engine on them."""

import pytest
from excel_stand_in import call
from pytest import approx

from xlcoord import calculate


@pytest.mark.parametrize("curve", [133.0, "C", "Kyle A", "IAC EI", "CO-8", "IEC extremadamente inversa"])
def test_a_trip_time_is_the_engines(xlwings_udfs, curve):
    row = {"name": "R", "curve": curve, "existing_pickup_a": 100, "existing_dial": 1, "locked": "yes"}
    time_s = calculate({"Reclosers": [row | {"fault_max_a": 9000}]})["devices"][0]["values"]["time_s"]
    assert call(xlwings_udfs, "XC_TRIP_TIME", curve, 100.0, 1.0, 9000.0) == approx(time_s)


def test_dials_margins_and_fuses(xlwings_udfs):
    assert call(xlwings_udfs, "XC_DIAL", "133", 400.0, 400 * 7.985, 0.458) == approx(2)
    margin_s = call(xlwings_udfs, "XC_LEAST_MARGIN", "C", 400.0, 1.0, "DT", 500.0, 2.0, 3194.0, 1817.2)
    assert margin_s == approx(2 - 0.616)
    assert call(xlwings_udfs, "XC_FUSE_TIME", "65 E", 1869.0) == approx(0.05943)
    assert "65E" in call(xlwings_udfs, "XC_WHY", "en", "XC_FUSE_TIME", "66E", 1869.0)
    assert "No dial" in call(xlwings_udfs, "XC_WHY", "en", "XC_DIAL", "IEC EI", 100.0, 5000.0, 0.01)


def test_padding_is_not_fitted(xlwings_udfs):
    amperes, seconds = ((1.0, 190.0, 230.0, 400.0, 3000.0),), ((1e4, 300.0, 10.0, 1.4, 0.035),)
    assert "1 → 10000" in call(xlwings_udfs, "XC_WHY", "en", "XC_CURVE_VALUE", amperes, seconds, 300.0)
