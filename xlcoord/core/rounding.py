"""Rounding towards safety, without letting floating-point noise cost a whole step."""

import math
from collections.abc import Iterable


def tidy(value: float) -> float:
    """Drop the noise in the last digits, so that a requirement of exactly 150 V is met by 150 V.

    >>> tidy(0.1 + 0.2)
    0.3
    """
    return float(f"{value:.12g}")


def round_up(value: float, step: float) -> float:
    """The lowest multiple of `step` at or above `value`.

    >>> round_up(280.5, 10), round_up(0.07, 0.01)
    (290.0, 0.07)
    """
    steps = math.ceil(tidy(value / step))
    return float(steps * step) if step % 1 == 0 else tidy(steps * step)


def lowest_at_or_above(value: float, choices: Iterable[float]) -> float | None:
    return min((choice for choice in choices if choice >= value), default=None)
