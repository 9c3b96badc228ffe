"""Every worksheet function, through xlwings' real decorators, wrapper generator and call_udf."""

import io
import math
import re
from types import SimpleNamespace

import pytest
from every_table import every_table
from excel_stand_in import MISSING, NOT_AVAILABLE, call, saved_rows, study_call
from pytest import approx
from support import ROOT, numbers, recalc, run, write_xlsx, zone

from xlcoord import calculate
from xlcoord.excel import udfs, vba
from xlcoord.excel.cells import ERROR_MARK
from xlcoord.excel.functions import FUNCTIONS
from xlcoord.excel.live.layout import LABEL_COLUMN, WIDTHS, slots
from xlcoord.tables.sheets import TABLES
from xlcoord.tables.table import WORDS

VALUE_ERROR, NA_ERROR = f"{ERROR_MARK}2015", f"{ERROR_MARK}2042"
AMPERES = ((0.01,), (0.02,), (0.05,), (0.1,), (0.2,), (None,))
VOLTS = tuple((x and 150 * math.log(x) + 850,) for (x,) in AMPERES)
BEND = ((0.01, 0.03, 0.1, 0.3, 1.0, 3.0),), (tuple(400 * x / (x + 0.05) for x in (0.01, 0.03, 0.1, 0.3, 1.0, 3.0)),)
CURUPAO = ("2000/5", 0.688, 0.274, 24238.0, 28508.0, 800.0, 10.0)
CASES = {
    **{
        f"XC_{model}": (("required_v", *CURUPAO), zone(model)["values"]["required_v"])
        for model in ("PVD11", "PVD21", "SBD11", "CAG14", "SEL587Z")
    },
    "XC_OVERCURRENT": (("dial", "VISIONr", "500/1", "IEC EI", MISSING, None, None, 380.0, None, 0.021, 4497.0), 0.39),
    "XC_LEAD_OHM": ((65.0,), 0.2747),
    "XC_FIT": ((AMPERES, VOLTS, "r_squared"), 1),
    "XC_CURVE_VALUE": ((AMPERES, VOLTS, 0.03), 150 * math.log(0.03) + 850),
    "XC_CURVE_INVERSE": ((AMPERES, VOLTS, 400.0), math.exp(-3)),
    "XC_KNEE": (BEND, approx(400 * (1.5 - 1.1) / (1.1 * 0.5), rel=0.03)),
    "XC_TRIP_TIME": (("IEC SI", 240.0, 0.05, 2340.0), 0.15022),
    "XC_DIAL": (("IEC EI", 456.0, 4497.0, 0.321), 0.386227),
    "XC_FAULT_CURRENT": ((13.8, 0.0, 1.00436, "ground", 0.0, 0.9284, 20.0), 397.9),
    "XC_LINE_REACTANCE": ((6.6294, 7.0, ((0.9, 1.3, 2.2),), 60.0), 0.42613),
    "XC_DISTANCE": (
        ("transformer_limit_ohm", "300/5", "115000/110", 1.0, 6.89, 19.17, None, None, 1.55, 4.65, None, None, 15.08),
        1.8358,
    ),
    "XC_FUSE_TIME": (("65K", 1126.0, "melt"), 0.0705),
    "XC_LEAST_MARGIN": (("IEC SI", 480.0, 0.05, "IEC SI", 840.0, 0.05, 2452.06, None, 1260.0), 0.313224),
}


def test_every_function_has_a_case():
    assert CASES.keys() == FUNCTIONS.keys()


@pytest.mark.parametrize("name", CASES)
def test_value_and_errors(xlwings_udfs, name):
    arguments, expected = CASES[name]
    assert call(xlwings_udfs, name, *arguments) == (
        approx(expected, rel=2e-4) if isinstance(expected, int | float) else expected
    )
    for index, argument in enumerate(FUNCTIONS[name].arguments[: len(arguments)]):
        for bad in (NOT_AVAILABLE, "abc", *[None] * (not argument.optional)):
            broken = (*arguments[:index], bad, *arguments[index + 1 :])
            assert call(xlwings_udfs, name, *broken) == VALUE_ERROR, (argument.name, bad)
            assert len(call(xlwings_udfs, "XC_WHY", "es", name, *broken)) > 15


