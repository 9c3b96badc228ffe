import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import brentq
from support import RING, run, write_csv

from xlcoord import fit_curve
from xlcoord.curves import regression
from xlcoord.curves.knee import knee_points

X = [1.5, 2, 3, 4.5, 7, 10, 14, 20]
LAWS = {
    "linear": lambda x: 3 * x + 2,
    "logarithmic": lambda x: 40.176 * math.log(x) + 214.4,
    "exponential": lambda x: 17.19 * math.exp(0.2 * x),
    "power": lambda x: 400.25 * x**0.2471,
    "polynomial2": lambda x: 0.2 * x * x + x + 5,
    "polynomial3": lambda x: 0.1 * x**3 - x * x + 9 * x + 5,
    "inverse-time": lambda x: 19.61 / ((x / 1.2) ** 2 - 1) + 0.491,
}


def excitation_a(volts):
    return 0.02 * (volts / 400) ** 0.7 + (volts / 520) ** 18


@pytest.mark.parametrize("form", LAWS)
def test_each_law_is_recognised_and_inverted(form):
    curve = fit_curve(X, [LAWS[form](x) for x in X])
    assert (curve.form, curve.valid_range) == (form, (1.5, 20))
    assert curve.value(5.5) == approx(LAWS[form](5.5), rel=1e-4)
    assert curve.inverse(LAWS[form](5.5)) == approx(5.5, rel=1e-4)


def test_coefficients_agree_with_numpy_and_noise_is_not_chased():
    x = np.linspace(1, 30, 25)
    y = 2 * x + 40 + np.random.default_rng(1).normal(0, 0.5, 25)
    result = regression.fit_curve(x.tolist(), y.tolist())
    quadratic = next(fit for fit in result.fits if fit.form == "polynomial2")
    assert quadratic.shape.coefficients == approx(np.polyfit(x, y, 2))
    assert result.best.form == "linear"
    assert result.best.r_squared == approx(np.corrcoef(x, y)[0, 1] ** 2)


def test_no_extrapolation():
    curve = fit_curve(X, X)
    for reading in (curve.value, curve.inverse):
        with pytest.raises(ValueError, match="outside the curve"):
            reading(21)


@pytest.mark.parametrize(("x", "y"), [([1], [1]), ([1, 1], [1, 2]), ([1, 2], [1]), ([1, 2], [1, math.nan])])
def test_too_little_is_refused(x, y):
    with pytest.raises(ValueError, match="two different points"):
        fit_curve(x, y)


@given(st.lists(st.tuples(st.floats(1.05, 4), st.floats(1.01, 3)), min_size=2, max_size=9), st.floats(0, 1))
def test_the_best_fit_is_monotone_and_inverts(growth, share):
    x, y = np.cumprod(growth, axis=0).T.tolist()
    curve = fit_curve(x, y)
    values = [curve.value(at) for at in np.geomspace(x[0], x[-1], 50)]
    assert values == sorted(values)
    wanted = values[0] + share * (values[-1] - values[0])
    assert curve.value(curve.inverse(wanted)) == approx(wanted)


def test_knees_agree_with_their_definitions():
    volts = np.geomspace(10, 560, 70).tolist()
    curve = fit_curve([excitation_a(v) for v in volts], volts)

    def slope(v):
        return math.log(excitation_a(v * 1.0001) / excitation_a(v)) / math.log(1.0001)

    assert curve.knee_v() == approx(brentq(lambda v: excitation_a(1.1 * v) / excitation_a(v) - 1.5, 50, 500), rel=3e-3)
    assert curve.knee_v("ieee45") == approx(brentq(lambda v: slope(v) - 1, 50, 500), rel=1e-2)
    assert curve.knee_v("ieee30") == approx(brentq(lambda v: slope(v) - 3**0.5, 50, 500), rel=1e-2)


def test_fit_command_reports_plots_and_warns_of_sparse_points(tmp_path):
    rows = [{"current_a": excitation_a(v), "voltage_v": v} for v in (20, 80, 250, 450, 560)]
    result = run("fit", write_csv(tmp_path / "ct.csv", rows), "--json", "--out", tmp_path)
    report = json.loads(result.stdout)
    assert result.exit_code == 0 and 250 < report["knee_iec_v"] < 450
    assert report["best"]["monotone"] and not all(fit["monotone"] for fit in report["fits"])
    assert "sparse" in " ".join(report["warnings"])
    assert (tmp_path / "ct-fit.png").read_bytes().startswith(b"\x89PNG")


def test_fit_command_on_a_study_and_on_bad_points(tmp_path):
    assert "V = 151,17" in run("fit", RING, "--lang", "es", "--out", tmp_path).stdout
    result = run(
        "fit", write_csv(tmp_path / "ct.csv", [["current_a", "voltage_v"], [1, 10], [2, "x"]]), "--out", tmp_path
    )
    assert result.exit_code == 2 and "ct!B3" in result.stdout


def test_points_that_never_saturate_have_no_knee_by_any_definition():
    volts = [20, 50, 100, 200, 400, 600]
    amperes = [0.01, 0.018, 0.03, 0.065, 0.17, 0.36]  # the slope passes 1 and √3, but stays under the IEC rule's
    assert set(knee_points(amperes, volts).values()) == {None}
    assert None not in knee_points([*amperes, 0.6, 3], [*volts, 700, 800]).values()
