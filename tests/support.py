"""Builders and readers that many tests share."""

import csv
import json
import math
from functools import cache
from pathlib import Path

import openpyxl
import pytest
from typer.testing import CliRunner

from xlcoord import calculate
from xlcoord.cli import app
from xlcoord.commands.new import EXAMPLES
from xlcoord.engine import review_study
from xlcoord.reading.reader import read_study
from xlcoord.reading.sources import find_sources

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
RING = ROOT / "workbooks" / "ring-69kv.xlsx"
WORKBOOKS = sorted((ROOT / "workbooks").glob("*.xlsx"))
CURUPAO = {
    "substation": "Curupao",
    "bus": "1-2",
    "ct_ratio": "2000/5",
    "ct_count": 10,
    "ct_resistance_ohm": 0.688,
    "ct_knee_v": 800,
    "lead_resistance_ohm": 0.274,
    "fault_3ph_a": 24238,
    "fault_1ph_a": 28508,
    "existing_v": 155,
}


def run(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)


def recalc(tmp_path, *arguments):
    """The exit status and the studies of `recalc --json`."""
    result = run("recalc", *arguments, "--json", "--out", tmp_path / "out")
    return result.exit_code, json.loads(result.stdout)["studies"]


def review_of(path):
    return review_study(read_study(find_sources([Path(path)])[0]))


@cache
def example_review(name):
    """Calculated once for all the tests that only read it."""
    return review_of(ROOT / "workbooks" / f"{name}.xlsx")


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def example_tables(name):
    tables = {path.stem: read_csv(path) for path in sorted((EXAMPLES / name).glob("*.csv"))}
    tables["Study"] = {row["key"]: row["value"] for row in tables["Study"]}
    return tables


def grid(rows):
    keys = list(dict.fromkeys(key for row in rows for key in row))
    return [keys, *([row.get(key) for key in keys] for row in rows)]


def write_csv(path, rows, encoding="utf-8", **dialect):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, **dialect).writerows(grid(rows) if isinstance(rows[0], dict) else rows)
    return path


def write_xlsx(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in grid(rows) if isinstance(rows[0], dict) else rows:
            sheet.append(row)
    path.parent.mkdir(parents=True, exist_ok=True)
    book.save(path)
    return path


def zone(model="PVD11", tables=None, **changes):
    result = calculate({model: [CURUPAO | changes], **(tables or {})})
    assert result["problems"] == []
    return result["devices"][0]


def codes(device, severity=None):
    return {each["code"] for each in device["findings"] if severity in (None, each["severity"])}


def message(device, code):
    return " ".join(each["message"] for each in device["findings"] if each["code"] == code)


def places(study):
    return [(problem["sheet"], problem["cell"]) for problem in study["problems"]]


def numbers(study):
    return [(device["substation"], device["name"], device["status"], device["values"]) for device in study["devices"]]


def calculator(written, lang="en"):
    """Work a printed formula as a checker would, knowing nothing of the code that printed it."""
    if lang == "es":
        written = written.replace(",", ".").replace(";", ",")
    functions = {name: getattr(math, name) for name in ("sqrt", "exp", "ceil", "floor")}
    functions |= {"ln": math.log, "min": min, "max": max, "abs": abs}
    functions |= {"angle": lambda x, y: math.degrees(math.atan2(y, x))}
    python = written.replace("×", "*").replace("^", "**").replace("√", "sqrt").replace("−", "-")
    return eval(python, {"__builtins__": {}}, functions)


def assert_working_holds(device, lang="en"):
    for step in device["steps"]:
        if step["formula"]:
            assert calculator(step["substituted"], lang) == pytest.approx(step["value"], rel=1e-3, abs=2e-3), step


def by_name(study, name, **fields):
    return next(device for device in study["devices"] if (fields | {"name": name}).items() <= device.items())


def pair(study, downstream, settings="proposed", **fields):
    wanted = fields | {"downstream": downstream, "settings": settings}
    return next(each for each in study["pairs"] if wanted.items() <= each.items())
