"""The module that xlwings calls: every worksheet function, under its decorators."""

import gc
import inspect
from collections.abc import Callable
from typing import Any

from xlcoord.core.text import Text
from xlcoord.excel.cells import BAD_VALUE, TOO_MANY, Grid, as_grid, clipped, to_excel
from xlcoord.excel.functions import FUNCTIONS
from xlcoord.excel.live.arguments import language_named, request_of
from xlcoord.excel.live.grid import results_grid
from xlcoord.excel.live.session import Session
from xlcoord.excel.registry import Function
from xlcoord.excel.signatures import SIGNATURES
from xlcoord.excel.wings import xw

_SESSION = Session()
gc.set_threshold(50_000, 20, 50)  # a full collection walks every result kept, and would double an edit's time


def _expose(name: str, help_text: str, body: Callable[..., Grid]) -> None:
    def call(*given):  # type: ignore[no-untyped-def]  # xlwings would take type hints for converters
        return to_excel(body(*given))

    call.__name__, call.__doc__ = name, help_text
    kind = inspect.Parameter
    call.__dict__["__signature__"] = inspect.Signature(
        [
            kind(
                key.lstrip("*"),
                kind.VAR_POSITIONAL if key[0] == "*" else kind.POSITIONAL_OR_KEYWORD,
                default=None if optional else kind.empty,
            )
            for key, _, optional in SIGNATURES[name]
        ]
    )
    exposed = xw.ret("raw")(xw.func(category="xlcoord", call_in_wizard=True)(call))
    for key, words, _ in SIGNATURES[name]:
        # Raw, because xlwings' usual conversion turns an error value into a blank.
        exposed = xw.arg(key, "raw", doc=words)(exposed)
    globals()[name] = exposed


def _study(lang: Any, capacity: Any, *rest: Any) -> Grid:
    try:
        grid = grid_of(_SESSION, lang, capacity, *rest)
        if len(grid) <= capacity:
            return grid
        error, message = TOO_MANY, Text("excel.workbook_outgrown_room_results")
    except Exception as failure:  # a cell has nowhere else to say it
        error, message = BAD_VALUE, Text("excel.calculation_failed", error=repr(failure))
    return [[error, clipped(message.render(language_named(lang))), ""], ["", "", ""]]


def grid_of(
    session: Session, lang: Any, capacity: Any, path: Any, settings: Any, trials: Any, curve: Any, *named: Any
) -> Grid:
    request = request_of(lang, path, settings, trials, curve, named)
    return results_grid(session.calculate(request), request)


def _why(lang: Any, name: Any, *given: Any) -> Grid:
    function = FUNCTIONS.get(str(as_grid(name)[0][0]).upper())
    if function is None:
        return [[Text("excel.name_xc_function_first").render(language_named(lang))]]
    return [[clipped(reason) for _, reason in row] for row in function.outcomes(given, language_named(lang))]


def _values_of(function: Function) -> Callable[..., Grid]:
    return lambda *given: [[value for value, _ in row] for row in function.outcomes(given)]


for _function in FUNCTIONS.values():
    _expose(_function.name, str(_function.help), _values_of(_function))
_expose("XC_WHY", "Why a function gives an error.", _why)
_expose("XC_STUDY", "All the results of this workbook.", _study)
