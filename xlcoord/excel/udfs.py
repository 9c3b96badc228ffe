"""The module that xlwings calls: every worksheet function, under its decorators."""

import inspect
from collections.abc import Callable
from typing import Any

import xlwings as xw

from xlcoord.core.text import LANGUAGES, Language, Text
from xlcoord.engine import review_study
from xlcoord.excel.cells import as_grid, as_sheet, clipped, to_excel
from xlcoord.excel.functions import FUNCTIONS
from xlcoord.excel.registry import Function
from xlcoord.excel.results_grid import View, results_grid
from xlcoord.reading.reader import read_sheets
from xlcoord.study import Study


def _expose(
    name: str, help_text: str, parameters: list[tuple[str, str, bool]], body: Callable[..., list[list[Any]]]
) -> None:
    """`parameters` are name, help and whether optional; a name starting with * takes all the rest."""

    def call(*given):  # type: ignore[no-untyped-def]  # xlwings would take type hints for converters
        return [[to_excel(cell) for cell in row] for row in body(*given)]

    call.__name__, call.__doc__ = name, help_text
    kind = inspect.Parameter
    call.__dict__["__signature__"] = inspect.Signature(
        [
            kind(
                key.lstrip("*"),
                kind.VAR_POSITIONAL if key[0] == "*" else kind.POSITIONAL_OR_KEYWORD,
                default=None if optional else kind.empty,
            )
            for key, _, optional in parameters
        ]
    )
    exposed = xw.ret("raw")(xw.func(category="xlcoord", call_in_wizard=True)(call))
    for key, words, _ in parameters:
        # Raw, because xlwings' usual conversion turns an error value into a blank.
        exposed = xw.arg(key, "raw", doc=words)(exposed)
    globals()[name] = exposed
    SIGNATURES[name] = parameters


def _language(cell: Any) -> Language:
    return next((lang for lang in LANGUAGES if as_grid(cell)[0][0] == lang), "en")


def _study(
    lang: Any, capacity: Any, path: Any, settings: Any, trials: Any, curve: Any, *sheets: Any
) -> list[list[Any]]:
    read = [as_sheet(name, as_grid(cells)) for name, cells in zip(sheets[::2], sheets[1::2], strict=True)]
    view = View(as_grid(path)[0][0], as_grid(settings)[0][0], as_grid(trials), as_grid(curve)[0][0])
    return results_grid(review_study(read_sheets(read, Study())), view, _language(lang), int(capacity))


def _why(lang: Any, name: Any, *given: Any) -> list[list[Any]]:
    function = FUNCTIONS.get(str(as_grid(name)[0][0]).upper())
    if function is None:
        return [[Text("excel.name_xc_function_first").render(_language(lang))]]
    return [[clipped(reason) for _, reason in row] for row in function.outcomes(given, _language(lang))]


def _values_of(function: Function) -> Callable[..., list[list[Any]]]:
    return lambda *given: [[value for value, _ in row] for row in function.outcomes(given)]


SIGNATURES: dict[str, list[tuple[str, str, bool]]] = {}
for _function in FUNCTIONS.values():
    _parameters = [(each.name, str(each.help), each.optional) for each in _function.arguments]
    _expose(_function.name, str(_function.help), _parameters, _values_of(_function))
_expose(
    "XC_WHY", "Why a function gives an error.", [(key, key, False) for key in ("lang", "function_name", "*given")], _why
)
_STUDY_PARAMETERS = ("lang", "capacity", "path", "settings", "trials", "curve", "*tables")
_expose("XC_STUDY", "All the results of this workbook.", [(key, key, False) for key in _STUDY_PARAMETERS], _study)
