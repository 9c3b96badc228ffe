"""A step's formula as Typst mathematics."""

import ast
from functools import lru_cache

from xlcoord.core.notation import CONSTANT_DIGITS
from xlcoord.core.text import Language, format_number, punctuation

_FUNCTIONS = {"angle": 'op("angle")'}
_SINGLE = {ast.Name, ast.Constant}
_MOST_TERMS_BENEATH = 3
_BINDING = {ast.Add: 1, ast.Sub: 1, ast.Mult: 2, ast.Div: 3, ast.Pow: 4}


def symbol_math(symbol: str) -> str:
    """
    >>> symbol_math("I_max")
    'I_"max"'
    """
    base, _, index = symbol.partition("_")
    return (base if len(base) == 1 else f'italic("{base}")') + (f'_"{index.replace("_", " ")}"' if index else "")


@lru_cache(maxsize=4096)
def formula_math(formula: str, lang: Language) -> str:
    """
    >>> formula_math("1.5 * (a + b) / sqrt(N)", "es")
    'frac("1,5" dot (a + b), sqrt(N))'
    """
    return _math(ast.parse(formula, mode="eval").body, lang)


def _terms(node: ast.expr) -> int:
    return 1 + _terms(node.left) if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub) else 1


def _math(node: ast.expr, lang: Language, binding: int = 0) -> str:
    if isinstance(node, ast.Constant) and isinstance(node.value, int | float):
        return f'"{format_number(node.value, lang, CONSTANT_DIGITS)}"'
    if isinstance(node, ast.Name):
        return symbol_math(node.id)
    if isinstance(node, ast.UnaryOp):
        written = f"-{_math(node.operand, lang, 2)}"
        return f"({written})" if binding else written
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
        arguments = rf" \{punctuation(lang).separator} ".join(_math(argument, lang) for argument in node.args)
        return f"{_FUNCTIONS.get(node.func.id, node.func.id)}({arguments})"
    assert isinstance(node, ast.BinOp)
    own = _BINDING[type(node.op)]
    is_factor = binding == _BINDING[ast.Mult]  # a/b · c may be misread
    if isinstance(node.op, ast.Div) and not is_factor and {type(node.left), type(node.right)} <= _SINGLE:
        written = f"{_math(node.left, lang)} slash {_math(node.right, lang)}"  # half as high as a fraction
    elif isinstance(node.op, ast.Div) and _terms(node.right) > _MOST_TERMS_BENEATH:  # a fraction cannot break
        written = rf"{_math(node.left, lang, own)} slash \( {_math(node.right, lang)} \)"
        return f"({written})" if binding >= _BINDING[ast.Mult] else written
    elif isinstance(node.op, ast.Div):
        written = f"frac({_math(node.left, lang)}, {_math(node.right, lang)})"
    elif isinstance(node.op, ast.Pow):
        power = node.right
        parts = (power.left, power.right) if isinstance(power, ast.BinOp) and isinstance(power.op, ast.Div) else ()
        above = " slash ".join(_math(part, lang, 3) for part in parts)
        written = f"attach({_math(node.left, lang, own + 1)}, tr: {above or _math(power, lang)})"
    else:
        sign = {ast.Add: "+", ast.Sub: "-", ast.Mult: "dot"}[type(node.op)]
        written = f"{_math(node.left, lang, own)} {sign} {_math(node.right, lang, own + (sign == '-'))}"
    return f"({written})" if own < binding else written
