"""Formulas of the working as plain text."""

import re
from collections.abc import Mapping
from functools import lru_cache

from xlcoord.core.text import Language, format_number, punctuation
from xlcoord.core.working import SYMBOL

OPERAND_DIGITS, CONSTANT_DIGITS = 6, 7
_LONG_CONSTANT = re.compile(r"\d+\.\d{4,}")  # kept whole for a spreadsheet, and shortened for a reader


def plain_formula(formula: str, lang: Language, operands: Mapping[str, float] | None = None) -> str:
    """A formula as an engineer writes it, with its operands put in when they are given.

    >>> plain_formula("max(2.5 * V_s, R**2)", "es", {"V_s": 1.5, "R": -3.0})
    'max(2,5 × 1,5; (-3)^2)'
    """
    marks, (first, *rest) = punctuation(lang), _pieces(formula, lang)
    if operands:
        rest[::2] = [_operand(operands[symbol]).replace(".", marks.decimal) for symbol in rest[::2]]
    return first + "".join(rest)


@lru_cache(maxsize=2048)  # every device of a kind has the same formulas
def _pieces(formula: str, lang: Language) -> tuple[str, ...]:
    """Text and symbols by turns."""
    formula = _LONG_CONSTANT.sub(lambda number: format_number(float(number[0]), digits=CONSTANT_DIGITS), formula)
    marks, pieces = punctuation(lang), re.split(f"({SYMBOL.pattern})", formula)
    for index, piece in list(enumerate(pieces))[::2]:
        piece = re.sub(r"(?<=\d)\.(?=\d)", marks.decimal, piece.replace(",", marks.separator))
        pieces[index] = piece.replace("**", "^").replace("*", "×").replace("sqrt", "√").replace("+ -", "- ")
    return tuple(pieces)


def _operand(value: float) -> str:
    written = format_number(value, digits=OPERAND_DIGITS)
    return f"({written})" if value < 0 else written
