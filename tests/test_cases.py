"""Each folder of `cases/` is a study, with its right answer in `expected.toml`.

That file gives `why` and a relative `tolerance`; the rest is a pattern for the study's JSON. A table matches if each of
its keys does. Each entry of a list must match some entry of the result's; `[]` matches only an empty list, and under
`no_KEY` none may match. "null" stands for null. In place of a value may stand a table of `at_least`, `at_most`,
`one_of` or `contains`. A study has no `problems` unless its file lists some.
"""

import operator
import tomllib
from pathlib import Path

import pytest

from xlcoord import calculate

CASES = sorted(each.parent for each in Path(__file__).with_name("cases").glob("*/expected.toml"))
OPERATORS = {
    "at_least": operator.ge,
    "at_most": operator.le,
    "one_of": lambda found, wanted: found in wanted,
    "contains": operator.contains,
}


def differences(found, wanted, tolerance, place=""):
    if isinstance(wanted, dict) and wanted and wanted.keys() <= OPERATORS.keys():
        agrees = found is not None and all(OPERATORS[key](found, each) for key, each in wanted.items())
    elif isinstance(wanted, dict) and isinstance(found, dict):
        return [line for key, each in wanted.items() for line in at_key(found, key, each, tolerance, place)]
    elif wanted and isinstance(wanted, list) and found:
        nearest = (min((differences(entry, each, tolerance, place) for entry in found), key=len) for each in wanted)
        return [f"{line}, for {each}" for each, lines in zip(wanted, nearest, strict=True) for line in lines]
    elif isinstance(wanted, float):
        agrees = found == pytest.approx(wanted, rel=tolerance)
    else:
        agrees = found == (None if wanted == "null" else wanted)
    return [] if agrees else [f"{place} is {found!r}, not {wanted!r}"]


def at_key(found, key, wanted, tolerance, place):
    if key in found or not key.startswith("no_"):
        return differences(found.get(key), wanted, tolerance, f"{place}.{key}")
    entries = found[key.removeprefix("no_")]
    return [f"{place} has {entry}" for each in wanted for entry in entries if not differences(entry, each, tolerance)]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_the_right_answer(case):
    wanted = tomllib.loads((case / "expected.toml").read_text(encoding="utf-8"))
    why, tolerance = wanted.pop("why"), wanted.pop("tolerance")
    assert wanted
    assert differences(calculate(case), {"problems": []} | wanted, tolerance) == [], why


@pytest.mark.parametrize(
    "wanted",
    [{"a": 1.02}, {"a": "null"}, {"c": 1}, {"b": []}, {"b": [{"x": 1, "y": 2}]}, {"no_b": [{"x": 1}]}, {"e": [{}]}],
)
def test_a_wrong_answer_is_noticed(wanted):
    found = {"a": 1.0, "b": [{"x": 1, "y": 1}, {"x": 2, "y": 2}], "e": []}
    assert differences(found, {"a": 1.005, "b": [{"x": {"at_least": 2}}], "no_b": [{"x": 3}]}, 0.01) == []
    assert differences(found, wanted, 0.01)
