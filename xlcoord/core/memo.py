"""Answers kept from one review to the next, so that an edit need not work out again what it has not reached."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")


class Memo:
    """Each place holds its last answer, which nobody may change, with all that the answer was worked from.

    >>> memo = Memo()
    >>> first = memo.answer("sorted", (2, 1), lambda: [1, 2])
    >>> memo.answer("sorted", (2, 1), list) is first, memo.answer("sorted", (), list)
    (True, [])
    """

    def __init__(self) -> None:
        self._kept: dict[Hashable, tuple[object, Any]] = {}

    def answer(self, place: Hashable, facts: object, work: Callable[[], T]) -> T:
        kept = self._kept.get(place)
        if kept is None or kept[0] != facts:
            kept = self._kept[place] = facts, work()
        answer: T = kept[1]
        return answer
