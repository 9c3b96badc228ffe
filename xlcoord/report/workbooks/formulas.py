"""A step's formula as a spreadsheet's, and what that comes to."""

import ast
import math
from collections.abc import Callable, Mapping
from functools import lru_cache
from types import CodeType

# Each function's spelling, and its value. Rounding first keeps floating-point noise from costing a whole step.
_FUNCTIONS: dict[str, tuple[str, Callable[..., float]]] = {
    **{name: (f"{name.upper()}(%s)", getattr(math, name)) for name in ("sqrt", "exp", "sin", "cos", "tan", "atan")},
    "ln": ("LN(%s)", math.log),
    "min": ("MIN(%s)", lambda *values: min(values)),
    "max": ("MAX(%s)", lambda *values: max(values)),
    "abs": ("ABS(%s)", abs),
    "ceil": ("CEILING(ROUND(%s,9),1)", lambda value: math.ceil(round(value, 9))),
    "floor": ("INT(ROUND(%s,9))", lambda value: math.floor(round(value, 9))),
    "angle": ("DEGREES(ATAN2(%s))", lambda x, y: math.degrees(math.atan2(y, x))),
}
_NAMES = {"__builtins__": {}, **{name: function for name, (_, function) in _FUNCTIONS.items()}}
_OPERATORS = {ast.Add: ("+", 1), ast.Sub: ("-", 1), ast.Mult: ("*", 2), ast.Div: ("/", 2), ast.Pow: ("^", 3)}


@lru_cache(maxsize=4096)
def _translated(formula: str) -> tuple[str, CodeType]:
    tree = ast.parse(formula, mode="eval")
    return _written(tree.body), compile(tree, "<working>", "eval")


def native_formula(formula: str, cells: Mapping[str, str]) -> str:
    """`cells` gives what stands for each symbol. A spreadsheet binds a minus sign tighter than a power.

    >>> native_formula("-x**2 / (a * max(a, 1.5))", {"x": "F4", "a": "F5"})
    '(-(F4^2))/(F5*MAX(F5,1.5))'
    """
    return _translated(formula)[0].format_map(cells)


def native_value(formula: str, values: Mapping[str, float]) -> float:
    """What a reader that does not recalculate will show; not a number where a spreadsheet would give an error."""
    try:
        return float(eval(_translated(formula)[1], _NAMES, values))  # formulas are the engine's own, never a user's
    except (ArithmeticError, TypeError, ValueError):
        return math.nan


def _written(node: ast.expr, binding: int = 0) -> str:
    if isinstance(node, ast.Constant):
        return repr(node.value).upper()
    if isinstance(node, ast.Name):
        return f"{{{node.id}}}"
    if isinstance(node, ast.UnaryOp):
        return f"(-{_written(node.operand, 4)})"
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
        return _FUNCTIONS[node.func.id][0] % ",".join(map(_written, node.args))
    assert isinstance(node, ast.BinOp)
    sign, own = _OPERATORS[type(node.op)]
    written = f"{_written(node.left, own + (sign == '^'))}{sign}{_written(node.right, own + 1)}"
    return f"({written})" if own < binding else written
