"""The working on paper: each formula once, with a table of the figures for all devices; or one device in full."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from string import ascii_lowercase
from typing import NamedTuple

from xlcoord.core.notation import plain_formula
from xlcoord.core.results import Step
from xlcoord.core.text import Text, format_number, show
from xlcoord.report.printout.document import Document, Piece
from xlcoord.report.printout.mathematics import formula_math, symbol_math

_MOST_BESIDE, _MOST_COLUMNS, _DIGITS = 4, 13, 5
_STEP, _FORMULA = Text("printout.step"), Text("printout.formula")


class _Case(NamedTuple):
    name: str
    steps: dict[str, Step]  # by symbol


def write_working(document: Document, title: object, devices: Iterable[tuple[str, Sequence[Step]]]) -> None:
    """For devices of one kind, each after its name."""
    passages: dict[Text | None, list[_Case]] = {None: []}
    for name, steps in devices:
        open_cases: dict[object, _Case] = {}
        for step in steps:
            part, which = step.part or (None, ())
            case = open_cases.get(key := (part, told := show(which, document.lang)))
            if case is None or step.symbol in case.steps:
                told = told or (step.label.render(document.lang) if case else "")
                case = open_cases[key] = _Case(f"{name}: {told}" if told else name, {})
                passages.setdefault(part, []).append(case)
            case.steps[step.symbol] = step
    for part, cases in passages.items():
        if cases:
            document.heading(part or Text("printout.working_of", title=title))
            if len(cases) == 1:
                if part:
                    document.paragraph(cases[0].name, leads_on=True)
                write_steps(document, list(cases[0].steps.values()))
            else:
                (_write_beside if len(cases) <= _MOST_BESIDE else _write_beneath)(document, cases)


def write_steps(document: Document, steps: Sequence[Step]) -> None:
    rows = []
    for step in steps:
        result = f"{document.words(step.value)} {step.unit}".strip()
        values = plain_formula(step.formula, document.lang, step.operands) if step.formula else _origin(step)
        rows.append(
            (step.label, _equation(document, step), values, ["= ", document.bold(result)] if step.formula else result)
        )
    document.table(
        (_STEP, _FORMULA, Text("printout.with_values"), Text("printout.result")), (3.4, 3.3, 2.9, 1.4), rows, [3]
    )


def _origin(step: Step) -> Text | None:
    return Text("printout.by_search") if step.source == "search" else None


def _equation(document: Document, step: Step) -> Piece:
    formula = f" = {formula_math(step.formula, document.lang)}" if step.formula else ""
    return {"math": symbol_math(step.symbol) + formula}


def _symbols(cases: Sequence[_Case]) -> list[str]:
    """In an order that suits every case."""
    order: list[str] = []
    for symbols in sorted(dict.fromkeys(tuple(case.steps) for case in cases), key=len, reverse=True):
        at = 0
        for symbol in symbols:
            if symbol not in order:
                order.insert(at, symbol)
            at = max(at, order.index(symbol) + 1)
    return order


def _variants(cases: Sequence[_Case], symbol: str) -> list[dict[int, Step]]:
    """The ways in which a symbol is worked, each with the cases that take it. Names make no difference."""
    found: dict[object, dict[int, Step]] = defaultdict(dict)
    for index, case in enumerate(cases):
        if step := case.steps.get(symbol):
            rules = [] if step.part else [each.key for each in step.label.values.values() if isinstance(each, Text)]
            found[step.formula, step.label.key, step.unit, *rules][index] = step
    return list(found.values())


def _label(steps: Iterable[Step]) -> tuple[Text, list[str]]:
    """Their common label, and the fields in which they differ."""
    first, *others = (step.label for step in steps)
    differing = [name for name, value in first.values.items() if any(each.values.get(name) != value for each in others)]
    return first(**first.values | dict.fromkeys(differing, "…")), differing


def _write_beside(document: Document, cases: Sequence[_Case]) -> None:
    def lines(variant: dict[int, Step]) -> Iterator[list[object]]:
        (label, differing), first = _label(variant.values()), next(iter(variant.values()))
        steps = [variant.get(index) for index in range(len(cases))]
        for name in first.own:
            figures = [step and step.operands.get(name) for step in steps]
            yield [Text("printout.in_next_formula"), {"math": symbol_math(name)}, *figures, ""]
        told = [
            step
            and [step.value, *(document.small(f"\n{document.words(step.label.values[each])}") for each in differing)]
            for step in steps
        ]
        yield [label, [_equation(document, first), " ", document.small(_origin(first))], *told, first.unit]

    rows = [line for symbol in _symbols(cases) for variant in _variants(cases, symbol) for line in lines(variant)]
    header = (_STEP, _FORMULA, *(case.name for case in cases), "")
    document.table(header, (3.2, 3.4, *[1.2] * len(cases), 0.6), rows, range(2, 2 + len(cases)))


def _write_beneath(document: Document, cases: Sequence[_Case]) -> None:
    legend: list[tuple[object, object]] = []
    columns: list[tuple[object, dict[int, object]]] = []
    for symbol in _symbols(cases):
        variants = _variants(cases, symbol)
        own: dict[str, dict[int, object]] = defaultdict(dict)
        figures: dict[int, object] = {}
        units = {step.unit for variant in variants for step in variant.values()}
        for number, variant in enumerate(variants):
            first = next(iter(variant.values()))
            letter = (ascii_lowercase[number % 26] * (1 + number // 26)) * (len(variants) > 1)
            label = [f"({letter}) " * bool(letter), _label(variant.values())[0], f" ({first.unit})" * (len(units) > 1)]
            legend.append((label, [_equation(document, first), " ", document.small(_origin(first))]))
            for index, step in variant.items():
                figure = format_number(step.value, document.lang, _DIGITS)
                figures[index] = [figure, {"mark": letter}] if letter else figure
                for name in step.own.keys() & step.operands.keys():
                    own[name][index] = format_number(step.operands[name], document.lang, _DIGITS)
        columns += [({"math": symbol_math(name)}, own[name]) for name in sorted(own)]
        unit = f" ({next(iter(units))})" if len(units) == 1 and any(units) else ""
        columns.append(([{"math": symbol_math(symbol)}, unit], figures))
    document.table((), (1, 1.15), legend, folds=2, size=7.5)
    count = -(-len(columns) // -(-len(columns) // _MOST_COLUMNS))
    for start in range(0, len(columns), count):
        shown = columns[start : start + count]
        rows = [
            (case.name, *(figures.get(index) for _, figures in shown))
            for index, case in enumerate(cases)
            if any(index in figures for _, figures in shown)
        ]
        width = min(5.5, max(len(case.name) for case in cases) / 9 + 0.6)
        folds = 2 if width + len(shown) < 8.5 else 1
        header = ("", *(heading for heading, _ in shown))
        document.table(header, (width, *[1] * len(shown)), rows, range(1, 1 + len(shown)), folds, 7)
