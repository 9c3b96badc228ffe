"""The public Python API. It takes the same tables as a workbook and gives the same results as `recalc --json`."""

import gc
import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xlcoord.core.checks import Check, Which
from xlcoord.core.notation import plain_formula
from xlcoord.core.results import Step
from xlcoord.core.text import LANGUAGES, Language, fold, suggestion
from xlcoord.engine import review_study
from xlcoord.reading.frames import criteria_rows, is_frame, python_sheet
from xlcoord.reading.grid import Sheet
from xlcoord.reading.own.mapping import HEADINGS
from xlcoord.reading.reader import read_sheets, read_study, require_work
from xlcoord.reading.sources import find_sources
from xlcoord.report.json_report import study_json
from xlcoord.study import Study
from xlcoord.tables.sheets import STUDY_SHEET, TABLES, is_named, table_named

if TYPE_CHECKING:
    from pandas import DataFrame

    from xlcoord.curves.library import Curve

Tables = Mapping[str, "Iterable[Mapping[str, Any]] | Mapping[str, Any] | DataFrame"]


@contextmanager
def _collecting_less() -> Iterator[None]:
    """A study is many small objects that live to the end, so looking them over for cycles only takes time."""
    usual = gc.get_threshold()
    gc.set_threshold(usual[0] and 200_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def calculate(
    study: "str | os.PathLike[str] | Tables | DataFrame", *, lang: Language | None = None, frames: bool = False
) -> dict[str, Any]:
    """Calculate a workbook, a folder of CSV files, or tables given as rows or frames. Nothing is written.

    Returns one entry of the JSON's `studies`, with each device's working added as `steps`. With `frames`, each list
    in it is a pandas frame.

    >>> zone = {"ct_ratio": "2000/5", "ct_resistance_ohm": 1.07, "lead_resistance_ohm": 0.3804, "fault_3ph_a": 14241}
    >>> values = calculate({"SBD11": [zone]})["devices"][0]["values"]
    >>> round(values["required_v"], 2), values["proposed_v"]
    (64.55, 100.0)
    """
    if lang not in (None, *LANGUAGES):
        raise ValueError(f"lang must be one of {LANGUAGES}")
    if isinstance(study, Mapping):
        checked = require_work(read_sheets([_sheet(name, rows) for name, rows in study.items()], Study()))
    elif is_frame(study):
        checked = require_work(read_sheets([python_sheet("DataFrame", study)], Study()))
    else:
        sources = find_sources([Path(study)])
        if len(sources) > 1:
            raise ValueError(f"{study} holds {len(sources)} studies; calculate them one at a time")
        checked = read_study(sources[0])
    with _collecting_less():
        review = review_study(checked)
        lang = review.language(lang)
        result = study_json(review, lang)
        for entry, device in zip(result["devices"], review.devices, strict=True):
            entry["steps"] = [_step_json(step, lang) for step in device.steps]
            entry["checks"] = [_check_json(which, check) for which, made in device.checks.items() for check in made]
    return _as_frames(result) if frames else result


def _sheet(name: str, rows: Any) -> Sheet:
    if is_named(name, STUDY_SHEET):
        return python_sheet(name, criteria_rows(rows))
    if not (table_named(name) or fold(name) in HEADINGS.names):
        raise ValueError(f"There is no table {name!r}.{suggestion(name, TABLES)}")
    return python_sheet(name, [rows] if hasattr(rows, "items") and not is_frame(rows) else rows)


def _as_frames(result: dict[str, Any]) -> dict[str, Any]:
    """A device is one row: its results stand beside its name, and each of its lists is a frame of its own."""
    import pandas as pd

    devices, names = result["devices"], ["substation", "name", "element"]
    lists = ("findings", "not_checked", "checks", "steps")
    tables = {key: rows for key, rows in result.items() if isinstance(rows, list)}
    tables |= {key: [{n: each[n] for n in names} | row for each in devices for row in each[key]] for key in lists}
    tables["devices"] = [
        {key: value for key, value in each.items() if key not in (*lists, "values")} | each["values"]
        for each in devices
    ]
    empty = dict.fromkeys(("devices", *lists), names) | {
        key: ["sheet", "cell", "message"] for key in ("problems", "notes")
    }
    frames = {
        key: pd.json_normalize(rows) if rows else pd.DataFrame(columns=empty.get(key)) for key, rows in tables.items()
    }
    return result | frames | {"inputs": {table: pd.DataFrame(rows) for table, rows in result["inputs"].items()}}


def _check_json(which: Which, check: Check) -> dict[str, Any]:
    value, limit = (each if each is not None and math.isfinite(each) else None for each in (check.value, check.limit))
    return {
        "code": check.rule.code,
        "settings": which,
        "subject": check.subject,
        "outcome": check.outcome,
        "severity": check.rule.severity,
        "value": value,
        "limit": limit,
        "unit": check.unit,
    }


def _step_json(step: Step, lang: Language) -> dict[str, Any]:
    return {
        "label": step.label.render(lang),
        "symbol": step.symbol,
        "formula": step.formula and plain_formula(step.formula, lang),
        "substituted": step.formula and plain_formula(step.formula, lang, step.operands),
        "value": step.value,
        "unit": step.unit,
    }


@dataclass(frozen=True)
class FittedCurve:
    """The best fit to a set of points. `value` and `inverse` raise ValueError beyond them."""

    form: str
    equation: str
    r_squared: float
    valid_range: tuple[float, float]
    _curve: "Curve" = field(repr=False)

    def value(self, x: float) -> float:
        return self._curve.regression.best.value(x)

    def inverse(self, y: float) -> float:
        return self._curve.regression.best.inverse(y)

    def knee_v(self, definition: str = "iec") -> float | None:
        """For amperes against volts: the knee by “iec”, “ieee45” or “ieee30”; None if the points do not reach it."""
        knee = self._curve.knees[definition]
        return knee.voltage_v if knee else None


def fit_curve(x: Sequence[float], y: Sequence[float]) -> FittedCurve:
    """Fit y(x) with the monotone form that best predicts left-out points.

    >>> curve = fit_curve([0.01, 0.02, 0.05, 0.1, 0.2], [166.47, 271.25, 409.77, 514.55, 619.33])
    >>> curve.form, round(curve.inverse(190), 4)
    ('logarithmic', 0.0117)
    """
    from xlcoord.curves.library import free_curve

    curve = free_curve(x, y)
    best = curve.regression.best
    return FittedCurve(best.form, best.equation(), best.r_squared, best.valid_range, curve)
