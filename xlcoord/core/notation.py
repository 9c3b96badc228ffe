"""Formulas of the working as plain text."""

import re
from collections.abc import Mapping

from xlcoord.core.text import Language, format_number, punctuation
from xlcoord.core.working import SYMBOL

OPERAND_DIGITS = 6


def plain_formula(formula: str, lang: Language, operands: Mapping[str, float] | None = None) -> str:
    """A formula as an engineer writes it, with its operands put in when they are given.

    >>> plain_formula("max(2.5 * V_s, R**2)", "es", {"V_s": 1.5, "R": -3.0})
    'max(2,5 × 1,5; (-3)^2)'
    """
    if operands:
        formula = SYMBOL.sub(lambda symbol: _operand(operands[symbol[0]]), formula)
    marks = punctuation(lang)
    formula = re.sub(r"(?<=\d)\.(?=\d)", marks.decimal, formula.replace(",", marks.separator))
    return formula.replace("**", "^").replace("*", "×").replace("sqrt", "√").replace("+ -", "- ")


def _operand(value: float) -> str:
    written = format_number(value, digits=OPERAND_DIGITS)
    return f"({written})" if value < 0 else written
