"""Root finding light enough to run per row: importing scipy for it would double the start-up time."""

from collections.abc import Callable


def solve(function: Callable[[float], float], target: float, low: float, high: float) -> float:
    """The x between `low` and `high` at which a continuous, monotone `function` equals `target` (Illinois method).

    >>> round(solve(lambda x: x * x, 2.0, 0.0, 9.0), 9)
    1.414213562
    """
    at_low, at_high = function(low) - target, function(high) - target
    if at_low * at_high >= 0:
        return low if abs(at_low) <= abs(at_high) else high
    for _ in range(200):
        x = (low * at_high - high * at_low) / (at_high - at_low)
        at_x = function(x) - target
        if abs(at_x) <= 1e-13 * abs(target) or abs(high - low) <= 1e-14 * abs(x):
            break
        if at_x * at_high < 0:
            low, at_low = high, at_high
        else:
            at_low /= 2
        high, at_high = x, at_x
    return x