def test_ranges_give_a_result_for_each_cell(xlwings_udfs):
    times = call(xlwings_udfs, "XC_TRIP_TIME", "IEC VI", 100.0, 1.0, ((200.0,), (50.0,), (None,)))
    assert times == [[13.5], [NA_ERROR], [VALUE_ERROR]]
    assert call(xlwings_udfs, "XC_TRIP_TIME", "IEC VI", ((1.0, 2.0),), 1.0, ((5.0,), (6.0,))) == VALUE_ERROR


def test_further_inputs_by_key(xlwings_udfs):
    arguments = ("required_v", *CURUPAO, None, None, None)
    assert call(xlwings_udfs, "XC_PVD11", *arguments, (("k_factor", 0.9),)) == approx(
        zone(k_factor=0.9)["values"]["required_v"]
    )
    assert call(xlwings_udfs, "XC_PVD11", *arguments, (("k_facter", 0.9),)) == VALUE_ERROR


def test_wrappers_call_as_xlwings_own_do(xlwings_udfs):
    theirs = io.StringIO()
    xlwings_udfs.generate_vba_wrapper(udfs.__name__, udfs, theirs, SimpleNamespace(Name="a.xlsm"))
    ours = vba.own_modules("en")["xlwings_udfs"]
    for pattern in (r"Function XC_\w+\(.*\)", r'XLPy.CallUDF\("[\w.]+", "\w+"'):
        assert set(re.findall(pattern, ours)) == set(re.findall(pattern, theirs.getvalue())) != set()
    for name in FUNCTIONS:
        assert all(len(argument["doc"]) > 20 for argument in getattr(udfs, name).__xlfunc__["args"])


@pytest.mark.parametrize("name", ["ring-69kv", "la-yaguara", None])
def test_cell_command_line_and_api_agree(xlwings_udfs, live, tmp_path, name):
    """Two examples, and a small swept study with a row in every table."""
    if name:
        study, path = ROOT / "workbooks" / f"{name}.xlsx", live(name)
    else:
        tables = {key: rows for key, rows in every_table().items() if key != "Study"}
        study, path = write_xlsx(tmp_path / "a.xlsx", **tables), tmp_path / "b.xlsm"
        assert run("new", path, "--from", study, "--lang", "en").exit_code == 0
    expected = calculate(study)
    assert numbers(recalc(tmp_path, path, "--plots", "none")[1][0]) == numbers(expected)
    grid = {row[0]: row for row in call(xlwings_udfs, "XC_STUDY", *study_call(path))}
    assert max(len(cell) for row in grid.values() for cell in row if isinstance(cell, str)) <= 255
    cached = saved_rows(path, data_only=True)
    rows = [
        (table, number)
        for table in TABLES.values()
        for number in range(4, 400)
        if f"{table.key}:{number}" in grid and table.criteria
    ]
    for (table, number), device in zip(rows, expected["devices"], strict=True):
        shown = dict(zip(*(cached(table.key)[row - 1] for row in (3, number)), strict=True))
        assert shown["Status"] == str(WORDS[device["status"]])
        for output in table.outputs:
            if output.decimals is not None:
                value = (device["values"] | {"not_checked": len(device["not_checked"])}).get(output.key)
                assert grid[f"{table.key}:{number}"][slots(table, 2)[output.key].start] == (
                    "" if value is None else value
                )
                assert (shown[output.heading("en")] or None) == (value or None)


def test_results_fit_the_array_or_say_so(xlwings_udfs, live):
    for workbook_format, room in ((1, WIDTHS[1]), (2, LABEL_COLUMN)):
        assert all(each.stop <= room for table in TABLES.values() for each in slots(table, workbook_format).values())
    arguments = study_call(live("ring-69kv"))
    arguments[1] = 80.0
    assert call(xlwings_udfs, "XC_STUDY", *arguments)[0][0] == f"{ERROR_MARK}2036"
