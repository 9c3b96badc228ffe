"""The notebook in which the engine records each step and finding as it calculates."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

from xlcoord.core.checks import Which
from xlcoord.core.results import ASSUMED, Finding, Severity, Step, Typed
from xlcoord.core.text import Text

SYMBOL = re.compile(r"(?<![\w.])[A-Za-z]\w*(?![\w(])")
_NO_OPERANDS: dict[str, float] = {}


@lru_cache(maxsize=1024)
def _symbols_in(formula: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(SYMBOL.findall(formula)))


class Working:
    """A formula may use only symbols recorded before it, so a page of working is always complete.

    >>> from xlcoord.core.text import literal
    >>> work = Working()
    >>> _ = work.given(literal("I"), "I", 2.0, "A")
    >>> work.step(literal("V"), "V", "R * I", 100.0, "V", R=Typed(50.0, "existing_ohm"))
    100.0
    >>> work.steps[-1].operands
    {'R': 50.0, 'I': 2.0}
    """

    __slots__ = ("_known", "_part", "findings", "is_kept", "steps")

    def __init__(self, is_kept: bool = True) -> None:
        self.is_kept = is_kept  # else its steps are to be thrown away, so the costly ones need not be written
        self.steps: list[Step] = []
        self.findings: list[Finding] = []
        self._known: dict[str, float] = {}
        self._part: tuple[Text, object] | None = None

    @contextmanager
    def part(self, title: Text, *case: object) -> Iterator[None]:
        """A passage that recurs, such as a margin. Reports show its formulas once, and a line for each case."""
        outer, self._part = self._part, (title, case)
        try:
            yield
        finally:
            self._part = outer

    def given(self, label: Text, symbol: str, value: float, unit: str = "", key: str = "", row: object = None) -> float:
        """`key` and `row` say where it was typed, as in `Typed`; with no key it is looked up or chosen."""
        if not self.is_kept:
            return value
        source = Typed(value, key, row) if key else None
        self.steps.append(Step(label, symbol, None, _NO_OPERANDS, value, unit, _NO_OPERANDS, source, self._part))
        self._known[symbol] = value
        return value

    def taken(self, label: Text, symbol: str, source: Typed, unit: str) -> None:
        """A figure from another row's working."""
        if self.is_kept:
            self.given(label, symbol, source.value, unit)
            self.steps[-1] = self.steps[-1]._replace(source=source)

    def found(self, label: Text, symbol: str, value: float, unit: str = "") -> float:
        """The answer of a search or a solve, which no formula gives."""
        if not self.is_kept:
            return value
        self.steps.append(Step(label, symbol, None, _NO_OPERANDS, value, unit, _NO_OPERANDS, "search", self._part))
        self._known[symbol] = value
        return value

    def step(
        self, label: Text, symbol: str, formula: str | None, value: float, unit: str = "", /, **own: float | Typed
    ) -> float:
        """`own` names figures that need no line to themselves, so that one formula serves every device."""
        if not self.is_kept:
            return value
        if not formula:
            return self.found(label, symbol, value, unit)
        known = self._known
        if own:
            known = known | {name: each.value if isinstance(each, Typed) else each for name, each in own.items()}
        operands = {name: known[name] for name in _symbols_in(formula)}
        self.steps.append(Step(label, symbol, formula, operands, value, unit, own, None, self._part))
        self._known[symbol] = value
        return value

    def fork(self) -> "Working":
        """A fresh page that knows this one's symbols, for something that may be thrown away."""
        page = Working(self.is_kept)
        page._known = self._known.copy()
        return page

    def copy(self) -> "Working":
        page = self.fork()
        page.steps, page.findings = list(self.steps), list(self.findings)
        return page

    def merge(self, page: "Working") -> None:
        """Take in a forked page's steps."""
        self._known |= page._known
        self.steps += page.steps

    def find(self, code: str, severity: Severity, message: Text, settings: tuple[Which, ...] = ()) -> None:
        finding = Finding(code, severity, message, settings)
        if finding not in self.findings:
            self.findings.append(finding)

    def warn(self, code: str, message: Text) -> None:
        self.find(code, "warning", message)

    def note(self, code: str, message: Text) -> None:
        self.find(code, "note", message)

    def assume(self, message: Text) -> None:
        self.note(ASSUMED, message)
